/** There are no more items. Whatever has given `END` once gives it ever after. */
export const END = /* @__PURE__ */ Symbol("end");

/** The next item has not arrived yet. Only an asynchronous source gives this; a step passes it on and resumes later. */
export const WAIT = /* @__PURE__ */ Symbol("wait");

export type Signal = typeof END | typeof WAIT;

export function isSignal(item: unknown): item is Signal {
  // The typeof test spares ordinary items a general comparison, which engines do not inline.
  return typeof item === "symbol" && (item === END || item === WAIT);
}

export function ended(): typeof END {
  return END;
}

/** An operator's logic: given its input, it sets up the state of one walk and gives the function that makes each result. */
export type Step<T, R> = (source: Cursor<T>) => () => R | Signal;

export interface Filter<T> {
  test(item: T, index: number): unknown;
  index: number;
}

/**
 * A position in a walk. It gives `items`, then whatever `produce` makes, and then turns into its `successor`.
 * There is only this one class, so that engines inline `pull`, and reading an array costs a step no call.
 */
export class Cursor<T> {
  private index = 0;
  private items: readonly T[] | undefined;
  private produce: () => T | Signal;
  private successor: (() => Cursor<T>) | undefined;
  /** Set if this cursor is a filter. Further filters join the list instead of nesting. */
  filters: Filter<T>[] | undefined = undefined;

  constructor(produce: () => T | Signal, items?: readonly T[], successor?: () => Cursor<T>) {
    this.items = items;
    this.produce = produce;
    this.successor = successor;
  }

  pull(): T | Signal {
    const items = this.items;
    if (items !== undefined) {
      if (this.index < items.length) return items[this.index++] as T;
      this.items = undefined;
    }
    return this.successor === undefined ? this.produce() : this.pullOrHandOver();
  }

  /** Handing over in a loop is what keeps the stack flat when streams are defined by recursion. */
  private pullOrHandOver(): T | Signal {
    while (this.items === undefined || this.index >= this.items.length) {
      this.items = undefined;
      const item = this.produce();
      if (item !== END || this.successor === undefined) return item;
      Object.assign(this, this.successor());
    }
    return this.pull();
  }
}
