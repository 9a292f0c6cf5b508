const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

export const CHANGING_METHODS = words("push pop shift unshift splice sort reverse fill copyWithin add set delete clear");

/** Free of effects on an array, string, number, Set, Map or Date. */
export const READING_METHODS =
  words(`at concat entries every filter find findIndex findLast findLastIndex flat flatMap forEach get has includes
  indexOf join keys lastIndexOf map reduce reduceRight slice some subarray toReversed toSorted toSpliced toString values valueOf with
  charAt charCodeAt codePointAt endsWith localeCompare match normalize padEnd padStart repeat replace replaceAll search split startsWith
  substr substring toLowerCase toUpperCase trim trimEnd trimStart toFixed toPrecision toLocaleString toISOString toDateString
  getTime getFullYear getMonth getDate getDay getHours getMinutes getSeconds getUTCFullYear getUTCMonth getUTCDate getUTCDay`);

/** Names so tied to strings, numbers and dates that an untyped receiver is taken for one. */
export const UNMISTAKABLE_METHODS = words(
  "charAt charCodeAt codePointAt endsWith startsWith localeCompare toLowerCase toUpperCase toFixed padStart padEnd substring getTime toISOString hasOwnProperty",
);

/** These run their callback before they return, and keep no hold of it. */
export const CALLBACK_METHODS = words(
  "every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some sort toSorted replace replaceAll from",
);

export const COPYING_METHODS = words("concat filter flat flatMap map slice splice split toReversed toSorted toSpliced");

export const STRING_ONLY_METHODS = words(
  "charAt charCodeAt codePointAt substring substr toLowerCase toUpperCase trim startsWith endsWith split replace match",
);
export const ARRAY_ONLY_METHODS = words(
  "push pop shift unshift splice sort map filter some every reduce join concat find findIndex flatMap",
);

const PURE_FUNCTIONS = new RegExp(
  "^(String|Number|Boolean|BigInt|Array|parseInt|parseFloat|isNaN|isFinite|encodeURI(Component)?|structuredClone|(Type|Range|Syntax)?Error" +
    "|Math\\.(?!random)\\w+|Number\\.\\w+|String\\.\\w+|Array\\.(isArray|from|of)|JSON\\.stringify|Date\\.(parse|UTC)" +
    "|Object\\.(keys|values|entries|fromEntries|is|hasOwn|getOwnPropertyNames|prototype\\.(hasOwnProperty|toString)\\.call))$",
);
const PURE_CLASSES = /^(Array|Set|Map|WeakSet|WeakMap|RegExp|(Type|Range|Syntax)?Error|(Uint|Int|Float)\d+Array)$/;
const WORLDLY = /^(console\.\w+|Math\.random|Date(\.now)?|performance\.now|set(Timeout|Interval)|fetch|eval)$/;
const THROWING = /^(JSON\.parse|decodeURI(Component)?|URL)$/;
const CHANGING_FUNCTIONS = /^(Object\.(assign|freeze|seal|definePropert(y|ies))|Reflect\.(set|deleteProperty))$/;

export type GlobalBehaviour = "pure" | "worldly" | "throws" | "changes its argument";

/** What calling a global such as `Math.max` does, if it is one that we know. */
export function behaviourOfGlobal(path: string, call: { isNew: boolean; argumentCount: number }): GlobalBehaviour | undefined {
  if (call.isNew ? PURE_CLASSES.test(path) || (path === "Date" && call.argumentCount > 0) : PURE_FUNCTIONS.test(path))
    return "pure";
  if (THROWING.test(path)) return "throws";
  if (CHANGING_FUNCTIONS.test(path)) return "changes its argument";
  return WORLDLY.test(path) ? "worldly" : undefined;
}
