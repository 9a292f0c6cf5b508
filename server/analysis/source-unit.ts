import type { ts } from "ts-morph";

/** How a file reaches other files. A `script` is a classic browser script, which cannot import. */
export type ModuleKind = "esm" | "commonjs" | "script";

/** One version of one file, with what its project says about it. */
export interface SourceUnit {
  /** Parsed without parent links, which cost time; the analysis sets them where it looks. */
  readonly file: ts.SourceFile;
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
  /** Another file as the project sees it, unsaved text included. */
  readFile?(path: string): string | undefined;
}

/** Offsets in UTF-16 code units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}
