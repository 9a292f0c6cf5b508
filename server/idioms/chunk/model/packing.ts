import type { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Condition, type Effect, negate } from "../../../analysis/paths";
import { unwrap } from "../../../analysis/syntax";
import type { Groups } from "../../runs/model/groups";
import { groupsOf, summaryAt } from "../../runs/model/open-run/as-groups";
import { runsOf } from "../../runs/model/open-run/machine";
import { bufferedPackingOf } from "./buffered-packing";
import { Contents, OLD, type Part, type Slot } from "./contents";

/** A loop that hands on its batch when a total of the items, or the length of their text, gets too great. */
export interface Packing {
  readonly groups: Groups;
  /** The user's name for the batch, quoted. */
  readonly name: string;
  /** A text is its own measure. A list has a total. */
  readonly isText: boolean;
  /** The item that tips the balance ends its batch, and does not start the next. */
  readonly takesFirst: boolean;
  readonly handsOn: Condition;
  /** What one item adds to the batch and to the total, and what goes between two texts. */
  readonly piece: readonly Part[];
  readonly weight: readonly Part[];
  readonly joiner: readonly Part[];
  /** The part of the weight that the first item of a batch does without, such as the length of a comma. */
  readonly gap?: ts.Expression;
  /** The loop's text ends in the joiner, which is trimmed off. */
  readonly trails?: boolean;
  /** The expressions that the round gives the batch and the total. */
  readonly given: readonly Effect[];
  contentsAt(test: ts.Expression): Contents;
}

export function packingOf(root: Loop): Packing | undefined {
  return bufferedPackingOf(root) ?? weighedRunsOf(root);
}

const SLOTS: Readonly<Record<string, Slot>> = { items: "batch", sum: "total" };

/** The open batch is the last of the output, or a record with its total. */
function weighedRunsOf(root: Loop): Packing | undefined {
  const runs = root.shows(/\+=/) ? runsOf(root) : undefined;
  const summaries = [...(runs?.summaries.values() ?? [])];
  const [sum, ...others] = summaries.filter((summary) => summary?.role === "sum");
  const groups = sum?.value && others.length === 0 && !runs!.losesLast ? groupsOf(runs!) : undefined;
  if (!runs || !groups || summaries.filter((summary) => summary!.role === "items").length !== 1) return undefined;
  const slotOf = (node: ts.Expression): Slot | undefined => SLOTS[summaryAt(runs, unwrap(node))?.role ?? ""];
  const contents = new Contents({ loop: runs.feed.loop, isText: false, slotOf }, [OLD]);
  return {
    groups,
    name: runs.state.name,
    isText: false,
    takesFirst: false,
    handsOn: negate(runs.together),
    piece: [],
    weight: contents.partsOf(sum!.value!, "total"),
    joiner: [],
    given: [],
    contentsAt: () => contents,
  };
}
