import { ts } from "ts-morph";
import { type Binding, bindingOf, isReassigned, isReference, referencesOf } from "../../../analysis/scope";
import { isRepeated } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import {
  contains,
  enclosingFunction,
  siblingsOf,
  isAccess,
  isPath,
  nothingOf,
  numberOf,
  quoted,
  unwrap,
} from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import {
  type Callback,
  choice,
  type Code,
  code,
  constant,
  ifThen,
  mapChildren,
  Name,
  returning,
  verbatim,
} from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback } from "../../plan/quoter";
import { type Controls, firstValueOf, startOf } from "./controls";
import { isField, mayBeAbsent, needOwnObject, startOfField, usesIn, variableAt, withField } from "./fields";
import { stillNeeded } from "./page-view";
import { awaitsIn, changesOf, type Pager } from "./pager";
import { firstRequestOf } from "./peeled";
import { replyName, type Request } from "./request";

/** A request with more characters than this would crowd the loop's header. */
const LONGEST_UNNAMED = 24;

/** The position's first value. Its variable goes, unless it is a parameter or is set in several steps before the loop. */
export function firstPosition(draft: Draft, pager: Pager): Code | undefined {
  const { loop, position } = pager;
  if (isField(position)) {
    if (pager.peeled && position.key !== undefined)
      refuse(`the request before the loop is given ${quoted(position.holder.name)} too`);
    const given = position.key === undefined ? "absent" : startOfField(position, loop);
    const isMissing = given === "absent" || (given && nothingOf(given) === "undefined");
    return isMissing ? undefined : code`${position.uses[0]!.getText()}`;
  }
  const start = startOf(position, pager);
  const home = enclosingFunction(loop.node);
  const uses = referencesOf(position);
  const later = uses.find((id) => !contains(loop.node, id) && (id.pos > loop.node.pos || enclosingFunction(id) !== home));
  if (start) {
    draft.drop(position);
    const isLeftToFirstRequest = pager.peeled && firstRequestOf(pager, start.initializer) !== "same";
    if (isLeftToFirstRequest && pager.isCounted)
      refuse(`${quoted(pager.peeled.request)} is not the same request as those for the later pages`);
    return isLeftToFirstRequest || nothingOf(start.initializer) === "undefined" ? undefined : verbatim(start.initializer!);
  }
  if (pager.peeled) refuse(`${quoted(position.name)} is set before the first request; declare it with that value`);
  if (later || enclosingFunction(position.declaration) !== home || isRepeated(loop.node, position.scope))
    refuse(`${quoted(position.name)} is still needed once the loop has ended; keep what you need of it in a variable of its own`);
  return verbatim(uses.find((id) => contains(loop.node, id))!);
}

/** The type and first value of the request's token. With `isReal`, no request but the first is made without one. */
export function tokenParameter(draft: Draft, pager: Pager, next: ts.Expression, isReal: boolean): Callback["declares"] {
  const { loop, position } = pager;
  const value = firstPosition(draft, pager);
  if (
    pager.peeled
      ? (!isReal || pager.peeled.entry) && firstRequestOf(pager, firstValueOf(pager)) === "other"
      : isField(position) && mayBeAbsent(position, loop) && !isReal
  )
    draft.need({ kind: "token", of: next });
  if (!loop.unit.isTypeScript) return { value };
  const { type, initializer } = isField(position) ? {} : (position.declaration as ts.VariableDeclaration);
  const first = value?.kind === "quote" ? (value.node as ts.Expression) : undefined;
  const isNull = !!first && nothingOf(first) === "null";
  if (type) {
    const startsReal = isReal && !!first && first === initializer && !isNull && !typeOf(loop.unit, first).kinds.has("null");
    const mayStartMissing = !!first && typeOf(loop.unit, first).kinds.has("undefined");
    const isNeedless = (part: ts.TypeNode): boolean =>
      (part.getText() === "undefined" && !mayStartMissing) || (startsReal && part.getText() === "null");
    const kept = ts.isUnionTypeNode(type) ? type.types.filter((part) => !isNeedless(part)) : [type];
    const text = kept.map((part) => part.getText()).join(" | ");
    const isPlain =
      first &&
      (ts.isStringLiteralLike(first) || ts.isTemplateExpression(first) ? "string" : numberOf(first) !== undefined && "number");
    return { type: text === isPlain ? undefined : text, value, isOptional: !value };
  }
  if (value && !isNull) return { value };
  const kinds = [...typeOf(loop.unit, next).kinds].filter((kind) => kind !== "undefined" && kind !== "null").join();
  const base = kinds === "unknown" ? "string" : kinds;
  if (base !== "string" && base !== "number") refuse(`${quoted(position.name)} has no declared type: give it one`);
  return { type: isNull ? `${base} | null` : base, value, isOptional: !value };
}

