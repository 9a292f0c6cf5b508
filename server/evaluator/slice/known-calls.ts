// What a call does, judged by its name, for functions whose source is not in the project.
import { ts } from "ts-morph";
import { words } from "../../analysis/effects/built-in-methods";
import type { Values } from "../../analysis/effects/heap";
import { type Effect, ITEM, type Value } from "../../analysis/effects/study";
import { lastName } from "./syntax";

/** Methods that call their first argument with each item. */
export const ITEM_BY_ITEM = words(`forEach map filter flatMap find findIndex findLast findLastIndex some every
  mapNotNull takeWhile dropWhile tap distinct groupRunsBy splitOn splitBefore splitAfter dedupeBy
  groupBy groupByEach partition minBy maxBy toMap mapConcurrent`);

/** Methods that return a new collection of the receiver's items. */
const COPYING = words("map filter flatMap flat slice concat toSorted toReversed toSpliced with toArray toSet");

/** Methods whose result shares nothing with the receiver. */
const SCALAR =
  words(`includes indexOf lastIndexOf findIndex findLastIndex some every join has hasOwnProperty count sum average isSorted forEach
  toString toJSON toFixed toPrecision toISOString toLocaleString toLocaleDateString toLocaleTimeString toDateString getTime
  split trim trimStart trimEnd toUpperCase toLowerCase startsWith endsWith padStart padEnd repeat replace replaceAll
  substring substr charAt charCodeAt codePointAt match matchAll search localeCompare normalize test`);

/** The library's functions that start a lazy stream. */
export const LAZY_SOURCES = words("stream asyncStream range iterate zip roundRobin fromCursor fromIterator peekable");

const OTHER_READERS =
  words(`at keys values entries reduce reduceRight valueOf then catch finally bind subarray peek clone equals size
  take drop scan prepend intersperse sorted groupRuns groupFromFirst runLengths dedupe collapse coalesce pairwise windows chunks
  withEnds mapFirst headTail limitPerWindow takeWithMore intersect difference partitionApart first last collect
  splitWhen foldRuns withNeighbors keyedRuns mapRunsBy dropRepeats longestStreak longestRun chunksByWeight
  measureRuns measureStreaks packTextBy mapGroupsBy groupIntoObject groupValuesIntoObject`);

const OUTWARD = /^(listen|send|save|publish|post|upload|notify|track|report|render|write|exec|spawn|destroy|drop|kill)([A-Z]|$)/;
const LOGGING = /^(log|info|warn|error|debug|trace|print)([A-Z]|$)/;
const LISTENING = /^(on|once|off|(add|remove|prepend)(Event|Once)?Listener|use(Callback|(Layout)?Effect))$/;
/** Test cases and route handlers are handed over to be run later, or never. */
const DEFERRING = /^(describe|it|test|suite|(before|after)(Each|All)?|get|put|patch|delete|all)$/;
/** Modules and globals that work in memory alone. */
const IN_MEMORY =
  /^(node:(assert|buffer|crypto|events|os|path|querystring|stream|string_decoder|timers|url|util|zlib)|npm:(lodash|underscore|ramda|remeda|es-toolkit|unloop)|Object|Array|Reflect|Symbol|Intl|Atomics|Buffer|URL(SearchParams)?|Text(En|De)coder|EventTarget|AbortController|Promise|crypto|atob|btoa)\b/;
