import type { ts } from "ts-morph";
import { flowOfStatements } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { type Condition, negate, testsIn } from "../../analysis/paths";
import type { Append } from "../../analysis/steps";
import { itemsOfLiteral, quoted } from "../../analysis/syntax";
import { answerOf, streamOf } from "../pipeline/chains";
import { isIdentity, through } from "../pipeline/feed";
import { soleEffect } from "../pipeline/terminal";
import { typeToKeep } from "../pipeline/values";
import { block, choice, type Code, code, constant, link, type Link, Name } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { callback, eitherRole, itemRoles, Quoter, statementsWithLocals, type View } from "../plan/quoter";
import { declareResult, freshList } from "../plan/results";
import type { Rule } from "../rule";
import { type Describe, describeGroup, describeOutput, readsAhead, summariesIn } from "./model/groups";
import { type LoneRows, loneRowsOf } from "./model/lone-rows";
import { mayHaveRuns } from "./model/marks";
import { partnersIn, sharedKeyOf, subjectRoles } from "./model/neighbours";

export const loneRows: Rule = {
  info: {
    id: "lone-rows",
    family: "runs",
    title: "Groups among lone items",
    finds:
      "A loop that gathers neighbouring items of one kind into groups, while each item of another kind ends the group and stands alone: with a buffer, a tag on the last row, or an inner loop.",
    why: "One test says which neighbours belong together, so the group is flushed in no place rather than three.",
    safeWhen: "The test of an item's kind has no effects, and the open group is used nowhere else.",
    declines: "The group's declared type relies on the test having narrowed each item, or a lone item leaves the group open.",
    example: {
      code: `function example(words: string[]) {
  const parts: string[][] = [];
  let part: string[] = [];
  for (const word of words) {
    if (word === "|") {
      if (part.length > 0) parts.push(part);
      part = [];
      parts.push([word]);
    } else {
      part.push(word);
    }
  }
  if (part.length > 0) parts.push(part);
  return parts;
}`,
      input: '["ls", "-l", "|", "wc"]',
      output: '[["ls", "-l"], ["|"], ["wc"]]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const rows = loneRowsOf(loop);
    return (
      rows && {
        says: `Groups neighbours among ${rows.groups.feed.says} by the test ${quoted(testsIn(rows.isMember)[0]!)}, lets the others stand alone, and ${describeOutput(rows.groups)}.`,
        plans: [(draft) => write(draft, rows)],
      }
    );
  },
};

function write(draft: Draft, rows: LoneRows): Code[] {
  const { groups, isMember, lone } = rows;
  const { feed, output } = groups;
  const { loop } = feed;
  groups.prepare(draft);
  const sentinel = draft.needs.find((need) => need.kind === "first-differs");
  if (sentinel)
    refuse(
      `any group could start with ${quoted(sentinel.from)}, which the loop takes for "none yet"; use \`undefined\` for that`,
    );
  draft.pure.push(...testsIn(isMember));
  readsAhead(draft, feed);
  for (const { role, value } of summariesIn(groups))
    if (role === "items" && value && !fitsUnnarrowed(loop, value)) draft.passedOn.push(value);
  const group = new Name("group", "run").suggest(groups.name);
  const first = new Name("first", "head");
  const runs = through(feed, { name: "cut", write: () => cutting(draft, rows) }, { item: group });
  const ofGroup = describeGroup(feed, group, (role) => (node) => (role === "first" && loop.isItem(node) ? first : undefined));
  const describe: Describe = (summary, name) => (summary.role === "first" && !summary.value ? first : ofGroup(summary, name));
  const view: View = {
    loop,
    roles: eitherRole(groups.roles(describe), itemRoles(loop, first)),
    placed: groups.placed?.(describe),
  };
  const appendIn = (statements: readonly ts.Node[]): Append | undefined => {
    const effect = soleEffect({ ...feed, flow: flowOfStatements(loop.narrowed({}), statements) });
    return effect?.kind === "append" && !effect.counter ? effect : undefined;
  };
  const [alone, flushed] = [appendIn(lone), "work" in output ? appendIn(output.work) : undefined];
  const { list, value } = "list" in output ? output : { list: flushed && freshList(loop, flushed), value: flushed?.value };
  const fillsOneList = list && value && alone && freshList(loop, alone)?.binding === list.binding;
  const [only, ...others] = itemsOfLiteral(alone?.value) ?? [];
  const isGroupOfOne = only && others.length === 0 && loop.isItem(only);
  if (fillsOneList && isGroupOfOne && isIdentity(callback(view, [group], (quoter) => quoter.expression(value))))
    return [declareResult(draft, list, answerOf(draft, runs, link("toArray")))];
  if (loop.unit.isTypeScript && loop.unit.options.noUncheckedIndexedAccess)
    refuse(
      `under \`noUncheckedIndexedAccess\` the first item of a group of ${quoted(feed.source.collection)} would need a \`!\``,
    );
  const naming = constant(first, code`${group}[0]`);
  const isPlainer = testsIn(isMember).length === 1 && (isMember as { isNegated?: boolean }).isNegated;
  const [test, order] = isPlainer ? [negate(isMember), [1, 0]] : [isMember, [0, 1]];
  const inOrder = (...both: [Code, Code]): [Code, Code] => [both[order[0]!]!, both[order[1]!]!];
  if (fillsOneList) {
    const either = callback(view, [group], (quoter) => ({
      first: [naming],
      value: choice(moved(view, test), ...inOrder(quoter.expression(value), quoter.expression(alone.value))),
    }));
    const typeArgument = typeToKeep(feed, value, list) ?? typeToKeep(feed, alone.value, list);
    return [declareResult(draft, list, answerOf(draft, runs, { ...link("map", either), typeArgument }, link("toArray")))];
  }
  if (!("work" in output)) refuse(`${quoted(lone[0]!)} does more than add one row`);
  const [yes, no] = inOrder(block(statementsWithLocals(view, output.work)), block(statementsWithLocals(view, lone)));
  const body = block([naming, code`if (${moved(view, test)}) ${yes} else ${no}`]);
  return [{ kind: "for", parameter: group, source: streamOf(draft, runs), body, isAsync: feed.source.isAsync }];
}

/** Whether the group's declared type takes any item, and not only those that the test lets through. */
function fitsUnnarrowed({ unit }: Loop, value: ts.Expression): boolean {
  if (!unit.isTypeScript) return true;
  const checker = unit.checker();
  const [symbol, wanted] = [checker.getSymbolAtLocation(value), checker.getContextualType(value)];
  return !!symbol && !!wanted && checker.isTypeAssignableTo(checker.getTypeOfSymbol(symbol), wanted);
}

/** The condition, asked of another item than in the loop. */
function moved(view: View, condition: Condition): Code {
  const quoter = new Quoter(view);
  const result = quoter.condition(condition);
  quoter.locals.inlineAll();
  return result;
}

function cutting(draft: Draft, { neighbours, isMember }: LoneRows): Link {
  const { feed, together } = neighbours;
  if (partnersIn(neighbours).has("first") && !sharedKeyOf(neighbours))
    refuse(`${quoted(testsIn(together)[0]!)} looks at the first item of the group, and not at the one before`);
  draft.pure.push(...testsIn(together));
  const previous = new Name("earlier").suggest("previous");
  const partsOf = (part: Code): readonly Code[] => (part.kind === "logic" && part.operator === "&&" ? part.parts : [part]);
  const test = callback({ ...feed, roles: subjectRoles(neighbours, previous) }, [previous, feed.item], (quoter) => ({
    kind: "logic",
    operator: "&&",
    parts: [
      moved({ loop: feed.loop, roles: itemRoles(feed.loop, previous) }, isMember),
      quoter.condition(isMember),
      ...(together === true ? [] : [quoter.condition(together)]),
    ].flatMap(partsOf),
  }));
  return link("groupRuns", test);
}
