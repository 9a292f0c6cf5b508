import { ts } from "ts-morph";
import { commonOutcome, conditionFor, type Effect, type Path, pathsOf, testsFirst } from "../../analysis/paths";
import { bindingOf, isGlobal } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import { type Append, workOf } from "../../analysis/steps";
import { isEmptyList, methodCall, ownerOf, quoted, unwrap } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, feedOf, isStateless, onIndexedItem, onItem } from "../pipeline/feed";
import { flattened, lastFilterOf } from "../pipeline/flatten";
import { innerLoopOf, withStages } from "../pipeline/stages";
import { collectRule, soleEffect, type Terminal } from "../pipeline/terminal";
import { mapLinks, typeToKeep } from "../pipeline/values";
import { choice, type Code, code, link, type Link } from "../plan/code";
import type { Draft } from "../plan/draft";
import { eitherRole, type Quoter } from "../plan/quoter";
import { declareResult, freshList } from "../plan/results";
import type { Match } from "../rule";

export const toList: Terminal = (feed) => appended(feed) ?? eitherAppended(feed) ?? spread(feed) ?? nested(feed);

function listOf(draft: Draft, feed: Feed, links: readonly Link[]): Code {
  return answerOf(draft, feed, ...links, link("toArray"));
}

/** `out.push(v)`, or `out[i] = v` where every index gets a value. */
export function appendOf(
  feed: Feed,
  effect: Effect | undefined,
): { list: Seed; value: ts.Expression; counter?: Append["counter"] } | undefined {
  if (effect?.kind === "append") {
    const list = freshList(feed.root, effect);
    return list && isStateless(feed, effect.value) ? { list, value: effect.value, counter: effect.counter } : undefined;
  }
  const slot = effect?.kind === "assign" && feed.index ? unwrap(effect.target) : undefined;
  if (
    effect?.kind !== "assign" ||
    !slot ||
    !ts.isElementAccessExpression(slot) ||
    feed.loop.indexOffsetOf(slot.argumentExpression) !== 0
  )
    return undefined;
  const list = feed.root.seedOf(slot.expression);
  const made = list?.value && unwrap(list.value);
  const size =
    made && ts.isNewExpression(made) && isGlobal(made.expression, "Array") && made.arguments?.length === 1
      ? ownerOf(made.arguments[0]!, "length")
      : undefined;
  return list && !list.isInHeader && (isEmptyList(made) || feed.loop.isCollection(size)) && isStateless(feed, effect.value)
    ? { list, value: effect.value }
    : undefined;
}

function appended(feed: Feed): Match | undefined {
  const append = appendOf(feed, soleEffect(feed));
  if (!append) return undefined;
  const { list, value, counter } = append;
  const filter = lastFilterOf(feed);
  const into =
    (write: (draft: Draft) => Code) =>
    (draft: Draft): Code[] => {
      draft.drop(counter?.binding);
      return [declareResult(draft, list, write(draft))];
    };
  const staged = into((draft) => listOf(draft, feed, mapLinks(draft, feed, value, list)));
  // One callback keeps a narrowed type that a filter and a map would lose between them.
  const together =
    filter &&
    into((draft) => {
      const either = onItem(filter.input, (quoter) =>
        choice(quoter.condition(filter.condition), code`[${quoter.expression(value)}]`, code`[]`),
      );
      const links = [{ ...link("flatMap", either), typeArgument: typeToKeep(feed, value, list) }];
      return listOf(draft, filter.input, links);
    });
  return {
    says: `Collects ${quoted(value)} into ${quoted(list.binding.name)} for ${feed.says}.`,
    plans: together ? [staged, together] : [staged],
  };
}

