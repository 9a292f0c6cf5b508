import { ts } from "ts-morph";
import { asAppend, changesIn, impliedPush } from "./copies";
import { jumpsOutOf, targetOfJump } from "./jumps";
import type { Loop } from "./loop";
import { oncePer } from "./once-per";
import { bindingOf, referencesOf } from "./scope";
import { fuseAppend, type Step, stepsOf } from "./steps";
import {
  binaryOf,
  booleanOf,
  contains,
  isEmptyNew,
  itemsOfLiteral,
  methodCall,
  negatedOperand,
  siblingsOf,
  statementsOf,
  unwrap,
} from "./syntax";
import { comparisonAbout, keyOf } from "./terms";

export interface Fork {
  readonly kind: "fork";
  /** Never an `&&`, `||` or `!`: those become more forks. */
  readonly test: ts.Expression;
  readonly yes: Flow;
  readonly no: Flow;
}

export interface Then {
  readonly kind: "step";
  readonly step: Step;
  readonly next: Flow;
}

export interface End {
  /** `jump` goes to a label outside the loop. */
  readonly kind: "next" | "break" | "return" | "throw" | "jump";
  readonly node?: ts.Statement;
  readonly value?: ts.Expression;
}

/** One round as a graph of tests and effects, in which `continue`, `else`, inverted tests and early exits look alike. */
export type Flow = Fork | Then | End;

export const NEXT: End = { kind: "next" };
export const BREAK: End = { kind: "break" };

/** Which `if` statements to take apart. One with a jump always is; any other stays a single piece of work. */
export type Opens = (statement: ts.Statement) => boolean;

const ALL: Opens = () => true;
const openFlowOf = oncePer((loop: Loop) => buildFlow(loop, ALL));

export function flowOf(loop: Loop, opens: Opens = ALL): Flow {
  return opens === ALL ? openFlowOf(loop) : buildFlow(loop, opens);
}

function buildFlow(loop: Loop, opens: Opens): Flow {
  let flow =
    loop.accumulator && ts.isExpression(loop.bodyNode)
      ? flowOfResult(loop, loop.bodyNode, opens)
      : flowOfStatements(loop, loop.body, opens, loop.accumulator ? resultless(loop) : NEXT);
  const afterRound = loop.source?.afterRound && sequence(stepsOf(loop.source.afterRound), NEXT);
  if (afterRound) flow = mapFlow(flow, (node) => (node === NEXT ? afterRound : node));
  for (const condition of [...(loop.source?.conditions ?? [])].reverse()) {
    flow = stoppedByFlag(loop, condition, flow) ?? fork(loop, condition, flow, BREAK);
  }
  return loop.narrowing?.decide ? specialise(flow, loop.narrowing.decide) : flow;
}

export function flowOfStatements(
  loop: Loop,
  statements: readonly ts.Node[],
  opens: Opens = ALL,
  after: Flow = NEXT,
  caller?: Flow,
): Flow {
  return statements.reduceRight<Flow>((next, statement) => flowOfStatement(loop, statement, opens, next, caller), after);
}

