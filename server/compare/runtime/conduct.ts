import type { Breach, Comparison } from "../types";
import type { Experiment, Job } from "./contract";
import { libraryWith } from "./packages";
import { pictureOf } from "./picture";
import { tellStory } from "./story";
import { Trial } from "./trial";

/** What follows the comparison itself gets what is left of the time, and at least this share. */
const SHARE_FOR_THE_REST = 0.3;

/** Stops early, with what it has, once `budgetMs` have passed. */
export async function conduct({ experiment, breaches, story }: Job, budgetMs: number): Promise<Comparison> {
  const deadline = performance.now() + budgetMs;
  const library = await libraryWith(experiment.packages);
  if (typeof library === "string") return { result: "not-run", inputs: 0, reason: library };
  const trial = Trial.of(experiment, library);
  if (!(trial instanceof Trial)) return trial;
  const comparison = await trial.search(deadline - (breaches.length > 0 || story ? budgetMs * SHARE_FOR_THE_REST : 0));
  if (story) {
    // A rewrite that differs is shown where it does.
    const shouldDiffer = experiment.purpose === "bug" || comparison.result === "differs";
    const input = (await tellStory(trial, story, shouldDiffer, deadline)) ?? trial.counterexample;
    return input ? { ...comparison, picture: await pictureOf(trial, input) } : comparison;
  }
  if (comparison.result !== "agrees" || breaches.length === 0) return comparison;
  const results: Breach[] = [];
  for (const [at, { assumption, experiment: broken }] of breaches.entries()) {
    const now = performance.now();
    results.push({ assumption, ...(await tryBreach(broken, library, now + (deadline - now) / (breaches.length - at))) });
  }
  return { ...comparison, breaches: results };
}

async function tryBreach(
  experiment: Experiment | undefined,
  library: object,
  deadline: number,
): Promise<Omit<Breach, "assumption">> {
  const trial = experiment && Trial.of(experiment, library);
  const found = trial instanceof Trial ? await trial.search(deadline) : undefined;
  return found?.result === "differs"
    ? { result: "differs", difference: found.difference }
    : { result: found?.result ?? "not-run" };
}
