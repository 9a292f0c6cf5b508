import { ts } from "ts-morph";
import { type Effects, effectsOf } from "../../analysis/facts/effects";
import type { Loop } from "../../analysis/loop";
import type { Binding } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import { contains, isAccess, unwrap } from "../../analysis/syntax";
import type { Draft } from "../../idioms/plan/draft";
import type { Piece, Survey } from "../survey";
import { Assumptions } from "./assumptions";

/** A plan under the gate's eye: what it keeps of the loop, and what it takes out of the program. */
export class Inspection {
  readonly loop: Loop;
  readonly assumptions = new Assumptions();
  /** The variables that the plan declares anew. */
  readonly results: readonly Seed[];
  /** The declarations before the loop that go. */
  readonly removed = new Set<ts.VariableDeclaration>();
  private readonly effects = new Map<Piece, Effects>();

  constructor(
    readonly draft: Draft,
    readonly survey: Survey,
  ) {
    this.loop = draft.loop;
    this.results = survey.results.flatMap(({ result }) => result.targets.filter((target): target is Seed => "binding" in target));
  }

  /** The statements and declarations that the plan replaces. */
  get replacedNodes(): ts.Node[] {
    return [...this.removed, ...this.draft.droppedFunctions, this.loop.statement, ...this.draft.consumed];
  }

  isReplaced(node: ts.Node): boolean {
    return this.replacedNodes.some((outer) => contains(outer, node));
  }

  isState(binding: Binding | undefined): boolean {
    return !!binding && (this.draft.dropped.has(binding) || this.results.some((seed) => seed.binding === binding));
  }

  /** The pieces that run for each item: all but the source, which runs once before either version starts. */
  get workingPieces(): Piece[] {
    return this.survey.pieces.filter(
      ({ callback, isInLoop, isMoved, statement }) => callback ?? (isInLoop || isMoved || statement > 0),
    );
  }

  effectsOf(piece: Piece): Effects {
    let effects = this.effects.get(piece);
    if (!effects)
      this.effects.set(
        piece,
        (effects = effectsOf(this.loop.unit, [piece.quote.node], (node) => this.survey.isHole(piece.quote, node))),
      );
    return effects;
  }

  /** Whether a path starts from an item or a group, and not from a variable of the program. */
  startsFromRole(expression: ts.Expression): boolean {
    for (let node = expression; ; node = (node as ts.PropertyAccessExpression).expression) {
      if (this.survey.roles.has(node) || this.survey.roles.has(unwrap(node))) return true;
      node = unwrap(node);
      if (!isAccess(node)) return false;
    }
  }
}
