import { ts } from "ts-morph";
import { CONTENT, linksOf, rootValueOf, stored, type Value, type Values } from "../../analysis/effects/heap";
import { reachableFrom } from "../../analysis/effects/objects";
import { INHERITED } from "../../analysis/effects/summary";
import { type Binding, bindingOf, declaredNames, lookUp } from "../../analysis/scope";
import { contains, someNode, thisOwnerOf } from "../../analysis/syntax";
import type { Sources } from "../modules/sources";
import { type Change, type Footprint, Footprints } from "./footprints";
import { isReader } from "./known-calls";
import { heldBy, inReachOf, overlap, type Place, shownWith, wholeOf } from "./places";
import type { Route } from "./route";
import { isFunction, isLoop, isSuperCall, isThis, lastName, mentionsIn, ownNodes } from "./syntax";
import type { Target } from "./target";
import { isJump, unitsOf, type Unit } from "./units";

/** A variable, or for `this`, the function that it belongs to. */
export type Variable = Binding | ts.Node;

/**
 * Works out which statements a target needs. A place in memory is needed as of a `horizon`, an offset in the file:
 * what changes it after that point is left out.
 */
export class Slicer {
  /** The horizon of the target itself. */
  private readonly horizon: number;
  private readonly footprints: Footprints;
  private readonly units: Map<ts.Node, Unit>;
  /** By the root of the value that they change. */
  private readonly changers = new Map<Value, { unit: Unit; change: Change }[]>();
  private readonly waiting: Unit[] = [];
  private readonly needs = new Map<Value, Map<string, number>>();
  private readonly variables = new Set<Variable>();
  private readonly exposed = new Set<Variable>();
  private readonly kept = new Map<ts.Node, number>();
  private readonly doubted = new Set<ts.Node>();
  private readonly pending: (() => void)[] = [];
  private readonly targetWaits: boolean;

