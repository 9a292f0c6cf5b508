import { ts } from "ts-morph";
import { jumpsOutOf, targetOfJump } from "../../../analysis/jumps";
import type { Field, Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReference, isWritten, namesDeclaredBy, referencesOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import type { Span } from "../../../analysis/source-unit";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { binaryOf, contains, lineOf, quoted, someNode } from "../../../analysis/syntax";
import { refuse } from "../../plan/draft";
import { isField, usesIn } from "./fields";
import { awaitsIn, type Pager } from "./pager";

/** The statements at the top of a round that fetch a page, and the variables in which they leave it for the rest. */
export interface Request {
  readonly statements: readonly ts.Statement[];
  readonly rest: readonly ts.Statement[];
  /** Where the rest stands in the file. */
  readonly work: Span;
  /** The one variable that is the page, or else those that are its fields. */
  readonly whole?: Binding;
  readonly fields: readonly Field[];
  /** Set if the page is just what the last statement works out. */
  readonly value?: ts.Expression;
  readonly type?: ts.TypeNode;
  /** The page's variable is declared before the loop. */
  readonly isOuter: boolean;
  /** The work on a page reads the position too, so the request hands it on beside the page. */
  readonly keepsPosition?: boolean;
  /** The page is a list, and the body does not see an empty one. */
  readonly isList?: boolean;
  /** The `break`s among its statements. The request gives no page there. */
  readonly exits: readonly ts.Node[];
  /** A wait between two pages, which moves to the front of every request but the first. */
  readonly pause?: ts.Statement;
}

const MOST_FURTHER_STATEMENTS = 5;
/** Any such statement could move. Only a pause reads well in front of a request. */
const PAUSE = /sleep|delay|wait\w*\(|pause|timeout|throttle/i;

/** How many statements the request may be taken to have, likeliest first. `res.json()` or a log of the position may belong. */
export function requestLengths({ loop, statements, requestAt, position, peeled }: Pager): number[] {
  if (peeled) return [1];
  const lengths = [requestAt + 1];
  const further = statements.slice(requestAt + 1, requestAt + 1 + MOST_FURTHER_STATEMENTS);
  // A `break` belongs to the request only if the reply is still to be read.
  const readAt = further.findIndex(readsBody);
  for (const [at, statement] of further.entries()) {
    const leaves = jumpsOutOf(statement).length > 0;
    const changes = [position, ...loop.carried].some((variable) => usesIn(variable, statement).some(isChanged));
    if (leaves ? at > readAt : changes) break;
    if (!leaves) lengths.push(requestAt + at + 2);
  }
  const [reply, parts] = [requestAt, requestAt + 1].map((at) => soleDeclaration(statements[at]));
  const variable = bindingOf(reply?.name);
  const isOnlyTakenApart =
    variable && parts && !ts.isIdentifier(parts.name) && referencesOf(variable).every((id) => contains(parts, id));
  const isOnlyRead = variable && readAt >= 0 && referencesOf(variable).every(({ end }) => end <= further[readAt]!.end);
  const likeliest = isOnlyRead ? requestAt + readAt + 2 : isOnlyTakenApart ? lengths[1] : undefined;
  return lengths.sort((a, b) => Number(b === likeliest) - Number(a === likeliest));
}

/** `const body = await response.json()` */
export function readsBody(statement: ts.Statement): boolean {
  return !!soleDeclaration(statement) && /await \(?\w+\.(json|text)\b/.test(statement.getText());
}

function isChanged(id: ts.Node): boolean {
  return isWritten(id) || (ts.isPropertyAccessExpression(id.parent) && /^(push|add|set)$/.test(id.parent.name.text));
}

export function requestOf(pager: Pager, length: number, manner: Pick<Request, "isList" | "keepsPosition" | "pause">): Request {
  const request = { ...repliesOf(pager, length, !!manner.isList), ...manner };
  const [exit] = request.exits;
  if (pager.peeled && request.keepsPosition) refuse(`${quoted(pager.position.name)} has no value yet for the first page`);
  if (exit && (!request.whole || request.keepsPosition)) leavesEarly(exit);
  if (request.isList && (!request.whole || (pager.peeled && !pager.peeled.entry))) refuse("the page is more than a list");
  return request;
}

function leavesEarly(jump: ts.Node): never {
  refuse(
    `${quoted(jump)} on line ${lineOf(jump)} can leave the loop before there is a page; throw there instead, or test it after the request`,
  );
}

function repliesOf({ loop, statements: all, peeled }: Pager, length: number, isList: boolean): Request {
  const statements = all.slice(0, length);
  const last = statements.at(-1)!;
  const exits = statements.flatMap(jumpsOutOf);
  const jump = exits.find((each) => !ts.isBreakStatement(each) || targetOfJump(each) !== loop.node);
  if (jump) leavesEarly(jump);
  const declaration = soleDeclaration(last);
  const assignment = ts.isExpressionStatement(last) ? binaryOf(last.expression, ts.SyntaxKind.EqualsToken) : undefined;
  const assigned = bindingOf(assignment?.left);
  const isOuter = !!assigned && !loop.declares(assigned);
  const declared = statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(({ name }) => namesDeclaredBy(name)))
    .map((id) => bindingOf(id)!);
  const laterUses = (variable: Binding): ts.Identifier[] =>
    referencesIn(variable, loop.node).filter((id) => !statements.some((each) => contains(each, id)));
  const kept = [...declared, ...(isOuter ? [assigned] : [])].filter((variable) => laterUses(variable).length > 0);
  const outer = ts.isTryStatement(last) && loop.carried.find((each) => referencesIn(each, last).some(isWritten));
  if (outer) refuse(`${quoted(outer.name)} is set while the page is fetched; declare it inside the loop`);
  const changed = kept.flatMap(laterUses).find(isWritten);
  if (changed) refuse(`${quoted(changed)} holds the reply, and is given another value as well`);
  if (kept.length === 0) refuse(`nothing uses the reply of ${quoted(last)}`);
  const common = {
    statements,
    rest: all.slice(length),
    work: peeled?.entry ? { start: loop.bodyNode.pos, end: last.pos } : { start: last.end, end: loop.bodyNode.end },
    isOuter,
    exits,
  };

  const [only, ...others] = kept;
  if (isOuter) {
    if (others.length > 0) refuse(`${quoted(only!.name)} is worked out for the request, and needed after it too`);
    return {
      ...common,
      whole: assigned,
      fields: [],
      value: assignment!.right,
      type: (assigned.declaration as ts.VariableDeclaration).type,
    };
  }
  if (declaration?.initializer && kept.every((variable) => contains(declaration, variable.declaration))) {
    const { name, initializer: value, type } = declaration;
    if (ts.isIdentifier(name)) return { ...common, whole: only, fields: [], value, type };
    const { fields } = loop.withSource({
      kind: "iterable",
      collection: value,
      item: name,
      scaffolding: [],
      plumbing: [],
      conditions: [],
    });
    if (fields.length > 0 && !isList && exits.length === 0) return { ...common, fields, value, type };
  }
  return others.length === 0
    ? { ...common, whole: only, fields: [] }
    : { ...common, fields: kept.map((binding) => ({ binding, property: binding.name })) };
}

/** Where the page is first read once it has been fetched, before any test has narrowed it. */
export function readOfPage({ whole, statements }: Request, { node }: Loop): ts.Identifier {
  return referencesIn(whole!, node).find((id) => !statements.some((each) => contains(each, id)))!;
}

export function isPageVariable({ whole, fields }: Request, variable: Binding | undefined): boolean {
  return !!variable && (variable === whole || fields.some(({ binding }) => binding === variable));
}

/** What the page is called beside its position. */
export function replyName({ whole }: Request): string {
  return whole?.name ?? "reply";
}

/** The last statement of the round that waits, if it does nothing else and has no use for the page or for what the loop gathers. */
export function pauseIn({ loop, statements, requestAt, position }: Pager): ts.Statement | undefined {
  const wait = statements
    .slice(requestAt + 1)
    .flatMap(awaitsIn)
    .at(-1);
  const isOwn = (id: ts.Node): boolean => {
    const variable = isReference(id) ? bindingOf(id) : undefined;
    return (
      !!variable &&
      (variable === (isField(position) ? position.holder : position) ||
        loop.carried.includes(variable) ||
        (loop.declares(variable) && !contains(wait!, variable.declaration)))
    );
  };
  return wait && ts.isExpressionStatement(wait.parent) && PAUSE.test(wait.getText()) && !someNode(wait, isOwn)
    ? wait.parent
    : undefined;
}
