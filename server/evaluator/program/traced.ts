import { ts } from "ts-morph";
import { Refusal } from "../refusal";
import { findLoop } from "../rounds/find-loop";
import { wholeStatementOf, type LoopShape } from "../rounds/shapes";
import { chainTarget } from "../slice/chain";
import { findTarget, valueOf, type Target } from "../slice/target";
import type { EvaluateRequest } from "../types";

export interface Traced {
  readonly target: Target;
  /** Absent for a chain. */
  readonly loop?: LoopShape;
}

/** The loop or the chain that a trace is about. Throws a `Refusal` if there is neither. */
export function tracedAt(file: ts.SourceFile, { place, args, trace }: EvaluateRequest): Traced {
  const isSelection = typeof place === "object" && "start" in place && place.start < place.end;
  const found = orRefusal(() => findTarget(file, place, Array.isArray(args) && args.length > 0));
  const loop = findLoop(file, place);
  const chain = found instanceof Refusal ? undefined : orRefusal(() => chainTarget(found, isSelection));
  if (chain && !(chain instanceof Refusal) && (!loop || trace === "pipeline")) return { target: chain };
  if (!loop)
    throw found instanceof Refusal
      ? found
      : new Refusal("There is no loop, and no chain of array or stream methods, to trace here.");

  const node = wholeStatementOf(loop.node);
  // What is selected above the loop runs in full, as it does for any evaluation.
  const before = found instanceof Refusal ? [] : found.before.filter(({ end }) => end <= node.pos);
  const statement = ts.findAncestor(node, ts.isStatement);
  const target = valueOf(node, before.every(({ parent }) => parent === statement?.parent) ? before : []);
  return { loop, target: loop.callback ? target : { ...target, shows: "changes" } };
}

function orRefusal(find: () => Target): Target | Refusal {
  try {
    return find();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
