import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { decideFirst, decideLast } from "../../analysis/position";
import { bindingOf, referencesOf } from "../../analysis/scope";
import { findAll, isAccess, nothingOf, quoted, withWrappers } from "../../analysis/syntax";
import { usesIndexFreely } from "../marks";
import { loopOver } from "../pipeline/chains";
import { feedOf, stage, through } from "../pipeline/feed";
import type { Name } from "../plan/code";
import { refuse } from "../plan/draft";
import { nameForItem } from "../plan/naming";
import { eitherRole, type Roles } from "../plan/quoter";
import type { Rule } from "../rule";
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
    declines: "The index is needed for more than reading the neighbours.",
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
      return offset === -1 ? previous : offset === 1 ? next : undefined;
    };
    const item = {
      kind: "pattern",
      names: [previous, feed.item as Name, next],
      properties: ["previous", "value", "next"],
    } as const;
    return {
      says: `Visits each of ${feed.says} together with its neighbours.`,
      plans: [
        (draft) => {
          needShortBody(loop);
          const trusting = findAll(loop.bodyNode, ts.isElementAccessExpression).find(
            (slot) => loop.offsetOf(slot) && !expectsNothing(loop, slot),
          );
          if (loop.unit.isTypeScript && trusting)
            refuse(`${quoted(trusting)} is used as if it were always there; test for it, or read it with \`?.\``);
          return [
            loopOver(
              draft,
              through(feed, stage("withNeighbors"), {
                item,
                roles: eitherRole(roles, feed.roles),
                body: feed.body,
                rereads: true,
              }),
            ),
          ];
        },
      ],
    };
  },
};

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
