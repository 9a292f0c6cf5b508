import { ts } from "ts-morph";
import { type Loop, variableKey } from "../../../analysis/loop";
import { decideFirst, lengthKey, readingLength } from "../../../analysis/position";
import { allows } from "../../../analysis/project/language-level";
import { type Binding, bindingOf, isGlobal, isReference } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { binaryOf, lineOf, methodCall, ownerOf, quoted, someNode } from "../../../analysis/syntax";
import { addSums, comparisonOf, constantBeside, MIRRORED, sumOf } from "../../../analysis/terms";
import { answerOf, loopOver } from "../../pipeline/chains";
import type { Feed } from "../../pipeline/feed";
import { at, chain, type Code, constant, Level, link, Name, property } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { eitherRole, type Roles } from "../../plan/quoter";
import type { Slicing } from "./slices";

type Meaning = "number" | "count" | "first" | "not first" | "last" | "not last";

/** What an expression says about a slice's place among the others, if it says nothing else. */
function meaningOf(loop: Loop, size: ts.Expression, node: ts.Expression): Meaning | undefined {
  if (!loop.source?.index) return undefined;
  const rounding = methodCall(node);
  const isRounded = !!rounding && isGlobal(rounding.receiver, "Math") && /^(floor|ceil|trunc|round)$/.test(rounding.name);
  const quotient = binaryOf(isRounded ? rounding.args[0] : node, ts.SyntaxKind.SlashToken);
  if (quotient && loop.same(quotient.right, size)) {
    if (loop.indexOffsetOf(quotient.left) === 0) return "number";
    return isRounded && rounding.name === "ceil" && loop.isCollection(ownerOf(quotient.left, "length")) ? "count" : undefined;
  }
  const comparison = ts.isBinaryExpression(node) ? comparisonOf(node) : undefined;
  if (!comparison) return undefined;
  const reading = readingLength(loop);
  const pastEnd = (a: ts.Expression, b: ts.Expression): boolean => {
    const difference = addSums(addSums(sumOf(a, reading), sumOf(b, reading), -1), sumOf(size, reading), -1);
    return (
      constantBeside(difference, { [variableKey(loop.source!.index!)]: 1, [lengthKey(loop, loop.source!.collection)]: -1 }) === 0
    );
  };
  const { left, right, relation } = comparison;
  const toEnd = pastEnd(left, right) ? relation : pastEnd(right, left) ? MIRRORED[relation] : undefined;
  if (toEnd) return toEnd === "<" ? "not last" : toEnd === ">=" ? "last" : undefined;
  const [ifFirst, ifLater] = [true, false].map((isFirst) => decideFirst(loop, isFirst)(node));
  return ifFirst === undefined || ifLater !== !ifFirst ? undefined : ifFirst ? "first" : "not first";
}

export function usesBatchNumber(loop: Loop, size: ts.Expression): boolean {
  return someNode(loop.bodyNode, (node) => ts.isExpression(node) && (meaningOf(loop, size, node) ?? "count") !== "count");
}

/** A loop that needs to know where each batch starts is plainest as it is. */
export function checkOffset({ feed: { root, body = [], source }, size, slices }: Slicing): void {
  const isExplained = (node: ts.Node): boolean =>
    slices.includes(node as ts.CallExpression) || (ts.isExpression(node) && !!meaningOf(root, size, node));
  const uses = source.index ? body.flatMap((statement) => referencesIn(source.index!, statement)) : [];
  const other = uses.find((id) => !ts.findAncestor(id, (node) => (node === root.bodyNode.parent ? "quit" : isExplained(node))));
  if (other) refuse(`line ${lineOf(other)} needs ${quoted(other)}, the place where a batch starts, so stepping says it best`);
}

/** The body under a header that numbers the batches, for a loop that works that number out from its offset. */
export function numberedLoop(draft: Draft, feed: Feed, size: ts.Expression, counter?: Binding): Code[] {
  const { root } = feed;
  if (!allows(root.unit, "iteration")) refuse("the project's `target` has no `entries()` to number the batches with");
  const index = new Name("index", "batchIndex").suggest(counter?.name);
  const all = new Name("batches", "chunks");
  const count = property(all, "length");
  const needsAll = someNode(
    root.bodyNode,
    (node) => ts.isExpression(node) && /count|last/.test(meaningOf(root, size, node) ?? ""),
  );
  const codes: Record<Meaning, Code> = {
    number: index,
    count,
    first: at(Level.Equality)`${index} === 0`,
    "not first": at(Level.Relation)`${index} > 0`,
    last: at(Level.Equality)`${index} === ${count} - 1`,
    "not last": at(Level.Relation)`${index} < ${count} - 1`,
  };
  const numbering: Roles = (node) => {
    const meaning = counter && isReference(node) && bindingOf(node) === counter ? "number" : meaningOf(root, size, node);
    return meaning && codes[meaning];
  };
  const batches = answerOf(draft, feed, link("toArray"));
  draft.need({ kind: "unchanged", of: feed.source.collection });
  const item = { kind: "pattern", names: [index, feed.item as Name] } as const;
  const walk = loopOver(
    draft,
    { ...feed, item, roles: eitherRole(feed.roles, numbering) },
    chain(needsAll ? all : batches, link("entries")),
  );
  return needsAll ? [constant(all, batches), walk] : [walk];
}
