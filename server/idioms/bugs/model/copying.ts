import { ts } from "ts-morph";
import { allows } from "../../../analysis/project/language-level";
import { bindingOf, constantValueOf, isWritten, referencesOf } from "../../../analysis/scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  isFunction,
  itemsOfLiteral,
  ownerOf,
  quoted,
  unwrap,
} from "../../../analysis/syntax";
import type { Edit, Repair } from "../../bug";
import { anchorOf, append, asOperand, declaring, freshName, replace } from "./edits";
import { resolved } from "./values";
import { subscriptOf, type Walk } from "./walk";

/** Makes the loop walk a copy of its list. `isArray` is false for a DOM list, which has no `slice`. */
export function walkACopy(walk: Walk, isArray = true): Repair | string {
  const { loop, list, kind } = walk;
  const title = `walk a copy of ${quoted(list)}`;
  const copy = (node: ts.Expression): string =>
    isArray
      ? `${asOperand(node)}.slice()`
      : `${allows(loop.unit, "Array.from") ? "Array.from" : "Array.prototype.slice.call"}(${node.getText()})`;
  if (kind === "of" && isArray && list.parent === loop.node && allows(loop.unit, "iteration"))
    return { title, edits: [replace(list, `[...${list.getText()}]`)] };
  if (kind === "of" || kind === "forEach") {
    const isOptional = !!(list.parent as ts.PropertyAccessExpression).questionDotToken;
    return {
      title,
      edits: [isArray && isOptional ? append(list, "?.slice()") : replace(list, copy(list)), ...namingOriginal(walk)],
    };
  }
  if (walk.moves.length > 0)
    return `the loop also moves ${quoted(walk.index!.name)} itself. Walk a copy of ${quoted(list)}, and remove by item rather than by index`;
  const reads = readsOfList(walk);
  const made = madeOnlyFor(walk, reads);
  if (made) return { title, edits: [replace(made, copy(made))] };
  const name = freshName(loop, "snapshot");
  const value = mayBeMissing(walk) ? `(${list.getText()} || []).slice()` : copy(list);
  const declaration: Edit = {
    place: "before",
    statement: anchorOf(loop)!,
    lines: [declaring(loop, "const", name, isArray ? value : copy(list))],
  };
  return { title, edits: [declaration, ...reads.map((read) => replace(read, name))] };
}

/** A callback's third parameter would be the copy. */
function namingOriginal({ body, list, kind }: Walk): Edit[] {
  const [, index, third] = kind === "forEach" && isFunction(body.parent) ? body.parent.parameters : [];
  const variable = bindingOf(third?.name);
  return variable
    ? [{ start: index!.end, end: third!.end, text: "" }, ...referencesOf(variable).map((id) => replace(id, asOperand(list)))]
    : [];
}

/** Where the header measures the list, and where the loop reads it by the index. */
function readsOfList(walk: Walk): ts.Expression[] {
  const isRead = (node: ts.Expression): boolean => {
    const { parent } = node;
    if (ts.isForInStatement(parent)) return parent === walk.loop.node;
    if (ts.isPropertyAccessExpression(parent))
      return parent.name.text === "length" && !contains(walk.body, node) && parent.expression === node;
    return false;
  };
  return findAll(walk.loop.node, ts.isExpression).flatMap((node) => {
    const read = subscriptOf(node);
    const isItem = read && walk.isList(read.list) && walk.offsetOfIndex(read.position) !== undefined && !isWritten(node);
    return isItem ? [read.list] : isRead(node) && walk.isList(node) ? [node] : [];
  });
}

/** The value of a variable that only the loop reads, so that it can be the copy itself. */
function madeOnlyFor(walk: Walk, reads: readonly ts.Node[]): ts.Expression | undefined {
  const variable = bindingOf(walk.list);
  const value = constantValueOf(variable);
  if (!value || (variable!.declaration as ts.VariableDeclaration).type || mayBeMissing(walk)) return undefined;
  const isOnlyRead = referencesOf(variable!).every(
    (id) => reads.includes(id) || (id.pos < walk.body.pos && ownerOf(id.parent as ts.Expression, "length") && !isTested(id)),
  );
  return isOnlyRead && enclosingFunction(value) === enclosingFunction(walk.loop.node) ? value : undefined;
}

function isTested({ parent }: ts.Node): boolean {
  return ts.isOptionalChain(parent);
}

/** `for…in` takes a missing list for an empty one, and a header may test for it. */
export function mayBeMissing({ kind, list, loop, body }: Walk): boolean {
  const value = resolved(list);
  const fallback = binaryOf(value, ts.SyntaxKind.BarBarToken) ?? binaryOf(value, ts.SyntaxKind.QuestionQuestionToken);
  if (itemsOfLiteral(fallback?.right ?? value)) return false;
  if (kind === "in") return !loop.unit.isTypeScript;
  const isHeaderTest = (node: ts.Expression): boolean =>
    !contains(body, node) &&
    node.getText() === unwrap(list).getText() &&
    (ts.isBinaryExpression(node.parent) || ts.isConditionalExpression(node.parent));
  return (
    findAll(loop.node, ts.isExpression).some(isHeaderTest) ||
    (!contains(loop.node, list) &&
      !!ts.findAncestor(list.parent.parent, (node) =>
        ts.isStatement(node)
          ? "quit"
          : ts.isConditionalExpression(node) || !!binaryOf(node, ts.SyntaxKind.AmpersandAmpersandToken),
      ))
  );
}
