import { ENTRY_POINTS } from "../../../generated/library";
import { type Call, chain, type Code, code, link, type Pipeline } from "../../idioms/plan/code";
import { slicedPart } from "./held";
import { lackWord, type Speller } from "./speller";
import { smallFunction, STREAM_NAMES } from "./vocabulary";

/** Some small functions have no twin among the stream's sources and methods. */
function needTwin(name: string): void {
  const method = new RegExp(`^  ${name}[<(]`, "m");
  const entries = Object.values(ENTRY_POINTS);
  if (smallFunction(name) && !entries.some(({ exports, typescript }) => exports.includes(name) || method.test(typescript)))
    lackWord(`the stream has no \`${name}\``);
}

export function streamCall(speller: Speller, name: string, args: readonly Code[]): Call {
  const own = STREAM_NAMES[name] ?? name;
  needTwin(own);
  return speller.call(own, undefined, args);
}

/** The pipeline as a fluent stream, which reads items and runs callbacks in the loop's own order. */
export function asStream(speller: Speller, { items, links }: Pipeline, spell: (code: Code) => Code): Code {
  const { part, isAsync } = items;
  for (const { name } of links) needTwin(name);
  // A stream is as good in the header of a loop, where the body need not become a callback.
  if (links.at(-1)?.name === "forEach") lackWord("a stream leaves the body in a loop");
  const isMade = items.code.kind === "call" && items.code.callee.kind === "library";
  const isSliced = !!part && (part.isBackward || part.high < -1);
  if (part?.isBackward) speller.doubt("it would copy and reverse the whole list");
  const source = isSliced ? slicedPart(speller.unit, spell(items.code), part) : spell(items.code);
  return chain(
    isMade ? source : speller.call(isAsync ? "asyncStream" : "stream", undefined, [source]),
    ...(part?.low && !isSliced ? [link("drop", code`${String(part.low)}`)] : []),
    ...links.map((each) => ({ ...each, args: each.args.map((argument) => spell(argument)) })),
  );
}
