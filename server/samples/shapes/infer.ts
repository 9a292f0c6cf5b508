import { ts } from "ts-morph";
import { type Binding, bindingOf } from "../../analysis/scope";
import { isAccess, isFunction, methodCall, nothingOf, numberOf, rootOf, stringOf, unwrap } from "../../analysis/syntax";
import { KEYWORD_INPUTS } from "../lift/instrument";
import { isRealGlobal, receiverScopeOf } from "../lift/names";
import { flowThroughMethod, resultOfGlobal } from "./built-in-calls";
import type { Hint } from "./shape";
import { listOf, Usage } from "./usage";

const ARITHMETIC = /^(-|\*\*?|\/|%|&|\||\^|<<|>>>?)=?$/;
/** Functions of the common packages that take a date first. */
const TAKES_TIME = /^(dayjs|moment)(\.\w+)?$|^(parseISO|format(Date|Time)\w*|isSame(Day|Month|Year)|startOf\w+)$|\.fromISO$/;
const LONGEST_TUPLE = 8;
const TYPE_TESTS: Readonly<Record<string, Hint>> = {
  string: "may-be-string",
  number: "may-be-number",
  function: "may-be-function",
  undefined: "may-be-undefined",
};

/** Works out from syntax alone what some code expects of the values that it is given. */
export class Inference {
  readonly numbers = new Set<number>();
  /** Every property name that the code reads or writes. */
  readonly names = new Set<string>();
  /** The usage of each expression. */
  readonly usages = new Map<ts.Expression, Usage>();
  /** `this`, `arguments` and the like, as far as they are the region's own. */
  readonly keywords = new Map<string, Usage>();
  private readonly variables = new Map<Binding | string, Usage>();
  private readonly functions = new Map<ts.Node, Usage>();

  /** `receiverScopes` are the functions whose `this` is the one to be made up. */
  constructor(private readonly receiverScopes: readonly ts.Node[]) {}

  variable(name: string, binding: Binding | undefined): Usage {
    const key = binding ?? name;
    if (!this.variables.has(key)) this.variables.set(key, new Usage());
    return this.variables.get(key)!;
  }

