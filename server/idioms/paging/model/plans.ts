import { ts } from "ts-morph";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Condition, negate, testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { bindingOf, isReference, isWritten, referencesOf } from "../../../analysis/scope";
import { isIndependentUse, referencesIn } from "../../../analysis/seeds";
import {
  isFunction,
  isUsedAsTest,
  lineOf,
  negatedOperand,
  nothingOf,
  numberOf,
  quoted,
  someNode,
} from "../../../analysis/syntax";
import {
  at,
  block,
  type Callback,
  type Code,
  code,
  Level,
  library,
  type Options,
  returning,
  someCode,
  statement,
  usesName,
  verbatim,
} from "../../plan/code";
import { Draft, Obstacle, refuse } from "../../plan/draft";
import { invariant, type Quoter } from "../../plan/quoter";
import type { Plan } from "../../rule";
import { byNumber } from "./by-number";
import { byRows, needAnswers } from "./by-rows";
import { byToken } from "./by-token";
import { firstValueOf, needFirstRound, startOf } from "./controls";
import { fetcherOf, named } from "./fetcher";
import { isField, usesIn } from "./fields";
import { allOf, isTest, quoteHasMore } from "./has-more";
import { stillNeeded } from "./page-view";
import { awaitsIn, type Pager } from "./pager";
import { withoutFirstRound } from "./peeled";
import { isPageVariable, pauseIn, readOfPage, readsBody, type Request, requestLengths, requestOf } from "./request";
import { type Header, isEndless, Round } from "./round";

type Manner = Pick<Request, "isList" | "keepsPosition" | "pause">;

