// What the script of every panel starts with.
/* global acquireVsCodeApi, document, window */
"use strict";

const editor = acquireVsCodeApi();

/** @returns {HTMLElement} */
function byId(/** @type {string} */ id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @returns {HTMLElement} */
function element(/** @type {string} */ tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** @returns {void} */
function send(/** @type {unknown} */ message) {
  editor.postMessage(message);
}

/** Calls `draw` with what the panel is to show, now and whenever that changes. @returns {void} */
function onData(/** @type {(data: any) => void} */ draw) {
  window.addEventListener("message", ({ data }) => draw(data));
  send("ready");
}

Object.assign(window, { byId, element, onData, send });
