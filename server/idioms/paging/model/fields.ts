import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReassigned, isReference, isWritten, referencesOf } from "../../../analysis/scope";
import { isRepeated, referencesIn } from "../../../analysis/seeds";
import {
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isWrapper,
  lineOf,
  nothingOf,
  quoted,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { choice, type Code, code, verbatim } from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";

/** A position that has no variable of its own, dressed as one: `params.cursor`, or `reply?.next` in the next request. */
export interface Field extends Binding {
  readonly holder: Binding;
  readonly uses: readonly ts.Expression[];
  /** The property of an object that the requests are given. */
  readonly key?: string;
}

export function isField(variable: Binding | undefined): variable is Field {
  return !!variable && "holder" in variable;
}

export function usesIn(variable: Binding, root: ts.Node): readonly ts.Expression[] {
  return isField(variable) ? variable.uses.filter((use) => contains(root, use)) : referencesIn(variable, root);
}

/** The variable that the code is, with the position for one if it is a field. */
export function variableAt(position: Binding, node: ts.Node | undefined): Binding | undefined {
  return node && isField(position) && position.uses.includes(unwrap(node as ts.Expression)) ? position : bindingOf(node);
}

function keyAt(id: ts.Node): string | undefined {
  const { parent } = id;
  if (!isAccess(parent) || parent.expression !== id) return undefined;
  return ts.isPropertyAccessExpression(parent) ? parent.name.text : stringOf(parent.argumentExpression);
}

function fieldOf(holder: Binding, uses: readonly ts.Expression[], word: string, key?: string): Field {
  const name = /^[a-z_]\w*$/i.test(word)
    ? word
    : (/after|cursor|offset|page|token/i.exec(word.replace(/^page\W/, ""))?.[0] ?? "cursor");
  return { name, kind: "other", declaration: holder.declaration, declarations: [], scope: holder.scope, holder, uses, key };
}

/** The properties that the loop sets on objects from outside it. */
export function fieldsSetIn(loop: Loop): Field[] {
  const fields: Field[] = [];
  for (const id of findAll(loop.node, ts.isIdentifier)) {
    const key = isReference(id) && isWritten(id.parent) ? keyAt(id) : undefined;
    const holder = key === undefined ? undefined : bindingOf(id);
    if (!holder || loop.declares(holder) || fields.some((each) => each.holder === holder && each.key === key)) continue;
    const uses = referencesIn(holder, loop.node).filter((each) => keyAt(each) === key);
    fields.push(
      fieldOf(
        holder,
        uses.map(({ parent }) => parent as ts.Expression),
        key!,
        key,
      ),
    );
  }
  return fields;
}

function isLastOf(node: ts.Node): boolean {
  return ts.isCallExpression(node) && /\.at\(-1\)$/.test(node.getText());
}

/** The `reply?.next` of `reply = await list(reply?.next)`, where there is no reply at first or the first is fetched before the loop. */
export function tokenOfLastReply(
  reply: Binding | undefined,
  leading: readonly ts.Statement[],
  isPeeled: boolean,
): Field | undefined {
  const declaration = reply?.declaration;
  if (!reply || !declaration || !ts.isVariableDeclaration(declaration) || !(isPeeled || nothingOf(declaration.initializer)))
    return undefined;
  const [read, ...others] = leading.flatMap((each) => referencesIn(reply, each)).filter((id) => !isWritten(id));
  const path =
    read &&
    ts.findAncestor(
      read,
      (node) => !isWrapper(node.parent) && (!isAccess(node.parent) || node.parent.expression !== node) && !isLastOf(node.parent),
    );
  const isGuarded = !!read && isAccess(read.parent) && (isPeeled || !!read.parent.questionDotToken);
  if (
    !path ||
    !isGuarded ||
    !others.every((other) => contains(path, other)) ||
    !isAccess(path) ||
    (ts.isCallExpression(path.parent) && path.parent.expression === path)
  )
    return undefined;
  const passedAs = ts.isPropertyAssignment(path.parent) && ts.isIdentifier(path.parent.name) ? path.parent.name.text : undefined;
  const key = keyAt(path.expression) ?? "";
  return fieldOf(reply, [path], passedAs ?? (/^_?id$/.test(key) ? "lastId" : key));
}

/** What the object's literal gives the field. Nothing if the code before the loop may have given it something else. */
export function startOfField({ holder, key }: Field, loop: Loop): ts.Expression | "absent" | undefined {
  const literal = literalOf(holder);
  if (!literal || referencesOf(holder).some((id) => id.pos < loop.node.pos && keyAt(id) === key)) return undefined;
  const nameOf = ({ name }: ts.ObjectLiteralElement): string | undefined =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? name.text : undefined;
  const last = literal.properties.findLast((each) => (nameOf(each) ?? key) === key);
  return !last ? "absent" : ts.isPropertyAssignment(last) && nameOf(last) ? last.initializer : undefined;
}

function literalOf(holder: Binding): ts.ObjectLiteralExpression | undefined {
  const { declaration } = holder;
  const value = ts.isVariableDeclaration(declaration) && declaration.initializer && unwrap(declaration.initializer);
  return value && ts.isObjectLiteralExpression(value) && !isReassigned(holder) ? value : undefined;
}

/** Each request gets a copy of the object in place of the one that the loop changed, which nothing else may be able to see. */
export function needOwnObject(draft: Draft, field: Field, request: readonly ts.Statement[]): void {
  const { loop } = draft;
  const { holder, key } = field;
  const name = quoted(holder.name);
  const isOwn =
    literalOf(holder) &&
    enclosingFunction(holder.declaration) === enclosingFunction(loop.node) &&
    !isRepeated(loop.node, holder.scope);
  if (!isOwn) refuse(`the loop changes ${name}, which outlives it; give the loop an object of its own`);
  const isInRequest = (id: ts.Node): boolean => request.some((each) => contains(each, id));
  const isHandedOver = ({ parent }: ts.Node): boolean =>
    ts.isCallOrNewExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isSpreadAssignment(parent);
  const isSeen = (id: ts.Identifier): boolean => {
    if (keyAt(id) === undefined) return !isInRequest(id) || !isHandedOver(id);
    if (keyAt(id) !== key) return contains(loop.node, id) && isWritten(id.parent);
    return id.pos >= loop.node.end || (!contains(loop.node, id) && enclosingFunction(id) !== enclosingFunction(loop.node));
  };
  const seen = referencesOf(holder).find(isSeen);
  if (referencesOf(holder).every((id) => keyAt(id) === key))
    refuse(`${name} holds nothing but ${quoted(field.name)}; make that a variable`);
  if (seen) refuse(`line ${lineOf(seen)} needs ${name} as the loop leaves it`);
  const lent = request.flatMap((each) => referencesIn(holder, each)).find((id) => keyAt(id) === undefined);
  if (lent) draft.need({ kind: "only-lent", of: lent });
}

/** Whether the first request may be given an object without the property. */
export function mayBeAbsent(field: Field, loop: Loop): boolean {
  return field.key !== undefined && (startOfField(field, loop) ?? "absent") === "absent";
}

/** `{ ...params, cursor }`, for a use of the whole object. A token that was not there stays out of the first request. */
export function withField(
  node: ts.Node,
  { holder, key, uses: [use] }: Field,
  value: Code,
  isOptional: boolean,
): Code | undefined {
  if (key === undefined || !isReference(node) || bindingOf(node) !== holder || keyAt(node) !== undefined) return undefined;
  const property = ts.isElementAccessExpression(use!) ? use.argumentExpression.getText() : key;
  const copy: Code = {
    kind: "options",
    entries: [
      ["...", verbatim(node)],
      [property, value],
    ],
  };
  return isOptional ? choice(value, copy, code`${holder.name}`) : copy;
}
