import { ts } from "ts-morph";
import { alwaysLeaves } from "../jumps";
import { type Binding, bindingOf, isWritten } from "../scope";
import { referencesIn, seedOf } from "../seeds";
import {
  binaryOf,
  booleanOf,
  contains,
  findAll,
  isPath,
  methodCall,
  type MethodCall,
  negatedOperand,
  nothingOf,
  operandsOf,
  ownerOf,
  siblingsOf,
  statementsOf,
  unwrap,
  withWrappers,
} from "../syntax";
import { comparisonOf, keyOf } from "../terms";
import { continuesEarly } from "./indexed";
import type { Source } from "./source";

type Header = ts.ForStatement | ts.WhileStatement;

export function testsOf(node: Header | ts.DoStatement): ts.Expression[] {
  const test = ts.isForStatement(node) ? node.condition : node.expression;
  return test && booleanOf(test) !== true ? operandsOf(test, ts.SyntaxKind.AmpersandAmpersandToken) : [];
}

/** `cursor.next()`, on a cursor that is the same each time it is named. */
export function nextCall(node: ts.Node | undefined): MethodCall | undefined {
  const call = methodCall(node, "next");
  return call && call.args.length === 0 && isPath(call.receiver) && !ts.isOptionalChain(call.node) ? call : undefined;
}

export function nextCallsOn(cursor: ts.Expression, root: ts.Node): ts.CallExpression[] {
  return findAll(root, ts.isCallExpression).filter((call) => nextCall(call) && keyOf(nextCall(call)!.receiver) === keyOf(cursor));
}

/** The call in `await cursor.hasNext()`. */
export function awaitedHasNext(test: ts.Expression | undefined): MethodCall | undefined {
  const node = test && unwrap(test);
  const call = node && ts.isAwaitExpression(node) ? methodCall(node.expression, "hasNext") : undefined;
  return call?.args.length === 0 && isPath(call.receiver) ? call : undefined;
}

function hasNextIn(test: ts.Expression | undefined): MethodCall | undefined {
  const call = awaitedHasNext(test) ?? methodCall(test, "hasNext");
  return call?.args.length === 0 ? call : undefined;
}

/** Where a loop asks its cursor for more, and what else serves only that. */
interface Asking extends Pick<Source, "plumbing" | "conditions" | "scaffolding"> {
  readonly asks: ts.Expression;
}

function askingOf(node: Header): Asking | undefined {
  const tests = testsOf(node);
  const asks = tests.find(hasNextIn);
  if (asks) return { asks, plumbing: [], scaffolding: [], conditions: tests.filter((test) => test !== asks) };
  const [test, ...others] = tests;
  return test ? (others.length === 0 ? askedAhead(node, test) : undefined) : askedAtTop(node);
}

/** `let more = cursor.hasNext(); while (more) { …; more = cursor.hasNext(); }` */
function askedAhead(node: Header, test: ts.Expression): Asking | undefined {
  const flag = bindingOf(test);
  const advance = flag && ts.isWhileStatement(node) ? advanceOf(node, flag) : undefined;
  if (!advance || !hasNextIn(advance.value) || keyOf(advance.first) !== keyOf(advance.value)) return undefined;
  const plumbing = [advance.node, unwrap(advance.first), hasNextIn(advance.first)!.node];
  return { asks: advance.value, plumbing, scaffolding: [flag!], conditions: [] };
}

/** `if (!cursor.hasNext()) break;` at the top of an endless loop, perhaps with a name for the answer. */
function askedAtTop(node: Header): Asking | undefined {
  const [first, second] = statementsOf(node.statement);
  const named = soleDeclaration(first);
  const exit = named ? second : first;
  const [jump, ...more] = exit && ts.isIfStatement(exit) && !exit.elseStatement ? statementsOf(exit.thenStatement) : [];
  if (!jump || !ts.isBreakStatement(jump) || jump.label || more.length > 0) return undefined;
  const tested = negatedOperand((exit as ts.IfStatement).expression);
  const asks = named ? (tested && bindingOf(tested) === bindingOf(named.name) ? named.initializer : undefined) : tested;
  return asks && hasNextIn(asks)
    ? { asks, plumbing: named ? [first!, exit!] : [exit!], scaffolding: [], conditions: [] }
    : undefined;
}

