import { ts } from "ts-morph";
import { BREAK, type Flow, flowOfStatements, fork, NEXT, specialise } from "../../../analysis/flow";
import { type Loop, modelLoop } from "../../../analysis/loop";
import { type Path, pathsOf } from "../../../analysis/paths";
import { decideEmpty } from "../../../analysis/position";
import { type Binding, bindingOf, isReassigned, isReference } from "../../../analysis/scope";
import { awaitedHasNext, nextCall, nextCallsOn, soleDeclaration, testsOf } from "../../../analysis/sources/cursor";
import { stepsOf } from "../../../analysis/steps";
import { isEmptyList, numberOf, ownerOf, quoted, statementsOf, unwrap } from "../../../analysis/syntax";
import { comparisonAbout, OPPOSITE } from "../../../analysis/terms";
import { block, library, Name, verbatim } from "../../plan/code";
import { refuse } from "../../plan/draft";
import { invariant, statementsWithLocals } from "../../plan/quoter";
import type { Match } from "../../rule";

/** An inner loop that takes items for as long as the cursor has more and the batch has room. */
interface Filling {
  readonly cursor: ts.Expression;
  readonly list: ts.Expression;
  readonly size: ts.Expression;
  /** What goes into the batch. */
  readonly taken: ts.Expression;
  /** It asks for more before each item, and not after it. */
  readonly asksFirst: boolean;
  /** It asks just when `cursorBatches` does. */
  readonly isExact: boolean;
}

/** The one way round the inner loop, if every other way leaves it. */
function onwardPathOf(inner: Loop): Path | undefined {
  const { node } = inner;
  if (!ts.isWhileStatement(node) && !ts.isDoStatement(node) && !ts.isForStatement(node)) return undefined;
  const testing = (next: Flow): Flow => testsOf(node).reduceRight((rest, test) => fork(inner, test, rest, BREAK), next);
  const body = (after: Flow): Flow => flowOfStatements(inner, statementsOf(node.statement), undefined, after);
  const paths = pathsOf(ts.isDoStatement(node) ? body(testing(NEXT)) : testing(body(NEXT))) ?? [];
  const [onward, ...others] = paths.filter(({ end }) => end !== BREAK);
  const isPartOfIt = ({ effects }: Path): boolean => effects.every((effect, at) => effect === onward!.effects[at]);
  return onward?.end === NEXT && others.length === 0 && paths.every(isPartOfIt) ? onward : undefined;
}

function fillingOf({ unit }: Loop, node: ts.Statement | undefined, batch: Binding): Filling | undefined {
  const model = node && ts.isIterationStatement(node, false) ? modelLoop(unit, node) : undefined;
  const inner = model?.withSource(undefined);
  const path = inner && onwardPathOf(inner);
  const [append, ...more] = path?.effects ?? [];
  if (!inner || !path || append?.kind !== "append" || more.length > 0 || bindingOf(append.target) !== batch) return undefined;
  const counter = ts.isForStatement(inner.node) ? counterOf(inner.node) : undefined;
  const isCount = (side: ts.Expression): boolean =>
    counter ? bindingOf(side) === counter : bindingOf(ownerOf(side, "length")) === batch;
  const asking = path.tests.find(({ test, answer }) => answer && awaitedHasNext(test));
  const [room, ...further] = path.tests.filter((each) => each !== asking);
  const comparison = room && further.length === 0 ? comparisonAbout(room.test, isCount) : undefined;
  const relation = comparison && (room!.answer ? comparison.relation : OPPOSITE[comparison.relation]);
  if (!asking || !room || (relation !== "<" && relation !== "!==")) return undefined;
  if (ts.isForStatement(inner.node) && (!counter || room.effectsBefore > 0 || inner.assigns(counter))) return undefined;
  // An item that is taken under a name before a test may never reach the batch.
  const [named, ...others] = path.declarations.map(({ node: declaration }) => declaration);
  const isLost = path.tests.some(({ test, effectsBefore }) => effectsBefore === 0 && test.pos > (named?.pos ?? Infinity));
  if (named && (others.length > 0 || isLost || bindingOf(named.name) !== bindingOf(append.value))) return undefined;
  const asksFirst = asking.effectsBefore === 0;
  return {
    cursor: awaitedHasNext(asking.test)!.receiver,
    list: append.target,
    size: comparison!.right,
    taken: named?.initializer ?? append.value,
    asksFirst,
    isExact: asksFirst && path.tests[0] === room && room.answer && relation === "<",
  };
}

