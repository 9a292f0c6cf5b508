import type { ts } from "ts-morph";
import { flowOfStatements } from "../../analysis/flow";
import { type Condition, testsIn } from "../../analysis/paths";
import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { isIdentity, onItem, through, valueOf } from "../pipeline/feed";
import { finishing } from "../pipeline/finish";
import { mapLinks } from "../pipeline/values";
import { link, type Link } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { declareResult } from "../plan/results";
import type { Match, Plan, Rule } from "../rule";
import { type IndexDedupe, indexDedupeOf } from "./model/indexes/by-index";
import { keeping, neighbourSpliceOf } from "./model/indexes/by-splice";
import { type Runs, runsOf } from "./model/open-run/machine";
import { isDedupe, neighboursOf } from "./model/open-run/as-groups";
import { inPlace } from "./model/open-run/merging";
import { keyCallback, neighbourTest, type Neighbours, sameAsFirst } from "./model/neighbours";
import { OPEN } from "./model/open-run/state";
import { mayHaveRuns } from "./model/marks";

function dedupeLink(draft: Draft, neighbours: Neighbours): Link {
  const key = keyCallback(draft, neighbours);
  if (key) return isIdentity(key) ? link("dedupe") : link("dedupeBy", key);
  const same = sameAsFirst(draft, neighbours, "kept");
  return same ? link("dedupe", ...same) : link("dropRepeats", neighbourTest(neighbours, neighbours.together, "previous"));
}

function plansFor(runs: Runs): Plan[] {
  const { state, feed, opening } = runs;
  const neighbours = neighboursOf(runs);
  const prepare = (draft: Draft): void => {
    runs.prepare(draft);
    draft.absorb(...opening.effects.filter((effect) => !opening.work.includes(effect)).map(({ node }) => node));
  };
  const write = (draft: Draft): Link => dedupeLink(draft, neighbours);
  const deduped = through(
    feed,
    { name: "dedupe", write },
    { state: feed.state.filter((variable) => !state.bindings.includes(variable)) },
  );
  if (!state.output) return finishing({ ...deduped, body: runs.work, flow: flowOfStatements(feed.loop, runs.work) }, prepare);
  const kept: ts.Expression = opening.values.get(OPEN)!;
  return [
    (draft) => {
      prepare(draft);
      const list = state.loop.seedOf(state.output!.target)!;
      if (!state.output!.isInPlace)
        return [declareResult(draft, list, answerOf(draft, deduped, ...mapLinks(draft, deduped, kept, list), link("toArray")))];
      if (!isIdentity(onItem(feed, valueOf(kept))))
        refuse(`${quoted(state.output!.target)} is overwritten with other values than its own items`);
      const same = sameAsFirst(draft, neighbours, "kept");
      return [
        same
          ? inPlace(draft, feed, "dedupeInPlace", same)
          : inPlace(draft, feed, "collapseInPlace", [neighbourTest(neighbours, runs.together, "previous"), keeping(0)]),
      ];
    },
  ];
}

function plansByIndex({ neighbours, kept, keepsLast, prepare }: IndexDedupe): Plan[] {
  const write = (draft: Draft): Link =>
    keepsLast
      ? link("collapse", neighbourTest(neighbours, neighbours.together, "previous"), keeping(1))
      : dedupeLink(draft, neighbours);
  return finishing(through(kept, { name: "dedupe", write }, { body: kept.body }), prepare);
}

export const dedupeRuns: Rule = {
  info: {
    id: "dedupe-runs",
    family: "runs",
    title: "Dropping repeats in a row",
    finds: "A loop that skips an item when it matches the last one kept or the previous one, into a new array or in place.",
    why: '`dedupe` needs no variable for the last item, and no value to stand for "none yet".',
    safeWhen: "No item can be mistaken for the value that the loop starts with.",
    declines: "The first item could equal the starting value, or the remembered item is used after the loop.",
    example: {
      code: `function example(states: string[]) {
  const changes: string[] = [];
  for (const state of states) {
    if (changes.length === 0 || changes[changes.length - 1] !== state) changes.push(state);
  }
  return changes;
}`,
      input: '["on", "on", "off", "on"]',
      output: '["on", "off", "on"]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const runs = runsOf(loop);
    const matchFor = (together: Condition, plans: Plan[]): Match => ({
      says: `Drops the repeats in a row from ${quoted(loop.source!.collection)}, by the test ${quoted(testsIn(together)[0]!)}.`,
      plans,
    });
    if (runs) return isDedupe(runs) ? matchFor(runs.together, plansFor(runs)) : undefined;
    const spliced = neighbourSpliceOf(loop);
    if (spliced) return spliced.merges ? undefined : matchFor(spliced.together, [spliced.plan]);
    const indexed = indexDedupeOf(loop);
    return indexed && matchFor(indexed.neighbours.together, plansByIndex(indexed));
  },
};
