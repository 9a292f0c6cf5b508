import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { allows } from "../../../analysis/project/language-level";
import { bindingOf, isReference } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { lineOf, quoted, someNode } from "../../../analysis/syntax";
import { answerOf, loopOver } from "../../pipeline/chains";
import type { Feed } from "../../pipeline/feed";
import { at, chain, type Code, constant, Level, link, Name, property } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { eitherRole, type Roles } from "../../plan/quoter";
import { type Meaning, meaningOf } from "./places";
import type { Slicing } from "./slices";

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
export function numberedLoop(draft: Draft, feed: Feed, { size, counter, countsFromOne }: Slicing): Code[] {
  const { root } = feed;
  if (!allows(root.unit, "iteration")) refuse("the project's `target` has no `entries()` to number the batches with");
  const index = new Name("index", "batchIndex").suggest(countsFromOne ? undefined : counter?.name);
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
    if (counter && isReference(node) && bindingOf(node) === counter) return countsFromOne ? at(Level.Sum)`${index} + 1` : index;
    const meaning = meaningOf(root, size, node);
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
