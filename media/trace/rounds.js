/* global byId, element, onData, send, document, window */
"use strict";

/** @typedef {import("../../server/evaluator/types").LoopTable} LoopTable */
/** @typedef {import("../../server/evaluator/types").Round} Round */
/** @typedef {import("../../server/evaluator/types").SampleInput} SampleInput */
/** @typedef {{ table: LoopTable, round: Round, path: number[], element: HTMLElement, parent?: Row, opened?: HTMLElement }} Row */

const PAGE = 10;

/** @type {WeakMap<Element, Row>} */
const rows = new WeakMap();
/** @type {Row | undefined} */
let selected;
/** @type {number | undefined} */
let shownId;

const counted = (/** @type {number} */ count) => `${count.toLocaleString("en")} ${count === 1 ? "round" : "rounds"}`;
const endOf = (/** @type {Round} */ { end, detail }) => (detail === undefined ? (end ?? "") : `${end ?? "⇒"} ${detail}`);
const cellOf = (/** @type {Round} */ { cells }, /** @type {string} */ name) =>
  Object.hasOwn(cells, name) ? cells[name] : undefined;

/** @returns {HTMLElement} */
function marked(/** @type {string} */ tag, /** @type {readonly string[]} */ pieces, /** @type {boolean} */ isChanged) {
  const holder = element(tag);
  const all = isChanged && pieces.length === 1 ? ["", ...pieces] : pieces;
  holder.append(...all.map((piece, index) => (index % 2 === 1 ? element("mark", "changed", piece) : piece)));
  return holder;
}

/** @returns {HTMLElement} */
function drawTable(/** @type {LoopTable} */ table, /** @type {number[]} */ path, /** @type {Row | undefined} */ parent) {
  const { columns, steady, rounds, total } = table;
  const hasEnds = rounds.some(endOf);
  const hasEffects = rounds.some(({ effects }) => effects);
  const textIn = (/** @type {Round | undefined} */ round, /** @type {string} */ name) =>
    round && cellOf(round, name)?.full.join("");
  const moving = columns.filter((name) => !steady.includes(name));
  const heading = element("tr");
  heading.append(
    element("th", "number", "#"),
    ...moving.map((name) => element("th", "", name)),
    ...[...(hasEffects ? ["does"] : []), ...(hasEnds ? ["ends"] : [])].map((title) => element("th", "note", title)),
    ...steady.map((name) => element("th", "muted", name)),
  );
  const body = element("tbody");
  const remark = (/** @type {string} */ text) => {
    const row = element("tr", "remark");
    row.append(Object.assign(element("td", "muted", text), { colSpan: heading.children.length }));
    body.append(row);
  };
  const skip = (/** @type {number} */ count) => count > 0 && remark(`⋯ ${counted(count)} not shown`);

  for (const [index, round] of rounds.entries()) {
    const previous = rounds[index - 1];
    skip(round.round - 1 - (previous?.round ?? 0));
    if (previous && previous.pass !== round.pass) remark("↻ the loop starts again");
    const valueCell = (/** @type {string} */ name) => {
      const { brief, full = [] } = cellOf(round, name) ?? {};
      const isChanged = round.changed.includes(name);
      const cell = marked("td", brief ?? full, isChanged);
      cell.classList.toggle("muted", !isChanged && textIn(previous, name) === textIn(round, name));
      return Object.assign(cell, { title: full.join("") }, isChanged && { ariaDescription: "changed" });
    };
    const effects = element("td", "effects");
    effects.append(...(round.effects ?? []).map((text) => element("div", "", text)));
    const end = element("td");
    if (endOf(round)) end.append(element("span", round.end === "throw" ? "end failed" : round.end ? "end" : "", endOf(round)));
    /** @type {Row} */
    const row = { table, round, path: [...path, index], element: element("tr", "round"), parent };
    const number = element("th", "number", String(round.round));
    row.element.append(
      number,
      ...moving.map(valueCell),
      ...(hasEffects ? [effects] : []),
      ...(hasEnds ? [end] : []),
      ...steady.map(valueCell),
    );
    Object.assign(row.element, { tabIndex: -1, ariaSelected: "false", ariaLevel: String(path.length / 2 + 1) });
    row.element.addEventListener("focus", () => select(row));
    if (round.inner) {
      row.element.ariaExpanded = "false";
      number.addEventListener("click", () => toggle(row));
      row.element.addEventListener("dblclick", ({ target }) => target !== number && toggle(row));
    }
    rows.set(row.element, row);
    body.append(row.element);
  }
  skip(total - (rounds.at(-1)?.round ?? 0));

  const head = element("thead");
  head.append(heading);
  const grid = Object.assign(element("table"), { role: "treegrid", ariaLabel: `${table.heading}, ${counted(total)}` });
  grid.append(head, body);
  return grid;
}

