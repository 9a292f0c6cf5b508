import { ts } from "ts-morph";
import { isCount } from "../../../../analysis/facts/counts";
import { implied } from "../../../../analysis/implied";
import type { Loop } from "../../../../analysis/loop";
import type { Effect } from "../../../../analysis/paths";
import {
  binaryOf,
  fieldsOfLiteral,
  findAll,
  itemsOfLiteral,
  numberOf,
  quoted,
  stringOf,
  unwrap,
} from "../../../../analysis/syntax";
import { kindOf } from "../../../../analysis/types/type-of";
import type { Need } from "../../../plan/needs";
import { clearedBy } from "../flush";
import { type Holder, placeId, type RunState } from "./state";

/** What a variable or field holds in terms of its run's items: the first one's `value`, the last one's, a list of them, and so on. */
export interface Summary {
  readonly role: "first" | "last" | "items" | "count" | "sum" | "text";
  /** For a text: the code that goes between two values, if any does. */
  readonly joiner?: ts.Expression;
  /** A sum or a text that starts as its first value, and not from nothing. */
  readonly startsAsFirst?: boolean;
  /** In terms of one item. Absent for the item itself. */
  readonly value?: ts.Expression;
}

/** One variable, or one field of a record, that describes the open run. */
export interface Cell {
  readonly id: string;
  readonly holder: Holder;
  /** What it is set to when a run opens. Absent for a list that is cleared. */
  readonly start: ts.Expression | undefined;
  /** What it then is, with the run's first item taken in. */
  readonly opening: Summary;
  /** The opening round leaves it at `start`. */
  readonly isAsWritten: boolean;
}

/** The values that a round gives to holders as it opens a run, and what it does to them next. */
export interface Opening {
  readonly values: ReadonlyMap<Holder, ts.Expression | undefined>;
  readonly changes: readonly Effect[];
}

/** How a loop's code names the holders and their fields. */
export type Places = Pick<RunState, "loop" | "placeOf" | "holdersIn">;

/** Splits an opening into cells. Nothing, if a change is not one of those that a cell can take in. */
export function cellsOf(
  state: Places,
  { values, changes }: Opening,
  tuples: ReadonlySet<Holder>,
  { opensCopies = true } = {},
): Cell[] | undefined {
  const cells: Cell[] = [];
  let used = 0;
  for (const [holder, value] of values) {
    const record = value && state.loop.resolve(value);
    const fields = fieldsOf(record, tuples.has(holder)) ?? (opensCopies ? copiedFields(state, holder, record) : undefined);
    for (const [field, start] of fields ?? [[undefined, value] as const]) {
      const id = placeId(holder, field);
      const own = changes.filter((change) => "target" in change && state.placeOf(change.target) === id);
      const opening = own.length > 1 ? undefined : openingOf(state, start, own[0]);
      if (!opening) return undefined;
      used += own.length;
      cells.push({ id, holder, start, opening, isAsWritten: own.length === 0 });
    }
  }
  return used === changes.length ? cells : undefined;
}

type Fields = (readonly [string | number, ts.Expression])[];

function fieldsOf(value: ts.Expression | undefined, isTuple: boolean): Fields | undefined {
  return value && (isTuple ? itemsOfLiteral(value) : ts.isObjectLiteralExpression(value)) ? fieldsOfLiteral(value) : undefined;
}

/** The `item` of `{ ...item }`. */
export function copiedItemIn(loop: Loop, record: ts.Expression | undefined): ts.Expression | undefined {
  const [spread, ...others] = record && ts.isObjectLiteralExpression(record) ? record.properties : [];
  return spread && others.length === 0 && ts.isSpreadAssignment(spread) && loop.isItem(spread.expression)
    ? spread.expression
    : undefined;
}

/** The fields of a copy of the item that the loop uses, each with the loop's own words for the item's. */
function copiedFields(state: Places, holder: Holder, record: ts.Expression | undefined): Fields | undefined {
  const { loop } = state;
  const accesses = copiedItemIn(loop, record) ? findAll(loop.bodyNode, ts.isPropertyAccessExpression) : [];
  const used = new Set(
    accesses.filter((node) => state.placeOf(node) === placeId(holder, node.name.text)).map(({ name }) => name.text),
  );
  const fields = [...used].flatMap((name): Fields => {
    const start = accesses.find((node) => loop.key(node) === `$0.${name}`);
    return start ? [[name, start]] : [];
  });
  return fields.length > 0 && fields.length === used.size ? fields : undefined;
}

