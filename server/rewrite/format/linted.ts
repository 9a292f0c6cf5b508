import type { LibraryFile } from "../delivery/copies";
import { statedCodeChecksum } from "../delivery/copy-header";
import { applyEdits, composeEdits } from "../delivery/edits";
import type { DeliveryContext } from "../delivery/placement";
import type { TextEdit } from "../finding";
import { lineEdits } from "./changed-lines";
import { linterOf } from "./formatters";
import { formatted } from "./worker";

/** Configurations that did not load, or hung. Each further try would cost as much. */
const unusable = new Set<string>();

function lintedText(file: string, text: string, before: string | undefined, context: DeliveryContext): string {
  const linter = linterOf(file, context);
  if (!linter || unusable.has(linter.config)) return text;
  const result = formatted({ formatter: { ...linter, before }, file, text });
  if (result === undefined) unusable.add(linter.config);
  return result ?? text;
}

/** The edits with what the project's lint rules for layout ask of the new code. */
export function lintedEdits(file: string, before: string, edits: TextEdit[], context: DeliveryContext): TextEdit[] {
  const after = applyEdits(before, edits);
  const result = lintedText(file, after, before, context);
  return result === after ? edits : composeEdits(edits, lineEdits(after, result)!, result);
}

export function lintedCopy(copy: LibraryFile, context: DeliveryContext): LibraryFile {
  if (!statedCodeChecksum(copy.text)) return copy;
  const text = lintedText(copy.path, copy.text, undefined, context);
  // A rule for licence headers may put its own in the place of ours.
  return statedCodeChecksum(text) ? { ...copy, text } : copy;
}
