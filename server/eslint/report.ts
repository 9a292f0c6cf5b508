import type { Rule } from "eslint";
import path from "node:path";
import { relativePath } from "../analysis/project/paths";
import type { Lint } from "./linter";

const FLAGS = { safe: "", review: " --review", bug: " --bugs", none: "" } as const;

function commandFor({ cwd, filename }: Rule.RuleContext, { finding: { family, fix } }: Lint): string {
  const file = relativePath(cwd, path.resolve(filename));
  const argument = /^[\w@./][\w@./-]*$/.test(file) ? file : `'./${file.replaceAll("'", "'\\''")}'`;
  return `unloop fix${family === "collect" ? " --all" : ""}${FLAGS[fix]} ${argument}`;
}

/** A safe rewrite is a fix, any other a suggestion. ESLint cannot add a file, so one that needs that names a command. */
export function report(context: Rule.RuleContext, lint: Lint): void {
  const { finding, change } = lint;
  const { sourceCode } = context;
  const loc = { start: sourceCode.getLocFromIndex(finding.header.start), end: sourceCode.getLocFromIndex(finding.header.end) };
  const sentences = [finding.message, finding.goesWrong];
  if (finding.assumptions.length > 0) sentences.push(`The rewrite assumes that ${finding.assumptions.join("; ")}.`);
  // As data, the user's code in a message is never read as ESLint's own {{ placeholders }}.
  const worded = (more?: string): { messageId: string; data: { text: string } } => ({
    messageId: "finding",
    data: { text: [...sentences, more].filter(Boolean).join(" ") },
  });

  if (typeof change !== "object") {
    const reason = change ?? finding.obstacle;
    return context.report({ loc, ...worded(reason && `It has to be changed by hand: ${reason}.`) });
  }
  if (change.libraryFiles.length > 0)
    return context.report({
      loc,
      ...worded(`The rewrite adds a file, which ESLint cannot do: run \`${commandFor(context, lint)}\`.`),
    });
  const fix: Rule.ReportFixer = (fixer) => change.edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text));
  if (finding.fix === "safe") return context.report({ loc, ...worded(), fix });
  const { title, uses = [] } = finding.rewrite ?? {};
  const text = finding.fix === "bug" ? `Fix the bug${title ? `: ${title}` : ""}.` : `Rewrite with ${uses.join(" and ")}.`;
  context.report({ loc, ...worded(), suggest: [{ messageId: "suggestion", data: { text }, fix }] });
}
