// The DOM's lists that change with the document, and the calls that take a node out of each.
import { ts } from "ts-morph";
import { occurrencesOf } from "../../../analysis/file-index";
import { bindingOf, isReassigned } from "../../../analysis/scope";
import type { SourceUnit } from "../../../analysis/source-unit";
import { binaryOf, isCalled, methodCall, ownerOf, stringOf, withWrappers } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { isSame, lastNameOf, resolved } from "./values";
import type { Walk } from "./walk";

export interface LiveList {
  /** The property or method that gives it. */
  readonly name: string;
  /** Absent if only the caller can name it. */
  readonly owner?: ts.Expression;
  readonly query?: string;
  readonly passedAt?: ts.Node;
}

const CHILDREN = /^(childNodes|children)$/;
const QUERIED = /^(getElementsBy\w+|images|links|forms|scripts|elements)$/;
/** The owner's method that removes by index or by name. */
const REMOVERS: Readonly<Record<string, RegExp>> = {
  attributes: /^removeAttribute(NS|Node)?$/,
  options: /^remove$/,
  rows: /^deleteRow$/,
  cells: /^deleteCell$/,
  cssRules: /^(delete|remove)Rule$/,
};

/** The live lists that the expression may be. */
export function liveListsOf(unit: SourceUnit, list: ts.Expression, depth = 0): LiveList[] {
  const node = resolved(list);
  const call = methodCall(node);
  if (call) return /^getElementsBy/.test(call.name) ? [{ name: call.name, query: stringOf(call.args.at(-1)) }] : [];
  if (ts.isPropertyAccessExpression(node))
    return isLiveProperty(unit, node) ? [{ name: node.name.text, owner: node.expression }] : [];
  const variable = bindingOf(node);
  if (!variable || isReassigned(variable)) return [];
  const { declaration } = variable;
  if (ts.isBindingElement(declaration)) {
    const name = (declaration.propertyName ?? declaration.name).getText();
    const owner = ts.isVariableDeclaration(declaration.parent.parent) ? declaration.parent.parent.initializer : undefined;
    return name === "childNodes" || (name === "children" && kindOf(unit, node) === "array-like") ? [{ name, owner }] : [];
  }
  if (!ts.isParameter(declaration) || depth > 1) return [];
  if (/^(HTMLCollection|NodeListOf<ChildNode>)/.test(declaration.type?.getText() ?? "")) return [{ name: "children" }];
  return argumentsPassedFor(declaration).flatMap((passedAt) =>
    liveListsOf(unit, passedAt, depth + 1).map((live) => ({ ...live, owner: undefined, passedAt })),
  );
}

function isLiveProperty(unit: SourceUnit, node: ts.PropertyAccessExpression): boolean {
  const name = node.name.text;
  if (QUERIED.test(name)) return lastNameOf(node.expression) === "document";
  if (!CHILDREN.test(name) && !Object.hasOwn(REMOVERS, name) && name !== "classList") return false;
  return kindOf(unit, node) !== "array";
}

function argumentsPassedFor(parameter: ts.ParameterDeclaration): ts.Expression[] {
  const owner = parameter.parent;
  const name = ts.getNameOfDeclaration(owner);
  if (!name || !ts.isMemberName(name)) return [];
  const isMember = !ts.isFunctionDeclaration(owner) && !ts.isVariableDeclaration(name.parent);
  return occurrencesOf(name.text, owner.getSourceFile()).flatMap((id) => {
    const callee = isMember ? id.parent : id;
    const isSameFunction = isMember
      ? ts.isPropertyAccessExpression(callee) && callee.name === id
      : bindingOf(id) === bindingOf(name);
    const call = isSameFunction && isCalled(callee) ? (withWrappers(callee).parent as ts.CallExpression) : undefined;
    return call?.arguments?.[owner.parameters.indexOf(parameter)] ?? [];
  });
}

