import { ts } from "ts-morph";
import { isKept } from "../../../analysis/facts/keeping";
import { type Decide, flowOfStatements, specialise } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { type Effect, type Path, pathsOf } from "../../../analysis/paths";
import { type Binding, bindingOf, constantValueOf, isWritten, referencesOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import {
  contains,
  enclosingFunction,
  isAccess,
  isEmptyList,
  methodCall,
  nothingOf,
  numberOf,
  ownerOf,
  quoted,
  stringOf,
  unwrap,
  withWrappers,
} from "../../../analysis/syntax";
import { returning, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { freshList } from "../../plan/results";

/** The statements after a loop that do for the last group what the loop does for the others. */
export interface Flush {
  readonly statements: readonly ts.Statement[];
  /** It does nothing when there is no group. */
  readonly isGuarded: boolean;
  /** The variables that it empties as well, for no one's benefit. */
  readonly resets?: readonly Binding[];
  /** It is a `return` of this list with the last group added. */
  readonly returns?: ts.Expression;
}

export interface FlushQuestion {
  readonly work: readonly Effect[];
  readonly whenFull: Decide;
  readonly whenEmpty: Decide;
  /** Stands in for parts that are spelled differently in the loop and after it. */
  readonly special?: (node: ts.Expression) => string | undefined;
}

export function flushOf(loop: Loop, { work, whenFull, whenEmpty, special }: FlushQuestion): Flush | undefined {
  const keyOf = (node: ts.Node): string =>
    loop.key(node, (part) => {
      const binding = part.pos >= loop.node.end ? bindingOf(part) : undefined;
      const value =
        binding && loop.following.some((statement) => contains(statement, binding.declaration))
          ? constantValueOf(binding)
          : undefined;
      return value ? keyOf(value) : special?.(part);
    });
  const keyOfEffect = (effect: Effect): string =>
    effect.kind === "append"
      ? `${keyOf(effect.target)} << ${keyOf(effect.value)}`
      : keyOf(ts.isExpressionStatement(effect.node) ? effect.node.expression : effect.node);
  const wanted = work.map(keyOfEffect).join(";");
  const returned = returnedFlushOf(loop, { work, whenFull, whenEmpty }, keyOf);
  if (returned) return returned;
  for (let count = 1; count <= loop.following.length; count++) {
    const statements = loop.following.slice(0, count);
    const pathsWhen = (decide: Decide): Path[] | undefined =>
      pathsOf(
        specialise(
          flowOfStatements(loop, statements, (each) => opensOn(each, whenEmpty) && opensOn(each, decide)),
          decide,
        ),
      );
    const [path, ...others] = pathsWhen(whenFull) ?? [];
    if (!path || others.length > 0 || path.end.kind !== "next") return undefined;
    const done = path.effects.slice(0, work.length);
    const resets = path.effects.slice(work.length).map((effect) => emptiedBy(loop, effect));
    if (!resets.every((variable) => variable !== undefined)) return undefined;
    if (path.declarations.some(({ node }) => !servesOnly(node, done))) return undefined;
    const isNeedless = ({ effects, end }: Path): boolean =>
      end.kind === "next" && effects.every((effect) => resets.includes(emptiedBy(loop, effect)!));
    if (done.map(keyOfEffect).join(";") === wanted)
      return { statements, resets, isGuarded: !!pathsWhen(whenEmpty)?.every(isNeedless) };
  }
  return undefined;
}

/** The variable of the loop's state that this effect sets to an empty list, zero, or nothing. */
export function emptiedBy(loop: Loop, effect: Effect): Binding | undefined {
  if (effect.kind !== "assign") return undefined;
  const { target, value } = effect;
  const variable = bindingOf(clearedBy(effect) ?? target);
  const isEmpty = isEmptyList(value) || nothingOf(value) || numberOf(value) === 0 || stringOf(value) === "";
  return variable && isEmpty && loop.carried.includes(variable) ? variable : undefined;
}

/** The list in `list.length = 0`. */
export function clearedBy(effect: Effect): ts.Expression | undefined {
  return effect.kind === "assign" && numberOf(effect.value) === 0 ? ownerOf(effect.target, "length") : undefined;
}

/** Whether a declaration after the loop is there for the flush and nothing else, so that it can go with it. */
function servesOnly({ name }: ts.VariableDeclaration, effects: readonly Effect[]): boolean {
  const uses = bindingOf(name) ? referencesOf(bindingOf(name)!) : [];
  return effects.length === 0 || (uses.length > 0 && uses.every((id) => id.end <= effects.at(-1)!.node.end));
}

/** `return [...out, group]`, alone or as `group.length > 0 ? [...out, group] : out`. */
function returnedFlushOf(
  loop: Loop,
  { work, whenFull, whenEmpty }: FlushQuestion,
  keyOf: (node: ts.Node) => string,
): Flush | undefined {
  const [statement] = loop.following;
  const [append, ...others] = work;
  const value = statement && ts.isReturnStatement(statement) && statement.expression && unwrap(statement.expression);
  if (!value || append?.kind !== "append" || append.counter || others.length > 0 || !freshList(loop, append)) return undefined;
  const isChoice = ts.isConditionalExpression(value);
  const answer = isChoice ? whenFull(value.condition) : true;
  const [full, empty] = isChoice ? (answer ? [value.whenTrue, value.whenFalse] : [value.whenFalse, value.whenTrue]) : [value];
  const [spread, last, ...more] = ts.isArrayLiteralExpression(full!) ? full.elements : [];
  const addsGroup =
    last &&
    more.length === 0 &&
    ts.isSpreadElement(spread!) &&
    loop.same(spread.expression, append.target) &&
    keyOf(last) === keyOf(append.value);
  const isGuarded =
    isChoice && answer !== undefined && whenEmpty(value.condition) === !answer && loop.same(empty!, append.target);
  return addsGroup && (isGuarded || !isChoice) ? { statements: [statement], isGuarded, returns: spread.expression } : undefined;
}

/** Whether the statement is an `if` with a test, or a part of one, that has a known answer. */
export function opensOn(statement: ts.Statement, decide: Decide): boolean {
  const isDecided = (test: ts.Expression): boolean => {
    const node = unwrap(test);
    if (ts.isPrefixUnaryExpression(node)) return isDecided(node.operand);
    const isLogical = ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText());
    return isLogical ? isDecided(node.left) || isDecided(node.right) : decide(node) !== undefined;
  };
  return ts.isIfStatement(statement) && isDecided(statement.expression);
}

/** Why a loop with no such flush is left alone. */
export function noFlushFor([work]: readonly Effect[]): string {
  return `the line after the loop does not hand on the last group as ${quoted(work!.node)} does the others; repeat that there`;
}

/** Why a loop that empties its list in place is left alone. */
function stillHeld({ name }: Binding): string {
  return `the same list is handed on and then cleared; start a new one with ${quoted(`${name} = []`)}`;
}

/** Methods that give the list itself, or a view of it. */
const GIVES_ITSELF = /^(sort|reverse|fill|copyWithin|values|keys|entries)$/;

/** A list that is cleared in place is a new group each time only if nothing keeps hold of it. An awaited call is done with it. */
export function needOnlyLent(draft: Draft, list: Binding, work: readonly Effect[]): void {
  for (const [home, use] of work.flatMap(({ node }) => referencesIn(list, node).map((id) => [node, id] as const))) {
    const { parent } = withWrappers(use);
    const isLate = enclosingFunction(use) !== enclosingFunction(home);
    const isView = isAccess(parent) && GIVES_ITSELF.test(methodCall(parent.parent)?.name ?? "");
    const reader = isView ? parent.parent.parent : parent;
    const isRead = ts.isSpreadElement(reader) || ts.isForOfStatement(reader) || (isAccess(parent) && !isView);
    if (!isLate && (isWritten(use) || isRead)) continue;
    const isLent = !isLate && ts.isCallExpression(parent) && ts.isAwaitExpression(parent.parent) && !isKept(draft.loop, use);
    if (!isLent) refuse(stillHeld(list));
    draft.need({ kind: "only-lent", of: use, to: parent.expression });
  }
}

export function takeFlush(draft: Draft, { statements, resets = [], returns }: Flush): void {
  draft.drop(...resets);
  for (const { binding, calls } of draft.loop.helpers) {
    draft.drop(binding);
    draft.takeOver(calls);
  }
  if (returns) draft.epilogue.push(returning(verbatim(returns)));
  draft.consume(...statements);
  for (const statement of statements) draft.replaced.add(statement);
}
