import { ts } from "ts-morph";
import { jumpsOutOf } from "../../server/analysis/jumps";
import { findAll } from "../../server/analysis/syntax";

/** Gives the new text of a node, if this change fits it. */
export type Change = (node: ts.Node) => string | undefined;

/** Every source that one change to one node, at or after `from`, leads to. */
export function variantsOf(
  source: string,
  changes: Record<string, Change>,
  isWanted: (node: ts.Node) => boolean,
): { change: string; source: string }[] {
  const file = ts.createSourceFile("variant.ts", source, ts.ScriptTarget.Latest, true);
  return findAll(file, (node): node is ts.Node => isWanted(node)).flatMap((node) =>
    Object.entries(changes).flatMap(([change, apply]) => {
      const text = apply(node);
      return text === undefined ? [] : [{ change, source: source.slice(0, node.getStart()) + text + source.slice(node.end) }];
    }),
  );
}

const inner = (statement: ts.Statement) => (ts.isBlock(statement) ? statement.getText().slice(1, -1) : statement.getText());
const continues = (loop: ts.IterationStatement) => jumpsOutOf(loop.statement).some(ts.isContinueStatement);
const endsRound = (node: ts.Node) =>
  ts.isBlock(node.parent) && node.parent.statements.at(-1) === node && ts.isIterationStatement(node.parent.parent, false);
const MIRRORS = { "<": ">", ">": "<", "<=": ">=", ">=": "<=", "===": "===", "!==": "!==" };

/** A `for…of` over the input array or its items, with the name of its item. */
function plainForOf(node: ts.Node) {
  if (!ts.isForOfStatement(node) || node.awaitModifier || !/^(xs|posts|spans|words|all)$/.test(node.expression.getText()))
    return undefined;
  const name = (node.initializer as ts.VariableDeclarationList).declarations[0].name.getText();
  return /splice|\+\+\] =/.test(node.statement.getText()) ? undefined : { loop: node, name, list: node.expression.getText() };
}

/** Other ways to write the same loop. */
export const RESPELLINGS: Record<string, Change> = {
  "by index": (node) => {
    const { loop, name, list } = plainForOf(node) ?? {};
    return loop && `for (let at = 0; at < ${list}.length; at++) {\nconst ${name} = ${list}[at];\n${inner(loop.statement)}\n}`;
  },
  "with a cached length": (node) => {
    const { loop, name, list } = plainForOf(node) ?? {};
    return (
      loop &&
      `for (let at = 0, size = ${list}.length; at < size; ++at) {\nconst ${name} = ${list}[at];\n${inner(loop.statement)}\n}`
    );
  },
  "as forEach": (node) => {
    const { loop, name, list } = plainForOf(node) ?? {};
    if (!loop || /\b(break|return|await|yield|throw|for)\b/.test(loop.statement.getText())) return undefined;
    return `${list}.forEach((${name}) => {${inner(loop.statement).replaceAll("continue;", "return;")}\n});`;
  },
  "as while": (node) => {
    if (
      !ts.isForStatement(node) ||
      !node.initializer ||
      !node.condition ||
      !node.incrementor ||
      node.condition.getText().includes("&&") ||
      continues(node) ||
      !ts.isBlock(node.parent)
    )
      return undefined;
    return `${node.initializer.getText()};\nwhile (${node.condition.getText()}) {${inner(node.statement)}\n${node.incrementor.getText().replace(/, (?=\w+\+\+$)/, ";\n")};\n}`;
  },
  "with an aliased item": (node) => {
    if (!ts.isForOfStatement(node)) return undefined;
    const { name } = (node.initializer as ts.VariableDeclarationList).declarations[0];
    return ts.isIdentifier(name)
      ? `for ${node.awaitModifier ? "await " : ""}(const raw of ${node.expression.getText()}) {\nconst ${name.text} = raw;\n${inner(node.statement)}\n}`
      : undefined;
  },
  "with an inverted test": (node) =>
    ts.isIfStatement(node) && node.elseStatement
      ? `if (!(${node.expression.getText()})) {${inner(node.elseStatement)}\n} else {${inner(node.thenStatement)}\n}`
      : undefined,
  "with continue for else": (node) =>
    ts.isIfStatement(node) && node.elseStatement && endsRound(node) && !ts.isWhileStatement(node.parent.parent)
      ? `if (${node.expression.getText()}) {${inner(node.thenStatement)}\ncontinue;\n}\n${inner(node.elseStatement)}`
      : undefined,
  "with a guard": (node) =>
    ts.isIfStatement(node) && !node.elseStatement && endsRound(node) && !ts.isWhileStatement(node.parent.parent)
      ? `if (!(${node.expression.getText()})) continue;\n${inner(node.thenStatement)}`
      : undefined,
  "with a named test": (node) =>
    ts.isIfStatement(node) && ts.isBlock(node.parent) && !/done|^\w+$/.test(node.expression.getText())
      ? `const holds = ${node.expression.getText()};\n${node.getText().replace(node.expression.getText(), "holds")}`
      : undefined,
  "with a mirrored comparison": (node) => {
    const mirror = ts.isBinaryExpression(node) && MIRRORS[node.operatorToken.getText()];
    return mirror && !/\+\+|--|null|undefined/.test(node.getText())
      ? `${node.right.getText()} ${mirror} ${node.left.getText()}`
      : undefined;
  },
  "with a long increment": (node) =>
    ts.isPostfixUnaryExpression(node) &&
    (ts.isExpressionStatement(node.parent) || (ts.isForStatement(node.parent) && node.parent.incrementor === node))
      ? `${node.operand.getText()} ${node.getText().at(-1)}= 1`
      : undefined,
  "with at(-1)": (node) =>
    ts.isElementAccessExpression(node) &&
    node.argumentExpression.getText() === `${node.expression.getText()}.length - 1` &&
    !/^ \+?=|^\[1\]\+\+/.test(node.getSourceFile().text.slice(node.end).replace(/^ ==/, ""))
      ? `${node.expression.getText()}.at(-1)!`
      : undefined,
  "with a renamed variable": (node) => {
    const name = ts.isFunctionDeclaration(node) && /(?:const|let) (out|last|group|batch|previous|x)\b/.exec(node.getText())?.[1];
    return name && !new RegExp(`[{,] ${name}[,:]|[{,] ${name} }|\\.${name}\\b|${name}:.*[,;] }`).test(node.getText())
      ? node.getText().replace(new RegExp(`\\b${name}\\b`, "g"), "zebra")
      : undefined;
  },
};

