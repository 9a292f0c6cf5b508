import { ts } from "ts-morph";
import { isLiveDomList } from "../../analysis/facts/collections";
import { hasHoles } from "../../analysis/facts/holes";
import { loadedSpecifier } from "../../analysis/effects/summary";
import { effectsOf } from "../../analysis/facts/effects";
import { isKnownNotEmpty } from "../../analysis/facts/emptiness";
import { type Binding, bindingOf, constantValueOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { contains, isAccess, isCalled, isFunction, isPath, methodCall, numberOf, unwrap } from "../../analysis/syntax";
import { writtenType } from "../../analysis/types/written-type";
import { receiverScopeOf } from "../lift/names";
import { isInside, type Region } from "../lift/region";
import type { Input, Surroundings } from "../lift/surroundings";
import { Catalog } from "./catalog";
import { CheckedTypes, type Declared, written } from "./declared";
import { Inference } from "./infer";
import type { Hint, InputShapes, Unwanted } from "./shape";
import type { Usage } from "./usage";

type TypeAt = (node: ts.Expression) => Declared;

/** What inputs have to keep to, besides their types. */
export interface Constraints {
  readonly neverAnywhere: readonly Unwanted[];
  applyTo(node: ts.Expression, usage: Usage): void;
}

/** What to generate for each input: by its declared type, its use in the code, and what is known or assumed about it. */
export function shapesOf(
  unit: SourceUnit,
  region: Region,
  surroundings: Surroundings,
  body: ts.Node | undefined,
  constraints?: Constraints,
): InputShapes {
  const checked = unit.isTypeScript ? new CheckedTypes(unit.checker()) : undefined;
  const typeAt: TypeAt = (node) => checked?.at(node) ?? written(writtenType(node, false));
  const inference = inferred(region, surroundings);
  for (const [node, usage] of inference.usages) {
    if (node.getSourceFile() !== unit.file) continue;
    noteFacts(unit, region, node, usage);
    if (body ? isWalkedBy(node, body) : methodCall(node.parent.parent, "forEach")?.receiver === node) usage.note("walked");
    constraints?.applyTo(node, usage);
    const isResult = ts.isCallExpression(node) && !!checked;
    const isAnnotated =
      !checked &&
      !isCalled(node) &&
      (ts.isPropertyAccessExpression(node) || ts.isParenthesizedExpression(node)) &&
      typeAt(node)() !== undefined;
    if (isResult || isAnnotated || node.kind === ts.SyntaxKind.ThisKeyword) usage.facts.declared ??= typeAt(node);
  }
  const variables = [...surroundings.inputs.values()].map((input) => ({
    input,
    usage: noteOrigin(input, inference.variable(input.name, input.binding), region),
  }));
  const catalog = new Catalog(inference.names, constraints?.neverAnywhere);
  const inputs = [
    ...variables.map(({ input, usage }) => [input.name, catalog.shapeOf(usage, typeOfInput(input, typeAt))] as const),
    ...[...inference.keywords].map(([name, usage]) => [name, catalog.shapeOf(usage)] as const),
  ];
  return { inputs, shapes: catalog.shapes, uses: catalog.uses, numbers: [...inference.numbers] };
}

function inferred(region: Region, { definitions, members, guards }: Surroundings): Inference {
  const inference = new Inference([receiverScopeOf(region.first), ...members.map(({ code }) => receiverScopeOf(code.body!))]);
  for (const { name, binding, code, parts = [] } of definitions) {
    for (const part of parts) {
      const usage = isFunction(part.code)
        ? inference.ofFunction(part.code)
        : ts.isExpression(part.code)
          ? inference.of(part.code)
          : undefined;
      for (const each of usage ? part.bindings : []) inference.variable(each.name, each).merge(usage!);
    }
    if (code && ts.isExpression(code)) inference.variable(name, binding).merge(inference.of(code));
    else if (code && !members.some((member) => member.code === code)) inference.visit(code);
  }
  const receiver = members.length > 0 ? inference.ofKeyword("this", region.first) : undefined;
  for (const { name, code } of members) {
    const usage = ts.isExpression(code) ? inference.of(code) : inference.ofFunction(code);
    receiver!.field(name).merge(ts.isGetAccessor(code) ? usage.part("result") : usage);
  }
  for (const statement of region.statements) inference.visit(statement);
  // They need no making up.
  for (const { name } of members) if (receiver!.facts.fields.delete(name)) inference.names.delete(name);
  for (const { test } of guards) inference.of(test);
  inference.settle();
  return inference;
}

function isWalkedBy(node: ts.Node, body: ts.Node): boolean {
  const loop = isFunction(body.parent) ? body.parent.parent : body.parent;
  const isHeader = contains(loop, node) && !contains(body, node);
  return isHeader && node !== loop && (!ts.isCallExpression(loop) || contains(loop.expression, node));
}

function typeOfInput({ binding, use }: Input, typeAt: TypeAt): Declared | undefined {
  const place = use ?? binding?.declaration.name;
  return place && ts.isIdentifier(place) ? typeAt(place) : undefined;
}

function noteFacts(unit: SourceUnit, region: Region, node: ts.Expression, usage: Usage): void {
  const { parent } = node;
  if ((ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression === node)
    noteCall(unit, region, parent, usage);
  // A function that is handed to `map` or the like is called there.
  else if (ts.isCallExpression(parent) && usage.has("function") && !isFunction(node))
    usage.note("has-effects", "called-for-result");
  const isWalked = ts.isPropertyAccessExpression(parent)
    ? /^(forEach|length)$/.test(parent.name.text)
    : ts.isForOfStatement(parent) || ts.isElementAccessExpression(parent);
  if (!isWalked || (parent as ts.ForOfStatement).expression !== node) return;
  if (ts.isForOfStatement(parent) && region.statements.includes(parent)) usage.note("source");
  if (!isPath(node)) return;
  if (isLiveDomList(unit, node)) usage.note("live");
  if (hasHoles(unit, node) !== "no") usage.note("may-have-holes");
}

function noteCall(unit: SourceUnit, region: Region, call: ts.CallExpression | ts.NewExpression, callee: Usage): void {
  if (ts.isNewExpression(call) && /Error$/.test(call.expression.getText())) return;
  const effects = effectsOf(unit, [call], (node) => node !== call);
  const isLoad = loadedSpecifier(call) !== undefined;
  const mayThrow = isLoad || effects.unknownCalls.length + effects.throws.length > 0;
  if (mayThrow || effects.writes.length > 0) callee.note("has-effects");
  if (mayThrow) callee.note("may-throw");
  const loop = ts.findAncestor(
    call,
    (node) => ts.isIterationStatement(node, false) && contains(region.statements.at(-1)!.parent, node),
  );
  const hasNoCounter = loop && (ts.isWhileStatement(loop) || ts.isDoStatement(loop) || ts.isForStatement(loop));
  const isInHeader = hasNoCounter && !contains(loop.statement, call);
  if (hasNoCounter && !(loop as ts.ForStatement).incrementor && ts.isAwaitExpression(call.parent)) callee.note("polled");
  const guard = ts.findAncestor(call, (node) => ts.isTryStatement(node) && !!node.catchClause && contains(node.tryBlock, call));
  if (guard && isInside(region, guard)) callee.note("guarded");
  const name = isAccess(unwrap(call.expression)) ? (methodCall(call)?.name ?? "") : call.expression.getText();
  if (
    hasNoCounter &&
    (isInHeader || /^(next|read|take|poll|shift|pop|dequeue|receive|exec)/.test(name)) &&
    call.arguments?.every(isUnchanging)
  )
    callee.note("runs-dry");
}

function isUnchanging(argument: ts.Expression): boolean {
  const binding = bindingOf(argument);
  return !binding || binding.kind !== "let";
}

/** What the declaration of an input shows, beyond its type. */
function noteOrigin({ binding, use }: Input, usage: Usage, region: Region): Usage {
  if (!binding || !ts.isVariableDeclaration(binding.declaration)) return usage;
  const value = constantValueOf(binding);
  if (use && value && !isPath(value) && isKnownNotEmpty(use, region.first)) usage.note("not-empty");
  const { initializer } = binding.declaration;
  for (const kind of initializer ? writtenType(initializer, false).kinds : []) {
    if (/^(string|number|boolean|array|set|map|date)$/.test(kind)) usage.note(kind as Hint);
  }
  return isCounter(binding) ? usage.note("count") : usage;
}

/** The variable of an enclosing `for` that counts up. */
function isCounter({ declaration }: Binding): boolean {
  const loop = declaration.parent.parent;
  const start = numberOf((declaration as ts.VariableDeclaration).initializer);
  return ts.isForStatement(loop) && Number.isInteger(start) && start! >= 0 && /\+\+/.test(loop.incrementor?.getText() ?? "");
}
