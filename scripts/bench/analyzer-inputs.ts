import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PUBLISHED: Readonly<Record<string, readonly string[]>> = {
  "monaco-editor@0.58.0": ["esm/vs/base", "esm/vs/editor"],
  "webpack@5.114.1": ["lib"],
  "eslint@10.17.0": ["lib"],
  "yjs@13.6.33": ["src"],
  "prosemirror-view@1.44.4": ["src"],
  "prosemirror-model@1.25.13": ["src"],
  "rxjs@7.8.2": ["src"],
};

export const CORPUS_FOLDER = path.join(os.tmpdir(), "unloop-corpus");

/** The source folders of the published packages whose names match. They are fetched once, and never run. */
export function published(names: RegExp): string[] {
  return Object.entries(PUBLISHED).flatMap(([spec, roots]) => {
    if (!names.test(spec)) return [];
    const folder = path.join(CORPUS_FOLDER, spec);
    if (!fs.existsSync(path.join(folder, "package.json"))) {
      fs.mkdirSync(folder, { recursive: true });
      const tarball = execSync(`npm pack --silent ${spec}`, { cwd: folder, encoding: "utf8" }).trim();
      execSync(`tar xzf ${tarball} --strip-components=1`, { cwd: folder });
    }
    return roots.map((root) => path.join(folder, root));
  });
}

export function sourcesIn(folders: readonly string[]): string[] {
  return folders.flatMap((folder) =>
    fs
      .readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
      .map((name) => path.join(folder, name)),
  );
}

export function linesIn(files: readonly string[]): number {
  return files.reduce((sum, file) => sum + fs.readFileSync(file, "utf8").split("\n").length - 1, 0);
}

/** Its source's type is declared in another file, so only the type checker can grade it. */
export const groupingLoop = (id: number): string => `  const runs${id}: Row[][] = [];
  for (const row of table.rows) {
    const last = runs${id}[runs${id}.length - 1];
    if (last && last[last.length - 1].session === row.session) last.push(row);
    else runs${id}.push([row]);
  }
`;

const otherLoop = (id: number): string => `  for (const row of table.rows) {
    if (row.amount > ${id}) report(row.label, row.amount);
    report(table.name, row.session);
  }
`;

/** 50 lines with one loop: published code has about one in 100. */
const section = (id: number, loop: string): string => `
export interface Summary${id} {
  readonly name: string;
  readonly total: number;
  readonly labels: readonly string[];
}

/** Keeps the summaries of the tables seen so far. */
export class Ledger${id} {
  private readonly summaries = new Map<string, Summary${id}>();

  constructor(private readonly limit: number = ${id}) {}

  add(table: Table): Summary${id} | undefined {
    if (table.rows.length > this.limit) {
      throw new RangeError(\`\${table.name} has more than \${this.limit} rows\`);
    }
    const total = table.rows.reduce((sum, row) => sum + row.amount, 0);
    const labels = table.rows.map((row) => row.label.trim().toLowerCase());
    const previous = this.summaries.get(table.name);
    this.summaries.set(table.name, { name: table.name, total, labels });
    return previous;
  }

  describe(name: string): string {
    const summary = this.summaries.get(name);
    switch (summary?.labels.length) {
      case undefined:
        return "unknown";
      case 0:
        return "empty";
      default:
        return summary ? summary.labels.join(", ") : "";
    }
  }
}

/**
 * Walks the table's rows.
 * @param report Hears of what stands out.
 */
export function walk${id}(table: Table, report: (label: string, value: number) => void): void {
  report(table.name, table.rows.length);
${loop}}
`;

/** One loop in ten is an idiom. Modules import their parent in a binary tree, and the shared model. */
export function moduleText(index: number, sections: number): string {
  const parent = index > 0 ? `export { Ledger0 as Parent } from "./module${(index - 1) >> 1}";\n` : "";
  const body = Array.from({ length: sections }, (_, id) =>
    section(id, (index * sections + id) % 10 ? otherLoop(id) : groupingLoop(id)),
  );
  return `import type { Row, Table } from "./model";\n${parent}${body.join("")}`;
}

export function oneFunctionText(loops: number): string {
  const body = Array.from({ length: loops }, (_, id) => groupingLoop(id)).join("");
  return `import type { Row, Table } from "./model";\n\nexport function walk(table: Table): void {\n${body}}\n`;
}

/** A strict TypeScript project in a temporary folder, with `texts` as src/module0.ts and so on. */
export function generatedProject(texts: readonly string[]): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "unloop-bench-")));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const compilerOptions = { strict: true, target: "ES2022", lib: ["ES2022"], module: "Preserve", types: [], noEmit: true };
  const model = `export interface Row { session: number; amount: number; label: string }\nexport interface Table { name: string; rows: Row[] }\n`;
  fs.mkdirSync(path.join(folder, "src"));
  fs.writeFileSync(path.join(folder, "package.json"), "{}");
  fs.writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  fs.writeFileSync(path.join(folder, "src/model.ts"), model);
  for (const [index, text] of texts.entries()) fs.writeFileSync(path.join(folder, `src/module${index}.ts`), text);
  return folder;
}

export const modules = (count: number): string[] => Array.from({ length: count }, (_, index) => moduleText(index, 4));

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
