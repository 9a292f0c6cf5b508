import { ts } from "ts-morph";
import type { LoopNode } from "../file-index";
import { implied } from "../implied";
import { type Binding, bindingOf, isReassigned, referencesOf } from "../scope";
import { binaryOf, isEmptyList, isPath, itemsOfLiteral, type MethodCall, methodCall, numberOf, rootOf, unwrap } from "../syntax";
import { keyOf } from "../terms";
import { NOTHING_ELSE, type Product, type Source, WHOLE } from "./source";

type Callback = ts.ArrowFunction | ts.FunctionExpression;

/** The call of a loop that is written with a callback. */
export function callOf(node: LoopNode): ts.CallExpression | undefined {
  return ts.isExpressionStatement(node) ? (node.expression as ts.CallExpression) : ts.isCallExpression(node) ? node : undefined;
}

/** The code that runs for each item: a statement, a callback's body, or the name of a callback. */
export function bodyOf(node: LoopNode): ts.Statement | ts.ConciseBody | undefined {
  if (ts.isIterationStatement(node, false)) return node.statement;
  const [callback] = callOf(node)!.arguments;
  return callback && isInline(callback) ? callback.body : callback;
}

function isInline(node: ts.Node): node is Callback {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

/** `list?.reduce(…)`, where a missing list skips that call and no more. */
function isSkippedAlone({ node, name, receiver }: MethodCall): boolean {
  const isLast = !ts.isOptionalChain(node.parent) || node.parent.expression !== node;
  const access = node.expression as ts.PropertyAccessExpression;
  return name !== "forEach" && isLast && !!access.questionDotToken && isPath(receiver);
}

/** Nothing for a callback that is async or given by name, or for a `forEach` that may not happen. */
export function callbackSource(node: ts.ExpressionStatement | ts.CallExpression): Source | undefined {
  const call = methodCall(callOf(node));
  const [callback, ...others] = call?.args ?? [];
  if (!call || (ts.isOptionalChain(call.node) && !isSkippedAlone(call)) || !callback || !isInline(callback)) return undefined;
  const isPlain = callback.parameters.every((parameter) => !parameter.initializer && !parameter.dotDotDotToken);
  const skipped = call.name === "reduce" ? 1 : 0;
  const [item, position, whole] = callback.parameters.slice(skipped);
  if (!item || !isPlain || others.length !== skipped || callback.modifiers?.length || callback.asteriskToken) return undefined;
  const product = call.name === "forEach" ? undefined : productOf(call.node, callback, item.name);
  if (!product && !ts.isExpressionStatement(node)) return undefined;
  const alias = bindingOf(whole?.name);
  const source: Source = {
    kind: "forEach",
    collection: call.receiver,
    alias: alias && !isReassigned(alias) ? alias : undefined,
    product,
    item: item.name,
    isItem: (part) => part === product?.item,
    index: bindingOf(position?.name),
    range: { ...WHOLE, isLengthCached: true },
    ...NOTHING_ELSE,
    plumbing: [call.node, ...(product ? [...copyingCalls(product), ...spreadParts(product)] : [])],
  };
  return whole ? source : (overWhole(source) ?? source);
}

/** `xs.slice(1).map((x, i) => x - xs[i])`, read as a walk over part of `xs` itself. */
function overWhole(source: Source): Source | undefined {
  const slice = methodCall(source.collection, "slice");
  const [low = NaN, end = 0] = slice?.args.map((bound) => numberOf(bound) ?? NaN) ?? [];
  const dropsOne = (low === 1 && slice!.args.length === 1) || (low === 0 && end === -1);
  if (!slice || !dropsOne || !source.index || !isPath(slice.receiver)) return undefined;
  const isSubscript = (id: ts.Node): boolean => {
    const { parent } = binaryOf(id.parent, ts.SyntaxKind.PlusToken) ?? id;
    return ts.isElementAccessExpression(parent) && keyOf(parent.expression) === keyOf(slice.receiver);
  };
  const uses = referencesOf(source.index);
  if (uses.length === 0 || !uses.every(isSubscript)) return undefined;
  const range = { ...source.range!, low, high: end - 1, lead: -low };
  return { ...source, collection: slice.receiver, range, plumbing: [...source.plumbing, slice.node] };
}

/** The `concat`s and `slice`s by which a `reduce` passes its list on. */
function copyingCalls({ seed }: Product): ts.Node[] {
  const calls = itemsOfLiteral(seed.value) ? referencesOf(seed.binding).map((id) => methodCall(id.parent.parent)) : [];
  return calls.flatMap((call) => (call && /^(concat|slice)$/.test(call.name) ? [call.node] : []));
}

/** The `acc` of `[...acc]`, and the `acc[key] || []` of `[...(acc[key] || [])]`: lists that the `reduce` has made itself. */
function spreadParts({ seed }: Product): ts.Node[] {
  return referencesOf(seed.binding).flatMap((id) => {
    const part = ts.findAncestor(id, ({ parent }) => ts.isSpreadElement(parent) || ts.isStatement(parent)) as ts.Expression;
    const list = ts.isSpreadElement(part.parent) ? unwrap(part) : undefined;
    const slot = list && ts.isBinaryExpression(list) && isEmptyList(list.right) ? list.left : list;
    return slot && rootOf(slot) === id ? [list!, part] : [];
  });
}

function productOf(call: ts.CallExpression, callback: Callback, itemName: ts.BindingName): Product {
  const methodName = (call.expression as ts.PropertyAccessExpression).name as ts.Identifier;
  const method = methodName.text as Product["method"];
  const [accumulator] = callback.parameters;
  const { factory } = ts;
  const own = method === "reduce" && ts.isIdentifier(accumulator!.name) ? accumulator!.name : undefined;
  const name = own ?? implied(factory.createIdentifier(`${method}(…)`), methodName, call);
  const value = method === "reduce" ? call.arguments[1]! : implied(factory.createArrayLiteralExpression(), methodName);
  const type = method === "reduce" ? (call.typeArguments?.[0] ?? accumulator!.type ?? callback.type) : undefined;
  const declaration = implied(factory.createVariableDeclaration(name, undefined, type, value), name, call);
  const binding: Binding = own
    ? bindingOf(own)!
    : { name: name.text, kind: "const", scope: call, declaration, declarations: [declaration], references: [] };
  const item = implied(factory.createIdentifier(ts.isIdentifier(itemName) ? itemName.text : "(item)"), itemName, callback);
  return { method, name, item, isOptional: ts.isOptionalChain(call), seed: { binding, declaration, value, isInHeader: false } };
}
