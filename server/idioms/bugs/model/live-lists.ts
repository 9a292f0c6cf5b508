// The DOM's lists that change with the document, and the calls that take a node out of each.
import { ts } from "ts-morph";
import { occurrencesOf } from "../../../analysis/file-index";
import { oncePer } from "../../../analysis/once-per";
import { bindingOf, isReassigned, isWritten } from "../../../analysis/scope";
import type { SourceUnit } from "../../../analysis/source-unit";
import { binaryOf, enclosingFunction, methodCall, ownerOf, someNode, stringOf } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { calleesOf, callsOf, usesOfArgument } from "./callees";
import { guardsOf } from "./guards";
import { isSame, lastNameOf, resolved } from "./values";
import type { Walk } from "./walk";

export interface LiveList {
  /** The property or method that gives it. */
  readonly name: string;
  /** Absent if only the caller can name it. */
  readonly owner?: ts.Expression;
  readonly query?: string;
  readonly passedAt?: ts.Node;
  /** Only its name says that it is the DOM's. */
  readonly isDoubtful?: boolean;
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

export const mayDetachNodes = oncePer((file: ts.SourceFile) => /\.remove(Child\(|\(\))/.test(file.text));

/** The live lists that the expression may be. */
export function liveListsOf(unit: SourceUnit, list: ts.Expression, depth = 0): LiveList[] {
  const node = resolved(list);
  const call = methodCall(node);
  if (call) return /^getElementsBy/.test(call.name) ? [{ name: call.name, query: stringOf(call.args.at(-1)) }] : [];
  if (ts.isPropertyAccessExpression(node))
    return isLiveProperty(unit, node)
      ? [{ name: node.name.text, owner: node.expression, isDoubtful: !belongsToElement(unit, node) }]
      : [];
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
  const passed = callsOf(declaration.parent).flatMap(
    (each) => each.arguments[declaration.parent.parameters.indexOf(declaration)] ?? [],
  );
  return passed.flatMap((passedAt) =>
    liveListsOf(unit, passedAt, depth + 1).map((live) => ({ ...live, owner: undefined, passedAt })),
  );
}

function isLiveProperty(unit: SourceUnit, node: ts.PropertyAccessExpression): boolean {
  const name = node.name.text;
  if (QUERIED.test(name)) return lastNameOf(node.expression) === "document";
  if (!CHILDREN.test(name) && !Object.hasOwn(REMOVERS, name) && name !== "classList") return false;
  const kind = kindOf(unit, node);
  return kind === "array-like" || (kind !== "array" && (/^(childNodes|classList)$/.test(name) || !isOwnArray(node)));
}

const ARRAY_METHODS = /^(forEach|map|filter|push|splice|slice|indexOf|includes|some|every|find|concat|pop|shift)$/;

/** The file makes this list itself, or calls on it a method that the DOM's collections lack. */
function isOwnArray(list: ts.PropertyAccessExpression): boolean {
  return occurrencesOf(list.name.text, list.getSourceFile()).some(({ parent }) => {
    const isList = ts.isPropertyAccessExpression(parent) && parent.getText() === list.getText();
    return isList
      ? isWritten(parent) || ARRAY_METHODS.test(methodCall(parent.parent.parent)?.name ?? "")
      : ts.isPropertyDeclaration(parent) && list.expression.kind === ts.SyntaxKind.ThisKeyword;
  });
}

const OF_AN_ELEMENT =
  /^(querySelector(All)?|closest|tagName|nodeName|nodeType|classList|className|[gs]etAttribute|dataset|textContent|innerHTML|style|parentNode|parentElement|firstChild|lastChild|appendChild|insertBefore|selectedIndex)$/;

/** Any tree or table may call its list `children` or `rows`. This one's owner comes from the document, or is used as an element. */
function belongsToElement(unit: SourceUnit, list: ts.PropertyAccessExpression): boolean {
  const owner = list.expression;
  const isUsedAsElement = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) && OF_AN_ELEMENT.test(node.name.text) && isSame(node.expression, owner);
  return (
    /^(childNodes|classList)$/.test(list.name.text) ||
    kindOf(unit, list) === "array-like" ||
    /\b(document|querySelector|getElement\w+|closest|parentNode|parentElement)\b/.test(resolved(owner).getText()) ||
    (owner.kind === ts.SyntaxKind.ThisKeyword &&
      /Element\b/.test(ts.findAncestor(list, ts.isClassLike)?.heritageClauses?.[0]?.getText() ?? "")) ||
    someNode(enclosingFunction(list), isUsedAsElement)
  );
}

/** Whether the call or assignment takes the loop's current node out of the list. */
export function takesOut(walk: Walk, live: LiveList, node: ts.Expression): boolean {
  const assignment = binaryOf(node, ts.SyntaxKind.EqualsToken);
  if (assignment) {
    const classes = walk.isItem(ownerOf(assignment.left, "className")) ? stringOf(assignment.right)?.split(" ") : undefined;
    return live.name === "getElementsByClassName" && !!live.query && classes?.includes(live.query) === false;
  }
  const holdsNodes = !/^(attributes|cssRules|classList)$/.test(live.name);
  if (holdsNodes && !live.isDoubtful && ts.isCallExpression(node) && isDetachedByCallee(walk, node)) return true;
  const call = methodCall(node);
  if (!call) return false;
  const { name, receiver, args } = call;
  const isOwner = isSame(receiver, live.owner);
  if (live.name === "classList") return name === "remove" && walk.isList(receiver) && walk.isItem(args[0]);
  if (REMOVERS[live.name]?.test(name) && (isOwner || walk.isList(receiver)))
    return args.some((argument) => walk.offsetOfIndex(argument) === 0 || walk.usesItem(argument));
  if (!holdsNodes) return false;
  const isDom = !live.isDoubtful || seemsToBeInDocument(walk, live, name === "appendChild");
  // Any tree's `removeChild` shrinks its `children`.
  if (name === "removeChild") return walk.isItem(args[0]) && (isDom || isOwner || !live.owner);
  if (name === "remove" && args.length === 0) return isDom && walk.isItem(receiver);
  if (CHILDREN.test(live.name) || live.name === "options") {
    const moves = /^(appendChild|insertBefore|append|prepend)$/.test(name);
    return isDom && moves && walk.isItem(args[0]) && !isOwner && !walk.usesItem(receiver);
  }
  if (live.name === "getElementsByClassName") {
    const isOfItem = walk.isItem(ownerOf(receiver, "classList"));
    if (isOfItem) return /^(remove|replace)$/.test(name) && !!live.query && stringOf(args[0]) === live.query;
  }
  const isReplaced = name === "replaceChild" ? walk.isItem(args[1]) : name === "replaceWith" && walk.isItem(receiver);
  return isReplaced && /TagName/.test(live.name) && isOtherThan(args[0], live.query) && !mayPutBack(walk, live, node);
}

/** A wrapper takes the node, or a copy of it, back into the document, where the query finds it in the same place. */
function mayPutBack(walk: Walk, { query }: LiveList, replacing: ts.Node): boolean {
  const isLike = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node)
      ? /^(outerHTML|cloneNode)$/.test(node.name.text) && walk.isItem(node.expression)
      : ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node)
        ? node.text === query || node.text.includes(`<${query}`)
        : ts.isCallExpression(node) && node !== replacing && node.arguments.some((argument) => walk.isItem(argument));
  return someNode(walk.body, isLike);
}

