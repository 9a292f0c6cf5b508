import { ts } from "ts-morph";
import type { Sources } from "../modules/sources";
import { Aliases, cached } from "./aliases";
import { declarationOf, type Binding } from "./bindings";
import { Definitions } from "./definitions";
import { Effects, REASSIGNED, type Change } from "./effects";
import { isReader } from "./known-calls";
import { runsLater, storedValues } from "./lasting";
import type { Route } from "./route";
import { assignedPlaces, contains, isFunction, isLoop, lastName, ownNodes } from "./syntax";
import type { Target } from "./target";
import { isJump, unitsOf, type Unit } from "./units";

/**
 * Works out which statements a target needs. A variable is needed as of a `horizon`, an offset in the file:
 * what changes it after that point is left out.
 */
export class Slicer {
  readonly definitions: Definitions;
  readonly effects: Effects;
  /** The horizon of the target itself. */
  readonly horizon: number;
  private readonly aliases: Aliases;
  private readonly units: Map<ts.Node, Unit>;
  private readonly changers = new Map<Binding, { unit: Unit; change: Change }[]>();
  private readonly reads = new Map<ts.Node, Binding[]>();
  private readonly needs = new Map<Binding, { horizon: number; depth: number }[]>();
  private readonly kept = new Map<ts.Node, number>();
  private readonly changesOtherFiles: boolean;
  private readonly doubted = new Set<ts.Node>();
  private readonly pending: (() => void)[] = [];

  constructor(
    private readonly file: ts.SourceFile,
    private readonly target: Target,
    private readonly route: Route,
    sources: Sources,
  ) {
    this.definitions = new Definitions(sources, file);
    this.aliases = new Aliases(this.definitions);
    this.effects = new Effects(this.definitions, this.aliases);
    this.horizon = route.loops[0]?.end ?? target.span.start;
    const units = [file, ...route.entries.map(({ body }) => body)].flatMap((body) => unitsOf(body));
    this.units = new Map(units.map((unit) => [unit.node, unit]));
    for (const unit of units.filter(({ node }) => !this.isTargeted(node))) {
      for (const change of this.changesOf(unit)) cached(this.changers, change.binding, () => []).push({ unit, change });
    }
    this.changesOtherFiles = [...this.changers.keys()].some(({ scope }) => scope?.getSourceFile() !== file);
    for (const node of [...target.before, target.node]) this.needCode(node);
    for (const { items } of route.entries) if (items) this.needCode(items, items.pos);
    // Loops and switches around the target always run. An `if` there runs only if it bears on the value.
    for (const node of route.around)
      if (isLoop(node) || ts.isSwitchStatement(node)) this.keep(this.units.get(node), this.horizon);
  }

  isKept(node: ts.Node): boolean {
    return this.kept.has(node);
  }

  /** The statements that were left out although they may change something needed. */
  leftInDoubt(): ts.Node[] {
    return [...this.doubted].filter((node) => !this.isKept(node)).sort((a, b) => a.pos - b.pos);
  }

  keptCode(): ts.Node[] {
    return [...this.kept.keys()].flatMap((node) => this.units.get(node)?.code ?? []);
  }

  isNeeded(binding: Binding | undefined): boolean {
    return binding !== undefined && this.needs.has(binding);
  }

  needCode(code: ts.Node, horizon = this.horizon): void {
    for (const binding of this.readBy(code)) this.need(binding, horizon);
  }

  /** Changes shallower than `depth` do not matter: a copy of a list is not affected by a `push` to the original. */
  need(binding: Binding | undefined, horizon = this.horizon, depth = REASSIGNED): void {
    if (!binding) return;
    const known = cached(this.needs, binding, () => []);
    if (known.some((need) => need.horizon >= horizon && need.depth <= depth)) return;
    known.push({ horizon, depth });
    this.pending.push(() => {
      for (const name of binding.names) this.needDeclaration(name, horizon);
      const imported = this.changesOtherFiles ? this.definitions.importedNode(binding) : undefined;
      if (imported) this.needElsewhere(imported, horizon);
      for (const { unit, change } of this.changers.get(binding) ?? []) {
        if (change.depth < depth || !this.runsBefore(unit, change, horizon)) continue;
        if (change.isDoubtful) this.doubted.add(unit.node);
        else this.keep(unit, horizon);
      }
    });
  }

  keepStatement(statement: ts.Node): void {
    this.keep(this.units.get(statement), this.horizon);
  }

  /** Follows up everything that has been asked for. Returns whether there was anything. */
  settle(): boolean {
    const hadWork = this.pending.length > 0;
    do {
      for (let step = this.pending.pop(); step; step = this.pending.pop()) step();
      for (const unit of this.units.values())
        if (!this.isKept(unit.node) && this.controlsKeptCode(unit)) this.keep(unit, this.horizon);
    } while (this.pending.length > 0);
    return hadWork;
  }

  private isTargeted(node: ts.Node): boolean {
    return node.end > this.target.span.start && node.end <= this.target.span.end && node.getStart() >= this.target.span.start;
  }

  private readBy(code: ts.Node): Binding[] {
    return cached(this.reads, code, () => [...this.effects.readBy(code)]);
  }

  private changesOf({ node, code }: Unit): Change[] {
    const assigned = ts.isForOfStatement(node) || ts.isForInStatement(node) ? assignedPlaces(node.initializer) : [];
    return [...code.flatMap((part) => this.effects.changedBy(part)), ...assigned.flatMap((place) => this.effects.assign(place))];
  }

