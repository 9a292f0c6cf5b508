import { type Comment, endsLine } from "../../analysis/comments";
import { namesOf } from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import { weightOf } from "../gate/readability";
import { TOO_LITTLE_FOR_A_FILE } from "./worth";

/** Functions that spare a loop only a table or a second list. The others take over bookkeeping that is easy to get wrong. */
const SPARES_LITTLE = /^(partition|deleteIf|mergeByKey|groupValuesBy|sumByKey|countBy)$/;

/** Functions for loops that anyone reads at once, and few get wrong. Their file has to be paid for in lines. */
const EVERYDAY =
  /^(group(Values)?(By|IntoObject)|groupByEach|mapGroupsBy|(distinct|count|min|max)By|(sum|merge)ByKey|partition|takeWhile)$/;

/** So few lines are read at a glance, whatever they replace. */
const GLANCE = 4;

/** In characters: about what it costs to give the request a name. */
const MOST_ADDED_FOR_PAGING = 60;

function linesOf(text: string): number {
  return text.split(/[\n\0]/).filter((line) => !/^\s*(\/\/.*)?$/.test(line)).length;
}

/** Why the printed code is too long for what it replaces. A callback that collects always loses its plumbing, so is not asked. */
export function whyNoShorter(
  { loop, draft, survey, replacedNodes }: Inspection,
  preview: string,
  unanchored: readonly Comment[],
): string | undefined {
  const lines = linesOf(preview);
  const saved = replacedNodes.reduce((total, node) => total + linesOf(node.getText()), 0) - lines;
  const called = survey.parts.filter(({ kind }) => kind === "library").flatMap(namesOf);
  const callbacks = survey.parts.filter(({ kind }) => kind === "callback").length;
  const methods = survey.parts.filter(({ kind }) => kind === "chain").flatMap(namesOf);
  const steps = callbacks + Number(methods.includes("fromEntries"));
  if (survey.statements.length > 1 || survey.statements[0]!.kind === "for") {
    const old = replacedNodes.map((node) => node.getText()).join("\n");
    const isPaging = called.some((name) => /[pP]ages$/.test(name));
    if (isPaging && weightOf(preview) - weightOf(old) > MOST_ADDED_FOR_PAGING) return "it would be much longer than the loop";
    const breaksIn = (text: string): number => text.match(/\bbreak\b/g)?.length ?? 0;
    const addsExit = breaksIn(preview) > breaksIn(old);
    return addsExit && saved <= 0 ? "it would be no shorter than the loop, and need a `break` of its own" : undefined;
  }
  if (called.length > 0) {
    const isEveryday = draft.copied.size > 0 && [...draft.copied].every((name) => EVERYDAY.test(name));
    if (isEveryday && lines > 2 && saved <= GLANCE) return TOO_LITTLE_FOR_A_FILE;
    if (draft.copied.has("foldRuns") && (saved < 0 || callbacks > 3))
      return "so many callbacks are no easier to follow than the loop";
    if (called.includes("pairwise") && methods.includes("reduce") && lines > 2)
      return "a `reduce` over pairs is no easier to follow";
    if (called.includes("partition") && callbacks > 1 && lines > GLANCE) return "a test within a test is no easier to follow";
    const isTooLittle = called.every((name) => SPARES_LITTLE.test(name)) && lines > 2 && (saved < 3 || steps > 2);
    return isTooLittle ? "the call would be hardly shorter than the loop" : undefined;
  }
  if (unanchored.some((comment) => lines > GLANCE || endsLine(comment, loop.unit.file.text)))
    return "a comment would be parted from the line that it explains";
  if (/\n\s*: \[\]/.test(preview)) return "its item would stand in a list within a choice";
  const addsToText = /^let /.test(preview);
  if (methods.includes("join") && callbacks > 0 && saved < (methods.includes("from") ? 3 : addsToText ? 2 : 0))
    return "it would make a list only to join it, and be hardly shorter";
  const hasNamelessItem = survey.parts.some(
    (part) => part.kind === "name" && part.own.length === 0 && part.invented[0] === "item",
  );
  if (methods.includes("reduce") && hasNamelessItem && lines > 1)
    return "a `reduce` with no name for its item is no easier to follow";
  // Each further step has to pay for itself, and so does a long body that moves to the right.
  const cost = Math.min(2, steps - 1 + Number(steps > 1 && lines > 3 * GLANCE));
  return lines > GLANCE && saved < cost ? "it would be no shorter than the loop" : undefined;
}
