import type { RecordedLoop, RecordedRound } from "../contract";
import type { Recorder } from "./recorder";
import { roughly, type Reading, type Rough } from "./reader";
import { RoundRecord, type Read } from "./round";
import { sizeOf, type Snapshot } from "./snapshot";

/** What a loop may keep and spend. `work` counts the parts of values that are copied, `room` the characters that are kept. */
export interface Allowance {
  readonly first: number;
  readonly last: number;
  /** So many first rounds are kept whatever they cost. */
  readonly least: number;
  readonly work: number;
  readonly room: number;
}

/** Drawing a value takes about as long as copying this many parts. */
const WORK_OF_A_CELL = 25;

interface Outer {
  readonly name: string;
  readonly read: Read;
  /** As the latest detailed round left it, unless rounds were only counted since. */
  snapshot?: Snapshot;
  /** To be used again while nothing changes. */
  steady?: Reading;
}

/**
 * The rounds of one loop. The first are kept. After them the latest few are, for as long as that is cheap; then rounds are only
 * counted, until the loop's source or test shows that the end is near.
 */
export class LoopRecord {
  isCallback = false;
  total = 0;
  private readonly head: RecordedRound[] = [];
  private tail: { round: RecordedRound; size: number }[] = [];
  private outer: Outer[] = [];
  private isCurrent = false;
  private pass = 0;
  private headEnd = 0;
  private work = 0;
  private workOfRound = 1;
  private room: number;
  /** The number of the round that is expected to be the last. */
  private expected = Infinity;
  private operand: unknown;
  private gap = NaN;
  private counted: { round: RoundRecord; now: Rough[]; before: Rough[] | undefined } | undefined;

  constructor(
    readonly recorder: Recorder,
    private readonly id: number,
    readonly parent: RoundRecord | undefined,
    private readonly allowance: Allowance,
  ) {
    this.room = allowance.room * 0.75;
  }

  /** The traced loop is entered again for each round of a loop around it. */
  enter(variables: Record<string, Read>): this {
    this.pass++;
    this.expected = Infinity;
    this.isCurrent = false;
    this.counted = undefined;
    if (this.parent?.isDetailed === false) return this;
    this.outer = Object.entries(variables).flatMap(([name, read]) => (isReadable(read) ? [{ name, read }] : []));
    if (this.continuesHead(this.total + 1)) this.catchUp();
    return this;
  }

  innerAllowance(): Allowance {
    return { first: 20, last: 5, least: 2, work: this.allowance.work / 20, room: Math.max(0, this.room) / 10 };
  }

  /** The source of a `for…of`. */
  over<Source>(source: Source): Source {
    this.expected = this.total + (sizeOf(source) ?? Infinity);
    return source;
  }

  /** The two sides of a test such as `i < n`. How fast they close in tells how many rounds are left. */
  from<Value>(value: Value): Value {
    return (this.operand = value);
  }

  to<Value>(value: Value): Value {
    const gap = typeof value === "number" && typeof this.operand === "number" ? Math.abs(value - this.operand) : NaN;
    this.expected = gap < this.gap ? this.total + gap / (this.gap - gap) : Infinity;
    this.gap = gap;
    return value;
  }

  /** A test such as `queue.length`. */
  toZero<Value>(value: Value): Value {
    this.from(0);
    return this.to(value);
  }

  /** A callback is handed its collection last. */
  callback(make: (loop: LoopRecord) => (...args: unknown[]) => unknown): unknown {
    const run = make(this);
    const start = this.total;
    const note = (source: unknown): unknown => (this.expected = start + (sizeOf(source) ?? Infinity));
    this.isCallback = true;
    return function (this: unknown, ...args: unknown[]): unknown {
      if (args.length > 2) note(args[args.length - 1]);
      return Reflect.apply(run, this, args);
    };
  }

  /** A callback that is given by name shows its first arguments. */
  callbackByName(run: unknown, line: number, names: readonly string[], givesValue: boolean): unknown {
    if (typeof run !== "function") return run;
    const begin = (): RoundRecord => this.begin();
    return this.callback(
      () =>
        function (this: unknown, ...args: unknown[]): unknown {
          const round = begin();
          try {
            names.forEach((name, index) => round.see(name, () => args[index]));
            round.ran(line);
            const value: unknown = Reflect.apply(run, this, args);
            return givesValue ? round.gives(value) : value;
          } catch (error) {
            throw round.threw(error);
          } finally {
            round.end();
          }
        },
    );
  }

