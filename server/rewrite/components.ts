import { ts } from "ts-morph";
import { topLevelNames } from "../analysis/project/names";
import { parseCode, scriptKindOf } from "../analysis/project/parse";
import { isWritten, lookUp } from "../analysis/scope";
import type { Component, SourceUnit, Span } from "../analysis/source-unit";
import { findAll, isAssignment, isIncrement, methodCall, rootOf, walk } from "../analysis/syntax";
import { applyEdits } from "./delivery/edits";
import type { Rewrite, TextEdit } from "./finding";

/** The code of a rewrite's region, before or after it. */
function codeOf({ file, isTypeScript }: SourceUnit, { region, edits }: Rewrite, when: "before" | "after"): ts.SourceFile {
  const text = when === "before" ? file.text.slice(0, region.end) : applyEdits(file.text.slice(0, region.end), edits);
  const name = `region.${isTypeScript ? "ts" : "js"}${file.languageVariant === ts.LanguageVariant.JSX ? "x" : ""}`;
  return ts.createSourceFile(name, text.slice(region.start), ts.ScriptTarget.Latest, true);
}

/** The variables that are assigned, or whose parts are: `list` in `list[0].done = true`. */
function assignedIn(code: ts.Node): Set<string> {
  const names = new Set<string>();
  walk(code, (node) => {
    const target = isAssignment(node) ? node.left : isIncrement(node) ? node.operand : undefined;
    const root = target ? rootOf(target) : ts.isIdentifier(node) && isWritten(node) ? node : undefined;
    if (root && ts.isIdentifier(root)) names.add(root.text);
  });
  return names;
}

function holds(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The innermost list of statements around a span, and those of them that follow it. */
function placeOf(file: ts.SourceFile, span: Span): { scope: ts.Node; following: readonly ts.Statement[] } {
  let scope: ts.Block | ts.SourceFile = file;
  walk(file, (node) => {
    if (node.pos > span.start || node.end < span.end) return false;
    if (ts.isBlock(node) && node.end > span.end) scope = node;
  });
  return { scope, following: scope.statements.filter(({ pos }) => pos >= span.end) };
}

function obstacleInSvelte(unit: SourceUnit, rewrite: Rewrite): string | undefined {
  const { file } = unit;
  const { region } = rewrite;
  for (const statement of file.statements.filter((each) => each.getStart() < region.end && each.end > region.start)) {
    if (ts.isVariableStatement(statement) && statement.modifiers?.length && statement.getStart() >= region.start)
      return `\`${topLevelNames({ statements: [statement] })[0]}\` is a prop, so the parent may give it another value`;
    if (!ts.isLabeledStatement(statement) || statement.label.text !== "$") continue;
    const inside = { start: statement.statement.getStart() + 1, end: statement.end };
    if (!rewrite.edits.every((edit) => holds(inside, edit)))
      return "Svelte runs the `$:` statement again when its data changes. Put the loop and its variables in one `$: { … }` block";
  }

  const [before, after] = [codeOf(unit, rewrite, "before"), codeOf(unit, rewrite, "after")];
  const { scope, following } = placeOf(file, region);
  const own = topLevelNames(before);
  const hasRunes = /\$(state|props|derived|effect)\b[.(<]/.test(file.text);
  const isWatched = (name: string): boolean =>
    !own.includes(name) && (lookUp(name, scope)?.scope ?? file) === file && (!hasRunes || name.startsWith("$"));
  // Updates are batched, so an assignment that always follows will do.
  const next = following[0];
  const later = next && ts.isExpressionStatement(next) && isAssignment(next.expression) ? assignedIn(next) : new Set<string>();
  const kept = assignedIn(after);
  const local = new Set(findAll(before, ts.isVariableDeclaration).map(({ name }) => name.getText()));
  const lost = [...assignedIn(before)].find((name) => !local.has(name) && isWatched(name) && !kept.has(name) && !later.has(name));
  return lost && `Svelte updates the page when \`${lost}\` is assigned, and the rewrite would change it without an assignment`;
}

/** Why a rewrite that is right for the scripts alone would be wrong for the component. */
export function obstacleInComponent(unit: SourceUnit, component: Component, rewrite: Rewrite): string | undefined {
  const own = component.scripts.find((script) => [rewrite.region, ...rewrite.edits].every((span) => holds(script, span)));
  if (!own) return "it would have to change code outside its own `<script>` block";
  const declared = component.scripts.map((script) =>
    topLevelNames({
      statements: unit.file.statements.filter((each) => holds(script, { start: each.getStart(), end: each.end })),
    }),
  );
  const used = (when: "before" | "after"): string[] =>
    findAll(codeOf(unit, rewrite, when), ts.isIdentifier).map(({ text }) => text);
  const before = used("before");
  const twice = before.find((name) => declared.filter((names) => names.includes(name)).length > 1);
  if (twice) return `both \`<script>\` blocks declare \`${twice}\``;
  const ofInstance = declared.flatMap((names, index) => (component.scripts[index]?.isShared ? [] : names));
  const unseen = own.isShared && used("after").find((name) => ofInstance.includes(name) && !before.includes(name));
  if (unseen) return `\`${unseen}\` is declared in the other \`<script>\` block`;
  return component.framework === "svelte" ? obstacleInSvelte(unit, rewrite) : undefined;
}

/** Edits that `plan` makes as if the script around `offset` were a file of its own, moved to their place and indented. */
export function editsInScript(
  unit: SourceUnit,
  offset: number,
  plan: (script: SourceUnit, offset: number) => TextEdit[],
): TextEdit[] {
  const { file, options } = unit;
  const script = unit.component?.scripts.find(({ end }) => offset <= end);
  if (!script) return [];
  const [opening = "", indent = ""] = /^\s*\n(?=([ \t]*))/.exec(file.text.slice(script.start, script.end)) ?? [];
  const start = script.start + opening.length;
  const text = file.text.slice(start, script.end);
  const alone = parseCode(file.fileName, text, { options, format: file.impliedNodeFormat, withJsDoc: false }, scriptKindOf(file));
  return plan({ ...unit, file: alone, component: undefined }, offset - start).map((edit) => {
    const isAtMargin = edit.start === 0 || text[edit.start - 1] === "\n";
    const lines = edit.text.replace(isAtMargin ? /(?<=^|\n)(?=.)/g : /(?<=\n)(?=.|$)/g, indent);
    const endsLine = /^[ \t]*\r?\n/.test(text.slice(edit.end));
    return { start: start + edit.start, end: start + edit.end, text: endsLine ? lines.replace(/[ \t]+$/, "") : lines };
  });
}

const WATCHED_BY_VUE_2 = new Set(["splice", "shift", "pop"]);

/** Vue 2 hears of an array's `splice`, but not of a write to an index or to `length`, in a component or in a store. */
export function obstacleInVue2(unit: SourceUnit, rewrite: Rewrite): string | undefined {
  const removals = (code: ts.Node): { list: string; method: string }[] =>
    findAll(code, ts.isCallExpression)
      .flatMap((call) => methodCall(call) ?? [])
      .flatMap(({ receiver, name }) => (WATCHED_BY_VUE_2.has(name) ? [{ list: receiver.getText(), method: name }] : []));
  const after = codeOf(unit, rewrite, "after");
  const heard = [...removals(after).map(({ list }) => list), ...findAll(after, isAssignment).map(({ left }) => left.getText())];
  const lost = removals(codeOf(unit, rewrite, "before")).find(({ list }) => !heard.includes(list));
  return lost && `Vue 2 updates the page on \`${lost.list}.${lost.method}\`, and would not notice the rewrite's change`;
}
