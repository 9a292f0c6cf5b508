import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { enclosingFunction, numberOf, quoted, someNode } from "../../analysis/syntax";
import { batchesOf } from "../chunk/model/batches";
import { allOf, anyOf, carriesState, shows } from "../marks";
import type { Match, Rule } from "../rule";
import { type Buffer, mayEmptyBuffer } from "./model/buffers";
import { collectionOf, finalFlush, fullnessOf, leftOverBuffers } from "./model/left-over";
import { roundedDownCount } from "./model/rounding";
import { isSame, lastNameOf, resolved } from "./model/values";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const lostLastBatch: Rule = {
  info: {
    id: "lost-last-batch",
    family: "chunk",
    title: "The last batch is lost",
    finds:
      "A loop that hands on only full batches, with nothing after it for the items that are left; a number of batches that is rounded down.",
    why: "Up to a batch of items disappears whenever the size does not divide their number.",
    safeWhen:
      "Never: the fix hands on the short last batch too, which changes behaviour on purpose. If only full batches are meant, say so in a comment.",
    declines:
      "The rest is used after the loop, the code checks that the size divides the length, a batch is read as a record of fixed places, the batches are the rows of a grid or go to training, or a comment or a name says that a short batch is dropped.",
    example: {
      code: `function example(rows: number[]) {
  const saved: number[][] = [];
  let batch: number[] = [];
  for (const row of rows) {
    batch.push(row);
    if (batch.length >= 2) {
      saved.push(batch);
      batch = [];
    }
  }
  return saved;
}`,
      input: "[1, 2, 3]",
      output: "[[1, 2], [3]]",
    },
  },
  looksAt: anyOf(
    allOf(shows(/\.push\(|\+=|concat|\[\.\.\./), anyOf(carriesState, mayEmptyBuffer)),
    allOf(ts.isForStatement, shows(/slice|splice|await/)),
  ),
  recognise: (loop) => neverFlushed(loop) ?? roundedDown(loop),
};

function neverFlushed(loop: Loop): Match | undefined {
  for (const buffer of leftOverBuffers(loop)) {
    const { size } = fullnessOf(loop, buffer) ?? {};
    if (!size || buffer.isRecord || numberOf(resolved(size)) === 1 || needsFullBatch(buffer, size) || mayBeMeant(loop, size))
      continue;
    const [name, collection] = [quoted(buffer.name), quoted(collectionOf(loop)!)];
    const batches = loop.source && batchesOf(loop);
    return {
      says: `Gathers ${collection} in ${name}, and hands that on whenever it is full.`,
      bug: {
        fault: `the last batch is never handed on, as ${lineOf(loop, buffer.flush[0]!)} runs only when ${name} is full`,
        goesWrong: `With too few items in ${collection} to reach ${quoted(size)}, such as \`[a]\`, no batch fills up and nothing comes out.`,
        related: [placeAt(loop, buffer.flush[0]!, `${name} is handed on only here.`)],
        repair: finalFlush(loop, buffer, "hand on the last batch after the loop"),
      },
      plans: batches?.losesLast ? batches.plans : [],
    };
  }
  return undefined;
}

const SIDE_OF_GRID = /width|^(w|cols|columns|stride|channels)$|dim(ension)?s?$/i;
const TRAINS = /epoch|\btrain(?!s\b)|\.fit\w*\(|gradient|minibatch/i;

/** The rows of a grid come out even, and training drops a short batch. Names are only a reason to keep quiet. */
function mayBeMeant({ node }: Loop, size: ts.Expression): boolean {
  return SIDE_OF_GRID.test(lastNameOf(size)) || TRAINS.test(enclosingFunction(node).getText());
}

/** It reads the batch at fixed places or as digits, or divides by its size, so a short one would be wrong. */
function needsFullBatch({ flush, helper, name }: Buffer, size: ts.Expression): boolean {
  const relies = (node: ts.Node): boolean =>
    (ts.isElementAccessExpression(node) && isSame(node.expression, name) && (numberOf(node.argumentExpression) ?? 0) > 0) ||
    (ts.isVariableDeclaration(node) && ts.isArrayBindingPattern(node.name) && isSame(node.initializer, name)) ||
    (ts.isCallExpression(node) && lastNameOf(node.expression) === "parseInt" && node.arguments.length === 2) ||
    (ts.isSpreadElement(node) && ts.isNewExpression(node.parent)) ||
    (ts.isAsExpression(node) && ts.isTupleTypeNode(node.type)) ||
    (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.SlashToken && isSame(node.right, size));
  return [...flush, helper].some((code) => code && someNode(code, relies));
}

function roundedDown(loop: Loop): Match | undefined {
  const count = roundedDownCount(loop);
  if (!count || mayBeMeant(loop, count.size)) return undefined;
  const [total, size] = [quoted(count.total), quoted(count.size)];
  return bugOnly(`Goes through ${total} items in batches of ${size}.`, {
    fault: `the number of batches is rounded down on ${lineOf(loop, count.node)}, so a short last batch is left out`,
    goesWrong: `If ${total} is 4 and ${size} is 3, the loop runs once and never comes to the fourth item.`,
    related: [placeAt(loop, count.node, "This counts only the full batches.")],
    repair: { title: "round the number of batches up", edits: [count.roundedUp] },
  });
}
