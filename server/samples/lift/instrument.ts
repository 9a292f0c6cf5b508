import { ts } from "ts-morph";
import { targetOfJump } from "../../analysis/jumps";
import type { Span } from "../../analysis/source-unit";
import { isReference } from "../../analysis/scope";
import { findAll, isFunction } from "../../analysis/syntax";
import { HARNESS } from "./harness";
import { squeezed } from "./names";
import type { Unwanted } from "../shapes/shape";

const factory = ts.factory;

export const SHRINKING_LIST = `${HARNESS}List`;

/** Inputs for what has no name of its own, and would not compile outside its class or module. */
export const KEYWORD_INPUTS: ReadonlyMap<ts.SyntaxKind, string> = new Map([
  [ts.SyntaxKind.SuperKeyword, "super"],
  [ts.SyntaxKind.ImportKeyword, "import"],
  [ts.SyntaxKind.MetaProperty, "meta"],
]);

/** An expression, and what it is assumed never to be. */
export interface Claim extends Span {
  readonly never: readonly Unwanted[];
}

/** All places are offsets in the text that is compiled. */
export interface Probes {
  /** Test `n` notes branch `2n` when true and `2n + 1` when false. */
  readonly tests: readonly Span[];
  /** Statements and bodies. Entering mark `n` notes the `n`th branch after those of the tests. */
  readonly marks: readonly Span[];
  readonly claims: readonly Claim[];
  /** The code of a callee whose calls take an item out of `SHRINKING_LIST()`. */
  readonly remover: string | undefined;
  /** Puts a jump to a loop outside the lifted code into words. */
  describeJump(jump: ts.BreakOrContinueStatement): string;
}

const member = (name: string): ts.Expression => factory.createPropertyAccessExpression(factory.createIdentifier(HARNESS), name);
const call = (name: string, ...args: ts.Expression[]): ts.Expression =>
  factory.createCallExpression(member(name), undefined, args);

/** Makes lifted code able to stand alone, and has it report its branches, rounds and throws to the harness. */
export function instrument({ tests, marks, claims, remover, describeJump }: Probes): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (file) => {
    const isAt = (node: ts.Node, span: Span): boolean => node.end === span.end && node.getStart(file) === span.start;

    const replaced = (node: ts.Node): ts.Node => {
      const input = KEYWORD_INPUTS.get(node.kind);
      if (input && !ts.findAncestor(node, ts.isClassLike)) return factory.createPropertyAccessExpression(member("inputs"), input);
      if (node.kind === ts.SyntaxKind.ImportKeyword) return factory.createPropertyAccessExpression(member("inputs"), "import");
      if (ts.isBreakOrContinueStatement(node) && !targetOfJump(node))
        return factory.createReturnStatement(call("jump", factory.createStringLiteral(describeJump(node))));
      const visited = ts.visitEachChild(node, visit, context);
      if (ts.isThrowStatement(visited)) return factory.updateThrowStatement(visited, call("thrown", visited.expression));
      if (
        !ts.isPropertyAccessExpression(visited) ||
        !ts.isPrivateIdentifier(visited.name) ||
        ts.findAncestor(node, ts.isClassLike)
      )
        return visited;
      const key = factory.createStringLiteral(visited.name.text);
      return ts.isOptionalChain(visited)
        ? factory.createElementAccessChain(visited.expression, visited.questionDotToken, key)
        : factory.createElementAccessExpression(visited.expression, key);
    };

    const visit = (node: ts.Node): ts.Node => {
      const { parent } = node;
      let result = replaced(node);
      if (remover && ts.isCallExpression(node) && squeezed(node.expression.getText(file)) === squeezed(remover)) {
        const isMentioned = (part: ts.Node): part is ts.Expression =>
          (isReference(part) || ts.isElementAccessExpression(part)) &&
          ts.findAncestor(part, isFunction) === ts.findAncestor(node, isFunction);
        const mentioned = findAll(node, isMentioned).map((part) => replaced(part) as ts.Expression);
        const before = call("removing", factory.createIdentifier(SHRINKING_LIST), ...mentioned);
        result = factory.createCallExpression(before, undefined, [result as ts.Expression]);
      }
      const claim = ts.isExpression(node) ? claims.find((span) => isAt(node, span)) : undefined;
      if (claim)
        result = call("assume", result as ts.Expression, ...claim.never.map((what) => factory.createStringLiteral(what)));
      const test = ts.isExpression(node) ? tests.findIndex((span) => isAt(node, span)) : -1;
      if (test >= 0) result = call("branch", factory.createNumericLiteral(2 * test), result as ts.Expression);
      const isRound = parent && ts.isIterationStatement(parent, false) && parent.statement === node;
      const isBody = isRound || (parent && isFunction(parent) && !ts.isConstructorDeclaration(parent) && parent.body === node);
      // By its start alone: a last statement without a semicolon takes the next one.
      const mark =
        isBody || ts.isStatement(node) || ts.isBlock(node) ? marks.findIndex(({ start }) => start === node.getStart(file)) : -1;
      const notes = [
        ...(isBody ? [call("tick")] : []),
        ...(mark >= 0 ? [call("branch", factory.createNumericLiteral(2 * tests.length + mark), factory.createTrue())] : []),
      ];
      if (notes.length === 0) return result;
      if (ts.isExpression(result))
        return factory.createParenthesizedExpression(
          [...notes, result].reduce((left, right) => factory.createComma(left, right)),
        );
      const statements = notes.map((note) => factory.createExpressionStatement(note));
      return ts.isBlock(result)
        ? factory.updateBlock(result, [...statements, ...result.statements])
        : factory.createBlock([...statements, result as ts.Statement]);
    };
    return ts.visitEachChild(file, visit, context);
  };
}
