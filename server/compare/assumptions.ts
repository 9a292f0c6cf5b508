import { ts } from "ts-morph";
import type { Unwanted as Excluded } from "../idioms/plan/needs";
import type { Assumption, Subject } from "../rewrite/gate/assumptions";
import { squeezed } from "../samples/lift/names";
import { type Form, NULL, UNDEFINED } from "../samples/shapes/declared";
import type { Constraints } from "../samples/shapes/inputs";
import type { Hint, Unwanted } from "../samples/shapes/shape";
import type { Usage } from "../samples/shapes/usage";

/** What generated values have to be like. */
interface Recipe {
  readonly hints?: readonly Hint[];
  readonly never?: readonly Unwanted[];
  /** Kinds of value besides the usual ones. */
  readonly also?: readonly Form[];
  readonly literals?: readonly (string | number)[];
}

const constant = (value: string | number | boolean): Form => ({ kind: "constant", constant: value });

const NEVER: Readonly<Record<Excluded, readonly [keep: readonly Unwanted[], broken: Recipe]>> = {
  falsy: [["falsy"], { also: [constant(0), NULL] }],
  undefined: [["undefined"], { also: [UNDEFINED] }],
  null: [["null"], { also: [NULL] }],
  nullish: [["null", "undefined"], { also: [UNDEFINED, NULL] }],
  NaN: [["NaN"], { hints: ["ordered"] }],
  "a string": [["string"], { also: [{ kind: "string" }] }],
  "a promise": [[], { also: [{ kind: "promise", item: () => [{ kind: "number" }] }] }],
};

/** How to keep to an assumption and, if generated values can, how to break it. */
function recipesOf(assumption: Assumption): readonly [keep: Recipe, broken?: Recipe] {
  switch (assumption.kind) {
    case "kind": {
      const hints = /^(array|set|map|string|typed-array)$/.test(assumption.is) ? [assumption.is as Hint] : [];
      const others = (["array", "set", "array-like", "typed-array"] as const).filter((kind) => kind !== assumption.is);
      return [{ hints }, { hints, also: others.map((kind) => ({ kind })) }];
    }
    case "dense":
      return [{ hints: ["dense"] }, { hints: ["sparse"] }];
    case "not-empty":
      return [{ hints: ["not-empty"] }, {}];
    case "inert":
    case "early-batch":
      return [{ hints: ["inert"] }, { also: [{ kind: "iterable" }] }];
    case "count":
      return [{ hints: assumption.least ? ["number", "positive"] : ["count"] }, { hints: ["number"], literals: [-1, 0, 1.5] }];
    case "text":
      return [
        { hints: ["string-or-number"], never: ["null", "undefined"] },
        { hints: ["string-or-number"], also: [UNDEFINED, NULL] },
      ];
    case "never": {
      const [never, broken] = NEVER[assumption.what];
      return [{ never, hints: assumption.what === "NaN" ? ["ordered"] : [] }, broken];
    }
    case "finite":
      return [{ hints: ["ordered"], never: ["NaN", "infinite"] }, { hints: ["ordered"] }];
    case "no-negative-zero":
      return [{ never: ["-0"] }, { hints: ["number"] }];
    case "token":
      // Unlike "falsy", this lets through the `null` that ends the paging. Only the runtime knows the word.
      return [{ never: ["blank"] }, { also: [constant(0), constant("")] }];
    case "has-words":
      return [{ never: ["spaces"] }, { also: [constant(" ")] }];
    case "async-iterable":
      return [{}, {}];
    case "plain-key":
      return [{}, { hints: ["string"], also: [constant(assumption.avoids === "inherited" ? "constructor" : "__proto__")] }];
    case "own-keys":
      return [{}, { hints: ["inherits"] }];
    case "first-differs":
      return startValue(assumption.from.text);
    case "pure":
      return [{ hints: ["pure"] }, { hints: ["has-effects"] }];
    case "never-throws":
      return [{ hints: ["never-throws"] }, { hints: ["may-throw", "throws"] }];
    case "ignores-this":
      return [{ hints: ["ignores-this"] }, { hints: ["needs-this"] }];
    default:
      return [{}];
  }
}