  begin(): RoundRecord {
    const number = ++this.total;
    const isDetailed = this.parent?.isDetailed !== false && this.wantsDetail(number);
    if (isDetailed && !this.isCurrent) this.catchUp();
    this.isCurrent = isDetailed;
    return this.recorder.began(new RoundRecord(this, number, isDetailed));
  }

  take(value: unknown): Snapshot {
    const { camera } = this.recorder.reader;
    const before = camera.parts;
    const snapshot = camera.take(value);
    this.work += camera.parts - before + WORK_OF_A_CELL;
    return snapshot;
  }

  finish(round: RoundRecord): void {
    if (round.isDetailed) {
      this.counted = undefined;
      const before = this.work;
      const own = round.own.map(({ name, read, first }) => this.recorder.reader.read(name, first, this.take(read())));
      const outer = this.outer.flatMap((variable) => this.read(variable) ?? []);
      for (const loop of round.inner ?? []) this.work += loop.work;
      this.workOfRound = Math.max(1, this.work - before);
      this.keep(round.describe(outer, own, this.pass));
    } else if (this.parent?.isDetailed !== false) {
      const now = this.outer.map(({ read }) => roughly(read()));
      for (const { read } of round.own) now.push(roughly(read()));
      this.counted = { round, now, before: this.counted?.now };
      if (round.leavesLoop) this.leave();
    }
    this.recorder.ended(this, round);
  }

  /** The last round is shown even if it was only counted: nothing has run since. */
  leave(): void {
    if (!this.counted) return;
    const { round, now, before } = this.counted;
    this.counted = undefined;
    const readings = [...this.outer, ...round.own].flatMap(({ name }, index) => {
      const { value } = now[index]!;
      const outer = this.outer[index];
      if (outer && typeof value === "function") return [];
      if (outer && !before) return [this.recorder.reader.read(name, outer.snapshot, this.take(value))];
      return [this.recorder.reader.readRoughly(name, outer && before?.[index], now[index]!)];
    });
    this.keep(round.describe(readings, [], this.pass));
  }

  result(): RecordedLoop {
    return { id: this.id, rounds: [...this.head, ...this.latest()], total: this.total };
  }

  latest(): RecordedRound[] {
    return this.tail.map(({ round }) => round);
  }

  private continuesHead(number: number): boolean {
    const { first, least, work } = this.allowance;
    return (
      this.headEnd === number - 1 && number <= first && (number === 1 || this.room > 0) && (number <= least || this.work < work)
    );
  }

  private wantsDetail(number: number): boolean {
    const { work, last } = this.allowance;
    if (this.continuesHead(number)) {
      this.headEnd = number;
      return true;
    }
    if (this.work < work / 4) return true;
    // A test with `<=` allows one round more than its gap says.
    const left = this.expected - number;
    const isNearEnd = left >= -1 && left < Math.min(last, Math.max(2, work / 4 / this.workOfRound));
    return (isNearEnd && this.work < 2 * work + 40 * this.workOfRound) || (!this.parent && this.recorder.isNewsDue(number));
  }

  private catchUp(): void {
    for (const variable of this.outer) {
      variable.snapshot = this.take(variable.read());
      variable.steady = undefined;
    }
    this.isCurrent = true;
  }

  /** A function that the loop only calls is no column. */
  private read(variable: Outer): Reading | undefined {
    const value = variable.read();
    const before = variable.snapshot;
    variable.snapshot = this.take(value);
    const reading = this.recorder.reader.read(variable.name, before, variable.snapshot, variable.steady);
    variable.steady = reading.isChanged ? undefined : reading;
    return typeof value === "function" && !reading.isChanged ? undefined : reading;
  }

  private keep(round: RecordedRound): void {
    const size = this.recorder.sizeOf(round);
    if (round.round <= this.headEnd) {
      this.head.push(round);
      this.room -= size;
      if (!this.parent) this.recorder.tellFirst(round);
      return;
    }
    const { last, room } = this.allowance;
    this.tail = this.tail.filter((kept) => kept.round.round > round.round - last);
    this.tail.push({ round, size });
    let used = this.tail.reduce((sum, kept) => sum + kept.size, 0);
    while (this.tail.length > last || (this.tail.length > 1 && used > room / 4)) used -= this.tail.shift()!.size;
  }
}

function isReadable(read: Read): boolean {
  try {
    read();
    return true;
  } catch {
    return false; // Declared further down, or not part of this program.
  }
}
