import { ts } from "ts-morph";
import type { Decide } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import type { Effect } from "../../../analysis/paths";
import { type Binding, bindingOf } from "../../../analysis/scope";
import { binaryOf, itemsOfLiteral, negatedOperand, numberOf, ownerOf, stringOf, unwrap } from "../../../analysis/syntax";
import { clearedBy } from "../../runs/model/flush";

/** What a variable held when the round began. */
export const OLD = Symbol("old");

/** One of the things that a list, a text or a total is made of. A string is literal text. */
export type Part = typeof OLD | string | ts.Expression;

/** Multiples of terms, by their keys. The constant's key is the empty string. */
export type Amount = ReadonlyMap<string, number>;

/** What the open batch and its total are made of at some point of a round. A batch is a list or a text. */
export class Contents {
  constructor(
    private readonly loop: Loop,
    private readonly isText: boolean,
    private readonly batch: Binding,
    private readonly decide: Decide,
    private readonly held: ReadonlyMap<Binding, readonly Part[]>,
    private readonly start?: Contents,
  ) {}

  of(variable: Binding): readonly Part[] {
    return this.held.get(variable) ?? [];
  }

  /** Nothing if the effect leaves the batch and its total alone. */
  after(effect: Effect): Contents | undefined {
    const variable = "target" in effect ? bindingOf(clearedBy(effect) ?? effect.target) : undefined;
    if (!variable || !this.held.has(variable) || !("target" in effect)) return undefined;
    const value = effect.value ?? (effect.node as ts.Expression);
    const added = effect.kind === "append" ? [value] : clearedBy(effect) ? [] : this.partsOf(value, variable);
    const parts = effect.kind === "assign" ? added : [...this.of(variable), ...added];
    return new Contents(
      this.loop,
      this.isText,
      this.batch,
      this.decide,
      new Map([...this.held, [variable, parts]]),
      this.start ?? this,
    );
  }

  keyOf(parts: readonly Part[]): string {
    return parts
      .map((part) => (part === OLD ? "…" : typeof part === "string" ? JSON.stringify(part) : this.loop.key(part)))
      .join(" + ");
  }

  /** Whether the expression is a text made of just these parts. */
  spells(expression: ts.Expression, parts: readonly Part[]): boolean {
    return this.keyOf(this.partsOf(expression, this.batch)) === this.keyOf(parts);
  }

  /** A number in terms of what the round began with: `old` is the total, and `old.length` the batch's length. */
  amountOf(expression: ts.Expression): Amount {
    const total = [...this.held.keys()].find((variable) => variable !== this.batch);
    return this.weightOf(this.partsOf(expression, total));
  }

  weightOf(parts: readonly Part[]): Amount {
    return sumOfAll(
      parts.map((part) => {
        if (part === OLD) return new Map([["old", 1]]);
        const node = part as ts.Expression;
        const owner = ownerOf(this.loop.resolve(node), "length");
        if (owner && (this.isText || bindingOf(owner) === this.batch))
          return this.lengthOf(this.at(node).partsOf(owner, this.batch));
        const literal = numberOf(node);
        return new Map([literal === undefined ? [this.loop.key(node), 1] : ["", literal]]);
      }),
    );
  }

  lengthOf(parts: readonly Part[]): Amount {
    const lengthOfPart = (part: Part): [string, number] =>
      part === OLD
        ? ["old.length", 1]
        : !this.isText
          ? ["", 1]
          : typeof part === "string"
            ? ["", part.length]
            : [`${this.loop.key(part)}.length`, 1];
    return sumOfAll(parts.map((part) => new Map([lengthOfPart(part)])));
  }

  /** The body's constants are worked out before anything changes. */
  private at(node: ts.Expression): Contents {
    return this.loop.localValue(unwrap(node)) ? (this.start ?? this) : this;
  }

  /** The expression as a value for `variable`: the items of a list, the pieces of a text, or the terms of a sum. */
  private partsOf(expression: ts.Expression, variable: Binding | undefined): readonly Part[] {
    const node = unwrap(expression);
    const isText = this.isText && variable === this.batch;
    const of = (part: ts.Expression): readonly Part[] => this.partsOf(part, variable);
    if (variable && bindingOf(node) === variable) return this.of(variable);
    const value = this.loop.localValue(node);
    if (value && this.loop.uses(value, [...this.held.keys()])) return this.at(node).partsOf(value, variable);
    if (ts.isConditionalExpression(node)) {
      const negated = negatedOperand(node.condition);
      const answer = this.decide(negated ?? node.condition);
      if (answer !== undefined) return of(answer === !negated ? node.whenTrue : node.whenFalse);
    }
    if (variable === this.batch && !isText) return itemsOfLiteral(node) ?? [node, node];
    const plus = binaryOf(node, ts.SyntaxKind.PlusToken);
    if (plus) return [...of(plus.left), ...of(plus.right)];
    if (!isText) return numberOf(node) === 0 ? [] : [node];
    const pieces = ts.isTemplateExpression(node)
      ? [node.head.text, ...node.templateSpans.flatMap((span) => [...of(span.expression), span.literal.text])]
      : [stringOf(node) ?? node];
    return pieces.filter((piece) => piece !== "");
  }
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
