import type { Shape } from "../../samples/shapes/shape";
import { wrapFunctions } from "../../samples/story/helpers";
import { improve, rate, type Script, valuesOf } from "../../samples/story/search";
import type { Values } from "../../samples/story/teller";
import type { Experiment } from "./contract";
import { isObject } from "./fingerprint";
import { listOf } from "./lists";
import { detachNode, enliven } from "./removal";
import type { Input } from "./run";
import { load, type Trial } from "./trial";
import { shown, type World } from "./world";

const BUDGET_MS = 500;
/** More than all branches together are likely to be worth. */
const WORTH_OF_VERDICT = 500;

/** Of three equal values in a row, nobody can tell which one a loop has skipped. */
const THREE_ALIKE = /[[ ]([^,[\]{}]+), \1, \1[,\]]/;
const COST_OF_DOUBT = 15;

/** A short, readable input on which the two sides differ or agree, as wanted. */
export async function tellStory(
  trial: Trial,
  script: Script,
  shouldDiffer: boolean,
  deadline: number,
): Promise<Input | undefined> {
  const lifted = load(script.code);
  if (typeof lifted === "string") return undefined;
  const isAsWanted = async (values: Values): Promise<boolean> =>
    (await trial.verdictOn(inputOf(trial.experiment, values))) === (shouldDiffer ? "differs" : "agrees");
  const { values } = await improve(
    script,
    async (each) => {
      const { score, isPerfect } = await rate(script, lifted, each, trial.library);
      if (!(await isAsWanted(each))) return { score, isPerfect: false };
      const isUnclear = shouldDiffer && Object.values(each).some((text) => THREE_ALIKE.test(text));
      return { score: score + WORTH_OF_VERDICT - (isUnclear ? COST_OF_DOUBT : 0), isPerfect: isPerfect && !isUnclear };
    },
    Math.min(BUDGET_MS, deadline - performance.now()),
  );
  return (await isAsWanted(values)) ? inputOf(trial.experiment, values) : undefined;
}

/** The sample as if it had been generated: its objects have labels, and calls that may have effects are recorded. */
function inputOf({ inputs, shapes }: Experiment, values: Values): Input {
  const fields = [...inputs, ...shapes.flatMap((shape) => ("fields" in shape ? shape.fields : []))];
  const namesOf = (isWanted: (shape: Shape) => boolean): Set<string> => {
    const mayBe = (shape: Shape): boolean =>
      isWanted(shape) || (shape.kind === "union" && shape.options.some((each) => mayBe(shapes[each.shape]!)));
    return new Set(fields.filter(([, id]) => mayBe(shapes[id]!)).map(([name]) => name));
  };
  const recorded = namesOf((shape) => shape.kind === "function" && shape.isRecorded);
  const live = namesOf((shape) => shape.kind === "list" && shape.as === "live-list");
  // The functions in a list go by no name.
  const isRecorded = (label: string): boolean => label.endsWith("]") || recorded.has(label.split(".").at(-1)!);
  const builds = inputs.map(([name]) => (world: World) => {
    const value = wrapFunctions(valuesOf({ value: values[name]! }).value, name, (label, original) =>
      watched(world, label, original, isRecorded(label)),
    );
    adopt(world, value, name);
    for (const [object, label] of world.objects) {
      if (Array.isArray(object) && live.has(label.split(".").at(-1)!) && !world.liveLists.includes(object))
        listOf("live-list", object, world, label);
      enliven(object, world);
    }
    return value;
  });
  return { builds, insteadOfOne: 1, stopAfter: undefined };
}

function watched(world: World, label: string, original: (...args: unknown[]) => unknown, isRecorded: boolean): unknown {
  return new Proxy(original, {
    apply(target, receiver, args: unknown[]) {
      const call = (): string => `${label}(${args.map(shown).join(", ")})`;
      if (isRecorded) world.recordCall(label, receiver, args, () => `calls ${call()}`);
      detachNode(world, label, receiver, args);
      const result: unknown = Reflect.apply(target, receiver, args);
      if (result instanceof Promise)
        return isRecorded ? result.finally(() => world.record(`settled ${label}`, [], () => `${call()} settles`)) : result;
      if (world.isNarrated && result !== undefined) world.answers.add(`${call()} gives ${shown(result)}`);
      return result;
    },
  });
}

function adopt(world: World, value: unknown, label: string): void {
  if (!isObject(value) || world.labelOf(value) !== undefined) return;
  world.adopt(value, label);
  const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
  if (isList) for (const [at, item] of [...value.values()].entries()) adopt(world, item, `${label}[${at}]`);
  else for (const [key, field] of Object.entries(value)) adopt(world, field, `${label}.${key}`);
}
