// A job for the runner's tests: its input is the body of an async function.
import { createRequire } from "node:module";
import { serveJob } from "../../server/evaluator/process/serve-job";

serveJob((body: string, context) => {
  const run = new Function("context", "require", `return (async () => { ${body} })()`);
  return run(context, createRequire(__filename));
});
