// Names for things that no file declares, so that a write to one can be matched with a read.
import type { ts } from "ts-morph";
import { isAccess } from "../../analysis/syntax";
import { lastName, unwrap } from "./syntax";

/** Objects that hold unrelated things, so that setting one member says nothing about the others. */
export const SHARED_HOLDER = /^(globalThis|global|window|self|process|module|exports|prototype)$/;

/** `x` and `globalThis.x` are "x". Any other member is ".x", since `[].x` may be `Array.prototype.x`. */
export function globalKey(node: ts.Node): string {
  return isAccess(node) ? memberKey(node.expression, lastName(node) ?? "") : (lastName(node) ?? "");
}

export function memberKey(owner: ts.Node | undefined, name: string): string {
  const ownerName = (owner && lastName(unwrap(owner))) ?? "";
  if (/^(globalThis|global|window|self)$/.test(ownerName)) return name;
  return ownerName === "exports" ? `exports.${name}` : `.${name}`;
}
