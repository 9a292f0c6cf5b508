import { nameOfStandIn } from "./stand-ins";

const prototypes = new Map<string, object>();

/** JSX in a sampled loop: plain data that prints as `<li> { key: 1, children: 'a' }`, with no framework behind it. */
export function element(type: unknown, props: object | null, ...children: unknown[]): object {
  const name = `<${typeof type === "string" ? type : (labelOf(type) ?? "")}>`;
  if (!prototypes.has(name)) prototypes.set(name, { constructor: { name } });
  const content = children.length === 0 ? {} : { children: children.length === 1 ? children[0] : children };
  return Object.assign(Object.create(prototypes.get(name)!) as object, props, content);
}

function labelOf(component: unknown): string | undefined {
  return typeof component === "function" ? (nameOfStandIn(component) ?? component.name) : undefined;
}
