// Runs in a child process: it runs the user's loop, many times.
import { inspect, types } from "node:util";
import { runInThisContext } from "node:vm";
import * as operators from "../../../operators/index";
import type { Harness, Lifted } from "../lift/harness";
import type { InputShapes } from "../shapes/shape";
import * as helpers from "./helpers";
import { type Choices, Teller, type Values } from "./teller";

/** One way to run a loop by itself. All of it is JSON. */
export interface Script extends InputShapes {
  /** The source of a `Lifted`. */
  readonly code: string;
  /** What each branch that the code notes is worth. The last is the loop's body. */
  readonly worth: readonly number[];
  /** Inputs that are not made up. */
  readonly fixed: Values;
}

/** The ways to try, the most faithful first. */
export interface Search {
  readonly scripts: readonly Script[];
}

export interface Story {
  /** Which of the scripts it is for. */
  readonly script: number;
  readonly values: Values;
}

export interface Rating {
  readonly score: number;
  /** No sample could do better. */
  readonly isPerfect: boolean;
}

const MAX_ATTEMPTS = 2500;
const PATIENCE = 700;
/** Attempts to reach the same with fewer departures from what is natural. */
const POLISHING = 150;
const BUDGET_MS = 450;
const FUEL = 2000;
/** By the number of rounds. */
const ROUNDS_WORTH = [0, 30, 45, 60, 61, 61.5, 61.4, 61.3, 61, 60, 58, 56, 54];
const MANY_ROUNDS_WORTH = 45;
const COST = { crash: 70, throw: 30, nonsense: 9, input: 1, lessFaithful: 4 };
const NONSENSE = /NaN|\[object Object\]|Invalid Date|'[^']*undefined|undefined:/;

/** The sample that shows most of what the loop does. It is seeded: only the time limit can change the answer. */
export async function findStory({ scripts }: Search, budgetMs = BUDGET_MS): Promise<Story> {
  let best: (Story & Rating) | undefined;
  const costOf = (at: number): number => at * COST.lessFaithful + scripts[at]!.inputs.length * COST.input;
  for (const [at, script] of scripts.entries()) {
    const lifted = load(script.code);
    const found = await improve(script, (values) => rate(script, lifted, values), budgetMs / scripts.length);
    const score = found.score - costOf(at);
    if (!best || score > best.score) best = { ...found, score, script: at };
    if (found.isPerfect && scripts.every((_, other) => other <= at || costOf(other) >= costOf(at))) break;
  }
  return { script: best!.script, values: best!.values };
}

function load(code: string): Lifted {
  try {
    return runInThisContext(code) as Lifted;
  } catch (error) {
    // The run itself reports this, with its line.
    return () => () => Promise.reject(error);
  }
}

/** Starts from the natural sample, and keeps each small change that rates better. */
export async function improve(
  shapes: InputShapes,
  rateOf: (values: Values) => Promise<Rating>,
  budgetMs: number,
): Promise<Rating & { values: Values }> {
  const deadline = performance.now() + budgetMs;
  let seed = 1;
  const below = (count: number): number => ((seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0) >>> 8) % count;
  const attempt = async (choices: Choices) => {
    const teller = new Teller(shapes, choices);
    const values = teller.tell();
    const { score, isPerfect } = await rateOf(values);
    return { choices, options: teller.options, values, isPerfect, score: score - teller.oddness };
  };
  let best = await attempt(new Map());
  for (let tried = 0, idle = 0; tried < MAX_ATTEMPTS && idle < PATIENCE; tried++, idle++) {
    const isDone = best.isPerfect && (best.choices.size <= 1 || idle > POLISHING);
    if (isDone || best.options.length === 0 || performance.now() > deadline) break;
    const choices = new Map(best.choices);
    if (choices.size > 0 && below(3) === 0) choices.delete([...choices.keys()][below(choices.size)]!);
    for (let changes = 1 + below(3); changes > 0; changes--) {
      const { key, count } = best.options[below(best.options.length)]!;
      choices.set(key, below(count));
    }
    let next = await attempt(choices);
    if (next.score <= best.score) continue;
    // Most of the changes played no part.
    for (const key of choices.keys()) {
      const simpler = await attempt(new Map([...next.choices].filter(([other]) => other !== key)));
      if (simpler.score >= next.score) next = simpler;
    }
    [best, idle] = [next, 0];
  }
  return best;
}

/** Fresh values, each time. */
export function valuesOf(texts: Values): Record<string, unknown> {
  const fields = Object.entries(texts).map(([name, text]) => `${JSON.stringify(name)}: (${text}\n)`);
  const make = runInThisContext(`({ ${Object.keys(helpers).join()} }) => ({ ${fields.join()} })`) as (
    given: typeof helpers,
  ) => Record<string, unknown>;
  return make(helpers);
}

export async function rate(
  { worth, fixed }: Script,
  lifted: Lifted,
  values: Values,
  library: object = operators,
): Promise<Rating> {
  const hits = worth.map(() => 0);
  let fuel = FUEL;
  let readers: Readonly<Record<string, () => unknown>> = {};
  let thrown: unknown = hits;
  let cost = 0;
  try {
    const inputs = valuesOf({ ...values, ...fixed });
    const harness: Harness = {
      inputs,
      library,
      globals: globalThis,
      impossible: Symbol(),
      watch: (given) => void (readers = given),
      tick() {
        if (--fuel < 0) throw new RangeError("The loop does not end.");
      },
      branch: (index, value) => (hits[value ? index : index + 1]!++, value),
      assume: (value) => value,
      removing: () => (result) => result,
      thrown: (value) => (thrown = value),
      jump: () => undefined,
      element: (...parts) => ({ element: parts }),
    };
    const result = await toTheEnd(lifted(harness).apply(inputs.this, Array.from((inputs.arguments ?? []) as unknown[])));
    const left = inspect([result, Object.values(readers).map((read) => read())], { depth: 4, maxArrayLength: 12 });
    if (NONSENSE.test(left)) cost = COST.nonsense;
  } catch (error) {
    cost = error === thrown ? COST.throw : COST.crash;
  }
  if (fuel < 0) cost = COST.crash;
  const rounds = hits.at(-1)!;
  const branches = hits.slice(0, -1);
  // A branch that is taken twice shows a second group, or one that grows again.
  const covered = branches.reduce((sum, count, at) => sum + worth[at]! * (count > 1 ? 1.3 : count), 0);
  const isPerfect = cost === 0 && rounds >= 3 && rounds <= 8 && branches.every((count, at) => count > (worth[at]! < 5 ? 0 : 1));
  return { score: covered + (ROUNDS_WORTH[rounds] ?? MANY_ROUNDS_WORTH) - cost, isPerfect };
}

/** Nothing here waits for a timer or the disk, so a promise that outlasts the microtasks never settles. */
async function toTheEnd(started: unknown): Promise<unknown> {
  const finish = async (): Promise<unknown> => {
    if (!types.isGeneratorObject(started)) return started;
    const yielded: unknown[] = [];
    for await (const value of started) yielded.push(value);
    return yielded;
  };
  if (!types.isPromise(started) && !types.isGeneratorObject(started)) return started;
  return Promise.race([finish(), new Promise((_, reject) => setImmediate(reject, new Error("The loop waits for ever.")))]);
}
