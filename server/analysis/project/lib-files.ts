import { getLibFiles } from "@ts-morph/common";
import { ts } from "ts-morph";

/** The lib files ship inside the product, so they live in a folder that no disk has. */
export const LIB_FOLDER = "/@unloop/lib";

let texts: Map<string, string> | undefined;
const parsed = new Map<string, ts.SourceFile>();

export function libText(fileName: string): string | undefined {
  if (!fileName.startsWith(LIB_FOLDER)) return undefined;
  texts ??= new Map(getLibFiles().map((file) => [`${LIB_FOLDER}/${file.fileName}`, file.text]));
  return texts.get(fileName);
}

/** Parsed once and shared by every program, as the compiler's own language service does. */
export function libFile(fileName: string): ts.SourceFile | undefined {
  let file = parsed.get(fileName);
  if (!file) {
    const text = libText(fileName);
    if (text === undefined) return undefined;
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    file = ts.createSourceFile(fileName, text, options);
    parsed.set(fileName, file);
  }
  return file;
}

export const LIB_HOST = {
  getDefaultLibLocation: (): string => LIB_FOLDER,
  getDefaultLibFileName: (options: ts.CompilerOptions): string => `${LIB_FOLDER}/${ts.getDefaultLibFileName(options)}`,
};
