import type { ts } from "ts-morph";
import { isCount } from "../../analysis/facts/counts";
import { isImplied } from "../../analysis/implied";
import { type Condition, testsIn } from "../../analysis/paths";
import { numberOf, ownerOf, quoted, stringOf } from "../../analysis/syntax";
import { comparisonAbout, OPPOSITE, type Relation } from "../../analysis/terms";
import { anyOf, callsHelper, carriesState } from "../marks";
import { isIdentity, isStateless, onItem } from "../pipeline/feed";
import { at, type Code, code, Level, link, type Link, Name, operand, type Options, property, textCode } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { callback, invariant, type Roles } from "../plan/quoter";
import type { Rule } from "../rule";
import { describeOutput, groupPlans } from "../runs/model/groups";
import { type Amount, excessOf, OLD, type Part } from "./model/contents";
import { type Packing, packingOf } from "./model/packing";

export const weighedBatches: Rule = {
  info: {
    id: "weighed-batches",
    family: "chunk",
    title: "Batches by weight",
    finds:
      "A loop that fills a batch up to a total of bytes, tokens or characters, perhaps with a count too, or that packs text up to a length or a measured width.",
    why: "`chunksByWeight` and `packText` keep the running total and hand on the last batch for you.",
    safeWhen: "The batch and its total are used nowhere else, and working out an item's weight has no effect.",
    declines: "The loop can hand on an empty batch, carries items over into the next one, or splits an item that is too big.",
    example: {
      code: `function example(lines: string[]) {
  const messages: string[][] = [];
  let message: string[] = [];
  let size = 0;
  for (const line of lines) {
    if (message.length > 0 && size + line.length > 4) {
      messages.push(message);
      message = [];
      size = 0;
    }
    message.push(line);
    size += line.length;
  }
  if (message.length > 0) messages.push(message);
  return messages;
}`,
      input: '["ab", "cd", "efg"]',
      output: '[["ab", "cd"], ["efg"]]',
    },
  },
  looksAt: anyOf(carriesState, callsHelper),
  recognise(loop) {
    const packing = packingOf(loop);
    const limits = packing && testsIn(packing.handsOn).map((test) => comparisonOfState(packing, test));
    const isOnSize = (limit: Limit | undefined): boolean =>
      !!limit && (limit.amount.has(packing!.isText ? "old.length" : "old") || isMeasured(packing!, limit));
    if (!packing || !limits?.some(isOnSize)) return undefined;
    const { groups, isText, name } = packing;
    const what = isText ? `texts, in ${name}, whose length has a limit` : `batches, in ${name}, whose total size has a limit`;
    return {
      says: `Gathers ${groups.feed.says} into ${what}, and ${describeOutput(groups)}.`,
      plans: groupPlans(groups, (draft) => (isText ? joining : weighing)(draft, packing), isText ? "text" : "batch"),
    };
  },
};

/** A test that hands on the batch, as `amount relation limit`. */
interface Limit {
  readonly test: ts.Expression;
  readonly size: ts.Expression;
  readonly amount: Amount;
  readonly relation: Relation;
  readonly limit: ts.Expression;
}

function comparisonOfState({ groups: { feed }, contentsAt }: Packing, test: ts.Expression): Limit | undefined {
  const comparison = comparisonAbout(feed.loop.resolve(test), (side) => !isStateless(feed, side));
  if (!comparison || !isStateless(feed, comparison.right) || feed.loop.usesItem(comparison.right)) return undefined;
  return {
    test,
    size: comparison.left,
    amount: contentsAt(test).amountOf(comparison.left),
    relation: comparison.relation,
    limit: comparison.right,
  };
}

/** Whether the expression, in the limit's test, is the text with the item joined on. */
function isJoinedText({ contentsAt, joiner, piece, isText, trails }: Packing, { test }: Limit, node: ts.Expression): boolean {
  return isText && !trails && contentsAt(test).spells(node, [OLD, ...joiner, ...piece]);
}

/** `widthOf(`${line} ${word}`) > width` */
function isMeasured(packing: Packing, limit: Limit): boolean {
  return (
    !limit.amount.has("old.length") && packing.groups.feed.loop.mentions(limit.size, (node) => isJoinedText(packing, limit, node))
  );
}

function limitsOf(draft: Draft, packing: Packing, condition: Condition = packing.handsOn): Limit[] {
  if (typeof condition === "object" && condition.kind === "or")
    return condition.parts.flatMap((part) => limitsOf(draft, packing, part));
  const limit = typeof condition === "object" && condition.kind === "test" && comparisonOfState(packing, condition.test);
  if (!limit) refuse(`${packing.name} is handed on for more reasons than its size: ${quoted(testsIn(condition).at(-1)!)}`);
  if (!(condition as { isNegated: boolean }).isNegated) return [limit];
  const numbers = [
    limit.limit,
    ...(isMeasured(packing, limit) ? [limit.size] : []),
    ...packing.weight.map((part) => part as ts.Expression),
  ];
  for (const number of numbers.filter((each) => isCount(each, 0) !== "yes")) draft.need({ kind: "finite", of: number });
  return [{ ...limit, relation: OPPOSITE[limit.relation] }];
}

