import { ts } from "ts-morph";
import { type Binding, bindingOf, isReference, referencesOf } from "../../../analysis/scope";
import { isRepeated, referencesIn } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { contains, enclosingFunction, nothingOf, numberOf, quoted } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { type Callback, type Code, code, ifThen, type Name, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback } from "../../plan/quoter";
import { startOf } from "./controls";
import { stillNeeded } from "./page-view";
import { awaitsIn, changesOf, type Pager } from "./pager";
import { replyName, type Request } from "./request";

/** The position's first value. Its variable goes, unless it is a parameter or is set in several steps before the loop. */
export function firstPosition(draft: Draft, pager: Pager): Code | undefined {
  const { loop, position } = pager;
  const start = startOf(position, pager);
  if (start) {
    draft.drop(position);
    return nothingOf(start.initializer) === "undefined" ? undefined : verbatim(start.initializer!);
  }
  const home = enclosingFunction(loop.node);
  const uses = referencesOf(position);
  const isSeenLater = uses.some((id) => !contains(loop.node, id) && (id.pos > loop.node.pos || enclosingFunction(id) !== home));
  if (isSeenLater || enclosingFunction(position.declaration) !== home || isRepeated(loop.node, position.scope))
    refuse(`${quoted(position.name)} is still needed once the loop has ended; keep what you need of it in a variable of its own`);
  return verbatim(uses.find((id) => contains(loop.node, id))!);
}

/** The compiler takes a token for a string unless it is told otherwise. */
export function tokenType({ loop, position }: Pager, next: ts.Expression, first: Code | undefined): string | undefined {
  if (!loop.unit.isTypeScript) return undefined;
  const { type, initializer } = position.declaration as ts.VariableDeclaration;
  const isNull = !!initializer && nothingOf(initializer) === "null";
  if (type) {
    const text = type.getText();
    const mayBeMissing = !!first || /\b(undefined|any|unknown)\b/.test(text);
    return /^string( \| undefined)?$/.test(text) ? undefined : mayBeMissing ? text : `${text} | undefined`;
  }
  const kinds = [...typeOf(loop.unit, next).kinds].filter((kind) => kind !== "undefined" && kind !== "null").join();
  const base = kinds === "unknown" ? (numberOf(initializer) === undefined ? "string" : "number") : kinds;
  if (base !== "string" && base !== "number") refuse(`${quoted(position.name)} has no declared type: give it one`);
  return isNull ? `${base} | null` : base === "string" ? undefined : first ? base : `${base} | undefined`;
}

/** The callback that makes one request and gives its page. */
export function fetcherOf(
  draft: Draft,
  pager: Pager,
  request: Request,
  parameter: Name,
  { counter, isLater }: { counter?: Binding; isLater?: Code },
): Callback {
  const { loop, position, early } = pager;
  const counts = [early?.change, ...(counter ? changesOf(counter, loop) : [])].flatMap((change) => change?.node ?? []);
  draft.absorb(...counts);
  let { statements, value, type } = request;
  statements = statements.filter((statement) => !counts.some(({ parent }) => parent === statement));
  // Beside the position there is no place for the reply's type but its own declaration.
  if (request.keepsPosition && type) {
    if (request.isOuter || !request.whole) stillNeeded(referencesIn(position, loop.bodyNode).at(-1)!);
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
  if (request.isOuter) {
    draft.drop(request.whole);
    draft.absorb(request.statements.at(-1)!);
  }
  // The generator waits for what the callback gives.
  if (value && ts.isAwaitExpression(value) && !request.keepsPosition) {
    draft.absorbed.add(value);
    value = value.expression;
  }
  const isAsync = !!isLater || [...statements, ...(value ? [value] : [])].some((node) => awaitsIn(node).length > 0);
  const placed = (node: ts.Expression): Code | undefined =>
    node === early?.change.node || (isReference(node) && bindingOf(node) === position) ? parameter : undefined;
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
  const written = callback({ loop, roles: () => undefined, placed }, [parameter], (quoter) => {
    const first = [...(isLater ? [ifThen(isLater, [verbatim(request.pause!)])] : []), ...quoter.statements(statements)];
    const page = value ? quoter.expression(value) : gathered;
    return { first, value: request.keepsPosition ? besidePosition(page) : page };
  });
  const typeText = type?.getText().replace(/ \| (undefined|null)$/, request.isOuter ? "" : "$&");
  return { ...written, isAsync, returnType: typeText && `Promise<${typeText}>` };
}
