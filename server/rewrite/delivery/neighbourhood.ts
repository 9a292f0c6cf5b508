import fs from "node:fs";
import path from "node:path";
import { oncePer } from "../../analysis/once-per";
import type { Packages } from "../../analysis/project/packages";
import { isDeclarationFileName, isSourceFileName } from "../../analysis/project/paths";
import type { DeliveryContext } from "./placement";

const MOST_LISTED = 5000;
const MOST_READ = 300;
const FRESH_FOR_MS = 60_000;
const NOT_SHARED =
  /^(\.|node_modules$|dist$|build$|out$|coverage$|vendor$|__\w+__$|tests?$|e2e$|examples?$)|\.(test|spec|stories|min|config)\./;
const LIKELY_HOME = /util|helper|array|list|collection|iter|common|shared|tool|misc|chunk|batch|group/i;
const IMPORT = /\b(?:from|require\()\s*["'](lodash|lodash-es|es-toolkit|remeda)["'/]/g;
const NAMED_IMPORT = /^(?:import|const) \{([^}]+)\} (?:from |= require\()["'](?![^"']*unloop)/gm;
const LOOP = /\b(for|while) ?\(|\.(forEach|reduce)[(<]|Array\.from\(/;

/** Where in a package to look for what it already has. Whatever is found there is read anew before it is used. */
export interface Neighbourhood {
  /** The files that have a loop, those with a telling name first. */
  readonly withLoops: readonly string[];
  /** For each utility package, the files that import it. */
  readonly importers: ReadonlyMap<string, readonly string[]>;
  /** How many files import each name, from anywhere but Unloop's copies. */
  readonly imported: ReadonlyMap<string, number>;
}

const surveysIn = oncePer<Packages, Map<string, { at: number; found: Neighbourhood }>>(() => new Map());

export function neighbourhoodOf(folder: string, context: DeliveryContext): Neighbourhood {
  const surveys = surveysIn(context.workspace.packages);
  const known = surveys.get(folder);
  if (known && Date.now() - known.at < FRESH_FOR_MS) return known.found;
  const found = survey(folder, context);
  surveys.set(folder, { at: Date.now(), found });
  return found;
}

function survey(folder: string, context: DeliveryContext): Neighbourhood {
  const files = sourcesBelow(folder, context);
  const isLikely = (file: string): boolean => LIKELY_HOME.test(path.relative(folder, file));
  const withLoops: string[] = [];
  const importers = new Map<string, string[]>();
  const imported = new Map<string, number>();
  for (const file of [...files.filter(isLikely), ...files.filter((each) => !isLikely(each))].slice(0, MOST_READ)) {
    const text = context.workspace.disk.readFile(file) ?? "";
    if (LOOP.test(text)) withLoops.push(file);
    for (const [, name] of text.matchAll(IMPORT)) importers.set(name!, [...(importers.get(name!) ?? []), file]);
    for (const [, names] of text.matchAll(NAMED_IMPORT))
      for (const name of names!.match(/[\w$]+/g) ?? []) imported.set(name, (imported.get(name) ?? 0) + 1);
  }
  return { withLoops, importers, imported };
}

/** Nearest to the top first, without tests, build output and other packages. */
function sourcesBelow(top: string, { isIgnoredFolder }: DeliveryContext): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    const entries = entriesOf(folder).filter(({ name }) => !NOT_SHARED.test(name));
    if (folder !== top && (entries.some(({ name }) => name === "package.json") || isIgnoredFolder(folder))) continue;
    for (const entry of entries) {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory()) folders.push(file);
      else if (entry.isFile() && isSourceFileName(file) && !isDeclarationFileName(file)) files.push(file);
    }
    if (files.length + folders.length > MOST_LISTED) break;
  }
  return files;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    // The run that reads this folder reports it. Here it only has no helpers.
    return [];
  }
}

/** A package's top folders, such as `server` and `client`, are often built apart. */
export function areBuiltTogether(top: string, a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => path.relative(top, path.dirname(file)).split(path.sep)[0]);
  return first === second;
}
