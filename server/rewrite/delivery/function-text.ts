import { FUNCTIONS, LIBRARY_VERSION, type SmallFunction } from "../../../generated/library";
import { allows } from "../../analysis/project/language-level";
import type { Package } from "../../analysis/project/packages";
import type { SourceUnit } from "../../analysis/source-unit";
import { prefersLet } from "../print/style";
import { codeChecksum } from "./code-checksum";
import { functionHeader } from "./copy-header";

/** Only `noUncheckedIndexedAccess` needs these assertions. Without it, linters call them unnecessary. */
function withoutIndexAssertions(text: string): string {
  return text.replace(/\] as [A-Z]\b/g, "]").replace(/\/\*\* @type \{[A-Z]\} \*\/ \((\w+\[[^\]]+\])\)/g, "$1");
}

function codeFor(unit: SourceUnit, name: string): string {
  const { typescript, jsdoc, javascript, isLazy } = FUNCTIONS[name] as SmallFunction;
  const documentsTypes = unit.isTypeChecked || /@param\s+\{/.test(unit.file.text);
  let code = unit.isTypeScript ? typescript : documentsTypes ? jsdoc : javascript;
  if (!unit.options.noUncheckedIndexedAccess) code = withoutIndexAssertions(code);
  // A compiler that emits ES5 lets `for…of` walk arrays only.
  if (!isLazy && !allows(unit, "iteration")) code = code.replace(/\bIterable<([A-Z])>/g, "readonly $1[]");
  if (prefersLet(unit.file)) code = code.replace(/^( +(?:for (?:await )?\()?)const /gm, "$1let ");
  if (unit.isTypeScript || unit.moduleKind() !== "commonjs") return code;
  const strict = /^["']use strict["']/m.test(unit.file.text) ? `"use strict";\n\n` : "";
  return `${strict}${code.replace(/^export /m, "")}\nmodule.exports = { ${name} };\n`;
}

/** A project that demands a level of coverage should not have to test the corners of our function. */
function coverageNote(home: Package | undefined, unit: SourceUnit): string {
  if (!home) return "";
  const hasFile = (name: string): boolean => unit.readFile?.(`${home.folder}/${name}`) !== undefined;
  const manifest = JSON.stringify(home.manifest);
  const isDemanded =
    /check-coverage|--100\b|coverageThreshold/.test(manifest) || [".nycrc", ".nycrc.json", ".c8rc", ".c8rc.json"].some(hasFile);
  return !isDemanded ? "" : /"c8"/.test(manifest) ? "/* c8 ignore start */\n" : "/* istanbul ignore file */\n";
}

/** The file that holds our function `name` for `unit` to import, before any formatter has seen it. */
export function functionText(unit: SourceUnit, name: string, home: Package | undefined): string {
  const code = codeFor(unit, name);
  return `${functionHeader(LIBRARY_VERSION, codeChecksum(code, name) as string)}${coverageNote(home, unit)}\n${code}`;
}
