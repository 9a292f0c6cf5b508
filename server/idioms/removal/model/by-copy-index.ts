import { ts } from "ts-morph";
import { flowOf } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { commonOutcome, conditionFor, isIdle, type Path, pathsOf, testsIn } from "../../../analysis/paths";
import { bindingOf, constantValueOf, isGlobal } from "../../../analysis/scope";
import { workOf } from "../../../analysis/steps";
import { contains, findAll, methodCall, quoted, unwrap } from "../../../analysis/syntax";
import type { Code } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { nameForItem } from "../../plan/naming";
import { itemRoles } from "../../plan/quoter";
import type { Plan } from "../../rule";
import { needWholeArray } from "./by-splice";
import { removeAll } from "./removing";
import { isSpliceOfOne } from "./splicing";

/** The `xs` of `[...xs]`, `xs.slice()` or `Array.from(xs)`. */
export function copiedBy(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  const [only, ...others] = ts.isArrayLiteralExpression(node) ? node.elements : [];
  if (only) return ts.isSpreadElement(only) && others.length === 0 ? only.expression : undefined;
  const call = methodCall(node);
  if (call?.name === "from" && isGlobal(call.receiver, "Array")) return call.args.length === 1 ? call.args[0] : undefined;
  return call && /^(slice|concat)$/.test(call.name) && call.args.every((argument) => argument.getText() === "0")
    ? call.receiver
    : undefined;
}

/** The idiom for a forward walk over one of two equal arrays that splices the other by the walk's index. */
export function planByCopyIndex(loop: Loop): Plan | undefined {
  const { source } = loop;
  if (!source?.index || source.range?.step !== 1 || source.range.isMovedInBody || !loop.shows(/splice/)) return undefined;
  const [call, ...others] = findAll(loop.bodyNode, ts.isCallExpression)
    .filter((node) => methodCall(node, "splice"))
    .map(isSpliceOfOne);
  const copyOf = (node: ts.Expression): ts.Expression | undefined => copiedBy(constantValueOf(bindingOf(node)) ?? node);
  const isTwin = (copy: ts.Expression, original: ts.Expression): boolean => !!copyOf(copy) && loop.same(copyOf(copy)!, original);
  if (
    !call ||
    others.length > 0 ||
    loop.indexOffsetOf(call.args[0]!) !== 0 ||
    !(isTwin(source.collection, call.receiver) || isTwin(call.receiver, source.collection))
  )
    return undefined;
  const paths = pathsOf(flowOf(loop, (statement) => contains(statement, call.node)));
  const isRemoving = ({ effects }: Path): boolean => effects.some((effect) => workOf(effect) === call.node);
  const path = commonOutcome(paths?.filter(isRemoving) ?? []);
  if (path?.end.kind !== "next") return undefined;
  const removes = conditionFor(paths!, isRemoving);
  if (!testsIn(removes).some((test) => loop.usesItem(test))) return undefined;
  return (draft: Draft): Code[] => {
    needWholeArray(loop);
    if (!paths!.every((each) => isRemoving(each) || isIdle(each)))
      refuse(`the loop also works on the items that it keeps in ${quoted(call.receiver)}; give that a loop of its own`);
    draft.absorb(call.node, source.collection);
    if (copyOf(source.collection) && bindingOf(source.collection)) draft.spare.add(bindingOf(source.collection)!);
    draft.need({ kind: "kind", of: call.receiver, oneOf: ["array"] });
    draft.need({ kind: "unobserved", of: call.receiver });
    const item = nameForItem(loop);
    const work = path.effects.filter((effect) => workOf(effect) !== call.node);
    return removeAll(draft, {
      loop,
      collection: call.receiver,
      parameters: [item],
      item,
      roles: itemRoles(loop, item),
      removes,
      path,
      work,
    });
  };
}
