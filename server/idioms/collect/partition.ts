import { commonOutcome, type Condition, conditionFor, negate, type Path, pathsOf, testsFirst } from "../../analysis/paths";
import { quoted } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless, onItem } from "../pipeline/feed";
import { noteInferredPredicate } from "../pipeline/stages";
import { collectRule, isFeedItem, type Terminal } from "../pipeline/terminal";
import { type Code, link } from "../plan/code";
import { awkwardness } from "../plan/conditions";
import type { Draft } from "../plan/draft";
import { appendOf } from "./filter-map";
import { additionOn, sidesOf } from "./model/sides";

export const partitioned: Terminal = (feed) => {
  const paths = pathsOf(feed.flow);
  const isPlain = (path: Path): boolean =>
    path.end.kind === "next" &&
    path.effects.length === 1 &&
    testsFirst(path) &&
    path.tests.every(({ test }) => isStateless(feed, test));
  if (!paths?.every(isPlain)) return undefined;
  const isFirst = ({ effects }: Path): boolean => effects[0] === paths[0]!.effects[0];
  const [a, b] = [paths[0], commonOutcome(paths.filter((path) => !isFirst(path)))].map((path) =>
    appendOf(feed, path?.effects[0]),
  );
  if (!a || !b || a.list.binding === b.list.binding || ![a, b].every(({ value, counter }) => isFeedItem(feed, value) && !counter))
    return undefined;
  const plan = (draft: Draft): Code[] => {
    const first = conditionFor(paths, isFirst);
    const isSwapped = awkwardness(feed.loop, negate(first)) < awkwardness(feed.loop, first);
    draft.passedOn.push(a.value, b.value);
    const value = partitionBy(draft, feed, isSwapped ? negate(first) : first);
    return [{ kind: "result", targets: isSwapped ? [b.list, a.list] : [a.list, b.list], value }];
  };
  return {
    says: `Puts each of ${feed.says} into either ${quoted(a.list.binding.name)} or ${quoted(b.list.binding.name)}.`,
    plans: [plan],
  };
};

/** A `reduce` that carries both lists. */
const inAccumulator: Terminal = (feed) => {
  const sides = sidesOf(feed.root);
  const paths = (sides && pathsOf(feed.flow)) ?? [];
  const additions = paths.map((path) => (testsFirst(path) ? additionOn(feed.loop, sides!, path) : undefined));
  const isOnItem = additions.every((addition) => isFeedItem(feed, addition?.value));
  if (!sides || !isOnItem || !sides.every((side) => additions.some((addition) => addition!.side === side))) return undefined;
  const plan = (draft: Draft): Code[] => {
    const isRecord = typeof sides[0] === "string";
    const order = isRecord && additions[0]!.side !== sides[0] ? sides.toReversed() : sides;
    const condition = conditionFor(paths, (path) => additions[paths.indexOf(path)]!.side === order[0]);
    draft.absorb(...paths.flatMap(({ effects }) => effects.map(({ node }) => node)));
    draft.passedOn.push(...additions.map((addition) => addition!.value));
    const value = partitionBy(draft, feed, condition);
    return [{ kind: "result", targets: [feed.root.accumulator!], value, ...(isRecord && { properties: order as string[] }) }];
  };
  return { says: `Puts each of ${feed.says} into one of two lists.`, plans: [plan] };
};

function partitionBy(draft: Draft, feed: Feed, condition: Condition): Code {
  noteInferredPredicate(draft, feed.loop, condition);
  const test = onItem(feed, (quoter) => quoter.condition(condition));
  return answerOf(draft, feed, link("partition", test));
}

export const partition = collectRule(
  {
    id: "partition",
    title: "Partition",
    finds: "A loop or a `reduce` that puts every item into one of two new arrays.",
    why: "`partition` shows that each item goes to exactly one side.",
    safeWhen: "Both arrays start empty beside the loop and nothing reads them meanwhile.",
    declines: "The test reads either array, awaits or yields.",
    example: {
      code: `function example(amounts: number[]) {
  const debits: number[] = [];
  const credits: number[] = [];
  for (const amount of amounts) {
    if (amount < 0) debits.push(amount);
    else credits.push(amount);
  }
  return { debits, credits };
}`,
      input: "[5, -2, 1]",
      output: "{ debits: [-2], credits: [5, 1] }",
    },
  },
  (feed) => partitioned(feed) ?? inAccumulator(feed),
);
