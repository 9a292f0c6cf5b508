export interface FeatureInfo {
  /** The edition of the standard that brought it. */
  readonly year: number;
  /** Its entry below `javascript` in MDN's compatibility data, which the build reads. */
  readonly entry: string;
  /** For a built-in: the part of the compiler's `lib` that declares it. Syntax has none. */
  readonly lib?: string;
  /** The first TypeScript that knows it. */
  readonly typescript?: string;
  /** Syntax that the compiler cannot turn into ES5 without `downlevelIteration`. */
  readonly iterates?: true;
  /** Text that shows that a file relies on it already. */
  readonly mark?: RegExp;
}

const builtIn = (year: number, part: string, entry: string, more?: Pick<FeatureInfo, "typescript" | "mark">): FeatureInfo => ({
  year,
  entry: `builtins.${entry}`,
  lib: `es${year}.${part}`,
  ...more,
});

/** What a rewrite may want to use. */
export const FEATURES = {
  /** `const`, arrow functions, templates and shorthand properties. */
  "ES2015 syntax": { year: 2015, entry: "functions.arrow_functions" },
  destructuring: { year: 2015, entry: "operators.destructuring" },
  /** Spread and `for…of` on anything but an array. */
  iteration: { year: 2015, entry: "statements.for_of", iterates: true },
  generators: { year: 2015, entry: "statements.generator_function", iterates: true },
  "async functions": { year: 2017, entry: "statements.async_function", mark: /\bawait [\w(]/ },
  "async iteration": { year: 2018, entry: "statements.for_await_of", lib: "es2018.asyncgenerator", mark: /\bfor await \(/ },
  "object spread": { year: 2018, entry: "operators.spread.spread_in_object_literals", mark: /\{\s*\.\.\.\w/ },
  "?.": { year: 2020, entry: "operators.optional_chaining", typescript: "3.7.0", mark: /[\w)\]]\?\.[a-z([]/i },
  "??": { year: 2020, entry: "operators.nullish_coalescing", typescript: "3.7.0", mark: /[\w)\]] \?\? [\w"'[]/ },

  /** And `Set`. */
  Map: builtIn(2015, "collection", "Map.Map.iterable_allowed", { mark: /\bnew (Map|Set)[(<]/ }),
  "Array.from": builtIn(2015, "core", "Array.from", { mark: /\bArray\.from\(/ }),
  /** And `findIndex`. */
  find: builtIn(2015, "core", "Array.find"),
  includes: builtIn(2016, "array.include", "Array.includes"),
  /** And `Object.values`. */
  "Object.entries": builtIn(2017, "object", "Object.entries", { mark: /\bObject\.(entries|values)\(/ }),
  /** And `flat`. */
  flatMap: builtIn(2019, "array", "Array.flatMap"),
  "Object.fromEntries": builtIn(2019, "object", "Object.fromEntries", { mark: /\bObject\.fromEntries\(/ }),
  at: builtIn(2022, "array", "Array.at", { typescript: "4.6.0" }),
  /** And `findLastIndex`. */
  findLast: builtIn(2023, "array", "Array.findLast", { typescript: "5.0.0" }),
  /** And `toReversed`. */
  toSorted: builtIn(2023, "array", "Array.toSorted", { typescript: "5.2.0" }),
  "Map.groupBy": builtIn(2024, "collection", "Map.groupBy", { typescript: "5.4.0", mark: /\b(Map|Object)\.groupBy\(/ }),
  "Object.groupBy": builtIn(2024, "object", "Object.groupBy", { typescript: "5.4.0", mark: /\b(Map|Object)\.groupBy\(/ }),
} as const satisfies Record<string, FeatureInfo>;

export type Feature = keyof typeof FEATURES;
