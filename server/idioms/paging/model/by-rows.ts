import { ts } from "ts-morph";
import { BREAK, type Flow, fork, NEXT, specialise } from "../../../analysis/flow";
import type { Condition } from "../../../analysis/paths";
import { testsIn } from "../../../analysis/paths";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, isReference } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import type { Add, Assign } from "../../../analysis/steps";
import {
  binaryOf,
  findAll,
  isAccess,
  isFunction,
  isPath,
  rootOf,
  methodCall,
  nothingOf,
  quoted,
  someNode,
  unwrap,
  walk,
} from "../../../analysis/syntax";
import { comparisonAbout, listOfLast, OPPOSITE } from "../../../analysis/terms";
import { type Callback, type Code, Name, property, usesName } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { callback, invariant } from "../../plan/quoter";
import { Advance } from "./advance";
import { startUnless } from "./by-number";
import { startOf } from "./controls";
import { tokenParameter } from "./fetcher";
import { isField, variableAt } from "./fields";
import { isTest } from "./has-more";
import { readOfPage } from "./request";
import type { Header, Round } from "./round";
import { Rows } from "./rows";
import { doesNothingForNone } from "./stops";

/** How the loop ends at an empty page. */
interface End {
  readonly farewell: readonly ts.Node[];
  /** It ends in the same way if there is no page at all. */
  readonly endsIfMissing: boolean;
}

/** The call of `listPages`, `offsetPages` or `keysetPages`, which know an empty or short page for the last. */
export function byRows(round: Round, rows: Rows): Header {
  const { draft, loop, pager, move } = round;
  const list = readOfPage(round.request, loop);
  const entry = pager.peeled?.entry;
  const { farewell, endsIfMissing } = entry ? endOfTests(round, entry, list) : endOfRound(round, list);
  needArray(round, rows, list, endsIfMissing);
  const full = round.goesOn.map((part) => fullPageIn(part, rows)).find(Boolean);
  const tokenTest = round.goesOn.find((part) => round.isTokenTest(part));
  const left = round.goesOn.filter((part) => part !== full?.part && part !== tokenTest && !round.isGuard(part));
  if (!left.every((part) => round.canLeave(part))) refuse(`more than the length of ${quoted(list)} ends the loop`);
  if (tokenTest) draft.need({ kind: "token", of: move.value! });
  const size = full?.size;
  if (size) draft.need({ kind: "count", of: size, least: 1 });
  const isByLength = move.kind === "add" && !!move.value && rows.isLength(move.value);
  if (size && (full.isExact || isByLength))
    draft.need({ kind: "assumed", claim: `${quoted(list)} never has more than ${quoted(size)} items` });
  needSameRows(round, rows, list, [
    ...(full ? testsIn(full.part) : []),
    ...(isByLength || move.kind === "assign" ? [move.value!] : []),
  ]);
  const pageSize = size && invariant(loop, size);

  if (move.kind === "assign") {
    if (pager.isCounted) refuse(`${quoted(pager.position.name)} is both counted and set`);
    const declares = tokenParameter(draft, pager, move.value, true);
    return { name: "keysetPages", nextOf: keyOfLast(round, rows, move), options: { pageSize }, declares, left, farewell };
  }
  const { value, by }: Add = move;
  const common = { declares: { type: "number" }, left, farewell };
  if (by === 1) return { name: "listPages", options: { start: startUnless(round, 1), pageSize }, ...common };
  if (!isByLength && !rows.isFixed(value!)) refuse(`${quoted(value!)} is not the same for each page`);
  const step = !isByLength && !(size && loop.same(size, value!)) && invariant(loop, value!);
  return { name: "offsetPages", options: { start: startUnless(round, 0), step, pageSize }, ...common };
}

/** `rows.length >= size`, or with `isExact`, `rows.length === size`. */
function fullPageIn(part: Condition, rows: Rows): { part: Condition; size: ts.Expression; isExact: boolean } | undefined {
  const comparison = isTest(part) ? comparisonAbout(part.test, (side) => rows.isLength(side)) : undefined;
  if (!isTest(part) || !comparison || !rows.isFixed(comparison.right)) return undefined;
  const relation = part.isNegated ? OPPOSITE[comparison.relation] : comparison.relation;
  return relation === "===" || relation === ">=" ? { part, size: comparison.right, isExact: relation === "===" } : undefined;
}

/** The tests that a page must pass before any work on it have to ask for rows, and for nothing else. */
function endOfTests({ loop, pager, request }: Round, entry: readonly ts.Expression[], list: ts.Identifier): End {
  const endFor = (state: Rows["state"]): Flow =>
    specialise(
      entry.reduceRight<Flow>((next, test) => fork(loop, test, next, BREAK), NEXT),
      new Rows(loop, pager.position, request.whole!, state).decide,
    );
  const asksOnlyOfList = entry.every(
    (test) => !someNode(test, (id) => isReference(id) && bindingOf(id) !== request.whole && !nothingOf(id)),
  );
  if (!asksOnlyOfList || endFor("some") !== NEXT || endFor("none") !== BREAK)
    refuse(`the loop asks more of ${quoted(list)} than whether it is empty`);
  return { farewell: [], endsIfMissing: endFor("missing") === BREAK };
}

