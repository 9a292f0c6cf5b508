import { ts } from "ts-morph";
import { flowOf, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { commonOutcome, conditionFor, type Path, pathsOf, testsFirst, testsIn } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import { referencesBetween } from "../../../analysis/seeds";
import { type Append, stepsOf } from "../../../analysis/steps";
import { contains, methodCall, numberOf, ownerOf, quoted } from "../../../analysis/syntax";
import { type Code, property, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { nameForItem } from "../../plan/naming";
import { itemRoles } from "../../plan/quoter";
import { declareResult } from "../../plan/results";
import type { Match } from "../../rule";
import { needWholeArray } from "./by-splice";
import { removeAll } from "./removing";

/** The items to keep are copied to the front, and the array is cut to their number. */
export function compactionOf(loop: Loop): Match | undefined {
  const { source } = loop;
  if (
    !source ||
    source.kind === "keys" ||
    !loop.shows(/\]\s*=/) ||
    loop.carried.length === 0 ||
    source.range?.isBackward ||
    (source.range && source.range.step !== 1)
  )
    return undefined;
  const keep = stepsIn(flowOf(loop)).find(
    (step): step is Append =>
      step.kind === "append" && !!step.counter && loop.isCollection(step.target) && loop.isItem(step.value),
  );
  const seed = loop.seedOf(keep?.counter!.binding);
  if (!keep || !seed || keep.counter!.lag !== 0 || numberOf(seed.value) !== 0) return undefined;
  const paths = pathsOf(flowOf(loop, (statement) => contains(statement, keep.node)));
  const isDropped = ({ effects }: Path): boolean => !effects.some(({ node }) => node === keep.node);
  if (!paths?.some(isDropped)) return undefined;
  const removes = conditionFor(paths, isDropped);
  const plan = (draft: Draft): Code[] => {
    const dropping = commonOutcome(paths.filter(isDropped));
    const { next } = draft;
    needWholeArray(loop);
    if (
      !dropping ||
      source.range?.isMovedInBody ||
      !paths.every((path) => testsFirst(path) && path.end.kind === "next" && (isDropped(path) || path.effects.length === 1))
    )
      refuse(
        `the loop also works on the items that it keeps in ${quoted(source.collection)}, or leaves early; give that a loop of its own`,
      );
    if (!next || !ts.isExpressionStatement(next) || bindingOf(lengthGivenBy(loop, next.expression)) !== seed.binding)
      refuse(`${quoted(source.collection)} is not cut to its new length right after the loop`);
    draft.consume(next);
    draft.replaced.add(next);
    draft.absorb(keep.node);
    draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
    draft.need({ kind: "unobserved", of: source.collection });
    // A throw leaves the loop's array half copied, and `removeIf`'s in order.
    draft.mustNotThrowFrom = 0;
    if (source.kind === "forEach") draft.need({ kind: "dense", of: source.collection });
    const item = nameForItem(loop);
    const removed = removeAll(draft, {
      loop,
      collection: source.collection,
      parameters: [item],
      item,
      roles: itemRoles(loop, item),
      removes,
      path: dropping,
      work: dropping.effects,
    });
    if (referencesBetween(seed.binding, next.end, Infinity).length > 0 && !seed.isInHeader)
      return [...removed, declareResult(draft, seed, property(verbatim(source.collection), "length"))];
    draft.drop(seed.binding);
    return removed;
  };
  return {
    says: `Moves the items of ${quoted(source.collection)} that stay, by the test ${quoted(testsIn(removes)[0] ?? "")}, to the front, and cuts off the rest.`,
    plans: [plan],
  };
}

/** The `n` in `xs.length = n` or `xs.splice(n)`. */
function lengthGivenBy(loop: Loop, expression: ts.Expression): ts.Expression | undefined {
  const splice = methodCall(expression, "splice");
  if (splice) return splice.args.length === 1 && loop.isCollection(splice.receiver) ? splice.args[0] : undefined;
  const [step] = stepsOf(expression);
  return step?.kind === "assign" && loop.isCollection(ownerOf(step.target, "length")) ? step.value : undefined;
}
