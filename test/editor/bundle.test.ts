import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { listFiles, PackageManager } from "@vscode/vsce";
import manifest from "../../package.json";
import { ROOT } from "../../scripts/editor/tools";
import { thirdPartyNotices } from "../../scripts/package/notices";

const read = (file: string) => fs.readFileSync(path.join(ROOT, file), "utf8");
/** esbuild heads each module's code with its path. */
const modulesOf = (bundle: string) => [...read(bundle).matchAll(/^\/\/ ((?:[\w-]+:)?[\w@./-]+)$/gm)].map((match) => match[1]!);
const requiresOf = (bundle: string) => [...read(bundle).matchAll(/\brequire\("([^"]+)"\)/g)].map((match) => match[1]!);

describe("the extension's bundle", () => {
  const ANALYZER =
    /ts-morph|typescript|compiler\.cjs|server\.cjs|^(operators|generated)\/|^server\/(analysis|idioms|rewrite|service)\//;

  it("holds no analyzer code and loads none, unlike the server's", () => {
    const analyzerIn = (bundle: string) => [...modulesOf(bundle), ...requiresOf(bundle)].filter((name) => ANALYZER.test(name));
    assert.ok(modulesOf(manifest.main).includes("extension/extension.ts"));
    assert.deepEqual(analyzerIn(manifest.main), []);
    assert.notDeepEqual(analyzerIn("dist/server.cjs"), []);
  });

  it("loads no network client, and nor does the server's", () => {
    const network = [manifest.main, "dist/server.cjs"]
      .flatMap(requiresOf)
      .filter((name) => /^(node:)?(https?|http2|tls|dgram|dns)$/.test(name));
    assert.deepEqual(network, []);
  });
});

describe("the package", () => {
  it("has every file that the manifest names", () => {
    const steps = manifest.contributes.walkthroughs.flatMap((walkthrough) => walkthrough.steps);
    const files = [manifest.main, manifest.icon, ...steps.map(({ media }) => media.markdown)];
    assert.deepEqual(
      files.filter((file) => !fs.existsSync(path.join(ROOT, file))),
      [],
    );
  });

  it("holds the pictures that its README shows", async () => {
    const shown = fs.readFileSync(path.join(ROOT, "README.md"), "utf8").match(/docs\/images\/[\w-]+\.png/g)!;
    const packed = await listFiles({ cwd: ROOT, packageManager: PackageManager.None });
    assert.deepEqual(packed.filter((file) => file.startsWith("docs/")).sort(), [...new Set(shown)].sort());
  });

  it("links its walkthrough only to its own commands", () => {
    const named = JSON.stringify(manifest.contributes.walkthroughs).match(/(?<=[cC]ommand:)[\w.]+/g)!;
    assert.deepEqual(
      named.filter((name) => !manifest.contributes.commands.some(({ command }) => command === name)),
      [],
    );
  });

  it("carries the licences of what it bundles, and not of its tools", () => {
    const notices = read("dist/THIRD-PARTY-NOTICES.txt");
    for (const name of ["typescript (Apache-2.0)", "vscode-languageclient (MIT)", "commander (MIT)"])
      assert.ok(notices.includes(name), name);
    assert.ok(!notices.includes("\nmocha ("));
  });

  it("names a package once, however many of its files are bundled", () => {
    const files = ["index.js", "lib/command.js"].map((file) => path.join(ROOT, "node_modules/commander", file));
    assert.equal(thirdPartyNotices([...files, __filename]).match(/^=+\n.*\n=+$/gm)!.length, 1);
  });
});
