// A buffer that still holds items when its loop ends, and the flush that mends it.
import { ts } from "ts-morph";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isExported, isReference, referencesOf } from "../../../analysis/scope";
import { isRepeated } from "../../../analysis/seeds";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  isFunction,
  itemsOfLiteral,
  methodCall,
  numberOf,
  ownerOf,
  quoted,
  someNode,
} from "../../../analysis/syntax";
import { comparisonOf, MIRRORED } from "../../../analysis/terms";
import type { Line, Repair } from "../../bug";
import { isEndThoughtOf } from "../../runs/model/losing";
import { type Buffer, buffersOf, isCarried, isEmpty } from "./buffers";
import { anchorOf } from "./edits";
import { comparisonIn } from "./guards";
import { dependsOn, firstValueAt, isSame, lastNameOf, resolved } from "./values";
import { subscriptOf, walkOf } from "./walk";

export function collectionOf(loop: Loop): ts.Expression | undefined {
  return walkOf(loop)?.list ?? loop.source?.collection;
}

/** The loop's buffers that nothing can see once it has ended, where nothing shows that this is meant. */
export function leftOverBuffers(loop: Loop): Buffer[] {
  const collection = collectionOf(loop);
  if (!collection || itemsOfLiteral(resolved(collection))) return [];
  return buffersOf(loop).filter(
    (buffer) =>
      isForgotten(loop, buffer) &&
      !looksForEnd(loop, buffer, collection) &&
      !isEndThoughtOf(loop, methodCall(resolved(collection), "split")?.receiver ?? collection),
  );
}

function isForgotten({ node }: Loop, { name, helper, reset, flush, isRecord }: Buffer): boolean {
  const variable = bindingOf(name);
  if (!variable || !ts.isVariableDeclaration(variable.declaration) || isExported(variable)) return false;
  if (enclosingFunction(variable.declaration) !== enclosingFunction(node) || !(isRecord || isEmpty(firstValueAt(variable, node))))
    return false;
  const isStored = (part: ts.Node): boolean =>
    bindingOf(ts.isYieldExpression(part) ? part.expression : methodCall(part, "push")?.args[0]) === variable;
  const stores = findAll(node, ts.isExpression).filter(isStored);
  if (isRecord && (stores.length !== 1 || !flush.some((statement) => contains(statement, stores[0]!)))) return false;
  const helperName = helper && bindingOf(ts.getNameOfDeclaration(helper as ts.Declaration));
  const isInside = (id: ts.Node): boolean => contains(node, id) || (!!helper && contains(helper, id));
  // `groups.push((group = []))` hands a group on before it is filled.
  const isShared = !ts.isExpressionStatement(reset.parent) && ts.isBinaryExpression(reset);
  const handsOn = flush.some((statement) =>
    someNode(statement, (part) => ts.isCallExpression(part) || ts.isYieldExpression(part) || ts.isBinaryExpression(part)),
  );
  return (
    handsOn &&
    !isShared &&
    !isRepeated(node, variable.declaration.parent.parent.parent) &&
    referencesOf(variable).every(isInside) &&
    (!helper || (!!helperName && referencesOf(helperName).every(isInside)))
  );
}

/** The flush also happens for the last item, or in a second place. */
function looksForEnd(loop: Loop, { guards, flush, fills, isIn, reset, helper }: Buffer, collection: ts.Expression): boolean {
  const walk = walkOf(loop);
  const isAboutEnd = (node: ts.Expression): boolean =>
    isSame(ownerOf(resolved(node), "length") ?? ownerOf(resolved(node), "size"), collection) ||
    isSame(methodCall(resolved(node), "at")?.receiver, collection) ||
    (walk?.offsetOf(node) ?? 0) > 0 ||
    (!!walk?.bound?.cache && bindingOf(node) === walk.bound.cache) ||
    /^(is|at)?(last|final|end|eof|done)|hasNext|remaining|total/i.test(lastNameOf(node));
  const isFlushedElsewhere = findAll(loop.bodyNode, ts.isCallExpression).some(
    (call) =>
      call.arguments.some(isIn) &&
      ![...flush, ...fills, reset, ...guards.map(({ test }) => test)].some((known) => contains(known, call)) &&
      !helper &&
      ts.isExpressionStatement(ts.isAwaitExpression(call.parent) ? call.parent.parent : call.parent),
  );
  const countsDown = (node: ts.Expression): boolean => {
    const start = firstValueAt(bindingOf(node), loop.node);
    return !!start && isSame(ownerOf(start, "length"), collection);
  };
  const isEndTest = (test: ts.Expression): boolean =>
    dependsOn(test, loop.bodyNode, (node) => (isCarried(loop, node) ? countsDown(node) : isAboutEnd(node)));
  return (
    isFlushedElsewhere ||
    guards.some(
      ({ test }) =>
        isEndTest(test) ||
        (!!binaryOf(test, ts.SyntaxKind.BarBarToken) &&
          !!walk?.index &&
          someNode(
            test,
            (node) =>
              !!comparisonOf(node as ts.Expression) &&
              walk.offsetOfIndex((resolved(node as ts.Expression) as ts.BinaryExpression).left) !== undefined,
          )),
    )
  );
}

