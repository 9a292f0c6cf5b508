import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { type Effect, statementsFor, testsIn } from "../../analysis/paths";
import { type Binding, bindingOf, isWritten, referencesOf } from "../../analysis/scope";
import { contains, nothingOf, quoted } from "../../analysis/syntax";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import { endsFunction, readsThroughItem, returnedOrElse } from "../collect/find";
import { shows } from "../marks";
import {
  at,
  chain,
  type Code,
  code,
  constant,
  ifThen,
  Level,
  library,
  link,
  Name,
  statement,
  usesName,
  verbatim,
} from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { nameForItem } from "../plan/naming";
import { callback, itemRoles, Quoter, type Roles, statementsWithLocals } from "../plan/quoter";
import type { Rule } from "../rule";
import { describeSplicing, needWholeArray } from "./model/by-splice";
import { viewOfRemoved } from "./model/removing";
import { type Splicing, splicingOf } from "./model/splicing";

export const removeFirstMatch: Rule = {
  info: {
    id: "remove-first",
    family: "removal",
    title: "Removing the first match",
    finds: "A loop that splices out the first or last matching item and leaves.",
    why: "`removeFirst` needs no index and no exit. Where the removed item could be `undefined`, `findIndex` says whether there was one.",
    safeWhen: "The source is an array that the test does not change.",
    declines: "The loop also works on the items before the match.",
    example: {
      code: `function example(listeners: string[]) {
  for (let i = 0; i < listeners.length; i++) {
    if (listeners[i] === "old") {
      listeners.splice(i, 1);
      break;
    }
  }
  return listeners;
}`,
      input: '["old", "new", "old"]',
      output: '["new", "old"]',
    },
  },
  looksAt: shows(/splice/),
  recognise(loop) {
    const splicing = splicingOf(loop);
    if (
      !splicing?.removing ||
      splicing.offset !== 0 ||
      splicing.removing.end.kind === "next" ||
      testsIn(splicing.removes).length === 0
    )
      return undefined;
    const says = describeSplicing(loop, splicing, `the ${loop.source!.range?.isBackward ? "last" : "first"} match`);
    return { says, plans: [(draft) => byItem(draft, splicing), (draft) => byIndex(draft, splicing)] };
  },
};

/** Checks what both forms need, and gives the statements that run once there is a match, the exit included. */
function prepare(draft: Draft, splicing: Splicing): ts.Node[] {
  const { loop } = draft;
  const { removing, work, call } = splicing;
  if (!work) refuse(`the loop also works on the items before the match in ${quoted(call.receiver)}; give that a loop of its own`);
  const { conditions, range } = loop.source!;
  if (
    conditions.length === 0 ||
    !range ||
    range.low !== 0 ||
    range.high !== -1 ||
    removing!.tests.some(({ test }) => conditions.some((each) => contains(each, test)))
  )
    needWholeArray(loop);
  if (removing!.tests.some(({ test }) => loop.mentions(test, (node) => loop.offsetOf(node))))
    refuse(`the test looks at the item's neighbours in ${quoted(call.receiver)}`);
  draft.need({ kind: "kind", of: call.receiver, oneOf: ["array"] });
  draft.need({ kind: "unchanged", of: call.receiver, whileTesting: true });
  const { end } = removing!;
  const isNeedless = end.kind === "break" || (end.kind === "return" && !end.value && endsFunction(loop.statement));
  const late = removing!.declarations.filter(({ node }) => node.pos > removing!.tests.at(-1)!.test.pos).map(({ node }) => node);
  // A flag that only stops the loop goes with it.
  const flagOf = (effect: Effect): Binding | undefined => {
    const flag = effect.kind === "assign" ? bindingOf(effect.target) : undefined;
    const onlyStops = (id: ts.Node): boolean => [effect.node, ...conditions].some((each) => contains(each, id));
    return flag && loop.seedOf(flag) && referencesOf(flag).every(onlyStops) ? flag : undefined;
  };
  draft.drop(...removing!.effects.map(flagOf));
  const effects = removing!.effects.filter((effect) => !flagOf(effect));
  return [...new Set([...statementsFor(removing!, effects), ...late, ...(isNeedless ? [] : [end.node!])])].sort(
    (a, b) => a.pos - b.pos,
  );
}

function testOf(loop: Loop, { removes }: Splicing, item: Name): Code {
  return callback({ loop, roles: itemRoles(loop, item) }, [item], (quoter) => quoter.condition(removes));
}

function byItem(draft: Draft, splicing: Splicing): Code[] {
  const { loop } = draft;
  const { call, removing, removes } = splicing;
  const statements = prepare(draft, splicing);
  splicing.prepare(draft);
  if (statements.some((node) => node.end <= call.node.pos && !ts.isVariableDeclaration(node)))
    refuse(`the loop works on the item before it removes it; put ${quoted(call.node)} first`);
  const item = nameForItem(loop);
  const removed = library(
    loop.source!.range?.isBackward ? "removeLast" : "removeFirst",
    verbatim(call.receiver),
    testOf(loop, splicing, item),
  );
  const rest = statements.filter((node) => !(ts.isExpressionStatement(node) && node.expression === call.node));
  if (rest.length === 0) return [statement(removed)];
  const found = new Name("removed", "match");
  const view = viewOfRemoved(loop, call.node, found);
  const { value } = removing!.end;
  const onlyReturns = rest.every(
    (node) =>
      node === removing!.end.node ||
      view.omitted?.includes(node) ||
      (ts.isVariableDeclaration(node) && new Quoter(view).aliasFor(node)),
  );
  const handover = value && onlyReturns && new Quoter(view).standIn(value) === found ? returnedOrElse(loop, value) : undefined;
  if (handover && nothingOf(handover.otherwise) === "undefined") return [handover.write(draft, removed)];
  const isThere =
    readsThroughItem({ loop }, testsIn(removes)[0]!) || mayBe(typeOf(loop.unit, call.receiver).item(), ["undefined"]) === "no";
  if (!isThere) refuse(`the removed item could be \`undefined\`, which would look like no match in ${quoted(call.receiver)}`);
  found.fields = loop.fields;
  const then = statementsWithLocals(view, rest);
  const test = (subject: Code): Code => at(Level.Equality)`${subject} !== undefined`;
  return then.some((each) => usesName(each, found))
    ? [constant(found, removed), ifThen(test(found), then)]
    : [ifThen(test(removed), then)];
}

/** `findIndex`, and then the loop's own statements as they are. */
function byIndex(draft: Draft, splicing: Splicing): Code[] {
  const { loop } = draft;
  const { call } = splicing;
  const { source } = loop;
  const statements = prepare(draft, splicing);
  const isBackward = source!.range?.isBackward;
  if (source!.kind !== "index" || source!.range!.isMovedInBody)
    refuse(`the loop moves its own index through ${quoted(call.receiver)}, or has none`);
  const index = new Name("index", "position");
  const roles: Roles = (node) =>
    ts.isIdentifier(node) && loop.indexOffsetOf(node) === 0 && !isWritten(node) ? index : undefined;
  const search = chain(
    verbatim(call.receiver),
    link(isBackward ? "findLastIndex" : "findIndex", testOf(loop, splicing, nameForItem(loop))),
  );
  return [constant(index, search), ifThen(code`${index} !== -1`, statementsWithLocals({ loop, roles }, statements))];
}
