import { ts } from "ts-morph";
import { isWritten } from "../../analysis/scope";
import {
  contains,
  findAll,
  isAssignment,
  methodCall,
  quoted,
  siblingsOf,
  someNode,
  statementsOf,
  unwrap,
} from "../../analysis/syntax";
import { comparisonOf } from "../../analysis/terms";
import type { Repair } from "../bug";
import { shows } from "../marks";
import type { Rule } from "../rule";
import { append, asOperand, replace } from "./model/edits";
import { exitsOf, statementOf } from "./model/guards";
import { describeHarm, type Harm, harmOf, hasOwnLimit, readsAt } from "./model/reading";
import { dependsOn, firstValueAt } from "./model/values";
import { type Walk, walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const neighborPastEnd: Rule = {
  info: {
    id: "neighbor-past-end",
    family: "lookahead",
    title: "A neighbour past the end",
    finds: "A loop over every index that reads a property of `xs[i + 1]` or `xs[i - 1]`, or works out a result from it.",
    why: "The last item has no next one and the first has no previous one, so that pass throws or gives NaN.",
    safeWhen: "Never: the fix leaves out the pass that has no neighbour, which changes behaviour on purpose.",
    declines:
      "The body tests the index or the neighbour, only compares the neighbour, may leave before the end, or the result is trimmed afterwards.",
    example: {
      code: `function example(times: number[]) {
  const gaps: number[] = [];
  for (let i = 0; i < times.length; i++) {
    gaps.push(times[i + 1] - times[i]);
  }
  return gaps;
}`,
      input: "[1, 3, 7]",
      output: "[2, 4]",
    },
  },
  looksAt: shows(/[-+] ?1\]|\[1 ?\+/),
  recognise(loop) {
    const walk = walkOf(loop);
    if (
      !walk?.index ||
      walk.kind === "in" ||
      walk.stride !== 1 ||
      walk.moves.length > 0 ||
      hasOwnLimit(walk) ||
      writesAhead(walk)
    )
      return undefined;
    const reachesEnd = walk.kind !== "index" || walk.bound?.high === -1;
    for (const offset of [...(reachesEnd ? [1] : []), ...(walk.start === 0 ? [-1] : [])]) {
      const harm = harmOf(readsAt(walk, offset), walk.body);
      if (!harm || harm.effect === "passes" || (offset === 1 && mayLeaveSooner(walk)) || isTrimmedLater(walk, harm)) continue;
      const [list, read] = [quoted(walk.list), quoted(readsAt(walk, offset)[0]!)];
      return bugOnly(`Takes each item of ${list} with the ${offset === 1 ? "next" : "previous"} one.`, {
        fault: `${read} on ${lineOf(loop, harm.at)} is \`undefined\` for the ${offset === 1 ? "last" : "first"} item`,
        goesWrong: `If ${list} is \`[a, b]\`, the pass for \`${offset === 1 ? "b" : "a"}\` reads index ${offset === 1 ? 2 : -1}, which is \`undefined\`, and ${describeHarm(harm)}.`,
        related: [placeAt(loop, harm.at, "This has no item to read.")],
        repair: leavingOut(walk, offset),
      });
    }
    return undefined;
  },
};

/** The loop makes the neighbour itself, or changes how many there are. */
function writesAhead(walk: Walk): boolean {
  const isStore = (node: ts.Node): boolean =>
    ts.isElementAccessExpression(node) && isWritten(node) && walk.isList(node.expression) && !walk.isItem(node);
  return walk.callsOnList(/^(push|splice|pop|shift|unshift)$/).length > 0 || someNode(walk.body, isStore);
}

/** A search may be sure to end early. A check of each pair is not. */
function mayLeaveSooner(walk: Walk): boolean {
  const has = (code: ts.Node, offset: number): boolean => dependsOn(code, walk.body, (node) => walk.offsetOf(node) === offset);
  const checksPair = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) && !!comparisonOf(node) && has(node, 0) && has(node, 1);
  return exitsOf(walk.body).length > 0 && !someNode(walk.body, checksPair);
}

function isTrimmedLater({ loop }: Walk, { effect }: Harm): boolean {
  const chained = ts.isPropertyAccessExpression(loop.node.parent) ? [loop.node.parent.name] : [];
  const { list, at } = siblingsOf(statementOf(loop.node));
  return (
    effect === "spoils" &&
    [...chained, ...list.slice(at + 1)].some((statement) =>
      /\b(pop|shift|slice|splice|filter)\b|NaN|isFinite|length( ?-?=[^=]|--)|\] ?=[^=]/.test(statement.getText()),
    )
  );
}

function leavingOut(walk: Walk, offset: number): Repair | string {
  const { body, bound, index, list, kind } = walk;
  const which = offset === 1 ? "last" : "first";
  const statements = ts.isExpression(body) ? [body] : statementsOf(body as ts.Statement);
  const needsNeighbour = (code: ts.Node): boolean => dependsOn(code, body, (node) => walk.offsetOf(node) === offset);
  const isOtherWork = (statement: ts.Node): boolean =>
    !ts.isVariableStatement(statement) &&
    !contains(statement, walk.header.advance?.node ?? body.parent) &&
    !needsNeighbour(statement) &&
    findAll(statement, ts.isExpression).some((node) => ts.isCallExpression(node) || isAssignment(node));
  if (statements.some(isOtherWork))
    return `the loop has other work for the ${which} item. Test for the neighbour where it is used`;
  const title = `leave out the ${which} item, which has no neighbour`;
  if (
    kind === "forEach" &&
    offset === 1 &&
    (body.parent as ts.ArrowFunction).parameters.length === 2 &&
    !/\?\./.test(list.parent.getText())
  )
    return { title, edits: [append(list, ".slice(0, -1)")] };
  if (kind !== "index") {
    const when = offset === 1 ? `${index!.name} === ${asOperand(list)}.length - 1` : `${index!.name} === 0`;
    if (ts.isExpression(body) || methodCall(walk.loop.node, "map"))
      return `the callback has no answer for when ${quoted(when)}. Give it one, or leave that item out`;
    return {
      title,
      edits: [
        {
          place: "before",
          statement: statements[0] as ts.Statement,
          lines: [`if (${when}) ${kind === "of" ? "continue" : "return"}`],
        },
      ],
    };
  }
  const test = bound && comparisonOf(bound.test);
  if (offset === 1)
    return {
      title,
      edits: [
        test!.relation === "!=="
          ? replace(bound!.test, `${index!.name} < ${asOperand(list)}.length - 1`)
          : append(test!.relation.startsWith("<") ? test!.right : test!.left, " - 1"),
      ],
    };
  if (test?.relation === "!==") return `${quoted(index!.name)} has to start at 1, with \`<\` as its test`;
  return { title, edits: [replace(unwrap(firstValueAt(index, bound?.test ?? list)!), "1")] };
}
