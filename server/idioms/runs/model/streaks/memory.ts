import type { ts } from "ts-morph";
import type { Decide } from "../../../../analysis/flow";
import { type Effect, pathsOf } from "../../../../analysis/paths";
import { decideFirst, firstAnswer, guardedPrevious, isPrevious } from "../../../../analysis/position";
import { presenceTestOf } from "../../../../analysis/presence";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import type { Assign } from "../../../../analysis/steps";
import { type Nothing, nothingOf } from "../../../../analysis/syntax";
import { typeOf } from "../../../../analysis/types/type-of";
import { mayBe } from "../../../../analysis/types/value-type";
import type { Feed } from "../../../pipeline/feed";
import type { Need } from "../../../plan/needs";
import type { Subject } from "../neighbours";
import type { Counters } from "./counters";

export interface Memory {
  readonly variable: Binding | undefined;
  /** What the answers of `decide` rely on. */
  readonly needs: readonly Need[];
  nothingAtFirst(node: ts.Expression): Nothing | undefined;
  /** Whether the effect only sets the variable. */
  isNote(effect: Effect): boolean;
  decide(isFirst: boolean): Decide;
  subjectOf(node: ts.Expression): Subject | undefined;
}

/** How the loop knows the item before: by its index, or by a variable that every round sets. */
export function memoryOf({ loop, root, flow, stages, source }: Feed, counters: Counters): Memory {
  const paths = pathsOf(flow) ?? [];
  // Such a variable may start as anything, if the first item counts the same whichever way its test goes.
  const isCompared = (target: ts.Expression): boolean =>
    paths.some(({ tests }) => tests.some(({ test }) => loop.uses(test, [bindingOf(target)])));
  const isCandidate = (effect: Effect): effect is Assign =>
    effect.kind === "assign" &&
    !!root.seedOf(effect.target) &&
    (!!nothingOf(root.seedOf(effect.target)!.value) || isCompared(effect.target)) &&
    !loop.uses(effect.value, root.carried) &&
    !counters.touches(effect.node);
  const found = paths[0]?.effects.find(isCandidate);
  const isLike = (effect: Effect): boolean => !!found && isCandidate(effect) && loop.same(effect.node, found.node);
  const note = paths.every(({ effects }) => effects.some(isLike)) ? found : undefined;
  const variable = bindingOf(note?.target);
  const countsItems = stages.every(({ name }) => name === "map");
  const needs: Need[] = [];
  const nothingAtFirst = (node: ts.Expression): Nothing | undefined =>
    variable && bindingOf(node) === variable
      ? nothingOf(root.seedOf(variable)!.value)
      : loop.offsetOf(node) === -1
        ? "undefined"
        : guardedPrevious(loop, node);
  const byPresence = (test: ts.Expression, isFirst: boolean): boolean | undefined => {
    const { subject, rulesOut: what, answerFor } = presenceTestOf(test);
    const nothing = nothingAtFirst(subject);
    // A 0 or a "" ends a streak here too, so the test has to stay.
    const type =
      bindingOf(subject) === variable && note ? typeOf(loop.unit, note.value) : typeOf(loop.unit, source.collection).item();
    if (nothing && !isFirst && what === "falsy" && mayBe(type, ["string", "number"]) === "yes") return undefined;
    if (nothing && !isFirst)
      needs.push(
        bindingOf(subject) === variable && note
          ? { kind: "never", of: note.value, what }
          : { kind: "never", of: source.collection, what, isAboutItems: true },
      );
    return nothing && answerFor(isFirst ? nothing : undefined);
  };
  return {
    variable,
    needs,
    nothingAtFirst,
    isNote: (effect: Effect): boolean => !!note && isLike(effect),
    decide: (isFirst: boolean): Decide =>
      firstAnswer(countsItems ? decideFirst(loop, isFirst) : () => undefined, (test) => byPresence(test, isFirst)),
    subjectOf: (node: ts.Expression): Subject | undefined =>
      variable && bindingOf(node) === variable
        ? { which: "previous", value: note!.value, name: loop.isItem(note!.value) ? variable.name : undefined }
        : isPrevious(loop, node)
          ? { which: "previous" }
          : undefined,
  };
}
