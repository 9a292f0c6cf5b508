import { ts } from "ts-morph";
import { flowOfStatements, NEXT } from "../../../../analysis/flow";
import { statementsFor, testsIn } from "../../../../analysis/paths";
import { type Binding, bindingOf, isWritten } from "../../../../analysis/scope";
import type { Assign } from "../../../../analysis/steps";
import { quoted } from "../../../../analysis/syntax";
import { answerOf } from "../../../pipeline/chains";
import { type Feed, isIdentity, onItem, through, valueOf } from "../../../pipeline/feed";
import { finishing } from "../../../pipeline/finish";
import {
  at,
  block,
  type Callback,
  choice,
  type Code,
  code,
  ifThen,
  Level,
  library,
  link,
  type Link,
  Name,
  operand,
  property,
  returning,
  statement,
  verbatim,
} from "../../../plan/code";
import { type Draft, refuse } from "../../../plan/draft";
import { callback, eitherRole, type Roles } from "../../../plan/quoter";
import { declaredItemTypeOf, declareResult } from "../../../plan/results";
import type { Plan } from "../../../rule";
import type { Runs } from "./machine";
import { neighboursOf } from "./as-groups";
import { neighbourTest, partnersIn, quotedTests } from "../neighbours";
import { type Holder, OPEN, type RunState } from "./state";

/** The holders that make up the merged value, as against those that only remember the previous item for the test. */
function mergedHoldersOf({ state, opening, cells, summaries }: Runs): Holder[] {
  const handedOn = new Set<Holder>(state.output ? [OPEN] : opening.work.flatMap(({ node }) => [...state.holdersIn(node)]));
  const isPrevious = (holder: Holder): boolean =>
    cells.filter((cell) => cell.holder === holder).every((cell) => summaries.get(cell)?.role === "last");
  return [...opening.values.keys()].filter((holder) => handedOn.has(holder) || !isPrevious(holder));
}

/** Whether each run is one value that starts as its first item. */
export function startsAsItem(runs: Runs): boolean {
  const [holder, ...others] = mergedHoldersOf(runs);
  return !!holder && others.length === 0 && runs.state.loop.isItem(runs.opening.values.get(holder));
}

export function mergePlans(runs: Runs): Plan[] {
  if (!runs.state.output && !runs.opening.flushes) return [];
  const mayNarrow = runs.feed.root.unit.isTypeScript && startsAsItem(runs) && !runs.state.output?.isInPlace;
  return [...plansFor(runs), ...(mayNarrow ? plansFor(runs, inOneCallback) : [])];
}

/** The general form, for runs whose record no other operator describes. A plain list would only be built by hand again. */
export function foldPlans(runs: Runs): Plan[] {
  const isPlainList = runs.cells.some((cell) => cell.id.endsWith("/") && cell.opening.role === "items");
  return isPlainList ? [] : mergePlans(runs);
}

/** For a merge that compiles only where its test has narrowed the two items. */
function inOneCallback(draft: Draft, { state, feed, extension }: Runs, given: Link): Link {
  const [test, merge] = given.args as Callback[];
  if (given.name !== "coalesce" || test!.body.kind === "block") return given;
  const last = extension.effects.at(-1);
  const value = extension.replacement ?? (last?.kind === "assign" && state.holderOf(last.target) ? last.value : undefined);
  if (value) draft.need({ kind: "never", of: value, what: "undefined" });
  draft.need({ kind: "never", of: feed.source.collection, what: "undefined", isAboutItems: true });
  const nothing = code`undefined`;
  const { body } = merge!;
  const guarded =
    body.kind === "block" ? block([ifThen(test!.body, body.statements), returning(nothing)]) : choice(test!.body, body, nothing);
  return link("mergeNeighbors", { ...merge!, body: guarded });
}

function plansFor(runs: Runs, respell?: typeof inOneCallback): Plan[] {
  const { state, feed, opening, extension } = runs;
  const holders = mergedHoldersOf(runs);
  const isRecord = holders.length > 1;
  const [main] = holders;
  const merged = new Name(...(isRecord ? ["run"] : []), "merged", "last").suggest(
    isRecord ? undefined : (main === OPEN ? state.alias : main)?.name,
  );
  const roles: Roles = (node) => {
    const holder = state.holderOf(node);
    if (!holder || !holders.includes(holder)) return undefined;
    return isRecord ? property(merged, (holder as Binding).name) : isWritten(node) ? code`${merged}` : merged;
  };
  const prepare = (draft: Draft): void => {
    runs.prepare(draft);
    if (opening.changes.length > 0 || (isRecord && holders.includes(OPEN)))
      refuse(`each new ${state.name} is put together in several steps; make it in one expression`);
    draft.absorb(
      ...[
        ...opening.effects.filter((effect) => !opening.work.includes(effect)),
        ...(extension.replacement ? extension.path.effects.slice(0, 2) : []),
      ].map(({ node }) => node),
    );
  };
  const operator = (draft: Draft): Link => {
    const usual = operatorFor(draft, runs, holders, { ...feed, roles: eitherRole(roles, feed.roles) }, merged);
    return respell?.(draft, runs, usual) ?? usual;
  };
  const folded = through(
    feed,
    { name: "merge", write: operator },
    { item: merged, roles, state: feed.state.filter((variable) => !state.bindings.includes(variable)) },
  );
  if (!state.output) return finishing({ ...folded, body: runs.work, flow: flowOfStatements(feed.loop, runs.work) }, prepare);
  return [
    (draft) => {
      prepare(draft);
      if (!state.output!.isInPlace)
        return [declareResult(draft, state.loop.seedOf(state.output!.target)!, answerOf(draft, folded, link("toArray")))];
      const { name, args } = operator(draft);
      if (name === "foldRuns" || partnersIn(neighboursOf(runs)).has("previous"))
        refuse(`${quoted(state.output!.target)} is overwritten with other values than its own items`);
      return [inPlace(draft, feed, `${name}InPlace`, args)];
    },
  ];
}

