import { ts } from "ts-morph";
import { bindingOf, isReference, isWritten, referencesOf } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import { contains, enclosingFunction, isFunction, methodCall, quoted, someNode, statementsOf } from "../../analysis/syntax";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { namesOf } from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import { whyNoPlainer } from "./plainness";

/** Why a rewrite that is right is no clear gain. Nothing if it is one. */
export function whyMarginal(inspection: Inspection): string | undefined {
  if (isWholeHelper(inspection)) return "the loop is all that this helper does, so its callers already have a name for it";
  if (slowsArithmetic(inspection)) return "an array for each step would make this arithmetic several times slower";
  return inspection.draft.marginalBecause ?? whyNoPlainer(inspection) ?? whyOutOfPlace(inspection);
}

/** Why a change of the loop's wording alone does not suit the code around it. */
function whyOutOfPlace(inspection: Inspection): string | undefined {
  const { loop, survey, results } = inspection;
  if (survey.parts.some(({ kind }) => kind === "library")) return undefined;
  // Old code caches a length by habit. Code that has `let` does so for speed.
  const length = loop.source?.range?.lengthVariable;
  if (length?.kind === "let" && loop.seedOf(length)?.isInHeader) return "a loop that caches its length is written for speed";
  const isUnread = ({ binding }: Seed): boolean =>
    !ts.isSourceFile(binding.scope) && referencesOf(binding).every((use) => inspection.isReplaced(use));
  const unread = loop.isExpression ? undefined : results.find(isUnread);
  if (unread) return `nothing reads ${quoted(unread.binding.name)}`;
  const isFilledByLaterLoop = (use: ts.Node): boolean => {
    const { parent } = use;
    const fills = ts.isElementAccessExpression(parent)
      ? parent.expression === use && isWritten(parent)
      : /^(push|set|add)$/.test(methodCall(parent.parent)?.name ?? "") && methodCall(parent.parent)!.receiver === use;
    const isLaterLoop = (node: ts.Node): boolean =>
      node.pos >= loop.node.end && (ts.isIterationStatement(node, false) || !!methodCall(node, "forEach"));
    return fills && !!ts.findAncestor(use, isLaterLoop);
  };
  const shared = loop.isExpression ? undefined : results.find(({ binding }) => referencesOf(binding).some(isFilledByLaterLoop));
  return shared && `another loop goes on to fill ${quoted(shared.binding.name)}, and the two read best alike`;
}

/** The function works on items of any type, and has nothing but the loop, its guards and its `return`. */
function isWholeHelper(inspection: Inspection): boolean {
  const { loop, survey } = inspection;
  const helper = enclosingFunction(loop.statement);
  const isParameter = (node: ts.Node | undefined): boolean =>
    bindingOf(node)?.declaration.parent === helper && ts.isParameter(bindingOf(node)!.declaration);
  if (ts.isSourceFile(helper) || !loop.host || loop.host.parent !== helper.body || !isParameter(loop.source?.collection))
    return false;
  const isFrame = (statement: ts.Statement): boolean =>
    statement === loop.host ||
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
