import assert from "node:assert/strict";
import { scriptBlocksIn } from "../../server/analysis/project/script-blocks";
import { findIdioms } from "../../server/rewrite/find-idioms";
import { project, tsconfig } from "./support";

const PAIRS = "const gaps = [];\nfor (let i = 1; i < xs.length; i++) {\n  gaps.push(xs[i] - xs[i - 1]);\n}\n";
const BACKWARDS = (list) => `for (let i = ${list}.length - 1; i >= 0; i--) {\n  if (${list}[i] === 0) ${list}.splice(i, 1);\n}\n`;
const COMPACTING = "let w = 0;\nfor (let i = 0; i < xs.length; i++) {\n  if (xs[i] !== 0) xs[w++] = xs[i];\n}\nxs.length = w;\n";
const FILTER = "for (const x of xs) if (x > 0) out.push(x);\n";
const indented = (code, indent) => code.replace(/^(?=.)/gm, indent);

/** The file after `fix --all --review`, or else what was in the way. */
function fixed(name, text, files = {}) {
  const p = project({ "package.json": { type: "module" }, ...files, [name]: text }, findIdioms);
  const { findings, syntaxError } = p.analyze(name, true);
  assert.deepEqual([syntaxError, p.fix(name), p.logged], [undefined, [], []]);
  assert.equal(findings.length > 0, true);
  if (findings[0].rewrite) return p.read(name);
  assert.equal(p.read(name), text);
  return findings[0].obstacle;
}

describe("the scripts of a component", () => {
  const contents = (text, framework) => scriptBlocksIn(text, framework).map(({ start, end }) => text.slice(start, end));
  const cases = {
    "in a comment": ["vue", "<!-- <script>no</script> -->\n<script>yes</script>"],
    "in a template or a custom block": [
      "vue",
      "<template><div><script>no</script></div></template>\n<docs><script>no</script></docs>\n<script>yes</script>",
    ],
    "after a comparison": ["vue", "<template>{{ a<b }}</template>\n<script>yes</script>"],
    "after a component named as an HTML element": [
      "vue",
      "<template><Title /><Script /><Textarea /></template>\n<script>yes</script>",
    ],
    "after an element that is never closed": ["vue", "<template><div>\n<script>yes</script>"],
    "with `>` in an attribute": ["vue", '<script setup lang="ts" generic="T extends Array<string>">yes</script >'],
    "in the page's head": ["svelte", "<svelte:head><script>no</script></svelte:head>\n<script>yes</script>"],
    "in a string": ["svelte", '{@html "<script>no</script>"}{@html `<script>${a}</script>`}\n<script>yes</script>'],
    "in a block": ["svelte", "{#if a<b}<script>no</script>{/if}\n<script>yes</script>"],
    "after a half-typed expression": ["svelte", "<p>{a</p>\n<script>yes</script>\n{b}"],
  };
  for (const [title, [framework, text]] of Object.entries(cases))
    it(`are told from what stands ${title}`, () => assert.deepEqual(contents(text, framework), ["yes"]));

  it("keep their offsets after wide characters and with CRLF", () => {
    const text = `<template>😀 é</template>\n<script setup>\nconst xs = [1];\n${PAIRS}</script>\n`.replaceAll("\n", "\r\n");
    const [{ header }] = project({ "a.vue": text }, findIdioms).analyze("a.vue").findings;
    assert.equal(text.slice(header.start, header.end), "for (let i = 1; i < xs.length; i++)");
  });

  it("are listed, and have the types of their project", () => {
    const p = project({
      "tsconfig.json": tsconfig({ noUncheckedIndexedAccess: true }, { include: ["src/**/*.vue", "src/*.ts"] }),
      "src/model.ts": "export const xs = [1];",
      "src/a.vue": '<script lang="ts">\nimport { xs } from "./model";\nconst first = xs[0];\n</script>',
      "src/b.svelte": "<p />",
    });
    assert.deepEqual(p.service.listFiles([p.folder]).files, ["src/a.vue", "src/b.svelte", "src/model.ts"].map(p.at));
    assert.equal(p.typeIn("src/a.vue"), "number | undefined");
  });

  it("are reported as unread in another language, and by their true line if they do not parse", () => {
    const p = project({
      "a.vue": '<script lang="coffee">\nx = 1\n</script>',
      "b.svelte": "<p />\n<script>\nlet = ;\n</script>\n{a}",
    });
    assert.match(p.analyze("a.vue").syntaxError.message, /"coffee"/);
    assert.match(p.analyze("b.svelte").syntaxError.message, /line 3 /);
  });
});

