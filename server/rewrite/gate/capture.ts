import { ts } from "ts-morph";
import { type Binding, bindingOf, isReference, namesDeclaredBy } from "../../analysis/scope";
import { contains, quoted, isCalled } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Piece } from "../survey";
import type { Inspection } from "./inspection";

/** Hazard: names. Declarations from different blocks of the body can end up in one, where a name must still mean one thing. */
export function checkCapture({ survey, assumptions }: Inspection): void {
  const blocks = new Map<unknown, Piece[]>();
  for (const piece of survey.pieces.filter(
    ({ callback, isInLoop, statement }) => callback ?? (isInLoop || survey.statements[statement]!.kind === "template"),
  )) {
    const block = piece.callback ?? piece.statement;
    blocks.set(block, [...(blocks.get(block) ?? []), piece]);
  }
  for (const pieces of blocks.values()) {
    const isOutermost = (piece: Piece): boolean =>
      !pieces.some(({ quote }) => quote !== piece.quote && contains(quote.node, piece.quote.node));
    const outermost = pieces.filter(isOutermost);
    const declared = outermost.flatMap(({ quote }) => bindingsDeclaredBy(quote.node));
    for (const piece of declared.length > 0 ? pieces : []) {
      survey.walk(piece, (node) => {
        const rival = isReference(node) ? declared.find(({ name }) => name === node.text) : undefined;
        const meant = rival && bindingOf(node);
        const isShielded =
          !!meant && outermost.some(({ quote }) => contains(quote.node, meant.scope) && contains(meant.scope, node));
        if (rival && meant !== rival && !isShielded)
          refuse(`${quoted(rival.name)} would mean two things in one block; rename one of them`);
      });
    }
    const twice = declared.find((binding) => declared.some((other) => other !== binding && other.name === binding.name));
    if (twice) refuse(`${quoted(twice.name)} would mean two things in one block; rename one of them`);
  }
  for (const role of survey.roles) {
    if (ts.isElementAccessExpression(role) && isCalled(role)) assumptions.add({ kind: "ignores-this", of: role });
  }
}

function bindingsDeclaredBy(node: ts.Node): Binding[] {
  const declarations = ts.isVariableStatement(node)
    ? node.declarationList.declarations
    : ts.isVariableDeclaration(node)
      ? [node]
      : [];
  return declarations.flatMap(({ name }) => namesDeclaredBy(name)).map((id) => bindingOf(id)!);
}
