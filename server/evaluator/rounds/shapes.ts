import { ts } from "ts-morph";
import { isFunction, unwrap } from "../../analysis/syntax";

/** A call such as `list.forEach(…)` or `_.map(list, …)`, which runs `callback` for each item. */
export interface CallbackLoop {
  readonly node: ts.CallExpression;
  readonly method: string;
  readonly source: ts.Expression;
  /** Anything but a function written there is a callback given by name. */
  readonly callback: ts.Expression;
}

export type LoopShape = { readonly node: ts.IterationStatement; readonly callback?: undefined } | CallbackLoop;

const WITHOUT_RESULT = /^(forEach|each|eachRight|forOwn|tap)$/;
const WITH_RESULT = new Set(
  [
    "map filter flatMap find findIndex findLast findLastIndex some every reduce reduceRight",
    "mapValues mapKeys mapNotNull mapConcurrent takeWhile dropWhile groupBy partition sumBy minBy maxBy",
  ].flatMap((line) => line.split(" ")),
);

export function loopShapeOf(node: ts.Node): LoopShape | undefined {
  if (ts.isIterationStatement(node, false)) return { node };
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  const isMethod = ts.isPropertyAccessExpression(callee);
  const method = isMethod ? callee.name.text : ts.isIdentifier(callee) ? callee.text : "";
  const isArrayFrom = isMethod && method === "from" && callee.expression.getText() === "Array";
  if (!isArrayFrom && !WITHOUT_RESULT.test(method) && !WITH_RESULT.has(method)) return undefined;
  const [first, second] = node.arguments;
  if (!first) return undefined;
  if (isMethod && isWritten(first)) return { node, method, source: callee.expression, callback: first };
  if (second && isWritten(second)) return { node, method, source: first, callback: second };
  // `users.find(query)` takes no callback, so a name counts only where it can mean nothing else.
  const isByName = isMethod && /^(forEach|reduce|reduceRight)$/.test(method) && !ts.isSpreadElement(first);
  return isByName && (method !== "forEach" || !second) ? { node, method, source: callee.expression, callback: first } : undefined;
}

export function writtenCallbackOf({ callback }: LoopShape): ts.ArrowFunction | ts.FunctionExpression | undefined {
  return callback && isWritten(callback) ? (unwrap(callback) as ts.ArrowFunction | ts.FunctionExpression) : undefined;
}

export function usesResult({ method }: CallbackLoop): boolean {
  return !WITHOUT_RESULT.test(method);
}

/** What runs once a round. */
export function bodyOf(loop: LoopShape): ts.Node {
  return loop.callback ? (writtenCallbackOf(loop)?.body ?? loop.callback) : loop.node.statement;
}

/** With its labels. */
export function wholeStatementOf(node: ts.Node): ts.Node {
  return ts.isLabeledStatement(node.parent) ? wholeStatementOf(node.parent) : node;
}

/** Where the loop is named: its keyword, or its method. */
export function headOf(loop: LoopShape): ts.Node {
  if (!loop.callback) return loop.node;
  return ts.isPropertyAccessExpression(loop.node.expression) ? loop.node.expression.name : loop.node;
}

function isWritten(argument: ts.Expression): boolean {
  const inner = unwrap(argument);
  return isFunction(inner) && !inner.asteriskToken;
}
