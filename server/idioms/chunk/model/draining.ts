import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { decideEmpty } from "../../../analysis/position";
import { runsFirst } from "../../../analysis/sources/cursor";
import { WHOLE } from "../../../analysis/sources/source";
import { findAll, isPath, methodCall, numberOf, quoted, statementsOf } from "../../../analysis/syntax";
import { feedOf, stage, through } from "../../pipeline/feed";
import { finishing } from "../../pipeline/finish";
import { Name } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { invariant } from "../../plan/quoter";
import { copiedBy } from "../../removal/model/by-copy-index";
import type { Match } from "../../rule";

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
  const collection = (seed?.value && copiedBy(seed.value)) ?? take.receiver;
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
      if (collection === take.receiver || !isPath(collection))
        refuse(`the loop also empties ${quoted(take.receiver)}; take the batches from a copy if nothing needs that`);
      draft.drop(seed!.binding);
      draft.need({ kind: "count", of: size, least: 1 });
      draft.need({ kind: "dense", of: collection });
    }),
  };
}
