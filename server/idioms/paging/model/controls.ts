import { ts } from "ts-morph";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, constantValueOf, isGlobal, isReassigned, referencesOf } from "../../../analysis/scope";
import { isRepeated, referencesIn } from "../../../analysis/seeds";
import { continuesEarly } from "../../../analysis/sources/indexed";
import type { Step } from "../../../analysis/steps";
import {
  binaryOf,
  booleanOf,
  contains,
  enclosingFunction,
  isEmptyList,
  negatedOperand,
  nothingOf,
  numberOf,
  ownerOf,
  quoted,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout, comparisonOf, holdsThroughout } from "../../../analysis/terms";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { type Draft, refuse } from "../../plan/draft";
import { isField, startOfField, variableAt } from "./fields";
import { changesOf, type Pager } from "./pager";
import { isPageVariable, type Request } from "./request";

/** The variables that only steer a paging loop, and which the rewrite does away with. */
export interface Controls {
  /** Those besides the position: `hasMore`, `totalPages`. */
  readonly flags: readonly Binding[];
  /** The loop's tests without the one that caps the number of pages. */
  readonly tests: readonly ts.Expression[];
  readonly limit?: { readonly counter: Binding; readonly most: ts.Expression; readonly isInclusive: boolean };
}

/** The declaration from which every run of the loop starts, if nothing else touches the variable first. */
export function startOf(variable: Binding | undefined, { loop, peeled }: Pager): ts.VariableDeclaration | undefined {
  const declaration = variable?.declarations.length === 1 ? variable.declaration : undefined;
  const isFresh =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    !ts.isCatchClause(declaration.parent) &&
    declaration.end <= loop.bodyNode.pos &&
    enclosingFunction(declaration) === enclosingFunction(loop.node) &&
    (contains(loop.node, declaration) || !isRepeated(loop.node, declaration.parent.parent.parent)) &&
    referencesOf(variable!).every((id) => id.pos >= loop.node.pos || (peeled?.entry && contains(peeled.request, id)));
  return isFresh ? declaration : undefined;
}

/** What the position is written to start with. */
export function firstValueOf(pager: Pager): ts.Expression | undefined {
  const { position, loop } = pager;
  const start = isField(position) ? startOfField(position, loop) : startOf(position, pager)?.initializer;
  return start === "absent" ? undefined : start;
}

export function controlsOf(pager: Pager, request: Request): Controls {
  const { loop, position, tests } = pager;
  const isFlag = (variable: Binding): boolean => {
    const changes = changesOf(variable, loop);
    const isSet = changes.every((change) => change?.kind === "assign" && referencesIn(variable, change.value).length === 0);
    const isPrivate = referencesOf(variable).every((id) => contains(loop.node, id));
    // As in `next = reply.next; if (!next) break; cursor = next`.
    const [first] = referencesIn(variable, loop.node);
    const passesOn =
      changes.length === 1 &&
      changes[0]?.node === first?.parent &&
      pager.statements.slice(pager.requestAt + 1).includes(first!.parent.parent as ts.Statement) &&
      changesOf(position, loop).some((change) => change && referencesIn(variable, change.node).length > 0);
    return (
      changes.length > 0 && isSet && isPrivate && (passesOn || tests.some((test) => referencesIn(variable, test).length > 0))
    );
  };
  const flags = loop.carried.filter(
    (variable) => variable !== position && !isPageVariable(request, variable) && isFlag(variable),
  );
  for (const test of tests) {
    const limit = !pager.peeled && limitIn(test, pager);
    if (limit) return { flags, limit, tests: tests.filter((other) => other !== test) };
  }
  return { flags, tests };
}

