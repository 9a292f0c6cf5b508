import type { ts } from "ts-morph";
import { testsIn } from "../../../analysis/paths";
import { numberOf, quoted } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { at, type Code, code, Level, operand } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { invariant } from "../../plan/quoter";
import type { Add } from "../../../analysis/steps";
import { firstPosition } from "./fetcher";
import type { Header, Round } from "./round";

/** The call of `numberedPages`. */
export function byNumber(round: Round): Header {
  const { loop, goesOn, stops } = round;
  const { value, by } = round.move as Add;
  const varies = value && (stops.isAboutPage(value) || loop.uses(value, loop.carried));
  const step = by !== 1 && value && (varies ? round.fromPage(value, { otherwise: "0" }) : invariant(loop, value));
  const own = goesOn.filter((part) => !round.isGuard(part));
  // The user's own `if (…) break` is plainer than a callback that would have to repeat other code of the body.
  const repeats = own.length < goesOn.length || own.flatMap(testsIn).some((test) => round.isWorkedOut(test));
  const keepsExits = repeats && own.every((part) => stops.isWholeExit(part, own) && !round.readsPosition(part));
  const left = keepsExits ? own : goesOn.filter((part) => !round.isAboutPage(part) && round.canLeave(part));
  const asked = goesOn.filter((part) => !left.includes(part));
  const hasMore = asked.some((part) => !round.isGuard(part)) && round.hasMore(asked, true);
  return { name: "numberedPages", options: { start: startUnless(round, 1), step, hasMore }, declares: { type: "number" }, left };
}

/** The number that the first request sees, if it is not the usual one. */
export function startUnless({ draft, pager, loop }: Round, usual: number): Code | undefined {
  const name = quoted(pager.position.name);
  const first = firstPosition(draft, pager) ?? refuse(`${name} has no first value`);
  const start = first.kind === "quote" ? (first.node as ts.Expression) : undefined;
  if (start && mayBe(typeOf(loop.unit, start), ["string", "bigint", "date"]) === "yes")
    refuse(`${quoted(start)} is not a number`);
  const lead = pager.early?.isFirst ? 1 : 0;
  const number = numberOf(start);
  if (number === usual - lead) return undefined;
  return !lead ? first : number === undefined ? at(Level.Sum)`${operand(first, Level.Sum)} + 1` : code`${String(number + 1)}`;
}
