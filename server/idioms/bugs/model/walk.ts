import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { type Binding, bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { continuesEarly } from "../../../analysis/sources/indexed";
import { stepsOf } from "../../../analysis/steps";
import {
  binaryOf,
  contains,
  findAll,
  isFunction,
  isIncrement,
  methodCall,
  type MethodCall,
  numberOf,
  operandsOf,
  ownerOf,
  statementsOf,
  unwrap,
} from "../../../analysis/syntax";
import { addSums, comparisonAbout, comparisonOf, LITERALLY, sumOf } from "../../../analysis/terms";
import { guardsOf, runsIn } from "./guards";
import { dependsOn, firstValueAt, isSame, resolved, valueBefore } from "./values";

/** The header's test of an index against the length. */
export interface Bound {
  readonly test: ts.Expression;
  /** The highest index that it lets in, counted from the length: -1 is the last item. */
  readonly high: number;
  /** Holds the length from before the loop. */
  readonly cache?: Binding;
}

interface Header {
  readonly kind: "index" | "of" | "in" | "forEach";
  readonly list: ts.Expression;
  readonly index?: Binding;
  readonly item?: ts.BindingName;
  readonly bound?: Bound;
  /** What moves the index on, and by how much. */
  readonly advance?: { readonly node: ts.Node; readonly by: number | ts.Expression };
}

/**
 * A loop that goes forward through a list. A `Source` gives the exact range that a rewrite needs, or nothing;
 * a bug needs only the list and the direction, so this also reads any start, any extra step and any callback.
 */
export class Walk {
  readonly kind: Header["kind"];
  readonly list: ts.Expression;
  readonly index: Binding | undefined;
  readonly item: Binding | undefined;
  readonly bound: Bound | undefined;
  readonly stride: number | ts.Expression;
  /** The body's own writes to the index. */
  readonly moves: readonly ts.Identifier[];
  private readonly pattern: ts.BindingName | undefined;
  private ownCalls: readonly ts.CallExpression[] | undefined;

  constructor(
    readonly loop: Loop,
    readonly body: ts.Node,
    readonly header: Header,
  ) {
    ({ kind: this.kind, list: this.list, index: this.index, bound: this.bound, item: this.pattern } = header);
    this.item = bindingOf(header.item);
    this.stride = header.advance?.by ?? 1;
    const writes = this.index && this.kind === "index" ? referencesIn(this.index, body).filter(isWritten) : [];
    this.moves = writes.filter((id) => !contains(header.advance!.node, id));
  }

  /** The calls that the body makes itself. */
  get calls(): readonly ts.CallExpression[] {
    return (this.ownCalls ??= findAll(this.body, ts.isCallExpression).filter((call) => runsIn(call, this.body)));
  }

  /** The body's calls of these methods on the list. */
  callsOnList(names: RegExp): MethodCall[] {
    return this.calls.flatMap((node) => {
      const call = methodCall(node);
      return call && names.test(call.name) && this.isList(call.receiver) ? [call] : [];
    });
  }

  isList(expression: ts.Expression | undefined): boolean {
    const callback = this.kind === "forEach" && isFunction(this.body.parent) ? this.body.parent : undefined;
    const third = bindingOf(callback?.parameters[2]?.name);
    return (!!third && bindingOf(expression) === third) || isSame(expression, this.list);
  }

  /** The `k` of `i + k`. */
  offsetOfIndex(expression: ts.Expression): number | undefined {
    const resolve = (part: ts.Expression): ts.Expression => {
      const node = withoutConversion(part);
      if (isIncrement(node) && contains(this.header.advance?.node ?? node, node)) return unwrap(node.operand);
      const value = bindingOf(node) === this.index ? undefined : valueBefore(bindingOf(node), node);
      return value && contains(this.body, value) ? resolve(value) : node;
    };
    const { constant, terms } = sumOf(expression, { ...LITERALLY, resolve });
    const [term] = terms.values();
    return this.index && terms.size === 1 && term!.times === 1 && bindingOf(term!.node) === this.index ? constant : undefined;
  }

  /** 0 for the current item, 1 for the next, and so on. */
  offsetOf(expression: ts.Expression): number | undefined {
    const node = resolved(expression);
    if (this.item && (bindingOf(expression) === this.item || bindingOf(node) === this.item)) return 0;
    const read = subscriptOf(node);
    return read && this.isList(read.list) ? this.offsetOfIndex(read.position) : undefined;
  }

  isItem(expression: ts.Expression | undefined): boolean {
    return !!expression && this.offsetOf(expression) === 0;
  }

  usesItem(code: ts.Node): boolean {
    const isInPattern = (node: ts.Node): boolean => {
      const declaration = bindingOf(node)?.declaration;
      return !!declaration && !!this.pattern && contains(this.pattern.parent, declaration) && bindingOf(node) !== this.index;
    };
    return dependsOn(code, this.body, (node) => this.isItem(node) || isInPattern(node));
  }

  /** The index of the first round, if it is written out. */
  get start(): number | undefined {
    if (this.kind !== "index") return 0;
    return numberOf(firstValueAt(this.index, this.bound?.test ?? this.list));
  }
}

/** `list[position]`, or a DOM list's `list.item(position)`. */
export function subscriptOf(node: ts.Node): { list: ts.Expression; position: ts.Expression } | undefined {
  if (ts.isElementAccessExpression(node)) return { list: node.expression, position: node.argumentExpression };
  const call = ts.isCallExpression(node) ? methodCall(node) : undefined;
  return call && /^(item|at|key)$/.test(call.name) && call.args.length === 1
    ? { list: call.receiver, position: call.args[0]! }
    : undefined;
}

/** The `key` of `+key`, `Number(key)` or `parseInt(key)`. */
function withoutConversion(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.PlusToken) return unwrap(node.operand);
  const isConversion = ts.isCallExpression(node) && /^(Number|(Number\.)?parseInt)$/.test(node.expression.getText());
  return isConversion && node.arguments[0] ? unwrap(node.arguments[0]) : node;
}

