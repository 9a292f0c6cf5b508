import type { Options } from "prettier";
import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { walk } from "../../analysis/syntax";
import { applyEdits } from "../delivery/edits";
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

/** A common rule of style that Prettier has no option for: `function name (a)`, as in Standard. */
export function withSpacingOf({ file }: SourceUnit, code: string): string {
  const count = (pattern: RegExp): number => file.text.match(pattern)?.length ?? 0;
  const headers = (space: string): number =>
    count(
      new RegExp(
        `\\bfunction \\w+${space}[(<]|^\\s+(async )?(?!if|for|while|switch|catch|function)#?\\w+${space}\\([\\w, ]*\\) \\{`,
        "gm",
      ),
    );
  const isSpaced = headers(" ") > headers("");
  return isSpaced
    ? code.replace(/\bfunction(\*?) (\w+)(?=[(<])/g, (_, star: string, name: string) => `function ${star && "* "}${name} `)
    : code;
}

/** The text between each two statements of a block, where one of them is an `if` or a loop with braces. */
function gapsBesideBlocks(file: ts.SourceFile): { start: number; isBlank: boolean }[] {
  const hasBlock = (each: ts.Statement): boolean =>
    (ts.isIfStatement(each) || ts.isIterationStatement(each, false)) && file.text[each.end - 1] === "}";
  const gaps: ReturnType<typeof gapsBesideBlocks> = [];
  walk(file, (node) => {
    if (!ts.isBlock(node)) return;
    node.statements.forEach((next, at) => {
      if (at > 0 && (hasBlock(next) || hasBlock(node.statements[at - 1]!)))
        gaps.push({ start: next.pos, isBlank: /\n[ \t]*\r?\n/.test(file.text.slice(next.pos, next.getStart(file))) });
    });
  });
  return gaps;
}

/** Blank lines around blocks, where the file never does without them, as the lint rule padding-line-between-statements demands. */
export function withPaddingOf({ file }: SourceUnit, code: string, lineEnd: string): string {
  const own = gapsBesideBlocks(file);
  if (own.length === 0 || !own.every(({ isBlank }) => isBlank)) return code;
  const gaps = gapsBesideBlocks(ts.createSourceFile("copy.ts", code, ts.ScriptTarget.Latest)).filter(({ isBlank }) => !isBlank);
  return applyEdits(
    code,
    gaps.sort((a, b) => a.start - b.start).map(({ start }) => ({ start, end: start, text: lineEnd })),
  );
}
