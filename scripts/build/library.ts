import fs from "node:fs/promises";
import path from "node:path";
import { withItemDefaults } from "../../server/rewrite/delivery/untyped-items";
import { documented, operatorDocs } from "./library-docs";
import { formsOf } from "./library-forms";
import { smallFunctions } from "./library-functions";
import { ENTRY_MODULES, flatten, ROOT } from "./library-source";

/** Builds the package's library in dist/library, and the copies and docs that the server embeds in generated/library.ts. */
export async function buildLibrary(): Promise<void> {
  const { esm, commonjs, declarations: strict } = formsOf(documented(flatten("index")));
  const declarations = withItemDefaults(strict, "any");
  await Promise.all([
    write("dist/library/index.mjs", esm),
    write("dist/library/index.cjs", commonjs),
    write("dist/library/index.d.mts", declarations),
    write("dist/library/index.d.cts", declarations),
    write("generated/library.ts", await embeddedModule(declarations)),
  ]);
}

async function embeddedModule(declarations: string): Promise<string> {
  const { version } = JSON.parse(await fs.readFile(path.join(ROOT, "package.json"), "utf8")) as { version: string };
  const entryPoints = Object.entries(ENTRY_MODULES).map(
    ([name, module]) => [name, formsOf(documented(flatten(module)))] as const,
  );
  const docs = [...operatorDocs()].map(([name, docs]) => {
    const [first, method] = docs.map(({ summary, example }) => ({ summary, example }));
    return [name, { ...first, method }] as const;
  });
  const record = (entries: (readonly [string, unknown])[]): string => JSON.stringify(Object.fromEntries(entries), null, 2);
  return `// Generated from operators/ by scripts/build/library.ts.

export const LIBRARY_VERSION: string = ${JSON.stringify(version)};

export const ENTRY_POINTS: Record<
  string,
  { exports: string[]; typescript: string; esm: string; commonjs: string; declarations: string }
> = ${record(entryPoints)};

/** The package's types, without their comments. */
export const PACKAGE_DECLARATIONS: string = ${JSON.stringify(declarations.replace(/^ *\/\*\*[^]*?\*\/\n/gm, ""))};

export interface SmallFunction {
  /** The edition of the language that its syntax and built-ins need. */
  readonly year: number;
  /** Of its first parameter. \`array-like\` is read by index. */
  readonly takes: "iterable" | "array" | "array-like" | "other";
  /** It is a generator. */
  readonly isLazy: boolean;
  readonly summary: string;
  readonly example: string;
  /** Its file as an ES module: in TypeScript, in JavaScript, and in JavaScript with its types in comments. */
  readonly typescript: string;
  readonly javascript: string;
  readonly jsdoc: string;
}

export const FUNCTIONS: Record<string, SmallFunction> = ${record(smallFunctions())};

interface Doc {
  summary: string;
  example: string;
}

/** Where a name is both a function and a method of the stream, the method's doc is in \`method\`. */
export const OPERATOR_DOCS: Record<string, Doc & { method?: Doc }> = ${record(docs)};
`;
}

/** Writes by renaming, so that a reader never sees half a file. */
async function write(relativePath: string, text: string): Promise<void> {
  const file = path.join(ROOT, relativePath);
  const draft = `${file}.${process.pid}.tmp`;
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(draft, text);
  await fs.rename(draft, file);
}
