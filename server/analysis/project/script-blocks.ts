import type * as HtmlParser from "htmlparser2";
import type { Framework, Span } from "../source-unit";

/** A `<script>` element of the component itself. The span is its content. */
export interface ScriptBlock extends Span {
  /** Where its opening tag starts. */
  readonly tagStart: number;
  readonly attributes: Readonly<Record<string, string>>;
}

/** In Svelte, `{@html "<script>"}` is a string, and a `<script>` inside `{#if}` or an element is the page's. */
function withoutExpressions(text: string): string {
  const skipped = /<!--[^]*?-->|<(script|style)\b[^]*?<\/\1\s*>|\{/g;
  let result = "";
  let position = 0;
  for (let match = skipped.exec(text); match; match = skipped.exec(text)) {
    if (match[0] !== "{") continue;
    const end = endOfExpression(text, match.index);
    if (end === undefined) continue;
    const tag = { "#": "<b>", "/": "</b>" }[text.charAt(match.index + 1)] ?? "";
    result += text.slice(position, match.index) + tag.padEnd(end - match.index, "_").slice(0, end - match.index);
    position = skipped.lastIndex = end;
  }
  return result + text.slice(position);
}

function endOfExpression(text: string, start: number): number | undefined {
  const tokens = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`|\/\*[^]*?\*\/|(?<=\s)\/\/.*|^<script\b|[{}]/gm;
  tokens.lastIndex = start;
  let depth = 0;
  for (let token = tokens.exec(text); token && token[0] !== "<script"; token = tokens.exec(text)) {
    if (token[0] === "{") depth++;
    else if (token[0] === "}" && --depth === 0) return tokens.lastIndex;
  }
  return undefined;
}

/** In Vue, `{{ "<script>" }}` and `{{ a<b }}` hold no tag. */
function withoutInterpolations(text: string): string {
  return text.replace(/<(script|style)\b[^]*?<\/\1\s*>|\{\{(?:(?!\n<)[^])*?\}\}/g, (found, tag) =>
    tag ? found : "_".repeat(found.length),
  );
}

/** Forgives markup that is half typed, or in another language such as Pug or SCSS, as the frameworks' own parsers do not. */
export function scriptBlocksIn(text: string, framework: Framework): ScriptBlock[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most projects have no component, and need not wait for it.
  const { Parser } = require("htmlparser2") as typeof HtmlParser;
  const blocks: ScriptBlock[] = [];
  /** The elements that are open, each with the scripts met in it. */
  const open: { blocks: ScriptBlock[]; script?: Omit<ScriptBlock, "end"> }[] = [];
  const parser: HtmlParser.Parser = new Parser(
    {
      onopentag(name, attributes) {
        const script = name === "script" ? { tagStart: parser.startIndex, start: parser.endIndex + 1, attributes } : undefined;
        open.push({ blocks: [], script });
      },
      onclosetag(_, isImplied) {
        const { script, blocks: inner = [] } = open.pop() ?? {};
        const outer = open.at(-1)?.blocks ?? blocks;
        // An element that is never closed does not hide the scripts below it.
        if (isImplied) outer.push(...inner);
        if (script && !isImplied) outer.push({ ...script, end: text.lastIndexOf("</", parser.endIndex) });
        else if (script && text[script.start - 2] !== "/") outer.push({ ...script, end: text.length });
      },
    },
    { decodeEntities: false, lowerCaseTags: false, recognizeSelfClosing: true },
  );
  // The parser reads `<Script>`, `<Title>` and `<Textarea>` as HTML's elements of raw text, but here they are components.
  const markup = framework === "svelte" ? withoutExpressions(text) : withoutInterpolations(text);
  parser.end(markup.replace(/(?<=<\/?)(?:S(?=cript|tyle)|T(?=itle|ext[aA]rea))/g, "X"));
  return blocks;
}