/** `node.parentNode.removeChild(node)` or `node.remove()` in a function that gets the node. */
function isDetachedByCallee(walk: Walk, call: ts.CallExpression): boolean {
  const detaches = (use: ts.Node): boolean => {
    const removal = methodCall(use.parent, "removeChild") ?? methodCall(use.parent.parent, "remove");
    const guards = removal && guardsOf(removal.node, enclosingFunction(use));
    return (
      !!guards &&
      removal.args.length === Number(removal.name === "removeChild") &&
      guards.every(({ test }) => /^\w+(\.parent\w+)?$/.test(test.getText()))
    );
  };
  return (
    calleesOf(call).length === 1 &&
    call.arguments.some((argument) => walk.isItem(argument) && usesOfArgument(argument).some(detaches))
  );
}

/** Only a reason to keep quiet: such an object describes nodes, and does not hold them as a parent does. */
const DESCRIBES = /props|vnode|vdom|opt|conf|data|model|spec|attrs|args|param|state|settings|^item$|^def/i;

/** The loop's items are used as elements, and the list's owner may well be their parent. */
function seemsToBeInDocument(walk: Walk, { owner }: LiveList, isAppended: boolean): boolean {
  if (owner && (owner.kind === ts.SyntaxKind.ThisKeyword || DESCRIBES.test(lastNameOf(owner)))) return false;
  const isAskedAsElement = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) && OF_AN_ELEMENT.test(node.name.text) && walk.isItem(node.expression);
  return someNode(walk.body, isAskedAsElement) || isAppended;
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
