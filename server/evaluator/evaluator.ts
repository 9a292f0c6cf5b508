import fs from "node:fs";
import path from "node:path";
import { ModuleServer } from "./modules/module-server";
import { Caches, Sources } from "./modules/sources";
import { JobRunner } from "./process/job-runner";
import { completeLimits } from "./process/limits";
import { buildProgram, type Program } from "./program/build";
import { questionFor } from "./program/samples";
import { Refusal } from "./refusal";
import { TableBuilder } from "./rounds/table";
import type { ChildQuestion, JobInput, JobResult, RoundsNews } from "./runtime/contract";
import type { EvaluateRequest, Evaluation, ProjectFiles, Run } from "./types";

export class Evaluator {
  private readonly runner: JobRunner<JobInput, JobResult>;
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
      const program = await buildProgram(request, sources, signal);
      const asked = program.inputs.filter(({ value, isOptional }) => request.onlyAsk || (value === undefined && !isOptional));
      if (asked.length > 0 || request.onlyAsk)
        return { status: "needs-arguments", questions: asked.map((input) => questionFor(input, this.project)) };
      return await this.run(program, request, new ModuleServer(sources), signal);
    } catch (error) {
      if (error instanceof Refusal || error instanceof SyntaxError) return { status: "refused", message: error.message };
      throw error;
    }
  }

  dispose(): void {
    this.runner.dispose();
  }

  private async run(program: Program, request: EvaluateRequest, modules: ModuleServer, signal?: AbortSignal): Promise<Run> {
    const { code, span, inputs, repeats, loadFirst, doubtfulLines, plans } = program;
    const rounds = plans && new TableBuilder(plans);
    const entry = modules.compile(request.path, code.text, "import", (line) => code.lineInFile(line));
    const outcome = await this.runner.run(
      { entry, repeats, loadFirst },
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
    const { status, summary, text, stack = "", trace } = outcome.result;
    return { ...common, status, summary, text: modules.remap(text, this.script), frames: modules.framesOf(stack), trace };
  }
}

/** Code runs where its package's scripts do, so that its relative paths work. */
function packageFolderOf(file: string): string | undefined {
  const home = path.dirname(file);
  for (let folder = home; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, "package.json"))) return folder;
  }
  return fs.existsSync(home) ? home : undefined;
}
