import * as vscode from "vscode";
import { describeLinesRun } from "../../server/evaluator/describe";
import type { RunAnswer } from "../../server/lsp/evaluate-protocol";

export const COPY_RESULT = "unloop.copyResult";
export const OPEN_RESULT = "unloop.openResult";
export const CHANGE_ARGUMENTS = "unloop.changeArguments";

/** VS Code cuts a hover at 100,000 characters. Copy and Open always have everything. */
const MAX_BLOCK = 40_000;

/** `id` names the result in the links. `shift` is how far a line has moved since the run. */
export function hoverFor(id: number, answer: RunAnswer, shift: (line: number) => number): vscode.MarkdownString {
  const hover = new vscode.MarkdownString();
  hover.isTrusted = { enabledCommands: [COPY_RESULT, OPEN_RESULT, CHANGE_ARGUMENTS] };
  const link = (title: string, command: string): string => `[${title}](command:${command}?${encodeURIComponent(`[${id}]`)})`;
  const args = Object.entries(answer.args).map(([name, value]) => `${name} = ${value}`);
  const links = [
    link("Copy", COPY_RESULT),
    link("Open in Editor", OPEN_RESULT),
    ...(args.length > 0 ? [link("Change Arguments", CHANGE_ARGUMENTS)] : []),
  ];
  const ran = describeLinesRun({ lines: answer.lines.map(shift), doubtfulLines: answer.doubtfulLines.map(shift) });

  hover.appendMarkdown(`${links.join(" · ")} · ${ran}\n\n`);
  hover.appendMarkdown(block(fullText(answer), answer.status === "value" ? "javascript" : "text"));
  if (answer.output !== "") hover.appendMarkdown(`Console:\n\n${block(answer.output.replace(/\n$/, ""), "text")}`);
  if (args.length > 0) hover.appendMarkdown(`Arguments:\n\n${block(args.join("\n"), "javascript")}`);
  return hover;
}

export function fullText({ text, frames }: RunAnswer): string {
  return [
    text,
    ...frames.map(({ uri, line }) => `    at ${vscode.workspace.asRelativePath(vscode.Uri.parse(uri))}:${line}`),
  ].join("\n");
}

/** The fence is longer than any run of backticks inside, so that nothing in a value can become a link. */
function block(text: string, language: string): string {
  const shown = text.slice(0, MAX_BLOCK);
  const fence = "`".repeat((shown.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2) + 1);
  const rest = text.length > MAX_BLOCK ? `${text.length - MAX_BLOCK} more characters: use Open in Editor.\n\n` : "";
  return `${fence}${language}\n${shown}\n${fence}\n\n${rest}`;
}