/** The limit for an operator that tests `wanted relation limit`, where the loop tests nearly that. */
function restated(draft: Draft, packing: Packing, given: Limit, wanted: Amount, relation: ">" | ">="): Code | undefined {
  const excess = excessOf(given.amount, wanted);
  const isLength = wanted.has("old.length");
  const isCountReached = given.relation === "===" && isLength && !packing.isText;
  if (excess === undefined || !(given.relation.startsWith(">") || isCountReached)) return undefined;
  const isAsWanted = (isCountReached ? ">=" : given.relation) === relation;
  if (!isAsWanted || isCountReached) {
    draft.need({ kind: "count", of: given.limit, least: 1 });
    for (const part of isLength ? [] : packing.weight) draft.need({ kind: "count", of: part as ts.Expression, least: 0 });
  }
  const { loop } = packing.groups.feed;
  // The operator counts the gap for the first item of a batch too.
  const gap = isLength ? undefined : packing.gap;
  const fixedGap = gap ? fixedAmountOf(gap) : 0;
  const shift = (isAsWanted ? 0 : relation === ">" ? -1 : 1) - excess + (fixedGap ?? 0);
  const literal = numberOf(given.limit);
  const limit = invariant(loop, given.limit);
  const shifted =
    shift === 0
      ? limit
      : literal === undefined
        ? at(Level.Sum)`${operand(limit, Level.Sum)} ${shift < 0 ? "-" : "+"} ${String(Math.abs(shift))}`
        : code`${String(literal + shift)}`;
  return fixedGap === undefined ? sumCode([shifted, termCode(gap!, (node) => invariant(loop, node))]) : shifted;
}

function fixedAmountOf(term: ts.Expression): number | undefined {
  return numberOf(term) ?? stringOf(ownerOf(term, "length"))?.length;
}

/** A term of the weight, which the loop may have spelled as the length of a whole joined text. */
function termCode(term: ts.Expression, quote: (node: ts.Expression) => Code): Code {
  if (!isImplied(term)) return quote(term);
  const fixed = fixedAmountOf(term);
  return fixed === undefined ? property(quote(ownerOf(term, "length")!), "length") : code`${String(fixed)}`;
}

function cannotRestate({ test }: Limit): never {
  refuse(`${quoted(test)} does not measure just what goes into the batch`);
}

function weighing(draft: Draft, packing: Packing): Link[] {
  const { groups, takesFirst, weight, piece } = packing;
  // Fractions would round another way without the gap.
  for (const part of packing.gap ? weight : []) draft.need({ kind: "count", of: part as ts.Expression, least: 0 });
  const entries = limitsOf(draft, packing).map((limit): Options["entries"][number] => {
    const contents = packing.contentsAt(limit.test);
    const total = restated(draft, packing, limit, contents.weightOf([OLD, ...weight]), takesFirst ? ">=" : ">");
    if (total) return [takesFirst ? "minWeight" : "maxWeight", total];
    return [
      "maxCount",
      restated(draft, packing, limit, contents.lengthOf(takesFirst ? [OLD, ...piece] : [OLD]), ">=") ?? cannotRestate(limit),
    ];
  });
  if (new Set(entries.map(([name]) => name)).size < entries.length)
    refuse(`${packing.name} has two limits of one kind; test only the lower`);
  const weightOf = onItem(groups.feed, (quoter) =>
    sumCode(weight.map((part) => termCode(part as ts.Expression, (node) => quoter.expression(node)))),
  );
  const limits: Options = { kind: "options", entries: entries.toSorted(([a], [b]) => b.localeCompare(a)) };
  return [link(takesFirst ? "chunksUntilWeight" : "chunksByWeight", weightOf, limits)];
}

function sumCode(terms: readonly Code[]): Code {
  return terms.reduce((sum, term) => at(Level.Sum)`${operand(sum, Level.Sum)} + ${operand(term, Level.Product)}`);
}

function joining(draft: Draft, packing: Packing): Link[] {
  const { groups, piece, joiner, given, trails } = packing;
  const { feed } = groups;
  const [limit, other] = limitsOf(draft, packing);
  if (other) cannotRestate(other);
  const length = packing.contentsAt(limit!.test).lengthOf([OLD, ...(trails ? [] : joiner), ...piece]);
  const packed = isMeasured(packing, limit!)
    ? link("packTextBy", joinerCode(packing, joiner[0]), ...measuring(draft, packing, limit!))
    : link("packText", joinerCode(packing, joiner[0]), restated(draft, packing, limit!, length, ">") ?? cannotRestate(limit!));
  // The expression that starts a new text is the piece, as the user spelled it.
  const whole = given.flatMap((effect) =>
    "value" in effect && effect.value && packing.contentsAt(limit!.test).spells(effect.value, piece) ? [effect.value] : [],
  )[0];
  const [only, ...more] = piece;
  const value =
    more.length === 0 && typeof only === "object"
      ? only
      : (whole ?? refuse(`what goes into ${packing.name} is not written out in one place`));
  if (more.length === 0) draft.need({ kind: "text", of: value });
  const convert = onItem(feed, (quoter) => quoter.expression(value));
  return [...(isIdentity(convert) ? [] : [link("map", convert)]), packed];
}

/** The loop's own measure as a callback on the text, and its limit. */
function measuring(draft: Draft, packing: Packing, limit: Limit): Code[] {
  if (limit.relation !== ">") cannotRestate(limit);
  const { loop } = packing.groups.feed;
  // The loop also measures the first item of all.
  draft.pure.push(loop.resolve(limit.size));
  const text = new Name("text", "candidate");
  const placed: Roles = (node) => (isJoinedText(packing, limit, node) ? text : undefined);
  const sizeOf = callback({ loop, roles: () => undefined, placed }, [text], (quoter) => quoter.expression(limit.size));
  return [sizeOf, invariant(loop, limit.limit)];
}

function joinerCode({ groups: { feed } }: Packing, joiner: Part | undefined): Code {
  if (typeof joiner === "object")
    return feed.loop.usesItem(joiner) ? refuse(`${quoted(joiner)} differs from item to item`) : invariant(feed.loop, joiner);
  return textCode(typeof joiner === "string" ? joiner : "");
}
