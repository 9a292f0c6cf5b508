import { ts } from "ts-morph";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReassigned, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { type Add, type Assign, type Step, stepsOf } from "../../../analysis/steps";
import {
  binaryOf,
  booleanOf,
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  isIncrement,
  operandsOf,
  ownerOf,
  someNode,
  statementsOf,
} from "../../../analysis/syntax";
import { fieldsSetIn, tokenOfLastReply, usesIn, isField } from "./fields";
import { fetchingFirst, fetchingLast, type Peeled } from "./peeled";

/** A loop that waits for a request in each round, and changes a variable that the next request reads. */
export interface Pager {
  readonly loop: Loop;
  /** The body's statements, or those of the `try` that is all of it. A request that ends the body comes first. */
  readonly statements: readonly ts.Statement[];
  readonly guard: ts.TryStatement | undefined;
  /** The token, page number or offset. */
  readonly position: Binding;
  /** The position is added to, and not taken from a reply. */
  readonly isCounted: boolean;
  /** A `page++` that comes before the reply does. With `isFirst`, the request already sees the new number. */
  readonly early: { readonly change: Add; readonly isFirst: boolean } | undefined;
  /** For a token that the request itself takes from the last reply: as if each round ended by setting it. */
  readonly implied?: Assign;
  /** The first request, if it comes before the loop. */
  readonly peeled?: Peeled;
  /** The item of an inner loop that sets the position for each row. */
  readonly row?: Binding;
  /** Which of the statements waits for the request. */
  readonly requestAt: number;
  /** All of these must hold for another round. */
  readonly tests: readonly ts.Expression[];
  readonly incrementor: ts.Expression | undefined;
}

/** Retrying, polling and walking up a tree have the same shape, so only its names tell such a loop from paging. */
const PAGING_WORD = /cursor|token|page|next|after|offset|mark|continu|skip|last|start|since|before|until|from|url|link|key|more/i;
const OTHER_WORD = /attempt|retr(y|ie)|(?<!en|coun)tries|delay|(?<!fall)backoff|redirect|parent|ancestor|suffix/i;

export function awaitsIn(node: ts.Node): ts.AwaitExpression[] {
  return findAll(node, ts.isAwaitExpression).filter((each) => enclosingFunction(each) === enclosingFunction(node));
}

/** The steps that give the variable a new value. Nothing for a write that is no such step, as in a pattern. */
export function changesOf(variable: Binding, { node }: Loop): (Step | undefined)[] {
  const header = ts.isForStatement(node) ? node.initializer : undefined;
  return usesIn(variable, node)
    .filter((id) => isWritten(id) && id.pos >= (header?.end ?? 0))
    .map(({ parent }) => (isAssignment(parent) || isIncrement(parent) ? stepsOf(parent)[0] : undefined));
}

/** Statements in front of a `try` may move into it if they cannot throw. */
function unwrapped(body: readonly ts.Statement[]): Pick<Pager, "statements" | "guard"> {
  const last = body.at(-1);
  const before = body.slice(0, -1);
  const isPlain = (statement: ts.Statement): boolean =>
    !someNode(statement, (node) => ts.isCallOrNewExpression(node) || ts.isAwaitExpression(node) || ts.isThrowStatement(node));
  return last && ts.isTryStatement(last) && last.catchClause && !last.finallyBlock && before.every(isPlain)
    ? { statements: [...before, ...last.tryBlock.statements], guard: last }
    : { statements: body, guard: undefined };
}