/** Opens or closes the inner loops of a round. */
function toggle(/** @type {Row} */ row) {
  if (row.opened) row.opened.remove();
  row.opened = row.opened || !row.round.inner ? undefined : element("tr", "inner");
  if (row.round.inner) row.element.ariaExpanded = String(row.opened !== undefined);
  if (!row.opened) return;
  const cell = Object.assign(element("td"), { colSpan: row.element.children.length - 1 });
  for (const [index, table] of (row.round.inner ?? []).entries()) {
    const caption = element("div", "caption muted", `line ${table.line}: ${table.heading}, ${counted(table.total)}`);
    cell.append(caption, drawTable(table, [...row.path, index], row));
  }
  row.opened.append(element("td"), cell);
  row.element.after(row.opened);
}

function select(/** @type {Row} */ row) {
  if (selected) Object.assign(selected.element, { ariaSelected: "false", tabIndex: -1 });
  selected = row;
  Object.assign(row.element, { ariaSelected: "true", tabIndex: 0 });
  const { table, round } = row;
  byId("detail").replaceChildren(
    ...table.columns.flatMap((name) => {
      const cell = cellOf(round, name);
      return cell ? [element("dt", "muted", name), marked("dd", cell.full, round.changed.includes(name))] : [];
    }),
    ...(endOf(round) ? [element("dt", "muted note", "ends"), element("dd", "", endOf(round))] : []),
  );
  send({ id: shownId, path: row.path });
}

/** @returns {Row | undefined} The row to move to, if the key moves. */
function follow(/** @type {Row} */ row, /** @type {string} */ key) {
  const visible = [...document.querySelectorAll("tr.round")];
  const at = visible.indexOf(row.element);
  const by = (/** @type {number} */ steps) => rows.get(visible[Math.max(0, Math.min(visible.length - 1, at + steps))]);
  const steps = new Map(
    Object.entries({ ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE, PageDown: PAGE, Home: -Infinity, End: Infinity }),
  );
  if (steps.has(key)) return by(Number(steps.get(key)));
  if (key === "ArrowRight" && row.opened) return by(1);
  if (key === "ArrowLeft" && !row.opened) return row.parent;
  if (!row.round.inner || !["ArrowRight", "ArrowLeft", "Enter", " "].includes(key)) return undefined;
  toggle(row);
  return row;
}

function drawSample(/** @type {readonly SampleInput[]} */ inputs) {
  byId("sample").hidden = inputs.length === 0;
  byId("origin").textContent = inputs.some(({ isMadeUp }) => isMadeUp) ? "Sample, made up" : "Your sample";
  byId("reset").hidden = inputs.every(({ isMadeUp }) => isMadeUp);
  byId("inputs").replaceChildren(
    ...inputs.flatMap(({ name, key, value }, index) => [
      Object.assign(element("label", "", name), { htmlFor: `input${index}` }),
      Object.assign(element("textarea"), { id: `input${index}`, name: key, value, rows: 1, spellcheck: false }),
    ]),
  );
}

function runSample() {
  const filled = [...document.querySelectorAll("textarea")].map(({ name, value }) => [name, value.trim()]);
  send({ id: shownId, edited: Object.fromEntries(filled) });
}

byId("run").addEventListener("click", runSample);
byId("reset").addEventListener("click", () => send({ id: shownId, isReset: true }));
byId("inputs").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  runSample();
});
byId("rounds").addEventListener("keydown", (event) => {
  const next = selected && !event.ctrlKey && !event.metaKey && !event.altKey ? follow(selected, event.key) : undefined;
  if (!next) return;
  event.preventDefault();
  next.element.focus({ preventScroll: true });
  next.element.firstElementChild?.scrollIntoView({ block: "nearest" });
});
window.addEventListener("focus", () => document.activeElement === document.body && selected?.element.focus());

onData(({ id, isStale, place, table, inputs, outcome, hasFailed, doubt }) => {
  byId("stale").hidden = !isStale;
  byId("editing").toggleAttribute("disabled", isStale);
  if (id === shownId) return;
  [shownId, selected] = [id, undefined];
  byId("place").textContent = place;
  byId("heading").textContent = table.heading;
  byId("outcome").textContent = hasFailed ? `✗ ${outcome}` : outcome;
  byId("outcome").classList.toggle("failed", hasFailed);
  byId("doubt").textContent = doubt;
  byId("keys").textContent =
    `↑ ↓ choose a round.${table.rounds.some((/** @type {Round} */ { inner }) => inner) ? " → ← open and close its inner loops." : ""}`;
  byId("detail").replaceChildren();
  drawSample(inputs);
  byId("rounds").replaceChildren(
    table.rounds.length > 0 ? drawTable(table, [], undefined) : element("p", "muted", "No round ran to its end."),
  );
  const first = rows.get(/** @type {Element} */ (document.querySelector("tr.round")));
  if (first) select(first);
  if (document.hasFocus()) first?.element.focus();
});
