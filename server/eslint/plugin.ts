import type { ESLint, Linter, Rule, SourceCode } from "eslint";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { name, version } from "../../package.json";
import { BUG_RULES } from "../idioms/bugs/rules";
import type { RuleInfo } from "../idioms/catalog";
import { RULES } from "../idioms/rules";
import { type Lint, lint } from "./linter";
import { report } from "./report";

/** ESLint creates every rule that is on before it runs any, so the first to run analyses the file for them all. */
interface Pass {
  readonly rules: Set<string>;
  lints?: readonly Lint[];
}

const passes = new WeakMap<SourceCode, Pass>();
const isBugRule = (id: string): boolean => BUG_RULES.some(({ info }) => info.id === id);

function join(sourceCode: SourceCode, rule: string): Pass {
  const known = passes.get(sourceCode);
  const pass = known && !known.lints ? known : { rules: new Set<string>() };
  passes.set(sourceCode, pass);
  pass.rules.add(rule);
  return pass;
}

function ruleFor({ id, family, title }: RuleInfo): Rule.RuleModule {
  return {
    meta: {
      type: isBugRule(id) ? "problem" : "suggestion",
      docs: {
        description: title,
        recommended: family !== "collect" || isBugRule(id),
        url: pathToFileURL(path.join(__dirname, "../docs/rules", `${id}.md`)).href,
      },
      fixable: isBugRule(id) ? undefined : "code",
      hasSuggestions: true,
      schema: [],
      messages: { finding: "{{ text }}", suggestion: "{{ text }}" },
    },
    create(context) {
      const pass = join(context.sourceCode, id);
      return {
        Program() {
          const withCollect = RULES.some((rule) => rule.family === "collect" && pass.rules.has(rule.id));
          pass.lints ??= lint(context.filename, context.sourceCode.text, pass.rules, withCollect);
          for (const each of pass.lints) if (each.finding.rule === id) report(context, each);
        },
      };
    },
  };
}

const rules = Object.fromEntries(RULES.map((info) => [info.id, ruleFor(info)]));
const configs: Record<string, Linter.Config> = {};
const plugin: ESLint.Plugin = { meta: { name, version, namespace: name }, rules, configs };
const recommended = Object.keys(rules).filter((id) => rules[id]?.meta?.docs?.recommended);

configs.recommended = {
  name: "unloop/recommended",
  plugins: { unloop: plugin },
  rules: Object.fromEntries(recommended.map((id) => [`unloop/${id}`, "warn"])),
};

export default plugin;
