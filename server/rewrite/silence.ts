import { ts } from "ts-morph";
import { commentsBetween } from "../analysis/comments";
import { occurrencesOf } from "../analysis/file-index";
import type { Loop } from "../analysis/loop";
import { oncePer } from "../analysis/once-per";
import { isReference } from "../analysis/scope";
import { isFunction, methodCall, unwrap } from "../analysis/syntax";
import type { RuleInfo } from "../idioms/catalog";

/** `// unloop-ignore`, alone or with rule ids or families, and perhaps `-- a reason`. */
export function isIgnored({ node, statement, unit }: Loop, { id, family }: RuleInfo): boolean {
  return [statement, node]
    .flatMap((each) => commentsBetween(unit.file.text, each.pos, each.getStart()))
    .some(({ text }) => {
      const named = /^\/[/*]\s*unloop-ignore(?![\w-])(.*?)(?:--.*|\*\/)?$/s
        .exec(text)?.[1]
        ?.split(/[\s,]+/)
        .filter(Boolean);
      return !!named && (named.length === 0 || named.includes(id) || named.includes(family));
    });
}

/** Half-typed code, `with` and `eval` can all hide uses of a variable. */
export function isUnreadable(node: ts.Node): boolean {
  const file = node.getSourceFile();
  let scope: ts.Node = file;
  for (let outer = node; outer.parent; outer = outer.parent) {
    if (ts.isWithStatement(outer)) return true;
    if (isFunction(outer)) scope = outer;
  }
  const { parseDiagnostics = [] } = file as { parseDiagnostics?: readonly ts.DiagnosticWithLocation[] };
  if (
    parseDiagnostics.some(
      ({ start }) =>
        scope.pos <= start && (start <= scope.end || (start >= file.endOfFileToken.pos && scope.end >= file.endOfFileToken.pos)),
    )
  )
    return true;
  return mentionsEval(file) && occurrencesOf("eval", scope).some((id) => isReference(id) && ts.isCallExpression(id.parent));
}

const mentionsEval = oncePer((file: ts.SourceFile) => file.text.includes("eval("));

const SOURCES = /^(unloop)?(stream|asyncStream|fromCursor|fromIterator|zip|extractIf)\d*$/i;

/** A loop over one of our chains is already a rewrite. */
export function readsLibraryChain({ source }: Loop): boolean {
  let node = source && unwrap(source.collection);
  while (methodCall(node)) node = unwrap(methodCall(node)!.receiver);
  return !!node && ts.isCallExpression(node) && ts.isIdentifier(node.expression) && SOURCES.test(node.expression.text);
}
