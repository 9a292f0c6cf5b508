import { ts } from "ts-morph";
import { alwaysLeaves } from "../../analysis/jumps";
import type { Loop } from "../../analysis/loop";
import { type Binding, bindingOf, isReference, isWritten, namesDeclaredBy, referencesOf } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import {
  binaryOf,
  contains,
  findAll,
  methodCall,
  nothingOf,
  quoted,
  someNode,
  statementsOf,
  unwrap,
  withWrappers,
} from "../../analysis/syntax";
import type { Repair } from "../bug";
import type { Match, Rule } from "../rule";
import { headerTestsOf } from "./model/caps";
import { comparisonIn, type Guard, guardsIn } from "./model/guards";
import { repeatedAfter } from "./model/left-over";
import { lastNameOf, resolved, uses, valuesOf } from "./model/values";
import { bugOnly, lineOf, placeAt } from "./model/wording";

export const lostLastPage: Rule = {
  info: {
    id: "lost-last-page",
    family: "lookahead",
    title: "The last page is never used",
    finds: "A paging loop that asks whether a further page follows before it has used the page that it holds.",
    why: "The last page is fetched, says that none follows, and ends the loop with its items unread.",
    safeWhen: "Never: the fix uses that page too, which changes behaviour on purpose.",
    declines:
      "The page is used before the test or after the loop, or the test is about the page's own items, as an iterator's `done` is.",
    example: {
      code: `function example(rows: number[]) {
  const load = (from: number) => ({ rows: rows.slice(from, from + 2), end: from + 2, hasNext: from + 2 < rows.length });
  const all: number[] = [];
  let page = load(0);
  while (page.hasNext) {
    all.push(...page.rows);
    page = load(page.end);
  }
  return all;
}`,
      input: "[1, 2, 3]",
      output: "[1, 2, 3]",
    },
  },
  looksAt: (node) =>
    (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isForStatement(node)) && ASKS_FOR_MORE.test(node.getText()),
  recognise: (loop) => testedInHeader(loop) ?? takenApart(loop) ?? testedInBody(loop),
};

const ASKS_FOR_MORE = /next|more|cursor|token|truncated|last/i;
const FOLLOWS = /^_*(has_?)?(next|more)|cursor$|token$|truncated$|^lastEvaluatedKey$/i;
const IS_LAST = /^(is_?)?last(_?page)?$/i;

/** The variable whose property, by this guard, says that a further page follows it. */
function pageThatGoesOn(guard: Guard): Binding | undefined {
  const comparison = comparisonIn(guard);
  if (comparison && (comparison.relation !== "!==" || !nothingOf(comparison.right))) return undefined;
  const named = resolved(comparison?.left ?? guard.test);
  const tested = bindingOf(named) ? unwrap(valuesOf(bindingOf(named)!).at(-1) ?? named) : named;
  const property = ts.isCallExpression(tested) && tested.arguments.length === 0 ? tested.expression : tested;
  if (!ts.isPropertyAccessExpression(property) || !(comparison || guard.holds ? FOLLOWS : IS_LAST).test(lastNameOf(property)))
    return undefined;
  let owner = unwrap(property.expression);
  while (ts.isPropertyAccessExpression(owner)) owner = unwrap(owner.expression);
  return bindingOf(owner);
}

/** The `rows` of `const { rows, next } = load(…)`, where the guard says that `next` is there. */
function rowsBeside({ test, holds }: Guard, { bodyNode }: Loop): Binding | undefined {
  const comparison = comparisonIn({ test, holds });
  const isThere = comparison ? comparison.relation === "!==" && !!nothingOf(comparison.right) : holds;
  const part = bindingOf(comparison?.left ?? test)?.declaration;
  if (!isThere || !part || !ts.isBindingElement(part) || !FOLLOWS.test((part.propertyName ?? part.name).getText()))
    return undefined;
  const others = namesDeclaredBy(part.parent).flatMap((name) => bindingOf(name) ?? []);
  return others.find((other) => other.declaration !== part && takesItems(bodyNode, other));
}

