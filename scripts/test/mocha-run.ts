import Mocha from "mocha";
import fs from "node:fs";
import { format } from "node:util";
import type { Tally } from "./tally";

export interface MochaJob {
  readonly files: readonly string[];
  readonly options: Mocha.MochaOptions;
  /** Where the counts go. */
  readonly tallyFile: string;
  /** Put before each line of the report, to tell it from other output. */
  readonly marker?: string;
}

export async function runMocha({ files, options, tallyFile, marker }: MochaJob): Promise<void> {
  if (marker) Mocha.reporters.Base.consoleLog = (...args: unknown[]) => console.log(marker + format(...args));
  const mocha = new Mocha({ forbidOnly: true, ...options });
  for (const file of files) mocha.addFile(file);
  const { passes, failures, pending } = await new Promise<Mocha.Stats>((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats!));
  });
  fs.writeFileSync(tallyFile, JSON.stringify({ passed: passes, failed: failures, skipped: pending } satisfies Tally));
}
