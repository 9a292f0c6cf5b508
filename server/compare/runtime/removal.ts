// Calls that take an item out of the list that a loop walks, although a stand-in answers them.
import type { World } from "./world";

const ENDS = { firstChild: ["childNodes", 0], lastChild: ["childNodes", -1], firstElementChild: ["children", 0] } as const;

/** Ties `firstChild` and the like to the node's list of children. */
export function enliven(node: object, world: World): void {
  for (const [name, [listName, at]] of Object.entries(ENDS)) {
    const list: unknown = Reflect.get(node, listName);
    if (!Object.hasOwn(node, name) || !Array.isArray(list)) continue;
    if (!world.liveLists.includes(list)) world.liveLists.push(list);
    Object.defineProperty(node, name, { get: () => list.at(at) ?? null, enumerable: false });
  }
}

/** A node that leaves the document leaves the live lists too. */
export function detachNode(world: World, label: string, receiver: unknown, args: readonly unknown[]): void {
  const node = label.endsWith(".removeChild") ? args[0] : label.endsWith(".remove") && args.length === 0 ? receiver : undefined;
  for (const list of node ? world.liveLists : []) if (list.includes(node)) list.splice(list.indexOf(node), 1);
}

/** For a call that a bug or a broken assumption says does so. */
export function removing(listOf: () => unknown, ...mentioned: unknown[]): <T>(result: T) => T {
  const list = listOf();
  const length = Array.isArray(list) ? list.length : 0;
  return (result) => {
    if (!Array.isArray(list) || list.length !== length) return result;
    const places = mentioned.map((value) => (typeof value === "number" && !list.includes(value) ? value : list.indexOf(value)));
    const item = mentioned.findLastIndex((value) => typeof value !== "number" && list.includes(value));
    list.splice(places[item] ?? places.find((at) => at >= 0) ?? 0, 1);
    return result;
  };
}
