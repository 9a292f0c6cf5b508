import { ts } from "ts-morph";
import type { Decide } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import type { Effect } from "../../../analysis/paths";
import {
  binaryOf,
  isEmptyList,
  itemsOfLiteral,
  methodCall,
  negatedOperand,
  numberOf,
  ownerOf,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout, comparisonOf, decideQuantity, isEquality } from "../../../analysis/terms";
import { clearedBy } from "../../runs/model/flush";

/** What a variable held when the round began. */
export const OLD = Symbol("old");

/** One of the things that a list, a text or a total is made of. A string is literal text. */
export type Part = typeof OLD | string | ts.Expression;

/** Multiples of terms, by their keys. The constant's key is the empty string. */
export type Amount = ReadonlyMap<string, number>;

export type Slot = "batch" | "total";

/** Where a loop keeps its open batch, which is a list or a text, and its total. */
export interface Keeping {
  readonly loop: Loop;
  readonly isText: boolean;
  /** For a list with no total: what it is joined with, each time that it is measured. */
  readonly measuredWith?: ts.Expression;
  slotOf(node: ts.Expression): Slot | undefined;
}

/** What the open batch and its total are made of at some point of a round. */
export class Contents {
  constructor(
    private readonly keeping: Keeping,
    readonly batch: readonly Part[],
    readonly total: readonly Part[] = batch,
    private readonly start?: Contents,
  ) {}

  /** Nothing if the effect leaves the batch and its total alone. */
  after(effect: Effect): Contents | undefined {
    const slot = "target" in effect ? this.keeping.slotOf(clearedBy(effect) ?? effect.target) : undefined;
    if (!slot || !("target" in effect)) return undefined;
    const value = effect.value ?? (effect.node as ts.Expression);
    const added = effect.kind === "append" ? [value] : clearedBy(effect) ? [] : this.partsOf(value, slot);
    const parts = effect.kind === "assign" ? added : [...this[slot], ...added];
    const [batch, total] = slot === "batch" ? [parts, this.total] : [this.batch, parts];
    return new Contents(this.keeping, batch, total, this.start ?? this);
  }

  /** Answers tests of whether the batch has anything in it. A new text may be empty, whatever went into it. */
  readonly decide: Decide = (test) => {
    const { loop, isText, slotOf } = this.keeping;
    const isFilled = this.batch.length > 0;
    if (isText && isFilled && !this.batch.includes(OLD)) return undefined;
    const isBatch = (node: ts.Expression | undefined): boolean => !!node && slotOf(node) === "batch";
    const comparison = isText ? comparisonAbout(test, isBatch) : undefined;
    if (comparison && isEquality(comparison) && stringOf(comparison.right) === "")
      return (comparison.relation === "!==") === isFilled;
    if (isText && isBatch(test)) return isFilled;
    if (isText && !isFilled && isBatch(trimmedIn(test))) return false;
    const lengthOf = (side: ts.Expression): ts.Expression | undefined => ownerOf(loop.resolve(side), "length");
    const length = comparisonAbout(test, (side) => isBatch(lengthOf(side)))?.left ?? test;
    return isBatch(lengthOf(length))
      ? decideQuantity(test, loop, { [loop.key(length)]: 1 }, isFilled ? [1, Infinity] : [0, 0])
      : undefined;
  };

  keyOf(parts: readonly Part[]): string {
    return parts
      .map((part) => (part === OLD ? "…" : typeof part === "string" ? JSON.stringify(part) : this.keeping.loop.key(part)))
      .join(" + ");
  }

  /** Whether the expression is a text made of just these parts. */
  spells(expression: ts.Expression, parts: readonly Part[]): boolean {
    return this.keyOf(this.partsOf(expression, "batch")) === this.keyOf(parts);
  }

  /** A number in terms of what the round began with: `old` is the total, and `old.length` the batch's length. */
  amountOf(expression: ts.Expression): Amount {
    return this.weightOf(this.partsOf(expression, "total"));
  }

  weightOf(parts: readonly Part[]): Amount {
    const { loop, isText, slotOf } = this.keeping;
    return sumOfAll(
      parts.map((part) => {
        if (part === OLD) return new Map([["old", 1]]);
        const node = part as ts.Expression;
        const owner = ownerOf(loop.resolve(node), "length");
        if (owner && (isText || slotOf(owner) === "batch")) return this.lengthOf(this.at(node).partsOf(owner, "batch"));
        const literal = numberOf(node) ?? stringOf(owner)?.length;
        return (
          (owner && this.at(node).lengthWhenJoined(owner)) ??
          new Map([literal === undefined ? [loop.key(node), 1] : ["", literal]])
        );
      }),
    );
  }

