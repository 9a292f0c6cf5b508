import { runInThisContext } from "node:vm";
import fc from "fast-check";
import type { Lifted } from "../../samples/lift/harness";
import type { Comparison, Difference } from "../types";
import { inputsOf } from "./arbitraries";
import type { Experiment } from "./contract";
import { fingerprint, hashOf } from "./fingerprint";
import { areAlike, contrast, described, isOnlyStandIns, observe } from "./observe";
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

/** The lifted function, or what is wrong with its code. */
export function load(code: string): Lifted | string {
  try {
    return runInThisContext(code) as Lifted;
  } catch (error) {
    return described(error);
  }
}

/** Runs the two sides of one experiment against each other. */
export class Trial {
  /** The smallest input found on which they differ. */
  counterexample: Input | undefined;
  private hasDiffered = false;
  private readonly compared = new Set<number>();
  private readonly taken = new Set<number>();
  /** Of the input that was run last. */
  private identity = 0;
  private setback: Ending = { kind: "impossible" };

  private constructor(
    readonly experiment: Experiment,
    readonly library: object,
    private readonly loop: Lifted,
    private readonly rewrite: Lifted,
  ) {}

  /** Or the answer, if a side does not compile. */
  static of(experiment: Experiment, library: object): Trial | Comparison {
    const [loop, rewrite] = [load(experiment.loop), load(experiment.rewrite)];
    if (typeof loop === "string")
      return { result: "not-run", inputs: 0, reason: `The loop does not compile on its own: ${loop}` };
    if (typeof rewrite !== "string") return new Trial(experiment, library, loop, rewrite);
    return {
      result: "differs",
      inputs: 0,
      difference: { input: [], loop: ["compiles"], rewrite: [`does not compile: ${rewrite}`] },
    };
  }

  /** Stops at the deadline with what it has. */
  async search(deadline: number): Promise<Comparison> {
    const stopAfter = pick(this.experiment.isGenerator ? [undefined, undefined, undefined, 1, 2] : [undefined]);
    const arbitrary = fc.record<Input>({ insteadOfOne, builds: inputsOf(this.experiment), stopAfter });
    const property = fc.asyncProperty(arbitrary, (input) => this.agreesOn(input));
    const found: { input: Input; difference: Difference }[] = [];
    const isSettled = (): boolean =>
      this.hasDiffered ? found.length >= SEARCHES_FOR_SMALLEST : this.inputs >= ENOUGH_INPUTS && !this.shortfall;
    for (let round = 0; round < MAX_ROUNDS && !isSettled() && performance.now() < deadline; round++) {
      const plugins = [fc.interruptAfterTimeLimit(deadline - performance.now())];
      const { counterexample, errorInstance } = await fc.check<[Input]>(property, {
        seed: SEED + round,
        numRuns: ROUND,
        plugins,
      });
      if (!counterexample) continue;
      if (!this.hasDiffered) throw errorInstance;
      found.push({ input: counterexample[0], difference: await this.explain(counterexample[0]) });
    }
    const { inputs, shortfall } = this;
    const [smallest] = found.sort((a, b) => a.difference.input.join().length - b.difference.input.join().length);
    this.counterexample = smallest?.input;
    if (smallest) return { result: "differs", inputs, difference: smallest.difference };
    if (!shortfall) return { result: "agrees", inputs };
    return {
      result: "not-run",
      inputs,
      reason: `${performance.now() >= deadline ? "The time limit was near. " : ""}${shortfall}`,
    };
  }

  private get inputs(): number {
    return this.compared.size;
  }

  /** Why agreement so far would mean too little. */
  private get shortfall(): string | undefined {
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

  /** "void" if the input says nothing about the rewrite. */
  async verdictOn(input: Input): Promise<"agrees" | "differs" | "void"> {
    const loop = await this.run(this.loop, input, false);
    const { kind } = loop.ending;
    const { purpose, mayBreakAssumption } = this.experiment;
    const isOpen = kind === "endless" || kind === "stalled";
    const isVoid = kind === "impossible" || (isOpen && purpose === "rewrite") || (kind === "crashed" && mayBreakAssumption);
    const expected = isVoid ? undefined : observe(loop, this.experiment);
    const rewrite = expected && (await this.run(this.rewrite, input, false));
    // An input on which the fix fails as well does not show the bug.
    const fails = rewrite && /^(crashed|endless|stalled)$/.test(rewrite.ending.kind);
    if (!rewrite || (fails && (rewrite.ending.kind === kind || purpose === "bug"))) {
      if (kind !== "impossible") this.setback = loop.ending;
      return "void";
    }
    for (const branch of loop.branches) this.taken.add(branch);
    return areAlike(expected, observe(rewrite, this.experiment)) ? "agrees" : "differs";
  }

  /** Both runs, in words. */
  async narrate(input: Input): Promise<[loop: Run, rewrite: Run]> {
    return [await this.run(this.loop, input, true), await this.run(this.rewrite, input, true)];
  }

  /** A void input passes, and is not counted. */
  private async agreesOn(input: Input): Promise<boolean> {
    const verdict = await this.verdictOn(input);
    if (verdict !== "void" && !this.hasDiffered) this.compared.add(this.identity);
    this.hasDiffered ||= verdict === "differs";
    return verdict !== "differs";
  }

  private async explain(input: Input): Promise<Difference> {
    const [loop, rewrite] = await this.narrate(input);
    const values = Object.entries(buildInputs(this.experiment, input, new World(true, input.insteadOfOne))).filter(
      ([, value]) => !isOnlyStandIns(value),
    );
    return {
      input: [
        ...values.map(([name, value]) => `${name} = ${shown(value)}`),
        ...[...new Set([...loop.world.answers, ...rewrite.world.answers])].slice(0, MAX_ANSWERS_SHOWN),
        ...this.experiment.notes,
        ...(input.stopAfter ? [`the generator is closed after value ${input.stopAfter}`] : []),
      ],
      ...contrast(observe(loop, this.experiment), observe(rewrite, this.experiment)),
    };
  }

  private run(side: Lifted, input: Input, isNarrated: boolean): Promise<Run> {
    const world = new World(isNarrated, input.insteadOfOne);
    const inputs = buildInputs(this.experiment, input, world);
    if (side === this.rewrite || this.experiment.purpose !== "rewrite") world.allowMore();
    if (side === this.loop)
      this.identity = hashOf(fingerprint([inputs, world.hidden, input.stopAfter], { labelOf: () => undefined }));
    return runSide(side, this.library, this.experiment, input, world, inputs);
  }
}
