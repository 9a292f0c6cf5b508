import assert from "node:assert/strict";
import fs from "node:fs";
import { createService } from "../../server/service/service";
import { saveChange } from "../../server/service/write";
import { scratch, tsconfig } from "../service/support";

/** A project that the real rules fix, as `fix --all --review` does. */
function project(files) {
  const place = scratch({ "package.json": {}, ...files });
  const given = place.list();
  const service = createService({ log: console.error, isTrusted: true });
  const findingsIn = (name) => service.analyze(place.at(name), { all: true }).findings;
  return {
    ...place,
    findingsIn,
    added: () => place.list().filter((name) => !given.includes(name)),
    fix(name, { takesHints = false } = {}) {
      const file = place.at(name);
      const gains = findingsIn(name).filter(({ rewrite, isMarginal }) => rewrite && (takesHints || !isMarginal));
      if (gains.length > 0) saveChange(file, service.textOf(file), service.planChange(file, gains, { verify: true }));
      return place.read(name);
    },
  };
}

const running = (body) => `function run(xs) {\n${body}\n}\nconsole.log(JSON.stringify(run([1, 1, 2, 9, 0, 0, 4])));\n`;
const CHUNKS = running(`  const all = [...xs];
  const rows = [];
  for (let i = 0; i < all.length; i += 3) rows.push(all.slice(i, i + 3));
  return rows;`);
const HELPER = `function portions(all, size) {
  const out = [];
  for (let i = 0; i < all.length; i += size) out.push(all.slice(i, i + size));
  return out;
}
module.exports = { portions };
`;

/** Fixes `name`, checks that it prints what it did, and gives its new text. */
function fixedAlike(p, name, options = {}) {
  const before = p.node(name).stdout;
  const text = p.fix(name, options);
  assert.notEqual(before, "");
  assert.equal(p.node(name).stdout, before, text);
  return text;
}

