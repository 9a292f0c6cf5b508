import { type Command, type MarkupContent, MarkupKind } from "vscode-languageserver";

/** A part of a hover. In `text`, code stands in `backticks`; nothing else in it is markup. */
export type Block =
  | { readonly label?: string; readonly text: string; readonly links?: readonly Command[] }
  | { readonly label: string; readonly items: readonly string[] }
  | { readonly code: string; readonly language: string };

/** The whole of a run of backticks, some code, and an equal run. */
const CODE_SPAN = /(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)/g;

function fenceFor(code: string, shortest = 3): string {
  const longest = (code.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 0);
  return "`".repeat(Math.max(shortest, longest + 1));
}

/** Quotes code for use in a block's `text`, whatever backticks it holds. */
export function quoted(code: string): string {
  const fence = fenceFor(code, 1);
  return fence.length > 1 ? `${fence} ${code} ${fence}` : fence + code + fence;
}

function oneLine(text: string): string {
  return text.replace(/\s*[\n\r\u2028\u2029]\s*/g, " ").trim();
}

function escaped(text: string): string {
  return text.replace(/[\\`*_[\]<>#|~&]|:(?=\/\/)|^[-+=]|(?<=^\d+)[.)]/g, "\\$&");
}

/** Sentences quote the user's code, which must not become a link, an image or a command. */
function sentence(text: string): string {
  const line = oneLine(text);
  let markdown = "";
  let end = 0;
  for (const span of line.matchAll(CODE_SPAN)) {
    markdown += escaped(line.slice(end, span.index)) + span[0];
    end = span.index + span[0].length;
  }
  return markdown + escaped(line.slice(end));
}

function link({ title, command, arguments: args = [] }: Command): string {
  const query = encodeURIComponent(JSON.stringify(args)).replaceAll("(", "%28").replaceAll(")", "%29");
  return `[${escaped(title)}](command:${command}?${query})`;
}

function asMarkdown(block: Block): string {
  if ("code" in block) return `${fenceFor(block.code)}${block.language}\n${block.code}\n${fenceFor(block.code)}`;
  const label = block.label ? `**${escaped(block.label)}**` : "";
  if ("items" in block) return [label, ...block.items.map((item) => `- ${sentence(item)}`)].join("\n");
  // A line that starts with three backticks would open a code block.
  const line = `${label} ${sentence(block.text)}`.trim().replace(/^(?=```)/, "&#8203;");
  return [line, ...(block.links ?? []).map(link)].join(" · ");
}

function asPlainText(block: Block): string {
  if ("code" in block) return block.code;
  if ("items" in block) return [block.label, ...block.items.map((item) => `- ${item}`)].join("\n");
  return `${block.label ?? ""} ${block.text}`.trim();
}

export function render(blocks: readonly Block[], kind: MarkupKind): MarkupContent {
  const parts = blocks.map(kind === MarkupKind.Markdown ? asMarkdown : asPlainText);
  return { kind, value: parts.filter(Boolean).join("\n\n") };
}