/** Inside a helper, `caller` is where its `return` goes. */
function flowOfStatement(loop: Loop, node: ts.Node, opens: Opens, next: Flow, caller?: Flow): Flow {
  const detour = loop.narrowing?.detour;
  if (node === detour?.at) return flowOfStatements(loop, detour.statements, opens);
  if (loop.settled.some(({ statements }) => statements.indexOf(node as ts.Statement) > 0)) return next;
  const helper = loop.helpers.find(({ calls }) => calls.includes(node as ts.Statement));
  if (helper) return flowOfStatement(loop, helper.body, opens, next, next);
  if (caller && ts.isReturnStatement(node)) return caller;
  if (ts.isExpression(node)) return flowOfExpression(loop, node, node, opens, next);
  if (ts.isExpressionStatement(node)) return flowOfExpression(loop, node.expression, node, opens, next);
  if (ts.isEmptyStatement(node)) return next;
  if (ts.isBlock(node)) return flowOfStatements(loop, node.statements, opens, next, caller);
  if (ts.isThrowStatement(node)) return { kind: "throw", node, value: node.expression };
  if (ts.isReturnStatement(node)) {
    if (loop.source?.kind !== "forEach" || node.pos >= loop.node.end) return { kind: "return", node, value: node.expression };
    if (loop.accumulator) return node.expression ? flowOfResult(loop, node.expression, opens) : resultless(loop);
    return node.expression ? flowOfExpression(loop, node.expression, node.expression, opens, NEXT) : NEXT;
  }
  if (ts.isBreakOrContinueStatement(node))
    return targetOfJump(node) !== loop.node ? { kind: "jump", node } : ts.isBreakStatement(node) ? BREAK : NEXT;
  if (ts.isVariableStatement(node)) {
    const declarations = node.declarationList.declarations.filter((declaration) => !isNamedTest(declaration));
    return sequence(
      declarations.map((declaration) => ({ kind: "declare", node: declaration })),
      next,
    );
  }
  if (ts.isIfStatement(node)) {
    const store = needlesslyGuardedStore(loop, node);
    if (store) return flowOfStatement(loop, store, opens, next);
    const leadsElsewhere = [detour?.at, ...loop.helpers.flatMap(({ calls }) => calls)].some(
      (each) => each && contains(node, each),
    );
    if (
      opens(node) ||
      leadsElsewhere ||
      jumpsOutOf(node).length > 0 ||
      isNamedTest(bindingOf(withoutNot(node.expression))?.declaration)
    ) {
      const otherwise = node.elseStatement ? flowOfStatement(loop, node.elseStatement, opens, next, caller) : next;
      return fork(loop, node.expression, flowOfStatement(loop, node.thenStatement, opens, next, caller), otherwise);
    }
  }
  return sequence([{ kind: "work", node }], next);
}

function flowOfExpression(loop: Loop, expression: ts.Expression, origin: ts.Node, opens: Opens, next: Flow): Flow {
  const node = unwrap(expression);
  const branch = (part: ts.Expression): Flow => flowOfExpression(loop, part, part, opens, next);
  if (ts.isConditionalExpression(node)) return fork(loop, node.condition, branch(node.whenTrue), branch(node.whenFalse));
  const and = binaryOf(node, ts.SyntaxKind.AmpersandAmpersandToken);
  if (and) return fork(loop, and.left, branch(and.right), next);
  const or = binaryOf(node, ts.SyntaxKind.BarBarToken);
  if (or) return fork(loop, or.left, next, branch(or.right));
  const steps = stepsOf(expression, origin).map((step) => asAppend(loop, step));
  const [step] = steps;
  // `(test ? a : b).push(x)`
  const choice = steps.length === 1 && step?.kind === "append" ? unwrap(step.target) : undefined;
  if (choice && ts.isConditionalExpression(choice) && step?.kind === "append") {
    const into = (target: ts.Expression): Flow => sequence([{ ...step, target }], next);
    return fork(loop, choice.condition, into(choice.whenTrue), into(choice.whenFalse));
  }
  return sequence(steps, next);
}

/** A callback that gives nothing drops its item from a `filter`, and ends any idiom in the others. */
function resultless({ source }: Loop): Flow {
  return source!.product!.method === "filter" ? NEXT : { kind: "return" };
}

/** One step, however many ways lead to it. */
const keptItemOf = oncePer(({ source }: Loop): Flow => {
  const { item, product } = source!;
  return sequence(impliedPush(product!.name, [product!.item], item!), NEXT);
});