/** Whether the call or assignment takes the loop's current node out of the list. */
export function takesOut(walk: Walk, live: LiveList, node: ts.Expression): boolean {
  const assignment = binaryOf(node, ts.SyntaxKind.EqualsToken);
  if (assignment) {
    const classes = walk.isItem(ownerOf(assignment.left, "className")) ? stringOf(assignment.right)?.split(" ") : undefined;
    return live.name === "getElementsByClassName" && !!live.query && classes?.includes(live.query) === false;
  }
  const call = methodCall(node);
  if (!call) return false;
  const { name, receiver, args } = call;
  const isOwner = isSame(receiver, live.owner);
  if (live.name === "classList") return name === "remove" && walk.isList(receiver) && walk.isItem(args[0]);
  if (REMOVERS[live.name]?.test(name) && (isOwner || walk.isList(receiver)))
    return args.some((argument) => walk.offsetOfIndex(argument) === 0 || walk.usesItem(argument));
  if (live.name === "attributes" || live.name === "cssRules") return false;
  if (name === "removeChild") return walk.isItem(args[0]);
  // Any tree may call its list `children`, and only the DOM is known to shrink it in `remove`.
  const isDom = live.name !== "children" || showsDom(walk, live);
  if (name === "remove" && args.length === 0) return isDom && walk.isItem(receiver);
  if (CHILDREN.test(live.name) || live.name === "options") {
    const moves = /^(appendChild|insertBefore)$/.test(name) || (isDom && /^(append|prepend)$/.test(name));
    return moves && walk.isItem(args[0]) && !isOwner && !walk.usesItem(receiver) && (isDom || name === "appendChild");
  }
  if (live.name === "getElementsByClassName") {
    const isOfItem = walk.isItem(ownerOf(receiver, "classList"));
    if (isOfItem) return /^(remove|replace)$/.test(name) && !!live.query && stringOf(args[0]) === live.query;
  }
  const isReplaced = name === "replaceChild" ? walk.isItem(args[1]) : name === "replaceWith" && walk.isItem(receiver);
  return isReplaced && /TagName/.test(live.name) && isOtherThan(args[0], live.query);
}

function showsDom({ loop, list }: Walk, { owner }: LiveList): boolean {
  const around = ts.findAncestor(loop.node, ts.isFunctionLike) ?? loop.unit.file;
  const text = `${around.getText()} ${owner ? resolved(owner).getText() : ""}`;
  return (
    kindOf(loop.unit, list) === "array-like" ||
    /\b(document|querySelector|tagName|nodeName|classList|[gs]etAttribute|dataset|textContent|innerHTML)\b/.test(text)
  );
}

/** A new node that the query by tag cannot find. */
function isOtherThan(replacement: ts.Expression | undefined, tag: string | undefined): boolean {
  const made = replacement && methodCall(resolved(replacement));
  const madeTag = made?.name === "createElement" ? stringOf(made.args[0]) : undefined;
  return made?.name === "createTextNode" || (!!madeTag && !!tag && tag !== "*" && madeTag.toLowerCase() !== tag.toLowerCase());
}

/** A node that is put in the place of the one that goes keeps the list as long as it was. */
export function mayRefill(walk: Walk, live: LiveList, removal: ts.Expression): boolean {
  const isParent = (node: ts.Expression): boolean =>
    !live.owner || isSame(node, live.owner) || /^parent/.test(lastNameOf(resolved(node)));
  return walk.calls.some((node) => {
    const call = node === removal ? undefined : methodCall(node);
    if (!call) return false;
    if (/^(before|after|replaceWith)$/.test(call.name)) return walk.isItem(call.receiver);
    if (/^(setAttribute|add|insertR)/.test(call.name))
      return !CHILDREN.test(live.name) && (isSame(call.receiver, live.owner) || walk.isList(call.receiver));
    return (
      /^(insertBefore|replaceChild|appendChild|insertAdjacent\w+)$/.test(call.name) &&
      isParent(call.receiver) &&
      (!!live.owner || call.name !== "appendChild") &&
      !isOtherThan(call.args[0], QUERIED.test(live.name) ? live.query : undefined)
    );
  });
}
