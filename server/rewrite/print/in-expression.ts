import { ts } from "ts-morph";
import { commentsInside } from "../../analysis/comments";
import { occurrencesOf } from "../../analysis/file-index";
import { isImplied } from "../../analysis/implied";
import type { Loop } from "../../analysis/loop";
import { bindingOf } from "../../analysis/scope";
import { runsFirst } from "../../analysis/sources/cursor";
import type { Span } from "../../analysis/source-unit";
import { contains, enclosingFunction, isFunction, quoted, stringOf, withWrappers } from "../../analysis/syntax";
import { at, choice, type Code, code, Level, namesOf, operand, type Result, verbatim } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import { castsToRecord } from "../../idioms/plan/results";
import type { TextEdit } from "../finding";
import type { Inspection } from "../gate/inspection";
import { INTO_OBJECT } from "../spell/vocabulary";
import { typeToKeep } from "./declarations";
import { startsDangerously } from "./joints";
import { after, columns, indented, KEPT_BREAK } from "./layout";
import { levelAt } from "./levels";
import type { Printer } from "./printer";
import { indentAt, type Style } from "./style";

/** Puts a plan's one value in the place of a `reduce`, `map` or `filter` call. `notes` are the lines of comment that it sheds. */
export function printInExpression(
  inspection: Inspection,
  printer: Printer,
  style: Style,
  notes: string,
  removals: readonly TextEdit[],
): { edits: TextEdit[]; region: Span; preview: string } {
  const { loop, survey } = inspection;
  const { node: call, accumulator, unit } = loop;
  const [only, ...others] = survey.statements;
  const isOneValue = only?.kind === "result" && others.length === 0 && only.targets.every((target) => target === accumulator);
  if (!isOneValue || survey.pieces.some(({ quote }) => isImplied(quote.node)))
    refuse("no single call says what its callback does, so it is clearer as it stands");
  const { text: source } = unit.file;
  const start = call.getStart();
  const statement = ts.findAncestor(call, ({ parent }) => !!parent && "statements" in parent)!;
  const defaulted = defaultedCall(loop);
  const isReadAtOnce = only.properties?.length === 1 && ts.isPropertyAccessExpression(call.parent);
  const replaced = isReadAtOnce ? call.parent : (defaulted ?? call);
  const { edits: typed, cast } = only.properties
    ? asFields(loop, only, isReadAtOnce)
    : keepingType(inspection, replaced, only, style);
  const lead = source.slice(source.lastIndexOf("\n", start - 1) + 1, start);
  const indent = indentAt(source, start);
  const used = lead.slice(indent.length) + typed.map(({ text }) => text).join("");
  const room = after({ width: style.width - columns(indent), used: 0 }, used);
  const made = cast ? at(Level.Relation)`${operand(only.value, Level.Relation)} as ${cast}` : only.value;
  const value = printer.print(ifThere(loop, made, defaulted?.right), room, Math.max(levelAt(replaced), Level.Assignment));
  const hasLineAbove = enclosingFunction(statement) === enclosingFunction(call);
  const text = !notes || hasLineAbove ? value : `(${indented(`\n${notes}${value}`, style.indent)}\n)`;
  if (statement.getStart() === start && startsDangerously(text)) refuse("the new code would run on from the line before");
  const laidOut = (lines: string, place: number): string =>
    indented(lines, indentAt(source, place)).replaceAll("\n", style.newLine).replaceAll(KEPT_BREAK, style.newLine);
  const above = notes && hasLineAbove ? [{ start: statement.getStart(), end: statement.getStart(), text: notes }] : [];
  return {
    edits: [
      ...removals.map((each) => ({ start: each.start, end: each.end, text: each.text })),
      ...[...above, ...typed, { start, end: replaced.end, text }]
        .sort((a, b) => a.start - b.start)
        .map((edit) => ({ ...edit, text: laidOut(edit.text, Math.min(edit.start, start)) })),
    ],
    region: { start: Math.min(statement.getStart(), ...removals.map((each) => each.start)), end: statement.end },
    preview: (notes + value).replaceAll(KEPT_BREAK, "\n"),
  };
}

/** `list?.reduce(…) ?? fallback`. What such a call builds is never falsy, so `||` says the same. */
function defaultedCall({ node, source }: Loop): ts.BinaryExpression | undefined {
  const { parent } = node;
  const isDefaulted =
    ts.isBinaryExpression(parent) && parent.left === node && /^(\?\?|\|\|)$/.test(parent.operatorToken.getText());
  return source!.product!.isOptional && isDefaulted && commentsInside(parent).every(({ end }) => end <= node.end)
    ? parent
    : undefined;
}

/** What `?.` said, for a function that takes the list as an argument. */
function ifThere({ source }: Loop, value: Code, fallback: ts.Expression | undefined): Code {
  const { product, collection } = source!;
  return product!.isOptional ? choice(verbatim(collection), value, fallback ? verbatim(fallback) : code`undefined`) : value;
}