function openingOf(state: Places, given: ts.Expression | undefined, change: Effect | undefined): Summary | undefined {
  const start = given && state.loop.resolve(given);
  const list = start ? itemsOfLiteral(start) : [];
  if (change && "value" in change && change.value && state.holdersIn(change.value).size > 0) return undefined;
  if (change?.kind === "append")
    return list?.length === 0 && !change.counter ? { role: "items", value: change.value } : undefined;
  if (change?.kind === "add")
    return numberOf(start) !== 0
      ? undefined
      : change.by === 1
        ? { role: "count" }
        : change.value && { role: "sum", value: change.value };
  if (change) return change.kind === "assign" ? { role: "first", value: change.value } : undefined;
  if (list?.length === 1) return { role: "items", value: list[0] };
  return numberOf(start) === 1 ? { role: "count" } : given && { role: "first", value: given };
}

/** A cell that starts as its first item's value, and to which each later item adds its own. */
function addedUp(loop: Loop, value: ts.Expression, added: ts.Expression): Summary | undefined {
  const kind = kindOf(loop.unit, value);
  const role = kind === "string" ? "text" : kind === "number" ? "sum" : undefined;
  if (loop.same(added, value)) return role && { role, value, startsAsFirst: true };
  const [joiner, rest] = joinerIn(loop.resolve(added)) ?? [];
  return rest && loop.same(rest, value) ? { role: "text", value, joiner, startsAsFirst: true } : undefined;
}

/** The two parts of `", " + name`, or of the template that says the same. */
function joinerIn(text: ts.Expression): [ts.Expression, ts.Expression] | undefined {
  const sum = binaryOf(text, ts.SyntaxKind.PlusToken);
  if (sum) return stringOf(sum.left) === undefined ? undefined : [sum.left, sum.right];
  const [span, ...others] = ts.isTemplateExpression(text) ? text.templateSpans : [];
  if (!span || others.length > 0 || span.literal.text !== "") return undefined;
  return [implied(ts.factory.createStringLiteral(span.parent.head.text), span.parent.head), span.expression];
}

/** What it takes for adding up all the values at once to give what the loop's cell held. */
export function needsOf(loop: Loop, { role, value, startsAsFirst }: Summary): Need[] {
  if (!startsAsFirst) return [];
  // A sum that starts from 0 loses -0, and `join` prints nothing for a missing value.
  const isThere: Need = { kind: "never", of: value!, what: "nullish" };
  if (role === "sum") return isCount(value!, 0) === "yes" ? [] : [isThere, { kind: "no-negative-zero", of: value! }];
  const kind = kindOf(loop.unit, value!);
  return [
    kind === "string"
      ? isThere
      : { kind: "assumed", claim: `${quoted(value!)} is always a string`, unlessTyped: kind !== "unknown" },
  ];
}

/** What a cell turns out to hold, given what each later item of the run does to it. Nothing, if no summary says it. */
export function summaryOf(
  state: Places,
  cell: Cell,
  extension: readonly Effect[],
  same: (a: ts.Expression, b: ts.Expression) => boolean,
): Summary | undefined {
  const [change, ...others] = extension.filter((effect) => "target" in effect && state.placeOf(effect.target) === cell.id);
  const { role, value } = cell.opening;
  if (!change) return role === "first" ? cell.opening : cell.isAsWritten ? { role: "first", value: cell.start } : undefined;
  if (others.length > 0 || clearedBy(change)) return undefined;
  if (change.kind === "add" && role === "count") return change.by === 1 ? cell.opening : undefined;
  const next = (change as { value?: ts.Expression }).value;
  if (change.kind === "add" && role === "first" && next && value && state.holdersIn(next).size === 0)
    return addedUp(state.loop, value, next);
  if (!next || !value || state.holdersIn(next).size > 0 || !same(unwrap(next), value)) return undefined;
  if (change.kind === "assign") return role === "first" ? { role: "last", value } : undefined;
  return role === (change.kind === "append" ? "items" : "sum") && !(change as { counter?: unknown }).counter
    ? cell.opening
    : undefined;
}