/** What the value of a callback does to the value of the call. */
function flowOfResult(loop: Loop, expression: ts.Expression, opens: Opens): Flow {
  const node = unwrap(expression);
  const { method, name, seed } = loop.source!.product!;
  const branch = (part: ts.Expression): Flow => flowOfResult(loop, part, opens);
  const appending = (...values: ts.Expression[]): Flow =>
    values.length > 0 ? sequence(impliedPush(name, values, node), NEXT) : NEXT;
  const comma = binaryOf(node, ts.SyntaxKind.CommaToken);
  if (comma) return flowOfExpression(loop, comma.left, comma.left, opens, branch(comma.right));
  if (ts.isConditionalExpression(node)) return fork(loop, node.condition, branch(node.whenTrue), branch(node.whenFalse));
  const lost: End = { kind: "return", value: expression };
  if (method === "map") return appending(expression);
  if (method === "flatMap") return itemsOfLiteral(node) ? appending(...itemsOfLiteral(node)!) : lost;
  if (method === "filter") {
    const kept = keptItemOf(loop);
    return booleanOf(node) === undefined ? fork(loop, node, kept, NEXT) : booleanOf(node) ? kept : NEXT;
  }
  const changes = changesIn(loop, node, (part) => bindingOf(part) === seed.binding);
  return changes ? sequence(changes, NEXT) : lost;
}

function sequence(steps: readonly Step[], after: Flow): Flow {
  return steps.reduceRight<Flow>((next, step) => {
    const fused = next.kind === "step" ? fuseAppend(step, next.step) : undefined;
    return fused ? { kind: "step", step: fused, next: (next as Then).next } : { kind: "step", step, next };
  }, after);
}

export function fork(loop: Loop, test: ts.Expression, yes: Flow, no: Flow): Flow {
  const negated = negatedOperand(test);
  if (negated) return fork(loop, negated, no, yes);
  const and = binaryOf(test, ts.SyntaxKind.AmpersandAmpersandToken);
  if (and) return fork(loop, and.left, fork(loop, and.right, yes, no), no);
  const or = binaryOf(test, ts.SyntaxKind.BarBarToken);
  if (or) return fork(loop, or.left, yes, fork(loop, or.right, yes, no));
  // `add` gives its Set back, so `!seen.has(x) && seen.add(x)` tests only once.
  const adding = methodCall(test, "add");
  if (adding && isEmptyNew(loop.seedOf(adding.receiver)?.value, "Set")) return sequence(stepsOf(test), yes);
  const declaration = bindingOf(test)?.declaration;
  return isNamedTest(declaration) ? fork(loop, declaration.initializer!, yes, no) : { kind: "fork", test, yes, no };
}

/**
 * Takes apart the tests that have a name: `const isNear = last && gap < 5`. Their parts then run only when the answer needs
 * them, so whoever asks for this must make sure that the constants have no effects.
 */
export function withNamedTestsOpen(loop: Loop, flow: Flow): Flow {
  return mapFlow(flow, (node) => {
    const value = node.kind === "fork" && ts.isIdentifier(unwrap(node.test)) ? loop.localValue(unwrap(node.test)) : undefined;
    const opened = value && node.kind === "fork" ? fork(loop, value, node.yes, node.no) : undefined;
    return opened && (opened as Fork).test !== value ? withNamedTestsOpen(loop, opened) : node;
  });
}

function withoutNot(test: ts.Expression): ts.Expression {
  return negatedOperand(test) ?? test;
}

/** `const isNew = a || b; if (isNew) …`: a name that only the next statement's test uses. */
function isNamedTest(declaration: ts.Node | undefined): declaration is ts.VariableDeclaration {
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return false;
  const statement = declaration.parent.parent;
  if (!ts.isVariableStatement(statement) || statement.declarationList.declarations.at(-1) !== declaration) return false;
  const { list, at } = siblingsOf(statement);
  const next = list[at + 1];
  const binding = bindingOf(declaration.name);
  if (!binding || !next || !ts.isIfStatement(next) || bindingOf(withoutNot(next.expression)) !== binding) return false;
  return referencesOf(binding).length === 1;
}

