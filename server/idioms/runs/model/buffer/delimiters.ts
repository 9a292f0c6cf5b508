import type { ts } from "ts-morph";
import { flowOfStatements, specialise } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import {
  commonOutcome,
  type Condition,
  conditionFor,
  isIdle,
  type Path,
  pathsOf,
  statementsFor,
  testsFirst,
  testsIn,
} from "../../../../analysis/paths";
import { isEmptyList, itemsOfLiteral, quoted } from "../../../../analysis/syntax";
import { listOfLast } from "../../../../analysis/terms";
import { feedOf, isStateless } from "../../../pipeline/feed";
import { withStages } from "../../../pipeline/stages";
import { type Draft, refuse } from "../../../plan/draft";
import { flushOf, noFlushFor, takeFlush } from "../flush";
import type { Groups } from "../groups";
import { startIndexOf } from "../indexes/start-index";
import { bufferOf } from "./buffer";

/** A loop that cuts its items at delimiters, which belong to no group. */
export interface Split {
  readonly groups: Groups;
  readonly isDelimiter: Condition;
  readonly dropsEmpty?: boolean;
}

export function splitOf(loop: Loop): Split | undefined {
  const sliced = startIndexOf(loop);
  return sliced?.isDelimiter !== undefined
    ? { groups: sliced.groups, isDelimiter: sliced.isDelimiter }
    : (intoBuffer(loop) ?? intoLastOfOutput(loop));
}

function intoBuffer(root: Loop): Split | undefined {
  const buffer = bufferOf(root);
  const paths = buffer?.value && buffer.pathsWhen(buffer.decide(false));
  if (!paths?.every(testsFirst)) return undefined;
  const fills = ({ effects, end }: Path): boolean => effects.length === 1 && buffer!.isFill(effects[0]) && end.kind === "next";
  const cutting = paths.some(fills) ? buffer!.outcomeOf(paths.filter((path) => !fills(path))) : undefined;
  const work = cutting && buffer!.workBeforeEmptying(cutting.effects);
  const isDelimiter = conditionFor(paths, (path) => !fills(path));
  if (!work?.length || !testsIn(isDelimiter).every((test) => isStateless(buffer!.feed, test))) return undefined;
  const { feed, variable } = buffer!;
  const whenEmpty = buffer!.pathsWhen(buffer!.decide(true))!;
  const emptyCuts = whenEmpty.filter((path) => !fills(path));
  const dropsEmpty = emptyCuts.every((path) => isIdle(path) || buffer!.workBeforeEmptying(path.effects)?.length === 0);
  const prepare = (draft: Draft): void => {
    draft.drop(variable, buffer!.count);
    buffer!.checkClearing(draft, cutting!, work);
    const cutsAlike = JSON.stringify(conditionFor(whenEmpty, fills), shape) === JSON.stringify(conditionFor(paths, fills), shape);
    if (!cutsAlike || !(dropsEmpty || commonOutcome([cutting!, ...emptyCuts])))
      refuse(`a delimiter is treated differently while ${quoted(variable.name)} is empty`);
    const flush = flushOf(feed.loop, {
      work,
      whenFull: buffer!.decide(false),
      whenEmpty: buffer!.decide(true),
      special: (node) => (buffer!.summaryOf(node)?.role === "items" ? "group" : undefined),
    });
    if (!flush) refuse(noFlushFor(work));
    const onEmpty = pathsOf(
      specialise(
        flowOfStatements(
          feed.loop,
          work.map(({ node }) => node),
        ),
        buffer!.decide(true),
      ),
    );
    if (flush.isGuarded !== dropsEmpty && !onEmpty?.every(isIdle))
      refuse(
        `an empty ${quoted(variable.name)} is kept in one place and dropped in another; test it both in the loop and after it, or in neither`,
      );
    takeFlush(draft, flush);
  };
  const groups: Groups = {
    feed,
    name: variable.name,
    tracking: [variable],
    roles: (describe) => buffer!.roles(describe),
    output: { work: statementsFor(cutting!, work) },
    prepare,
  };
  return { groups, isDelimiter, dropsEmpty };
}

function shape(key: string, value: unknown): unknown {
  return key === "test" ? (value as ts.Node).pos : value;
}

/** `out = [[]]`: a delimiter opens a group, and any other item joins the last. */
function intoLastOfOutput(root: Loop): Split | undefined {
  const list = (root.source && root.shows(/push\(\s*\[\]/) ? root.carried : [])
    .map((variable) => root.seedOf(variable))
    .find((seed) => itemsOfLiteral(seed?.value)?.length === 1 && isEmptyList(itemsOfLiteral(seed!.value)![0]));
  const plain = list && feedOf(root);
  if (!plain) return undefined;
  const feed = withStages(plain);
  const { loop } = feed;
  const isList = (node: ts.Expression | undefined): boolean => !!node && root.seedOf(node)?.binding === list.binding;
  const appendOn = ({
    effects: [effect, ...others],
    end,
  }: Path): { target: ts.Expression; value: ts.Expression; node: ts.Node } | undefined =>
    effect?.kind === "append" && others.length === 0 && end.kind === "next" ? effect : undefined;
  const paths = pathsOf(feed.flow) ?? [];
  const opens = (path: Path): boolean => isList(appendOn(path)?.target) && isEmptyList(appendOn(path)!.value);
  const joining = commonOutcome(paths.filter((path) => !opens(path)));
  const join = joining && appendOn(joining);
  const opening = paths.find(opens);
  if (!join || !opening || !isList(listOfLast(join.target, loop))) return undefined;
  const empty = appendOn(opening)!.value;
  const groups: Groups = {
    feed,
    tracking: [],
    roles: (describe) => (node) => (node === loop.resolve(empty) ? describe({ role: "items", value: join.value }) : undefined),
    output: { list, value: empty },
    prepare: (draft) => draft.absorb(join.node),
  };
  return { groups, isDelimiter: conditionFor(paths, opens) };
}
