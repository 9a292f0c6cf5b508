import { ts } from "ts-morph";
import { hasModifier, parametersOf } from "../../analysis/syntax";
import { bindingOf, lookUp, namesDeclaredBy } from "../../analysis/scope";
import { Refusal } from "../refusal";
import type { Entry, Route } from "../slice/route";
import type { Slicer } from "../slice/slicer";
import { isFunction, lastName, mentionsIn } from "../slice/syntax";
import type { Arguments } from "../types";

/** Something that the code around the target takes from outside: a parameter, a caught error or `this`. */
export interface Input {
  readonly name: string;
  readonly key: string;
  readonly owner: string;
  /** A parameter, a catch clause's variable, or the function whose `this` it is. */
  readonly node: ts.Node;
  readonly isOptional: boolean;
  readonly value: string | undefined;
}

/** Where an entered function gets its `this`. */
export type Receiver =
  | { readonly kind: "lexical" | "none" }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "given"; readonly input: Input }
  | {
      readonly kind: "class";
      readonly node: ts.ClassDeclaration;
      readonly name: string;
      readonly args: readonly Input[];
      readonly state?: Input;
    };

/** Finds the inputs that the slice needs, and adds to the slice what their values refer to. */
export class Inputs {
  private readonly used = new Map<string, Input>();
  private readonly receivers = new Map<Entry, Receiver>();
  private readonly parameters = new Set<ts.Node>();
  private readonly values: ReadonlyMap<ts.Node, string>;
  private readonly named: ReadonlyMap<string, string>;

  constructor(
    private readonly route: Route,
    private readonly slicer: Slicer,
    args: Arguments,
  ) {
    this.named = new Map(Array.isArray(args) ? [] : Object.entries(args));
    const innermost = route.entries.findLast(({ owner, items }) => !items && isFunction(owner));
    this.values = positionalValues(innermost?.owner, args);
  }

  get all(): Input[] {
    return [...this.used.values()];
  }

  valueFor(node: ts.Node): string | undefined {
    return this.all.find((input) => input.node === node)?.value;
  }

  receiverOf(entry: Entry): Receiver {
    return this.receivers.get(entry) ?? { kind: ts.isArrowFunction(entry.owner) ? "lexical" : "none" };
  }

  isNeeded(declaration: ts.ParameterDeclaration | ts.VariableDeclaration): boolean {
    const isField =
      ts.isParameterPropertyDeclaration(declaration, declaration.parent) && this.slicer.isNeeded(declaration.parent);
    return isField || namesDeclaredBy(declaration.name).some((name) => this.slicer.isNeeded(bindingOf(name)));
  }

  /** Call after each round of slicing, which may have come to need more. */
  update(): void {
    for (const entry of this.route.entries) {
      if (!this.receivers.has(entry) && this.slicer.isNeeded(entry.owner)) this.receivers.set(entry, this.findReceiver(entry));
      for (const parameter of parametersOf(entry.owner).filter((each) => this.isNeeded(each))) {
        if (!this.parameters.has(parameter)) this.slicer.needCode(parameter);
        this.parameters.add(parameter);
        if (!entry.items) this.add(parameterName(parameter), parameter, entry.anchor);
      }
    }
    for (const node of this.route.around) {
      const caught = ts.isCatchClause(node) ? node.variableDeclaration : undefined;
      if (caught && this.isNeeded(caught)) this.add(caught.name.getText(), caught, node.parent);
    }
  }

  private findReceiver({ owner, anchor }: Entry): Receiver {
    const holder = owner.parent;
    const variable = ts.isObjectLiteralExpression(holder)
      ? holder.parent
      : ts.isPropertyAssignment(holder)
        ? holder.parent.parent
        : undefined;
    if (variable && ts.isVariableDeclaration(variable) && ts.isIdentifier(variable.name)) {
      this.slicer.need(bindingOf(variable.name));
      return { kind: "variable", name: variable.name.text };
    }
    if (!ts.isClassDeclaration(holder) || !holder.name) return { kind: "given", input: this.add("this", owner, anchor) };
    const name = holder.name.text;
    this.slicer.need(bindingOf(holder.name));
    if (isStatic(owner)) return { kind: "class", node: holder, name, args: [] };
    const constructor = this.slicer.constructorOf(holder.name);
    const args = (constructor ? parametersOf(constructor) : []).map((parameter) =>
      this.add(constructor === owner ? parameterName(parameter) : `${name}.${parameterName(parameter)}`, parameter, anchor),
    );
    return { kind: "class", node: holder, name, args, state: this.add("this", owner, anchor, true) };
  }

