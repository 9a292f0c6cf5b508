/** One property for all values, so that owners keep one shape whichever of them are asked for. */
const KEPT = Symbol("kept");
let slots = 0;

/**
 * Computes a value once for each object, and keeps it on that object. A WeakMap would not do: V8's young collections
 * keep its values alive, and through them the whole syntax tree of each file that a run has finished with.
 */
export function oncePer<Owner extends object, Value>(compute: (owner: Owner) => Value): (owner: Owner) => Value {
  const slot = slots++;
  return (owner) => {
    const kept = ((owner as { [KEPT]?: ({ readonly value: Value } | undefined)[] })[KEPT] ??= new Array(slots));
    return (kept[slot] ??= { value: compute(owner) }).value;
  };
}