/** `if (batch.length === 0) break;` */
function endsIfEmpty(loop: Loop, statement: ts.Statement | undefined, batch: ts.Expression): boolean {
  const [ifEmpty, otherwise] = [true, false].map((isEmpty) =>
    statement && ts.isIfStatement(statement)
      ? specialise(flowOfStatements(loop, [statement]), decideEmpty(loop, batch, isEmpty))
      : undefined,
  );
  return ifEmpty === BREAK && otherwise === NEXT;
}

/** A loop that in each round starts a batch, fills it from a cursor in an inner loop, and works on it. */
export function cursorBatchesOf(loop: Loop): Match | undefined {
  const { node } = loop;
  const isPlain = ts.isWhileStatement(node) || (ts.isForStatement(node) && !node.initializer && !node.incrementor);
  const [opening, inner, ...rest] = loop.body as readonly ts.Statement[];
  const declaration = isPlain && loop.shows(/\.hasNext\(/) ? soleDeclaration(opening) : undefined;
  const batch = isEmptyList(declaration?.initializer) ? bindingOf(declaration?.name) : undefined;
  const filling = batch && fillingOf(loop, inner, batch);
  if (!batch || !filling) return undefined;
  const { cursor, size, taken } = filling;
  const [asks, ...further] = testsOf(node as ts.WhileStatement);
  const hasNext = awaitedHasNext(asks);
  const exit = endsIfEmpty(loop, rest[0], filling.list) ? rest[0] : undefined;
  if (further.length > 0 || (asks ? !hasNext || !loop.same(hasNext.receiver, cursor) : !exit || !filling.asksFirst))
    return undefined;

  const plan: Match["plans"][number] = (draft) => {
    const awaited = unwrap(taken);
    const next = ts.isAwaitExpression(awaited) ? nextCall(awaited.expression) : undefined;
    const [only, ...others] = nextCallsOn(cursor, node);
    if (!next || next.node !== only || others.length > 0)
      refuse(`${quoted(batch.name)} does not just take what ${quoted(cursor)} gives`);
    if (awaited !== taken) refuse(`${quoted(taken)} has a cast, which the rewrite would lose`);
    if (isReassigned(batch) || loop.uses(size, [batch, ...loop.carried]))
      refuse(`the size ${quoted(size)} or the batch is changed in the loop`);
    if (!filling.isExact || exit) {
      draft.need({ kind: "count", of: size, least: 1 });
      draft.need({ kind: "assumed", claim: `it makes no difference how often ${quoted(cursor)} is asked whether it has more` });
    }
    draft.takeOver([opening!, inner!, ...(exit ? [exit] : []), ...(asks ? [asks, unwrap(asks), hasNext!.node] : [])]);
    const name = new Name("batch").suggest(batch.name);
    const placed = (part: ts.Expression): Name | undefined => (isReference(part) && bindingOf(part) === batch ? name : undefined);
    const body = block(statementsWithLocals({ loop, roles: () => undefined, placed }, rest.slice(exit ? 1 : 0)));
    const source = library("cursorBatches", verbatim(cursor), invariant(loop, size));
    return [{ kind: "for", isAsync: true, parameter: name, source, body }];
  };
  return { says: `Fills batches of ${quoted(size)} from ${quoted(cursor)}.`, plans: [plan] };
}

/** The `i` of `for (let i = 0; …; i++)`. */
export function counterOf({ initializer, incrementor }: ts.ForStatement): Binding | undefined {
  const [declaration, ...others] = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const [step, ...more] = incrementor ? stepsOf(incrementor) : [];
  const counter = bindingOf(declaration?.name);
  const counts = step?.kind === "add" && step.by === 1 && bindingOf(step.target) === counter;
  return counts && others.length + more.length === 0 && numberOf(declaration?.initializer) === 0 ? counter : undefined;
}
