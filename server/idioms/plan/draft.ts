import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import type { Binding } from "../../analysis/scope";
import { unwrap } from "../../analysis/syntax";
import type { Code } from "./code";
import type { Need } from "./needs";

/** Why a recognised loop cannot be rewritten. It is thrown often and on purpose, so it is no `Error` and has no stack. */
export class Obstacle {
  constructor(readonly reason: string) {}
}

export function refuse(reason: string): never {
  throw new Obstacle(reason);
}

/** What a plan takes out of the program and what it relies on, gathered while a rule writes it. */
export class Draft {
  readonly needs: Need[] = [];
  /** Variables that no longer exist. */
  readonly dropped = new Set<Binding>();
  /** Variables that go too if nothing else uses them. */
  readonly spare = new Set<Binding>();
  /** Statements after the loop that the plan replaces, nearest first. */
  readonly consumed: ts.Statement[] = [];
  /** Statements before the loop that the plan replaces, other than those that declare the dropped variables. */
  readonly preceding: ts.Statement[] = [];
  /** Statements that go after the plan's own. */
  readonly epilogue: Code[] = [];
  /** Calls and assignments whose job an operator takes over. */
  readonly absorbed = new Set<ts.Node>();
  /** Code that the plan does in its own way, all of it: a second copy of what it quotes, or statements that only drive the loop. */
  readonly replaced = new Set<ts.Node>();
  /** Code that must have no effects, wherever it ends up. */
  readonly pure: ts.Node[] = [];
  /** Values that flow into the result with no callback of their own, and must keep their narrowed type. */
  readonly passedOn: ts.Node[] = [];
  /** Variables whose narrowing survives, because a filter infers it. */
  readonly narrowedByFilter = new Set<Binding>();
  /** Values that a test showed to be there, and that the rewrite no longer needs to be. */
  readonly mayBeMissing = new Set<ts.Node>();
  /** False if callbacks run in another order than in the loop, among themselves or against the code that stays. */
  keepsOrder = true;
  /** The loop and the rewrite leave different things behind if the code from this position on throws. */
  mustNotThrowFrom = Infinity;
  complexity?: string;
  /** Why the rewrite is no clear gain, if it is not. Then it is only a hint. */
  marginalBecause?: string;
  /** The functions that the rewrite would copy into the project, unasked. */
  readonly copied = new Set<string>();

  constructor(readonly loop: Loop) {
    for (const binding of loop.source?.scaffolding ?? []) this.dropped.add(binding);
    const length = loop.source?.range?.lengthVariable;
    if (length) (loop.assigns(length) || loop.seedOf(length)?.isInHeader ? this.dropped : this.spare).add(length);
    this.takeOver(loop.source?.plumbing ?? []);
    // It is read once more, to see whether it is there.
    if (loop.source?.product?.isOptional) this.pure.push(loop.source.collection);
  }

  need(need: Need): void {
    this.needs.push(need);
  }

  drop(...bindings: readonly (Binding | undefined)[]): void {
    for (const binding of bindings) if (binding) this.dropped.add(binding);
  }

  absorb(...nodes: readonly ts.Node[]): void {
    for (const node of nodes)
      this.absorbed.add(unwrap(ts.isExpressionStatement(node) ? node.expression : (node as ts.Expression)));
  }

  takeOver(plumbing: readonly ts.Node[]): void {
    for (const node of plumbing) (ts.isStatement(node) ? this.replaced : this.absorbed).add(node);
  }

  consume(...statements: readonly ts.Statement[]): void {
    this.consumed.push(...statements);
  }

  /** The statements that go whole: `preceding`, and the loop's helpers that are no variable's value. */
  get droppedStatements(): ts.Statement[] {
    const dropped = this.loop.helpers.filter(({ binding }) => this.dropped.has(binding));
    return [...this.preceding, ...dropped.map(({ statement }) => statement).filter(ts.isFunctionDeclaration)];
  }

  /** The first statement after the loop that the plan has not taken. */
  get next(): ts.Statement | undefined {
    return this.loop.following[this.consumed.length];
  }
}
