import { Cursor, END, ended } from "./cursor";

/** The iterators that one walk over a stream has opened and not finished. They are closed when the walk stops. */
export type Walk = Set<{ return?(): unknown }>;

/** Closes every iterator, newest first, and throws the first of `errors` or else the first error from closing. */
export function close(walk: Walk, errors: unknown[] = []): void {
  for (const iterator of [...walk].reverse()) {
    try {
      if (walk.delete(iterator) && iterator.return) iterator.return();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

export function abort(walk: Walk, error: unknown): never {
  return close(walk, [error]) as never;
}

export function readIterable<T>(source: Iterable<T>, walk: Walk): Cursor<T> {
  const isPlainArray =
    Array.isArray(source) && source.constructor === Array && source[Symbol.iterator] === Array.prototype.values;
  return isPlainArray ? new Cursor<T>(ended, source) : readIterator(source[Symbol.iterator](), walk);
}

export function readIterator<T>(iterator: Iterator<T>, walk: Walk): Cursor<T> {
  let done = false;
  walk.add(iterator);
  return new Cursor<T>(() => {
    if (done) return END;
    // As in for…of, an iterator that ends or throws is not closed.
    done = true;
    try {
      const result = iterator.next();
      if (result.done) return END;
      const item = result.value;
      done = false;
      return item;
    } finally {
      if (done) walk.delete(iterator);
    }
  });
}
