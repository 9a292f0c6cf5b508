import { ts } from "ts-morph";
import { bindingOf, isReference } from "./scope";
import { binaryOf, isPath, methodCall, nothingOf, numberOf, ownerOf, unwrap } from "./syntax";

/** A string that is equal for two pieces of code exactly when they are written alike. `special` may stand in for any part. */
export function keyOf(code: ts.Node, special?: (node: ts.Expression) => string | undefined): string {
  const node = unwrap(code as ts.Expression);
  const given = special?.(node);
  if (given !== undefined) return given;
  if (ts.isIdentifier(node)) return isReference(node) ? `${node.text}@${bindingOf(node)?.declaration.pos ?? ""}` : node.text;
  if (ts.isPropertyAccessExpression(node)) {
    const owner = keyOf(node.expression, special);
    return `${owner}${node.questionDotToken && owner !== "$0" ? "?." : "."}${node.name.text}`;
  }
  if (ts.isElementAccessExpression(node)) return `${keyOf(node.expression, special)}[${keyOf(node.argumentExpression, special)}]`;
  if (ts.isNumericLiteral(node)) return node.text;
  if (ts.isBlock(code) && ts.isIfStatement(code.parent) && code.statements.length === 1)
    return keyOf(code.statements[0]!, special);
  if (ts.isShorthandPropertyAssignment(node)) return `${node.name.text}:${keyOf(node.name, special)}`;
  if (ts.isPropertyAssignment(node)) return `${keyOf(node.name, special)}:${keyOf(node.initializer, special)}`;
  const comparison = ts.isBinaryExpression(node) ? comparisonOf(node) : undefined;
  if (comparison && isPath(comparison.left) && isPath(comparison.right)) {
    const [left, right] = [keyOf(comparison.left, special), keyOf(comparison.right, special)];
    return `<${comparison.isLoose} ${left < right ? `${left} ${comparison.relation} ${right}` : `${right} ${MIRRORED[comparison.relation]} ${left}`}>`;
  }
  const { text, operator } = node as { text?: string; operator?: number };
  const parts: string[] = [];
  ts.forEachChild(node, (child) => void parts.push(keyOf(child, special)));
  return `<${node.kind}${operator ? `,${operator}` : ""}${text === undefined ? "" : JSON.stringify(text)}${parts.map((part) => ` ${part}`).join("")}>`;
}

/** How the code around an expression lets us read it. */
export interface Reading {
  resolve(node: ts.Expression): ts.Expression;
  key(node: ts.Node): string;
}

export const LITERALLY: Reading = { resolve: unwrap, key: (node) => keyOf(node) };

/** A sum of whole multiples of terms, and a constant: `xs.length - i - 1`. */
export interface Sum {
  readonly constant: number;
  readonly terms: ReadonlyMap<string, { readonly node: ts.Expression; readonly times: number }>;
}

export function sumOf(expression: ts.Expression, reading: Reading): Sum {
  const node = reading.resolve(expression);
  const constant = numberOf(node);
  if (constant !== undefined) return { constant, terms: new Map() };
  const plus = binaryOf(node, ts.SyntaxKind.PlusToken);
  const binary = plus ?? binaryOf(node, ts.SyntaxKind.MinusToken);
  if (binary) return addSums(sumOf(binary.left, reading), sumOf(binary.right, reading), plus ? 1 : -1);
  return { constant: 0, terms: new Map([[reading.key(node), { node, times: 1 }]]) };
}

export function addSums(a: Sum, b: Sum, sign: 1 | -1): Sum {
  const terms = new Map(a.terms);
  for (const [key, { node, times }] of b.terms) {
    const total = (terms.get(key)?.times ?? 0) + sign * times;
    if (total === 0) terms.delete(key);
    else terms.set(key, { node, times: total });
  }
  return { constant: a.constant + sign * b.constant, terms };
}

/** The whole number `k` if `sum` is exactly the given multiples of the given terms, plus `k`. */
export function constantBeside(sum: Sum, terms: Readonly<Record<string, number>>): number | undefined {
  const wanted = Object.entries(terms);
  const fits = wanted.length === sum.terms.size && wanted.every(([key, times]) => sum.terms.get(key)?.times === times);
  return fits && Number.isInteger(sum.constant) ? sum.constant : undefined;
}

export type Relation = "<" | "<=" | ">" | ">=" | "===" | "!==";

export interface Comparison {
  readonly left: ts.Expression;
  readonly relation: Relation;
  readonly right: ts.Expression;
  /** Written with `==` or `!=`. */
  readonly isLoose: boolean;
}

const RELATIONS = new Map<ts.SyntaxKind, Relation>([
  [ts.SyntaxKind.LessThanToken, "<"],
  [ts.SyntaxKind.LessThanEqualsToken, "<="],
  [ts.SyntaxKind.GreaterThanToken, ">"],
  [ts.SyntaxKind.GreaterThanEqualsToken, ">="],
  [ts.SyntaxKind.EqualsEqualsToken, "==="],
  [ts.SyntaxKind.EqualsEqualsEqualsToken, "==="],
  [ts.SyntaxKind.ExclamationEqualsToken, "!=="],
  [ts.SyntaxKind.ExclamationEqualsEqualsToken, "!=="],
]);
export const MIRRORED: Readonly<Record<Relation, Relation>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "===": "===",
  "!==": "!==",
};
/** True of numbers other than NaN only. */
export const OPPOSITE: Readonly<Record<Relation, Relation>> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "===": "!==",
  "!==": "===",
};

