// Compares every rewrite in some folders with its loop, and prints the table in docs/figures.md.
// Usage, after `npm run build`: npx tsx scripts/compare-corpus.ts [--verbose] FOLDER…
import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseArgs } from "node:util";

interface Verified {
  readonly file: string;
  readonly line: number;
  readonly fix: string;
  readonly result: string;
  readonly inputs: number;
  readonly detail: string;
}

const CLI = path.join(__dirname, "../dist/unloop.cjs");

function verify(folder: string): Verified[] {
  const options = { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [CLI, "verify", "--all", "--format", "json"], options);
  if (status !== 0 && status !== 1) throw new Error(`Could not verify ${folder}: ${error?.message ?? (stderr || stdout)}`);
  return (JSON.parse(stdout) as { findings: Verified[] }).findings.map((finding) => ({
    ...finding,
    file: path.join(folder, finding.file),
  }));
}

function row(findings: readonly Verified[]): Record<string, number | string> {
  const count = (result: string): number => findings.filter((finding) => finding.result === result).length;
  const agreeing = findings
    .filter(({ result }) => result === "agrees")
    .map(({ inputs }) => inputs)
    .sort((a, b) => a - b);
  return {
    loops: findings.length,
    agree: count("agrees"),
    differ: count("differs"),
    "not run": count("not-run"),
    run: findings.length > 0 ? `${((100 * (findings.length - count("not-run"))) / findings.length).toFixed(1)}%` : "",
    "median inputs": agreeing[agreeing.length >> 1] ?? 0,
  };
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { verbose: { type: "boolean" } } });
if (positionals.length === 0) {
  console.error("Name the folders to measure, such as the source folders of unpacked packages.");
  process.exit(2);
}
const findings = positionals.flatMap(verify).filter(({ fix }) => fix !== "none");
for (const { file, line, fix, result, detail } of findings) {
  if (result === "differs" || (values.verbose && result === "not-run")) console.log(`${fix} ${result} ${file}:${line} ${detail}`);
}
console.table(
  Object.fromEntries(["safe", "review", "bug"].map((kind) => [kind, row(findings.filter(({ fix }) => fix === kind))])),
);
process.exitCode = Number(findings.some(({ fix, result }) => fix === "safe" && result === "differs"));
