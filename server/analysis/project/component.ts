import { ts } from "ts-morph";
import type { Component, Framework } from "../source-unit";
import { topLevelNames } from "./names";
import { type ScriptBlock, scriptBlocksIn } from "./script-blocks";

/** A component as the compiler can read it. */
export interface ComponentCode {
  readonly code: string;
  readonly scriptKind: ts.ScriptKind;
  readonly component: Component;
}

/** Where a component's blocks differ, the earlier of these can read both. */
const KINDS = [ts.ScriptKind.TSX, ts.ScriptKind.TS, ts.ScriptKind.JSX, ts.ScriptKind.JS];
const KIND_OF_LANGUAGE = new Map([
  ["tsx", ts.ScriptKind.TSX],
  ["jsx", ts.ScriptKind.JSX],
  ...["ts", "typescript"].map((name) => [name, ts.ScriptKind.TS] as const),
  ...["js", "javascript", "module", "babel", "ecmascript-6"].map((name) => [name, ts.ScriptKind.JS] as const),
]);
const WORD = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

function languageOf({ attributes }: ScriptBlock): string {
  return (attributes.lang || attributes.type || "js").replace(/^(text|application)\//, "").toLowerCase();
}

function blanked(text: string): string {
  return text.replace(/[^\r\n]+/g, (line) => " ".repeat(line.length));
}

/** An empty block stands for each opening tag, so that nothing takes its line for a blank one or joins two scripts. */
function withoutMarkup(text: string, blocks: readonly ScriptBlock[]): string {
  let code = "";
  for (const { tagStart, start, end } of blocks) {
    const joint = /\S[ \t]*$/.test(code.slice(-200)) && !/[\r\n]/.test(text.slice(code.length, tagStart)) ? "; " : "{}";
    code +=
      blanked(text.slice(code.length, tagStart)) + joint + blanked(text.slice(tagStart + 2, start)) + text.slice(start, end);
  }
  return code + blanked(text.slice(code.length));
}

function markupOf(text: string, blocks: readonly ScriptBlock[]): string {
  const parts = [...blocks, { tagStart: text.length }].map(({ tagStart }, index) =>
    text.slice(blocks[index - 1]?.end ?? 0, tagStart),
  );
  // Of a style sheet only Vue's `v-bind(…)` reaches the script.
  return parts.join("\n").replace(/^<style\b[^]*?<\/style\s*>/gm, (style) => style.match(/v-bind\(.*\)/g)?.join("\n") ?? "");
}

/** Errs towards yes, as prose counts too. `my-list` may mean `myList` or `MyList`, and Svelte's `$user` means `user`. */
function namesMentionedIn(markup: string): Set<string> {
  const joined = (markup.match(/\b\w+(?:-\w+)+/g) ?? []).map((name) =>
    name.replace(/-(\w)/g, (_, first: string) => first.toUpperCase()),
  );
  const words = [...(markup.match(WORD) ?? []), ...joined];
  return new Set(words.flatMap((word) => [word, word.replace(/^\$/, ""), word.charAt(0).toUpperCase() + word.slice(1)]));
}

/** A Vue template also reaches props and automatic imports, which a new name in the script would hide from it. */
function namesInVueExpressions(markup: string): string[] {
  const expressions = markup.match(/\{\{[^]*?\}\}|\s(?:[:@#]|v-)[^\s=>]*=(?:"[^"]*"|'[^']*')|\s:\w+(?=[\s/>])/g) ?? [];
  const words = expressions.flatMap((code) => code.replace(/^\s[^\s=]*=|\.\w+/g, " ").match(WORD) ?? []);
  return words.filter(
    (word) => ts.identifierToKeywordKind(ts.factory.createIdentifier(word)) === undefined && !/^(eval|arguments)$/.test(word),
  );
}

/** One exported function that hands out whatever the markup can reach, and assigns whatever it or a parent can assign. */
function standInForMarkup(scripts: ts.SourceFile, markup: string, framework: Framework, isTypeScript: boolean): string {
  const mentioned = namesMentionedIn(markup);
  const variables = scripts.statements.filter(ts.isVariableStatement);
  const assignable = variables.filter(({ declarationList }) => !(declarationList.flags & ts.NodeFlags.Constant));
  const props = topLevelNames({ statements: assignable.filter(({ modifiers }) => modifiers?.length) });
  const assigned = topLevelNames({ statements: assignable }).filter((name) => mentioned.has(name) || props.includes(name));
  const values = scripts.statements.filter((each) => !ts.isInterfaceDeclaration(each) && !ts.isTypeAliasDeclaration(each));
  const used = new Set(topLevelNames({ statements: values }).filter((name) => mentioned.has(name)));
  if (framework === "vue") for (const name of namesInVueExpressions(markup)) used.add(name);

  // New code takes its style from the file, so this follows the scripts too. The import declares `defineProps` and `$state`.
  const quote = scripts.text.split("'").length > scripts.text.split('"').length ? "'" : '"';
  const parameters = isTypeScript ? `$$page: any, _?: typeof import(${quote}${framework}${quote})` : "$$page";
  const body = `$$page(${[...used, ...assigned.map((name) => `${name} = $$page()`)].join(", ")})${/;\s*$/m.test(scripts.text) ? ";" : ""}`;
  return `\nexport function $$markup(${parameters}) { ${body} }\n`;
}

/** The scripts at their true offsets, with the markup blanked. What the markup uses is named past the end of the text. */
export function codeOfComponent(text: string, framework: Framework): ComponentCode {
  const all = scriptBlocksIn(text, framework).filter(({ attributes }) => !("src" in attributes));
  const blocks = all.filter((block) => KIND_OF_LANGUAGE.has(languageOf(block)));
  const scriptKind =
    KINDS.find((kind) => blocks.some((block) => KIND_OF_LANGUAGE.get(languageOf(block)) === kind)) ?? ts.ScriptKind.JS;
  const scripts = blocks.map(({ start, end, attributes }) => ({
    start,
    end,
    isShared: framework === "vue" ? !("setup" in attributes) : "module" in attributes || attributes.context === "module",
  }));
  const unreadLanguage = all.find((block) => block.attributes.lang && !blocks.includes(block))?.attributes.lang;
  const component = { framework, scripts, end: text.length, unreadLanguage };
  const code = withoutMarkup(text, blocks);
  if (framework === "vue" && scripts.every(({ isShared }) => isShared)) return { code, scriptKind, component };

  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const tree = ts.createSourceFile("scripts", code, options, false, scriptKind);
  const isTypeScript = scriptKind === ts.ScriptKind.TS || scriptKind === ts.ScriptKind.TSX;
  return { code: code + standInForMarkup(tree, markupOf(text, blocks), framework, isTypeScript), scriptKind, component };
}
