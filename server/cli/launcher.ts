import v8 from "node:v8";
import { loadWithCodeCache } from "./code-cache";

// A check is over in seconds, much of which it spends waiting for V8's optimiser. With less inlining, fast code comes sooner.
if (process.argv[2] === "check") {
  v8.setFlagsFromString("--max-inlined-bytecode-size=100");
  v8.setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
}

loadWithCodeCache(__dirname, "server.cjs");
