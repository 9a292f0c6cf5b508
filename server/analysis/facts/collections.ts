import { ts } from "ts-morph";
import { words } from "../effects/built-in-methods";
import { stored, type Value } from "../effects/heap";
import { argumentsFor } from "../effects/members";
import { reachableFrom } from "../effects/objects";
import { INHERITED } from "../effects/summary";
import { occurrencesOf } from "../file-index";
import { oncePer } from "../once-per";
import { bindingOf, constantValueOf, isGlobal } from "../scope";
import type { SourceUnit } from "../source-unit";
import {
  binaryOf,
  enclosingFunction,
  firstIndexWhere,
  isPath,
  methodCall,
  nameOf,
  stringOf,
  unwrap,
  withWrappers,
} from "../syntax";
import { comparisonOf, keyOf } from "../terms";
import { kindOf, typeOf } from "../types/type-of";
import { type Certainty, type Kind, mayBe, soleKind } from "../types/value-type";
import { memberOf, writtenType } from "../types/written-type";
import { withoutAliases } from "./aliasing";
import { originsOf } from "./origins";

const NEARBY_USES = 40;
const STRING_ONLY_METHODS = words(
  "charAt charCodeAt codePointAt substring substr toLowerCase toUpperCase trim startsWith endsWith split replace match",
);
const ARRAY_ONLY_METHODS = words(
  "push pop shift unshift splice sort map filter some every reduce join concat find findIndex flatMap",
);

/** The places nearby, in the same function or the variable's own scope, that name the same variable or path. */
export function usesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  const name = ts.isIdentifier(node) ? node : ts.isPropertyAccessExpression(node) ? node.name : undefined;
  if (!name || !isPath(node)) return [];
  const key = keyOf(node);
  const all = occurrencesOf(name.text, bindingOf(node)?.scope ?? enclosingFunction(node));
  const at = firstIndexWhere(all, (id) => id.pos >= node.pos);
  return all
    .slice(Math.max(0, at - NEARBY_USES), at + NEARBY_USES)
    .map((id) => (ts.isPropertyAccessExpression(id.parent) && id.parent.name === id ? id.parent : id))
    .filter((use) => keyOf(use) === key);
}

/** For a collection with no type: what the way it is made and used suggests. */
export function likelyKind(unit: SourceUnit, collection: ts.Expression, depth = 0): Kind | undefined {
  const hints = usesOf(collection).map((use) => hintFrom(withWrappers(use)));
  const node = unwrap(collection);
  const member =
    ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword
      ? memberOf(node, node.name.text)
      : undefined;
  const stored =
    member &&
    (ts.isExpressionStatement(member)
      ? binaryOf(member.expression, ts.SyntaxKind.EqualsToken)?.right
      : (member as ts.PropertyDeclaration).initializer);
  const made = stored ?? constantValueOf(bindingOf(node)) ?? node;
  const kind = soleKind(writtenType(unwrap(made), unit.isTypeScript));
  if (kind !== "unknown" && kind !== "mixed") return kind;
  const otherKind = otherKindPassed(unit, node, depth);
  if (otherKind) return otherKind;
  const maker = methodCall(made)?.name ?? "";
  if (/^(split|map|filter|sort|flatMap)$/.test(maker)) return "array";
  if (maker === "subarray") return "typed-array";
  if (maker === "join" || (STRING_ONLY_METHODS.has(maker) && maker !== "match")) return "string";
  return (["array", "string", "typed-array", "map", "set"] as const).find((each) => hints.includes(each)) ?? kindByName(node);
}

/** What a caller in sight passes for a parameter, where that is no array. */
export function otherKindPassed(unit: SourceUnit, collection: ts.Expression, depth = 0): Kind | undefined {
  const declaration = bindingOf(collection)?.declaration;
  const passed = declaration && ts.isParameter(declaration) && depth < 2 ? argumentsFor(declaration) : [];
  return passed
    .map((argument) => {
      const kind = kindOf(unit, argument);
      return kind === "unknown" ? likelyKind(unit, argument, depth + 1) : kind;
    })
    .find((kind): kind is Kind => !!kind && kind !== "array" && kind !== "mixed");
}

