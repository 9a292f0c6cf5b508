// What the statements around a target read and change, as the effects analysis tells it.
import { ts } from "ts-morph";
import { isBuiltInMethod } from "../../analysis/effects/built-in-methods";
import { DEEP, linksOf, once, rootValueOf, unique, type Values } from "../../analysis/effects/heap";
import { type Effect, isGuessed, isLater, ITEM, Study, type Value } from "../../analysis/effects/study";
import { headerOf, type Step } from "../../analysis/effects/summary";
import type { Sources } from "../modules/sources";
import { argumentsChangedBy, conductOf, configures, isInMemory, isListening, isLogging, isResultUnused } from "./known-calls";
import { heldBy, inReachOf, keptBy, type Place, POSITION, wholeOf, WORLD } from "./places";
import { ProjectView } from "./project-view";
import type { Route } from "./route";
import type { Unit } from "./units";

export interface Access extends Place {
  /** In a timer, a listener or a `then`, or in an async function, where it may come after an `await`. */
  readonly later?: "whole" | "part";
}

export interface Change extends Access {
  /** Made inside a called function, or supposed of a call that cannot be seen into. */
  readonly isIndirect: boolean;
  /** Possible, but the code may act on the world. It is left out, and the user is told. */
  readonly isDoubtful: boolean;
}

export interface Footprint {
  readonly effects: readonly Effect[];
  readonly changes: readonly Change[];
  /** It has an `await` of its own. */
  readonly waits: boolean;
  /** It calls something that may act on the world. */
  readonly isOutward: boolean;
  readonly prints: boolean;
}

const FULL_FUEL = 3000;
/** After so many steps, calls are followed only a little way, so that a huge file still gets its answer. */
const MOST_STEPS = 80_000;

export class Footprints {
  readonly study: Study;
  private readonly known = new Map<ts.Node, Footprint>();
  private readonly outwardCalls = new Set<ts.Node>();

  private looked = 0;

  constructor(file: ts.SourceFile, route: Route, sources: Sources) {
    const view = new ProjectView(file, sources, () => this.study.spent);
    const entered = new Set(route.entries.map(({ owner }) => owner));
    const isTired = (): boolean => this.study.spent > MOST_STEPS;
    this.study = new Study(view.home, {
      runsInOrder: (code) => entered.has(code) || view.isNear(code),
      get callFuel(): number {
        return isTired() ? FULL_FUEL / 15 : FULL_FUEL;
      },
    });
  }

  /** Call in the order in which the units run, with those of one loop together: a later round sees what an earlier one stored. */
  follow(units: readonly Unit[], repeats: boolean): void {
    let effects: Effect[][] = [];
    const work = (): void => void (effects = units.map((unit) => this.effectsOf(unit)));
    if (repeats) this.study.untilSettled(work);
    else work();
    units.forEach(({ node }, index) => this.known.set(node, this.footprintOf(effects[index]!)));
  }

  of(unit: Unit): Footprint {
    if (!this.known.has(unit.node)) this.follow([unit], false);
    return this.known.get(unit.node)!;
  }

  ofCode(code: ts.Node): Footprint {
    return this.footprintOf(this.study.effectsOf(code));
  }

  readsOf({ effects }: Footprint): Access[] {
    const reads: Access[] = [];
    for (const later of [undefined, "whole", "part"] as const) {
      const own = effects.filter((effect) => timeOf(effect) === later);
      const direct = own.filter(({ kind }) => kind === "read");
      const calls = own.filter(({ kind, doubt }) => kind === "call" && doubt !== "override");
      const handed = calls.filter(({ doubt }) => !doubt).flatMap(valuesIn);
      const deep = heldBy(direct.flatMap(({ of, key }) => (key === DEEP ? of : [])));
      const kept = unique([...deep, ...direct.map(({ of }) => of)].map(rootValueOf)).flatMap(keptBy);
      const places = [
        ...direct,
        ...wholeOf(deep),
        ...wholeOf(inReachOf([...handed, ...kept], this.study)),
        ...calls.flatMap(stateOf),
      ];
      for (const { of, key } of places) reads.push({ of, key, later });
    }
    return reads;
  }

  private effectsOf({ node, code }: Unit): Effect[] {
    const header: Step | undefined = ts.isForOfStatement(node) || ts.isForInStatement(node) ? headerOf(node) : undefined;
    return header ? this.study.effectsOf(node, header) : code.flatMap((part) => this.study.effectsOf(part));
  }

