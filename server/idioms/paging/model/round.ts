import { ts } from "ts-morph";
import { isNarrowed } from "../../../analysis/facts/narrowing";
import { jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Condition, testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { bindingOf, isReference, isWritten } from "../../../analysis/scope";
import { binaryOf, findAll, isAccess, isPath, nothingOf, quoted, someNode, stringOf, unwrap } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { at, type Callback, choice, type Code, code, Level, operand } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback, type Quoter } from "../../plan/quoter";
import { Advance, type Change } from "./advance";
import { type Controls, controlsOf } from "./controls";
import { usesIn, variableAt } from "./fields";
import { allOf, conjunctsOf, isTest, quoteHasMore, withoutImplied } from "./has-more";
import { narrowedIn, quoteOptionally } from "./narrowing";
import { PageView } from "./page-view";
import type { Pager } from "./pager";
import { isPageVariable, type Request } from "./request";
import { Rows } from "./rows";
import { Stops } from "./stops";

/** How a paging function is called, besides its request. */
export interface Header {
  readonly name: string;
  readonly nextOf?: Callback;
  readonly options: Record<string, Code | false | undefined>;
  readonly declares: Callback["declares"];
  /** What must hold for another page and is left to the body, which ends in a `break` for it. */
  readonly left: readonly Condition[];
  /** What the loop does as it ends at an empty page, which can follow it. */
  readonly farewell?: readonly ts.Node[];
}

/** What follows a request, read as work on the page and as the way to the next one. */
export class Round {
  readonly loop: Loop;
  readonly controls: Controls;
  /** Set if the page is a list, of which the body is to see only those with rows. */
  readonly rows: Rows | undefined;
  readonly stops: Stops;
  readonly advance: Advance;
  readonly view: PageView;
  /** All of these hold if there is another page. */
  readonly goesOn: readonly Condition[];
  readonly move: Change;

  constructor(
    readonly draft: Draft,
    readonly pager: Pager,
    readonly request: Request,
    /** The tests that stay in the body are asked again for more pages, as nothing else tells the last page. */
    repeatsGuards = false,
  ) {
    const loop = (this.loop = pager.loop);
    this.controls = controlsOf(pager, request);
    this.rows = request.isList ? new Rows(loop, pager.position, request.whole!, "some") : undefined;
    const stops = (this.stops = this.stopsFor(this.rows));
    const repeats = (test: ts.Expression): boolean =>
      stops.isKnownFromPage(test) && stops.isAboutPage(test) && (repeatsGuards || this.narrowsSteering(test));
    this.advance = new Advance(pager, this.controls, stops, request.pause, repeats);
    this.view = new PageView(pager, request, stops, this.advance);
    const condition =
      this.advance.conditionAfter(request.rest) ||
      refuse(`the loop ends before it asks with a new ${quoted(pager.position.name)}`);
    this.goesOn = condition === true ? [] : withoutImplied(draft, conjunctsOf(condition));
    this.move = this.advance.moves[0]!;
  }

  stopsFor(rows: Rows | undefined): Stops {
    const { flags, limit } = this.controls;
    const steering = [this.pager.position, ...flags, ...(limit ? [limit.counter] : [])];
    return new Stops(this.loop, this.request, steering, isEndless(this.pager), rows);
  }

  /** Whether a `break` at the end of the body can stand for this part of the test. */
  canLeave(part: Condition): boolean {
    const { loop, advance, pager, request } = this;
    const isInSight = (id: ts.Identifier): boolean => {
      const read = advance.reaching.has(id.parent) ? id.parent : id;
      const variable = isReference(id) ? variableAt(pager.position, read) : undefined;
      const reaching = advance.reaching.get(read);
      if (typeof reaching === "object" && reaching.kind === "assign")
        return findAll(reaching.value, ts.isIdentifier).every(isInSight);
      if (variable === pager.position) return !!request.keepsPosition;
      return !variable || !loop.declares(variable) || variable.scope === pager.statements.at(-1)!.parent;
    };
    return !this.stops.skipsToNext && testsIn(part).every((test) => findAll(test, ts.isIdentifier).every(isInSight));
  }

  readsPosition(part: Condition): boolean {
    return testsIn(part).some((test) => usesIn(this.pager.position, test).length > 0);
  }

  /** Whether the code reads a constant of the body that is more than a part of the page. */
  isWorkedOut(node: ts.Node): boolean {
    const { loop, request } = this;
    return findAll(node, ts.isIdentifier).some((id) => {
      const value = isReference(id) && !isPageVariable(request, bindingOf(id)) ? loop.localValue(id) : undefined;
      return !!value && (!isPath(value) || this.isWorkedOut(value));
    });
  }

  isAboutPage(part: Condition): boolean {
    return testsIn(part).some((test) => this.stops.isAboutPage(test));
  }

  /** Refuses what a callback that gets the page cannot work out. */
  needKnown(nodes: readonly (ts.Node | undefined)[]): void {
    const unknown = nodes.find((node) => node && !this.stops.isKnownFromPage(node));
    if (unknown) refuse(`${quoted(unknown)} depends on the work that is done for a page, and not just on the page`);
  }

