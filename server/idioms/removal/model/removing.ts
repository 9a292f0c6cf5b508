import { ts } from "ts-morph";
import { effectsOf } from "../../../analysis/facts/effects";
import type { Loop } from "../../../analysis/loop";
import { type Condition, type Effect, negate, type Path, statementsFor, testsIn } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import { workOf } from "../../../analysis/steps";
import { booleanOf, lineOf, methodCall, numberOf, quoted, unwrap } from "../../../analysis/syntax";
import {
  at,
  block,
  chain,
  type Code,
  code,
  ifThen,
  Level,
  library,
  link,
  type Name,
  operand,
  type Parameter,
  returning,
  statement,
  verbatim,
} from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback, eitherRole, itemRoles, Quoter, statementsWithLocals, type View } from "../../plan/quoter";
import { declareResult, freshList } from "../../plan/results";

/** Every item that passes a test leaves the collection, whichever way the loop brings that about. */
export interface Removal extends View {
  readonly collection: ts.Expression;
  readonly parameters: readonly Parameter[];
  /** What `extractIf` gives for each removed item. */
  readonly item: Parameter;
  readonly removes: Condition;
  readonly path: Path;
  /** What the loop does for each item that it removes. */
  readonly work: readonly Effect[];
  readonly isBackward?: boolean;
  readonly isFirstOnly?: boolean;
  /** The collection is a Map or a Set. */
  readonly isKeyed?: boolean;
}

export function removeAll(draft: Draft, removal: Removal): Code[] {
  const { loop, collection, removes, work, isBackward, isFirstOnly, isKeyed } = removal;
  if (removes === true) refuse(`the loop removes every item, so it is plainer to empty ${quoted(collection)}`);
  const test = callback(removal, removal.parameters, (quoter) => quoter.condition(removes));
  const tested = [...testsIn(removes), ...removal.path.declarations.map(({ node }) => node)];
  const { writes, unknownCalls, throws } = effectsOf(loop.unit, isBackward ? tested : [], (node) => draft.absorbed.has(node));
  const isOrderSeen = writes.length + unknownCalls.length + throws.length > 0;
  const removed = library(
    isFirstOnly ? "deleteFirst" : isKeyed ? "deleteIf" : isOrderSeen ? "removeIfFromEnd" : "removeIf",
    verbatim(collection),
    test,
  );
  const [only, ...others] = work;
  if (!only) return [statement(removed)];
  const seed = others.length === 0 && "target" in only ? loop.seedOf(only.target) : undefined;
  if (seed && only.kind === "add" && only.by === 1 && numberOf(seed.value) === 0) return [declareResult(draft, seed, removed)];
  if (seed && only.kind === "assign" && booleanOf(only.value) && booleanOf(seed.value) === false)
    return [declareResult(draft, seed, at(Level.Relation)`${operand(removed)} > 0`)];
  const isSameEachTime =
    others.length === 0 && only.kind === "assign" && !!bindingOf(only.target) && booleanOf(only.value) !== undefined;
  if (isSameEachTime && !testsIn(removes).some((each) => loop.uses(each, [bindingOf(only.target)]))) {
    draft.keepsOrder = false;
    return [ifThen(at(Level.Relation)`${operand(removed)} > 0`, statementsWithLocals(removal, [only.node]))];
  }
  const extracted = chain(
    library(isKeyed ? "extractEntriesIf" : "extractIf", verbatim(collection), test),
    ...(isBackward ? [link("reverse")] : []),
  );
  if (isBackward) draft.keepsOrder = false;
  const list = others.length === 0 ? listOfRemoved(removal, only) : undefined;
  if (list) return [declareResult(draft, list, extracted)];
  draft.keepsOrder = false;
  draft.mustNotThrowFrom = 0;
  return [
    {
      kind: "for",
      parameter: removal.item,
      source: extracted,
      body: block(statementsWithLocals(removal, statementsFor(removal.path, work))),
    },
  ];
}

const MOST_STATEMENTS_IN_TEST = 3;

/** The work goes inside the test, and so keeps its place between one item's test and the next. */
export function removeWorking(
  draft: Draft,
  removal: Removal,
  { removedAt, operator }: { removedAt: number; operator: string },
): Code[] {
  const { collection, removes, path, work } = removal;
  const [firstTest] = path.tests;
  if (!firstTest) refuse(`the loop removes every item of ${quoted(collection)}, with no test to hand to a function`);
  const isBeforeTest = ({ node }: Effect): boolean => node.end <= firstTest.test.pos;
  const [before, after] = [work.filter(isBeforeTest), work.filter((effect) => !isBeforeTest(effect))];
  if (work.length > MOST_STATEMENTS_IN_TEST)
    refuse(`the work from line ${lineOf(work[0]!.node)} on is too much to go inside a test; move it into a function`);
  draft.mustNotThrowFrom = Math.min(draft.mustNotThrowFrom, removedAt);
  const test = callback(removal, removal.parameters, (quoter) => {
    const first = quoter.statements(statementsFor(path, before));
    if (after.length === 0) return { first, value: quoter.condition(removes) };
    const guard = code`if (${quoter.condition(negate(removes))}) ${returning(code`false`)}`;
    return {
      first: [...first, guard, ...quoter.statements(statementsFor(path, after, path.tests.at(-1)!.test.end))],
      value: code`true`,
    };
  });
  return [statement(library(operator, verbatim(collection), test))];
}

/** The new list that gets each removed item, by `push(item)` or `push(...xs.splice(i, 1))`. */
function listOfRemoved(removal: Removal, effect: Effect): ReturnType<typeof freshList> {
  const { loop, item } = removal;
  if (effect.kind === "append")
    return !effect.counter && new Quoter(removal).standIn(effect.value) === item ? freshList(loop, effect) : undefined;
  const push = methodCall(workOf(effect), "push");
  const [spread, ...others] = push?.args ?? [];
  const isSpliced =
    spread &&
    others.length === 0 &&
    ts.isSpreadElement(spread) &&
    loop.isCollection(methodCall(spread.expression, "splice")?.receiver);
  return isSpliced ? freshList(loop, { target: push!.receiver }) : undefined;
}

/** Reads the item also as `xs.splice(i, 1)[0]`, and as the `removed` of `const [removed] = xs.splice(i, 1)`. */
export function viewOfRemoved(loop: Loop, splice: ts.Node, item: Name): View {
  const { parent } = splice;
  const [element, ...others] =
    ts.isVariableDeclaration(parent) && ts.isArrayBindingPattern(parent.name) ? parent.name.elements : [];
  const taken =
    element && others.length === 0 && ts.isBindingElement(element) && !element.dotDotDotToken && !element.initializer
      ? bindingOf(element.name)
      : undefined;
  const isRemoved = (node: ts.Expression): boolean =>
    ts.isElementAccessExpression(node)
      ? unwrap(node.expression) === splice && numberOf(node.argumentExpression) === 0
      : !!taken && bindingOf(node) === taken;
  return {
    loop: taken ? loop.withSource({ ...loop.source!, scaffolding: [...loop.source!.scaffolding, taken] }) : loop,
    roles: eitherRole((node) => (isRemoved(node) ? item.suggest(taken?.name) : undefined), itemRoles(loop, item)),
    omitted: taken && [parent],
  };
}
