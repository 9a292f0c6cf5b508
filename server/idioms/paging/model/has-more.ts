import type { ts } from "ts-morph";
import { isCount } from "../../../analysis/facts/counts";
import type { Loop } from "../../../analysis/loop";
import type { Condition } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import { numberOf, ownerOf, unwrap } from "../../../analysis/syntax";
import { comparisonAbout, comparisonOf, isEquality, listOfLast, OPPOSITE, type Relation } from "../../../analysis/terms";
import { at, choice, type Code, code, Level, operand } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import type { Quoter } from "../../plan/quoter";
import type { Advance } from "./advance";
import type { PageView } from "./page-view";
import { emptinessIn } from "./stops";

type Test = Extract<Condition, { kind: "test" }>;

export function conjunctsOf(condition: Condition): readonly Condition[] {
  return typeof condition === "object" && condition.kind === "and" ? condition.parts : [condition];
}

export function allOf(parts: readonly Condition[]): Condition {
  return parts.length > 1 ? { kind: "and", parts } : (parts[0] ?? true);
}

export function isTest(condition: Condition | undefined): condition is Test {
  return typeof condition === "object" && condition.kind === "test";
}

/** A page that is full is not empty, so `rows.length > 0 && rows.length === size` needs only its second half. */
export function withoutImplied(draft: Draft, all: readonly Condition[]): Condition[] {
  const { loop } = draft;
  return all.filter((part, index) => {
    if (!isTest(part)) return true;
    const isRepeat = all
      .slice(0, index)
      .some((other) => isTest(other) && other.isNegated === part.isNegated && loop.same(other.test, part.test));
    const emptiness = emptinessIn(part.test, loop);
    const isShownByLast = (other: Condition): boolean => {
      const list = isTest(other) && !other.isNegated ? listOfLast(other.test, loop) : undefined;
      return !!list && loop.same(list, emptiness!.list);
    };
    if (emptiness?.meansEmpty === part.isNegated && all.some(isShownByLast)) return false;
    const size =
      emptiness?.meansEmpty === part.isNegated &&
      all.map((other) => other !== part && sizeOfFull(other, emptiness.list, loop)).find(Boolean);
    if (!size || isCount(size, 1) === "no") return !isRepeat;
    draft.need({ kind: "count", of: size, least: 1 });
    return false;
  });
}

function sizeOfFull(part: Condition, list: ts.Expression, loop: Loop): ts.Expression | undefined {
  const isLength = (side: ts.Expression): boolean => !!ownerOf(side, "length") && loop.same(ownerOf(side, "length")!, list);
  const comparison = isTest(part) ? comparisonAbout(part.test, isLength) : undefined;
  const relation = comparison && ((part as Test).isNegated ? OPPOSITE[comparison.relation] : comparison.relation);
  return relation === "===" || relation === ">=" ? comparison!.right : undefined;
}

/** The test for more pages. The loop mostly asked the opposite, and `!(a < b)` is turned round so that it can be read. */
export function quoteHasMore(draft: Draft, view: PageView, advance: Advance, quoter: Quoter, condition: Condition): Code {
  const write = (part: Condition): Code => quoteHasMore(draft, view, advance, quoter, part);
  if (typeof condition === "boolean") return code`${String(condition)}`;
  if (condition.kind === "choice")
    return choice(write({ kind: "test", test: condition.test, isNegated: false }), write(condition.yes), write(condition.no));
  if (condition.kind !== "test")
    return { kind: "logic", operator: condition.kind === "and" ? "&&" : "||", parts: condition.parts.map(write) };

  const { test, isNegated } = condition;
  const comparison = comparisonOf(test);
  if (!comparison || isEquality(comparison)) return quoter.condition(condition);
  const { left, right } = comparison;
  let relation: Relation = isNegated ? OPPOSITE[comparison.relation] : comparison.relation;
  const valueOf = (side: ts.Expression): ts.Expression => {
    const reaching = advance.reaching.get(unwrap(side));
    return typeof reaching === "object" && reaching.kind === "assign" ? reaching.value : side;
  };
  const isNumber = (side: ts.Expression): boolean =>
    numberOf(side) !== undefined ||
    isCount(side, 0) === "yes" ||
    (advance.reaching.has(unwrap(side)) && valueOf(side) === side) ||
    draft.loop.carried.includes(bindingOf(side)!);
  for (const side of isNegated ? [left, right].map(valueOf) : []) if (!isNumber(side)) draft.need({ kind: "finite", of: side });

  const step = advance.reaching.get(unwrap(left));
  const isOneOn =
    typeof step === "object" && step.kind === "add" && step.by === 1 && relation === "<=" && isCount(valueOf(right), 0) !== "no";
  if (isOneOn) {
    draft.need({ kind: "count", of: valueOf(right), least: 0 });
    relation = "<";
  }
  const side = (node: ts.Expression): ReturnType<typeof operand> => operand(quoter.expression(node), Level.Shift);
  return at(Level.Relation)`${isOneOn ? view.position : side(left)} ${relation} ${side(right)}`;
}
