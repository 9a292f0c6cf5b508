import { ts } from "ts-morph";
import type { Comment } from "../../analysis/comments";
import { findAll } from "../../analysis/syntax";
import type { Inspection } from "../gate/inspection";

/** What a loop does to keep its books. */
const STEPS = words(`add append begin break broken check clear close collect continue create end extend fetch finalise finalize
  finish flush forget group handle increment init initialise initialize keep merge move new open process push remaining reset same save
  skip start store track update more last stop exit done`);

/** With those and the loop's own names, these can say nothing that the code does not. */
const FILLERS =
  words(`a all already an and any are at batch been before bucket but can change chunk consecutive could count counter
  current day different do does don done else empty entry exceed exist fit for found from full gap get go has have if in into is it
  item last leftover length let limit line list long longest max more need next no non not now of on one or other otherwise
  our over page pending previous reach run section seen size so still streak t that the then there this to too total up
  fewer less than result data got left mean we value when will with within would yet first final`);

/** The author meant it to be noticed. */
const FLAGGED = /\b(note|todo|fixme)\b|[:!?]/i;

function words(text: string): Set<string> {
  return new Set(wordsIn(text));
}

/** In lower case and without their endings, so that `currentRows` and "the current row" share theirs. */
function wordsIn(text: string): string[] {
  return (text.match(/\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}+(?!\p{Ll})|\d+/gu) ?? []).map((word) =>
    word
      .toLowerCase()
      .replace(/(?<=...)(ing|ed|es|s|e)$/, "")
      .replace(/(.)\1$/, "$1"),
  );
}

/** Whether the comment only puts a step of the loop into words, as "Start a new batch" does, and gives no reason or fact. */
export function onlyNarrates({ replacedNodes }: Inspection, { text }: Comment): boolean {
  const said = wordsIn(text);
  if (FLAGGED.test(text) || !said.some((word) => STEPS.has(word))) return false;
  const own = new Set(replacedNodes.flatMap((node) => findAll(node, ts.isIdentifier)).flatMap((id) => wordsIn(id.text)));
  return said.every((word) => STEPS.has(word) || FILLERS.has(word) || own.has(word));
}
