import { ts } from "ts-morph";
import { mayBeSpaces } from "../../../analysis/facts/blanks";
import { type Decide, flowOf, flowOfStatements, specialise, stepsIn, withNamedTestsOpen } from "../../../analysis/flow";
import { implied } from "../../../analysis/implied";
import type { Loop } from "../../../analysis/loop";
import { commonOutcome, conditionFor, type Effect, isIdle, pathsOf, statementsFor } from "../../../analysis/paths";
import { firstAnswer } from "../../../analysis/position";
import { type Binding, bindingOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { contains, findAll, isEmptyList, methodCall, numberOf, ownerOf, quoted, stringOf } from "../../../analysis/syntax";
import { comparisonAbout } from "../../../analysis/terms";
import { type Feed, feedOf, isStateless } from "../../pipeline/feed";
import { withStages } from "../../pipeline/stages";
import { type Draft, refuse } from "../../plan/draft";
import { clearedBy, flushOf, needOnlyLent, opensOn, takeFlush } from "../../runs/model/flush";
import type { Groups } from "../../runs/model/groups";
import { Contents, type Keeping, OLD, type Part, trimmedIn } from "./contents";
import { type Round, roundsFrom } from "./packed-rounds";
import type { Packing } from "./packing";

/** The batch is a variable of its own, which is handed on when it is full and once more after the loop. */
export function bufferedPackingOf(root: Loop): Packing | undefined {
  const plain = root.source && root.isShort && root.carried.length > 0 && root.shows(/[<>]/) ? feedOf(root) : undefined;
  const steps = plain ? stepsIn(plain.flow) : [];
  const isSet = (variable: Binding): boolean =>
    steps.some((step) => step.kind === "assign" && bindingOf(clearedBy(step) ?? step.target) === variable);
  const seeded = (test: (value: ts.Expression | undefined) => boolean): Binding | undefined =>
    plain && root.carried.find((variable) => isSet(variable) && test(root.seedOf(variable)?.value));
  const list = seeded(isEmptyList);
  const batch = list ?? seeded((value) => stringOf(value) === "");
  const total = list && seeded((value) => numberOf(value) === 0);
  const measuredWith = list && !total ? joinerThatMeasures(root, list) : undefined;
  if (!batch || (list && !total && !measuredWith)) return undefined;

  const variables = total ? [batch, total] : [batch];
  const slotOf: Keeping["slotOf"] = (node) => (["batch", "total"] as const)[variables.indexOf(bindingOf(node)!)];
  const changes = steps.filter((step) => "target" in step && slotOf(step.target));
  const filled = new Contents({ loop: root, isText: !list, slotOf }, [OLD]);
  const opens = (statement: ts.Statement): boolean =>
    changes.some(({ node }) => contains(statement, node)) || opensOn(statement, filled.decide);
  const feed = withStages({ ...plain!, flow: withNamedTestsOpen(root, flowOf(root, opens)) });
  return packingIn(feed, { loop: feed.loop, isText: !list, measuredWith, slotOf }, variables);
}

/** The `", "` of `batch.join(", ").length`. */
function joinerThatMeasures(loop: Loop, list: Binding): ts.Expression | undefined {
  const joins = findAll(loop.bodyNode, ts.isPropertyAccessExpression).map((node) => {
    const text = ownerOf(node, "length");
    return text && methodCall(loop.resolve(text), "join");
  });
  const joiner = joins.find((join) => join && loop.uses(join.receiver, [list]))?.args[0];
  return joiner && !loop.usesItem(joiner) && !loop.uses(joiner, loop.carried) ? joiner : undefined;
}

function lengthOf(text: ts.Expression): ts.Expression {
  return implied(ts.factory.createPropertyAccessExpression(text, "length"), text);
}

type Shares = Pick<Packing, "takesFirst" | "piece" | "weight" | "joiner" | "gap">;

/** What an item brings to a batch that it joins, and to one that it starts. Nothing if the two do not go together. */
function sharesIn(feed: Feed, { loop, isText, measuredWith }: Keeping, handing: Round, adding: Round): Shares | undefined {
  const key = (parts: readonly Part[]): string => adding.end.keyOf(parts);
  const takesFirst = handing.end.batch.length === 0;
  const [oldItems, ...added] = adding.end.batch;
  const [oldTotal, ...counted] = adding.end.total;
  const piece = takesFirst ? added : handing.end.batch;
  const joiner = added.slice(0, added.length - piece.length);
  const isOwn = (part: Part): boolean => typeof part === "string" || (part !== OLD && !loop.uses(part, feed.state));
  const fits =
    oldItems === OLD &&
    oldTotal === OLD &&
    [...added, ...counted].every(isOwn) &&
    key([...joiner, ...piece]) === key(added) &&
    key(handing.handed!.batch) === key(takesFirst ? [OLD, ...added] : [OLD]);
  if (!fits || (isText ? takesFirst || joiner.length > 1 : added.length !== 1 || joiner.length > 0)) return undefined;
  if (isText) return { takesFirst, piece, weight: [], joiner };
  if (measuredWith) {
    const gap = lengthOf(measuredWith);
    return { takesFirst, piece, weight: [lengthOf(piece[0] as ts.Expression), gap], joiner, gap };
  }
  const weight = counted as ts.Expression[];
  const restarts = (parts: readonly Part[]): boolean => key(handing.end.total) === key(parts);
  const gap = takesFirst
    ? undefined
    : weight.find((part) => !loop.usesItem(part) && restarts(weight.filter((each) => each !== part)));
  const weighs = weight.some((part) => loop.usesItem(part));
  return weighs && (gap ?? restarts(takesFirst ? [] : weight)) ? { takesFirst, piece, weight, joiner, gap } : undefined;
}

function packingIn(feed: Feed, keeping: Keeping, variables: readonly Binding[]): Packing | undefined {
  const { loop, isText } = keeping;
  const [batch, total] = variables as [Binding, Binding?];
  const [filled, empty] = [new Contents(keeping, [OLD]), new Contents(keeping, [])];
  const rounds = roundsFrom(feed.flow, filled);
  const [handing, adding] = [true, false].map((hasWork) => {
    const alike = rounds?.filter(({ work }) => work.length > 0 === hasWork) ?? [];
    return commonOutcome(alike.map(({ path }) => path)) && alike[0];
  });
  const shares = handing && adding && sharesIn(feed, keeping, handing, adding);
  if (!rounds || !shares) return undefined;

  const { takesFirst, piece } = shares;
  const { work } = handing;
  const isBatch = (node: ts.Expression | undefined): boolean => bindingOf(node) === batch;
  const flushWhen = (whenFull: Decide): ReturnType<typeof flushOf> => flushOf(loop, { work, whenFull, whenEmpty: empty.decide });
  const exactFlush = flushWhen(filled.decide);
  const trimmedFlush =
    isText && !exactFlush ? flushWhen(firstAnswer(filled.decide, (test) => isBatch(trimmedIn(test)) || undefined)) : undefined;
  const flush = exactFlush ?? trimmedFlush;
  const given = [...handing.path.effects, ...adding.path.effects].filter((effect) => !work.includes(effect));
  const name = quoted(batch.name);
  const keysOf = ({ end }: Round): string => `${end.keyOf(end.batch)}\n${total ? end.keyOf(end.total) : ""}`;
  const isIdleWhenEmpty = ({ node }: Effect): boolean =>
    !!pathsOf(specialise(flowOfStatements(loop, [node]), empty.decide))?.every(isIdle);

  /** Makes sure that the first item of all starts a batch as later ones do, and gives what the loop does for it. */
  const firstEffects = (draft: Draft): Effect[] => {
    const isNotFull: Decide = (test) => {
      const count = isText ? undefined : comparisonAbout(loop.resolve(test), (side) => isBatch(ownerOf(side, "length") ?? side));
      if (!count || !/^(>=|===)$/.test(count.relation) || !isStateless(feed, count.right)) return undefined;
      draft.need({ kind: "count", of: count.right, least: 1 });
      return false;
    };
    const first = roundsFrom(feed.flow, empty, isNotFull);
    if (!takesFirst && first?.some((round) => !round.work.every(isIdleWhenEmpty)))
      refuse(
        `a first item that is too big by itself makes the loop hand on an empty ${name}: test that ${name} is not empty first`,
      );
    const addsAlike = (round: Round): boolean =>
      round.end.keyOf(round.work.length > 0 ? round.handed!.batch : round.end.batch) === round.end.keyOf(piece) &&
      (!total || round.work.length > 0 || round.end.keyOf(round.end.total) === round.end.keyOf(shares.weight));
    if (!first?.every((round) => (takesFirst ? addsAlike(round) : keysOf(round) === keysOf(handing))))
      refuse(`the first item goes into ${name} in another way than the first of later batches`);
    return first.flatMap(({ path }) => path.effects.filter((effect) => !work.some(({ node }) => node === effect.node)));
  };

  const groups: Groups = {
    feed,
    name:
      batch.name.replace(/^(current|cur|open)([A-Z]|$)/, (_all, _prefix, initial: string) => initial.toLowerCase()) || undefined,
    tracking: variables,
    roles: (describe) => (node) => {
      if (isBatch(node)) return describe({ role: "items", value: isText ? undefined : (piece[0] as ts.Expression) }, batch.name);
      return !isText && isBatch(ownerOf(node, "length")) ? describe({ role: "count" }) : undefined;
    },
    output: { work: statementsFor(handing.path, work) },
    prepare(draft) {
      const first = firstEffects(draft);
      if (!flush?.isGuarded)
        refuse(
          `what follows the loop does not hand on the last ${name} as the loop does the others, and only if it is not empty`,
        );
      const looksHalfway = ({ node, effectsBefore }: Round["path"]["declarations"][number]): boolean =>
        effectsBefore > 0 && !work.some((each) => each.node.pos > node.pos) && loop.uses(node, variables);
      if (rounds.some(({ path }) => path.declarations.some(looksHalfway)))
        refuse(`a constant looks at ${name} halfway through its changes`);
      if (trimmedFlush) needWords(draft, feed, piece, name);
      if (keeping.measuredWith) {
        for (const of of [piece[0] as ts.Expression, keeping.measuredWith]) {
          draft.need({ kind: "kind", of, oneOf: ["string"] });
          draft.need({ kind: "never", of, what: "nullish" });
        }
        for (const join of findAll(loop.bodyNode, ts.isCallExpression).filter((call) => methodCall(call, "join")))
          draft.absorb(join);
      }
      if (given.some(clearedBy)) needOnlyLent(draft, batch, work);
      takeFlush(draft, flush);
      draft.drop(...variables);
      draft.absorb(...[...given, ...first].map(({ node }) => node));
    },
  };
  const isTrimmed = ({ parent }: ts.Node): boolean => /^trim(End)?$/.test(methodCall(parent.parent)?.name ?? "");
  const [word, space, ...more] = trimmedFlush && shares.joiner.length === 0 ? piece : [];
  const trails =
    typeof space === "string" &&
    /^\s+$/.test(space) &&
    more.length === 0 &&
    work.every(({ node }) => referencesIn(batch, node).every(isTrimmed));
  return {
    ...shares,
    ...(trails && { trails, piece: [word!], joiner: [space] }),
    groups,
    name,
    isText,
    given,
    handsOn: conditionFor(
      rounds.map(({ path }) => path),
      (path) => rounds.some((round) => round.path === path && round.work.length > 0),
    ),
    contentsAt: (test) => rounds.find(({ path }) => path.tests.some((each) => each.test === test))!.contentsAt(test),
  };
}

/** The loop leaves out a last text of white space alone, and the rewrite does not look. */
function needWords(draft: Draft, { loop, source }: Feed, piece: readonly Part[], name: string): void {
  const [word] = piece.filter((part) => typeof part === "object");
  if (!word || mayBeSpaces(loop, word))
    refuse(`the loop leaves out the last ${name} if that is only white space, as a part of ${quoted(source.collection)} may be`);
  draft.need({ kind: "has-words", of: word });
}
