import { ts } from "ts-morph";
import { callsTo, isGuessed, Study } from "../../analysis/effects/study";
import { type LoopNode } from "../../analysis/file-index";
import { jumpsOutOf } from "../../analysis/jumps";
import type { Loop } from "../../analysis/loop";
import { allows } from "../../analysis/project/language-level";
import { bindingOf, isReference, isWritten } from "../../analysis/scope";
import { callOf } from "../../analysis/sources/callback";
import {
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  isIncrement,
  methodCall,
  type MethodCall,
  quoted,
  rootOf,
  siblingsOf,
  someNode,
  unwrap,
} from "../../analysis/syntax";
import { kindOf } from "../../analysis/types/type-of";
import type { Edit, Repair } from "../bug";
import type { Match, Rule } from "../rule";
import { anchorOf, asOperand, freshName } from "./model/edits";
import { innerLoopAround, runsIn, statementOf } from "./model/guards";
import { firstValueAt, isSame, lastNameOf, resolved, uses } from "./model/values";
import { forEachCallOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const unawaitedForEach: Rule = {
  info: {
    id: "unawaited-for-each",
    family: "async",
    title: "`forEach` does not wait",
    finds:
      "A `forEach` with an `async` callback, followed by code that reads what the callback fills in after an `await`, or that closes what it still uses; an `await` on such a `forEach`.",
    why: "`forEach` drops the callback's promises, so the code after it runs before any of that work is done.",
    safeWhen: "Never: the fix waits for each item in turn, which changes behaviour on purpose.",
    declines:
      "Nothing after the loop depends on the work, the callback reports its own result, or the code waits in some other way first.",
    example: {
      code: `async function example(ids: number[]) {
  const prices: number[] = [];
  ids.forEach(async (id) => {
    prices.push(await Promise.resolve(id * 2));
  });
  return prices.join();
}`,
      input: "[1, 2]",
      output: '"2,4"',
    },
  },
  looksAt: (node) => !!asyncCallbackOf(node),
  recognise(loop) {
    const call = forEachCallOf(loop);
    const callback = asyncCallbackOf(loop.node);
    const anchor = anchorOf(loop);
    if (!call || !callback || !anchor) return undefined;
    const dependence = dependenceOn(loop, call.receiver, callback, anchor);
    if (!dependence) return awaitedInVain(loop, call, callback);
    const { work, use, target } = dependence;
    return bugOnly(`Starts the work for every item of ${quoted(call.receiver)}, and waits for none of it.`, {
      fault: `${lineOf(loop, use)} uses ${quoted(target)} before the \`async\` callbacks have finished`,
      goesWrong: `If ${quoted(call.receiver)} is \`[a]\`, ${lineOf(loop, use)} runs while the callback for \`a\` still waits, before ${quoted(work)}.`,
      related: [placeAt(loop, use, "This runs first."), placeAt(loop, work, "This runs later, after an `await`.")],
      repair: inTurn(loop, call, callback as ts.ArrowFunction),
    });
  },
};

/** `await list.forEach(async …)` says by itself that what follows is meant to wait. */
function awaitedInVain(loop: Loop, call: MethodCall, callback: ts.FunctionLikeDeclaration): Match | undefined {
  const wait = findAll(callback.body!, ts.isAwaitExpression).find((node) => runsIn(node, callback.body!));
  // Another kind of list may have a `forEach` that does wait.
  if (!wait || !ts.isAwaitExpression(call.node.parent) || !/^(array|map|set)$/.test(kindOf(loop.unit, call.receiver)))
    return undefined;
  return bugOnly(`Starts the work for every item of ${quoted(call.receiver)}, and waits for none of it.`, {
    fault: `\`forEach\` returns no promise, so awaiting it does not wait for ${lineOf(loop, wait)}`,
    goesWrong: `If ${quoted(call.receiver)} is \`[a]\`, the code goes on while the callback for \`a\` is still at ${quoted(wait)}.`,
    related: [placeAt(loop, wait, "Nothing waits for this.")],
    repair: inTurn(loop, call, callback as ts.ArrowFunction),
  });
}

/** Written in place, or named. */
function asyncCallbackOf(node: LoopNode): ts.FunctionLikeDeclaration | undefined {
  const [given] = callOf(node)?.arguments ?? [];
  const variable = bindingOf(given);
  const code = variable?.kind === "function" ? variable.declaration : given && resolved(given);
  return code && isFunction(code) && code.body && ts.getCombinedModifierFlags(code) & ts.ModifierFlags.Async ? code : undefined;
}

const TITLE = "await each item in a `for…of`";
const FILLS = /^(push|unshift|add|set|append)$/;
const ENDS = /^(close|end|commit|release|disconnect|destroy|dispose|quit|finalize)$/;

/** Work that comes after the callback's first `await`, and the code after the loop that needs it done. */
function dependenceOn(
  loop: Loop,
  list: ts.Expression,
  callback: ts.FunctionLikeDeclaration,
  anchor: ts.Statement,
): { work: ts.Node; use: ts.Node; target: ts.Expression } | undefined {
  const body = callback.body!;
  const [wait] = findAll(body, ts.isAwaitExpression).filter((node) => runsIn(node, body));
  if (!wait) return undefined;
  const after = codeAfter(anchor);
  const item = bindingOf(callback.parameters[0]?.name);

  const late = findAll(body, ts.isExpression).filter(
    (node) => node.end >= wait.end && !contains(wait, node) && runsIn(node, body),
  );
  for (const work of after.length > 0 ? [...late, ...lateInCallees(loop, body, wait)] : []) {
    const changed = changedBy(work);
    const root = changed && bindingOf(rootOf(changed));
    const isItemProperty = !!root && root === item;
    const target = isItemProperty ? list : changed;
    if (!target || (root && !isItemProperty && contains(callback, root.declaration))) continue;
    if (followsUp(body, work, isItemProperty ? undefined : target)) continue;
    const use = after.find(
      (node) =>
        !isWritten(node) &&
        isSame(node, target) &&
        ts.isIdentifier(node) === ts.isIdentifier(unwrap(target)) &&
        isRead(node, isItemProperty) &&
        (isItemProperty || isAccess(node.parent) || isPlainData(loop, target, work)),
    );
    if (use) return { work, use, target };
  }
  for (const work of findAll(body, ts.isCallExpression).filter((node) => node.end >= wait.end)) {
    const target = methodCall(work)?.receiver;
    const use = after.find(
      (node) =>
        ts.isCallExpression(node) && ENDS.test(methodCall(node)?.name ?? "") && isSame(methodCall(node)!.receiver, target),
    );
    if (use) return { work, use, target: target! };
  }
  return undefined;
}

/** The callback itself goes on to show its result or to count the ones that are done, so nothing need wait for it. */
function followsUp(body: ts.Node, work: ts.Node, target: ts.Expression | undefined): boolean {
  const isFollowUp = (node: ts.Expression): boolean =>
    target
      ? isSame(node, target) && (!ts.isIdentifier(node) || isReference(node)) && !isWritten(node) && isRead(node, false)
      : ts.isCallExpression(node) && ts.isExpressionStatement(node.parent) && !changedBy(node);
  return (
    contains(body, work) &&
    findAll(body, ts.isExpression).some(
      (node) => node.pos >= work.end && isFollowUp(node) && !statementOf(node).getText().startsWith("console."),
    )
  );
}

/** What the functions of this file that the callback calls change once something has been awaited. */
function lateInCallees({ unit }: Loop, body: ts.Node, wait: ts.Node): ts.Expression[] {
  return new Study(unit).effectsOf(body).flatMap((effect) => {
    const [call] = callsTo(effect);
    const { node } = effect;
    if (effect.kind !== "write" || !call || isGuessed(effect) || node.getSourceFile() !== unit.file) return [];
    const work = (effect.method ? node : node.parent) as ts.Expression;
    const code = enclosingFunction(node);
    const isLate =
      call.pos >= wait.end ||
      findAll(code, ts.isAwaitExpression).some((own) => own.end <= work.end && enclosingFunction(own) === code);
    const changed = changedBy(work);
    return isLate && changed && bindingOf(changed) ? [work] : [];
  });
}

/** The variable or object that an expression fills in. */
function changedBy(work: ts.Expression): ts.Expression | undefined {
  const call = ts.isCallExpression(work) ? methodCall(work) : undefined;
  if (call) return FILLS.test(call.name) ? call.receiver : undefined;
  const target = isAssignment(work) ? unwrap(work.left) : isIncrement(work) ? work.operand : undefined;
  return target && ts.isElementAccessExpression(target) ? target.expression : target;
}

/** A scene, an element or reactive state is handed on to be filled later. A list or a number is expected to be complete. */
function isPlainData({ unit, node }: Loop, target: ts.Expression, work: ts.Node): boolean {
  const start = unwrap(firstValueAt(bindingOf(target), node) ?? target);
  if (ts.isNewExpression(start)) return /^(Map|Set|Array|FormData|URLSearchParams)$/.test(lastNameOf(start.expression));
  const isUnknown = ts.isCallExpression(start) || /^(add|append)$/.test(methodCall(work)?.name ?? "");
  return !isUnknown || /^(array|map|set|number|string)$/.test(kindOf(unit, target)) || /^(Object|Array)\b/.test(start.getText());
}

/** Calling another of its methods, or going on filling it, needs nothing to be there yet. */
function isRead({ parent }: ts.Node, isListOfItems: boolean): boolean {
  if (!isAccess(parent)) return true;
  const name = ts.isPropertyAccessExpression(parent) ? parent.name.text : "";
  return (
    !isWritten(parent) && !FILLS.test(name) && !/^(on|once|addEventListener)$/.test(name) && !(isListOfItems && name === "length")
  );
}

/** The expressions that run after the statement, up to the first wait for anything. */
function codeAfter(statement: ts.Statement): ts.Expression[] {
  const found: ts.Expression[] = [];
  const owner = enclosingFunction(statement);
  for (let node: ts.Node = statement; node !== owner; node = node.parent) {
    if (!ts.isStatement(node)) continue;
    const { list, at } = siblingsOf(node);
    for (const next of list.slice(at + 1)) {
      const parts = findAll(next, ts.isExpression).filter(
        (part) => runsIn(part, next) && !isFunction(next) && (!ts.isIdentifier(part) || isReference(part)),
      );
      const wait = parts.find(ts.isAwaitExpression);
      // A loop that waits may be asking again and again until the work is done.
      if (wait && ts.isWhileStatement(next)) return found;
      found.push(...parts.filter((part) => !wait || part.end <= wait.end));
      if (wait || ts.isReturnStatement(next)) return found;
    }
  }
  return found;
}

/** `for…of` keeps the items in order, which `Promise.all` would not for what the callback pushes or adds up. */
function inTurn(loop: Loop, call: MethodCall, callback: ts.ArrowFunction): Repair | string {
  const owner = enclosingFunction(loop.node);
  const mayAwait = ts.isSourceFile(owner)
    ? someNode(owner, (node) => ts.isAwaitExpression(node) && enclosingFunction(node) === owner)
    : ts.getCombinedModifierFlags(owner) & ts.ModifierFlags.Async;
  if (!mayAwait) return "the function around it is not `async`. Make it so, and await each item in a `for…of`";
  if (!contains(loop.node, callback)) return callingInTurn(loop, call, callback);
  const { body, parameters } = callback;
  const [item, index] = parameters;
  const returns = jumpsOutOf(body).filter(ts.isReturnStatement);
  const ownsThis = !ts.isArrowFunction(callback) && /\b(this|arguments)\b/.test((body as ts.Node).getText());
  const isPlain =
    parameters.length <= 2 &&
    !ownsThis &&
    parameters.every(({ initializer, dotDotDotToken }) => !initializer && !dotDotDotToken) &&
    returns.every((jump) => !jump.expression && !innerLoopAround(jump, body));
  if (
    !isPlain ||
    !allows(loop.unit, "iteration") ||
    parameters.some(({ name }) =>
      findAll(name, ts.isIdentifier).some(({ text }) =>
        someNode(call.receiver, (node) => isReference(node) && node.text === text),
      ),
    )
  )
    return "the callback cannot become a loop's body as it is. Await each item in a `for…of`, or all with `Promise.all`";
  const list = asOperand(call.receiver);
  const isMap = kindOf(loop.unit, call.receiver) === "map" || /^new Map\b/.test(resolved(call.receiver).getText());
  const hasIndex = index && (!ts.isIdentifier(index.name) || uses(body, bindingOf(index.name)));
  const source = hasIndex
    ? `${list}${ts.isOptionalChain(call.node) ? "?" : ""}.entries()`
    : isMap
      ? `${list}.values()`
      : call.receiver.getText();
  const name = item?.name.getText() ?? "_";
  const isAssigned = someNode(
    body,
    (node) =>
      isReference(node) && isWritten(node) && parameters.some((each) => contains(each, bindingOf(node)?.declaration ?? owner)),
  );
  const header = `for (${isAssigned ? "let" : "const"} ${hasIndex ? `[${index.name.getText()}, ${name}]` : name} of ${source}${ts.isOptionalChain(call.node) ? " ?? []" : ""}) `;
  const { node } = loop;
  const start = ts.isAwaitExpression(call.node.parent) ? call.node.parent.getStart() : node.getStart();
  const edits: Edit[] = [
    { start: Math.min(start, node.getStart()), end: body.getStart(), text: header },
    ...returns.map((jump) => ({ start: jump.getStart(), end: jump.getStart() + "return".length, text: "continue" })),
    { start: body.end, end: ts.isBlock(body) ? anchorOf(loop)!.end : call.node.end, text: "" },
  ];
  return { title: TITLE, edits };
}

function callingInTurn(loop: Loop, { receiver, args, node }: MethodCall, callback: ts.ArrowFunction): Repair | string {
  const name = freshName(loop, "item");
  const text = `for (const ${name} of ${receiver.getText()}) await ${args[0]!.getText()}(${name})`;
  const isPlain =
    callback.parameters.length === 1 &&
    args.length === 1 &&
    !ts.isOptionalChain(node) &&
    kindOf(loop.unit, receiver) !== "map" &&
    allows(loop.unit, "iteration");
  return isPlain
    ? { title: TITLE, edits: [{ place: "instead", statement: anchorOf(loop)!, lines: [text] }] }
    : `await ${quoted(args[0]!)} for each item in a \`for…of\``;
}
