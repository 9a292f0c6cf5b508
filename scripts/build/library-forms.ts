import { createRequire } from "node:module";
import path from "node:path";
import { ts } from "ts-morph";
import { type FlatModule, parse } from "./library-source";

export interface Forms {
  exports: string[];
  typescript: string;
  esm: string;
  commonjs: string;
  declarations: string;
}

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2018,
  module: ts.ModuleKind.ESNext,
  newLine: ts.NewLineKind.LineFeed,
};
const BLANK_LINE = "// (blank line)";

/** The types of a JavaScript copy are in its declarations, so a project that checks JavaScript should pass over it. */
const UNCHECKED = "// @ts-nocheck\n";

export function formsOf({ body, values, types }: FlatModule): Forms {
  const exportValues = `export ${braced(values)};\n`;
  const typescript = `${body}\n${exportValues}${types.length > 0 ? `export type ${braced(types)};\n` : ""}`;
  const javascript = withoutTypes(body);
  return {
    exports: values,
    typescript,
    esm: `${UNCHECKED}\n${javascript}\n${exportValues}`,
    commonjs: `${UNCHECKED}"use strict";\n\n${javascript}\nmodule.exports = ${braced(values)};\n`,
    declarations: declarationsOf(typescript),
  };
}

/** The folder of lib.*.d.ts, which ts-morph's compiler does not have on disk. */
export const STANDARD_LIBRARIES = path.dirname(createRequire(__filename).resolve("typescript"));

const standardFiles = new Map<string, ts.SourceFile | undefined>();

/** `ts.transpileDeclaration` would be simpler, but it knows no `Symbol.iterator` and declares that method twice. */
function declarationsOf(typescript: string): string {
  const options = {
    ...OPTIONS,
    lib: ["lib.es2018.d.ts"],
    types: [],
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
  };
  const disk = ts.createCompilerHost(options);
  const source = parse(typescript);
  let output = "";
  const host: ts.CompilerHost = {
    ...disk,
    getDefaultLibLocation: () => STANDARD_LIBRARIES,
    getSourceFile(name, version) {
      if (name === source.fileName) return source;
      if (!standardFiles.has(name)) standardFiles.set(name, disk.getSourceFile(name, version));
      return standardFiles.get(name);
    },
    writeFile: (_, text) => void (output = text),
  };
  const { diagnostics } = ts.createProgram([source.fileName], options, host).emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, host));
  return reindented(output);
}

function braced(names: string[]): string {
  const line = `{ ${names.join(", ")} }`;
  return line.length < 100 ? line : `{\n${names.map((name) => `  ${name},\n`).join("")}}`;
}

/** The compiler indents by four spaces. A doc comment's lines have one more. */
function reindented(text: string): string {
  return text.replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2));
}

/** The compiler keeps comments but not blank lines, so these travel as comments. */
function withoutTypes(body: string): string {
  const marked = withoutOverloads(body).replaceAll("\n\n", `\n${BLANK_LINE}\n`);
  const output = ts.transpileModule(marked, { compilerOptions: { ...OPTIONS, alwaysStrict: false } }).outputText;
  return reindented(output)
    .replace(/^"use strict";\n/, "")
    .replace(/^ *\/\/ \(blank line\)$/gm, "")
    .replaceAll("{\n\n", "{\n")
    .trimStart();
}

/** Removes overload signatures and leaves their doc comment, which the compiler would drop, to the implementation. */
function withoutOverloads(body: string): string {
  const signatures: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    const isOverload = (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) && !node.body;
    if (isOverload && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract)) signatures.push(node);
    else node.forEachChild(visit);
  };
  visit(parse(body));
  return signatures.reduceRight((text, node) => text.slice(0, node.getStart()) + text.slice(node.end).trimStart(), body);
}
