import { types } from "node:util";

const MAX_DEPTH = 40;

export interface Naming {
  /** The place at which a generated object was made, such as `xs[0]`. */
  labelOf(value: object): string | undefined;
  onClosure?(closure: () => unknown): void;
}

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

export function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : typeof value === "bigint" ? `${value}n` : String(value);
}

/**
 * A text that two values share only if code could not tell them apart: it shows order, holes, -0, and which parts
 * are one object. Generated objects appear by label, and only those in the first `opened` levels show their contents too.
 */
export function fingerprint(root: unknown, naming: Naming, opened = 0): string {
  if (!isObject(root)) return primitiveText(root);
  const seen = new Map<object, number>();
  const visit = (value: unknown, depth: number): string => {
    if (!isObject(value)) return primitiveText(value);
    const label = naming.labelOf(value);
    if (label !== undefined && depth >= opened) return `<${label}>`;
    if (seen.has(value)) return `@${seen.get(value)}`;
    seen.set(value, seen.size);
    if (typeof value === "function" && label === undefined) naming.onClosure?.(value as () => unknown);
    const contents = depth > MAX_DEPTH ? "…" : contentsOf(value, (part) => visit(part, depth + 1));
    return label === undefined ? contents : `<${label}>${contents}`;
  };
  return visit(root, 0);
}

function contentsOf(value: object, visit: (part: unknown) => string): string {
  const fields = Object.keys(value)
    .map((key) => `${JSON.stringify(key)}:${visit(Object.getOwnPropertyDescriptor(value, key)?.value)}`)
    .join();
  if (Array.isArray(value)) return `[${value.length}|${fields}]`;
  if (types.isMap(value)) return `Map{${[...value].map(([key, item]) => `${visit(key)}=>${visit(item)}`).join()}}`;
  if (types.isSet(value)) return `Set{${[...value].map((item) => visit(item)).join()}}`;
  if (types.isDate(value)) return `Date(${value.getTime()})`;
  if (types.isRegExp(value)) return `${String(value)}@${value.lastIndex}`;
  if (types.isNativeError(value)) return `${value.name}(${JSON.stringify(value.message)}){${fields}}`;
  if (typeof value === "function") return `function{${fields}}`;
  const prototype = Object.getPrototypeOf(value) as { constructor?: { name?: string } } | null;
  return `${prototype ? prototype.constructor?.name : "null"}{${fields}}`;
}

/** What a stand-in goes by. It leaves out labels, so that an answer stays the same while shrinking moves an item about. */
export function looksOf(value: unknown, depth = 0): string {
  if (!isObject(value)) return primitiveText(value);
  if (types.isDate(value)) return String(value.getTime());
  if (Array.isArray(value))
    return depth > 1
      ? ""
      : `[${value
          .slice(0, 8)
          .map((item) => looksOf(item, depth + 1))
          .join()}]`;
  return Object.values(value)
    .filter((field) => !isObject(field))
    .map(primitiveText)
    .join();
}

export function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash >>> 0;
}
