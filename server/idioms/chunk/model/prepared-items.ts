import { ts } from "ts-morph";
import { asAppend } from "../../../analysis/copies";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isReference } from "../../../analysis/scope";
import { stepsOf } from "../../../analysis/steps";
import { quoted } from "../../../analysis/syntax";
import { loopOver } from "../../pipeline/chains";
import { feedOf, stage, through } from "../../pipeline/feed";
import { block, type Code, code, Name, statement } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { eitherRole, type Roles, statementsWithLocals } from "../../plan/quoter";
import { declaredTypeOf } from "../../plan/results";
import type { Match } from "../../rule";
import { closingOf } from "../../runs/model/buffer/closing";
import { batchesOf } from "./batches";

/**
 * A loop that works on each item, as with an `await`, before it goes into the batch. That work has to stay between the batches,
 * so the items are cut first, and an inner loop fills the batch.
 */
export function preparedBatchesOf(root: Loop): Match | undefined {
  const { source, body } = root;
  // The item goes in just before the test for a full batch, whose parts may have names.
  const at = body.slice(0, body.findLastIndex(ts.isIfStatement)).findLastIndex((each) => !ts.isVariableStatement(each));
  const fill = body[at];
  const preparing = body.slice(0, at);
  const [append] = fill && ts.isExpressionStatement(fill) ? stepsOf(fill.expression).map((step) => asAppend(root, step)) : [];
  const whole = append?.kind === "append" && source?.kind !== "cursor" && !source?.isAsync ? feedOf(root) : undefined;
  if (!whole?.body || [...preparing, fill!].some((each) => jumpsOutOf(each).length > 0)) return undefined;
  const bare = root.withSource({ ...source!, plumbing: [...source!.plumbing, ...preparing] });
  const [closing, batches] = [closingOf(bare), batchesOf(bare)];
  if (!closing || !batches || batches.losesLast || !("work" in closing.groups.output)) return undefined;
  const { variable } = closing.buffer;
  const { work } = closing.groups.output;
  if (preparing.some((each) => root.uses(each, [variable]))) return undefined;

  const plan: Match["plans"][number] = (draft) => {
    closing.groups.prepare(draft);
    // A whole batch is now taken from the source before its first item is prepared.
    draft.need({ kind: "inert", of: source!.collection });
    if (closing.closesLast && closing.buffer.feed.stages.length > 0)
      refuse(`${quoted(variable.name)} is filled in more than one step`);
    const group = new Name("group", "part");
    const batch: Roles = (node) => (isReference(node) && bindingOf(node) === variable ? code`${variable.name}` : undefined);
    const type = declaredTypeOf(root.seedOf(variable)!);
    const filling: Code = {
      kind: "for",
      parameter: whole.item,
      source: group,
      body: block(statementsWithLocals({ ...whole, roles: eitherRole(batch, whole.roles) }, [...preparing, fill!])),
    };
    const handing = statementsWithLocals({ loop: root, roles: batch }, work);
    const cut = through(
      whole,
      stage("chunks", () => [batches.sizeFor(draft)]),
      { item: group, body: [], rereads: true },
    );
    const opening = statement(
      code`${append!.kind === "append" && append!.isCopy ? "let" : "const"} ${variable.name}${type ? `: ${type}` : ""} = []`,
    );
    return [{ ...(loopOver(draft, cut) as Code & { kind: "for" }), body: block([opening, filling, ...handing]) }];
  };
  return { says: batches.says, plans: [plan] };
}
