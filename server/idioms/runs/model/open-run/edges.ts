import { ts } from "ts-morph";
import { variableKey } from "../../../../analysis/loop";
import { testsIn } from "../../../../analysis/paths";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import {
  contains,
  isEmptyList,
  isFunction,
  numberOf,
  ownerOf,
  quoted,
  someNode,
  unwrap,
  withWrappers,
} from "../../../../analysis/syntax";
import { constantBeside, sumOf } from "../../../../analysis/terms";
import { type Draft, refuse } from "../../../plan/draft";
import { freshList } from "../../../plan/results";
import { firstRoundOf, signatureOf } from "./first-round";
import { takeFlush } from "../flush";
import type { Runs } from "./machine";
import type { Phases } from "./phases";
import type { Round } from "./rounds";
import type { Holder, RunState } from "./state";

interface Edges {
  readonly phases: Phases;
  /** The state starts from the first item, and the loop from the second. */
  readonly isSeeded: boolean;
  readonly tuples: ReadonlySet<Holder>;
}

/** Hand-written runs go wrong at the first item, the last, and none. This makes sure that the loop treats all three as the operators do. */
export function checkEdges(draft: Draft, runs: Runs, { phases, isSeeded, tuples }: Edges): void {
  const { state, feed, opening, cells, flush } = runs;
  const { loop, output } = state;
  draft.drop(...state.bindings);
  // The operators run the test, and the constants before it, for every item but the first.
  const tests = [...opening.path.tests.slice(0, 1).map(({ test }) => test), ...testsIn(runs.together)];
  const beforeTest = [...opening.path.declarations, ...runs.extension.path.declarations].filter(
    ({ node }) => node.pos < (tests[0]?.pos ?? 0) || tests.some((test) => contains(node, test)),
  );
  draft.pure.push(...beforeTest.map(({ node }) => node));
  if (output && opening.work.length > 0) refuse(`${quoted(opening.work[0]!.node)} runs as each run opens`);
  if (output && !output.isInPlace && !isSeeded && !freshList(loop, output))
    refuse(`${quoted(output.target)} may not be empty when the loop starts`);
  if (opening.flushes && !flush && !runs.losesLast)
    refuse("what follows the loop does not hand on the last run as the loop does the others");
  if (flush) takeFlush(draft, flush);
  if (output?.isInPlace) takeTruncation(draft, state, isSeeded);
  checkClearing(opening);
  checkPhases(draft, phases, runs);
  const closesPastEnd = flush?.statements.length === 0;
  const alwaysGivesRun = !closesPastEnd && !feed.collectionCode && (isSeeded || (!!flush && !flush.isGuarded));
  if (closesPastEnd && !isSeeded) refuse("the first item does not open a run the way later items do");
  if (alwaysGivesRun && feed.stages.some(({ name }) => name !== "map"))
    refuse("the flush after the loop hands on an empty run when no item gets through");
  if (alwaysGivesRun || state.variables.some((variable) => readsItem(state, variable)))
    draft.need({ kind: "not-empty", of: feed.source.collection });
  if (isSeeded && !opening.flushes && !output) refuse("the first item is left out of the loop's work");
  if (isSeeded) return;
  const work = opening.flushes ? [] : opening.work.map(({ node }) => node);
  const first = firstRoundOf(state, phases, feed.flow, { signature: signatureOf(state, opening, cells), tuples, work });
  if (!first) refuse("the first item does not open a run the way later items do");
  for (const need of first.needs) draft.need(need);
  for (const of of phases.limits) draft.need({ kind: "count", of, least: 1 });
  draft.pure.push(...first.skipped);
}

function readsItem(state: RunState, variable: Binding): boolean {
  const { value } = state.seedOf(variable);
  return (
    !!value &&
    someNode(
      value,
      (node) =>
        ts.isPropertyAccessExpression(node) && !node.questionDotToken && ts.isElementAccessExpression(unwrap(node.expression)),
    )
  );
}

function takeTruncation(draft: Draft, { loop, output }: RunState, isSeeded: boolean): void {
  const { counter, target } = output!;
  const next = draft.next;
  const assignment =
    next && ts.isExpressionStatement(next) && ts.isBinaryExpression(next.expression) ? next.expression : undefined;
  const isCut =
    counter &&
    assignment?.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    loop.isCollection(ownerOf(assignment.left, "length"));
  if (!isCut || constantBeside(sumOf(assignment.right, loop), { [variableKey(counter.binding)]: 1 }) !== counter.lag)
    refuse(`${quoted(target)} is not cut to its new length right after the loop`);
  if (!isSeeded && numberOf(loop.seedOf(counter.binding)?.value) !== 0 - counter.lag)
    refuse("the write index does not start at the front");
  takeFlush(draft, { statements: [next!], isGuarded: false });
  // A throw leaves the loop's array half copied, and the operator's in order.
  draft.mustNotThrowFrom = 0;
}

/** A buffer that is cleared in place is a new list each time only if nothing keeps hold of it. */
function checkClearing(opening: Round): void {
  for (const [holder, value] of opening.values) {
    const keepsHold = (node: ts.Node): boolean => {
      const { parent } = withWrappers(node);
      return (
        ts.isIdentifier(node) &&
        bindingOf(node) === holder &&
        !ts.isSpreadElement(parent) &&
        !ts.isPropertyAccessExpression(parent) &&
        !ts.isElementAccessExpression(parent)
      );
    };
    if (!value && opening.work.some(({ node }) => someNode(node, (part) => keepsHold(part) || isFunction(part))))
      refuse("the same list is handed on and then cleared");
  }
}

/** Later rounds were read on the understanding that a run is open. This makes sure that the state always says so. */
function checkPhases(draft: Draft, phases: Phases, runs: Runs): void {
  const { state } = runs;
  const { loop } = state;
  for (const { place, role } of phases.sizes) {
    const cell = runs.cells.find(({ id }) => id === place);
    if (!cell || runs.summaries.get(cell)?.role !== role)
      refuse("the loop tests the size of something that is not simply the run");
  }
  for (const list of phases.filled) {
    const isFilled =
      state.isOutput(list) ||
      (!runs.opening.flushes &&
        runs.opening.work.some(
          (effect) => effect.kind === "append" && loop.same(effect.target, list) && isEmptyList(loop.seedOf(list)?.value),
        ));
    if (!isFilled) refuse(`the loop asks whether ${quoted(list)} is still empty`);
  }
  for (const { holder, rulesOut } of phases.presences) {
    if (holder === "item") {
      const items = [...runs.summaries.values()].find((summary) => summary?.role === "items")?.value;
      draft.need(
        items
          ? { kind: "never", of: items, what: rulesOut }
          : { kind: "never", of: runs.feed.source.collection, what: rulesOut, isAboutItems: true },
      );
      continue;
    }
    const merged = runs.extension.effects.flatMap((effect) =>
      effect.kind === "assign" && state.holderOf(effect.target) === holder ? [effect.value] : [],
    );
    const isTested = (value: ts.Expression): boolean =>
      runs.extension.path.tests.some(({ test, answer }) => answer && loop.same(test, value));
    for (const value of [
      runs.opening.values.get(holder),
      runs.extension.replacement,
      ...merged.filter((each) => !isTested(each)),
    ])
      if (value) draft.need({ kind: "never", of: value, what: rulesOut });
  }
}
