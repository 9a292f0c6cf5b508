import { runInThisContext } from "node:vm";
import fc from "fast-check";
import type { Lifted } from "../../samples/lift/harness";
import type { Comparison, Difference } from "../types";
import { inputsOf } from "./arbitraries";
import type { Experiment } from "./contract";
import { fingerprint, hashOf, isObject } from "./fingerprint";
import { areAlike, contrast, described, observe } from "./observe";
import { insteadOfOne, pick } from "./primitives";
import { buildInputs, type Ending, type Input, type Run, runSide } from "./run";
import { shown, World } from "./world";

const SEED = 1;
const ROUND = 300;
/** More rounds are run only while a branch has not been taken, or few inputs were of use. */
const MAX_ROUNDS = 10;
const ENOUGH_INPUTS = 100;
/** Shrinking gets stuck on values that have to stay equal, so it is started afresh a few times. */
const SEARCHES_FOR_SMALLEST = 4;
const MAX_ANSWERS_SHOWN = 6;

/** Stops early, with what it has, once `budgetMs` have passed. */
export async function runExperiment(experiment: Experiment, budgetMs: number): Promise<Comparison> {
  const deadline = performance.now() + budgetMs;
  const [loop, rewrite] = [load(experiment.loop), load(experiment.rewrite)];
  if (typeof loop === "string") return { result: "not-run", inputs: 0, reason: `The loop does not compile on its own: ${loop}` };
  if (typeof rewrite === "string")
    return {
      result: "differs",
      inputs: 0,
      difference: { input: [], loop: ["compiles"], rewrite: [`does not compile: ${rewrite}`] },
    };
  const trial = new Trial(experiment, loop, rewrite);
  const stopAfter = pick(experiment.isGenerator ? [undefined, undefined, undefined, 1, 2] : [undefined]);
  const property = fc.asyncProperty(fc.record<Input>({ insteadOfOne, builds: inputsOf(experiment), stopAfter }), (input) =>
    trial.agreesOn(input),
  );
  const differences: Difference[] = [];
  const isSettled = (): boolean => (trial.hasDiffered ? differences.length >= SEARCHES_FOR_SMALLEST : trial.hasSeenEnough);
  for (let round = 0; round < MAX_ROUNDS && !isSettled() && performance.now() < deadline; round++) {
    const plugins = [fc.interruptAfterTimeLimit(deadline - performance.now())];
    const { counterexample, errorInstance } = await fc.check<[Input]>(property, { seed: SEED + round, numRuns: ROUND, plugins });
    if (!counterexample) continue;
    if (!trial.hasDiffered) throw errorInstance;
    differences.push(await trial.explain(counterexample[0]));
  }
  const { inputs, shortfall } = trial;
  const [difference] = differences.sort((a, b) => a.input.join().length - b.input.join().length);
  if (difference) return { result: "differs", inputs, difference };
  if (shortfall && performance.now() >= deadline)
    return { result: "not-run", inputs, reason: `The time limit was near. ${shortfall}` };
  return shortfall ? { result: "not-run", inputs, reason: shortfall } : { result: "agrees", inputs };
}

/** The lifted function, or what is wrong with its code. */
function load(code: string): Lifted | string {
  try {
    return runInThisContext(code) as Lifted;
  } catch (error) {
    return described(error);
  }
}

class Trial {
  hasDiffered = false;
  private readonly compared = new Set<number>();
  private readonly taken = new Set<number>();
  private setback: Ending = { kind: "impossible" };

  constructor(
    private readonly experiment: Experiment,
    private readonly loop: Lifted,
    private readonly rewrite: Lifted,
  ) {}

  get inputs(): number {
    return this.compared.size;
  }

  get hasSeenEnough(): boolean {
    return this.inputs >= ENOUGH_INPUTS && !this.shortfall;
  }

  /** Why agreement so far would mean too little. */
  get shortfall(): string | undefined {
    const missed = this.experiment.branches.find((_, index) => !this.taken.has(index));
    if (this.inputs > 0 && missed === undefined) return undefined;
    const { setback } = this;
    const cause =
      "value" in setback ? `fails with ${described(setback.value)}` : setback.kind === "impossible" ? undefined : "does not end";
    if (this.inputs === 0)
      return cause
        ? `On the generated inputs the loop ${cause}.`
        : "No generated input meets what is known or assumed about the loop.";
    return `No generated input took one of the loop's branches: ${missed}.${cause ? ` On some the loop ${cause}.` : ""}`;
  }

  /** An input that says nothing about the rewrite passes, and is not counted. */
  async agreesOn(input: Input): Promise<boolean> {
    const world = new World(false, input.insteadOfOne);
    const inputs = buildInputs(this.experiment, input, world);
    const identity = hashOf(fingerprint([inputs, world.hidden, input.stopAfter], { labelOf: () => undefined }));
    const loop = await runSide(this.loop, this.experiment, input, world, inputs);
    const isVoid = /^(impossible|endless|stalled)$/.test(loop.ending.kind);
    const expected = isVoid ? undefined : observe(loop, this.experiment);
    const rewrite = expected && (await this.run(this.rewrite, input, false));
    if (!rewrite || (loop.ending.kind === "crashed" && rewrite.ending.kind === "crashed")) {
      if (loop.ending.kind !== "impossible") this.setback = loop.ending;
      return true;
    }
    if (!this.hasDiffered) this.compared.add(identity);
    for (const branch of loop.branches) this.taken.add(branch);
    const agrees = areAlike(expected, observe(rewrite, this.experiment));
    this.hasDiffered ||= !agrees;
    return agrees;
  }

  async explain(input: Input): Promise<Difference> {
    const loop = await this.run(this.loop, input, true);
    const rewrite = await this.run(this.rewrite, input, true);
    const values = Object.entries(buildInputs(this.experiment, input, new World(true, input.insteadOfOne))).filter(
      ([, value]) => !isOnlyStandIns(value),
    );
    return {
      input: [
        ...values.map(([name, value]) => `${name} = ${shown(value)}`),
        ...[...new Set([...loop.world.answers, ...rewrite.world.answers])].slice(0, MAX_ANSWERS_SHOWN),
        ...(input.stopAfter ? [`the generator is closed after value ${input.stopAfter}`] : []),
      ],
      ...contrast(observe(loop, this.experiment), observe(rewrite, this.experiment)),
    };
  }

  private run(side: Lifted, input: Input, isNarrated: boolean): Promise<Run> {
    const world = new World(isNarrated, input.insteadOfOne);
    const inputs = buildInputs(this.experiment, input, world);
    if (side === this.rewrite) world.allowMore();
    return runSide(side, this.experiment, input, world, inputs);
  }
}

/** Such as `console`: its answers are all there is to say about it. */
function isOnlyStandIns(value: unknown): boolean {
  if (!isObject(value) || Array.isArray(value)) return false;
  const fields = Object.values(value);
  return (fields.length > 0 || typeof value === "function") && fields.every((field) => typeof field === "function");
}
