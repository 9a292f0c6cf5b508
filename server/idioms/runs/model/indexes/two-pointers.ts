import { ts } from "ts-morph";
import { BREAK, type Flow, fork, NEXT } from "../../../../analysis/flow";
import { jumpsOutOf } from "../../../../analysis/jumps";
import { type Loop, variableKey } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import { type Condition, conditionFor, pathsOf, soleTest, testsIn } from "../../../../analysis/paths";
import { lengthKey, readingLength } from "../../../../analysis/position";
import { bindingOf, isWritten } from "../../../../analysis/scope";
import { referencesIn } from "../../../../analysis/seeds";
import { testsOf } from "../../../../analysis/sources/cursor";
import { WHOLE } from "../../../../analysis/sources/source";
import { stepsOf } from "../../../../analysis/steps";
import { findAll, methodCall, someNode } from "../../../../analysis/syntax";
import { comparisonOf, decideQuantity, isEquality } from "../../../../analysis/terms";
import { feedOf } from "../../../pipeline/feed";
import type { Draft } from "../../../plan/draft";
import type { Grouping } from "../groupings";
import { type Neighbours, sharedKeyOf } from "../neighbours";
import type { Summary } from "../open-run/cells";
import { Scan } from "./scan";
import { Slice } from "./slices";

/** An inner loop runs ahead to the end of the group, the group is handed on, and the outer loop goes on from there. */
export const twoPointersOf = oncePer((loop: Loop): Grouping | undefined =>
  scannedGroups(loop, loop.body as readonly ts.Statement[]),
);

/** With `isMember`, only an item that passes that test comes to these statements, and the scan must ask the same of the others. */
export function scannedGroups(loop: Loop, statements: readonly ts.Statement[], isMember?: Condition): Grouping | undefined {
  const { source } = loop;
  const range = source?.kind === "index" ? source.range : undefined;
  if (
    !source ||
    !range?.isMovedInBody ||
    range.low !== 0 ||
    range.high !== -1 ||
    range.isBackward ||
    typeof range.step !== "number" ||
    source.conditions.length > 0
  )
    return undefined;
  const at = statements.findIndex(ts.isWhileStatement);
  const inner = statements[at] as ts.WhileStatement | undefined;
  const scan = inner && Scan.of(loop, statements.slice(0, at), inner);
  if (!scan) return undefined;
  const index = source.index!;
  const { ahead } = scan;
  const last = statements.at(-1)!;
  const [catchUp] = ahead !== index && ts.isExpressionStatement(last) ? stepsOf(last.expression) : [];
  const caughtUp =
    ahead === index
      ? 0
      : catchUp?.kind === "assign" && bindingOf(catchUp.target) === index
        ? scan.offsetOf(catchUp.value)
        : undefined;
  const work = statements.slice(at + 1, ahead === index ? undefined : -1);
  const tracking = [index, ...scan.variables];
  const isMoved = (statement: ts.Statement): boolean =>
    tracking.some((variable) => referencesIn(variable, statement).some(isWritten));
  if (
    caughtUp === undefined ||
    work.length === 0 ||
    work.some((statement) => jumpsOutOf(statement).length > 0 || isMoved(statement))
  )
    return undefined;

  // The next group starts this far past `ahead`, which stands on the item that it tests or on the one before.
  const end = caughtUp + range.step;
  const [bound, ...tests] = testsOf(inner);
  const distance = { [variableKey(ahead)]: 1, [lengthKey(loop, source.collection)]: -1 };
  const isInside = (offset: number): boolean | undefined =>
    bound && comparisonOf(bound) && decideQuantity(bound, readingLength(loop), distance, [offset, offset]);
  const taken = scan.from + end;
  if (
    !isInside(-end - 1) ||
    isInside(-end) !== false ||
    tests.length === 0 ||
    (taken !== 0 && taken !== 1) ||
    !scan.keepsUp(taken, end)
  )
    return undefined;

  const slice = new Slice(loop, scan.reading, scan.startKey, variableKey(ahead), end);
  const summaryOf = (node: ts.Expression): Summary | undefined => scan.summaryOf(node) ?? slice.summaryOf(node);
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const role = summaryOf(node)?.role;
    const isNext =
      ts.isElementAccessExpression(node) && loop.isCollection(node.expression) && scan.offsetOf(node.argumentExpression) === end;
    return isNext
      ? { which: "next" }
      : role === "first"
        ? { which: "first" }
        : role === "last"
          ? { which: "previous" }
          : undefined;
  };
  const feed = { ...feedOf(loop.withSource({ ...source, range: WHOLE }))!, root: loop, roles: () => undefined, rereads: true };
  const paths = pathsOf(tests.reduceRight<Flow>((next, test) => fork(loop, test, next, BREAK), NEXT))!;
  const neighbours = { feed, together: conditionFor(paths, (path) => path.end === NEXT), subjectOf };
  const key = sharedKeyOf(neighbours);
  const [asked, member] = [neighbours.together, isMember ?? true].map(soleTest);
  const asItem = (node: ts.Expression): string | undefined => (subjectOf(node)?.which === "next" ? "$0" : undefined);
  const asksAlike =
    asked && member && meaningOf(asked, (node) => loop.key(node, asItem)) === meaningOf(member, (node) => loop.key(node));
  // Once the index has moved, a subscript no longer means the group's first item.
  const readsMoved =
    ahead === index && work.some((each) => someNode(each, (node) => ts.isElementAccessExpression(node) && loop.isItem(node)));
  if (isMember && (!asksAlike || readsMoved)) return undefined;
  // A scan that starts on the group's own first item relies on that item being equal to itself.
  const startsOnItself = taken === 0 && !isMember;
  if (startsOnItself && (!key || tests.some((test) => loop.mentions(test, (node) => subjectOf(node)?.which === "previous"))))
    return undefined;
  const prepare = (draft: Draft): void => {
    draft.drop(...tracking);
    draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
    draft.need({ kind: "dense", of: source.collection });
    if (startsOnItself) draft.need({ kind: "never", of: key!, what: "NaN" });
    draft.pure.push(...testsIn(neighbours.together));
    draft.absorb(
      ...findAll(loop.bodyNode, ts.isCallExpression).filter((call) => loop.isCollection(methodCall(call, "slice")?.receiver)),
    );
  };
  const roles: Grouping["groups"]["roles"] = (describe) => (node, quoter) => {
    const summary = summaryOf(node);
    return summary ? describe(summary, bindingOf(node)?.name) : slice.roles(describe)(node, quoter);
  };
  const reading = loop.withSource({ ...source, scaffolding: [...source.scaffolding, ...scan.variables] });
  return {
    neighbours: { ...neighbours, feed: { ...feed, loop: reading } },
    groups: { feed: { ...feed, loop: reading }, tracking, roles, output: { work }, prepare },
  };
}

/** A string that is equal for `a !== b` and `!(a === b)`. */
function meaningOf({ test, isNegated }: { test: ts.Expression; isNegated: boolean }, keyOf: (node: ts.Node) => string): string {
  const comparison = comparisonOf(test);
  if (!comparison || !isEquality(comparison)) return `${isNegated} ${keyOf(test)}`;
  const { left, right, relation, isLoose } = comparison;
  return `${isNegated !== (relation === "!==")} ${isLoose} ${[left, right]
    .map((side) => keyOf(side))
    .sort()
    .join(" ")}`;
}
