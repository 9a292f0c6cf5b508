import { ts } from "ts-morph";
import { BREAK, type End, type Flow, flowOf, mapFlow, NEXT, type Then } from "../../analysis/flow";
import { jumpsOutOf } from "../../analysis/jumps";
import { type Loop, modelLoop } from "../../analysis/loop";
import { type Condition, conditionFor, pathsOf, soleTest, testsIn } from "../../analysis/paths";
import { presenceTestOf } from "../../analysis/presence";
import { bindingOf, isReference, referencesOf } from "../../analysis/scope";
import { isPath, nothingOf, quoted, someNode, stringOf, unwrap } from "../../analysis/syntax";
import { comparisonOf, isEquality } from "../../analysis/terms";
import { hasNullChecks } from "../../analysis/types/missing";
import { infersPredicates, isUntyped, typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { at, Level, link, Name } from "../plan/code";
import type { Draft } from "../plan/draft";
import { itemRoles } from "../plan/quoter";
import { type Feed, isStateless, onIndexedItem, onItem, stage, type Stage, through, valueOf } from "./feed";

/** Takes the filters, cut-offs and conversions at the start of the body out into stages. */
export function withStages(feed: Feed): Feed {
  const next = withMap(feed) ?? withGuard(feed, NEXT) ?? withGuard(feed, BREAK);
  return next ? withStages(next) : feed;
}

export function withFilter(feed: Feed): Feed {
  return withGuard(feed, NEXT) ?? feed;
}

/** The first thing that a flow does, its declarations aside: those are fetched by the code that uses them. */
export function afterDeclarations(flow: Flow): Flow {
  return flow.kind === "step" && flow.step.kind === "declare" ? afterDeclarations(flow.next) : flow;
}

/** The guards that send an item to `exit` or on to one common rest: a filter, or a `takeWhile`. */
function withGuard(feed: Feed, exit: End): Feed | undefined {
  const known = new Map<Flow, Flow>();
  const restOf = (flow: Flow): Flow => {
    if (!known.has(flow)) known.set(flow, findRest(flow));
    return known.get(flow)!;
  };
  const findRest = (flow: Flow): Flow => {
    if (flow.kind === "step" && flow.step.kind === "declare")
      return convertedLoop(feed, flow) || restOf(flow.next) === flow.next ? flow : restOf(flow.next);
    if (flow.kind !== "fork" || !isStateless(feed, flow.test) || flow.test.end <= (feed.source.pulledAt ?? 0)) return flow;
    const [yes, no] = [restOf(flow.yes), restOf(flow.no)];
    return yes === exit ? no : no === exit || yes === no ? yes : flow;
  };
  const rest = restOf(feed.flow);
  if (rest === feed.flow || rest === exit || (exit === BREAK && rest === NEXT)) return undefined;
  const reached: End = { kind: "jump" };
  const paths = pathsOf(mapFlow(feed.flow, (node) => node, new Map([[rest, reached]])));
  const condition = paths && conditionFor(paths, ({ end }) => end === reached);
  if (!condition || condition === true) return undefined;
  const says = `${feed.says} ${exit === NEXT ? "chosen" : "up to the one stopped"} by ${testsIn(condition).slice(0, 2).map(quoted).join(" and ")}`;
  const guard = exit === NEXT ? filterStage(feed, condition) : takeWhileStage(feed, condition);
  return through(feed, guard, { flow: rest, says });
}

function takeWhileStage(input: Feed, condition: Condition): Stage {
  return stage("takeWhile", (draft) => {
    // A test in the header may also run once when no item is left.
    draft.pure.push(...testsIn(condition).filter(({ end }) => end <= input.root.bodyNode.pos));
    return [onItem(input, (quoter) => quoter.condition(condition))];
  });
}

export function filterStage(input: Feed, condition: Condition): Stage {
  const write = (draft: Draft): ReturnType<Stage["write"]> => {
    noteInferredPredicate(draft, input.loop, condition);
    doubtUnseenNarrowing(draft, input.loop, condition);
    return link(
      "filter",
      onIndexedItem(input, (quoter) => {
        const test = quoter.condition(condition);
        // The compiler infers a type guard only from a boolean.
        return test.kind === "name" && needsGuard(draft, condition) ? at(Level.Unary)`!!${test}` : test;
      }),
    );
  };
  return { name: "filter", write, filter: { condition, input } };
}

function needsGuard({ narrowedByFilter, loop: { unit } }: Draft, condition: Condition): boolean {
  const tested = bindingOf(soleTest(condition)?.test);
  return !!tested && narrowedByFilter.has(tested) && hasNullChecks(unit);
}

/** While a type cannot be resolved, nothing shows whether the code after a filter relies on what its test ruled out. */
function doubtUnseenNarrowing(draft: Draft, loop: Loop, condition: Condition): void {
  const { unit } = loop;
  const subjectOf = (test: ts.Expression): ts.Expression | undefined =>
    ts.isIdentifier(test) ? test : infersPredicates(unit) ? undefined : subjectOfTypeTest(loop, test, true);
  const tests = unit.isTypeScript && hasNullChecks(unit) ? testsIn(condition).map(unwrap) : [];
  // No filter narrows a part of its item.
  const partOf = (test: ts.Expression): ts.Expression | undefined => {
    const { subject } = presenceTestOf(test);
    const isReadAgain = (node: ts.Node): boolean =>
      node.pos >= test.end && node.kind === subject.kind && loop.same(node, subject);
    return ts.isPropertyAccessExpression(subject) && someNode(loop.bodyNode, isReadAgain) ? subject : undefined;
  };
  const unseen = [...tests.map(subjectOf).filter((each) => loop.isItem(each)), ...tests.map(partOf)].find(
    (each) => isUntyped(unit, each) && !isUntyped(unit, each, { isForSure: true }),
  );
  if (unseen) draft.marginalBecause ??= `the type of ${quoted(unseen)} is not installed, and a filter may not narrow it`;
}

/** The compiler turns a filter that tests nothing but its item's type into a type guard. */
export function noteInferredPredicate(draft: Draft, loop: Loop, condition: Condition): void {
  if (!loop.unit.isTypeScript || !infersPredicates(loop.unit)) return;
  const subjects = testsIn(condition).map((test) => subjectOfTypeTest(loop, test, !!soleTest(condition)));
  const isPlain = subjects.every((subject) => subject && loop.isItem(subject));
  for (const subject of isPlain ? subjects : []) if (bindingOf(subject)) draft.narrowedByFilter.add(bindingOf(subject)!);
}

function subjectOfTypeTest(loop: Loop, test: ts.Expression, isAlone: boolean): ts.Expression | undefined {
  const node = unwrap(test);
  if (ts.isIdentifier(node))
    return mayBe(typeOf(loop.unit, node), ["string", "number", "bigint", "boolean"]) === "no" ? node : undefined;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) return node.left;
  if (ts.isCallExpression(node)) return isAlone && node.arguments.length === 1 ? node.arguments[0] : undefined;
  const comparison = comparisonOf(node);
  if (!comparison || !isEquality(comparison)) return undefined;
  const left = unwrap(comparison.left);
  if (nothingOf(comparison.right)) return left;
  const isTag = isAlone && stringOf(comparison.right) !== undefined && ts.isPropertyAccessExpression(left);
  return ts.isTypeOfExpression(left) || isTag ? (left as ts.TypeOfExpression).expression : undefined;
}

