import { ts } from "ts-morph";
import { type Decide, type Flow, flowOf, mapFlow, specialise, stepsIn } from "../../../../analysis/flow";
import { type Loop, variableKey } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import { commonOutcome, type Effect, type Path, pathsOf } from "../../../../analysis/paths";
import { firstAnswer } from "../../../../analysis/position";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import { targetOf } from "../../../../analysis/steps";
import { contains, isEmptyList, methodCall, numberOf, ownerOf, someNode } from "../../../../analysis/syntax";
import { comparisonAbout, decideQuantity, listOfFirst, listOfLast } from "../../../../analysis/terms";
import { type Feed, feedOf, isStateless } from "../../../pipeline/feed";
import { withStages } from "../../../pipeline/stages";
import type { Draft } from "../../../plan/draft";
import type { Roles } from "../../../plan/quoter";
import { clearedBy, needOnlyLent, opensOn } from "../flush";
import type { Describe } from "../groups";
import type { Summary } from "../open-run/cells";

/** A list that starts empty, takes items, and is emptied again; or a count that does the same. */
export class Buffer {
  constructor(
    readonly feed: Feed,
    readonly variable: Binding,
    /** What a list takes for each item. A count takes nothing. */
    readonly value: ts.Expression | undefined,
    /** A variable that always holds the list's length. Its steps are not in the feed's flow. */
    readonly count?: Binding,
  ) {}

  get loop(): Loop {
    return this.feed.loop;
  }

  isItself(node: ts.Expression | undefined): boolean {
    return !!node && bindingOf(this.loop.resolve(node)) === this.variable;
  }

  isFill(effect: Effect | undefined): boolean {
    if (!this.value) return effect?.kind === "add" && effect.by === 1 && this.isItself(effect.target);
    return (
      effect?.kind === "append" && !effect.counter && this.isItself(effect.target) && this.loop.same(effect.value, this.value)
    );
  }

  decide(isEmpty: boolean): Decide {
    const sizes = [
      `${variableKey(this.variable)}${this.value ? ".length" : ""}`,
      ...(this.count ? [variableKey(this.count)] : []),
    ];
    return firstAnswer(
      ...sizes.map(
        (size): Decide =>
          (test) =>
            decideQuantity(test, this.loop, { [size]: 1 }, isEmpty ? [0, 0] : [1, Infinity]),
      ),
    );
  }

  summaryOf(node: ts.Expression): Summary | undefined {
    const { value, loop } = this;
    if (!value) return this.isItself(node) ? { role: "count" } : undefined;
    if (this.isItself(node) || this.isItself(this.takenBy(node))) return { role: "items", value };
    if (this.isItself(ownerOf(node, "length")) || (this.count && bindingOf(node) === this.count)) return { role: "count" };
    return this.isItself(listOfLast(node, loop))
      ? { role: "last", value }
      : this.isItself(listOfFirst(node, loop))
        ? { role: "first", value }
        : undefined;
  }

  roles(describe: Describe): Roles {
    return (node) => {
      const summary = this.summaryOf(node);
      return summary && describe(summary, this.variable.name);
    };
  }

  /** The work in "work, then empty the buffer", if the effects are that. */
  workBeforeEmptying(effects: readonly Effect[]): readonly Effect[] | undefined {
    const last = effects.at(-1);
    if (last && this.isEmptying(last)) return effects.slice(0, -1);
    return last && someNode(last.node, (node) => ts.isCallExpression(node) && this.isItself(this.takenBy(node)))
      ? effects
      : undefined;
  }

  checkClearing(draft: Draft, path: Path, work: readonly Effect[]): void {
    if (path.effects.some((effect) => this.isItself(clearedBy(effect)))) needOnlyLent(draft, this.variable, work);
  }

  /** The one thing that all these paths do, on their way to the next item. */
  outcomeOf(paths: readonly Path[]): Path | undefined {
    const path = commonOutcome(paths);
    return path?.end.kind === "next" ? path : undefined;
  }

  pathsWhen(decide: Decide): Path[] | undefined {
    return pathsOf(specialise(this.feed.flow, decide));
  }

