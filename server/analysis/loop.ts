import { ts } from "ts-morph";
import { asAppend } from "./copies";
import type { LoopNode } from "./file-index";
import { type Helper, helpersOf } from "./helpers";
import { type Binding, bindingOf, constantValueOf, isReassigned, isReference, isWritten } from "./scope";
import { referencesIn, type Seed, seedOf } from "./seeds";
import { type Settled, settledIn } from "./settled";
import type { SourceUnit, Span } from "./source-unit";
import { bodyOf, callbackSource, callOf } from "./sources/callback";
import { cursorSource, iteratorSource, sentinelSource } from "./sources/cursor";
import { indexSource } from "./sources/indexed";
import { entriesSource, forOfSource } from "./sources/iterable";
import type { Source } from "./sources/source";
import { stepsOf } from "./steps";
import {
  binaryOf,
  contains,
  enclosingFunction,
  isFunction,
  methodCall,
  siblingsOf,
  someNode,
  statementsOf,
  unwrap,
  walk,
} from "./syntax";
import { constantBeside, keyOf, type Reading, sumOf } from "./terms";
import { kindOf } from "./types/type-of";
import { soleKind } from "./types/value-type";
import { writtenType } from "./types/written-type";

/** A name that the header's pattern takes out of the item. */
export interface Field {
  readonly binding: Binding;
  /** A property name, or a position in an array pattern. */
  readonly property: string | number;
}

/** Lets a rule set part of a loop aside, and ask what idiom the rest is. */
export interface Narrowing {
  /** Statements of the body that are left out. */
  readonly omitted?: readonly ts.Node[];
  /** Tests that always go one way. */
  readonly decide?: (test: ts.Expression) => boolean | undefined;
  /** From the statement `at` on, the round runs `statements` instead. */
  readonly detour?: { readonly at: ts.Node; readonly statements: readonly ts.Node[] };
}

/** Any loop, in one form: a source of items and a body. It also reads the body's expressions with their aliases resolved. */
export class Loop implements Reading {
  /** What a rewrite replaces: the loop with its label, or, if `isExpression`, the call alone. */
  readonly statement: ts.Statement;
  /** The body's statements without those that only drive the loop. A `forEach` callback may be a bare expression. */
  readonly body: readonly (ts.Statement | ts.Expression)[];
  readonly fields: readonly Field[];
  private readonly item: Binding | undefined;
  private readonly collectionKey: string | undefined;
  private ownHelpers: readonly Helper[] | undefined;
  private settledVariables: readonly Settled[] | undefined;
  private bodyText: string | undefined;
  private carriedVariables: readonly Binding[] | undefined;

  constructor(
    readonly unit: SourceUnit,
    readonly node: LoopNode,
    readonly bodyNode: ts.Statement | ts.ConciseBody,
    readonly source: Source | undefined,
    readonly narrowing?: Narrowing,
  ) {
    this.statement = ts.isLabeledStatement(node.parent) ? node.parent : (node as ts.Statement);
    const statements = ts.isExpression(bodyNode) ? [bodyNode] : statementsOf(bodyNode as ts.Statement);
    this.body = statements.filter(
      (statement) => !source?.plumbing.includes(statement) && !narrowing?.omitted?.includes(statement),
    );
    this.item = bindingOf(source?.item);
    this.fields = source?.item && !this.item ? fieldsOf(source.item) : [];
    this.collectionKey = source?.index && keyOf(source.collection);
  }

  get header(): Span {
    const start = this.node.getStart();
    if (ts.isDoStatement(this.node)) return { start, end: start + "do".length };
    const callee = callOf(this.node)?.expression as ts.PropertyAccessExpression | undefined;
    if (!callee) return { start, end: this.bodyNode.pos };
    // The chain before a call may have loops of its own.
    return { start: this.isExpression ? callee.name.getStart() : start, end: callee.end };
  }

  get isExpression(): boolean {
    return ts.isCallExpression(this.node);
  }

  /** The statement that runs the loop at most once: its own, or a plain one around its call. */
  get host(): ts.Statement | undefined {
    if (!this.isExpression) return this.statement;
    const outer = ts.findAncestor(this.node, (node) => ts.isStatement(node) || isFunction(node) || ts.isClassLike(node))!;
    return ts.isVariableStatement(outer) || ts.isExpressionStatement(outer) || ts.isReturnStatement(outer) ? outer : undefined;
  }

  /** What the call gives, as a variable that the callback fills. */
  get accumulator(): Seed | undefined {
    return this.source?.product?.seed;
  }

