import { Command, CommanderError } from "commander";
import { version } from "../../package.json";

const COULD_NOT_RUN = 2;

// Each action imports its own code, so that no command pays for loading another's.
const program = new Command("unloop")
  .description("Finds hand-written loop idioms in TypeScript and JavaScript, explains them and rewrites them safely.")
  .version(version)
  .showHelpAfterError("Run `unloop --help` for usage.")
  .exitOverride();

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) console.error(`unloop: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_RUN;
});
