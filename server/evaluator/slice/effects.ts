import { ts } from "ts-morph";
import { namesDeclaredBy } from "../../analysis/scope";
import { isAccess, isAssignment } from "../../analysis/syntax";
import { cached, MAX_DEPTH, type Aliases, type Call } from "./aliases";
import { bindingOf, declarationOf, isVariableName, lookUp, type Binding } from "./bindings";
import { isStatement, isWaitedFor, methodsIn, runsCallbacks } from "./call-sites";
import type { Definition, Definitions } from "./definitions";
import { globalKey, memberKey, SHARED_HOLDER } from "./globals";
import { changesFirstArgument, configuresPackage, globalsSetBy, isOutward, isReader, prepares } from "./known-calls";
import {
  assignedPlaces,
  contains,
  isFunction,
  isThis,
  lastName,
  loadedSpecifier,
  ownNodes,
  rootOf,
  unwrap,
  walk,
  type FunctionWithBody,
} from "./syntax";

/** The `depth` of giving a variable a new value. Changing the object in it is 0, changing an object in that one 1. */
export const REASSIGNED = -1;

export interface Change {
  readonly binding: Binding;
  readonly depth: number;
  /** Made inside a called function, or supposed of a call that cannot be seen into. */
  readonly isIndirect?: boolean;
  /** Possible, but the call is more likely to act on the world. It is left out, and the user is told. */
  readonly isDoubtful?: boolean;
}

const STORING = /^(push|unshift|set|add|assign)$/;
const indirect = (changes: Change[]): Change[] => changes.map((change) => ({ ...change, isIndirect: true }));
const doubtful = (changes: Change[]): Change[] => changes.map((change) => ({ ...change, isDoubtful: true }));

/** What code reads and what it may change, looking through aliases and into the project's functions. */
export class Effects {
  private readonly globals = new Map<string, Binding>();
  private readonly summaries = new Map<ts.Node, Change[]>();
  private readonly methods = new Map<ts.SourceFile, ReturnType<typeof methodsIn>>();

  constructor(
    private readonly definitions: Definitions,
    private readonly aliases: Aliases,
  ) {}

