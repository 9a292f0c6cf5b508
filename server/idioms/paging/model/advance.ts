import { ts } from "ts-morph";
import { BREAK, type End, type Flow, flowOfStatements, fork, type Fork, NEXT } from "../../../analysis/flow";
import { alwaysLeaves, jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import { choose, type Condition } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, isGlobal, isWritten } from "../../../analysis/scope";
import { continuesEarly } from "../../../analysis/sources/indexed";
import type { Add, Assign } from "../../../analysis/steps";
import { comparisonOf } from "../../../analysis/terms";
import {
  binaryOf,
  someNode,
  booleanOf,
  contains,
  negatedOperand,
  nothingOf,
  quoted,
  statementsOf,
  unwrap,
} from "../../../analysis/syntax";
import { refuse } from "../../plan/draft";
import { type Controls, startOf } from "./controls";
import { usesIn, variableAt } from "./fields";
import { changesOf, type Pager } from "./pager";
import { emptinessIn, type Stops } from "./stops";

export type Change = Assign | Add;

/** What a steering variable holds where it is read: what a change gave it, what it had when the round began, or either. */
export type Reaching = Change | "old" | "mixed";

const GOES_ON: End = { kind: "next" };
const ENDS: End = { kind: "break" };
const MOST_VISITS = 2000;

function isWorkedOut(value: ts.Expression): boolean {
  return someNode(value, (node) => ts.isCallOrNewExpression(node) || ts.isAwaitExpression(node));
}

/** Follows every way through a round, with the steering variables replaced by what they were given. */
export class Advance {
  /** The statements that set those variables. */
  readonly changes = new Set<ts.Node>();
  readonly reaching = new Map<ts.Node, Reaching>();
  /** How the position changes, on each way to another round. */
  readonly moves: Change[] = [];
  /** The tests of the `break`s that stay in the body, with the answers that go on. */
  readonly guards = new Map<ts.Expression, boolean>();
  /** A flag is read that the round has not set, so its value from before the loop counts. */
  readsStart = false;
  /** The loop would ask for the same page again if one were empty and still not the last. The rewrite ends there. */
  mayRepeat = false;
  /** The loop works out a next position for its last page too, which the rewrite does not. */
  movesInVain = false;
  /** The tests without a known answer, and the statements and declarations, that some way comes to. */
  readonly passed = new Set<ts.Node>();
  /** Some way ends in a `return` or a `throw` of its own. */
  leavesOtherwise = false;
  /** The answers that the way which is being followed has had. A flag that is tested twice gives the same one. */
  private readonly answers = new Map<ts.Expression, boolean>();
  private readonly variables: readonly Binding[];
  private readonly closing: Flow;
  private visits = 0;
  /** Whether the way that is being followed has passed the pause. */
  private hasPaused = false;

  constructor(
    private readonly pager: Pager,
    private readonly controls: Controls,
    private readonly stops: Stops,
    private readonly pause: ts.Statement | undefined,
    /** Whether the test for more pages should repeat one that stays in the body. */
    private readonly repeats: (guard: ts.Expression) => boolean,
  ) {
    const { loop, position, incrementor } = pager;
    this.variables = [position, ...controls.flags, ...(controls.limit ? [controls.limit.counter] : [])];
    const tests = controls.tests.reduceRight<Flow>((next, test) => fork(loop, test, next, ENDS), GOES_ON);
    this.closing = incrementor ? flowOfStatements(loop, [incrementor], undefined, tests) : tests;
  }

  /** When these statements lead to another round. Nothing if they always leave the loop by themselves. */
  conditionAfter(statements: readonly ts.Statement[]): Condition | undefined {
    const steers = (statement: ts.Statement): boolean =>
      this.variables.some((variable) => usesIn(variable, statement).some(isWritten));
    const opens = (statement: ts.Statement): boolean =>
      steers(statement) ||
      this.stops.answerTo((statement as ts.IfStatement).expression) !== undefined ||
      (!!this.pause && contains(statement, this.pause)) ||
      alwaysLeaves((statement as ts.IfStatement).thenStatement);
    const { loop, early } = this.pager;
    return this.follow(flowOfStatements(loop, statements, opens), early && !early.isFirst ? [early.change] : [], undefined);
  }

