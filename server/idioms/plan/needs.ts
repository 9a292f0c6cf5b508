import type { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import type { Kind } from "../../analysis/types/value-type";

export type Unwanted = "falsy" | "undefined" | "null" | "nullish" | "NaN" | "a promise" | "a string";

/** What a rule can only take on trust. `Part` stands for a piece of the user's code. */
export type Trust<Part> =
  | { readonly kind: "finite" | "no-negative-zero"; readonly of: Part }
  /** A key is never `"__proto__"`, or never any name that objects inherit. */
  | { readonly kind: "plain-key"; readonly of: Part; readonly avoids: "__proto__" | "inherited" }
  /** `token`: it is never `""` or 0, which would end the paging. `async-iterable`: a cursor that `for await` can read. */
  | { readonly kind: "token" | "async-iterable" | "over-by-then"; readonly of: Part }
  | { readonly kind: "own-keys"; readonly of: Part }
  /** A text with more in it than white space. */
  | { readonly kind: "has-words"; readonly of: Part }
  /** The callee `to`, or else a request, neither keeps nor changes the object. */
  | { readonly kind: "only-lent"; readonly of: Part; readonly to?: Part }
  /** For the first item, `of` is not the value `from`. */
  | { readonly kind: "first-differs"; readonly of: Part; readonly from: Part }
  /** `of` has at least as many items as `as`. */
  | { readonly kind: "as-long"; readonly of: Part; readonly as: Part }
  /** A full batch may be handed on before the next item of `of` arrives. */
  | { readonly kind: "early-batch"; readonly of: Part };

/** What must be true for a plan to behave as its loop does. The gate proves it, assumes it by name, or refuses. */
export type Need =
  | { readonly kind: "kind"; readonly of: ts.Expression; readonly oneOf: readonly Kind[] }
  | {
      readonly kind: "dense" | "not-empty" | "inert" | "unchanged" | "unobserved";
      readonly of: ts.Expression;
      readonly whileTesting?: boolean;
      /** The stretch of the body that it is about, if not all of it. */
      readonly within?: Span;
    }
  | { readonly kind: "never"; readonly of: ts.Expression; readonly what: Unwanted; readonly isAboutItems?: boolean }
  | { readonly kind: "text"; readonly of: ts.Expression }
  | { readonly kind: "count"; readonly of: ts.Expression; readonly least: 0 | 1 }
  | Trust<ts.Expression>
  | { readonly kind: "assumed"; readonly claim: string; readonly unlessTyped?: boolean };
