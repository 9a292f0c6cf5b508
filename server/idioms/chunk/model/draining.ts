import { ts } from "ts-morph";
import { isPrivate } from "../../../analysis/facts/aliasing";
import type { Loop } from "../../../analysis/loop";
import { decideEmpty } from "../../../analysis/position";
import { referencesOf } from "../../../analysis/scope";
import { runsFirst } from "../../../analysis/sources/cursor";
import { WHOLE } from "../../../analysis/sources/source";
import {
  contains,
  findAll,
  isPath,
  type MethodCall,
  methodCall,
  numberOf,
  quoted,
  statementsOf,
  unwrap,
} from "../../../analysis/syntax";
import { feedOf, stage, through } from "../../pipeline/feed";
import { finishing } from "../../pipeline/finish";
import { Name } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { invariant } from "../../plan/quoter";
import { copiedBy } from "../../removal/model/by-copy-index";
import type { Match } from "../../rule";

/** The list was made for this loop, and nothing else looks at what is left of it. */
function isOnlyDrained(loop: Loop, { node, receiver }: MethodCall): boolean {
  const seed = loop.seedOf(receiver);
  const isOwn = (id: ts.Node): boolean => id === unwrap(receiver) || contains((loop.node as ts.WhileStatement).expression, id);
  return !!seed && referencesOf(seed.binding).every(isOwn) && isPrivate(loop.unit, receiver, node);
}

/** `const rest = [...xs]; while (rest.length > 0) use(rest.splice(0, size));` */
export function drainingCopy(plain: Loop): Match | undefined {
  const { node } = plain;
  if (!ts.isWhileStatement(node) || !plain.shows(/\.splice\(\s*0/)) return undefined;
  const [take, ...others] = findAll(node.statement, ts.isCallExpression)
    .map((call) => methodCall(call, "splice"))
    .filter((call) => call !== undefined);
  const [from, size, ...inserted] = take?.args ?? [];
  if (
    !take ||
    !size ||
    others.length + inserted.length > 0 ||
    numberOf(from) !== 0 ||
    !runsFirst(take.node, statementsOf(node.statement)[0]!)
  )
    return undefined;
  if (
    decideEmpty(plain, take.receiver, true)(node.expression) !== false ||
    !decideEmpty(plain, take.receiver, false)(node.expression)
  )
    return undefined;
  const seed = plain.seedOf(take.receiver);
  const original = seed?.value && copiedBy(seed.value);
  const collection = original && isPath(original) ? original : take.receiver;
  const loop = plain.withSource({
    kind: "iterable",
    collection,
    scaffolding: [],
    plumbing: [],
    conditions: [],
    range: { ...WHOLE, isLengthCached: true },
  });
  const batch = new Name("batch", "chunk");
  const whole = feedOf(loop)!;
  const feed = through(
    { ...whole, root: plain, state: plain.carried },
    stage("chunks", () => [invariant(loop, size)]),
    { item: batch, roles: (part) => (part === take.node ? batch : undefined), body: whole.body },
  );
  return {
    says: `Takes batches of ${quoted(size)} off the front of ${quoted(take.receiver)}.`,
    plans: finishing(feed, (draft) => {
      if (collection !== take.receiver) draft.drop(seed!.binding);
      else if (!isOnlyDrained(plain, take))
        refuse(`the loop also empties ${quoted(take.receiver)}; take the batches from a copy if nothing needs that`);
      draft.absorb(take.node);
      draft.need({ kind: "count", of: size, least: 1 });
      draft.need({ kind: "dense", of: collection });
    }),
  };
}