  /** Whether the body's text has the pattern. */
  shows(pattern: RegExp): boolean {
    return pattern.test((this.bodyText ??= this.parts.map(({ pos, end }) => this.unit.file.text.slice(pos, end)).join("\n")));
  }

  /** The flow reads each call of one of these as its body. A plan that takes their code over must drop them. */
  get helpers(): readonly Helper[] {
    return (this.ownHelpers ??= helpersOf(this.node, this.bodyNode));
  }

  /** The body, and those of its helpers. */
  private get parts(): readonly ts.Node[] {
    return [this.bodyNode, ...this.helpers.map(({ body }) => body)];
  }

  /** Whether the body is short enough to be all idiom. A longer one can only get a new header. */
  get isShort(): boolean {
    return this.bodyNode.end - this.bodyNode.pos <= LONGEST_IDIOM;
  }

  /** The same loop with another reading of its header. */
  withSource(source: Source | undefined): Loop {
    return new Loop(this.unit, this.node, this.bodyNode, source, this.narrowing);
  }

  narrowed(narrowing: Narrowing): Loop {
    return new Loop(this.unit, this.node, this.bodyNode, this.source, narrowing);
  }

  /** Whether the body itself declares the variable, with a value, and never assigns it again. */
  isConstant(binding: Binding): boolean {
    if (!this.declares(binding) || binding === this.item || this.source?.scaffolding.includes(binding) || isReassigned(binding))
      return false;
    const declaration = ts.isParameter(binding.declaration)
      ? undefined
      : ts.findAncestor(binding.declaration, ts.isVariableDeclaration);
    const statement = declaration?.initializer && declaration.parent.parent;
    const isOwn = statement && ts.isVariableStatement(statement) && !this.source?.plumbing.includes(statement);
    const home = enclosingFunction(binding.declaration);
    return !!isOwn && binding.kind !== "other" && this.parts.some((part) => enclosingFunction(part) === home);
  }

  /** The value of one of the body's constants. */
  localValue(node: ts.Node): ts.Expression | undefined {
    const binding = bindingOf(node);
    return binding && binding.declaration.end <= node.pos && this.isConstant(binding) ? constantValueOf(binding) : undefined;
  }

  /** The variables that the body works out in statements, and then leaves alone. The flow passes over those statements. */
  get settled(): readonly Settled[] {
    return (this.settledVariables ??= this.source?.range || this.source?.kind === "iterable" ? settledIn(this.bodyNode) : []);
  }

  /** The one of those that the name reads, once it has its value. */
  settledAt(id: ts.Node): Settled | undefined {
    return this.settled.find(({ binding, statements }) => statements.at(-1)!.end <= id.pos && binding === bindingOf(id));
  }

  /** What one of the body's constants is made from: its value, the one that its pattern takes apart, or its statements. */
  private originOf(id: ts.Node): readonly ts.Node[] | undefined {
    const settled = this.settledAt(id);
    if (settled) return settled.statements;
    const binding = bindingOf(id);
    const isOwn = binding && binding.declaration.end <= id.pos && this.isConstant(binding);
    const declaration = isOwn ? ts.findAncestor(binding.declaration, ts.isVariableDeclaration) : undefined;
    return declaration?.initializer && declaration.end <= id.pos ? [declaration.initializer] : undefined;
  }

  declares({ declaration }: Binding): boolean {
    return contains(this.bodyNode, declaration) || this.helpers.some(({ body }) => contains(body, declaration));
  }

  resolve(expression: ts.Expression): ts.Expression {
    const node = unwrap(expression);
    const value = isReference(node) ? this.localValue(node) : undefined;
    return value ? this.resolve(value) : node;
  }

  /** Like `keyOf`, with aliases resolved and the item as `$0`. `special` may stand in for any part. */
  key(code: ts.Node, special?: (node: ts.Expression) => string | undefined): string {
    return keyOf(code, (node) => {
      if (ts.isIdentifier(node) && !isReference(node)) return undefined;
      const value = this.localValue(node);
      if (value) return this.key(value, special);
      const whole = ts.isIdentifier(node) ? this.originOf(node) : undefined;
      if (whole) return `${whole.map((part) => this.key(part, special)).join()}{${variableKey(bindingOf(node)!)}}`;
      const given = special?.(node);
      if (given !== undefined) return given;
      if (this.isAlias(node)) return keyOf(this.source!.collection);
      const offset = this.offsetOf(node);
      if (offset !== undefined) return `$${offset}`;
      const property = this.fieldOf(node)?.property;
      return property === undefined ? undefined : typeof property === "number" ? `$0[${property}]` : `$0.${property}`;
    });
  }

