import { ts } from "ts-morph";
import { isNarrowed } from "../../../analysis/facts/narrowing";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isReference } from "../../../analysis/scope";
import { findAll, isCalled } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { type Code, code, operand } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import type { Quoter } from "../../plan/quoter";
import type { Request } from "./request";

type Reference = ts.Identifier | ts.PropertyAccessExpression;

/** What this code and its constants read that the compiler has narrowed: by any test before it, or by one of `tests`. */
export function narrowedIn(loop: Loop, request: Request, reader: ts.Node, tests?: readonly ts.Node[]): Reference[] {
  const isRead = (node: ts.Node): node is Reference => isReference(node) || ts.isPropertyAccessExpression(node);
  return (loop.unit.isTypeScript ? findAll(reader, isRead) : []).flatMap((node) => {
    const variable = bindingOf(node);
    const origin =
      variable && loop.isConstant(variable) ? ts.findAncestor(variable.declaration, ts.isVariableDeclaration)! : undefined;
    const isWorkedOut = origin && origin.pos >= request.work.start && origin.end <= reader.pos;
    return [
      ...(isNarrowed(loop.unit, node, tests) && !isFreshReply(loop, request, node) ? [node] : []),
      ...(isWorkedOut ? narrowedIn(loop, request, origin.initializer!, tests) : []),
    ];
  });
}

/** A reply that is missing only before the first request. The rewrite has no such moment. */
function isFreshReply({ unit }: Loop, { isOuter, whole, value, exits }: Request, node: ts.Node): boolean {
  if (!unit.isTypeScript || !isOuter || !value || exits.length > 0 || bindingOf(node) !== whole) return false;
  return mayBe(typeOf(unit, value), ["undefined", "null"]) === "no" && isOnlyKnownPresent({ unit }, node as Reference);
}

/** Whether all that the compiler has learnt is that the value is there. */
function isOnlyKnownPresent({ unit }: Pick<Loop, "unit">, node: Reference): boolean {
  const checker = unit.checker();
  const symbol = checker.getSymbolAtLocation(node);
  const declared = symbol && checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
  return !!declared && checker.isTypeAssignableTo(declared, checker.getTypeAtLocation(node));
}

/** A path such as `reply.data.next`, with `?.` wherever only a test in the loop showed that a part is there. */
export function quoteOptionally(
  draft: Draft,
  quoter: Quoter,
  path: ts.Expression,
  narrowed: readonly Reference[],
): Code | undefined {
  const isOnPath = (node: ts.Node): boolean =>
    node === path || (ts.isPropertyAccessExpression(node.parent) && !isCalled(node.parent) && isOnPath(node.parent));
  if (!narrowed.every((node) => isOnPath(node) && isOnlyKnownPresent(draft.loop, node))) return undefined;
  for (const node of narrowed) draft.mayBeMissing.add(node);
  const write = (node: ts.Node): Code =>
    quoter.quote(node, (part) =>
      narrowed.includes(part as Reference) && !(part.parent as ts.PropertyAccessExpression).questionDotToken
        ? code`${operand(write(part))}?`
        : undefined,
    );
  quoter.locals.noteUseOf(path);
  return write(path);
}
