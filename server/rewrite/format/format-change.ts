import path from "node:path";
import { oncePer } from "../../analysis/once-per";
import { isSourceFileName } from "../../analysis/project/paths";
import type { SourceUnit, Span } from "../../analysis/source-unit";
import type { LibraryFile } from "../delivery/copies";
import { resealed, statedCodeChecksum } from "../delivery/copy-header";
import { applyEdits, composeEdits, spansAfter } from "../delivery/edits";
import { importStyleOf, lineEndOf } from "../delivery/import-style";
import type { DeliveryContext } from "../delivery/placement";
import type { TextEdit } from "../finding";
import { lineEdits, linesAround } from "./changed-lines";
import { areOurHabits, habitsOf, withPaddingOf, withSpacingOf } from "./file-habits";
import { formattersOf, hasEditorConfig } from "./formatters";
import { lintedCopy, lintedEdits } from "./linted";
import type { Formatter } from "./request";
import { formatted } from "./worker";

/** A file of which a formatter would change more than this share is not written in that formatter's style. */
const STRAY_SHARE = 0.2;

interface Choice {
  readonly formatter: Formatter;
  /** How far the file keeps to it: its check passes, it would but for a few lines, or it is far off. */
  readonly fit: "clean" | "close" | "far";
}

function choose(unit: SourceUnit, text: string, context: DeliveryContext): Choice | undefined {
  const file = path.normalize(unit.file.fileName);
  const { candidates, isConfigured } = formattersOf(file, context);
  // A project's options may also be in a script or a lint rule, where only the file itself shows them.
  const guesses: Formatter[] = candidates.length > 0 ? [{ tool: "like-file", options: habitsOf(unit) }] : [];
  let best: Choice | undefined;
  let fewestEdits = Infinity;
  for (const formatter of [...candidates, ...guesses]) {
    if (best?.formatter.tool === "prettier" && formatter.tool === "like-prettier") continue;
    const result = formatted({ formatter, file, text });
    if (result === text) return best?.fit === "close" && formatter.tool === "like-file" ? best : { formatter, fit: "clean" };
    if (result === undefined || formatter.tool === "like-file") continue;
    // A short file is close to any options, and the defaults are only a guess.
    if (!isConfigured && importStyleOf(unit.file).quote === "'") continue;
    const edits = lineEdits(text, result, Math.min(2000, 2 * STRAY_SHARE * text.split("\n").length));
    if (edits && edits.length < fewestEdits) [best, fewestEdits] = [{ formatter, fit: "close" }, edits.length];
    else if (isConfigured) best ??= { formatter, fit: "far" };
  }
  return best;
}

/** `fix` may plan several changes for one version of a file. */
const choiceIn = oncePer<SourceUnit, { choice?: Choice; at?: number }>(() => ({}));
const CHOICE_LASTS_MS = 5000;

function choiceFor(unit: SourceUnit, text: string, context: DeliveryContext): Choice | undefined {
  const kept = choiceIn(unit);
  if (Date.now() - (kept.at ?? 0) > CHOICE_LASTS_MS) Object.assign(kept, { choice: choose(unit, text, context), at: Date.now() });
  return kept.choice;
}

/** Of what the formatter would change, the part that lies on the changed lines, unless that is tied to other lines. */
function confined(text: string, wanted: readonly TextEdit[], changed: readonly Span[]): TextEdit[] {
  const lines = changed.map((span) => linesAround(text, span));
  const touching = wanted.filter(({ start, end }) => lines.some((span) => start < span.end && end > span.start));
  const isInside = ({ start, end }: Span): boolean => lines.some((span) => span.start <= start && end <= span.end);
  // Where the lines around it are indented against the formatter's will, the new ones go with them.
  const indentOf = (code: string): string => /^[ \t]*/.exec(code)![0];
  const movesAside = ({ start, end, text: put }: TextEdit): boolean =>
    start === lines[0]?.start && indentOf(put) !== indentOf(text.slice(start, end));
  return touching.every(isInside) && !touching.some(movesAside) ? touching : [];
}

function formattedEdits(file: string, text: string, edits: readonly TextEdit[], { formatter, fit }: Choice): TextEdit[] {
  const after = applyEdits(text, edits);
  const result = fit === "far" ? undefined : formatted({ formatter, file, text: after });
  const wanted = (result && lineEdits(after, result)) || [];
  // In a file that was clean, all that the formatter wants comes from the rewrite, and its check needs all of it.
  const taken = fit === "clean" ? wanted : confined(after, wanted, spansAfter(lineEdits(text, after) ?? edits));
  return taken.length > 0 ? composeEdits(edits, taken, applyEdits(after, taken)) : [...edits];
}

function formattedCopy({ path: file, text }: LibraryFile, unit: SourceUnit, choice: Choice | undefined): LibraryFile {
  const isFunction = statedCodeChecksum(text) !== undefined;
  const lineEnd = lineEndOf(isFunction ? unit.file.text : text) === "\r\n" ? "\r\n" : "\n";
  const unpadded = text.replace(/\r?\n/g, lineEnd);
  const plain = isFunction ? withPaddingOf(unit, unpadded, lineEnd) : unpadded;
  const ownResult = choice && formatted({ formatter: choice.formatter, file, text: plain });
  if (!isFunction) return { path: file, text: ownResult ? resealed(ownResult) : text };
  // A file with a space before its parameters is one that no formatter checks.
  if (ownResult) return { path: file, text: withSpacingOf(unit, ownResult) };
  const habits = habitsOf(unit);
  const formatter: Formatter = { tool: "like-file", options: { ...habits, endOfLine: "auto" } };
  const result = areOurHabits(habits) && !hasEditorConfig(file) ? plain : formatted({ formatter, file, text: plain });
  return { path: file, text: withSpacingOf(unit, result ?? plain) };
}

/** A change as the project's formatter would leave it. Where there is none, new files still follow the importer's habits. */
export function formatChange(
  unit: SourceUnit,
  { edits, libraryFiles }: { edits: TextEdit[]; libraryFiles: LibraryFile[] },
  context: DeliveryContext,
): { edits: TextEdit[]; libraryFiles: LibraryFile[] } {
  if (edits.length === 0) return { edits, libraryFiles };
  const file = path.normalize(unit.file.fileName);
  // A component's unit holds only its scripts, at their true offsets.
  const text = isSourceFileName(file) ? unit.file.text : context.workspace.textOf(file);
  const choice = choiceFor(unit, text, context);
  const forCopies = choice ?? configuredChoice(file, context);
  return {
    edits: lintedEdits(file, text, choice ? formattedEdits(file, text, edits, choice) : edits, context),
    libraryFiles: libraryFiles.map((copy) => lintedCopy(formattedCopy(copy, unit, forCopies), context)),
  };
}

/** A formatter that cannot read a component still governs the files that are added for it. */
function configuredChoice(file: string, context: DeliveryContext): Choice | undefined {
  const { candidates, isConfigured } = formattersOf(file, context);
  const [formatter] = !isSourceFileName(file) && isConfigured ? candidates : [];
  return formatter && { formatter, fit: "far" };
}
