/**
 * Groups consecutive items for as long as each belongs with the one before it.
 * @example
 * groupRuns([1, 2, 3, 7, 8], (previous, next) => next - previous === 1);
 * // => [[1, 2, 3], [7, 8]]
 */
export function groupRuns<T>(
  items: Iterable<T>,
  together: (previous: T, next: T) => unknown,
): T[][] {
  const runs: T[][] = [];
  let run: T[] | undefined;
  for (const item of items) {
    if (run && together(run[run.length - 1] as T, item)) {
      run.push(item);
    } else {
      run = [item];
      runs.push(run);
    }
  }
  return runs;
}
