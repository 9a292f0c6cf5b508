import { ts } from "ts-morph";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import type { Loop } from "../../analysis/loop";
import { testsIn } from "../../analysis/paths";
import { type Binding, bindingOf, isReference, writesOf } from "../../analysis/scope";
import { contains, findAll, isPath, quoted } from "../../analysis/syntax";
import { allOf, shows } from "../marks";
import { answerOf, loopOver } from "../pipeline/chains";
import { feedOf, onItem } from "../pipeline/feed";
import { chain, type Code, code, link, returning, statement } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { declareResult } from "../plan/results";
import type { Rule } from "../rule";
import { neighbourTest } from "./model/neighbours";
import { type Streak, streakOf } from "./model/streaks/streak";

export const longestStreak: Rule = {
  info: {
    id: "longest-streak",
    family: "runs",
    title: "Longest streak",
    finds:
      "A loop that counts items for as long as they pass a test, or follow on from the one before, starts again when one does not, and keeps the highest count.",
    why: "`longestStreak` and `longestRun` need no counter to reset, and cannot forget the streak that reaches the end.",
    safeWhen:
      "The running count is used nowhere else. Other work stays behind in the loop, and must leave alone what the test reads.",
    declines: "The running count is used after the loop, or some items neither lengthen nor end a streak.",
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
  looksAt: allOf(shows(/\+\+|\+=?\s*1\b/), shows(/[=:?]\s*[01]\b/), shows(/\bmax\b|[<>]/)),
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
  draft.drop(counter, streak.previous);
  draft.pure.push(...streak.skipped);
  for (const need of streak.needs) draft.need(need);
  if (closing) draft.consume(closing);
  const measure = neighbours
    ? link("longestRun", neighbourTest(neighbours, goesOn, "previous", "earlier"))
    : link(
        "longestStreak",
        onItem(feed, (quoter) => quoter.condition(goesOn)),
      );
  const length = answerOf(draft, feed, measure);
  const isEnough = streak.whenEmpty === 0 || (feed.stages.length === 0 && isKnownNotEmpty(source.collection, root.statement));
  const value = isEnough ? length : chain(code`Math`, link("max", code`1`, length));
  if (closing && ts.isReturnStatement(closing)) {
    draft.drop(best);
    return [returning(value)];
  }
  const seed = root.seedOf(best);
  if (seed) return [declareResult(draft, seed, value)];
  // It keeps its declaration, further out.
  for (const write of writesOf(best).filter((id) => contains(root.node, id) || (closing && contains(closing, id))))
    draft.absorb(write.parent);
  return [statement(code`${best.name} = ${value}`)];
}
