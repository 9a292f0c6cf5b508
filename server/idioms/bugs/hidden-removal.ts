import { ts } from "ts-morph";
import type { Effect, Value } from "../../analysis/effects/heap";
import { callsTo, isLater, Study } from "../../analysis/effects/study";
import { ITEM } from "../../analysis/effects/summary";
import { oncePer } from "../../analysis/once-per";
import { bindingOf, isWritten } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { contains, enclosingFunction, findAll, isFunction, methodCall, quoted, someNode } from "../../analysis/syntax";
import { anyOf, shows } from "../marks";
import type { Rule } from "../rule";
import { callsOf } from "./model/callees";
import { walkACopy } from "./model/copying";
import { guardsAt, isRuledOut, isSwitchedOff, itemAtEnd, NAMES_ITEM, type Stop, stopsOn, waitsFirst } from "./model/following";
import { comparisonIn, goesOnAfter, type Guard, guardsOf } from "./model/guards";
import {
  disturbs,
  mayNameFunction,
  mayShrinkLists,
  mayWalkCopy,
  mentionsAny,
  NAMED_FOR_REMOVAL,
  namesLeadingTo,
  namesOf,
  replacesList,
  type Shrink,
  shrinkBy,
  signalsOf,
  sitesThatMayShrink,
} from "./model/shrinking";
import { choosesByItem } from "./model/splices";
import { stepBack } from "./model/stepping";
import { picksOneItem } from "./model/uniqueness";
import { dependsOn, isSame, lastNameOf, resolved } from "./model/values";
import { forEachCallOf, type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt, spanOf } from "./model/wording";

export const hiddenRemoval: Rule = {
  info: {
    id: "hidden-removal",
    family: "removal",
    title: "A call removes from the list under the loop",
    finds:
      "A forward loop that hands its item to a function which takes it out of the same list, or calls a method by which the item detaches itself from its parent.",
    why: "Each removal moves the later items up, so every other one is skipped. The splice is a call or more away, where a reader of the loop does not see it.",
    safeWhen: "Never: the fix walks a copy of the list, which changes behaviour on purpose.",
    declines:
      "The loop walks backward or a copy, steps back, leaves after the call or picks one item by a key; the function copies the list first, removes only later, or is given an argument that keeps it from removing.",
    example: {
      code: `function example(names: string[]) {
  const guests = [...names];
  function dismiss(guest: string) {
    guests.splice(guests.indexOf(guest), 1);
  }
  for (const guest of guests) {
    dismiss(guest);
  }
  return guests;
}`,
      input: '["a", "b"]',
      output: "[]",
    },
  },
  looksAt: anyOf(shows(NAMED_FOR_REMOVAL), (node) => mayShrinkLists(node.getSourceFile())),
  recognise(loop) {
    const walk = walkOf(loop);
    if (!walk || walk.stride !== 1 || walk.moves.length > 0) return undefined;
    const calls = suspectsIn(walk);
    if (calls.length === 0 || mayWalkCopy(walk) || replacesList(enclosingFunction(loop.node), walk, loop.node)) return undefined;
    const study = new Study(loop.unit);
    const effects = calls.flatMap((call) => study.effectsOf(call));
    const lists = study.valuesOf(walk.list);
    for (const effect of effects) {
      const shrink = isLater(effect) ? undefined : shrinkBy(effect);
      const trail = shrink ? callsTo(effect) : [];
      const call = calls.find((each) => trail.includes(each));
      const stops = call ? stopsOn(trail.slice(trail.indexOf(call)), shrink!.node) : [];
      if (!call || stops.length === 0 || stops.length > MOST_CALLS) continue;
      if (
        !(disturbs(shrink!, walk, lists) || detachesItself(study, walk, shrink!, stops, lists)) ||
        !removesItem(walk, shrink!, stops, call)
      )
        continue;
      if (effects.some((other) => other.of === effect.of && putsBack(other)) || startsOver(walk, stops.at(-1)!)) continue;
      if (stops.some(waitsFirst) && !someNode(walk.body, (node) => ts.isAwaitExpression(node) && walk.kind !== "forEach"))
        continue;
      const list = quoted(walk.list);
      const byHand = `${quoted(call)} removes by an index that no longer fits. Use a \`for\` loop that walks backward`;
      const passesIndex = call.arguments.some((argument) => walk.offsetOfIndex(argument) === 0);
      return bugOnly(`Walks ${list}, while ${quoted(call)} takes items out of it.`, {
        fault: `${quoted(isByName(walk) ? walk.body : call)} removes from ${list} on ${lineOf(loop, shrink!.node)}, so the next item is skipped`,
        goesWrong: `If ${list} is \`[a, b]\` and \`a\` is removed, \`b\` moves into its place and the loop never comes to it.`,
        related: [placeAt(loop, shrink!.node, `This takes the item out of ${list}.`)],
        repair: !passesIndex
          ? walkACopy(walk)
          : walk.kind === "index" && stops.flatMap(guardsAt).every(checksRange)
            ? stepBack(walk, [call])
            : byHand,
        shrinking: { list: spanOf(walk.list), call: spanOf(call) },
      });
    }
    return undefined;
  },
};

