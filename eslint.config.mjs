import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

const forbid = (folders, group, message) => ({
  files: folders.map((folder) => `${folder}/**`),
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});
const layers = (...names) => ["vscode", ...names.map((name) => `**/${name}/*`)];
const ONE_WAY = "Imports point one way: front ends, service, rewrite and evaluator, idioms, analysis.";

export default tseslint.config(
  { ignores: ["dist", "generated", ".cache", "test-fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.mocha } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  forbid(["server/lsp", "server/cli"], layers(), "Only extension/ talks to VS Code."),
  forbid(["server/service"], layers("lsp", "cli"), ONE_WAY),
  forbid(["server/compare"], layers("lsp", "cli", "service"), ONE_WAY),
  forbid(["server/evaluator"], layers("lsp", "cli", "service", "compare"), ONE_WAY),
  forbid(["server/samples"], layers("lsp", "cli", "service", "compare", "evaluator"), ONE_WAY),
  forbid(["server/rewrite"], layers("lsp", "cli", "service", "compare", "evaluator", "samples"), ONE_WAY),
  forbid(["server/idioms"], layers("lsp", "cli", "service", "rewrite", "evaluator"), ONE_WAY),
  forbid(["server/analysis"], layers("lsp", "cli", "service", "rewrite", "evaluator", "idioms"), ONE_WAY),
);
