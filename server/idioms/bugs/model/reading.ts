// What becomes of an item that is read past the end of its list.
import { ts } from "ts-morph";
import { bindingOf, isWritten, referencesOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isFunction,
  isUsedAsTest,
  methodCall,
  someNode,
  withWrappers,
} from "../../../analysis/syntax";
import { comparisonOf } from "../../../analysis/terms";
import { usesOfArgument } from "./callees";
import { guardsOf, runsIn } from "./guards";
import { isSame } from "./values";
import { subscriptOf, type Walk } from "./walk";

/** The places where the body reads the list at the index plus `offset`. */
export function readsAt(walk: Walk, offset: number): ts.Expression[] {
  return findAll(walk.body, ts.isExpression).filter(
    (node) =>
      subscriptOf(node) &&
      !methodCall(node, "at") &&
      !isWritten(node) &&
      runsIn(node, walk.body) &&
      walk.offsetOf(node) === offset,
  );
}

/** The expression itself, or the uses of the variable that it is kept in. */
function usesOf(expression: ts.Node, body: ts.Node): ts.Node[] {
  const node = withWrappers(expression);
  const { parent } = node;
  const assignment = binaryOf(parent, ts.SyntaxKind.EqualsToken);
  const variable = bindingOf(
    ts.isVariableDeclaration(parent) ? parent.name : assignment?.right === node ? assignment.left : undefined,
  );
  if (!variable) return [node];
  return referencesOf(variable)
    .filter((id) => id.pos >= node.end && contains(body, id))
    .map(withWrappers);
}

export interface Harm {
  readonly effect: "throws" | "spoils" | "passes";
  readonly at: ts.Node;
}

export function describeHarm({ effect }: Harm): string {
  return { throws: "throws a TypeError", spoils: "spoils the result", passes: "hands that on as an item" }[effect];
}

/** The header has a further test, the body compares the index with something, or the list has grown since it was measured. */
export function hasOwnLimit({ loop: { node }, bound, index, body, list }: Walk): boolean {
  const grows = (part: ts.Node): boolean =>
    part.pos >= bound!.cache!.declaration.end &&
    part.end <= node.pos &&
    (isSame(methodCall(part, "push")?.receiver, list) ||
      (ts.isElementAccessExpression(part) && isWritten(part) && isSame(part.expression, list)));
  if (bound?.cache && someNode(enclosingFunction(node), grows)) return true;
  const condition = ts.isForStatement(node) ? node.condition : ts.isWhileStatement(node) ? node.expression : undefined;
  const isCompared = (id: ts.Node): boolean =>
    !!ts.findAncestor(id.parent, (outer) => (ts.isBinaryExpression(outer) ? !!comparisonOf(outer) : "quit"));
  return condition !== bound?.test || (!!index && referencesIn(index, body).some((id) => isCompared(id) || isUsedAsTest(id)));
}

const ARITHMETIC = /^([-+*/%]|\*\*)=?$/;

/** What `undefined` does in the place of these reads. Nothing if the code tests for it, or only compares it. */
export function harmOf(reads: readonly ts.Node[], body: ts.Node): Harm | undefined {
  const all = reads.flatMap((read) => usesOf(read, body));
  if (all.some(isTestedForPresence) || /isNaN|isFinite/.test(body.getText())) return undefined;
  const sure = all.filter((node) => guardsOf(node, body).length === 0 && runsIn(node, body) && !isCaught(node, body));
  const harms = [
    { effect: "throws", at: sure.find(isReadThrough) },
    { effect: "spoils", at: sure.find((node) => spoilsResult(node, body)) },
    {
      effect: "passes",
      at: [...all, ...all.flatMap(usesOfArgument)].some(mayMarkEnd)
        ? undefined
        : sure.find((node) => isHandedOn(node) && !isOnlyLookedUp(node)),
    },
  ] as const;
  return harms.find((harm): harm is typeof harm & { at: ts.Node } => !!harm.at);
}

/** Code that looks at what it is given may take `undefined` for the end of the input. */
function mayMarkEnd(use: ts.Node): boolean {
  return !!comparisonOf(use.parent as ts.Expression) || isTestedForPresence(use);
}

/** The function that gets it starts by searching a list for it, and finds nothing. */
function isOnlyLookedUp(argument: ts.Node): boolean {
  const [first] = usesOfArgument(argument);
  return !!first && /^(indexOf|includes|has)$/.test(methodCall(first.parent)?.name ?? "");
}

function isCaught(node: ts.Node, body: ts.Node): boolean {
  const attempt = ts.findAncestor(node, ts.isTryStatement);
  return !!attempt?.catchClause && contains(body, attempt);
}

function isTestedForPresence(node: ts.Node): boolean {
  const { parent } = node;
  if (isUsedAsTest(node) || ts.isTypeOfExpression(parent) || ts.isSwitchStatement(parent)) return true;
  if (isAccess(parent)) return !!parent.questionDotToken;
  return (
    ts.isBinaryExpression(parent) &&
    (/^(\|\||\?\?|&&)$/.test(parent.operatorToken.getText()) ||
      /^(undefined|null|void 0)$/.test((parent.left === node ? parent.right : parent.left).getText()))
  );
}

function isReadThrough(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  return (isAccess(parent) || ts.isCallExpression(parent) || ts.isForOfStatement(parent)) && parent.expression === node;
}

/** A built-in that keeps nothing, so that only what becomes of its result matters. */
function converts(node: ts.Node): boolean {
  return ts.isCallExpression(node) && /^(Math\.\w+|(Number\.)?parse(Int|Float)|Number|String)$/.test(node.expression.getText());
}

/** It makes NaN or "undefined" of a value that is then kept. */
function spoilsResult(node: ts.Node, body: ts.Node): boolean {
  const isWorkedOn = ({ parent }: ts.Node): boolean =>
    (ts.isBinaryExpression(parent) && ARITHMETIC.test(parent.operatorToken.getText())) ||
    converts(parent) ||
    ts.isTemplateSpan(parent);
  const isKept = (value: ts.Node): boolean =>
    usesOf(value, body).some((use) => {
      const { parent } = use;
      if (guardsOf(use, body).length > 0) return false;
      if (ts.isBinaryExpression(parent) && /^[-+*/]?=$/.test(parent.operatorToken.getText())) return true;
      return isWorkedOn(use) ? isKept(ts.isTemplateSpan(parent) ? parent.parent : parent) : isHandedOn(use);
    });
  return isWorkedOn(node) && isKept(node);
}

function isHandedOn({ parent }: ts.Node): boolean {
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) return isHandedOn(parent.parent);
  if (ts.isArrayLiteralExpression(parent)) return isHandedOn(parent);
  const callback = ts.isReturnStatement(parent) ? enclosingFunction(parent) : parent;
  if (isFunction(callback)) return !!methodCall(callback.parent, "map");
  return ts.isYieldExpression(parent) || (ts.isCallExpression(parent) && !isUsedAsTest(parent) && !converts(parent));
}
