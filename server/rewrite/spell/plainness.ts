import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { enclosingFunction, isFunction, methodCall, someNode, unwrap } from "../../analysis/syntax";
import {
  type Callback,
  childrenOf,
  type Code,
  Level,
  type Link,
  namesOf,
  type Quote,
  someCode,
  usesName,
} from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import { needsBraces } from "../print/joints";
import { rebuildsPair } from "./entries";
import { isArrayMethod, plainTextOf } from "./language";

const MOST_STEPS = 3;
const MOST_GUARDS = 4;
const MOST_WRAPPED_LINES = 5;
const TESTS = /^(filter|find|findIndex|some|every)$/;

/** Why a reviewer would rather keep the loop, going by the new code alone. */
export function whyNoPlainer(inspection: Inspection): string | undefined {
  const { loop, survey, assumptions } = inspection;
  if (!loop.isExpression && needsBraces(loop, survey.statements)) return "it would need braces that the loop does without";
  if (assumptions.all.filter(({ kind }) => kind === "comment").length > 1) return "its comments would have to be written anew";
  const called = survey.parts.filter(({ kind }) => kind === "library").flatMap(namesOf);
  const sparesLittle = !loop.isExpression && called.every((name) => /^group(Values)?By$|Pairs?$|^pairwise$/.test(name));
  if ((called.length === 0 || sparesLittle) && repeatsLookUp(inspection))
    return "it would look up twice what the loop looks up once";
  if (!loop.isExpression && survey.parts.some(ignoresItems)) return "the loop uses nothing of its list but the length";
  if (survey.parts.some(testsMatchAgain)) return "it would have to test again whether it found anything";
  if (called.includes("foldRuns") && repeatsLongItem(inspection)) return "it would write out its item twice";
  if (!loop.isExpression && survey.parts.some(wrapsStatements))
    return "the steps inside its call would need statements of their own";
  if (changesInferredType(loop)) return "it would change the type that its function returns; declare that first";
  if (wrapsLongChain(inspection)) return "the whole chain before it would move into a call";
  // With a function of ours or the project's, the name is the gain.
  const hasOwnWord = (part: Code): boolean =>
    part.kind === "chain" && part.links.some(({ name }) => !isArrayMethod(name) && !/^(toArray|fromEntries)$/.test(name));
  if (called.some((name) => name !== "stream") || (called.length > 0 && survey.parts.some(hasOwnWord))) return undefined;
  if (loop.source?.product?.isOptional) return "it would need a test where `?.` does now";
  if (!loop.isExpression && assumptions.all.some(({ kind }) => kind === "comment"))
    return "its comment would have to be written anew";
  if (isLopsided(inspection)) return "the loop reads its lists alike, by one index";
  if (wrapsItem(inspection)) return "its item would stand in a list within a choice";
  const clumsy = survey.parts.map(whyClumsy).find(Boolean);
  // Even a heavy chain is plainer than a `reduce` that hands its result along.
  return clumsy ?? (loop.isExpression ? undefined : (survey.parts.map(whyHeavy).find(Boolean) ?? whyTestActs(inspection)));
}

/** A `reduce` from a bare `{}` gives that type, on which callers in other files may rely. */
function changesInferredType({ unit, node, accumulator }: Loop): boolean {
  const isBare = !!accumulator?.value && ts.isObjectLiteralExpression(accumulator.value) && !accumulator.declaration.type;
  const owner = ts.isReturnStatement(node.parent) || ts.isArrowFunction(node.parent) ? enclosingFunction(node) : undefined;
  return unit.isTypeScript && isBare && accumulator.value.properties.length === 0 && !!owner && isFunction(owner) && !owner.type;
}

function isChoice(part: Code): boolean {
  if (part.kind === "local") return !!part.inlined && isChoice(part.inlined);
  if (part.kind === "quote") return ts.isConditionalExpression(part.node);
  return part.kind === "template" && part.level === Level.Conditional && part.parts.includes(" ? ");
}

/** The argument of `new Map` or `Object.fromEntries`. */
function entriesOf(part: Code): Code | undefined {
  if (part.kind === "call") return plainTextOf(part.callee).startsWith("new Map") ? part.args[0] : undefined;
  return part.kind === "chain" && part.links[0]!.name === "fromEntries" ? part.links[0]!.args[0] : undefined;
}

/** A `map` whose callback has no use for the item. */
function ignoresItems(part: Code): boolean {
  const maps = part.kind === "chain" ? part.links.filter(({ name }) => name === "map").map(callbackOf) : [];
  return maps.some((each) => each?.parameters[0]?.kind === "name" && !usesName(each.body, each.parameters[0]));
}

