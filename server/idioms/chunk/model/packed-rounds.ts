import type { ts } from "ts-morph";
import type { Decide, Flow } from "../../../analysis/flow";
import { type Effect, type Path, pathsOf } from "../../../analysis/paths";
import { contains } from "../../../analysis/syntax";
import type { Contents } from "./contents";

/** What one way through the body does to the open batch. */
export interface Round {
  readonly path: Path;
  readonly work: readonly Effect[];
  readonly end: Contents;
  /** What the work sees. */
  readonly handed: Contents | undefined;
  contentsAt(test: ts.Expression): Contents;
}

/**
 * The ways that a round can take from these contents, without the tests that only ask whether the batch is empty at that
 * point. `whenEmpty` answers further tests of an empty batch.
 */
export function roundsFrom(flow: Flow, start: Contents, whenEmpty?: Decide): Round[] | undefined {
  const rounds = pathsOf(flow)?.flatMap((path) => roundOn(path, start, whenEmpty));
  return rounds?.every((round) => round !== undefined) ? rounds : undefined;
}

/** None if the path cannot be taken, and `undefined` if it is no round of packing. */
function roundOn(path: Path, start: Contents, whenEmpty?: Decide): (Round | undefined)[] {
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
  // A test with a name is worked out where that is declared.
  const contentsAt = (test: ts.Expression): Contents =>
    stages[
      (path.declarations.find(({ node }) => contains(node, test)) ?? path.tests.find((each) => each.test === test))!.effectsBefore
    ]!;
  const answers = path.tests.map(({ test }) => {
    const contents = contentsAt(test);
    return contents.decide(test) ?? (contents.batch.length === 0 ? whenEmpty?.(test) : undefined);
  });
  if (path.tests.some(({ answer }, at) => answers[at] === !answer)) return [];
  if (path.end.kind !== "next" || seen.size > 1) return [undefined];
  const tests = path.tests.filter((_, at) => answers[at] === undefined);
  return [{ path: { ...path, tests }, work, end: stages.at(-1)!, handed: [...seen][0], contentsAt }];
}