/** No compiler checks this JSDoc, and a list of numbers that is only read may well be a typed array. */
export function isArrayByWordAlone(unit: SourceUnit, collection: ts.Expression): boolean {
  const declaration = bindingOf(withoutAliases(collection))?.declaration;
  if (unit.isTypeChecked || !declaration || !ts.isParameter(declaration) || declaration.dotDotDotToken) return false;
  const isResized = (use: ts.Node): boolean =>
    /^(push|pop|shift|unshift|splice|concat)$/.test(methodCall(use.parent.parent)?.name ?? "");
  return mayBe(typeOf(unit, collection).item(), ["number"]) !== "no" && !usesOf(collection).some(isResized);
}

/** Whether `for…in` would also visit keys that the object inherits, by what the code in sight makes it from. */
export function inheritsKeys(unit: SourceUnit, object: ts.Expression): boolean {
  const isPlain = ({ node }: Value): boolean => !ts.isObjectLiteralExpression(node) || node.properties.length === 0;
  return originsOf(unit, object).some((made) => !stored(made, INHERITED).every(isPlain));
}

const mayExtendCollection = oncePer((file: ts.SourceFile): boolean => /\bextends\s+(Array|Map|Set)\b/.test(file.text));

/** Whether code in sight makes it from a class that extends a built-in collection, and so may bring methods of its own. */
export function isOfSubclass(unit: SourceUnit, collection: ts.Expression): boolean {
  const array = withoutAliases(collection);
  const made = unwrap(constantValueOf(bindingOf(array)) ?? array);
  const isOwnInstance = ts.isNewExpression(made) && !!bindingOf(made.expression);
  const isBuiltIn = ({ name }: Value): boolean => /^(Array|Map|Set)\.prototype$/.test(name ?? "");
  return (
    (isOwnInstance || mayExtendCollection(unit.file)) &&
    originsOf(unit, collection).some((origin) => reachableFrom([origin], INHERITED).some(isBuiltIn))
  );
}

/** The last resort, and only ever a reason to decline: an index walks text and bytes as often as arrays. */
function kindByName(node: ts.Expression): Kind | undefined {
  const name = nameOf(node) ?? "";
  return /(^s|[sS]tr(ing)?|[tT]ext|[wW]ord|[nN]ame)\d?$/.test(name)
    ? "string"
    : /(^buf|[bB]ytes)\d?$/.test(name)
      ? "typed-array"
      : undefined;
}

function hintFrom(use: ts.Node): Kind | undefined {
  const { parent } = use;
  if (isGlobal(methodCall(parent, "isArray")?.receiver ?? (use as ts.Expression), "Array")) return "array";
  if (ts.isElementAccessExpression(parent) && parent.expression === use) {
    const comparison = ts.isBinaryExpression(parent.parent) ? comparisonOf(parent.parent) : undefined;
    return stringOf(comparison?.right)?.length === 1 || stringOf(methodCall(parent.parent)?.receiver) ? "string" : undefined;
  }
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  const { text } = parent.name;
  if (/^(subarray|byteLength|byteOffset)$/.test(text)) return "typed-array";
  if (!ts.isCallExpression(parent.parent) || parent.parent.expression !== parent) return undefined;
  if (text === "get" || text === "set") return "map";
  return text === "add"
    ? "set"
    : STRING_ONLY_METHODS.has(text)
      ? "string"
      : ARRAY_ONLY_METHODS.has(text) && text !== "concat"
        ? "array"
        : undefined;
}

/** Whether reading an item early, or stopping early, goes unnoticed: true of built-in collections and not of generators. */
export function isInert(unit: SourceUnit, collection: ts.Expression): Certainty {
  const view = methodCall(collection);
  const kind = kindOf(
    unit,
    view && /^(keys|values|entries)$/.test(view.name) && view.args.length === 0 ? view.receiver : collection,
  );
  return kind === "unknown" ? "unknown" : kind === "object" || kind === "mixed" ? "no" : "yes";
}

/** Whether the collection changes by itself as nodes leave the document. */
export function isLiveDomList(unit: SourceUnit, collection: ts.Expression): boolean {
  const node = unwrap(constantValueOf(bindingOf(collection)) ?? collection);
  if (/^getElementsBy/.test(methodCall(node)?.name ?? "")) return true;
  if (!ts.isPropertyAccessExpression(node) || !/^(childNodes|children)$/.test(node.name.text)) return false;
  const kind = kindOf(unit, node);
  return kind === "array-like" || (kind === "unknown" && node.name.text === "childNodes");
}
