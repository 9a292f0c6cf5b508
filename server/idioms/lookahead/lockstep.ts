import { ts } from "ts-morph";
import { isInert } from "../../analysis/facts/collections";
import { jumpsOutOf } from "../../analysis/jumps";
import type { Loop } from "../../analysis/loop";
import { type Binding, bindingOf, constantValueOf, isGlobal, isWritten, referencesOf } from "../../analysis/scope";
import { referencesIn } from "../../analysis/seeds";
import { nextCall, testsOf } from "../../analysis/sources/cursor";
import { continuesEarly } from "../../analysis/sources/indexed";
import { stepsOf } from "../../analysis/steps";
import {
  contains,
  findAll,
  isPath,
  lineOf,
  methodCall,
  negatedOperand,
  numberOf,
  operandsOf,
  ownerOf,
  quoted,
  statementsOf,
  unwrap,
} from "../../analysis/syntax";
import { comparisonAbout } from "../../analysis/terms";
import { usesIndexFreely } from "../marks";
import { block, type Code, library, Name, verbatim } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { singularOf } from "../plan/naming";
import { type Roles, statementsWithLocals } from "../plan/quoter";
import type { Match, Rule } from "../rule";

export const lockstep: Rule = {
  info: {
    id: "lockstep",
    family: "lookahead",
    title: "Two sources in lockstep",
    finds: "A loop that advances two iterators together, or one index over two arrays up to the shorter one's end.",
    why: "`zip` stops at the shorter source and gives each pair by name.",
    safeWhen: "Both sources are built-in collections, and the loop ends as soon as either does.",
    declines: "The loop needs to know which source ended, or an iterator is used after the loop.",
    example: {
      code: `function example(names: string[], ages: number[]) {
  const lines: string[] = [];
  for (let i = 0; i < Math.min(names.length, ages.length); i++) {
    lines.push(names[i] + ages[i]);
  }
  return lines;
}`,
      input: '["a", "b"], [1]',
      output: '["a1"]',
    },
  },
  looksAt: usesIndexFreely,
  recognise: (loop) =>
    ts.isForStatement(loop.node) || ts.isWhileStatement(loop.node)
      ? (byIndex(loop, loop.node) ?? byIterators(loop, loop.node))
      : undefined,
};

function zipped(loop: Loop, sources: readonly Code[], names: readonly Name[], roles: Roles, body: readonly ts.Node[]): Code {
  return {
    kind: "for",
    parameter: { kind: "pattern", names },
    source: library("zip", ...sources),
    body: block(statementsWithLocals({ loop, roles }, body)),
  };
}

function namesFor(collections: readonly ts.Expression[]): Name[] {
  const singulars = [...new Set(collections.map(singularOf))].filter((name) => name !== undefined);
  return ["left", "right"].map((side, at) => (singulars.length === 2 ? new Name(singulars[at]!, side) : new Name(side)));
}

function byIndex(loop: Loop, node: ts.ForStatement | ts.WhileStatement): Match | undefined {
  const [step] = ts.isForStatement(node) && node.incrementor ? stepsOf(node.incrementor) : [];
  const seed = step?.kind === "add" && step.by === 1 ? loop.seedOf(step.target) : undefined;
  const bounds =
    seed?.isInHeader && numberOf(seed.value) === 0
      ? testsOf(node).map((test) => comparisonAbout(test, (side) => bindingOf(side) === seed.binding))
      : [];
  if (!bounds.every((bound) => bound?.relation === "<" && bindingOf(bound.left) === seed!.binding)) return undefined;
  const limit = bounds.length === 1 ? bindingOf(bounds[0]!.right) : undefined;
  const least = bounds.length === 1 ? methodCall(constantValueOf(limit) ?? bounds[0]!.right, "min") : undefined;
  const lists = (least && isGlobal(least.receiver, "Math") ? least.args : bounds.map((bound) => bound!.right)).map((length) =>
    ownerOf(length, "length"),
  );
  if (
    lists.length !== 2 ||
    !lists.every((list): list is ts.Expression => !!list && isPath(list)) ||
    referencesIn(seed!.binding, loop.bodyNode).some(isWritten)
  )
    return undefined;
  const names = namesFor(lists);
  const sideOf = (slot: ts.Node): number =>
    ts.isElementAccessExpression(slot) && bindingOf(slot.argumentExpression) === seed!.binding
      ? lists.findIndex((list) => loop.same(list, slot.expression))
      : -1;
  const plan = (draft: Draft): Code[] => {
    draft.drop(seed!.binding);
    if (limit) draft.spare.add(limit);
    for (const of of lists) {
      draft.need({ kind: "kind", of, oneOf: ["array", "typed-array"] });
      draft.need({ kind: "unchanged", of });
    }
    return [zipped(loop, lists.map(verbatim), names, (part) => names[sideOf(part)], loop.body)];
  };
  return { says: `Walks ${quoted(lists[0]!)} and ${quoted(lists[1]!)} together.`, plans: [plan] };
}

interface Side {
  readonly step: Binding;
  readonly iterator: Binding;
  readonly pulls: readonly ts.Node[];
}

function sidesOf(loop: Loop): Side[] {
  const sides = new Map<Binding, Side>();
  for (const call of findAll(loop.node, ts.isCallExpression)) {
    const { parent } = call;
    const step = bindingOf(
      ts.isVariableDeclaration(parent) ? parent.name : ts.isBinaryExpression(parent) ? parent.left : undefined,
    );
    const iterator = bindingOf(nextCall(call)?.receiver);
    if (step && iterator) sides.set(iterator, { step, iterator, pulls: [...(sides.get(iterator)?.pulls ?? []), call] });
  }
  return [...sides.values()];
}

