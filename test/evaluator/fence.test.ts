import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { scratch } from "./bundle";
import { evaluate } from "./evaluate";

describe("a run with made-up values", () => {
  let requests = 0;
  const server = http.createServer((_, response) => response.end(String(++requests)));
  before((done) => void server.listen(0, "127.0.0.1", done));
  after(() => void server.close());

  const acts = {
    "writes a file": `fs.writeFileSync(file, "x")`,
    "writes through a promise": `await (await import("node:fs/promises")).appendFile(file, "x")`,
    "writes through a descriptor": `fs.writeSync(fs.openSync(file, "w"), "x")`,
    "writes through a stream": `await new Promise((done) => fs.createWriteStream(file).end("x", done))`,
    "makes a folder": `await new Promise((done) => fs.mkdir(file, done))`,
    "writes from a package": `require("writer")(file)`,
    "starts a program": `require("node:child_process").execFileSync(process.execPath, ["-e", "fs.mkdirSync(process.argv[1])", file])`,
    fetches: `await fetch(address)`,
    "opens a connection": `await new Promise((done) => require("node:http").get(address, done))`,
  };
  for (const [title, act] of Object.entries(acts)) {
    it(`changes nothing outside when the loop ${title}`, async () => {
      const file = path.join(scratch(), "made");
      const before = requests;
      const source = `import fs from "node:fs";
        const file = ${JSON.stringify(file)}, address = "http://127.0.0.1:${server.address().port}";
        $0for (const n of [1]) ${act};`;
      const files = { "node_modules/writer/index.js": `module.exports = (file) => require("fs").writeFileSync(file, "x");` };
      const hasActed = () => fs.existsSync(file) || requests > before;
      await evaluate(source, { files, trace: true, sample: true });
      assert.equal(hasActed(), false);
      await evaluate(source, { files, trace: true });
      assert.equal(hasActed(), true);
    });
  }

  it("still reads files, and lists what it held back", async () => {
    const source = `import { readFileSync, rmSync } from "node:fs";\n$0for (const name of readFileSync("names", "utf8").split(",")) rmSync(name);`;
    const { table } = await evaluate(source, { files: { names: "a,b" }, trace: true, sample: true });
    assert.deepEqual(
      table.rounds.flatMap(({ effects }) => effects),
      ["fs.rmSync('a')", "fs.rmSync('b')"],
    );
  });
});
