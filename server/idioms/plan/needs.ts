import type { ts } from "ts-morph";
import type { Kind } from "../../analysis/types/value-type";

export type Unwanted = "falsy" | "undefined" | "null" | "nullish" | "NaN" | "a promise" | "a string";

/** What must be true for a plan to behave as its loop does. The gate proves it, assumes it by name, or refuses. */
export type Need =
  | { readonly kind: "kind"; readonly of: ts.Expression; readonly oneOf: readonly Kind[] }
  | {
      readonly kind: "dense" | "not-empty" | "inert" | "unchanged" | "unobserved";
      readonly of: ts.Expression;
      readonly whileTesting?: boolean;
    }
  | { readonly kind: "never"; readonly of: ts.Expression; readonly what: Unwanted; readonly isAboutItems?: boolean }
  | { readonly kind: "text"; readonly of: ts.Expression }
  | { readonly kind: "count"; readonly of: ts.Expression; readonly least: 0 | 1 }
  | { readonly kind: "assumed"; readonly claim: string; readonly unlessTyped?: boolean };
