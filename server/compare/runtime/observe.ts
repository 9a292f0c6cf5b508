import { types } from "node:util";
import type { Difference } from "../types";
import type { Experiment } from "./contract";
import { fingerprint, isObject } from "./fingerprint";
import type { Ending, Run } from "./run";
import { type Event, shown, type World } from "./world";

/** The optional parts are there only if the run was narrated. */
interface Fact extends Event {
  readonly identity?: string;
  readonly lead?: string;
  readonly value?: unknown;
}

/** Everything that the rest of the program could notice about a run. */
export interface Observation {
  /** By subject: the ending, each live variable, each generated object. */
  readonly facts: ReadonlyMap<string, Fact>;
  readonly events: readonly Event[];
}

const MAX_CLOSURES = 8;
const MAX_FACTS_SHOWN = 4;
const EVENTS_BEFORE_DIFFERENCE = 2;
const EVENTS_SHOWN = 5;

export function observe(
  { world, ending, readers }: Run,
  { live, privateInputs, spentInputs, isGenerator }: Experiment,
): Observation {
  const facts = new Map<string, Fact>();
  const note = (subject: string, lead: string, value: unknown, opened = 0): void => {
    const key = lead + fingerprint(value, world, opened);
    facts.set(
      subject,
      world.isNarrated
        ? { key, text: `${lead} ${described(value)}`, identity: identityOf(value, world), lead, value }
        : { key, text: "" },
    );
  };
  const attempt = (subject: string, lead: string, read: () => unknown, failure: string): void => {
    try {
      note(subject, lead, read());
    } catch {
      facts.set(subject, { key: failure, text: failure });
    }
  };
  if ("value" in ending) note("ending", ending.kind === "returned" ? "returns" : "throws", ending.value);
  else facts.set("ending", { key: endingText(ending), text: endingText(ending) });
  if (ending.kind === "endless" || ending.kind === "stalled") return { facts, events: [] };

  // A buffer that is yielded again and again looks right each time.
  if (isGenerator) note("yielded", "what it yielded is left as", world.yielded);
  const hasLeft = "value" in ending;
  for (const { name, outlivesExit, outlivesJump } of live) {
    const isThere = hasLeft ? outlivesExit : ending.kind !== "jumped" || outlivesJump;
    if (isThere) attempt(`variable ${name}`, `${name} =`, readers[name]!, `${name} does not exist`);
  }
  for (const [object, label] of world.objects) {
    if (!spentInputs.includes(label) && !(hasLeft && privateInputs.includes(label)))
      note(`object ${label}`, `${label} is left as`, object, 1);
  }
  // A closure shows which variables it has captured only when it is called.
  for (const [index, closure] of [...world.closures]
    .filter(({ length }) => length === 0)
    .slice(0, MAX_CLOSURES)
    .entries()) {
    const lead = `closure ${index + 1}, called afterwards,`;
    attempt(lead, `${lead} gives`, closure, `${lead} throws`);
  }
  return { facts, events: [...world.events] };
}

export function described(value: unknown): string {
  return types.isNativeError(value) ? `${value.name}: ${value.message}` : shown(value);
}

/** Such as `console`: its answers are all there is to say about it. */
export function isOnlyStandIns(value: unknown): boolean {
  if (!isObject(value) || Array.isArray(value)) return false;
  const fields = Object.values(value);
  return (fields.length > 0 || typeof value === "function") && fields.every((field) => typeof field === "function");
}

function endingText(ending: Ending): string {
  if (ending.kind === "jumped") return ending.text;
  return ending.kind === "endless"
    ? "does not end"
    : ending.kind === "stalled"
      ? "waits for ever"
      : "goes on to the next statement";
}

function identityOf(value: unknown, world: World): string {
  const label = isObject(value) ? world.labelOf(value) : undefined;
  const parts = isObject(value) ? fingerprint(value, world, 1).match(/(?<=[^<]<)[^<>]+(?=>)/g) : undefined;
  const holding = parts ? `, holding ${parts.slice(0, 6).join(", ")}` : "";
  return `${label === undefined ? "a new object" : `${label} itself`}${holding}`;
}

function differingSubjects(a: Observation, b: Observation): string[] {
  return [...a.facts]
    .filter(([subject, { key }]) => b.facts.has(subject) && b.facts.get(subject)!.key !== key)
    .map(([subject]) => subject);
}

function firstDifferingEvent(a: Observation, b: Observation): number {
  const at = a.events.findIndex(({ key }, index) => key !== b.events[index]?.key);
  return at < 0 && b.events.length > a.events.length ? a.events.length : at;
}

export function areAlike(a: Observation, b: Observation): boolean {
  return differingSubjects(a, b).length === 0 && firstDifferingEvent(a, b) < 0;
}

/** What each side did, as far as the two differ. */
export function contrast(loop: Observation, rewrite: Observation): Omit<Difference, "input"> {
  const subjects = differingSubjects(loop, rewrite).slice(0, MAX_FACTS_SHOWN);
  const at = firstDifferingEvent(loop, rewrite);
  const lines = (own: Observation, other: Observation): string[] => [
    ...(at < 0 ? [] : eventLines(own.events, at)),
    ...subjects.map((subject) => {
      const { text, identity } = own.facts.get(subject)!;
      return text === other.facts.get(subject)!.text ? `${text} (${identity})` : text;
    }),
  ];
  return { loop: lines(loop, rewrite), rewrite: lines(rewrite, loop) };
}

function eventLines(events: readonly Event[], at: number): string[] {
  if (events.length === 0) return ["calls nothing"];
  const from = Math.max(0, at - EVENTS_BEFORE_DIFFERENCE);
  const rest = events.length - from - EVENTS_SHOWN;
  return [
    ...(from > 0 ? [`… ${from} alike, then`] : []),
    ...events.slice(from, from + EVENTS_SHOWN).map(({ text }) => text),
    ...(rest > 0 ? [`… and ${rest} more`] : []),
  ];
}
