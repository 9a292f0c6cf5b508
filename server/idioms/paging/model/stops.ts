import { ts } from "ts-morph";
import { BREAK, type Flow, fork, NEXT, specialise } from "../../../analysis/flow";
import { jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Condition, testsIn } from "../../../analysis/paths";
import { decideEmpty } from "../../../analysis/position";
import { type Binding, bindingOf, isReference } from "../../../analysis/scope";
import { stepsOf, targetOf } from "../../../analysis/steps";
import {
  contains,
  isFunction,
  findAll,
  methodCall,
  negatedOperand,
  ownerOf,
  siblingsOf,
  someNode,
  statementsOf,
  unwrap,
} from "../../../analysis/syntax";
import { variableAt } from "./fields";
import { awaitsIn } from "./pager";
import { isPageVariable, type Request } from "./request";
import type { Rows } from "./rows";

/** Which ways of ending a paging loop move out of its body, into the test for more pages. */
export class Stops {
  /** The `break`s that go. */
  readonly lifted = new Set<ts.Node>();
  /** Tests for an empty page that the body no longer needs, each with its answer for a page with items. */
  readonly needless = new Map<ts.Expression, boolean>();

  /** The `return`s that are as good as a `break`: the same one follows the loop, or can, as nothing else ends it. */
  readonly returns: readonly ts.ReturnStatement[];

  constructor(
    private readonly loop: Loop,
    readonly request: Request,
    /** The position, and then the other variables that steer. */
    private readonly controls: readonly Binding[],
    isEndless: boolean,
    readonly rows: Rows | undefined,
  ) {
    const isResult = (jump: ts.Node): jump is ts.ReturnStatement =>
      ts.isReturnStatement(jump) &&
      !this.isAboutPage(jump) &&
      this.isKnownFromPage(jump) &&
      !someNode(jump, ts.isCallOrNewExpression);
    const results = request.rest.filter(ts.isIfStatement).flatMap(jumpsOutOf).filter(isResult);
    const result = isEndless ? results.at(-1) : loop.following[0];
    const endsFunction = !result && ts.isBlock(loop.statement.parent) && isFunction(loop.statement.parent.parent);
    this.returns = results.filter((each) => (result ? loop.same(each, result) : endsFunction && !each.expression));
    for (const statement of request.rest.filter(ts.isIfStatement)) {
      const breaks = this.breaksIn(statement);
      const tests = findAll(statement, ts.isIfStatement).filter((each) => this.breaksIn(each).length > 0);
      const canMove = tests.every(({ expression }) => this.isKnownFromPage(expression) && this.isAboutPage(expression));
      const skipsNothing = rows ? undefined : this.noteIfNeedless(statement);
      const isLast = (jump: ts.Statement): boolean =>
        (skipsNothing && contains(skipsNothing, jump)) || !this.workAfter(jump).length;
      // An `if` that stays for other work is plainest with its `break` in it.
      const staysAnyway = breaks.some((jump) => this.workIn(siblingsOf(jump).list).length > 0);
      if (canMove && !staysAnyway && breaks.every(isLast)) for (const jump of breaks) this.lifted.add(jump);
      else if (breaks.length > 0) this.needless.delete(statement.expression);
    }
  }

  answerTo(test: ts.Expression): boolean | undefined {
    const end = this.rows && specialise(fork(this.loop, test, NEXT, BREAK), this.rows.decide);
    return end === NEXT ? true : end === BREAK ? false : undefined;
  }

  /** Whether the code stands in a branch that is not taken for such a page. */
  isDead(node: ts.Node): boolean {
    const isRuledOut = (each: ts.Node): boolean | "quit" => {
      const { parent } = each;
      if (each === this.loop.bodyNode) return "quit";
      return (
        ts.isIfStatement(parent) &&
        each !== parent.expression &&
        this.answerTo(parent.expression) === (each === parent.elseStatement)
      );
    };
    return !!this.rows && contains(this.loop.bodyNode, node) && !!ts.findAncestor(node, isRuledOut);
  }

  /** The steering that only an empty page would have come to. */
  deadChanges(): ts.Node[] {
    return findAll(this.loop.bodyNode, ts.isExpressionStatement).filter((each) => this.isControl(each) && this.isDead(each));
  }

  get hasLiveStop(): boolean {
    return this.request.rest.some((statement) => this.breaksIn(statement).length > 0);
  }

  /** Whether a `continue` can pass over the end of the body. */
  get skipsToNext(): boolean {
    const { loop } = this;
    return jumpsOutOf(loop.bodyNode).some(
      (jump) => ts.isContinueStatement(jump) && targetOfJump(jump) === loop.node && !this.isDead(jump),
    );
  }

