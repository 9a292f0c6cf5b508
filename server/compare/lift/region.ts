import { ts } from "ts-morph";
import { loopsOf } from "../../analysis/file-index";
import { jumpsOutOf, targetOfJump } from "../../analysis/jumps";
import type { SourceUnit, Span } from "../../analysis/source-unit";
import { contains, enclosingFunction, findAll, isFunction, siblingsOf, someNode } from "../../analysis/syntax";
import type { Rewrite } from "../../rewrite/finding";
import { Refusal } from "../../evaluator/refusal";
import { rewrittenText } from "../rewritten-text";
import type { Region } from "../../samples/lift/region";

/** The statements that a rewrite replaces, and what it makes of them. */
export interface Rewritten extends Region {
  readonly after: string;
}

export function regionOf({ file }: SourceUnit, { region, edits }: Rewrite, loop: Span): Rewritten {
  // For its parent links.
  loopsOf(file);
  const own = statementsIn(file, region);
  const [first] = own;
  // The statement, if any, only makes the function that the loop is in, and nothing would call it.
  const held = first ? loop : region;
  const arrow = findAll(first ?? file, ts.isArrowFunction).findLast(
    ({ body }) => body.getStart() <= held.start && held.end <= body.end && (first || ts.isExpression(body)),
  );
  if (arrow) {
    const { body } = arrow;
    const span = { start: body.getStart(), end: body.end };
    const [text, after] = [body.getText(), rewrittenText(file.text, span, edits)];
    return {
      ...span,
      statements: [body],
      first: body,
      text,
      after,
      home: arrow,
      isResult: ts.isExpression(body),
      fallsInto: "return",
    };
  }
  if (!first) throw new Refusal("The rewrite does not cover whole statements.");
  // `return` in the loop and running into the `return` after it are one and the same.
  const next = own.some((statement) => jumpsOutOf(statement).length > 0) ? whatFollows(own.at(-1)!) : undefined;
  const exit = typeof next === "object" && isPlainExit(next) ? next : undefined;
  const tail = exit ? `\n;${exit.getText()}` : "";
  return {
    ...region,
    statements: exit ? [...own, exit] : own,
    first,
    text: file.text.slice(region.start, region.end) + tail,
    after: rewrittenText(file.text, region, edits) + tail,
    home: enclosingFunction(first),
    fallsInto:
      next === "return" || (next && ts.isIterationStatement(next, false) && contains(next, first))
        ? (next as Region["fallsInto"])
        : undefined,
  };
}

function statementsIn(node: ts.Node, span: Span): ts.Statement[] {
  const found: ts.Statement[] = [];
  ts.forEachChild(node, (child) => {
    if (child.end <= span.start || child.pos >= span.end) return;
    if (child.getStart() < span.start || child.end > span.end) found.push(...statementsIn(child, span));
    else if (ts.isStatement(child)) found.push(child);
  });
  return found;
}

/** The next statement to run; an outer loop, if its next round is; or "return" at the end of a function. */
function whatFollows(statement: ts.Statement): ts.Statement | "return" | undefined {
  const { list, at } = siblingsOf(statement);
  const { parent } = statement;
  if (list[at + 1]) return list[at + 1];
  if (isFunction(parent)) return "return";
  if (ts.isIterationStatement(parent, false)) return parent;
  const isTransparent =
    ts.isBlock(parent) || ts.isIfStatement(parent) || ts.isLabeledStatement(parent) || ts.isTryStatement(parent);
  return isTransparent && !(ts.isTryStatement(parent) && parent.finallyBlock) ? whatFollows(parent) : undefined;
}

function isPlainExit(statement: ts.Statement): boolean {
  if (ts.isBreakOrContinueStatement(statement)) return targetOfJump(statement) !== undefined;
  return (
    ts.isReturnStatement(statement) &&
    !someNode(statement, (node) => ts.isCallLikeExpression(node) || isFunction(node) || ts.isAwaitExpression(node))
  );
}