export function forEachCallOf({ node }: Loop): MethodCall | undefined {
  return methodCall(ts.isExpressionStatement(node) ? node.expression : node, "forEach");
}

export const walkOf = oncePer((loop: Loop): Walk | undefined => {
  const node: ts.Node = loop.node;
  if (!ts.isIterationStatement(node, false)) return callbackWalk(loop);
  const header =
    ts.isForOfStatement(node) || ts.isForInStatement(node)
      ? iterationHeader(node)
      : ts.isForStatement(node) || ts.isWhileStatement(node)
        ? indexHeader(node)
        : undefined;
  return header && new Walk(loop, node.statement, header);
});

function callbackWalk(loop: Loop): Walk | undefined {
  const call = forEachCallOf(loop) ?? methodCall(loop.node, "map");
  const callback = call?.args[0] && unwrap(call.args[0]);
  if (!callback) return undefined;
  if (!isFunction(callback)) return new Walk(loop, callback, { kind: "forEach", list: call.receiver });
  const [item, index] = callback.parameters;
  return new Walk(loop, callback.body!, {
    kind: "forEach",
    list: call.receiver,
    item: item?.name,
    index: bindingOf(index?.name),
  });
}

function iterationHeader(node: ts.ForOfStatement | ts.ForInStatement): Header {
  const { initializer, expression } = node;
  const name = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0]?.name : initializer;
  if (ts.isForInStatement(node)) return { kind: "in", list: expression, index: bindingOf(name) };
  const view = methodCall(expression);
  if (view?.name === "entries" && view.args.length === 0 && name && ts.isArrayBindingPattern(name)) {
    const [index, item] = name.elements as readonly Partial<ts.BindingElement>[];
    return { kind: "of", list: view.receiver, index: bindingOf(index?.name), item: item?.name };
  }
  const list = view?.name === "values" && view.args.length === 0 ? view.receiver : expression;
  return { kind: "of", list, item: name as ts.BindingName | undefined };
}

function indexHeader(node: ts.ForStatement | ts.WhileStatement): Header | undefined {
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  for (const test of condition ? operandsOf(condition, ts.SyntaxKind.AmpersandAmpersandToken) : []) {
    for (const advance of advancesOf(node)) {
      const ending = boundIn(test, advance.index) ?? itemTestIn(test, advance.index);
      if (ending) return { kind: "index", index: advance.index, advance, ...ending };
    }
  }
  return undefined;
}

/** The variables that every round counts up. */
function advancesOf(node: ts.ForStatement | ts.WhileStatement): { index: Binding; node: ts.Node; by: number | ts.Expression }[] {
  const last = statementsOf(node.statement).at(-1);
  const inHeader = ts.isForStatement(node) ? node.incrementor : undefined;
  const ending = inHeader ?? (last && ts.isExpressionStatement(last) && !continuesEarly(node) ? last.expression : undefined);
  const subscripts = inHeader
    ? []
    : findAll(node, ts.isElementAccessExpression).map(({ argumentExpression }) => argumentExpression);
  const steps = [ending ?? [], subscripts.filter((each) => isIncrement(each) && guardsOf(each, node).length === 0)].flat();
  return steps
    .flatMap((each) => stepsOf(each))
    .flatMap((step) => {
      const index = step.kind === "add" && (step.by ?? 1) > 0 ? bindingOf(step.target) : undefined;
      return index && step.kind === "add" ? [{ index, node: step.node, by: step.by ?? step.value! }] : [];
    });
}

/** `i < list.length`, however the two sides are arranged. */
function boundIn(test: ts.Expression, index: Binding): Pick<Header, "list" | "bound"> | undefined {
  const comparison = comparisonAbout(test, (side) => referencesIn(index, side).length > 0);
  if (!comparison || !/^(<|<=|!==)$/.test(comparison.relation)) return undefined;
  const resolve = (node: ts.Expression): ts.Expression => unwrap(firstValueAt(bindingOf(node), node) ?? node);
  const room = addSums(sumOf(comparison.right, { ...LITERALLY, resolve }), sumOf(comparison.left, LITERALLY), -1);
  const terms = [...room.terms.values()];
  const length = terms.find(({ times }) => times === 1)?.node;
  const list = length && listMeasuredBy(length);
  if (!list || terms.length !== 2 || !terms.some(({ node, times }) => times === -1 && bindingOf(node) === index))
    return undefined;
  const cache = contains(test, length) ? undefined : findAll(comparison.right, ts.isIdentifier).map(bindingOf).find(Boolean);
  return { list, bound: { test, high: room.constant - (comparison.relation === "<=" ? 0 : 1), cache } };
}

/** The `list` of `list.length`, `list ? list.length : 0` or `list && list.length`. */
function listMeasuredBy(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return numberOf(node.whenFalse) === 0 ? ownerOf(node.whenTrue, "length") : undefined;
  return ownerOf(binaryOf(node, ts.SyntaxKind.AmpersandAmpersandToken)?.right ?? node, "length");
}

/** `(item = list[i])`, which ends at the first missing item. */
function itemTestIn(test: ts.Expression, index: Binding): Pick<Header, "list"> | undefined {
  const tested = unwrap(comparisonOf(test)?.relation === "!==" ? comparisonOf(test)!.left : test);
  const assignment = binaryOf(tested, ts.SyntaxKind.EqualsToken);
  const read = assignment && subscriptOf(unwrap(assignment.right));
  return read && referencesIn(index, read.position).length > 0 ? { list: read.list } : undefined;
}
