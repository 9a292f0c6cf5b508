// The baseline: a process that only reads and parses the files listed on its standard input. Prints the parsing time alone.
import fs from "node:fs";
import { createRequire } from "node:module";

// An import would first scan the whole compiler for its exports.
const ts = createRequire(import.meta.url)("@ts-morph/common/dist/typescript.js");

let milliseconds = 0;
for (const file of fs.readFileSync(0, "utf8").split("\n")) {
  const text = fs.readFileSync(file, "utf8");
  const start = performance.now();
  ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  milliseconds += performance.now() - start;
}
console.log(milliseconds);
