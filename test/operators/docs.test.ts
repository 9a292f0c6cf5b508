import assert from "node:assert/strict";
import fs from "node:fs";
import * as library from "../../operators/index";
import { documented, operatorDocs, readDocs } from "../../scripts/build/library-docs";
import { GOALS } from "../../scripts/build/library-goals";
import { MANUAL, updatedManual } from "../../scripts/build/library-manual";
import { flatten } from "../../scripts/build/library-source";
import { operatorsOf } from "./cases";

describe("the operators' docs", () => {
  const docs = readDocs(documented(flatten("index")).body);
  const namesOf = (isOwner) =>
    docs
      .filter(({ owner }) => isOwner(owner))
      .map(({ name }) => name)
      .sort();

  for (const { name, owner, example } of docs) {
    it(`${owner ?? "function"} ${name}: the example gives what it says`, async () => {
      const [, setup, last, expected] = /^([^]*?)(.*);\n\/\/ => (.*)$/.exec(example);
      const run = new Function(...Object.keys(library), `return (async () => { ${setup} return [${last}, ${expected}]; })();`);
      assert.deepEqual(...(await run(...Object.values(library))));
      assert.match(example, new RegExp(`\\b${name}\\(`));
      assert.equal(example.includes("asyncStream("), name === "asyncStream" || Boolean(owner?.startsWith("Async")));
    });
  }

  it("give an example for every function and method", () => {
    assert.deepEqual(
      namesOf((owner) => !owner),
      Object.keys(library).sort(),
    );
    assert.deepEqual(
      namesOf((owner) => owner?.startsWith("Stream")),
      operatorsOf(library.stream([])),
    );
    assert.deepEqual(
      namesOf((owner) => owner?.startsWith("Async")),
      operatorsOf(library.asyncStream([])),
    );
  });

  it("list every name once in the manual's index", () => {
    assert.deepEqual(
      Object.values(GOALS)
        .flat()
        .map(([, name]) => name)
        .sort(),
      [...operatorDocs().keys()].sort(),
    );
  });

  it("are current in the manual", () => {
    const manual = fs.readFileSync(MANUAL, "utf8");
    assert.ok(manual === updatedManual(manual), "docs/operators.md is out of date: run `npm run docs:operators`");
  });
});