/** The request as the paging function gets it: the user's own function, a short callback, or a constant above the loop. */
export function named(
  draft: Draft,
  { loop, position, early }: Pager,
  request: Request,
  fetcher: Callback,
  given: Callback["declares"],
): { declarations: Code[]; fetchPage: Code } {
  const { unit, node: loopNode } = loop;
  const declares = unit.isTypeScript ? given : { value: given?.value };
  const node = fetcher.body.kind === "quote" && !fetcher.returnType && !fetcher.isAsync ? fetcher.body.node : undefined;
  const call = node && ts.isCallExpression(node) && !node.typeArguments && !node.questionDotToken ? node : undefined;
  const callee = call && ts.isIdentifier(call.expression) ? bindingOf(call.expression) : undefined;
  const [only, ...others] = call?.arguments ?? [];
  if (
    callee &&
    !isReassigned(callee) &&
    !declares?.value &&
    only &&
    (only === early?.change.node || (unwrap(only) === only && variableAt(position, only) === position)) &&
    others.length === 0
  ) {
    draft.absorb(call!);
    return { declarations: [], fetchPage: verbatim(call!.expression) };
  }
  // Without a type of its own, a constant's parameter would be an error in checked JavaScript.
  const hasRoom = (ts.isBlock(loopNode.parent) || ts.isSourceFile(loopNode.parent)) && (unit.isTypeScript || !unit.isTypeChecked);
  const isUsual = !declares?.value && (declares?.type === "string" || !declares?.isOptional);
  if (!hasRoom || (node && isUsual && !isField(position) && node.getWidth() <= LONGEST_UNNAMED))
    return { declarations: [], fetchPage: isUsual ? fetcher : { ...fetcher, declares } };
  const name = new Name(...namesFor(request, loopNode));
  return { declarations: [constant(name, { ...fetcher, declares })], fetchPage: name };
}

