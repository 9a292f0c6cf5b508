import { ts } from "ts-morph";
import type { Flow } from "../../../../analysis/flow";
import type { Loop } from "../../../../analysis/loop";
import { type Path, pathsOf, testsFirst } from "../../../../analysis/paths";
import { readsThroughNothing } from "../../../../analysis/presence";
import { type Binding, bindingOf, constantValueOf } from "../../../../analysis/scope";
import { itemsOfLiteral, methodCall, nothingOf, numberOf, quoted } from "../../../../analysis/syntax";
import { comparisonAbout, isEquality, listOfFirst } from "../../../../analysis/terms";
import type { Feed } from "../../../pipeline/feed";
import { code, verbatim } from "../../../plan/code";
import type { Need } from "../../../plan/needs";
import { type Cell, cellsOf, type Opening } from "./cells";
import type { Phases } from "./phases";
import { roundOf } from "./rounds";
import { needsToDiffer } from "./sentinels";
import { type Holder, OPEN, type RunState } from "./state";

/** The whole collection, if the loop takes all of it but the first item. */
export function wholeAfterFirst({ source, part }: Feed): ts.Expression | undefined {
  if (part) return part.low === 1 && part.high === -1 && !part.isBackward ? source.collection : undefined;
  if (firstBeside(source.collection)) return source.collection;
  const slice = source.index ? undefined : methodCall(source.collection, "slice");
  return slice?.args.length === 1 && numberOf(slice.args[0]) === 1 ? slice.receiver : undefined;
}

/** For the `rest` of `const [first, ...rest] = xs`, its `first`. */
function firstBeside(rest: ts.Expression): Binding | undefined {
  const binding = bindingOf(rest);
  const element = binding?.kind === "const" ? binding.declaration : undefined;
  const [first, second] =
    element && ts.isBindingElement(element) && element.dotDotDotToken && ts.isArrayBindingPattern(element.parent)
      ? element.parent.elements
      : [];
  return second === element && first && ts.isBindingElement(first) ? bindingOf(first.name) : undefined;
}

/** The feed of all the items, for a loop whose state starts from the first. */
export function withFirstItem(feed: Feed, whole: ts.Expression): Feed {
  const first = firstBeside(whole);
  const collectionCode = first && code`[${first.name}, ...${verbatim(whole)}]`;
  return {
    ...feed,
    source: { ...feed.source, collection: whole },
    part: undefined,
    collectionCode,
    rereads: true,
    says: `the items of ${quoted(whole)}`,
  };
}

export function isFirstItem(loop: Loop, node: ts.Expression, whole: ts.Expression): boolean {
  if (firstBeside(whole)) return bindingOf(node) === firstBeside(whole);
  const list = listOfFirst(constantValueOf(bindingOf(node)) ?? node, loop);
  return !!list && loop.same(list, whole);
}

/** A string that is equal for two openings exactly when they leave the same state for the same item. */
export function signatureOf(state: RunState, opening: Opening, cells: readonly Cell[], whole?: ts.Expression): string {
  const keyOf = (value: ts.Node, seen: readonly Holder[]): string =>
    state.loop.key(value, (node) => {
      if (whole && isFirstItem(state.loop, node, whole)) return "$0";
      const holder = state.holderOf(node);
      const given = holder && !seen.includes(holder) ? opening.values.get(holder) : undefined;
      return given && keyOf(given, [...seen, holder!]);
    });
  return cells
    .map(({ id, holder, opening: { role, value } }) => `${id} ${role} ${value ? keyOf(value, [holder]) : ""}`)
    .sort()
    .join("\n");
}

/** The state that the variables start with, as if a first round had opened it. */
export function seededOpening(state: RunState, whole: ts.Expression): Opening | undefined {
  const { loop, output, alias } = state;
  const values = new Map<Holder, ts.Expression | undefined>(
    state.variables.map((variable) => [variable, state.seedOf(variable).value]),
  );
  if (!output) return { values, changes: [] };
  const counted = output.counter ? numberOf(loop.seedOf(output.counter.binding)?.value) === 1 - output.counter.lag : true;
  if (output.isInPlace) return counted && !alias && loop.same(whole, output.target) ? { values, changes: [] } : undefined;
  const [first, ...others] = itemsOfLiteral(loop.seedOf(output.target)?.value) ?? [];
  const isCarried = alias && !loop.declares(alias);
  const aliased = isCarried ? state.seedOf(alias).value : undefined;
  const isAliasSet =
    !isCarried ||
    bindingOf(first) === alias ||
    (!!aliased && !!first && isFirstItem(loop, aliased, whole) && isFirstItem(loop, first, whole));
  return first && others.length === 0 && counted && isAliasSet
    ? { values: values.set(OPEN, aliased ?? first), changes: [] }
    : undefined;
}

