import { ts } from "ts-morph";
import { likelyKind } from "../../../analysis/facts/collections";
import type { Loop } from "../../../analysis/loop";
import { bindingOf, isGlobal } from "../../../analysis/scope";
import { findAll, methodCall, unwrap } from "../../../analysis/syntax";
import { kindOf } from "../../../analysis/types/type-of";
import { Name } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import { nameForItem } from "../../plan/naming";
import { itemRoles, type Roles } from "../../plan/quoter";
import { copiedBy } from "./by-copy-index";
import type { Removal } from "./removing";

/** How a loop names the entries of the Map, Set or object that it walks. */
export interface Entries {
  readonly collection: ts.Expression;
  readonly isObject: boolean;
  /** The walk itself shows that this is a Map. */
  readonly isMap: boolean;
  readonly key: ts.Node | undefined;
  readonly value?: ts.Node;
}

export function entriesOf(loop: Loop): Entries | undefined {
  const { source } = loop;
  if (!source?.item || source.isAsync || !/^(iterable|forEach|keys)$/.test(source.kind)) return undefined;
  const { item } = source;
  // As long as the test changes nothing, a walk over a copy sees the same entries.
  const collection = copiedBy(source.collection) ?? source.collection;
  if (source.kind === "keys") return { collection, isObject: true, isMap: false, key: item };
  const view = methodCall(collection);
  const [key, value] = [0, 1].map(
    (position) => loop.fields.find(({ property }) => property === position)?.binding.declaration.name,
  );
  const isPair = loop.fields.length > 0;
  if (view && isGlobal(view.receiver, "Object") && view.args.length === 1 && view.name === (isPair ? "entries" : "keys")) {
    return { collection: view.args[0]!, isObject: true, isMap: false, key: isPair ? key : item, value };
  }
  if (source.kind === "forEach")
    return {
      collection,
      isObject: false,
      isMap: !!source.index,
      key: source.index?.declaration.name ?? item,
      value: source.index && item,
    };
  if (!view) return { collection, isObject: false, isMap: isPair, key: isPair ? key : item, value };
  if (view.args.length > 0 || !(isPair ? /^entries$/ : /^(keys|values)$/).test(view.name)) return undefined;
  const isMap =
    isPair ||
    (view.name === "keys" && kindOf(loop.unit, view.receiver) !== "set" && likelyKind(loop.unit, view.receiver) !== "set");
  return { collection: view.receiver, isObject: false, isMap, key: isPair ? key : item, value };
}

/** The `map.delete(key)` or `delete object[key]` of the current entry. */
export function deletionIn(loop: Loop, { collection, isObject, key }: Entries): ts.Expression | undefined {
  const isEntry = (owner: ts.Expression | undefined, name: ts.Expression | undefined): boolean =>
    !!owner && !!name && loop.same(owner, collection) && !!bindingOf(key) && bindingOf(loop.resolve(name)) === bindingOf(key);
  const deletions = findAll(loop.bodyNode, ts.isExpression).filter((node) => {
    const slot = ts.isDeleteExpression(node) ? unwrap(node.expression) : undefined;
    const call = ts.isCallExpression(node) ? methodCall(node, "delete") : undefined;
    return isObject
      ? slot && ts.isElementAccessExpression(slot) && isEntry(slot.expression, slot.argumentExpression)
      : isEntry(call?.receiver, call?.args[0]);
  });
  return deletions.length === 1 ? deletions[0] : undefined;
}

/** The parameters of a test on the entries, and what they stand for in the loop. */
export function parametersFor(draft: Draft, entries: Entries): Pick<Removal, "parameters" | "item" | "roles"> {
  const { loop } = draft;
  const { collection, isObject, isMap } = entries;
  if (!isObject && !isMap) {
    const item = nameForItem(loop);
    return { parameters: [item], item, roles: itemRoles(loop, item) };
  }
  const [key, value] = [new Name("key"), new Name("value")];
  const readsValue = (node: ts.Expression): boolean => {
    const get = isMap ? methodCall(node, "get") : undefined;
    const [owner, name] =
      ts.isElementAccessExpression(node) && isObject ? [node.expression, node.argumentExpression] : [get?.receiver, get?.args[0]];
    return !!owner && !!name && loop.same(owner, collection) && bindingOf(name) === bindingOf(entries.key);
  };
  const roles: Roles = (node) => {
    const binding = bindingOf(node);
    if (binding)
      return binding === bindingOf(entries.key)
        ? key.suggest(binding.name)
        : binding === bindingOf(entries.value)
          ? value.suggest(binding.name)
          : undefined;
    if (!readsValue(node)) return undefined;
    draft.absorb(node);
    return value;
  };
  return { parameters: [value, key], item: { kind: "pattern", names: [key, value] }, roles };
}