/** `fetchPage`, or after what is fetched where a function has several such loops. */
function namesFor({ statements, whole }: Request, loop: ts.Node): string[] {
  const asked = unwrap(awaitsIn(statements.find((each) => awaitsIn(each).length > 0)!)[0]!.expression);
  const callee = ts.isCallExpression(asked) && isPath(asked.expression) ? asked.expression.getText() : "";
  const filled = /(\w+)(\.push\(| = \1\.concat\()/.exec(loop.getText())?.[1];
  const nouns = [
    /(?:get|list|fetch|load|find|query|search)([A-Z]\w*s)$/.exec(callee)?.[1],
    filled?.replace(/^all(?=[A-Z])/, ""),
    whole?.name,
  ];
  const own = nouns.flatMap((noun) =>
    noun && /[^s]s$/.test(noun) && !/^(res|pages|results)$/.test(noun)
      ? `fetch${noun[0]!.toUpperCase()}${noun.slice(1)}Page`
      : [],
  );
  const isRival = (other: ts.Node): boolean =>
    other !== loop && (ts.isWhileStatement(other) || ts.isDoStatement(other)) && awaitsIn(other).length > 0;
  const hasRival = siblingsOf(loop as ts.Statement).list.some(isRival);
  return [...(hasRival ? [...own, "fetchPage"] : ["fetchPage", ...own]), "requestPage", "loadPage"];
}

/** The callback that makes one request and gives its page. */
export function fetcherOf(
  draft: Draft,
  pager: Pager,
  request: Request,
  parameter: Name,
  { flags, limit, isLater }: Controls & { isLater?: Code },
): Callback {
  const { loop, position, early } = pager;
  const changesIn = (variables: readonly Binding[]): ts.Node[] =>
    variables.flatMap((variable) => changesOf(variable, loop)).flatMap((change) => change?.node ?? []);
  const isBeforeExit = ({ parent }: ts.Node): boolean => request.exits.some((exit) => exit.parent === parent.parent);
  const changes = [
    ...(early ? [early.change.node] : []),
    ...changesIn(limit ? [limit.counter] : []),
    ...changesIn(flags).filter(isBeforeExit),
  ];
  draft.absorb(...changes);
  const omitted = changes.map(({ parent }) => parent).filter(ts.isExpressionStatement);
  let { statements, value, type } = request;
  statements = statements.filter((statement) => !omitted.includes(statement as ts.ExpressionStatement));
  // Beside the position there is no place for the reply's type but its own declaration.
  if (request.keepsPosition && type) {
    if (request.isOuter || !request.whole) stillNeeded(usesIn(position, loop.bodyNode).at(-1)!);
    [value, type] = [undefined, undefined];
  }
  if (value) statements = statements.slice(0, -1);
  const previous = soleDeclaration(statements.at(-1));
  if (
    value &&
    previous?.initializer &&
    bindingOf(value) === bindingOf(previous.name) &&
    ts.isIdentifier(value) &&
    !type &&
    !request.keepsPosition
  ) {
    ({ initializer: value, type } = previous);
    statements = statements.slice(0, -1);
  }
  if (isField(position)) for (const use of position.uses) draft.mayBeMissing.add(use);
  if (isField(position) && position.key !== undefined) needOwnObject(draft, position, request.statements);
  if (request.isOuter) {
    draft.drop(request.whole);
    draft.absorb(request.statements.at(-1)!);
  }
  // The generator waits for what the callback gives.
  if (value && ts.isAwaitExpression(value) && !request.keepsPosition) {
    draft.absorbed.add(value);
    value = value.expression;
  }
  // What is awaited need not be a `Promise`, as the return type says it is.
  const isAsync =
    !!isLater ||
    !!type ||
    request.exits.length > 0 ||
    [
      ...statements,
      ...(value ? [value] : []),
      ...(pager.peeled && !ts.isAwaitExpression(pager.peeled.request) ? [pager.peeled.request] : []),
    ].some((node) => awaitsIn(node).length > 0);
  const placed = (node: ts.Expression): Code | undefined =>
    node === early?.change.node || ((isReference(node) || isAccess(node)) && variableAt(position, node) === position)
      ? parameter
      : isField(position)
        ? withField(node, position, parameter, !pager.isCounted && mayBeAbsent(position, loop))
        : undefined;
  const gathered: Code = request.whole
    ? code`${request.whole.name}`
    : { kind: "options", entries: request.fields.map(({ binding }) => [binding.name, code`${binding.name}`]) };
  const besidePosition = (page: Code): Code => ({
    kind: "options",
    entries: [
      [position.name, parameter],
      [replyName(request), page],
    ],
  });
  const written = callback({ loop, roles: () => undefined, placed, omitted }, [parameter], (quoter) => {
    const own = quoter.statements(statements).map((each) => givingUp(each, request.exits));
    const first = [...(isLater ? [ifThen(isLater, [verbatim(request.pause!)])] : []), ...own];
    const page = value ? withFirstRequest(draft, pager, quoter.expression(value), parameter) : gathered;
    return { first, value: request.keepsPosition ? besidePosition(page) : page };
  });
  return { ...written, isAsync, returnType: type && `Promise<${textOf(type, request)}>` };
}

/** The request, which must now stand for one that came before the loop too. */
function withFirstRequest(draft: Draft, pager: Pager, written: Code, token: Name): Code {
  const { peeled, position } = pager;
  if (!peeled) return written;
  const { request } = peeled;
  const likeness = firstRequestOf(pager, firstValueOf(pager));
  if (likeness === "other") {
    if (ts.isAwaitExpression(request)) draft.absorbed.add(request);
    return choice(token, written, verbatim(ts.isAwaitExpression(request) ? request.expression : request));
  }
  draft.replaced.add(request);
  if (likeness === "tokenless")
    draft.need({
      kind: "assumed",
      claim: `a request with an undefined ${quoted(position.name)} is the same as ${quoted(request)}`,
    });
  return written;
}

/** The type of the reply, without the indentation of its old place. */
function textOf(type: ts.TypeNode, { isOuter, exits }: Request): string {
  const text = type.getText().replace(/ \| (undefined|null)$/, isOuter ? "" : "$&");
  const indent = /\n([ \t]*)[^\n]*$/.exec(text)?.[1] ?? "";
  return text.replaceAll("\r", "").replaceAll(`\n${indent}`, "\n") + (exits.length > 0 ? " | undefined" : "");
}

/** The code with a `return undefined` for each `break` that leaves the loop before there is a page. */
function givingUp(written: Code, exits: readonly ts.Node[]): Code {
  if (exits.length === 0) return written;
  const nothing = returning(code`undefined`);
  if (written.kind === "quote" && exits.includes(written.node)) return nothing;
  const inner = mapChildren(written, (child) => givingUp(child, exits));
  if (inner.kind !== "quote") return inner;
  const own = exits.filter((exit) => contains(inner.node, exit) && !inner.holes.some(({ node }) => contains(node, exit)));
  return {
    ...inner,
    holes: [...inner.holes, ...own.map((node) => ({ node, code: nothing }))].sort((a, b) => a.node.pos - b.node.pos),
  };
}
