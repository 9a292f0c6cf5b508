import { ts } from "ts-morph";
import { bindingOf, isReference } from "../../analysis/scope";
import { contains, enclosingFunction, isFunction, someNode, statementsOf } from "../../analysis/syntax";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { namesOf } from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import { whyNoPlainer } from "./plainness";

/** Why a rewrite that is right is no clear gain. Nothing if it is one. */
export function whyMarginal(inspection: Inspection): string | undefined {
  if (isWholeHelper(inspection)) return "the loop is all that this helper does, so its callers already have a name for it";
  if (slowsArithmetic(inspection)) return "an array for each step would make this arithmetic several times slower";
  return inspection.draft.marginalBecause ?? whyNoPlainer(inspection);
}

/** The function works on items of any type, and has nothing but the loop, its guards and its `return`. */
function isWholeHelper(inspection: Inspection): boolean {
  const { loop, survey } = inspection;
  const helper = enclosingFunction(loop.statement);
  const isParameter = (node: ts.Node | undefined): boolean =>
    bindingOf(node)?.declaration.parent === helper && ts.isParameter(bindingOf(node)!.declaration);
  if (ts.isSourceFile(helper) || loop.statement.parent !== helper.body || !isParameter(loop.source?.collection)) return false;
  const isFrame = (statement: ts.Statement): boolean =>
    inspection.isReplaced(statement) ||
    // A plan that changes only the header leaves the seeds, and the helper is no less whole for that.
    (ts.isVariableStatement(statement) && !someNode(statement, ts.isCallExpression)) ||
    (ts.isReturnStatement(statement) && !someNode(statement, ts.isCallExpression)) ||
    (ts.isIfStatement(statement) &&
      statementsOf(statement.thenStatement).every((each) => ts.isThrowStatement(each) || ts.isReturnStatement(each)));
  if (!(helper.body as ts.Block).statements.every(isFrame)) return false;
  if (loop.unit.isTypeScript && !typeOf(loop.unit, loop.source!.collection).item().kinds.has("unknown")) return false;
  // Code that knows nothing about the items names no property, no constant and no outer function.
  let isSpecific = false;
  for (const piece of survey.pieces)
    survey.walk(piece, (node) => {
      const isOuter =
        isReference(node) && node.text !== "undefined" && !contains(helper, bindingOf(node)?.declaration ?? loop.unit.file);
      const isProperty = ts.isPropertyAccessExpression(node) && !/^(length|push|call)$/.test(node.name.text);
      const isArithmetic = ts.isBinaryExpression(node) && /^[-*/%]$/.test(node.operatorToken.getText());
      const isLiteral = ts.isLiteralExpression(node) || ts.isTemplateExpression(node);
      const isConstant = isLiteral && (!!piece.callback || (ts.isNumericLiteral(node) && Number(node.text) > 2));
      isSpecific ||= isOuter || isProperty || isArithmetic || isConstant || isFunction(node);
    });
  return !isSpecific;
}

const MAKES_TUPLES = /^(pairwise|windows|withNeighbors|withEnds|zip|lazyZip)$/;

/** A loop over numbers that calls nothing costs about as much as the tuple that its new header would make. */
function slowsArithmetic({ loop, survey }: Inspection): boolean {
  const makesTuples = survey.parts.flatMap(namesOf).some((name) => MAKES_TUPLES.test(name));
  if (!makesTuples || survey.statements.every(({ kind }) => kind !== "for")) return false;
  const isCostly = (node: ts.Node): boolean =>
    (ts.isCallOrNewExpression(node) && !node.expression.getText().startsWith("Math.")) ||
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node);
  const mayBeNumbers = !loop.source || mayBe(typeOf(loop.unit, loop.source.collection).item(), ["number"]) !== "no";
  return mayBeNumbers && !someNode(loop.bodyNode, isCostly);
}
