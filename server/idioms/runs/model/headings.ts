import { ts } from "ts-morph";
import { flowOfStatements } from "../../../analysis/flow";
import { jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { isIdle, pathsOf, testsIn } from "../../../analysis/paths";
import { bindingOf, isWritten } from "../../../analysis/scope";
import { binaryOf, quoted } from "../../../analysis/syntax";
import { listOfLast } from "../../../analysis/terms";
import { answerOf, streamOf } from "../../pipeline/chains";
import { type Feed, isIdentity, through } from "../../pipeline/feed";
import { typeToKeep } from "../../pipeline/values";
import { block, chain, type Code, code, link, type Link, Name, type Parameter } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback, eitherRole, type Roles, statementsWithLocals, type View } from "../../plan/quoter";
import { declareResult, freshList } from "../../plan/results";
import type { Plan } from "../../rule";
import { groupingOf } from "./groupings";
import { describeGroup, plainName, readsAhead } from "./groups";
import { indexDedupeOf } from "./indexes/by-index";
import { Keyed } from "./keyed";
import { groupingLink, type Neighbours } from "./neighbours";
import { isDedupe, neighboursOf, summaryAt } from "./open-run/as-groups";
import { runsOf } from "./open-run/machine";

/** A loop that does one thing for the first item of each run, and then another for every item. */
export interface Headed {
  readonly loop: Loop;
  readonly neighbours: Neighbours;
  readonly heading: readonly ts.Node[];
  readonly row: readonly ts.Node[];
  readonly says: string;
  /** The value, in terms of the run's first item, of a variable that remembers it. */
  readonly remembered?: (node: ts.Expression) => ts.Expression | undefined;
  prepare(draft: Draft): void;
}

/** `if (hidden) continue;` */
function onlySkips(loop: Loop, statement: ts.Node): boolean {
  const paths =
    ts.isIfStatement(statement) && jumpsOutOf(statement).length > 0 ? pathsOf(flowOfStatements(loop, [statement])) : undefined;
  return !!paths?.every(isIdle) && !loop.uses(statement, loop.carried);
}

/** Without what it does for every item, such a loop only drops repeats. */
export function headedOf(loop: Loop): Headed | undefined {
  const at =
    loop.source && loop.isShort
      ? loop.body.findIndex((statement) => !ts.isVariableStatement(statement) && !onlySkips(loop, statement))
      : -1;
  const branch = loop.body[at];
  if (!branch || !ts.isIfStatement(branch) || jumpsOutOf(branch).length > 0) return undefined;
  const tested = loop.carried.filter((variable) => loop.uses(branch.expression, [variable]));
  const isNote = (statement: ts.Node): boolean =>
    ts.isExpressionStatement(statement) &&
    tested.includes(bindingOf(binaryOf(statement.expression, ts.SyntaxKind.EqualsToken)?.left)!);
  const after = loop.body.slice(at + 1, loop.accumulator ? -1 : undefined);
  const row = after.filter((statement) => !isNote(statement));
  const lastNote = after.findLast(isNote);
  const mayBeSkipped = row.some((statement) => statement.pos < (lastNote?.pos ?? 0) && jumpsOutOf(statement).length > 0);
  const isRestless = (statement: ts.Node): boolean =>
    loop.mentions(statement, (node) => isWritten(node) && (tested.includes(bindingOf(node)!) || loop.isItem(node)));
  if (row.length === 0 || mayBeSkipped || row.some(isRestless)) return undefined;
  // Rows that go into what the heading has just added are a group.
  if (groupingOf(loop) ?? row.some((statement) => loop.mentions(statement, (node) => listOfLast(node, loop)))) return undefined;
  const narrowed = loop.narrowed({ omitted: row });
  const runs = runsOf(narrowed);
  const indexed = runs ? undefined : indexDedupeOf(narrowed);
  const found =
    runs && isDedupe(runs) && !runs.state.output
      ? { neighbours: neighboursOf(runs), heading: runs.work, prepare: runs.prepare }
      : indexed && !indexed.keepsLast && { ...indexed, heading: indexed.kept.body! };
  if (!found) return undefined;
  const skips = loop.body.slice(0, at).some((statement) => !ts.isVariableStatement(statement));
  if (skips && found.neighbours.feed.stages.length === 0) return undefined;
  const [test] = testsIn(found.neighbours.together);
  return {
    ...found,
    loop,
    row,
    remembered: runs && !lastNote ? (node) => (bindingOf(node) ? summaryAt(runs, node)?.value : undefined) : undefined,
    says: `Handles each of ${found.neighbours.feed.says}, after ${quoted(found.heading.at(-1)!)} wherever ${quoted(test!)} starts a new section.`,
  };
}

