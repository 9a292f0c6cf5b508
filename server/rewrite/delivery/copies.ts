import path from "node:path";
import { ENTRY_POINTS, LIBRARY_VERSION } from "../../../generated/library";
import { isTypeScriptFile } from "../../analysis/project/parse";
import { statOf } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import { isLibraryCopy, readHeader, withHeader } from "./copy-header";
import { lineEndOf } from "./import-style";
import { DeliveryError, type DeliveryContext, refuseForeignFile, shownPath } from "./placement";

export interface LibraryFile {
  readonly path: string;
  readonly text: string;
}

const NOTICE = `// A copy of Unloop's operator library (MIT licence). Unloop keeps it up to date unless you edit it.
/* eslint-disable */
`;

export function entryOf(exportName: string): string | undefined {
  return Object.keys(ENTRY_POINTS).find((name) => ENTRY_POINTS[name]?.exports.includes(exportName));
}

/** One that every tool treats as it does the importer, and that no other kind of importer needs for another format. */
export function extensionFor({ file, isTypeScript, moduleKind }: SourceUnit): string {
  const explicit = /\.[cm][jt]s$/i.exec(file.fileName)?.[0].toLowerCase();
  return explicit ?? (isTypeScript ? ".ts" : moduleKind() === "commonjs" ? ".cjs" : ".js");
}

function isNewer(version: string, than: string): boolean {
  const [a, b] = [version, than].map((text) => text.split(".").map((part) => parseInt(part)));
  const differing = [0, 1, 2].find((index) => a?.[index] !== b?.[index]);
  return differing !== undefined && (a?.[differing] ?? 0) > (b?.[differing] ?? 0);
}

/** Nothing if the file that is there will do. */
function fileToWrite(
  file: string,
  body: string,
  needed: readonly string[],
  unit: SourceUnit,
  context: DeliveryContext,
): LibraryFile[] {
  const { workspace } = context;
  const current = withHeader(LIBRARY_VERSION, NOTICE + body);
  const existing = workspace.disk.readFile(file);
  const write = [
    { path: file, text: current.replaceAll("\n", lineEndOf(existing ?? unit.file.text) === "\r\n" ? "\r\n" : "\n") },
  ];
  if (existing === undefined && !statOf(file)) return write;

  const shown = shownPath(file, unit, context);
  if (existing === undefined || !isLibraryCopy(existing)) refuseForeignFile(shown);
  const header = readHeader(existing);
  const defines = (text: string, name: string): boolean => new RegExp(`^[^/*\\n]*\\*?\\s*\\b${name}\\s*[(<]`, "m").test(text);
  const missing = needed.find((name) => /^\w+$/.test(name) && defines(body, name) && !defines(existing, name));
  const isOurs = header && !header.isEdited && !isNewer(header.version, LIBRARY_VERSION);
  if (isOurs && (missing || isNewer(LIBRARY_VERSION, header.version))) return write;
  if (missing) throw new DeliveryError(`${shown} was edited and has no ${missing}: delete it to get a fresh copy`);
  return [];
}

/** A compiler that emits JavaScript importers would take declarations for the copy itself, and leave that out. */
function wantsDeclarations({ isTypeScript, isTypeChecked, options }: SourceUnit): boolean {
  const emitsJavaScript = options.outDir && !options.noEmit && !options.emitDeclarationOnly;
  return !isTypeScript && isTypeChecked && !emitsJavaScript;
}

/** What must be written for `copy` to offer the `needed` operators to `unit`. */
export function filesFor(copy: string, needed: readonly string[], unit: SourceUnit, context: DeliveryContext): LibraryFile[] {
  const entry = ENTRY_POINTS[path.parse(copy).name];
  if (!entry) return [];
  if (isTypeScriptFile(copy)) return fileToWrite(copy, entry.typescript, needed, unit, context);
  const isCommonJs = copy.endsWith(".cjs") || (copy.endsWith(".js") && unit.moduleKind() === "commonjs");
  const declarations = copy.replace(/\.([cm]?)js$/, ".d.$1ts");
  const hasDeclarations = wantsDeclarations(unit) || isLibraryCopy(context.workspace.disk.readFile(declarations) ?? "");
  return [
    ...fileToWrite(copy, isCommonJs ? entry.commonjs : entry.esm, needed, unit, context),
    ...(hasDeclarations ? fileToWrite(declarations, entry.declarations, needed, unit, context) : []),
  ];
}
