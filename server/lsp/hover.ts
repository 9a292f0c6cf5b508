import { type CancellationToken, type Command, type Hover, type HoverParams, MarkupKind } from "vscode-languageserver";
import { OPERATOR_DOCS } from "../../generated/library";
import type { RuleInfo } from "../idioms/catalog";
import { RULES } from "../idioms/rules";
import type { Finding } from "../rewrite/finding";
import { rewrittenExample } from "../rewrite/rule-example";
import { commandsFor, type ServerContext } from "./context";
import { findingsAt, orNothing } from "./findings";
import { type Block, quoted, render } from "./markup";
import { type OpenFile, rangeOf } from "./workspace";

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

const ruleExamples = new Map<RuleInfo, string>();

/** The example of the operator that the rewrite uses, which fits on a line or two, or else the rule's own. */
function exampleOf({ rewrite }: Finding, rule: RuleInfo | undefined): Block[] {
  const operator = rewrite?.imports.length ? rewrite.uses.find((name) => Object.hasOwn(OPERATOR_DOCS, name)) : undefined;
  if (operator) {
    const codeAndValue = OPERATOR_DOCS[operator]!.example.split(/;?\s*\/\/ => /);
    return [{ label: "Example:", text: codeAndValue.map(quoted).join(" → ") }];
  }
  if (!rule) return [];
  if (!ruleExamples.has(rule)) ruleExamples.set(rule, rewrittenExample(rule).trim());
  return [
    { label: "Example:", text: `${quoted(`example(${rule.example.input})`)} → ${quoted(rule.example.output)}` },
    { code: ruleExamples.get(rule)!, language: "typescript" },
  ];
}

/** VS Code shows about ten lines without scrolling, so what matters most comes first. */
export function describeFinding(finding: Finding, language: string, links: readonly Command[]): Block[] {
  const rule = RULES.find(({ id }) => id === finding.rule);
  const { assumptions, complexity, goesWrong, obstacle, rewrite } = finding;
  const blocks: (Block | false | "" | undefined)[] = [
    { label: rule?.title ?? finding.rule, text: `— ${VERDICTS[finding.fix]}${complexity ? ` · ${complexity}` : ""}`, links },
    { text: finding.explanation },
    goesWrong && { label: "Goes wrong:", text: goesWrong },
    obstacle && { label: "In the way:", text: obstacle },
    assumptions.length > 0 && { label: "Assumes:", items: assumptions },
    rewrite && { code: shortened(rewrite.preview), language },
    ...exampleOf(finding, rule),
  ];
  return blocks.filter((block) => typeof block === "object");
}

/** A component's script is no component, so its own language would leave the code uncoloured. */
function codeLanguageOf({ document }: OpenFile): string {
  return /^(java|type)script(react)?$/.test(document.languageId) ? document.languageId : "typescript";
}

function hover(context: ServerContext, { textDocument, position }: HoverParams, token: CancellationToken): Hover | null {
  const file = context.workspace.file(textDocument.uri);
  if (!file) return null;
  const { document } = file;
  const offset = document.offsetAt(position);
  // In the client's order of preference.
  const formats = context.client.capabilities.textDocument?.hover?.contentFormat;
  const kind = formats?.find(MarkupKind.is) ?? MarkupKind.PlainText;

  const operator = context.service.operatorAt(file.path, offset);
  if (operator) {
    const { name, summary, example } = operator;
    const blocks = [{ label: name, text: "— Unloop" }, { text: summary }, { code: example, language: "typescript" }];
    return { contents: render(blocks, kind), range: rangeOf(document, operator.span) };
  }
  const finding = findingsAt(context, file, { start: offset, end: offset }, token).at(-1);
  if (!finding) return null;
  const blocks = describeFinding(finding, codeLanguageOf(file), commandsFor(context, file, finding));
  return { contents: render(blocks, kind), range: rangeOf(document, finding.header) };
}

export function registerHover(context: ServerContext): void {
  context.connection.onHover((params, token) => orNothing(context, params.textDocument.uri, () => hover(context, params, token)));
}
