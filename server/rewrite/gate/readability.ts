import { ts } from "ts-morph";
import { commentsBefore } from "../../analysis/comments";
import { isAssignment, isIncrement, quoted, siblingsOf, someNode } from "../../analysis/syntax";
import { namesOf } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** An operator's name and its call cost some characters even where they make a short loop plainer. */
const ALLOWANCE = 40;
const ALLOWANCE_A_CALLBACK = 20;
const MOST_GROWTH = 1.1;
const MOST_ASSUMPTIONS = 6;
const NEARBY_SEEDS = 3;
const WRITTEN_FOR_SPEED =
  /(\/\/|\/\*|\n\s*\*).*(more performant|for (speed|performance)|hot (path|loop)|faster than|perf:|avoids? (an? |the )?(extra )?(allocat|closure|intermediate))/i;

/** Its characters, without comments and white space. */
export function weightOf(code: string): number {
  return code.replace(/\/\*[^]*?\*\/|\/\/.*|\s/g, "").length;
}

/** A call whose result the loop named, so as to make it once. `coalesce` is worth the repeat, which only a merge pays for. */
function repeatedWork({ survey }: Inspection): ts.Node | undefined {
  if (survey.parts.some((part) => namesOf(part).includes("coalesce"))) return undefined;
  const isRepeatedCall = (node: ts.Node): boolean => ts.isCallExpression(node) && survey.copiesOf(node).length > 1;
  return survey.pieces
    .map(({ quote }) => quote.node)
    .find((node) => ts.isVariableDeclaration(node.parent) && someNode(node, isRepeatedCall));
}

/** A rewrite that is harder to read, or to check, than its loop is not offered. */
export function checkReadability(inspection: Inspection, preview: string): void {
  const before = inspection.replacedNodes.reduce((total, node) => total + weightOf(node.getText()), 0);
  const { parts, results } = inspection.survey;
  // A callback with a name of its own costs that name too.
  const callbacks = [...parts, ...results.map(({ result }) => result.value)].filter(({ kind }) => kind === "callback").length;
  if (weightOf(preview) > before * MOST_GROWTH + ALLOWANCE + callbacks * ALLOWANCE_A_CALLBACK)
    refuse("the rewrite would be harder to read than the loop");
  if (/^if \((?!.*\) \{$)/m.test(preview) && inspection.survey.statements[0]!.kind === "template")
    refuse("the test would be too long for an `if`");
  const { list, at } = siblingsOf(inspection.loop.statement);
  const seeds = list
    .slice(Math.max(0, at - NEARBY_SEEDS), at)
    .filter(ts.isVariableStatement)
    .flatMap(commentsBefore);
  if ([preview, ...seeds.map(({ text }) => text)].some((text) => WRITTEN_FOR_SPEED.test(text)))
    refuse("a comment says that it is written for speed");
  for (const piece of inspection.survey.pieces.filter(({ callback }) => callback && callback.body.kind !== "block")) {
    inspection.survey.walk(
      piece,
      (node) => void ((isAssignment(node) || isIncrement(node)) && refuse(`${quoted(node)} would hide in a callback`)),
    );
  }
  const repeated = repeatedWork(inspection);
  if (repeated)
    refuse(`${quoted(repeated)} would be worked out twice${inspection.loop.source ? "; store it on each item first" : ""}`);
  const assumed = inspection.assumptions.list();
  if (assumed.length > MOST_ASSUMPTIONS)
    refuse(
      `the rewrite would rest on too many assumptions to check, such as that ${assumed[0]}; declared types would settle some`,
    );
}
