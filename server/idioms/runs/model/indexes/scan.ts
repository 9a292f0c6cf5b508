import { ts } from "ts-morph";
import { flowOfStatements, NEXT } from "../../../../analysis/flow";
import { type Loop, variableKey } from "../../../../analysis/loop";
import { pathsOf } from "../../../../analysis/paths";
import { readingLength } from "../../../../analysis/position";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import { isIncrement, itemsOfLiteral, numberOf, ownerOf, someNode, unwrap } from "../../../../analysis/syntax";
import { constantBeside, listOfFirst, listOfLast, LITERALLY, type Reading, sumOf } from "../../../../analysis/terms";
import type { Summary } from "../open-run/cells";

/** What an inner loop keeps as it runs to the end of a group: a position, and perhaps a count or a list of the items. */
export class Scan {
  readonly startKey = "$start";
  /** Reads the index as `$start` wherever it has not moved since the round began. */
  readonly reading: Reading;

  private constructor(
    private readonly loop: Loop,
    readonly ahead: Binding,
    /** How far `ahead` is past the group's start when the inner loop begins. */
    readonly from: number,
    private readonly count: { variable: Binding; start: number | undefined } | undefined,
    private readonly list: { variable: Binding; start: number | undefined; takesAt: number } | undefined,
    movesAt: number,
  ) {
    const index = loop.source!.index!;
    const isStart = (node: ts.Node): boolean => bindingOf(node) === index && (ahead !== index || node.end <= movesAt);
    const { resolve } = readingLength(loop);
    this.reading = {
      resolve: (node) => withoutIncrement(resolve(node)),
      key: (code) => loop.key(code, (node) => (isStart(node) ? this.startKey : undefined)),
    };
  }

  static of(loop: Loop, before: readonly ts.Statement[], inner: ts.WhileStatement): Scan | undefined {
    const index = loop.source!.index!;
    const [path, ...others] = pathsOf(flowOfStatements(loop, [inner.statement])) ?? [];
    if (path?.end !== NEXT || others.length + path.declarations.length > 0) return undefined;
    const declared = (variable: Binding | undefined): ts.Expression | undefined =>
      variable && before.some((statement) => statement === variable.declaration.parent.parent)
        ? (variable.declaration as ts.VariableDeclaration).initializer
        : undefined;
    const increments = path.effects.flatMap((effect) =>
      effect.kind === "add" && effect.by === 1 ? [bindingOf(effect.target)] : [],
    );
    const append = path.effects.find((effect) => effect.kind === "append");
    const slot = append && unwrap(append.value);
    const position =
      slot && ts.isElementAccessExpression(slot) && loop.isCollection(slot.expression)
        ? unwrap(slot.argumentExpression)
        : undefined;
    const stepped = position && isPostIncrement(position) ? bindingOf(position.operand) : undefined;
    const isPosition = (variable: Binding | undefined): boolean =>
      variable === index || (!!declared(variable) && loop.indexOffsetOf(declared(variable)!) !== undefined);
    const [ahead, ...more] = [stepped, ...increments].filter((variable) => variable && isPosition(variable));
    const counter = increments.find((variable) => variable !== ahead);
    if (
      !ahead ||
      more.length > 0 ||
      (append && !position) ||
      path.effects.length !== [append, counter, stepped ? undefined : ahead].filter(Boolean).length
    )
      return undefined;

    // Before the inner loop there may be declarations, and one step past the group's first item.
    const steps = before.flatMap((statement) =>
      ts.isVariableStatement(statement) ? [] : [ts.isExpressionStatement(statement) ? statement.expression : statement],
    );
    const moves: ts.Node[] = [];
    for (const statement of before) someNode(statement, (node) => void (isIncrement(node) && moves.push(node)));
    const isStep = (node: ts.Node): boolean => isPostIncrement(node) && bindingOf(node.operand) === index;
    if (moves.length > (ahead === index ? 1 : 0) || !moves.every(isStep) || !steps.every((step) => moves.includes(step)))
      return undefined;
    const movesAt = moves[0]?.end ?? inner.pos;
    if (before.some((statement) => statement.pos >= movesAt && loop.uses(statement, [index]))) return undefined;

    const from = ahead === index ? moves.length : loop.indexOffsetOf(declared(ahead)!)!;
    const count = counter && { variable: counter, start: numberOf(declared(counter)) };
    const seeded = append && itemsOfLiteral(declared(bindingOf(append.target)));
    const isFirstItem = (item: ts.Expression): boolean =>
      ts.isElementAccessExpression(item) &&
      loop.isCollection(item.expression) &&
      loop.indexOffsetOf(withoutIncrement(item.argumentExpression)) === 0;
    const hasStepped =
      append &&
      path.effects
        .slice(0, path.effects.indexOf(append))
        .some((effect) => effect.kind === "add" && bindingOf(effect.target) === ahead);
    const takesAt =
      position &&
      (constantBeside(sumOf(withoutIncrement(position), loop), { [variableKey(ahead)]: 1 }) ?? NaN) + (hasStepped ? 1 : 0);
    const list = append && {
      variable: bindingOf(append.target)!,
      start: seeded?.every((item) => isFirstItem(loop.resolve(item))) ? seeded.length : undefined,
      takesAt: takesAt!,
    };
    return new Scan(loop, ahead, from, count, list, movesAt);
  }

  get variables(): Binding[] {
    return [this.ahead, this.count?.variable, this.list?.variable].filter((variable) => variable !== undefined);
  }

  /** Whether the count and the list start with the `taken` items before the scan, and gain each item that it passes. */
  keepsUp(taken: number, end: number): boolean {
    return (
      (!this.count || this.count.start === taken) && (!this.list || (this.list.start === taken && this.list.takesAt === end))
    );
  }

  offsetOf(position: ts.Expression): number | undefined {
    return constantBeside(sumOf(position, this.reading), { [variableKey(this.ahead)]: 1 });
  }

  summaryOf(node: ts.Expression): Summary | undefined {
    const isList = (part: ts.Expression | undefined): boolean => !!this.list && bindingOf(part) === this.list.variable;
    if ((this.count && bindingOf(node) === this.count.variable) || isList(ownerOf(node, "length"))) return { role: "count" };
    if (isList(node)) return { role: "items" };
    return isList(listOfFirst(node, LITERALLY))
      ? { role: "first" }
      : isList(listOfLast(node, LITERALLY))
        ? { role: "last" }
        : undefined;
  }
}

function isPostIncrement(node: ts.Node): node is ts.PostfixUnaryExpression {
  return ts.isPostfixUnaryExpression(node) && node.operator === ts.SyntaxKind.PlusPlusToken;
}

/** `i++` has the value of `i`. */
function withoutIncrement(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  return isPostIncrement(node) ? node.operand : node;
}
