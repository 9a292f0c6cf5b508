// The macros and reactive values of Vue and Svelte, as plain data. Nothing is rendered, so no hook, effect or watcher runs.
import { inspect } from "node:util";
import type { Framework } from "../../analysis/source-unit";
import { standIn } from "./stand-ins";

type Fields = Record<string, unknown>;

const same = <Value>(value: Value): Value => value;
const call = (work: () => unknown): unknown => work();
const idle = (names: string): Fields => Object.fromEntries(names.split(" ").map((name) => [name, () => () => {}]));

/** What the generated program sets up before the script runs. */
export const component = {
  props: (): Fields => ({}),

  subscribe(
    name: string,
    storeOf: () => { subscribe(take: (value: unknown) => void): unknown; set(value: unknown): void },
  ): void {
    const get = (): unknown => {
      let current: unknown;
      const stop = storeOf().subscribe((value) => (current = value));
      if (typeof stop === "function") stop();
      return current;
    };
    Object.defineProperty(globalThis, name, { get, set: (value) => storeOf().set(value), configurable: true });
  },
};

/** The real Vue, which other modules may use, knows a ref by this mark. */
abstract class Reactive {
  abstract value: unknown;

  get __v_isRef(): boolean {
    return true;
  }
}

class Ref extends Reactive {
  constructor(public value: unknown) {
    super();
  }
}

class Computed extends Reactive {
  readonly #source: { get(): unknown; set?(value: unknown): void };

  constructor(source: (() => unknown) | { get(): unknown }) {
    super();
    this.#source = typeof source === "function" ? { get: source } : source;
  }

  get value(): unknown {
    return this.#source.get();
  }

  set value(value: unknown) {
    this.#source.set?.(value);
  }

  [inspect.custom](): unknown {
    return new Ref(this.value);
  }
}

const isRef = (value: unknown): value is Reactive => (value as Partial<Reactive> | undefined)?.__v_isRef === true;
const ref = (value: unknown): Reactive => (isRef(value) ? value : new Ref(value));
const unref = (value: unknown): unknown => (isRef(value) ? value.value : value);
const refTo = (owner: Fields, key: string): Reactive =>
  new Computed({ get: () => owner[key], set: (value: unknown) => (owner[key] = value) } as { get(): unknown });

function withDefaults(props: Fields, defaults: Fields): Fields {
  const missing = Object.entries(defaults).filter(([name]) => props[name] === undefined);
  return {
    ...props,
    ...Object.fromEntries(missing.map(([name, value]) => [name, typeof value === "function" ? value(props) : value])),
  };
}

function defineProps(declared: unknown = {}): Fields {
  const defaults = Object.entries(declared as Record<string, Fields | null>).flatMap(([name, options]) =>
    options?.default === undefined ? [] : [[name, options.type === Function ? () => options.default : options.default]],
  );
  return withDefaults(component.props(), Object.fromEntries(defaults) as Fields);
}

function defineModel(...args: unknown[]): Reactive {
  const [name, options] = (typeof args[0] === "string" ? args : ["modelValue", ...args]) as [string, Fields | undefined];
  return new Ref(defineProps({ [name]: options })[name]);
}

/** What takes the place of these exports of the framework's own package. */
export const PLAIN_EXPORTS: Readonly<Record<Framework, Fields>> = {
  vue: {
    ref,
    shallowRef: ref,
    isRef,
    unref,
    computed: (source: () => unknown) => new Computed(source),
    toValue: (value: unknown) => (typeof value === "function" ? value() : unref(value)),
    toRef: (owner: Fields, key?: string) =>
      key ? refTo(owner, key) : typeof owner === "function" ? new Computed(owner) : ref(owner),
    toRefs: (owner: Fields) => Object.fromEntries(Object.keys(owner).map((key) => [key, refTo(owner, key)])),
    inject: (_: unknown, fallback: unknown) => fallback,
    nextTick: async (then?: () => unknown) => then?.(),
    ...Object.fromEntries(
      "reactive shallowReactive readonly markRaw toRaw defineComponent".split(" ").map((name) => [name, same]),
    ),
    ...idle("watch watchEffect provide onMounted onUnmounted onBeforeMount onBeforeUnmount onUpdated onActivated onDeactivated"),
  },
  svelte: {
    createEventDispatcher: () => standIn("dispatch", () => true),
    tick: async () => {},
    untrack: call,
    ...idle("onMount onDestroy beforeUpdate afterUpdate setContext"),
  },
};

/** The names that a script can use without an import. Nuxt imports Vue's own by itself. */
export const MACROS: Readonly<Record<Framework, Fields>> = {
  vue: {
    ...PLAIN_EXPORTS.vue,
    defineProps,
    withDefaults,
    defineModel,
    defineEmits: () => standIn("emit", () => {}),
    ...idle("defineExpose defineOptions defineSlots"),
  },
  svelte: {
    $state: Object.assign((value: unknown) => value, { raw: same, snapshot: structuredClone }),
    $derived: Object.assign((value: unknown) => value, { by: call }),
    $props: Object.assign(() => component.props(), { id: () => "c1" }),
    $bindable: same,
    $effect: Object.assign(() => {}, idle("pre root"), { tracking: () => false }),
    $inspect: () => idle("with"),
  },
};