  constructor(
    private readonly file: ts.SourceFile,
    private readonly target: Target,
    private readonly route: Route,
    sources: Sources,
  ) {
    this.footprints = new Footprints(file, route, sources);
    this.horizon = route.loops[0]?.end ?? target.span.start;
    const units = [file, ...route.entries.map(({ body }) => body)].flatMap((body) => unitsOf(body));
    this.units = new Map(units.map((unit) => [unit.node, unit]));
    this.follow(units);
    const footprints = [...target.before, target.node].map((code) => this.needCode(code));
    const shown = this.shownValues();
    this.targetWaits = footprints.some(({ waits }) => waits) || shown.some(({ kind }) => kind === "promise");
    this.needShown(shown);
    for (const { items } of route.entries) {
      if (!items) continue;
      this.needCode(items, items.pos);
      this.needShown(this.footprints.study.valuesOf(items), items.pos);
    }
    // Loops and switches around the target always run. An `if` there runs only if it bears on the value.
    for (const node of route.around) if (isLoop(node) || ts.isSwitchStatement(node)) this.keep(this.units.get(node));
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

  isNeeded(variable: Variable | undefined): boolean {
    return variable !== undefined && this.variables.has(variable);
  }

  needCode(code: ts.Node, horizon = this.horizon): Footprint {
    const footprint = this.footprints.ofCode(code);
    this.needAllOf([code], footprint, horizon, horizon);
    return footprint;
  }

  /** For code that the slicer does not see, which may do anything with the variable. */
  need(binding: Binding | undefined): void {
    if (!binding || this.exposed.has(binding)) return;
    this.exposed.add(binding);
    const { study } = this.footprints;
    for (const place of wholeOf(inReachOf([study.variable(binding)], study))) this.needPlace(place, this.horizon);
  }

  /** Keeps an export that another file will use. */
  keepStatement(statement: ts.Node): void {
    this.keep(this.units.get(statement));
    for (const name of [...declaredNames(statement), ...mentionsIn(statement)]) {
      const binding = bindingOf(name);
      if (binding?.scope === this.file) this.need(binding);
    }
  }

  /** The names of the variables beside the target whose values it may change. They become needed, so as to be shown. */
  watchChanged(): string[] {
    const { study } = this.footprints;
    const { node } = this.target;
    const { effects, changes } = this.footprints.ofCode(node);
    const sure = changes.filter(({ isDoubtful }) => !isDoubtful).map(({ of }) => of);
    const candidates = new Map<string, { variable: Variable; cells: Values; values: Values }>();
    for (const cell of [...sure, ...effects.map(({ of }) => of)]) {
      const { binding, frame } = cell;
      if (
        binding &&
        frame?.isOpen &&
        !contains(node, binding.scope) &&
        lookUp(binding.name, this.route.anchor.parent) === binding
      )
        candidates.set(binding.name, { variable: binding, cells: [cell], values: stored(cell, CONTENT) });
    }
    for (const mention of mentionsIn(node)) {
      const variable = variableAt(mention);
      const isOuterThis = mention.kind === ts.SyntaxKind.ThisKeyword && variable === thisOwnerOf(node.parent);
      if (variable && (isOuterThis || bindingOf(mention)?.kind === "import"))
        candidates.set(mention.getText(), { variable, cells: [], values: study.valuesOf(mention) });
    }
    const changed = [...candidates].filter(([, { cells, values }]) => {
      const held = heldBy(values);
      return sure.some((each) => cells.includes(each) || held.has(each) || values.includes(rootValueOf(each)));
    });
    for (const [, { variable, cells, values }] of changed) {
      this.declare(variable);
      this.needShown([...cells, ...values]);
    }
    return changed.map(([name]) => name);
  }

  /** Its own, or that of the nearest base class that has one. */
  constructorOf(name: ts.Identifier): ts.ConstructorDeclaration | undefined {
    const classes = stored(this.footprints.study.variable(bindingOf(name)!), CONTENT);
    return reachableFrom(classes, INHERITED)
      .flatMap(({ node }) => (ts.isClassLike(node) ? node.members.filter(ts.isConstructorDeclaration) : []))
      .find(({ body }) => body);
  }

  /** Follows up everything that has been asked for. Returns whether there was anything. */
  settle(): boolean {
    const hadWork = this.pending.length > 0;
    do {
      for (let step = this.pending.pop(); step; step = this.pending.pop()) step();
      for (const unit of this.units.values()) if (!this.isKept(unit.node) && this.controlsKeptCode(unit)) this.keep(unit);
    } while (this.pending.length > 0);
    return hadWork;
  }

  /** Shows the analysis all that may run before the target, in that order. */
  private follow(units: readonly Unit[]): void {
    const isImport = ({ node }: Unit): boolean => ts.isImportDeclaration(node);
    const end = Math.max(this.horizon, this.target.span.end);
    const earlier = units.filter((unit) => !isImport(unit) && (unit.node.pos < end || this.isSetUp(unit.node, this.horizon)));
    const groups = new Map<ts.Node, Unit[]>();
    for (const unit of [...units.filter(isImport), ...earlier]) append(groups, this.outermostLoop(unit.node) ?? unit.node, unit);
    for (const [node, group] of groups) this.footprints.follow(group, this.outermostLoop(node) !== undefined);
    for (const unit of [...groups.values()].flat().filter(({ node }) => !this.isTargeted(node))) {
      // The copy of what is entered runs in its place, on an instance that its base class has set up.
      if (
        this.route.entries.some(({ owner }) => owner === unit.node) ||
        unit.code.some((code) => ownNodes(code, isSuperCall).length > 0)
      )
        continue;
      const { changes, waits, effects } = this.footprints.of(unit);
      const isOpaque = ts.isWithStatement(unit.node) || effects.some(({ kind, of }) => kind === "call" && of.name === "eval");
      if (isOpaque && unit.node.end <= this.horizon) this.doubted.add(unit.node);
      if (waits) this.waiting.push(unit);
      for (const change of changes) append(this.changers, rootValueOf(change.of), { unit, change });
    }
  }

  private isTargeted(node: ts.Node): boolean {
    return node.end > this.target.span.start && node.end <= this.target.span.end && node.getStart() >= this.target.span.start;
  }

  private shownValues(): Values {
    const { study } = this.footprints;
    const { node, shows, names } = this.target;
    if (shows === "value") return study.valuesOf(node);
    if (shows === "names") return names.flatMap((name) => stored(study.variable(lookUp(name, node.parent)!), CONTENT));
    // A traced loop shows every variable that it names.
    return mentionsIn(node).flatMap((mention) => (isThis(mention) ? [] : study.valuesOf(mention)));
  }

  private needShown(values: Values, horizon = this.horizon): void {
    for (const place of wholeOf(shownWith(values, this.footprints.study))) this.needPlace(place, horizon);
  }

  private needAllOf(code: readonly ts.Node[], footprint: Footprint, horizon: number, laterHorizon: number): void {
    for (const read of this.footprints.readsOf(footprint)) this.needPlace(read, read.later ? laterHorizon : horizon);
    for (const { of } of footprint.changes) if (of.frame?.isOpen) this.declare(of.binding);
    for (const part of code) {
      for (const mention of mentionsIn(part)) {
        const variable = variableAt(mention);
        const isInFunction = ts.findAncestor(mention, (node) => isFunction(node) || (node === part && "quit")) !== undefined;
        // What only an uncalled function names is declared all the same, unless that would act on the world.
        if (!isInFunction || !this.declarationsOf(variable).some((unit) => this.isLoud(unit))) this.declare(variable);
      }
      if (someNode(part, (node) => ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node)))
        for (const factory of jsxFactories(part)) this.need(factory);
      // Compiled decorators use `Reflect.metadata`, where a package has set that up.
      if (someNode(part, ts.isDecorator)) this.needShown([this.footprints.study.global("Reflect")], horizon);
    }
  }