describe("a rewrite in a component", () => {
  it("gets an import that is indented as the script is, and leaves the markup alone", () => {
    const around = (script) => `<p>{gaps}</p>\n\n<script>\n${indented(script, "\t")}</script>\n<style>p { top: 0 }</style>`;
    assert.equal(
      fixed("a.svelte", around(`const xs = [1];\n${PAIRS}`)).replace(".js", ""),
      around(
        'import { mapPairs } from "./unloop/map-pairs";\n\nconst xs = [1];\nconst gaps = mapPairs(xs, (previous, x) => x - previous);\n',
      ),
    );
  });

  it("gets its import in its own block, among the others", () => {
    const shared = "<script>\n  export const a = 1;\n</script>\n";
    const text = fixed(
      "a.vue",
      `${shared}<script setup>\n${indented(`import z from "./z";\nconst xs = [1];\n${PAIRS}`, "  ")}</script>`,
    );
    assert.ok(text.startsWith(shared));
    assert.match(text, /<script setup>\n {2}import \{ mapPairs \} from "[^"]+";\n {2}import z from/);
  });

  it("is type-checked in a project that emits declarations and forbids unused names", () => {
    const config = tsconfig({ composite: true, noUnusedLocals: true, noUnusedParameters: true }, { include: ["**/*"] });
    const text = `<script setup lang="ts">\nconst xs = [1];\n${PAIRS.replace("gaps", "gaps: number[]")}</script>\n<template>{{ gaps }}</template>`;
    assert.match(fixed("a.vue", text, { "tsconfig.json": config }), /mapPairs\(xs/);
  });

  it("keeps a variable that the markup reads", () => {
    const script =
      "<script setup>\nconst xs = [1];\nconst out = [];\nlet at;\nfor (at = 0; at < xs.length; at++) if (xs[at]) out.push(xs[at]);\n</script>";
    assert.match(fixed("a.vue", `${script}<template>{{ out }}</template>`), /out = xs\.filter/);
    assert.match(fixed("a.vue", `${script}<template><p :at /></template>`), /`at`/);
    assert.match(fixed("a.vue", `${script}\n<style>p { top: v-bind(at) }</style>`), /`at`/);
  });

  it("keeps `let` for a variable that the markup may assign", () => {
    assert.match(
      fixed("a.svelte", `<script>\nconst xs = [1];\nlet out = [];\n${FILTER}</script><List bind:out />`),
      /let out = xs\.filter/,
    );
  });

  it("does not hide a prop from the template", () => {
    const text = `<script setup>\ndefineProps(["mapPairs"]);\nconst xs = [1];\n${PAIRS}</script><template>{{ mapPairs }}</template>`;
    assert.match(fixed("a.vue", text), /import \{ mapPairs as \w+ \}/);
  });

  it("does not join two blocks", () => {
    assert.match(
      fixed("a.svelte", `<script module>\nconst xs = [1];\nconst out = [];\n</script>\n<script>\n${FILTER}</script>`),
      /its own `<script>`/,
    );
  });
});

describe("reactivity", () => {
  const svelte = (script) => fixed("a.svelte", `<script>\n${script}</script>\n{xs}`);

  it("keeps the assignment that makes Svelte 4 update", () => {
    assert.match(svelte(`let xs = [0];\nfunction tidy() {\n${COMPACTING}}\n`), /when `xs` is assigned/);
    assert.match(
      svelte(`function tidy() {\n${COMPACTING.replaceAll("xs", "$xs")}}\nlet n = $state(0);\n`),
      /when `\$xs` is assigned/,
    );
  });

  it("rewrites where no update hangs on it", () => {
    assert.match(svelte(`let xs = [0];\nfunction tidy() {\n${COMPACTING}xs = xs;\n}\n`), /removeIf\(xs[^]*xs = xs;/);
    assert.match(svelte(`let xs = [0];\nfunction tidy(xs) {\n${COMPACTING}}\n`), /removeIf\(xs/);
    assert.match(svelte(`let xs = $state([0]);\nfunction tidy() {\n${COMPACTING}}\n`), /removeIf\(xs/);
  });

  it("does not take a reactive statement for one that runs once, nor a prop's default for its value", () => {
    assert.match(svelte("const xs = [1];\nlet total = 0;\n$: for (const x of xs) total += x;\n"), /`\$:`/);
    assert.match(svelte(`const xs = [1];\nexport let out = [];\n${FILTER}`), /`out`/);
    assert.match(svelte(`export let xs = [1];\n$: {\n${PAIRS}console.log(gaps);\n}\n`), /\$: \{\nconst gaps = mapPairs\(xs/);
  });

  it("changes a Vue 3 ref's array in place", () => {
    const text = `<script setup>\nconst list = ref([0]);\nfunction tidy() {\n${BACKWARDS("list.value")}}\n</script>`;
    assert.match(fixed("a.vue", text, { "package.json": { dependencies: { vue: "^3.5.0" } } }), /removeIf\(list\.value/);
  });

  it("keeps the `splice` that Vue 2 listens for, in a store too", () => {
    const vue2 = { "package.json": { dependencies: { vue: "^2.7.0" } } };
    assert.match(
      fixed("a.vue", `<script>\nexport default { methods: { tidy() {\n${BACKWARDS("this.xs")}} } };\n</script>`, vue2),
      /Vue 2/,
    );
    assert.match(fixed("store.js", `export function tidy(state) {\n${BACKWARDS("state.xs")}}\n`, vue2), /Vue 2/);
  });
});
