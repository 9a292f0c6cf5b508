// Whether a value can be the `""` or `-1` that code takes for "none".
import { ts } from "ts-morph";
import type { Loop } from "../loop";
import { bindingOf, constantValueOf } from "../scope";
import { binaryOf, isFunction, methodCall, numberOf, ownerOf, someNode, stringOf, unwrap } from "../syntax";
import { kindOf } from "../types/type-of";
import type { Certainty } from "../types/value-type";

const DEEPEST = 4;
const DATE_AS_TEXT = /^to(Locale)?(Date|Time|ISO|UTC)?String$/;
const DATE_PART = /^get(UTC)?(Month|Date|Day|Hours|Minutes|Seconds)$/;

/** Whether a text can be empty. Only an item as it comes, or code that spells `""` out, gives a reason to think so. */
export function mayBeBlank(loop: Loop, text: ts.Expression): Certainty {
  const blank = ts.factory.createStringLiteral("");
  if (surelyDiffers(loop, text, blank, 0)) return "no";
  const value = loop.resolve(text);
  return loop.isItem(value) || [value, loop.source!.collection].some((code) => spellsOut(code, blank)) ? "yes" : "unknown";
}

export function surelyDiffers(loop: Loop, expression: ts.Expression, sentinel: ts.Expression, depth: number): boolean {
  const node = unwrap(constantValueOf(bindingOf(expression)) ?? expression);
  const differs = (part: ts.Expression | undefined): boolean =>
    !!part && depth < DEEPEST && surelyDiffers(loop, part, sentinel, depth + 1);
  const isBlank = stringOf(sentinel) === "";
  const isNegative = (numberOf(sentinel) ?? 0) < 0;
  if (ts.isIdentifier(node)) return node !== unwrap(expression) && differs(node);
  if (ts.isConditionalExpression(node)) return differs(node.whenTrue) && differs(node.whenFalse);
  if (stringOf(node) !== undefined) return stringOf(node) !== stringOf(sentinel);
  if (ts.isTemplateExpression(node))
    return isBlank && [node.head, ...node.templateSpans.map(({ literal }) => literal)].some(({ text }) => text);
  if (ownerOf(node, "length")) return isNegative && /^(array|string)$/.test(kindOf(loop.unit, ownerOf(node, "length")!));
  const fallback = binaryOf(node, ts.SyntaxKind.BarBarToken);
  if (fallback) return isBlank && differs(fallback.right);
  const call = methodCall(node);
  const fits =
    call && !ts.isOptionalChain(node) && (isBlank ? DATE_AS_TEXT.test(call.name) : isNegative && DATE_PART.test(call.name));
  if (fits) return kindOf(loop.unit, call.receiver) === "date";
  return ts.isCallExpression(node) && differs(soleResultOf(codeBehind(node.expression)));
}

function codeBehind(name: ts.Node): ts.Node | undefined {
  const binding = bindingOf(name);
  return binding?.kind === "function" ? binding.declaration : constantValueOf(binding);
}

function soleResultOf(code: ts.Node | undefined): ts.Expression | undefined {
  const body =
    code && isFunction(code) && !code.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword) ? code.body : undefined;
  if (!body || !ts.isBlock(body)) return body;
  const last = body.statements.at(-1);
  const isOnly = last && ts.isReturnStatement(last) && !someNode(body, (node) => ts.isReturnStatement(node) && node !== last);
  return isOnly ? last.expression : undefined;
}

/** Whether the code, or a constant or function of this file that it uses, gives that very value. */
export function spellsOut(code: ts.Node, sentinel: ts.Expression): boolean {
  return gives(code, (node) =>
    stringOf(sentinel) === undefined ? numberOf(node) === numberOf(sentinel) : stringOf(node) === stringOf(sentinel),
  );
}

/** Whether the code in sight shows a way for the text to be empty or white space alone. */
export function mayBeSpaces(loop: Loop, text: ts.Expression): boolean {
  const { collection } = loop.source!;
  const isCutUp = loop.isItem(text) && !!methodCall(constantValueOf(bindingOf(collection)) ?? collection, "split");
  return isCutUp || [loop.resolve(text), collection].some((code) => gives(code, (node) => stringOf(node)?.trim() === ""));
}

function gives(code: ts.Node, isSought: (value: ts.Expression) => boolean, depth = 0): boolean {
  return someNode(code, (node) => {
    const behind = ts.isIdentifier(node) && depth < DEEPEST ? codeBehind(node) : undefined;
    if (behind) return gives(behind, isSought, depth + 1);
    const { parent } = node;
    const isGiven =
      !ts.isCallOrNewExpression(parent) &&
      (!ts.isBinaryExpression(parent) || /^(\|\||\?\?)$/.test(parent.operatorToken.getText()));
    if (!ts.isExpression(node) || !isGiven || ts.isElementAccessExpression(parent) || ts.isTemplateSpan(parent)) return false;
    return isSought(node);
  });
}
