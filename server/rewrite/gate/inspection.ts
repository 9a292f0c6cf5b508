import type { ts } from "ts-morph";
import { isPrivate } from "../../analysis/facts/aliasing";
import { type Effects, Footprints, type Touch } from "../../analysis/facts/effects";
import { Aliasing, type Sameness } from "../../analysis/facts/sameness";
import type { Loop } from "../../analysis/loop";
import { oncePer } from "../../analysis/once-per";
import type { Binding } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import { contains } from "../../analysis/syntax";
import type { Draft } from "../../idioms/plan/draft";
import type { Piece, Survey } from "../survey";
import { type Assumption, Assumptions } from "./assumptions";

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
    return [...this.removed, ...this.draft.droppedStatements, this.loop.statement, ...this.draft.consumed];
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

  get footprints(): Footprints {
    return footprintsOf(this.loop);
  }

  get aliasing(): Aliasing {
    return new Aliasing(this.footprints.study, this.loop.node);
  }

  effectsOf(piece: Piece): Effects {
    let effects = this.effects.get(piece);
    if (effects) return effects;
    const all = this.footprints.of([piece.quote.node], (node) => this.survey.isHole(piece.quote, node));
    // Choosing a variable's value is part of declaring it.
    const writes = all.writes.filter(({ of }) => !this.loop.settled.some(({ binding }) => binding === of.binding));
    this.effects.set(piece, (effects = { ...all, writes }));
    return effects;
  }

  isPrivate(path: ts.Expression): boolean {
    return isPrivate(this.loop.unit, path, this.loop.node);
  }

  /** Notes that what is touched is not `other`; or, where a helper touches it, that the helper leaves `what` alone. */
  assumeApart(answer: Sameness, { target, at, isInHelper }: Touch, other: ts.Node, what = other, isUnread = false): void {
    if (answer === "no") return;
    const assumption: Assumption<ts.Node> = isInHelper
      ? { kind: "leaves", of: at, what: [what], isUnread }
      : { kind: "distinct", of: target, from: other };
    this.assumptions.add(assumption, answer === "unlikely");
  }
}

/** All the plans for one loop share one study of it. */
const footprintsOf = oncePer((loop: Loop): Footprints => new Footprints(loop.unit, loop.statement));
