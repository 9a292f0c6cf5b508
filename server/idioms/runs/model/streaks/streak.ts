import { ts } from "ts-morph";
import {
  type Flow,
  flowOf,
  flowOfStatements,
  fork,
  mapFlow,
  specialise,
  stepsIn,
  withNamedTestsOpen,
} from "../../../../analysis/flow";
import { implied, isImplied } from "../../../../analysis/implied";
import type { Loop } from "../../../../analysis/loop";
import { type Condition, conditionFor, type Effect, type Path, pathsOf, testsIn } from "../../../../analysis/paths";
import { readsThroughNothing } from "../../../../analysis/presence";
import { type Binding, bindingOf, referencesOf } from "../../../../analysis/scope";
import { valueOnEntry } from "../../../../analysis/seeds";
import { unwrap } from "../../../../analysis/syntax";
import { type Feed, feedOf, isStateless, through } from "../../../pipeline/feed";
import { filterStage, withStages } from "../../../pipeline/stages";
import { nameForItem } from "../../../plan/naming";
import type { Need } from "../../../plan/needs";
import type { Neighbours, Subject } from "../neighbours";
import { Counters } from "./counters";
import { memoryOf } from "./memory";
import { tallyOf } from "./tally";

/** A loop that counts while a test holds, starts again when it fails, and keeps the highest count. */
export interface Streak {
  readonly feed: Feed;
  /** The length of the streak so far, or the index at which it began. */
  readonly counter: Binding;
  readonly best: Binding;
  /** When an item makes the streak longer. */
  readonly goesOn: Condition;
  /** Set if that is a test of two neighbours, so that any item is a streak of one. */
  readonly neighbours?: Neighbours;
  /** The variable that holds the item before. */
  readonly previous?: Binding;
  /** What the loop gives for no items. */
  readonly whenEmpty: number;
  /** What the counter is left at for no items. Absent unless it ends as the length of the last streak. */
  readonly lastWhenEmpty?: number;
  /** The statement after the loop that takes in the last streak. */
  readonly closing?: ts.Statement;
  /** The statements that keep the counts, and those that do anything else. */
  readonly counting: readonly ts.Node[];
  readonly otherWork: readonly ts.Node[];
  readonly needs: readonly Need[];
  /** Tests that the loop runs on the first item and the rewrite does not. */
  readonly skipped: readonly ts.Node[];
}

const MOST_COUNTERS = 5;
const LONGEST_TRIAL = 5;
const SOME_LATER_INDEX = 6;

export function streakOf(root: Loop): Streak | undefined {
  const tally = tallyOf(root);
  const plain = root.isShort && (tally || root.carried.length > 1) ? feedOf(root) : undefined;
  const starts = new Map<Binding, ts.Expression>(plain && tally?.starts);
  for (const variable of plain && !tally ? root.carried : []) {
    const seed = root.seedOf(variable);
    const value = seed?.isInHeader ? seed.value : valueOnEntry(variable, root.statement);
    if (value && new Counters(root, [], 1).evaluate(value) <= 1) starts.set(variable, value);
  }
  for (const counter of starts.size <= MOST_COUNTERS ? starts.keys() : []) {
    for (const best of tally ? [tally.taken] : starts.keys()) {
      const streak = best !== counter && streakIn(plain!, counter, best, starts);
      if (streak) return streak;
    }
  }
  return undefined;
}

