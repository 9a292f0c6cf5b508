import path from "node:path";
import ignore from "ignore";
import { isRecord } from "../../analysis/project/packages";
import { ancestors, isInside, namesIn, relativePath, repositoryOf } from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { DeliveryContext } from "../delivery/placement";
import type { Formatter } from "./request";

const PRETTIER_CONFIG = /^(?:\.prettierrc(?:\.(?:json5?|ya?ml|toml|[cm]?[jt]s))?|prettier\.config\.[cm]?[jt]s)$/;
const LINT_CONFIG = /^(?:package\.json|\.eslintrc(?:\.json)?)$/;
const FLAT_LINT_CONFIG = /^eslint\.config\.[cm]?[jt]s$/;
const RULE_WITH_OPTIONS = /"prettier\/prettier"\s*:\s*\[[^,\]]+,\s*\{/;
const BIOME_CONFIG = /^\.?biome\.jsonc?$/;

export interface ProjectFormatters {
  /** Likeliest first. Only trying them on a file shows which one the project keeps that file to. */
  readonly candidates: readonly Formatter[];
  /** Whether a configuration file, rather than a mere dependency, names them. */
  readonly isConfigured: boolean;
}

/** Gives a function that finds the nearest file of some kind, from the folder of `file` up to its repository's. */
function searchAbove(file: string): (isWanted: (name: string, folder: string) => boolean) => string | undefined {
  const top = repositoryOf(file);
  const listings = ancestors(path.dirname(file))
    .filter((folder) => !top || isInside(top, folder))
    .map((folder) => ({ folder, names: namesIn(folder) }));
  return (isWanted) =>
    listings.flatMap(({ folder, names }) =>
      names.filter((name) => isWanted(name, folder)).map((name) => path.join(folder, name)),
    )[0];
}

/** The project's own ESLint, where it may be run. */
export function linterOf(file: string, { workspace, runsLinter }: DeliveryContext): (Formatter & { tool: "eslint" }) | undefined {
  const installed = runsLinter ? workspace.packages.installed("eslint", path.dirname(file)) : undefined;
  if (!installed) return undefined;
  const packages = workspace.packages.around(path.dirname(file));
  const nearest = searchAbove(file);
  const config =
    nearest((name) => FLAT_LINT_CONFIG.test(name)) ??
    nearest((name) => name.startsWith(".eslintrc")) ??
    packages.filter(({ manifest }) => "eslintConfig" in manifest).map(({ folder }) => path.join(folder, "package.json"))[0];
  return config ? { tool: "eslint", folder: installed.folder, config } : undefined;
}

/** What may format `file`. In a workspace that is not trusted, none of it runs anything of the project's. */
export function formattersOf(file: string, { workspace, isTrusted = false }: DeliveryContext): ProjectFormatters {
  const folder = path.dirname(file);
  const packages = workspace.packages.around(folder);
  const nearest = searchAbove(file);
  const configuresPrettier = (at: string): boolean => packages.some((each) => each.folder === at && "prettier" in each.manifest);
  const ownConfig = nearest((name, at) => PRETTIER_CONFIG.test(name) || (name === "package.json" && configuresPrettier(at)));
  const prettierConfig =
    ownConfig ??
    nearest((name, at) => LINT_CONFIG.test(name) && RULE_WITH_OPTIONS.test(readTextIfAny(path.join(at, name)) ?? ""));
  const biomeConfig = nearest((name) => BIOME_CONFIG.test(name));

  const declared = packages
    .flatMap(({ manifest }) => [manifest.devDependencies, manifest.dependencies])
    .map((names) => (isRecord(names) ? names["prettier"] : undefined))
    .find((range) => range !== undefined);
  const prettier: Formatter[] = [];
  const ignoreFile = nearest((name) => name === ".prettierignore");
  if ((prettierConfig || declared) && !(ignoreFile && isListedIn(ignoreFile, file))) {
    const installed = workspace.packages.installed("prettier", folder);
    const version = Number(/\d+/.exec(String(installed?.manifest.version ?? declared))?.[0] ?? 3);
    // Prettier itself does not see the options of the lint rule.
    if (installed && isTrusted && prettierConfig === ownConfig) prettier.push({ tool: "prettier", folder: installed.folder });
    prettier.push({ tool: "like-prettier", config: prettierConfig, version, mayRunConfig: isTrusted });
  }
  const biome: Formatter[] = [];
  if (biomeConfig) {
    const installed = isTrusted ? workspace.packages.installed("@biomejs/biome", folder) : undefined;
    // `biome check` sorts imports too, but a project may run only `biome format`.
    for (const sortsImports of installed ? [true, false] : [])
      biome.push({ tool: "biome", folder: installed?.folder as string, config: biomeConfig, sortsImports });
    biome.push({ tool: "like-biome", config: biomeConfig });
  }
  return {
    // A project that has moved to Biome may have left Prettier's configuration behind.
    candidates: prettierConfig && declared ? [...prettier, ...biome] : [...biome, ...prettier],
    isConfigured: (prettierConfig !== undefined && prettier.length > 0) || biomeConfig !== undefined,
  };
}

function isListedIn(ignoreFile: string, file: string): boolean {
  return ignore()
    .add(readTextIfAny(ignoreFile) ?? "")
    .ignores(relativePath(path.dirname(ignoreFile), file));
}

export function hasEditorConfig(file: string): boolean {
  return ancestors(path.dirname(file)).some((folder) => namesIn(folder).includes(".editorconfig"));
}
