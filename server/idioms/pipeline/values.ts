import type { ts } from "ts-morph";
import type { Seed } from "../../analysis/seeds";
import { type Link, link } from "../plan/code";
import type { Draft } from "../plan/draft";
import { declaredItemTypeOf, needsContext } from "../plan/results";
import { type Feed, isIdentity, onIndexedItem, valueOf } from "./feed";

/** The `map` that turns the feed's items into `value`: none, if that is the item itself. */
export function mapLinks(draft: Draft, feed: Feed, value: ts.Expression, into?: Seed): Link[] {
  const convert = onIndexedItem(feed, valueOf(value));
  if (!isIdentity(convert)) return [{ ...link("map", convert), typeArgument: into && typeToKeep(feed, value, into) }];
  draft.passedOn.push(value);
  return [];
}

/** A chain cuts a value off from the list's declared type, which may be all that keeps a literal or a tuple from widening. */
export function typeToKeep(feed: Feed, value: ts.Expression, list: Seed): string | undefined {
  const type = needsContext(feed.loop, value) ? declaredItemTypeOf(list) : undefined;
  return /^(string|number|boolean)(\[\])*$/.test(type ?? "") ? undefined : type;
}
