import { ts } from "ts-morph";
import type { Flow } from "../../../../analysis/flow";
import { variableKey } from "../../../../analysis/loop";
import { testsIn } from "../../../../analysis/paths";
import { type Binding } from "../../../../analysis/scope";
import { contains, isEmptyList, numberOf, ownerOf, quoted, someNode, unwrap } from "../../../../analysis/syntax";
import { constantBeside, sumOf } from "../../../../analysis/terms";
import { type Draft, refuse } from "../../../plan/draft";
import { freshList } from "../../../plan/results";
import { needOnlyLent, noFlushFor, takeFlush } from "../flush";
import { firstRoundOf, signatureOf } from "./first-round";
import type { Runs } from "./machine";
import type { Phases } from "./phases";
import type { Holder, RunState } from "./state";

interface Edges {
  readonly phases: Phases;
  /** The state starts from the first item, and the loop from the second. */
  readonly isSeeded: boolean;
  readonly tuples: ReadonlySet<Holder>;
  /** The round, with every test taken apart that the first item could settle. */
  readonly firstFlow: Flow;
}

/** Hand-written runs go wrong at the first item, the last, and none. This makes sure that the loop treats all three as the operators do. */
export function checkEdges(draft: Draft, runs: Runs, { phases, isSeeded, tuples, firstFlow }: Edges): void {
  const { state, feed, opening, cells, flush } = runs;
  const { loop, output } = state;
  const collection = quoted(feed.source.collection);
  const unlikeFirst = `the first item of ${collection} does not start ${state.name} the way later items do; let one branch start every group`;
  draft.drop(...state.bindings);
  // The operators run the test, and the constants before it, for every item but the first.
  const tests = [...opening.path.tests.slice(0, 1).map(({ test }) => test), ...testsIn(runs.together)];
  const beforeTest = [...opening.path.declarations, ...runs.extension.path.declarations].filter(
    ({ node }) => node.pos < (tests[0]?.pos ?? 0) || tests.some((test) => contains(node, test)),
  );
  draft.pure.push(...beforeTest.map(({ node }) => node));
  if (output && opening.work.length > 0)
    refuse(
      `it also runs ${quoted(opening.work[0]!.node)} for each new group; do that in a loop over ${quoted(output.target)} afterwards`,
    );
  if (output && !output.isInPlace && !isSeeded && !freshList(loop, output))
    refuse(`${quoted(output.target)} may not be empty when the loop starts; declare it as \`[]\` just before the loop`);
  if (opening.flushes && !flush && !runs.losesLast) refuse(noFlushFor(opening.work));
  if (flush) takeFlush(draft, flush);
  if (output?.isInPlace) takeTruncation(draft, state, isSeeded);
  for (const [holder, value] of opening.values) if (!value) needOnlyLent(draft, holder as Binding, opening.work);
  checkPhases(draft, phases, runs);
  const closesPastEnd = flush?.statements.length === 0;
  const alwaysGivesRun = !closesPastEnd && !feed.collectionCode && (isSeeded || (!!flush && !flush.isGuarded));
  if (closesPastEnd && !isSeeded) refuse(unlikeFirst);
  if (alwaysGivesRun && feed.stages.some(({ name }) => name !== "map"))
    refuse(`the line after the loop hands on ${state.name} even if no item got through; test first that it has one`);
  if (alwaysGivesRun || state.variables.some((variable) => readsItem(state, variable)))
    draft.need({ kind: "not-empty", of: feed.source.collection });
  if (isSeeded && !opening.flushes && !output)
    refuse(`${quoted(opening.work[0]!.node)} never runs for the first item of ${collection}`);
  if (isSeeded) return;
  const work = opening.flushes ? [] : opening.work.map(({ node }) => node);
  const first = firstRoundOf(state, phases, firstFlow, { signature: signatureOf(state, opening, cells), tuples, work });
  if (!first) refuse(unlikeFirst);
  for (const need of first.needs) draft.need(need);
  for (const of of phases.limits) draft.need({ kind: "count", of, least: 1 });
  draft.pure.push(...first.skipped);
  const isQuoted = (node: ts.Node): boolean => [...opening.effects, ...runs.extension.effects].some((each) => each.node === node);
  for (const node of first.effects) if (!isQuoted(node)) draft.replaced.add(node);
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
    refuse(`${quoted(counter.binding.name)} does not start at the front of ${quoted(target)}`);
  takeFlush(draft, { statements: [next!], isGuarded: false });
  // A throw leaves the loop's array half copied, and the operator's in order.
  draft.mustNotThrowFrom = 0;
}

/** Later rounds were read on the understanding that a run is open. This makes sure that the state always says so. */
function checkPhases(draft: Draft, phases: Phases, runs: Runs): void {
  const { state } = runs;
  const { loop } = state;
  for (const { place, role } of phases.sizes) {
    const cell = runs.cells.find(({ id }) => id === place);
    if (!cell || runs.summaries.get(cell)?.role !== role)
      refuse(`the loop tests the size of ${state.name}, which does not simply grow with each item of a group`);
  }
  for (const list of phases.filled) {
    const isFilled =
      state.isOutput(list) ||
      (!runs.opening.flushes &&
        runs.opening.work.some(
          (effect) => effect.kind === "append" && loop.same(effect.target, list) && isEmptyList(loop.seedOf(list)?.value),
        ));
    if (!isFilled) refuse(`the loop asks whether ${quoted(list)} is still empty, which the rewrite could not tell`);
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
