import type { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";
import { quoted } from "../../analysis/syntax";
import type { Kind } from "../../analysis/types/value-type";
import type { Trust, Unwanted } from "../../idioms/plan/needs";
import { wordAssumptions } from "./wording";

/** An expression in the loop's own file. The same code elsewhere in the loop is meant too. */
export interface Subject extends Span {
  readonly text: string;
  /** For a sentence: shortened, in backticks. */
  readonly quoted: string;
}

/** One condition of a `review` fix. Where it is about a call, `of` is the callee. */
export type Assumption<Part = Subject> =
  | Trust<Part>
  | { readonly kind: "kind"; readonly of: Part; readonly is: Kind }
  /** No holes; an item at least; a built-in collection, which cannot tell how far it is read; a string or a number. */
  | { readonly kind: "dense" | "not-empty" | "inert"; readonly of: Part }
  | { readonly kind: "text"; readonly of: Part; readonly isAboutItems?: boolean }
  | { readonly kind: "count"; readonly of: Part; readonly least: 0 | 1 }
  | { readonly kind: "never"; readonly of: Part; readonly what: Unwanted; readonly isAboutItems?: boolean }
  /** Two names are not one object. */
  | { readonly kind: "distinct"; readonly of: Part; readonly from: Part }
  /** Nothing changes `of` while the loop waits. */
  | { readonly kind: "steady"; readonly of: Part }
  | { readonly kind: "pure" | "never-throws" | "ignores-this"; readonly of: Part }
  /** The callee changes none of `what`; with `isUnread` it does not read them either. */
  | { readonly kind: "leaves"; readonly of: Part; readonly what: readonly Part[]; readonly isUnread?: boolean }
  /** A comment, in backticks, still fits the new code. */
  | { readonly kind: "comment"; readonly comment: string }
  /** A comment, in backticks, goes with the code that it only puts into words. */
  | { readonly kind: "narration"; readonly comment: string }
  | { readonly kind: "worded"; readonly claim: string };

function subjectOf(node: ts.Node): Subject {
  return { start: node.getStart(), end: node.end, text: node.getText(), quoted: quoted(node) };
}

/** The same assumption as plain data, with no hold on the syntax tree. */
export function detached(assumption: Assumption<ts.Node>): Assumption {
  const detach = (field: unknown): unknown =>
    Array.isArray(field) ? field.map(detach) : typeof field === "object" ? subjectOf(field as ts.Node) : field;
  const fields = Object.entries(assumption).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([name, field]) => [name, detach(field)])) as Assumption;
}

/** The conditions of a `review` fix, each once. */
export class Assumptions {
  private readonly byMeaning = new Map<string, Assumption>();
  private readonly farFetched = new Map<string, Assumption>();

  /** A far-fetched condition keeps a fix from being safe, but is not worth a line beside others. */
  add(assumption: Assumption<ts.Node>, isFarFetched = false): void {
    const data = detached(assumption);
    const meaning = JSON.stringify(data, (name, value: unknown) => (name === "start" || name === "end" ? undefined : value));
    const table = isFarFetched ? this.farFetched : this.byMeaning;
    if (!table.has(meaning)) table.set(meaning, data);
  }

  get all(): Assumption[] {
    return [...(this.byMeaning.size > 0 ? this.byMeaning : this.farFetched).values()];
  }

  list(): string[] {
    return wordAssumptions(this.all);
  }
}