/** A loop that asks `cursor.hasNext()` and then starts by taking `cursor.next()`, or the same with both awaited. */
export function cursorSource(node: Header): Source | undefined {
  const asking = askingOf(node);
  if (!asking) return undefined;
  const { asks, conditions, scaffolding } = asking;
  const [isAsync, hasNext] = [!!awaitedHasNext(asks), hasNextIn(asks)!];
  const [next, ...others] = nextCallsOn(hasNext.receiver, node.statement);
  const isExit = (statement: ts.Statement): boolean =>
    ts.isIfStatement(statement) &&
    !statement.elseStatement &&
    alwaysLeaves(statement.thenStatement) &&
    !continuesEarly(node, statement);
  const body = statementsOf(node.statement).filter((statement) => !asking.plumbing.includes(statement));
  const namesExitTest = (statement: ts.Statement, following: ts.Statement | undefined): boolean => {
    const name = bindingOf(soleDeclaration(statement)?.name);
    return !!name && !!following && isExit(following) && bindingOf((following as ts.IfStatement).expression) === name;
  };
  const pulling =
    next &&
    body.find((statement, at) => contains(statement, next) || !(isExit(statement) || namesExitTest(statement, body[at + 1])));
  if (!pulling || others.length > 0 || !contains(pulling, next) || !runsFirst(next, pulling)) return undefined;
  const item = isAsync ? withWrappers(next).parent : next;
  if (isAsync && !ts.isAwaitExpression(item)) return undefined;
  const plumbing = [...new Set([...asking.plumbing, hasNext.node, next, unwrap(asks), item])];
  return {
    kind: "cursor",
    collection: hasNext.receiver,
    isAsync,
    isItem: (code) => code === item,
    scaffolding,
    plumbing,
    conditions,
    pulledAt: pulling.pos,
    ...ownHeaderOf(node),
  };
}

/** A `for` around a cursor may keep a count of its own. */
function ownHeaderOf(node: Header): Pick<Source, "afterRound"> {
  return { afterRound: ts.isForStatement(node) ? node.incrementor : undefined };
}

/** Whether nothing that could have an effect or be skipped comes before `call` in `statement`. */
export function runsFirst(call: ts.Node, statement: ts.Statement): boolean {
  for (let node = call; node !== statement; node = node.parent) {
    const { parent } = node;
    const isLeading =
      ts.isExpressionStatement(parent) ||
      ts.isVariableStatement(parent) ||
      ts.isReturnStatement(parent) ||
      ts.isYieldExpression(parent) ||
      ts.isPropertyAccessExpression(parent) ||
      withWrappers(node) !== node ||
      ts.isAwaitExpression(parent) ||
      (ts.isVariableDeclaration(parent) && parent.initializer === node) ||
      (ts.isVariableDeclarationList(parent) && parent.declarations[0] === node) ||
      (ts.isIfStatement(parent) && parent.expression === node) ||
      (ts.isBinaryExpression(parent) &&
        (parent.left === node || (binaryOf(parent, ts.SyntaxKind.PlusEqualsToken) && ts.isIdentifier(parent.left)))) ||
      (ts.isCallExpression(parent) &&
        (parent.expression === node ||
          (parent.arguments[0] === node && isPath(parent.expression) && !ts.isOptionalChain(parent))));
    if (!isLeading) return false;
  }
  return true;
}

/** The standard protocol driven by hand: `.next()`, then `.done`, then `.value`. */
export function iteratorSource(node: Header): Source | undefined {
  const pull = pulledAtTop(node) ?? pulledInTest(node) ?? pulledAhead(node);
  if (
    !pull ||
    nextCallsOn(pull.call.receiver, node).some(
      (call) => !pull.plumbing.some(({ pos, end }) => pos <= call.pos && call.end <= end),
    )
  )
    return undefined;
  const { call, step, item, plumbing, conditions, afterRound } = pull;
  const isItem = (code: ts.Expression): boolean => !!step && bindingOf(ownerOf(code, "value")) === step;
  return {
    kind: "iterator",
    collection: call.receiver,
    item,
    isItem,
    scaffolding: step ? [step] : [],
    plumbing,
    conditions,
    afterRound,
    pulledAt: node.statement.pos,
  };
}

interface Pull extends Pick<Source, "afterRound"> {
  readonly call: MethodCall;
  readonly step?: Binding;
  readonly item?: ts.BindingName;
  readonly plumbing: ts.Node[];
  readonly conditions: ts.Expression[];
}

export function soleDeclaration(statement: ts.Statement | undefined): ts.VariableDeclaration | undefined {
  const list = statement && ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  return list.length === 1 ? list[0] : undefined;
}

