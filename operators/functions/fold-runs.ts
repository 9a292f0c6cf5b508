/**
 * Boils each run down to a state of any type: `start` makes it from the run's
 * first item, and `add` gives it with one more, for as long as the next item
 * belongs with it.
 * @example
 * foldRuns([4, 5, 9], (n) => [n, n], (r, n) => n <= r[1] + 1, (r, n) => [r[0], n]);
 * // => [[4, 5], [9, 9]]
 */
export function foldRuns<T, S>(
  items: Iterable<T>,
  start: (first: T) => S,
  together: (state: S, next: T) => unknown,
  add: (state: S, next: T) => S,
): S[] {
  const states: S[] = [];
  for (const item of items) {
    const last = states.length - 1;
    if (last >= 0 && together(states[last] as S, item)) {
      states[last] = add(states[last] as S, item);
    } else {
      states.push(start(item));
    }
  }
  return states;
}