/** The call gave an object, and now gives its one field or a pair: `const { a, b } =` becomes `const [a, b] =`. */
function asFields({ node, accumulator, unit }: Loop, result: Result, isReadAtOnce: boolean): ReturnType<typeof keepingType> {
  const { parent } = node;
  if (namesTypeUsedOnlyHere(node, `${typeToKeep(result) ?? ""} ${accumulator!.value!.getText()}`))
    refuse("a type that only this call names would be left unused");
  if (isReadAtOnce && commentsInside(parent).every(({ end }) => end <= node.end)) return { edits: [] };
  const pattern =
    ts.isVariableDeclaration(parent) && !parent.type && ts.isObjectBindingPattern(parent.name) ? parent.name : undefined;
  const names = result.properties!.map(
    (side) => pattern?.elements.find((each) => !each.dotDotDotToken && (each.propertyName ?? each.name).getText() === side)?.name,
  );
  if (
    pattern?.elements.length !== names.length ||
    !names.every((name) => name !== undefined) ||
    commentsInside(pattern).length > 0
  )
    refuse(
      `its result is used as one object; take it apart at once, with ${quoted(`const { ${result.properties!.join(", ")} } = …`)}`,
    );
  const text = names.map((name) => name.getText()).join(", ");
  const gap = /\w/.test(unit.file.text[pattern.getStart() - 1]!) ? " " : "";
  return { edits: [{ start: pattern.getStart(), end: pattern.end, text: names.length === 1 ? gap + text : `[${text}]` }] };
}

/** The type that a `reduce` declares moves to the variable or function that takes its value, unless it can be inferred. */
function keepingType(inspection: Inspection, call: ts.Node, result: Result, style: Style): { edits: TextEdit[]; cast?: string } {
  const { node, accumulator, unit, source } = inspection.loop;
  const declared = unit.isTypeScript ? typeToKeep(result) : undefined;
  const type = declared && source!.product!.isOptional && call === node ? `${declared} | undefined` : declared;
  const by = (...edits: TextEdit[]): ReturnType<typeof keepingType> => ({ edits });
  const inserted = (place: number, text: string): TextEdit => ({ start: place, end: place, text });
  const { parent } = call;
  if (!type || hasTypeOfItsOwn(call)) return by();
  // No annotation can say that such an object has all of its keys, so the user's cast stays one.
  if (castsToRecord(accumulator!) && !keepsKeyType(result.value)) return { edits: [], cast: declared };
  if (ts.isVariableDeclaration(parent)) return by(inserted(parent.name.end, `: ${type}`));
  if (isInferable(inspection) && !namesTypeUsedOnlyHere(call, type)) return by();
  const closing = ts.isArrowFunction(parent) && !parent.modifiers && parent.getChildren().find(isClosingParenthesis);
  if (closing) return by(inserted(closing.end, `: ${type}`));
  const { name } = accumulator!.binding;
  const { host } = inspection.loop;
  const isCast = ts.isAsExpression(accumulator!.value!);
  const canLead = host && ts.isBlock(host.parent) && (host === parent || !isCast) && runsFirst(call, host);
  if (canLead && isFreeIn(inspection.loop, name)) {
    const lead = { start: host.getStart(), end: call.getStart() };
    const before = unit.file.text.slice(lead.start, lead.end);
    if (!/[\n(]/.test(before))
      return by({ ...lead, text: `const ${name}: ${type} = ` }, inserted(call.end, `${style.semicolon}\n${before}${name}`));
  }
  if (isCast) return { edits: [], cast: declared };
  refuse(`the type ${quoted(type)} would be lost here; give the result a variable of its own`);
}

function keepsKeyType(value: Code): boolean {
  return value.kind === "call" && namesOf(value.callee).some((name) => Object.values(INTO_OBJECT).includes(name));
}

/** Its declaration or import would be left unused. */
function namesTypeUsedOnlyHere(call: ts.Node, type: string): boolean {
  const elsewhere = (name: string): number =>
    occurrencesOf(name, call.getSourceFile()).filter((id) => !contains(call, id)).length;
  return (type.match(/\b[A-Z][\w$]*/g) ?? []).some(
    (name) => elsewhere(name) === 1 && !/^(Array|Record|Map|Set|Partial)$/.test(name),
  );
}

function isClosingParenthesis({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.CloseParenToken;
}

function isFreeIn({ node, accumulator }: Loop, name: string): boolean {
  return occurrencesOf(name, enclosingFunction(node)).every((id) => bindingOf(id) === accumulator!.binding);
}

function hasTypeOfItsOwn(call: ts.Node): boolean {
  if (ts.isAsExpression(call.parent)) return true;
  const { parent } = withWrappers(call);
  if (ts.isVariableDeclaration(parent)) return !!parent.type;
  const owner = ts.isReturnStatement(parent) || ts.isArrowFunction(parent) ? enclosingFunction(call) : undefined;
  return !!owner && isFunction(owner) && (!!owner.type || (ts.isCallExpression(owner.parent) && !!owner.parent.typeArguments));
}

/** Without its type, a literal could widen, a tuple become an array, and an optional property go missing. */
function isInferable({ loop, survey }: Inspection): boolean {
  const kept: ts.Node[] = [];
  for (const piece of survey.pieces.filter(({ callback }) => callback)) survey.walk(piece, (node) => void kept.push(node));
  const isOpen = (node: ts.Node): boolean =>
    ts.isArrayLiteralExpression(node) ||
    (ts.isPropertyAssignment(node) &&
      (stringOf(node.initializer) !== undefined || /^(true|false|null)$|\.[A-Z]|=>|\?/.test(node.initializer.getText())));
  if (kept.some(isOpen)) return false;
  if (!kept.some(ts.isObjectLiteralExpression)) return true;
  const item = loop.unit.checker().getTypeAtLocation(loop.node).getNumberIndexType();
  return !!item && !item.isUnion() && item.getProperties().every(({ flags }) => !(flags & ts.SymbolFlags.Optional));
}