function outermostAccess(node: ts.Expression): ts.Expression {
  return ts.isPropertyAccessExpression(node.parent) ? outermostAccess(node.parent) : node;
}

function isFetch(value: ts.Expression | undefined): boolean {
  const node = value && unwrap(value);
  return !!node && (ts.isAwaitExpression(node) || ts.isCallExpression(node) || ts.isYieldExpression(node));
}

/** Whether the code goes through a list that the page holds. A chain of nodes that stops at its last one does not. */
function takesItems(code: ts.Node, page: Binding): boolean {
  return referencesIn(page, code).some((id) => {
    let node = withWrappers(id);
    while (ts.isPropertyAccessExpression(node.parent) && !ts.isCallExpression(node.parent.parent))
      node = withWrappers(node.parent);
    if (ts.isPropertyAccessExpression(node.parent) && (node.parent.parent as ts.CallExpression).expression !== node.parent)
      node = node.parent;
    const { parent } = node;
    if ((node === id && !ts.isBindingElement(page.declaration)) || FOLLOWS.test(lastNameOf(node as ts.Expression))) return false;
    const method = ts.isPropertyAccessExpression(parent)
      ? parent.name.text
      : ts.isCallExpression(parent)
        ? lastNameOf(parent.expression)
        : "";
    const isNamedForItems = /^(items|rows|results|records|entries|edges|nodes|data)$/i.test(lastNameOf(node as ts.Expression));
    return (
      ts.isSpreadElement(parent) ||
      ts.isForOfStatement(parent) ||
      (ts.isYieldExpression(parent) && !!parent.asteriskToken) ||
      /^(concat|forEach|map|filter|reduce)$/.test(method) ||
      (isNamedForItems && ts.isCallExpression(parent) && method !== "push")
    );
  });
}

/** `while (page.hasNext) { use(page.rows); page = load(…); }` */
function testedInHeader(loop: Loop): Match | undefined {
  const { node, bodyNode } = loop;
  const [test, ...others] = headerTestsOf(node);
  const [guard] = test && others.length === 0 ? guardsIn(test, true) : [];
  const page = guard && pageThatGoesOn(guard);
  const [write, ...more] = page ? referencesIn(page, node).filter(isWritten) : [];
  const fetch = write && binaryOf(withWrappers(write).parent, ts.SyntaxKind.EqualsToken);
  if (!fetch || more.length > 0 || !isFetch(fetch.right)) return undefined;
  const isInBody = contains(bodyNode, fetch);
  const statements = statementsOf(bodyNode as ts.Statement);
  const work = statements.filter((each) => (!isInBody || each.end <= fetch.pos) && takesItems(each, page!));
  const isUsedElsewhere = referencesOf(page!).some((id) =>
    contains(node, id)
      ? isInBody && id.pos >= fetch.end && contains(bodyNode, id) && takesItems(ts.findAncestor(id, ts.isStatement)!, page!)
      : !isWritten(id) && (id.pos >= node.end || !FOLLOWS.test(lastNameOf(outermostAccess(id)))),
  );
  if (work.length === 0 || isUsedElsewhere) return undefined;
  const isDeclaredInside = contains(node, page!.declaration);
  const declares = work.some(ts.isVariableStatement);
  const repair =
    isDeclaredInside || declares
      ? `use ${quoted(page!.name)} before the test, and leave the loop after that`
      : repeatedAfter(loop, work, undefined, "use the last page after the loop");
  return matchFor(loop, page!, test!, work[0]!, repair);
}

