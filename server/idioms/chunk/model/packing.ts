import { ts } from "ts-morph";
import { type Decide, flowOf, flowOfStatements, specialise, stepsIn, withNamedTestsOpen } from "../../../analysis/flow";
import { type Loop, variableKey } from "../../../analysis/loop";
import {
  commonOutcome,
  type Condition,
  conditionFor,
  type Effect,
  isIdle,
  type Path,
  pathsOf,
  statementsFor,
} from "../../../analysis/paths";
import { firstAnswer } from "../../../analysis/position";
import { type Binding, bindingOf } from "../../../analysis/scope";
import { contains, isEmptyList, methodCall, numberOf, ownerOf, quoted, stringOf } from "../../../analysis/syntax";
import { comparisonAbout, comparisonOf, decideQuantity, isEquality } from "../../../analysis/terms";
import { type Feed, feedOf, isStateless } from "../../pipeline/feed";
import { withStages } from "../../pipeline/stages";
import { refuse } from "../../plan/draft";
import { clearedBy, flushOf, needOnlyLent, opensOn, takeFlush } from "../../runs/model/flush";
import type { Groups } from "../../runs/model/groups";
import { Contents, OLD, type Part } from "./contents";

/** A loop that hands on its batch when a total of the items, or the length of their text, gets too great. */
export interface Packing {
  readonly groups: Groups;
  readonly batch: Binding;
  /** Absent for a text, which is its own measure. */
  readonly total: Binding | undefined;
  /** The item that tips the balance ends its batch, and does not start the next. */
  readonly takesFirst: boolean;
  readonly handsOn: Condition;
  /** What one item adds to the batch and to the total, and what goes between two texts. */
  readonly piece: readonly Part[];
  readonly weight: readonly Part[];
  readonly joiner: readonly Part[];
  /** The expressions that the round gives the batch and the total. */
  readonly given: readonly Effect[];
  contentsAt(test: ts.Expression): Contents;
}

interface Round {
  readonly path: Path;
  readonly work: readonly Effect[];
  /** Before each effect, and after the last. */
  readonly stages: readonly Contents[];
  readonly end: Contents;
  /** What the work sees. */
  readonly handed: Contents | undefined;
}

function roundOf(path: Path, start: Contents): Round | undefined {
  const stages = [start];
  const work: Effect[] = [];
  const seen = new Set<Contents>();
  for (const effect of path.effects) {
    const now = stages.at(-1)!;
    const next = now.after(effect);
    if (!next) work.push(effect);
    if (!next) seen.add(now);
    stages.push(next ?? now);
  }
  return path.end.kind === "next" && seen.size < 2
    ? { path, work, stages, end: stages.at(-1)!, handed: [...seen][0] }
    : undefined;
}

/** `text.trim()` or `text.trim().length > 0` */
function isTrimmedTest(test: ts.Expression, batch: Binding): boolean {
  const comparison = comparisonOf(test);
  const isPositive = comparison?.relation === ">" && numberOf(comparison.right) === 0;
  const trimmed = isPositive ? ownerOf(comparison.left, "length") : test;
  return bindingOf(methodCall(trimmed, "trim")?.receiver) === batch;
}

/** Answers tests of whether the batch has anything in it. */
function decideFilled(loop: Loop, batch: Binding, isText: boolean, isFilled: boolean): Decide {
  return (test) => {
    const comparison = isText ? comparisonAbout(test, (side) => bindingOf(side) === batch) : undefined;
    if (comparison && isEquality(comparison) && stringOf(comparison.right) === "")
      return (comparison.relation === "!==") === isFilled;
    if (isText && bindingOf(test) === batch) return isFilled;
    if (isText && !isFilled && isTrimmedTest(test, batch)) return false;
    return decideQuantity(test, loop, { [`${variableKey(batch)}.length`]: 1 }, isFilled ? [1, Infinity] : [0, 0]);
  };
}

export function packingOf(root: Loop): Packing | undefined {
  const plain = root.source && root.isShort && root.carried.length > 1 ? feedOf(root) : undefined;
  const steps = plain ? stepsIn(plain.flow) : [];
  const isSet = (variable: Binding): boolean =>
    steps.some((step) => step.kind === "assign" && bindingOf(clearedBy(step) ?? step.target) === variable);
  const seeded = (test: (value: ts.Expression | undefined) => boolean): Binding | undefined =>
    plain && root.carried.find((variable) => isSet(variable) && test(root.seedOf(variable)?.value));
  const list = seeded(isEmptyList);
  const batch = list ?? seeded((value) => stringOf(value) === "");
  const total = list && seeded((value) => numberOf(value) === 0);
  if (!batch || (list && !total)) return undefined;

  const variables = total ? [batch, total] : [batch];
  const changes = steps.filter((step) => "target" in step && variables.includes(bindingOf(step.target)!));
  const opens = (statement: ts.Statement): boolean =>
    changes.some(({ node }) => contains(statement, node)) || opensOn(statement, decideFilled(root, batch, !list, true));
  return packingIn(withStages({ ...plain!, flow: withNamedTestsOpen(root, flowOf(root, opens)) }), batch, total);
}

