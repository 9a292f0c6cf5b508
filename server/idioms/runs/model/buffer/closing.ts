import type { ts } from "ts-morph";
import type { Decide } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import { type Condition, conditionFor, type Path, statementsFor, testsIn } from "../../../../analysis/paths";
import { decideLast, firstAnswer } from "../../../../analysis/position";
import { presenceTestOf } from "../../../../analysis/presence";
import { quoted } from "../../../../analysis/syntax";
import { type Draft, refuse } from "../../../plan/draft";
import type { Unwanted } from "../../../plan/needs";
import { eitherRole } from "../../../plan/quoter";
import { type Buffer, bufferOf } from "./buffer";
import { flushOf, noFlushFor, takeFlush } from "../flush";
import { isLostAtEnd } from "../losing";
import type { Groups } from "../groups";

/** A loop that first takes each item into its buffer, and then asks whether that ends the group. */
export interface Closing {
  readonly buffer: Buffer;
  readonly closes: Condition;
  readonly groups: Groups;
  /** The last round always ends a group, so no flush is needed. */
  readonly closesLast: boolean;
  readonly losesLast: boolean;
}

export const closingOf = oncePer((root: Loop): Closing | undefined => {
  const buffer = bufferOf(root);
  if (!buffer) return undefined;
  const { loop, feed } = buffer;
  const unwanted = new Set<Unwanted>();
  const when = (isLast: boolean): Decide => {
    const byNext: Decide = (test) => {
      const { subject, rulesOut, answerFor } = presenceTestOf(test);
      if (loop.offsetOf(subject) !== 1) return undefined;
      unwanted.add(rulesOut);
      return answerFor(isLast ? "undefined" : undefined);
    };
    return firstAnswer(
      buffer.decide(false),
      ...(feed.stages.some(({ name }) => name !== "map") || feed.part ? [] : [decideLast(loop, isLast), byNext]),
    );
  };
  const paths = buffer.pathsWhen(when(false));
  const fillsFirst = (path: Path): boolean =>
    buffer.isFill(path.effects[0]) && path.tests.every(({ effectsBefore }) => effectsBefore === 1) && path.end.kind === "next";
  const isClosing = ({ effects }: Path): boolean => effects.length > 1;
  const closing = paths?.every(fillsFirst) && !paths.every(isClosing) ? buffer.outcomeOf(paths.filter(isClosing)) : undefined;
  const work = closing && buffer.workBeforeEmptying(closing.effects.slice(1));
  if (!work?.length) return undefined;
  const closes = conditionFor(paths!, isClosing);
  const inLastRound = buffer.pathsWhen(when(true))!;
  const closesLast = inLastRound.every(isClosing) && buffer.outcomeOf([closing!, ...inLastRound]) !== undefined;
  const isLastAsOthers = JSON.stringify(inLastRound.map(shapeOf)) === JSON.stringify(paths!.map(shapeOf));
  const flush = closesLast
    ? undefined
    : flushOf(loop, {
        work,
        whenFull: buffer.decide(false),
        whenEmpty: buffer.decide(true),
        special: (node) => (buffer.summaryOf(node)?.role === "items" ? "group" : undefined),
      });
  const losesLast = isLastAsOthers && !flush && isLostAtEnd(root, [buffer.variable]) && !feed.part;
  const prepare = (draft: Draft): void => {
    const name = quoted(buffer.variable.name);
    draft.drop(buffer.variable, buffer.count);
    buffer.checkClearing(draft, closing!, work);
    // A constant from before the item went in would see the buffer as it was.
    if (
      closing!.declarations.some(
        ({ node, effectsBefore }) => effectsBefore === 0 && loop.uses(node, [buffer.variable, buffer.count]),
      )
    )
      refuse(`the loop looks at ${name} before the item has joined it`);
    if (!closesLast && !isLastAsOthers)
      refuse(`the last item of ${quoted(feed.source.collection)} is treated differently from the others`);
    if (!closesLast && !losesLast && !flush?.isGuarded)
      refuse(
        flush ? `the line after the loop can hand on an empty group; test first that ${name} has an item` : noFlushFor(work),
      );
    if (flush) takeFlush(draft, flush);
    for (const what of unwanted) draft.need({ kind: "never", of: feed.source.collection, what, isAboutItems: true });
    if (closesLast) draft.pure.push(...testsIn(closes));
  };
  const groups: Groups = {
    feed: { ...feed, rereads: feed.rereads || closesLast },
    name: buffer.value && buffer.variable.name,
    tracking: [buffer.variable, buffer.count],
    // When a group closes, the loop's item is its last.
    roles: (describe) =>
      eitherRole(buffer.roles(describe), (node) => (loop.isItem(node) ? describe({ role: "last" }) : undefined)),
    output: { work: statementsFor(closing!, work) },
    prepare,
  };
  return { buffer, closes, groups, closesLast, losesLast };
});

function shapeOf({ tests, effects }: Path): number[] {
  return [...tests.map(({ test }): ts.Node => test), ...effects.map(({ node }) => node)].map(({ pos }) => pos);
}
