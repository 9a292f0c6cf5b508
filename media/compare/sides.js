// Draws a `Picture` (server/compare/types.ts): the items, and under each side's code what it makes of them.
/* global byId, document, element, onData */
"use strict";

const COLOURS = 6;

/** @type {Record<string, string>} */
let words = {};

/** @returns {HTMLElement} */
function draw(/** @type {any} */ { key, text, parts, origin, mark, isCall }, tag = "div") {
  const node = element(tag, parts ? `box${isCall ? " calls" : ""}` : "chip");
  if (origin !== undefined) {
    node.classList.add("item", `colour-${origin % COLOURS}`);
    node.dataset.origin = origin;
    node.append(element("span", "number", String(origin + 1)));
  }
  if (key !== undefined) node.append(element("span", "key muted", key));
  if (text) node.append(Object.assign(element("code", "", text), { title: text }));
  node.append(...(parts ?? []).map((/** @type {any} */ part) => draw(part)));
  if (mark) {
    node.classList.add("marked", mark);
    node.append(element("span", "mark", isCall && mark === "lost" ? "never happens" : words[mark]));
  }
  return node;
}

/** @returns {HTMLElement} */
function drawOutcome(/** @type {any} */ { title, drawing }) {
  const node = element("div", "outcome");
  node.append(element("h3", "", title), draw(drawing));
  return node;
}

/** @returns {HTMLElement} */
function drawSide(/** @type {any} */ { title, code }, /** @type {any[]} */ outcomes) {
  const node = element("section", "side");
  const results = element("div");
  results.append(...outcomes.map(drawOutcome));
  if (outcomes.length === 0) results.append(element("p", "muted", "It changes nothing that later code can see."));
  node.append(element("h2", "", title), results, element("pre", "", code));
  return node;
}

/** Lights an item wherever it turns up. @returns {void} */
function light(/** @type {Event} */ { target }) {
  const origin = /** @type {any} */ (target).closest?.(".item")?.dataset.origin;
  for (const item of document.querySelectorAll(".item"))
    item.classList.toggle("lit", item.getAttribute("data-origin") === origin);
}

document.addEventListener("mouseover", light);
document.addEventListener("focusin", light);

onData((data) => {
  words = data.words;
  byId("place").textContent = data.place;
  byId("verdict").textContent = data.verdict;
  byId("verdict").className = data.agrees ? "" : "failed";
  byId("stale").hidden = !data.isStale;
  byId("source").textContent = data.items.length > 0 ? `Input: ${data.source}` : "Input";
  byId("items").replaceChildren(...data.items.map((/** @type {any} */ item) => Object.assign(draw(item, "li"), { tabIndex: 0 })));
  byId("others").replaceChildren(...data.others.map((/** @type {string} */ line) => element("code", "", line)));
  byId("sides").replaceChildren(drawSide(data.sides[0], data.loop), drawSide(data.sides[1], data.rewrite));
  byId("notes").textContent = data.notes;
});
