import { instrument } from "../rounds/instrument";
import { wholeStatementOf, type LoopShape } from "../rounds/shapes";
import { writeLoop } from "../rounds/write-loop";
import { RUNTIME } from "../runtime/contract";
import { isStrict, refuseSyntaxErrors, type Program } from "./build";
import type { Sample } from "./samples";
import { Writer } from "./writer";

/** The loop alone, with a sample in place of the code around it. */
export function sampledProgram(loop: LoopShape, sample: Sample): Program {
  const node = wholeStatementOf(loop.node);
  const file = node.getSourceFile();
  const instrumented = instrument(loop);
  const code = new Writer(file);
  code.write(`/** @jsxRuntime classic */ /** @jsx ${RUNTIME}.element */ /** @jsxFrag null */`);
  if (isStrict(file)) code.write(`"use strict";`);
  sample.write(code, () => writeLoop(loop, instrumented, code, true));
  const span = { start: node.getStart(), end: node.end };
  refuseSyntaxErrors(file, code.copied);
  return { code, span, inputs: [], repeats: false, loadFirst: [], doubtfulLines: [], plans: instrumented.plans };
}
