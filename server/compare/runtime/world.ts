import { preview } from "../../evaluator/runtime/preview";
import { fingerprint, type Naming } from "./fingerprint";

/** Makes one generated value. It is called once for each side, so that neither sees what the other changed. */
export type Build = (world: World, label: string) => unknown;

export interface Event {
  readonly key: string;
  /** Empty unless the world is narrated. */
  readonly text: string;
  /** What it is about, if narrated. */
  readonly values?: readonly unknown[];
}

const SHOWN_LENGTH = 240;
const BASE_FUEL = 3000;
const FUEL_PER_ITEM = 40;
const REWRITE_ALLOWANCE = 10;

export class OutOfFuel extends Error {}

export function shown(value: unknown): string {
  return preview(value, SHOWN_LENGTH);
}

/** The generated values of one run, and everything that the run did to the outside. */
export class World implements Naming {
  /** Each generated object, with its label. */
  readonly objects = new Map<object, string>();
  readonly events: Event[] = [];
  /** What the stand-ins answered, if narrated. */
  readonly answers = new Set<string>();
  /** Functions that the code made and handed out. */
  readonly closures = new Set<() => unknown>();
  readonly yielded: unknown[] = [];
  readonly thrownOnPurpose = new Set<unknown>();
  readonly liveLists: unknown[][] = [];
  /** Tells one input from another, where their values do not: the tables of stand-ins and the items of iterators. */
  readonly hidden: unknown[] = [];
  private readonly byShape = new Map<number, object[]>();
  private fuel = BASE_FUEL;
  private isLabelling = true;

  /** Putting things into words is slow, so only the run that is reported is narrated. */
  constructor(
    readonly isNarrated: boolean,
    readonly insteadOfOne: number,
  ) {}

  get isOutOfFuel(): boolean {
    return this.fuel < 0;
  }

  labelOf(value: object): string | undefined {
    return this.objects.get(value);
  }

  onClosure(closure: () => unknown): void {
    this.closures.add(closure);
  }

  adopt<T extends object>(value: T, label: string): T {
    if (this.isLabelling) this.objects.set(value, label);
    return value;
  }

  /** Builds something that the code itself brings into being, and which is therefore compared by its contents. */
  unlabelled<T>(build: () => T): T {
    this.isLabelling = false;
    try {
      return build();
    } finally {
      this.isLabelling = true;
    }
  }

  /** The objects of one shape so far, for inputs in which the same object turns up twice. */
  madeOf(shape: number): object[] {
    if (!this.isLabelling) return [];
    if (!this.byShape.has(shape)) this.byShape.set(shape, []);
    return this.byShape.get(shape)!;
  }

  allowFor(items: number): void {
    this.fuel += items * FUEL_PER_ITEM;
  }

  /** For the rewrite, whose callbacks count as steps too: it must not run out where the loop just got through. */
  allowMore(): void {
    this.fuel *= REWRITE_ALLOWANCE;
  }

  tick(): void {
    if (--this.fuel < 0) throw new OutOfFuel();
  }

  onPurpose<T>(thrown: T): T {
    this.thrownOnPurpose.add(thrown);
    return thrown;
  }

  recordCall(what: string, receiver: unknown, args: readonly unknown[], describe: () => string): void {
    this.record(what, args, describe, [...args, receiver]);
  }

  /** `values` are noted as they are now, since they may change later. */
  record(what: string, values: readonly unknown[], describe: () => string, about = values): void {
    const key = `${what}(${values.map((value) => fingerprint(value, this, 1)).join()})`;
    this.events.push(this.isNarrated ? { key, text: describe(), values: about } : { key, text: "" });
  }
}
