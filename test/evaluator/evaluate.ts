import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Evaluator } from "../../server/evaluator/evaluator";
import { createService } from "../../server/service/service";
import { bundle, scratch } from "./bundle";

const service = createService({ log: () => {} });
let evaluator;
after(() => evaluator?.dispose());

/** A statement that no value needs. Any evaluation that runs it fails. */
export const TRAP = `console.log("TRAP")`;

/** Evaluates `source` as the unsaved text of a file, at the cursor `$0` or the selection `«…»`, or else as a whole. */
export async function evaluate(source, options = {}) {
  const { files = {}, name = "main.ts", unsaved = {}, links = {}, ...request } = options;
  const folder = scratch({ "package.json": "{}", [name]: "", ...files });
  for (const [link, target] of Object.entries<string>(links)) {
    fs.mkdirSync(path.dirname(path.join(folder, link)), { recursive: true });
    fs.symlinkSync(path.join(folder, target), path.join(folder, link), "junction");
  }
  const start = source.search(/\$0|«/);
  const place = start < 0 ? "everything" : { start, end: source.includes("»") ? source.indexOf("»") - 1 : start };
  const texts = { ...unsaved, [name]: source.replace(/\$0|«|»/g, "") };
  for (const [file, text] of Object.entries<string>(texts)) service.open({ path: path.join(folder, file), text });
  evaluator ??= new Evaluator(service, bundle("server/evaluator/runtime/job.ts"), { keepSpare: true });
  try {
    const answer = await evaluator.evaluate({
      path: path.join(folder, name),
      place,
      ...request,
      limits: { timeoutMs: 20_000, ...request.limits },
    });
    assert.doesNotMatch(answer.output ?? "", /TRAP/, `ran lines ${answer.lines}`);
    return answer;
  } finally {
    for (const file of Object.keys(texts)) service.close(path.join(folder, file));
  }
}

/** One test for each `[title, source, expected summary, options?]`. */
export function gives(cases) {
  for (const [title, source, expected, options] of cases) {
    it(title, async () => {
      const answer = await evaluate(source, options);
      const said = answer.summary ?? answer.message ?? JSON.stringify(answer);
      if (expected instanceof RegExp) assert.match(said, expected);
      else assert.equal(said, expected);
    });
  }
}