/** `if (write < read) xs[write] = xs[read]` skips only a store of an item onto itself. */
function needlesslyGuardedStore(loop: Loop, node: ts.IfStatement): ts.Statement | undefined {
  const [statement, ...others] = statementsOf(node.thenStatement);
  const store =
    statement && ts.isExpressionStatement(statement) ? binaryOf(statement.expression, ts.SyntaxKind.EqualsToken) : undefined;
  const slot = store && unwrap(store.left);
  if (
    !slot ||
    others.length > 0 ||
    node.elseStatement ||
    !ts.isElementAccessExpression(slot) ||
    !loop.isCollection(slot.expression)
  )
    return undefined;
  const test = comparisonAbout(node.expression, (side) => keyOf(side) === keyOf(slot.argumentExpression));
  const isBehind = test && (test.relation === "<" || test.relation === "!==") && loop.indexOffsetOf(test.right) === 0;
  return isBehind && loop.isItem(store.right) ? statement : undefined;
}

/** `&& !found` in the header is a `break` at the end of each round that sets `found`. */
function stoppedByFlag(loop: Loop, condition: ts.Expression, flow: Flow): Flow | undefined {
  const negated = negatedOperand(condition);
  const seed = loop.seedOf(negated ?? condition);
  const stops = !!negated;
  if (!seed || loop.source?.kind !== "index" || booleanOf(seed.value) !== !stops) return undefined;
  let stopping = 0;
  const result = mapFlow(flow, (node) => {
    if (
      node.kind !== "step" ||
      node.step.kind !== "assign" ||
      bindingOf(node.step.target) !== seed.binding ||
      booleanOf(node.step.value) !== stops
    )
      return node;
    stopping++;
    return { ...node, next: mapFlow(node.next, (end) => (end === NEXT ? BREAK : end)) };
  });
  const uses = referencesOf(seed.binding).filter((id) => loop.bodyNode.pos <= id.pos && id.end <= loop.bodyNode.end);
  return stopping > 0 && stopping === uses.length ? result : undefined;
}

/** Rebuilds a flow from its ends upwards, keeping shared parts shared. */
export function mapFlow(flow: Flow, change: (node: Flow) => Flow, done = new Map<Flow, Flow>()): Flow {
  let result = done.get(flow);
  if (result) return result;
  result = flow;
  if (flow.kind === "fork") {
    const [yes, no] = [mapFlow(flow.yes, change, done), mapFlow(flow.no, change, done)];
    if (yes !== flow.yes || no !== flow.no) result = { ...flow, yes, no };
  } else if (flow.kind === "step") {
    const next = mapFlow(flow.next, change, done);
    if (next !== flow.next) result = { ...flow, next };
  }
  result = change(result);
  done.set(flow, result);
  return result;
}

/** Every step of a flow, once, in no particular order. */
export function stepsIn(flow: Flow): Step[] {
  const steps: Step[] = [];
  mapFlow(flow, (node) => {
    if (node.kind === "step") steps.push(node.step);
    return node;
  });
  return steps;
}

/** The answer to a test that is known in advance, if it is. */
export type Decide = (test: ts.Expression) => boolean | undefined;

/** The flow without the branches that known answers rule out. Tests in those branches are not asked about. */
export function specialise(flow: Flow, decide: Decide, done = new Map<Flow, Flow>()): Flow {
  let result = done.get(flow);
  if (result) return result;
  result = flow;
  if (flow.kind === "step") result = { ...flow, next: specialise(flow.next, decide, done) };
  else if (flow.kind === "fork") {
    const answer = decide(flow.test);
    if (answer !== undefined) result = specialise(answer ? flow.yes : flow.no, decide, done);
    else result = { ...flow, yes: specialise(flow.yes, decide, done), no: specialise(flow.no, decide, done) };
  }
  done.set(flow, result);
  return result;
}
