import { ts } from "ts-morph";
import { isNarrowed } from "../../../analysis/facts/narrowing";
import { jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Condition, negate, testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { continuesEarly } from "../../../analysis/sources/indexed";
import {
  binaryOf,
  findAll,
  isAccess,
  isFunction,
  isUsedAsTest,
  lineOf,
  negatedOperand,
  nothingOf,
  numberOf,
  quoted,
  someNode,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import {
  at,
  block,
  type Callback,
  choice,
  type Code,
  code,
  Level,
  library,
  operand,
  type Options,
  returning,
  statement,
  verbatim,
} from "../../plan/code";
import { Draft, Obstacle, refuse } from "../../plan/draft";
import { callback, invariant, type Quoter } from "../../plan/quoter";
import type { Plan } from "../../rule";
import { Advance, type Change } from "./advance";
import { type Controls, controlsOf, needFirstRound, startOf } from "./controls";
import { fetcherOf, firstPosition, tokenType } from "./fetcher";
import { conjunctsOf, isTest, quoteHasMore, withoutImplied } from "./has-more";
import { narrowedIn, quoteOptionally } from "./narrowing";
import { PageView, stillNeeded } from "./page-view";
import type { Pager } from "./pager";
import { pauseIn, type Request, requestLengths, requestOf } from "./request";
import { emptinessIn, Stops } from "./stops";

export function pagingPlans(pager: Pager): Plan[] {
  const { position, statements, requestAt } = pager;
  const isReadLater = statements.slice(requestAt + 1).some((each) => !referencesIn(position, each).every(isWritten));
  const pause = pauseIn(pager);
  const plansWith = (keepsPosition: boolean, given: Pick<Request, "pause">): Plan[] =>
    requestLengths(pager).map(
      (length) => (draft) => new Paging(draft, pager, { ...requestOf(pager, length, keepsPosition), ...given }).statements(),
    );
  return (isReadLater ? [false, true] : [false]).flatMap((keepsPosition) => [
    ...(pause ? plansWith(keepsPosition, { pause }).filter((plan) => canBeWritten(plan, pager.loop)) : []),
    ...plansWith(keepsPosition, {}),
  ]);
}

/** A pause may always stay where it is, so what keeps it from moving is no reason to give the user. */
function canBeWritten(plan: Plan, loop: Loop): boolean {
  try {
    return plan(new Draft(loop)).length > 0;
  } catch (error) {
    if (error instanceof Obstacle) return false;
    throw error;
  }
}

/** One way to write a paging loop as a `for await` over `pages` or `numberedPages`. */
class Paging {
  private readonly loop: Loop;
  private readonly controls: Controls;
  private readonly stops: Stops;
  private readonly advance: Advance;
  private readonly view: PageView;
  private readonly goesOn: Condition;
  private readonly move: Change;

  constructor(
    private readonly draft: Draft,
    private readonly pager: Pager,
    private readonly request: Request,
    /** The tests that stay in the body are asked again for more pages, as nothing else tells the last page. */
    private readonly repeatsGuards = false,
  ) {
    this.loop = pager.loop;
    this.controls = controlsOf(pager, request);
    const { flags, limit } = this.controls;
    const steering = [pager.position, ...flags, ...(limit ? [limit.counter] : [])];
    const stops = (this.stops = new Stops(this.loop, request, steering, isEndless(pager)));
    const repeats = (test: ts.Expression): boolean =>
      stops.isKnownFromPage(test) && stops.isAboutPage(test) && (repeatsGuards || this.narrowsSteering(test));
    this.advance = new Advance(pager, this.controls, stops, request.pause, repeats);
    this.view = new PageView(pager, request, stops, this.advance);
    this.goesOn =
      this.advance.conditionAfter(request.rest) ||
      refuse(`the loop ends before it asks with a new ${quoted(pager.position.name)}`);
    this.move = this.advance.moves[0]!;
  }

  statements(): readonly Code[] {
    const { draft, pager, controls, advance, view, request } = this;
    if (this.goesOn === true && !this.repeatsGuards && !this.mayEndAtMissingToken())
      return new Paging(draft, pager, request, true).statements();
    const unknown = [...testsIn(this.goesOn), this.move.value].find((node) => node && !this.stops.isKnownFromPage(node));
    if (unknown) refuse(`${quoted(unknown)} depends on the work that is done for a page, and not just on the page`);
    const fetcher = fetcherOf(draft, pager, request, view.position, {
      counter: controls.limit?.counter,
      isLater: request.pause && this.isLaterPage(),
    });
    const source = pager.isCounted ? this.byNumber(fetcher) : this.byToken(fetcher);
    const body = view.body(request.rest, (node, quoter) => this.flagAt(node, quoter));
    if (body.length === 0)
      refuse(`the loop does nothing with its pages but take the next ${quoted(pager.position.name)} from them`);
    const walk: Code = { kind: "for", isAsync: true, parameter: view.parameter, source, body: block(body) };
    const whole = pager.guard ? this.guarded(walk, pager.guard) : walk;
    if (!ts.isDoStatement(this.loop.node) || advance.readsStart) needFirstRound(draft, pager, controls);
    draft.drop(...controls.flags, controls.limit?.counter === pager.position ? undefined : controls.limit?.counter);
    // What these changes work out must be pure, as it is now worked out elsewhere or not at all.
    draft.absorb(...advance.changes);
    const unseen = [...advance.guards.keys()].find((test) => !this.stops.isKnownFromPage(test));
    if (this.repeatsGuards && unseen) draft.marginalBecause = `${quoted(unseen)} would still have to end it`;
    if (advance.mayRepeat)
      draft.need({ kind: "assumed", claim: `${quoted(pager.position.name)} moves on whenever there are more pages` });
    return [whole, ...this.ending()];
  }

  /** `if (hasMore) await pause()`: once every branch has set it, the loop's one flag says what the test for more pages does. */
  private flagAt(node: ts.Expression, quoter: Quoter): Code | undefined {
    const { advance, controls, loop } = this;
    const [test, ...others] = controls.tests;
    const flag = test && others.length === 0 ? bindingOf(negatedOperand(test) ?? test) : undefined;
    if (!flag || advance.reaching.get(node) !== "mixed" || bindingOf(node) !== flag || !isUsedAsTest(node)) return undefined;
    const steersLater = [...referencesIn(flag, loop.bodyNode).filter(isWritten), ...jumpsOutOf(loop.bodyNode)].some(
      ({ pos }) => pos > node.pos,
    );
    if (steersLater || continuesEarly(loop.node as ts.IterationStatement)) return undefined;
    const goesOn = withoutImplied(this.draft, this.goesOn);
    return quoteHasMore(this.draft, this.view, advance, quoter, negatedOperand(test!) ? negate(goesOn) : goesOn);
  }

  /** How a request can tell from its position that it is not the first. */
  private isLaterPage(): Code {
    const { draft, pager, view, move, stops } = this;
    const start = startOf(pager.position, pager);
    const first = numberOf(start?.initializer);
    const step = move.kind === "add" && move.by === undefined ? move.value : undefined;
    const isTold =
      move.kind === "add" ? first !== undefined && !(step && stops.isAboutPage(step)) : start && nothingOf(start.initializer);
    if (this.controls.limit || !isTold) refuse(`${quoted(pager.position.name)} does not tell the first request from the others`);
    if (step) draft.need({ kind: "count", of: step, least: 1 });
    if (move.kind === "add") return at(Level.Relation)`${view.position} > ${String(first! + (pager.early?.isFirst ? 1 : 0))}`;
    const isAsked = (part: Condition): boolean =>
      isTest(part) && presenceTestOf(part.test).rulesOut === "falsy" && this.asksForToken(part.test, !part.isNegated);
    if (!conjunctsOf(this.goesOn).some(isAsked)) draft.need({ kind: "token", of: move.value });
    return view.position;
  }

  /** The compiler knows that `while (true)` never falls through, and cannot know it of `for await`. */
  private ending(): Code[] {
    const { loop, pager } = this;
    const [last] = this.stops.returns;
    if (last?.expression) return [returning(verbatim(last.expression))];
    if (last) return isFunction(loop.statement.parent.parent) ? [] : [statement(code`return`)];
    const result = jumpsOutOf(loop.bodyNode).findLast((jump) => ts.isReturnStatement(jump) && jump.expression);
    if (result && isEndless(pager) && loop.unit.isTypeScript)
      refuse(`only ${quoted(result)} ends the loop; \`break\` there, and return after the loop`);
    return [];
  }

  /** The compiler needs `data && data.length > 0`, though a `break` in the body has ruled out a missing `data`. */
  private narrowsSteering(test: ts.Expression): boolean {
    const { loop, pager } = this;
    const isSteering = (node: ts.Node): boolean =>
      node.pos >= test.end &&
      (this.stops.isControl(node) ||
        (ts.isIfStatement(node) && someNode(node, (part) => this.stops.lifted.has(part) || this.stops.isControl(part))));
    const steering = findAll(loop.bodyNode, ts.isStatement)
      .filter(isSteering)
      .map((node) => (ts.isIfStatement(node) ? node.expression : node));
    const isMove = (node: ts.Node): boolean => ts.isStatement(node) && referencesIn(pager.position, node).some(isWritten);
    return [...steering, ...pager.tests].some((node) => !isMove(node) && this.isNarrowedBy(node, test));
  }

  private isNarrowedBy(node: ts.Node, test: ts.Expression): boolean {
    const isOfPage = (read: ts.Expression): boolean =>
      !this.advance.reaching.has(read) && bindingOf(read) !== this.pager.position;
    const isTested = (read: ts.Expression): boolean =>
      someNode(test, (part) => part.kind === read.kind && this.loop.same(part, read));
    return narrowedIn(this.loop, this.request, node, [test]).some((read) => isOfPage(read) && isTested(read));
  }

  /** A `catch` that always ends the loop can as well stand around it. */
  private guarded(walk: Code, guard: ts.TryStatement): Code {
    const { block: handler } = guard.catchClause!;
    const moves = this.advance.moves.length;
    const breaks = jumpsOutOf(handler).filter((jump) => jump.parent === handler && ts.isBreakStatement(jump) && !jump.label);
    if (this.advance.conditionAfter(handler.statements) || this.advance.moves.length > moves)
      refuse(
        `after an error the loop goes on, which \`for await\` cannot: end it in the \`catch\` on line ${lineOf(handler)}, or catch inside the request`,
      );
    const read = referencesIn(this.pager.position, handler).find((id) => !isWritten(id));
    if (read) stillNeeded(read);
    const holes = [
      { node: guard.tryBlock, code: block([walk]) },
      { node: handler, code: block(this.view.body(handler.statements, () => undefined, new Set(breaks))) },
    ];
    return { kind: "quote", node: guard, holes };
  }

  private hasMore(hasPosition: boolean): Callback {
    const { draft, view, advance } = this;
    const condition = withoutImplied(draft, this.goesOn);
    if (!testsIn(condition).some((test) => this.stops.isAboutPage(test)))
      refuse(
        `nothing in the reply to line ${lineOf(this.pager.statements[this.pager.requestAt]!)} says whether it is the last page`,
      );
    const tests = testsIn(condition);
    const unshown = tests
      .flatMap((test) => narrowedIn(this.loop, this.request, test))
      .find((read) => isAccess(read.parent) && !advance.reaching.has(read) && !isNarrowed(this.loop.unit, read, tests));
    if (unshown) refuse(`a callback would lose what the compiler knows about ${quoted(unshown)}`);
    const parameters = hasPosition && !this.request.keepsPosition ? [view.page, view.position] : [view.parameter];
    return callback(view.inCallback(hasPosition), parameters, (quoter) => quoteHasMore(draft, view, advance, quoter, condition));
  }

  /** A value that the loop reads only once its tests have passed. Here it is `otherwise` for a page that would fail them. */
  private fromPage(value: ts.Expression, otherwise?: string, write = (read: Code): Code => read): Callback {
    const { draft, loop, view, advance } = this;
    return callback(view.inCallback(false), [view.parameter], (quoter) => {
      const plain = (): Code => write(view.late(quoter.expression(value), value));
      const known = narrowedIn(loop, this.request, value).filter((read) => !advance.reaching.has(read));
      if (known.length === 0) return plain();
      const optional = quoteOptionally(draft, quoter, value, known);
      const read = optional && write(view.late(optional, value));
      if (read) return otherwise ? at(Level.Conditional)`${operand(read, Level.BitOr)} ?? ${otherwise}` : read;
      const guards = [...advance.guards].map(([test, answer]): Condition => ({ kind: "test", test, isNegated: !answer }));
      const parts = [...guards, ...conjunctsOf(this.goesOn).filter((part) => !isTest(part) || !advance.guards.has(part.test))]
        .filter((part) => !isTest(part) || !this.asksForToken(part.test, !part.isNegated))
        .filter((part) => testsIn(part).some((test) => test.end <= value.pos && this.isNarrowedBy(value, test)))
        .sort((a, b) => testsIn(a)[0]!.pos - testsIn(b)[0]!.pos);
      if (parts.length === 0) refuse(`a callback would lose what the compiler knows about ${quoted(known[0]!)}`);
      draft.mayBeMissing.add(value);
      const holds = quoteHasMore(draft, view, advance, quoter, parts.length > 1 ? { kind: "and", parts } : parts[0]!);
      return choice(holds, plain(), code`${otherwise ?? "undefined"}`);
    });
  }

  private withOptions(name: string, args: readonly Code[], given: Record<string, Code | false | undefined>): Code {
    const { limit } = this.controls;
    // A `do` makes its first request whatever the limit is.
    const least = ts.isDoStatement(this.loop.node) ? 1 : 0;
    if (limit && (limit.isInclusive || least)) this.draft.need({ kind: "count", of: limit.most, least });
    const all = Object.entries({ ...given, maxPages: limit && invariant(this.loop, limit.most) });
    const entries: Options["entries"] = all.flatMap(([key, value]) => (value ? [[key, value] as const] : []));
    return library(name, ...args, ...(entries.length > 0 ? [{ kind: "options", entries } as const] : []));
  }

  private byNumber(fetcher: Callback): Code {
    const { draft, pager, loop } = this;
    const { value, by } = this.move as Change & { kind: "add" };
    const first = firstPosition(draft, pager) ?? refuse(`${quoted(pager.position.name)} has no first value`);
    const start = first.kind === "quote" ? (first.node as ts.Expression) : undefined;
    if (start && mayBe(typeOf(loop.unit, start), ["string", "bigint", "date"]) === "yes")
      refuse(`${quoted(start)} is not a number`);
    if (by !== undefined && by < 1) refuse(`${quoted(pager.position.name)} does not count up`);
    const varies = value && (this.stops.isAboutPage(value) || loop.uses(value, loop.carried));
    const step = by !== 1 && value && (varies ? this.fromPage(value, "0") : invariant(loop, value));
    const lead = pager.early?.isFirst ? 1 : 0;
    const number = numberOf(start);
    const from = !lead
      ? first
      : number === undefined
        ? at(Level.Sum)`${operand(first, Level.Sum)} + 1`
        : code`${String(number + 1)}`;
    return this.withOptions("numberedPages", [fetcher, this.hasMore(true)], { start: number !== 1 - lead && from, step });
  }

  private byToken(fetcher: Callback): Code {
    const { draft, pager } = this;
    const { value } = this.move;
    if (this.move.kind !== "assign" || !value) refuse(`${quoted(pager.position.name)} is both counted and set`);
    const slot = findAll(value, ts.isElementAccessExpression).find(({ parent }) => isAccess(parent) && !parent.questionDotToken);
    const isGuarded = findAll(this.loop.bodyNode, ts.isIfStatement).some(
      ({ expression }) =>
        expression.end <= value.pos && someNode(expression, (part) => ts.isExpression(part) && emptinessIn(part, this.loop)),
    );
    if (slot && this.advance.movesInVain && !isGuarded)
      draft.need({ kind: "assumed", claim: `${quoted(slot)} is there on the last page too` });
    const first = firstPosition(draft, pager);
    const fetchPage = { ...fetcher, declares: { type: tokenType(pager, value, first), value: first } };
    // A test that stays in the body is repeated only to narrow the next one, which `fromPage` can do without.
    const all = conjunctsOf(withoutImplied(draft, this.goesOn));
    const own = all.filter((part) => !isTest(part) || !this.advance.guards.has(part.test));
    const [only, ...others] = own.length > 0 ? own : all;
    const endsWithToken =
      only === true
        ? this.mayEndAtMissingToken()
        : others.length === 0 && isTest(only) && this.asksForToken(only.test, !only.isNegated);
    const holder = others.length === 0 && isTest(only) && this.holderOfToken(only.test, !only.isNegated);
    if (holder) {
      draft.need({ kind: "token", of: value });
      const nextOf = this.fromPage(holder.expression, undefined, (read) => code`${operand(read)}?.${holder.name.text}`);
      return this.withOptions("pages", [fetchPage, nextOf], {});
    }
    if (!endsWithToken) return this.withOptions("pages", [fetchPage, this.fromPage(value)], { hasMore: this.hasMore(false) });
    const tests =
      only === true
        ? [...this.advance.guards].filter(([test, answer]) => this.asksForToken(test, answer)).map(([test]) => test)
        : testsIn(only!);
    const isTruthTested =
      tests.some((test) => presenceTestOf(test).rulesOut === "falsy") || !!binaryOf(value, ts.SyntaxKind.BarBarToken);
    if (!isTruthTested) draft.need({ kind: "token", of: withoutFallback(value) });
    return this.withOptions("pages", [fetchPage, this.fromPage(withoutFallback(value))], {});
  }

  /** The token `last.id`, if this answer to the test means that `last` is there. */
  private holderOfToken(test: ts.Expression, answer: boolean): ts.PropertyAccessExpression | undefined {
    const { loop } = this;
    const token = unwrap(this.move.value!);
    const { subject, answerFor } = presenceTestOf(test);
    const fits = ts.isPropertyAccessExpression(token) && answerFor(undefined) === answer && loop.same(subject, token.expression);
    return fits && (loop.unit.isTypeScript || loop.unit.file.text.includes("?.")) ? token : undefined;
  }

  /** Where only a `break` in the body ends the loop: whether `pages` may also end it for want of a token. */
  private mayEndAtMissingToken(): boolean {
    const { kind, value } = this.move;
    const isText = (): boolean => [...typeOf(this.loop.unit, value!).kinds].join() === "string";
    return kind === "assign" && ([...this.advance.guards].some(([test, answer]) => this.asksForToken(test, answer)) || isText());
  }

  /** Whether this answer to the test means that the next token is there. */
  private asksForToken(test: ts.Expression, answer: boolean): boolean {
    const { loop, advance, move } = this;
    const { subject, rulesOut, answerFor } = presenceTestOf(test);
    const reaching = advance.reaching.get(unwrap(subject));
    const tested = typeof reaching === "object" && reaching.kind === "assign" ? reaching.value : subject;
    // 0 may well be a real token.
    const isExact = rulesOut === "falsy" || mayBe(typeOf(loop.unit, move.value!), ["number"]) !== "yes";
    return isExact && answerFor(undefined) === answer && loop.same(withoutFallback(tested), withoutFallback(move.value!));
  }
}

/** `next ?? undefined` is as missing as `next`. */
function withoutFallback(value: ts.Expression): ts.Expression {
  const either = binaryOf(value, ts.SyntaxKind.QuestionQuestionToken) ?? binaryOf(value, ts.SyntaxKind.BarBarToken);
  return either && (nothingOf(either.right) || stringOf(either.right) === "") ? either.left : value;
}

function isEndless({ loop, tests }: Pager): boolean {
  return (
    tests.length === 0 && !jumpsOutOf(loop.bodyNode).some((jump) => ts.isBreakStatement(jump) && targetOfJump(jump) === loop.node)
  );
}
