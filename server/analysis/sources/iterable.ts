import { ts } from "ts-morph";
import { bindingOf } from "../scope";
import { methodCall } from "../syntax";
import { NOTHING_ELSE, type Source, WHOLE } from "./source";

export function forOfSource(node: ts.ForOfStatement | ts.ForInStatement): Source | undefined {
  const { initializer, expression: collection } = node;
  const isUsing = (initializer.flags & ts.NodeFlags.Using) !== 0;
  const item = ts.isVariableDeclarationList(initializer) && !isUsing ? initializer.declarations[0]?.name : undefined;
  if (!item) return undefined;
  if (ts.isForInStatement(node)) return { kind: "keys", collection, item, ...NOTHING_ELSE };
  return { kind: "iterable", collection, item, isAsync: !!node.awaitModifier, ...NOTHING_ELSE };
}

/** `for (const [i, x] of xs.entries())`, read as a walk over the array `xs` with an index. */
export function entriesSource(source: Source): Source | undefined {
  const entries = methodCall(source.collection, "entries");
  const { item } = source;
  if (!entries || entries.args.length > 0 || source.isAsync || !item || !ts.isArrayBindingPattern(item)) return undefined;
  const [first, second, ...others] = item.elements;
  const isPlain = (element: ts.Node | undefined): element is ts.BindingElement =>
    !!element && ts.isBindingElement(element) && !element.initializer && !element.dotDotDotToken;
  const index = isPlain(first) ? bindingOf(first.name) : undefined;
  if (!index || !isPlain(second) || others.length > 0) return undefined;
  return { ...source, collection: entries.receiver, item: second.name, index, range: WHOLE, plumbing: [entries.node] };
}