export function comparisonOf(expression: ts.Expression): Comparison | undefined {
  const node = unwrap(expression);
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  const relation = RELATIONS.get(kind);
  const isLoose = kind === ts.SyntaxKind.EqualsEqualsToken || kind === ts.SyntaxKind.ExclamationEqualsToken;
  return relation && { left: node.left, relation, right: node.right, isLoose };
}

/** The comparison turned so that its left side is the one that `isSubject` accepts. */
export function comparisonAbout(expression: ts.Expression, isSubject: (side: ts.Expression) => unknown): Comparison | undefined {
  const comparison = comparisonOf(expression);
  if (!comparison || isSubject(comparison.left)) return comparison;
  const { left, relation, right, isLoose } = comparison;
  return isSubject(right) ? { left: right, relation: MIRRORED[relation], right: left, isLoose } : undefined;
}

export function isEquality({ relation }: Comparison): boolean {
  return relation === "===" || relation === "!==";
}

/** Whether `x relation 0` holds for every whole `x` from `low` to `high`, for none, or depends. */
export function holdsThroughout(relation: Relation, low: number, high: number): boolean | undefined {
  switch (relation) {
    case "<":
      return high < 0 ? true : low >= 0 ? false : undefined;
    case ">":
      return low > 0 ? true : high <= 0 ? false : undefined;
    case "===":
      return low === 0 && high === 0 ? true : low > 0 || high < 0 ? false : undefined;
    default: {
      const opposite = holdsThroughout(OPPOSITE[relation], low, high);
      return opposite === undefined ? undefined : !opposite;
    }
  }
}

/** The answer to a test of a quantity (a sum of terms) that is known to lie between `low` and `high`. */
export function decideQuantity(
  test: ts.Expression,
  reading: Reading,
  quantity: Readonly<Record<string, number>>,
  [low, high]: readonly [number, number],
): boolean | undefined {
  const node = reading.resolve(test);
  const comparison = comparisonOf(node);
  const sum = comparison ? addSums(sumOf(comparison.left, reading), sumOf(comparison.right, reading), -1) : sumOf(node, reading);
  const relation = comparison?.relation ?? "!==";
  const offset = constantBeside(sum, quantity);
  if (offset !== undefined) return holdsThroughout(relation, low + offset, high + offset);
  const mirrored = constantBeside(addSums({ constant: 0, terms: new Map() }, sum, -1), quantity);
  return mirrored === undefined ? undefined : holdsThroughout(MIRRORED[relation], low + mirrored, high + mirrored);
}

/** The `list` of `list[list.length - 1]`, `list.at(-1)` or `list.slice(-1)[0]`. */
export function listOfLast(expression: ts.Expression, reading: Reading): ts.Expression | undefined {
  const node = reading.resolve(expression);
  if (ts.isConditionalExpression(node)) return listOfGuardedLast(node, reading);
  const at = methodCall(node, "at");
  if (at) return at.args.length === 1 && numberOf(at.args[0]) === -1 ? at.receiver : undefined;
  const tail =
    ts.isElementAccessExpression(node) && numberOf(node.argumentExpression) === 0 && methodCall(node.expression, "slice");
  if (tail) return tail.args.length === 1 && numberOf(tail.args[0]) === -1 ? tail.receiver : undefined;
  if (!ts.isElementAccessExpression(node) || !ts.isBinaryExpression(reading.resolve(node.argumentExpression))) return undefined;
  const position = sumOf(node.argumentExpression, reading);
  const [term] = position.terms.values();
  const owner = term && ownerOf(term.node, "length");
  const isLast = owner && position.terms.size === 1 && term.times === 1 && position.constant === -1;
  const plainKey = (list: ts.Expression): string => reading.key(list).replaceAll("?.", ".");
  return isLast && plainKey(owner) === plainKey(node.expression) ? node.expression : undefined;
}

/** `list.length > 0 ? list[list.length - 1] : undefined` */
function listOfGuardedLast(
  { condition, whenTrue, whenFalse }: ts.ConditionalExpression,
  reading: Reading,
): ts.Expression | undefined {
  const missesWhen = !!nothingOf(whenTrue);
  const list = nothingOf(missesWhen ? whenTrue : whenFalse) && listOfLast(missesWhen ? whenFalse : whenTrue, reading);
  const answer = (range: [number, number]): boolean | undefined =>
    list && decideQuantity(condition, reading, { [`${reading.key(list)}.length`]: 1 }, range);
  return answer([0, 0]) === missesWhen && answer([1, Infinity]) === !missesWhen ? list : undefined;
}

/** The `list` of `list[0]` or `list.at(0)`. */
export function listOfFirst(expression: ts.Expression, reading: Reading): ts.Expression | undefined {
  const node = reading.resolve(expression);
  const at = methodCall(node, "at");
  if (at) return numberOf(at.args[0]) === 0 ? at.receiver : undefined;
  return ts.isElementAccessExpression(node) && numberOf(node.argumentExpression) === 0 ? node.expression : undefined;
}