  private add(wanted: string, node: ts.Node, scope: ts.Node, isOptional = isOptionalParameter(node)): Input {
    const owner = nameOf(ts.isParameter(node) ? node.parent : node);
    const taken = this.used.get(wanted);
    const name = taken && taken.node !== node ? `${owner}.${wanted}` : wanted;
    const known = this.used.get(name);
    if (known) return known;
    const key = `${owner}(${name})`;
    const value = this.values.get(node) ?? this.named.get(key) ?? this.named.get(name);
    const input = { name, key, owner, node, isOptional, value };
    this.used.set(name, input);
    if (value !== undefined)
      for (const each of mentionsIn(parseExpression(value, name)).filter(ts.isIdentifier))
        this.slicer.need(lookUp(each.text, scope));
    return input;
  }
}

/** The arguments that are given in order, by the parameter of `owner` that each is for. */
export function positionalValues(owner: ts.Node | undefined, args: Arguments): Map<ts.Node, string> {
  if (!Array.isArray(args) || args.length === 0) return new Map();
  if (!owner) throw new Refusal("Arguments were given, but this code is not inside a function.");
  const parameters = parametersOf(owner);
  if (args.length > parameters.length && !parameters.at(-1)?.dotDotDotToken) {
    throw new Refusal(
      `${nameOf(owner)} takes ${parameters.length} argument(s), but ${args.length} were given. One list is written [[1, 2]].`,
    );
  }
  return new Map(
    parameters
      .slice(0, args.length)
      .map((parameter, index) => [parameter, parameter.dotDotDotToken ? `[${args.slice(index).join(", ")}]` : args[index]]),
  );
}

export function isStatic(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword) || ts.isClassStaticBlockDeclaration(member);
}

export function parseExpression(code: string, what: string): ts.Expression {
  const file = ts.createSourceFile("argument.ts", `(${code}\n)`, ts.ScriptTarget.Latest, true);
  const [statement] = file.statements;
  const isWhole =
    file.statements.length === 1 &&
    statement &&
    ts.isExpressionStatement(statement) &&
    ts.isParenthesizedExpression(statement.expression);
  if (!isWhole || syntaxErrors(file).length > 0) throw new Refusal(`The value for ${what} is not a valid expression: ${code}`);
  return (statement.expression as ts.ParenthesizedExpression).expression;
}

/** The compiler's public way to these is to build a whole program. */
export function syntaxErrors(file: ts.SourceFile): readonly ts.DiagnosticWithLocation[] {
  return (file as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
}

function isOptionalParameter(node: ts.Node): boolean {
  return ts.isParameter(node) && (node.questionToken ?? node.initializer) !== undefined;
}

export function parameterName({ name }: ts.ParameterDeclaration): string {
  if (ts.isIdentifier(name)) return name.text;
  const names = namesDeclaredBy(name)
    .map(({ text }) => text)
    .join(", ");
  return ts.isObjectBindingPattern(name) ? `{ ${names} }` : `[${names}]`;
}

export function nameOf(owner: ts.Node): string {
  if (ts.isCatchClause(owner.parent)) return "catch";
  if (ts.isConstructorDeclaration(owner)) return nameOf(owner.parent);
  const { parent } = owner;
  const name = lastName(ts.getNameOfDeclaration(owner as ts.Declaration) ?? (parent as ts.NamedDeclaration).name);
  if (name !== undefined) return ts.isClassLike(parent) ? `${nameOf(parent)}.${name}` : name;
  if (!ts.isCallExpression(parent)) return "function";
  // `app.get("/users", …)` and `it("adds", …)` are known by their text.
  const [first] = parent.arguments;
  return `${lastName(parent.expression) ?? "callback"}${first && ts.isStringLiteralLike(first) ? ` ${first.getText()}` : ""}`;
}
