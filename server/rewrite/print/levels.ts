import { ts } from "ts-morph";
import { type Code, Level } from "../../idioms/plan/code";

const OPERATORS: readonly (readonly [RegExp, Level])[] = [
  [/^,$/, Level.Comma],
  // `??` may not stand bare beside `||` or `&&`, so it counts as looser than both.
  [/^\?\?$/, Level.Conditional],
  [/^\|\|$/, Level.Or],
  [/^&&$/, Level.And],
  [/^\|$/, Level.BitOr],
  [/^\^$/, Level.BitXor],
  [/^&$/, Level.BitAnd],
  [/^[=!]==?$/, Level.Equality],
  [/^([<>]=?|in|instanceof)$/, Level.Relation],
  [/^(<<|>>>?)$/, Level.Shift],
  [/^[+-]$/, Level.Sum],
  [/^[*/%]$/, Level.Product],
  [/^\*\*$/, Level.Power],
];

function levelOfOperator({ operatorToken }: ts.BinaryExpression): Level {
  const text = ts.tokenToString(operatorToken.kind)!;
  return OPERATORS.find(([pattern]) => pattern.test(text))?.[1] ?? Level.Assignment;
}

function levelOfNode(node: ts.Node): Level {
  if (ts.isBinaryExpression(node)) return levelOfOperator(node);
  if (ts.isConditionalExpression(node)) return Level.Conditional;
  if (ts.isArrowFunction(node) || ts.isYieldExpression(node)) return Level.Assignment;
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) return Level.Or;
  const isUnary =
    ts.isPrefixUnaryExpression(node) ||
    ts.isPostfixUnaryExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isTypeOfExpression(node) ||
    ts.isVoidExpression(node) ||
    ts.isDeleteExpression(node) ||
    ts.isTypeAssertionExpression(node);
  return isUnary || ts.isNumericLiteral(node) || ts.isOptionalChain(node) || (ts.isNewExpression(node) && !node.arguments)
    ? Level.Unary
    : Level.Member;
}

export function levelOf(code: Code): Level {
  if (code.kind === "quote") return levelOfNode(code.node);
  if (code.kind === "template") return code.level;
  if (code.kind === "logic") return code.operator === "&&" ? Level.And : Level.Or;
  if (code.kind === "local" && code.inlined) return levelOf(code.inlined);
  return code.kind === "callback" ? Level.Assignment : Level.Member;
}

/** How tightly an expression must bind to stand where `node` does. */
export function levelAt(node: ts.Node): Level {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    const level = levelOfOperator(parent);
    if (level === Level.Conditional) return Level.BitOr;
    return level === Level.Power ? Level.Member : level <= Level.Assignment || parent.left === node ? level : level + 1;
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === node ? Level.Or : Level.Assignment;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken ? Level.Unary : Level.Member;
  if (
    ts.isAsExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    (levelOfNode(parent) === Level.Unary && !ts.isOptionalChain(parent))
  )
    return Level.Unary;
  const isOwner =
    ts.isPropertyAccessExpression(parent) ||
    ts.isElementAccessExpression(parent) ||
    ts.isCallOrNewExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isExpressionWithTypeArguments(parent) ||
    ts.isDecorator(parent);
  return (isOwner && parent.expression === node) || ts.isTaggedTemplateExpression(parent) ? Level.Member : Level.Assignment;
}