interface Sections {
  readonly feed: Feed;
  readonly group: Name;
  readonly heading: View;
  readonly row: View;
}

export function headingPlans(headed: Headed): Plan[] {
  return [(draft) => (headed.loop.isExpression ? flattening : nesting)(draft, headed, sectionsOf(draft, headed))];
}

function sectionsOf(draft: Draft, { loop, neighbours, heading, row, remembered, prepare }: Headed): Sections {
  prepare(draft);
  const { feed } = neighbours;
  readsAhead(draft, feed);
  // The rows can no longer rely on what a filter showed the compiler.
  if (feed.stages.length > 0) draft.passedOn.push(...heading, ...row);
  const keyed = Keyed.of(neighbours);
  const group = keyed?.group ?? new Name("group", "run");
  const describe = keyed?.describe ?? describeGroup(feed, group);
  const isKey = (node: ts.Expression): boolean => !!keyed?.isKey(remembered?.(node) ?? node) && !loop.isItem(node);
  const key: Roles = (node) => (isKey(node) ? keyed!.name.suggest(plainName(bindingOf(node)?.name)) : undefined);
  const first: Roles = (node) => (loop.isItem(node) || loop.fieldOf(node) ? describe({ role: "first", value: node }) : undefined);
  const usesKey = !!keyed && [...heading, ...row].some((statement) => loop.mentions(statement, isKey));
  const item: Parameter = usesKey ? { kind: "pattern", names: [keyed.name, group] } : group;
  const write = (): Link => (usesKey ? link("keyedRuns", keyed.keyOf) : groupingLink(draft, neighbours));
  const placed = usesKey ? key : undefined;
  return {
    feed: through(feed, { name: "cut", write }, { item }),
    group,
    heading: { loop, roles: first, placed: eitherRole(placed ?? first, first) },
    row: { loop, roles: feed.roles, placed },
  };
}

/** A loop over the sections, and inside it one over their items. */
function nesting(draft: Draft, { loop, neighbours, heading, row }: Headed, sections: Sections): Code[] {
  const exit = row
    .flatMap(jumpsOutOf)
    .find((jump) => !ts.isReturnStatement(jump) && targetOfJump(jump) === loop.node && (ts.isBreakStatement(jump) || jump.label));
  if (exit) refuse(`${quoted(exit)} would leave only one section`);
  const rows: Code = {
    kind: "for",
    parameter: neighbours.feed.item,
    source: sections.group,
    body: block(statementsWithLocals(sections.row, row)),
  };
  const body = block([...statementsWithLocals(sections.heading, heading), rows]);
  return [
    { kind: "for", parameter: sections.feed.item, source: streamOf(draft, sections.feed), body, isAsync: loop.source!.isAsync },
  ];
}

/** `sections.flatMap((section) => [heading, ...rows])`, where there is no room for statements. */
function flattening(draft: Draft, { loop, neighbours, heading, row }: Headed, sections: Sections): Code[] {
  const [top, each] = [heading, row].map((statements) => {
    const [path, ...others] = pathsOf(flowOfStatements(loop, statements)) ?? [];
    const [effect, ...more] = others.length === 0 && path?.end.kind === "next" ? path.effects : [];
    const fills = effect?.kind === "append" && more.length === 0 && freshList(loop, effect) === loop.accumulator;
    return fills ? effect.value : refuse(`${quoted(statements[0]!)} does more than add one row`);
  }) as [ts.Expression, ts.Expression];
  const list = loop.accumulator!;
  const convert = callback(sections.row, [neighbours.feed.item], (quoter) => quoter.expression(each));
  const typeArgument = typeToKeep(sections.feed, top, list) ?? typeToKeep(sections.feed, each, list);
  const rows = isIdentity(convert) ? sections.group : chain(sections.group, { ...link("map", convert), typeArgument });
  const section = callback(sections.heading, [sections.feed.item], (quoter) => code`[${quoter.expression(top)}, ...${rows}]`);
  return [
    declareResult(draft, list, answerOf(draft, sections.feed, { ...link("flatMap", section), typeArgument }, link("toArray"))),
  ];
}
