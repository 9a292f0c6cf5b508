import { inspect } from "node:util";
import type { FunctionShape } from "../../samples/shapes/shape";
import { hashOf, isObject, looksOf } from "./fingerprint";
import { detachNode } from "./removal";
import { type Build, shown, type World } from "./world";

export interface Script {
  /** The arguments choose among these. */
  readonly results: readonly Build[];
  /** Which call throws, counted from 1. */
  readonly failingCall: number | undefined;
  readonly ending: Build | undefined;
}

export function hide(target: object, members: Record<PropertyKey, unknown>): void {
  for (const key of Reflect.ownKeys(members))
    Object.defineProperty(target, key, { value: members[key], writable: true, configurable: true });
}

/**
 * A function from outside the loop. It runs nothing of the user's, and gives like answers to like arguments.
 * An answer that comes `later` is recorded as it arrives, which tells waiting in turn from starting everything at once.
 */
export function standIn(world: World, label: string, shape: FunctionShape, script: Script, later: boolean): object {
  const results = script.results.map((build, index) => build(world, `${label}(…)${index > 0 ? `#${index + 1}` : ""}`));
  const ending = script.ending?.(world, label);
  world.hidden.push(results, script.failingCall);
  let calls = 0;

  function act(this: unknown, ...args: unknown[]): unknown {
    world.tick();
    const isNew = new.target !== undefined;
    const call = (): string => `${isNew ? "new " : ""}${label}(${args.map(shown).join(", ")})`;
    const receiver =
      shape.usesThis && !isNew && isObject(this) && this !== globalThis ? (world.labelOf(this) ?? "an object") : "";
    const isUsual = isNew || !shape.usesThis || receiver === label.replace(/(^|\.)[^.]*$/, "");
    const oddity = isUsual ? "" : receiver === "" ? " without its `this`" : ` with \`this\` = ${receiver}`;
    if (shape.isRecorded) world.recordCall(`${receiver} ${isNew} ${label}`, this, args, () => `calls ${call()}${oddity}`);
    if (shape.needsThis && !isUsual) throw world.onPurpose(new TypeError(`${label} was called${oddity}`));
    if (++calls === script.failingCall) {
      if (world.isNarrated) world.answers.add(`${call()} throws`);
      throw world.onPurpose(new Error(`${label} failed`));
    }
    detachNode(world, label, this, args);
    const choice = script.ending ? calls - 1 : hashOf(args.map((argument) => looksOf(argument)).join()) % results.length;
    if (isNew)
      return Object.assign(Object(world.unlabelled(() => script.results[choice]?.(world, `new ${label}`))), { madeFrom: args });
    const result = choice < results.length ? results[choice] : ending;
    if (world.isNarrated && result !== undefined) world.answers.add(`${call()} gives ${shown(result)}`);
    if (!later) return result;
    return Promise.resolve().then(() => {
      if (shape.isRecorded) world.record(`settled ${label}`, [], () => `${call()} settles`);
      return result;
    });
  }

  hide(act, {
    [inspect.custom]: () => "[stand-in]",
    [Symbol.hasInstance]: (value: unknown) => isObject(value) && hashOf(label + looksOf(value)) % 2 === 0,
  });
  return world.adopt(act, label);
}

/** `Math` and `Date` as they are, except that chance and the clock are recorded and repeat themselves. */
export function steadyGlobals(world: World): object {
  let readings = 0;
  const read = (name: string): number => {
    world.record(name, [], () => `calls ${name}()`);
    return ++readings;
  };
  const now = (): number => read("Date.now");
  return {
    Math: Object.create(Math, { random: { value: () => (read("Math.random") * 0.618) % 1 } }) as object,
    Date: new Proxy(Date, {
      get: (target, key) => (key === "now" ? now : (Reflect.get(target, key) as unknown)),
      apply: () => new Date(now()).toString(),
      construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [now()]) as object,
    }),
  };
}
