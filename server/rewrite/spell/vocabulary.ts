import { FUNCTIONS } from "../../../generated/library";
import type { SourceUnit } from "../../analysis/source-unit";
import { hasStream } from "../delivery/availability";
import type { DeliveryContext } from "../delivery/placement";
import type { RewriteStyle } from "../style";

/** Whose words one attempt at a spelling may use, besides the language's. */
export interface Vocabulary {
  /** The project, if its own helpers and packages may be called. */
  readonly borrowsFrom?: DeliveryContext;
  readonly library?: "functions" | "stream";
}

export const STREAM: Vocabulary = { library: "stream" };

/** The attempts, in the order of choice. The stream spells a whole pipeline, so the plainer words get a try of their own first. */
export function vocabulariesFor(unit: SourceUnit, style: RewriteStyle, project: DeliveryContext | undefined): Vocabulary[] {
  const borrowsFrom = style === "auto" ? project : undefined;
  const functions: Vocabulary = { borrowsFrom, library: "functions" };
  const prefersStream = style === "stream" || (style === "auto" && hasStream(unit, project));
  return prefersStream ? [{ borrowsFrom }, STREAM, functions] : [functions];
}

/** Operators whose small function has another name than the stream's. */
export const FUNCTION_NAMES: Readonly<Record<string, string>> = { fromCursor: "cursorItems", zip: "lazyZip" };

/** The twins of functions that give a Map, for a result that is a plain object. */
export const INTO_OBJECT: Readonly<Record<string, string>> = {
  groupBy: "groupIntoObject",
  groupValuesBy: "groupValuesIntoObject",
};

/** Operators on a Map or Set, which the stream's library has under the name of their twins for arrays. */
export const STREAM_NAMES: Readonly<Record<string, string>> = {
  deleteIf: "removeIf",
  deleteFirst: "removeFirst",
  extractEntriesIf: "extractIf",
};

export function smallFunction(name: string): (typeof FUNCTIONS)[string] | undefined {
  return Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name] : undefined;
}

/** `lazyChunks` for `chunks`. */
export function twinOf(name: string, prefix: "lazy" | "async"): string | undefined {
  const twin = prefix + name.charAt(0).toUpperCase() + name.slice(1);
  return smallFunction(twin) && twin;
}
