import {
  type CancellationToken,
  type ClientCapabilities,
  type CodeAction,
  type CodeActionContext,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type Command,
  type Range,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Span } from "../analysis/source-unit";
import type { Finding, Rewrite } from "../rewrite/finding";
import type { ReportedFinding } from "../service/types";
import type { Changes } from "./changes";
import { commandsFor, type ServerContext } from "./context";
import { type Diagnostics, toDiagnostic } from "./diagnostics";
import { findingsAt, isFixedInBulk, isMarked, orNothing } from "./findings";
import { type Action, FIX_ALL_KIND } from "./protocol";
import type { OpenFile } from "./workspace";

/** A code action, and what it does if it edits the file. */
type Offer = CodeAction & { readonly kind: string; readonly action?: Action };

const FIX_ALL_TITLE = "Fix all safe loops in this file";
const inWords = new Intl.ListFormat("en-GB");

/** Other clients understand only bare commands. */
export function takesActionLiterals({ textDocument }: ClientCapabilities): boolean {
  return textDocument?.codeAction?.codeActionLiteralSupport !== undefined;
}

export function rewriteTitle({ fix, assumptions }: Finding, { uses, title: step }: Rewrite): string {
  const means = uses.length > 0 ? ` with ${inWords.format(uses)}` : "";
  const proviso = assumptions.length > 0 ? ` (assumes ${assumptions.join("; ")})` : "";
  const title =
    fix === "bug"
      ? `Fix the bug${step ? `: ${step.replace(/^Rewrite/, "rewrite")}` : means}, changing behaviour${proviso}`
      : `${step ?? `Rewrite${means || " this loop"}`}${proviso}`;
  // A title is one line of plain text.
  return title.replaceAll("`", "").replace(/\s+/g, " ");
}

/** So that the light bulb is there wherever the cursor stands on a header's line. */
function wholeLines(document: TextDocument, { start, end }: Range): Span {
  return {
    start: document.offsetAt({ line: start.line, character: 0 }),
    end: document.offsetAt({ line: end.line, character: Number.MAX_SAFE_INTEGER }),
  };
}

function offersFor(context: ServerContext, file: OpenFile, finding: ReportedFinding): Offer[] {
  const loop = { uri: file.uri, version: file.version, offset: finding.header.start };
  const common = isMarked(finding)
    ? { kind: CodeActionKind.QuickFix, diagnostics: [toDiagnostic(context, file.document, finding)] }
    : { kind: CodeActionKind.RefactorRewrite };
  const offers: Offer[] = [];
  if (finding.rewrite) {
    // "Auto Fix" applies a preferred action without showing its title, so only a safe one qualifies.
    const isPreferred = finding.fix === "safe" && !finding.isMarginal;
    offers.push({ ...common, title: rewriteTitle(finding, finding.rewrite), isPreferred, action: { kind: "rewrite", ...loop } });
  }
  for (const [alternative, other] of (finding.alternatives ?? []).entries()) {
    const title = other.rewrite && rewriteTitle(other, other.rewrite);
    if (!title || offers.some((offer) => offer.title === title)) continue;
    offers.push({ ...common, title, action: { kind: "rewrite", ...loop, alternative } });
  }
  offers.push(...commandsFor(context, file, finding).map((command) => ({ ...common, title: command.title, command })));
  if (isMarked(finding)) offers.push({ ...common, title: "Ignore this loop", action: { kind: "ignore", ...loop } });
  return offers;
}

/** Whoever has `source.fixAll` on saving, for a linter's sake, has not asked for loops to be refactored. */
function asksToFixAll({ only = [], triggerKind }: CodeActionContext): boolean {
  return only.includes(FIX_ALL_KIND) || (only.includes(CodeActionKind.Source) && triggerKind === CodeActionTriggerKind.Invoked);
}

export function registerCodeActions(context: ServerContext, diagnostics: Diagnostics, changes: Changes): void {
  function codeActions({ textDocument, range, context: asked }: CodeActionParams, token: CancellationToken): CodeAction[] {
    const { only } = asked;
    const file = context.workspace.file(textDocument.uri);
    if (!file) return [];
    const isWanted = (kind: string): boolean => only?.some((base) => base === "" || `${kind}.`.startsWith(`${base}.`)) ?? true;
    const isAboutLoops = isWanted(CodeActionKind.QuickFix) || isWanted(CodeActionKind.RefactorRewrite);
    const findings = isAboutLoops ? findingsAt(context, file, wholeLines(file.document, range), token) : [];
    const offers = findings.flatMap((finding) => offersFor(context, file, finding));

    const fixAll = { title: FIX_ALL_TITLE, action: { kind: "fix-all", uri: file.uri } } as const;
    // Planning a whole file at every move of the cursor would be slow.
    const safeLoops = changes.areDeferred ? diagnostics.safeLoopsIn(file) : 0;
    if (safeLoops > 1 && findings.some(isFixedInBulk)) offers.push({ ...fixAll, kind: CodeActionKind.QuickFix });
    // On saving, the last look may be older than the text.
    if (only ? asksToFixAll(asked) : safeLoops > 0) offers.push({ ...fixAll, kind: FIX_ALL_KIND });

    return offers
      .filter(({ kind }) => isWanted(kind))
      .flatMap(({ action, ...codeAction }) => {
        const effect = action ? changes.carryOut(codeAction.title, action, file, token) : {};
        return effect ? [{ ...codeAction, ...effect }] : [];
      });
  }

  function inClientsForm(actions: CodeAction[]): (CodeAction | Command)[] {
    if (takesActionLiterals(context.client.capabilities)) return actions;
    const commands = actions.flatMap(({ command, edit }) => (command && !edit ? [command] : []));
    return commands.filter(({ title }, index) => title !== FIX_ALL_TITLE || commands[index - 1]?.title !== title);
  }

  context.connection.onCodeAction((params, token) =>
    orNothing(context, params.textDocument.uri, () => inClientsForm(codeActions(params, token))),
  );
}
