import path from "node:path";
import type { Workspace } from "../analysis/project/workspace";
import { applyEdits, composeEdits } from "../rewrite/delivery/edits";
import { DeliveryError } from "../rewrite/delivery/placement";
import type { Finding, Rewrite, TextEdit } from "../rewrite/finding";
import { offsetAfter } from "./offset-after";
import type { Change, FixAll } from "./types";
import { changeVerifier } from "./verify-change";

/** Each round uncovers one more level of nested loops. The limit only guards against rules that undo each other. */
const MAX_ROUNDS = 32;

export type Fixable = Finding & { readonly rewrite: Rewrite };

export function isFixable<Found extends Finding>(finding: Found): finding is Found & Fixable {
  return finding.rewrite !== undefined;
}

/** In source order, less those that overlap an earlier one. */
export function withoutOverlaps(findings: readonly Fixable[]): Fixable[] {
  let end = 0;
  return findings
    .toSorted((a, b) => a.rewrite.region.start - b.rewrite.region.start)
    .filter(({ rewrite: { region } }) => {
      if (region.start < end) return false;
      end = region.end;
      return true;
    });
}

/** Both work on the file's text of the moment. */
export interface Fixer {
  find(text: string): readonly Fixable[];
  plan(findings: readonly Fixable[]): Change;
  readonly checkCancelled?: () => void;
}

interface Round {
  readonly accepted: readonly Fixable[];
  readonly change: Change;
  readonly refused: readonly { finding: Fixable; reason: string }[];
}

/** Takes as many of the findings as compile together. A group that fails is halved until the offender stands alone. */
export function planRound(workspace: Workspace, file: string, text: string, fixer: Fixer): Round {
  const faultOf = changeVerifier(workspace, file, text, fixer.checkCancelled);
  let accepted: Fixable[] = [];
  let change: Change = { edits: [], libraryFiles: [] };
  const refused: { finding: Fixable; reason: string }[] = [];
  function attempt(group: readonly Fixable[]): void {
    const together = withoutOverlaps([...accepted, ...group]);
    if (together.length === accepted.length) return;
    fixer.checkCancelled?.();
    let reason: string | undefined;
    try {
      const planned = fixer.plan(together);
      reason = faultOf(planned);
      if (!reason) [accepted, change] = [together, planned];
    } catch (error) {
      if (!(error instanceof DeliveryError)) throw error;
      reason = error.message;
    }
    if (!reason) return;
    if (group.length === 1) return void refused.push({ finding: group[0] as Fixable, reason });
    attempt(group.slice(0, group.length >> 1));
    attempt(group.slice(group.length >> 1));
  }
  attempt(fixer.find(text));
  return { accepted, change, refused };
}

/** One message a cause, with its lines as they are after the fix. */
function describe(refused: Round["refused"], text: string): string[] {
  const lines = new Map<string, number[]>();
  for (const { finding, reason } of refused) {
    const line = text.slice(0, finding.header.start).split(/\r\n?|\n/).length;
    lines.set(reason, [...(lines.get(reason) ?? []), line]);
  }
  return [...lines].map(
    ([reason, at]) => `left the ${at.length > 1 ? "loops at lines" : "loop at line"} ${at.join(", ")} alone: ${reason}`,
  );
}

/** Fixes in rounds until none is left that compiles, so that a second run finds nothing to do. Writes nothing. */
export function fixAll(workspace: Workspace, file: string, original: string, fixer: Fixer): FixAll {
  let text = original;
  let edits: TextEdit[] = [];
  let fixed = 0;
  /** Where the loops start that were mended and left in place. A later round may rewrite one, which makes it no second loop. */
  let mended: number[] = [];
  const libraryFiles = new Map<string, Change["libraryFiles"][number]>();
  for (let rounds = 0; rounds < MAX_ROUNDS; rounds++) {
    const round = workspace.supposing([...libraryFiles.values(), { path: file, text }], () =>
      planRound(workspace, file, text, fixer),
    );
    if (round.accepted.length === 0) {
      const problems = describe(round.refused, text).map((message) => ({ file, message }));
      return { edits, libraryFiles: [...libraryFiles.values()], fixed, problems };
    }
    text = applyEdits(text, round.change.edits);
    edits = composeEdits(edits, round.change.edits, text);
    fixed += round.accepted.filter(({ header }) => !mended.includes(header.start)).length;
    const repairs = round.accepted.filter(({ fix, rewrite }) => fix === "bug" && rewrite.uses.length === 0);
    mended = [...mended, ...repairs.map(({ header }) => header.start)].map((start) => offsetAfter(round.change.edits, start));
    for (const copy of round.change.libraryFiles) libraryFiles.set(path.normalize(copy.path), copy);
  }
  return {
    edits: [],
    libraryFiles: [],
    fixed: 0,
    problems: [{ file, message: `left alone: its rewrites did not end in ${MAX_ROUNDS} rounds` }],
  };
}
