import { ts } from "ts-morph";
import { BREAK, fork, NEXT } from "../../analysis/flow";
import { jumpsOutOf } from "../../analysis/jumps";
import { type Loop, variableKey } from "../../analysis/loop";
import { conditionFor, pathsOf, testsIn } from "../../analysis/paths";
import { lengthKey, readingLength } from "../../analysis/position";
import { bindingOf, isWritten } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { soleDeclaration, testsOf } from "../../analysis/sources/cursor";
import { WHOLE } from "../../analysis/sources/source";
import { stepsOf } from "../../analysis/steps";
import { findAll, methodCall, statementsOf } from "../../analysis/syntax";
import { comparisonOf, constantBeside, decideQuantity, sumOf } from "../../analysis/terms";
import { feedOf } from "../pipeline/feed";
import type { Draft } from "../plan/draft";
import { oncePerLoop } from "../rule";
import type { Groups } from "./groups";
import { type Neighbours, sharedKeyOf } from "./neighbours";
import { Slice } from "./slices";

/** `j` runs ahead of `i` to the end of the group, the group is handed on, and `i` catches up. */
export const twoPointersOf = oncePerLoop((loop: Loop): { groups: Groups; neighbours: Neighbours } | undefined => {
  const { source } = loop;
  if (source?.kind !== "index" || source.range!.step !== 0 || source.range!.low !== 0 || source.range!.high !== -1 || source.conditions.length > 0) return undefined;
  const statements = loop.body as readonly ts.Statement[];
  const at = statements.findIndex(ts.isWhileStatement);
  const scan = statements[at] as ts.WhileStatement | undefined;
  const [advance, ...more] = scan ? statementsOf(scan.statement) : [];
  const [step] = advance && more.length === 0 && ts.isExpressionStatement(advance) ? stepsOf(advance.expression) : [];
  const ahead = step?.kind === "add" && step.by === 1 ? bindingOf(step.target) : undefined;
  const declared = statements.slice(0, at).map(soleDeclaration).find((declaration) => declaration === ahead?.declaration);
  const from = declared?.initializer && loop.indexOffsetOf(declared.initializer);
  const last = statements.at(-1)!;
  const [catchUp] = ts.isExpressionStatement(last) ? stepsOf(last.expression) : [];
  if (!ahead || from === undefined || catchUp?.kind !== "assign" || bindingOf(catchUp.target) !== source.index || !statements.slice(0, at).every(ts.isVariableStatement)) return undefined;
  const fromAhead = (node: ts.Expression): number | undefined => constantBeside(sumOf(node, loop), { [variableKey(ahead)]: 1 });
  // `j` stands on the item that it tests, or one before it.
  const end = fromAhead(catchUp.value);
  const work = statements.slice(at + 1, -1);
  const [bound, ...tests] = testsOf(scan!);
  const distance = { [variableKey(ahead)]: 1, [lengthKey(loop, source.collection)]: -1 };
  const isInside = (offset: number): boolean | undefined => bound && decideQuantity(bound, readingLength(loop), distance, [offset, offset]);
  const writes = [source.index!, ahead].flatMap((variable) => referencesIn(variable, loop.bodyNode).filter(isWritten));
  if (end === undefined || !comparisonOf(bound!) || !isInside(-end - 1) || isInside(-end) !== false || tests.length === 0 || work.length === 0 || writes.length !== 2) return undefined;
  if ((from + end !== 0 && from + end !== 1) || work.some((statement) => jumpsOutOf(statement).length > 0)) return undefined;

  const feed = { ...feedOf(loop.withSource({ ...source, range: WHOLE }))!, root: loop, rereads: true };
  const paths = pathsOf(tests.reduceRight((next, test) => fork(loop, test, next, BREAK), NEXT as ReturnType<typeof fork>))!;
  const subjectOf: Neighbours["subjectOf"] = (node) => {
    const offset = ts.isElementAccessExpression(node) && loop.isCollection(node.expression) ? fromAhead(node.argumentExpression) : undefined;
    return offset === end ? { which: "next" } : offset === end - 1 ? { which: "previous" } : loop.isItem(node) ? { which: "first" } : undefined;
  };
  const neighbours = { feed, together: conditionFor(paths, (path) => path.end === NEXT), subjectOf };
  const key = sharedKeyOf(neighbours);
  // A scan that starts on the group's own first item relies on that item being equal to itself.
  if (from + end === 0 && (!key || tests.some((test) => loop.mentions(test, (node) => subjectOf(node)?.which === "previous")))) return undefined;
  const slice = new Slice(loop, source.index!, ahead, end);
  const prepare = (draft: Draft): void => {
    draft.drop(ahead);
    draft.need({ kind: "kind", of: source.collection, oneOf: ["array"] });
    draft.need({ kind: "dense", of: source.collection });
    if (from + end === 0) draft.need({ kind: "never", of: key!, what: "NaN" });
    draft.pure.push(...testsIn(neighbours.together));
    draft.absorb(...findAll(loop.bodyNode, ts.isCallExpression).filter((call) => loop.isCollection(methodCall(call, "slice")?.receiver)));
  };
  return { neighbours, groups: { feed, tracking: [source.index, ahead], roles: (describe) => slice.roles(describe), output: { work }, prepare } };
});
