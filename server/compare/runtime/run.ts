import { types } from "node:util";
import type { Experiment } from "./contract";
import type { Harness, Lifted } from "../../samples/lift/harness";
import { isAllowed } from "./primitives";
import { removing } from "./removal";
import { steadyGlobals } from "./stand-ins";
import { type Build, shown, World } from "./world";

export interface Input {
  readonly builds: readonly Build[];
  readonly insteadOfOne: number;
  /** In a generator: after how many values its consumer stops. */
  readonly stopAfter: number | undefined;
}

/** `crashed` is an error that no `throw` statement asked for, which most often means that the input makes no sense. */
export type Ending =
  | { readonly kind: "returned" | "threw" | "crashed"; readonly value: unknown }
  | { readonly kind: "jumped"; readonly text: string }
  | { readonly kind: "finished" | "impossible" | "endless" | "stalled" };

export interface Run {
  readonly world: World;
  readonly ending: Ending;
  readonly readers: Readonly<Record<string, () => unknown>>;
  readonly branches: ReadonlySet<number>;
}

const IMPOSSIBLE = Symbol("impossible");
const STALLED = Symbol("stalled");

class Jump {
  constructor(readonly text: string) {}
}

export function buildInputs({ inputs }: Experiment, { builds }: Input, world: World): Record<string, unknown> {
  return Object.fromEntries(inputs.map(([name], index) => [name, builds[index]!(world, name)]));
}

/** Runs one side on inputs that were built in `world` for it alone. */
export async function runSide(
  lifted: Lifted,
  library: object,
  experiment: Experiment,
  input: Input,
  world: World,
  inputs: Record<string, unknown>,
): Promise<Run> {
  const branches = new Set<number>();
  let readers = {};
  let isAsAssumed = true;
  const harness: Harness = {
    inputs,
    library,
    globals: steadyGlobals(world),
    impossible: IMPOSSIBLE,
    watch: (given) => void (readers = given),
    tick: () => world.tick(),
    branch: (index, value) => (branches.add(value ? index : index + 1), value),
    assume: (value, ...never) => ((isAsAssumed &&= isAllowed(value, never)), value),
    removing,
    thrown: (value) => world.onPurpose(value),
    jump: (text) => new Jump(text),
    element: (...parts) => ({ element: parts }),
  };
  let ending: Ending;
  try {
    const started = lifted(harness).apply(inputs.this, Array.from((inputs.arguments ?? []) as unknown[]));
    const result = experiment.isGenerator ? consume(started as Generator, input.stopAfter, world) : started;
    ending = endingOf(types.isPromise(result) ? await settled(result) : result);
  } catch (error) {
    ending = { kind: world.thrownOnPurpose.has(error) ? "threw" : "crashed", value: error };
  }
  if (!isAsAssumed) ending = { kind: "impossible" };
  return { world, ending: world.isOutOfFuel ? { kind: "endless" } : ending, readers, branches };
}

function endingOf(value: unknown): Ending {
  if (value === IMPOSSIBLE) return { kind: "impossible" };
  if (value === STALLED) return { kind: "stalled" };
  if (value instanceof Jump) return value.text === "" ? { kind: "finished" } : { kind: "jumped", text: value.text };
  return { kind: "returned", value };
}

/** Nothing here waits for a timer or the disk, so a promise that outlasts the microtasks never settles. */
function settled(promise: Promise<unknown>): Promise<unknown> {
  return Promise.race([promise, new Promise((resolve) => setImmediate(resolve, STALLED))]);
}

async function consume(generator: Generator | AsyncGenerator, stopAfter: number | undefined, world: World): Promise<unknown> {
  let step = await generator.next();
  for (let taken = 1; !step.done; taken++) {
    const { value } = step;
    world.tick();
    world.yielded.push(value);
    world.record("yield", [value], () => `yields ${shown(value)}`);
    step = await (taken === stopAfter ? generator.return(undefined) : generator.next());
  }
  return step.value;
}