/** `while (next) { use(rows); ({ rows, next } = load(next)); }` */
function takenApart(loop: Loop): Match | undefined {
  const [test, ...others] = headerTestsOf(loop.node);
  const statements = statementsOf(loop.bodyNode as ts.Statement);
  const last = statements.at(-1);
  const fetch = last && ts.isExpressionStatement(last) ? binaryOf(last.expression, ts.SyntaxKind.EqualsToken) : undefined;
  if (!test || others.length > 0 || !fetch || !isFetch(fetch.right) || !ts.isObjectLiteralExpression(fetch.left))
    return undefined;
  const parts = findAll(fetch.left, ts.isIdentifier)
    .filter(isReference)
    .flatMap((id) => bindingOf(id) ?? []);
  const isGoneThrough = ({ parent }: ts.Node): boolean =>
    ts.isSpreadElement(parent) ||
    ts.isForOfStatement(parent) ||
    /^(concat|forEach|map)$/.test((methodCall(parent) ?? methodCall(parent.parent))?.name ?? "");
  const rows = parts.find(
    (part) =>
      !uses(test, part) &&
      referencesOf(part).every((id) => contains(loop.bodyNode, id)) &&
      referencesOf(part).some(isGoneThrough),
  );
  const work = statements.filter((each) => each !== last && uses(each, rows));
  if (!rows || !parts.some((part) => uses(test, part) && FOLLOWS.test(part.name)) || work.some(ts.isVariableStatement))
    return undefined;
  return matchFor(loop, rows, test, work[0]!, repeatedAfter(loop, work, undefined, "use the last page after the loop"));
}

/** `page = load(…); if (!page.hasNext) break; use(page.rows);` */
function testedInBody(loop: Loop): Match | undefined {
  const statements = statementsOf(loop.bodyNode as ts.Statement);
  for (const [at, exit] of statements.entries()) {
    if (!ts.isIfStatement(exit) || exit.elseStatement || !alwaysLeaves(exit.thenStatement)) continue;
    const [leave, ...others] = statementsOf(exit.thenStatement);
    const guards = guardsIn(exit.expression, false);
    const page = guards.map((guard) => pageThatGoesOn(guard) ?? rowsBeside(guard, loop)).find(Boolean);
    if (
      !page ||
      guards.length > 1 ||
      others.length > 0 ||
      !(ts.isBreakStatement(leave!) || ts.isReturnStatement(leave!)) ||
      uses(leave, page)
    )
      continue;
    const above = statements.slice(0, at);
    const isFetched = above.some((each) =>
      someNode(
        each,
        (node) =>
          (ts.isVariableDeclaration(node) && contains(node, page.declaration) && isFetch(node.initializer)) ||
          (isReference(node) && bindingOf(node) === page && isFetch(binaryOf(node.parent, ts.SyntaxKind.EqualsToken)?.right)),
      ),
    );
    const work = statements.slice(at + 1).findLast((each) => takesItems(each, page));
    const isUsedElsewhere =
      above.some((each) => takesItems(each, page)) || referencesOf(page).some((id) => !contains(loop.node, id));
    if (!isFetched || !work || isUsedElsewhere) continue;
    const passed = statements.slice(at + 1, statements.indexOf(work) + 1);
    const isStraight =
      passed.every((each) => ts.isExpressionStatement(each) || ts.isForOfStatement(each)) &&
      !findAll(exit, ts.isIdentifier).some((id) =>
        passed.some((each) => bindingOf(id) && referencesIn(bindingOf(id)!, each).some(isWritten)),
      );
    const moved: Repair = {
      title: "use the page before asking for a further one",
      edits: [
        { place: "instead", statement: exit, lines: [] },
        { place: "after", statement: work, lines: [exit] },
      ],
    };
    return matchFor(
      loop,
      page,
      exit.expression,
      work,
      isStraight ? moved : `move ${quoted(exit)} below the code that uses the page`,
    );
  }
  return undefined;
}

function matchFor(loop: Loop, page: Binding, test: ts.Expression, work: ts.Node, repair: Repair | string): Match {
  return bugOnly(`Fetches one page after another into ${quoted(page.name)}, and uses each only if a further one follows.`, {
    fault: `${quoted(test)} ends it before ${lineOf(loop, work)} has used the last page`,
    goesWrong: "If everything fits on one page `[a, b]`, that page is fetched and says that none follows, so nothing comes out.",
    related: [placeAt(loop, work, "This never runs for the last page.")],
    repair,
  });
}
