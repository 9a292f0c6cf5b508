import { ts } from "ts-morph";
import type { Span } from "../analysis/source-unit";
import { walk } from "../analysis/syntax";
import { type Callback, childrenOf, type Code, type Quote, type Result } from "../idioms/plan/code";

/** A piece of the user's code that the rewrite keeps, and where it ends up. */
export interface Piece {
  readonly quote: Quote;
  /** The innermost callback around it, if any. */
  readonly callback: Callback | undefined;
  readonly isInLoop: boolean;
  readonly isMoved: boolean;
  /** The stretch of the body that it moves past, if that is all that changes for it. */
  readonly passes?: Span;
  /** Which of the rewrite's statements it is in. */
  readonly statement: number;
}

function joinPasses(outer: Pick<Piece, "isMoved" | "passes">, inner: Quote): Span | undefined {
  if (!outer.isMoved || !inner.isMoved) return outer.isMoved ? outer.passes : inner.passes;
  return outer.passes && inner.passes && { start: inner.passes.start, end: outer.passes.end };
}

/** What a plan's code is made of. */
export class Survey {
  readonly pieces: Piece[] = [];
  readonly parts: Code[] = [];
  readonly results: { readonly result: Result; readonly statement: number }[] = [];
  /** The nodes that give way to a new name or expression. */
  readonly roles = new Set<ts.Node>();
  private readonly holes = new Set<ts.Node>();
  private readonly copies = new Map<ts.Node, Piece[]>();

  constructor(readonly statements: readonly Code[]) {
    statements.forEach((code, statement) => this.add(code, { callback: undefined, isInLoop: false, isMoved: false, statement }));
  }

  /** The pieces in which the node stands as it was written. */
  copiesOf(node: ts.Node): readonly Piece[] {
    return this.copies.get(node) ?? [];
  }

  /** Visits the nodes of a piece that are kept as they are. */
  walk({ quote }: Piece, visit: (node: ts.Node) => void): void {
    walk(quote.node, (node) => (this.isHole(quote, node) ? false : visit(node)));
  }

  isHole(quote: Quote, node: ts.Node): boolean {
    return this.holes.has(node) && quote.holes.some((hole) => hole.node === node);
  }

  private add(code: Code, given: Omit<Piece, "quote">): void {
    let place = given;
    this.parts.push(code);
    if (code.kind === "callback") place = { ...place, callback: code, ...(code.isEarly && { isMoved: true, passes: undefined }) };
    if (code.kind === "result") this.results.push({ result: code, statement: place.statement });
    if (code.kind === "quote") {
      place = { ...place, isMoved: place.isMoved || !!code.isMoved, passes: joinPasses(place, code) };
      this.addPiece({ ...place, quote: code });
    }
    for (const child of childrenOf(code))
      this.add(child, code.kind === "for" && child === code.body ? { ...place, isInLoop: true } : place);
  }

  private addPiece(piece: Piece): void {
    this.pieces.push(piece);
    for (const { node, code } of piece.quote.holes) {
      this.holes.add(node);
      if (ts.isExpression(node) && code.kind !== "local" && !(code.kind === "quote" && code.node === node)) this.roles.add(node);
    }
    this.walk(piece, (node) => void this.copies.set(node, [...this.copiesOf(node), piece]));
  }
}
