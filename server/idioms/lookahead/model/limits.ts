import { ts } from "ts-morph";
import { BREAK, type Flow, type Fork, mapFlow, NEXT } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { type Effect, type Path, pathsOf, statementsFor } from "../../../analysis/paths";
import { bindingOf } from "../../../analysis/scope";
import type { Seed } from "../../../analysis/seeds";
import { type Append, workOf } from "../../../analysis/steps";
import { booleanOf, findAll, methodCall, numberOf, ownerOf } from "../../../analysis/syntax";
import { comparisonAbout, OPPOSITE } from "../../../analysis/terms";
import { type Feed, feedOf, isIdentity, isStateless, onItem } from "../../pipeline/feed";
import { withStages } from "../../pipeline/stages";
import { solePath } from "../../pipeline/terminal";
import { typeToKeep } from "../../pipeline/values";
import { link, type Link } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import { freshList } from "../../plan/results";

/** A loop that fills a new list until it has a given number of items. */
export interface Limit {
  /** The items that may go into the list. */
  readonly feed: Feed;
  readonly list: Seed;
  readonly size: ts.Expression;
  /** When the loop looks: before it tests an item, once an item has passed, once it is in, or once one too many is. */
  readonly moment: "before" | "on a match" | "after" | "on overflow";
  /** It looks before it takes the item from its source. */
  readonly isBeforePull: boolean;
  /** Set to true when the loop stops at the limit. */
  readonly flag?: Seed;
  /** Or else the `false` in the `return` after the loop, where the `return` at the limit has `true`. */
  readonly answer?: ts.Expression;
  /** The `map` from an item to what goes into the list, with any work on the way. */
  convert(draft: Draft): Link[];
}

export const limitOf = oncePer((loop: Loop): Limit | undefined => {
  const mayStop =
    loop.source &&
    loop.isShort &&
    loop.shows(/\.push\(/) &&
    (loop.source.conditions.length > 0 || loop.shows(/\b(break|return)\b/));
  const plain = mayStop && loop.carried.length > 0 ? feedOf(loop) : undefined;
  const paths = plain && pathsOf(plain.flow);
  const append = paths
    ?.flatMap(({ effects }) => effects)
    .find((effect): effect is Append => effect.kind === "append" && !effect.counter && !!freshList(loop, effect));
  if (!plain || !paths || !append) return undefined;
  const list = freshList(loop, append)!;
  const isCount = (effect: Effect): boolean =>
    effect.kind === "add" && effect.by === 1 && numberOf(loop.seedOf(effect.target)?.value) === 0;
  const appends = ({ effects }: Path): boolean => effects.includes(append);
  const counting = paths.find(appends)!.effects.find(isCount);
  const counter =
    counting && paths.every((path) => appends(path) === path.effects.includes(counting))
      ? bindingOf((counting as Append).target)
      : undefined;
  const isSize = (side: ts.Expression): boolean =>
    bindingOf(ownerOf(side, "length")) === list.binding || (!!counter && bindingOf(side) === counter);
  const check = checkIn(plain.flow, isSize);
  if (!check || !isStateless(plain, check.size) || loop.usesItem(check.size)) return undefined;
  const [stopping, ...others] = pathsOf(check.stop) ?? [];
  const pop = stopping?.effects.find((effect) => bindingOf(methodCall(workOf(effect), "pop")?.receiver) === list.binding);
  const pops = !!pop;
  const [setting, ...more] = stopping?.effects.filter((effect) => effect !== pop) ?? [];
  const flag = setting?.kind === "assign" && booleanOf(setting.value) ? loop.seedOf(setting.target) : undefined;
  const [after] = loop.following;
  const exit = stopping?.end.kind === "return" && after && ts.isReturnStatement(after) ? stopping.end.node! : undefined;
  const answer =
    exit && !setting
      ? findAll(after!, ts.isExpression).find(
          (node) =>
            booleanOf(node) === false &&
            loop.key(after!, (part) => (part === node ? loop.key(ts.factory.createTrue()) : undefined)) === loop.key(exit),
        )
      : undefined;
  const leaves = stopping?.end === BREAK || (!!exit && (!!answer || loop.same(exit, after!)));
  if (!leaves || others.length + more.length > 0 || (setting && booleanOf(flag?.value) !== false) || check.isOver !== pops)
    return undefined;

  const rest = mapFlow(plain.flow, (node) =>
    node.kind === "fork" && node.test === check.test
      ? node[check.goesOn]
      : node.kind === "step" && counter && node.step === counting
        ? node.next
        : node,
  );
  const feed = withStages({ ...plain, flow: rest });
  const path = solePath(feed);
  if (
    path?.end !== NEXT ||
    path.effects.at(-1) !== append ||
    !path.effects.every((effect) => isStateless(feed, effect === append ? append.value : effect.node))
  )
    return undefined;
  const checked = paths.filter(({ tests }) => tests.some(({ test }) => test === check.test));
  const testsBefore = Math.max(...checked.map(({ tests }) => tests.findIndex(({ test }) => test === check.test)));
  const isAfter = check.test.pos > append.node.pos;
  const isFirstThing = checked.every(({ tests }) => tests.find(({ test }) => test === check.test)!.effectsBefore === 0);
  const isLastTest = checked.every((each) => !appends(each) || each.tests.at(-1)!.test === check.test);
  const moment = isAfter ? (pops ? "on overflow" : "after") : testsBefore === 0 ? "before" : "on a match";
  if (
    !paths.filter(appends).every((each) => checked.includes(each)) ||
    (isAfter ? !isLastTest : !isFirstThing || pops || (testsBefore > 0 && !isLastTest))
  )
    return undefined;
  const convert = (draft: Draft): Link[] => {
    draft.drop(counter);
    draft.need({ kind: "count", of: check.size, least: moment === "after" ? 1 : 0 });
    const work = statementsFor(path, path.effects).filter((node) => node !== append.node);
    const callback = onItem(feed, (quoter) => ({ first: quoter.statements(work), value: quoter.expression(append.value) }));
    if (isIdentity(callback)) draft.passedOn.push(append.value);
    return isIdentity(callback) ? [] : [{ ...link("map", callback), typeArgument: typeToKeep(feed, append.value, list) }];
  };
  return {
    feed,
    list,
    size: check.size,
    moment,
    isBeforePull: check.test.end <= (plain.source.pulledAt ?? loop.bodyNode.pos),
    flag,
    answer,
    convert,
  };
});

/** The one test of the list's size against a limit, and where the flow goes when the limit is reached. */
function checkIn(
  flow: Flow,
  isSize: (side: ts.Expression) => boolean,
): { test: ts.Expression; size: ts.Expression; stop: Flow; isOver: boolean; goesOn: "yes" | "no" } | undefined {
  const forks: Fork[] = [];
  mapFlow(flow, (node) => {
    if (node.kind === "fork" && comparisonAbout(node.test, isSize)) forks.push(node);
    return node;
  });
  const [fork, ...others] = forks;
  if (!fork || others.length > 0) return undefined;
  const { relation, right } = comparisonAbout(fork.test, isSize)!;
  const stopsIfTrue = relation === ">=" || relation === "===" || relation === ">";
  return {
    test: fork.test,
    size: right,
    stop: stopsIfTrue ? fork.yes : fork.no,
    isOver: (stopsIfTrue ? relation : OPPOSITE[relation]) === ">",
    goesOn: stopsIfTrue ? "no" : "yes",
  };
}
