// Code away from a loop that takes items out of the list that it walks.
import { ts } from "ts-morph";
import type { Effect, Value } from "../../../analysis/effects/heap";
import { functionIn, mayRunUnasked, membersNamed } from "../../../analysis/effects/members";
import { indexOf, occurrencesOf } from "../../../analysis/file-index";
import { oncePer } from "../../../analysis/once-per";
import { memo } from "../../../analysis/project/memo";
import { bindingOf, isWritten, referencesOf } from "../../../analysis/scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isCalled,
  isEmptyList,
  isFunction,
  isPath,
  methodCall,
  numberOf,
  someNode,
  unwrap,
  withWrappers,
} from "../../../analysis/syntax";
import { copiedBy } from "../../removal/model/by-copy-index";
import { calleesOf } from "./callees";
import { guardsOf } from "./guards";
import { dependsOn, lastNameOf, resolved, valuesOf } from "./values";
import type { Walk } from "./walk";

/** Only ever a reason not to look further. */
export const NAMED_FOR_REMOVAL =
  /remov|delet|destroy|dispos(?!able)|detach|drop|close|unsub|unreg|unbind|kill|pull|erase|release|discard|^off$/i;

/** The names by which the expression's list may be known: `this.byName[name] || []` gives `byName`. */
export function namesOf(expression: ts.Expression, depth = 0): string[] {
  const node = unwrap(expression);
  const further = (parts: readonly ts.Expression[]): string[] =>
    depth < 4 ? parts.flatMap((part) => namesOf(part, depth + 1)) : [];
  if (ts.isPropertyAccessExpression(node)) {
    const getters = mayRunUnasked(node.getSourceFile()) ? membersNamed(node.getSourceFile(), `get ${node.name.text}`) : [];
    return [node.name.text, ...further(returnedBy(getters.flatMap((getter) => functionIn(getter) ?? [])))];
  }
  if (ts.isElementAccessExpression(node)) return further([node.expression]);
  if (ts.isBinaryExpression(node)) return further([node.left, node.right]);
  if (ts.isConditionalExpression(node)) return further([node.whenTrue, node.whenFalse]);
  if (ts.isCallExpression(node)) return further([methodCall(node, "get")?.receiver ?? returnedBy(calleesOf(node))].flat());
  const variable = bindingOf(node);
  const property =
    variable && ts.isBindingElement(variable.declaration) ? variable.declaration.propertyName?.getText() : undefined;
  return ts.isIdentifier(node) ? [property ?? node.text, ...further(variable ? valuesOf(variable) : [])] : [];
}

/** What these functions give back, if they do nothing else. */
function returnedBy(getters: readonly ts.FunctionLikeDeclaration[]): ts.Expression[] {
  return getters.flatMap(({ body }) => {
    const [only] = ts.isBlock(body!) ? body.statements : [];
    return (only && ts.isReturnStatement(only) && only.expression) || [];
  });
}