  visit(node: ts.Node): void {
    if (ts.isTypeNode(node)) return;
    if (ts.isExpression(node)) this.of(node);
    else if (ts.isFunctionDeclaration(node) && node.name)
      this.variable(node.name.text, bindingOf(node.name)).merge(this.ofFunction(node));
    else if (isFunction(node)) this.ofFunction(node);
    else if (ts.isVariableDeclaration(node)) this.assign(node.name, node.initializer ? this.of(node.initializer) : new Usage());
    else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) this.visitEach(node);
    else if (ts.isReturnStatement(node) && node.expression) this.resultAround(node).merge(this.of(node.expression));
    else if (ts.isCaseClause(node)) {
      this.equate(node.parent.parent.expression, node.expression, false);
      this.equate(node.expression, node.parent.parent.expression, false);
      for (const statement of node.statements) this.visit(statement);
    } else {
      const test = ts.isForStatement(node)
        ? node.condition
        : ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)
          ? node.expression
          : undefined;
      ts.forEachChild(node, (child) => (child === test ? this.test(test) : this.visit(child)));
    }
  }

  of(node: ts.Expression): Usage {
    if (!this.usages.has(node)) this.usages.set(node, this.infer(node));
    return this.usages.get(node)!;
  }

  /** Call at the end: what looked like a tuple, but is walked, is a list after all. */
  settle(): void {
    for (const [node, usage] of this.usages) {
      const item = ts.isArrayLiteralExpression(node) && (usage.facts.parts.get("item") ?? usage.facts.parts.get("value"));
      if (item) for (const element of node.elements) item.merge(this.of(element));
    }
  }

  test(expression: ts.Expression): void {
    const node = unwrap(expression);
    if (ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText()))
      for (const side of [node.left, node.right]) this.test(side);
    else this.of(expression).note("tested");
  }

  private visitEach(loop: ts.ForInOrOfStatement): void {
    const source = this.of(loop.expression);
    const each = ts.isForInStatement(loop)
      ? source.note("keyed").part("key").note("string")
      : source.note(loop.awaitModifier ? "async-iterated" : "iterated").part("item");
    this.assign(ts.isVariableDeclarationList(loop.initializer) ? loop.initializer.declarations[0]!.name : loop.initializer, each);
    this.visit(loop.statement);
  }

  private resultAround(node: ts.Node): Usage {
    return this.functions.get(ts.findAncestor(node, isFunction) ?? node)?.part("result") ?? new Usage();
  }

  ofFunction(node: ts.FunctionLikeDeclaration): Usage {
    const usage = new Usage("function");
    this.functions.set(node, usage);
    for (const [at, { name, dotDotDotToken, initializer }] of node.parameters.entries()) {
      this.assign(name, dotDotDotToken ? listOf(usage.part(at)) : usage.part(at));
      if (initializer) usage.part(at).merge(this.of(initializer));
    }
    if (node.body && ts.isExpression(node.body)) usage.part("result").merge(this.of(node.body));
    else if (node.body) this.visit(node.body);
    return usage;
  }

  private assign(target: ts.BindingName | ts.Expression, value: Usage): void {
    if (!ts.isObjectBindingPattern(target) && !ts.isArrayBindingPattern(target)) return void this.of(target).merge(value);
    for (const [at, element] of target.elements.entries()) {
      if (ts.isOmittedExpression(element)) continue;
      const name = ts.isArrayBindingPattern(target) ? String(at) : keyOf(element.propertyName ?? element.name);
      const part = element.dotDotDotToken
        ? value.note(ts.isArrayBindingPattern(target) ? "array" : "spread")
        : this.fieldOf(value, name);
      if (element.initializer) part.note("may-be-undefined").merge(this.of(element.initializer));
      this.assign(element.name, part);
    }
  }

  private fieldOf(owner: Usage, name: string | undefined): Usage {
    if (name === undefined) return owner.note("indexed").part("value");
    this.names.add(name);
    return /^(length|size)$/.test(name) ? owner.field(name).note("number") : owner.field(name);
  }

  private infer(node: ts.Expression): Usage {
    if (unwrap(node) !== node) return this.of((node as ts.ParenthesizedExpression).expression);
    const literal = numberOf(node) ?? stringOf(node);
    if (literal !== undefined) return this.ofLiteral(literal);
    if (nothingOf(node)) return new Usage();
    const keyword =
      node.kind === ts.SyntaxKind.ThisKeyword
        ? "this"
        : ts.isIdentifier(node) && node.text === "arguments"
          ? "arguments"
          : KEYWORD_INPUTS.get(node.kind);
    if (keyword) return this.ofKeyword(keyword, node);
    if (ts.isIdentifier(node)) return this.variable(node.text, bindingOf(node));
    if (isFunction(node)) return this.ofFunction(node);
    if (isAccess(node)) return this.ofAccess(node);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node);
    if (ts.isBinaryExpression(node)) return this.ofBinary(node);
    if (ts.isObjectLiteralExpression(node)) return this.ofObject(node);
    if (ts.isArrayLiteralExpression(node)) return this.ofArray(node);
    if (ts.isSpreadElement(node)) return this.of(node.expression).note("iterated").part("item");
    if (ts.isAwaitExpression(node)) return this.of(node.expression).note("awaited");
    if (ts.isConditionalExpression(node)) {
      this.test(node.condition);
      return this.of(node.whenTrue).merge(this.of(node.whenFalse));
    }
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      if (node.operator === ts.SyntaxKind.ExclamationToken) this.test(node.operand);
      else this.of(node.operand).note("number");
      return new Usage(node.operator === ts.SyntaxKind.ExclamationToken ? "boolean" : "number");
    }
    ts.forEachChild(node, (child) => this.visit(child));
    if (ts.isYieldExpression(node) && node.asteriskToken) this.of(node.expression!).note("iterated");
    if (ts.isTaggedTemplateExpression(node)) return this.of(node.tag).note("function", "has-effects").part("result");
    if (ts.isTemplateExpression(node)) return new Usage("string");
    const usage =
      node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword ? new Usage("boolean") : new Usage();
    if (ts.isRegularExpressionLiteral(node)) usage.facts.patterns.add(node.text.slice(1, node.text.lastIndexOf("/")));
    return usage;
  }

  private ofLiteral(value: string | number): Usage {
    const usage = new Usage(typeof value === "string" ? "string" : "number");
    if (typeof value === "number" && !Number.isFinite(value)) return usage;
    usage.facts.literals.add(value);
    if (typeof value === "number") this.numbers.add(value);
    return usage;
  }

  ofKeyword(name: string, node: ts.Node): Usage {
    if (/^(this|arguments|super)$/.test(name) && !this.receiverScopes.includes(receiverScopeOf(node))) return new Usage();
    if (!this.keywords.has(name)) this.keywords.set(name, name === "arguments" ? new Usage("array") : new Usage("object"));
    return this.keywords.get(name)!;
  }

  private ofAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): Usage {
    const owner = this.of(node.expression);
    if (node.questionDotToken) owner.note("may-be-undefined");
    if (ts.isPropertyAccessExpression(node)) return this.fieldOf(owner, node.name.text);
    const { argumentExpression } = node;
    if (argumentExpression.getText() === "Symbol.iterator") {
      const open = new Usage();
      open.part("result").field("next").part("result").field("value").merge(owner.note("iterated").part("item"));
      return open;
    }
    const name = stringOf(argumentExpression) ?? numberOf(argumentExpression)?.toString();
    if (name === undefined) owner.part("key").merge(this.of(argumentExpression)).note("key");
    if (ts.isIdentifier(argumentExpression) && /(^[ijk]|[iI]ndex|[iI]dx)$/.test(argumentExpression.text))
      owner.part("key").note("ordered");
    return this.fieldOf(owner, name);
  }

  private ofCall(node: ts.CallExpression | ts.NewExpression): Usage {
    const callee = unwrap(node.expression);
    const args = (node.arguments ?? []).map((argument) => this.of(argument));
    const root = rootOf(callee);
    if (ts.isIdentifier(root) && !bindingOf(root) && isRealGlobal(root.text)) return resultOfGlobal(callee.getText(), args);
    const method = ts.isPropertyAccessExpression(callee) ? callee : undefined;
    // `f.call(x)` calls `f`, which is no object with a method of that name.
    const isIndirect = method && /^(call|apply|bind)$/.test(method.name.text);
    const called = this.of(isIndirect ? method.expression : callee).note(
      "function",
      ...(isIndirect ? (["has-effects"] as const) : []),
    );
    if (ts.isCallExpression(node) && node.questionDotToken) called.note("may-be-undefined");
    called.note(isUnused(node) ? "called-for-effect" : "called-for-result");
    if (args.length > 0) called.note("takes-arguments");
    if (ts.isNewExpression(node)) called.note("class");
    if (TAKES_TIME.test(callee.getText())) args[0]?.note("time");
    const result = called.part("result");
    if (method) flowThroughMethod(this.of(method.expression), method.name.text, args, result);
    if (this.isDefinedHere(callee)) for (const [at, argument] of args.entries()) called.part(at).merge(argument);
    return ts.isNewExpression(node) ? result.note("object") : result;
  }

  /** A stand-in takes anything, so its arguments need not be alike. */
  private isDefinedHere(callee: ts.Expression): boolean {
    const { facts } = this.of(callee);
    return [...this.functions.values()].some((usage) => usage.facts === facts);
  }

  private ofBinary(node: ts.BinaryExpression): Usage {
    const operator = node.operatorToken.getText();
    const [left, right] = [this.of(node.left), this.of(node.right)];
    if (/^[=!]==?$/.test(operator)) {
      this.equate(node.left, node.right, operator.length === 2);
      this.equate(node.right, node.left, operator.length === 2);
    } else if (/^[<>]=?$/.test(operator)) left.merge(right).note("ordered");
    else if (operator === "instanceof") {
      left.note("object");
      right.note("function", "class");
    } else if (operator === "in") {
      const name = stringOf(node.left);
      if (name === undefined) right.note("keyed").part("key").merge(left);
      else this.fieldOf(right, name).note("may-be-undefined");
    } else if (ARITHMETIC.test(operator)) {
      for (const side of [left, right]) side.note("number");
      return new Usage("number");
    } else if (/^\+=?$/.test(operator)) {
      const isText = left.has("string") || right.has("string");
      for (const side of [left, right]) side.note(isText ? "text" : "added");
      return new Usage(isText ? "string" : "added");
    } else {
      if (/^(&&|\|\|)/.test(operator)) left.note("tested");
      if (operator.startsWith("??")) left.note("may-be-undefined");
      return operator === "," || operator === "&&" ? right : left.merge(right);
    }
    return new Usage("boolean");
  }

  private equate(side: ts.Expression, other: ts.Expression, isLoose: boolean): void {
    const node = unwrap(side);
    const nothing = nothingOf(other);
    if (ts.isTypeOfExpression(node)) this.of(node.expression).note(TYPE_TESTS[stringOf(other) ?? ""] ?? "may-be-number");
    else if (nothing)
      this.of(side).note(...(isLoose ? (["may-be-null", "may-be-undefined"] as const) : [`may-be-${nothing}` as const]));
    else if (!nothingOf(side)) {
      const { facts } = this.of(side).merge(this.of(other)).note("equated");
      // `Status.Done` most likely stands for a word, unless it is known to be a number.
      const word = /^(?:[A-Z]\w*\.([A-Z]\w*)|(?:\w+\.)?([A-Z][A-Z_]+))$/.exec(node.getText());
      if (word && !facts.hints.has("number")) facts.literals.add(word[1] ?? word[2]!);
    }
  }

  private ofObject({ properties }: ts.ObjectLiteralExpression): Usage {
    const usage = new Usage("object");
    for (const property of properties) {
      if (ts.isSpreadAssignment(property)) usage.merge(this.of(property.expression).note("spread"));
      else {
        if (ts.isComputedPropertyName(property.name)) this.of(property.name.expression);
        const value = ts.isPropertyAssignment(property)
          ? this.of(property.initializer)
          : ts.isShorthandPropertyAssignment(property)
            ? this.of(property.name)
            : this.ofFunction(property);
        this.fieldOf(usage, keyOf(property.name)).merge(value);
      }
    }
    return usage;
  }

  /** A few items may be a tuple, whose parts have nothing in common. */
  private ofArray({ elements, parent }: ts.ArrayLiteralExpression): Usage {
    const isList =
      elements.length < 2 ||
      elements.length > LONGEST_TUPLE ||
      elements.some(ts.isSpreadElement) ||
      ts.isForOfStatement(parent) ||
      isAccess(parent);
    if (isList) return listOf(elements.reduce((item, element) => item.merge(this.of(element)), new Usage()));
    const usage = new Usage();
    for (const [at, element] of elements.entries()) usage.field(String(at)).merge(this.of(element));
    return usage;
  }
}

function isUnused({ parent }: ts.Node): boolean {
  if (ts.isAwaitExpression(parent)) return isUnused(parent);
  return ts.isExpressionStatement(parent) || (ts.isArrowFunction(parent) && methodCall(parent.parent, "forEach") !== undefined);
}

function keyOf(name: ts.Node): string | undefined {
  return ts.isMemberName(name) || ts.isLiteralExpression(name) ? name.text : undefined;
}
