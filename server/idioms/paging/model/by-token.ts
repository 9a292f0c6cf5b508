import { ts } from "ts-morph";
import { alwaysLeaves } from "../../../analysis/jumps";
import { type Condition, testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import {
  binaryOf,
  contains,
  findAll,
  isAccess,
  isPath,
  numberOf,
  stringOf,
  quoted,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { code, operand, verbatim } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { tokenParameter } from "./fetcher";
import { isTest } from "./has-more";
import { type Header, type Round, withoutFallback } from "./round";
import { emptinessIn } from "./stops";

/** The call of `pages`. Nothing if only a `break` in the body tells the last page, and a missing token must not. */
export function byToken(round: Round): Header | undefined {
  const { draft, pager, move, advance } = round;
  if (move.kind !== "assign") refuse(`${quoted(pager.position.name)} is both counted and set`);
  const { value } = move;
  noteLastSlot(round, value);
  // A test that stays in the body is repeated only to narrow the next one, which `fromPage` can do without.
  const own = round.goesOn.filter((part) => !round.isGuard(part));
  const tokenAt = own.findIndex((part) => round.isTokenTest(part));
  const left = own.filter(
    (part, at) =>
      at !== tokenAt && round.canLeave(part) && (!round.isAboutPage(part) || (at < tokenAt && round.stops.isWholeExit(part))),
  );
  const asked = own.filter((part) => !left.includes(part));
  const header = (nextOf: Header["nextOf"], hasMore?: Header["nextOf"]): Header => ({
    name: "pages",
    nextOf,
    options: { hasMore },
    declares: tokenParameter(draft, pager, value, !hasMore),
    left,
  });

  const holder = asked.length === 1 ? holderOfToken(round, asked[0]!) : undefined;
  if (holder) {
    draft.need({ kind: "token", of: value });
    return header(round.fromPage(holder.expression, { write: (read) => code`${operand(read)}?.${holder.name.text}` }));
  }
  const endsAt = asked.length === 1 ? lastToken(round, asked[0]!) : undefined;
  if (endsAt) return { ...header(round.fromPage(value)), options: { endsAt: verbatim(endsAt) } };
  const guards = [...advance.guards].filter(([test, answer]) => round.asksForToken(test, answer)).map(([test]) => test);
  const onlyIf = asked.filter((part) => part !== own[tokenAt]);
  const token = withoutFallback(value);
  const endsWithToken =
    asked.length === 0
      ? guards.length > 0 || mayBe(typeOf(round.loop.unit, value), ["number", "object", "undefined", "null"]) !== "yes"
      : tokenAt >= 0 && onlyIf.every((part) => own.indexOf(part) < tokenAt || standsBeside(part, token));
  if (!endsWithToken) {
    const parts = round.goesOn.filter((part) => !left.includes(part));
    return parts.length > 0 ? header(round.fromPage(value), round.hasMore(parts, false)) : undefined;
  }
  const tests = tokenAt >= 0 ? testsIn(own[tokenAt]!) : guards;
  const isTruthTested =
    tests.some((test) => presenceTestOf(test).rulesOut === "falsy") ||
    (tests.length > 0 && !!binaryOf(value, ts.SyntaxKind.BarBarToken));
  if (!isTruthTested) draft.need({ kind: "token", of: token });
  return header(round.fromPage(token, { onlyIf }));
}

/** The `"0"` of `while (cursor !== "0")`. */
function lastToken(round: Round, part: Condition): ts.Expression | undefined {
  const comparison = isTest(part)
    ? comparisonAbout(part.test, (side) => round.loop.same(round.valueOf(side), round.move.value!))
    : undefined;
  if (!isTest(part) || !comparison || comparison.isLoose || comparison.relation !== (part.isNegated ? "===" : "!=="))
    return undefined;
  return (stringOf(comparison.right) ?? numberOf(comparison.right)) === undefined ? undefined : comparison.right;
}

/** `reply.more` can be read wherever `reply.next` can, so it may be asked first. */
function standsBeside(part: Condition, token: ts.Expression): boolean {
  const [flag, next] = [isTest(part) ? unwrap(part.test) : undefined, unwrap(token)];
  if (!flag || !isPath(flag) || !isPath(next)) return false;
  return (
    !isAccess(flag) ||
    (isAccess(next) &&
      flag.expression.getText() === next.expression.getText() &&
      !!flag.questionDotToken === !!next.questionDotToken)
  );
}

/** `rows[rows.length - 1].id` throws for an empty page, which the rewrite may not come to ask about. */
function noteLastSlot({ draft, loop, advance }: Round, value: ts.Expression): void {
  const slot = findAll(value, ts.isElementAccessExpression).find(({ parent }) => isAccess(parent) && !parent.questionDotToken);
  const asksIfEmpty = (part: ts.Node): boolean => {
    const list = ts.isExpression(part) && emptinessIn(part, loop)?.list;
    return !!list && !!slot && loop.same(list, slot.expression);
  };
  const isGuarded = findAll(loop.bodyNode, ts.isIfStatement).some(
    (each) =>
      each.expression.end <= value.pos &&
      (contains(each, value) || alwaysLeaves(each.thenStatement)) &&
      someNode(each.expression, asksIfEmpty),
  );
  if (slot && advance.movesInVain && !isGuarded)
    draft.need({ kind: "assumed", claim: `${quoted(slot)} is there on the last page too` });
}

/** The token `last.id`, if this part of the test means that `last` is there. */
function holderOfToken({ loop, move }: Round, part: Condition): ts.PropertyAccessExpression | undefined {
  if (!isTest(part)) return undefined;
  const token = unwrap(move.value!);
  const { subject, answerFor } = presenceTestOf(part.test);
  const fits =
    ts.isPropertyAccessExpression(token) && answerFor(undefined) !== part.isNegated && loop.same(subject, token.expression);
  return fits && (loop.unit.isTypeScript || loop.unit.file.text.includes("?.")) ? token : undefined;
}
