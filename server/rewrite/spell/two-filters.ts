import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/facts/effects";
import type { Loop } from "../../analysis/loop";
import { isPath } from "../../analysis/syntax";
import { type Code, code, link, not, type Quote } from "../../idioms/plan/code";
import { oppositeOperator } from "../../idioms/plan/conditions";
import { dependencyExports } from "../delivery/dependency";
import { formOf } from "./held";
import type { Speller } from "./speller";

const LONGEST_REPEATED = 50;

/** The opposite test, where it reads as easily. */
function opposite(loop: Loop, test: Quote): Code | undefined {
  const { node } = test;
  if (ts.isCallExpression(node) || isPath(node as ts.Expression)) return not(test);
  const sign = ts.isBinaryExpression(node) && oppositeOperator(loop, node);
  if (!sign) return undefined;
  const holes = [...test.holes, { node: node.operatorToken, code: code`${sign}` }];
  return { ...test, holes: holes.sort((a, b) => a.node.pos - b.node.pos) };
}

/** A `partition` by a short test that only looks, as two filters: they say as much, and need no file. Any other code as it is. */
export function asTwoFilters(speller: Speller, statement: Code): Code[] {
  const { unit, vocabulary, draft } = speller;
  const project = vocabulary.library === "functions" ? vocabulary.borrowsFrom : undefined;
  if (!project || draft.loop.isExpression || statement.kind !== "result" || statement.value.kind !== "pipeline")
    return [statement];
  const { targets, value } = statement;
  const { items, links } = value;
  const [test] = links.length === 1 && links[0]!.name === "partition" ? links[0]!.args : [];
  if (test?.kind !== "callback" || test.body.kind !== "quote" || test.body.node.getWidth() > LONGEST_REPEATED) return [statement];
  const otherwise = opposite(draft.loop, test.body);
  const isPlainArray = items.collection && isPath(items.collection) && !items.part && formOf(unit, items) === "array";
  if (!otherwise || !isPlainArray || dependencyExports("partition", unit.file.fileName, project.workspace)) return [statement];
  const { writes, unknownCalls } = effectsOf(unit, [test.body.node]);
  if (writes.length + unknownCalls.length > 0) return [statement];
  if (speller.borrow({ name: "partition", args: [test], array: items.collection, isResultUsed: true })) return [statement];
  return [test, { ...test, body: otherwise }].map((each, at) => ({
    kind: "result",
    targets: [targets[at]!],
    value: { ...value, links: [link("filter", each), link("toArray")] },
  }));
}