/** `if (test) out.push(a); else out.push(b);` */
function eitherAppended(feed: Feed): Match | undefined {
  const paths = pathsOf(feed.flow);
  const [first] = paths ?? [];
  const isFirst = ({ effects }: Path): boolean => effects[0]?.node === first!.effects[0]?.node;
  const isOneAppend = (path: Path): boolean =>
    path.end.kind === "next" &&
    path.effects.length === 1 &&
    testsFirst(path) &&
    path.tests.every(({ test }) => isStateless(feed, test));
  const second = paths?.every(isOneAppend) ? commonOutcome(paths.filter((path) => !isFirst(path))) : undefined;
  const [a, b] = [appendOf(feed, first?.effects[0]), appendOf(feed, second?.effects[0])];
  if (!a || !b || a.list.binding !== b.list.binding || a.counter || b.counter) return undefined;
  const plan = (draft: Draft): Code[] => {
    const either = onIndexedItem(feed, (quoter) =>
      choice(quoter.condition(conditionFor(paths!, isFirst)), quoter.expression(a.value), quoter.expression(b.value)),
    );
    const typeArgument = typeToKeep(feed, a.value, a.list) ?? typeToKeep(feed, b.value, b.list);
    return [declareResult(draft, a.list, listOf(draft, feed, [{ ...link("map", either), typeArgument }]))];
  };
  return {
    says: `Collects ${quoted(a.value)} or ${quoted(b.value)} into ${quoted(a.list.binding.name)} for ${feed.says}.`,
    plans: [plan],
  };
}

/** `out.push(...inner)` */
function spread(feed: Feed): Match | undefined {
  const push = methodCall(workOf(soleEffect(feed)), "push");
  const [argument, ...others] = push?.args ?? [];
  const list = push && freshList(feed.root, { target: push.receiver });
  if (!list || !argument || !push.args.every((each) => isStateless(feed, each))) return undefined;
  if (others.length > 0 || !ts.isSpreadElement(argument)) return several(feed, list, push.args);
  const flat = flattened(feed, argument.expression);
  return {
    says: `Collects the items of each ${quoted(argument.expression)} into ${quoted(list.binding.name)}.`,
    plans: [(draft) => [declareResult(draft, list, listOf(draft, flat, []))]],
  };
}

/** `out.push(a, b)` */
function several(feed: Feed, list: Seed, values: readonly ts.Expression[]): Match {
  const plan = (draft: Draft): Code[] => {
    const each = onIndexedItem(
      feed,
      (quoter) => code`[${values.map((value) => quoter.expression(value)).reduce((all, value) => code`${all}, ${value}`)}]`,
    );
    const links = [
      { ...link("flatMap", each), typeArgument: values.map((value) => typeToKeep(feed, value, list)).find(Boolean) },
    ];
    return [declareResult(draft, list, listOf(draft, feed, links))];
  };
  return {
    says: `Collects ${values.map(quoted).join(" and ")} into ${quoted(list.binding.name)} for ${feed.says}.`,
    plans: [plan],
  };
}

/** An inner loop that needs the outer item too stays inside the outer callback. */
function nested(feed: Feed): Match | undefined {
  const innerLoop = innerLoopOf(feed);
  const plain = innerLoop?.source?.kind === "iterable" ? feedOf(innerLoop) : undefined;
  const append = plain && appendOf({ ...plain, root: feed.root }, soleEffect(withStages(plain)));
  if (!append || append.counter) return undefined;
  const items = (quoter: Quoter, draft: Draft): Code => {
    const roles = eitherRole(plain.roles, (node) =>
      bindingOf(node) && innerLoop!.declares(bindingOf(node)!) ? undefined : quoter.standIn(node),
    );
    const inner = withStages({ ...plain, roles, collectionCode: quoter.expression(plain.source.collection) });
    return listOf(draft, inner, mapLinks(draft, inner, append.value));
  };
  const flat = flattened(feed, plain.source.collection, { items });
  return {
    says: `Collects ${quoted(append.value)} into ${quoted(append.list.binding.name)} for the items of each ${quoted(plain.source.collection)}.`,
    plans: [(draft) => [declareResult(draft, append.list, listOf(draft, flat, []))]],
  };
}

export const filterMap = collectRule(
  {
    id: "filter-map",
    title: "Filter and map",
    finds: "A loop that fills a new array with some of the items, something made from them, or the items of inner lists.",
    why: "`filter`, `map` and `flatMap` name each step, and the array is never seen half built.",
    safeWhen:
      "The array starts empty beside the loop, nothing reads it meanwhile, and the callbacks have no effects that could notice the new order.",
    declines: "The loop reads or changes its own result or source, needs an index after a filter, or awaits.",
    example: {
      code: `function example(prices: number[]) {
  const labels: string[] = [];
  for (const price of prices) {
    if (price === 0) continue;
    labels.push(price.toFixed(2));
  }
  return labels;
}`,
      input: "[3, 0, 4.5]",
      output: '["3.00", "4.50"]',
    },
  },
  toList,
);
