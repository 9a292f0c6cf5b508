/**
 * Makes one result from each run of consecutive items whose keys are `===`.
 * `start` is the position of the run's first item.
 * @example
 * mapRunsBy(["ant", "asp", "bee"], (s) => s[0], (key, run) => key + run.length);
 * // => ["a2", "b1"]
 */
export function mapRunsBy<T, K, R>(
  items: Iterable<T>,
  keyOf: (item: T) => K,
  transform: (key: K, run: [T, ...T[]], start: number) => R,
): R[] {
  const runs: { key: K; members: [T, ...T[]]; start: number }[] = [];
  let open: (typeof runs)[number] | undefined;
  let index = 0;
  for (const item of items) {
    const key = keyOf(item);
    if (open === undefined || key !== open.key) {
      open = { key, members: [item], start: index };
      runs.push(open);
    } else {
      open.members.push(item);
    }
    index += 1;
  }
  return runs.map(({ key, members, start }) => transform(key, members, start));
}
