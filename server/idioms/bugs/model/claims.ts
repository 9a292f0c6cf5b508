// Code that takes a full list for proof that more items follow, and how to make it look.
import { ts } from "ts-morph";
import { alwaysLeaves } from "../../../analysis/jumps";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { bindingOf, isReference } from "../../../analysis/scope";
import {
  binaryOf,
  booleanOf,
  contains,
  enclosingFunction,
  findAll,
  methodCall,
  negatedOperand,
  numberOf,
  ownerOf,
  quoted,
  siblingsOf,
  someNode,
  statementsOf,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonAbout, comparisonOf, OPPOSITE } from "../../../analysis/terms";
import type { Edit, Line, Repair } from "../../bug";
import { type Cap, headerTestsOf } from "./caps";
import { anchorOf, asConjunct, asOperand, declaring, freshName, replace, textWith } from "./edits";
import { exitsOf, type Guard, guardsOf } from "./guards";
import { isSame, lastNameOf, resolved, uses } from "./values";
import { walkOf } from "./walk";

export interface Claim {
  readonly name: string;
  /** The `true` at the cap, or the comparison after the loop. */
  readonly value: ts.Expression;
  readonly isAtCap: boolean;
}

/** Only its name tells a flag that promises more items from one that rightly says "full". */
const PROMISES_MORE =
  /^_*((has|have|is|are|got)_?)?(more|next(?=_?page))(_?(items|pages?|results|rows|data|records|entries|available))?$|^_*has_?next(_?page)?$|^(?!not?|un|may|might|possibly)\w*truncated$/i;

export const mentionsMore = oncePer((file: ts.SourceFile) => /more\b|more[A-Z_]|has_?next|next_?page|truncated/i.test(file.text));

export function claimOfMore(loop: Loop, cap: Cap): Claim | undefined {
  if (takesOneExtra(loop, cap) || isKnownToOverflow(loop, cap)) return undefined;
  const { check, adding } = cap;
  const atCap = check
    ? claimsIn(check.thenStatement).find(({ value }) => booleanOf(value) && guardsOf(value, check.thenStatement).length === 0)
    : undefined;
  if (atCap) return check!.pos >= adding[0]!.end && !hasLookedAhead(loop, cap) ? { ...atCap, isAtCap: true } : undefined;
  const later = loop.following.flatMap(claimsIn).find(({ value }) => {
    const comparison = comparisonAbout(value, cap.isSize);
    return comparison && /^(===|>=)$/.test(comparison.relation) && isSame(comparison.right, cap.size);
  });
  return later && { ...later, isAtCap: false };
}

function claimsIn(code: ts.Node): Omit<Claim, "isAtCap">[] {
  return findAll(code, ts.isExpression).flatMap((value) => {
    const { parent } = value;
    const isNamed = (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent)) && parent.initializer === value;
    const assignment = binaryOf(parent, ts.SyntaxKind.EqualsToken);
    const name = isNamed ? parent.name.getText() : assignment?.right === value ? lastNameOf(assignment.left) : "";
    return PROMISES_MORE.test(name) ? [{ name, value }] : [];
  });
}

/** What the code cuts the list down to, at the cap or after the loop. `pop` has no size. */
function trimsOf(loop: Loop, { list, check }: Cap): (ts.Expression | undefined)[] {
  return [check?.thenStatement ?? [], loop.following].flat().flatMap((code) =>
    findAll(code, ts.isExpression).flatMap((node) => {
      const call = ts.isCallExpression(node) ? methodCall(node) : undefined;
      if (call && isSame(call.receiver, list))
        return /^(slice|splice|pop|shift)$/.test(call.name) ? [call.name === "slice" ? call.args[1] : call.args[0]] : [];
      const assignment = ts.isBinaryExpression(node) ? binaryOf(node, ts.SyntaxKind.EqualsToken) : undefined;
      return assignment && isSame(ownerOf(assignment.left, "length"), list) ? [assignment.right] : [];
    }),
  );
}

/** "Fetch limit + 1": the last item only shows that there is more. */
function takesOneExtra(loop: Loop, cap: Cap): boolean {
  const sum = binaryOf(resolved(cap.size), ts.SyntaxKind.PlusToken);
  return (
    (!!sum && [sum.left, sum.right].some((part) => numberOf(part) === 1)) ||
    trimsOf(loop, cap).some((size) => !isSame(size, cap.size))
  );
}