function streakIn(plain: Feed, counter: Binding, best: Binding, starts: ReadonlyMap<Binding, ts.Expression>): Streak | undefined {
  const { root, part } = plain;
  const countersAt = (count: number, record: number, length?: number): Counters =>
    new Counters(
      root,
      [
        [counter, count],
        [best, record],
      ],
      length,
      SOME_LATER_INDEX,
    );
  const probe = countersAt(0, 0);
  const opens = (statement: ts.Statement): boolean => {
    const { expression } = statement as ts.IfStatement;
    return probe.touches(statement) && !probe.touches(expression);
  };
  const tally = tallyOf(root);
  const written = withNamedTestsOpen(root, flowOf(root, opens));
  const whole = { ...plain, flow: withChoicesOpen(root, withConstantsSet(tally?.withStores(written) ?? written, probe), probe) };
  const isStart = stepsIn(whole.flow).some(
    (step) => step.kind === "assign" && bindingOf(step.target) === counter && root.indexOffsetOf(step.value) !== undefined,
  );
  const looksAround = root.mentions(root.bodyNode, (node) => root.offsetOf(node));
  const feed =
    looksAround || part || isStart
      ? whole
      : withStages({ ...whole, state: [...root.carried, ...(root.source!.index ? [root.source!.index] : [])] });
  const { loop } = feed;
  const memory = memoryOf(feed, probe);
  const [paths, firsts] = [false, true].map((isFirst) =>
    pathsOf(specialise(feed.flow, part ? () => undefined : memory.decide(isFirst))),
  );
  const isPlain = ({ end, tests, effects }: Path): boolean =>
    end.kind === "next" &&
    tests.every(({ test, effectsBefore }) => !probe.touches(test) && !effects.slice(0, effectsBefore).some(memory.isNote));
  if (!paths?.every(isPlain) || !firsts?.every(isPlain) || part?.isBackward) return undefined;

  const after = (counters: Counters, { effects }: Path): Counters => counters.playRound(effects);
  const extendsStreak = (path: Path): boolean => after(countersAt(3, 9), path).values.get(counter) === (isStart ? 3 : 4);
  const goesOn = conditionFor(paths, extendsStreak);
  if (typeof goesOn === "boolean") return undefined;
  const ahead = part?.low === 0 && part.high === -2;
  if (part && !ahead && !(part.low === 1 && part.high === -1)) return undefined;
  const subjectOf = (node: ts.Expression): Subject | undefined =>
    !ahead
      ? memory.subjectOf(node)
      : loop.offsetOf(node) === 1
        ? { which: "next" }
        : loop.isItem(node)
          ? { which: "previous" }
          : undefined;
  const isPairwise = !!part || testsIn(goesOn).some((test) => loop.mentions(test, subjectOf));
  if (isPairwise && !part && firsts.some((path) => readsThroughNothing(loop, path, memory.nothingAtFirst))) return undefined;

  // An item that neither lengthens nor ends a streak might as well not be there.
  const counts = (path: Path): boolean => isPairwise || isStart || after(countersAt(3, 9), path).values.get(counter) !== 3;
  const counted = conditionFor(paths, counts);
  if (counted !== true && !testsIn(counted).every((test) => isStateless(feed, test))) return undefined;

  const kinds = (all: readonly Path[]): Path[] => [
    ...new Map(all.map((path) => [path.effects.map(({ node }) => node.pos).join(), path])).values(),
  ];
  const startedFor = (length: number): Counters => {
    const empty = new Counters(root, [], length);
    return countersAt(empty.evaluate(starts.get(counter)!), empty.evaluate(starts.get(best)!), length);
  };
  const played = (rounds: readonly Path[], length: number): Counters =>
    rounds.reduce(
      (counters, path, at) => after(Object.assign(counters, { index: isStart ? at + (part?.low ?? 0) : NaN }), path),
      startedFor(length),
    );
  const [next] = tally ? [] : root.following;
  for (const closing of [undefined, ...(next && probe.touches(next) ? [next] : [])]) {
    const resultOf = (rounds: readonly Path[], length: number): number => {
      const counters = Object.assign(played(rounds, length), { index: NaN });
      if (closing && ts.isReturnStatement(closing)) return counters.evaluate(closing.expression!);
      if (closing) counters.play(flowOfStatements(root, [closing]));
      return counters.values.get(best)!;
    };
    const lastOf = (rounds: readonly Path[], length: number): number => played(rounds, length).values.get(counter)!;
    /** Whether `measure` gives, for every short input, what `wanted` makes of its streaks. */
    const isRight = (measure: typeof resultOf, wanted: (streaks: number[]) => number, rounds: readonly Path[] = []): boolean => {
      const steps = rounds
        .slice(isPairwise && !part ? 1 : 0)
        .filter(counts)
        .map(extendsStreak);
      const choices = rounds.length === 0 && !part ? kinds(firsts) : kinds(paths);
      return (
        ((rounds.length === 0 && !part) ||
          measure(rounds, rounds.length + (part ? 1 : 0)) === wanted(lengthsOf(steps)) + Number(isPairwise)) &&
        (rounds.length === LONGEST_TRIAL || choices.every((path) => isRight(measure, wanted, [...rounds, path])))
      );
    };
    const whenEmpty = resultOf([], 0);
    const isFirstAlike = isPairwise || firsts.length === paths.length;
    if (
      kinds(paths).length > 4 ||
      !isFirstAlike ||
      !isRight(resultOf, (streaks) => Math.max(...streaks)) ||
      !(whenEmpty === 0 || (whenEmpty === 1 && isPairwise))
    )
      continue;
    const tested = { ...feed, part: undefined, ...(ahead && { item: nameForItem(loop, 1, "next"), roles: () => undefined }) };
    const effects = [...firsts, ...paths].flatMap((path) => path.effects);
    const isCounting = (effect: Effect): boolean => probe.touches(effect.node) || memory.isNote(effect);
    return {
      feed: counted === true ? tested : through(tested, filterStage(tested, counted)),
      counter,
      best,
      goesOn,
      neighbours: isPairwise ? { feed: tested, together: goesOn, subjectOf } : undefined,
      previous: memory.variable,
      whenEmpty,
      lastWhenEmpty: isRight(lastOf, (streaks) => streaks.at(-1)!) ? lastOf([], 0) : undefined,
      closing,
      counting: effects.filter(isCounting).map(({ node }) => (isImplied(node) ? ts.findAncestor(node, ts.isStatement)! : node)),
      otherWork: effects.filter((effect) => !isCounting(effect)).map(({ node }) => node),
      needs: memory.needs,
      skipped:
        isPairwise && !part
          ? firsts.flatMap(({ tests, declarations }) => [
              ...tests.map(({ test }) => test),
              ...declarations.map(({ node }) => node),
            ])
          : [],
    };
  }
  return undefined;
}

