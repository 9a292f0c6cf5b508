import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { bindingOf, isWritten } from "../../analysis/scope";
import { binaryOf, findAll, ownerOf, quoted, unwrap } from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import type { Repair } from "../bug";
import type { Match, Rule } from "../rule";
import { append, replace } from "./model/edits";
import { describeHarm, type Harm, harmOf, hasOwnLimit, readsAt } from "./model/reading";
import { firstValueAt } from "./model/values";
import { walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const indexPastEnd: Rule = {
  info: {
    id: "index-past-end",
    family: "lookahead",
    title: "One index too many",
    finds: "A loop that runs to `i <= xs.length`, or down from `xs.length`, and uses `xs[i]`.",
    why: "The last index is one less than the length, so one pass works on `undefined`.",
    safeWhen: "Never: the fix leaves out that pass, which changes behaviour on purpose.",
    declines: "The body tests the index or the item, as a scanner does that takes the extra pass for the end of its input.",
    example: {
      code: `function example(prices: number[]) {
  let total = 0;
  let count = 0;
  for (let i = 0; i <= prices.length; i++) {
    total += prices[i];
    count++;
  }
  return total / count;
}`,
      input: "[1, 3]",
      output: "2",
    },
  },
  looksAt(node) {
    if (!ts.isForStatement(node) && !ts.isWhileStatement(node)) return false;
    return /<=|>=|length;[^;]*> ?-?[01]|\+ ?1\b/.test(node.getSourceFile().text.slice(node.pos, node.statement.pos));
  },
  recognise: (loop) => upToLength(loop) ?? downFromLength(loop),
};

function upToLength(loop: Loop): Match | undefined {
  const walk = walkOf(loop);
  if (walk?.bound?.high !== 0 || walk.stride !== 1 || walk.moves.length > 0 || hasOwnLimit(walk)) return undefined;
  const harm = harmOf(readsAt(walk, 0), walk.body);
  const { operatorToken, right } = unwrap(walk.bound.test) as ts.BinaryExpression;
  const strict = operatorToken.getText().replace(/^([<>])=$/, "$1");
  const plusOne = binaryOf(right, ts.SyntaxKind.PlusToken);
  const edit =
    strict !== operatorToken.getText() ? replace(operatorToken, strict) : plusOne && replace(right, plusOne.left.getText());
  const repair = edit ? { title: "stop before the length", edits: [edit] } : `${quoted(walk.bound.test)} has to stop one sooner`;
  return harm && matchFor(loop, walk.list, quoted(walk.bound.test), harm, repair);
}

function downFromLength(loop: Loop): Match | undefined {
  const { source, node, bodyNode } = loop;
  const range = source?.range;
  if (!range?.isBackward || range.isMovedInBody || !ts.isForStatement(node) || !comparisonOf(node.condition!)) return undefined;
  const start = firstValueAt(source!.index, node.condition!);
  if (!start || !ownerOf(start, "length") || !node.incrementor || source!.conditions.length > 0) return undefined;
  const reads = findAll(bodyNode, ts.isElementAccessExpression).filter(
    (read) => loop.isCollection(read.expression) && bindingOf(read.argumentExpression) === source!.index && !isWritten(read),
  );
  const harm = harmOf(reads, bodyNode);
  return (
    harm &&
    matchFor(loop, source!.collection, `starting at ${quoted(start)}`, harm, {
      title: "start at the last item",
      edits: [append(start, " - 1")],
    })
  );
}

function matchFor(loop: Loop, list: ts.Expression, cause: string, harm: Harm, repair: Repair | string): Match {
  return bugOnly(`Visits every index of ${quoted(list)}, and one more.`, {
    fault: `${cause} makes ${lineOf(loop, harm.at)} read past the end of ${quoted(list)}`,
    goesWrong: `If ${quoted(list)} is \`[a]\`, one pass reads index 1, which is \`undefined\`, and ${describeHarm(harm)}.`,
    related: [placeAt(loop, harm.at, "This is `undefined` at that index.")],
    repair,
  });
}
