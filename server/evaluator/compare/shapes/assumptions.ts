import type { ts } from "ts-morph";
import { quoted } from "../../../analysis/syntax";
import type { Unwanted } from "../runtime/contract";
import type { Hint, Usage } from "./usage";

const HINTS: readonly (readonly [RegExp, ...Hint[]])[] = [
  [/is an array(?! or another)/, "array"],
  [/another built-in collection/, "inert"],
  [/is a Set/, "set"],
  [/is a Map/, "map"],
  [/is a string(?! or a number)/, "string"],
  [/is a typed array/, "typed-array"],
  [/no holes/, "dense"],
  [/is not empty/, "not-empty"],
  [/positive whole number/, "number", "positive"],
  [/whole number, not negative|never `-\d+`/, "count"],
  [/a string or a number/, "text"],
  [/NaN|finite number/, "ordered"],
  [/no side effects/, "pure"],
  [/\bthrow\b/, "never-throws"],
];

const UNWANTED: readonly (readonly [RegExp, ...Unwanted[]])[] = [
  [/falsy|never `(0|""|''|false)`/, "falsy"],
  [/undefined|a string or a number/, "undefined"],
  [/\bnull\b|a string or a number/, "null"],
  [/(never|^no item.* is) a string/, "string"],
];

/** The assumptions of a `review` fix, read back from their sentences, so that inputs can keep to them. */
export class Assumptions {
  private readonly clauses: { subject: string; isAboutItems: boolean; says: string }[];

  constructor(private readonly sentences: readonly string[]) {
    this.clauses = sentences.flatMap((sentence) => {
      const [, items, subjects = "", rest = ""] = /^((?:no|every) item of )?((?:`[^`]*`(?:, | and )?)+)(.*)$/.exec(sentence) ?? [];
      return (subjects.match(/`[^`]*`/g) ?? []).map((subject) => ({ subject, isAboutItems: !!items, says: (items ?? "") + rest }));
    });
  }

  /** A claim about NaN is often about a value that is calculated, so it is kept by leaving NaN out of every input. */
  get neverAnywhere(): Unwanted[] {
    return this.sentences.some((sentence) => /\bNaN\b|finite number/.test(sentence)) ? ["NaN", "infinite"] : [];
  }

  applyTo(node: ts.Expression, usage: Usage): void {
    const name = this.clauses.length > 0 ? quoted(node) : undefined;
    for (const { isAboutItems, says } of this.clauses.filter(({ subject }) => subject === name)) {
      const target = isAboutItems ? usage.part("item").merge(usage.part("value")) : usage;
      const isDenial = /\b(never|no item)\b/.test(says);
      for (const [pattern, ...hints] of HINTS) if (pattern.test(says) && !(isDenial && hints[0] === "string")) target.note(...hints);
      for (const [pattern, ...never] of UNWANTED) if (pattern.test(says.replace(/(read|change) `[^`]*`/g, ""))) for (const what of never) target.facts.never.add(what);
    }
  }

  /** Claims that relate two inputs, as code. */
  conditionsOn(inputs: ReadonlyMap<string, unknown>): string[] {
    return this.sentences.flatMap((sentence) => {
      const [, ...paths] = /^`([\w$.]+)` has at least as many items as `([\w$.]+)`/.exec(sentence) ?? [];
      const areInputs = paths.length > 0 && paths.every((path) => /^this\b/.test(path) || inputs.has(path.split(".")[0]!));
      return areInputs ? [paths.map((path) => `(${path}.length ?? ${path}.size ?? 0)`).join(" >= ")] : [];
    });
  }
}
