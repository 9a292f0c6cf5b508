import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseSync as editorConfigOf } from "editorconfig";
import JSON5 from "json5";
import picomatch from "picomatch";
import type { Config, Options } from "prettier";
import { parse as parseYaml } from "yaml";
import { relativePath } from "../../analysis/project/paths";
import type { Formatter } from "./request";

function defined(options: Record<string, unknown>): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function fromEditorConfig(file: string): Options {
  const {
    indent_style: style,
    indent_size: size,
    tab_width: tab,
    max_line_length: width,
    end_of_line: end,
  } = editorConfigOf(file);
  const numberIn = (...values: unknown[]): unknown => values.find((value) => typeof value === "number");
  return defined({
    useTabs: style === "tab" ? true : style === "space" ? false : undefined,
    tabWidth: style === "tab" ? numberIn(tab, size) : numberIn(size, tab),
    printWidth: numberIn(width),
    endOfLine: end === "lf" || end === "crlf" ? end : undefined,
  });
}

/** Prettier's own loader is not used: it runs scripts, and takes a string in any file for a module to import. */
async function readConfig(file: string, mayRun: boolean): Promise<unknown> {
  if (/\.[cm]?[jt]s$/.test(file))
    return mayRun ? ((await import(pathToFileURL(file).href)) as { default: unknown }).default : undefined;
  const text = fs.readFileSync(file, "utf8");
  let value: { prettier?: unknown; eslintConfig?: LintConfig } & LintConfig;
  try {
    value = JSON5.parse(text);
  } catch {
    value = parseYaml(text) ?? {};
  }
  if (path.basename(file) === "package.json") return value.prettier ?? optionsOfLintRule(value.eslintConfig);
  return path.basename(file).startsWith(".eslintrc") ? optionsOfLintRule(value) : value;
}

interface LintConfig {
  readonly rules?: Record<string, unknown[] | undefined>;
}

function optionsOfLintRule(config: LintConfig | undefined): unknown {
  return config?.rules?.["prettier/prettier"]?.[1];
}

async function fromPrettierConfig(config: string, mayRun: boolean, file: string): Promise<Options | undefined> {
  const value = await readConfig(config, mayRun);
  if (typeof value !== "object" || value === null) return undefined;
  const { overrides = [], ...options } = value as Config;
  const relative = relativePath(path.dirname(config), file);
  const matches = (globs: string | string[] = []): boolean =>
    [globs].flat().some((glob) => picomatch.isMatch(relative, glob, { dot: true, basename: !glob.includes("/") }));
  const applying = overrides.filter(({ files, excludeFiles }) => matches(files) && !matches(excludeFiles));
  return Object.assign(options, ...applying.map((override) => override.options));
}

/** Biome follows Prettier but for a few corners, so its options carry over. */
function fromBiomeConfig(config: string, file: string): Options | undefined {
  type Section = { formatter?: Record<string, unknown> };
  const { formatter, javascript } = JSON5.parse<Section & { javascript?: Section }>(fs.readFileSync(config, "utf8"));
  const set = { ...formatter, ...javascript?.formatter };
  if (set["enabled"] === false) return undefined;
  const is = (name: string, value: string): boolean | undefined => (set[name] === undefined ? undefined : set[name] === value);
  return {
    useTabs: true,
    ...(set["useEditorconfig"] ? fromEditorConfig(file) : {}),
    ...defined({
      useTabs: is("indentStyle", "tab"),
      tabWidth: set["indentWidth"],
      printWidth: set["lineWidth"],
      endOfLine: set["lineEnding"],
      singleQuote: is("quoteStyle", "single"),
      jsxSingleQuote: is("jsxQuoteStyle", "single"),
      semi: is("semicolons", "always"),
      trailingComma: set["trailingCommas"] ?? set["trailingComma"],
      arrowParens: is("arrowParentheses", "asNeeded") ? "avoid" : undefined,
      quoteProps: is("quoteProperties", "preserve") ? "preserve" : undefined,
      bracketSpacing: set["bracketSpacing"],
      bracketSameLine: set["bracketSameLine"],
    }),
  };
}

/** What our bundled Prettier should use for `file`. Nothing if the configuration cannot be read without running it. */
export async function bundledOptions(formatter: Formatter, file: string): Promise<Options | undefined> {
  if (formatter.tool === "like-biome") return fromBiomeConfig(formatter.config, file);
  if (formatter.tool === "like-file") return { ...formatter.options, ...fromEditorConfig(file) };
  if (formatter.tool !== "like-prettier") return undefined;
  const { config, version, mayRunConfig } = formatter;
  const own = config ? await fromPrettierConfig(config, mayRunConfig, file) : {};
  const olderDefaults: Options = version < 2 ? { trailingComma: "none", arrowParens: "avoid" } : { trailingComma: "es5" };
  return own && { ...(version < 3 && olderDefaults), ...fromEditorConfig(file), ...own };
}
