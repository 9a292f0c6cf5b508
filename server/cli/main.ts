import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import type { CheckOptions } from "./check";
import type { EvalOptions } from "./eval";
import type { FixOptions } from "./fix";
import type { VerifyOptions } from "./verify";

const COULD_NOT_RUN = 2;

// Each action imports its own code, so that no command pays for loading another's.
const program = new Command("unloop")
  .description(
    "Finds hand-written loop idioms in TypeScript, JavaScript, Vue and Svelte, explains them and rewrites them safely.",
  )
  .version(version)
  .showHelpAfterError("Run `unloop --help` for usage.")
  .addHelpText(
    "after",
    `
Start with:
  unloop check          list the idioms below the current folder
  unloop fix --diff     see the safe rewrites without writing them
  unloop help fix       more about one command

Settings go under "unloop" in package.json. \`// unloop-ignore\` above a loop silences it.`,
  )
  .exitOverride();

const PATHS = "files or folders; the current folder if there are none";
const ALL = "include the `collect` family (filter, map, sum and the like)";

program
  .command("check")
  .summary("report loop idioms")
  .description("Reports loop idioms. Skips node_modules, minified files and whatever .gitignore names.")
  .argument("[paths...]", PATHS)
  .option("--all", `${ALL}, and idioms that have no rewrite`)
  .addOption(new Option("--format <format>", "how to print the findings").choices(["text", "json", "sarif"]).default("text"))
  .addHelpText("after", "\nExit code: 0 nothing found, 1 findings, 2 could not run.")
  .action(async (paths: string[], options: CheckOptions) => {
    process.exitCode = (await import("./check")).check(paths, options);
  });

program
  .command("fix")
  .summary("rewrite loops in place")
  .description(
    "Applies the safe rewrites, and copies the small functions that they call into the package. Never writes a new syntax or type error.",
  )
  .argument("[paths...]", PATHS)
  .option("--all", ALL)
  .option("--review", "include rewrites that rest on an assumption; `unloop check` names each")
  .option("--bugs", "include fixes for buggy loops, which change behaviour on purpose")
  .option("--diff", "print a patch and write nothing")
  .addHelpText("after", "\nExit code: 0 done, 1 a rewrite had to be left out, 2 could not run.")
  .action(async (paths: string[], options: FixOptions) => {
    process.exitCode = await (await import("./fix")).fix(paths, options);
  });

program
  .command("verify")
  .summary("run loops against their rewrites")
  .description(
    "Runs each loop and its rewrite on generated inputs, in a child process, and reports any difference. Changes no file.",
  )
  .argument("[paths...]", PATHS)
  .option("--all", ALL)
  .addOption(new Option("--format <format>", "how to print the results").choices(["text", "json"]).default("text"))
  .option("--timeout <ms>", "time limit for each loop (default: 5000)")
  .addHelpText("after", "\nExit code: 0 no safe rewrite differs from its loop, 1 one does, 2 could not run.")
  .action(async (paths: string[], options: VerifyOptions) => {
    process.exitCode = await (await import("./verify")).verify(paths, options);
  });

program
  .command("eval")
  .summary("show the value of one line, or of a snippet")
  .description("Runs a line and only what it needs, in a child process. The code has your rights: this is no sandbox.")
  .argument("[file]", "the file that holds the line")
  .option("--line <n>", "the line to evaluate")
  .option("-e, --eval <code>", "TypeScript to evaluate instead, with the operator library in scope")
  .option("--args <json>", "inside a function: its arguments, as an array or as an object by name")
  .option("--trace", "show a loop round by round, or a chain of array or stream methods stage by stage")
  .option("--sample", "make up the arguments that --args does not give")
  .addOption(new Option("--format <format>", "how to print a trace").choices(["text", "json"]).default("text"))
  .option("--timeout <ms>", "time limit (default: 5000)")
  .option("--memory <mb>", "memory limit (default: 512)")
  .option("--max-output <kb>", "output limit (default: 1024)")
  .addHelpText("after", "\nExit code: 0 a value, 1 it threw, hit a limit or was not reached, 2 could not run.")
  .action(async (file: string | undefined, options: EvalOptions) => {
    process.exitCode = await (await import("./eval")).runEval(file, options);
  });

program
  .command("explain")
  .description("describe a rule, with an example")
  .argument("[rule]", "a rule, as `check` prints it; a family, or nothing, lists rules")
  .action(async (rule?: string) => (await import("./explain")).explain(rule));

program
  .command("lsp")
  .description("run the language server, for any editor that speaks LSP")
  .option("--stdio", "talk on standard input and output, the only transport")
  .option("--clientProcessId <pid>", "exit when this process does")
  .action(async () => (await import("../lsp/server")).startServer());

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

// Told where the arguments start, because under Electron commander would guess wrongly.
program.parseAsync(process.argv.slice(2), { from: "user" }).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) console.error(`unloop: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_RUN;
});
