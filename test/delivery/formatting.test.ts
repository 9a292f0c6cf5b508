import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { format } from "prettier";
import { loopBecoming, project } from "./support";

const LOOP = loopBecoming(
  `const bursts = $groupRuns(posts.map((post) => post.at), (previous, next) => next - previous < limits["gap"]);`,
);
const SOURCE = `import { limits } from "./limits";\n\nconst posts = [{ at: 1, text: "a" }];\n${LOOP}\nexport const size = (list) => list.length;\n`;
const NARROW = { singleQuote: true, semi: false, arrowParens: "avoid", tabWidth: 4, printWidth: 60, trailingComma: "none" };
const styled = (text, options) => format(text, { parser: "typescript", ...options });

function withPrettier(p) {
  fs.mkdirSync(p.at("node_modules"), { recursive: true });
  fs.symlinkSync(path.dirname(require.resolve("prettier/package.json")), p.at("node_modules/prettier"), "junction");
  return p;
}

async function assertClean(p, options) {
  p.fix("a.ts");
  assert.deepEqual(p.added(), ["unloop/group-runs.ts"]);
  for (const name of ["a.ts", ...p.added()]) assert.equal(p.read(name), await styled(p.read(name), options), name);
}

describe("formatting", () => {
  it("follows Biome where Prettier's configuration was left behind", async () => {
    const options = { printWidth: 80 };
    const stray = "export const   stray = 1;\n";
    const filler = Array.from({ length: 20 }, (_, at) => `export const n${at} = ${at};\n`).join("");
    const p = project({
      ".prettierrc": { printWidth: 200 },
      "biome.json": { formatter: { indentStyle: "space" } },
      "a.ts": `${filler}${loopBecoming("const bursts = $groupRuns([n0, n1, n2], (previous, next) => next - previous < n3 + n4 + n5);")}\nexport const last = 0;\n${stray}`,
    });
    p.fix("a.ts");
    const fixed = p.read("a.ts").replace(stray, "");
    assert.equal(fixed, await styled(fixed, options));
  });

  const CONFIGS = [
    ["JSON", { ".prettierrc": NARROW }, NARROW],
    [
      "YAML with overrides",
      { ".prettierrc.yml": "semi: false\noverrides:\n  - files: '*.ts'\n    options: { printWidth: 50 }" },
      { semi: false, printWidth: 50 },
    ],
    [
      "package.json and .editorconfig",
      { "package.json": { prettier: { semi: false } }, ".editorconfig": "[*]\nindent_style = tab" },
      { semi: false, useTabs: true },
    ],
    [
      "the options of ESLint's Prettier rule",
      { "package.json": { eslintConfig: { rules: { "prettier/prettier": ["error", NARROW] } } } },
      NARROW,
    ],
    [
      "a mere dependency on Prettier 2",
      { "package.json": { devDependencies: { prettier: "^2.8.0" } } },
      { trailingComma: "es5" },
    ],
    [
      "biome.jsonc",
      { "biome.jsonc": `// ours\n{ "javascript": { "formatter": { "quoteStyle": "single" } } }` },
      { useTabs: true, singleQuote: true },
    ],
  ];
  for (const [what, files, options] of CONFIGS) {
    it(`keeps a check passing that is set up by ${what}, with nothing installed or trusted`, async () =>
      assertClean(project({ ...files, "a.ts": await styled(SOURCE, options) }, { isTrusted: false }), options));
  }

  const SCRIPT = `require("fs").writeFileSync(__dirname + "/node_modules/ran", ""); console.log("noise");`;

  it("runs the project's own Prettier and its script where the workspace is trusted", async () => {
    const config = `${SCRIPT} module.exports = ${JSON.stringify(NARROW)};`;
    await assertClean(withPrettier(project({ "prettier.config.cjs": config, "a.ts": await styled(SOURCE, NARROW) })), NARROW);
  });

  for (const files of [
    { "prettier.config.cjs": SCRIPT },
    { ".prettierrc": `"./x.cjs"` },
    { ".prettierrc": { plugins: ["./x.cjs"] } },
  ]) {
    it(`runs nothing of an untrusted workspace for ${JSON.stringify(files).slice(0, 40)}`, () => {
      const p = withPrettier(project({ ...files, "x.cjs": SCRIPT, "a.ts": SOURCE }, { isTrusted: false }));
      assert.match(p.fix("a.ts"), /groupRuns\(/);
      assert.equal(fs.existsSync(p.at("node_modules/ran")), false);
    });
  }

  it("still fixes when the configuration is broken or ends the process", () => {
    for (const files of [{ ".prettierrc": "{ oh: [no" }, { "prettier.config.cjs": "process.exit(1);" }])
      assert.match(withPrettier(project({ ...files, "a.ts": SOURCE })).fix("a.ts"), /groupRuns\(/);
  });

  it("touches no other line of a file that was not clean", () => {
    const stray = "const   untidy=1\n\n";
    const rest = "tidy();\n".repeat(20);
    const text = project({ ".prettierrc": {}, "a.ts": `import a from "a";\n\n${stray}${LOOP}\n${rest}` }).fix("a.ts");
    assert.ok(text.includes(`${stray}const bursts = groupRuns(\n`) && text.endsWith(`);\n${rest}`), text);
  });

  it("keeps Prettier away from a file that .prettierignore lists", () => {
    const files = { ".prettierrc": { useTabs: true }, "a.ts": SOURCE };
    const copyWith = (more) => {
      const p = project({ ...files, ...more });
      p.fix("a.ts");
      return p.read("unloop/group-runs.ts");
    };
    assert.match(copyWith({}), /\n\tconst runs/);
    assert.match(copyWith({ ".prettierignore": "*.ts" }), /\n {2}const runs/);
  });

  it("gives a copy the importer's habits and the .editorconfig where there is no formatter", () => {
    const p = project({
      ".editorconfig": "[*]\nindent_size = 3",
      "a.js": `const a = require('a')\r\nfunction f () {}\r\n${LOOP.replaceAll("\n", "\r\n")}`,
    });
    p.fix("a.js");
    assert.match(p.read("unloop/group-runs.js"), /function groupRuns \(items, together\) \{\r\n {3}const runs = \[\]\r\n/);
  });
});
