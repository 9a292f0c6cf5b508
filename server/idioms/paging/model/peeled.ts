import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReference } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { continuesEarly } from "../../../analysis/sources/indexed";
import { binaryOf, methodCall, nothingOf, quoted, siblingsOf, someNode, unwrap } from "../../../analysis/syntax";
import { keyOf } from "../../../analysis/terms";
import { type Code, code } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { isField, usesIn } from "./fields";
import type { Pager } from "./pager";

/** The statements before a `while` that fetch the first page, and do for it what the body does for those that it fetches. */
export interface Peeled {
  readonly request: ts.Expression;
  readonly reply: Binding;
  readonly statements: readonly ts.Statement[];
  /** Those that start a list with the first page's items, where the body adds to it. */
  readonly lists: readonly ts.VariableDeclaration[];
  /** Set if the body ends with the next request: the loop's tests, which each page must pass before any work on it. */
  readonly entry?: readonly ts.Expression[];
}

/** `x = value`, as a declaration or an assignment. */
function settingIn(statement: ts.Statement | undefined): { variable: Binding; value: ts.Expression } | undefined {
  const declaration = soleDeclaration(statement);
  const assignment =
    statement && ts.isExpressionStatement(statement) ? binaryOf(statement.expression, ts.SyntaxKind.EqualsToken) : undefined;
  const [variable, value] = [bindingOf(declaration?.name ?? assignment?.left), declaration?.initializer ?? assignment?.right];
  return variable && value && { variable, value };
}

/** The `items` of `[...items]`, or else the value itself. */
function itemsIn(value: ts.Expression): ts.Expression {
  const [only, ...others] = ts.isArrayLiteralExpression(value) ? value.elements : [];
  return only && ts.isSpreadElement(only) && others.length === 0 ? only.expression : value;
}

/** What the statement adds to the list: `list.push(...items)`, `list = list.concat(items)` or `list = [...list, ...items]`. */
function addedTo(list: Binding, statement: ts.Statement): ts.Expression | undefined {
  const setting = settingIn(statement);
  const value = setting?.variable === list ? setting.value : undefined;
  const call = value
    ? methodCall(value, "concat")
    : ts.isExpressionStatement(statement)
      ? methodCall(statement.expression, "push")
      : undefined;
  const [first, added, ...others] = call
    ? [call.receiver, ...call.args]
    : value && ts.isArrayLiteralExpression(value)
      ? value.elements
      : [];
  if (!first || !added || others.length > 0 || ts.isSpreadElement(added) === (call?.name === "concat")) return undefined;
  const start = call ? first : ts.isSpreadElement(first) ? first.expression : undefined;
  return bindingOf(start) !== list ? undefined : ts.isSpreadElement(added) ? added.expression : added;
}

/** The `count` statements before the loop and the request before them. Variables with a literal value may stand among them. */
function preludeOf(loop: Loop, count: number): Omit<Peeled, "lists"> | undefined {
  const { list, at } = siblingsOf(loop.statement);
  const isAside = (statement: ts.Statement): boolean =>
    ts.isVariableStatement(statement) &&
    statement.declarationList.declarations.every(
      ({ initializer }) => !initializer || !someNode(initializer, (node) => isReference(node) || ts.isCallOrNewExpression(node)),
    );
  const statements = list
    .slice(0, at)
    .filter((each) => !isAside(each))
    .slice(-1 - count);
  const first = statements.length > count && soleDeclaration(statements[0]) && requestIn(statements[0]);
  return first && ts.isWhileStatement(loop.node) ? { request: first.value, reply: first.variable, statements } : undefined;
}

function requestIn(statement: ts.Statement | undefined): ReturnType<typeof settingIn> {
  const setting = settingIn(statement);
  return setting && ts.isAwaitExpression(unwrap(setting.value)) ? setting : undefined;
}

/** `let rows = await list(); while (rows.length > 0) { …; rows = await list(…); }` */
export function fetchingLast(
  loop: Loop,
  statements: readonly ts.Statement[],
  entry: readonly ts.Expression[],
): Peeled | undefined {
  const later = requestIn(statements.at(-1));
  const prelude = later && preludeOf(loop, 0);
  const isTested =
    !!later && entry.some((test) => referencesIn(later.variable, test).length > 0 && test.getText().includes("length"));
  return prelude && prelude.reply === later.variable && isTested && !continuesEarly(loop.node as ts.WhileStatement)
    ? { ...prelude, lists: [], entry }
    : undefined;
}