const MAY_SHRINK = /splice\(|Spliced\(|\.filter\(|\.shift\(|(emove\w*|pull)\([^(),]+,|\+ 1\)[\])]|!==? ?\w+\)[\s{]*\w+\.push\(/;

export const mayShrinkLists = oncePer((file: ts.SourceFile) => MAY_SHRINK.test(file.text));

function isShrinking(method: string): boolean {
  return method === "splice" || method === "shift";
}

const makesLists = oncePer((code: ts.Node): boolean =>
  /filter|Spliced|slice|push/.test(code.getSourceFile().text.slice(code.pos, code.end)),
);

/** To see what a variable holds is slow, and of no use in a function that copies no list. */
function mayBeNewList(value: ts.Expression): boolean {
  let outermost = enclosingFunction(value);
  while (outermost.parent && !ts.isSourceFile(enclosingFunction(outermost))) outermost = enclosingFunction(outermost);
  return makesLists(outermost);
}

/** The code of a file that may shrink a list, by the list's name. It spares most loops the study of their effects. */
const sitesIn = oncePer((file: ts.SourceFile): Map<string, ts.Node[]> => {
  const sites = new Map<string, ts.Node[]>();
  const note = (list: ts.Expression, site: ts.Node): void => {
    for (const name of new Set(namesOf(list))) sites.set(name, [...(sites.get(name) ?? []), site]);
  };
  const { calls, definitions } = indexOf(file);
  const assignments = definitions
    .filter(ts.isBinaryExpression)
    .filter((node) => mayBeNewList(node.right) && choiceInNewList(node));
  const removals = calls.filter(({ expression, arguments: args }) => {
    const name = lastNameOf(expression);
    return isShrinking(name) || (args.length === 2 && NAMED_FOR_REMOVAL.test(name));
  });
  for (const node of [...assignments, ...removals].sort((a, b) => a.pos - b.pos || b.end - a.end)) {
    if (ts.isBinaryExpression(node)) note(node.left, node);
    else if (isShrinking(lastNameOf(node.expression))) note(methodCall(node)?.receiver ?? node, node);
    else for (const argument of node.arguments) note(argument, node);
  }
  return sites;
});

/** `listeners = listeners.slice()` or `clone(listeners)`, on some way to the loop. A variable that is always a copy is a list like any other. */
export function mayWalkCopy({ list }: Walk): boolean {
  const variable = bindingOf(list);
  const values = variable && enclosingFunction(variable.declaration) === enclosingFunction(list) ? valuesOf(variable) : [];
  if (values.length === 1 && copiedBy(values[0]!)) return false;
  const copies = (node: ts.Node): boolean =>
    (ts.isExpression(node) && !!copiedBy(node)) ||
    (!!variable && ts.isCallExpression(node) && node.arguments.some((each) => bindingOf(each) === variable));
  return [list, ...values].some((value) => someNode(value, copies));
}

export function sitesThatMayShrink({ list, loop }: Pick<Walk, "list" | "loop">): ts.Node[] {
  const { file } = loop.unit;
  const sites = mayShrinkLists(file) ? sitesIn(file) : undefined;
  return sites?.size ? [...new Set(namesOf(list).flatMap((name) => sites.get(name) ?? []))] : [];
}

const namesGivenIn = oncePer((_: ts.SourceFile) => new Map<string, boolean>());

/** Whether the file may give a function this name: it stands there other than as a property that is only read. */
export function mayNameFunction(file: ts.SourceFile, name: string): boolean {
  const { text } = file;
  return memo(namesGivenIn(file), name, () => {
    for (let at = text.indexOf(name); name && at >= 0; at = text.indexOf(name, at + 1))
      if (
        !/[\w$.]/.test(text.charAt(at - 1))
          ? !/[\w$]/.test(text.charAt(at + name.length))
          : /^\s*[=[]/.test(text.slice(at + name.length))
      )
        return true;
    return false;
  });
}

const MOST_CALLERS = 40;

/** The names of the file's functions that hold one of these sites, or call one that does. */
export function namesLeadingTo(sites: readonly ts.Node[]): Set<string> {
  const names = new Set<string>();
  const places = [...sites];
  for (const place of places) {
    for (
      let code = ts.findAncestor(place.parent, isFunction);
      code && names.size < MOST_CALLERS;
      code = ts.findAncestor(code.parent, isFunction)
    ) {
      const fresh = namesOfFunction(code).filter((name) => !names.has(name));
      for (const name of fresh) {
        names.add(name);
        places.push(
          ...occurrencesOf(name, place.getSourceFile())
            .flatMap((id) => [id, id.parent].filter(isCalled))
            .filter(({ parent }) => handsOnGiven(parent)),
        );
      }
      if (namesOfFunction(code).length > 0) break;
    }
  }
  return names;
}

/** Only a call with an argument or `this` in it can pass a loop's item further down. */
function handsOnGiven(call: ts.Node): boolean {
  const isGiven = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword || bindingOf(node)?.kind === "parameter";
  return dependsOn(call, call.getSourceFile(), isGiven);
}

function namesOfFunction(code: ts.FunctionLikeDeclaration): string[] {
  const names = [code.name ?? [], ts.getNameOfDeclaration(code) ?? []].flat().map((name) => name.getText());
  const assignmentOf = (value: ts.Node): ts.BinaryExpression | undefined =>
    binaryOf(withWrappers(value).parent, ts.SyntaxKind.EqualsToken);
  for (let assignment = assignmentOf(code); assignment; assignment = assignmentOf(assignment))
    names.push(lastNameOf(assignment.left));
  return names;
}

/** For an assignment that gives a list a shorter copy of itself: the code that says which item is left out. */
export function choiceInNewList(node: ts.Node): ts.Node | undefined {
  const assignment = binaryOf(node, ts.SyntaxKind.EqualsToken);
  if (!assignment) return undefined;
  const isOld = (list: ts.Expression): boolean => namesOf(list).some((name) => namesOf(assignment.left).includes(name));
  const value = resolved(assignment.right);
  const call = methodCall(value);
  if (call?.name === "filter" || (call?.name === "toSpliced" && call.args.length === 2))
    return isOld(call.receiver) ? value : undefined;
  const joined =
    call?.name === "concat" ? [call.receiver, ...call.args] : ts.isArrayLiteralExpression(value) ? value.elements : [];
  const slices = joined.map((part) => methodCall(ts.isSpreadElement(part) ? part.expression : part, "slice"));
  if (slices.length === 2) return slices.every((slice) => slice && isOld(slice.receiver)) ? value : undefined;
  // `if (item !== gone) kept.push(item)`, in a loop over the old list.
  const kept = isEmptyList(value) ? bindingOf(assignment.right) : undefined;
  const [push, ...others] = (kept ? referencesOf(kept) : []).flatMap(({ parent }) => methodCall(parent.parent, "push") ?? []);
  const loop =
    push && others.length === 0 ? ts.findAncestor(push.node, (outer) => ts.isIterationStatement(outer, false)) : undefined;
  const goesThroughOld = !!loop && someNode(loop, (part) => ts.isExpression(part) && isPath(part) && isOld(part));
  return goesThroughOld ? guardsOf(push!.node, loop).at(-1)?.test : undefined;
}

/** One way in which a list loses an item. */
export interface Shrink {
  readonly effect: Effect;
  /** The splice, or the assignment of a filtered list. */
  readonly node: ts.Node;
  /** What says which item goes. Absent for `shift`. */
  readonly choice: ts.Node | undefined;
  readonly isReplacement: boolean;
}

export function shrinkBy(effect: Effect): Shrink | undefined {
  if (effect.kind !== "write") return undefined;
  const call = effect.method ? methodCall(effect.node) : undefined;
  if (call) {
    const removesOne =
      call.name === "shift" || (call.name === "splice" && call.args.length === 2 && numberOf(call.args[1]) === 1);
    const list = resolved(call.receiver);
    const isOwnCopy = !!copiedBy(list) && enclosingFunction(list) === enclosingFunction(call.node);
    return removesOne && !isOwnCopy ? { effect, node: call.node, choice: call.args[0], isReplacement: false } : undefined;
  }
  const { parent } = withWrappers(effect.node);
  const choice = choiceInNewList(parent);
  return choice && { effect, node: parent, choice, isReplacement: true };
}

/** Whether it moves the items under the loop. A new list does that only to a loop that looks the list up in every pass. */
export function disturbs({ effect, node, isReplacement }: Shrink, walk: Walk, lists: readonly Value[]): boolean {
  if (!isReplacement)
    return lists.includes(effect.of) && (isReadAfresh(walk) || !replacesList(enclosingFunction(node), walk, node));
  const variable = bindingOf(walk.list);
  return (
    isReadAfresh(walk) &&
    (variable ? effect.of.binding === variable : lists.some(({ owner, key }) => owner === effect.of && key === effect.key))
  );
}

function isReadAfresh({ kind, list }: Walk): boolean {
  const variable = bindingOf(list);
  return (
    (kind === "index" || kind === "in") &&
    (!variable || (variable.kind !== "const" && enclosingFunction(variable.declaration) !== enclosingFunction(list)))
  );
}

/** Whether the code puts another list in the place of the loop's before `until`, as one does to copy on write or to take a batch. */
export function replacesList(code: ts.Node, { list }: Walk, until: ts.Node): boolean {
  const names = namesOf(list);
  const isOutside = (target: ts.Expression): boolean =>
    isAccess(target) || (!!bindingOf(target) && enclosingFunction(bindingOf(target)!.declaration) !== code);
  return findAll(code, ts.isExpression).some((node) => {
    const assignment =
      ts.isBinaryExpression(node) && node.end <= until.pos ? binaryOf(node, ts.SyntaxKind.EqualsToken) : undefined;
    const target = assignment?.left ?? (ts.isDeleteExpression(node) && node.end <= until.pos ? node.expression : undefined);
    const isLazyStart =
      !!assignment && (ts.isBinaryExpression(unwrap(assignment.right)) || ts.isBinaryExpression(withWrappers(node).parent));
    const isOnOtherWay = guardsOf(node, code).length > 0 && (!assignment || isEmptyList(assignment.right));
    const isOwnAlias =
      !!target &&
      !!bindingOf(target) &&
      bindingOf(target) === bindingOf(list) &&
      enclosingFunction(node) === enclosingFunction(list);
    return (
      !!target &&
      !isLazyStart &&
      !isOnOtherWay &&
      !isOwnAlias &&
      enclosingFunction(node) === code &&
      isOutside(target) &&
      names.includes(lastNameOf(target))
    );
  });
}

/** The names of the properties and outer variables that the code sets, by which it may tell other code that it is at work. */
export function signalsOf(code: ts.Node): string[] {
  return findAll(code, ts.isExpression).flatMap((node) => {
    const variable = ts.isIdentifier(node) ? bindingOf(node) : undefined;
    const isShared = ts.isPropertyAccessExpression(node) || (!!variable && !contains(code, variable.declaration));
    return isShared && isWritten(node) && enclosingFunction(node) === code ? [lastNameOf(node)] : [];
  });
}

export function mentionsAny(code: ts.Node, names: readonly string[]): boolean {
  return someNode(code, (node) => ts.isMemberName(node) && names.includes(node.text));
}
