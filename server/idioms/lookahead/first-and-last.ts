import { ts } from "ts-morph";
import { type Decide, specialise } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { isWritten } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { isUsedAsTest, quoted } from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import { kindOf } from "../../analysis/types/type-of";
import { appendOf } from "../collect/filter-map";
import { knowsPlace } from "../marks";
import { answerOf, loopOver } from "../pipeline/chains";
import { type Feed, onItem, stage, through, valueOf } from "../pipeline/feed";
import { soleEffect } from "../pipeline/terminal";
import { typeToKeep } from "../pipeline/values";
import { arrow, at, chain, choice, Level, link, Name, not, verbatim } from "../plan/code";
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
    why: "The index that `map` or `entries` gives tells the first item, with no flag to reset. The stream has `withEnds`.",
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
  looksAt: knowsPlace,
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
      plans: [...mappingFirst(loop, ends), ...(ends.flag ? [byEntries(ends)] : []), withEnds(ends)],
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
      const index = new Name("index").suggest(feed.source.index?.name);
      const [atFirst, elsewhere] = [onItem(views[0]!, valueOf(first.value)), onItem(views[1]!, valueOf(rest.value))];
      if (atFirst.body.kind === "block" || elsewhere.body.kind === "block")
        refuse(`${quoted(first.value)} needs the constants that the loop declares before it`);
      const either = arrow([feed.item, index], choice(at(Level.Equality)`${index} === 0`, atFirst.body, elsewhere.body));
      const map = { ...link("map", either), typeArgument: typeToKeep(feed, first.value, first.list) };
      return [declareResult(draft, first.list, answerOf(draft, feed, map, link("toArray")))];
    },
  ];
}

/** The index that `entries` gives does the flag's job. */
function byEntries(ends: Ends): Plan {
  const feed = ends.plain;
  const index = new Name("index");
  const roles: Roles = (node) => {
    const tested = endTested(ends, node, feed);
    return tested?.end === "first"
      ? tested.isNegated
        ? at(Level.Relation)`${index} > 0`
        : at(Level.Equality)`${index} === 0`
      : undefined;
  };
  return (draft) => {
    const { collection } = feed.source;
    needShortBody(feed.root);
    if (feed.part || feed.source.kind !== "iterable" || feed.source.isAsync || kindOf(feed.root.unit, collection) !== "array")
      refuse(`${quoted(ends.flag!.name)} is as plain as an index into ${quoted(collection)} would be`);
    draft.drop(ends.flag);
    const item = { kind: "pattern", names: [index, feed.item as Name] } as const;
    return [
      loopOver(draft, { ...feed, item, roles: eitherRole(roles, feed.roles) }, chain(verbatim(collection), link("entries"))),
    ];
  };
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
    if (!ends.flag) draft.marginalBecause ??= "the test of the index is as short as it gets";
    if (!feed.source.range) draft.need({ kind: "inert", of: feed.source.collection });
    return [
      loopOver(
        draft,
        through(feed, stage("withEnds"), { item, roles: eitherRole(roles, feed.roles), body: feed.body, rereads: true }),
      ),
    ];
  };
}
