import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { ROOT } from "./library-source";

/** The bytes that importing one name from the built library adds to a user's bundle. */
export function bundledSize(name: string): { minified: number; gzipped: number } {
  const { outputFiles } = buildSync({
    stdin: { contents: `export { ${name} } from "./dist/library/index.mjs";`, resolveDir: ROOT },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const bytes = Buffer.concat(outputFiles.map(({ contents }) => contents));
  return { minified: bytes.length, gzipped: gzipSync(bytes).length };
}
