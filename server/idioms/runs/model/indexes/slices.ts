import { ts } from "ts-morph";
import type { Loop } from "../../../../analysis/loop";
import { lengthKey } from "../../../../analysis/position";
import { referencesOf } from "../../../../analysis/scope";
import { methodCall } from "../../../../analysis/syntax";
import { addSums, constantBeside, type Reading, type Sum, sumOf } from "../../../../analysis/terms";
import { at, Level, operand } from "../../../plan/code";
import type { Roles } from "../../../plan/quoter";
import type { Describe } from "../groups";
import type { Summary } from "../open-run/cells";

/** A group that a loop knows only by two indexes: `start`, and the one just past its end. */
export class Slice {
  constructor(
    private readonly loop: Loop,
    private readonly reading: Reading,
    private readonly startKey: string,
    /** The end is this term plus `endOffset`, or, after the loop, the length. */
    private readonly endKey: string,
    private readonly endOffset: number,
  ) {}

  summaryOf(node: ts.Expression): Summary | undefined {
    const { loop } = this;
    const sum = (part: ts.Expression): Sum => sumOf(part, this.reading);
    const isAfterLoop = node.pos >= loop.node.end;
    const fromEnd = (part: Sum): number => this.fromEnd(part, isAfterLoop);
    const startSum: Sum = { constant: 0, terms: new Map([[this.startKey, { node, times: 1 }]]) };
    const isStart = (part: ts.Expression | undefined): boolean =>
      !!part && constantBeside(sum(part), { [this.startKey]: 1 }) === 0;
    const slice = methodCall(node, "slice");
    if (slice && loop.isCollection(slice.receiver)) {
      const [from, to] = slice.args;
      return isStart(from) && (to ? fromEnd(sum(to)) === 0 : isAfterLoop) ? { role: "items" } : undefined;
    }
    if (ts.isElementAccessExpression(node) && loop.isCollection(node.expression)) {
      return isStart(node.argumentExpression)
        ? { role: "first" }
        : fromEnd(sum(node.argumentExpression)) === -1
          ? { role: "last" }
          : undefined;
    }
    return ts.isBinaryExpression(node) && fromEnd(addSums(sum(node), startSum, 1)) === 0 ? { role: "count" } : undefined;
  }

  /** Which of the group's bounds a position is: its first index, its last, or the one past that. */
  boundAt(node: ts.Expression): "start" | "last" | "end" | undefined {
    const sum = sumOf(node, this.reading);
    if (constantBeside(sum, { [this.startKey]: 1 }) === 0) return "start";
    const distance = this.fromEnd(sum, node.pos >= this.loop.node.end);
    return distance === 0 ? "end" : distance === -1 ? "last" : undefined;
  }

  roles(describe: Describe): Roles {
    const [value] = referencesOf(this.loop.source!.index!);
    return (node) => {
      const summary = this.summaryOf(node);
      const bound = summary ? undefined : this.boundAt(node);
      if (!bound) return summary && describe(summary);
      const place = describe({ role: bound === "last" ? "last" : "first", value });
      return bound === "end" ? at(Level.Sum)`${operand(place, Level.Sum)} + ${operand(describe({ role: "count" }))}` : place;
    };
  }

  private fromEnd(position: Sum, isAfterLoop: boolean): number {
    const endKey = isAfterLoop ? lengthKey(this.loop, this.loop.source!.collection) : this.endKey;
    return (constantBeside(position, { [endKey]: 1 }) ?? NaN) - (isAfterLoop ? 0 : this.endOffset);
  }
}
