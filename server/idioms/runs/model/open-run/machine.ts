import { ts } from "ts-morph";
import { type Decide, flowOf, type Opens, specialise, withNamedTestsOpen } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import {
  commonOutcome,
  type Condition,
  conditionFor,
  type Effect,
  type Path,
  pathsOf,
  statementsFor,
  testsFirst,
} from "../../../../analysis/paths";
import { decideLast, firstAnswer } from "../../../../analysis/position";
import { contains, numberOf, someNode, unwrap } from "../../../../analysis/syntax";
import { listOfLast } from "../../../../analysis/terms";
import { type Feed, feedOf } from "../../../pipeline/feed";
import { withFilter, withStages } from "../../../pipeline/stages";
import type { Draft } from "../../../plan/draft";
import { clearedBy, type Flush, flushOf, opensOn } from "../flush";
import { isLostAtEnd } from "../losing";
import { type Cell, cellsOf, type Opening, type Summary, summaryOf } from "./cells";
import { checkEdges } from "./edges";
import { seededOpening, signatureOf, wholeAfterFirst, withFirstItem } from "./first-round";
import { Phases } from "./phases";
import { changesOf, type Round, roundOf } from "./rounds";
import { type Holder, OPEN, placeId, RunState } from "./state";

/** A loop in which each item either extends the open run or opens a new one. */
export interface Runs {
  readonly state: RunState;
  readonly feed: Feed;
  /** When an item extends the run. */
  readonly together: Condition;
  readonly opening: Round;
  readonly extension: Round;
  readonly cells: readonly Cell[];
  /** For each cell, what it holds; nothing if it is merged in a way of its own. */
  readonly summaries: ReadonlyMap<Cell, Summary | undefined>;
  /** Whether the cells account for all that an extension does. */
  readonly isSummarised: boolean;
  /** The statements that hand on a finished run, or work on the item that opens one. */
  readonly work: readonly ts.Node[];
  readonly flush: Flush | undefined;
  /** Nothing hands on the run that is open when the loop ends. */
  readonly losesLast: boolean;
  /** Checks the first round and the end of the loop, and notes what goes. It may refuse. */
  prepare(draft: Draft): void;
}

export const runsOf = oncePer((root: Loop): Runs | undefined => {
  const rootState = root.source && root.isShort ? RunState.of(root) : undefined;
  if (!rootState) return undefined;
  // A loop that runs one round past the end closes its last run there.
  const overshoots = root.source?.range?.high === 0 && root.source.range.low === 1;
  const inner = overshoots
    ? feedOf(root.withSource({ ...root.source!, range: { ...root.source!.range!, high: -1 } }))
    : undefined;
  const plain = inner ? { ...inner, root, loop: root } : feedOf(root);
  const sketch = plain && readRounds(rootState, plain, () => true);
  if (!sketch) return undefined;
  // Read again, now leaving whole the `if`s that only say how to merge or what to do with a run.
  const markers = sketch.filter((round) => round.opensRun).flatMap((round) => markersOf(rootState, round));
  const probe = new Phases(rootState, true);
  const flushes = sketch.some((round) => round.opensRun && round.flushes);
  // `if (group.length === 1)` is part of the work on a run, though it has a known answer before the first.
  const asksIfOpen: Decide = (test) => (flushes && probe.later(test) === undefined ? undefined : probe.first(test));
  const opens = (statement: ts.Statement): boolean =>
    opensOn(statement, firstAnswer(asksIfOpen, decideOvershoot(root, true))) ||
    markers.some((marker) => contains(statement, marker)) ||
    (rootState.output
      ? someNode(statement, (node) => ts.isIdentifier(node) && node.text === "pop")
      : !flushes && rootState.holdersIn((statement as ts.IfStatement).expression).size > 0);
  return machineOf(rootState, plain, opens);
});

/** The effects by which a round shows that it opens a run. */
function markersOf(state: RunState, { effects }: Round): ts.Node[] {
  const isMarker = (effect: Effect): boolean =>
    state.output
      ? effect.kind === "append" && state.isOutput(effect.target)
      : effect.kind === "assign" && !!state.holderOf(clearedBy(effect) ?? effect.target);
  return effects.filter(isMarker).map(({ node }) => node);
}

