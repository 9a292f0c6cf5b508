import path from "node:path";
import { ts } from "ts-morph";
import { describeLinesRun } from "../evaluator/describe";
import { parseExpression } from "../evaluator/program/inputs";
import { lastName } from "../evaluator/slice/syntax";
import type { Arguments, Place, Question, Run } from "../evaluator/types";
import { createEvaluator } from "../service/evaluate";
import { createService } from "../service/service";
import { formatRounds, roundsAsJson } from "./eval-rounds";
import { formatTrace } from "./eval-trace";
import { colorsFor, printable } from "./terminal";

export interface EvalOptions {
  readonly line?: string;
  readonly eval?: string;
  readonly args?: string;
  readonly trace?: boolean;
  readonly sample?: boolean;
  readonly format?: "text" | "json";
  readonly timeout?: string;
  readonly memory?: string;
  readonly maxOutput?: string;
}

const SNIPPET = "[eval].ts";

/** Resolves with the exit code. Throws where nothing could be run. */
export async function runEval(file: string | undefined, options: EvalOptions): Promise<number> {
  const isSnippet = options.eval !== undefined;
  if (isSnippet ? file !== undefined || options.line !== undefined : file === undefined || options.line === undefined) {
    throw new Error("eval takes either FILE --line N or -e CODE.");
  }
  const place: Place = isSnippet ? "everything" : { line: wholeNumber("--line", options.line) ?? 1 };
  const limits = {
    timeoutMs: wholeNumber("--timeout", options.timeout),
    memoryMb: wholeNumber("--memory", options.memory),
    outputKb: wholeNumber("--max-output", options.maxOutput),
  };
  const target = path.resolve(file ?? SNIPPET);
  const service = createService({ log: () => {} });
  if (isSnippet) service.open({ path: target, text: asExpressionIfObject(options.eval), isUntitled: true });
  const evaluator = createEvaluator(service, { keepSpare: false });
  try {
    const answer = await evaluator.evaluate({
      path: target,
      place,
      args: parseArguments(options.args),
      trace: options.trace,
      sample: options.sample,
      limits,
    });
    if (answer.status === "needs-arguments") throw new Error(askFor(answer.questions));
    if (answer.status === "refused") throw new Error(answer.message);
    if (options.format === "json") console.log(JSON.stringify(asJson(answer), undefined, 2));
    else report(answer, isSnippet);
    return answer.status === "value" ? 0 : 1;
  } finally {
    evaluator.dispose();
  }
}

function report(run: Run, isSnippet: boolean): void {
  const { status, text, output, frames, trace, table, inputs = [] } = run;
  for (const { name, value } of inputs.filter(({ isMadeUp }) => isMadeUp))
    console.error(printable(`Made up: ${name} = ${value}`));
  if (output !== "") console.log(output.replace(/\n$/, ""));
  if (trace) console.log(`${formatTrace(trace)}\n`);
  if (table?.rounds.length) console.log(`${formatRounds(table, colorsFor(process.stdout))}\n`);
  if (status === "value") console.log(text);
  else
    console.error(
      [text, ...frames.map((frame) => `    at ${path.relative("", frame.path).replaceAll(path.sep, "/")}:${frame.line}`)].join(
        "\n",
      ),
    );
  if (!isSnippet) console.error(describeLinesRun(run));
}

function asJson({ status, text, output, trace, table, inputs = [], doubtfulLines }: Run): object {
  const madeUp = inputs.filter(({ isMadeUp }) => isMadeUp).map(({ name, value }) => [name, value]);
  return {
    ...(table ? roundsAsJson(table) : { value: status === "value" ? text : undefined, stages: trace }),
    error: status === "value" ? undefined : text,
    output: output || undefined,
    sample: madeUp.length > 0 ? Object.fromEntries(madeUp) : undefined,
    leftOut: doubtfulLines.length > 0 ? doubtfulLines : undefined,
  };
}

function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^0*[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number above 0, not "${text}".`);
  return text === undefined ? undefined : Number(text);
}

/** `{ a: 1 }` would otherwise be a block. */
function asExpressionIfObject(code: string): string {
  try {
    return ts.isObjectLiteralExpression(parseExpression(code, "-e")) ? `(${code}\n)` : code;
  } catch {
    return code;
  }
}

/** JSON, or any other array or object literal, so that an argument can be a Map or a function. */
function parseArguments(text: string | undefined): Arguments {
  const list = parseExpression(text ?? "[]", "--args");
  if (ts.isArrayLiteralExpression(list)) return list.elements.map((element) => element.getText() || "undefined");
  const fields = ts.isObjectLiteralExpression(list) ? [...list.properties] : undefined;
  if (fields?.every(ts.isPropertyAssignment)) {
    return Object.fromEntries(fields.map(({ name, initializer }) => [lastName(name) ?? name.getText(), initializer.getText()]));
  }
  throw new Error("--args takes an array of arguments, or an object of them by parameter name.");
}

function askFor(questions: readonly Question[]): string {
  const example = questions.map(({ name, sample }) => `${JSON.stringify(name)}: ${sample}`).join(", ");
  return `This code needs a value for ${questions.map(({ name }) => name).join(" and ")}. For example: --args '{ ${example} }'`;
}
