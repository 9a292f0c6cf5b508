import path from "node:path";
import { ts } from "ts-morph";
import { relativePath } from "../../analysis/project/paths";
import { lookUp } from "../../analysis/scope";
import { quoted } from "../../analysis/syntax";
import type { Draft } from "../../idioms/plan/draft";
import { existingName } from "../delivery/imports";
import { neighbourhoodOf } from "../delivery/neighbourhood";
import type { DeliveryContext } from "../delivery/placement";
import { peerWithLike } from "./peers";

export const TOO_LITTLE_FOR_A_FILE = "it would save too little for the file that it adds";

const MOST_COPIES = 2;
const NOT_SHIPPED = /(^|\/)(tests?|__tests__|e2e|playwright|cypress|bench(marks?)?)\/|\.(test|spec|e2e|bench)\.\w+$/;

/** Functions that leave the loop's work as it is, and only spare it a line or an index. */
const SAVES_LITTLE = /^(removePropertiesIf|withNeighbors)$/;

/** What projects call their own versions. One whose body is not recognised still makes ours a second of its kind. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  chunks: ["chunk", "chunkArray", "toChunks", "splitInChunks", "splitIntoChunks", "splitEvery"],
  groupBy: ["groupBy"],
  groupIntoObject: ["groupBy"],
  distinctBy: ["uniqBy", "uniqueBy"],
  partition: ["partition"],
};

/** The utility packages have these too, for other kinds of result or source. */
const SAME_NAME = /^(groupBy|countBy|distinctBy|partition)$/;

/** What becomes of the function's result. */
export type Use = "none" | "as-it-is" | "to-object";

/**
 * Why a file of its own is too much for this use of our function. Whether the copy is there already does not count, or one run
 * of `fix` would leave work for the next.
 */
export function whyNotWorthACopy({ loop, copied }: Draft, name: string, use: Use, context: DeliveryContext): string | undefined {
  const { fileName } = loop.unit.file;
  const home = context.workspace.packageOf(fileName)?.folder ?? path.dirname(fileName);
  if (NOT_SHIPPED.test(relativePath(home, fileName))) return "only a test or a benchmark would need the file that it adds";
  // No step over a cursor has a spelling in the language, so each takes a function.
  if (copied.size > MOST_COPIES && loop.source?.kind !== "cursor") return `it would add ${copied.size} files`;
  const others =
    Object.hasOwn(OTHER_NAMES, name) && !existingName(loop.unit, name, { kind: "function" }) ? OTHER_NAMES[name]! : [];
  const twin = others.find((each) => lookUp(each, loop.node)?.kind === "import");
  if (twin) return `this file already imports ${quoted(twin)}, which may do the same`;
  const usual = others.find((each) => (neighbourhoodOf(home, context).imported.get(each) ?? 0) > 1);
  if (usual) return `other files here use ${quoted(usual)}, which may do the same`;
  const peer =
    SAME_NAME.test(name) && !existingName(loop.unit, name, { kind: "function" }) && peerWithLike(name, loop.unit, context);
  if (peer) return `the project has ${peer}, whose function for this would have a twin`;
  const isPlainZip = name === "lazyZip" && ts.isForStatement(loop.node) && !!loop.node.incrementor && !loop.shows(/\.next\(/);
  // The rule then spells it with `findIndex` and `splice`.
  const isPlainRemoval = name === "removeFirst" && use === "none" && loop.source?.kind === "index";
  const isPlainTally = /^(countBy|sumByKey|mergeByKey)$/.test(name) && use === "to-object";
  return isPlainRemoval || isPlainTally || isPlainZip || SAVES_LITTLE.test(name) ? TOO_LITTLE_FOR_A_FILE : undefined;
}
