/**
 * Counts each run of equal items, as `[first, count]`. Items are compared with
 * the first of their run.
 * @example
 * runLengths("aaabaa");
 * // => [["a", 3], ["b", 1], ["a", 2]]
 */
export function runLengths<T>(
  items: Iterable<T>,
  same: (first: T, next: T) => unknown = (a, b) => a === b || Object.is(a, b),
): [T, number][] {
  const runs: [T, number][] = [];
  let run: [T, number] | undefined;
  for (const item of items) {
    if (run && same(run[0], item)) {
      run[1] += 1;
    } else {
      run = [item, 1];
      runs.push(run);
    }
  }
  return runs;
}
