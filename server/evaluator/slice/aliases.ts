import { ts } from "ts-morph";
import { isAccess, isAssignment } from "../../analysis/syntax";
import { bindingOf, declarationOf, thisOf, type Binding } from "./bindings";
import type { Definitions } from "./definitions";
import { changesFirstArgument, COPYING, isOutward, isReader, LAZY_SOURCES, SCALAR } from "./known-calls";
import {
  assignedPlaces,
  contains,
  isFunction,
  isMethodCall,
  lastName,
  ownNodes,
  parametersOf,
  unwrap,
  walk,
  type FunctionWithBody,
} from "./syntax";

/**
 * A value shares objects with a variable: what lies `depth` steps inside the value, from `minDepth` on, lies `depth + shift`
 * steps inside the variable. For `list[0]` the shift is 1; `[...list]` has a shift of 0 and shares only from depth 1.
 */
export interface Origin {
  readonly binding: Binding;
  readonly shift: number;
  readonly minDepth: number;
}

export type Call = ts.CallExpression | ts.NewExpression;

export const MAX_DEPTH = 4;
const PASSING_OPERATORS = [ts.SyntaxKind.BarBarToken, ts.SyntaxKind.AmpersandAmpersandToken, ts.SyntaxKind.QuestionQuestionToken];

const partOf = (origins: Origin[]): Origin[] =>
  origins.map((o) => ({ ...o, shift: o.shift + 1, minDepth: Math.max(0, o.minDepth - 1) }));
const holding = (origins: Origin[]): Origin[] => origins.map((o) => ({ ...o, shift: o.shift - 1, minDepth: o.minDepth + 1 }));
const copyOf = (origins: Origin[]): Origin[] => holding(partOf(origins));
const through = (outer: Origin, inner: Origin): Origin => ({
  binding: inner.binding,
  shift: outer.shift + inner.shift,
  minDepth: Math.max(outer.minDepth, inner.minDepth - outer.shift),
});

/** Which variables a value may share objects with. */
export class Aliases {
  private readonly direct = new Map<Binding, Origin[]>();
  private readonly returned = new Map<ts.Node, Origin[]>();
  private readonly stores = new Map<ts.SourceFile, Map<Binding, { value: ts.Node; depth: number }[]>>();

  constructor(private readonly definitions: Definitions) {}

  originsOf(expression: ts.Node): Origin[] {
    const found = new Map<Binding, Origin[]>();
    const pending = this.named(expression);
    for (let origin = pending.pop(); origin; origin = pending.pop()) {
      const { binding, shift, minDepth } = origin;
      const known = found.get(binding) ?? [];
      if (shift > MAX_DEPTH || minDepth > MAX_DEPTH || known.some((each) => each.shift === shift && each.minDepth <= minDepth))
        continue;
      found.set(binding, [...known, origin]);
      for (const next of this.ofVariable(binding)) pending.push(through(origin, next));
    }
    return [...found.values()].flat();
  }

  /** The project's function that a call runs, if the source shows it. */
  calleeOf(call: Call): FunctionWithBody | undefined {
    const callee = this.definitions.of(call.expression);
    if (callee?.kind !== "node") return undefined;
    const node = ts.isClassLike(callee.node) ? this.definitions.memberNode(callee, "constructor") : callee.node;
    return isFunction(node) ? node : undefined;
  }

  /** What `call` passes for one of its callee's parameters or for `this`; `shift` is 1 for a destructured part, -1 for a rest. */
  passedFor(binding: Binding, call: Call, callee: FunctionWithBody): { value: ts.Node; shift: number }[] {
    const called = unwrap(call.expression);
    if (binding === thisOf(callee))
      return isAccess(called) && ts.isCallExpression(call) ? [{ value: called.expression, shift: 0 }] : [];
    const [name] = binding.names;
    const parameters = parametersOf(callee);
    const index = parameters.findIndex((parameter) => name && parameter === declarationOf(name));
    const parameter = parameters[index];
    if (!parameter) return [];
    const values = call.arguments?.slice(index, parameter.dotDotDotToken ? undefined : index + 1) ?? [];
    return values.map((value) => ({ value, shift: parameter.dotDotDotToken ? -1 : parameter.name === name ? 0 : 1 }));
  }

  /** One step: the variables that the expression itself names. */
  private named(expression: ts.Node | undefined): Origin[] {
    if (!expression) return [];
    const node = unwrap(expression);
    const binding = bindingOf(node);
    if (binding) return [{ binding, shift: 0, minDepth: 0 }];
    if (isAccess(node)) {
      if (lastName(node) === "length" || lastName(node) === "size") return [];
      const owner = this.definitions.of(node.expression);
      const isModule = owner?.kind === "node" && ts.isSourceFile(owner.node);
      return [
        ...partOf(this.named(node.expression)),
        ...(isModule ? this.named(this.definitions.memberNode(owner, lastName(node))) : []),
      ];
    }
    if (ts.isArrayLiteralExpression(node)) return holding(this.namedByAll(node.elements));
    if (ts.isObjectLiteralExpression(node)) return holding(this.namedByAll(node.properties));
    if (ts.isPropertyAssignment(node)) return this.named(node.initializer);
    if (ts.isShorthandPropertyAssignment(node)) return this.named(node.name);
    if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return partOf(this.named(node.expression));
    if (ts.isConditionalExpression(node)) return this.namedByAll([node.whenTrue, node.whenFalse]);
    if (ts.isBinaryExpression(node)) {
      return PASSING_OPERATORS.includes(node.operatorToken.kind) || isAssignment(node)
        ? this.namedByAll([node.left, node.right])
        : [];
    }
    return ts.isCallExpression(node) || ts.isNewExpression(node) ? this.resultOf(node) : [];
  }