/** The loop runs only where its source has been measured against the cap. */
function isKnownToOverflow({ node }: Loop, { size }: Cap): boolean {
  const isAboutCap = ({ test }: Guard): boolean =>
    /\.(length|size)|total|count/i.test(test.getText()) && !!comparisonAbout(test, (side) => isSame(side, size));
  return guardsOf(node, enclosingFunction(node)).some(isAboutCap);
}

/** Between the addition and the check, the loop has left if its source was at an end. */
function hasLookedAhead({ bodyNode }: Loop, { adding, check }: Cap): boolean {
  return exitsOf(bodyNode).some(({ pos }) => adding[0]!.end <= pos && pos < check!.pos);
}

export function lookingFurther(loop: Loop, cap: Cap, claim: Claim): Repair | string {
  const byHand = `${quoted(claim.name)} should say whether the source has another item. Ask it, or take one item more than you return`;
  const isItemByItem = !cap.addsMany && !!walkOf(loop);
  return (isItemByItem ? checkingBeforeAdding(loop, cap, claim) : askingSource(loop, cap, claim)) ?? byHand;
}

/** The check moves in front of the addition, so that it is met only with a further item in hand. */
function checkingBeforeAdding(loop: Loop, cap: Cap, claim: Claim): Repair | undefined {
  const { check, adding, test, naming } = cap;
  const unnamed: Edit[] = naming ? [{ place: "instead", statement: naming, lines: [] }] : [];
  const title = `set ${quoted(claim.name)} only when a further item is there`;
  const first = adding[0]!;
  if (claim.isAtCap) {
    const { list } = siblingsOf(check!);
    const isAllAbove =
      adding.every((each) => each.end <= check!.pos) &&
      (list.includes(first) ||
        !someNode(check!, (node) => isReference(node) && contains(loop.bodyNode, bindingOf(node)?.declaration ?? loop.node)));
    // `++count >= max` counts the item that has just gone in, and `count++ >= max` the ones before this one.
    const count = comparisonAbout(test, cap.isSize)?.left;
    const moved: Line =
      count && ts.isPrefixUnaryExpression(count)
        ? {
            when: textWith(test, [count], `${count.operand.getText()}++`).replace(/===?/, ">="),
            lines: statementsOf(check!.thenStatement),
          }
        : check!;
    return isAllAbove
      ? {
          title,
          edits: [
            { place: "before", statement: first, lines: naming && moved === check ? [naming, moved] : [moved] },
            ...unnamed,
            { place: "instead", statement: check!, lines: [] },
          ],
        }
      : undefined;
  }
  const anchor = anchorOf(loop);
  if (!anchor || (check && !ts.isBreakStatement(statementsOf(check.thenStatement)[0]!))) return undefined;
  const { parent } = claim.value;
  const own =
    ts.isVariableDeclaration(parent) &&
    ts.isVariableDeclarationList(parent.parent) &&
    parent.parent.declarations.length === 1 &&
    parent.parent.parent.parent === anchor.parent
      ? (parent.parent.parent as ts.Statement)
      : undefined;
  const name = own ? claim.name : freshName(loop, claim.name);
  const isFull = check ? test.getText() : `${comparisonAbout(test, cap.isSize)!.left.getText()} >= ${cap.size.getText()}`;
  const setting = { when: isFull, lines: [`${name} = true`, "break"] };
  const isInPlace = check && siblingsOf(check).list[siblingsOf(check).at + 1] === first;
  const moved: Edit[] = isInPlace
    ? [{ place: "instead", statement: check, lines: [setting] }]
    : [
        check ? { place: "instead", statement: check, lines: [] } : withoutConjunct(test),
        { place: "before", statement: first, lines: [setting] },
      ];
  const answer: Edit = own
    ? { place: "instead", statement: own, lines: [] }
    : ts.isPropertyAssignment(parent) && name === claim.name
      ? replace(parent, name)
      : replace(claim.value, name);
  return {
    title,
    edits: [{ place: "before", statement: anchor, lines: [declaring(loop, "let", name, "false")] }, ...unnamed, ...moved, answer],
  };
}

function withoutConjunct(test: ts.Expression): Edit {
  const { left, right } = test.parent as ts.BinaryExpression;
  return left === test
    ? { start: test.getStart(), end: right.getStart(), text: "" }
    : { start: left.end, end: test.end, text: "" };
}

