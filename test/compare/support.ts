import assert from "node:assert/strict";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { compareWith } from "../../server/compare/comparer";
import { conduct } from "../../server/compare/runtime/conduct";
import type { Sequel } from "../../server/compare/lift/experiment";
import type { Assumption } from "../../server/rewrite/gate/assumptions";
import { wordAssumptions } from "../../server/rewrite/gate/wording";
import type { Finding } from "../../server/rewrite/finding";

/** No DOM, which takes longer to load than most of these tests take to run. */
export const unitOf = (fileName: string, source: string) => standaloneUnit(fileName, source, { lib: ["lib.es2023.d.ts"] });

/** In this process, and with no deadline that a busy machine could reach. */
export const compareHere = (unit, finding: Finding, sequel?: Sequel) =>
  compareWith((job) => conduct(job, 600_000), unit, finding, sequel);

export interface Options {
  fileName?: string;
  /** Each subject is given by its code. */
  assumed?: Assumption<string>[];
  sequel?: Sequel;
}

/** A finding that replaces the statements between « and » with `rewritten`, in which `stream` and `removeIf` are the library's. */
export function handMade(marked: string, rewritten: string, { fileName = "/case.ts", assumed = [] }: Options = {}) {
  const source = marked.replace(/[«»]/g, "");
  const subject = (text: string) => ({
    text,
    quoted: `\`${text}\``,
    start: source.indexOf(text),
    end: source.indexOf(text) + text.length,
  });
  const data: Assumption[] = JSON.parse(JSON.stringify(assumed), (key, value) =>
    /^(of|as|from|\d+)$/.test(key) && typeof value === "string" ? subject(value) : value,
  );
  const assumptions = wordAssumptions(data);
  const region = { start: marked.indexOf("«"), end: marked.indexOf("»") - 1 };
  const loop = {
    start: region.start + source.slice(region.start).search(/\b(for|while) (await )?\(|\w+\.forEach/),
    end: region.end,
  };
  const imports = [...new Set(rewritten.match(/\b(stream|asyncStream|removeIf)(?=\()/g))].map((name) => ({ name, local: name }));
  const rewrite = { uses: [], edits: [{ ...region, text: rewritten }], imports, region, preview: rewritten };
  const fix = assumptions.length > 0 ? "review" : "safe";
  const finding: Finding = {
    rule: "hand-made",
    family: "collect",
    fix,
    header: loop,
    loop,
    message: "",
    explanation: "",
    assumptions,
    assumed: data,
    rewrite,
  };
  return { unit: unitOf(fileName, source), finding };
}

export function compare(marked: string, rewritten: string, options?: Options) {
  const { unit, finding } = handMade(marked, rewritten, options);
  return compareHere(unit, finding, options?.sequel);
}

export async function agrees(marked: string, rewritten: string, options?: Options) {
  const comparison = await compare(marked, rewritten, options);
  assert.equal(comparison.result, "agrees", JSON.stringify(comparison));
  return comparison.inputs;
}

export async function differs(marked: string, rewritten: string, options?: Options) {
  const comparison = await compare(marked, rewritten, options);
  assert.ok(comparison.result === "differs", JSON.stringify(comparison));
  return comparison.difference;
}
