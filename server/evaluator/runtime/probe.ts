import { types } from "node:util";
import { describeRounds } from "../describe";
import type { Limits } from "../process/limits";
import type { Printed, TraceStage } from "../types";
import type { JobResult } from "./contract";
import { cut, preview, print } from "./preview";
import type { Recorder } from "./rounds/recorder";
import { FIRST_ITEMS, firstItems, isIterator, isLazy, isStream, kindOf, type Sequence } from "./sequences";
import { Tracer } from "./tracer";

const MAX_ROUNDS = 100;
/** The share of the time limit after which a slow source shows what it has. */
const PATIENCE = 0.6;
const SUMMARY_LENGTH = 500;

/** What the generated program calls to report the target's answer. Once the answer is in, its promises never settle. */
export class Probe {
  private readonly rounds: Printed[] = [];
  private readonly maxLength: number;
  private readonly deadline: number;
  private watched: { name: string; read: () => unknown; before: string | undefined }[] = [];
  private returned: { value: unknown } | undefined;
  private yielded: unknown[] | undefined;
  private tracer: Tracer | undefined;
  private gave = "";

  constructor(
    private readonly repeats: boolean,
    limits: Limits,
    private readonly report: (result: JobResult) => void,
    readonly recorder: Recorder,
  ) {
    this.maxLength = limits.outputKb * 1024;
    this.deadline = performance.now() + limits.timeoutMs * PATIENCE;
  }

  watch(variables: Record<string, () => unknown>): void {
    this.watched = Object.entries(variables).map(([name, read]) => ({ name, read, before: this.snapshot(read)?.text }));
    this.returned = undefined;
    this.yielded = [];
  }

  async value(promised: unknown): Promise<void> {
    const value = await promised;
    const shown = await this.show(value);
    // Beside a value, the insides of a client or a parser that the call went through are noise.
    if (value !== undefined)
      this.watched = this.watched.filter(({ read, before }) => before !== undefined && isPlainData(read()));
    const changes = this.changed(false).filter((change) => !change.text.endsWith(` = ${shown.text}`));
    return this.record(value === undefined && changes.length > 0 ? changes : [shown, ...changes]);
  }

  async names(values: Record<string, unknown>): Promise<void> {
    const parts: Printed[] = [];
    for (const [name, value] of Object.entries(values)) {
      const shown = await this.show(await value);
      parts.push(Object.keys(values).length > 1 ? labelled(`${name} =`, shown) : shown);
    }
    return this.record(parts);
  }

  returning(value: unknown): unknown {
    this.returned = { value };
    return value;
  }

  async changes(): Promise<void> {
    const parts = [
      ...(this.yielded?.length ? [labelled("yielded", print(this.yielded, this.maxLength))] : []),
      ...(this.returned ? [labelled("returned", await this.show(await this.returned.value))] : []),
    ];
    parts.push(...this.changed(parts.length === 0));
    return this.record(parts.length > 0 ? parts : [{ summary: "no variable changed", text: "no variable changed" }]);
  }

  startTrace(label: string, source: unknown): Tracer {
    return (this.tracer = new Tracer(label, source));
  }

  /** A chain in a loop is traced in its first round. */
  async trace(tracer: Tracer): Promise<void> {
    const value = await tracer.finish();
    this.rounds.push(await this.show(value));
    return this.finish("value");
  }

  /** What the call of a traced callback loop gave. Its rounds may still be to come. */
  async looped(promised: unknown): Promise<void> {
    const value = types.isPromise(promised) ? await promised : promised;
    const isLazy = !Array.isArray(value) && this.recorder.total === 0 && (isStream(value) || isIterator(value));
    if (isLazy && !this.repeats) await firstItems(value as Sequence, this.deadline);
    await this.recorder.idle();
    this.recorder.leave();
    const isSettling = Array.isArray(value) && types.isPromise(this.recorder.field(value, 0));
    this.gave = value === undefined || isLazy || isSettling ? "" : `: ${this.recorder.reader.describe(value, SUMMARY_LENGTH)}`;
  }

  /** The traced loop is over, unless a loop around it comes to it again. */
  async leftLoop(): Promise<void> {
    if (!this.repeats) return this.finish("value");
  }

  /** Runs the copy of a function. */
  async enter(run: AsyncGenerator<unknown>): Promise<void> {
    let count = 0;
    for await (const item of run) {
      if (this.recorder.total !== undefined && ++count === FIRST_ITEMS) {
        this.gave = `, and stopped after ${FIRST_ITEMS} items were yielded`;
        break;
      }
      if (this.yielded?.push(item) !== FIRST_ITEMS) continue;
      this.rounds.push(labelled("yielded", this.printItems("", this.yielded, false)));
      return this.finish("value");
    }
  }

