import { ts } from "ts-morph";
import { spellsOut, surelyDiffers } from "../../../../analysis/facts/blanks";
import type { Loop } from "../../../../analysis/loop";
import { methodCall, numberOf, quoted, stringOf } from "../../../../analysis/syntax";
import { refuse } from "../../../plan/draft";
import type { Need } from "../../../plan/needs";

/** What it takes for the first item's key not to be mistaken for the `""` or `-1` that stands for "none yet". */
export function needsToDiffer(loop: Loop, key: ts.Expression, sentinel: ts.Expression): Need[] {
  if (surelyDiffers(loop, key, sentinel, 0)) return [];
  const value = loop.resolve(key);
  // No one would be surprised by an item or a number that is 0, or by a value that the code itself spells out.
  const isPlausible =
    stringOf(sentinel) === undefined ? numberOf(sentinel) !== -1 || !ts.isCallExpression(value) : loop.isItem(value);
  const isArithmetic = methodCall(value)?.receiver.getText() === "Math";
  const isSpelledOut = [value, loop.source!.collection].some((code) => spellsOut(code, sentinel));
  const isYear = /Year$/.test(methodCall(value)?.name ?? "");
  if (isSpelledOut || (loop.unit.isTypeScript && !isYear && (isPlausible || isArithmetic)))
    refuse(`${quoted(key)} can be ${quoted(sentinel)}, which the loop takes for "none yet"; start from \`undefined\` instead`);
  return [{ kind: "first-differs", of: key, from: sentinel }];
}
