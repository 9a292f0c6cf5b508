/**
 * Groups consecutive items that have the same key.
 * @example
 * groupRunsBy(["ant", "asp", "bee", "ape"], (word) => word[0]);
 * // => [["ant", "asp"], ["bee"], ["ape"]]
 */
export function groupRunsBy<T>(
  items: Iterable<T>,
  keyOf: (item: T) => unknown,
): T[][] {
  const runs: T[][] = [];
  let run: T[] | undefined;
  let runKey: unknown;
  for (const item of items) {
    const key = keyOf(item);
    if (run && (key === runKey || Object.is(key, runKey))) {
      run.push(item);
    } else {
      run = [item];
      runKey = key;
      runs.push(run);
    }
  }
  return runs;
}
