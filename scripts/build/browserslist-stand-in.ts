import type { Plugin } from "esbuild";
import path from "node:path";

/** Browserslist's build for browsers reads no file and runs no config, and leaves out megabytes of regional tables. */
export const browserslistStandIn: Plugin = {
  name: "browserslist-stand-in",
  setup(plugin) {
    plugin.onResolve({ filter: /^\.\/node$/ }, ({ resolveDir }) =>
      path.basename(resolveDir) === "browserslist" ? { path: path.join(resolveDir, "browser.js") } : undefined,
    );
  },
};