export function inPlace(draft: Draft, { source: { collection }, part }: Feed, name: string, args: readonly Code[]): Code {
  if (part) refuse(`the loop leaves out items at one end of ${quoted(collection)}`);
  draft.need({ kind: "kind", of: collection, oneOf: ["array"] });
  draft.need({ kind: "dense", of: collection });
  draft.need({ kind: "unobserved", of: collection });
  return statement(library(name, verbatim(collection), ...args));
}

function operatorFor(draft: Draft, runs: Runs, holders: readonly Holder[], view: Feed, merged: Name): Link {
  const { state, feed, opening, together } = runs;
  const merge = mergeCallback(draft, runs, holders, view, merged);
  const tested = new Set(testsIn(together).flatMap((test) => [...state.holdersIn(test)]));
  const neighbours = neighboursOf(runs);
  const looksBack =
    [...tested].some((holder) => !holders.includes(holder)) ||
    testsIn(together).some((test) => state.loop.mentions(test, (node) => state.loop.offsetOf(node)));
  if (looksBack) {
    if (!startsAsItem(runs) || holders.some((holder) => tested.has(holder)))
      refuse(`${quotedTests(together)} looks both at what is merged so far and at the item before`);
    // The previous item is read a round later than in the loop, after the merge has run.
    draft.pure.push(
      ...runs.extension.effects
        .filter((effect) => !("target" in effect && state.holderOf(effect.target)))
        .map(({ node }) => node),
    );
    return link("collapse", neighbourTest(neighbours, together, "previous"), merge);
  }
  const test = callback(view, [merged, feed.item], (quoter) => quoter.condition(together));
  const start =
    holders.length > 1
      ? onItem(feed, (quoter) => recordOf(holders, (holder) => quoter.expression(opening.values.get(holder)!)))
      : onItem(feed, valueOf(opening.values.get(holders[0]!)!));
  if (isIdentity(start)) return link("coalesce", test, merge);
  const list = state.output && state.loop.seedOf(state.output.target);
  return { ...link("foldRuns", start, test, merge), typeArgument: list && declaredItemTypeOf(list) };
}

function recordOf(holders: readonly Holder[], valueFor: (holder: Holder) => Code): Code {
  const fields = holders.map((holder) => code`${(holder as Binding).name}: ${valueFor(holder)}`);
  return code`{ ${fields.reduce((all, field) => code`${all}, ${field}`)} }`;
}

function mergeCallback(
  draft: Draft,
  { state, feed, extension }: Runs,
  holders: readonly Holder[],
  view: Feed,
  merged: Name,
): Callback {
  const effects = extension.effects.filter(
    (effect) =>
      !(
        effect.kind === "assign" &&
        state.variables.includes(bindingOf(effect.target)!) &&
        !holders.includes(bindingOf(effect.target)!)
      ),
  );
  const last = effects.at(-1);
  const givesValue = last?.kind === "assign" || (last?.kind === "add" && !!last.value);
  const replacing = givesValue && holders.length === 1 && state.holderOf(last.target) === holders[0] ? last : undefined;
  if (extension.replacement && effects.length > 0)
    refuse(`${quoted(effects[0]!.node)} runs after the last item of ${quoted(state.output!.target)} is replaced`);
  if (
    state.alias &&
    state.loop.mentions(state.loop.bodyNode, (node) => !ts.isIdentifier(node) && state.holderOf(node) === OPEN && isWritten(node))
  )
    refuse(`${quoted(state.alias.name)} no longer names the last item of ${quoted(state.output!.target)} after a merge`);
  const value = extension.replacement ?? replacing?.value;
  if (replacing) draft.absorb(replacing.node);
  const statements = statementsFor(extension.path, effects).filter((node) => node !== replacing?.node);
  const picking = value || holders.length > 1 ? undefined : pickingOf(state, holders[0]!, statements.at(-1));
  if (picking) draft.absorb(picking.store.node);
  const resultOf = (given: Code): Code =>
    replacing?.kind === "add" ? at(Level.Sum)`${merged} + ${operand(given, Level.Product)}` : given;
  return callback(view, [merged, feed.item], (quoter) =>
    picking
      ? {
          first: quoter.statements(statements.slice(0, -1)),
          value: choice(quoter.expression(picking.test), quoter.expression(picking.store.value), merged),
        }
      : { first: quoter.statements(statements), value: value ? resultOf(quoter.expression(value)) : merged },
  );
}

/** `if (isBetter) last = item`, which a merge says as a choice. */
function pickingOf(
  state: RunState,
  holder: Holder,
  statement: ts.Node | undefined,
): { test: ts.Expression; store: Assign } | undefined {
  if (!statement || !ts.isIfStatement(statement) || statement.elseStatement) return undefined;
  const flow = flowOfStatements(state.loop, [statement.thenStatement]);
  const store = flow.kind === "step" && flow.next === NEXT && flow.step.kind === "assign" ? flow.step : undefined;
  return store && state.holderOf(store.target) === holder ? { test: statement.expression, store } : undefined;
}
