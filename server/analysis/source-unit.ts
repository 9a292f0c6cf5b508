import type { ts } from "ts-morph";

/** How a file reaches other files. A `script` is a classic browser script, which cannot import. */
export type ModuleKind = "esm" | "commonjs" | "script";

export type Framework = "vue" | "svelte";

/** Where the scripts of a `.vue` or `.svelte` file stand. */
export interface Component {
  readonly framework: Framework;
  /** A shared one runs once for all instances: Vue's plain `<script>`, or Svelte's `<script module>`. */
  readonly scripts: readonly (Span & { readonly isShared: boolean })[];
  /** The length of the real text. What follows in the tree stands for the markup. */
  readonly end: number;
  /** The `lang` of a script that is neither JavaScript nor TypeScript. */
  readonly unreadLanguage?: string;
}

/** One version of one file, with what its project says about it. */
export interface SourceUnit {
  /**
   * Parsed without parent links, which cost time; the analysis sets them where it looks. Its offsets are the file's, but its
   * text is not to be saved: a lone CR is LF in it, and a component's markup is blank.
   */
  readonly file: ts.SourceFile;
  readonly component?: Component;
  readonly isTypeScript: boolean;
  /** Whether a compiler holds the file to its types: TypeScript, `checkJs` or `// @ts-check`. */
  readonly isTypeChecked: boolean;
  readonly options: ts.CompilerOptions;
  /** Of the compiler that the project itself has installed, if any. */
  readonly typescriptVersion?: string;
  /** May read other files the first time. */
  moduleKind(): ModuleKind;
  /** A checker whose program holds this very `file`. Slow the first time, so ask only about candidates. */
  checker(): ts.TypeChecker;
  /** The project's own source file that an import leads to. The same tree comes back until that file changes. */
  imported?(specifier: string): SourceUnit | undefined;
  /** The path alone of that file, which costs no parse. */
  resolve?(specifier: string): string | undefined;
  /** Another file as the project sees it, unsaved text included. */
  readFile?(path: string): string | undefined;
}

/** Offsets in UTF-16 code units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}
