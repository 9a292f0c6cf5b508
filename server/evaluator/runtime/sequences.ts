import { types } from "node:util";

export const FIRST_ITEMS = 100;

// Taken now, because the user's code may install fake timers.
const { setTimeout, clearTimeout } = globalThis;

export type Sequence = Iterable<unknown> | AsyncIterable<unknown>;

export function isStream(value: unknown): value is Sequence {
  return isSequence(value) && typeof (value as { groupRuns?: unknown }).groupRuns === "function";
}

export function isIterator(value: unknown): boolean {
  return typeof (value as Partial<Iterator<unknown>> | undefined)?.next === "function";
}

/** Whether the value has nothing to show but what it yields. Collections print better as themselves. */
export function isLazy(value: unknown): value is Sequence {
  if (!isSequence(value)) return false;
  return (
    isStream(value) || isIterator(value) || Symbol.asyncIterator in value || Object.getPrototypeOf(value) === Object.prototype
  );
}

function isSequence(value: unknown): value is Sequence {
  return (
    typeof value === "object" &&
    value !== null &&
    !types.isProxy(value) &&
    (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

export function kindOf(sequence: Sequence): string {
  const kind = isStream(sequence)
    ? "Stream"
    : types.isGeneratorObject(sequence)
      ? "Generator"
      : isIterator(sequence)
        ? "Iterator"
        : "Iterable";
  return Symbol.asyncIterator in sequence ? `Async${kind}` : kind;
}

/** The first items. A slow source gives what it has by `deadline`, a time on `performance.now()`. */
export async function firstItems(sequence: Sequence, deadline: number): Promise<{ items: unknown[]; isComplete: boolean }> {
  const items: unknown[] = [];
  const iterator = Symbol.asyncIterator in sequence ? sequence[Symbol.asyncIterator]() : sequence[Symbol.iterator]();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), deadline - performance.now())));
  try {
    while (items.length < FIRST_ITEMS && (items.length === 0 || performance.now() < deadline)) {
      const step = await Promise.race([iterator.next(), late]);
      if (!step) return { items, isComplete: false };
      if (step.done) return { items, isComplete: true };
      items.push(step.value);
    }
    await Promise.race([iterator.return?.(), late]);
    return { items, isComplete: false };
  } finally {
    clearTimeout(timer);
  }
}
