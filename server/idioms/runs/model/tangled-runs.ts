import { ts } from "ts-morph";
import { flowOf, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { pathsOf } from "../../../analysis/paths";
import { type Binding, bindingOf } from "../../../analysis/scope";
import type { Step } from "../../../analysis/steps";
import { contains, findAll, itemsOfLiteral, methodCall, quoted, rootOf } from "../../../analysis/syntax";
import { listOfLast } from "../../../analysis/terms";
import { declined, type Match } from "../../rule";

/** The signs of a loop over runs that is too mixed with other work to be read. */
export function tangledRuns(loop: Loop): Match | undefined {
  if (
    !loop.source ||
    !loop.isShort ||
    !loop.shows(/\.push\(/) ||
    !loop.shows(/\bif\b/) ||
    !loop.shows(/-\s*1\b|=\s*(\[|\{|new\b)/) ||
    loop.carried.length === 0
  )
    return undefined;
  const steps = stepsIn(flowOf(loop));
  const branches = findAll(loop.bodyNode, ts.isIfStatement);
  const isConditional = (node: ts.Node): boolean => branches.some((branch) => contains(branch, node));
  const appends = steps.filter((step) => step.kind === "append");
  const isStack = (list: ts.Expression): boolean =>
    findAll(loop.bodyNode, ts.isCallExpression).some(
      (call) => methodCall(call, "pop") && loop.same(methodCall(call)!.receiver, list),
    );
  const growsLast = appends.find(
    ({ target, node }) =>
      isConditional(node) &&
      !isStack(target) &&
      loop.mentions(loop.bodyNode, (part) => listOfLast(part, loop) && loop.same(listOfLast(part, loop)!, target)),
  );
  const restarted = steps.flatMap((step): Binding[] => {
    const variable = step.kind === "assign" && isConditional(step.node) ? bindingOf(step.target) : undefined;
    if (!variable || step.kind !== "assign" || !loop.carried.includes(variable)) return [];
    const isBuffer = !!itemsOfLiteral(step.value) && appends.some(({ target }) => bindingOf(target) === variable);
    const isOpenGroup =
      appends.some(({ value, node }) => bindingOf(value) === variable && node.pos > step.node.pos) &&
      branches.some(({ expression }) => loop.uses(expression, [variable]) && loop.usesItem(expression));
    return isBuffer || isOpenGroup ? [variable] : [];
  });
  const holder = restarted[0]?.name ?? growsLast?.target;
  if (holder === undefined) return undefined;
  const lists = appends.map(({ target }) => bindingOf(rootOf(loop.resolve(rootOf(target)))));
  const isOther = ({ kind, node }: Step): boolean => kind !== "declare" && !loop.uses(node, [...restarted, ...lists]);
  const exit = pathsOf(flowOf(loop))?.find(({ end }) => end.kind !== "next" && end.node)?.end.node;
  const other = exit ?? steps.findLast(isOther)?.node;
  return declined(
    `Gathers neighbouring items of ${quoted(loop.source.collection)} in ${quoted(holder)}.`,
    other
      ? `${quoted(other)} is mixed in with the grouping; it would have to move to a step of its own`
      : `an item can do more than join ${quoted(holder)} or start anew, so it is clearer as a loop`,
  );
}
