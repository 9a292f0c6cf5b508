import { ts } from "ts-morph";
import { flowOf, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf } from "../../../analysis/scope";
import { contains, findAll, methodCall, quoted } from "../../../analysis/syntax";
import { listOfLast } from "../../../analysis/terms";
import { declined, type Match } from "../../rule";

/** The signs of a loop over runs whose rounds are too mixed with other work to be read. */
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
    const isBuffer = ts.isArrayLiteralExpression(step.value) && appends.some(({ target }) => bindingOf(target) === variable);
    const isOpenGroup =
      appends.some(({ value, node }) => bindingOf(value) === variable && node.pos > step.node.pos) &&
      branches.some(({ expression }) => loop.uses(expression, [variable]) && loop.usesItem(expression));
    return isBuffer || isOpenGroup ? [variable] : [];
  });
  const holder = restarted[0]?.name ?? growsLast?.target;
  return holder === undefined
    ? undefined
    : declined(
        `Gathers neighbouring items of ${quoted(loop.source.collection)} in ${quoted(holder)}.`,
        "its rounds do more than either extend the open run or start a new one",
      );
}
