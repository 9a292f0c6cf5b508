import { FAMILIES, type RuleInfo } from "../idioms/catalog";
import { RULES } from "../idioms/rules";
import { rewrittenExample } from "../rewrite/rule-example";
import { colorsFor } from "./terminal";

const { bold, dim } = colorsFor(process.stdout);

function wrap(text: string): string {
  const width = Math.min(process.stdout.columns || 100, 100) - 4;
  return text.replace(new RegExp(`(.{1,${width}})(?: +|$)`, "gm"), "$1\n").trimEnd();
}

function section(title: string, body: string): string {
  return `${bold(title)}\n${body.trim().replace(/^(?=.)/gm, "  ")}`;
}

function list(rules: readonly RuleInfo[]): string {
  const width = Math.max(...rules.map(({ id }) => id.length));
  return FAMILIES.flatMap((family) => {
    const rows = rules.filter((rule) => rule.family === family).map(({ id, title }) => `${id.padEnd(width)}  ${title}`);
    return rows.length > 0 ? [section(family, rows.join("\n"))] : [];
  }).join("\n\n");
}

function describe(rule: RuleInfo): string {
  return [
    `${bold(rule.title)} ${dim(`(rule ${rule.id}, family ${rule.family})`)}`,
    section("What it finds", wrap(rule.finds)),
    section("Why", wrap(rule.why)),
    section("Before", rule.example.code),
    section("After", rewrittenExample(rule)),
    section("Example", `${rule.example.input} → ${rule.example.output}`),
    section("When the rewrite is safe", wrap(rule.safeWhen)),
    section("What it declines", wrap(rule.declines)),
    dim(`To silence one loop, put this above it: // unloop-ignore ${rule.id}`),
  ].join("\n\n");
}

/** A rule in full, the rules of a family, or all of them. */
export function explain(name: string | undefined): void {
  const rule = RULES.find(({ id }) => id === name);
  const listed = RULES.filter(({ family }) => name === undefined || family === name);
  if (!rule && listed.length === 0) throw new Error(`there is no rule "${name}". These are the rules:\n\n${list(RULES)}`);
  console.log(rule ? describe(rule) : list(listed));
}
