import { hasMethod } from "./core/checks";

/** An iterator that can show its next item without giving it up. */
export interface Peekable<T> extends IterableIterator<T> {
  /**
   * Says whether there is another item. It reads that item, and holds it for `next`.
   * @example
   * const items = peekable([undefined]);
   * [items.hasNext(), items.next().done, items.hasNext()];
   * // => [true, false, false]
   */
  hasNext(): boolean;

  /**
   * Shows the next item without taking it, or `undefined` at the end.
   * @example
   * const letters = peekable("ab");
   * [letters.peek(), letters.peek(), letters.next().value];
   * // => ["a", "a", "a"]
   */
  peek(): T | undefined;

  /**
   * Takes the next item if it passes a test. Otherwise it leaves the item there and gives `undefined`.
   * @example
   * const tokens = peekable(["-", "1"]);
   * [tokens.nextIf((token) => token === "+"), tokens.nextIf((token) => token === "-")];
   * // => [undefined, "-"]
   */
  nextIf<S extends T>(test: (item: T) => item is S): S | undefined;
  nextIf(test: (item: T) => unknown): T | undefined;

  /**
   * Gives a view that takes items from this iterator but never closes it, for a loop or stream that may stop early.
   * @example
   * const numbers = peekable([1, 2, 3]);
   * const [first, second] = numbers.borrow();
   * [first, second, numbers.peek()];
   * // => [1, 2, 3]
   */
  borrow(): IterableIterator<T>;

  /** Closes the source, unless it has already ended. */
  return(): IteratorResult<T>;
}

/**
 * Wraps an iterable or iterator so that you can look at its next item before taking it.
 * @example
 * const digits = peekable("12+");
 * let number = "";
 * while (digits.hasNext() && digits.peek() !== "+") number += digits.next().value;
 * [number, digits.peek()];
 * // => ["12", "+"]
 */
export function peekable<T>(source: Iterable<T> | Iterator<T>): Peekable<T> {
  const iterator = hasMethod(source, Symbol.iterator) ? (source as Iterable<T>)[Symbol.iterator]() : (source as Iterator<T>);
  if (!hasMethod(iterator, "next")) throw new TypeError(`expected an iterable or iterator, not ${typeof source}`);
  let open = true;
  let held: { value: T; done: false } | undefined;

  function look(): typeof held {
    if (held || !open) return held;
    // As in for…of, an iterator that ends or throws is not closed.
    open = false;
    const result = iterator.next();
    if (result.done) return undefined;
    held = { value: result.value, done: false };
    open = true;
    return held;
  }

  function next(): IteratorResult<T> {
    const result = look();
    held = undefined;
    return result || { value: undefined, done: true };
  }

  const self: Peekable<T> = {
    [Symbol.iterator]: () => self,
    next,
    hasNext: () => look() !== undefined,
    peek() {
      const ahead = look();
      return ahead && ahead.value;
    },
    nextIf(test: (item: T) => unknown) {
      const ahead = look();
      if (!ahead || !test(ahead.value)) return undefined;
      held = undefined;
      return ahead.value;
    },
    borrow() {
      const view: IterableIterator<T> = { [Symbol.iterator]: () => view, next };
      return view;
    },
    return() {
      const wasOpen = open;
      open = false;
      held = undefined;
      if (wasOpen && iterator.return) iterator.return();
      return { value: undefined, done: true };
    },
  };
  return self;
}
