import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { decideFirst, decideLast } from "../../analysis/position";
import { bindingOf, referencesOf } from "../../analysis/scope";
import {
  binaryOf,
  findAll,
  isAccess,
  nothingOf,
  operandsOf,
  quoted,
  someNode,
  unwrap,
  withWrappers,
} from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import { usesIndexFreely } from "../marks";
import { loopOver } from "../pipeline/chains";
import { feedOf, stage, through } from "../pipeline/feed";
import { preparing, terminalPlans } from "../pipeline/finish";
import { at, Level, type Name } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { nameForItem } from "../plan/naming";
import { eitherRole, type Roles } from "../plan/quoter";
import { declined, type Plan, type Rule } from "../rule";
import { needShortBody } from "./model/ends";
import { offsetsIn } from "./model/windows";

export const withNeighbors: Rule = {
  info: {
    id: "with-neighbors",
    family: "lookahead",
    title: "Each item with its neighbours",
    finds: "A loop that visits every item, and also reads the one before or after it where there is one.",
    why: "`withNeighbors` gives `undefined` at the ends, and its types say so.",
    safeWhen: "The source is an array that the body leaves alone.",
    declines: "The index is needed for more than reading the neighbours and asking whether they are there.",
    example: {
      code: `function example(pages: string[]) {
  const links: string[] = [];
  for (let i = 0; i < pages.length; i++) {
    const next = i + 1 < pages.length ? pages[i + 1] : undefined;
    links.push(pages[i] + ">" + (next ?? "end"));
  }
  return links;
}`,
      input: '["a", "b"]',
      output: '["a>b", "b>end"]',
    },
  },
  looksAt: usesIndexFreely,
  recognise(loop) {
    const offsets = offsetsIn(loop);
    const feed = offsets.length > 1 && offsets.every((offset) => Math.abs(offset) <= 1) ? feedOf(loop) : undefined;
    if (!feed || feed.part) return undefined;
    const [previous, next] = [nameForItem(loop, -1, "previous"), nameForItem(loop, 1, "next")];
    previous.isAbsentAtEnd = next.isAbsentAtEnd = true;
    const roles: Roles = (node) => {
      const offset = guardedOffsetOf(loop, node) ?? loop.offsetOf(node);
      if (offset !== undefined) return offset === -1 ? previous : offset === 1 ? next : undefined;
      const end = endTestOf(loop, node);
      return end && at(Level.Equality)`${end.offset < 0 ? previous : next} ${end.holdsAtEnd ? "===" : "!=="} undefined`;
    };
    const item = {
      kind: "pattern",
      names: [previous, feed.item as Name, next],
      properties: ["previous", "value", "next"],
    } as const;
    const surrounded = through(feed, stage("withNeighbors"), {
      item,
      roles: eitherRole(roles, feed.roles),
      body: feed.body,
      rereads: true,
    });
    const plans: readonly Plan[] = loop.isExpression ? terminalPlans(surrounded) : [(draft) => [loopOver(draft, surrounded)]];
    const prepare = (draft: Draft): void => {
      needShortBody(loop);
      if (loop.isExpression) draft.marginalBecause ??= `the callback's own ${quoted(feed.source.index!.name)} says it as shortly`;
      const trusting = findAll(loop.bodyNode, ts.isElementAccessExpression).find(
        (slot) => loop.offsetOf(slot) && !expectsNothing(loop, slot) && !isKeptFromEnd(loop, slot, loop.offsetOf(slot)!),
      );
      if (loop.unit.isTypeScript && trusting)
        refuse(`${quoted(trusting)} is used as if it were always there; test for it, or read it with \`?.\``);
      const isOwnTest = (node: ts.Node): boolean => !guardedOffsetOf(loop, node.parent) && !!endTestOf(loop, node);
      if (someNode(loop.bodyNode, isOwnTest))
        draft.need({ kind: "never", of: feed.source.collection, what: "undefined", isAboutItems: true });
    };
    const says = `Visits each of ${feed.says} together with its neighbours.`;
    return plans.length > 0
      ? { says, plans: preparing(plans, prepare) }
      : declined(says, `the callback does more than give one value for each item of ${quoted(feed.source.collection)}`);
  },
};