  /** Whether the part belongs to an `if (…) break` that asks nothing but these parts. */
  isWholeExit(part: Condition, parts: readonly Condition[] = [part]): boolean {
    return !!this.exitOf(parts, part);
  }

  /** Leaves the user's own `if (…) break` in the body where these parts are all that it asks, and gives the other parts. */
  keepExits(parts: readonly Condition[]): Condition[] {
    const exits = parts.map((part) => this.exitOf(parts, part));
    for (const exit of exits.filter((each) => !!each)) {
      for (const jump of this.breaksIn(exit)) this.lifted.delete(jump);
      this.needless.delete(exit.expression);
    }
    return parts.filter((_, at) => !exits[at]);
  }

  private exitOf(parts: readonly Condition[], part: Condition): ts.IfStatement | undefined {
    const asked = parts.flatMap(testsIn);
    const isAsked = (flow: Flow): boolean =>
      flow.kind !== "fork" || (asked.includes(flow.test) && isAsked(flow.yes) && isAsked(flow.no));
    return this.request.rest.filter(ts.isIfStatement).find(({ expression, thenStatement, elseStatement }) => {
      const isOwn = testsIn(part).every((test) => contains(expression, test));
      const flow = specialise(fork(this.loop, expression, NEXT, BREAK), this.rows?.decide ?? (() => undefined));
      return isOwn && !elseStatement && this.lifted.has(statementsOf(thenStatement).at(-1)!) && isAsked(flow);
    });
  }

  /** Whether a `break` that follows this test stays in the body. */
  keepsBreakAfter(test: ts.Node | undefined): boolean {
    const statement =
      test && this.request.rest.find((each) => each.end >= test.end && (ts.isIfStatement(each) || contains(each, test)));
    return !!statement && this.breaksIn(statement).some((jump) => !this.lifted.has(jump));
  }

  /** Whether a callback that gets the page could work this out. */
  isKnownFromPage(node: ts.Node): boolean {
    const { loop } = this;
    const isKnown = (id: ts.Identifier): boolean => {
      const variable = isReference(id) ? bindingOf(id) : undefined;
      if (!variable || !loop.declares(variable) || contains(node, variable.declaration) || isPageVariable(this.request, variable))
        return true;
      return (
        loop.isConstant(variable) &&
        this.isKnownFromPage(ts.findAncestor(variable.declaration, ts.isVariableDeclaration)!.initializer!)
      );
    };
    return awaitsIn(node).length === 0 && findAll(node, ts.isIdentifier).every(isKnown);
  }

  isAboutPage(node: ts.Node): boolean {
    return findAll(node, ts.isIdentifier).some((id) => {
      const variable = isReference(id) ? bindingOf(id) : undefined;
      return (
        !!variable &&
        (isPageVariable(this.request, variable) ||
          this.isSteering(id) ||
          this.isSteering(id.parent) ||
          this.loop.isConstant(variable))
      );
    });
  }

  /** Whether the test reads the page, or anything that a round works out. */
  followsFromPage(test: ts.Node): boolean {
    return (
      this.isAboutPage(test) || someNode(test, (id) => isReference(id) && !!bindingOf(id) && this.loop.declares(bindingOf(id)!))
    );
  }

  /** Whether the statement only sets the variables that steer the loop. */
  isControl(statement: ts.Node): boolean {
    const steps = ts.isExpressionStatement(statement) ? stepsOf(statement.expression) : [];
    return steps.length > 0 && steps.every((step) => this.isSteering(targetOf(step)));
  }

  private isSteering(node: ts.Node | undefined): boolean {
    return this.controls.includes(variableAt(this.controls[0]!, node)!);
  }

  private breaksIn(statement: ts.Statement): ts.Statement[] {
    return jumpsOutOf(statement).filter((jump) => this.isStop(jump) && !this.isDead(jump));
  }

  private isStop(node: ts.Statement): boolean {
    return ts.isBreakStatement(node) ? targetOfJump(node) === this.loop.node : this.returns.includes(node as ts.ReturnStatement);
  }

  /** The statements that do more than steer the loop. */
  private workIn(statements: readonly ts.Statement[]): ts.Statement[] {
    return statements.flatMap((statement) => {
      if (this.isDead(statement)) return [];
      if (ts.isIfStatement(statement) && this.isKnownFromPage(statement.expression))
        return this.workIn(
          [statement.thenStatement, statement.elseStatement].flatMap((each) => (each ? statementsOf(each) : [])),
        );
      const isSteering = ts.isVariableStatement(statement)
        ? this.onlySteers(statement)
        : this.isControl(statement) || statement === this.request.pause;
      return isSteering || this.isStop(statement) ? [] : [statement];
    });
  }

