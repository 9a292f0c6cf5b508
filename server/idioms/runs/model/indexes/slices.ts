import { ts } from "ts-morph";
import type { Loop } from "../../../../analysis/loop";
import { lengthKey } from "../../../../analysis/position";
import { methodCall } from "../../../../analysis/syntax";
import { addSums, constantBeside, type Reading, type Sum, sumOf } from "../../../../analysis/terms";
import type { Roles } from "../../../plan/quoter";
import type { Summary } from "../open-run/cells";
import type { Describe } from "../groups";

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
    const endKey = isAfterLoop ? lengthKey(loop, loop.source!.collection) : this.endKey;
    const fromEnd = (part: Sum): number => (constantBeside(part, { [endKey]: 1 }) ?? NaN) - (isAfterLoop ? 0 : this.endOffset);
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

  roles(describe: Describe): Roles {
    return (node) => {
      const summary = this.summaryOf(node);
      return summary && describe(summary);
    };
  }
}
