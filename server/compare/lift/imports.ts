import { loopsOf } from "../../analysis/file-index";
import { standaloneUnit } from "../../analysis/project/standalone";
import { lookUp } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { Refusal } from "../../evaluator/refusal";
import { isSameFile } from "../../rewrite/delivery/imports";
import type { LibraryImport } from "../../rewrite/finding";
import { closedCodeOf } from "../../samples/lift/closed";
import { HARNESS } from "../../samples/lift/harness";
import type { PackageExport } from "../runtime/contract";

/** The real code of what a rewrite calls: a stand-in would say nothing about it. */
export interface Imports {
  /** An expression for each name. */
  readonly provided: ReadonlyMap<string, string>;
  readonly packages: readonly PackageExport[];
  /** Gives `_.groupBy` a name of its own, since `_` may be a stand-in. */
  renamed(code: string): string;
}

export function importsOf(unit: SourceUnit, imports: readonly LibraryImport[]): Imports {
  const nameOf = (local: string): string => local.replaceAll(".", "$");
  const packages = imports.flatMap(({ name, from }) =>
    from?.kind === "package"
      ? { key: `${from.specifier} ${name}`, name, specifier: from.specifier, file: unit.file.fileName }
      : [],
  );
  const codeOf = ({ name, from }: LibraryImport): string => {
    if (from?.kind === "project") return helperIn(unit, from.file, name);
    const key = JSON.stringify(from?.kind === "package" ? `${from.specifier} ${name}` : name);
    return `${HARNESS}.library${from?.kind === "function" ? ".functions" : ""}[${key}]`;
  };
  return {
    provided: new Map(imports.map((each) => [nameOf(each.local), codeOf(each)])),
    packages,
    renamed: (code) => imports.reduce((text, { local }) => text.replaceAll(`${local}(`, () => `${nameOf(local)}(`), code),
  };
}

function helperIn(unit: SourceUnit, file: string, name: string): string {
  const home = isSameFile(file, unit.file.fileName) ? unit : standaloneUnit(file, unit.readFile?.(file) ?? "");
  // For its parent links.
  loopsOf(home.file);
  const binding = lookUp(name, home.file);
  const closed = binding && closedCodeOf(home, binding);
  if (!closed) throw new Refusal(`The rewrite calls \`${name}\`, which cannot be run without the rest of its file.`);
  return closed.text;
}
