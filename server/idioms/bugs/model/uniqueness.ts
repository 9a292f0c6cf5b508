import { ts } from "ts-morph";
import { occurrencesOf } from "../../../analysis/file-index";
import { bindingOf, isGlobal } from "../../../analysis/scope";
import {
  binaryOf,
  booleanOf,
  enclosingFunction,
  findAll,
  isAccess,
  isFunction,
  type MethodCall,
  methodCall,
  nothingOf,
  numberOf,
  operandsOf,
  someNode,
  stringOf,
  unwrap,
  withWrappers,
} from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { callsOf } from "./callees";
import { comparisonIn, type Guard, guardsIn, guardsOf } from "./guards";
import { lastNameOf, resolved } from "./values";
import type { Walk } from "./walk";

/** A property by which one item is told from all others. A name is only ever a reason to keep quiet. */
const KEY =
  /(^_*|[a-z_])(id|Id|ID|uid|Uid|UID)$|^_*(get)?(key|name|slug|token|handle|ref|path|url|uri|href|src|email|hash|sku|code|index|label|title|value)$|[a-z](Key|Name|Path|Url|Index)$/;
const SHARED_KEY = /^_*(parent|owner|group|category|type|tag|node|event|class)_?(id|name)$|(val|pa|vo|gr)id$/i;

/** Whether one of these guards picks a single item, so that no second match can follow the first. */
export function picksOneItem(walk: Walk, guards: readonly Guard[]): boolean {
  const isEitherOne = ({ test, holds }: Guard): boolean => {
    const choices = holds ? operandsOf(test, ts.SyntaxKind.BarBarToken) : [];
    return choices.length > 1 && choices.every((choice) => picksOneItem(walk, guardsIn(choice, true)));
  };
  if (guards.some(isEitherOne)) return true;
  const keys = guards.flatMap((guard) => {
    const equals = guard.holds ? methodCall(guard.test) : undefined;
    const comparison =
      /^(equals?|is|eq|isEqual)$/.test(equals?.name ?? "") && equals!.args.length === 1
        ? { left: equals!.receiver, right: equals!.args[0]!, relation: "===" }
        : comparisonIn(guard);
    if (comparison?.relation !== "===" || walk.usesItem(comparison.left) === walk.usesItem(comparison.right)) return [];
    const [own, wanted] = walk.usesItem(comparison.left)
      ? [comparison.left, comparison.right]
      : [comparison.right, comparison.left];
    return [{ own, wanted }];
  });
  return keys.some(({ own, wanted }) => {
    if (isKey(own)) return true;
    if (walk.isItem(own) && isMadeDistinct(walk.list)) return true;
    if (isLiteral(resolved(wanted))) return false;
    if (isAddedOnce(walk) || makesRoomForNew(walk) || remembersMatch(walk)) return true;
    return walk.isItem(own) && (resolved(wanted).kind === ts.SyntaxKind.ThisKeyword || !mayHoldTwice(walk, own));
  });
}

function isKey(expression: ts.Expression): boolean {
  const node = resolved(expression);
  if (ts.isCallExpression(node))
    return isKey(node.expression) || [methodCall(node)?.receiver ?? [], node.arguments].flat().some(isKey);
  if (ts.isElementAccessExpression(node))
    return ts.isElementAccessExpression(resolved(node.expression)) || KEY.test(stringOf(node.argumentExpression) ?? "");
  const name = lastNameOf(node);
  return KEY.test(name) && !SHARED_KEY.test(name);
}

function isLiteral(node: ts.Expression): boolean {
  return numberOf(node) !== undefined || stringOf(node) !== undefined || booleanOf(node) !== undefined || !!nothingOf(node);
}

function isMadeDistinct(list: ts.Expression): boolean {
  return someNode(resolved(list), (node) => {
    const part = ts.isIdentifier(node) ? resolved(node) : node;
    return (ts.isNewExpression(part) && isGlobal(part.expression, "Set")) || !!methodCall(part, "keys");
  });
}

/** The file's pushes to a list of this name. */
export function pushesTo({ list, loop }: Walk): MethodCall[] {
  return occurrencesOf(lastNameOf(resolved(list)), loop.unit.file).flatMap((id) => {
    let node: ts.Node = ts.isPropertyAccessExpression(id.parent) && id.parent.name === id ? id.parent : id;
    while (ts.isElementAccessExpression(withWrappers(node).parent)) node = withWrappers(node).parent;
    return methodCall(withWrappers(node).parent.parent, "push") ?? [];
  });
}

function isAddedOnce(walk: Walk): boolean {
  const adders = pushesTo(walk).map(({ node }) => enclosingFunction(node));
  return (
    adders.length > 0 &&
    adders.every(
      (adder) =>
        /\.(indexOf|includes|some|find|findIndex|has|contains|remove\w*)\(|\bfor ?\(/.test(adder.getText()) &&
        adder !== enclosingFunction(walk.loop.node),
    )
  );
}

/** The loop's function is called just before an item is added, so that the new one takes the place of its like. */
function makesRoomForNew({ list, loop }: Walk): boolean {
  const owner = enclosingFunction(loop.node);
  const adds = ({ expression }: ts.CallExpression): boolean =>
    isAccess(expression) &&
    lastNameOf(expression.expression) === lastNameOf(list) &&
    /\b(push|unshift)\b/.test(expression.getText());
  return (
    isFunction(owner) &&
    callsOf(owner).some(
      (call) =>
        isFunction(enclosingFunction(call)) &&
        findAll(enclosingFunction(call), ts.isCallExpression).some((later) => later.pos >= call.end && adds(later)),
    )
  );
}

/** One variable takes the item that matched, so its author expects no second. */
function remembersMatch(walk: Walk): boolean {
  return findAll(walk.body, ts.isBinaryExpression).some(
    (node) =>
      binaryOf(node, ts.SyntaxKind.EqualsToken) &&
      !!bindingOf(node.left) &&
      walk.isItem(node.right) &&
      guardsOf(node, walk.body).length > 0,
  );
}

/** An object is in a list once, as a rule. Numbers, strings and callbacks repeat, and so may whatever a caller brings. */
function mayHoldTwice({ list, loop }: Walk, item: ts.Expression): boolean {
  const kind = kindOf(loop.unit, unwrap(item));
  if (kind === "number" || kind === "string" || kind === "boolean") return !/(ids|keys|names)$/i.test(lastNameOf(list));
  return (
    bindingOf(resolved(list))?.kind === "parameter" ||
    /listener|handler|callback|subscriber|event|hook/i.test(resolved(list).getText())
  );
}
