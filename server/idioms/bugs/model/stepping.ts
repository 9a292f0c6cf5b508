import { ts } from "ts-morph";
import { alwaysLeaves, jumpsOutOf } from "../../../analysis/jumps";
import { bindingOf, isWritten, referencesOf } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { contains, quoted, siblingsOf } from "../../../analysis/syntax";
import type { Edit, Line, Repair } from "../../bug";
import { mayBeMissing } from "./copying";
import { asOperand, replace } from "./edits";
import { goesOnAfter, guardsOf, innerLoopAround, statementOf } from "./guards";
import { uses } from "./values";
import type { Walk } from "./walk";

/** Makes an index loop look at the same place again after each of these calls, which remove `count` items there. */
export function stepBack(walk: Walk, removals: readonly ts.CallExpression[], count = 1): Repair | string {
  const { index, stride, kind } = walk;
  const header = kind === "in" ? countingHeader(walk) : [];
  if (!header) return `${quoted(index!.name)} is a string in \`for…in\`. Count with a number, and step back after the removal`;
  const lessBy = (name: string, amount: number): string => (amount === 1 ? `${name}--` : `${name} -= ${amount}`);
  const back = walk.moves.length > 0 ? [] : [lessBy(index!.name, stride as number)];
  const cache = staleCacheOf(walk);
  const lowersCache = cache && cache.kind !== "const" && referencesOf(cache).every((id) => contains(walk.loop.node, id));
  const lines = [...back, ...(lowersCache ? [lessBy(cache.name, count)] : [])];
  const steps = lines.length > 0 ? removals.map((removal) => insertion(walk, removal, lines)) : [];
  if (!steps.every((step) => step !== undefined))
    return `the loop still uses ${quoted(index!.name)} after the removal. Step back once it is done with the item`;
  return {
    title: back.length > 0 ? `step back with ${quoted(back[0]!)}` : "keep the length up to date",
    edits: [...header, ...steps, ...(cache && !lowersCache ? liveBound(walk) : [])],
  };
}

export function staleCacheOf({ bound, body }: Walk): ReturnType<typeof bindingOf> {
  return bound?.cache && !referencesIn(bound.cache, body).some(isWritten) ? bound.cache : undefined;
}

function insertion(walk: Walk, removal: ts.CallExpression, lines: readonly Line[]): Edit | undefined {
  const { index, body } = walk;
  const statement = statementOf(removal);
  const { list, at } = siblingsOf(statement);
  const later = statementsAfter(statement, body).filter((each) => !contains(each, walk.header.advance?.node ?? body));
  const lastUse = later.findLast((each) => uses(each, index)) ?? statement;
  const inner = innerLoopAround(removal, body) as ts.IterationStatement | undefined;
  const leaves = inner && goesOnAfter(removal, inner.statement) ? ["break"] : [];
  const [position] = removal.arguments;
  const isAlone = list.length === 1 && !ts.isBlock(statement.parent);
  const isConditional = guardsOf(removal, statement).length > 0 || ts.isIfStatement(statement);
  const fitsInside =
    lastUse === statement &&
    leaves.length === 0 &&
    lines.length === 1 &&
    lines[0] === `${index!.name}--` &&
    bindingOf(position) === index &&
    referencesIn(index!, statement).at(-1) === position;
  if (fitsInside && (isAlone || isConditional)) return replace(position!, lines[0] as string);
  const passed = list.slice(at, list.indexOf(lastUse) + 1);
  if (isConditional || passed.length === 0 || passed.some((each) => jumpsOutOf(each).length > 0)) return undefined;
  if (leaves.length > 0 && innerLoopAround(inner!.parent, body)) return undefined;
  return { place: "after", statement: leaves.length > 0 ? list.at(-1)! : lastUse, lines: [...lines, ...leaves] };
}

/** What may still run in the same pass through the body, in order. */
function statementsAfter(statement: ts.Statement, body: ts.Node): ts.Statement[] {
  const after: ts.Statement[] = [];
  for (let node: ts.Node = statement; node !== body; node = node.parent) {
    if (!ts.isStatement(node)) continue;
    const { list, at } = siblingsOf(node);
    after.push(...list.slice(at + 1));
    if (list.length > at + 1 && alwaysLeaves(list.at(-1)) && !ts.isBreakStatement(list.at(-1)!)) break;
  }
  return after;
}

/** Reads the length afresh, and drops a variable that held it for nothing else. */
function liveBound({ bound, list }: Walk): Edit[] {
  const cache = bound!.cache!;
  const { initializer, parent } = cache.declaration as ts.VariableDeclaration;
  const [use] = referencesIn(cache, bound!.test);
  const length = initializer && contains(initializer, list) ? initializer : undefined;
  const text = !length
    ? `${asOperand(list)}.length`
    : ts.isBinaryExpression(length) && length.operatorToken.kind === ts.SyntaxKind.MinusToken
      ? length.getText()
      : asOperand(length);
  const isSpare = referencesOf(cache).length === 1 && ts.isVariableDeclarationList(parent) && parent.declarations.length === 1;
  const dropped: Edit[] =
    isSpare && ts.isVariableStatement(parent.parent) ? [{ place: "instead", statement: parent.parent, lines: [] }] : [];
  return [...dropped, replace(use!, text)];
}

/** `for (i in list)` as a counting loop, if its body takes the key only for a position. */
function countingHeader(walk: Walk): Edit[] | undefined {
  const { initializer, expression } = walk.loop.node as ts.ForInStatement;
  const { name } = walk.index!;
  const isPosition = ({ parent }: ts.Node): boolean =>
    ts.isElementAccessExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    (ts.isCallExpression(parent) &&
      (/splice$|^Number$/.test(parent.expression.getText()) ||
        (!walk.loop.unit.isTypeScript && /parseInt$/.test(parent.expression.getText()))));
  if (!referencesIn(walk.index!, walk.body).every(isPosition)) return undefined;
  const list = asOperand(expression);
  const start = initializer.getText().replace(/^const\b/, "let");
  const text = `${start} = 0; ${mayBeMissing(walk) ? `${list} && ` : ""}${name} < ${list}.length; ${name}++`;
  return [{ start: initializer.getStart(), end: expression.end, text }];
}
