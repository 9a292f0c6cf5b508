import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReassigned, isReference } from "../../../analysis/scope";
import { awaitedHasNext, nextCall, nextCallsOn, soleDeclaration, testsOf } from "../../../analysis/sources/cursor";
import { stepsOf } from "../../../analysis/steps";
import { isEmptyList, numberOf, ownerOf, quoted, statementsOf, unwrap } from "../../../analysis/syntax";
import { comparisonAbout, keyOf } from "../../../analysis/terms";
import { block, library, Name, verbatim } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { invariant, statementsWithLocals } from "../../plan/quoter";
import type { Match } from "../../rule";

/** `while (await c.hasNext()) { const batch = []; while (batch.length < n && (await c.hasNext())) batch.push(await c.next()); … }` */
export function cursorBatchesOf(loop: Loop): Match | undefined {
  const { node } = loop;
  const [asks, ...further] = ts.isWhileStatement(node) ? testsOf(node) : [];
  const cursor = awaitedHasNext(asks)?.receiver;
  const [opening, filling, ...work] = loop.body as readonly ts.Statement[];
  const declaration = cursor && further.length === 0 ? soleDeclaration(opening) : undefined;
  const batch = isEmptyList(declaration?.initializer) ? bindingOf(declaration?.name) : undefined;
  if (!cursor || !batch || !filling || !(ts.isWhileStatement(filling) || ts.isForStatement(filling))) return undefined;

  const tests = testsOf(filling);
  const asksAgain = tests.findIndex((test) => awaitedHasNext(test) && keyOf(awaitedHasNext(test)!.receiver) === keyOf(cursor));
  const counter = ts.isForStatement(filling) ? counterOf(filling) : undefined;
  const isCount = (side: ts.Expression): boolean =>
    counter ? bindingOf(side) === counter : bindingOf(ownerOf(side, "length")) === batch;
  const room = tests.length === 2 && asksAgain >= 0 ? comparisonAbout(tests[1 - asksAgain]!, isCount) : undefined;
  const statements = statementsOf(filling.statement);
  const last = statements.at(-1);
  const [append] = last && ts.isExpressionStatement(last) ? stepsOf(last.expression) : [];
  if (room?.relation !== "<" || append?.kind !== "append" || bindingOf(append.target) !== batch) return undefined;
  if (ts.isForStatement(filling) && !counter) return undefined;

  const named = statements.length === 2 ? soleDeclaration(statements[0]) : undefined;
  const taken =
    named && bindingOf(append.value) === bindingOf(named.name)
      ? named.initializer
      : statements.length === 1
        ? append.value
        : undefined;
  const awaited = taken && unwrap(taken);
  const isNext =
    awaited && ts.isAwaitExpression(awaited) && nextCall(awaited.expression) && nextCallsOn(cursor, node).length === 1;
  const plan: Match["plans"][number] = (draft) => {
    if (!isNext) refuse(`${quoted(batch.name)} does not just take what ${quoted(cursor)} gives`);
    if (awaited !== taken) refuse(`${quoted(taken!)} has a cast, which the rewrite would lose`);
    if (isReassigned(batch) || loop.uses(room.right, [batch, ...loop.carried]))
      refuse(`the size ${quoted(room.right)} or the batch is changed in the loop`);
    if (asksAgain === 0)
      refuse(`the cursor is asked for more even when ${quoted(batch.name)} is full: test ${quoted(tests[1]!)} first`);
    draft.takeOver([opening!, filling, asks!, unwrap(asks!), awaitedHasNext(asks)!.node]);
    const name = new Name("batch").suggest(batch.name);
    const placed = (part: ts.Expression): Name | undefined => (isReference(part) && bindingOf(part) === batch ? name : undefined);
    const body = block(statementsWithLocals({ loop, roles: () => undefined, placed }, work));
    return [
      {
        kind: "for",
        isAsync: true,
        parameter: name,
        source: library("cursorBatches", verbatim(cursor), invariant(loop, room.right)),
        body,
      },
    ];
  };
  return { says: `Fills batches of ${quoted(room.right)} from ${quoted(cursor)}.`, plans: [plan] };
}

/** The `i` of `for (let i = 0; …; i++)`. */
export function counterOf({ initializer, incrementor }: ts.ForStatement): Binding | undefined {
  const [declaration, ...others] = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const [step, ...more] = incrementor ? stepsOf(incrementor) : [];
  const counter = bindingOf(declaration?.name);
  const counts = step?.kind === "add" && step.by === 1 && bindingOf(step.target) === counter;
  return counts && others.length + more.length === 0 && numberOf(declaration?.initializer) === 0 ? counter : undefined;
}
