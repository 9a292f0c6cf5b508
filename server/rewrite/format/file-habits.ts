import type { Options } from "prettier";
import type { SourceUnit } from "../../analysis/source-unit";
import { importStyleOf } from "../delivery/import-style";

/** The layout that our functions are written in. */
const OURS: Options = {
  useTabs: false,
  tabWidth: 2,
  semi: true,
  singleQuote: false,
  trailingComma: "all",
  arrowParens: "always",
  bracketSpacing: true,
};

/** Prettier's options as far as a file shows them. */
export function habitsOf({ file }: SourceUnit): Options {
  const { text } = file;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const { quote, semicolon, padding } = importStyleOf(file);
  const indent = /^\S.*\{\r?\n([ \t]+)[^\s*]/m.exec(text)?.[1] ?? "  ";
  const endsListsBare = count(/[^\s,;{([]\r?\n\s*[)\]]/g) + count(/: .*[^\s,;{]\r?\n\s*\}/g) > count(/,\r?\n\s*[)\]}]/g);
  return {
    useTabs: indent.startsWith("\t"),
    tabWidth: indent.startsWith("\t") ? 2 : indent.length,
    semi: semicolon !== "",
    singleQuote: quote === "'",
    trailingComma: endsListsBare || (semicolon === "" && count(/,\r?\n\s*[)\]}]/g) === 0) ? "none" : "all",
    arrowParens: count(/\(\w+\) =>/g) >= count(/[(,=] ?\w+ =>/g) ? "always" : "avoid",
    bracketSpacing: padding !== "",
  };
}

export function areOurHabits(habits: Options): boolean {
  return Object.entries(OURS).every(([name, value]) => habits[name] === value);
}

/** The one common rule of style that Prettier has no option for: `function name (a)`, as in Standard. */
export function withSpacingOf({ file }: SourceUnit, code: string): string {
  const count = (pattern: RegExp): number => file.text.match(pattern)?.length ?? 0;
  const isSpaced = count(/\bfunction \w+ [(<]/g) > count(/\bfunction \w+[(<]/g);
  return isSpaced
    ? code.replace(/\bfunction(\*?) (\w+)(?=[(<])/g, (_, star: string, name: string) => `function ${star && "* "}${name} `)
    : code;
}
