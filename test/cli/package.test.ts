import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { scratch, tsconfig } from "../service/support";
import { BUG, PLAIN_ENV, ROOT, SAFE, SAFE_OUTPUT } from "./support";

describe("the npm package, installed outside the checkout", () => {
  const p = scratch({ "package.json": { name: "user", private: true }, "a.js": SAFE, "b.mjs": SAFE });
  const shell = (command, cwd = p.folder) => execSync(command, { cwd, encoding: "utf8", env: PLAIN_ENV, stdio: "pipe" });
  const unloop = (args) => shell(`"${p.at("node_modules/.bin/unloop")}" ${args}`);
  let packed;

  before(function () {
    this.timeout(180_000);
    const { folder } = scratch();
    [packed] = JSON.parse(shell(`npm pack --json --ignore-scripts --pack-destination "${folder}"`, ROOT));
    shell(`npm install --save-dev --offline --no-audit --no-fund "${path.join(folder, packed.filename)}"`);
  });

  it("holds the build and the manual, and needs no other package", () => {
    assert.deepEqual(
      packed.files.map((file) => file.path).filter((name) => !/^dist\/|^docs\/.*\.md$/.test(name)),
      ["LICENSE", "README.md", "package.json"],
    );
    assert.deepEqual(
      fs.readdirSync(p.at("node_modules")).filter((name) => !name.startsWith(".")),
      ["unloop"],
    );
  });

  it("fixes with imports of the package, which both module systems load", () => {
    unloop("fix");
    for (const name of ["a.js", "b.mjs"]) {
      assert.match(p.read(name), /"unloop"/);
      assert.equal(p.node(name).stdout, SAFE_OUTPUT);
    }
    assert.equal(fs.existsSync(p.at("unloop")), false);
  });

  it("fixes TypeScript against the package's types", () => {
    p.write("typed/tsconfig.json", tsconfig({ module: "nodenext", noEmit: true }));
    const text = SAFE.replace("groups = []", "groups: number[][] = []").replace(/console.*/, "export { groups };");
    for (const name of ["typed/a.mts", "typed/b.cts"]) p.write(name, text);
    assert.match(unloop("fix typed"), /Rewrote 2 loops/);
    assert.equal(p.tsc("-p", "typed").stdout, "");
  });

  it("lints through ESLint, with a link to a rule page that is there", () => {
    p.write("eslint.config.mjs", 'import unloop from "unloop/eslint";\nexport default [unloop.configs.recommended];\n');
    p.write("linted/bug.js", BUG);
    const eslint = path.join(ROOT, "node_modules/eslint/bin/eslint.js");
    const { results, metadata } = JSON.parse(p.node(eslint, "--format", "json-with-metadata", "linted").stdout);
    const [{ ruleId }] = results[0].messages;
    assert.equal(ruleId, "unloop/skipping-removal");
    assert.match(fs.readFileSync(new URL(metadata.rulesMeta[ruleId].docs.url), "utf8"), /skipping-removal/);
  });

  it("evaluates with the library in scope", () => {
    assert.match(unloop(`eval -e "stream([1, 2, 3]).sum()"`), /\b6\b/);
  });

  it("runs from its code cache, and past one that is no good", () => {
    const cache = p.at("node_modules/unloop/.cache/code");
    // A very short run saves no cache.
    p.write("linger.cjs", "setTimeout(() => {}, 600);");
    const expected = p.node("--require", "./linger.cjs", "node_modules/unloop/dist/unloop.cjs", "check", "linger.cjs").stdout;
    assert.ok(fs.readdirSync(cache).length > 0);
    for (const name of fs.readdirSync(cache)) fs.writeFileSync(path.join(cache, name), "not compiled code");
    assert.equal(unloop("check linger.cjs"), expected);
  });

  it("keeps a code cache for each set of V8 flags, so that commands do not undo each other's", () => {
    const cache = p.at("node_modules/unloop/.cache/code");
    const stamps = () => fs.readdirSync(cache).map((name) => [name, fs.statSync(path.join(cache, name)).mtimeMs]);
    p.write("linger.cjs", "setTimeout(() => {}, 600);");
    const runBoth = () => {
      for (const command of ["check", "explain"])
        assert.equal(p.node("--require", "./linger.cjs", "node_modules/unloop/dist/unloop.cjs", command).stderr, "");
    };
    runBoth();
    const before = stamps();
    runBoth();
    assert.deepEqual(stamps(), before);
  });
});