const swap =
  (pairs: Record<string, string>): Change =>
  (node) =>
    ts.isBinaryExpression(node.parent ?? node) && (node.parent as ts.BinaryExpression).operatorToken === node
      ? pairs[node.getText()]
      : undefined;

/** Small faults. A rule must not take the result for the idiom that it was. */
export const MUTATIONS: Record<string, Change> = {
  "moves a bound": swap({ "<": "<=", "<=": "<", ">": ">=", ">=": ">" }),
  "turns a comparison": swap({ "<": ">", ">": "<", "===": "!==", "!==": "===", ">=": "===" }),
  "swaps an operator": swap({ "&&": "||", "||": "&&", "+": "-", "-": "+", "+=": "=", "??": "||" }),
  "adds one": (node) => (ts.isNumericLiteral(node) ? String(Number(node.text) + 1) : undefined),
  "takes one": (node) => (ts.isNumericLiteral(node) && node.text !== "0" ? String(Number(node.text) - 1) : undefined),
  "flips a boolean": (node) => ({ [ts.SyntaxKind.TrueKeyword]: "false", [ts.SyntaxKind.FalseKeyword]: "true" })[node.kind],
  "drops a statement": (node) =>
    ts.isExpressionStatement(node) || ts.isBreakOrContinueStatement(node) || ts.isIfStatement(node) ? ";" : undefined,
  "doubles a statement": (node) =>
    ts.isExpressionStatement(node) && ts.isBlock(node.parent) ? `${node.getText()}\n${node.getText()}` : undefined,
  "swaps two statements": (node) => {
    const [a, b] = ts.isBlock(node) ? node.statements.slice(-2) : [];
    return b && !ts.isVariableStatement(a)
      ? `${node.getText().slice(0, a.getStart() - node.getStart())}${b.getText()}\n${a.getText()}\n}`
      : undefined;
  },
  "drops a test": (node) =>
    ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText()) ? node.right.getText() : undefined,
  "drops a guard": (node) => (ts.isIfStatement(node) && !node.elseStatement ? node.thenStatement.getText() : undefined),
  "changes a jump": (node) => (ts.isBreakStatement(node) ? "continue;" : ts.isContinueStatement(node) ? "break;" : undefined),
  "seeds a list": (node) => (ts.isArrayLiteralExpression(node) && node.elements.length === 0 ? "[1 as never]" : undefined),
};
