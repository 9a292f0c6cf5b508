import assert from "node:assert/strict";
import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import path from "node:path";
import {
  CORPUS_FOLDER,
  generatedProject,
  linesIn,
  median,
  modules,
  oneFunctionText,
  published,
  sourcesIn,
} from "./analyzer-inputs";

/** `UNLOOP_BENCH_ROOT` names another checkout, already built, to measure in place of this one. */
export const CLI = path.resolve(process.env.UNLOOP_BENCH_ROOT ?? path.join(__dirname, "../.."), "dist/unloop.cjs");
/** One round's ratio can be a quarter off on a shared machine. More rounds, or the other rows in each, would take many minutes. */
const ROUNDS = Number(process.env.UNLOOP_BENCH_ROUNDS ?? 7);
const FEW_ROUNDS = Math.ceil(ROUNDS / 7);
const NO_CODE_CACHE = { UNLOOP_NO_CODE_CACHE: "1" };
const REPORT_MEMORY = `data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))`;

function timed(args: readonly string[], options: SpawnSyncOptions): { ms: number; stdout: string; stderr: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { ...options, encoding: "utf8", maxBuffer: 2 ** 30 });
  assert.ok((status === 0 || status === 1) && stdout, stderr);
  return { ms: performance.now() - start, stdout, stderr };
}

function timedCheck(paths: readonly string[], flags: readonly string[] = [], env = {}): { ms: number; found: number } {
  const { ms, stdout } = timed([CLI, "check", "--format", "json", ...flags, ...paths], { env: { ...process.env, ...env } });
  const { findings } = JSON.parse(stdout) as { findings: unknown[] };
  return { ms, found: findings.length };
}

interface Contender {
  readonly name: string;
  readonly rounds: number;
  run(): { ms: number; found: number };
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

function compare(title: string, cwd: string, folders: readonly string[], count: number): void {
  const files = sourcesIn(folders);
  const input = files.join("\n");
  const eslint = (): ReturnType<Contender["run"]> => {
    const { ms, stdout } = timed([path.join(__dirname, "analyzer-eslint.mjs")], { cwd, input });
    return { ms, found: Number(stdout) };
  };
  const contenders: readonly Contender[] = [
    { name: "unloop check", rounds: count, run: () => timedCheck(folders) },
    { name: "unloop check, first run (no code cache)", rounds: FEW_ROUNDS, run: () => timedCheck(folders, [], NO_CODE_CACHE) },
    { name: "unloop check --all", rounds: FEW_ROUNDS, run: () => timedCheck(folders, ["--all"]) },
    { name: "ESLint with unicorn's loop rules", rounds: FEW_ROUNDS, run: eslint },
  ];
  timedCheck(folders);
  // Each round has baselines of its own, so that a busy moment costs all alike.
  const rounds = Array.from({ length: count }, (_, round) => {
    const { ms, stdout } = timed([path.join(__dirname, "analyzer-parse.mjs")], { input });
    return { process: ms, parse: Number(stdout), runs: contenders.map((each) => (round < each.rounds ? each.run() : undefined)) };
  });
  const [parsing, whole] = [rounds.map(({ parse }) => parse), rounds.map((round) => round.process)].map(median).map(rounded);
  console.log(`\n${title}: ${linesIn(files).toLocaleString("en")} lines in ${files.length} files`);
  console.log(`Baselines: createSourceFile alone ${parsing} ms; its whole process ${whole} ms`);
  const rows = contenders.map(({ name }, index) => {
    const own = rounds.flatMap(({ runs, ...baselines }) => (runs[index] ? [{ ...runs[index], ...baselines }] : []));
    const ratios = own.map(({ ms, parse }) => ms / parse);
    const row = {
      ms: rounded(median(own.map(({ ms }) => ms))),
      "× createSourceFile": rounded(median(ratios)),
      range: `${rounded(Math.min(...ratios))} to ${rounded(Math.max(...ratios))}`,
      "× parsing process": rounded(median(own.map((run) => run.ms / run.process))),
      rounds: own.length,
      findings: own[0]?.found,
    };
    return [name, row];
  });
  console.table(Object.fromEntries(rows));
}

export function measureCheck(): void {
  console.log("Whole processes, as medians. The target is at most 2× on 200,000 lines.");
  compare("Published JavaScript (monaco-editor)", CORPUS_FOLDER, published(/^monaco/), ROUNDS);
  const generated = generatedProject(modules(1030));
  compare("Generated TypeScript, where every idiom needs the type checker", generated, [generated], Math.ceil(ROUNDS / 3));
}

export function measureScaling(): void {
  const cases: Record<string, (size: number) => string> = {
    files: (size) => generatedProject(modules(size)),
    "loops in one function": (size) => generatedProject([oneFunctionText(size)]),
  };
  console.log(`\nTen times the input. "Net" leaves out the time for an input of size 1, which is start-up.`);
  const rows = Object.entries(cases).map(([name, make]) => {
    const folders = [1, 300, 3000].map(make);
    const rounds = Array.from({ length: FEW_ROUNDS }, () => folders.map((folder) => timedCheck([folder])));
    const [one = NaN, small = NaN, large = NaN] = folders.map((_, index) =>
      Math.round(median(rounds.map((runs) => runs[index]?.ms ?? NaN))),
    );
    const ratios = { "× whole": Number((large / small).toFixed(1)), "× net": Number(((large - one) / (small - one)).toFixed(1)) };
    return [name, { "1 (ms)": one, "300 (ms)": small, "3,000 (ms)": large, ...ratios, findings: rounds[0]?.[2]?.found }];
  });
  console.table(Object.fromEntries(rows));
}

export function measureCorpusMemory(): void {
  const folders = published(/./);
  const { ms, stderr } = timed(["--import", REPORT_MEMORY, CLI, "check", "--all", "--format", "json", ...folders], {});
  const megabytes = Math.round(Number(stderr.trim().split("\n").at(-1)) / 1024);
  const lines = linesIn(sourcesIn(folders)).toLocaleString("en");
  console.log(
    `\ncheck --all on ${lines} published lines, in one process: ${Math.round(ms)} ms, peak resident memory ${megabytes} MB (target 1 GB)`,
  );
}
