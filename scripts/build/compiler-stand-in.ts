import type { Plugin } from "esbuild";
import fs from "node:fs/promises";
import { ts } from "ts-morph";

const NAMESPACE = "stand-in";

/** The members of a numeric enum, or undefined for anything else. */
function membersOf(value: unknown): [string, unknown][] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const members = Object.entries(value).filter(([key]) => Number.isNaN(Number(key)));
  return members.length > 0 && members.every(([, number]) => typeof number === "number" && number in value) ? members : undefined;
}

/** The compiler's exports one by one, so that the bundler can inline enums, bind functions directly and drop the rest. */
function compilerExports(): string {
  const named = Object.entries(ts).filter(([name]) => name !== "default");
  const exports = named.map(([name, value]) => {
    const members = membersOf(value)?.map(([key, number]) => `${key} = ${String(number)}`);
    return members ? `export enum ${name} { ${members.join(", ")} }` : `export const ${name} = /* @__PURE__ */ get("${name}");`;
  });
  return [`const compiler = require("./compiler.cjs");`, `const get = (key: string) => compiler[key];`, ...exports].join("\n");
}

const STAND_INS: Readonly<Record<string, () => string>> = {
  "ts-morph": compilerExports,
  "@ts-morph/common": () => `export const getLibFiles = () => require("./lib-files.json");`,
};

/**
 * The compiler and its lib files are most of the product's weight. Each gets a file of its own, read only by the
 * commands that use it. Of ts-morph only `ts` is shipped, so importing anything else fails the build.
 */
export const compilerStandIn: Plugin = {
  name: "compiler-stand-in",
  setup(plugin) {
    plugin.onResolve({ filter: /^(ts-morph|@ts-morph\/common)$/ }, ({ path }) => ({ path, namespace: NAMESPACE }));
    plugin.onResolve({ filter: /^\.\//, namespace: NAMESPACE }, ({ path }) => ({ path, external: true }));
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({ contents: STAND_INS[path]?.(), loader: "ts" }));
    // Only a namespace import is resolved at build time. On an object of 2,000 members, each `ts.x` is a hash look-up.
    plugin.onLoad({ filter: /\.ts$/, namespace: "file" }, async ({ path }) => {
      const source = await fs.readFile(path, "utf8");
      return { contents: source.replace(/^import \{ ts \} from "ts-morph";/m, `import * as ts from "ts-morph";`), loader: "ts" };
    });
  },
};
