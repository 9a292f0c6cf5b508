// Gaps in arrays. Array methods skip them, and `for` loops visit them.
import { ts } from "ts-morph";
import { onePiece } from "../effects/sight";
import { Study, type Value } from "../effects/study";
import { occurrencesOf } from "../file-index";
import { oncePer } from "../once-per";
import { bindingOf, constantValueOf, isGlobal, isWritten, referencesOf } from "../scope";
import type { SourceUnit } from "../source-unit";
import { binaryOf, contains, isEmptyList, isIncrement, methodCall, numberOf, ownerOf, unwrap, withWrappers } from "../syntax";
import { isWithinBounds } from "../types/missing";
import { kindOf, typeOf } from "../types/type-of";
import { type Certainty, mayBe } from "../types/value-type";
import { withoutAliases } from "./aliasing";
import { usesOf } from "./collections";
import { originsOf } from "./origins";
import { worstOf } from "./sameness";

const KEEPS_HOLES = /^(map|slice|concat|sort|reverse|splice)$/;
const DEEPEST = 4;
/** The way to an array's maker is short, and every loop asks. */
const BRIEFLY = onePiece(300);

const mayLeaveGap = oncePer((file: ts.SourceFile): boolean =>
  /\bArray(<.*>)?\(|\bdelete\b|[\w)\]]\[[^\]\n]+\]+\s*([-+*|&?]*=(?![=>])|\+\+)|\.length\s*(\+?=(?!=)|\+\+)|[[,]\s*,/.test(
    file.text,
  ),
);

export function hasHoles(unit: SourceUnit, collection: ts.Expression, depth = 0): Certainty {
  const array = withoutAliases(collection);
  const binding = bindingOf(array);
  const made = unwrap((binding && (binding.declaration as ts.VariableDeclaration).initializer) ?? array);
  const seen = worstOf([holesFrom(usesOf(array), made, array), holesAtOrigin(unit, array, depth)]);
  if (seen !== "no") return seen;
  const isOnlyValue = made === array || !!constantValueOf(binding);
  const call = isOnlyValue ? methodCall(made) : undefined;
  if (isOnlyValue && ts.isArrayLiteralExpression(made)) return "no";
  if (call && /^(filter|split|from|keys|values|entries|fill|flat|flatMap|toSorted)$/.test(call.name)) return "no";
  if (
    call &&
    depth < DEEPEST &&
    KEEPS_HOLES.test(call.name) &&
    call.name !== "concat" &&
    hasHoles(unit, call.receiver, depth + 1) === "no"
  )
    return "no";
  // A declared array type says that each index holds an item, unless it names `undefined`.
  const admitsGaps = mayBe({ ...typeOf(unit, collection).item(), mayBeMissing: undefined }, ["undefined"]);
  const isDeclared = unit.isTypeScript && kindOf(unit, collection) === "array";
  return admitsGaps === "no" || (admitsGaps === "unknown" && isDeclared) ? "no" : "unknown";
}

function holesAtOrigin(unit: SourceUnit, array: ts.Expression, depth: number): Certainty {
  const study = new Study(unit, BRIEFLY);
  const inOrigin = (origin: Value): Certainty => {
    const made = origin.node;
    if (origin.kind !== "array" || !ts.isExpression(made)) return "no";
    if (ts.isArrayLiteralExpression(made) && made.elements.some(ts.isOmittedExpression)) return "yes";
    if (ts.isCallOrNewExpression(made) && isGlobal(made.expression, "Array") && made.arguments?.length === 1)
      return methodCall(withWrappers(made).parent.parent, "fill") ? "no" : "yes";
    const call = methodCall(made);
    const copied =
      call && depth < DEEPEST && KEEPS_HOLES.test(call.name) ? [call.receiver, ...(call.name === "concat" ? call.args : [])] : [];
    return worstOf([
      holesFrom(placesNaming(study, origin), made, array),
      ...copied.map((each) => holesAtOrigin(study.sight.unitOf(made), each, depth + 1)),
    ]);
  };
  // To see what callers pass and other methods store is slow, and of no use in a file that never leaves a gap.
  const origins = mayLeaveGap(array.getSourceFile()) ? originsOf(unit, array, study) : study.valuesOf(array);
  return worstOf(origins.map(inOrigin));
}

function holesFrom(uses: readonly ts.Node[], made: ts.Expression, asked: ts.Expression): Certainty {
  // Of a list that is filled from its end, a write by index or a new length more likely changes what is there.
  const isFilled = uses.some((use) => methodCall(use.parent.parent, "push"));
  if (uses.some((use) => punchesHole(use, made))) return isFilled && !uses.some(isDeletedFrom) ? "unknown" : "yes";
  // Where the loop itself writes is for its rule to understand.
  const loop = ts.findAncestor(asked, (node) => ts.isIterationStatement(node, false));
  const isInLoop = (use: ts.Node): boolean => !!loop && ts.findAncestor(use, (node) => node === loop) === loop;
  return uses.some((use) => mayWritePastEnd(use) && !isInLoop(use)) ? "unknown" : "no";
}

