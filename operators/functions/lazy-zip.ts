/**
 * Walks two iterables in step. It stops with the shorter, and closes the other.
 * @example
 * [...lazyZip([1, 2, 3], "ab")];
 * // => [[1, "a"], [2, "b"]]
 */
export function* lazyZip<A, B>(
  left: Iterable<A>,
  right: Iterable<B>,
): Iterable<[A, B]> {
  const others = right[Symbol.iterator]();
  let isOpen = true;
  try {
    for (const item of left) {
      isOpen = false;
      const other = others.next();
      if (other.done) {
        return;
      }
      isOpen = true;
      yield [item, other.value];
    }
  } finally {
    if (isOpen && others.return) {
      others.return();
    }
  }
}
