import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { binaryOf, findAll, quoted } from "../../analysis/syntax";
import { comparisonOf, isEquality } from "../../analysis/terms";
import { declined, type Match, type Rule } from "../rule";
import { headedOf, headingPlans } from "./model/headings";
import { mayHaveRuns } from "./model/marks";

export const sectionHeadings: Rule = {
  info: {
    id: "section-headings",
    family: "runs",
    title: "A heading for each section",
    finds: "A loop that handles every item, and first adds a heading or a divider whenever a key changes.",
    why: "A loop over the sections, with one over their items inside, has the shape of its output. No variable remembers the last key.",
    safeWhen: 'Working out a key has no effects, and no key can be mistaken for the value that stands for "none yet".',
    declines:
      "The loop needs its index for more than a look at the item before, ends early, or is a `map` with one result for each item.",
    example: {
      code: `function example(names: string[]) {
  const lines: string[] = [];
  let shown: string | undefined;
  for (const name of names) {
    const letter = name.charAt(0);
    if (letter !== shown) {
      lines.push("# " + letter);
      shown = letter;
    }
    lines.push(name);
  }
  return lines;
}`,
      input: '["ash", "aspen", "birch"]',
      output: '["# a", "ash", "aspen", "# b", "birch"]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const headed = headedOf(loop);
    return headed ? { says: headed.says, plans: headingPlans(headed) } : markedInMap(loop);
  },
};

/** `rows.map((row, i) => <>{isNewDay(rows[i - 1], row) && <Divider />}…</>)` */
function markedInMap(loop: Loop): Match | undefined {
  const method = loop.source?.product?.method;
  if (!loop.source || (method !== "map" && method !== "flatMap")) return undefined;
  const comparesNeighbours = (node: ts.Expression): boolean =>
    loop.usesItem(node) && loop.mentions(node, (part) => loop.offsetOf(part) === -1);
  const test = findAll(loop.bodyNode, ts.isBinaryExpression).find((node) => {
    const comparison = comparisonOf(node);
    return comparison
      ? isEquality(comparison) && comparesNeighbours(node)
      : !!binaryOf(node, ts.SyntaxKind.BarBarToken) && comparesNeighbours(node);
  });
  return (
    test &&
    declined(
      `Marks each item of ${quoted(loop.source.collection)} that starts a new section, by the test ${quoted(test)}.`,
      `${quoted(method)} says what each item of ${quoted(loop.source.collection)} becomes, which is clearer than a loop over sections`,
    )
  );
}
