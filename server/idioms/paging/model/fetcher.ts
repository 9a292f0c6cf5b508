import { ts } from "ts-morph";
import { bindingOf, isReference, referencesOf } from "../../../analysis/scope";
import { isRepeated } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { contains, enclosingFunction, nothingOf, numberOf, quoted } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { type Callback, type Code, code, type Name, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback } from "../../plan/quoter";
import { startOf } from "./controls";
import { awaitsIn, type Pager } from "./pager";
import type { Request } from "./request";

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
    refuse(`${quoted(position.name)} is still needed once the loop has ended`);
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
export function fetcherOf(draft: Draft, { loop, position }: Pager, request: Request, parameter: Name): Callback {
  let { statements, value, type } = request;
  if (value) statements = statements.slice(0, -1);
  const previous = soleDeclaration(statements.at(-1));
  if (value && previous?.initializer && bindingOf(value) === bindingOf(previous.name) && ts.isIdentifier(value) && !type) {
    ({ initializer: value, type } = previous);
    statements = statements.slice(0, -1);
  }
  if (request.isOuter) {
    draft.drop(request.whole);
    draft.absorb(request.statements.at(-1)!);
  }
  // The generator waits for what the callback gives.
  if (value && ts.isAwaitExpression(value)) {
    draft.absorbed.add(value);
    value = value.expression;
  }
  const isAsync = [...statements, ...(value ? [value] : [])].some((node) => awaitsIn(node).length > 0);
  const placed = (node: ts.Expression): Code | undefined =>
    isReference(node) && bindingOf(node) === position ? parameter : undefined;
  const gathered: Code = request.whole
    ? code`${request.whole.name}`
    : { kind: "options", entries: request.fields.map(({ binding }) => [binding.name, code`${binding.name}`]) };
  const written = callback({ loop, roles: () => undefined, placed }, [parameter], (quoter) => ({
    first: quoter.statements(statements),
    value: value ? quoter.expression(value) : gathered,
  }));
  const typeText = type?.getText().replace(/ \| (undefined|null)$/, request.isOuter ? "" : "$&");
  return { ...written, isAsync, returnType: typeText && `Promise<${typeText}>` };
}