  private follow(flow: Flow, done: readonly Change[], lastTest: ts.Expression | undefined): Condition | undefined {
    if (this.visits++ > MOST_VISITS) refuse(`${quoted(this.pager.position.name)} moves on among too many branches to follow`);
    if (flow.kind === "fork") return this.followFork(flow, done, lastTest);
    if (flow.kind === "step" && flow.step.node === this.pause) {
      this.hasPaused = true;
      const condition = this.follow(flow.next, done, lastTest);
      this.hasPaused = false;
      return condition;
    }
    if (this.pause && flow.kind !== "step" && flow !== NEXT && this.hasPaused !== (flow === GOES_ON)) this.keepPause();
    if (flow.kind === "step") {
      const { step, next } = flow;
      this.noteReads(step.node, done);
      this.passed.add(step.node);
      const isChange = (step.kind === "assign" || step.kind === "add") && this.variables.includes(this.variableAt(step.target)!);
      if (isChange && (this.stops.isControl(step.node) || !contains(this.pager.loop.bodyNode, step.node))) {
        this.changes.add(step.node);
        return this.follow(next, [...done, step], lastTest);
      }
      if (this.hasPaused) this.keepPause();
      const byLastRow = this.changeForEachRow(step.node);
      if (byLastRow) return this.follow(next, [...done, byLastRow], lastTest);
      this.checkWork(step.node);
      return this.follow(next, done, lastTest);
    }
    if (flow === NEXT) return this.follow(this.closing, done, lastTest);
    if (flow === GOES_ON) return this.noteMove(done);
    if (flow.value) this.noteReads(flow.value, done);
    this.movesInVain ||= done.some(({ target }) => this.variableAt(target) === this.pager.position);
    const stops = flow === BREAK || this.stops.returns.includes(flow.node as ts.ReturnStatement);
    this.leavesOtherwise ||= flow !== ENDS && !stops;
    const isSeenByBody = (this.stops.rows?.state ?? "some") === "some";
    return flow === ENDS || (stops && !(isSeenByBody && this.stops.keepsBreakAfter(lastTest))) ? false : undefined;
  }

  private followFork(
    { test, yes, no }: Fork,
    done: readonly Change[],
    lastTest: ts.Expression | undefined,
  ): Condition | undefined {
    const { loop, position } = this.pager;
    const isCopied = done.some(({ node }) => contains(node, test));
    const at = isCopied ? lastTest : test;
    if (!isCopied) this.noteReads(test, done);
    const inner = unwrap(test);
    const known = this.answers.get(inner) ?? this.stops.rows?.decide(test);
    if (known !== undefined) return this.follow(known ? yes : no, done, at);
    const named = loop.localValue(inner);
    const isOfRound = named && named.pos >= this.stops.request.work.start;
    if (
      isOfRound &&
      (comparisonOf(named) || negatedOperand(named) || binaryOf(named, ts.SyntaxKind.AmpersandAmpersandToken)) &&
      !isWorkedOut(named)
    )
      return this.follow(fork(loop, named, yes, no), done, at);
    if (ts.isCallExpression(inner) && isGlobal(inner.expression, "Boolean") && inner.arguments.length === 1)
      return this.follow(fork(loop, inner.arguments[0]!, yes, no), done, at);

    const { subject, rulesOut, answerFor } = presenceTestOf(test);
    const variable = this.variables.find((each) => each === this.variableAt(subject));
    const change = variable && this.changeReaching(subject, done);
    const value = change?.kind === "assign" ? change.value : variable && !change ? this.standingValue(variable) : undefined;
    const answer =
      value && (nothingOf(value) ? answerFor(nothingOf(value)) : rulesOut === "falsy" ? booleanOf(value) : undefined);
    if (answer !== undefined) return this.follow(answer ? yes : no, done, at);
    // A token's value stays in one piece, to be known again as the token.
    if (value && rulesOut === "falsy")
      return this.follow(variable === position ? { kind: "fork", test: value, yes, no } : fork(loop, value, yes, no), done, at);

    this.passed.add(test);
    const [ifYes, ifNo] = [yes, no].map((next, index) => {
      this.answers.set(inner, index === 0);
      return this.follow(next, done, at);
    });
    this.answers.delete(inner);
    if (ifYes !== undefined && ifNo !== undefined) return choose(test, ifYes, ifNo);
    const goesOn = ifYes ?? ifNo;
    if (goesOn === undefined || goesOn === false) return goesOn;
    this.guards.set(test, ifYes !== undefined);
    return this.repeats(test) ? choose(test, ifYes ?? false, ifNo ?? false) : goesOn;
  }

