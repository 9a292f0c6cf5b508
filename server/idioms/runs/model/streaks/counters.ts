import { ts } from "ts-morph";
import { type Flow, flowOfStatements } from "../../../../analysis/flow";
import { isImplied } from "../../../../analysis/implied";
import type { Loop } from "../../../../analysis/loop";
import { type Binding, bindingOf, isGlobal } from "../../../../analysis/scope";
import { type Step, targetOf } from "../../../../analysis/steps";
import { binaryOf, isIncrement, methodCall, numberOf, ownerOf, unwrap } from "../../../../analysis/syntax";
import { comparisonOf, holdsThroughout } from "../../../../analysis/terms";
import { tallyOf } from "./tally";

/**
 * Plays a loop's arithmetic on its counters. With no constants but 0 and 1, a few short inputs show all that it can do,
 * however it is spelled. NaN stands for anything that is not such arithmetic.
 */
export class Counters {
  readonly values: Map<Binding, number>;
  /** The body's constants that are worked out from the counters. */
  private readonly constants = new Map<Binding, number>();
  /** The fields of the object that a `reduce` hands to its next round. */
  private readonly handedOn = new Map<Binding, number>();

  constructor(
    private readonly loop: Loop,
    values: Iterable<readonly [Binding, number]>,
    /** How many items the input has. */
    private readonly length = NaN,
    /** The loop's index in the round that is being played. */
    public index = NaN,
  ) {
    this.values = new Map(values);
  }

  touches(code: ts.Node): boolean {
    const { loop, values } = this;
    const whole = tallyOf(loop) && loop.accumulator!.binding;
    return loop.mentions(code, (node) => values.has(this.variableAt(node)!) || (whole && bindingOf(node) === whole));
  }

  playRound(steps: readonly Step[]): this {
    for (const step of steps) this.perform(step);
    for (const [variable, value] of this.handedOn) this.values.set(variable, value);
    this.handedOn.clear();
    return this;
  }

  private variableAt(node: ts.Node | undefined): Binding | undefined {
    return node && (tallyOf(this.loop)?.countAt(node) ?? bindingOf(node));
  }

  /** Steps that have nothing to do with the counters are passed over. */
  private perform(step: Step): void {
    if (step.kind === "declare" || !this.touches(step.node)) return;
    if (step.kind === "work" && ts.isIfStatement(step.node)) return this.play(flowOfStatements(this.loop, [step.node]));
    const target = targetOf(step);
    const variable = this.variableAt(target);
    const isCounter = !!variable && this.values.has(variable);
    if (!variable || !(isCounter || this.loop.isConstant(variable))) return this.spoil();
    const amount = step.kind === "add" ? (step.by === 1 ? 1 : NaN) : step.kind === "assign" ? this.evaluate(step.value) : NaN;
    const value = step.kind === "add" ? this.values.get(variable)! + amount : amount;
    if (Number.isNaN(value)) return this.spoil();
    (isCounter ? (isImplied(target!) ? this.handedOn : this.values) : this.constants).set(variable, value);
  }

  /** Plays a flow that is about the counters and nothing else. */
  play(flow: Flow): void {
    if (flow.kind === "fork") {
      const answer = this.evaluate(flow.test);
      return Number.isNaN(answer) ? this.spoil() : this.play(answer ? flow.yes : flow.no);
    }
    if (flow.kind !== "step" || flow.step.kind === "declare" || !this.touches(flow.step.node))
      return flow.kind === "next" ? undefined : this.spoil();
    this.perform(flow.step);
    this.play(flow.next);
  }

  evaluate(expression: ts.Expression): number {
    const node = unwrap(expression);
    const literal = numberOf(node);
    if (literal !== undefined) return literal === 0 || literal === 1 ? literal : NaN;
    const variable = this.variableAt(node);
    if (variable)
      return (
        this.values.get(variable) ?? this.constants.get(variable) ?? (this.loop.indexOffsetOf(node) === 0 ? this.index : NaN)
      );
    if (this.loop.isCollection(ownerOf(node, "length"))) return this.length;
    if (ts.isConditionalExpression(node)) {
      const answer = this.evaluate(node.condition);
      return Number.isNaN(answer) ? NaN : this.evaluate(answer ? node.whenTrue : node.whenFalse);
    }
    if (isIncrement(node)) {
      const before = node.operator === ts.SyntaxKind.PlusPlusToken ? this.evaluate(node.operand) : NaN;
      if (!Number.isNaN(before)) this.values.set(this.variableAt(node.operand)!, before + 1);
      return ts.isPrefixUnaryExpression(node) ? before + 1 : before;
    }
    const call = methodCall(node);
    if (call && isGlobal(call.receiver, "Math") && (call.name === "max" || call.name === "min"))
      return Math[call.name](...call.args.map((argument) => this.evaluate(argument)));
    const sum = binaryOf(node, ts.SyntaxKind.PlusToken);
    if (sum) return numberOf(sum.right) === 1 ? this.evaluate(sum.left) + 1 : NaN;
    const distance = binaryOf(node, ts.SyntaxKind.MinusToken);
    if (distance) return this.evaluate(distance.left) - this.evaluate(distance.right);
    const comparison = comparisonOf(node);
    const difference = comparison ? this.evaluate(comparison.left) - this.evaluate(comparison.right) : NaN;
    return Number.isNaN(difference) ? NaN : Number(holdsThroughout(comparison!.relation, difference, difference));
  }

  private spoil(): void {
    for (const variable of this.values.keys()) for (const each of [this.values, this.handedOn]) each.set(variable, NaN);
  }
}