  /** Runs the copy of a callback on each item. */
  async each(
    items: Iterable<unknown> | AsyncIterable<unknown> | undefined,
    callback: (...args: unknown[]) => AsyncGenerator<unknown>,
  ): Promise<void> {
    let index = 0;
    if (items instanceof Map) for (const [key, value] of items) await this.enter(callback(value, key, items));
    else if (items && Symbol.asyncIterator in Object(items))
      for await (const item of items) await this.enter(callback(item, index++, items));
    else for (const item of (items as Iterable<unknown> | undefined) ?? []) await this.enter(callback(item, index++, items));
  }

  fail(error: unknown): Promise<void> {
    const isError = types.isNativeError(error) || error instanceof Error;
    const text = isError
      ? `${error.name === "Error" ? error.constructor.name : error.name}: ${error.message}`
      : `Uncaught ${preview(error)}`;
    const cause = isError && error.cause !== undefined ? `\nCause: ${preview(error.cause)}` : "";
    const earlier = this.rounds.length > 0 ? `\nBefore that: ${this.combined().summary}` : "";
    const summary = cut(text.split("\n")[0] ?? "", SUMMARY_LENGTH);
    this.report({
      status: "error",
      summary,
      text: cut(text + cause + earlier, this.maxLength),
      stack: isError ? String(error.stack) : undefined,
      trace: this.stages(),
    });
    return new Promise(() => {});
  }

  /** The program ran to its end. */
  end(): void {
    void this.finish(this.rounds.length > 0 || this.recorder.total !== undefined ? "value" : "unreached");
  }

  /** The event loop is empty, yet the program is still waiting. */
  stall(): void {
    const text = "The code waits for a promise that never settles.";
    this.report({ status: "error", summary: text, text });
  }

  private async show(value: unknown): Promise<Printed> {
    // Reading an iterator in a loop would take the items that the next round needs.
    if (!isLazy(value) || (this.repeats && isIterator(value))) return print(await settled(value), this.maxLength);
    const { items, isComplete } = await firstItems(value, this.deadline);
    return this.printItems(`${kindOf(value)} `, items, isComplete);
  }

  private printItems(prefix: string, items: unknown[], isComplete: boolean): Printed {
    const { summary, text } = print(items, this.maxLength);
    const mark = (list: string): string =>
      prefix + (isComplete ? list : list.replace(/(\s*)\]$/, items.length > 0 ? ", …$1]" : " … ]"));
    return { summary: mark(summary), text: mark(text) };
  }

  private snapshot(read: () => unknown): Printed | undefined {
    try {
      return print(read(), this.maxLength);
    } catch {
      return undefined; // Declared further down, and not yet initialised.
    }
  }

  /** With `orAll`, a statement that happened to change nothing still shows the variables it works on. */
  private changed(orAll: boolean): Printed[] {
    const now = this.watched.flatMap(({ name, read, before }) => {
      const shown = this.snapshot(read);
      return shown ? [{ shown: labelled(`${name} =`, shown), differs: shown.text !== before }] : [];
    });
    const different = now.filter(({ differs }) => differs);
    return (different.length === 0 && orAll ? now : different).map(({ shown }) => shown);
  }

  private record(parts: readonly Printed[]): Promise<void> {
    this.yielded = undefined;
    this.rounds.push({ summary: parts.map(({ summary }) => summary).join(", "), text: parts.map(({ text }) => text).join("\n") });
    return this.repeats && this.rounds.length < MAX_ROUNDS ? Promise.resolve() : this.finish("value");
  }

  private combined(): Printed {
    const { rounds } = this;
    const { total } = this.recorder;
    if (total !== undefined) return { summary: describeRounds(total) + this.gave, text: describeRounds(total) + this.gave };
    if (rounds.length <= 1) return rounds[0] ?? { summary: NOT_REACHED, text: NOT_REACHED };
    const more = rounds.length === MAX_ROUNDS ? ["…"] : [];
    return {
      summary: cut([...rounds.map(({ summary }) => summary), ...more].join(" | "), SUMMARY_LENGTH),
      text: [...rounds.map(({ text }, index) => `#${index + 1}: ${text}`), ...more].join("\n"),
    };
  }

  private stages(): TraceStage[] | undefined {
    return this.tracer?.stages();
  }

  private finish(status: JobResult["status"]): Promise<void> {
    const { summary, text } = this.combined();
    const note = text.length > this.maxLength ? "\n(cut at the output limit)" : "";
    this.report({ status, summary, text: cut(text, this.maxLength) + note, trace: this.stages() });
    return new Promise(() => {});
  }
}

const NOT_REACHED = "Not reached: with these values, a condition or an empty loop keeps this code from running.";

function labelled(label: string, { summary, text }: Printed): Printed {
  return { summary: `${label} ${summary}`, text: `${label} ${text}` };
}

function isPlainData(value: unknown): boolean {
  if (Object(value) !== value || Array.isArray(value) || types.isMap(value) || types.isSet(value)) return true;
  return Object.getPrototypeOf(value) === Object.prototype;
}

/** `list.map(async …)` is an array of promises, which print with their values once they have settled. */
async function settled(value: unknown): Promise<unknown> {
  if (Array.isArray(value) && value.some(types.isPromise)) await Promise.allSettled(value);
  return value;
}
