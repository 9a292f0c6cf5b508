import { ts } from "ts-morph";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Condition, testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import {
  binaryOf,
  findAll,
  isAccess,
  isPath,
  someNode,
  nothingOf,
  numberOf,
  quoted,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { block, type Callback, type Code, library, type Options } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback, invariant } from "../../plan/quoter";
import type { Plan } from "../../rule";
import { Advance, type Change } from "./advance";
import { type Controls, controlsOf, needFirstRound } from "./controls";
import { fetcherOf, firstPosition, tokenType } from "./fetcher";
import { conjunctsOf, isTest, quoteHasMore, withoutImplied } from "./has-more";
import { PageView } from "./page-view";
import type { Pager } from "./pager";
import { type Request, requestLengths, requestOf } from "./request";
import { Stops } from "./stops";

export function pagingPlans(pager: Pager): Plan[] {
  return requestLengths(pager).map((length) => (draft) => new Paging(draft, pager, requestOf(pager, length)).statements());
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
    const stops = (this.stops = new Stops(this.loop, request, [pager.position, ...this.controls.flags]));
    const repeats = (test: ts.Expression): boolean =>
      stops.isKnownFromPage(test) && stops.isAboutPage(test) && (repeatsGuards || this.narrowsSteering(test));
    this.advance = new Advance(pager, this.controls, stops, repeats);
    this.view = new PageView(pager, request, stops, this.advance);
    this.goesOn = this.advance.conditionAfter(request.rest) || refuse("the loop never asks for a second page");
    this.move = this.advance.moves[0]!;
  }

  statements(): readonly Code[] {
    const { draft, pager, controls, advance, view, request } = this;
    if (this.goesOn === true && !this.repeatsGuards && !this.mayEndAtMissingToken())
      return new Paging(draft, pager, request, true).statements();
    const unknown = [...testsIn(this.goesOn), this.move.value].find((node) => node && !this.stops.isKnownFromPage(node));
    if (unknown) refuse(`${quoted(unknown)} depends on the work that is done for a page, and not just on the page`);
    const fetcher = fetcherOf(draft, pager, request, view.position);
    const source = pager.isCounted ? this.byNumber(fetcher) : this.byToken(fetcher);
    const body = view.body(request.rest);
    if (body.length === 0) refuse("the loop does nothing with its pages but follow them");
    const walk: Code = { kind: "for", isAsync: true, parameter: view.page, source, body: block(body) };
    const whole = pager.guard ? this.guarded(walk, pager.guard) : walk;
    if (!ts.isDoStatement(this.loop.node) || advance.readsStart) needFirstRound(draft, pager, controls);
    draft.drop(...controls.flags, controls.limit?.counter === pager.position ? undefined : controls.limit?.counter);
    // What these changes work out must be pure, as it is now worked out elsewhere or not at all.
    draft.absorb(...advance.changes);
    return [whole];
  }

  /** The compiler needs `data && data.length > 0`, though a `break` in the body has ruled out a missing `data`. */
  private narrowsSteering(test: ts.Expression): boolean {
    const { loop, pager } = this;
    const { subject } = presenceTestOf(test);
    const asksAbout = (node: ts.Node): boolean => someNode(node, (part) => isAccess(part) && loop.same(part.expression, subject));
    const isSteering = (node: ts.Node): boolean =>
      node.pos >= test.end &&
      (this.stops.isControl(node) ||
        (ts.isIfStatement(node) && someNode(node, (part) => this.stops.lifted.has(part) || this.stops.isControl(part))));
    const steering = findAll(loop.bodyNode, ts.isStatement)
      .filter(isSteering)
      .map((node) => (ts.isIfStatement(node) ? node.expression : node));
    return (
      loop.unit.isTypeScript &&
      isPath(subject) &&
      [...steering, ...pager.tests].some(asksAbout) &&
      mayBe(typeOf(loop.unit, subject), ["undefined", "null"]) === "yes"
    );
  }

  /** A `catch` that always ends the loop can as well stand around it. */
  private guarded(walk: Code, guard: ts.TryStatement): Code {
    const { block: handler } = guard.catchClause!;
    const moves = this.advance.moves.length;
    const breaks = jumpsOutOf(handler).filter((jump) => jump.parent === handler && ts.isBreakStatement(jump) && !jump.label);
    if (this.advance.conditionAfter(handler.statements) || this.advance.moves.length > moves)
      refuse("after an error the loop goes on, which `for await` cannot: end it in the `catch`, or catch inside the request");
    const holes = [
      { node: guard.tryBlock, code: block([walk]) },
      { node: handler, code: block(this.view.body(handler.statements, new Set(breaks))) },
    ];
    return { kind: "quote", node: guard, holes };
  }

  private hasMore(hasPosition: boolean): Callback {
    const { draft, view, advance } = this;
    const condition = withoutImplied(draft, this.goesOn);
    if (!testsIn(condition).some((test) => this.stops.isAboutPage(test))) refuse("nothing in a page says whether it is the last");
    const parameters = hasPosition ? [view.page, view.position] : [view.page];
    return callback(view.inCallback(hasPosition), parameters, (quoter) => quoteHasMore(draft, view, advance, quoter, condition));
  }

  private fromPage(value: ts.Expression): Callback {
    const { view } = this;
    return callback(view.inCallback(false), [view.page], (quoter) => view.late(quoter.expression(value), value));
  }

  private withOptions(name: string, args: readonly Code[], given: Record<string, Code | false | undefined>): Code {
    const { limit } = this.controls;
    if (limit?.isInclusive) this.draft.need({ kind: "count", of: limit.most, least: 0 });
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
    const step = by !== 1 && value && (varies ? this.fromPage(value) : invariant(loop, value));
    return this.withOptions("numberedPages", [fetcher, this.hasMore(true)], { start: numberOf(start) !== 1 && first, step });
  }

  private byToken(fetcher: Callback): Code {
    const { draft, pager } = this;
    const { value } = this.move;
    if (this.move.kind !== "assign" || !value) refuse(`${quoted(pager.position.name)} is both counted and set`);
    const first = firstPosition(draft, pager);
    const fetchPage = { ...fetcher, declares: { type: tokenType(pager, value, first), value: first } };
    const [only, ...others] = conjunctsOf(withoutImplied(draft, this.goesOn));
    const endsWithToken =
      only === true
        ? this.mayEndAtMissingToken()
        : others.length === 0 && isTest(only) && this.asksForToken(only.test, !only.isNegated);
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
