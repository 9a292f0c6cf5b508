import type { Ending } from "../../types";
import type { RecordedRound } from "../contract";
import type { LoopRecord } from "./loop";
import { BRIEF, FULL, type Reading } from "./reader";
import type { Snapshot } from "./snapshot";

const MAX_EFFECTS = 10;

export type Read = () => unknown;

/** A variable that the round declares or is handed. */
interface Own {
  readonly name: string;
  readonly read: Read;
  readonly first: Snapshot;
}

/** One pass through a loop's body, as the instrumented body reports it. Only a detailed round copies values. */
export class RoundRecord {
  readonly lines: number[] = [];
  readonly own: Own[] = [];
  inner: LoopRecord[] | undefined;
  private effects: string[] | undefined;
  private ending: Ending | undefined;
  private detail: (() => string) | undefined;

  constructor(
    private readonly loop: LoopRecord,
    readonly number: number,
    readonly isDetailed: boolean,
  ) {}

  get leavesLoop(): boolean {
    return this.ending !== undefined && this.ending !== "continue" && (this.ending !== "return" || !this.loop.isCallback);
  }

  ran(line: number): void {
    this.loop.recorder.current = this;
    this.include(line);
  }

  see(name: string, read: Read): void {
    this.own.push({ name, read, first: this.isDetailed ? this.loop.take(read()) : undefined });
  }

  /** `levels` counts the loops whose rounds the jump ends, from this one outwards. */
  jumps(ending: Ending, levels: number, label?: string): void {
    this.ending = ending;
    this.detail = label === undefined ? undefined : () => label;
    if (levels > 1) this.loop.parent?.jumps(ending, levels - 1, label);
  }

  returns<Value>(levels: number, value: Value): Value {
    this.ending = "return";
    if (levels > 1) this.loop.parent?.returns(levels - 1, value);
    return this.gives(value);
  }

  /** What a callback such as that of `map` or `reduce` is there to give. */
  gives<Value>(value: Value): Value {
    this.detail = () => this.loop.recorder.reader.describe(value, FULL);
    return value;
  }

  yields<Value>(value: Value): Value {
    this.did(() => `yield ${this.loop.recorder.reader.describe(value, BRIEF)}`);
    return value;
  }

  threw(error: unknown): unknown {
    this.ending = "throw";
    return this.gives(error);
  }

  did(describe: () => string): void {
    const count = this.effects?.length ?? 0;
    if (this.isDetailed && count <= MAX_EFFECTS) (this.effects ??= []).push(count < MAX_EFFECTS ? describe() : "…");
    this.loop.parent?.did(describe);
  }

  end(): void {
    this.loop.recorder.current = this.loop.parent;
    this.loop.finish(this);
  }

  /** `outer` holds the variables from outside the loop. The round's own hide those of the same name. */
  describe(outer: readonly Reading[], own: readonly Reading[], pass: number): RecordedRound {
    const readings = [...new Map([...outer, ...own].map((reading) => [reading.name, reading])).values()];
    const inner = this.inner?.map((loop) => loop.result()).filter(({ total }) => total > 0);
    return {
      round: this.number,
      cells: Object.fromEntries(readings.map(({ name, cell }) => [name, cell])),
      changed: readings.filter(({ isChanged }) => isChanged).map(({ name }) => name),
      lines: [...this.lines].sort((a, b) => a - b),
      pass: pass > 1 ? pass : undefined,
      end: this.ending,
      detail: this.detail?.(),
      effects: this.effects,
      inner: inner?.length ? inner : undefined,
    };
  }

  private include(line: number): void {
    if (this.lines.includes(line)) return;
    this.lines.push(line);
    this.loop.parent?.include(line);
  }
}