export function pagerOf(loop: Loop): Pager | undefined {
  const { node } = loop;
  if (loop.source || !(ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isForStatement(node))) return undefined;
  const test = ts.isForStatement(node) ? node.condition : node.expression;
  const header = test && booleanOf(test) !== true ? operandsOf(test, ts.SyntaxKind.AmpersandAmpersandToken) : [];
  const incrementor = ts.isForStatement(node) ? node.incrementor : undefined;
  const body = statementsOf(node.statement);
  // Turned round, such a loop starts with its request like any other.
  const turned = fetchingLast(loop, body, header);
  const { statements, guard } = turned ? { statements: [body.at(-1)!, ...body.slice(0, -1)], guard: undefined } : unwrapped(body);
  const tests = turned ? [] : header;
  const stepped = incrementor ? findAll(incrementor, ts.isIdentifier).filter(isWritten).map(bindingOf) : [];

  const requestAt = statements.findIndex((statement) => keepsReply(statement) && awaitsIn(statement).length > 0);
  const request = statements[requestAt];
  if (!request) return undefined;
  const leading = statements.slice(0, requestAt + 1);
  const peeled = turned ?? (requestAt === 0 && !guard ? fetchingFirst(loop, statements) : undefined);
  const common = { loop, statements, guard, requestAt, tests, incrementor, peeled };
  const reaches = (variable: Binding): boolean => {
    const read = isField(variable) ? variable.holder : variable;
    return (
      referencesIn(read, ts.isTryStatement(request) ? request.tryBlock : request).length > 0 ||
      leading.slice(0, -1).some((each) => prepares(each, read))
    );
  };
  const followsRequest = (change: Step | undefined): boolean =>
    !!change &&
    (change.node.pos >= request.end ||
      (!!turned && change.node.end <= request.pos) ||
      (!!incrementor && contains(incrementor, change.node)));
  const earlyOf = (variable: Binding): Pager["early"] => {
    const early = isField(variable) ? undefined : earlyCount(variable, loop, leading);
    // The request before the loop has had the first number.
    return early && turned ? { ...early, isFirst: false } : early;
  };
  const isPosition = (variable: Binding | undefined): variable is Binding => {
    const changes = variable ? changesOf(variable, loop) : [];
    return (
      changes.length > 0 &&
      (changes.every(followsRequest) || !!earlyOf(variable!)) &&
      reaches(variable!) &&
      variable !== peeled?.reply &&
      !OTHER_WORD.test(variable!.name)
    );
  };
  const variables = [...new Set([...loop.carried, ...stepped])].filter(isPosition);
  const [position, ...others] = variables.length > 0 ? variables : fieldsSetIn(loop).filter(isPosition);
  if (!position) return byLastReply(common);
  if (others.length > 0 || isSomethingElse(loop, position)) return undefined;
  const changes = changesOf(position, loop) as Step[];
  const isCounted = changes.every(({ kind }) => kind === "add");
  if (changes.some((change) => change.kind === "add" && (change.by ?? 1) < 1)) return undefined;
  const isPassedAsOffset = ({ parent }: ts.Node): boolean =>
    /^(skip|offset|page\w*)$/.test(ts.findAncestor(parent, ts.isPropertyAssignment)?.name.getText() ?? "");
  const addsLength = (change: Step): boolean => change.kind === "add" && !!change.value && !!ownerOf(change.value, "length");
  const isTelling =
    !!turned ||
    changes.every(addsLength) ||
    PAGING_WORD.test(position.name) ||
    (isCounted
      ? usesIn(position, request).some(isPassedAsOffset) || loop.shows(/\.\.\.\w|\.concat\(/)
      : changes.some((change) => PAGING_WORD.test(change.node.getText())));
  const startsInFirstRound = turned ?? (peeled?.statements.some((each) => contains(each, position.declaration)) && !isCounted);
  return isTelling
    ? {
        ...common,
        peeled: startsInFirstRound ? peeled : undefined,
        position,
        isCounted,
        early: earlyOf(position),
        row: rowOf(changes, statements),
      }
    : undefined;
}

/** Workers that share a counter into a list, and a walk from one redirect to the next. */
function isSomethingElse(loop: Loop, position: Binding): boolean {
  const isShared = !isField(position) && enclosingFunction(position.declaration) !== enclosingFunction(loop.node);
  const isTaken = ({ parent }: ts.Node): boolean => isIncrement(parent) && ts.isVariableDeclaration(parent.parent);
  return (isShared && usesIn(position, loop.bodyNode).some(isTaken)) || (/url/i.test(position.name) && loop.shows(/redirect/i));
}

/** `do reply = await list(reply?.next); while (reply.next)` */
function byLastReply(common: Omit<Pager, "position" | "isCounted" | "early">): Pager | undefined {
  const { loop, statements, requestAt, tests } = common;
  const request = statements[requestAt]!;
  const reply = ts.isExpressionStatement(request)
    ? bindingOf(binaryOf(request.expression, ts.SyntaxKind.EqualsToken)?.left)
    : undefined;
  const position = tokenOfLastReply(reply, statements.slice(0, requestAt + 1), !!common.peeled);
  if (!position || !(common.peeled?.entry || PAGING_WORD.test(position.name))) return undefined;
  const [use] = position.uses;
  const plain = (node: ts.Node): string => loop.key(node).replaceAll("?.", ".");
  const later = [...tests, ...statements.slice(requestAt + 1)].flatMap((each) => findAll(each, isAccess));
  const value = (common.peeled?.entry ? [] : later).find((each) => plain(each) === plain(use!)) ?? use!;
  return {
    ...common,
    position,
    isCounted: false,
    early: undefined,
    implied: { kind: "assign", node: use!, target: use!, value },
  };
}

/** The `row` of `for (const row of rows) { …; lastId = row.id; }`, if every row comes to that statement. */
function rowOf([change, ...others]: readonly Step[], statements: readonly ts.Statement[]): Binding | undefined {
  const inner = ts.findAncestor(change!.node, ts.isForOfStatement);
  const setting = change!.node.parent as ts.Statement;
  if (others.length > 0 || !inner || !contains(statements[0]!.parent, inner) || !statementsOf(inner.statement).includes(setting))
    return undefined;
  const skips = jumpsOutOf(inner.statement).some(
    (jump) => !ts.isReturnStatement(jump) && (ts.isBreakStatement(jump) || jump.pos < setting.pos),
  );
  const row = ts.isVariableDeclarationList(inner.initializer) ? bindingOf(inner.initializer.declarations[0]!.name) : undefined;
  return row && !skips && !isReassigned(row) && !inner.awaitModifier ? row : undefined;
}

/** The variable's only change, if it adds one in every round: as a statement before any use, or where the request uses it. */
function earlyCount(variable: Binding, loop: Loop, leading: readonly ts.Statement[]): Pager["early"] {
  const [change, ...others] = changesOf(variable, loop);
  const statement = change && leading.find((each) => contains(each, change.node));
  if (change?.kind !== "add" || change.by !== 1 || others.length > 0 || !statement) return undefined;
  const uses = leading.flatMap((each) => referencesIn(variable, each));
  if (change.node.parent === statement)
    return contains(statement, uses[0]!) && uses.length > 1 ? { change, isFirst: true } : undefined;
  const mayBeSkipped = (node: ts.Node): boolean =>
    node === statement ||
    ts.isBlock(node) ||
    isFunction(node) ||
    ts.isConditionalExpression(node) ||
    ts.isOptionalChain(node) ||
    (ts.isBinaryExpression(node) && /&&|\|\||\?\?/.test(node.operatorToken.getText()));
  const isCertain = keepsReply(statement) && ts.findAncestor(change.node, mayBeSkipped) === statement;
  return isCertain && uses.length === 1 && isIncrement(change.node)
    ? { change, isFirst: ts.isPrefixUnaryExpression(change.node) }
    : undefined;
}

function keepsReply(statement: ts.Statement): boolean {
  if (ts.isTryStatement(statement))
    return statement.tryBlock.statements.some((each) => !ts.isVariableStatement(each) && keepsReply(each));
  return ts.isVariableStatement(statement) || (ts.isExpressionStatement(statement) && isAssignment(statement.expression));
}

/** Whether a statement before the request works the variable into something, as opposed to only logging it. */
function prepares(statement: ts.Statement, variable: Binding): boolean {
  const isLog = ts.isExpressionStatement(statement) && /^[\w.]*\b(console|log\w*|debug)\b/i.test(statement.getText());
  return !isLog && referencesIn(variable, statement).length > 0;
}
