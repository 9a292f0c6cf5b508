import fs from "node:fs";
import path from "node:path";
import { FAMILIES, type Family, type RuleInfo } from "../server/idioms/catalog";
import { RULES } from "../server/idioms/rules";
import { rewrittenExample } from "../server/rewrite/rule-example";

export const RULES_FOLDER = path.join(__dirname, "../docs/rules");

const ABOUT: Readonly<Record<Family, string>> = {
  runs: "Consecutive items that belong together.",
  lookahead: "Paging, cursors, limits, neighbours, and the ends of a list.",
  removal: "Removal during iteration, always in place.",
  chunk: "Batches by count or by weight.",
  async: "Work that a loop starts and nothing waits for.",
  collect:
    "Filling a list, a table or a single value. These get a light bulb and no squiggle, and the CLI shows them with `--all`.",
};

function pageOf(rule: RuleInfo): string {
  const { id, family, title, finds, why, safeWhen, declines, example } = rule;
  return [
    `# ${title}`,
    `Rule \`${id}\`, family [\`${family}\`](README.md#${family}).`,
    `## What it finds\n\n${finds}`,
    `## Why\n\n${why}`,
    `## Before\n\n\`\`\`ts\n${example.code}\n\`\`\``,
    `## After\n\n\`\`\`ts\n${rewrittenExample(rule)}\n\`\`\``,
    `\`example(${example.input})\` gives \`${example.output}\`.`,
    `## When it is safe\n\n${safeWhen}`,
    `## When it declines\n\n${declines} The [checks that all rules share](../safety.md) apply too.\n`,
  ].join("\n\n");
}

function indexPage(): string {
  const sections = FAMILIES.map((family) => {
    const rows = RULES.filter((rule) => rule.family === family).map(({ id, title }) => `| [\`${id}\`](${id}.md) | ${title} |`);
    return `## ${family}\n\n${ABOUT[family]}\n\n| Rule | Idiom |\n|---|---|\n${rows.sort().join("\n")}`;
  });
  const intro =
    "A loop gets at most one finding. [Safety](../safety.md) explains the four kinds of fix, and `unloop explain RULE` prints a rule's page.\n" +
    "`npm run docs:rules` generates these pages from each rule's example, which is also a test.";
  return `${["# Rules", intro, ...sections].join("\n\n")}\n`;
}

/** The pages by file name. */
export function rulePages(): Map<string, string> {
  return new Map([["README.md", indexPage()], ...RULES.map((rule): [string, string] => [`${rule.id}.md`, pageOf(rule)])]);
}

if (require.main === module) {
  const pages = rulePages();
  fs.rmSync(RULES_FOLDER, { recursive: true, force: true });
  fs.mkdirSync(RULES_FOLDER, { recursive: true });
  for (const [name, text] of pages) fs.writeFileSync(path.join(RULES_FOLDER, name), text);
}