  private namedByAll(nodes: readonly ts.Node[] | undefined): Origin[] {
    return nodes?.flatMap((node) => this.named(node)) ?? [];
  }

  private resultOf(call: Call): Origin[] {
    const callee = this.calleeOf(call);
    if (callee && ts.isCallExpression(call)) {
      return this.returnedBy(callee).flatMap((origin) => {
        if (!origin.binding.scope || !contains(callee, origin.binding.scope)) return [origin];
        return this.passedFor(origin.binding, call, callee).flatMap(({ value, shift }) =>
          this.named(value).map((inner) => through({ ...origin, shift: origin.shift + shift }, inner)),
        );
      });
    }
    const passed = this.namedByAll(call.arguments);
    const method = lastName(call.expression) ?? "";
    const isForeign = ["platform", "package"].includes(this.definitions.of(call.expression)?.kind ?? "");
    if (!isMethodCall(call) || isForeign) {
      if (method === "structuredClone" || SCALAR.has(method) || /^(String|Number|Boolean|stringify|parse|keys)$/.test(method))
        return [];
      if (method === "assign" || method === "freeze") return [...this.named(call.arguments?.[0]), ...copyOf(passed)];
      if (method === "entries") return holding(copyOf(passed));
      if (LAZY_SOURCES.has(method)) return [...copyOf(passed), ...holding(passed)];
      return /^(from|values|Set|Map)$/.test(method) ? copyOf(passed) : holding(passed);
    }
    if (SCALAR.has(method)) return [];
    const receiver = this.named(call.expression.expression);
    if (COPYING.has(method) || method === "values") return copyOf(receiver);
    if (method === "entries") return holding(copyOf(receiver));
    // A reader gives a part of its receiver; anything else may give the receiver itself, as `sort` does.
    return isReader(method) || /^(pop|shift)$/.test(method) ? partOf(receiver) : [...receiver, ...partOf(receiver)];
  }

  private returnedBy(callee: FunctionWithBody): Origin[] {
    return cached(this.returned, callee, () => {
      const values = ts.isBlock(callee.body)
        ? ownNodes(callee.body, ts.isReturnStatement).flatMap((each) => each.expression ?? [])
        : [callee.body];
      return values.flatMap((value) => this.originsOf(value));
    });
  }

  /** What the variable is declared as, is assigned, or has stored in it. */
  private ofVariable(binding: Binding): Origin[] {
    return cached(this.direct, binding, () => {
      const stored = (binding.scope && this.storesIn(binding.scope.getSourceFile()).get(binding)) ?? [];
      return [
        ...binding.names.flatMap((name) => this.declaredAs(name.parent)),
        ...this.named(this.definitions.importedNode(binding)),
        ...stored.flatMap(({ value, depth }) =>
          this.named(value).map((origin) => ({
            ...origin,
            shift: origin.shift - depth,
            minDepth: Math.max(0, origin.minDepth + depth),
          })),
        ),
      ];
    });
  }

  private declaredAs(declaration: ts.Node): Origin[] {
    if (ts.isBindingElement(declaration))
      return (declaration.dotDotDotToken ? copyOf : partOf)(this.declaredAs(declaration.parent.parent));
    const around = declaration.parent.parent as ts.Node | undefined;
    if (ts.isVariableDeclaration(declaration)) {
      return around && ts.isForOfStatement(around) ? partOf(this.named(around.expression)) : this.named(declaration.initializer);
    }
    if (!ts.isParameter(declaration) || !around || !ts.isCallExpression(around)) return [];
    // A callback's parameter: an item of the receiver or of another argument, or the starting value of a `reduce`.
    const others = this.namedByAll(around.arguments);
    const receiver = isMethodCall(around) ? this.named(around.expression.expression) : [];
    const isAccumulator = lastName(around.expression)?.startsWith("reduce") && declaration.parent.parameters[0] === declaration;
    return isAccumulator ? others : partOf([...receiver, ...others]);
  }

  /** For each variable, the values put into it and how many steps inside they land. */
  private storesIn(file: ts.SourceFile): Map<Binding, { value: ts.Node; depth: number }[]> {
    let index = this.stores.get(file);
    if (index) return index;
    this.stores.set(file, (index = new Map()));
    const add = (place: ts.Node, value: ts.Node, depth: number): void => {
      const node = unwrap(place);
      if (isAccess(node)) return add(node.expression, value, depth + 1);
      const binding = bindingOf(node);
      if (binding) index.set(binding, [...(index.get(binding) ?? []), { value, depth }]);
    };
    walk(file, (node) => {
      if (isAssignment(node)) {
        for (const place of assignedPlaces(node.left)) add(place, node.right, place === unwrap(node.left) ? 0 : -1);
      } else if (ts.isCallExpression(node) && node.arguments[0] && changesFirstArgument(lastName(node.expression) ?? "", 0)) {
        for (const value of node.arguments.slice(1)) add(node.arguments[0], value, 0);
      } else if (isMethodCall(node) && !isReader(node.expression.name.text) && !isOutward(node.expression.name.text)) {
        for (const value of node.arguments) add(node.expression.expression, value, 1);
      }
    });
    return index;
  }
}

/** Remembers `compute`'s list. A recursive request for the same key sees an empty one. */
export function cached<Key, Item>(cache: Map<Key, Item[]>, key: Key, compute: () => Item[]): Item[] {
  if (!cache.has(key)) {
    cache.set(key, []);
    cache.set(key, compute());
  }
  return cache.get(key) ?? [];
}
