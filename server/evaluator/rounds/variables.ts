// The variables of a loop, which become the columns of its table.
import { ts } from "ts-morph";
import { bindingOf, constantValueOf, isReference, isWritten, lookUp, namesDeclaredBy, type Binding } from "../../analysis/scope";
import { contains, isAccess, isFunction, isTypeOnly, unwrap, walk } from "../../analysis/syntax";
import { lastName, lineAt } from "../slice/syntax";
import { bodyOf, headOf, writtenCallbackOf, type LoopShape } from "./shapes";

export interface Variables {
  /** The loop's item and counter, or its callback's parameters. */
  readonly own: readonly string[];
  /** From outside the loop, fields of `this` included. */
  readonly outer: readonly string[];
  /** From outside, and named only by functions that the loop calls. */
  readonly indirect: readonly string[];
  /** The lines on which the statements that name each variable begin. */
  readonly mentions: Readonly<Record<string, readonly number[]>>;
}

export function variablesOf(loop: LoopShape): Variables {
  const file = loop.node.getSourceFile();
  const own = ownNames(loop);
  const region = loop.callback ?? loop.node;
  const line = lineAt(file, headOf(loop).getStart());
  const outer = new Set<string>();
  const called = new Set<ts.Node>();
  const mentions = new Map(own.map((name) => [name, new Set([line])]));
  const body = bodyOf(loop);
  const mention = (name: string, node: ts.Node): void => {
    const statement = ts.findAncestor(node, (each) => each === body || ts.isStatement(each));
    const at = statement && contains(body, statement) ? lineAt(file, statement.getStart()) : line;
    mentions.set(name, (mentions.get(name) ?? new Set<number>()).add(at));
  };

  for (const part of loop.callback ? [loop.callback, loop.source] : [loop.node]) {
    walkCode(part, (node) => {
      const field = fieldOfThis(node, region);
      if (field) outer.add(field);
      if (field) mention(field, node);
      if (!ts.isIdentifier(node)) return;
      if (!isReference(node)) return isDeclared(node) ? mention(node.text, node) : undefined;
      const binding = bindingOf(node);
      const definition = definitionOf(binding);
      mention(node.text, node);
      if (binding && (contains(part, binding.declaration) || contains(region, binding.declaration))) return;
      if (definition) called.add(definition);
      else if (binding ? holdsData(binding, node) : isWritten(node)) outer.add(node.text);
    });
  }
  const indirect = new Set<string>();
  for (const definition of called) {
    walkCode(definition, (node) => {
      const binding = isReference(node) ? bindingOf(node) : undefined;
      const further = definitionOf(binding);
      if (further) called.add(further);
      else if (binding && /^(const|let|var|parameter)$/.test(binding.kind) && lookUp(binding.name, region.parent) === binding)
        indirect.add(binding.name);
    });
  }
  return {
    own,
    outer: [...outer].filter((name) => !own.includes(name)),
    indirect: [...indirect].filter((name) => !outer.has(name) && !own.includes(name)),
    mentions: Object.fromEntries([...mentions].map(([name, lines]) => [name, [...lines].sort((a, b) => a - b)])),
  };
}

/** Where an object is too large to show whole, these are the fields that matter. */
export function fieldsNamedIn({ node }: LoopShape): string[] {
  const names = new Set<string>();
  walkCode(node, (each) => {
    const name = ts.isBindingElement(each)
      ? lastName(each.propertyName ?? each.name)
      : isAccess(each)
        ? lastName(each)
        : undefined;
    if (name !== undefined && /^[\w$-]+$/.test(name)) names.add(name);
  });
  return [...names];
}

function ownNames(loop: LoopShape): string[] {
  if (loop.callback) {
    const parameters = writtenCallbackOf(loop)?.parameters;
    if (!parameters) return loop.method.startsWith("reduce") ? ["(so far)", "(item)"] : ["(item)"];
    return parameters.flatMap(({ name }) => namesDeclaredBy(name).map(({ text }) => text)).filter((name) => name !== "this");
  }
  const { initializer, incrementor } = loop.node as Partial<ts.ForStatement>;
  const names = new Set<string>();
  for (const part of [initializer, incrementor]) {
    if (!part) continue;
    walkCode(part, (node) => {
      if (ts.isIdentifier(node) && (isReference(node) ? isWritten(node) : isDeclared(node))) names.add(node.text);
      return !isFunction(node);
    });
  }
  return [...names];
}

function walkCode(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  walk(root, (node) => !isTypeOnly(node) && visit(node) !== false);
}

function isDeclared(name: ts.Identifier): boolean {
  return (ts.isVariableDeclaration(name.parent) || ts.isBindingElement(name.parent)) && name.parent.name === name;
}

function definitionOf(binding: Binding | undefined): ts.Node | undefined {
  if (binding?.kind === "function") return binding.declaration;
  const value = constantValueOf(binding);
  return value && isFunction(unwrap(value)) ? value : undefined;
}

/** An import that is only called upon is a library, not data. */
function holdsData({ kind, declaration }: Binding, use: ts.Node): boolean {
  if (kind === "class" || ts.isEnumDeclaration(declaration) || ts.isNamespaceImport(declaration)) return false;
  const isLoaded = kind === "import" || /^require\(/.test((declaration as ts.VariableDeclaration).initializer?.getText() ?? "");
  let callee = use;
  while (isAccess(callee.parent) && callee.parent.expression === callee) callee = callee.parent;
  return !isLoaded || !(ts.isCallOrNewExpression(callee.parent) && callee.parent.expression === callee);
}

/** `this.items`, where `this` is that of the code around the loop. A method or a private accessor is none. */
function fieldOfThis(node: ts.Node, region: ts.Node): string | undefined {
  if (!ts.isPropertyAccessExpression(node) || node.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const binder = ts.findAncestor(node, (each) => (isFunction(each) && !ts.isArrowFunction(each)) || ts.isClassLike(each));
  if (binder && contains(region, binder)) return undefined;
  const isPlainField = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) && member.name.getText() === node.name.text && !ts.isAutoAccessorPropertyDeclaration(member);
  const isSafe = !ts.isPrivateIdentifier(node.name) || ts.findAncestor(node, ts.isClassLike)?.members.some(isPlainField);
  return isSafe ? `this.${node.name.text}` : undefined;
}
