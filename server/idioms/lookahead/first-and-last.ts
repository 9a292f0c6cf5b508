import { ts } from "ts-morph";
import { type Decide, specialise } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { isWritten } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { isUsedAsTest, quoted } from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import { appendOf } from "../collect/filter-map";
import { answerOf, loopOver } from "../pipeline/chains";
import { type Feed, onItem, stage, through, valueOf } from "../pipeline/feed";
import { soleEffect } from "../pipeline/terminal";
import { typeToKeep } from "../pipeline/values";
import { link, Name, not } from "../plan/code";
import { refuse } from "../plan/draft";
import { eitherRole, type Roles } from "../plan/quoter";
import { declareResult } from "../plan/results";
import type { Plan, Rule } from "../rule";
import { type Ends, endsOf, needShortBody } from "./model/ends";
import { offsetsIn } from "./model/windows";

export const firstAndLast: Rule = {
  info: {
    id: "first-and-last",
    family: "lookahead",
    title: "First and last items",
    finds: "A loop that treats its first or last item in a way of its own, by a flag or by a test of the index.",
    why: "`mapFirst` and `withEnds` say which item is meant, with no flag to reset and no bound to get wrong.",
    safeWhen: "The source is a built-in collection that the body leaves alone: `withEnds` reads one item ahead.",
    declines: "The index is needed for more than these tests, or the source is a generator.",
    example: {
      code: `function example(cells: string[]) {
  const row: string[] = [];
  let first = true;
  for (const cell of cells) {
    row.push(first ? cell.toUpperCase() : cell.toLowerCase());
    first = false;
  }
  return row;
}`,
      input: '["Ab", "Cd"]',
      output: '["AB", "cd"]',
    },
  },
  recognise(loop) {
    const index = loop.source?.index;
    const testsIndex = index && referencesIn(index, loop.bodyNode).some(mayBeTested);
    const ends = testsIndex || (loop.source && loop.shows(/=\s*(true|false)\b/)) ? endsOf(loop) : undefined;
    if (!ends) return undefined;
    const candidates = [ends.flag, loop.source!.index]
      .flatMap((variable) => (variable ? referencesIn(variable, loop.bodyNode) : []))
      .flatMap((id) => [id, id.parent, id.parent.parent]);
    const tests = candidates.filter(
      (node) => ts.isExpression(node) && (endTested(ends, node, ends.plain) ?? endTested(ends, node, ends.staged)),
    );
    if (tests.length === 0 || offsetsIn(loop).some((offset) => offset !== 0) || !loop.usesItem(loop.bodyNode)) return undefined;
    return {
      says: `Tells the ends of ${quoted(loop.source!.collection)} from its other items, by ${quoted(tests[0]!)}.`,
      plans: [...mappingFirst(loop, ends), withEnds(ends)],
    };
  },
};

function mayBeTested(index: ts.Identifier): boolean {
  const isComparison = (node: ts.Node): boolean => ts.isBinaryExpression(node) && !!comparisonOf(node);
  const { parent } = index;
  return !ts.isElementAccessExpression(parent) && (isUsedAsTest(index) || isComparison(parent) || isComparison(parent.parent));
}

/** Which end a test singles out, and what it answers there. */
function endTested(ends: Ends, node: ts.Expression, feed: Feed): { end: "first" | "last"; isNegated: boolean } | undefined {
  const isFlag = ts.isIdentifier(node) && node.text === ends.flag?.name && !isWritten(node);
  const isIndex = ts.isIdentifier(node) && node.text === feed.source.index?.name && isUsedAsTest(node);
  if (!isFlag && !isIndex && !(ts.isBinaryExpression(node) && comparisonOf(node))) return undefined;
  for (const end of ["first", "last"] as const) {
    const [there, elsewhere] = [ends[end](true, feed)(node), ends[end](false, feed)(node)];
    if (there !== undefined && elsewhere === !there) return { end, isNegated: !there };
  }
  return undefined;
}

function mappingFirst(loop: Loop, ends: Ends): Plan[] {
  const feed = ends.staged;
  const views = [true, false].map((isFirst): Feed => {
    const decide: Decide = ends.first(isFirst, feed);
    return {
      ...feed,
      decide,
      flow: specialise(feed.flow, decide),
      state: loop.carried.filter((variable) => variable !== ends.flag),
    };
  });
  const [first, rest] = views.map((view) => appendOf(view, soleEffect(view)));
  if (!first || !rest || first.list.binding !== rest.list.binding || first.counter || rest.counter) return [];
  return [
    (draft) => {
      draft.drop(ends.flag);
      const mapFirst = link("mapFirst", onItem(views[0]!, valueOf(first.value)), onItem(views[1]!, valueOf(rest.value)));
      if (typeToKeep(feed, first.value, first.list)) refuse("the values need the list's type to keep their own");
      return [declareResult(draft, first.list, answerOf(draft, feed, mapFirst, link("toArray")))];
    },
  ];
}

function withEnds(ends: Ends): Plan {
  const feed = ends.plain;
  const names = { first: new Name("isFirst"), last: new Name("isLast") };
  const roles: Roles = (node) => {
    const tested = endTested(ends, node, feed);
    return tested && (tested.isNegated ? not(names[tested.end]) : names[tested.end]);
  };
  const item = {
    kind: "pattern",
    names: [feed.item as Name, names.first, names.last],
    properties: ["value", "isFirst", "isLast"],
  } as const;
  return (draft) => {
    needShortBody(feed.root);
    draft.drop(ends.flag);
    if (!feed.source.range) draft.need({ kind: "inert", of: feed.source.collection });
    return [
      loopOver(
        draft,
        through(feed, stage("withEnds"), { item, roles: eitherRole(roles, feed.roles), body: feed.body, rereads: true }),
      ),
    ];
  };
}