  hasMore(parts: readonly Condition[], hasPosition: boolean): Callback {
    const { draft, view, advance } = this;
    const tests = parts.flatMap(testsIn);
    this.needKnown(tests);
    const unshown = tests
      .flatMap((test) => narrowedIn(this.loop, this.request, test))
      .find((read) => isAccess(read.parent) && !advance.reaching.has(read) && !isNarrowed(this.loop.unit, read, tests));
    if (unshown) refuse(`a callback would lose what the compiler knows about ${quoted(unshown)}`);
    const parameters = hasPosition && !this.request.keepsPosition ? [view.given, view.position] : [view.given];
    const write = (quoter: Quoter): Code => view.ifPresent(quoteHasMore(draft, view, advance, quoter, allOf(parts)));
    return view.late(callback(view.inCallback(hasPosition), parameters, write));
  }

  /**
   * A value that the loop reads only once its tests have passed. Here it is `otherwise` for a page that would fail them,
   * or any of `onlyIf`.
   */
  fromPage(
    value: ts.Expression,
    {
      otherwise,
      onlyIf = [],
      write = (read) => read,
    }: { otherwise?: string; onlyIf?: readonly Condition[]; write?(read: Code): Code } = {},
  ): Callback {
    const { draft, loop, view, advance } = this;
    this.needKnown([value, ...onlyIf.flatMap(testsIn)]);
    const quote = (quoter: Quoter): Code => {
      const plain = (): Code => write(quoter.expression(value));
      const known = [value, ...onlyIf.flatMap(testsIn)]
        .flatMap((node) => narrowedIn(loop, this.request, node))
        .filter((read) => !advance.reaching.has(read));
      if (known.length + onlyIf.length === 0) return plain();
      const optional = onlyIf.length === 0 ? quoteOptionally(draft, quoter, value, known) : undefined;
      const read = optional && write(optional);
      if (read) return otherwise ? at(Level.Conditional)`${operand(read, Level.BitOr)} ?? ${otherwise}` : read;
      const guards = [...advance.guards].map(([test, answer]): Condition => ({ kind: "test", test, isNegated: !answer }));
      const narrowing = [...guards, ...this.goesOn.filter((part) => !this.isGuard(part))]
        .filter((part) => !this.isTokenTest(part) && !onlyIf.includes(part))
        .filter((part) =>
          testsIn(part).some((test) => known.some((each) => test.end <= each.pos && this.isNarrowedBy(each, test))),
        );
      const parts = [...narrowing, ...onlyIf].sort((a, b) => testsIn(a)[0]!.pos - testsIn(b)[0]!.pos);
      if (parts.length === 0) refuse(`a callback would lose what the compiler knows about ${quoted(known[0]!)}`);
      draft.mayBeMissing.add(value);
      return choice(quoteHasMore(draft, view, advance, quoter, allOf(parts)), plain(), code`${otherwise ?? "undefined"}`);
    };
    return view.late(callback(view.inCallback(false), [view.given], (quoter) => view.ifPresent(quote(quoter), otherwise)));
  }

  /** Whether it repeats a test that stays in the body. */
  isGuard(part: Condition): boolean {
    return isTest(part) && this.advance.guards.has(part.test);
  }

  isTokenTest(part: Condition): boolean {
    return isTest(part) && this.asksForToken(part.test, !part.isNegated);
  }

  /** What a steering variable was given, or else the code itself. */
  valueOf(node: ts.Expression): ts.Expression {
    const reaching = this.advance.reaching.get(unwrap(node));
    return typeof reaching === "object" && reaching.kind === "assign" ? reaching.value : node;
  }

  /** Whether this answer to the test means that the next token is there. */
  asksForToken(test: ts.Expression, answer: boolean): boolean {
    const { loop, move } = this;
    if (move.kind !== "assign") return false;
    const { subject, rulesOut, answerFor } = presenceTestOf(test);
    const tested = this.valueOf(subject);
    // 0 may well be a real token.
    const isExact = rulesOut === "falsy" || mayBe(typeOf(loop.unit, move.value), ["number"]) !== "yes";
    return isExact && answerFor(undefined) === answer && loop.same(withoutFallback(tested), withoutFallback(move.value));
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
    const isMove = (node: ts.Node): boolean => ts.isStatement(node) && usesIn(pager.position, node).some(isWritten);
    return [...steering, ...pager.tests].some((node) => !isMove(node) && this.isNarrowedBy(node, test));
  }

  private isNarrowedBy(node: ts.Node, test: ts.Expression): boolean {
    const isOfPage = (read: ts.Expression): boolean =>
      !this.advance.reaching.has(read) && variableAt(this.pager.position, read) !== this.pager.position;
    const isTested = (read: ts.Expression): boolean =>
      someNode(test, (part) => part.kind === read.kind && this.loop.same(part, read));
    return narrowedIn(this.loop, this.request, node, [test]).some((read) => isOfPage(read) && isTested(read));
  }
}

/** `next ?? undefined` is as missing as `next`. */
export function withoutFallback(value: ts.Expression): ts.Expression {
  const either = binaryOf(value, ts.SyntaxKind.QuestionQuestionToken) ?? binaryOf(value, ts.SyntaxKind.BarBarToken);
  return either && (nothingOf(either.right) || stringOf(either.right) === "") ? either.left : value;
}

export function isEndless({ loop, tests, peeled }: Pager): boolean {
  return (
    !peeled?.entry &&
    tests.length === 0 &&
    !jumpsOutOf(loop.bodyNode).some((jump) => ts.isBreakStatement(jump) && targetOfJump(jump) === loop.node)
  );
}