  /** A flag that the loop tests alone has, in any round that runs, the truth that it started with. */
  private standingValue(flag: Binding): ts.Expression | undefined {
    const value = startOf(flag, this.pager)?.initializer;
    const isTested = this.controls.tests.some((test) => bindingOf(negatedOperand(test) ?? test) === flag);
    if (!isTested || booleanOf(value) === undefined) return undefined;
    this.readsStart = true;
    return value;
  }

  private changeReaching(read: ts.Node, done: readonly Change[]): Change | undefined {
    const own = done.findIndex(({ node }) => contains(node, read));
    return done.slice(0, own < 0 ? undefined : own).findLast(({ target }) => this.variableAt(target) === this.variableAt(read));
  }

  private noteReads(node: ts.Node, done: readonly Change[]): void {
    for (const id of this.variables.flatMap((variable) => usesIn(variable, node))) {
      const reaching = this.changeReaching(id, done) ?? "old";
      const known = this.reaching.get(id) ?? reaching;
      const isSame =
        typeof known === "string" || typeof reaching === "string" ? known === reaching : known.node === reaching.node;
      this.reaching.set(id, isSame ? reaching : "mixed");
    }
  }

  /** An inner loop that sets the position for each row, and does not read it, leaves it as for the last. */
  private changeForEachRow(node: ts.Node): Change | undefined {
    const { loop, position, row } = this.pager;
    const { rows } = this.stops;
    if (!row || !ts.isForOfStatement(node) || !contains(node, row.declaration) || !rows?.isList(node.expression))
      return undefined;
    const uses = this.variables.flatMap((variable) => usesIn(variable, node));
    const isReadLater = usesIn(position, loop.bodyNode).some((id) => id.pos >= node.end);
    const [change] = changesOf(position, loop);
    if (uses.length > 1 || isReadLater || change?.kind !== "assign") return undefined;
    this.changes.add(change.node.parent);
    return change;
  }

  private variableAt(node: ts.Node): Binding | undefined {
    return variableAt(this.pager.position, node);
  }

  private keepPause(): never {
    refuse(`${quoted(this.pause!)} does not just come between two pages`);
  }

  private checkWork(node: ts.Node): void {
    const write = this.variables.flatMap((variable) => usesIn(variable, node)).find(isWritten);
    if (write)
      refuse(
        `${quoted(write)} is set inside ${quoted(node)}, and not once for the page; set it after that, from the page itself`,
      );
    const skip = jumpsOutOf(node).find((jump) => ts.isContinueStatement(jump) && targetOfJump(jump) === this.pager.loop.node);
    if (skip) refuse(`the \`continue\` in ${quoted(node)} may ask for the same page again`);
  }

  /** `if (rows.length > 0) last = …`: the position stays only for a page that has nothing to go on from. */
  private movesIfItCan(): boolean {
    const { loop, position, statements } = this.pager;
    const [change, ...others] = changesOf(position, loop);
    const guard = change && statements.find((each) => contains(each, change.node));
    if (change?.kind !== "assign" || others.length > 0 || !guard || !ts.isIfStatement(guard) || guard.elseStatement) return false;
    const asksForNext = emptinessIn(guard.expression, loop)?.meansEmpty === false || loop.same(guard.expression, change.value);
    return (
      asksForNext &&
      statementsOf(guard.thenStatement).includes(change.node.parent as ts.Statement) &&
      !continuesEarly(loop.node as ts.IterationStatement)
    );
  }

  private noteMove(done: readonly Change[]): boolean {
    const { loop, position, early, implied } = this.pager;
    const name = quoted(position.name);
    const moves = early
      ? [early.change]
      : implied
        ? [implied]
        : done.filter(({ target }) => this.variableAt(target) === position);
    if (moves.length === 0 && this.movesIfItCan()) {
      this.mayRepeat = true;
      return false;
    }
    const move =
      moves.at(-1) ??
      refuse(
        `the loop can go round without changing ${name}, and so ask for the same page again; retry inside the request instead`,
      );
    const keyOf = (each: Change): string => (each.value ? loop.key(each.value) : String((each as Add).by));
    if (moves.length > 1 || this.moves.some((other) => other.kind !== move.kind || keyOf(other) !== keyOf(move)))
      refuse(`${name} moves on in more than one way: work out its next value in one place`);
    this.moves.push(move);
    return true;
  }
}