/** Where code names the array: by the name that it is given, or as a parameter of a helper that it is handed to. */
function placesNaming(study: Study, { node: made }: Value): ts.Node[] {
  const { parent } = withWrappers(made);
  const place = binaryOf(parent, ts.SyntaxKind.EqualsToken)?.left ?? (parent as ts.NamedDeclaration).name;
  const name = place && ts.isPropertyAccessExpression(place) ? place.name : place;
  const variable = bindingOf(name);
  const isThisArray = (use: ts.Node): boolean =>
    isWritten(use.parent) && originsOf(study.sight.home, use, study).some(({ node }) => node === made);
  const members = (!variable && name && ts.isMemberName(name) ? occurrencesOf(name.text, made.getSourceFile()) : []).flatMap(
    (id) => (ts.isPropertyAccessExpression(id.parent) && id.parent.name === id && isThisArray(id.parent) ? id.parent : []),
  );
  return [made, ...(variable ? referencesOf(variable) : members)].flatMap((use) => withHelpers(study, use, 0));
}

function withHelpers(study: Study, use: ts.Node, depth: number): ts.Node[] {
  const argument = withWrappers(use);
  const call = argument.parent;
  const position = ts.isCallExpression(call) && depth < 2 ? call.arguments.indexOf(argument as ts.Expression) : -1;
  if (position < 0 || !ts.isCallExpression(call)) return [use];
  const isSeed = position === 1 && /^reduce/.test(methodCall(call)?.name ?? "");
  return study.functionsOf(isSeed ? call.arguments[0]! : call.expression).flatMap(({ parameters }) => {
    const parameter = bindingOf(parameters[isSeed ? 0 : position]?.name);
    return parameter ? referencesOf(parameter).flatMap((each) => withHelpers(study, each, depth + 1)) : [];
  });
}

function slotWritten(use: ts.Node): ts.ElementAccessExpression | undefined {
  const { parent } = withWrappers(use);
  return ts.isElementAccessExpression(parent) && parent.argumentExpression !== use && isWritten(parent) ? parent : undefined;
}

function isDeletedFrom(use: ts.Node): boolean {
  const slot = slotWritten(use);
  return !!slot && ts.isDeleteExpression(slot.parent);
}

function mayWritePastEnd(use: ts.Node): boolean {
  const slot = slotWritten(use);
  return !!slot && !isNextSlot(slot.argumentExpression) && !isWithinBounds(slot) && numberOf(slot.argumentExpression) !== 0;
}

function punchesHole(use: ts.Node, made: ts.Expression): boolean {
  const { parent } = withWrappers(use);
  if (ts.isPropertyAccessExpression(parent) && parent.name.text === "length") return isWritten(parent) && isRaised(parent);
  const slot = slotWritten(use);
  if (!slot || isDeletedFrom(use)) return !!slot;
  const position = slot.argumentExpression;
  const base = binaryOf(position, ts.SyntaxKind.PlusToken)?.left ?? position;
  const isPastEnd = isEmptyList(made) ? mayWritePastEnd(use) : isPastLiteral(position, made);
  return isPastEnd || (!!ownerOf(base, "length") && !isNextSlot(position));
}

function isRaised({ parent }: ts.Node): boolean {
  if (isIncrement(parent)) return parent.operator === ts.SyntaxKind.PlusPlusToken;
  const value = binaryOf(parent, ts.SyntaxKind.EqualsToken)?.right;
  const base = binaryOf(value, ts.SyntaxKind.PlusToken)?.left;
  return !!numberOf(value) || (!!base && !!ownerOf(base, "length")) || !!binaryOf(parent, ts.SyntaxKind.PlusEqualsToken);
}

function isPastLiteral(position: ts.Expression, made: ts.Expression): boolean {
  return (
    ts.isArrayLiteralExpression(made) &&
    !made.elements.some(ts.isSpreadElement) &&
    (numberOf(position) ?? 0) > made.elements.length
  );
}

/** A counter, a length, or the index of a loop that starts at zero. */
function isNextSlot(position: ts.Expression): boolean {
  const declaration = bindingOf(position)?.declaration;
  const countsFromZero = !!declaration && ts.isVariableDeclaration(declaration) && numberOf(declaration.initializer) === 0;
  const owner = countsFromZero ? declaration.parent.parent : undefined;
  const isEveryRound =
    !!owner &&
    ts.isForStatement(owner) &&
    !ts.findAncestor(position, (node) => ts.isIfStatement(node) && contains(owner, node)) &&
    !/continue/.test(owner.getText());
  return (
    isEveryRound ||
    isIncrement(position) ||
    ownerOf(position, "length")?.getText() === (position.parent as ts.ElementAccessExpression).expression.getText()
  );
}