function withMap(feed: Feed): Feed | undefined {
  let flow = feed.flow;
  while (flow.kind === "step" && flow.step.kind === "declare" && !convertedLoop(feed, flow)) flow = flow.next;
  const loop = flow.kind === "step" ? convertedLoop(feed, flow) : undefined;
  if (!loop) return undefined;
  const { name, initializer } = (flow as Then).step.node as ts.VariableDeclaration;
  const item = new Name("value").suggest(name.getText());
  const convert = stage("map", () => [onIndexedItem(feed, valueOf(initializer!))]);
  return through(feed, convert, {
    loop,
    item,
    roles: itemRoles(loop, item),
    flow: (flow as Then).next,
    says: `each ${quoted(name)} made from ${feed.says}`,
  });
}

/** If the rest of the round tests one constant made from the item, and uses nothing else of it: the loop with that as its item. */
function convertedLoop(feed: Feed, { step, next }: Then): Loop | undefined {
  const { loop, root, source } = feed;
  const binding = step.kind === "declare" && !step.node.type ? bindingOf(step.node.name) : undefined;
  if (!binding || step.kind !== "declare" || feed.item.kind !== "name" || feed.omitted || !loop.isConstant(binding))
    return undefined;
  const value = step.node.initializer!;
  const isAlias = loop.offsetOf(value) !== undefined && unwrap(value) === value;
  if (
    isAlias ||
    referencesOf(binding).length < 2 ||
    afterDeclarations(next).kind !== "fork" ||
    !loop.usesItem(value) ||
    !isStateless(feed, value)
  )
    return undefined;
  const converted = loop.withSource({ ...source, item: step.node.name, isItem: undefined, index: undefined });
  const usesOldItem = (node: ts.Node): boolean =>
    node.pos >= step.node.end &&
    isReference(node) &&
    bindingOf(node) !== binding &&
    (bindingOf(node) === source.index
      ? !!source.index
      : converted.mentions(node, (part) =>
          [root, loop].some((old) => !old.localValue(part) && (old.isItem(part) || old.fieldOf(part))),
        ));
  const isStillNeeded = someNode(
    loop.bodyNode,
    (node) =>
      usesOldItem(node) ||
      (node.pos >= step.node.end && ts.isExpression(node) && !ts.isIdentifier(node) && loop.source?.isItem?.(node)),
  );
  return isStillNeeded || (isPath(value) && referencesOf(binding).length < 3 && value.getWidth() < 12) ? undefined : converted;
}

/** The inner `for…of` that is all that the round does, if there is one. */
export function innerLoopOf(feed: Feed): Loop | undefined {
  const flow = afterDeclarations(feed.flow);
  if (flow.kind !== "step" || flow.next !== NEXT || flow.step.kind !== "work") return undefined;
  const node = flow.step.node;
  const isForEach =
    ts.isExpressionStatement(node) && /\.forEach$/.test((node.expression as ts.CallExpression).expression?.getText() ?? "");
  const inner =
    ts.isForOfStatement(node) || ts.isForStatement(node) || isForEach
      ? modelLoop(feed.root.unit, node as ts.ForOfStatement)
      : undefined;
  if (!inner?.source || inner.source.isAsync || feed.source.isAsync || !isStateless(feed, inner.source.collection))
    return undefined;
  const breaks = pathsOf(flowOf(inner))?.some(({ end }) => end === BREAK) ?? true;
  const leavesWrongly = jumpsOutOf(node).some((jump) => !ts.isReturnStatement(jump) || feed.source.kind === "forEach");
  return breaks || leavesWrongly ? undefined : inner;
}