const READING_FILES = /^node:fs\b[^(]*\.(readFile|readdir|l?stat|exists|access|realpath)(Sync)?$/;
const KEEPING_ARGUMENTS = /^(expect|assert|emit|dispatch|(set|use|on)[A-Z]\w*)$/;
const ASKING = /^(get|is|has|to|as|can|find|format)([A-Z]|$)/;
const CHANGING =
  words(`assign assignIn merge mergeWith extend defaults defaultsDeep defineProperty defineProperties deleteProperty setPrototypeOf
  freeze seal unset pull pullAll pullAt fill randomFillSync getRandomValues
  deleteIf removeIf removeIfFromEnd removeFirst removeLast removePropertiesIf extractIf dedupeInPlace coalesceInPlace collapseInPlace`);
/** With fewer arguments, these names belong to files and databases. */
const CHANGING_FROM: Readonly<Record<string, number>> = { remove: 2, set: 3 };
/** An awaited call with such a name readies its receiver. Any other is taken for a request to the outside, such as a query. */
const PREPARING = /^(connect|open|init|initialize|load|start|ready|setup|login|authenticate|next)([A-Z]|$)/;
const CONFIGURING = /^(use|extend|register|config|configure|set|add|locale|mixin|define|seed)([A-Z]|$)/;

export function isReader(method: string): boolean {
  return (
    ITEM_BY_ITEM.has(method) || COPYING.has(method) || SCALAR.has(method) || OTHER_READERS.has(method) || ASKING.test(method)
  );
}

/** For `Object.assign(a, b)`, `removeIf(list, test)` and their like. */
export function changesFirstArgument(name: string, argumentCount: number): boolean {
  return CHANGING.has(name) || argumentCount >= (CHANGING_FROM[name] ?? Infinity);
}

/** Whether a call most likely only `reads`, `changes` something in memory, or may act on the world. */
export function conductOf(call: Effect): "reads" | "changes" | "outward" {
  const { of: callee, node, args = [], doubt } = call;
  const name = nameOf(call);
  if (callee.origin === "made") return "outward";
  if (doubt === "iteration") return ts.isForOfStatement(node.parent) && node.parent.awaitModifier ? "outward" : "reads";
  if (!ts.isCallExpression(node) || node.expression.kind === ts.SyntaxKind.SuperKeyword) return "reads";
  if (isLogging(call) || READING_FILES.test(callee.name ?? "")) return "reads";
  const hasCallback = args.some(({ kind }) => kind === "function");
  if (!isInMemory(call) && !isReader(name) && OUTWARD.test(name)) return "outward";
  if (!isInMemory(call) && hasCallback && DEFERRING.test(name)) return "outward";
  const isRequest = !isInMemory(call) && isWaitedFor(node) && !PREPARING.test(name);
  if (!isPlainFunction(call)) return isRequest ? "outward" : isReader(name) ? "reads" : "changes";
  if (changesFirstArgument(name, node.arguments.length) || configures(call) || isListening(call)) return "changes";
  if (isInMemory(call)) return /^(Atomics|node:stream)/.test(callee.name!) ? "changes" : "reads";
  if (LAZY_SOURCES.has(name) || (isReader(name) && !isRequest)) return "reads";
  return hasCallback && !callee.name!.startsWith("node:") ? "changes" : "outward";
}

/** For a call that does more than read. */
export function argumentsChangedBy(call: Effect): { likely: Values; possible: Values } {
  const { of: callee, node, args = [] } = call;
  const name = nameOf(call);
  const count = ts.isCallExpression(node) ? node.arguments.length : 0;
  if (isPlainFunction(call) && changesFirstArgument(name, count)) return { likely: args, possible: [] };
  const buffers = args.filter(({ kind }) => kind === "typed-array");
  if (isInMemory(call)) return { likely: /^(Atomics|TextEncoder)/.test(callee.name!) ? buffers : [], possible: [] };
  if (callee.name?.startsWith("node:")) return { likely: [], possible: name.startsWith("read") ? buffers : [] };
  if (KEEPING_ARGUMENTS.test(name) || isListening(call)) return { likely: [], possible: [] };
  // What came from elsewhere may be a mere number, so it takes more to suspect a change.
  return { likely: [], possible: args.filter(({ origin }) => origin === "made" || isResultUnused(call)) };
}

/** For `dayjs.extend(utc)` and its like, on a package's own export. */
export function configures(call: Effect): boolean {
  return (
    !!call.of.name?.startsWith("npm:") && isPlainFunction(call) && call.receiver!.length > 0 && CONFIGURING.test(nameOf(call))
  );
}

export function isInMemory(call: Effect): boolean {
  return IN_MEMORY.test(call.of.name ?? "");
}

export function isListening(call: Effect): boolean {
  return LISTENING.test(nameOf(call));
}

export function isLogging(call: Effect): boolean {
  return LOGGING.test(nameOf(call)) || /^(console|process\.std(out|err))\./.test(call.of.name ?? "");
}

/** For what a call out of sight returned. */
export function sharesNothing({ node }: Value): boolean {
  const name = (ts.isCallExpression(node) && lastName(node.expression)) || "";
  return SCALAR.has(name) || /^(format|inspect|stringify|cloneDeep)([A-Z]|$)/.test(name);
}

export function isResultUnused({ node: { parent } }: Effect): boolean {
  return ts.isExpressionStatement(ts.isAwaitExpression(parent) ? parent.parent : parent);
}

function nameOf({ of: { key }, node }: Effect): string {
  const written = ts.isCallExpression(node) ? lastName(node.expression) : undefined;
  return (key === ITEM || key === "default" ? undefined : key) ?? written ?? "";
}

/** A function of a package or of the platform, as opposed to a method of one of their objects. */
function isPlainFunction({ of, receiver = [] }: Effect): boolean {
  return of.origin === "outside" && receiver.every(({ origin }) => origin === "outside");
}

function isWaitedFor({ parent }: ts.Node): boolean {
  if (ts.isAwaitExpression(parent)) return true;
  if (!ts.isPropertyAccessExpression(parent)) return false;
  return /^(then|catch|finally)$/.test(parent.name.text) || (ts.isCallExpression(parent.parent) && isWaitedFor(parent.parent));
}