  private isLoud(unit: Unit): boolean {
    const { isOutward, prints } = this.footprints.of(unit);
    return isOutward || prints;
  }

  private declare(variable: Variable | undefined): void {
    if (!variable || this.variables.has(variable)) return;
    this.variables.add(variable);
    for (const unit of this.declarationsOf(variable)) this.keep(unit, 0);
  }

  private declarationsOf(variable: Variable | undefined): Unit[] {
    return (variable && "declarations" in variable ? variable.declarations : []).flatMap((declaration) => {
      // A variable inside a function that is kept or left out as a whole has no unit of its own.
      const holder = ts.findAncestor(declaration, (node) => this.units.has(node) || isFunction(node));
      return (holder && (holder === declaration || !isFunction(holder)) && this.units.get(holder)) || [];
    });
  }

  private needPlace(place: Place, horizon: number): void {
    const { of, key } = place;
    const known = this.needs.get(of) ?? new Map<string, number>();
    if ((known.get(key) ?? -1) >= horizon) return;
    this.needs.set(of, known.set(key, horizon));
    this.pending.push(() => {
      if (of.frame?.isOpen) this.declare(of.binding);
      for (const { unit, change } of this.changers.get(rootValueOf(of)) ?? [])
        if (overlap(place, change)) this.needChange(unit, change, horizon);
    });
  }

  private needChange(unit: Unit, change: Change, horizon: number): void {
    const { node } = unit;
    const isEarlier = ts.isImportDeclaration(node) || node.end <= horizon || this.route.around.has(node);
    if (isEarlier ? this.isOnOtherBranch(node) : !this.isSetUp(node, horizon)) return;
    const { waits, effects } = this.footprints.of(unit);
    const loopStart = this.outermostLoop(node)?.pos ?? node.end;
    const pauses = this.waiting.filter((each) => each.node.pos >= loopStart && each.node.pos <= horizon);
    // What an async function does to its own objects is seen only through its promise.
    const isOwn = contains(node, linksOf(change.of)[0]?.node ?? change.of.node);
    if (change.later === "whole" && !isOwn && !waits && !this.targetWaits && pauses.length === 0) return;
    // Further down, a call that acts on the world or comes to the target is the program's run, not its set-up.
    const comesToTarget = (): boolean => effects.some(({ node }) => node.getSourceFile() === this.file && this.isTargeted(node));
    if (change.isDoubtful || (!isEarlier && change.isIndirect && (this.isLoud(unit) || comesToTarget())))
      return void this.doubted.add(node);
    this.keep(unit, horizon);
    // Waiting lets the work that was started go on.
    for (const pause of change.later && !isOwn ? pauses.filter((each) => each.node.end <= horizon) : []) {
      if (!this.footprints.of(pause).isOutward && (!waits || !this.isLoud(pause))) this.keep(pause, horizon);
      else if (!waits) this.doubted.add(pause.node);
    }
  }

