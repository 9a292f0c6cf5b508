import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

const forbid = (folders, group, message) => ({
  files: folders.map((folder) => `${folder}/**`),
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});
const layers = (...names) => ["vscode", ...names.map((name) => `**/${name}/*`)];
const FRONT_ENDS = ["lsp", "cli", "eslint"];
const ONE_WAY = "Imports point one way: front ends, service, rewrite and evaluator, idioms, analysis.";

export default tseslint.config(
  { ignores: ["dist", "generated", ".cache", "test-fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.mocha } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  forbid(["server/lsp", "server/cli", "server/eslint"], layers(), "Only extension/ talks to VS Code."),
  forbid(["server/service"], layers(...FRONT_ENDS), ONE_WAY),
  forbid(["server/compare"], layers(...FRONT_ENDS, "service"), ONE_WAY),
  forbid(["server/evaluator"], layers(...FRONT_ENDS, "service", "compare"), ONE_WAY),
  forbid(["server/samples"], layers(...FRONT_ENDS, "service", "compare", "evaluator"), ONE_WAY),
  forbid(["server/rewrite"], layers(...FRONT_ENDS, "service", "compare", "evaluator", "samples"), ONE_WAY),
  forbid(["server/idioms"], layers(...FRONT_ENDS, "service", "rewrite", "evaluator"), ONE_WAY),
  forbid(["server/analysis"], layers(...FRONT_ENDS, "service", "rewrite", "evaluator", "idioms"), ONE_WAY),
);
