/**
 * Deletes the properties that pass a test, out of those that `Object.keys`
 * lists, and gives their number.
 * @example
 * const options = { width: 80, title: null };
 * [removePropertiesIf(options, (value) => value === null), options];
 * // => [1, { width: 80 }]
 */
export function removePropertiesIf<T extends object>(
  object: T,
  test: (value: T[Exclude<keyof T, symbol>], key: string) => unknown,
): number {
  let removed = 0;
  for (const key of Object.keys(object)) {
    const name = key as Exclude<keyof T, symbol>;
    if (test(object[name], key)) {
      delete object[name];
      removed += 1;
    }
  }
  return removed;
}
