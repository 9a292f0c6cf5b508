import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, isReference, isWritten, referencesOf, writesOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { advanceOf, nextCall, nextCallsOn, soleDeclaration, testsOf } from "../../../analysis/sources/cursor";
import { binaryOf, contains, methodCall, negatedOperand, quoted, statementsOf, unwrap } from "../../../analysis/syntax";
import { block, Name, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { statementsWithLocals } from "../../plan/quoter";
import type { Match, Plan } from "../../rule";

/** Whether `for await` can read the cursor as it is. Without types, that is taken on trust for MongoDB's cursors alone. */
export function isAsyncIterable(draft: Draft, cursor: ts.Expression): boolean {
  const { unit, node } = draft.loop;
  const type = unit.isTypeScript ? unit.checker().getTypeAtLocation(cursor) : undefined;
  const variable = bindingOf(cursor);
  const answer =
    type && !(type.flags & ts.TypeFlags.Any)
      ? type.getProperties().some(({ name }) => name.startsWith("__@asyncIterator"))
      : !!variable && isMadeByMongo(variable);
  // `for await` closes the cursor, which only code that goes on to read it could notice.
  const isReadLater =
    !variable || referencesOf(variable).some((id) => id.pos > node.end && !methodCall(id.parent.parent, "close"));
  if (answer && !isReadLater) draft.need({ kind: "async-iterable", of: cursor });
  return answer && !isReadLater;
}

function isMadeByMongo(cursor: Binding): boolean {
  const { declaration } = cursor;
  const made =
    (ts.isVariableDeclaration(declaration) && writesOf(cursor).length === 0 && declaration.initializer?.getText()) || "";
  const isMongo =
    /collection\b|\bdb\.\w+\s*\.|\.cursor\(/i.test(made) ||
    /(from |require\()["'][^"']*mongo/i.test(declaration.getSourceFile().text);
  return isMongo && /\.(find|aggregate)\(/.test(made);
}

interface Pull {
  readonly item: Binding;
  readonly value: ts.Expression;
  /** The same again, for the first item. */
  readonly first?: ts.Expression;
  /** The test for an item, and its answer if there is one. */
  readonly test: ts.Expression;
  readonly answer: boolean;
  readonly plumbing: readonly ts.Node[];
}

/** `for (let doc = await cursor.next(); doc; doc = await cursor.next())`, or the same as a `while`. */
function pulledAhead(loop: Loop): Pull | undefined {
  const { node } = loop;
  const [test, ...others] = ts.isWhileStatement(node) || ts.isForStatement(node) ? testsOf(node) : [];
  const item = test && others.length === 0 ? bindingOf(presenceTestOf(test).subject) : undefined;
  const advance = item && advanceOf(node as ts.ForStatement, item);
  if (!advance || !loop.same(advance.first, advance.value)) return undefined;
  return { item, value: advance.value, first: advance.first, test: test!, answer: true, plumbing: [advance.node] };
}

function pullOf({ node, body }: Loop): Pull | undefined {
  const [test, ...others] =
    ts.isWhileStatement(node) || (ts.isForStatement(node) && !node.initializer && !node.incrementor)
      ? testsOf(node)
      : [undefined, undefined];
  if (others.length > 0) return undefined;
  if (test) {
    const assignment = binaryOf(presenceTestOf(test).subject, ts.SyntaxKind.EqualsToken);
    const item = bindingOf(assignment?.left);
    return item && { item, value: assignment!.right, test, answer: true, plumbing: [assignment!] };
  }
  const [taking, exit] = body as readonly ts.Statement[];
  const declaration = soleDeclaration(taking);
  const item = declaration?.type ? undefined : bindingOf(declaration?.name);
  if (!item || !declaration?.initializer || !exit || !ts.isIfStatement(exit) || exit.elseStatement) return undefined;
  const [jump, ...more] = statementsOf(exit.thenStatement);
  const negated = negatedOperand(exit.expression);
  const asked = negated ?? exit.expression;
  return jump &&
    ts.isBreakStatement(jump) &&
    !jump.label &&
    more.length === 0 &&
    bindingOf(presenceTestOf(asked).subject) === item
    ? { item, value: declaration.initializer, test: asked, answer: !!negated, plumbing: [taking!, exit] }
    : undefined;
}

/** `while ((doc = await cursor.next()))`, or the same with a `break` for the `null` at its end. */
export function readUntilNull(loop: Loop): Match | undefined {
  const pull = pullOf(loop) ?? pulledAhead(loop);
  const awaited = pull && unwrap(pull.value);
  const next = awaited && ts.isAwaitExpression(awaited) ? nextCall(awaited.expression) : undefined;
  if (!pull || !next) return undefined;
  const { item, test, answer, plumbing } = pull;
  const { answerFor } = presenceTestOf(test);
  if (answerFor(undefined) !== answer || answerFor("null") === answer) return undefined;
  const cursor = next.receiver;
  const plan: Plan = (draft) => {
    const isFirst = (call: ts.Node): boolean => !!pull.first && contains(pull.first, call);
    if (nextCallsOn(cursor, loop.node).filter((call) => !isFirst(call)).length > 1)
      refuse(`${quoted(next.node)} is called in more than one place`);
    if (awaited !== pull.value) refuse(`${quoted(pull.value)} has a cast, which the rewrite would lose`);
    if (referencesIn(item, loop.bodyNode).some((id) => isWritten(id) && !plumbing.some((each) => contains(each, id))))
      refuse(`the body gives ${quoted(item.name)} another value`);
    if (!isAsyncIterable(draft, cursor)) refuse(`the header that reads ${quoted(cursor)} is already as short as it gets`);
    draft.takeOver([...plumbing, awaited!, next.node]);
    if (pull.first) draft.replaced.add(pull.first);
    if (!loop.declares(item)) draft.drop(item);
    const name = new Name("item").suggest(item.name);
    const placed = (part: ts.Expression): Name | undefined => (isReference(part) && bindingOf(part) === item ? name : undefined);
    const work = loop.body.filter((statement) => !plumbing.includes(statement));
    const body = block(statementsWithLocals({ loop, roles: () => undefined, placed }, work));
    return [{ kind: "for", isAsync: true, parameter: name, source: verbatim(cursor), body }];
  };
  return { says: `Takes the items of ${quoted(cursor)} one by one, until \`next()\` gives nothing.`, plans: [plan] };
}
