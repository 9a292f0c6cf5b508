import { ts } from "ts-morph";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import { testsIn } from "../../analysis/paths";
import { writesOf } from "../../analysis/scope";
import { contains, quoted } from "../../analysis/syntax";
import { allOf, shows } from "../marks";
import { answerOf } from "../pipeline/chains";
import { onItem } from "../pipeline/feed";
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
    safeWhen: "The running count is used nowhere else, and the loop does nothing more.",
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
        plans: [(draft) => write(draft, streak)],
      }
    );
  },
};

function write(draft: Draft, streak: Streak): Code[] {
  const { feed, counter, best, goesOn, neighbours, closing, otherWork } = streak;
  const { root, source } = feed;
  if (otherWork) refuse(`it also runs ${quoted(otherWork)}; give that a loop of its own`);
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