function lengthsOf(steps: readonly boolean[]): number[] {
  return steps
    .map(Number)
    .join("")
    .split("0")
    .map(({ length }) => length);
}

/** A constant that is worked out from the counters is a step of their arithmetic. */
function withConstantsSet(flow: Flow, counters: Counters): Flow {
  return mapFlow(flow, (node) => {
    if (node.kind !== "step" || node.step.kind !== "declare") return node;
    const { name, initializer: value, parent } = node.step.node;
    const constant = (parent as ts.VariableDeclarationList).declarations.length === 1 ? bindingOf(name) : undefined;
    const [target] = constant ? referencesOf(constant) : [];
    if (!target || !value || !counters.touches(target)) return node;
    return { ...node, step: { kind: "assign", node: implied(ts.factory.createAssignment(target, value), value), target, value } };
  });
}

/** `count = test ? count + 1 : 0` as the branch that it is. */
function withChoicesOpen(loop: Loop, flow: Flow, counters: Counters): Flow {
  return mapFlow(flow, (node) => {
    const step = node.kind === "step" && node.step.kind === "assign" ? node.step : undefined;
    const value = step && unwrap(step.value);
    if (
      node.kind !== "step" ||
      !value ||
      !ts.isConditionalExpression(value) ||
      !counters.touches(step.target) ||
      counters.touches(value.condition)
    )
      return node;
    const giving = (part: ts.Expression): Flow =>
      withChoicesOpen(
        loop,
        { ...node, step: { ...step, value: part, node: implied(ts.factory.createAssignment(step.target, part), part) } },
        counters,
      );
    return withNamedTestsOpen(loop, fork(loop, value.condition, giving(value.whenTrue), giving(value.whenFalse)));
  });
}
