import { describeRanges, describeStage } from "../evaluator/describe";
import type { TraceStage } from "../evaluator/types";

const SHOWN_ITEMS = 25;

/** A block for each stage. Items are numbered, and each names the items of the stage before that it came from. */
export function formatTrace(stages: readonly TraceStage[]): string {
  return stages
    .map((stage, index) => {
      const items = stage.items.slice(0, SHOWN_ITEMS);
      const width = Math.min(40, Math.max(0, ...items.map(({ text }) => text.length)));
      const rows = items.map(({ text, from, isDropped }, item) => {
        const notes = [
          from.length > 0 ? `← #${describeRanges(from.map((input) => input + 1))}` : "",
          isDropped ? "(dropped next)" : "",
        ];
        return `  ${`#${item + 1}`.padStart(3)}  ${text.padEnd(width)}  ${notes.join(" ").trim()}`.trimEnd();
      });
      const more = stage.count > items.length ? [`       … ${stage.count - items.length} more`] : [];
      return [`${index > 0 ? "." : ""}${stage.label}  (${describeStage(stage)})`, ...rows, ...more].join("\n");
    })
    .join("\n");
}