  readBy(code: ts.Node): Set<Binding> {
    const read = new Set<Binding>();
    walk(code, (node) => {
      if (isThis(node) || isVariableName(node)) read.add(bindingOf(node) ?? this.global(lastName(node) ?? "this"));
      else if (isAccess(node)) read.add(this.global(globalKey(node)));
      else if (ts.isBindingElement(node)) read.add(this.global(`.${lastName(node.propertyName ?? node.name)}`));
      else if (ts.isDecorator(node)) read.add(this.global("Reflect"));
      else if (ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node))
        for (const binding of jsxFactories(node)) read.add(binding);
    });
    return read;
  }

  /** A function that `code` merely defines changes nothing. */
  changedBy(code: ts.Node): Change[] {
    const changes: Change[] = [];
    walk(code, (node) => {
      if (isFunction(node)) {
        changes.push(
          ...((ts.canHaveDecorators(node) && ts.getDecorators(node)) || []).flatMap((decorator) => this.changedBy(decorator)),
        );
        return false;
      }
      changes.push(...writtenPlaces(node).flatMap((place) => this.assign(place)));
      if (ts.isCallExpression(node) || ts.isNewExpression(node)) changes.push(...this.call(node));
      if (ts.isImportDeclaration(node) && !node.importClause) changes.push(...this.load(lastName(node.moduleSpecifier), node));
      if (ts.isExpressionStatement(node)) changes.push(...this.load(loadedSpecifier(unwrap(node.expression)), node));
      if (ts.isAwaitExpression(node)) changes.push(...this.complete(node.expression));
      if (ts.isDecorator(node)) changes.push(...this.decorate(node.expression));
    });
    return changes;
  }

  /** The stand-in for something global, by its `globalKey`. */
  private global(name: string): Binding {
    if (!this.globals.has(name)) this.globals.set(name, { name, names: [] });
    return this.globals.get(name) as Binding;
  }

  assign(place: ts.Node): Change[] {
    if (!isAccess(place)) return [{ binding: bindingOf(place) ?? this.global(lastName(place) ?? ""), depth: REASSIGNED }];
    const isGlobal = this.definitions.of(rootOf(place))?.kind === "platform";
    return [...this.mutate(place.expression, 0), ...(isGlobal ? [{ binding: this.global(globalKey(place)), depth: 0 }] : [])];
  }

  private mutate(value: ts.Node, depth: number): Change[] {
    const shared = this.aliases.originsOf(value).filter(({ minDepth }) => depth >= minDepth);
    const changes = shared.map(({ binding, shift }) => ({ binding, depth: Math.min(MAX_DEPTH, Math.max(0, depth + shift)) }));
    const node = unwrap(value);
    const isGlobal = ts.isIdentifier(rootOf(node)) && !bindingOf(rootOf(node)) && !SHARED_HOLDER.test(lastName(node) ?? "");
    return isGlobal ? [...changes, { binding: this.global(globalKey(node)), depth }] : changes;
  }

  private call(call: Call): Change[] {
    const called = unwrap(call.expression);
    const definition = this.definitions.of(called);
    const known = this.aliases.calleeOf(call);
    const callees = known ? [known] : definition ? [] : this.methodsLike(called);
    const own = callees.length > 0 ? callees.flatMap((callee) => this.enter(callee, call)) : this.suppose(call, definition);
    const callbacks = runsCallbacks(call, definition)
      ? (call.arguments ?? []).flatMap((argument) => this.callback(argument))
      : [];
    return [...own, ...callbacks];
  }

  private enter(callee: FunctionWithBody, call: Call): Change[] {
    return indirect(
      this.summary(callee).flatMap((change) => {
        if (!isLocal(change.binding, callee)) return [change];
        if (change.depth === REASSIGNED) return [];
        const changes = this.aliases
          .passedFor(change.binding, call, callee)
          .flatMap(({ value, shift }) => this.mutate(value, change.depth + shift));
        return change.isDoubtful ? doubtful(changes) : changes;
      }),
    );
  }

  private callback(argument: ts.Node): Change[] {
    const definition = this.definitions.of(argument);
    if (definition?.kind !== "node" || !isFunction(definition.node)) return [];
    const { node: callback } = definition;
    const items = ts.isCallExpression(argument.parent) ? unwrap(argument.parent.expression) : undefined;
    return indirect(
      this.summary(callback).flatMap((change) => {
        if (!isLocal(change.binding, callback)) return [change];
        // The parameters of a callback written in place are aliases already; those of `users.forEach(touch)` are not.
        const isParameter = change.binding.names.some((name) => declarationOf(name).parent === callback);
        const reachesItems =
          isParameter && change.depth !== REASSIGNED && unwrap(argument) !== callback && items && isAccess(items);
        return reachesItems ? this.mutate(items.expression, change.depth + 1) : [];
      }),
    );
  }

  /** Waiting for a promise lets the work that made it finish. */
  private complete(promise: ts.Node): Change[] {
    const node = unwrap(promise);
    if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((element) => this.complete(element));
    if (ts.isCallExpression(node))
      return lastName(rootOf(node.expression)) === "Promise" ? node.arguments.flatMap((each) => this.complete(each)) : [];
    const made = bindingOf(node)?.names.map(declarationOf).find(ts.isVariableDeclaration)?.initializer;
    return made ? indirect(cached(this.summaries, made, () => this.changedBy(made))) : [];
  }

  /** `@mark()` applies the function that `mark` returns. */
  private decorate(decorator: ts.Expression): Change[] {
    const factory = ts.isCallExpression(decorator) ? this.aliases.calleeOf(decorator) : undefined;
    return (factory ? ownNodes(factory.body, isFunction) : [decorator]).flatMap((applied) => this.callback(applied));
  }

  private summary(code: FunctionWithBody | ts.SourceFile): Change[] {
    return cached(this.summaries, code, () => {
      const distinct = new Map<Binding, Change[]>();
      for (const change of this.changedBy(ts.isSourceFile(code) ? code : code.body)) {
        const known = cached(distinct, change.binding, () => []);
        if (!known.some(({ depth, isDoubtful }) => depth === change.depth && isDoubtful === change.isDoubtful))
          known.push(change);
      }
      return [...distinct.values()].flat();
    });
  }

  /** A call whose source is out of sight. */
  private suppose(call: Call, definition: Definition | undefined): Change[] {
    const called = unwrap(call.expression);
    const name = lastName(called) ?? "";
    const [first, second] = call.arguments ?? [];
    if (ts.isNewExpression(call) || isThis(called) || isOutward(name)) return [];
    if (isAccess(called) && (name === "call" || name === "apply")) {
      return [...this.callback(called.expression), ...this.borrowed(called.expression, first)];
    }
    if (definition?.kind === "platform" || definition?.kind === "package") {
      const changes = first && changesFirstArgument(name, call.arguments.length) ? this.mutate(first, 0) : [];
      if (definition.kind === "package" && first && isStatement(call)) changes.push(...doubtful(this.mutate(first, 0)));
      if (name === "defineProperty" && second && ts.isStringLiteralLike(second))
        changes.push({ binding: this.global(memberKey(first, second.text)), depth: 0 });
      if (definition.kind === "platform" || !isAccess(called) || !configuresPackage(name)) return changes;
      return [...changes, ...this.mutate(called.expression, 0), ...this.load(definition.specifier, call)];
    }
    if (isAccess(called)) {
      const changes = isReader(name) ? [] : this.mutate(called.expression, 0);
      if (isWaitedFor(call) && !prepares(name)) return doubtful(changes);
      return STORING.test(name) ? changes : indirect(changes);
    }
    // A function made at run time may hold state, which it shares with those made along with it.
    const declaration = bindingOf(called)?.names.map(declarationOf).find(ts.isVariableDeclaration);
    const changes = indirect(
      (declaration ? namesDeclaredBy(declaration.name) : []).flatMap((sibling) => this.mutate(sibling, 0)),
    );
    return isWaitedFor(call) && !prepares(name) ? doubtful(changes) : changes;
  }

  /** `list.push.apply(list, more)`. */
  private borrowed(method: ts.Node, receiver: ts.Node | undefined): Change[] {
    return receiver && isAccess(method) && !isReader(lastName(method) ?? "") ? this.mutate(receiver, 0) : [];
  }

  /** The file's own methods of that name, for a receiver whose class is not evident. */
  private methodsLike(called: ts.Node): FunctionWithBody[] {
    const name = lastName(called);
    if (!isAccess(called) || name === undefined || name in Array.prototype || name in Map.prototype || name in Set.prototype)
      return [];
    const file = called.getSourceFile();
    return cached(this.methods, file, () => methodsIn(file)).flatMap((each) => (each.name === name ? [each.method] : []));
  }

  /** What loading a module for its effects changes outside that module. */
  private load(specifier: string | undefined, from: ts.Node): Change[] {
    if (specifier === undefined) return [];
    const module = this.definitions.moduleAt(specifier, from);
    if (module?.kind !== "node" || !ts.isSourceFile(module.node))
      return globalsSetBy(specifier).map((name) => ({ binding: this.global(name), depth: 0 }));
    return this.summary(module.node).filter(({ binding }) => !isLocal(binding, module.node));
  }
}

function isLocal(binding: Binding, code: ts.Node): boolean {
  return binding.scope !== undefined && contains(code, binding.scope);
}

function writtenPlaces(node: ts.Node): ts.Node[] {
  if (isAssignment(node)) return assignedPlaces(node.left);
  if (ts.isDeleteExpression(node)) return assignedPlaces(node.expression);
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return assignedPlaces(node.initializer);
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  const counts = isUnary && (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken);
  return counts ? assignedPlaces(node.operand) : [];
}

/** JSX compiles to calls of a function that the source need not mention. */
function jsxFactories(node: ts.Node): Binding[] {
  const pragma = /@jsx\s+(\w+)/.exec(node.getSourceFile().text.slice(0, 500))?.[1];
  return ["React", "h", "createElement", "Fragment", pragma ?? "jsx"].flatMap((name) => lookUp(name, node) ?? []);
}