function byIterators(loop: Loop, node: ts.ForStatement | ts.WhileStatement): Match | undefined {
  const sides = node.getText().includes(".done") ? sidesOf(loop) : [];
  if (sides.length !== 2) return undefined;
  const endOf = (test: ts.Expression | undefined): Side | undefined =>
    sides.find(({ step }) => test && bindingOf(ownerOf(test, "done")) === step);
  const plan = (draft: Draft): Code[] => {
    const statements = statementsOf(node.statement);
    const isPull = (statement: ts.Statement): boolean => {
      const parts = ts.isVariableStatement(statement)
        ? statement.declarationList.declarations.map(({ initializer }) => initializer)
        : ts.isExpressionStatement(statement)
          ? [(statement.expression as ts.BinaryExpression).right]
          : [undefined];
      return parts.every((part) => sides.some(({ pulls }) => pulls.includes(part!)));
    };
    const endsTestedBy = (statement: ts.Statement): (Side | undefined)[] =>
      ts.isIfStatement(statement) && !statement.elseStatement && statementsOf(statement.thenStatement).length === 1
        ? operandsOf(statement.expression, ts.SyntaxKind.BarBarToken).map(endOf)
        : [undefined];
    const isPlumbing = (statement: ts.Statement): boolean => isPull(statement) || endsTestedBy(statement).every(Boolean);
    const inHeader = testsOf(node).map((test) => endOf(negatedOperand(test)));
    const cut =
      inHeader.length > 0
        ? statements.findLastIndex((statement) => !isPull(statement)) + 1
        : statements.findIndex((statement) => !isPlumbing(statement));
    const [plumbing, body] =
      inHeader.length > 0 ? [statements.slice(cut), statements.slice(0, cut)] : [statements.slice(0, cut), statements.slice(cut)];
    const checks = plumbing.filter(ts.isIfStatement);
    const exits = checks.map(({ thenStatement }) => statementsOf(thenStatement)[0]!);
    const [exit] = exits;
    const pullsOnce = sides.every(
      ({ pulls }) => pulls.length === 1 && plumbing.some((statement) => contains(statement, pulls[0]!)),
    );
    const isPlainHeader = !ts.isForStatement(node) || (!node.initializer && !node.incrementor);
    if (cut < 0 || !pullsOnce || !isPlainHeader || !inHeader.every(Boolean) || (inHeader.length > 0 && continuesEarly(node)))
      refuse(
        `the \`next()\` calls are mixed in with the work; call each once, at the top of the body on line ${lineOf(node.statement)}`,
      );
    if (
      !exits.every((each) => loop.same(each, exit!) && (ts.isReturnStatement(each) || (ts.isBreakStatement(each) && !each.label)))
    )
      refuse(`${quoted(exits.at(-1)!)} depends on which source ended; leave the loop in the same way for both`);
    if (exit && ts.isReturnStatement(exit) && body.some((statement) => jumpsOutOf(statement).some(ts.isBreakStatement)))
      refuse(`the loop ends both by ${quoted(exit)} and by a \`break\`; use one of them`);
    const collections = sides.map((side) => collectionBehind(draft, side, inHeader.length > 0));
    const checked = [...inHeader, ...checks.flatMap(endsTestedBy)];
    for (const [at, side] of sides.entries()) {
      if (!checked.includes(side)) draft.need({ kind: "as-long", of: collections[at]!, as: collections[1 - at]! });
    }
    draft.takeOver(plumbing.filter(isPull));
    const names = namesFor(collections);
    const roles: Roles = (part) => names[sides.findIndex(({ step }) => bindingOf(ownerOf(part, "value")) === step)];
    return [
      zipped(loop, collections.map(verbatim), names, roles, body),
      ...(exit && ts.isReturnStatement(exit) ? statementsWithLocals({ loop, roles: () => undefined }, [exit]) : []),
    ];
  };
  return { says: `Advances ${quoted(sides[0]!.iterator.name)} and ${quoted(sides[1]!.iterator.name)} together.`, plans: [plan] };
}

/** The collection whose iterator this side was made from, for this loop alone. */
function collectionBehind(draft: Draft, { step, iterator, pulls }: Side, pullsAhead: boolean): ts.Expression {
  const { loop } = draft;
  const firstPull = pullsAhead ? nextCall(loop.seedOf(step)?.value)?.node : undefined;
  const made = iterator.declaration.parent.parent.parent === loop.statement.parent ? constantValueOf(iterator) : undefined;
  const callee = made && ts.isCallExpression(made) && made.arguments.length === 0 ? unwrap(made.expression) : undefined;
  const isDefault = callee && ts.isElementAccessExpression(callee) && callee.argumentExpression.getText() === "Symbol.iterator";
  const collection = isDefault
    ? callee.expression
    : /^(keys|values|entries)$/.test(methodCall(made)?.name ?? "")
      ? made
      : undefined;
  const isOnlyUse = referencesOf(iterator).every((id) => [...pulls, firstPull].some((pull) => pull && contains(pull, id)));
  if (!collection || !isOnlyUse || (pullsAhead && !firstPull) || isInert(loop.unit, collection) === "no")
    refuse(`\`zip\` would close ${quoted(iterator.name)}, which the loop leaves open`);
  draft.drop(step, iterator);
  draft.absorb(made!, ...(firstPull ? [firstPull] : []));
  draft.need({ kind: "inert", of: collection });
  return collection;
}
