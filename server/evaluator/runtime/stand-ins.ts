// Harmless things that take the place of what a traced loop calls but cannot or must not reach.
import { inspect } from "node:util";

type Listener = (label: string, args: readonly unknown[]) => void;
type Callable = (...args: never[]) => unknown;

const labels = new WeakMap<object, string>();
let listener: Listener | undefined;

export function onStandInCall(listen: Listener): void {
  listener = listen;
}

export function nameOfStandIn(value: object): string | undefined {
  return labels.get(value);
}

/** Calls of a stand-in are reported. With `does` it is that function; without, it has every member and takes any call. */
export function standIn(label: string, does?: Callable): Callable {
  const made = does ? reporting(label, does) : anything(label);
  labels.set(made, label);
  return made;
}

function reporting(label: string, does: Callable): Callable {
  const proxy: Callable = new Proxy(does, {
    apply(target, receiver, args: unknown[]) {
      listener?.(label, args);
      return Reflect.apply(target, receiver, args) as unknown;
    },
    construct(target, args: unknown[], newTarget) {
      listener?.(`new ${label}`, args);
      return Reflect.construct(target, args, newTarget === proxy ? target : newTarget) as object;
    },
  });
  return proxy;
}

function anything(label: string): Callable {
  const members = new Map<PropertyKey, unknown>([
    ["then", undefined],
    ["toJSON", () => label],
    [inspect.custom, () => `[stand-in ${label}]`],
    [Symbol.toPrimitive, (hint: string) => (hint === "number" ? 1 : label)],
    [Symbol.hasInstance, () => false],
    [Symbol.iterator, () => [].values()],
  ]);
  const proxy: Callable = new Proxy(function () {}, {
    get(target, key) {
      if (key === "prototype") return target.prototype as unknown;
      if (!members.has(key) && typeof key === "string") members.set(key, standIn(`${label}.${key}`));
      return members.get(key);
    },
    set: (_, key, value) => Boolean(members.set(key, value)),
    apply(_, __, args: unknown[]) {
      listener?.(label, args);
      return standIn(`${label}(${args.length > 0 ? "…" : ""})`);
    },
    construct(_, args: unknown[], newTarget) {
      listener?.(`new ${label}`, args);
      // A class that extends it keeps its own methods.
      return newTarget === proxy ? standIn(label) : (Object.create(newTarget.prototype as object) as object);
    },
  });
  return proxy;
}
