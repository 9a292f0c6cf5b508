import { ts } from "ts-morph";
import type { Loop } from "../../analysis/loop";
import { isReference } from "../../analysis/scope";
import { findAll, methodCall, nameOf, unwrap } from "../../analysis/syntax";
import { Name } from "./code";

const SINGULARS: readonly (readonly [RegExp, string])[] = [
  [/([cC])hildren$/, "$1hild"],
  [/([iI])ndices$/, "$1ndex"],
  [/([^aeiou])ies$/, "$1y"],
  [/(ss|sh|tch|nch|x)es$/, "$1"],
  [/(.)(List|Array|Set)$/, "$1"],
  [/([^sui])s$/, "$1"],
];

/** `entries` gives `entry`. */
export function singularOf(collection: ts.Expression): string | undefined {
  const plural = nameOf(methodCall(collection, "slice")?.receiver ?? collection)?.replace(/^[_#]+|_+$/g, "");
  const rule = plural && /^[a-z]/.test(plural) ? SINGULARS.find(([pattern]) => pattern.test(plural)) : undefined;
  return rule && plural!.replace(...rule);
}

/** `batch` gives `batches`. Nothing for a name that is a plural already. */
export function pluralOf(name: string): string | undefined {
  return name.endsWith("s") ? undefined : name.replace(/(?<=[^aeiou])y$/, "ie").replace(/(?<=ch|sh|x)$/, "e") + "s";
}

/** A name for the item at `offset`: the header's, or that of the constant the body keeps it in. */
export function nameForItem(loop: Loop, offset = 0, ...fallbacks: string[]): Name {
  const singular = offset === 0 && loop.source ? singularOf(loop.source.collection) : undefined;
  const name = new Name(...(singular ? [singular] : []), ...fallbacks, "item", "element", "value");
  const declared = offset === 0 ? loop.source?.item : undefined;
  if (declared && ts.isIdentifier(declared)) name.suggest(declared.text);
  if (offset === 0) name.fields = loop.fields;
  for (const { name: alias, initializer } of loop.source?.item && offset === 0
    ? []
    : findAll(loop.bodyNode, ts.isVariableDeclaration)) {
    if (
      ts.isIdentifier(alias) &&
      initializer &&
      !isReference(initializer) &&
      unwrap(initializer) === initializer &&
      loop.offsetOf(initializer) === offset
    )
      name.suggest(alias.text);
  }
  return name;
}
