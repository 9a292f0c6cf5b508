import { isDeepStrictEqual } from "node:util";
import { ts } from "ts-morph";
import * as library from "../../operators";
import { standaloneUnit } from "../../server/analysis/project/standalone";
import { applyEdits } from "../../server/rewrite/delivery/edits";
import { findIdioms } from "../../server/rewrite/find-idioms";
import type { Finding } from "../../server/rewrite/finding";
import type { RewriteStyle } from "../../server/rewrite/style";

export function findingsIn(fileName: string, source: string, options?: ts.CompilerOptions, style?: RewriteStyle): Finding[] {
  return findIdioms(standaloneUnit(fileName, source, { lib: ["lib.es2023.d.ts"], ...options }), { all: true, style });
}

/** The source with these findings' rewrites, less any that overlaps an earlier one, importing from "unloop". */
export function rewritten(source: string, findings: readonly Finding[]): string {
  const rewrites = findings
    .flatMap(({ rewrite }) => rewrite ?? [])
    .filter(({ region }, at, all) => all.slice(0, at).every((other) => other.region.end <= region.start));
  const names = new Set(
    rewrites.flatMap(({ imports }) => imports.map(({ name, local }) => (name === local ? name : `${name} as ${local}`))),
  );
  const edited = applyEdits(
    source,
    rewrites.flatMap(({ edits }) => edits),
  );
  return names.size > 0 ? `import { ${[...names].join(", ")} } from "unloop";\n${edited}` : edited;
}

const MOST_ROUNDS = 20_000;

/** Makes every loop give up in the end, since a mutant may have lost its way out. */
const withFuel: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const { factory } = context;
  const visit = (given: ts.Node): ts.Node => {
    const node = ts.visitEachChild(given, visit, context);
    if (!ts.isIterationStatement(node, false)) return node;
    const burn = factory.createExpressionStatement(
      factory.createCallExpression(factory.createIdentifier("burnFuel"), undefined, []),
    );
    return ts.visitEachChild(
      node,
      (child) => (child === node.statement ? factory.createBlock([burn, node.statement]) : child),
      context,
    );
  };
  return ts.visitNode(file, visit) as ts.SourceFile;
};

let fuel = 0;

function burnFuel() {
  if (fuel-- < 0) throw Object.assign(new Error("endless loop"), { name: "Endless" });
}

type Run = (xs: number[]) => unknown;

export function load(source: string): Record<string, Run> {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS };
  const { outputText } = ts.transpileModule(source, { compilerOptions, transformers: { before: [withFuel] } });
  const exports = {};
  fuel = MOST_ROUNDS;
  new Function("exports", "require", "burnFuel", outputText)(exports, () => library, burnFuel);
  return exports;
}

/** Every list of up to four of these values, then longer ones from a fixed seed. */
export const INPUTS: number[][] = [[]];
for (const xs of INPUTS) if (xs.length < 4) INPUTS.push(...[0, 1, 2, 5].map((x) => [...xs, x]));
let seed = 1;
export const random = (below: number) => (seed = (seed * 48271) % 2147483647) % below;
for (let i = 0; i < 60; i++) INPUTS.push(Array.from({ length: random(14) }, () => random(12) - 3));
export const INPUTS_WITH_NAN = [
  ...INPUTS,
  [NaN],
  [NaN, NaN],
  [1, NaN, 1],
  [NaN, 1, 2],
  [2, NaN, NaN, 5],
  [0, -0, 0],
  [Infinity, 1],
];

async function outcome(run: Run, input: number[]) {
  const xs = [...input];
  fuel = MOST_ROUNDS;
  try {
    return { value: await run(xs), xs };
  } catch (error) {
    return { threw: (error as Error).name, xs };
  }
}

/** The first input on which the two differ, in words. `isFair` leaves out inputs by what the first did with them. */
export async function firstDifference(
  a: Run,
  b: Run,
  inputs = INPUTS,
  isFair = (_threw?: string) => true,
): Promise<string | undefined> {
  for (const input of inputs) {
    const before = await outcome(a, input);
    if (!isFair(before.threw)) continue;
    const after = await outcome(b, input);
    if (!isDeepStrictEqual(before, after)) return `[${input}]: ${JSON.stringify(before)} became ${JSON.stringify(after)}`;
  }
  return undefined;
}
