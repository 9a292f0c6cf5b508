// Give the names of some parts to run only those: tsx scripts/bench/analyzer.ts edit scaling
// With UNLOOP_BENCH_ROOT, every part but `memory` measures the build in that checkout.
// UNLOOP_BENCH_ROUNDS sets the rounds of `check`, 7 by default; the slower measures get a share of that.
import { measureCheck, measureCorpusMemory, measureScaling } from "./analyzer-check";
import { measureEdit, measureEditMemory } from "./analyzer-edit";

const PARTS = {
  check: measureCheck,
  edit: measureEdit,
  scaling: measureScaling,
  corpus: measureCorpusMemory,
  memory: measureEditMemory,
};

async function main(asked: readonly string[]): Promise<void> {
  for (const [name, measure] of Object.entries(PARTS)) if (asked.length === 0 || asked.includes(name)) await measure();
}

void main(process.argv.slice(2));