  /** A function is called once the code around it has been set up, so statements further down count as well. */
  private isSetUp(node: ts.Node, horizon: number): boolean {
    return this.route.entries.some(
      ({ anchor, items }) =>
        !items &&
        node.pos >= anchor.end &&
        (horizon === this.horizon || (anchor.getStart() < horizon && horizon < anchor.end)) &&
        ts.findAncestor(node.parent, isFunction) === ts.findAncestor(anchor.parent, isFunction),
    );
  }

  /** Whether it stands in the `if` whose `else` holds the target. */
  private isOnOtherBranch(node: ts.Node): boolean {
    return [...this.route.around].some(
      (around) =>
        ts.isIfStatement(around) &&
        contains(around.thenStatement, node) &&
        !contains(around.thenStatement, this.target.node) &&
        !this.outermostLoop(around),
    );
  }

  private keep(unit: Unit | undefined, horizon = this.horizon): void {
    if (!unit || (this.kept.get(unit.node) ?? -1) >= horizon || this.isTargeted(unit.node)) return;
    const isNew = !this.isKept(unit.node);
    this.kept.set(unit.node, horizon);
    this.pending.push(() => {
      const footprint = this.footprints.of(unit);
      const ownHorizon = Math.max(this.outermostLoop(unit.node)?.end ?? 0, unit.node.getStart());
      // What it reads later, it may read at any pause up to the point where it is needed.
      const mayGoOn = !footprint.waits && (this.targetWaits || this.waiting.length > 0);
      if (isNew || mayGoOn) this.needAllOf(unit.code, footprint, ownHorizon, Math.max(mayGoOn ? horizon : 0, ownHorizon));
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
    if (!this.isTargeted(node) && this.mayThrowPastKeptCode(unit)) return true;
    if (!isJump(node) || this.isTargeted(node) || (node.end > this.horizon && !this.isInKeptLoop(node))) return false;
    if (this.isInKeptLoop(node)) return true;
    if (ts.isBreakStatement(node)) return this.leavesKeptStatement(node);
    for (let guard = unit.parent; guard && !this.route.around.has(guard.node); guard = guard.parent) {
      if (ts.isIfStatement(guard.node) && this.testsNeeded(guard) && !ts.isContinueStatement(node)) return true;
    }
    return false;
  }

  /** Whether a `catch` runs, and the rest of its `try` block, depends on everything that may throw. */
  private mayThrowPastKeptCode(unit: Unit): boolean {
    for (let inner = unit; inner.parent; inner = inner.parent) {
      const { node: outer } = inner.parent;
      if (!ts.isTryStatement(outer) || inner.node !== outer.tryBlock || !outer.catchClause) continue;
      if (!this.isKept(outer) || this.route.around.has(outer)) continue;
      const isSkippable = (kept: ts.Node): boolean => kept.pos >= unit.node.end && kept.end <= inner.node.end;
      if (!this.isKept(outer.catchClause) && ![...this.kept.keys()].some(isSkippable)) continue;
      const { effects, isOutward, prints } = this.footprints.of(unit);
      if (!isOutward) return !prints || effects.some(({ kind }) => kind === "throw");
      this.doubted.add(unit.node);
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
        mentionsIn(test).some((mention) => this.isNeeded(variableAt(mention))),
    );
  }
}

function variableAt(mention: ts.Node): Variable | undefined {
  return isThis(mention) ? thisOwnerOf(mention) : bindingOf(mention);
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  (lists.get(key) ?? lists.set(key, []).get(key)!).push(item);
}

/** JSX compiles to calls of a function that the source need not mention. */
function jsxFactories(node: ts.Node): Binding[] {
  const pragma = /@jsx\s+(\w+)/.exec(node.getSourceFile().text.slice(0, 500))?.[1];
  return ["React", "h", "createElement", "Fragment", pragma ?? "jsx"].flatMap((name) => lookUp(name, node) ?? []);
}
