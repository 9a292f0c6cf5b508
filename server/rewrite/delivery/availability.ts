import { oncePer } from "../../analysis/once-per";
import { memo } from "../../analysis/project/memo";
import type { SourceUnit } from "../../analysis/source-unit";
import { entryOf } from "./copies";
import { dependencyExports, dependsOnLibrary } from "./dependency";
import { libraryReferences } from "./imports";
import { importedNames } from "./module-references";
import { type DeliveryContext, DeliveryError } from "./placement";
import { heldCopyOf, offerOf, type Wanted } from "./sources";

/** A context lasts for one look at one file, so its answers cannot go stale. */
const answersIn = oncePer<DeliveryContext, Map<string, unknown>>(() => new Map());

function remembered<Answer>(unit: SourceUnit, context: DeliveryContext, question: unknown, answer: () => Answer): Answer {
  return memo(answersIn(context), JSON.stringify([unit.file.fileName, question]), answer) as Answer;
}

/**
 * Whether the fluent stream is at hand with nothing new to copy: the file imports it, its package holds a copy of it, or the
 * package depends on a release of the library that has little else.
 */
export function hasStream(unit: SourceUnit, context?: DeliveryContext, entry: "stream" | "async-stream" = "stream"): boolean {
  const isImported = libraryReferences(unit)
    .flatMap(importedNames)
    .some(({ exported }) => entryOf(exported) === entry);
  if (isImported || !context) return isImported;
  return remembered(unit, context, entry, () => {
    const { fileName } = unit.file;
    return dependsOnLibrary(fileName, context.workspace)
      ? !dependencyExports("groupRuns", fileName, context.workspace)
      : heldCopyOf(entry, unit, context) !== undefined;
  });
}

/** Why `fix` would refuse to bring this name into the file. `uses` are the methods that are called on the stream. */
export function obstacleToImporting(
  unit: SourceUnit,
  { name, from }: Wanted,
  context?: DeliveryContext,
  uses: readonly string[] = [],
): string | undefined {
  if (!context) return unit.moduleKind() === "script" ? `a classic script cannot import ${name}` : undefined;
  return remembered(unit, context, [name, from, uses], () => {
    try {
      return void offerOf({ name, from }, uses, unit, context);
    } catch (error) {
      if (error instanceof DeliveryError) return error.message;
      throw error;
    }
  });
}