  /** A test of the size that follows each fill has the same answer as last time in a round that takes nothing: not full. */
  withoutIdleTests(flow: Flow): Flow {
    const isFull = (test: ts.Expression): boolean => {
      const comparison = comparisonAbout(test, (side) => this.summaryOf(side)?.role === "count");
      const isFixed = comparison && isStateless(this.feed, comparison.right) && !this.loop.usesItem(comparison.right);
      return !!isFixed && numberOf(comparison.right) !== 0 && (comparison.relation === ">=" || comparison.relation === "===");
    };
    const filling = pathsOf(flow)?.filter(({ effects }) => effects.some((effect) => this.isFill(effect))) ?? [];
    const follows = (test: ts.Expression): boolean =>
      filling.every(({ tests }) => tests.some((each) => each.test === test && each.effectsBefore > 0));
    const pruned = (node: Flow): Flow => {
      if (node.kind === "step") return node.step.kind === "declare" ? { ...node, next: pruned(node.next) } : node;
      if (node.kind !== "fork") return node;
      return isFull(node.test) && follows(node.test) ? pruned(node.no) : { ...node, yes: pruned(node.yes), no: pruned(node.no) };
    };
    return filling.length > 0 ? pruned(flow) : flow;
  }

  /** The variable that counts up next to each fill and goes back to 0 next to each emptying, if there is one. */
  countBeside(flow: Flow): Binding | undefined {
    const paths = (this.value && pathsOf(flow)) || [];
    const keepsStep = (count: Binding, { effects, tests, declarations }: Path): boolean => {
      const marks = effects.map((effect) => {
        if (bindingOf(targetOf(effect)) !== count)
          return this.isFill(effect) ? "F" : this.isEmptying(effect) ? "E" : this.workBeforeEmptying([effect]) ? "?" : "-";
        return effect.kind === "add" && effect.by === 1
          ? "f"
          : effect.kind === "assign" && numberOf(effect.value) === 0
            ? "e"
            : "?";
      });
      const looks = new Set([...tests, ...declarations].map(({ effectsBefore }) => effectsBefore));
      return /^(-|Ff|fF|Ee|eE)*$/.test(marks.map((mark, at) => (looks.has(at) ? `-${mark}` : mark)).join(""));
    };
    return this.loop.carried.find(
      (count) =>
        paths.length > 0 &&
        numberOf(this.loop.seedOf(count)?.value) === 0 &&
        this.value &&
        !this.loop.uses(this.value, [count]) &&
        paths.every((path) => keepsStep(count, path)),
    );
  }

  private isEmptying(effect: Effect): boolean {
    if (effect.kind !== "assign") return false;
    return (
      this.isItself(clearedBy(effect)) ||
      (this.isItself(effect.target) && (this.value ? isEmptyList(effect.value) : numberOf(effect.value) === 0))
    );
  }

  /** The list in `list.splice(0)`, which gives its items and leaves it empty. */
  private takenBy(node: ts.Expression): ts.Expression | undefined {
    const splice = methodCall(node, "splice");
    return splice?.args.length === 1 && numberOf(splice.args[0]) === 0 ? splice.receiver : undefined;
  }
}

export const bufferOf = oncePer((root: Loop): Buffer | undefined => {
  const mayEmpty = root.source && root.isShort && root.shows(/=\s*(\[\]|0\b|new Array)|\.splice\(0\)/) && root.carried.length > 0;
  const plain = mayEmpty ? feedOf(root) : undefined;
  const steps = plain ? stepsIn(plain.flow).filter((step) => step.kind !== "declare") : [];
  // A list may have a count beside it.
  for (const fill of steps.toSorted((a, b) => Number(b.kind === "append") - Number(a.kind === "append"))) {
    const isList =
      fill.kind === "append" && !fill.counter && isEmptyList(root.seedOf(fill.target)?.value) && !!root.seedOf(fill.target);
    if (!isList && !(fill.kind === "add" && fill.by === 1 && numberOf(root.seedOf(fill.target)?.value) === 0)) continue;
    const probe = new Buffer(plain!, bindingOf(fill.target)!, isList ? fill.value : undefined);
    const markers = steps.filter((step) => probe.isFill(step) || probe.workBeforeEmptying([step]));
    if (markers.every((step) => probe.isFill(step))) continue;
    const opens = (statement: ts.Statement): boolean =>
      markers.some(({ node }) => contains(statement, node)) ||
      opensOn(statement, (test) => (probe.decide(false)(test) === undefined ? undefined : probe.decide(true)(test)));
    const flow = flowOf(root, opens);
    const count = probe.countBeside(flow);
    const uncounted = count
      ? mapFlow(flow, (node) => (node.kind === "step" && bindingOf(targetOf(node.step)) === count ? node.next : node))
      : flow;
    const whole = {
      ...plain!,
      flow: new Buffer(plain!, probe.variable, probe.value, count).withoutIdleTests(uncounted),
      state: [...root.carried, ...(root.source!.index ? [root.source!.index] : [])],
    };
    const looksAround = !!root.source!.index && root.mentions(root.bodyNode, (node) => root.offsetOf(node));
    return new Buffer(looksAround ? whole : withStages(whole), probe.variable, probe.value, count);
  }
  return undefined;
});