function isWorkedOut(part: Code): boolean {
  return part.kind === "quote" && ts.isBinaryExpression(part.node);
}

function onlyCasts(each: Link): boolean {
  const isCast = (part: Code): boolean =>
    part.kind === "quote" && ts.isAsExpression(part.node) && ts.isIdentifier(part.node.expression);
  const body = callbackOf(each)?.body;
  return !!body && (each.name === "map" ? isCast(body) : isChoiceOfLists(body) && someCode(body, isCast));
}

/** What reads worse than a loop of plain statements. */
function whyHeavy(part: Code): string | undefined {
  if (part.kind === "template" && isChoice(part) && childrenOf(part).some(isChoice)) return "it would nest one choice in another";
  if (part.kind === "template" && isChoice(part) && childrenOf(part).some(isLongItem))
    return "a choice between such long items reads better as an `if`";
  if (
    part.kind === "local" &&
    part.inlined &&
    isWorkedOut(part.inlined) &&
    someCode(part.inlined, ({ kind }) => kind === "local")
  )
    return "it would lose the names that the loop gives to its steps";
  if (part.kind === "logic" && part.parts.length > MOST_GUARDS) return "its guards would run together in one long test";
  if (part.kind === "chain" && part.links.some(onlyCasts)) return "a cast would need a step of its own";
  const isLongText = (each: Code): boolean => takesLines(each) && ts.isTemplateLiteral(each.node);
  if (joinsWithNothing(part) && someCode(part, isLongText)) return "it would be no shorter than the loop";
  const hasLongTest = (each: Link): boolean => TESTS.test(each.name) && callbackOf(each)?.body.kind === "block";
  if (part.kind === "chain" && part.links.some(hasLongTest)) return "its test would need statements of its own";
  const entries = entriesOf(part);
  if (entries?.kind === "chain") {
    const entry = entries.links.map(callbackOf).findLast(Boolean)?.body;
    if (entries.links.some((each) => callbackOf(each)?.body.kind === "block"))
      return "each entry would need statements of its own";
    if (entry && childrenOf(entry).some((each) => someCode(each, takesLines)))
      return "each entry would be a list of several lines";
  }
  const fold = part.kind === "chain" ? part.links.find(({ name }) => name === "reduce") : undefined;
  const step = fold && callbackOf(fold)?.body;
  if (part.kind !== "chain" || !step) return undefined;
  const isInvolved = (each: Code): boolean =>
    each.kind === "logic" || (each.kind === "quote" && someNode(each.node, ts.isCallExpression));
  if (someCode(step, takesLines)) return "a `reduce` with so much in it is no easier to follow";
  const isContest =
    isChoice(step) && (part.links.filter(({ name }) => name !== "slice").length > 1 || someCode(step, isInvolved));
  return isContest || step.kind === "block" ? "a `reduce` with so much in it is no easier to follow" : undefined;
}

const ACTS =
  /^(set|save|update|delete|remove|add|insert|create|write|send|emit|register|apply|run|process|handle|patch|fix|copy|move|rename|mark|traverse|visit|walk|build|dispatch|handler|listener)([A-Z]|$)/;

/** Readers take a test to only look. A name is enough to keep quiet. */
function whyTestActs({ survey }: Inspection): string | undefined {
  const tests = survey.parts
    .flatMap((part) => (part.kind === "chain" ? part.links : []))
    .filter((each) => TESTS.test(each.name) || each.args.some((arg) => someCode(arg, isChoiceOfLists)))
    .map(callbackOf);
  const acts = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && ACTS.test(methodCall(node)?.name ?? node.expression.getText());
  const isHidden = survey.pieces.some(
    ({ callback, quote }) => callback && tests.includes(callback) && someNode(quote.node, acts),
  );
  return isHidden ? "work that the loop does would hide in a test" : undefined;
}

function callbackOf({ args: [first] }: Link): Callback | undefined {
  return first?.kind === "callback" ? first : undefined;
}

function whyClumsy(part: Code): string | undefined {
  const entries = entriesOf(part);
  if (entries?.kind === "chain" && plainTextOf(entries.head) === "Array") return "it would first copy every entry into an array";
  if (
    part.kind === "template" &&
    part.parts.includes(" + ") &&
    part.parts.some((each) => typeof each !== "string" && joinsWithNothing(each.code))
  )
    return "it would be no shorter than the loop";
  if (part.kind !== "chain") return undefined;
  if (entries?.kind === "quote" && methodCall(entries.node as ts.Expression, "entries")?.args.length === 1)
    return "it only copies an object, which a spread says better";
  if (part.links.filter(callbackOf).length > MOST_STEPS) return "a chain of so many steps is no easier to follow";
  if (part.links.some(({ name, args }) => name === "map" && rebuildsPair(args[0])))
    return "one of its steps would only copy each pair";
  const hasLongFilter = part.links.some((each) => each.name === "filter" && callbackOf(each)?.body.kind === "block");
  return hasLongFilter ? "its test would need statements of its own" : undefined;
}