function stagesOf(state: RunState, plain: Feed, opens: Opens): { feed: Feed; state: RunState; phases: Phases } {
  const { loop } = state;
  const whole = {
    ...plain,
    flow: specialise(withNamedTestsOpen(loop, flowOf(loop, opens)), decideOvershoot(loop, false)),
    state: [...loop.carried, ...(loop.source!.index ? [loop.source!.index] : [])],
  };
  const keepsItems = wholeAfterFirst(plain) ?? (state.output?.isInPlace || usesNeighbours(loop));
  // Statements that are left out still need the items as they are, and come after any filter.
  const feed = keepsItems ? whole : !loop.narrowing ? withStages(whole) : loop.narrowing.omitted ? withFilter(whole) : whole;
  const staged = state.readBy(feed.loop);
  return {
    feed,
    state: staged,
    phases: new Phases(staged, feed.stages.length === 0 && !loop.narrowing?.decide && !loop.narrowing?.detour),
  };
}

function decideOvershoot(loop: Loop, isPastEnd: boolean): Decide {
  return loop.source!.range?.high === 0 ? decideLast(loop, isPastEnd) : () => undefined;
}

/** The round past the end as a flush, if it does just what any round that opens a run does. */
function flushPastEnd(loop: Loop, opening: Round, opens: Opens): Flush | undefined {
  const paths = pathsOf(specialise(flowOf(loop, opens), decideOvershoot(loop, true)));
  return paths?.length === 1 && commonOutcome([opening.path, ...paths]) ? { statements: [], isGuarded: true } : undefined;
}

function usesNeighbours(loop: Loop): boolean {
  return !!loop.source!.index && loop.mentions(loop.bodyNode, (node) => loop.offsetOf(node));
}

function readRounds(given: RunState, plain: Feed, opens: Opens): Round[] | undefined {
  const { feed, state, phases } = stagesOf(given, plain, opens);
  return roundsOf(state, pathsOf(phases.flowOf(feed.flow, false)));
}

function roundsOf(state: RunState, paths: readonly Path[] | undefined): Round[] | undefined {
  const rounds = paths?.map((path) => (path.end.kind === "next" && testsFirst(path) ? roundOf(state, path) : undefined));
  return rounds?.every((round) => round !== undefined) &&
    rounds.some(({ opensRun }) => opensRun) &&
    !rounds.every(({ opensRun }) => opensRun)
    ? rounds
    : undefined;
}