/** `const step = it.next(); if (step.done) break;` */
function pulledAtTop(node: Header): Pull | undefined {
  const [first, second] = statementsOf(node.statement);
  const declaration = soleDeclaration(first);
  const call = nextCall(declaration?.initializer);
  if (!call || !second || !ts.isIfStatement(second) || second.elseStatement) return undefined;
  const [exit, ...others] = statementsOf(second.thenStatement);
  if (!exit || !ts.isBreakStatement(exit) || exit.label || others.length > 0) return undefined;
  const common = { call, plumbing: [first!, second], conditions: testsOf(node), ...ownHeaderOf(node) };
  const { name } = declaration!;
  if (ts.isIdentifier(name))
    return bindingOf(ownerOf(second.expression, "done")) === bindingOf(name) ? { ...common, step: bindingOf(name) } : undefined;
  if (!ts.isObjectBindingPattern(name) || name.elements.length !== 2 || name.elements.some((element) => element.initializer))
    return undefined;
  const field = (property: string): ts.BindingName | undefined =>
    name.elements.find((element) => (element.propertyName ?? element.name).getText() === property)?.name;
  const done = bindingOf(field("done"));
  return done && field("value") && bindingOf(second.expression) === done ? { ...common, item: field("value") } : undefined;
}

function soleUndoneTest(node: Header): ts.Expression | undefined {
  const [test, ...others] = testsOf(node);
  const done = test && others.length === 0 ? negatedOperand(test) : undefined;
  return done && ownerOf(done, "done");
}

/** `while (!(step = it.next()).done)` */
function pulledInTest(node: Header): Pull | undefined {
  const assignment = binaryOf(soleUndoneTest(node), ts.SyntaxKind.EqualsToken);
  const call = nextCall(assignment?.right);
  const step = bindingOf(assignment?.left);
  const isPlain =
    call && step && !(ts.isForStatement(node) && node.incrementor) && !referencesIn(step, node.statement).some(isWritten);
  return isPlain ? { call, step, plumbing: [call.node], conditions: [] } : undefined;
}

/** `let step = it.next(); while (!step.done) { …; step = it.next(); }`, or the same as a `for`. */
function pulledAhead(node: Header): Pull | undefined {
  const step = bindingOf(soleUndoneTest(node));
  const advance = step && advanceOf(node, step);
  const call = nextCall(advance?.value);
  const first = nextCall(advance?.first);
  if (!call || !first || keyOf(call.receiver) !== keyOf(first.receiver)) return undefined;
  return { call, step, plumbing: [first.node, call.node, advance!.node], conditions: [] };
}

/** How a variable is seeded just before the loop and moved on at the end of each round, and nowhere else. */
export function advanceOf(
  node: Header,
  variable: Binding,
): { first: ts.Expression; value: ts.Expression; node: ts.Node } | undefined {
  const seed = seedOf(variable, node);
  const { list, at } = siblingsOf(node);
  if (!seed?.value || !(seed.isInHeader || soleDeclaration(list[at - 1]) === seed.declaration)) return undefined;
  const incrementor = ts.isForStatement(node) ? node.incrementor : undefined;
  const last = statementsOf(node.statement).at(-1);
  const atEnd = last && ts.isExpressionStatement(last) && !continuesEarly(node) ? last : undefined;
  const assignment = binaryOf(incrementor ?? atEnd?.expression, ts.SyntaxKind.EqualsToken);
  const writes = referencesIn(variable, node.statement).filter(isWritten).length;
  if (!assignment || bindingOf(assignment.left) !== variable || writes !== (incrementor ? 0 : 1)) return undefined;
  return { first: seed.value, value: assignment.right, node: incrementor ?? atEnd! };
}

/** `for (let x = cursor.current; x !== null; x = cursor.next())` */
export function sentinelSource(node: Header): Source | undefined {
  const [test, ...others] = testsOf(node);
  if (!test || others.length > 0) return undefined;
  const comparison = comparisonOf(test);
  if (comparison && (comparison.relation !== "!==" || !nothingOf(comparison.right))) return undefined;
  const variable = bindingOf(comparison?.left ?? test);
  const advance = variable && advanceOf(node, variable);
  const call = nextCall(advance?.value);
  if (!call || referencesIn(variable!, call.node).length > 0) return undefined;
  return {
    kind: "sentinel",
    collection: call.receiver,
    isItem: (code) => bindingOf(code) === variable,
    scaffolding: [variable!],
    plumbing: ts.isStatement(advance!.node) ? [advance!.node] : [],
    conditions: [],
    sentinel: { first: advance!.first, next: call.node, test },
  };
}
