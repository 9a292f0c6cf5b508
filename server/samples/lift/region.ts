import type { ts } from "ts-morph";
import type { Span } from "../../analysis/source-unit";

/** Code that is to run away from its file: sibling statements, or one expression. */
export interface Region extends Span {
  readonly statements: readonly ts.Node[];
  readonly first: ts.Node;
  readonly text: string;
  /** It is the expression that its function returns. */
  readonly isResult?: boolean;
  /** The function or file that they stand in. */
  readonly home: ts.FunctionLikeDeclaration | ts.SourceFile;
  /** What running to their end amounts to, where a jump inside them could say the same. */
  readonly fallsInto?: "return" | ts.IterationStatement;
}

export function isInside(region: Span, node: ts.Node): boolean {
  return node.end > region.start && node.end <= region.end;
}