function machineOf(given: RunState, plain: Feed, opens: Opens): Runs | undefined {
  const { feed, state, phases } = stagesOf(given, plain, opens);
  const { loop } = state;
  const paths = pathsOf(phases.flowOf(feed.flow, false));
  const rounds = roundsOf(state, paths);
  const [opening, extension] = [true, false].map((opensRun) =>
    commonRound(loop, rounds?.filter((round) => round.opensRun === opensRun) ?? []),
  );
  if (!opening || !extension) return undefined;
  const holders: Holder[] = [...state.variables, ...(state.output ? ([OPEN] as const) : [])];
  const tuples = new Set(holders.filter((holder) => isWrittenByPosition(state, holder, extension)));
  const cells = holders.every((holder) => opening.values.has(holder)) ? cellsOf(state, opening, tuples) : undefined;
  if (!cells || readsOldState(state, opening)) return undefined;
  const changes = extension.effects.flatMap((effect) => changesOf(state, effect));
  const summaries = new Map(cells.map((cell) => [cell, summaryOf(state, cell, changes, (a, b) => loop.same(a, b))]));
  const isCellChange = (effect: Effect): boolean =>
    "target" in effect && cells.some((cell) => cell.id === state.placeOf(effect.target) && summaries.get(cell));
  const isSummarised = !extension.replacement && changes.every(isCellChange) && [...summaries.values()].every(Boolean);
  const overshoots = loop.source!.range?.high === 0;
  const special = (node: ts.Expression): string | undefined =>
    node.pos >= loop.node.end && loop.isCollection(listOfLast(node, loop)) && feed.stages.length === 0 ? "$-1" : undefined;
  const flush = !opening.flushes
    ? undefined
    : overshoots
      ? flushPastEnd(loop, opening, opens)
      : flushOf(loop, { work: opening.work, whenFull: phases.later, whenEmpty: phases.first, special });
  if (overshoots && !flush) return undefined;
  const whole = wholeAfterFirst(plain);
  const isSeeded = !!whole && seedsMatch(state, opening, tuples, whole);
  // Work that needs the next item, or a state that only remembers, is about the boundary itself: there is nothing to lose at the end.
  const accumulates =
    !isSummarised ||
    [...summaries.values()].some((summary) => summary!.role !== "first" && summary!.role !== "last") ||
    cells.length > 1;
  const handsOnRun = opening.flushes && accumulates && !opening.work.some(({ node }) => loop.usesItem(node));
  const losesLast = handsOnRun && !flush && isLostAtEnd(loop, state.variables) && (!plain.part || isSeeded);

  const runs: Runs = {
    state,
    opening,
    extension,
    cells,
    summaries,
    isSummarised,
    flush,
    losesLast,
    prepare(draft) {
      const quotedOnce = new Set([opening, extension].flatMap(({ effects }) => effects.map(({ node }) => node)));
      for (const { node } of rounds!.flatMap(({ effects }) => effects)) if (!quotedOnce.has(node)) draft.replaced.add(node);
      const opensAtFirst: Opens = (statement) => opens(statement) || opensOn(statement, new Phases(given, true).first);
      checkEdges(draft, runs, { phases, isSeeded, tuples, firstFlow: stagesOf(given, plain, opensAtFirst).feed.flow });
    },
    feed: isSeeded ? withFirstItem(feed, whole) : feed,
    together: conditionFor(paths!, (path) => !rounds!.find((round) => round.path === path)!.opensRun),
    work: statementsFor(opening.path, opening.work),
  };
  return runs;
}

/** The one thing that these rounds do, even if it is written out more than once. */
function commonRound(loop: Loop, rounds: readonly Round[]): Round | undefined {
  const keys = (effects: readonly Effect[]): string => effects.map(({ node }) => loop.key(node)).join(";");
  const key = ({ path, opensRun, work, values, changes }: Round): string =>
    opensRun && !values.has(OPEN)
      ? [
          keys(work),
          ...[...values].map(([holder, value]) => `${placeId(holder)} ${value ? loop.key(value) : ""}`),
          keys(changes),
        ].join("\n")
      : keys(path.effects);
  return commonOutcome(rounds.map(({ path }) => path)) || rounds.every((round) => key(round) === key(rounds[0]!))
    ? rounds[0]
    : undefined;
}

function isWrittenByPosition(state: RunState, holder: Holder, { effects }: Round): boolean {
  return effects.some((effect) => {
    const target = "target" in effect ? unwrap(effect.target) : undefined;
    return (
      !!target &&
      ts.isElementAccessExpression(target) &&
      numberOf(target.argumentExpression) !== undefined &&
      state.holderOf(target.expression) === holder
    );
  });
}

/** Whether a new run starts from something that the one before left behind. */
function readsOldState(state: RunState, { values }: Round): boolean {
  const holders = [...values.keys()];
  return [...values.values()].some(
    (value, at) => !!value && [...state.holdersIn(value)].some((holder) => !holders.slice(0, at).includes(holder)),
  );
}

function seedsMatch(state: RunState, opening: Round, tuples: ReadonlySet<Holder>, whole: ts.Expression): boolean {
  const seeded = seededOpening(state, whole);
  if (!seeded) return false;
  const values = new Map(seeded.values);
  // In place, the first item is already where the first run belongs.
  if (state.output?.isInPlace)
    values.set(OPEN, state.loop.isItem(opening.values.get(OPEN)) ? opening.values.get(OPEN) : undefined);
  const signature = (each: Opening, first?: ts.Expression): string | undefined => {
    const cells = cellsOf(state, each, tuples, { opensCopies: false });
    return cells && signatureOf(state, each, cells, first);
  };
  const wanted = signature(opening);
  return wanted !== undefined && signature({ values, changes: [] }, whole) === wanted;
}