/**
 * The body never sees an empty or missing page, so the loop must end at one. What it does then can only follow the new loop,
 * and only if nothing else leads there.
 */
function endOfRound(round: Round, list: ts.Identifier): End {
  const { draft, loop, request, stops, controls } = round;
  const workAt = (rows: Rows): ts.Node[] | undefined => {
    const advance = new Advance(round.pager, round.controls, round.stopsFor(rows), undefined, () => false);
    const readsRow = (node: ts.Node): boolean =>
      isAccess(node) &&
      !node.questionDotToken &&
      (rows.isLast(node.expression) || (rows.state === "missing" && rows.isList(node.expression)));
    // A callback does not run for a list without rows.
    const mayAct = (node: ts.Node): boolean =>
      readsRow(node) || hasEffect(node, rows) || (!isFunction(node) && !!ts.forEachChild(node, mayAct));
    const isHarmless = (node: ts.Node): boolean =>
      ts.isVariableDeclaration(node) || ts.isExpression(node) || advance.changes.has(node)
        ? !mayAct(node)
        : rows.state === "none" && doesNothingForNone(node as ts.Statement, list, loop);
    if (advance.conditionAfter(request.rest) !== false || advance.leavesOtherwise || advance.mayRepeat) return undefined;
    const work = [...advance.passed].filter((node) => !isHarmless(node));
    return work.length === 0 || ![...advance.passed].some(ts.isExpression) ? work : undefined;
  };
  const empty = new Rows(loop, round.pager.position, request.whole!, "none");
  const work = workAt(empty);
  const isOwn = (id: ts.Node): boolean => {
    const variable = isReference(id) ? bindingOf(id) : undefined;
    const { position } = round.pager;
    return (
      !!variable &&
      (loop.declares(variable) ||
        [request.whole, isField(position) ? position.holder : position, ...controls.flags].includes(variable))
    );
  };
  const endsOtherwise = round.goesOn.length + request.exits.length > 0 || !!controls.limit || stops.hasLiveStop;
  const canFollow = (node: ts.Node): boolean =>
    !endsOtherwise && ts.isExpressionStatement(node) && stops.isDead(node) && !someNode(node, isOwn);
  if (!work?.every(canFollow)) refuse(`the loop does something of its own when ${quoted(list)} is empty`);
  for (const need of empty.needs) draft.need(need);
  const ifMissing = workAt(new Rows(loop, round.pager.position, request.whole!, "missing"));
  if (ifMissing?.length === work.length && ifMissing.every((node) => work.includes(node)))
    return { farewell: work, endsIfMissing: true };
  const asksIfThere = ({ parent }: ts.Identifier): boolean => isAccess(parent) && !!parent.questionDotToken;
  const isTested = [...round.rows!.answered].some(
    (test) => empty.isList(presenceTestOf(test).subject) || empty.isArrayTest(test),
  );
  if (isTested || referencesIn(request.whole!, loop.node).some(asksIfThere))
    refuse(`the loop does something of its own when ${quoted(list)} is missing`);
  return { farewell: work, endsIfMissing: false };
}

/** The functions end at anything that is no array, which the loop must do too or never meet. */
function needArray({ draft, loop: { unit }, request }: Round, rows: Rows, list: ts.Identifier, endsIfMissing: boolean): void {
  const checker = unit.isTypeScript ? unit.checker() : undefined;
  const type = checker?.getTypeAtLocation(request.whole!.declaration.name!);
  const isTyped = !!type && !(type.flags & ts.TypeFlags.Any);
  if (isTyped && !checker!.isArrayType(checker!.getNonNullableType(type))) refuse(`${quoted(list)} is not known to be an array`);
  const asks = findAll(draft.loop.node, ts.isCallExpression).filter((call) => rows.isArrayTest(call));
  const isFirst = (ask: ts.Expression): boolean =>
    rows.answered.has(ask) && [...rows.answered].every(({ pos }) => pos >= ask.pos);
  if (!asks.every(isFirst)) refuse(`the loop does something of its own when ${quoted(list)} is no array`);
  draft.absorb(...asks);
  if (!isTyped && !(endsIfMissing && asks.length > 0)) draft.need({ kind: "kind", of: list, oneOf: ["array"] });
  else if (!endsIfMissing) draft.need({ kind: "never", of: list, what: "nullish" });
}

function hasEffect(node: ts.Node, rows: Rows): boolean {
  const call = ts.isCallExpression(node) ? methodCall(node) : undefined;
  if (call && rows.isList(call.receiver) && /^(at|map|filter|flatMap|slice)$/.test(call.name))
    return rows.state === "missing" && !ts.isOptionalChain(node);
  return (
    ts.isCallOrNewExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node) ||
    ts.isTaggedTemplateExpression(node)
  );
}

