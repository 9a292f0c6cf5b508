import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { bindingOf, isReference } from "../../analysis/scope";
import { findAll, methodCall, numberOf, ownerOf, quoted, someNode, stringOf } from "../../analysis/syntax";
import type { Repair } from "../bug";
import { allOf, anyOf, carriesState, shows } from "../marks";
import { Draft } from "../plan/draft";
import type { Match, Plan, Rule } from "../rule";
import { groupingOf } from "../runs/model/groupings";
import { groupPlans } from "../runs/model/groups";
import { runsOf } from "../runs/model/open-run/machine";
import { mergePlans, startsAsItem } from "../runs/model/open-run/merging";
import { groupingLink, partnersIn } from "../runs/model/neighbours";
import { type Buffer, isCarried, mayEmptyBuffer } from "./model/buffers";
import { asOperand } from "./model/edits";
import { comparisonIn, type Guard, guardsOf, statementOf } from "./model/guards";
import { canFollow, collectionOf, finalFlush, fullnessOf, leftOverBuffers, repeatedAfter } from "./model/left-over";
import { lastNameOf, resolved } from "./model/values";
import { lineOf, placeAt } from "./model/wording";

export const lostLastGroup: Rule = {
  info: {
    id: "lost-last-group",
    family: "runs",
    title: "The last group is lost",
    finds:
      "A loop that hands on a group or a paragraph only when the next one starts or a separator comes, with nothing after it for the one that is still open.",
    why: "The last group of every input disappears without a trace.",
    safeWhen: "Never: the fix hands on the last group too, which changes behaviour on purpose.",
    declines:
      "The open group is used after the loop, the input ends with an extra item, or groups end at a terminator, where dropping an unfinished one may be meant.",
    example: {
      code: `function example(levels: number[]) {
  const runs: number[][] = [];
  let run: number[] = [];
  for (const level of levels) {
    if (run.length > 0 && run[0] !== level) {
      runs.push(run);
      run = [];
    }
    run.push(level);
  }
  return runs;
}`,
      input: "[1, 1, 2]",
      output: "[[1, 1], [2]]",
    },
  },
  looksAt: allOf(shows(/\.push\(|yield|\+=/), shows(/\bif\b/), anyOf(carriesState, mayEmptyBuffer)),
  recognise: (loop) => inBuffer(loop) ?? inVariables(loop),
};

function inBuffer(loop: Loop): Match | undefined {
  const buffer = leftOverBuffers(loop).find(
    (each) =>
      !fullnessOf(loop, each) &&
      each.guards.length > 0 &&
      ((each.trigger === "starts" && !isWaitingList(loop, each)) || (each.trigger === "parts" && isAtSeparator(loop, each))),
  );
  if (!buffer || !canFollow(loop, buffer.flush)) return undefined;
  const when = buffer.trigger === "parts" ? "at a separator" : "when the next one starts";
  return matchFor(loop, buffer.flush[0]!, when, finalFlush(loop, buffer, TITLE), (loop.source && idiomOf(loop)) ?? []);
}

/** Items join it only in some state of the loop, and wait there for an event that need not come. */
function isWaitingList(loop: Loop, { fills, reset }: Buffer): boolean {
  const asksState = (node: ts.Node): boolean =>
    ts.isIfStatement(node) &&
    !node.elseStatement &&
    node.pos >= reset.end &&
    someNode(node.expression, (part) => isCarried(loop, part));
  return fills.every((fill) => ts.findAncestor(fill, asksState));
}

/** A merged item, or a value and its count, which only the model of runs can tell from any other state. */
function inVariables(loop: Loop): Match | undefined {
  const plans = idiomOf(loop);
  if (!plans) return undefined;
  // It is called a bug only if all the rest is the idiom: anything else refuses here.
  (groupingOf(loop)?.groups ?? runsOf(loop)!).prepare(new Draft(loop));
  const flush = findAll(loop.bodyNode, ts.isExpression)
    .filter((node) => ts.isCallExpression(node) || ts.isYieldExpression(node))
    .map(statementOf)
    .find(
      (statement) =>
        ts.isExpressionStatement(statement) &&
        canFollow(loop, [statement]) &&
        someNode(statement, (node) => isCarried(loop, node)),
    );
  const byHand = "what hands a group on needs the loop's own variables. Repeat it after the loop";
  const repair = flush ? repeatedAfter(loop, [flush], whenOpen(loop, flush), TITLE) : byHand;
  return matchFor(loop, flush ?? loop.bodyNode, "when the next one starts", repair, plans);
}

/** The loop's own test that a group is open, or else that it had any item. */
function whenOpen(loop: Loop, flush: ts.Statement): string {
  const isOfState = ({ test, holds }: Guard): boolean =>
    holds &&
    findAll(test, ts.isIdentifier)
      .filter(isReference)
      .every((id) => isCarried(loop, id) || !bindingOf(id));
  const own = guardsOf(flush, loop.bodyNode).findLast(isOfState);
  return own?.test.getText() ?? `${asOperand(loop.source!.collection)}.length > 0`;
}

const TITLE = "hand on the last group after the loop";

function matchFor(loop: Loop, flush: ts.Node, when: string, repair: Repair | string, plans: readonly Plan[]): Match {
  const collection = quoted(collectionOf(loop)!);
  return {
    says: `Gathers neighbouring items of ${collection}, and hands on each group only ${when}.`,
    bug: {
      fault: `the last group is never handed on, as ${lineOf(loop, flush)} runs only ${when}`,
      goesWrong: `With one item in ${collection}, such as \`[a]\`, the loop ends with its only group still open, and nothing comes out.`,
      related: [placeAt(loop, flush, "A group is handed on only here.")],
      repair,
    },
    plans,
  };
}

function idiomOf(loop: Loop): Plan[] | undefined {
  const grouping = groupingOf(loop);
  const runs = runsOf(loop);
  if (!(grouping ?? runs)?.losesLast) return undefined;
  if (!grouping || (runs && startsAsItem(runs))) return mergePlans(runs!);
  const partners = partnersIn(grouping.neighbours);
  if (!partners.has("previous") && !partners.has("first")) return undefined;
  return groupPlans(grouping.groups, (draft) => [groupingLink(draft, grouping.neighbours)]);
}

/** A blank line or a comma stands between groups. A line end or a closing bracket ends one, and what lacks it may be unfinished. */
function isAtSeparator(loop: Loop, { guards, flush, isIn }: Buffer): boolean {
  const skipsEmpty =
    guards.some(({ test }) => isIn(test)) || flush.some((each) => ts.isIfStatement(each) && isIn(each.expression));
  const tests = guards.filter(({ test }) => !isIn(test) && !someNode(test, (node) => isCarried(loop, node)));
  const isSeparator = (guard: Guard): boolean => {
    const comparison = comparisonIn(guard);
    const tested = resolved(guard.test);
    const call = ts.isCallExpression(tested) ? tested : undefined;
    if (!comparison) {
      const pattern = methodCall(call, "test")?.receiver ?? methodCall(call, "match")?.args[0];
      if (pattern)
        return guard.holds
          ? /^\/\^(\\s\*|\[[^\]]*\]\*)?\$\//.test(resolved(pattern).getText())
          : resolved(pattern).getText() === "/\\S/";
      return guard.holds
        ? !!call && /blank|empty|separator|divider/i.test(lastNameOf(call.expression))
        : // An earlier test that fails only passes over other kinds of item.
          guard === tests.at(-1) && (!call || !!methodCall(call, "trim"));
    }
    const mark = resolved(comparison.right);
    if (comparison.relation !== "===" && comparison.relation !== "<=") return false;
    if (numberOf(mark) === 0) return skipsEmpty || !!ownerOf(comparison.left, "length");
    return /^([ ,|\t/]?|-{3,})$/.test(stringOf(mark) ?? "?") || /separator|divider|^sep$/i.test(lastNameOf(comparison.right));
  };
  return tests.some(isSeparator);
}
