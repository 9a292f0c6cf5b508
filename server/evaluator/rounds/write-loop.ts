import { ts } from "ts-morph";
import type { Writer } from "../program/writer";
import { RUNTIME } from "../runtime/contract";
import type { Instrumented } from "./instrument";
import { wholeStatementOf, type LoopShape } from "./shapes";

const PROBE = `${RUNTIME}.probe`;

/** Writes the traced loop as statements. `isLifted` says that the code around it is not there to jump to. */
export function writeLoop(loop: LoopShape, { insertions, labels }: Instrumented, out: Writer, isLifted: boolean): void {
  out.write("try {");
  for (const label of isLifted ? labels : []) out.write(`${label}: for (const ${RUNTIME}Once of [0])`);
  if (ts.isCallExpression(loop.node)) out.copy(loop.node, `await ${PROBE}.looped((`, "));", insertions);
  else out.copy(wholeStatementOf(loop.node), "", "", insertions);
  out.write(`} catch (error) { await ${PROBE}.fail(error); } finally { await ${PROBE}.leftLoop(); }`);
}