export interface FirstRound {
  readonly needs: Need[];
  /** Tests that the loop runs on the first item and the rewrite does not. */
  readonly skipped: ts.Node[];
  /** What it does for the first item, which may be written out a second time. */
  readonly effects: ts.Node[];
}

/** What it takes for the first round to open a run just as later rounds do. Nothing, if it does something else. */
export function firstRoundOf(
  state: RunState,
  phases: Phases,
  flow: Flow,
  expected: { signature: string; tuples: ReadonlySet<Holder>; work: readonly ts.Node[] },
): FirstRound | undefined {
  const { loop } = state;
  const result: FirstRound = { needs: [], skipped: [], effects: [] };
  let openings = 0;
  for (const path of pathsOf(phases.flowOf(flow, true)) ?? []) {
    if (readsThroughNothing(loop, path, (node) => phases.nothingAtFirst(node))) return undefined;
    const round = path.end.kind === "next" && testsFirst(path) ? roundOf(state, path) : undefined;
    const sentinel = sentinelTestOn(state, phases, path);
    const setsFlags = state.flags.every((flag) =>
      path.effects.some((effect) => effect.kind === "assign" && bindingOf(effect.target) === flag),
    );
    const values = new Map(round?.values);
    for (const variable of state.variables) if (!values.has(variable)) values.set(variable, state.seedOf(variable).value);
    if (sentinel?.holder && sentinel.holds && !round?.values.has(sentinel.holder) && sentinel.holder !== OPEN)
      values.set(sentinel.holder, sentinel.other);
    const opening = { values, changes: round?.changes ?? [] };
    const cells = round && cellsOf(state, opening, expected.tuples);
    const doesSameWork =
      round?.work.length === expected.work.length && round.work.every(({ node }, at) => loop.same(node, expected.work[at]!));
    const opens =
      cells &&
      setsFlags &&
      doesSameWork &&
      !round.replacement &&
      signatureOf(state, opening, cells, loop.source!.collection) === expected.signature;
    if (opens) {
      openings++;
      result.effects.push(...round.effects.map(({ node }) => node));
      result.skipped.push(...path.tests.map(({ test }) => test));
    } else if (sentinel?.unless) result.needs.push(...sentinel.unless);
    else return undefined;
  }
  return openings > 0 ? result : undefined;
}

/** A comparison of the first item with a value that the state only starts with, and what would rule this path out. */
function sentinelTestOn(
  state: RunState,
  phases: Phases,
  { tests }: Path,
): { holder?: Holder; other: ts.Expression; holds: boolean; unless?: Need[] } | undefined {
  const { loop } = state;
  for (const { test, answer } of tests) {
    const comparison = comparisonAbout(loop.resolve(test), (side) => state.holderOf(side) ?? phases.nothingAtFirst(side));
    if (!comparison || !isEquality(comparison) || state.holdersIn(comparison.right).size > 0) continue;
    const { left, right: other, isLoose } = comparison;
    const holder = isLoose ? undefined : state.holderOf(left);
    const holds = answer === (comparison.relation === "===");
    const nothing = phases.nothingAtFirst(left);
    const seed = holder && holder !== OPEN ? state.seedOf(holder).value : undefined;
    const isOwnKey =
      seed && loop.key(seed, (node) => (isFirstItem(loop, node, loop.source!.collection) ? "$0" : undefined)) === loop.key(other);
    if (isOwnKey) return { holder, other, holds, unless: holds ? undefined : [{ kind: "never", of: other, what: "NaN" }] };
    if (!holds) return { holder, other, holds };
    const isConstant = seed && !nothingOf(seed) && (ts.isLiteralExpression(seed) || numberOf(seed) !== undefined);
    const unless: Need[] | undefined = nothing
      ? [{ kind: "never", of: other, what: isLoose ? "nullish" : nothing }]
      : isConstant
        ? needsToDiffer(loop, other, seed)
        : undefined;
    return { holder, other, holds, unless };
  }
  return undefined;
}
