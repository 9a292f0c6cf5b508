import { ts } from "ts-morph";
import { bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import {
  contains,
  findAll,
  isAssignment,
  methodCall,
  type MethodCall,
  numberOf,
  quoted,
  someNode,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonOf } from "../../../analysis/terms";
import type { Edit, Repair } from "../../bug";
import { walkACopy } from "./copying";
import { anchorOf, declaring, freshName, replace } from "./edits";
import { comparisonIn, goesOnAfter, type Guard, guardsOf, innerLoopAround } from "./guards";
import { dependsOn, isSame, resolved } from "./values";
import type { Walk } from "./walk";

/** A splice at the loop's own place, after which the loop goes on. */
export interface Splice {
  readonly call: MethodCall;
  readonly count: number;
  readonly guards: readonly Guard[];
  /** It finds the place with `indexOf`, and not by the loop's index. */
  readonly looksUp: boolean;
}

/** The body's splices from the arrays that `isTarget` accepts. None if it also adds to one, or gives one a new value. */
export function splicesIn(walk: Walk, isTarget: (list: ts.Expression) => boolean): Splice[] {
  const { body } = walk;
  const calls = walk.calls
    .flatMap((node) => methodCall(node) ?? [])
    .filter(({ name, receiver }) => /^(splice|push|unshift)$/.test(name) && isTarget(receiver));
  const isReplaced = (node: ts.Node): boolean => isAssignment(node) && calls.some(({ receiver }) => isSame(node.left, receiver));
  if (calls.some(({ name, args }) => name !== "splice" || args.length !== 2) || someNode(body, isReplaced)) return [];
  return calls.flatMap((call) => {
    const [position, amount] = call.args as [ts.Expression, ts.Expression];
    const count = numberOf(resolved(amount));
    const looksUp = looksUpItem(walk, call.receiver, position);
    const guards = guardsOf(call.node, body).filter(
      ({ test }) => !looksUp || !someNode(test, (node) => ts.isExpression(node) && resolved(node) === resolved(position)),
    );
    const offset = walk.offsetOfIndex(
      unwrap(position).kind === ts.SyntaxKind.PostfixUnaryExpression
        ? (unwrap(position) as ts.PostfixUnaryExpression).operand
        : position,
    );
    const isHere = looksUp || offset === 0 || (offset === 1 && guards.some((guard) => findsDuplicate(walk, guard, 1)));
    // An inner loop that tests the same place again sees the item that has moved up.
    const inner = innerLoopAround(call.node, body) as ts.IterationStatement | undefined;
    const looksAgain =
      inner &&
      !!ts.forEachChild(inner, (part) => part !== inner.statement && walk.usesItem(part)) &&
      goesOnAfter(call.node, inner.statement);
    return count && isHere && !looksAgain && goesOnAfter(call.node, body) ? [{ call, count, guards, looksUp }] : [];
  });
}

function looksUpItem(walk: Walk, list: ts.Expression, position: ts.Expression): boolean {
  const lookUp = methodCall(resolved(position));
  if (!lookUp || !isSame(lookUp.receiver, list) || !lookUp.args[0]) return false;
  return lookUp.name === "indexOf" ? walk.isItem(lookUp.args[0]) : lookUp.name === "findIndex" && walk.usesItem(lookUp.args[0]);
}

/** `xs[i] === xs[i + offset]` */
function findsDuplicate(walk: Walk, guard: Guard, offset: number): boolean {
  const comparison = comparisonIn(guard);
  const offsets = comparison?.relation === "===" ? [walk.offsetOf(comparison.left), walk.offsetOf(comparison.right)] : [];
  return offsets.includes(0) && offsets.includes(offset);
}

/** Whether what goes is chosen by the item alone. A test of the position, or of a running count, may allow for the shift. */
export function choosesByItem(walk: Walk, guards: readonly Guard[], count = 1): boolean {
  const { body, index } = walk;
  const isCarried = (node: ts.Expression): boolean => {
    const variable = bindingOf(node);
    if (!variable || variable === index || resolved(node) !== unwrap(node)) return false;
    return !contains(body, variable.declaration) && referencesIn(variable, body).some(isWritten);
  };
  const isPlace = (node: ts.Expression): boolean => {
    if (!index || bindingOf(node) !== index) return false;
    const read = ts.findAncestor(node, (outer) =>
      outer === body ? "quit" : ts.isElementAccessExpression(outer) || !!methodCall(outer, "item"),
    );
    const offset = read && walk.offsetOf(read as ts.Expression);
    return offset === undefined || offset < 0 || offset >= count;
  };
  const others = guards.filter((guard) => !findsDuplicate(walk, guard, 1) && !findsDuplicate(walk, guard, -1));
  if (others.some(({ test }) => dependsOn(test, body, (node) => isCarried(node) || isPlace(node)))) return false;
  return guards.length === 0 || guards.some(({ test }) => walk.usesItem(test));
}

/** For a loop whose index cannot be moved: it walks a copy, and each splice finds the item's place in the array as it now is. */
export function spliceByItem(walk: Walk, splices: readonly Splice[], { isOnCopy = false } = {}): Repair | string {
  const copying = isOnCopy ? { title: "remove each item where it now is", edits: [] } : walkACopy(walk);
  const byIndex = splices.filter(({ looksUp }) => !looksUp);
  if (typeof copying === "string" || byIndex.length === 0) return copying;
  const { loop, index, item, body } = walk;
  const positions = byIndex.map(({ call }) => call.args[0]!);
  const otherUses = referencesIn(index!, body).filter((id) => !positions.some((position) => contains(position, id)));
  const readsList = otherUses.some(
    ({ parent }) => ts.isElementAccessExpression(parent) && isSame(parent.expression, byIndex[0]!.call.receiver),
  );
  const byHand = `the loop also relies on ${quoted(index!.name)} elsewhere. Use a \`for\` loop, and step back after the removal`;
  if (readsList || byIndex.some(({ count, call }) => count !== 1 || walk.offsetOfIndex(call.args[0]!) !== 0)) return byHand;
  if (item && walk.kind === "forEach" && otherUses.length === 0 && byIndex.every(({ guards }) => canLookUp(walk, guards))) {
    const lookUps = byIndex.map(({ call }) =>
      replace(call.args[0]!, `${(isOnCopy ? call.receiver : walk.list).getText()}.indexOf(${item.name})`),
    );
    const isLast = !isOnCopy || (index!.declaration.parent as ts.SignatureDeclaration).parameters.length === 2;
    const unused: Edit[] = isLast ? [{ start: item.declaration.end, end: index!.declaration.end, text: "" }] : [];
    return { ...copying, edits: [...copying.edits, ...unused, ...lookUps] };
  }
  const anchor = anchorOf(loop);
  if (!anchor) return byHand;
  const removed = freshName(loop, "removed");
  const counter: Edit = { place: "before", statement: anchor, lines: [declaring(loop, "let", removed, "0")] };
  return {
    ...copying,
    edits: [counter, ...copying.edits, ...positions.map((node) => replace(node, `${node.getText()} - ${removed}++`))],
  };
}

/** `indexOf` finds the first equal item, and never NaN. That is this one if equal items all go, and NaN cannot match. */
function canLookUp(walk: Walk, guards: readonly Guard[]): boolean {
  const isReadThrough = (node: ts.Node): boolean => ts.isPropertyAccessExpression(node) && walk.isItem(node.expression);
  const isCompared = ({ test, holds }: Guard): boolean => holds && /^(===|[<>]=?)$/.test(comparisonOf(test)?.relation ?? "");
  const keepsNotes =
    findAll(walk.body, ts.isCallExpression).some((call) => /^(add|set|push)$/.test(methodCall(call)?.name ?? "")) ||
    someNode(walk.body, isAssignment);
  return !keepsNotes && (someNode(walk.body, isReadThrough) || guards.some(isCompared));
}