function packingIn(feed: Feed, batch: Binding, total: Binding | undefined): Packing | undefined {
  const { loop } = feed;
  const variables = total ? [batch, total] : [batch];
  const [whenFull, whenEmpty] = [true, false].map((isFilled) => decideFilled(loop, batch, !total, isFilled)) as [Decide, Decide];
  const roundsWhen = (decide: Decide, held: readonly Part[]): Round[] | undefined => {
    const start = new Contents(loop, !total, batch, decide, new Map(variables.map((variable) => [variable, held])));
    const rounds = pathsOf(specialise(feed.flow, decide))?.map((path) => roundOf(path, start));
    return rounds?.every((round) => round !== undefined) ? rounds : undefined;
  };
  const rounds = roundsWhen(whenFull, [OLD]);
  const [handing, adding] = [true, false].map((hasWork) => {
    const alike = rounds?.filter(({ work }) => work.length > 0 === hasWork) ?? [];
    return commonOutcome(alike.map(({ path }) => path)) && alike[0];
  });
  if (!rounds || !handing || !adding) return undefined;

  const key = (parts: readonly Part[]): string => adding.end.keyOf(parts);
  const takesFirst = handing.end.of(batch).length === 0;
  const [oldItems, ...added] = adding.end.of(batch);
  const [oldTotal, ...weight]: readonly Part[] = total ? adding.end.of(total) : [OLD];
  const piece = takesFirst ? added : handing.end.of(batch);
  const joiner = added.slice(0, added.length - piece.length);
  const isOwn = (part: Part): boolean => typeof part === "string" || (part !== OLD && !loop.uses(part, feed.state));
  const fits =
    oldItems === OLD &&
    oldTotal === OLD &&
    [...added, ...weight].every(isOwn) &&
    key([...joiner, ...piece]) === key(added) &&
    key(handing.handed!.of(batch)) === key(takesFirst ? [OLD, ...added] : [OLD]) &&
    (total
      ? added.length === 1 && key(handing.end.of(total)) === key(takesFirst ? [] : weight)
      : !takesFirst && joiner.length < 2);
  const weighs = !total || weight.some((part) => loop.usesItem(part as ts.Expression));
  if (!fits || !weighs) return undefined;

  const { work } = handing;
  const isBatch = (node: ts.Expression): boolean => bindingOf(node) === batch;
  const flush = flushOf(loop, { work, whenFull, whenEmpty });
  const given = [...handing.path.effects, ...adding.path.effects].filter((effect) => !work.includes(effect));
  const name = quoted(batch.name);
  const startsAlike = (round: Round): boolean =>
    takesFirst ||
    (round.work.length === 0 && key(round.end.of(batch)) === key(piece) && (!total || key(round.end.of(total)) === key(weight)));
  const groups: Groups = {
    feed,
    name:
      batch.name.replace(/^(current|cur|open)([A-Z]|$)/, (_all, _prefix, initial: string) => initial.toLowerCase()) || undefined,
    tracking: variables,
    roles: (describe) => (node) => {
      if (isBatch(node)) return describe({ role: "items", value: total && (piece[0] as ts.Expression) }, batch.name);
      return total && ownerOf(node, "length") && isBatch(ownerOf(node, "length")!) ? describe({ role: "count" }) : undefined;
    },
    output: { work: statementsFor(handing.path, work) },
    prepare(draft) {
      const isIdleWhenEmpty = ({ node }: Effect): boolean =>
        !!pathsOf(specialise(flowOfStatements(loop, [node]), whenEmpty))?.every(isIdle);
      const isNotFull: Decide = (test) => {
        const count = total && comparisonAbout(loop.resolve(test), (side) => isBatch(ownerOf(side, "length") ?? side));
        if (!count || !/^(>=|===)$/.test(count.relation) || !isStateless(feed, count.right)) return undefined;
        draft.need({ kind: "count", of: count.right, least: 1 });
        return false;
      };
      const first = roundsWhen(firstAnswer(whenEmpty, isNotFull), [])?.map((round) =>
        round.work.every(isIdleWhenEmpty) ? { ...round, work: [] } : round,
      );
      if (first?.some((round) => !takesFirst && round.work.length > 0))
        refuse(
          `a first item that is too big by itself makes the loop hand on an empty ${name}: test that ${name} is not empty first`,
        );
      if (!first?.every(startsAlike)) refuse(`the first item goes into ${name} in another way than the first of later batches`);
      if (!flush?.isGuarded)
        refuse(
          `what follows the loop does not hand on the last ${name} as the loop does the others, and only if it is not empty`,
        );
      if (
        rounds.some(({ path }) =>
          path.declarations.some(
            ({ node, effectsBefore }) =>
              effectsBefore > 0 && !work.some((each) => each.node.pos > node.pos) && loop.uses(node, variables),
          ),
        )
      )
        refuse(`a constant looks at ${name} halfway through its changes`);
      if (given.some(clearedBy)) needOnlyLent(draft, batch, work);
      takeFlush(draft, flush);
      draft.drop(...variables);
      draft.absorb(
        ...[
          ...given,
          ...first.flatMap(({ path }) => path.effects.filter((effect) => !work.some(({ node }) => node === effect.node))),
        ].map(({ node }) => node),
      );
    },
  };
  const contentsAt = (test: ts.Expression): Contents => {
    const round = rounds.find(({ path }) => path.tests.some((each) => each.test === test))!;
    return round.stages[round.path.tests.find((each) => each.test === test)!.effectsBefore]!;
  };
  const handsOn = conditionFor(
    rounds.map(({ path }) => path),
    (path) => rounds.some((round) => round.path === path && round.work.length > 0),
  );
  return { groups, batch, total, takesFirst, handsOn, piece, weight, joiner, given, contentsAt };
}
