import { ts } from "ts-morph";
import type { Loop } from "../analysis/loop";
import type { Span } from "../analysis/source-unit";
import { siblingsOf } from "../analysis/syntax";
import type { Bug, Repair } from "../idioms/bug";
import { applyEdits, sortEdits } from "./delivery/edits";
import type { Finding, Rewrite } from "./finding";
import { dedent } from "./print/layout";
import { indentAt } from "./print/style";

/** A bug's small fix comes first. The idiom that would replace the whole loop, if there is one, is a second action. */
export function withRepair(loop: Loop, { repair }: Bug, idiomatic: Finding): Finding {
  if (!repair) return idiomatic;
  if (typeof repair === "string") return idiomatic.rewrite ? idiomatic : { ...idiomatic, obstacle: repair };
  const { alternatives = [], ...idiom } = idiomatic;
  return {
    ...idiom,
    rewrite: rewriteOf(loop, repair),
    assumptions: [],
    complexity: undefined,
    obstacle: undefined,
    isMarginal: undefined,
    alternatives: idiom.rewrite ? [idiom, ...alternatives] : undefined,
  };
}

function rewriteOf(loop: Loop, repair: Repair): Rewrite {
  const { text } = loop.unit.file;
  const edits = sortEdits(repair.edits);
  const region = statementsAround(loop.statement, { start: edits[0]!.start, end: edits.at(-1)!.end });
  const mended = applyEdits(text.slice(0, region.end), edits).slice(region.start);
  const rewrite = {
    uses: [],
    title: repair.title,
    edits,
    imports: [],
    region,
    preview: dedent(mended, indentAt(text, region.start)),
  };
  return rewrite;
}

/** The fewest sibling statements that hold the loop and every edit. */
function statementsAround(statement: ts.Node, edited: Span): Span {
  const { list } = siblingsOf(statement as ts.Statement);
  const first = list.findLast((each) => each.getStart() <= Math.min(edited.start, statement.getStart()));
  const last = list.findLast((each) => each === statement || (each.pos >= statement.end && each.getStart() < edited.end));
  const isInside = first && last && (edited.end <= last.end || edited.end <= statement.parent.end);
  if (isInside) return { start: first.getStart(), end: Math.max(last.end, edited.end) };
  return statementsAround(ts.findAncestor(statement.parent, ts.isStatement)!, edited);
}
