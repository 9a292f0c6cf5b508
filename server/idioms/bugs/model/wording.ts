import type { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import type { Span } from "../../../analysis/source-unit";
import { lineOf as lineNumberOf } from "../../../analysis/syntax";
import type { Bug, RelatedPlace } from "../../bug";
import type { Match } from "../../rule";

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export function placeAt(loop: Loop, node: ts.Node, message: string): RelatedPlace {
  const file = node.getSourceFile();
  return { ...(file !== loop.unit.file && { file: file.fileName }), span: spanOf(node), message };
}

/** "line 12", or "hub.ts:12" in another file than the loop's. */
export function lineOf(loop: Loop, node: ts.Node): string {
  const file = node.getSourceFile();
  const line = lineNumberOf(node);
  return file === loop.unit.file ? `line ${line}` : `${file.fileName.split(/[\\/]/).at(-1)}:${line}`;
}

/** A bug for which no idiom is on offer. */
export function bugOnly(says: string, bug: Bug): Match {
  return { says, bug, plans: [] };
}