  private needDeclaration(name: ts.Identifier, horizon: number): void {
    const declaration = declarationOf(name);
    if (name.getSourceFile() !== this.file) return this.needCode(declaration, horizon);
    // A variable inside a function that is kept or left out as a whole has no unit of its own.
    const holder = ts.findAncestor(declaration, (node) => this.units.has(node) || isFunction(node));
    if (holder && (holder === declaration || !isFunction(holder))) this.keep(this.units.get(holder), horizon);
  }

  /** Another file runs as a whole, but this one may change the state that its export reads. */
  private needElsewhere(exported: ts.Node, horizon: number): void {
    if (exported.getSourceFile() === this.file) return;
    if (ts.isIdentifier(exported)) this.need(this.aliases.originsOf(exported)[0]?.binding, horizon);
    else this.needCode(exported, horizon);
  }

  private runsBefore({ node }: Unit, change: Change, horizon: number): boolean {
    if (ts.isImportDeclaration(node) || node.end <= horizon) return true;
    if (this.route.around.has(node)) return true;
    // A function is called once its file has been set up, so plain set-up further down counts as well.
    return (
      !change.isIndirect &&
      this.route.entries.some(
        ({ anchor, items }) =>
          !items && node.pos >= anchor.end && contains(ts.findAncestor(anchor.parent, isFunction) ?? this.file, node),
      )
    );
  }

  private keep(unit: Unit | undefined, horizon: number): void {
    if (!unit || (this.kept.get(unit.node) ?? -1) >= horizon || this.isTargeted(unit.node)) return;
    this.kept.set(unit.node, horizon);
    this.pending.push(() => {
      const ownHorizon = Math.max(this.outermostLoop(unit.node)?.end ?? 0, unit.node.getStart());
      for (const code of unit.code) {
        this.needCode(code, runsLater(code, this.aliases) ? Math.max(horizon, ownHorizon) : ownHorizon);
        // What the statement stores stays shared, so later changes to it show through.
        for (const { binding, shift, minDepth } of storedValues(code, unit.node).flatMap((value) =>
          this.aliases.originsOf(value),
        )) {
          this.need(binding, horizon, Math.max(0, shift + minDepth));
        }
      }
      if (unit.parent && !this.route.around.has(unit.parent.node)) this.keep(unit.parent, horizon);
    });
  }

  private outermostLoop(node: ts.Node): ts.Node | undefined {
    let outermost: ts.Node | undefined;
    for (let around: ts.Node | undefined = node; around; around = around.parent) {
      if (isLoop(around) || this.route.loops.includes(around)) outermost = around;
    }
    return outermost;
  }

  /** Whether a statement that changes nothing needed still decides if, or how often, kept code runs. */
  private controlsKeptCode(unit: Unit): boolean {
    const { node } = unit;
    if (this.route.around.has(node))
      return ts.isIfStatement(node) && (this.outermostLoop(node) !== undefined || this.testsNeeded(unit));
    // Whether a `catch` runs depends on everything that may throw.
    for (let inner = unit; inner.parent; inner = inner.parent) {
      const { node: outer } = inner.parent;
      const isCaught =
        ts.isTryStatement(outer) && inner.node === outer.tryBlock && outer.catchClause && this.isKept(outer.catchClause);
      if (isCaught && !this.route.around.has(outer) && !this.isTargeted(node)) return true;
    }
    if (!isJump(node) || this.isTargeted(node) || (node.end > this.horizon && !this.isInKeptLoop(node))) return false;
    if (this.isInKeptLoop(node)) return true;
    if (ts.isBreakStatement(node)) return this.leavesKeptStatement(node);
    for (let guard = unit.parent; guard && !this.route.around.has(guard.node); guard = guard.parent) {
      if (ts.isIfStatement(guard.node) && this.testsNeeded(guard) && !ts.isContinueStatement(node)) return true;
    }
    return false;
  }

  private isInKeptLoop(jump: ts.Node): boolean {
    const isLocal = ts.isBreakOrContinueStatement(jump) && !jump.label;
    for (let node = jump.parent; node; node = node.parent) {
      if (this.route.loops.includes(node) || (isLoop(node) && this.isKept(node))) return true;
      if (isFunction(node) || (isLocal && (isLoop(node) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump))))) break;
    }
    return false;
  }

  private leavesKeptStatement(jump: ts.BreakStatement): boolean {
    const left = ts.findAncestor(jump, (node) =>
      jump.label
        ? ts.isLabeledStatement(node) && node.label.text === jump.label.text
        : isLoop(node) || ts.isSwitchStatement(node),
    );
    return left !== undefined && (this.isKept(left) || this.route.around.has(left));
  }

  /** Whether a condition looks at something that the value needs, and only looks. */
  private testsNeeded({ code }: Unit): boolean {
    const isHarmless = (call: ts.CallExpression): boolean => isReader(lastName(call.expression) ?? "");
    return code.some(
      (test) =>
        ownNodes(test, ts.isCallExpression).every(isHarmless) &&
        ownNodes(test, ts.isAwaitExpression).length === 0 &&
        this.readBy(test).some((binding) => binding.scope && this.isNeeded(binding)),
    );
  }
}
