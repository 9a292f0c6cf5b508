import { ts } from "ts-morph";
import {
  BREAK,
  type Decide,
  flowOf,
  flowOfStatements,
  fork,
  NEXT,
  specialise,
  stepsIn,
  withNamedTestsOpen,
} from "../../../analysis/flow";
import { alwaysLeaves, jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import {
  assuming,
  commonOutcome,
  type Condition,
  type Effect,
  conditionFor,
  isIdle,
  pathsOf,
  statementsFor,
  testsIn,
} from "../../../analysis/paths";
import { bindingOf, isGlobal } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { itemsOfLiteral, methodCall, nothingOf, operandsOf, statementsOf, stringOf, unwrap } from "../../../analysis/syntax";
import { comparisonAbout, isEquality } from "../../../analysis/terms";
import type { Name } from "../../plan/code";
import { itemRoles } from "../../plan/quoter";
import { emptiedBy } from "./flush";
import type { Groups } from "./groups";
import { scannedGroups } from "./indexes/two-pointers";
import type { Neighbours } from "./neighbours";
import { groupsOf, neighboursOf, summaryAt } from "./open-run/as-groups";
import { type Runs, runsOf } from "./open-run/machine";
import { Phases } from "./open-run/phases";
import { OPEN } from "./open-run/state";

/** A loop in which only some items form groups. Each of the others ends the open group, and is handed on by itself. */
export interface LoneRows {
  readonly groups: Groups;
  /** `together` is what it takes, beyond both being members, for two items to share a group. */
  readonly neighbours: Neighbours;
  readonly isMember: Condition;
  /** The statements for an item that stands alone. */
  readonly lone: readonly ts.Node[];
}

export function loneRowsOf(loop: Loop): LoneRows | undefined {
  const at = loop.source && loop.isShort ? loop.body.findIndex((statement) => !ts.isVariableStatement(statement)) : -1;
  const branch = loop.body[at];
  if (!branch || !ts.isIfStatement(branch) || loop.carried.length === 0) return undefined;
  const isAboutItem = (test: ts.Expression): boolean =>
    loop.usesItem(test) && !loop.uses(test, [...loop.carried, loop.source!.index]);
  const test = [branch.expression, ...operandsOf(branch.expression, ts.SyntaxKind.AmpersandAmpersandToken)].find(isAboutItem);
  const holds = test && pathsOf(withNamedTestsOpen(loop, fork(loop, test, NEXT, BREAK)));
  if (!holds) return undefined;
  const rest = loop.body.slice(at + 1);
  const following = (taken: ts.Statement | undefined): ts.Node[] => [
    ...(taken ? statementsOf(taken) : []),
    ...(alwaysLeaves(taken) ? [] : rest),
  ];
  const [yes, no] = [following(branch.thenStatement), following(branch.elseStatement)];
  for (const members of [true, false]) {
    const isMember = conditionFor(holds, ({ end }) => (end === NEXT) === members);
    const answersFor = (wanted: boolean): Decide => {
      const { tests } = holds.find(({ end }) => (end === NEXT) === wanted)!;
      return (asked) => tests.find((each) => loop.same(each.test, asked))?.answer;
    };
    const sides = { isMember, asMember: answersFor(members), asLone: answersFor(!members) };
    const found =
      (test === branch.expression && flushing(loop, members ? yes : no, members ? no : yes, sides)) ||
      (test === branch.expression && scanning(loop, members ? yes : no, members ? no : yes, sides)) ||
      tagged(loop, sides);
    if (found) return found;
  }
  return undefined;
}

interface Sides {
  readonly isMember: Condition;
  readonly asMember: Decide;
  readonly asLone: Decide;
}

/**
 * The lone item flushes the group. That flush, followed by the next member's round, must be how any run opens,
 * so the loop is read as if every lone item were that next member.
 */
function flushing(
  loop: Loop,
  member: readonly ts.Node[],
  other: readonly ts.Node[],
  { isMember, asMember }: Sides,
): LoneRows | undefined {
  const state = stepsIn(flowOf(loop)).map((step) => (step.kind === "assign" ? emptiedBy(loop, step) : undefined));
  const onlyGoesOn = (statement: ts.Node): boolean =>
    alwaysLeaves(statement as ts.Statement) && !!pathsOf(flowOfStatements(loop, [statement]))?.every(isIdle);
  const steps = other.filter((statement) => !onlyGoesOn(statement));
  if (steps.some((statement) => jumpsOutOf(statement).length > 0)) return undefined;
  const closes = (statement: ts.Node): boolean =>
    loop.uses(statement, state) || loop.helpers.some(({ calls }) => calls.includes(statement as ts.Statement));
  // The group may as well be emptied after the lone item has been handed on.
  const onlyEmpties = (statement: ts.Node): boolean =>
    !!pathsOf(flowOfStatements(loop, [statement]))?.every(
      ({ tests, effects }) => tests.length === 0 && effects.length === 1 && emptiedBy(loop, effects[0]!),
    );
  const end = steps.findLastIndex((statement) => !onlyEmpties(statement)) + 1;
  const from = steps.slice(0, end).findLastIndex(closes) + 1;
  const [lone, resets] = [steps.slice(from, end), steps.slice(end)];
  if (from === 0 || lone.length === 0 || member.includes(lone[0]!)) return undefined;
  const runs = runsOf(loop.narrowed({ detour: { at: lone[0]!, statements: [...resets, ...member] } }));
  const groups = runs?.opening.flushes && !runs.losesLast ? groupsOf(runs) : undefined;
  if (!runs || !groups || runs.state.flags.length > 0 || !runs.flush?.isGuarded) return undefined;
  const closing = pathsOf(
    new Phases(runs.state, false).flowOf(flowOfStatements(loop, [...steps.slice(0, from), ...resets]), false),
  );
  const startsAfresh = closing?.every(({ effects }) =>
    runs.state.variables.every((variable) =>
      effects.some((effect) => runs.state.isReset(effect) && loop.uses(effect.node, [variable])),
    ),
  );
  const together = assuming(runs.together, asMember);
  return startsAfresh ? { groups, neighbours: { ...neighboursOf(runs), together }, isMember, lone } : undefined;
}

/** The loop steps past a lone item itself, and for a member an inner loop runs on to the last one. */
function scanning(loop: Loop, member: readonly ts.Node[], other: readonly ts.Node[], { isMember }: Sides): LoneRows | undefined {
  const { index, range } = loop.source!;
  if (!index || range?.step !== 0) return undefined;
  const [forMember, forOther] = [member, other].map((statements) => {
    const last = statements.at(-1);
    return last && ts.isContinueStatement(last) && !last.label ? statements.slice(0, -1) : statements;
  }) as [ts.Statement[], ts.Statement[]];
  const lone = forOther.slice(0, -1);
  const [step, ...more] = stepsIn(flowOfStatements(loop, forOther.slice(-1)));
  const stepsOn = step?.kind === "add" && step.by === 1 && bindingOf(step.target) === index && step.node === forOther.at(-1);
  const isPlain = lone.every(
    (each) =>
      jumpsOutOf(each).length === 0 && referencesIn(index, each).every(({ parent }) => loop.isItem(parent as ts.Expression)),
  );
  const grouping =
    stepsOn && more.length === 0 && lone.length > 0 && isPlain ? scannedGroups(loop, forMember, isMember) : undefined;
  if (!grouping) return undefined;
  const feed = { ...grouping.groups.feed, roles: itemRoles(loop, grouping.groups.feed.item as Name) };
  return { groups: grouping.groups, neighbours: { feed, together: true, subjectOf: () => undefined }, isMember, lone };
}

/** The lone item goes to the end of the output. Its tag, or an emptied name for the open group, tells the next member that it is no group. */
function tagged(loop: Loop, { isMember, asMember, asLone }: Sides): LoneRows | undefined {
  const runs = testsIn(isMember).length === 1 ? runsOf(loop.narrowed({ decide: asMember })) : undefined;
  const groups = runs?.state.output && runs.state.variables.length === 0 ? groupsOf(runs) : undefined;
  const paths = groups && pathsOf(specialise(withNamedTestsOpen(loop, flowOf(loop)), asLone));
  const path = paths && commonOutcome(paths);
  const alias = runs?.state.alias;
  const isClosing = (effect: Effect): boolean =>
    !!alias &&
    effect.kind === "assign" &&
    bindingOf(effect.target) === alias &&
    nothingOf(effect.value) === nothingOf(loop.seedOf(alias)?.value);
  const [append, ...others] = path?.end.kind === "next" ? path.effects.filter((effect) => !isClosing(effect)) : [];
  if (!runs || !groups || append?.kind !== "append" || others.length > 0 || !runs.state.isOutput(append.target)) return undefined;
  if (runs.state.holdersIn(append.value).size > 0) return undefined;
  const lone = statementsFor(path!, [append]);
  if (alias) {
    // With the name as it was at first, the next member must do what the first item does.
    const isTold = (node: ts.Expression): boolean =>
      runs.state.isOutput(node) || !!loop.offsetOf(node) || loop.indexOffsetOf(node) !== undefined;
    const tests = pathsOf(withNamedTestsOpen(loop, flowOf(loop)))?.flatMap((each) => each.tests);
    const isClosed =
      path!.effects.some(isClosing) &&
      runs.state.flags.length === 0 &&
      !!tests?.every(({ test }) => !loop.mentions(test, isTold));
    return isClosed ? { groups, neighbours: neighboursOf(runs), isMember, lone } : undefined;
  }
  const isGroup =
    (answer: boolean): Decide =>
    (test) => {
      const saysGroup = tagTestOf(runs, test, loop.resolve(append.value));
      return saysGroup === undefined ? undefined : saysGroup === answer;
    };
  if (assuming(runs.together, isGroup(false)) !== false) return undefined;
  const together = assuming(runs.together, isGroup(true));
  return { groups, neighbours: { ...neighboursOf(runs), together }, isMember, lone };
}

/** For a test that tells a group from the `lone` value: its answer for a group. */
function tagTestOf(runs: Runs, test: ts.Expression, lone: ts.Expression): boolean | undefined {
  const { state, opening } = runs;
  const { loop } = state;
  const call = methodCall(loop.resolve(test), "isArray");
  if (call && isGlobal(call.receiver, "Array") && call.args[0] && state.holderOf(call.args[0]) === OPEN)
    return itemsOfLiteral(opening.values.get(OPEN)) && ts.isObjectLiteralExpression(lone) ? true : undefined;
  const comparison = comparisonAbout(loop.resolve(test), (side) => state.placeOf(side));
  const field = comparison && isEquality(comparison) ? unwrap(comparison.left) : undefined;
  const tag = field && stringOf(comparison!.right);
  if (tag === undefined || !ts.isPropertyAccessExpression(field!) || stringOf(summaryAt(runs, field)?.value) !== tag)
    return undefined;
  const fields = ts.isObjectLiteralExpression(lone) && !lone.properties.some(ts.isSpreadAssignment) ? lone.properties : [];
  const own = fields.find(({ name }) => name?.getText() === field.name.text);
  const ownTag = own && ts.isPropertyAssignment(own) ? stringOf(own.initializer) : undefined;
  return ownTag !== undefined && ownTag !== tag ? comparison!.relation === "===" : undefined;
}
