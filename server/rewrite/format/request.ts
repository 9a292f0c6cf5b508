import type { Options } from "prettier";

/** A way to format, as plain data that can go to the worker. Those with a `folder` run the project's own installed tool. */
export type Formatter =
  | { readonly tool: "prettier"; readonly folder: string }
  | { readonly tool: "biome"; readonly folder: string; readonly config: string; readonly sortsImports: boolean }
  /** Its layout rules alone. `before` is the text without the change; a new file has none. */
  | { readonly tool: "eslint"; readonly folder: string; readonly config: string; readonly before?: string }
  /** Our bundled Prettier, with the options of the project's Prettier, which may be its defaults. */
  | {
      readonly tool: "like-prettier";
      readonly config: string | undefined;
      readonly version: number;
      readonly mayRunConfig: boolean;
    }
  | { readonly tool: "like-biome"; readonly config: string }
  /** Our bundled Prettier, with options read off a file. `.editorconfig` overrides them. */
  | { readonly tool: "like-file"; readonly options: Options };

export interface FormatRequest {
  readonly formatter: Formatter;
  readonly file: string;
  readonly text: string;
}