  lengthOf(parts: readonly Part[]): Amount {
    return sumOfAll(
      parts.map((part) =>
        part === OLD ? new Map([["old.length", 1]]) : this.keeping.isText ? this.lengthOfText(part) : new Map([["", 1]]),
      ),
    );
  }

  /** The expression as a value for the slot: the items of a list, the pieces of a text, or the terms of a sum. */
  partsOf(expression: ts.Expression, slot: Slot): readonly Part[] {
    const { loop, slotOf } = this.keeping;
    const node = unwrap(expression);
    const isText = this.keeping.isText && slot === "batch";
    const of = (part: ts.Expression): readonly Part[] => this.partsOf(part, slot);
    const value = loop.localValue(node);
    if (value && loop.mentions(value, slotOf)) return this.at(node).partsOf(value, slot);
    if (slotOf(node) === slot) return this[slot];
    if (ts.isConditionalExpression(node)) {
      const negated = negatedOperand(node.condition);
      const answer = this.decide(negated ?? node.condition);
      if (answer !== undefined) return of(answer === !negated ? node.whenTrue : node.whenFalse);
    }
    if (slot === "batch" && !isText)
      return ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isOmittedExpression)
        ? node.elements.flatMap((item) => (ts.isSpreadElement(item) ? of(item.expression) : [item]))
        : isEmptyList(node)
          ? []
          : [node, node];
    const plus = binaryOf(node, ts.SyntaxKind.PlusToken);
    if (plus) return [...of(plus.left), ...of(plus.right)];
    if (!isText) return numberOf(node) === 0 ? [] : [node];
    const join = methodCall(node, "join");
    const [joined, joiner] = [itemsOfLiteral(join?.receiver), join?.args[0]];
    if (joined && joiner) return joined.flatMap((item, at) => (at > 0 ? [...of(joiner), ...of(item)] : of(item)));
    const pieces = ts.isTemplateExpression(node)
      ? [node.head.text, ...node.templateSpans.flatMap((span) => [...of(span.expression), span.literal.text])]
      : [stringOf(node) ?? node];
    return pieces.filter((piece) => piece !== "");
  }

  /** `[...batch, item].join(", ").length`, in which the joined batch stands for the total. */
  private lengthWhenJoined(text: ts.Expression): Amount | undefined {
    const { loop, measuredWith } = this.keeping;
    const join = methodCall(loop.resolve(text), "join");
    if (!join?.args[0] || !measuredWith || !loop.same(join.args[0], measuredWith)) return undefined;
    const [first, ...added] = this.at(text).partsOf(join.receiver, "batch");
    if (first !== OLD || added.includes(OLD)) return undefined;
    const pieces = (added as ts.Expression[]).flatMap((piece) => [stringOf(measuredWith) ?? measuredWith, piece]);
    return sumOfAll([new Map([["old", 1]]), ...pieces.map((piece) => this.lengthOfText(piece))]);
  }

  private lengthOfText(text: string | ts.Expression): Amount {
    return new Map([typeof text === "string" ? ["", text.length] : [`${this.keeping.loop.key(text)}.length`, 1]]);
  }

  /** The body's constants are worked out before anything changes. */
  private at(node: ts.Expression): Contents {
    return this.keeping.loop.localValue(unwrap(node)) ? (this.start ?? this) : this;
  }
}

/** The `text` of `text.trim()` or `text.trim().length > 0`. */
export function trimmedIn(test: ts.Expression): ts.Expression | undefined {
  const comparison = comparisonOf(test);
  const isPositive = comparison?.relation === ">" && numberOf(comparison.right) === 0;
  const measured = isPositive ? comparison.left : test;
  return methodCall(ownerOf(measured, "length") ?? (isPositive ? undefined : measured), "trim")?.receiver;
}

function sumOfAll(amounts: readonly Amount[], signs: readonly number[] = []): Amount {
  const sum = new Map<string, number>();
  amounts.forEach((amount, at) => amount.forEach((times, key) => sum.set(key, (sum.get(key) ?? 0) + times * (signs[at] ?? 1))));
  return sum;
}

/** By how much `a` exceeds `b`, if that is a constant. */
export function excessOf(a: Amount, b: Amount): number | undefined {
  const difference = sumOfAll([a, b], [1, -1]);
  return [...difference].every(([key, times]) => key === "" || times === 0) ? (difference.get("") ?? 0) : undefined;
}
