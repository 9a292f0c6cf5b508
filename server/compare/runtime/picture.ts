import type { ShapeId } from "../../samples/shapes/shape";
import type { Drawing, Mark, Outcome, Picture } from "../types";
import type { Experiment } from "./contract";
import { Draughtsman, identityOf, marked, partsOf, text, tidied } from "./drawing";
import { fingerprint, isObject } from "./fingerprint";
import { areAlike, isOnlyStandIns, type Observation, observe } from "./observe";
import { buildInputs, type Input, type Run } from "./run";
import type { Trial } from "./trial";
import { shown, World } from "./world";

const MAX_ITEMS = 24;
const MAX_OUTCOMES = 6;
const MAX_ANSWERS = 8;
const MAX_CALLS = 24;

/** Runs both sides on one input, and draws what goes in and what each makes of it. */
export async function pictureOf(trial: Trial, input: Input): Promise<Picture> {
  const { experiment } = trial;
  const fresh = new World(true, input.insteadOfOne);
  const inputs = buildInputs(experiment, input, fresh);
  const before = new Map([...fresh.objects].map(([object, label]) => [label, fingerprint(object, fresh, 1)]));
  const path = pathOfSource(experiment) ?? [];
  const name = path.join(".");
  const parts = await itemsOf(path.reduce<unknown>((owner, key) => Object(owner)[key], path.length > 0 ? inputs : undefined));
  const identities = parts.map(([, item]) => identityOf(item, fresh));

  const runs = await trial.narrate(input);
  const [loop, rewrite] = runs.map((run) => observe(run, experiment)) as [Observation, Observation];
  const isWorthShowing = (subject: string): boolean => {
    const [one, other] = [loop.facts.get(subject), rewrite.facts.get(subject)];
    if (one?.key !== other?.key) return !!one && !!other;
    if (subject.startsWith("object ")) return !one!.key.endsWith(before.get(subject.slice("object ".length)) ?? "");
    return "value" in one! && !subject.startsWith("closure") && (subject !== "ending" || one.value !== undefined);
  };
  const differsFirst = (subject: string): number => +(loop.facts.get(subject)!.key === rewrite.facts.get(subject)!.key);
  const subjects = [...loop.facts.keys()]
    .filter(isWorthShowing)
    // An item's change shows in its list.
    .filter(
      (subject, _, all) => !differsFirst(subject) || !all.includes(subject.replace(/\[\d+\]$/, "")) || !subject.endsWith("]"),
    )
    .sort((a, b) => differsFirst(a) - differsFirst(b))
    .slice(0, MAX_OUTCOMES);
  const hasCalls = loop.events.length + rewrite.events.length > 0;
  const outcomesOf = ({ facts, events }: Observation, { world }: Run): Outcome[] => [
    ...subjects.map((subject) => {
      const fact = facts.get(subject)!;
      if (!("value" in fact)) return { title: "then it", drawing: { text: fact.text } };
      // What is left of the list itself was skipped last.
      const draughtsman = new Draughtsman(world, identities, subject === `object ${name}`);
      return {
        title: fact.lead!.replace(/ =$/, ""),
        drawing: draughtsman.draw(fact.value, 0, subject === "ending" && isObject(fact.value)),
      };
    }),
    ...(hasCalls ? [{ title: "in this order, it", drawing: drawCalls(events, new Draughtsman(world, identities)) }] : []),
  ];
  const expected = outcomesOf(rewrite, runs[1]);
  const actual = outcomesOf(loop, runs[0]).map((each, at) => ({ ...each, drawing: marked(each.drawing, expected[at]!.drawing) }));
  const marks = marksIn(actual.map(({ drawing }) => drawing));
  const isBeside = ([key, value]: [string, unknown]): boolean => key !== name && !isOnlyStandIns(value);
  return {
    agrees: areAlike(loop, rewrite),
    source: name,
    items: parts.map(([key, item], origin) => ({ ...cardOf(item), key, origin, mark: marks.get(origin) })),
    others: Object.entries(inputs)
      .filter(isBeside)
      .flatMap(([key, value]) => besideSource(key, value, path))
      .concat(experiment.notes, [...runs[0].world.answers].slice(0, MAX_ANSWERS).map(tidied)),
    loop: actual,
    rewrite: expected,
  };
}

/** The way from the inputs to the collection that the loop walks. */
function pathOfSource({ inputs, shapes, uses }: Experiment): string[] | undefined {
  const queue: [string[], ShapeId][] = inputs.map(([name, id]) => [[name], id]);
  const lists: string[][] = [];
  for (const [path, id] of queue) {
    const shape = shapes[id]!;
    if (shape.kind === "list" || shape.kind === "table") {
      if (uses[id]!.hints.includes("walked")) return path;
      if (!uses[id]!.hints.includes("filled")) lists.push(path);
    } else if (shape.kind === "union") queue.push(...shape.options.map((option): [string[], ShapeId] => [path, option.shape]));
    else if (shape.kind === "object" && path.length < 4)
      queue.push(...shape.fields.map(([name, field]): [string[], ShapeId] => [[...path, name], field]));
  }
  return lists[0];
}

async function itemsOf(source: unknown): Promise<[string | undefined, unknown][]> {
  const isLazy =
    isObject(source) &&
    !Array.isArray(source) &&
    !(source instanceof Map) &&
    (Symbol.iterator in source || Symbol.asyncIterator in source);
  const items: [undefined, unknown][] = [];
  const cursor = Object(source) as { hasNext?(): boolean; next(): unknown };
  while (cursor.hasNext?.()) items.push([undefined, cursor.next()]);
  if (isLazy) for await (const item of source as Iterable<unknown>) items.push([undefined, item]);
  return (isLazy || cursor.hasNext ? items : (partsOf(source) ?? [])).slice(0, MAX_ITEMS);
}

function cardOf(item: unknown): Drawing {
  const parts = Array.isArray(item) ? undefined : partsOf(item);
  return parts?.length ? { text: "", parts: parts.map(([key, value]) => ({ key, text: text(value) })) } : { text: text(item) };
}

/** The other inputs, and the other fields of the one that holds the items. */
function besideSource(name: string, value: unknown, [first, ...rest]: readonly string[]): string[] {
  if (name.split(".").at(-1) !== first) return isOnlyStandIns(value) ? [] : [`${name} = ${tidied(shown(value))}`];
  return rest.length === 0
    ? []
    : Object.entries(Object(value)).flatMap(([key, field]) => besideSource(`${name}.${key}`, field, rest));
}

function drawCalls(events: Observation["events"], draughtsman: Draughtsman): Drawing {
  const parts = events.slice(0, MAX_CALLS).map(({ text, values = [] }) => ({
    text: tidied(text),
    isCall: true,
    origin: values.reduce<number | undefined>((found, value) => found ?? draughtsman.originOf(value), undefined),
  }));
  return { text: parts.length > 0 ? "" : "calls nothing", parts, isCall: true };
}

/** The items that lie in a marked part. */
function marksIn(drawings: readonly Drawing[], around?: Mark, marks = new Map<number, Mark>()): Map<number, Mark> {
  for (const { origin, parts = [], mark = around } of drawings) {
    if (mark && origin !== undefined && !marks.has(origin)) marks.set(origin, mark);
    marksIn(parts, mark, marks);
  }
  return marks;
}
