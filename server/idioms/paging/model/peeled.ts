import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReference } from "../../../analysis/scope";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { binaryOf, methodCall, quoted, siblingsOf, someNode, unwrap } from "../../../analysis/syntax";
import { keyOf } from "../../../analysis/terms";
import { type Code, code } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";

/** The statements before a `while` that do for the first page what its body does for the others. */
export interface Peeled {
  /** What the first request waits for. */
  readonly request: ts.AwaitExpression;
  readonly reply: Binding;
  readonly statements: readonly ts.Statement[];
  /** Those that start a list with the first page's items, where the body adds to it. */
  readonly lists: readonly ts.VariableDeclaration[];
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

export function peeledOf(loop: Loop, [request, ...work]: readonly ts.Statement[]): Peeled | undefined {
  const later = settingIn(request);
  if (!ts.isWhileStatement(loop.node) || !later || !ts.isAwaitExpression(later.value)) return undefined;
  const { list, at } = siblingsOf(loop.statement);
  const isAside = (statement: ts.Statement): boolean =>
    ts.isVariableStatement(statement) &&
    statement.declarationList.declarations.every(
      ({ initializer }) => !initializer || !someNode(initializer, (node) => isReference(node) || ts.isCallOrNewExpression(node)),
    );
  const [opening, ...before] = list
    .slice(0, at)
    .filter((each) => !isAside(each))
    .slice(-1 - work.length);
  const first = soleDeclaration(opening) && settingIn(opening);
  if (!first || !ts.isAwaitExpression(first.value) || before.length !== work.length) return undefined;
  if (!loop.declares(later.variable) && later.variable !== first.variable) return undefined;

  const key = (node: ts.Node): string =>
    keyOf(node, (part) =>
      isReference(part) && [first.variable, later.variable].includes(bindingOf(part)!) ? "$reply" : undefined,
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
  return before.every(isAlike)
    ? { request: first.value, reply: first.variable, statements: [opening!, ...before], lists }
    : undefined;
}

/** Whether the first request is a later one with its token left out. */
export function lacksOnlyToken({ request }: Peeled, later: ts.Expression, token: ts.Expression): boolean {
  const { parent } = token;
  const isProperty =
    ts.isShorthandPropertyAssignment(parent) || (ts.isPropertyAssignment(parent) && parent.initializer === token);
  if (!isProperty && !(ts.isCallExpression(parent) && parent.arguments.at(-1) === token)) return false;
  const part = isProperty ? parent : token;
  const { text } = later.getSourceFile();
  const plain = (call: string): string =>
    call
      .replace(/\s/g, "")
      .replace(/,+(?=[,})])|(?<=[{(]),/g, "")
      .replace(/\{\.\.\.([\w.]+)\}/, "$1")
      .replace(/,?\{\}\)$/, ")");
  return plain(text.slice(later.getStart(), part.pos) + text.slice(part.end, later.end)) === plain(request.expression.getText());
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