function startValue(text: string): readonly [Recipe, Recipe?] {
  if (text === "null" || text === "undefined") return [{ never: [text] }, { also: [text === "null" ? NULL : UNDEFINED] }];
  const value = /^(["'`]).*\1$/.test(text) ? text.slice(1, -1) : text === "false" ? false : Number(text);
  if (Number.isNaN(value)) return [{}];
  return [value ? { hints: Number(value) < 0 ? ["count"] : [] } : { never: ["falsy"] }, { also: [constant(value)] }];
}

/** Makes a cursor async iterable. One with no `hasNext` gives real items and then `null`. */
const MAKES_ITERABLE = `((cursor) => {
  if (cursor[Symbol.asyncIterator]) return true;
  const next = cursor.next;
  if (!cursor.hasNext) Object.defineProperty(cursor, "next", { value: async () => (await next.call(cursor)) || null });
  return (cursor[Symbol.asyncIterator] = async function* () {
    if (this.hasNext) while (await this.hasNext()) yield this.next();
    else for (let item; (item = await this.next()); ) yield item;
  });
})`;

const isAboutItems = (assumption: Assumption): boolean => "isAboutItems" in assumption && !!assumption.isAboutItems;

/** Steers inputs so that they keep to the assumptions of a `review` fix, all but the `broken` one. */
export class Assumptions implements Constraints {
  constructor(
    private readonly all: readonly Assumption[],
    private readonly broken?: Assumption,
  ) {}

  /** A claim about NaN or -0 is often about a value that is calculated, so those are left out of every input. */
  get neverAnywhere(): Unwanted[] {
    const isRuledOut = (what: Unwanted): boolean => {
      const isAbout = (assumption: Assumption): boolean => !!recipesOf(assumption)[0].never?.includes(what);
      return this.all.some(isAbout) && !(this.broken && isAbout(this.broken));
    };
    return [...(isRuledOut("NaN") ? (["NaN", "infinite"] as const) : []), ...(isRuledOut("-0") ? (["-0"] as const) : [])];
  }

  applyTo(node: ts.Expression, usage: Usage): void {
    for (const assumption of this.about(node.getText())) {
      const { hints = [], never = [], also = [], literals = [] } = this.recipeOf(assumption);
      const { facts } = (isAboutItems(assumption) ? usage.part("item").merge(usage.part("value")) : usage).note(...hints);
      for (const what of never) facts.never.add(what);
      for (const form of also) facts.also.set(JSON.stringify(form), form);
      for (const literal of literals) facts.literals.add(literal);
    }
  }

  mention(name: string): boolean {
    return this.about(name).length > 0;
  }

  /** What the value of this expression is said never to be. */
  unwantedAt(node: ts.Node): Unwanted[] {
    return this.about(node.getText()).flatMap((each) => (isAboutItems(each) ? [] : (this.recipeOf(each).never ?? [])));
  }

  /** Code that has to be true before the loop starts, for assumptions that no kind of value stands for. */
  conditionsOn(inputs: ReadonlyMap<string, unknown>): string[] {
    return this.all.flatMap((assumption) => {
      if (assumption.kind === "async-iterable" && assumption !== this.broken && isInputPath(assumption.of.text, inputs))
        return [`${MAKES_ITERABLE}(${assumption.of.text})`];
      const [one, other] = inputPathsOf(assumption, inputs) ?? [];
      const size = (path?: string): string => `(${path}.length ?? ${path}.size ?? 0)`;
      if (!one) return [];
      if (assumption.kind === "as-long") return [`${size(one)} ${assumption === this.broken ? "<" : ">="} ${size(other)}`];
      return assumption === this.broken ? [`(${other} = ${one}, true)`] : [];
    });
  }

  private recipeOf(assumption: Assumption): Recipe {
    const [keep, broken = {}] = recipesOf(assumption);
    return assumption === this.broken ? broken : keep;
  }

  private about(code: string): Assumption[] {
    return this.all.filter((assumption) => "of" in assumption && squeezed(assumption.of.text) === squeezed(code));
  }
}

export function canBeBroken(assumption: Assumption, inputs: ReadonlyMap<string, unknown>): boolean {
  return recipesOf(assumption)[1] !== undefined || inputPathsOf(assumption, inputs) !== undefined;
}

function inputPathsOf(assumption: Assumption, inputs: ReadonlyMap<string, unknown>): string[] | undefined {
  const pair: Subject[] =
    assumption.kind === "as-long"
      ? [assumption.of, assumption.as]
      : assumption.kind === "distinct"
        ? [assumption.of, assumption.from]
        : [];
  return pair.length > 0 && pair.every(({ text }) => isInputPath(text, inputs)) ? pair.map(({ text }) => text) : undefined;
}

export function isInputPath(code: string, inputs: ReadonlyMap<string, unknown>): boolean {
  return /^[\w$.]+$/.test(code) && (/^this\./.test(code) || inputs.has(code.split(".")[0]!));
}