export function pagingPlans(pager: Pager): Plan[] {
  const { loop, position, statements, requestAt } = pager;
  const isReadLater = statements.slice(requestAt + 1).some((each) => !usesIn(position, each).every(isWritten));
  const pause = pager.peeled ? undefined : pauseIn(pager);
  const plansFor = (manner: Manner): Plan[] =>
    requestLengths(pager).map((length) => (draft) => statementsFor(draft, pager, requestOf(pager, length, manner)));
  if (pager.peeled?.entry) return plansFor({ isList: true });
  // What stands in the way of these alone is no reason to give the user: a pause may stay where it is, and a list is a page.
  const attempts = (manner: Manner): Plan[] => plansFor(manner).filter((plan) => canBeWritten(plan, loop));
  const isList = loop.shows(/\.length\b|\.at\(/) || pager.tests.some((test) => test.getText().includes(".length"));
  // A pause that only an empty page skips is best left at the end of the body.
  const pauses = !pause
    ? [undefined]
    : jumpsOutOf(loop.bodyNode).filter(({ pos }) => pos < pause.pos).length > 1
      ? [pause, undefined]
      : [undefined, pause];
  return [
    ...(isList ? pauses.flatMap((each) => attempts({ isList, pause: each })) : []),
    ...(isReadLater ? [false, true] : [false]).flatMap((keepsPosition) => [
      ...(pause ? attempts({ keepsPosition, pause }) : []),
      ...plansFor({ keepsPosition }),
    ]),
  ];
}

function canBeWritten(plan: Plan, loop: Loop): boolean {
  try {
    return plan(new Draft(loop)).length > 0;
  } catch (error) {
    if (error instanceof Obstacle) return false;
    throw error;
  }
}

/** One way to write a paging loop as a `for await` over one of the paging functions. */
function statementsFor(draft: Draft, pager: Pager, request: Request, repeatsGuards = false): readonly Code[] {
  const round = new Round(draft, pager, request, repeatsGuards);
  const { loop, controls, advance, view, stops, rows } = round;
  const name = quoted(pager.position.name);
  const later = (isField(pager.position) ? [] : referencesOf(pager.position)).find(
    (id) => id.pos >= loop.node.end && !isIndependentUse(id, pager.position, loop.node),
  );
  if (later) refuse(`${name} is used after the loop, on line ${lineOf(later)}, so the rewrite could not do away with it`);
  const header = rows ? byRows(round, rows) : pager.isCounted ? byNumber(round) : byToken(round);
  if (!header && !repeatsGuards) return statementsFor(draft, pager, request, true);
  const isTold =
    rows ||
    round.goesOn.some((part) => round.isAboutPage(part)) ||
    [...advance.guards.keys()].some((test) => stops.followsFromPage(test));
  if (!header || !isTold)
    refuse(`nothing in the reply to line ${lineOf(pager.statements[pager.requestAt]!)} says whether it is the last page`);

  const fetcher = fetcherOf(draft, pager, request, view.position, {
    ...controls,
    isLater: request.pause && isLaterPage(round),
  });
  const { declarations, fetchPage } = named(draft, pager, request, fetcher, header.declares);
  const left = stops.keepExits(header.left);
  const body = view.body(request.rest, (node, quoter) => flagAt(round, node, quoter), {
    closing: (quoter) => (left.length > 0 ? [breakUnless(round, quoter, left)] : []),
  });
  if (body.length === 0) refuse(`the loop does nothing with its pages but take the next ${name} from them`);
  const source = library(header.name, fetchPage, ...(header.nextOf ? [header.nextOf] : []), ...optionsOf(round, header));
  const walk: Code = { kind: "for", isAsync: true, parameter: view.parameter, source, body: block([...view.opening(), ...body]) };
  const walked = [walk, ...(header.farewell ?? []).map(verbatim)];
  const whole = pager.guard ? [guarded(round, walked, pager.guard)] : walked;
  const lists = pager.peeled ? withoutFirstRound(draft, pager.peeled, [pager.position, ...controls.flags]) : [];
  if (!(ts.isDoStatement(loop.node) || pager.peeled) || advance.readsStart) needFirstRound(draft, pager, controls);
  draft.drop(...controls.flags, controls.limit?.counter === pager.position ? undefined : controls.limit?.counter);
  // What these changes work out must be pure, as it is now worked out elsewhere or not at all.
  draft.absorb(...advance.changes, ...stops.deadChanges());
  if (rows) needAnswers(round, rows);
  if (request.exits.length > 0 && !rows) draft.need({ kind: "never", of: readOfPage(request, loop), what: "falsy" });
  if (advance.mayRepeat) draft.need({ kind: "assumed", claim: `${name} moves on whenever there are more pages` });
  draft.marginalBecause ??= whyNoGain(round, header);
  return [...declarations, ...lists, ...whole, ...ending(round)];
}

function whyNoGain({ draft, pager, request, controls, goesOn }: Round, { name, options, nextOf }: Header): string | undefined {
  const onlyCounts = name === "numberedPages" && !options.hasMore;
  if (pager.isCounted && pager.incrementor && controls.flags.length === 0 && (onlyCounts || request.keepsPosition))
    return `its header already counts with ${quoted(pager.position.name)}`;
  if (onlyCounts && request.keepsPosition) return `its body would still need ${quoted(pager.position.name)}, and every \`break\``;
  if (onlyCounts && request.rest.flatMap(jumpsOutOf).filter(ts.isBreakStatement).length > 1)
    return "its body would still need every `break`";
  if (onlyCounts && request.rest.some(readsBody)) return "its body would still read each reply, and need every `break`";
  if (!pager.isCounted && request.keepsPosition) return `each page would have to carry its ${quoted(pager.position.name)}`;
  if (!pager.isCounted && isField(pager.position) && pager.position.key !== undefined)
    return `${quoted(pager.position.holder.name)} would stay, and the loop has no variable to lose`;
  if (!request.whole && !request.value && awaitsIn(request.statements.at(-1)!).length === 0)
    return "each page would have to carry what is worked out from it";
  const ignoresPage = (part: Code | false | undefined): boolean => {
    const [page] = part && part.kind === "callback" ? part.parameters : [];
    return page?.kind === "name" && !usesName((part as Callback).body, page);
  };
  const { loop } = pager;
  const tallies = loop.carried.filter((each) => loop.assigns(each) && !draft.dropped.has(each) && !draft.spare.has(each));
  const isTally = (id: ts.Node): boolean => tallies.includes(bindingOf(id)!) && numberOf(loop.seedOf(bindingOf(id))?.value) === 0;
  const readsTally = (part: Code | false | undefined): boolean =>
    !!part && someCode(part, (each) => each.kind === "quote" && someNode(each.node, isTally));
  if ([nextOf, options.hasMore].some((part) => ignoresPage(part) || readsTally(part)))
    return "the way to the next page would still lead through a variable";
  const callbacks = [nextOf, options.step, options.hasMore].filter(
    (part): part is Callback => !!part && part.kind === "callback",
  );
  const isLong = ({ body }: Callback): boolean => body.kind === "block" && (body.statements.length > 2 || callbacks.length > 1);
  const branches = options.hasMore && goesOn.some((part) => typeof part === "object" && part.kind === "choice");
  return branches || callbacks.some(isLong) ? "the way to the next page would take as many steps as in the loop" : undefined;
}

function optionsOf({ draft, loop, controls: { limit } }: Round, { options }: Header): Options[] {
  // A `do` makes its first request whatever the limit is.
  const least = ts.isDoStatement(loop.node) ? 1 : 0;
  if (limit && (limit.isInclusive || least)) draft.need({ kind: "count", of: limit.most, least });
  const all = Object.entries({ ...options, maxPages: limit && invariant(loop, limit.most) });
  const entries = all.flatMap(([key, value]) => (value ? [[key, value] as const] : []));
  return entries.length > 0 ? [{ kind: "options", entries }] : [];
}

function breakUnless({ draft, view, advance }: Round, quoter: Quoter, parts: readonly Condition[]): Code {
  return view.breakIf(quoteHasMore(draft, view, advance, quoter, negate(allOf(parts))));
}

/** `if (hasMore) await pause()`: once every branch has set it, the loop's one flag says what the test for more pages does. */
function flagAt(
  { draft, loop, advance, controls, stops, view, goesOn }: Round,
  node: ts.Expression,
  quoter: Quoter,
): Code | undefined {
  const [test, ...others] = controls.tests;
  const flag = test && others.length === 0 ? bindingOf(negatedOperand(test) ?? test) : undefined;
  if (!flag || advance.reaching.get(node) !== "mixed" || bindingOf(node) !== flag || !isUsedAsTest(node)) return undefined;
  const steersLater = [...referencesIn(flag, loop.bodyNode).filter(isWritten), ...jumpsOutOf(loop.bodyNode)].some(
    ({ pos }) => pos > node.pos,
  );
  const isWorkedOut = (id: ts.Node): boolean =>
    isReference(id) && !!loop.localValue(id) && !isPageVariable(stops.request, bindingOf(id));
  if (steersLater || stops.skipsToNext || goesOn.flatMap(testsIn).some((each) => someNode(each, isWorkedOut))) return undefined;
  return view.late(
    quoteHasMore(draft, view, advance, quoter, negatedOperand(test!) ? negate(allOf(goesOn)) : allOf(goesOn)),
    node.pos,
  );
}

/** How a request can tell from its position that it is not the first. */
function isLaterPage(round: Round): Code {
  const { draft, pager, view, move, stops } = round;
  const start = startOf(pager.position, pager);
  const first = numberOf(firstValueOf(pager));
  const step = move.kind === "add" && move.by === undefined ? move.value : undefined;
  const isByLength = !!step && !!round.rows?.isLength(step);
  const isTold =
    move.kind === "add"
      ? first !== undefined && (isByLength || !(step && stops.isAboutPage(step)))
      : start && nothingOf(start.initializer);
  if (round.controls.limit || !isTold) refuse(`${quoted(pager.position.name)} does not tell the first request from the others`);
  if (step && !isByLength) draft.need({ kind: "count", of: step, least: 1 });
  if (move.kind === "add") return at(Level.Relation)`${view.position} > ${String(first! + (pager.early?.isFirst ? 1 : 0))}`;
  const isAsked = (part: Condition): boolean =>
    isTest(part) && presenceTestOf(part.test).rulesOut === "falsy" && round.isTokenTest(part);
  if (!round.goesOn.some(isAsked)) draft.need({ kind: "token", of: move.value });
  return view.position;
}

/** The compiler knows that `while (true)` never falls through, and cannot know it of `for await`. */
function ending({ loop, pager, stops }: Round): Code[] {
  if (!isEndless(pager)) return [];
  const [last] = stops.returns;
  if (last?.expression) return [returning(verbatim(last.expression))];
  if (last) return isFunction(loop.statement.parent.parent) ? [] : [statement(code`return`)];
  const result = jumpsOutOf(loop.bodyNode).findLast((jump) => ts.isReturnStatement(jump) && jump.expression);
  if (result && loop.unit.isTypeScript)
    refuse(`only ${quoted(result)} ends the loop; \`break\` there, and return after the loop`);
  return [];
}

/** A `catch` that always ends the loop can as well stand around it. */
function guarded({ pager, advance, view }: Round, walked: readonly Code[], guard: ts.TryStatement): Code {
  const { block: handler } = guard.catchClause!;
  const moves = advance.moves.length;
  const breaks = jumpsOutOf(handler).filter((jump) => jump.parent === handler && ts.isBreakStatement(jump) && !jump.label);
  if (advance.conditionAfter(handler.statements) || advance.moves.length > moves)
    refuse(
      `after an error the loop goes on, which \`for await\` cannot: end it in the \`catch\` on line ${lineOf(handler)}, or catch inside the request`,
    );
  const read = usesIn(pager.position, handler).find((id) => !isWritten(id));
  if (read) stillNeeded(read);
  const holes = [
    { node: guard.tryBlock, code: block(walked) },
    { node: handler, code: block(view.body(handler.statements, () => undefined, { lifted: new Set(breaks) })) },
  ];
  return { kind: "quote", node: guard, holes };
}