/** The test by which the buffer is handed on when it is full: by its length, a count or a weight. */
export function fullnessOf(loop: Loop, { guards, isIn }: Buffer): { test: ts.Expression; size: ts.Expression } | undefined {
  const index = walkOf(loop)?.index;
  // What stands at a growing place, as in `text[offset]`, does not grow.
  const grows = (side: ts.Expression): boolean =>
    !subscriptOf(resolved(side)) &&
    !/^(charAt|charCodeAt|codePointAt|get)$/.test(methodCall(resolved(side))?.name ?? "") &&
    dependsOn(
      side,
      loop.bodyNode,
      (node) => (!!(ownerOf(node, "length") ?? methodCall(node, "push")) && isIn(node)) || isTally(loop, node),
    );
  const parts = guards.flatMap((guard) =>
    guard.holds ? findAll(guard.test, ts.isBinaryExpression).map((test) => ({ test, holds: true })) : [guard],
  );
  for (const guard of parts) {
    const comparison = comparisonIn(guard);
    if (!comparison) continue;
    const remainder = binaryOf(comparison.left, ts.SyntaxKind.PercentToken);
    if (remainder && (grows(remainder.left) || someNode(remainder.left, (node) => !!index && bindingOf(node) === index)))
      return { test: guard.test, size: remainder.right };
    const { left, right } = comparison;
    const [relation, size] = grows(left)
      ? [comparison.relation, right]
      : grows(right)
        ? [MIRRORED[comparison.relation], left]
        : [];
    if (size && /^(>=?|===)$/.test(relation!) && numberOf(size) !== 0 && !(grows(left) && grows(right)))
      return { test: guard.test, size };
  }
  return undefined;
}

/** A number that the body only adds to and sets back. */
export function isTally(loop: Loop, node: ts.Node): boolean {
  const variable = isCarried(loop, node) && bindingOf(node) !== walkOf(loop)?.index ? bindingOf(node) : undefined;
  const counts = ({ parent }: ts.Node): boolean =>
    /^\+\+|\+\+$/.test(parent.getText()) ||
    !!binaryOf(parent, ts.SyntaxKind.PlusEqualsToken) ||
    !!binaryOf(parent, ts.SyntaxKind.PlusToken);
  const uses = variable ? referencesOf(variable).filter((id) => contains(loop.bodyNode, id)) : [];
  return (
    numberOf(firstValueAt(variable, loop.node)) === 0 &&
    uses.some(counts) &&
    !uses.some(({ parent }) => /^--|--$/.test(parent.getText()))
  );
}

/** Whether the statements could stand after the loop: they use none of its own variables, and do not jump. */
export function canFollow(loop: Loop, statements: readonly ts.Statement[]): boolean {
  const isLoopsOwn = (node: ts.Node): boolean => {
    const variable = isReference(node) ? bindingOf(node) : undefined;
    if (!variable || statements.some((statement) => variable.declarations.some((each) => contains(statement, each))))
      return false;
    return contains(loop.node, variable.declaration) || variable === walkOf(loop)?.index;
  };
  const owner = ts.findAncestor(loop.bodyNode, isFunction);
  const ownsThis = !!owner && contains(loop.node, owner) && !ts.isArrowFunction(owner);
  return statements.every(
    (statement) =>
      !someNode(
        statement,
        (node) =>
          isLoopsOwn(node) ||
          (ownsThis && node.kind === ts.SyntaxKind.ThisKeyword) ||
          (ts.isAwaitExpression(node) && !!owner && contains(loop.node, owner)),
      ) && jumpsOutOf(statement).length === 0,
  );
}

/** Repeats the statements after the loop, under `when` unless they are an `if` of their own. */
export function repeatedAfter(
  loop: Loop,
  statements: readonly ts.Statement[],
  when: string | undefined,
  title: string,
): Repair | string {
  const anchor = anchorOf(loop);
  if (!anchor || !canFollow(loop, statements))
    return `${quoted(statements[0]!)} needs the loop's own variables. Repeat it after the loop, for what is left`;
  const lines: readonly Line[] = when ? [{ when, lines: statements }] : statements;
  return { title, edits: [{ place: "after", statement: anchor, lines }] };
}

export function finalFlush(loop: Loop, { name, flush, isIn, isRecord }: Buffer, title: string): Repair | string {
  const [first] = flush;
  const isGuarded = flush.length === 1 && ts.isIfStatement(first!) && !first.elseStatement && isIn(first.expression);
  return repeatedAfter(loop, flush, isGuarded ? undefined : isRecord ? name.getText() : `${name.getText()}.length > 0`, title);
}
