import { ts } from "ts-morph";
import { flowOf } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import {
  commonOutcome,
  commonPrefixOf,
  type Condition,
  conditionFor,
  type Effect,
  type Path,
  pathsOf,
  soleTest,
  testsIn,
} from "../../../analysis/paths";
import { type Binding, bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { workOf } from "../../../analysis/steps";
import {
  contains,
  findAll,
  isFunction,
  isIncrement,
  methodCall,
  type MethodCall,
  numberOf,
  quoted,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import { type Draft, refuse } from "../../plan/draft";

/** A loop that splices single items out of the array that it walks. */
export interface Splicing {
  readonly call: MethodCall;
  /** Which item goes, counted from the current one. */
  readonly offset: number;
  /** The one thing that a round which removes does, if there is just one. */
  readonly removing: Path | undefined;
  readonly removes: Condition;
  /** Its effects other than the splice and the care of the index. Absent if rounds that keep their item do anything. */
  readonly work: readonly Effect[] | undefined;
  /** The same, where every round may also do something before its test. */
  readonly workWithPrefix: readonly Effect[] | undefined;
  readonly workAfterRemoval: readonly Effect[];
  /** After a removal the loop goes on with the item that moved up. */
  readonly keepsPlace: boolean;
  /** After some removal it goes on with the one after that. */
  readonly skips: boolean;
  /** A cached length stays as it was while the array shrinks. */
  readonly overruns: boolean;
  /** Whether the code subscripts the array, which after the splice gives another item. */
  readsByIndex(code: ts.Node): boolean;
  prepare(draft: Draft): void;
}

export function isSpliceOfOne(node: ts.Node): MethodCall | undefined {
  const call = ts.isCallExpression(node) ? methodCall(node, "splice") : undefined;
  return call?.args.length === 2 && numberOf(call.args[1]) === 1 ? call : undefined;
}

/** The position that a splice names: by the index, by `i--`, or by looking the item up. */
function offsetRemovedBy(loop: Loop, { receiver, args: [given] }: MethodCall): number | undefined {
  const position = loop.resolve(given!);
  const lookUp = methodCall(position, "indexOf");
  if (lookUp)
    return loop.same(lookUp.receiver, receiver) && lookUp.args.length === 1 && loop.isItem(lookUp.args[0]) ? 0 : undefined;
  const stepsBack = ts.isPostfixUnaryExpression(position) && position.operator === ts.SyntaxKind.MinusMinusToken;
  return loop.indexOffsetOf(stepsBack ? position.operand : position);
}

export const splicingOf = oncePer((loop: Loop): Splicing | undefined => {
  const { source } = loop;
  if (!source || !/^(index|iterable|forEach)$/.test(source.kind) || !loop.shows(/splice/)) return undefined;
  const calls = findAll(loop.bodyNode, ts.isCallExpression)
    .map((node) => methodCall(node))
    .filter((call) => call && /^(splice|push|unshift)$/.test(call.name) && loop.isCollection(call.receiver));
  const call = calls.length === 1 ? isSpliceOfOne(calls[0]!.node) : undefined;
  const offset = call && offsetRemovedBy(loop, call);
  const step = source.range?.step ?? 1;
  const isNested = (node: ts.Node): boolean =>
    node !== loop.bodyNode && (isFunction(node) || ts.isIterationStatement(node, false) || isNested(node.parent));
  if (!call || offset === undefined || typeof step !== "number" || isNested(call.node)) return undefined;
  const counters = [source.index, source.range?.lengthVariable];
  const isCare = (effect: Effect): boolean =>
    effect.kind === "add" && effect.by !== undefined && !!bindingOf(effect.target) && counters.includes(bindingOf(effect.target));
  const careful = counters.flatMap((counter) => (counter ? referencesIn(counter, loop.bodyNode).filter(isWritten) : []));
  const paths = pathsOf(flowOf(loop, (statement) => [call.node, ...careful].some((node) => contains(statement, node))));
  if (!paths) return undefined;
  const isRemoving = ({ effects, declarations, end }: Path): boolean =>
    [...effects, ...declarations, end].some(({ node }) => node && contains(node, call.node));
  const change = (path: Path, counter: Binding | undefined): number =>
    path.effects.reduce(
      (total, effect) =>
        total + (effect.kind === "add" && isCare(effect) && bindingOf(effect.target) === counter ? effect.by! : 0),
      0,
    );
  const stepsBack = isIncrement(unwrap(call.args[0]!));
  const advance = (path: Path): number =>
    step + (source.kind === "index" ? change(path, source.index) - (isRemoving(path) && stepsBack ? 1 : 0) : 0);
  const removals = paths.filter(isRemoving);
  const keeping = paths.filter((path) => !isRemoving(path));
  const goingOn = removals.filter(({ end }) => end.kind === "next");
  const isBackward = !!source.range?.isBackward;
  const isAccountedFor = careful.every(
    (id) =>
      source.plumbing.some((node) => contains(node, id)) ||
      contains(call.node, id) ||
      paths.some(({ effects }) => effects.some((effect) => isCare(effect) && contains(effect.node, id))),
  );
  const keepersStep = keeping.every(
    (path) => path.end.kind !== "next" || (advance(path) === (isBackward ? -1 : 1) && change(path, counters[1]) === 0),
  );
  const prefix = commonPrefixOf(paths);
  const isSimple =
    !!prefix &&
    !prefix.some(isCare) &&
    keeping.every((path) => path.end.kind === "next" && path.effects.slice(prefix.length).every(isCare));
  const removing = commonOutcome(removals);
  const work = removing?.effects.filter((effect) => !isCare(effect) && (workOf(effect) ?? effect.node) !== call.node) ?? [];
  const isRegular = isAccountedFor && keepersStep && removals.length > 0;
  const overruns =
    !isBackward && source.kind === "index" && !!counters[1] && goingOn.some((path) => change(path, counters[1]) !== -1);
  const readsByIndex = (code: ts.Node): boolean =>
    someNode(code, (node) => ts.isElementAccessExpression(node) && loop.isCollection(node.expression));
  const removes = conditionFor(paths, isRemoving);
  const firstCare = removing?.effects.find(isCare)?.node.pos ?? Infinity;
  return {
    call,
    offset,
    removing,
    overruns,
    readsByIndex,
    removes,
    work: isSimple && removing && prefix.length === 0 ? work : undefined,
    workWithPrefix: isSimple && removing ? work : undefined,
    workAfterRemoval: work.filter(({ node }) => node.pos >= call.node.end),
    keepsPlace: isRegular && !overruns && goingOn.every((path) => advance(path) === (isBackward ? -1 : 0)),
    skips: isRegular && !isBackward && offset === 0 && goingOn.length > 0 && goingOn.every((path) => advance(path) === 1),
    prepare(draft) {
      if (!isRegular) refuse(`the loop moves ${quoted(source.index?.name ?? "its index")} in more ways than a removal needs`);
      if (firstCare < call.node.pos) refuse(`the index moves before the item is removed; move it after ${quoted(call.node)}`);
      const late = [...work, ...(removing?.declarations ?? [])].find(
        ({ node }) => node.pos >= call.node.end && readsByIndex(node),
      );
      if (late) refuse(`${quoted(late.node)} reads the array after its items have moved`);
      // `indexOf` finds the first equal item, which is this one only on the way forward, and never finds NaN.
      const lookUp = methodCall(loop.resolve(call.args[0]!), "indexOf");
      if (lookUp && isBackward)
        refuse(`${quoted(lookUp.node)} may find an earlier item than the one that matched; splice at the loop's own index`);
      const sole = soleTest(removes);
      const comparison = sole && !sole.isNegated ? comparisonAbout(sole.test, (side) => loop.isItem(side)) : undefined;
      if (lookUp && (!comparison || comparison.relation === "!=="))
        draft.need({ kind: "never", of: lookUp.args[0]!, what: "NaN" });
      if (lookUp) draft.pure.push(...testsIn(removes));
      draft.absorb(call.node, loop.resolve(call.args[0]!));
      draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
    },
  };
});
