import type { ESLint, Linter } from "eslint";

declare const unloop: ESLint.Plugin & { readonly configs: { readonly recommended: Linter.Config } };
export = unloop;
