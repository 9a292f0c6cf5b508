// The one account of what code reads, changes, keeps and calls. The gate, the bug rules and the evaluator all ask here.
import type { ts } from "ts-morph";
import type { Binding } from "../scope";
import type { SourceUnit } from "../source-unit";
import { isFunction } from "../syntax";
import {
  type Effect,
  type Heap,
  linksOf,
  movedTo,
  newFrame,
  type Site,
  stored,
  KEPT,
  MOST_PASSES,
  type Value,
  type Values,
  withLog,
} from "./heap";
import { definitionsOf, likelyValuesOf } from "./likely";
import { globalNamed, kindOfValue } from "./objects";
import { openSite, recall, run, variableOf } from "./run";
import { type Scope, Sight } from "./sight";
import { type Step, stepsOf } from "./summary";

export type { Effect, Value } from "./heap";
export { ITEM } from "./summary";

/** Answers about code as seen from one file. Values compare by identity, within one study. */
export class Study {
  private readonly start: Site;
  private root: ts.Node | undefined;

  constructor(unit: SourceUnit, scope?: Scope) {
    const isUnderStudy = (node: ts.Node): boolean =>
      !!this.root && node.pos >= this.root.pos && node.end <= this.root.end && node.getSourceFile() === this.root.getSourceFile();
    const heap: Heap = {
      sight: new Sight(unit, scope),
      own: new Map(),
      growth: 0,
      fuel: 0,
      reserve: 0,
      limit: 0,
      spent: 0,
      unfollowed: 0,
      isUnderStudy,
    };
    this.start = {
      heap,
      frame: newFrame(unit.file, undefined, true),
      trail: undefined,
      node: unit.file,
      log: [],
      isSurvey: false,
    };
  }

  get sight(): Sight {
    return this.start.heap.sight;
  }

  /** How many steps all questions have taken. */
  get spent(): number {
    return this.start.heap.spent;
  }

  /** What running a statement, an expression or a function's body may do, through every call in sight. */
  effectsOf(node: ts.Node, step: Step = stepsOf(node)): Effect[] {
    const at = this.siteAt(node);
    this.root = node;
    run(at, step);
    this.root = undefined;
    return at.log!;
  }

  /** The objects that an expression may be. */
  valuesOf(node: ts.Node): Values {
    return recall(this.siteAt(node), stepsOf(node));
  }

  /** The variable itself, as the code around its declaration sees it. */
  variable(binding: Binding, seenFrom?: Value): Value {
    const at = this.siteAt(binding.declaration);
    return variableOf(movedTo(at, at.node, seenFrom?.frame), binding);
  }

  /** For an object that came from elsewhere: what the code in sight passes or stores there. */
  likely(value: Value): Values {
    return likelyValuesOf(this.siteAt(value.node), value);
  }

  /** The functions that calling the expression may run. */
  functionsOf(callee: ts.Node): ts.FunctionLikeDeclaration[] {
    const at = this.siteAt(callee);
    const found = new Set(this.valuesOf(callee));
    for (const value of found) {
      const more =
        value.origin === "made"
          ? value.kind === "bound"
            ? stored(value, KEPT)
            : []
          : definitionsOf(at, value.owner, value.key, false, value).functions;
      for (const each of more) found.add(each);
    }
    return [...new Set([...found].flatMap(({ kind, node }) => (kind === "function" && isFunction(node) ? node : [])))];
  }

  /** A global by its path, such as `process.env`. */
  global(path: string): Value {
    return globalNamed(this.start, path);
  }

  /** For the statements of a loop, asked about one by one: repeats `work` until they store nothing new. */
  untilSettled(work: () => void): void {
    const { heap } = this.start;
    for (let pass = 0, growth = -1; pass < MOST_PASSES && growth !== heap.growth; pass++) {
      growth = heap.growth;
      work();
    }
  }

  kindOf(value: Value): ReturnType<typeof kindOfValue> {
    return kindOfValue(this.start, value);
  }

  private siteAt(node: ts.Node): Site {
    const { heap } = this.start;
    heap.fuel = heap.sight.scope.callFuel;
    heap.reserve = heap.sight.scope.callFuel * CALLS_AT_FULL_ALLOWANCE;
    heap.limit = heap.reserve * 2;
    return openSite(withLog(this.start, []), node);
  }
}

const CALLS_AT_FULL_ALLOWANCE = 6;

/** The calls that lead to the effect, outermost first. */
export function callsTo(effect: Pick<Effect, "trail">): ts.Node[] {
  return [...new Set(linksOf(effect).map(({ node }) => node))];
}

/** Whether a callee on the way was found by its name alone, or is a callback that was handed to code out of sight. */
export function isGuessed(effect: Effect): boolean {
  return linksOf(effect).some((link) => link.isGuessed);
}

/** Whether it happens in a timer or a `then`, after the code that is running now. */
export function isLater(effect: Effect): boolean {
  return linksOf(effect).some(({ later }) => later === "whole");
}
