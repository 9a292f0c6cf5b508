import assert from "node:assert/strict";
import fc from "fast-check";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { applyEdits, composeEdits } from "../../server/rewrite/delivery/edits";
import { libraryName } from "../../server/rewrite/delivery/imports";
import { loopBecoming, project } from "./support";

describe("libraryName", () => {
  const CASES = [
    ["stream", "a free name", "const a = { stream: 1 }; a.stream; const { stream: b } = a; // stream"],
    ["unloopStream", "a declared name", "function f(stream) {}"],
    ["unloopStream", "a global in use", "stream.write();"],
    ["unloopStream", "a shorthand property", "const a = { stream };"],
    ["unloopStream", "Node's module", `import stream from "node:stream";`],
    ["unloopStream", "another module's export", `import { stream } from "./stream";`],
    ["unloopStream", "a type-only import", `import type { stream } from "unloop";`],
    ["unloopStream2", "a taken alias", "let stream, unloopStream;"],
    ["stream", "an import of the package", `import { stream } from "unloop"; stream([]);`],
    ["s", "a renamed import of a copy", `import { stream as s } from "../unloop/stream.js";`],
    ["s", "a renamed require", `const { stream: s } = require("unloop");`],
    ["unloopStream", "a shadowed import", `import { stream } from "unloop"; function f(stream) {}`],
    ["unloopStream", "a require that runs late", `main(); const { stream } = require("unloop");`],
  ];
  for (const [name, what, text] of CASES) {
    it(`is ${name} given ${what}`, () => assert.equal(libraryName(standaloneUnit("/none/src/a.ts", text), "stream"), name));
  }
});

describe("import edits", () => {
  /** `@` stands for the loop before, and for what it became after. */
  function check(name, before, after, code = "$stream(xs)") {
    const p = project({
      "package.json": { dependencies: { unloop: "file:unloop.tgz" } },
      [name]: before.replace("@@", loopBecoming(code)),
    });
    const file = p.at(name);
    const { edits, libraryFiles } = p.service.planChange(file, p.analyze(name).findings);
    assert.equal(applyEdits(p.service.textOf(file), edits), after);
    assert.deepEqual(libraryFiles, []);
  }
  const IMPORT = `import { stream } from "unloop";`;
  const REQUIRE = `const { stream } = require("unloop");`;

  it("come before a loop that opens the file", () => check("a.mjs", "@@\n", `${IMPORT}\n\nstream(xs)\n`));
  it("follow a shebang", () => check("a.js", "#!/bin/node\nf();\n@@", `#!/bin/node\n${REQUIRE}\n\nf();\nstream(xs)`));
  it("follow directives", () => check("a.js", `"use strict";\n\nf();\n@@`, `"use strict";\n\n${REQUIRE}\n\nf();\nstream(xs)`));
  it("follow a licence", () =>
    check("a.mjs", "/* Copyright A */\nf();\n@@", `/* Copyright A */\n\n${IMPORT}\n\nf();\nstream(xs)`));
  it("follow the whole of a licence in line comments", () =>
    check("a.mjs", "// Copyright A\n// and B\nf();\n@@", `// Copyright A\n// and B\n\n${IMPORT}\n\nf();\nstream(xs)`));
  it("follow a banner and triple-slash lines, but not a declaration's comment", () =>
    check(
      "a.ts",
      `// Tools.\n\n/// <reference types="node" />\n/** Does f. */\nexport function f() { @@ }`,
      `// Tools.\n\n/// <reference types="node" />\n\n${IMPORT}\n\n/** Does f. */\nexport function f() { stream(xs) }`,
    ));
  it("keep @ts-check on top and a line's directive on its line", () =>
    check("a.mjs", "// @ts-check\n// @ts-ignore\nf();\n@@", `// @ts-check\n\n${IMPORT}\n\n// @ts-ignore\nf();\nstream(xs)`));
  it("follow the opening imports, in their style", () =>
    check(
      "a.ts",
      "import {a} from 'a' // why\r\n\r\n@@\r\nimport 'late'",
      "import {a} from 'a' // why\r\nimport {stream} from 'unloop'\r\n\r\nstream(xs)\r\nimport 'late'",
    ));
  it("stay above a require that comes after other code", () =>
    check(
      "a.js",
      `const a = require("a");\n@@\nconst b = require("b");`,
      `const a = require("a");\n${REQUIRE}\nstream(xs)\nconst b = require("b");`,
    ));
  it("end in a semicolon where the next line would run on", () =>
    check("a.js", "(() => { f('a')\n@@ })()", "const { stream } = require('unloop');\n\n(() => { f('a')\nstream(xs) })()"));
  it("break a line that a directive shares with code", () =>
    check("a.js", `"use strict";f();@@`, `"use strict";\n\n${REQUIRE}\n\nf();stream(xs)`));
  it("use an alias for a name that is taken", () =>
    check("a.js", "let stream;\n@@", `const { stream: unloopStream } = require("unloop");\n\nlet stream;\nunloopStream(xs)`));
  it("add nothing that is there", () => check("a.ts", `${IMPORT}\n@@`, `${IMPORT}\nstream(xs)`));
  it("merge into an import", () =>
    check(
      "a.ts",
      `import { zip } from "unloop";\n@@`,
      `import { removeIf, stream, zip } from "unloop";\nstream(removeIf)`,
      "$stream($removeIf)",
    ));
  it("merge into an import of several lines, leaving comments with their names", () => {
    check("a.ts", `import {\n\tzip,\n} from "unloop";\n@@`, `import {\n\tstream,\n\tzip,\n} from "unloop";\nstream(xs)`);
    check(
      "a.ts",
      `import {\n\tzip, // why\n} from "unloop";\n@@`,
      `import {\n\tstream,\n\tzip, // why\n} from "unloop";\nstream(xs)`,
    );
  });
  it("leave a namespace import alone", () =>
    check("a.ts", `import * as u from "unloop";\n@@`, `import * as u from "unloop";\n${IMPORT}\nstream(xs)`));
});

describe("composeEdits", () => {
  const recipe = fc.array(fc.tuple(fc.nat(3), fc.nat(3), fc.string({ maxLength: 4 })), { maxLength: 6 });
  function editsFor(text, steps) {
    let end = 0;
    return steps.flatMap(([gap, length, replacement]) => {
      const start = end + gap;
      end = start + length;
      return end <= text.length ? [{ start, end, text: replacement }] : [];
    });
  }

  it("does in one step what two lists of edits do in turn", () => {
    const property = fc.property(recipe, recipe, (a, b) => {
      const original = "abcdefghijklmnop";
      const first = editsFor(original, a);
      const between = applyEdits(original, first);
      const second = editsFor(between, b);
      const result = applyEdits(between, second);
      assert.equal(applyEdits(original, composeEdits(first, second, result)), result);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
