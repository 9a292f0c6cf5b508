/**
 * Groups consecutive items whose keys are `===`, as `[key, items]`.
 * @example
 * keyedRuns(["ant", "asp", "bee", "ape"], (word) => word[0]);
 * // => [["a", ["ant", "asp"]], ["b", ["bee"]], ["a", ["ape"]]]
 */
export function keyedRuns<T, K>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
): [K, [T, ...T[]]][] {
  const runs: [K, [T, ...T[]]][] = [];
  let run: [K, [T, ...T[]]] | undefined;
  for (const item of items) {
    const key = keyOf(item);
    if (run === undefined || key !== run[0]) {
      run = [key, [item]];
      runs.push(run);
    } else {
      run[1].push(item);
    }
  }
  return runs;
}
