/* global byId, element, onData, document, window, ResizeObserver */
"use strict";

/** @typedef {import("../../server/evaluator/types").TraceStage & { figures: string }} Stage */
/** @typedef {{ stage: number, index: number, text: string, isDropped: boolean, element: HTMLElement, from: Item[], to: Item[] }} Item */

/** @type {Stage[]} */
let stages = [];
/** @type {Item[][]} */
let columns = [];
/** @type {Item | undefined} */
let selected;
/** @type {number | undefined} */
let shownId;

/** @returns {HTMLElement} */
function drawStage(/** @type {Stage} */ { label, figures, items, count, isComplete }, /** @type {number} */ stage) {
  const heading = element("div", "heading");
  heading.title = label;
  heading.append(element("h2", "", stage > 0 ? `.${label}` : label), element("div", "figures", figures));
  const list = element("div");
  list.role = "listbox";
  list.ariaLabel = `${label}, ${figures}`;
  columns[stage] = items.map(({ text, from, isDropped }, index) => {
    /** @type {Item} */
    const item = {
      stage,
      index,
      text,
      isDropped,
      element: element("div", isDropped ? "chip item dropped" : "chip item", text),
      from: [],
      to: [],
    };
    item.from = from.flatMap((input) => columns[stage - 1]?.[input] ?? []);
    for (const input of item.from) input.to.push(item);
    Object.assign(item.element, { role: "option", tabIndex: -1, title: text, ariaLabel: describe(item) });
    item.element.addEventListener("focus", () => select(item));
    list.append(item.element);
    return item;
  });
  const more =
    count > items.length ? `… ${count - items.length} more` : !isComplete ? "… not read further" : count === 0 ? "no items" : "";
  const section = element("section");
  section.append(heading, list, element("div", "more", more));
  return section;
}

/** @returns {string} */
function describe(/** @type {Item} */ { stage, text, from, isDropped }) {
  const origin = from.length > 0 ? `, from ${from.length} ${from.length === 1 ? "item" : "items"}` : "";
  return `${text}${origin}${isDropped ? `, dropped by ${stages[stage + 1].label}` : ""}`;
}

/** The item with all that it came from, or all that came of it. @returns {Set<Item>} */
function lineOf(/** @type {Item | undefined} */ item, /** @type {"from" | "to"} */ direction) {
  const line = new Set(item ? [item] : []);
  for (const each of line) for (const next of each[direction]) line.add(next);
  return line;
}

function select(/** @type {Item} */ item) {
  selected = item;
  const related = new Set([...lineOf(item, "from"), ...lineOf(item, "to")]);
  for (const each of columns.flat()) {
    each.element.classList.toggle("related", related.has(each));
    each.element.ariaSelected = String(each === item);
    each.element.tabIndex = each === item ? 0 : -1;
  }
  byId("detail").textContent = describe(item);
  drawLinks();
}

function drawLinks() {
  const related = new Set([...lineOf(selected, "from"), ...lineOf(selected, "to")]);
  const paths = { plain: "", end: "", related: "" };
  const middle = (/** @type {HTMLElement} */ box) => box.offsetTop + box.offsetHeight / 2;
  for (const item of columns.flat()) {
    const [x, y] = [item.element.offsetLeft + item.element.offsetWidth, middle(item.element)];
    if (item.isDropped) paths.end += `M${x},${y} h10 m2,-3 l6,6 m0,-6 l-6,6 `;
    for (const output of item.to) {
      const [toX, toY] = [output.element.offsetLeft, middle(output.element)];
      const bend = (x + toX) / 2;
      paths[related.has(item) && related.has(output) ? "related" : "plain"] +=
        `M${x},${y} C${bend},${y} ${bend},${toY} ${toX},${toY} `;
    }
  }
  byId("links").replaceChildren(
    ...Object.entries(paths).map(([kind, shape]) => {
      const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
      path.setAttribute("class", kind);
      path.setAttribute("d", shape);
      return path;
    }),
  );
}

/** Sideways the keys follow a link, and where there is none go to the nearest item. @returns {Item | undefined} */
function neighbour(/** @type {Item} */ { stage, index, from, to }, /** @type {string} */ key) {
  const nearest = (/** @type {Item[]} */ items = []) => items[index] ?? items.at(-1);
  const column = columns[stage];
  return {
    ArrowUp: column[index - 1],
    ArrowDown: column[index + 1],
    Home: column[0],
    End: column.at(-1),
    ArrowLeft: from[0] ?? nearest(columns[stage - 1]),
    ArrowRight: to[0] ?? nearest(columns[stage + 1]),
  }[key];
}

window.addEventListener("keydown", (event) => {
  const next = selected && !event.ctrlKey && !event.metaKey && !event.altKey ? neighbour(selected, event.key) : undefined;
  if (!next) return;
  event.preventDefault();
  next.element.focus();
});

onData((data) => {
  byId("stale").hidden = !data.isStale;
  if (data.id === shownId) return;
  [shownId, stages, columns, selected] = [data.id, data.stages, [], undefined];
  byId("place").textContent = data.place;
  byId("outcome").textContent = `${data.hasFailed ? "✗" : "⇒"} ${data.outcome}`;
  byId("outcome").classList.toggle("failed", data.hasFailed);
  byId("detail").textContent = "";
  byId("stages").replaceChildren(...stages.map(drawStage));
  const [first] = columns.flat();
  if (first) select(first);
  else drawLinks();
  if (document.hasFocus()) first?.element.focus();
});

window.addEventListener("focus", () => document.activeElement === document.body && selected?.element.focus());
new ResizeObserver(drawLinks).observe(byId("board"));