  same(a: ts.Node, b: ts.Node): boolean {
    return this.key(a) === this.key(b);
  }

  fieldOf(node: ts.Node): Field | undefined {
    const binding = this.fields.length > 0 ? bindingOf(node) : undefined;
    return binding && this.fields.find((field) => field.binding === binding);
  }

  /** 0 for the current item, -1 for the one before it, and so on. */
  offsetOf(expression: ts.Expression): number | undefined {
    const node = this.resolve(expression);
    if ((this.item && bindingOf(node) === this.item) || this.source?.isItem?.(node)) return 0;
    if (!this.collectionKey || !(ts.isElementAccessExpression(node) || ts.isCallExpression(node))) return undefined;
    const byCall = methodCall(node, "item");
    const [owner, position] = ts.isElementAccessExpression(node)
      ? [node.expression, node.argumentExpression]
      : [byCall?.receiver, byCall?.args[0]];
    return owner && position && this.isCollection(owner) ? this.indexOffsetOf(position) : undefined;
  }

  isItem(expression: ts.Expression | undefined): boolean {
    return !!expression && this.offsetOf(expression) === 0;
  }

  isCollection(expression: ts.Expression | undefined): boolean {
    if (!expression || !this.source) return false;
    const [node, collection] = [this.resolve(expression), unwrap(this.source.collection)];
    if (this.isAlias(node)) return true;
    if (ts.isIdentifier(collection) && (node as ts.Identifier).escapedText !== collection.escapedText) return false;
    return keyOf(node) === (this.collectionKey ?? keyOf(collection));
  }

  private isAlias(node: ts.Node): boolean {
    return !!this.source?.alias && bindingOf(node) === this.source.alias;
  }

  /** The `k` of `i + k`. */
  indexOffsetOf(expression: ts.Expression): number | undefined {
    const index = this.source?.index;
    if (!index) return undefined;
    const offset = bindingOf(expression) === index ? 0 : constantBeside(sumOf(expression, this), { [variableKey(index)]: 1 });
    return offset === undefined ? undefined : offset + (this.source!.range?.lead ?? 0);
  }

  /** Whether the code, with its aliases resolved, has a part that `test` accepts. The item is one part, however it is spelled. */
  mentions(code: ts.Node, test: (node: ts.Expression) => unknown): boolean {
    const search = (node: ts.Node): boolean => {
      if (ts.isIdentifier(node)) {
        const origin = isReference(node) ? this.originOf(node) : undefined;
        if (origin && this.settledAt(node) && test(node)) return true;
        return origin ? origin.some(search) : isReference(node) && !!test(node);
      }
      if (ts.isExpression(node) && test(node)) return true;
      const isItem = (ts.isElementAccessExpression(node) || ts.isCallExpression(node)) && this.isItem(node);
      return !isItem && !!ts.forEachChild(node, search);
    };
    return search(code);
  }

  uses(code: ts.Node, variables: readonly (Binding | undefined)[]): boolean {
    return this.mentions(
      code,
      (node) =>
        ts.isIdentifier(node) && variables.some((variable) => variable?.name === node.text && variable === bindingOf(node)),
    );
  }

  usesItem(code: ts.Node): boolean {
    return this.mentions(code, (node) => this.isItem(node) || this.fieldOf(node));
  }

  seedOf(variable: Binding | ts.Node | undefined): Seed | undefined {
    const binding = variable && "scope" in variable ? variable : bindingOf(variable);
    const product = this.source?.product;
    if (product && (variable === product.name || binding === product.seed.binding)) return product.seed;
    const statement = this.isExpression ? this.host : (this.node as ts.Statement);
    const seed = binding && statement && !this.declares(binding) ? seedOf(binding, statement, this.parts) : undefined;
    return !this.isExpression || seed?.declaration.parent.parent.parent === statement?.parent ? seed : undefined;
  }

  /** The variables from outside that the body assigns or fills: the state carried between rounds. */
  get carried(): readonly Binding[] {
    if (this.carriedVariables) return this.carriedVariables;
    const found = new Set<Binding>(this.accumulator && [this.accumulator.binding]);
    const note = (node: ts.Node): boolean | undefined => {
      if (!isReference(node) || !(isWritten(node) || isChangedThrough(node))) return !isFunction(node);
      const binding = bindingOf(node);
      const isOwn =
        binding === this.item ||
        this.fieldOf(node) ||
        binding === this.source?.index ||
        this.source?.scaffolding.includes(binding!);
      if (binding && !isOwn && !this.declares(binding)) found.add(binding);
      return undefined;
    };
    for (const root of [...this.parts, this.source?.afterRound]) if (root) walk(root, note);
    return (this.carriedVariables = [...found]);
  }