/** `i === 0` or `i < xs.length - 1`, which only ask whether there is a neighbour. */
function endTestOf(loop: Loop, node: ts.Node): { offset: -1 | 1; holdsAtEnd: boolean } | undefined {
  if (!ts.isBinaryExpression(node) || !comparisonOf(node)) return undefined;
  for (const [offset, decide] of [
    [-1, decideFirst],
    [1, decideLast],
  ] as const) {
    const holdsAtEnd = decide(loop, true)(node);
    if (holdsAtEnd !== undefined && decide(loop, false)(node) === !holdsAtEnd) return { offset, holdsAtEnd };
  }
  return undefined;
}

/** Whether such a test keeps the code from running where that neighbour is missing. */
function isKeptFromEnd(loop: Loop, node: ts.Node, offset: number): boolean {
  const { parent } = node;
  if (node === loop.bodyNode) return false;
  if (ts.isVariableDeclaration(parent) && bindingOf(parent.name))
    return referencesOf(bindingOf(parent.name)!).every((id) => isKeptFromEnd(loop, id, offset));
  const rulesOut = (test: ts.Expression, answer: boolean): boolean =>
    operandsOf(test, answer ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken)
      .map((part) => endTestOf(loop, unwrap(part)))
      .some((end) => end?.offset === offset && end.holdsAtEnd !== answer);
  const [test, yes, no] = ts.isConditionalExpression(parent)
    ? [parent.condition, parent.whenTrue, parent.whenFalse]
    : ts.isIfStatement(parent)
      ? [parent.expression, parent.thenStatement, parent.elseStatement]
      : ts.isBinaryExpression(parent)
        ? [
            parent.left,
            binaryOf(parent, ts.SyntaxKind.AmpersandAmpersandToken)?.right,
            binaryOf(parent, ts.SyntaxKind.BarBarToken)?.right,
          ]
        : [];
  return (!!test && (node === yes || node === no) && rulesOut(test, node === yes)) || isKeptFromEnd(loop, parent, offset);
}

/** `i === 0 ? undefined : xs[i - 1]`, in any of its spellings. */
function guardedOffsetOf(loop: Loop, node: ts.Node): number | undefined {
  if (!ts.isConditionalExpression(node)) return undefined;
  const missesWhen = nothingOf(node.whenTrue) === "undefined";
  const offset =
    nothingOf(missesWhen ? node.whenTrue : node.whenFalse) === "undefined"
      ? loop.offsetOf(missesWhen ? node.whenFalse : node.whenTrue)
      : undefined;
  const decide = offset === -1 ? decideFirst : decideLast;
  return offset && decide(loop, true)(node.condition) === missesWhen && decide(loop, false)(node.condition) === !missesWhen
    ? offset
    : undefined;
}

/** Whether the code that reads a neighbour would still compile if its type admitted `undefined`. */
function expectsNothing(loop: Loop, slot: ts.Node): boolean {
  const { parent } = withWrappers(slot);
  if (ts.isVariableDeclaration(parent)) {
    const [firstUse] = bindingOf(parent.name) ? referencesOf(bindingOf(parent.name)!) : [];
    return !!parent.type || (!!firstUse && expectsNothing(loop, firstUse));
  }
  const isTested = ts.isBinaryExpression(parent)
    ? /^([=!]==?|&&|\|\||\?\?)$/.test(parent.operatorToken.getText())
    : ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent);
  return (
    isTested ||
    (ts.isConditionalExpression(parent) && (parent.condition === slot || !!guardedOffsetOf(loop, parent))) ||
    (isAccess(parent) && !!parent.questionDotToken)
  );
}
