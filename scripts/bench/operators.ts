import { bundledSize } from "../build/library-size";
import { measureRewrites } from "./operators-rewrites";
import { measureStream } from "./operators-stream";

console.log("## Rewrites, as `unloop fix` prints them\n");
measureRewrites();
console.log("\n## The stream\n");
measureStream();

console.log();
for (const name of ["groupRuns", "removeIf", "stream", "asyncStream"]) {
  const { minified, gzipped } = bundledSize(name);
  console.log(`${name} alone, bundled: ${minified} bytes minified, ${gzipped} gzipped`);
}