/** The flag takes the answer of the test by which the loop would have gone on. */
function askingSource(loop: Loop, cap: Cap, claim: Claim): Repair | undefined {
  const goesOn = claim.isAtCap ? continuationAt(loop, cap.check!) : cap.check ? undefined : continuationAfter(loop, cap);
  if (!goesOn) return undefined;
  const isCut = cap.addsMany && trimsOf(loop, cap).length > 0;
  const isCutFirst =
    isCut &&
    cap.check &&
    findAll(cap.check.thenStatement, ts.isExpressionStatement).some(
      ({ end, expression }) => end <= claim.value.pos && uses(expression, bindingOf(cap.list)),
    );
  if (isCutFirst) return undefined;
  const overflow = isCut ? `${asOperand(cap.list)}.length > ${cap.size.getText()} || ` : "";
  return { title: `set ${quoted(claim.name)} only when something is left`, edits: [replace(claim.value, overflow + goesOn)] };
}

function continuationAfter({ node }: Loop, { test }: Cap): string | undefined {
  const [other, ...more] = headerTestsOf(node).filter((each) => each !== test);
  const isLocal = other && someNode(other, (id) => isReference(id) && contains(node, bindingOf(id)?.declaration ?? node.parent));
  return other && more.length === 0 && !isLocal && !changesState(other) ? asBoolean(other, other.getText()) : undefined;
}

function changesState(test: ts.Expression): boolean {
  return someNode(test, (node) => !!binaryOf(node, ts.SyntaxKind.EqualsToken));
}

/** The loop's next test, as it would come out after the statements below the check. */
function continuationAt({ node, bodyNode }: Loop, check: ts.IfStatement): string | undefined {
  const { list, at } = siblingsOf(check);
  if (check.parent !== bodyNode) return undefined;
  const rest = list.slice(at + 1);
  const exit = rest.find((each): each is ts.IfStatement => ts.isIfStatement(each) && alwaysLeaves(each.thenStatement));
  const tests = headerTestsOf(node);
  const test = exit?.expression ?? (tests.length === 1 && !(ts.isForStatement(node) && node.incrementor) ? tests[0] : undefined);
  if (!test || changesState(test)) return undefined;
  const between = exit ? rest.slice(0, rest.indexOf(exit)) : rest;
  const changes = between
    .flatMap((each) => findAll(each, ts.isIdentifier))
    .filter((id) => uses(test, bindingOf(id)) && !ts.isPropertyAccessExpression(id.parent));
  const [changed, ...others] = changes;
  const assignment = changed && binaryOf(changed.parent, ts.SyntaxKind.EqualsToken);
  const value =
    changed &&
    (ts.isVariableDeclaration(changed.parent)
      ? changed.parent.initializer
      : assignment?.left === changed && between.includes(assignment.parent as ts.Statement)
        ? assignment.right
        : undefined);
  const isReadable =
    value &&
    !someNode(
      value,
      (part) =>
        ts.isCallExpression(part) ||
        (isReference(part) && between.some((each) => contains(each, bindingOf(part)?.declaration ?? node))),
    );
  if (others.length > 0 || (changed && !isReadable)) return undefined;
  const spelled = (code: ts.Expression): string =>
    changed
      ? textWith(
          code,
          findAll(code, ts.isIdentifier).filter((id) => isReference(id) && bindingOf(id) === bindingOf(changed)),
          asOperand(value!),
        )
      : code.getText();
  if (!exit) return asBoolean(test, spelled(test));
  const negated = negatedOperand(test);
  const comparison = comparisonOf(test);
  if (negated) return asBoolean(negated, spelled(negated));
  if (comparison)
    return `${spelled(comparison.left)} ${OPPOSITE[comparison.relation].slice(0, comparison.isLoose ? 2 : 3)} ${spelled(comparison.right)}`;
  return asOperand(test) === test.getText() ? `!${spelled(test)}` : `!(${spelled(test)})`;
}

function asBoolean(test: ts.Expression, text: string): string {
  const isBoolean = comparisonOf(test) || negatedOperand(test) || /^(await )?\S*hasNext\(\)$/.test(unwrap(test).getText());
  return isBoolean && asConjunct(test) === test.getText() ? text : `Boolean(${text})`;
}
