import { ts } from "ts-morph";
import { isKept } from "../../analysis/facts/keeping";
import { findAll, quoted } from "../../analysis/syntax";
import { keyOf } from "../../analysis/terms";
import { allOf, shows } from "../marks";
import type { Rule } from "../rule";
import { buffersOf, mayEmptyBuffer } from "./model/buffers";
import { replace } from "./model/edits";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const reusedBuffer: Rule = {
  info: {
    id: "reused-buffer",
    family: "chunk",
    title: "A batch is kept, then cleared",
    finds:
      "A loop that stores its buffer in a result, and then empties that same array with `length = 0` or `splice(0)` to fill it again.",
    why: "The result holds one array many times over, with whatever was put into it last.",
    safeWhen: "Never: the fix stores a copy, which changes behaviour on purpose.",
    declines: "A copy is stored, the variable gets a new array, or the buffer only goes to code that is not seen to keep it.",
    example: {
      code: `function example(rows: number[]) {
  const batches: number[][] = [];
  const buffer: number[] = [];
  for (const row of rows) {
    buffer.push(row);
    if (buffer.length === 2) {
      batches.push(buffer);
      buffer.length = 0;
    }
  }
  if (buffer.length > 0) batches.push(buffer);
  return batches;
}`,
      input: "[1, 2, 3]",
      output: "[[1, 2], [3]]",
    },
  },
  looksAt: allOf(shows(/\.push\(/), mayEmptyBuffer),
  recognise(loop) {
    for (const { name, isClearedInPlace, flush, helper, reset } of buffersOf(loop)) {
      const mentions = isClearedInPlace ? (helper ? [helper] : flush).flatMap((code) => findAll(code, ts.isExpression)) : [];
      const kept = mentions.find(
        (node) => node.kind === name.kind && node.end <= reset.pos && keyOf(node) === keyOf(name) && isKept(loop, node),
      );
      if (!kept) continue;
      const buffer = quoted(name);
      const copy = `${name.getText()}.slice()`;
      return bugOnly(`Fills ${buffer}, hands it on, and empties it to fill it again.`, {
        fault: `${lineOf(loop, reset)} empties the very array that ${lineOf(loop, kept)} has just handed on`,
        goesWrong: `Once ${buffer} has been handed on as \`[a, b]\`, it is emptied, and if \`c\` follows, that batch reads \`[c]\`.`,
        related: [placeAt(loop, kept, `This keeps ${buffer} itself, not a copy.`), placeAt(loop, reset, "This empties it.")],
        repair: {
          title: `hand on a copy of ${buffer}`,
          edits: [replace(kept, ts.isShorthandPropertyAssignment(kept.parent) ? `${name.getText()}: ${copy}` : copy)],
        },
      });
    }
    return undefined;
  },
};
