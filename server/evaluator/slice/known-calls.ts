// What a call does, judged by its name, for functions whose source is not in the project.

const words = (...lines: string[]): ReadonlySet<string> => new Set(lines.join(" ").split(" "));

/** Methods that call their first argument with each item. */
export const ITEM_BY_ITEM = words(
  "forEach map filter flatMap find findIndex findLast findLastIndex some every",
  "mapNotNull takeWhile dropWhile tap distinct groupRunsBy splitOn splitBefore splitAfter dedupeBy",
  "groupBy groupByEach partition minBy maxBy toMap mapConcurrent",
);

/** Methods that return a new collection of the receiver's items. */
export const COPYING = words("map filter flatMap flat slice concat toSorted toReversed toSpliced with toArray toSet");

/** Methods whose result shares nothing with the receiver. */
export const SCALAR = words(
  "includes indexOf lastIndexOf findIndex findLastIndex some every join has hasOwnProperty count sum average isSorted forEach",
  "toString toJSON toFixed toPrecision toISOString toLocaleString toLocaleDateString toLocaleTimeString toDateString getTime",
  "split trim trimStart trimEnd toUpperCase toLowerCase startsWith endsWith padStart padEnd repeat replace replaceAll",
  "substring substr charAt charCodeAt codePointAt match matchAll search localeCompare normalize test",
);

/** The library's functions that start a lazy stream. */
export const LAZY_SOURCES = words("stream asyncStream range iterate zip roundRobin fromCursor fromIterator peekable");

const OTHER_READERS = words(
  "at keys values entries reduce reduceRight valueOf then catch finally bind subarray peek clone equals size",
  "take drop scan prepend intersperse sorted groupRuns groupFromFirst runLengths dedupe collapse coalesce pairwise windows chunks",
  "withEnds mapFirst headTail limitPerWindow takeWithMore intersect difference partitionApart first last collect",
  "splitWhen foldRuns withNeighbors keyedRuns mapRunsBy dropRepeats longestStreak longestRun chunksByWeight",
);

/** Calls that act on the world. Leaving one out does not change a value in this process. */
const OUTWARD =
  /^(listen|log|info|warn|error|debug|trace|print|send|save|publish|post|upload|notify|track|report|render)([A-Z]|$)/;
const ASKING = /^(get|is|has|to|as|can|find|format)([A-Z]|$)/;
const CHANGING = words(
  "assign assignIn merge mergeWith extend defaults defaultsDeep defineProperty defineProperties deleteProperty setPrototypeOf",
  "freeze seal unset pull pullAll pullAt fill randomFillSync getRandomValues",
  "deleteIf removeIf removeIfFromEnd removeFirst removeLast removePropertiesIf extractIf dedupeInPlace coalesceInPlace collapseInPlace",
);
/** With fewer arguments, these names belong to files and databases. */
const CHANGING_FROM: Readonly<Record<string, number>> = { remove: 2, set: 3 };
const PREPARING = /^(connect|open|init|initialize|load|start|ready|setup|login|authenticate|next)([A-Z]|$)/;
const CONFIGURING = /^(use|extend|register|config|configure|set|add|locale|mixin|define|seed)([A-Z]|$)/;

export function isReader(method: string): boolean {
  return (
    ITEM_BY_ITEM.has(method) || COPYING.has(method) || SCALAR.has(method) || OTHER_READERS.has(method) || ASKING.test(method)
  );
}

export function isOutward(name: string): boolean {
  return OUTWARD.test(name);
}

/** For `Object.assign(a, b)`, `removeIf(list, test)` and their like. */
export function changesFirstArgument(name: string, argumentCount: number): boolean {
  return CHANGING.has(name) || argumentCount >= (CHANGING_FROM[name] ?? Infinity);
}

/** Whether an awaited call readies its receiver. Any other is taken for a request to the outside, such as a query. */
export function prepares(method: string): boolean {
  return PREPARING.test(method);
}

/** For `dayjs.extend(utc)` and its like, on a package's own export. */
export function configuresPackage(method: string): boolean {
  return CONFIGURING.test(method);
}

/** The global names that a package sets up merely by being loaded or configured. */
export function globalsSetBy(specifier: string): string[] {
  if (/^(@dotenvx\/dotenvx|dotenv)(-[\w-]+)?(\/|$)/.test(specifier)) return [".env"];
  if (specifier === "reflect-metadata") return ["Reflect"];
  return specifier.startsWith("temporal-polyfill") ? ["Temporal"] : [];
}
