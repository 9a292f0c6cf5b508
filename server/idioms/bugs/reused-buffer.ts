import { ts } from "ts-morph";
import { Study } from "../../analysis/effects/study";
import type { Loop } from "../../analysis/loop";
import { bindingOf, isReassigned, referencesOf } from "../../analysis/scope";
import {
  binaryOf,
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  methodCall,
  quoted,
  rootOf,
  withWrappers,
} from "../../analysis/syntax";
import { keyOf } from "../../analysis/terms";
import { allOf, shows } from "../marks";
import type { Rule } from "../rule";
import { buffersOf, mayEmptyBuffer } from "./model/buffers";
import { replace } from "./model/edits";
import { resolved } from "./model/values";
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

/** Whether the value, or a literal around it, goes into something that outlasts the pass. */
function isKept(loop: Loop, value: ts.Node, depth = 0): boolean {
  const node = withWrappers(value);
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || (ts.isPropertyAssignment(parent) && parent.initializer === node))
    return isKept(loop, parent.parent, depth);
  if (ts.isArrayLiteralExpression(parent)) return isKept(loop, parent, depth);
  if (ts.isYieldExpression(parent)) return !parent.asteriskToken && isCollected(enclosingFunction(parent));
  const assignment = binaryOf(parent, ts.SyntaxKind.EqualsToken);
  if (assignment) {
    const holder = bindingOf(rootOf(assignment.left));
    const isLocal =
      !!holder && contains(loop.bodyNode, holder.declaration) && ts.isObjectLiteralExpression(resolved(rootOf(assignment.left)));
    return (
      assignment.right === node &&
      isAccess(assignment.left) &&
      (!isLocal || (depth < 2 && referencesOf(holder).some((id) => isKept(loop, id, depth + 1))))
    );
  }
  const call = ts.isCallExpression(parent) ? methodCall(parent) : undefined;
  if (!ts.isCallExpression(parent) || !parent.arguments.includes(node as ts.Expression)) return false;
  if (call && /^(push|unshift|set)$/.test(call.name)) return call.name !== "set" || call.args[1] === node;
  // A function in sight that stores its parameter.
  const position = parent.arguments.indexOf(node as ts.Expression);
  return (
    depth < 2 &&
    new Study(loop.unit).functionsOf(parent.expression).some(({ parameters }) => {
      const parameter = bindingOf(parameters[position]?.name);
      return !!parameter && !isReassigned(parameter) && referencesOf(parameter).some((id) => isKept(loop, id, depth + 1));
    })
  );
}

/** A generator may lend one array to a caller that is done with it before it asks again. One that gathers them is not. */
function isCollected(generator: ts.Node): boolean {
  const variable = bindingOf(ts.getNameOfDeclaration(generator as ts.Declaration));
  const gathers = ({ parent: { parent } }: ts.Node): boolean =>
    ts.isSpreadElement(parent) || /^from(Async)?$/.test(methodCall(parent)?.name ?? "");
  return !!variable && referencesOf(variable).some(gathers);
}
