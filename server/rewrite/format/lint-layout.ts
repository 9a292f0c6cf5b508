import { createRequire } from "node:module";
import path from "node:path";
import type { ESLint, Rule } from "eslint";
import type { Formatter, FormatRequest } from "./request";

/** ESLint files these under suggestions, though they only place braces and imports. */
const ALSO_LAYOUT = /(^|\/)(curly|sort-imports)$|^import(-x)?\/order$/;

/** No layout rule needs types, and a program would take long to build and lack the new files. */
const WITHOUT_TYPES = { project: false, projectService: false, programs: null };

interface Package {
  readonly ESLint: typeof ESLint;
  loadESLint?(options: { useFlatConfig: boolean }): Promise<typeof ESLint>;
}

interface Config {
  readonly rules?: Record<string, readonly unknown[]>;
  /** An .eslintrc gives only their names. */
  readonly plugins?: Record<string, ESLint.Plugin | undefined>;
}

function isLayoutRule(id: string, { plugins }: Config, builtIn: ReadonlyMap<string, Rule.RuleModule>): boolean {
  const cut = id.lastIndexOf("/");
  const name = id.slice(cut + 1);
  const rule = plugins?.[id.slice(0, cut)]?.rules?.[name] ?? builtIn.get(name);
  return rule?.meta?.type === "layout" || ALSO_LAYOUT.test(id);
}

/** The text after the fixes of the project's layout rules, less those rules that the file did not keep to before. */
export async function withOwnEslint(
  { folder, config, before }: Formatter & { tool: "eslint" },
  { file: filePath, text }: FormatRequest,
): Promise<string> {
  const load = createRequire(path.join(folder, "package.json"));
  const own = load(folder) as Package;
  const { builtinRules } = load("eslint/use-at-your-own-risk") as { builtinRules: Map<string, Rule.RuleModule> };
  const [cwd, useFlatConfig] = [path.dirname(config), path.basename(config).startsWith("eslint.config")];
  const Linter = (await own.loadESLint?.({ useFlatConfig })) ?? own.ESLint;
  const plain = new Linter({ cwd });
  if (await plain.isPathIgnored(filePath)) return text;
  const settings = (await plain.calculateConfigForFile(filePath)) as Config;
  const active = Object.entries(settings.rules ?? {}).flatMap(([id, [level]]) => (level === 0 || level === "off" ? [] : [id]));
  const others = active.filter((id) => !isLayoutRule(id, settings, builtinRules));
  if (others.length === active.length) return text;

  const parsing = { parserOptions: WITHOUT_TYPES };
  const overrideConfig = {
    ...(useFlatConfig ? { languageOptions: parsing } : parsing),
    rules: Object.fromEntries(others.map((id) => [id, "off" as const])),
  };
  const [old] = before === undefined ? [] : await new Linter({ cwd, overrideConfig }).lintText(before, { filePath });
  const broken = new Set(old?.messages.map(({ ruleId }) => ruleId));
  // A message with no rule is about a directive that now seems unused, and its fix would delete that.
  const fix = ({ ruleId }: { ruleId: string | null }): boolean =>
    ruleId !== null && active.includes(ruleId) && !others.includes(ruleId) && !broken.has(ruleId);
  const [result] = await new Linter({ cwd, overrideConfig, fix }).lintText(text, { filePath });
  return result?.output !== undefined && result.fatalErrorCount === 0 ? result.output : text;
}
