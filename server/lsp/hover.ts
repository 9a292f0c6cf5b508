import { type CancellationToken, type Command, type Hover, type HoverParams, MarkupKind } from "vscode-languageserver";
import { RULES } from "../idioms/rules";
import type { Finding } from "../rewrite/finding";
import { commandsFor, type ServerContext } from "./context";
import { findingsAt, orNothing } from "./findings";
import { type Block, quoted, render } from "./markup";
import { rangeOf } from "./workspace";

const VERDICTS: Record<Finding["fix"], string> = {
  safe: "safe to rewrite",
  review: "review the rewrite",
  bug: "this loop has a bug",
  none: "no rewrite",
};
const PREVIEW_LINES = 16;

function shortened(code: string): string {
  const lines = code.split(/\r?\n/);
  return (lines.length > PREVIEW_LINES ? [...lines.slice(0, PREVIEW_LINES - 1), "// …"] : lines).join("\n");
}

export function describeFinding(finding: Finding, language: string, links: readonly Command[]): Block[] {
  const rule = RULES.find(({ id }) => id === finding.rule);
  const { assumptions, complexity, goesWrong, obstacle, rewrite } = finding;
  const blocks: (Block | false | "" | undefined)[] = [
    { label: rule?.title ?? finding.rule, text: `— ${VERDICTS[finding.fix]}` },
    { text: finding.explanation },
    goesWrong && { label: "Goes wrong:", text: goesWrong },
    obstacle && { label: "In the way:", text: obstacle },
    rewrite && { code: shortened(rewrite.preview), language },
    assumptions.length > 0 && { label: "Assumes:", items: assumptions },
    complexity && { label: "Complexity:", text: complexity },
    rule && { label: "Example:", text: `${quoted(rule.example.input)} → ${quoted(rule.example.output)}` },
    { links },
  ];
  return blocks.filter((block) => typeof block === "object");
}

function hover(context: ServerContext, { textDocument, position }: HoverParams, token: CancellationToken): Hover | null {
  const file = context.workspace.file(textDocument.uri);
  if (!file) return null;
  const { document } = file;
  const offset = document.offsetAt(position);
  const formats = context.client.capabilities.textDocument?.hover?.contentFormat;
  const kind = formats && !formats.includes(MarkupKind.Markdown) ? MarkupKind.PlainText : MarkupKind.Markdown;

  const operator = context.service.operatorAt(file.path, offset);
  if (operator) {
    const blocks = [{ label: operator.name, text: "— Unloop" }, { text: operator.summary }, { code: operator.example, language: "typescript" }];
    return { contents: render(blocks, kind), range: rangeOf(document, operator.span) };
  }
  const finding = findingsAt(context, file, { start: offset, end: offset }, token).at(-1);
  if (!finding) return null;
  const blocks = describeFinding(finding, document.languageId.replace(/\W/g, ""), commandsFor(context, file, finding));
  return { contents: render(blocks, kind), range: rangeOf(document, finding.header) };
}

export function registerHover(context: ServerContext): void {
  context.connection.onHover((params, token) => orNothing(context, params.textDocument.uri, () => hover(context, params, token)));
}