/** The functions measure a page and take its last row after the work on it, which must leave the list alone from where the loop did. */
function needSameRows({ draft, loop, request }: Round, rows: Rows, list: ts.Identifier, later: readonly ts.Node[]): void {
  const { end } = request.work;
  const placeOf = (node: ts.Node): number => {
    const constants = findAll(node, ts.isIdentifier).filter((id) => isReference(id) && !rows.isList(id) && loop.localValue(id));
    return Math.min(node.pos < loop.bodyNode.pos ? end : node.end, ...constants.map((id) => placeOf(loop.localValue(id)!)));
  };
  for (const node of later) draft.need({ kind: "unchanged", of: list, within: { start: placeOf(node), end } });
}

/** What the tests that are no longer asked rest on. The functions ask whether a page is empty before any work on it. */
export function needAnswers({ draft, loop, request }: Round, rows: Rows): void {
  const { bodyNode } = loop;
  const [of, start] = [readOfPage(request, loop), request.work.start];
  for (const need of rows.needs) draft.need(need);
  for (const { pos } of rows.answered)
    draft.need({ kind: "unchanged", of, within: { start, end: pos < bodyNode.pos ? bodyNode.end : pos } });
}

/** The next position, worked out from the last row alone. */
function keyOfLast(round: Round, rows: Rows, move: Assign): Callback {
  const { draft, loop, pager } = round;
  const first = nothingOf(startOf(pager.position, pager)?.initializer);
  const fallback = binaryOf(move.value, ts.SyntaxKind.QuestionQuestionToken);
  // The parameter's own `= null` says the same.
  const isDefault = !!fallback && first === "null" && !!nothingOf(fallback.right);
  // `?? lastId` is there for an empty page, which has no next one.
  const staysPut = !!fallback && variableAt(pager.position, fallback.right) === pager.position;
  if (staysPut) draft.need({ kind: "assumed", claim: `${quoted(fallback.left)} has a value for every page with rows` });
  const value = isDefault || staysPut ? fallback.left : move.value;
  // The last of `rows.map((row) => row.id)` is what that callback gives for the last row.
  const mapped = listOfLast(value, loop);
  const map = mapped && methodCall(loop.resolve(mapped), "map");
  const [convert] = map && rows.isList(map.receiver) ? map.args : [];
  if (
    convert &&
    ts.isArrowFunction(convert) &&
    convert.parameters.length === 1 &&
    ts.isExpression(convert.body) &&
    isPath(convert.body)
  ) {
    const row = bindingOf(convert.parameters[0]!.name);
    draft.need({ kind: "unchanged", of: mapped!, within: { start: map!.node.end, end: value.pos } });
    if (row && bindingOf(rootOf(convert.body)) === row) return keyFrom(round, rows, convert.body, row);
  }
  return keyFrom(round, rows, value, pager.row);
}

function keyFrom(
  { draft, loop, pager, view, request }: Round,
  rows: Rows,
  value: ts.Expression,
  row: Binding | undefined,
): Callback {
  const last = new Name("last", "lastRow");
  const isLast = (node: ts.Expression): boolean =>
    !ts.isAsExpression(node) && (rows.isLast(node) || (!!row && bindingOf(node) === row));
  const placed = (node: ts.Expression): Code | undefined => {
    if (ts.isPropertyAccessExpression(node) && node.questionDotToken && rows.isLast(node.expression)) {
      draft.need({ kind: "never", of: listOfLast(node.expression, loop)!, what: "nullish", isAboutItems: true });
      return property(placed(node.expression)!, node.name.text);
    }
    if (!isLast(node)) return undefined;
    walk(loop.resolve(node), (part) => void (ts.isCallExpression(part) && draft.absorb(part)));
    const name = unwrap(node);
    return ts.isIdentifier(name) && bindingOf(name) !== row ? last.suggest(name.text) : last;
  };
  const usesMore = (node: ts.Node): boolean => {
    if (ts.isExpression(node) && (!ts.isIdentifier(node) || isReference(node)) && isLast(node)) return false;
    const variable = isReference(node) ? bindingOf(node) : undefined;
    if (!variable) return !!ts.forEachChild(node, usesMore);
    const isOwn =
      variable === request.whole ||
      variableAt(pager.position, node.parent) === pager.position ||
      variable === pager.position ||
      loop.declares(variable);
    return isOwn && (variable === request.whole || !loop.localValue(node) || usesMore(loop.localValue(node)!));
  };
  const keyOf = usesMore(value)
    ? undefined
    : view.late(callback({ loop, roles: () => undefined, placed }, [last], (quoter) => quoter.expression(value)));
  return keyOf && usesName(keyOf.body, last) ? keyOf : refuse(`${quoted(value)} needs more than the last row`);
}
