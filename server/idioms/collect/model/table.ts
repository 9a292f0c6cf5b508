import { ts } from "ts-morph";
import { flowOf, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isGlobal } from "../../../analysis/scope";
import type { Seed } from "../../../analysis/seeds";
import { binaryOf, enclosingFunction, isEmptyNew, methodCall, nothingOf, quoted, unwrap, walk } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import type { Feed } from "../../pipeline/feed";
import { type Code, library } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { castsToRecord, declaredTypeOf, declareResult, isOpenRecord } from "../../plan/results";

const INHERITED_NAME = /["'`](constructor|__proto__|toString|valueOf|hasOwnProperty)["'`]/;

/** A new Map, or a new object used as one, that a round reads and writes under a single key. */
export class Table {
  private constructor(
    private readonly loop: Loop,
    readonly seed: Seed,
    readonly key: ts.Expression,
    readonly isObject: boolean,
  ) {}

  static of({ root, loop }: Pick<Feed, "root" | "loop">, isEmpty = isEmptyObject): Table | undefined {
    let table: Table | undefined;
    const look = (node: ts.Node): void => {
      const call = ts.isCallExpression(node) ? methodCall(node) : undefined;
      const [owner, key] = ts.isElementAccessExpression(node)
        ? [node.expression, node.argumentExpression]
        : [call?.receiver, call?.args[0]];
      const seed = table || !key || (call && !/^(has|get|set)$/.test(call.name)) ? undefined : root.seedOf(owner);
      if (seed && !seed.isInHeader && (call ? isEmptyNew(seed.value, "Map") : isEmpty(seed.value)))
        table = new Table(loop, seed, key!, !call);
    };
    walk(loop.bodyNode, look);
    // A `reduce` may store by copying, with no subscript in its text.
    if (!table && loop.accumulator) for (const { node } of stepsIn(flowOf(loop))) walk(node, look);
    return table;
  }

  isRead(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (this.isObject) return ts.isElementAccessExpression(node) && this.isSlot(node.expression, node.argumentExpression);
    const get = methodCall(node, "get");
    return !!get && this.isSlot(get.receiver, get.args[0]);
  }

  isAsked(test: ts.Expression): boolean {
    const within = this.isObject ? binaryOf(test, ts.SyntaxKind.InKeyword) : undefined;
    const has = this.isObject ? undefined : methodCall(test, "has");
    return within ? this.isSlot(within.right, within.left) : !!has && this.isSlot(has.receiver, has.args[0]);
  }

  /** The value that this expression stores. */
  storedBy(expression: ts.Node): ts.Expression | undefined {
    const node = ts.isExpressionStatement(expression) ? expression.expression : expression;
    const assignment = this.isObject ? binaryOf(node, ts.SyntaxKind.EqualsToken) : undefined;
    const set = this.isObject ? undefined : methodCall(node, "set");
    return assignment && this.isRead(assignment.left)
      ? assignment.right
      : set && this.isSlot(set.receiver, set.args[0])
        ? set.args[1]
        : undefined;
  }

  /** Declares the table from an expression that gives a Map. */
  declare(draft: Draft, map: Code): Code {
    draft.pure.push(this.key);
    if (!this.isObject) return declareResult(draft, this.seed, map);
    // A Map keeps 1 and "1" apart, and an object does not.
    if (kindOf(this.loop.unit, this.key) === "mixed") refuse(`${quoted(this.key)} can be a string or a number`);
    draft.need({ kind: "text", of: this.key });
    return this.declareObject(draft, map, "inherited");
  }

  declareObject(draft: Draft, entries: Code, avoids: "inherited" | "__proto__"): Code {
    const { unit } = this.loop;
    // The value of a `reduce` keeps its cast, and a bare `{}` claims nothing.
    const isTyped =
      isOpenRecord(this.seed) ||
      (this.seed === this.loop.accumulator && (castsToRecord(this.seed) || !declaredTypeOf(this.seed)));
    if ((unit.isTypeScript && !isTyped) || !ts.isObjectLiteralExpression(unwrap(this.seed.value!))) {
      refuse(
        `\`Object.fromEntries\` cannot make the object that ${quoted(this.seed.binding.name)} is declared as; a \`Record<string, …>\` or a Map would do`,
      );
    }
    if (INHERITED_NAME.test(unit.file.text.slice(enclosingFunction(this.loop.node).pos, this.loop.node.end)))
      refuse(`${quoted(this.key)} may be a name that every object inherits; make ${quoted(this.seed.binding.name)} a Map`);
    if (kindOf(unit, this.key) !== "number") draft.need({ kind: "plain-key", of: this.key, avoids });
    return declareResult(draft, this.seed, library("toObject", entries));
  }

  private isSlot(owner: ts.Expression, key: ts.Expression | undefined): boolean {
    return bindingOf(owner) === this.seed.binding && !!key && this.loop.same(key, this.key);
  }
}

function isEmptyObject(value: ts.Expression | undefined): boolean {
  const node = value && unwrap(value);
  const create = methodCall(node, "create");
  return (
    !!node &&
    ((ts.isObjectLiteralExpression(node) && node.properties.length === 0) ||
      (!!create && isGlobal(create.receiver, "Object") && nothingOf(create.args[0]) === "null"))
  );
}
