import { types } from "node:util";
import { asyncStream, stream } from "../../../operators/index";
import type { TraceStage } from "../types";
import { lineage, USES_RESULTS, type Output } from "./lineage";
import { preview } from "./preview";
import { isIterator, isStream, type Sequence } from "./sequences";

const SHOWN_ITEMS = 200;
/** More are kept than shown, so that an input whose output is not shown is not taken for dropped. */
const KEPT_ITEMS = 10_000;
const ITEM_LENGTH = 200;
const RETURNS_ONE_VALUE = /^(at|pop|shift|find|findLast|first|last|minBy|maxBy|reduce|reduceRight|collect|takeWithMore)$/;

/** One stage's output, as it is produced. */
class Column {
  readonly outputs: Output[] = [];
  /** Printed at once, since a later stage may change the item. */
  readonly texts: string[] = [];
  readonly results: unknown[] = [];
  count = 0;
  isComplete = false;
  isKeyed = false;
  /** Whether its items are read one by one. */
  isLazy = false;
  /** Its own time, and its time with all that it waited for. */
  milliseconds = 0;
  totalMilliseconds = 0;

  constructor(
    readonly label: string,
    readonly method = "",
    readonly args: readonly unknown[] = [],
    readonly previous?: Column,
  ) {}

  add(value: unknown): void {
    if (this.count < KEPT_ITEMS)
      this.outputs.push({ value, read: this.previous?.count ?? 0, sawEnd: this.previous?.isComplete ?? true });
    if (this.count++ < SHOWN_ITEMS)
      this.texts.push(
        this.isKeyed ? (value as unknown[]).map((part) => preview(part, ITEM_LENGTH)).join(" => ") : preview(value, ITEM_LENGTH),
      );
  }

  /** Returns the function that stops the clock. What runs between its two calls is recording, which is nobody's time. */
  startClock(): (record?: () => void) => void {
    const start = performance.now();
    const waitedBefore = this.previous?.totalMilliseconds ?? 0;
    return (record) => {
      this.milliseconds += Math.max(0, performance.now() - start - ((this.previous?.totalMilliseconds ?? 0) - waitedBefore));
      record?.();
      this.totalMilliseconds += performance.now() - start;
    };
  }
}

/** Runs a chain one call at a time, and watches what passes between the calls. Nothing is run twice or read early. */
export class Tracer {
  private columns: Column[] = [];
  private current: unknown;
  private settling: Promise<unknown> | undefined;

  constructor(label: string, source: unknown) {
    this.observe(new Column(label), source);
  }

  step(method: string, label: string, args: unknown[]): this {
    const previous = this.columns.at(-1) as Column;
    const receiver = this.current as Record<string, unknown>;
    const call = receiver[method];
    if (typeof call !== "function") throw new TypeError(`${previous.label}.${method} is not a function`);
    // `Object.entries(o)` and `text.split(",")` are where a chain starts, not stages of it.
    const isSource = this.columns.length === 1 && !Array.isArray(receiver) && !previous.isLazy;
    const column = isSource ? new Column(`${previous.label}.${label}`) : new Column(label, method, args, previous);
    if (isSource) this.columns = [];
    const stop = column.startClock();
    let result: unknown;
    try {
      result = Reflect.apply(call, receiver, !isSource && USES_RESULTS.test(method) ? recordingResults(args, column) : args);
    } catch (error) {
      this.columns.push(column);
      throw error;
    }
    if (!types.isPromise(result)) stop();
    this.observe(column, result, stop);
    return this;
  }

  async finish(): Promise<unknown> {
    await this.settling;
    return this.current;
  }

  stages(): TraceStage[] {
    const links = this.columns.map(({ method, args, previous, outputs, results, isKeyed }) =>
      !previous
        ? []
        : lineage({
            method,
            args,
            outputs,
            results,
            isKeyed,
            isLazy: previous.isLazy,
            inputs: previous.outputs.map(({ value }) => value),
            inputCount: previous.count,
          }),
    );
    return this.columns.map(({ label, texts, count, isComplete, milliseconds }, index) => {
      const next = this.columns[index + 1];
      const used = new Set(links[index + 1]?.flat());
      // While the next stage is unfinished, what it read last may still be waiting inside it.
      const judged = !next
        ? 0
        : next.isComplete && next.count <= KEPT_ITEMS
          ? Infinity
          : [...used].reduce((a, b) => Math.max(a, b), 0);
      const items = texts.map((text, item) => ({
        text,
        from: (links[index]?.[item] ?? []).filter((input) => input < SHOWN_ITEMS),
        isDropped: item < judged && !used.has(item),
      }));
      return { label, items, count, isComplete, milliseconds };
    });
  }

  private observe(column: Column, value: unknown, stop?: () => void): void {
    this.columns.push(column);
    this.current = value;
    if (types.isPromise(value)) {
      this.settling = value.then((settled) => {
        stop?.();
        fill(column, settled);
      });
      // A later step may handle the rejection; if none does, `finish` throws it.
      this.settling.catch(() => {});
    } else if (isStream(value) || (isIterator(value) && Symbol.iterator in (value as object) && "map" in (value as object))) {
      column.isLazy = true;
      this.current = watched(value as Sequence, column);
    } else {
      fill(column, value);
    }
  }
}

function fill(column: Column, value: unknown): void {
  column.isKeyed = types.isMap(value) && /^(groupBy|groupByEach|toMap)$/.test(column.method);
  const isList = (Array.isArray(value) || types.isSet(value) || column.isKeyed) && !RETURNS_ONE_VALUE.test(column.method);
  for (const item of isList ? (value as Iterable<unknown>) : [value]) column.add(item);
  column.isComplete = true;
}

function recordingResults([callback, ...rest]: unknown[], column: Column): unknown[] {
  if (typeof callback !== "function") return [callback, ...rest];
  let calls = 0;
  return [
    function (this: unknown, ...args: unknown[]): unknown {
      const index = column.previous?.isLazy ? calls++ : (args[1] as number);
      const result: unknown = Reflect.apply(callback, this, args);
      if (index < KEPT_ITEMS) column.results[index] = result;
      if (index < KEPT_ITEMS && column.previous?.isLazy && types.isPromise(result))
        result.then(
          (value) => (column.results[index] = value),
          () => {},
        );
      return result;
    },
    ...rest,
  ];
}

/** The same sequence, of the same kind, noting each item as the next stage asks for it. */
function watched(source: Sequence, column: Column): unknown {
  const note = (step: IteratorResult<unknown>, stop: ReturnType<Column["startClock"]>): IteratorResult<unknown> => {
    stop(() => (step.done ? (column.isComplete = true) : column.add(step.value)));
    return step;
  };
  const open = <Inner extends Iterator<unknown> | AsyncIterator<unknown>>(inner: Inner): Inner =>
    ({
      next: () => {
        const stop = column.startClock();
        const step = inner.next();
        return "then" in step ? step.then((settled) => note(settled, stop)) : note(step, stop);
      },
      return: (value?: unknown) => inner.return?.(value) ?? { done: true, value },
    }) as unknown as Inner;

  if (Symbol.asyncIterator in source) return asyncStream({ [Symbol.asyncIterator]: () => open(source[Symbol.asyncIterator]()) });
  if (isStream(source)) return stream({ [Symbol.iterator]: () => open(source[Symbol.iterator]()) });
  // A native iterator with helpers, on a runtime that has them.
  return Object.setPrototypeOf(
    open((source as Iterable<unknown>)[Symbol.iterator]()),
    Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object,
  );
}
