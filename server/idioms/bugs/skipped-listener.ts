import { ts } from "ts-morph";
import { familyOfPlace, membersNamed } from "../../analysis/effects/members";
import { Study } from "../../analysis/effects/study";
import { bindingOf, isGlobal } from "../../analysis/scope";
import {
  booleanOf,
  contains,
  enclosingFunction,
  findAll,
  hasModifier,
  isCalled,
  isFunction,
  methodCall,
  quoted,
  siblingsOf,
  someNode,
  unwrap,
  withWrappers,
} from "../../analysis/syntax";
import { allOf, shows } from "../marks";
import type { Rule } from "../rule";
import { calleesOf, callsOf, usesOfArgument } from "./model/callees";
import { walkACopy } from "./model/copying";
import { goesOnAfter, guardsOf, statementOf } from "./model/guards";
import {
  choiceInNewList,
  disturbs,
  mayShrinkLists,
  mayWalkCopy,
  mentionsAny,
  namesLeadingTo,
  namesOf,
  replacesList,
  shrinkBy,
  signalsOf,
  sitesThatMayShrink,
} from "./model/shrinking";
import { picksOneItem, pushesTo } from "./model/uniqueness";
import { dependsOn, lastNameOf, resolved } from "./model/values";
import { type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt, spanOf } from "./model/wording";

