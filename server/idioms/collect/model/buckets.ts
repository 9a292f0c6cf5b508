import { ts } from "ts-morph";
import { concatenated } from "../../../analysis/copies";
import { type Flow, NEXT } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, isGlobal } from "../../../analysis/scope";
import { type Step, workOf } from "../../../analysis/steps";
import { isAssignment, methodCall, unwrap } from "../../../analysis/syntax";
import type { Table } from "./table";

const EARLIER = "earlier items";
const MISSING = "missing";
type Bucket = (ts.Expression | typeof EARLIER)[];
type Value = Bucket | typeof MISSING | undefined;

/** Plays one round on a table of lists. `undefined` stands for anything that is not such a list. */
class Round {
  private readonly variables = new Map<Binding, Value>();

  constructor(
    private readonly loop: Loop,
    private readonly table: Table,
    public stored: Value,
    private readonly plumbing: ts.Node[],
  ) {}

  play(flow: Flow): boolean {
    if (flow.kind === "step") return this.perform(flow.step) && this.play(flow.next);
    if (flow.kind !== "fork") return flow === NEXT;
    const check = methodCall(flow.test, "isArray");
    const presence = presenceTestOf(check?.args.length === 1 && isGlobal(check.receiver, "Array") ? check.args[0]! : flow.test);
    const subject = this.table.isAsked(flow.test) ? this.stored : this.evaluate(presence.subject);
    return !!subject && this.play(presence.answerFor(subject === MISSING ? "undefined" : undefined) ? flow.yes : flow.no);
  }

  private perform(step: Step): boolean {
    if (step.kind === "declare") {
      const { name, initializer } = step.node;
      const value = initializer ? this.evaluate(initializer) : MISSING;
      if (value && bindingOf(name)) this.variables.set(bindingOf(name)!, value);
      return true;
    }
    if (step.kind === "append") {
      this.plumbing.push(step.node);
      const bucket = this.evaluate(step.target);
      return Array.isArray(bucket) && !step.counter && bucket.push(step.value) > 0;
    }
    if (step.kind === "assign") return !!this.assign(step.target, this.evaluate(step.value));
    const optional = methodCall(workOf(step), "push");
    if (optional?.args.length === 1 && !ts.isSpreadElement(optional.args[0]!))
      return this.perform({ kind: "append", node: step.node, target: optional.receiver, value: optional.args[0]! });
    const stored = step.kind === "work" ? this.table.storedBy(step.node) : undefined;
    if (stored) return !!(this.stored = this.evaluate(stored));
    return step.kind === "work" && !!step.expression && isAssignment(step.expression) && !!this.evaluate(step.expression);
  }

  private assign(target: ts.Expression, value: Value): Value {
    const variable = bindingOf(target);
    if (this.table.isRead(target)) this.stored = value;
    else if (variable && this.loop.declares(variable)) this.variables.set(variable, value);
    else return undefined;
    return value;
  }

  private evaluate(expression: ts.Expression): Value {
    const node = unwrap(expression);
    if (this.table.isRead(node)) return this.stored;
    if (ts.isIdentifier(node)) return this.variables.get(bindingOf(node)!);
    if (ts.isArrayLiteralExpression(node))
      return this.concatenate(node.elements.map((item) => (ts.isSpreadElement(item) ? this.evaluate(item.expression) : [item])));
    const concat = methodCall(node, "concat");
    if (concat) {
      this.plumbing.push(concat.node);
      const itemsOf = (argument: ts.Expression): Value =>
        concatenated(this.loop, argument)?.[0] === argument ? [argument] : this.evaluate(argument);
      return this.concatenate([this.evaluate(concat.receiver), ...concat.args.map(itemsOf)]);
    }
    if (!ts.isBinaryExpression(node)) return undefined;
    const operator = node.operatorToken.getText();
    if (operator === "=") return this.assign(node.left, this.evaluate(node.right));
    const left = /^(\?\?|\|\|)=?$/.test(operator) ? this.evaluate(node.left) : undefined;
    return left !== MISSING
      ? left
      : operator.endsWith("=")
        ? this.assign(node.left, this.evaluate(node.right))
        : this.evaluate(node.right);
  }

  private concatenate(parts: readonly Value[]): Value {
    return parts.every((part) => Array.isArray(part)) ? parts.flat() : undefined;
  }
}

/** The value that a round adds to its key's list, if that is all it does whether or not the list is there yet. */
export function valueAddedToBucket(
  loop: Loop,
  flow: Flow,
  table: Table,
): { value: ts.Expression; plumbing: ts.Node[] } | undefined {
  const plumbing: ts.Node[] = [];
  const [first, later] = [MISSING, [EARLIER]].map((before) => {
    const round = new Round(loop, table, before as Value, plumbing);
    return round.play(flow) && Array.isArray(round.stored) ? round.stored : [];
  });
  const [value] = first!;
  const isAdded =
    first!.length === 1 &&
    later!.length === 2 &&
    later![0] === EARLIER &&
    typeof value === "object" &&
    typeof later![1] === "object";
  return isAdded && loop.same(value, later![1] as ts.Expression) ? { value, plumbing } : undefined;
}
