import type { ts } from "ts-morph";
import type { Binding } from "../scope";
import type { Seed } from "../seeds";

/** Which indexes a loop visits. */
export interface Range {
  readonly isBackward: boolean;
  /** The lowest index visited. */
  readonly low: number;
  /** The highest index visited, counted from the length: -1 is the last item. */
  readonly high: number;
  /** How far the variable runs above the index that it stands for: 1 in `for (i = n; i > 0; i--) xs[i - 1]`. */
  readonly lead?: number;
  /** An amount that the bound subtracts too, as in `i <= xs.length - size`. */
  readonly margin?: ts.Expression;
  /** What the header adds to the index: 1, -1, the expression of any other stride, or 0 if it leaves that to the body. */
  readonly step: number | ts.Expression;
  /** The length is read once, before the first round. */
  readonly isLengthCached: boolean;
  readonly lengthVariable?: Binding;
  /** The body moves the index, or the cached length, itself. */
  readonly isMovedInBody: boolean;
}

/** The value of a call, as if it were a variable that the callback fills. */
export interface Product {
  readonly method: "reduce" | "map" | "filter" | "flatMap";
  readonly seed: Seed;
  /** The call is written with `?.`, and gives `undefined` for a missing list. */
  readonly isOptional: boolean;
  /** What the steps of the flow call it. Only a `reduce` can have a name of the user's. */
  readonly name: ts.Identifier;
  /** What they call the item that a `filter` keeps, which a pattern leaves without a name. */
  readonly item: ts.Identifier;
}

/** Where a loop's items come from, whichever way the header is spelled. */
export interface Source {
  /** `forEach` stands for every array method that takes a callback. */
  readonly kind: "iterable" | "forEach" | "index" | "keys" | "cursor" | "iterator" | "sentinel";
  /** The collection, cursor or iterator. */
  readonly collection: ts.Expression;
  /** A callback's own name for the collection. */
  readonly alias?: Binding;
  /** What a `reduce`, `map`, `filter` or `flatMap` builds. */
  readonly product?: Product;
  readonly isAsync?: boolean;
  /** The header's name or pattern for the item. */
  readonly item?: ts.BindingName;
  /** Other ways to say the item: `cursor.next()`, `step.value`. */
  readonly isItem?: (node: ts.Expression) => boolean;
  readonly index?: Binding;
  readonly range?: Range;
  /** Variables that only drive the loop. */
  readonly scaffolding: readonly Binding[];
  /** Calls and statements that only drive the loop, in the header or in the body. */
  readonly plumbing: readonly ts.Node[];
  /** Further tests in the header; the loop ends when one fails. */
  readonly conditions: readonly ts.Expression[];
  /** Where a cursor gives up its item. Tests before that run while the item is still in the cursor. */
  readonly pulledAt?: number;
  /** The incrementor of a loop whose items come from elsewhere. */
  readonly afterRound?: ts.Expression;
  /** For a sentinel: the first value, the call for the next, and the test that goes on. */
  readonly sentinel?: { readonly first: ts.Expression; readonly next: ts.Expression; readonly test: ts.Expression };
}

export const NOTHING_ELSE = { scaffolding: [], plumbing: [], conditions: [] };

export const WHOLE: Range = { isBackward: false, low: 0, high: -1, step: 1, isLengthCached: false, isMovedInBody: false };
