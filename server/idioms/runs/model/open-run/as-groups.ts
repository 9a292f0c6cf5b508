import type { ts } from "ts-morph";
import { isPrevious } from "../../../../analysis/position";
import { bindingOf } from "../../../../analysis/scope";
import { ownerOf } from "../../../../analysis/syntax";
import { listOfFirst, listOfLast } from "../../../../analysis/terms";
import { type Code, code } from "../../../plan/code";
import type { Roles } from "../../../plan/quoter";
import { copiedItemIn, needsOf, type Summary } from "./cells";
import { type Describe, type Groups, plainName, summariesIn } from "../groups";
import type { Runs } from "./machine";
import { type Neighbours, partnersIn, type Subject } from "../neighbours";
import { type Holder, OPEN } from "./state";

/** What an expression that reads the state stands for. */
export function summaryAt(runs: Runs, node: ts.Expression): Summary | undefined {
  const { state } = runs;
  const at = (place: ts.Expression | undefined): Summary | undefined => {
    const id = place && state.placeOf(place);
    const cell = id ? runs.cells.find((each) => each.id === id) : undefined;
    return cell && runs.summaries.get(cell);
  };
  const own = at(node);
  if (own) return { ...own, value: own.value && (withOpenedValue(runs, own.value) ?? own.value) };
  const ends = [
    ["last", listOfLast(node, state.loop)],
    ["first", listOfFirst(node, state.loop)],
    ["count", ownerOf(node, "length")],
  ] as const;
  const [role, list] = ends.find(([, each]) => at(each)?.role === "items") ?? [];
  return role && { role, value: role === "count" ? undefined : at(list)!.value };
}

/** `{ key, items }` may name a variable that the same round has just set. */
function withOpenedValue({ state, opening }: Runs, value: ts.Expression): ts.Expression | undefined {
  const holder = state.holderOf(value);
  return holder && opening.values.get(holder);
}

export function neighboursOf(runs: Runs): Neighbours {
  const { state, feed, together } = runs;
  const subjectOf = (node: ts.Expression): Subject | undefined => {
    const summary = summaryAt(runs, node);
    if (!summary)
      return feed.stages.length === 0 && !feed.part && isPrevious(state.loop, node) ? { which: "previous" } : undefined;
    const which = summary.role === "first" ? "first" : summary.role === "last" ? "previous" : undefined;
    return (
      which && {
        which,
        value: summary.value,
        name: state.holderOf(node) ? /^(prev|last|first).*/.exec(bindingOf(node)?.name ?? "")?.[0] : undefined,
      }
    );
  };
  return { feed, together, subjectOf };
}

/** Whether later items of a run leave no mark on what comes out. */
export function isDedupe(runs: Runs): boolean {
  const { cells, summaries, isSummarised, opening } = runs;
  const partners = isSummarised && !opening.flushes ? partnersIn(neighboursOf(runs)) : undefined;
  const isUnmarked = cells.every(
    (cell) => summaries.get(cell)?.role === "first" || (cell.holder !== OPEN && summaries.get(cell)?.role === "last"),
  );
  return !!partners?.has("next") && partners.size === 2 && isUnmarked;
}

/** The runs as plain groups, if each part of their state is a summary of their items. */
export function groupsOf(runs: Runs): Groups | undefined {
  const { state, opening, feed } = runs;
  const { loop, output } = state;
  const list = output && !output.isInPlace ? loop.seedOf(output.target) : undefined;
  if (!runs.isSummarised || !(list ?? opening.flushes)) return undefined;
  const placed =
    (describe: Describe): Roles =>
    (node) => {
      const copy = [...opening.values].find(([, value]) => value === node && copiedItemIn(loop, node));
      if (copy) return changedCopy(runs, copy[0], describe);
      const cell = runs.cells.find(({ start, holder }) => start === node && !copiedItemIn(loop, opening.values.get(holder)));
      const summary = cell && runs.summaries.get(cell);
      return (
        summary &&
        describe(
          { ...summary, value: summary.value && (withOpenedValue(runs, summary.value) ?? summary.value) },
          fieldNameOf(cell.id),
        )
      );
    };
  const roles =
    (describe: Describe): Roles =>
    (node, quoter) => {
      const isLast = opening.flushes && feed.stages.length === 0 && loop.offsetOf(node) === -1;
      const summary: Summary | undefined = isLast ? { role: "last" } : summaryAt(runs, node);
      if (summary) return describe(summary, bindingOf(node)?.name);
      const holder: Holder | undefined = state.holderOf(node);
      const record = holder && opening.values.get(holder);
      return record && quoter.quote(record);
    };
  const buffer = state.variables.find((variable) =>
    runs.cells.some((cell) => cell.holder === variable && cell.id.endsWith("/") && runs.summaries.get(cell)?.role === "items"),
  );
  const isAliasList = runs.cells.some(
    (cell) => cell.holder === OPEN && cell.id.endsWith("/") && runs.summaries.get(cell)?.role === "items",
  );
  const groups: Groups = {
    feed,
    name: plainName((buffer ?? (isAliasList ? state.alias : undefined))?.name),
    tracking: [...state.bindings, feed.source.index],
    placed,
    roles,
    output: list ? { list, value: opening.values.get(OPEN)! } : { work: runs.work },
    prepare(draft) {
      runs.prepare(draft);
      for (const summary of summariesIn(groups)) for (const need of needsOf(loop, summary)) draft.need(need);
      for (const { effects } of [opening, runs.extension])
        draft.absorb(...effects.filter((effect) => !opening.work.includes(effect)).map(({ node }) => node));
    },
  };
  return groups;
}

/** `{ ...item }`, with the fields that later items change as the run leaves them. */
function changedCopy({ cells, summaries }: Runs, holder: Holder, describe: Describe): Code {
  const changed = cells.filter((cell) => cell.holder === holder && summaries.get(cell)!.role !== "first");
  const fields = changed.map((cell) => code`${cell.id.slice(cell.id.indexOf("/") + 1)}: ${describe(summaries.get(cell)!)}`);
  return code`{ ${fields.reduce((all, field) => code`${all}, ${field}`, code`...${describe({ role: "first" })}`)} }`;
}

function fieldNameOf(id: string): string | undefined {
  return /\/([a-z]\w*)$/i.exec(id)?.[1];
}