/** `let reply = await list(); use(reply); while (reply.next) { reply = await list(reply.next); use(reply); }` */
export function fetchingFirst(loop: Loop, [request, ...work]: readonly ts.Statement[]): Peeled | undefined {
  const later = requestIn(request);
  const prelude = later && preludeOf(loop, work.length);
  if (!prelude || (!loop.declares(later.variable) && later.variable !== prelude.reply)) return undefined;

  const key = (node: ts.Node): string =>
    keyOf(node, (part) =>
      isReference(part) && [prelude.reply, later.variable].includes(bindingOf(part)!) ? "$reply" : undefined,
    );
  const lists: ts.VariableDeclaration[] = [];
  const isAlike = (early: ts.Statement, at: number): boolean => {
    const [statement, start] = [work[at]!, settingIn(early)];
    const [step, declaration] = [settingIn(statement), soleDeclaration(early)];
    if (!start || !declaration) return !ts.isVariableStatement(early) && key(early) === key(statement);
    const added = addedTo(start.variable, statement);
    if (added) return key(itemsIn(unwrap(start.value))) === key(added) && lists.push(declaration) > 0;
    return step?.variable === start.variable && key(start.value) === key(step.value);
  };
  return prelude.statements.slice(1).every(isAlike) ? { ...prelude, lists } : undefined;
}

/** Whether the first request is what a later one would be at the first position, is that without its token, or is another. */
export function firstRequestOf(
  { peeled, position, statements, early }: Pager,
  start: ts.Expression | undefined,
): "same" | "tokenless" | "other" {
  const later = settingIn(statements[0])!.value;
  const uses = early ? [early.change.node] : usesIn(position, later);
  const { text } = later.getSourceFile();
  const plain = (call: string): string =>
    call
      .replace(/\s/g, "")
      .replace(/,+(?=[,})])|(?<=[{(]),/g, "")
      .replace(/\{\.\.\.([\w.]+)\}/, "$1")
      .replace(/,?\{\}\)$/, ")");
  const isFirstWith = (parts: readonly ts.Node[], spelling: string): boolean => {
    const between = [...parts, undefined].map((part, at) =>
      text.slice(parts[at - 1]?.end ?? later.getStart(), part?.getStart() ?? later.end),
    );
    return plain(between.join(spelling)) === plain(peeled!.request.getText());
  };
  const countsAfter = !!early && ts.isPostfixUnaryExpression(early.change.node);
  const isLiteral = !start || !someNode(start, (node) => isReference(node) && !nothingOf(node));
  const spellings = countsAfter
    ? [uses[0]!.getText()]
    : [...(isField(position) ? [] : [position.name]), ...(isLiteral ? [start?.getText() ?? "undefined"] : [])];
  if ((peeled!.entry || isField(position)) && spellings.some((spelling) => isFirstWith(uses, spelling))) return "same";
  const [token, ...others] = uses;
  const parent = others.length === 0 ? token?.parent : undefined;
  const isProperty = parent && (ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAssignment(parent));
  const part = isProperty
    ? parent
    : parent && ts.isCallExpression(parent) && parent.arguments.at(-1) === token
      ? token
      : undefined;
  return part && isFirstWith([part], "") ? "tokenless" : "other";
}

/** Takes the first round out of the program. Gives the lists that it began, now empty. */
export function withoutFirstRound(draft: Draft, { statements, lists, reply }: Peeled, steering: readonly Binding[]): Code[] {
  const { loop } = draft;
  draft.drop(reply);
  for (const statement of statements) {
    const declaration = soleDeclaration(statement);
    const variable = bindingOf(declaration?.name);
    const isList = !!declaration && lists.includes(declaration);
    if (variable && !isList && variable !== reply && !steering.includes(variable))
      refuse(`${quoted(variable.name)} takes its first value from the request before the loop`);
    if (!declaration || isList) draft.preceding.push(statement);
    // The first request is dealt with where the new one is written.
    if (variable !== reply) draft.replaced.add(isList ? declaration.initializer! : statement);
    if (!declaration) draft.absorb(statement);
  }
  return lists.map(({ name, type, initializer, parent }) => {
    if (loop.unit.isTypeScript && !type && loop.shows(new RegExp(`\\b${name.getText().replaceAll("$", "\\$")} = `)))
      refuse(`${quoted(name)} has only the first page to give it a type; declare one`);
    draft.need({ kind: "kind", of: itemsIn(unwrap(initializer!)), oneOf: ["array"] });
    return { kind: "quote", node: parent.parent, holes: [{ node: initializer!, code: code`[]` }] };
  });
}