/** `page <= MAX` for a count from 1, or `page < MAX` for one from 0. */
function limitIn(test: ts.Expression, pager: Pager): Controls["limit"] {
  const { loop, position, incrementor } = pager;
  const counterIn = (side: ts.Expression): Binding | undefined =>
    bindingOf(ts.isPostfixUnaryExpression(side) ? side.operand : side);
  const comparison = comparisonAbout(test, (side) => counterIn(side) && changesOf(counterIn(side)!, loop).length > 0);
  const counter = comparison && counterIn(comparison.left);
  if (!comparison || !counter || loop.uses(comparison.right, [...loop.carried, counter])) return undefined;
  const onlyCaps = referencesOf(counter).length === 2 && !continuesEarly(loop.node as ts.IterationStatement);
  const isEachRound = ({ node }: Step): boolean =>
    node === comparison.left
      ? referencesOf(counter).length === 1 && !ts.isDoStatement(loop.node)
      : counter === position
        ? !ts.isDoStatement(loop.node)
        : (!!incrementor && contains(incrementor, node)) || (onlyCaps && pager.statements.includes(node.parent as ts.Statement));
  const countsRounds = changesOf(counter, loop).every(
    (change) => change?.kind === "add" && change.by === 1 && isEachRound(change),
  );
  const first = numberOf(startOf(counter, pager)?.initializer);
  const isInclusive = comparison.relation === "<=";
  const fits = isInclusive ? first === 1 : comparison.relation === "<" && first === 0;
  return countsRounds && fits ? { counter, most: comparison.right, isInclusive } : undefined;
}

/** The rewrite always makes the first request, so the loop's tests must hold at the start. */
export function needFirstRound(draft: Draft, pager: Pager, { tests }: Controls): void {
  const doubted = tests.find((test) => answerAtStart(test, draft, pager) !== true);
  if (doubted) refuse(`${quoted(doubted)} could stop the loop before its first request: test it after the request instead`);
}

function numberAtStart(node: ts.Expression, pager: Pager): number | undefined {
  const list = ownerOf(node, "length");
  if (list) return isEmptyList(startOf(bindingOf(list), pager)?.initializer) ? 0 : undefined;
  if (isGlobal(node, "Infinity") || /^Number\.(MAX_\w+|POSITIVE_INFINITY)$/.test(node.getText())) return Infinity;
  const variable = variableAt(pager.position, node);
  if (isField(variable)) return numberOf(firstValueOf(pager));
  const value = variable && (isReassigned(variable) ? startOf(variable, pager)?.initializer : constantValueOf(variable));
  return numberOf(value ?? node) ?? (value && !bindingOf(value) ? numberAtStart(value, pager) : undefined);
}

function answerAtStart(test: ts.Expression, draft: Draft, pager: Pager): boolean | undefined {
  const negated = negatedOperand(test);
  if (negated) {
    const answer = answerAtStart(negated, draft, pager);
    return answer === undefined ? undefined : !answer;
  }
  const or = binaryOf(test, ts.SyntaxKind.BarBarToken);
  if (or) return answerAtStart(or.left, draft, pager) || answerAtStart(or.right, draft, pager) || undefined;
  const { subject, rulesOut, answerFor } = presenceTestOf(test);
  const variable = bindingOf(subject);
  if (variable) {
    const start = startOf(variable, pager);
    const value = start?.initializer && unwrap(start.initializer);
    if (start && nothingOf(value)) return answerFor(nothingOf(value));
    const text = value && ts.isTemplateExpression(value) ? value.head.text || undefined : stringOf(value);
    const literal = booleanOf(value) ?? numberOf(value) ?? text;
    if (literal !== undefined) return rulesOut === "falsy" ? !!literal : answerFor(undefined);
    const first = value ?? subject;
    if (variable !== pager.position || mayBe(typeOf(pager.loop.unit, first), ["undefined", "null"]) === "yes") return undefined;
    draft.need({ kind: "token", of: first });
    return answerFor(undefined);
  }
  const comparison = comparisonOf(test);
  if (!comparison) return undefined;
  const [left, right] = [comparison.left, comparison.right].map((side) => numberAtStart(side, pager));
  if (left !== undefined && right !== undefined) return holdsThroughout(comparison.relation, left - right, left - right);
  const isBelowOne = left !== undefined && (comparison.relation === "<" ? left < 1 : comparison.relation === "<=" && left <= 1);
  if (!isBelowOne || pager.loop.uses(comparison.right, pager.loop.carried)) return undefined;
  draft.need({ kind: "count", of: comparison.right, least: 1 });
  return true;
}
