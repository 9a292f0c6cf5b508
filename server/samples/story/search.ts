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
/** As a multiple of the budget. */
const LONGEST_WAIT = 5;
const FUEL = 2000;
/** By the number of rounds. */
const ROUNDS_WORTH = [0, 30, 45, 60, 61, 61.5, 61.4, 61.3, 61, 60, 59, 58];
/** A few dozen rounds over the file's own list still say more than five over a made-up one. */
const manyRoundsWorth = (rounds: number): number => (rounds <= 40 ? 57.5 : 45);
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
  // A busy machine gives a process only part of the time, and its samples should be no worse for that.
  const [start, startOfWork] = [performance.now(), process.cpuUsage()];
  const isLate = (): boolean => {
    const waited = performance.now() - start;
    return waited > budgetMs && (process.cpuUsage(startOfWork).user / 1000 > budgetMs || waited > budgetMs * LONGEST_WAIT);
  };
  let seed = 1;
  const below = (count: number): number => ((seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0) >>> 8) % count;
  const attempt = async (choices: Choices) => {
    const teller = new Teller(shapes, choices);
    const values = teller.tell();
    const { score, isPerfect } = await rateOf(values);
    return { choices, options: teller.options, values, isPerfect, score: score - teller.oddness };
  };
  let best = await attempt(new Map());
  // A longer list and wider steps often help only together, and they keep the items in order.
  const [length] = best.options.filter(({ key }) => key.startsWith("length "));
  const paces = new Map(best.options.filter(({ key }) => key.startsWith("pace ")).map(({ key, count }) => [key, count]));
  for (let size = 0; length && size < length.count && !best.isPerfect; size++) {
    for (let pace = 0; pace < Math.max(1, ...paces.values()) && !isLate(); pace++) {
      const stretched = [...paces.keys()].flatMap((key): [string, number][] => (pace > 0 ? [[key, pace]] : []));
      const next = await attempt(new Map([[length.key, size], ...stretched]));
      if (next.isPerfect && next.score > best.score) best = next;
    }
  }
  for (let tried = 0, idle = 0; tried < MAX_ATTEMPTS && idle < PATIENCE; tried++, idle++) {
    const isDone = best.isPerfect && (best.choices.size <= 1 || idle > POLISHING);
    if (isDone || best.options.length === 0 || isLate()) break;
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
  return { score: covered + (ROUNDS_WORTH[rounds] ?? manyRoundsWorth(rounds)) - cost, isPerfect };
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
