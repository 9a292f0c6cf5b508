/**
 * Computes a value once for each object, and keeps it on that object. A WeakMap would not do: V8's young collections
 * keep its values alive, and through them the whole syntax tree of each file that a run has finished with.
 */
export function oncePer<Owner extends object, Value>(compute: (owner: Owner) => Value): (owner: Owner) => Value {
  const key = Symbol();
  return (owner) => {
    const holder = owner as Owner & { [key]?: { readonly value: Value } };
    return (holder[key] ??= { value: compute(owner) }).value;
  };
}