  /** Whether the body gives the variable another value. A longer copy of a list counts as the same list. */
  assigns(binding: Binding): boolean {
    const grows = ({ parent }: ts.Node): boolean =>
      ts.isExpressionStatement(parent.parent) && stepsOf(parent as ts.Expression).every((step) => asAppend(this, step) !== step);
    return this.writesOf(binding).some((id) => !grows(id));
  }

  private writesOf(binding: Binding): ts.Identifier[] {
    return this.parts.flatMap((part) => referencesIn(binding, part).filter(isWritten));
  }

  /** Whether the body gives a variable that is seeded beside the loop a new value, and does not just add to it. */
  get resetsState(): boolean {
    const isReset = ({ parent }: ts.Node): boolean => !!binaryOf(parent, ts.SyntaxKind.EqualsToken);
    return this.carried.some((variable) => this.writesOf(variable).some(isReset) && this.seedOf(variable));
  }

  /** The statements after the loop, nearest first, as far as an idiom reaches. */
  get following(): readonly ts.Statement[] {
    const { list, at } = siblingsOf(this.statement);
    return list.slice(at + 1, at + 1 + REACH);
  }
}

const REACH = 6;
const LONGEST_IDIOM = 3000;
const FILLING = new Set(["push", "add", "set"]);

function isChangedThrough(id: ts.Identifier): boolean {
  let { parent } = id as ts.Node;
  while (ts.isNonNullExpression(parent) || ts.isParenthesizedExpression(parent)) parent = parent.parent;
  if (ts.isElementAccessExpression(parent)) return unwrap(parent.expression) === id && isWritten(parent);
  return ts.isPropertyAccessExpression(parent) && FILLING.has(parent.name.text) && ts.isCallExpression(parent.parent);
}

export function variableKey(binding: Binding): string {
  return `${binding.name}@${binding.declaration.pos}`;
}

/** Only a flat pattern with no default or rest has fields; the names in any other stay unexplained, so nothing moves them. */
function fieldsOf(pattern: ts.BindingName): Field[] {
  if (ts.isIdentifier(pattern)) return [];
  const fields: Field[] = [];
  for (const [position, element] of pattern.elements.entries()) {
    if (!ts.isBindingElement(element)) continue;
    const property = element.propertyName ?? element.name;
    const binding = bindingOf(element.name);
    if (!binding || element.initializer || element.dotDotDotToken || !ts.isIdentifier(property)) return [];
    fields.push({ binding, property: ts.isArrayBindingPattern(pattern) ? position : property.text });
  }
  return fields;
}

export function modelLoop(unit: SourceUnit, node: LoopNode): Loop | undefined {
  if (ts.isExpressionStatement(node) || ts.isCallExpression(node)) {
    const body = bodyOf(node);
    return body && new Loop(unit, node, body, callbackSource(node));
  }
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const source = forOfSource(node);
    const indexed = source && entriesSource(source);
    const loop = indexed && new Loop(unit, node, node.statement, indexed);
    // A Map has entries too. Where no type shows that this is an array, the gate names it as an assumption.
    const isNamedIndex = (): boolean => /^(i|j|idx|index)$/.test(indexed!.index!.name);
    const isArrayUse = (child: ts.Node): boolean =>
      loop!.isCollection(ts.isElementAccessExpression(child) ? child.expression : methodCall(child, "splice")?.receiver);
    const isArray = (): boolean =>
      soleKind(writtenType(indexed!.collection, unit.isTypeScript)) === "array" ||
      someNode(node.statement, isArrayUse) ||
      (isNamedIndex()
        ? /^(array|unknown)$/.test(kindOf(unit, indexed!.collection))
        : /%|\.length\b/.test(node.statement.getText()) && kindOf(unit, indexed!.collection) === "array");
    return loop && isArray() ? loop : new Loop(unit, node, node.statement, source);
  }
  const hasHeader = ts.isForStatement(node) || ts.isWhileStatement(node);
  const source = hasHeader
    ? (indexSource(node) ?? cursorSource(node) ?? iteratorSource(node) ?? sentinelSource(node))
    : undefined;
  return new Loop(unit, node, node.statement, source);
}
