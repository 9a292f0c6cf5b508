/** There are no more items. Whatever has given `END` once gives it ever after. */
export const END: unique symbol = /* @__PURE__ */ Symbol("end");

/** The next item has not arrived yet. Only an asynchronous source gives this; a step passes it on and resumes later. */
export const WAIT: unique symbol = /* @__PURE__ */ Symbol("wait");

export type Signal = typeof END | typeof WAIT;

export function isSignal(item: unknown): item is Signal {
  // The typeof test spares ordinary items a general comparison, which engines do not inline.
  return typeof item === "symbol" && (item === END || item === WAIT);
}

export function ended(): typeof END {
  return END;
}

/**
 * Gives the next result. If it is passed the array in which all results are being gathered, it may add any number there first,
 * which saves a call for each. (Hot loops add by index: an engine gives up on inlining a `push` that sees many kinds of array.)
 */
export type Produce<R> = (gathered?: unknown[]) => R | Signal;

/** An operator's logic: given its input, it sets up the state of one walk and gives the function that makes the results. */
export type Step<T, R> = (source: Cursor<T>) => Produce<R>;

/** What directly follows a filter, and is done in that filter's loop: more filters, then perhaps a map. */
export interface Fused<T> {
  filters: { test(item: T, index: number): unknown; index: number }[];
  transform: ((item: unknown, index: number) => unknown) | undefined;
}

/**
 * A position in a walk. It gives `items`, then whatever `produce` makes, and then turns into its `successor`.
 * There is only this one class, so that engines inline `pull`, and reading an array costs a step no call.
 */
export class Cursor<T> {
  private index = 0;
  private items: readonly T[] | undefined;
  private produce: Produce<T>;
  private successor: (() => Cursor<T>) | undefined;
  /** Set if this cursor is a filter that more can be fused with. */
  fused: Fused<T> | undefined = undefined;

  constructor(produce: Produce<T>, items?: readonly T[], successor?: () => Cursor<T>) {
    this.items = items;
    this.produce = produce;
    this.successor = successor;
  }

  pull(gathered?: unknown[]): T | Signal {
    const items = this.items;
    if (items !== undefined) {
      if (this.index < items.length) return items[this.index++] as T;
      this.items = undefined;
    }
    return this.successor === undefined ? this.produce(gathered) : this.pullOrHandOver();
  }

  /** Gives the next `count` items at once, if they lie ready in an array. */
  pullMany(count: number): T[] | undefined {
    const { items, index } = this;
    if (items === undefined || index + count > items.length) return undefined;
    const many = items.slice(index, (this.index += count));
    // A slice keeps holes, which a walk reads as undefined.
    return (many as unknown[]).includes(undefined) ? Array.from(many) : many;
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
