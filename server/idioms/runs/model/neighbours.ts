import { ts } from "ts-morph";
import { type Condition, negate, soleTest, testsIn } from "../../../analysis/paths";
import { quoted, someNode, unwrap } from "../../../analysis/syntax";
import { comparisonOf, isEquality } from "../../../analysis/terms";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { type Feed, isIdentity } from "../../pipeline/feed";
import { type Callback, type Code, link, type Link, Name } from "../../plan/code";
import { awkwardness } from "../../plan/conditions";
import { type Draft, refuse } from "../../plan/draft";
import { callback, eitherRole, itemRoles, moved, type Roles } from "../../plan/quoter";

export type Partner = "previous" | "first" | "next";

/** Part of a test that stands for one item of the run, or for a value made from one. */
export interface Subject {
  readonly which: Partner;
  /** In terms of the loop's item. Absent for the item itself. */
  readonly value?: ts.Expression;
  /** The user's name for it. */
  readonly name?: string;
}

/** The test that keeps two items in one run, and whom it compares the new item with. */
export interface Neighbours {
  readonly feed: Feed;
  readonly together: Condition;
  subjectOf(node: ts.Expression): Subject | undefined;
}

export function quotedTests(condition: Condition): string {
  return testsIn(condition).slice(0, 2).map(quoted).join(" with ");
}

export function partnersIn(neighbours: Neighbours, code: readonly ts.Node[] = testsIn(neighbours.together)): Set<Partner> {
  const { loop } = neighbours.feed;
  const found = new Set<Partner>();
  const note = (node: ts.Expression): string | undefined => {
    const which = neighbours.subjectOf(node)?.which ?? (loop.isItem(node) || loop.fieldOf(node) ? "next" : undefined);
    return which && (found.add(which), "");
  };
  for (const node of code) loop.key(node, note);
  return found;
}

/** The side of `key(earlier) === key(item)` that is about the item. Under such a test, any earlier item of the run will do. */
export function sharedKeyOf(neighbours: Neighbours): ts.Expression | undefined {
  const { loop } = neighbours.feed;
  const sole = soleTest(neighbours.together);
  const comparison = sole && comparisonOf(loop.resolve(sole.test));
  if (!comparison || !isEquality(comparison) || comparison.isLoose || (comparison.relation === "===") === sole.isNegated)
    return undefined;
  const keyOf = (side: ts.Expression): string =>
    loop.key(side, (node) => {
      const subject = neighbours.subjectOf(node);
      return subject && (subject.value ? loop.key(subject.value) : "$0");
    });
  const sides = [comparison.left, comparison.right].map((side) => ({ side, partners: [...partnersIn(neighbours, [side])] }));
  const own = sides.find(({ partners }) => partners.join() === "next");
  const other = sides.find(({ partners }) => partners.length === 1 && partners[0] !== "next");
  return own && other && keyOf(own.side) === keyOf(other.side) ? own.side : undefined;
}

export function subjectRoles(neighbours: Neighbours, earlier: Name): Roles {
  const { feed } = neighbours;
  const roles: Roles = (node) => {
    const subject = neighbours.subjectOf(node);
    if (!subject) return undefined;
    const name = subject.which === "next" ? (feed.item as Name) : earlier;
    if (!subject.value || feed.loop.isItem(subject.value)) return name.suggest(subject.name);
    return moved({ loop: feed.loop, roles: itemRoles(feed.loop, name) }, subject.value);
  };
  return eitherRole(roles, feed.roles);
}

/** `(earlier, item) => test` */
export function neighbourTest(neighbours: Neighbours, condition: Condition, ...names: string[]): Callback {
  const earlier = new Name(...names, "a");
  const { feed } = neighbours;
  return callback({ ...feed, roles: subjectRoles(neighbours, earlier) }, [earlier, feed.item], (quoter) =>
    quoter.condition(condition),
  );
}

/** The key as a callback, where an operator that compares keys itself says the same. Those take NaN for equal to NaN, and `===` does not. */
export function keyCallback(draft: Draft, neighbours: Neighbours): Callback | undefined {
  const { feed } = neighbours;
  const key = sharedKeyOf(neighbours);
  if (!key) return undefined;
  const mayBeNumber = mayBe(typeOf(feed.root.unit, key), ["number"]);
  const isWorkedOut = feed.loop.mentions(key, ts.isCallExpression);
  const isNamed = isWorkedOut && !!feed.loop.localValue(unwrap(key)) && !/^Math\./.test(feed.loop.resolve(key).getText());
  if (mayBeNumber === "yes" ? !isNamed : mayBeNumber === "unknown" && !isWorkedOut) return undefined;
  draft.need({ kind: "never", of: key, what: "NaN" });
  draft.pure.push(key);
  return keyFunction(neighbours, key);
}

/** `(item) => key` */
export function keyFunction(neighbours: Neighbours, key: ts.Expression): Callback {
  const { feed } = neighbours;
  return callback({ ...feed, roles: subjectRoles(neighbours, new Name()) }, [feed.item], (quoter) => quoter.expression(key));
}

/** The operator that cuts the items into runs where the loop does. */
export function groupingLink(draft: Draft, neighbours: Neighbours): Link {
  const { feed, together } = neighbours;
  const partners = partnersIn(neighbours);
  const key = keyCallback(draft, neighbours);
  if (key) return link("groupRunsBy", key);
  const apart = negate(together);
  if (!partners.has("previous") && !partners.has("first")) {
    draft.pure.push(...testsIn(together));
    return link(
      "splitBefore",
      callback({ ...feed, roles: subjectRoles(neighbours, new Name()) }, [feed.item], (quoter) => quoter.condition(apart)),
    );
  }
  if (partners.has("first") && !sharedKeyOf(neighbours)) {
    if (partners.has("previous"))
      refuse(
        `${quotedTests(together)} looks both at the first item of the group and at the one before, and each function offers only one of them`,
      );
    return link("groupFromFirst", neighbourTest(neighbours, together, "first"));
  }
  // The previous item stands in for the first only if the key cannot tell how it is asked.
  if (partners.has("first")) draft.pure.push(...testsIn(together));
  const isApartPlainer = awkwardness(feed.loop, apart) < awkwardness(feed.loop, together);
  return link(
    isApartPlainer ? "splitWhen" : "groupRuns",
    neighbourTest(neighbours, isApartPlainer ? apart : together, "previous"),
  );
}

/** The argument of `dedupe` or `runLengths`, which compare with the first of the run: none, if items are compared as they are. */
export function sameAsFirst(draft: Draft, neighbours: Neighbours, name: string): Code[] | undefined {
  if (partnersIn(neighbours).has("previous") && !sharedKeyOf(neighbours)) return undefined;
  // The first item stands in for the previous one only if nothing has changed it since.
  if (partnersIn(neighbours).has("previous")) draft.keepsOrder = false;
  const key = sharedKeyOf(neighbours);
  const isPlain =
    key &&
    !someNode(neighbours.feed.loop.resolve(key), ts.isPropertyAccessExpression) &&
    !neighbours.feed.loop.mentions(key, ts.isCallExpression);
  const byKey = isPlain ? keyCallback(draft, neighbours) : undefined;
  return byKey && isIdentity(byKey) ? [] : [neighbourTest(neighbours, neighbours.together, name, "previous")];
}
