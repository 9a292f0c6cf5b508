import { ts } from "ts-morph";
import { quoted } from "../analysis/syntax";
import type { Hint, Unwanted } from "../samples/shapes/shape";
import type { Usage } from "../samples/shapes/usage";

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
  [/whole number, not negative|never `-[1-9]/, "count"],
  [/a string or a number/, "string-or-number"],
  [/NaN|finite number/, "ordered"],
  [/no side effects/, "pure"],
  [/\bthrow\b/, "never-throws"],
  [/use `this`/, "ignores-this"],
];

const UNWANTED: readonly (readonly [RegExp, ...Unwanted[]])[] = [
  [/falsy|never `(0|""|''|false)`/, "falsy"],
  [/undefined|a string or a number/, "undefined"],
  [/\bnull\b|a string or a number/, "null"],
  [/(never|^no item.* is) a string/, "string"],
  [/NaN|finite number/, "NaN"],
  [/finite number/, "infinite"],
  [/-0\b/, "-0"],
];

interface Clause {
  /** Code in backticks. */
  readonly subject: string;
  readonly isAboutItems: boolean;
  readonly says: string;
}

function unwantedBy(says: string): Unwanted[] {
  return /\b(does|do) not\b/.test(says) ? [] : UNWANTED.flatMap(([pattern, ...never]) => (pattern.test(says) ? never : []));
}

/** The assumptions of a `review` fix, read back from their sentences, so that inputs can keep to them. */
export class Assumptions {
  private readonly clauses: Clause[];

  constructor(private readonly sentences: readonly string[]) {
    this.clauses = sentences.flatMap((sentence) => {
      const [, items, subjects = "", rest = ""] =
        /^((?:no|every) item of )?((?:`[^`]*`(?:, | and )?)+)(.*)$/.exec(sentence) ?? [];
      return (subjects.match(/`[^`]*`/g) ?? []).map((subject) => ({
        subject,
        isAboutItems: !!items,
        says: (items ?? "") + rest,
      }));
    });
  }

  /** A claim about NaN is often about a value that is calculated, so NaN is left out of every input. */
  get neverAnywhere(): Unwanted[] {
    return this.sentences.some((sentence) => /\bNaN\b|finite number/.test(sentence)) ? ["NaN", "infinite"] : [];
  }

  applyTo(node: ts.Expression, usage: Usage): void {
    for (const { isAboutItems, says } of this.about(node)) {
      const target = isAboutItems ? usage.part("item").merge(usage.part("value")) : usage;
      const isDenial = /\b(never|no item)\b/.test(says);
      for (const [pattern, ...hints] of HINTS)
        if (pattern.test(says) && !(isDenial && hints[0] === "string")) target.note(...hints);
      for (const what of unwantedBy(says)) target.facts.never.add(what);
    }
  }

  mention(node: ts.Node | string): boolean {
    return this.clauses.some(({ subject }) => subject === quoted(node));
  }

  /** What the value of this expression is said never to be. */
  unwantedAt(node: ts.Node): Unwanted[] {
    return this.about(node).flatMap(({ isAboutItems, says }) => (isAboutItems ? [] : unwantedBy(says)));
  }

  private about(node: ts.Node): Clause[] {
    const name = this.clauses.length > 0 ? quoted(node) : undefined;
    const isCallee = (ts.isCallExpression(node.parent) || ts.isNewExpression(node.parent)) && node.parent.expression === node;
    return this.clauses.filter(({ subject, says }) => subject === name || (isCallee && says.includes("other calls")));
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