const MOST_CALLS = 5;

/** `at >= 0` or `at < list.length`, which the loop's own index always meets. */
function checksRange(guard: Guard): boolean {
  const comparison = comparisonIn(guard);
  const said = comparison && ts.isIdentifier(comparison.left) ? `${comparison.relation} ${comparison.right.getText()}` : "";
  return /^(>= 0|(>|!==) -1|< [\w$.#]+\.length)$/.test(said);
}

/** An item that is inserted may fill the gap. */
function putsBack({ kind, method, node }: Effect): boolean {
  return kind === "write" && (method === "unshift" || (method === "splice" && (methodCall(node)?.args.length ?? 0) > 2));
}

/** After the removal the loop's own function is called again, and comes to whatever was skipped. */
function startsOver({ loop }: Walk, { code, next }: Stop): boolean {
  const owner = enclosingFunction(loop.node);
  return (
    isFunction(owner) &&
    owner !== code &&
    callsOf(owner).some(
      (call) =>
        contains(code, call) &&
        call.pos >= next.end &&
        call.arguments.length === 0 &&
        methodCall(call)?.receiver.kind === ts.SyntaxKind.ThisKeyword,
    )
  );
}

/** `list.forEach(this.remove, this)` */
function isByName({ kind, body }: Walk): boolean {
  return kind === "forEach" && !isFunction(body.parent);
}

const mayCallOtherFiles = oncePer(
  ({ file, isTypeScript }: SourceUnit) =>
    isTypeScript || file.statements.some(ts.isImportDeclaration) || /require\(["']\./.test(file.text),
);

/** The calls that get the item or its index, and after which the loop may meet a second item like it. */
function suspectsIn(walk: Walk): ts.CallExpression[] {
  const { body, loop } = walk;
  const calleeOf = (call: ts.CallExpression): ts.Expression =>
    /^(call|apply)$/.test(methodCall(call)?.name ?? "") ? methodCall(call)!.receiver : call.expression;
  const mayBeRemover = (name: string): boolean =>
    NAMED_FOR_REMOVAL.test(name) || (mayShrinkLists(loop.unit.file) && mayNameFunction(loop.unit.file, name));
  const getsItem = (call: ts.CallExpression): boolean =>
    walk.usesItem(call) || call.arguments.some((argument) => walk.offsetOfIndex(argument) === 0);
  const calls = walk.calls.filter((call) => mayBeRemover(lastNameOf(calleeOf(call))) && getsItem(call));
  if (calls.length === 0 && !isByName(walk)) return [];
  const sites = sitesThatMayShrink(walk);
  const removers = namesLeadingTo(sites);
  const list = resolved(walk.list);
  const owner = ts.isPropertyAccessExpression(list) ? list.expression : undefined;
  const mayRemove = (callee: ts.Expression, args: readonly ts.Expression[]): boolean => {
    const name = lastNameOf(callee);
    if (removers.has(name) || !NAMED_FOR_REMOVAL.test(name)) return removers.has(name);
    if (args.some((each) => walk.isList(each))) return true;
    // In a file that stands alone, such as a bundle, every way to the list has been seen by its name.
    if (!mayCallOtherFiles(walk.loop.unit)) return false;
    const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
    const isOthers = !!owner && owner.kind !== ts.SyntaxKind.ThisKeyword;
    return (
      args.some((each) => isSame(each, owner)) ||
      isSame(receiver, owner) ||
      ((sites.length > 0 || isOthers) && (walk.isItem(receiver) || args.some((each) => walk.isItem(each))))
    );
  };
  if (isByName(walk)) return mayRemove(body as ts.Expression, []) ? [forEachCallOf(walk.loop)!.node] : [];
  return calls.filter((call) => {
    if (!mayRemove(calleeOf(call), call.arguments)) return false;
    const guards = guardsOf(call, body);
    return (
      goesOnAfter(call, body) &&
      choosesByItem(
        walk,
        guards.filter(({ test }) => walk.usesItem(test)),
      ) &&
      !picksOneItem(walk, guards)
    );
  });
}

/** The item, or its new parent, takes it out of a list of the same name that the item knows, as in `this.parent.children`. */
function detachesItself(
  study: Study,
  walk: Walk,
  { effect, isReplacement }: Shrink,
  [first]: readonly Stop[],
  lists: readonly Value[],
): boolean {
  const { key, owner } = effect.of;
  const isOwnList = owner?.key === ITEM && lists.includes(owner.owner!);
  const list = resolved(walk.list);
  const isAdopted =
    owner?.owner?.key === ITEM &&
    lists.includes(owner.owner.owner!) &&
    ts.isPropertyAccessExpression(list) &&
    !isSame(first!.receiver, list.expression) &&
    // Plain options may have `children` too, so the types must say that this is the list which the item leaves.
    study.sight.declarationsOf(list.expression, list.name.text).some(({ parent }) => contains(parent, effect.node));
  return (
    !isReplacement &&
    (walk.isItem(first!.receiver) || isAdopted) &&
    !isOwnList &&
    key !== undefined &&
    namesOf(walk.list).includes(key) &&
    lists.some((list) => list.key === key)
  );
}

/** The `parent` of `child.parent = null` before the call. */
function cutFromItem(walk: Walk, call: ts.Node): string[] {
  return findAll(walk.body, ts.isPropertyAccessExpression)
    .filter((node) => node.end <= call.pos && isWritten(node) && walk.isItem(node.expression))
    .map(({ name }) => name.text);
}

function removesItem(walk: Walk, { choice }: Shrink, stops: readonly Stop[], call: ts.CallExpression): boolean {
  const signals = signalsOf(enclosingFunction(walk.body)).concat(signalsOf(enclosingFunction(walk.loop.node)));
  if (
    stops.some((stop) => !isByName(walk) && (isSwitchedOff(stop) || isRuledOut(stop, guardsOf(call, walk.body)))) ||
    stops.flatMap(guardsAt).some(({ test }) => mentionsAny(test, signals)) ||
    stops.some(({ next }) => mentionsAny(next, cutFromItem(walk, call)))
  )
    return false;
  const [first, ...rest] = stops;
  const way = isByName(walk) ? [{ ...first!, receiver: undefined, args: [call] }, ...rest] : stops;
  const isOwnKey = (node: ts.Expression): boolean =>
    ts.isIdentifier(node) &&
    NAMES_ITEM.test(node.text) &&
    !!bindingOf(node) &&
    bindingOf(node)!.declaration.parent === walk.header.item;
  const isItem = itemAtEnd(way, (node) => node === call || walk.isItem(node) || isOwnKey(node) || walk.offsetOfIndex(node) === 0);
  const last = stops.at(-1)!;
  const isOwner = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node.parent) &&
    node.kind === ts.SyntaxKind.ThisKeyword &&
    !/(id|key|name|index)$/i.test(node.parent.name.text);
  const namesItem = (code: ts.Node): boolean => dependsOn(code, last.code, (node) => isItem(node) && !isOwner(node));
  const isSearch = !!ts.findAncestor(last.next, (node) =>
    node === last.code ? "quit" : ts.isIterationStatement(node, false) || isFunction(node),
  );
  return !choice
    ? guardsAt(last).length === 0 && stops.length === 1
    : namesItem(choice) || (isSearch && guardsAt(last).some(({ test }) => namesItem(test)));
}
