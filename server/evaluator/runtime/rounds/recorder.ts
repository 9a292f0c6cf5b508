import type { RecordedRound, RoundsNews } from "../contract";
import { cut } from "../preview";
import { escaped } from "./draw";
import { LoopRecord } from "./loop";
import { Reader } from "./reader";
import type { Read, RoundRecord } from "./round";
import { fieldOf } from "./snapshot";

const FIRST_ROUNDS = 100;
const LAST_ROUNDS = 20;
/** About half a second of copying. Work is counted, not timed, so that a table does not depend on the machine. */
const WORK = 1_500_000;
const ARGUMENT_WIDTH = 60;
const NEWS_MS = 200;

// Taken now, because the user's code may replace them.
const now = performance.now.bind(performance);
const { stringify } = JSON;

/** What an instrumented loop calls. It tells the parent as it goes, so a run that is stopped still has its rounds. */
export class Recorder {
  readonly reader = new Reader();
  readonly field = fieldOf;
  /** The round whose code is running. */
  current: RoundRecord | undefined;
  private traced: LoopRecord | undefined;
  private toldAt = now();
  private open = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly room: number,
    private readonly tell: (news: RoundsNews) => void,
  ) {}

  get total(): number | undefined {
    return this.traced?.total;
  }

  enter(variables: Record<string, Read>, fields: readonly string[]): LoopRecord {
    if (!this.traced) this.reader.fields = new Set(fields);
    const allowance = { first: FIRST_ROUNDS, last: LAST_ROUNDS, least: 10, work: WORK, room: this.room };
    return (this.traced ??= new LoopRecord(this, 0, undefined, allowance)).enter(variables);
  }

  enterInner(id: number, outer: LoopRecord, round: RoundRecord, variables: Record<string, Read>): LoopRecord {
    const loop = new LoopRecord(this, id, round, outer.innerAllowance());
    if (round.isDetailed) (round.inner ??= []).push(loop);
    return loop.enter(variables);
  }

  began(round: RoundRecord): RoundRecord {
    this.open++;
    return (this.current = round);
  }

  ended(loop: LoopRecord, round: RoundRecord): void {
    if (loop === this.traced && round.isDetailed && now() - this.toldAt > NEWS_MS) this.tellLatest();
    if (--this.open === 0) this.onIdle?.();
  }

  /** Rounds of an async callback outlast the call that started them. */
  async idle(): Promise<void> {
    if (this.open > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
  }

  leave(): void {
    this.traced?.leave();
  }

  isNewsDue(round: number): boolean {
    return round % 64 === 0 && now() - this.toldAt > NEWS_MS;
  }

  tellFirst(round: RecordedRound): void {
    this.tell({ first: round, total: this.total ?? 0 });
  }

  tellLatest(): void {
    this.toldAt = now();
    if (this.traced) this.tell({ latest: this.traced.latest(), total: this.traced.total });
  }

  called(label: string, args: readonly unknown[]): void {
    this.current?.did(() => `${escaped(label)}(${args.map((each) => this.reader.describe(each, ARGUMENT_WIDTH)).join(", ")})`);
  }

  printed(text: string): void {
    this.current?.did(() => `prints ${escaped(cut(text.trimEnd(), 2 * ARGUMENT_WIDTH))}`);
  }

  sizeOf(round: RecordedRound): number {
    return stringify(round).length;
  }
}