/** `new Set(xs.filter(…).map((x) => { … }))`, or the same inside a function that collects. */
function wrapsStatements(part: Code): boolean {
  const isCollecting =
    part.kind === "call" && (plainTextOf(part.callee).startsWith("new Set") || namesOf(part.callee).includes("distinctBy"));
  const steps =
    isCollecting && part.args[0]?.kind === "chain" ? part.args[0].links.flatMap((each) => callbackOf(each) ?? []) : [];
  return steps.length >= MOST_STEPS || (steps.length > 1 && steps.some(({ body }) => body.kind === "block"));
}

/** `match === undefined ? … : …` */
function testsMatchAgain(part: Code): boolean {
  const [test] = part.kind === "template" && isChoice(part) ? childrenOf(part) : [];
  return test?.kind === "template" && test.parts.includes(" === undefined");
}

function joinsWithNothing(part: Code): boolean {
  const last = part.kind === "chain" ? part.links.at(-1) : undefined;
  return last?.name === "join" && last.args[0]?.kind === "text" && last.args[0].value === "";
}

/** `test ? [item] : []` */
function isChoiceOfLists(part: Code): boolean {
  return part.kind === "template" && isChoice(part) && childrenOf(part).some((branch) => plainTextOf(branch) === "[]");
}

function takesLines(part: Code): part is Quote {
  return part.kind === "quote" && part.node.getText().includes("\n");
}

function isLongItem(part: Code): boolean {
  return takesLines(part) && (ts.isObjectLiteralExpression(part.node) || ts.isArrayLiteralExpression(part.node));
}

function repeatsLongItem({ survey }: Inspection): boolean {
  return survey.pieces.some(({ quote }) => isLongItem(quote) && survey.copiesOf(quote.node).length > 1);
}

/** `flatMap` with a choice of lists is TypeScript's way to narrow a short item in one step, and a riddle anywhere else. */
function wrapsItem({ loop, survey }: Inspection): boolean {
  const choices = survey.parts.filter(isChoiceOfLists);
  const isOneStep = survey.parts.filter(({ kind }) => kind === "callback").length === 1;
  return choices.length > 0 && (!loop.unit.isTypeScript || !isOneStep || choices.some((part) => someCode(part, isLongItem)));
}

/** `Object.fromEntries(…)` or `new Set(…)` around a list that takes many lines to make. */
function wrapsLongChain({ loop, survey }: Inspection): boolean {
  const list = loop.source && unwrap(loop.source.collection);
  const isLong = !!list && list.getText().split("\n").length > (ts.isAwaitExpression(list) ? 1 : MOST_WRAPPED_LINES);
  const makesSet = (part: Code): boolean => part.kind === "call" && plainTextOf(part.callee).startsWith("new Set");
  return (
    isLong &&
    survey.parts.some(
      (part) => !!entriesOf(part) || makesSet(part) || (loop.isExpression && namesOf(part).includes("distinctBy")),
    )
  );
}

/** `const n = table[key]`, written out in both a test and a result. */
function repeatsLookUp({ survey }: Inspection): boolean {
  return survey.pieces.some(
    ({ quote: { node } }) =>
      (someNode(node, ts.isElementAccessExpression) ||
        ts.isBinaryExpression(node) ||
        ts.isTemplateExpression(node) ||
        ts.isConditionalExpression(node)) &&
      ts.isVariableDeclaration(node.parent) &&
      survey.copiesOf(node).length > 1,
  );
}

/** `left[i] - right[i]` would become `item - right[i]`. */
function isLopsided({ survey }: Inspection): boolean {
  return survey.pieces.some(({ callback, quote }) => {
    const [item, index] = callback?.parameters.slice(-2) ?? [];
    const isNameless = item?.kind === "name" && item.own.length === 0 && item.invented[0] === "item";
    const isSubscript = ({ node, code }: (typeof quote.holes)[number]): boolean =>
      code === index && ts.isElementAccessExpression(node.parent) && node.parent.argumentExpression === node;
    const isFold = callback?.parameters.length === 3;
    return (isNameless || isFold) && quote.holes.some(isSubscript);
  });
}