  /** A constant that only the steering reads goes with it. */
  private onlySteers({ declarationList }: ts.VariableStatement): boolean {
    return declarationList.declarations.every(({ name, initializer }) => {
      const variable = bindingOf(name);
      const uses = findAll(this.loop.bodyNode, ts.isIdentifier).filter((id) => isReference(id) && bindingOf(id) === variable);
      const steers = (id: ts.Node): boolean => {
        const statement = ts.findAncestor(id, ts.isStatement)!;
        return statement !== declarationList.parent && this.workIn([statement]).length === 0;
      };
      return (
        !!variable &&
        !!initializer &&
        this.loop.isConstant(variable) &&
        this.isKnownFromPage(initializer) &&
        uses.length > 0 &&
        uses.every(steers)
      );
    });
  }

  /** The work that a round would go on to, were this statement not to end it. */
  private workAfter(statement: ts.Statement): ts.Statement[] {
    const { rest } = this.request;
    if (rest.includes(statement)) return this.workIn(rest.slice(rest.indexOf(statement) + 1));
    const { list, at } = siblingsOf(statement);
    const isPlain = ts.isBlock(statement.parent) || ts.isIfStatement(statement.parent);
    return isPlain ? [...this.workIn(list.slice(at + 1)), ...this.workAfter(statement.parent as ts.Statement)] : [statement];
  }

  /** For an `if` that only spares an empty page some work which does nothing with no items, the branch for an empty page. */
  private noteIfNeedless(statement: ts.IfStatement): ts.Statement | undefined {
    const emptiness = emptinessIn(statement.expression, this.loop);
    if (!emptiness || !this.isAboutPage(emptiness.list)) return undefined;
    const { thenStatement: yes, elseStatement: no } = statement;
    const [whenEmpty, otherwise] = emptiness.meansEmpty ? [yes, no] : [no, yes];
    if (!whenEmpty || this.workIn(statementsOf(whenEmpty)).length > 0) return undefined;
    const skipped = [
      ...this.workIn(otherwise ? statementsOf(otherwise) : []),
      ...(this.breaksIn(whenEmpty).length > 0 ? this.workAfter(statement) : []),
    ];
    if (!skipped.every((each) => doesNothingForNone(each, emptiness.list, this.loop))) return undefined;
    this.needless.set(statement.expression, !emptiness.meansEmpty);
    return whenEmpty;
  }
}

/** A test that is about nothing but whether a list has items. */
export function emptinessIn(test: ts.Expression, loop: Loop): { list: ts.Expression; meansEmpty: boolean } | undefined {
  const negated = negatedOperand(test);
  if (negated) {
    const inner = emptinessIn(negated, loop);
    return inner && { ...inner, meansEmpty: !inner.meansEmpty };
  }
  const node = unwrap(test);
  const length = (ts.isBinaryExpression(node) ? [node.left, node.right] : [node]).find((side) => ownerOf(side, "length"));
  const list = length && !ts.isOptionalChain(unwrap(length)) ? ownerOf(length, "length") : undefined;
  const [ifEmpty, ifNot] = [true, false].map((isEmpty) => list && decideEmpty(loop, list, isEmpty)(test));
  return ifEmpty !== undefined && ifNot === !ifEmpty ? { list: list!, meansEmpty: ifEmpty } : undefined;
}

export function doesNothingForNone(statement: ts.Statement, list: ts.Expression, loop: Loop): boolean {
  const isItems = (node: ts.Expression | undefined): boolean => {
    const call = methodCall(node);
    return !!node && (call && /^(map|filter|flatMap)$/.test(call.name) ? isItems(call.receiver) : loop.same(node, list));
  };
  const isSpread = (node: ts.Expression): boolean => ts.isSpreadElement(node) && isItems(node.expression);
  if (ts.isForOfStatement(statement)) return isItems(statement.expression);
  const [step, ...others] = ts.isExpressionStatement(statement) ? stepsOf(statement.expression) : [];
  if (!step || others.length > 0) return false;
  if (step.kind === "add") return !!step.value && isItems(ownerOf(step.value, "length"));
  if (step.kind === "assign") {
    const value = unwrap(step.value);
    const concat = methodCall(value, "concat");
    if (concat) return loop.same(concat.receiver, step.target) && concat.args.every((each) => isItems(each) || isSpread(each));
    const [first, ...added] = ts.isArrayLiteralExpression(value) ? value.elements : [];
    return !!first && ts.isSpreadElement(first) && loop.same(first.expression, step.target) && added.every(isSpread);
  }
  const expression = step.kind === "work" ? step.expression : undefined;
  if (expression && ts.isYieldExpression(expression)) return isItems(expression.expression);
  const call = methodCall(expression);
  return !!call && (call.name === "push" ? call.args.every(isSpread) : call.name === "forEach" && isItems(call.receiver));
}
