import { ts } from "ts-morph";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import type { Loop } from "../../analysis/loop";
import { testsIn } from "../../analysis/paths";
import { type Binding, bindingOf, isReference, referencesOf, writesOf } from "../../analysis/scope";
import { contains, findAll, isPath, quoted } from "../../analysis/syntax";
import { allOf, shows } from "../marks";
import { answerOf, loopOver } from "../pipeline/chains";
import { feedOf, onItem } from "../pipeline/feed";
import { chain, type Code, code, link, Name, returning, statement } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { declareResult } from "../plan/results";
import type { Rule } from "../rule";
import { neighbourTest } from "./model/neighbours";
import { type Streak, streakOf } from "./model/streaks/streak";
import { tallyOf } from "./model/streaks/tally";

export const longestStreak: Rule = {
  info: {
    id: "longest-streak",
    family: "runs",
    title: "Longest streak",
    finds:
      "A loop that counts items for as long as they pass a test, or follow on from the one before, starts again when one does not, and keeps the highest count. The two counts may be variables, or the fields of a `reduce`'s accumulator.",
    why: "`longestStreak` and `longestRun` need no counter to reset, and cannot forget the streak that reaches the end. `measureStreaks` and `measureRuns` give the last streak too.",
    safeWhen:
      "Only the code after the loop reads the counts. Other work stays behind in the loop, and must leave alone what the test reads.",
    declines: "A streak of neighbours passes over some of them, or the loop also keeps where the longest streak starts.",
    example: {
      code: `function example(scores: number[]) {
  let best = 0;
  let passes = 0;
  for (const score of scores) {
    passes = score >= 50 ? passes + 1 : 0;
    best = Math.max(best, passes);
  }
  return best;
}`,
      input: "[70, 20, 55, 90, 10]",
      output: "2",
    },
  },
  looksAt: allOf(shows(/\+\+|\+=?\s*1\b|\bmax\(/), shows(/[=:?]\s*[01]\b|\w\s*-\s*[a-z]/i), shows(/\bmax\b|[<>]/)),
  recognise(loop) {
    const streak = streakOf(loop);
    return (
      streak && {
        says: `Finds the longest streak among ${streak.feed.says} by the test ${quoted(testsIn(streak.goesOn)[0]!)}, and keeps its length in ${quoted(streak.best.name)}.`,
        plans: [(draft) => [...restOf(draft, streak), ...write(draft, streak)]],
      }
    );
  },
};

/** The loop again, with only what it does besides the streak. */
function restOf(draft: Draft, { feed: { root }, goesOn, counting, otherWork }: Streak): Code[] {
  if (otherWork.length === 0) return [];
  const whole = feedOf(root)!;
  // The test gets constants of its own, which the other work could no longer change.
  const tested = testsIn(goesOn).flatMap((test) => constantsBehind(root, test));
  const entangled = otherWork.find((node) => constantsBehind(root, node).some((each) => tested.includes(each)));
  if (
    entangled ||
    !whole.body ||
    whole.part ||
    !isPath(whole.source.collection) ||
    !/^(iterable|index|forEach)$/.test(whole.source.kind) ||
    whole.source.isAsync
  )
    refuse(`it also runs ${quoted(entangled ?? otherWork[0]!)}; give that a loop of its own`);
  draft.keepsOrder = false;
  draft.need({ kind: "inert", of: whole.source.collection });
  draft.need({ kind: "unchanged", of: whole.source.collection });
  const isUsed = (statement: ts.Node): boolean =>
    !ts.isVariableStatement(statement) || !tested.some(({ declaration }) => contains(statement, declaration));
  return [loopOver(draft, { ...whole, body: whole.body.filter(isUsed), omitted: counting })];
}

/** The body's constants that the code reads, directly or not, other than names for an item. */
function constantsBehind(loop: Loop, reader: ts.Node): Binding[] {
  return findAll(reader, isReference).flatMap((id) => {
    const variable = bindingOf(id);
    if (!variable || !loop.declares(variable) || contains(reader, variable.declaration) || loop.isItem(id)) return [];
    const value = ts.findAncestor(variable.declaration, ts.isVariableDeclaration)?.initializer;
    return [variable, ...(value && value.end <= id.pos ? constantsBehind(loop, value) : [])];
  });
}

function write(draft: Draft, streak: Streak): Code[] {
  const { feed, counter, best, goesOn, neighbours, closing } = streak;
  const { root, source } = feed;
  const end = (closing ?? root.statement).end;
  const keepsLast = streak.lastWhenEmpty !== undefined && referencesOf(counter).some((id) => id.pos >= end);
  draft.drop(streak.previous);
  draft.pure.push(...streak.skipped);
  for (const need of streak.needs) draft.need(need);
  if (closing) draft.consume(closing);
  const test = neighbours
    ? neighbourTest(neighbours, goesOn, "previous", "earlier")
    : onItem(feed, (quoter) => quoter.condition(goesOn));
  if (keepsLast) return withLast(draft, streak, answerOf(draft, feed, link(neighbours ? "measureRuns" : "measureStreaks", test)));
  const length = answerOf(draft, feed, link(neighbours ? "longestRun" : "longestStreak", test));
  const isEnough = streak.whenEmpty === 0 || (feed.stages.length === 0 && isKnownNotEmpty(source.collection, root.statement));
  // A value that was assigned just before the loop is to stay in use.
  const isAssigned = writesOf(best).some((id) => id.end <= root.statement.pos) && !(closing && ts.isReturnStatement(closing));
  const value = isAssigned
    ? chain(code`Math`, link("max", code`${best.name}`, length))
    : isEnough
      ? length
      : chain(code`Math`, link("max", code`1`, length));
  if (tallyOf(root)) return [{ kind: "result", targets: [root.accumulator!], properties: [best.name], value }];
  draft.drop(counter);
  if (closing && ts.isReturnStatement(closing)) {
    draft.drop(best);
    return [returning(value)];
  }
  const seed = root.seedOf(best);
  return [seed ? declareResult(draft, seed, value) : assigning(draft, streak, best, value)];
}

/** The running count is read after the loop, as the length of the last streak. */
function withLast(draft: Draft, streak: Streak, value: Code): Code[] {
  const { feed, best, counter, closing } = streak;
  if (streak.whenEmpty !== 0 || streak.lastWhenEmpty !== 0) {
    if (feed.stages.length > 0) refuse(`${quoted(counter.name)} starts at 1, even if no item gets through`);
    draft.need({ kind: "not-empty", of: feed.source.collection });
  }
  const properties = ["longest", "last"];
  const variables = [best, counter];
  const targets = variables.map((variable, at) => feed.root.seedOf(variable) ?? new Name(properties[at]!));
  if (closing && writesOf(counter).some((id) => contains(closing, id)))
    refuse(`${quoted(closing)} changes ${quoted(counter.name)}`);
  const copies = targets.flatMap((target, at) =>
    target instanceof Name ? assigning(draft, streak, variables[at]!, target) : [],
  );
  return [{ kind: "result", targets, properties, value }, ...copies];
}

/** For a variable that keeps its declaration, further out. */
function assigning(draft: Draft, { feed, closing }: Streak, variable: Binding, value: Code): Code {
  for (const write of writesOf(variable).filter((id) => contains(feed.root.node, id) || (closing && contains(closing, id))))
    draft.absorb(write.parent);
  return statement(code`${variable.name} = ${value}`);
}
