import assert from "node:assert/strict";
import { BUG, cliProject } from "../cli/support";
import { createService } from "../../server/service/service";
import { scratch } from "./support";

const FILES = ["a.js", "app/(shop)/c.js", "app/[id]/d.js", "gen/b.js", "gen/keep.js"];
const sources = Object.fromEntries(FILES.map((name) => [name, BUG]));

function excludedBy(manifestFor) {
  const p = scratch(sources);
  p.write("package.json", manifestFor(p.folder));
  const { files } = createService({ log: assert.fail }).listFiles([p.folder]);
  return FILES.filter((name) => !files.includes(p.at(name)));
}

describe("exclude", () => {
  const GEN = ["gen/b.js", "gen/keep.js"];
  for (const [exclude, expected] of [
    [["gen/**", "!gen/keep.js"], ["gen/b.js"]],
    [["!gen/keep.js", "gen"], ["gen/b.js"]],
    [["gen", "!gen/*.js", "gen/b.js"], ["gen/b.js"]],
    [["**", "!app", "!a.js"], GEN],
    [["!(app|gen)"], ["a.js"]],
    [[".\\gen\\"], GEN],
    [["gen\\*.js", "!gen\\keep.js"], ["gen/b.js"]],
    [["app/\\[id\\]"], ["app/[id]/d.js"]],
    [
      ["app/[id]", "app/(shop)"],
      ["app/(shop)/c.js", "app/[id]/d.js"],
    ],
    ["gen", GEN],
    ["a.js, gen/{b,keep}.js", ["a.js", ...GEN]],
  ]) {
    it(`understands ${JSON.stringify(exclude)}`, () =>
      assert.deepEqual(
        excludedBy(() => ({ unloop: { exclude } })),
        expected,
      ));
  }

  it("understands an absolute path", () =>
    assert.deepEqual(
      excludedBy((folder) => ({ unloop: { exclude: [`${folder}/gen`] } })),
      GEN,
    ));

  it("is read from a package.json with a comment and a trailing comma", () => {
    assert.deepEqual(
      excludedBy(() => '{ /* ours */ "unloop": { "exclude": ["gen",] }, }'),
      GEN,
    );
  });

  for (const [manifest, cause] of [
    [{ unloop: { exclude: { gen: true } } }, /must be a list/],
    [{ unloop: { exclude: ["vendor", 3] } }, /3 is none/],
    [{ unloop: { exclude: ["gen/{b,keep"] } }, /bracket/],
    [{ unloop: { exclude: ["!a.js"] } }, /only patterns that start with "!"/],
    [{ unloop: { excludes: ["gen"] } }, /"excludes" is not a setting/],
    [{ unloop: ["gen"] }, /must be an object/],
    ['{ "unloop": { "exclude": ["gen" }', /not valid JSON/],
  ]) {
    it(`writes nothing under ${JSON.stringify(manifest)}, and says why`, () => {
      const p = cliProject({ "package.json": manifest, "gen/b.js": BUG });
      const { status, stderr } = p.unloop("fix", "--bugs");
      assert.deepEqual([status, p.read("gen/b.js")], [1, BUG]);
      assert.match(stderr, cause);
    });
  }
});