  private footprintOf(effects: readonly Effect[]): Footprint {
    const calls = effects.filter(({ kind, doubt }) => kind === "call" && doubt !== "override");
    const outward = new Set(calls.filter((call) => conductOf(call) === "outward"));
    for (const { node } of outward) this.outwardCalls.add(node);
    const isOutward = [...outward].some((call) => !isHeard(call));
    // A guess is no reason to run callbacks that act on the world.
    const isRisky = [...outward].some((call) => isGuessed(call) && !isHeard(call));
    const changes: Change[] = [];
    const seen = { own: new Map() };
    const add = (places: readonly Place[], traits: Omit<Change, keyof Place>): void => {
      for (const { of, key } of places)
        once(seen, of, `${key} ${Object.values(traits).join()}`, () => changes.push({ of, key, ...traits }));
    };
    const isUnfollowed = ({ of }: Effect): boolean => of.origin === "made";
    for (const effect of [...effects.filter(({ kind }) => kind === "write"), ...calls.filter((call) => !isUnfollowed(call))]) {
      const isCall = effect.kind === "call";
      const isDoubtful =
        (isRisky && (isCall || isGuessed(effect))) ||
        (effect.doubt === "iteration" && isOutward) ||
        ((isCall || effect.method !== undefined) && this.outwardCalls.has(effect.node)) ||
        linksOf(effect).some(({ unseen }) => unseen && this.outwardCalls.has(unseen.node));
      const traits = { isDoubtful, later: timeOf(effect), isIndirect: isCall || effect.trail !== undefined };
      const [likely, possible] = isCall ? this.supposedOf(effect) : this.writtenBy(effect);
      add(likely, traits);
      add(possible, { ...traits, isDoubtful: true });
    }
    // A function that was too much to follow may change whatever it can get at.
    const unfollowed = inReachOf(calls.filter(isUnfollowed).flatMap(valuesIn), this.study, true);
    add(wholeOf(unfollowed).filter(mayChange), { isDoubtful: true, later: undefined, isIndirect: true });
    return {
      effects,
      changes,
      isOutward,
      waits: effects.some(({ kind, trail }) => kind === "wait" && !trail),
      prints: effects.some((effect) => /^(call|world)$/.test(effect.kind) && isLogging(effect)),
    };
  }

  /** Once too many objects have been looked through, only the objects themselves count. */
  private heldBy(values: Values): Values {
    const held = this.looked > MOST_STEPS ? values : [...heldBy(values)];
    this.looked += held.length;
    return held;
  }

  /** What a package returned may be something that it was handed, as with `_.first(rows).count++`. */
  private writtenBy(write: Effect): [likely: Place[], possible: Place[]] {
    const { of, key, method } = write;
    const fits = ({ kind, origin }: Value): boolean =>
      origin === "made" ? kind !== "function" && (!method || method === "assign" || kind !== "object") : origin === "given";
    const aliases = this.heldBy(keptBy(of))
      .filter(fits)
      .map((alias) => ({ of: alias, key }));
    return this.outwardCalls.has(rootValueOf(of).node) ? [[write], aliases] : [[write, ...aliases], []];
  }

  /** A call that is out of sight is judged by its name. */
  private supposedOf(call: Effect): [likely: Place[], possible: Place[]] {
    const { of: callee, receiver = [], doubt } = call;
    if (doubt === "iteration") return [stateOf(call), []];
    if (conductOf(call) === "reads") return [[], []];
    const objects = (receiver.length > 0 ? receiver : [callee]).filter(({ origin }) => origin !== "outside");
    const inner = objects.map((of): Place => {
      const isOwnWord = doubt === "name" || of.origin === "made";
      return isOwnWord ? { of, key: ITEM } : { of: of.origin === "returned" ? rootValueOf(of) : of, key: DEEP };
    });
    const likely = [...inner, ...configuredBy(call), ...stateOf(call).filter(({ key }) => key === POSITION)];
    if (isBuiltInMethod(callee.key ?? "") && objects.length > 0) return [likely, []];
    const changed = argumentsChangedBy(call);
    const given = (values: Values): Place[] => wholeOf(this.heldBy(values)).filter(mayChange);
    const wrapped =
      isListening(call) || isInMemory(call) ? [] : given(objects.flatMap(keptBy)).filter(({ of }) => of.origin === "made");
    const world = isResultUnused(call) ? stateOf(call) : [];
    return [
      [...likely, ...given(changed.likely)],
      [...given(changed.possible), ...wrapped, ...world],
    ];
  }
}

function valuesIn({ of, receiver = [], args = [] }: Effect): Values {
  return [of, ...receiver, ...args];
}

function timeOf(effect: Effect): Access["later"] {
  return isLater(effect) || isHeard(effect) ? "whole" : linksOf(effect).find(({ later }) => later)?.later;
}

/** Whether it happens in a listener, which adding a listener does not call. */
function isHeard(effect: Effect): boolean {
  return linksOf(effect).some(({ unseen }) => unseen && isListening(unseen));
}

function mayChange({ of: { kind, origin, binding } }: Place): boolean {
  return origin === "variable" ? /^(let|var)$/.test(binding?.kind ?? "") : origin !== "outside" && kind !== "function";
}

/** The state, out of sight, on which a call depends. */
function stateOf({ of: callee, receiver = [], doubt }: Effect): Place[] {
  if (doubt === "iteration" || callee.key === "next") return receiver.map((of) => ({ of, key: POSITION }));
  if (callee.origin !== "outside") return [];
  let holder = callee;
  while (holder.owner?.name) holder = holder.owner;
  return [{ of: holder, key: WORLD }];
}

/** `dayjs.extend(utc)` changes its package. */
function configuredBy(call: Effect): Place[] {
  return configures(call) ? [{ of: rootValueOf(call.of), key: DEEP }] : [];
}
