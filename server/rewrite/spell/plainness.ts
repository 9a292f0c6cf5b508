import { ts } from "ts-morph";
import { type Callback, childrenOf, type Code, Level, type Link, someCode, usesName } from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import { needsBraces } from "../print/joints";
import { plainTextOf } from "./language";

const MOST_STEPS = 3;

/** Why a reviewer would rather keep the loop, going by the new code alone. */
export function whyNoPlainer(inspection: Inspection): string | undefined {
  const { loop, survey, assumptions } = inspection;
  if (!loop.isExpression && needsBraces(loop, survey.statements)) return "it would need braces that the loop does without";
  if (assumptions.all.filter(({ kind }) => kind === "comment").length > 1) return "its comments would have to be written anew";
  // With a function of ours or the project's, the name is the gain.
  if (survey.parts.some(({ kind }) => kind === "library")) return undefined;
  if (loop.source?.product?.isOptional) return "it would need a test where `?.` does now";
  if (repeatsLookUp(inspection)) return "it would look up twice what the loop looks up once";
  if (isLopsided(inspection)) return "the loop reads its lists alike, by one index";
  if (wrapsLongItem(inspection)) return "its item would stand in a list within a choice";
  return survey.parts.map(whyClumsy).find(Boolean);
}

function callbackOf({ args: [first] }: Link): Callback | undefined {
  return first?.kind === "callback" ? first : undefined;
}

function whyClumsy(part: Code): string | undefined {
  const [argument] = part.kind === "call" && plainTextOf(part.callee).startsWith("new Map") ? part.args : [];
  if (argument?.kind === "chain" && plainTextOf(argument.head) === "Array")
    return "it would first copy every entry into an array";
  if (
    part.kind === "template" &&
    part.parts.includes(" + ") &&
    part.parts.some((each) => typeof each !== "string" && joinsWithNothing(each.code))
  )
    return "it would be no shorter than the loop";
  if (passesOnUndefined(part)) return "it would have to test again whether it found anything";
  if (part.kind !== "chain") return undefined;
  if (part.links.filter(callbackOf).length > MOST_STEPS) return "a chain of so many steps is no easier to follow";
  for (const each of part.links) {
    const callback = callbackOf(each);
    if (each.name === "filter" && callback?.body.kind === "block") return "its test would need statements of its own";
    if (each.name === "map" && callback?.parameters.every((name) => name.kind === "name" && !usesName(callback.body, name)))
      return "the loop uses nothing of its list but the length";
  }
  return undefined;
}

/** `match === undefined ? undefined : …` */
function passesOnUndefined(part: Code): boolean {
  const [test, otherwise] = part.kind === "template" && part.level === Level.Conditional ? childrenOf(part) : [];
  const isMissing = test?.kind === "template" && test.parts.includes(" === undefined");
  return isMissing && otherwise?.kind === "quote" && otherwise.node.getText() === "undefined";
}

function joinsWithNothing(part: Code): boolean {
  const last = part.kind === "chain" ? part.links.at(-1) : undefined;
  return last?.name === "join" && last.args[0]?.kind === "text" && last.args[0].value === "";
}

/** `flatMap` with `test ? [item] : []`, for an item that takes lines of its own. */
function wrapsLongItem({ survey }: Inspection): boolean {
  const isChoiceOfLists = (part: Code): boolean =>
    part.kind === "template" &&
    part.level === Level.Conditional &&
    childrenOf(part).some((branch) => plainTextOf(branch) === "[]") &&
    someCode(
      part,
      (each) => each.kind === "quote" && ts.isObjectLiteralExpression(each.node) && each.node.getText().includes("\n"),
    );
  return survey.parts.some(isChoiceOfLists);
}

/** `const n = table[key]`, written out in both a test and a result. */
function repeatsLookUp({ survey }: Inspection): boolean {
  return survey.pieces.some(
    ({ quote: { node } }) =>
      ts.isElementAccessExpression(node) && ts.isVariableDeclaration(node.parent) && survey.copiesOf(node).length > 1,
  );
}

/** `left[i] - right[i]` would become `item - right[i]`. */
function isLopsided({ survey }: Inspection): boolean {
  return survey.pieces.some(({ callback, quote }) => {
    const [item, index] = callback?.parameters.slice(-2) ?? [];
    const isNameless = item?.kind === "name" && item.own.length === 0 && item.invented[0] === "item";
    const isSubscript = ({ node, code }: (typeof quote.holes)[number]): boolean =>
      code === index && ts.isElementAccessExpression(node.parent) && node.parent.argumentExpression === node;
    return isNameless && quote.holes.some(isSubscript);
  });
}
