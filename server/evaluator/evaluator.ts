import fs from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import type { Search, Story } from "../samples/story/search";
import { ModuleServer } from "./modules/module-server";
import { Caches, Sources } from "./modules/sources";
import { JobRunner } from "./process/job-runner";
import { completeLimits } from "./process/limits";
import { buildProgram, type Program } from "./program/build";
import { questionForProps } from "./program/component";
import type { Input } from "./program/inputs";
import { sampledProgram } from "./program/sampled";
import { keyPrefixOf, questionFor, sampleFor } from "./program/samples";
import { tracedAt } from "./program/traced";
import { Refusal } from "./refusal";
import { wholeStatementOf, type LoopShape } from "./rounds/shapes";
import { TableBuilder } from "./rounds/table";
import { FENCED, type ChildQuestion, type JobInput, type JobResult, type RoundsNews } from "./runtime/contract";
import type { Arguments, EvaluateRequest, Evaluation, ProjectFiles, Run, SampleInput } from "./types";

export class Evaluator {
  private readonly runner: JobRunner<JobInput | { search: Search }, JobResult | Story>;
  private readonly caches = new Caches();

  /** `script` is the bundle of runtime/job.ts. */
  constructor(
    private readonly project: ProjectFiles,
    private readonly script: string,
    options: { keepSpare: boolean },
  ) {
    this.runner = new JobRunner(script, options);
  }

  /** Rejects for a file that cannot be read or a limit that makes no sense. */
  async evaluate(request: EvaluateRequest, signal?: AbortSignal): Promise<Evaluation> {
    // The process starts while the slice is worked out.
    this.runner.prepare(completeLimits(request.limits).memoryMb);
    try {
      const sources = new Sources(this.project, this.caches);
      const loop = request.trace && request.sample && !request.onlyAsk && tracedAt(sources.parse(request.path), request).loop;
      return await (loop ? this.traceWithSample(loop, request, sources, signal) : this.runSlice(request, sources, signal));
    } catch (error) {
      if (error instanceof Refusal || error instanceof SyntaxError) return { status: "refused", message: error.message };
      throw error;
    }
  }

  dispose(): void {
    this.runner.dispose();
  }

  private async runSlice(request: EvaluateRequest, sources: Sources, signal?: AbortSignal): Promise<Evaluation> {
    const program = await buildProgram(request, sources, signal);
    const asked = program.inputs.filter((input) => request.onlyAsk || isMissing(input));
    if (asked.length === 0 && !request.onlyAsk) return this.run(program, request, sources, signal);
    const questions = asked.map((input) =>
      ts.isSourceFile(input.node) ? questionForProps(input, this.project.unitOf(request.path)) : questionFor(input, this.project),
    );
    if (request.onlyAsk || !request.sample) return { status: "needs-arguments", questions };

    const inputs = questions.map(({ name, key, sample }) => ({ name, key, value: sample, isMadeUp: true }));
    const values = [...program.inputs, ...inputs].flatMap(({ key, value }) => (value === undefined ? [] : [[key, value]]));
    const answer = await this.runSlice({ ...request, args: Object.fromEntries(values) }, sources, signal);
    return "span" in answer ? { ...answer, inputs: [...inputs, ...(answer.inputs ?? [])] } : answer;
  }

  /** The program's own values are the better ones, where it can get to the loop with them. */
  private async traceWithSample(loop: LoopShape, request: EvaluateRequest, sources: Sources, signal?: AbortSignal): Promise<Run> {
    const { path: file, args = [], limits } = request;
    const slice = await buildProgram(request, sources, signal);
    const given = slice.inputs.flatMap(({ name, key, value }) =>
      value === undefined ? [] : { name, key, value, isMadeUp: false },
    );
    // What a function gets from other modules, with nothing given, is mostly a hook's result or a query's.
    const dependsOnApp = slice.loads && given.length === 0 && ts.findAncestor(loop.node, ts.isFunctionLike) !== undefined;
    const own =
      slice.inputs.some(isMissing) || dependsOnApp || givesMore(args, given, loop)
        ? undefined
        : { ...(await this.run(slice, request, sources, signal)), inputs: given };
    const hasRun =
      own && (own.table?.total !== 0 || (given.length > 0 && own.status !== "error")) && !own.summary.includes(FENCED);
    if (own && (hasRun || own.status === "cancelled")) return own;

    const sample = await sampleFor(this.project.unitOf(file), wholeStatementOf(loop.node), args, async (search) => {
      const searching = this.runner.run({ search }, { limits, signal });
      this.runner.prepare(completeLimits(limits).memoryMb);
      const outcome = await searching;
      return outcome.kind === "done" ? (outcome.result as Story) : undefined;
    });
    if (own && sample.inputs.length === 0) return own;
    return { ...(await this.run(sampledProgram(loop, sample), request, sources, signal)), inputs: sample.inputs };
  }

  private async run(program: Program, request: EvaluateRequest, sources: Sources, signal?: AbortSignal): Promise<Run> {
    const modules = new ModuleServer(sources);
    const { code, span, inputs, repeats, loadFirst, doubtfulLines, plans } = program;
    const rounds = plans && new TableBuilder(plans);
    const entry = modules.compile(request.path, code.text, "import", (line) => code.lineInFile(line));
    const outcome = await this.runner.run(
      { entry, repeats, loadFirst, isFenced: request.sample === true },
      {
        limits: request.limits,
        cwd: packageFolderOf(request.path),
        signal,
        answer: (question) => modules.answer(question as ChildQuestion),
        listen: (news) => rounds?.add(news as RoundsNews),
      },
    );
    const common = {
      span,
      output: modules.remap(outcome.output, this.script),
      lines: code.linesUsed,
      doubtfulLines,
      table: rounds?.table,
      files: modules.files.filter((file) => file !== request.path),
      args: Object.fromEntries(inputs.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]]))),
    };
    if (outcome.kind === "stopped") {
      return {
        ...common,
        status: outcome.reason === "cancelled" ? "cancelled" : "stopped",
        summary: outcome.message,
        text: outcome.message,
        frames: [],
      };
    }
    const { status, summary, text, stack = "", trace } = outcome.result as JobResult;
    return { ...common, status, summary, text: modules.remap(text, this.script), frames: modules.framesOf(stack), trace };
  }
}

function isMissing({ value, isOptional }: Input): boolean {
  return value === undefined && !isOptional;
}

/** Whether a value is given for one of the loop's variables that is no parameter, which only a sample can stand in for. */
function givesMore(args: Arguments, used: readonly SampleInput[], loop: LoopShape): boolean {
  if (Array.isArray(args)) return false;
  const prefix = keyPrefixOf(wholeStatementOf(loop.node));
  return Object.keys(args).some((key) => (key.endsWith(")") ? key.startsWith(prefix) : !used.some(({ name }) => name === key)));
}

/** Code runs where its package's scripts do, so that its relative paths work. */
function packageFolderOf(file: string): string | undefined {
  const home = path.dirname(file);
  for (let folder = home; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, "package.json"))) return folder;
  }
  return fs.existsSync(home) ? home : undefined;
}