export const skippedListener: Rule = {
  info: {
    id: "skipped-listener",
    family: "removal",
    title: "Unsubscribing skips a listener",
    finds:
      "A forward loop that calls each stored callback of a list, where another function takes a callback out of that list: by a splice, or by a new list that the loop then reads.",
    why: "A listener that unsubscribes while it is called, as a once-only one does, moves the later ones up, and the next misses the event.",
    safeWhen:
      "Never: the fix walks a copy of the list, which changes behaviour on purpose. A listener that is added during the loop now waits for the next event.",
    declines:
      "The loop walks backward or a copy; the list is copied on write; the remover knows that a loop is running, or puts the removal off; or the callbacks only work out a value.",
    example: {
      code: `function example(names: string[]) {
  const listeners: (() => void)[] = [];
  const heard: string[] = [];
  function once(name: string) {
    const listener = () => {
      listeners.splice(listeners.indexOf(listener), 1);
      heard.push(name);
    };
    listeners.push(listener);
  }
  names.map(once);
  for (const listener of listeners) listener();
  return heard;
}`,
      input: '["a", "b"]',
      output: '["a", "b"]',
    },
  },
  looksAt: allOf(shows(/\(/), (node) => mayShrinkLists(node.getSourceFile())),
  recognise(loop) {
    const walk = walkOf(loop);
    const call = walk?.stride === 1 && walk.calls.find((each) => callsListener(walk, each));
    if (!call || !walk.moves.every((move) => followsOwnSplice(walk, move))) return undefined;
    const removal = unsubscriptionFrom(walk);
    if (!removal) return undefined;
    const list = quoted(walk.list);
    return bugOnly(`Calls each listener in ${list}, which any of them may shorten.`, {
      fault: `a listener that unsubscribes (${lineOf(loop, removal)}) while it is called makes it skip the next one`,
      goesWrong: `If ${list} is \`[a, b]\` and \`a\` unsubscribes when it is called, \`b\` moves into its place and is never called.`,
      related: [placeAt(loop, removal, `This takes a listener out of ${list}, also while the loop runs.`)],
      repair: walkACopy(walk),
      shrinking: { list: spanOf(walk.list), call: spanOf(call) },
    });
  },
};

/** Where the code leaves it open whether a call is a notification, a list with another name is left alone. */
const LISTENERS = /listener|observer|subscri|watcher|handler|callback|binding|event/i;

/** Such functions are not expected to take themselves out while they run. */
const STAGES = /validat|transform|formatter|matcher|predicate|reducer|comparator|disposables|(filter|rule|check)s$/i;

/** Whether the call runs code that whoever filled the list has chosen, for its effect. */
function callsListener(walk: Walk, call: ts.CallExpression): boolean {
  const called = unwrap(call.expression);
  const isApplied = ts.isPropertyAccessExpression(called) && /^(call|apply)$/.test(called.name.text);
  const callee = !isApplied ? called : isGlobal(called.expression, "Reflect") ? (call.arguments[0] ?? called) : called.expression;
  const property = resolved(callee);
  const field = bindingOf(callee)?.declaration;
  const isField = !!field && ts.isBindingElement(field) && walk.usesItem(callee);
  const isMethod = ts.isPropertyAccessExpression(property) && walk.isItem(property.expression);
  const isPassedOn = (argument: ts.Expression): boolean => walk.isItem(argument) && usesOfArgument(argument).some(isRun);
  const isByHelper = !isMethod && call.arguments.some(isPassedOn);
  if (!walk.isItem(callee) && !isMethod && !isField && !isByHelper) return false;
  const { parent } = withWrappers(ts.isAwaitExpression(call.parent) ? call.parent : call);
  const isForEffect =
    ts.isExpressionStatement(parent) ||
    ts.isArrowFunction(parent) ||
    (ts.isBinaryExpression(parent) && booleanOf(parent.right) === false) ||
    (ts.isBinaryExpression(parent) && ts.isExpressionStatement(parent.parent) && parent.operatorToken.getText() === "&&");
  const isNamed = namesOf(walk.list).some((name) => LISTENERS.test(name));
  const isStored =
    !isMethod ||
    (isApplied && !walk.isItem(call.arguments[0])) ||
    (holdsCallback(property) && (isNamed || !calleesOf(call).some(ts.isClassElement))) ||
    isSeenToUnsubscribe(walk, call) ||
    (/listeners|observers|subscribers|watchers/i.test(namesOf(walk.list).join()) && isForEffect && !isSelfContained(call));
  return (
    isStored &&
    !namesOf(walk.list).some((name) => STAGES.test(name)) &&
    (isForEffect || isNamed) &&
    goesOnAfter(call, walk.body) &&
    !picksOneItem(
      walk,
      guardsOf(call, walk.body).filter(({ test }) => /id\b/i.test(test.getText())),
    )
  );
}

/** `listener(…)` or `listener.call(…)` */
function isRun(use: ts.Node): boolean {
  const call = methodCall(use.parent.parent);
  return isCalled(use) || (call?.receiver === use && /^(call|apply)$/.test(call.name));
}

/** The file's own method, which calls nothing and so cannot unsubscribe. */
function isSelfContained(call: ts.CallExpression): boolean {
  const methods = calleesOf(call).filter((code) => !contains(code, call));
  return (
    methods.length > 0 &&
    methods.every(
      (code) => ts.isClassElement(code) && /\S/.test(code.body!.getText().slice(1, -1)) && !someNode(code, ts.isCallExpression),
    )
  );
}

/** A subscriber that is written out as an object has a method of this name, which calls the list's remover. */
function isSeenToUnsubscribe(walk: Walk, call: ts.CallExpression): boolean {
  const isSubscribers = (code: ts.Node): boolean => {
    const literal = ts.isPropertyAssignment(code.parent) ? code.parent.parent : code.parent;
    return (
      ts.isObjectLiteralExpression(literal) &&
      ts.isCallExpression(literal.parent) &&
      familyOfPlace(literal.properties[0]!) === literal
    );
  };
  const methods = calleesOf(call).filter(isSubscribers);
  const removers = methods.length > 0 ? namesLeadingTo(sitesThatMayShrink(walk)) : new Set();
  return methods.some((code) =>
    findAll(code, ts.isCallExpression).some(({ expression }) => removers.has(lastNameOf(expression))),
  );
}

/** Somewhere in the file a parameter is stored under this name. */
function holdsCallback({ name }: ts.PropertyAccessExpression): boolean {
  return membersNamed(name.getSourceFile(), name.text).some(({ value }) => bindingOf(value)?.kind === "parameter");
}

/** `list.splice(i, 1); i--` allows for the loop's own removal, and for no other. */
function followsOwnSplice(walk: Walk, move: ts.Node): boolean {
  const { list } = siblingsOf(statementOf(move));
  return walk.callsOnList(/^splice$/).some(({ node }) => list.includes(statementOf(node)));
}

/** Code outside the loop that removes the item that its caller names, and does not know that the loop may be running. */
function unsubscriptionFrom(walk: Walk): ts.Node | undefined {
  const { loop } = walk;
  const dispatcher = enclosingFunction(loop.node);
  const sites = sitesThatMayShrink(walk).filter(
    (site) => enclosingFunction(site) !== dispatcher && !contains(loop.node, site) && isChosenByCaller(site) && !isPutOff(site),
  );
  if (sites.length === 0 || mayWalkCopy(walk) || holdsOnlyResults(walk) || replacesList(dispatcher, walk, loop.node))
    return undefined;
  const names = namesOf(walk.list);
  const signals = functionsAround(loop.node)
    .slice(0, 1)
    .flatMap(signalsOf)
    .filter((name) => !names.includes(name) && name !== "length");
  // The dispatcher may leave it to a helper to say that it is at work.
  const flags = findAll(dispatcher, ts.isCallExpression)
    .filter((call) => call.end <= loop.node.pos && enclosingFunction(call) === dispatcher)
    .flatMap(calleesOf)
    .flatMap(signalsOf)
    .filter((name) => !names.includes(name) && name !== "length");
  const study = new Study(loop.unit);
  const lists = study.valuesOf(walk.list);
  return sites.find((site) => {
    const remover = functionsAround(site).findLast((code) => !contains(code, loop.node)) ?? enclosingFunction(site);
    if (guardsOf(site, remover).some(({ test }) => mentionsAny(test, flags))) return false;
    const shrinks = study.effectsOf(site).flatMap((effect) => shrinkBy(effect) ?? []);
    const copiesFirst = (): boolean =>
      findAll(remover, ts.isCallExpression).some(
        (call) =>
          call.end <= site.pos &&
          call.arguments.length === 0 &&
          study
            .functionsOf(call.expression)
            .some((code) => mentionsAny(code, names) && /slice\(\)|\[\.\.\./.test(code.getText())),
      );
    return (
      shrinks.some((shrink) => shrink.choice && disturbs(shrink, walk, lists)) && !mentionsAny(remover, signals) && !copiesFirst()
    );
  });
}

/** A list of what calls have returned, such as functions that clean up, holds no code of the subscriber's. */
function holdsOnlyResults(walk: Walk): boolean {
  const added = pushesTo(walk).flatMap(({ args }) => args.map((argument) => resolved(argument)));
  return (
    added.length > 0 &&
    added.every((value) => ts.isCallExpression(value) && !/bind|wrap|once|assign/i.test(lastNameOf(value.expression)))
  );
}

function functionsAround(node: ts.Node): ts.Node[] {
  const code = ts.findAncestor(node.parent, isFunction);
  return code ? [code, ...functionsAround(code)] : [];
}

const PUTS_OFF = /^(_?set(Timeout|Immediate)\w*|queueMicrotask|nextTick|requestAnimationFrame|defer|then|finally)$/;

/** The removal waits until the code that is running now has ended. */
function isPutOff(site: ts.Node): boolean {
  const [code] = functionsAround(site);
  const taker = code && withWrappers(code).parent;
  return !!taker && ts.isCallExpression(taker) && PUTS_OFF.test(lastNameOf(taker.expression));
}

const MOST_PRIVATE_CALLS = 3;

/** What goes depends on an argument that a subscriber can give, or on a variable of the function that subscribed. */
function isChosenByCaller(site: ts.Node, depth = 0): boolean {
  const [code] = functionsAround(site);
  if (!code || lastNameOf((site as ts.CallExpression).expression ?? site) === "shift") return false;
  const isGiven = (node: ts.Expression): boolean => {
    const variable = bindingOf(node);
    if (!variable || contains(site, variable.declaration)) return false;
    const owner = enclosingFunction(variable.declaration);
    if (variable.kind !== "parameter") return !contains(code, variable.declaration) && isFunction(owner);
    const walked = methodCall(owner.parent, "forEach")?.receiver;
    // The items of the emitter's own list of removals are its own choice, made when it sees fit.
    if (walked) return dependsOn(walked, enclosingFunction(walked), isGiven);
    const calls = isFunction(owner) && isPrivate(owner) && depth < MOST_PRIVATE_CALLS ? callsOf(owner) : [];
    return calls.length === 0 || calls.some((call) => isChosenByCaller(call, depth + 1) && !isPutOff(call));
  };
  const choices = ts.isCallExpression(site) ? site.arguments : [choiceInNewList(site)!];
  return [...choices, ...guardsOf(site, code).map(({ test }) => test)].some((part) => dependsOn(part, code, isGiven));
}

function isPrivate(code: ts.FunctionLikeDeclaration): boolean {
  return hasModifier(code, ts.SyntaxKind.PrivateKeyword) || (!!code.name && ts.isPrivateIdentifier(code.name));
}