describe("the order of choice", () => {
  it("calls the project's own helper, and leaves that helper as it is", () => {
    const p = project({ "a.js": CHUNKS, "arrays.js": HELPER });
    assert.match(fixedAlike(p, "a.js"), /portions\(all, 3\)/);
    assert.deepEqual([p.fix("arrays.js"), p.added()], [HELPER, []]);
  });

  it("leaves a generic helper that is one `filter`", () => {
    const p = project({
      "a.js": `export function uniqBy(all, key) {
  const seen = new Set();
  return all.filter((item) => {
    const value = item[key];
    if (seen.has(value)) return false;
    seen.add(value);
    return true;
  });
}
for (const row of uniqBy([], "id")) console.log(row);\n`,
    });
    assert.match(p.findingsIn("a.js")[0].message, /all that this helper does/);
  });

  it("copies no function beside an import that sounds like it", () => {
    const p = project({
      "a.mjs": `import { uniqBy } from "absent";
export function firsts(text) {
  const seen = new Set();
  const kept = [];
  for (const row of text.split(",")) {
    if (seen.has(row.length)) continue;
    seen.add(row.length);
    kept.push(row);
  }
  return uniqBy(kept);
}\n`,
    });
    assert.match(p.findingsIn("a.mjs")[0].message, /already imports `uniqBy`/);
  });

  it("calls a utility package that the file imports, unless `style` says otherwise", () => {
    const files = (style) => ({
      "package.json": { dependencies: { "es-toolkit": "1" }, unloop: { style } },
      "a.js": `const { sum } = require("es-toolkit");\n${CHUNKS}`,
    });
    assert.match(project(files("auto")).fix("a.js"), /\{ chunk, sum \}[^]*chunk\(all, 3\)/);
    assert.match(project(files("functions")).fix("a.js"), /unloop\/chunks/);
    assert.match(project(files("stream")).fix("a.js"), /stream\(all\)\.chunks\(3\)/);
  });

  const GROUPS = running(`  const all = [...xs];
  const bySize = new Map();
  for (const n of all) {
    if (!bySize.has(n % 3)) bySize.set(n % 3, []);
    bySize.get(n % 3).push(n);
  }
  return [...bySize];`);

  it("copies no twin of a function that the project's lodash has", () => {
    const p = project({ "a.js": `const _ = require("lodash");\n${GROUPS}`, "b.js": GROUPS });
    assert.match(p.findingsIn("a.js")[0].message, /the project has lodash/);
    assert.match(fixedAlike(p, "b.js"), /groupBy\(all/);
  });

  it("adds no file for an everyday loop whose call would be about as long", () => {
    const long = GROUPS.replace(
      /if \(!bySize[^]*push\(n\);/,
      (body) => `const key = ${"Math.abs(n) + ".repeat(6)}n;\n${body.replaceAll("n % 3", "key")}`,
    );
    const message = (manifest) => project({ "package.json": manifest, "a.js": long }).findingsIn("a.js")[0].message;
    assert.match(message({}), /too little for the file/);
    assert.match(message({ unloop: { style: "functions" } }), /can use groupBy/);
  });

  it("imports lodash as the package's other folders do", () => {
    const p = project({
      "package.json": { type: "commonjs", dependencies: { lodash: "4" } },
      "src/one/a.js": CHUNKS,
      "src/two/b.js": `const sum = require("lodash/sum");\n`,
    });
    assert.match(p.fix("src/one/a.js"), /const chunk = require\("lodash\/chunk"\)/);
  });

  it("puts an application's copy in its lib folder", () => {
    const p = project({ "lib/db.js": "", "routers/a.js": CHUNKS });
    fixedAlike(p, "routers/a.js");
    assert.deepEqual(p.added(), ["lib/unloop/chunks.js"]);
  });

  it("removes one item with `findIndex` rather than copy a function for it", () => {
    const p = project({
      "a.js": running(`  const all = [...xs];
  for (let i = 0; i < all.length; i++) {
    if (all[i] > 1) {
      all.splice(i, 1);
      break;
    }
  }
  return all;`),
    });
    assert.match(fixedAlike(p, "a.js"), /findIndex/);
    assert.deepEqual(p.added(), []);
  });

  const splitting = (test) =>
    running(`  const all = [...xs];
  const isOdd = (n) => n % 2 === 1;
  let calls = 0;
  const isNext = () => ++calls > 2;
  const first = [];
  const rest = [];
  for (const n of all) {
    if (${test}) {
      first.push(n);
    } else {
      rest.push(n);
    }
  }
  return [first, rest, calls];`);

  for (const [test, words] of [
    ["isOdd(n)", /rest = all\.filter\(\(n\) => !isOdd\(n\)\)/],
    ["n === 0", /rest = all\.filter\(\(n\) => n !== 0\)/],
    ["isNext(n)", /= partition\(/],
  ]) {
    it(`splits a list by ${test} with ${words.source.includes("filter") ? "two filters" : "one call"}`, () =>
      assert.match(fixedAlike(project({ "a.js": splitting(test) }), "a.js"), words));
  }

  it("copies no function for a test alone", () => {
    const p = project({ "test/a.js": CHUNKS });
    assert.match(p.findingsIn("test/a.js")[0].message, /only a test/);
    assert.deepEqual([p.fix("test/a.js"), p.added()], [CHUNKS, []]);
  });
});

describe("the released copies", () => {
  const released = (name) => fs.readFileSync(`test-fixtures/operators/format-1/${name}`, "utf8");

  it("go on serving a project, beside a function's copy that it also holds", () => {
    const p = project({ "a.js": CHUNKS });
    fixedAlike(p, "a.js");
    const old = `const { stream } = require("./unloop/stream.cjs");\nconsole.log(stream([1, 2, 3]).chunks(2).toArray());\n`;
    const both = project({
      "unloop/stream.cjs": released("stream.cjs"),
      "unloop/chunks.js": p.read("unloop/chunks.js"),
      "a.js": p.read("a.js"),
      "old.js": old,
      "b.js": CHUNKS,
    });
    const outputs = () => ["a.js", "old.js"].map((name) => both.node(name).stdout);
    const before = outputs();
    assert.match(fixedAlike(both, "b.js"), /stream\(all\)\.chunks\(3\)/);
    assert.deepEqual([both.added(), outputs()], [[], before]);
    assert.ok(before.every(Boolean));
  });
});

describe("a list of type `any`", () => {
  const LOOPS = {
    groupBy: `const byKind = new Map<string, { kind: string }[]>();
  for (const row of rows) {
    if (!byKind.has(row.kind)) byKind.set(row.kind, []);
    byKind.get(row.kind)!.push(row);
  }
  return byKind;`,
    removeIf: "for (let i = rows.length - 1; i >= 0; i--) {\n    if (rows[i].id > 1) rows.splice(i, 1);\n  }",
    mapPairs: `const steps: number[] = [];
  for (let i = 1; i < rows.length; i++) steps.push(rows[i].id - rows[i - 1].id);
  return steps;`,
  };
  const taking = (type, loop) => `import type { Rows } from "absent";\nexport function f(rows: ${type}) {\n  ${loop}\n}\n`;
  const strict = (files) => project({ "tsconfig.json": tsconfig({ noEmit: true, strict: true, target: "esnext" }), ...files });

  for (const [name, loop] of Object.entries(LOOPS)) {
    for (const type of ["any", "Rows"]) {
      it(`goes to ${name} as it is, when declared as ${type}`, () => {
        const p = strict({ "a.ts": taking(type, loop) });
        assert.match(p.fix("a.ts"), new RegExp(`${name}\\(\\s*rows,`));
        assert.doesNotMatch(p.read(p.added()[0]), /\bany\b/);
      });
    }
  }

  it("changes only the types of a copy that is there already", () => {
    const p = strict({ "a.ts": taking("{ id: number }[]", LOOPS.mapPairs), "b.ts": taking("any", LOOPS.mapPairs) });
    p.fix("a.ts");
    assert.doesNotMatch(p.read(p.added()[0]), /Untyped/);
    assert.match(p.fix("b.ts"), /mapPairs\(rows,/);
    assert.equal(p.added().length, 1);
  });
});

describe("a list with no type", () => {
  const over = (list, setUp = "") =>
    project({
      "a.js": `export async function f(db, given, options) {
  ${setUp}
  const ids = [];
  for (const row of ${list}) ids.push(row.id);
  return ids;
}\n`,
    });

  const SIGNS = [
    ["rows", "const rows = await db.findAll();"],
    ["rows", "const rows = options.rows || [];"],
    ["given", "if (!given.length) return;"],
    ["options.rows", "db.other.rows.push(1);"],
  ];
  for (const [list, setUp] of SIGNS) {
    it(`is taken for an array, under review, after ${setUp}`, () => {
      const [{ rewrite, assumptions, isMarginal }] = over(list, setUp).findingsIn("a.js");
      assert.deepEqual([rewrite.preview, isMarginal], [`return ${list}.map((row) => row.id);`, undefined]);
      assert.match(assumptions.join(), /is an array/);
    });
  }

  it("is only a hint where nothing shows what it is", () => assert.ok(over("given").findingsIn("a.js")[0].isMarginal));

  it("is only a hint where a call gave it and only `forEach` shows its kind", () => {
    const p = project({ "a.js": "const all = [];\nuploads.get().forEach((files) => {\n  all.push(...files);\n});\n" });
    assert.match(p.findingsIn("a.js")[0].message, /may be a Map/);
  });

  it("is copied into an array where it is documented as any iterable", () => {
    const p = project({
      "a.js": `/** @param {Iterable<number>} xs */\n${running(`  const big = [];
  for (const x of xs) if (x > 1) big.push(x * 2);
  return big;`)}`,
    });
    assert.match(fixedAlike(p, "a.js"), /\[\.\.\.xs\]\.filter/);
  });

  it("is spread, not flattened, where the loop takes any iterable", () => {
    const p = project({
      "a.js": running(`  const all = [];
  const parts = [xs, JSON.parse("null"), new Set(xs)].reverse();
  for (const part of parts) {
    if (!part?.[Symbol.iterator]) continue;
    for (const x of part) all.push(x);
  }
  return all;`),
    });
    assert.match(fixedAlike(p, "a.js", { takesHints: true }), /\[\.\.\.part\]/);
  });

  it("has no method called on it if jQuery selected it", () => {
    const p = project({
      "a.js": `const links = $("a");\nconst out = [];\nfor (let i = 0; i < links.length; i++) if (links[i].href) out.push(links[i]);\n`,
    });
    assert.match(p.fix("a.js"), /\[\.\.\.links\]\.filter/);
  });

  it("is not taken for an array if it is an element's children", () => {
    const fixed = (owner) =>
      project({
        "a.js": `const boxes = ${owner}.children;\nconst out = [];\nfor (let i = 0; i < boxes.length; i++) if (boxes[i].on) out.push(boxes[i]);\n`,
      }).fix("a.js");
    assert.match(fixed("tree"), /boxes\.filter/);
    assert.doesNotMatch(fixed("form.lastElementChild"), /boxes\.filter/);
  });

  it("gets no method of an array if it is a NodeList, a view of bytes or a request's headers", () => {
    const fixed = (code) => project({ "a.js": `const out = [];\n${code}\n` }).fix("a.js");
    const byIndex = "for (let i = 0; i < cells.length; i++) out.push({ cell: cells[i] });";
    assert.match(fixed(`const cells = grid.row();\n${byIndex}`), /cells\.map/);
    for (const code of [
      `let cells = grid.querySelectorAll("td");\n${byIndex}\ncells = null;`,
      `const cells = grid.subarray(1);\n${byIndex}`,
      "reply.headers.forEach((value) => {\n  out.push({ value });\n});",
      "reply.cells.forEach((value, key) => {\n  out.push({ value, key });\n});",
    ])
      assert.doesNotMatch(fixed(code), /(cells|headers)\.map/, code);
  });

  it("is no array if a query found it, even through a filter", () => {
    const found = `const rows = root.find("tr").filter(isShown);\nconst out = [];\n`;
    const p = project({
      "a.js": `${found}for (let i = 0; i < rows.length; i++) if (rows[i].id) out.push(rows[i]);\n`,
      "b.js": `${found}rows.forEach((row) => {\n  if (row.id) out.push(row);\n});\n`,
    });
    assert.match(p.fix("a.js"), /\[\.\.\.rows\]\.filter/);
    assert.match(p.findingsIn("b.js")[0].obstacle!, /what a query found/);
  });
});

describe("a rewrite that a reviewer reads", () => {
  const typed = (body) => project({ "tsconfig.json": tsconfig({ noEmit: true }), "a.ts": `${body}\n` });
  const within = (body) => typed(`export function f(xs: number[], ys: number[], table: Map<string, number>) {\n${body}\n}`);

  it("calls no method on a union of arrays for a compiler that cannot", () => {
    const fixed = (typescript) =>
      project({
        "package.json": { devDependencies: { typescript } },
        "tsconfig.json": tsconfig({ noEmit: true }),
        "a.ts": `export function f(all: string[] | number[]) {
  for (const each of all) {
    if (each === 0) return false;
  }
  return true;
}\n`,
      }).fix("a.ts");
    assert.match(fixed("^5.2.0"), /\.every\(/);
    assert.doesNotMatch(fixed("^4.9.5"), /\.every\(/);
  });

  it("lets no filter narrow for a compiler that is declared as too old, though not installed", () => {
    const fixed = (typescript) =>
      project({
        "package.json": { devDependencies: { typescript } },
        "tsconfig.json": tsconfig({ noEmit: true }),
        "a.ts": `export function f(all: PromiseSettledResult<number>[]) {
  const values: number[] = [];
  for (const each of all) {
    if (each.status === "fulfilled") {
      values.push(each.value);
    }
  }
  return [values];
}\n`,
      }).fix("a.ts");
    assert.match(fixed("^5.6.0"), /\.filter\(/);
    assert.doesNotMatch(fixed("4.9.4"), /\.filter\(/);
  });

  it("trusts no filter with a type that is not installed", () => {
    const p = typed(`import { find } from "absent";
export function f(ids: string[]) {
  const found: object[] = [];
  for (const id of ids) {
    const row = find(id);
    if (row) found.push(row);
  }
  return [found];
}`);
    assert.doesNotMatch(p.fix("a.ts"), /\.filter\(/);
  });

  it("keeps type arguments on the constructor", () =>
    assert.match(
      within("  const at = new Map<number, number>();\n  for (const x of xs) at.set(x, x * 2);\n  return [at];").fix("a.ts"),
      /const at = new Map<number, number>\(xs\.map/,
    ));

  it("ends a statement as the file does, though the loop does not", () =>
    assert.match(
      within("  const out = [];\n  for (const x of xs) {\n    out.push(x * 2)\n  }\n  return [out];").fix("a.ts"),
      /x \* 2\);$/m,
    ));

  it("adds no braces to an `if` that had none", () =>
    assert.match(
      within("  for (const x of xs) if (x > 1) return 1;\n  return 0;").fix("a.ts"),
      /^ {2}if \(xs\.some\(\(x\) => x > 1\)\) return 1;$/m,
    ));

  it("declares with `let` in a file that has no inner `const`, in the copy too", () => {
    const p = project({
      "a.js": CHUNKS.replaceAll("const", "let").replace("return rows", "let more = 1;\n  return [rows, more]"),
    });
    assert.match(fixedAlike(p, "a.js"), /let rows = chunks/);
    assert.doesNotMatch(p.read("unloop/chunks.js"), /const /);
  });

  it("does not take a pair apart only to put it together again", () => {
    const p = project({
      "a.js": running(`  const kept = {};
  for (const [key, value] of Object.entries(xs)) {
    if (value > 1) kept[key] = value;
  }
  return kept;`),
    });
    assert.doesNotMatch(fixedAlike(p, "a.js"), /\.map|for /);
  });

  it("collects the distinct values of a property in a Set", () => {
    const p = project({
      "a.js": running(`  const rows = xs.map((id) => ({ id }));
  const ids = [];
  for (const row of rows) {
    if (!ids.includes(row.id)) ids.push(row.id);
  }
  return ids;`),
    });
    assert.match(fixedAlike(p, "a.js"), /\[\.\.\.new Set\(rows\.map\(\(row\) => row\.id\)\)\]/);
  });

  it("reads once a value that the loop tests and then keeps", () => {
    const p = project({
      "a.js": running(`  const kept = [];
  for (const key of Object.keys(xs)) {
    if (xs[key]) kept.push(xs[key]);
  }
  return kept;`),
    });
    assert.match(fixedAlike(p, "a.js"), /\.map\(\(key\) => xs\[key\]\)\.filter\(Boolean\)/);
  });

  it("sets a copy's blocks apart where the file always does", () => {
    const p = project({ "a.js": CHUNKS.replace(/for (.*?\)) (rows.*)/, "\n  for $1 {\n    $2\n  }\n") });
    fixedAlike(p, "a.js");
    assert.match(p.read("unloop/chunks.js"), /\[\];\n\n {2}for [^]*\}\n\n {2}return/);
  });

  it("makes an object straight from entries that have a name", () => {
    const p = project({
      "a.js": running(`  const pairs = Object.entries(xs);
  pairs.reverse();
  const all = {};
  for (const [key, value] of pairs) all[key] = value;
  return all;`),
    });
    assert.match(fixedAlike(p, "a.js"), /fromEntries\(pairs\)/);
  });

  it("hands sorted entries on as they are", () => {
    const p = project({
      "a.js": running(`  return Object.entries(xs).sort().reduce((all, pair) => {
    all[pair[0]] = pair[1];
    return all;
  }, {});`),
    });
    assert.match(fixedAlike(p, "a.js"), /fromEntries\(Object.entries\(xs\).sort\(\)\)/);
  });

  it("gives each item of a long list its own line", () => {
    const keys = ["members", "pending", "invited", "owners", "editors", "watchers"].map((name) => `"group:${name}:" + x`);
    const p = project({
      "a.js": running(`  const keys = [];
  xs.forEach((x) => {
    keys.push(
      ${keys.join(",\n      ")}
    );
  });
  return keys;`),
    });
    assert.ok(fixedAlike(p, "a.js").includes(`xs.flatMap((x) => [\n    ${keys.join(",\n    ")}\n  ]);`), p.read("a.js"));
  });

  const LEFT_ALONE = [
    ["a migration", "migrations/ids.js", {}, /migration/],
    ["a vendored file", "src/vendor/ids.js", {}, /another project's/],
    ["a folder with a licence of its own", "libs/ids/index.js", { "libs/ids/LICENSE": "MIT" }, /another project's/],
    [
      "what git is told is vendored",
      "libs/ids.js",
      { ".gitattributes": "libs/* linguist-vendored\nown.js -linguist-vendored" },
      /another project's/,
    ],
    [
      "what git is told is generated",
      "ids.js",
      { ".gitattributes": "*.js text linguist-generated\nown.js linguist-generated=false" },
      /generated/,
    ],
    ["what an update replaces", "ids.js", { "ids.js": `// Your changes will be overwritten.\n${CHUNKS}` }, /generated/],
    ["a bundle", "ids.js", { "ids.js": `var __defProp = Object.defineProperty;\n${CHUNKS}` }, /generated/],
    ["a generated file", "ids.js", { "ids.js": `// Code generated by a tool. DO NOT EDIT.\n${CHUNKS}` }, /generated/],
  ];
  for (const [what, name, files, reason] of LEFT_ALONE)
    it(`leaves ${what} as it is`, () => {
      const p = project({ [name]: CHUNKS, LICENSE: "MIT", "own.js": CHUNKS, ...files });
      assert.match(p.findingsIn(name)[0].message, reason);
      assert.equal(p.read(name), p.fix(name));
      assert.match(p.fix("own.js"), /chunks\(all, 3\)/);
    });

  it("adds no twin of a function that the package's files import from elsewhere", () => {
    const user = 'const { chunk } = require("@acme/utils");\n';
    assert.match(project({ "a.js": CHUNKS, "b.js": user, "c.js": user }).findingsIn("a.js")[0].message, /use `chunk`/);
    assert.match(project({ "a.js": CHUNKS, "b.js": user }).fix("a.js"), /chunks\(all, 3\)/);
  });

  it("adds as many functions as the steps over a cursor need", () => {
    const p = project({
      "a.js": `export function someIds(cursor) {
  const ids = [];
  while (cursor.hasNext() && ids.length < 2) {
    const row = cursor.next();
    if (row.isOpen) {
      ids.push(row.id);
    }
  }
  return { ids, hasMore: cursor.hasNext() };
}`,
    });
    assert.match(p.fix("a.js"), /cursorItems\(cursor\)/);
    assert.ok(p.added().length > 2);
  });

  it("spells an import as the program does, and not as a test beside it", () => {
    const p = project({
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({ module: "ESNext", moduleResolution: "Bundler", noEmit: true }),
      "src/main.ts": 'import { rowsOf } from "./model/rows.js";\nrowsOf([]);\n',
      "src/model/rows.spec.ts": 'import { rowsOf } from "./rows";\nrowsOf([]);\n',
      "src/model/rows.ts": `export function rowsOf(ids: number[]) {
  for (let i = 0; i < ids.length; i += 3) {
    const row = ids.slice(i, i + 3);
    row.reverse();
  }
}`,
    });
    assert.match(p.fix("src/model/rows.ts"), /unloop\/chunks\.js"/);
  });

  it("gives the first import of a file for Node its ending, whatever its neighbours do", () => {
    const p = project({
      "a.js": `import os from "os";\n${CHUNKS}`,
      "b.js": 'import { one } from "./c";',
      "c.js": `export const one = 1;\n${CHUNKS}`,
    });
    assert.match(p.fix("c.js"), /unloop\/chunks"/);
    assert.match(p.fix("a.js"), /unloop\/chunks\.js"/);
  });

  it("puts a copy in the part of the source that an image takes", () => {
    const p = project({ "src/core/a.js": CHUNKS, Dockerfile: "FROM node\nCOPY --from=build /app/src/core /app/src/core\n" });
    p.fix("src/core/a.js");
    assert.deepEqual(p.added(), ["src/core/unloop/chunks.js"]);
  });

  it("gives no ending to an import in a package that exports its TypeScript", () => {
    const fixed = (exports) =>
      project({
        "package.json": { type: "module", exports },
        "tsconfig.json": tsconfig({ module: "ESNext", moduleResolution: "Bundler", noEmit: false }),
        "a.ts":
          "export function f(ids: number[]) {\n  for (let i = 0; i < ids.length; i += 3) ids.slice(i, i + 3).reverse();\n}\n",
      }).fix("a.ts");
    assert.match(fixed("./a.js"), /chunks\.js"/);
    assert.match(fixed("./a.ts"), /chunks"/);
  });

  it("keeps what relies on a type that is not installed, or on that of a bare `{}`", () => {
    const fixed = (code) =>
      project({ "tsconfig.json": tsconfig({ noEmit: true }), "a.ts": `import type { User } from "absent";\n${code}\n` }).fix(
        "a.ts",
      );
    const mails = (type) => `export function f(users: ${type}[]) {
  const mails = new Map<string, number>();
  for (const user of users) {
    if (!user.mail) {
      continue;
    }
    mails.set(user.mail, user.mail.length);
  }
  return [mails];
}`;
    assert.match(fixed(mails("{ mail: string }")), /\.filter\(/);
    assert.match(fixed(mails("User")), /for \(const user/);
    const sizes = (type) => `export const f = (ids: number[])${type} => ids.reduce((all, id) => ({ ...all, [id]: id * 2 }), {});`;
    assert.match(fixed(sizes(": Record<number, number>")), /fromEntries/);
    assert.match(fixed(sizes("")), /\.reduce\(/);
  });

  it("puts a copy beside the helpers that its importer uses already", () => {
    const p = project({ "ui/a.js": `const { one } = require("../lib/one");\n${CHUNKS}`, "lib/one.js": "exports.one = 1;" });
    p.fix("ui/a.js");
    assert.deepEqual(p.added(), ["lib/unloop/chunks.js"]);
  });

  for (const [what, files] of [
    ["a page about licences", { "app/license/page.js": "" }],
    ["the licence of its paid edition", { "app/LICENSE.md": "# The Acme Enterprise License" }],
  ])
    it(`rewrites the project's own code beside ${what}`, () =>
      assert.match(project({ "app/ids.js": CHUNKS, ...files }).fix("app/ids.js"), /chunks\(all, 3\)/));

  it("keeps the item's name where an earlier callback uses it too", () =>
    assert.match(
      within("  const out = [];\n  xs.filter((n) => n > 1).forEach((n) => {\n    out.push(n * 2);\n  });\n  return out;").fix(
        "a.ts",
      ),
      /\.map\(\(n\) => n \* 2\)/,
    ));

  it("needs a review where a comment describes the loop that goes", () => {
    const finding = (comment) =>
      within(
        `  // ${comment}\n  for (let i = xs.length - 1; i >= 0; i--) {\n    if (xs[i] === 0) xs.splice(i, 1);\n  }`,
      ).findingsIn("a.ts")[0];
    assert.match(finding("Go backwards, so that no index moves.").assumptions.join(), /comment .* still fits/);
    assert.equal(finding("Zeros are padding.").fix, "safe");
  });

  it("leaves a loop whose long item would go in a list within a choice", () => {
    const p = within(
      "const out = [];\n for (const x of xs) {\n const y = ys[x];\n if (y > 0) out.push({\n x,\n y,\n });\n }\n return out;",
    );
    assert.ok(p.findingsIn("a.ts")[0].isMarginal);
  });

  it("looks up once what the loop looks up once", () => {
    const body = "const out = [];\n for (const x of xs) {\n const y = ys[x];\n if (y > 0) out.push({ x, y });\n }\n return out;";
    const text = within(body).fix("a.ts");
    assert.deepEqual([text.includes("for ("), text.split("ys[x]").length - 1], [false, 1]);
  });

  const HINTS = [
    [/copy every item/, "for (const n of table.values()) {\n if (n > 1) return 1;\n }"],
    [/copy every entry/, "const m = new Map<string, number>();\n for (const [k, n] of table) m.set(k, n + 1);\n return m;"],
    [/need braces/, "if (ys.length > 0)\n for (const x of xs) if (x > 1) return 1;"],
    [/by one index/, "const left = xs;\n let d = 0;\n for (let i = 0; i < left.length; i++) d += left[i] - ys[i];\n return d;"],
    [/test again/, "for (const x of xs) {\n if (x > 1) return x * 2;\n }\n return undefined;"],
    [/but the length/, "const out = [];\n for (let i = 0; i < xs.length; i++) out.push(0);\n return out;"],
    [
      /another loop goes on/,
      "const out: number[] = [];\n for (const x of xs) out.push(x * 2);\n for (const y of ys) out.push(y);\n return out;",
    ],
    [
      /hide in a test/,
      "const failed = [];\n for (const x of xs) if (!saveRow(x)) failed.push(x);\n return failed;\n function saveRow(n: number) { return n > 1; }",
    ],
    [
      /nest one choice/,
      "const out = [];\n for (const x of xs) {\n if (x < 0) out.push(0);\n else out.push(x > 9 ? 9 : x);\n }\n return out;",
    ],
    [
      /statements of its own/,
      "const m = new Map<number, number>();\n for (const x of xs) {\n const y = Math.abs(x);\n m.set(y, y * x);\n }\n return m;",
    ],
    [
      /lose the names/,
      "for (const x of xs) {\n if (x < 0) continue;\n const low = ys.length;\n const high = low + 9;\n if (x > low && x < high) return true;\n }\n return false;",
    ],
    [/a cast would/, "const out: (1 | 2)[] = [];\n for (const x of xs) if (x > 0) out.push(x as 1 | 2);\n return out;"],
    [/nothing reads/, "const out = [];\n for (const x of xs) out.push(x * 2);"],
    [/caches its length/, "for (let i = 0, n = xs.length; i < n; i++) if (xs[i] > 1) return true;\n return false;"],
    [/comment would have/, "// Loop over them all.\n for (const x of xs) if (x > 1) return 1;"],
    [/so much in it/, "let far = 0;\n for (const x of xs) if (Math.abs(x) > far) far = Math.abs(x);\n return far;"],
  ];
  for (const [reason, body] of HINTS) {
    it(`is only a hint, saying ${reason.source}`, () => {
      const [{ message, isMarginal }] = within(body).findingsIn("a.ts");
      assert.match(message, reason);
      assert.ok(isMarginal);
    });
  }
});
