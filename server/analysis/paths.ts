import type { ts } from "ts-morph";
import type { Decide, End, Flow } from "./flow";
import { jumpsOutOf } from "./jumps";
import type { Declare, Step } from "./steps";

export type Effect = Exclude<Step, Declare>;

/** One way through a round. */
export interface Path {
  readonly tests: readonly { readonly test: ts.Expression; readonly answer: boolean; readonly effectsBefore: number }[];
  readonly declarations: readonly { readonly node: ts.VariableDeclaration; readonly effectsBefore: number }[];
  readonly effects: readonly Effect[];
  readonly end: End;
}

/** Paths double with each `if`; a body with more than this many is no idiom. */
const MOST_PATHS = 64;

/** Every way through the flow, or nothing if there are too many or a jump hides in a `switch`, `try` or inner loop. */
export function pathsOf(flow: Flow): Path[] | undefined {
  const paths: Path[] = [];
  const follow = (node: Flow, path: Omit<Path, "end">): boolean => {
    const effectsBefore = path.effects.length;
    if (node.kind === "fork") {
      const taking = (answer: boolean): Omit<Path, "end"> => ({
        ...path,
        tests: [...path.tests, { test: node.test, answer, effectsBefore }],
      });
      return follow(node.yes, taking(true)) && follow(node.no, taking(false));
    }
    if (node.kind !== "step") return paths.push({ ...path, end: node }) <= MOST_PATHS;
    const { step, next } = node;
    if (step.kind === "declare")
      return follow(next, { ...path, declarations: [...path.declarations, { node: step.node, effectsBefore }] });
    return (
      !(step.kind === "work" && jumpsOutOf(step.node).length > 0) && follow(next, { ...path, effects: [...path.effects, step] })
    );
  };
  return follow(flow, { tests: [], declarations: [], effects: [] }) ? paths : undefined;
}

export function isIdle({ effects, end }: Path): boolean {
  return effects.length === 0 && end.kind === "next";
}

export function testsFirst({ tests }: Path): boolean {
  return tests.every(({ effectsBefore }) => effectsBefore === 0);
}

/** The effects that every path starts with, if no test comes before them and no other effect before a test. */
export function commonPrefixOf(paths: readonly Path[]): readonly Effect[] | undefined {
  const length = paths[0]?.tests[0]?.effectsBefore ?? 0;
  return paths.every(({ tests }) => tests.every(({ effectsBefore }) => effectsBefore === length))
    ? paths[0]?.effects.slice(0, length)
    : undefined;
}

/** The one thing that all these paths do, if they differ only in how they get there. */
export function commonOutcome(paths: readonly Path[]): Path | undefined {
  const [first] = paths;
  const isAlike = ({ effects, end }: Path): boolean =>
    end.kind === first!.end.kind &&
    end.node === first!.end.node &&
    effects.length === first!.effects.length &&
    effects.every(({ node }, at) => node === first!.effects[at]!.node);
  return paths.every(isAlike) ? first : undefined;
}

/** When a round goes a certain way. Its tests run in the same order, and as often, as in the loop. */
export type Condition =
  | boolean
  | { readonly kind: "test"; readonly test: ts.Expression; readonly isNegated: boolean }
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "choice"; readonly test: ts.Expression; readonly yes: Condition; readonly no: Condition };

/** The condition under which one of the `chosen` paths is taken. All of `paths` must be given, in their order. */
export function conditionFor(paths: readonly Path[], chosen: (path: Path) => boolean, depth = 0): Condition {
  const answers = paths.map(chosen);
  if (answers.every((answer) => answer === answers[0])) return answers[0] ?? false;
  const { test } = paths[0]!.tests[depth]!;
  const branch = (answer: boolean): Condition =>
    conditionFor(
      paths.filter((path) => path.tests[depth]!.answer === answer),
      chosen,
      depth + 1,
    );
  return choose(test, branch(true), branch(false));
}

export function choose(test: ts.Expression, yes: Condition, no: Condition): Condition {
  if (sameCondition(yes, no)) return yes;
  const holds: Condition = { kind: "test", test, isNegated: false };
  const fails = negate(holds);
  if (typeof no === "boolean") return no ? join("or", [fails, yes]) : join("and", [holds, yes]);
  if (typeof yes === "boolean") return yes ? join("or", [holds, no]) : join("and", [fails, no]);
  // Both branches may end in the same tests, as in `(a && b) || c` and `(a || b) && c`.
  for (const kind of ["or", "and"] as const) {
    const [inYes, inNo] = [partsOf(kind, yes), partsOf(kind, no)];
    let shared = 0;
    while (shared < Math.min(inYes.length, inNo.length) && sameCondition(inYes.at(-1 - shared)!, inNo.at(-1 - shared)!)) shared++;
    if (shared > 0)
      return join(kind, [
        choose(test, join(kind, inYes.slice(0, -shared)), join(kind, inNo.slice(0, -shared))),
        ...inYes.slice(-shared),
      ]);
  }
  return { kind: "choice", test, yes, no };
}

function partsOf(kind: "and" | "or", condition: Condition): readonly Condition[] {
  return typeof condition === "object" && condition.kind === kind ? condition.parts : [condition];
}

function join(kind: "and" | "or", conditions: readonly Condition[]): Condition {
  const neutral = kind === "and";
  const parts = conditions.flatMap((condition) => partsOf(kind, condition)).filter((part) => part !== neutral);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export function negate(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  if (condition.kind === "test") return { ...condition, isNegated: !condition.isNegated };
  if (condition.kind === "choice") return { ...condition, yes: negate(condition.yes), no: negate(condition.no) };
  return { kind: condition.kind === "and" ? "or" : "and", parts: condition.parts.map(negate) };
}

function sameCondition(a: Condition, b: Condition): boolean {
  if (typeof a === "boolean" || typeof b === "boolean") return a === b;
  if (a.kind === "test") return b.kind === "test" && a.test === b.test && a.isNegated === b.isNegated;
  if (a.kind === "choice")
    return b.kind === "choice" && a.test === b.test && sameCondition(a.yes, b.yes) && sameCondition(a.no, b.no);
  return b.kind === a.kind && a.parts.length === b.parts.length && a.parts.every((part, at) => sameCondition(part, b.parts[at]!));
}

/** What is left of a condition once some of its tests are answered. */
export function assuming(condition: Condition, decide: Decide): Condition {
  if (typeof condition === "boolean") return condition;
  if (condition.kind === "test" || condition.kind === "choice") {
    const [yes, no] = condition.kind === "test" ? [!condition.isNegated, condition.isNegated] : [condition.yes, condition.no];
    const answer = decide(condition.test);
    return answer === undefined
      ? choose(condition.test, assuming(yes, decide), assuming(no, decide))
      : assuming(answer ? yes : no, decide);
  }
  const parts = condition.parts.map((part) => assuming(part, decide));
  return parts.includes(condition.kind === "or") ? condition.kind === "or" : join(condition.kind, parts);
}

export function testsIn(condition: Condition): ts.Expression[] {
  if (typeof condition === "boolean") return [];
  if (condition.kind === "test") return [condition.test];
  return condition.kind === "choice"
    ? [condition.test, ...testsIn(condition.yes), ...testsIn(condition.no)]
    : condition.parts.flatMap(testsIn);
}

/** The one test that a condition consists of, if so. */
export function soleTest(condition: Condition): { test: ts.Expression; isNegated: boolean } | undefined {
  return typeof condition === "object" && condition.kind === "test" ? condition : undefined;
}

/** The statements of these effects, with the declarations that stand between them, or between `from` and them. */
export function statementsFor(path: Path, effects: readonly Effect[], from?: number): ts.Node[] {
  if (effects.length === 0) return [];
  const placeOf = (effect: Effect): number => path.effects.findIndex(({ node }) => node === effect.node);
  const [first, last] = [placeOf(effects[0]!), placeOf(effects.at(-1)!)];
  const between = path.declarations
    .filter(({ node, effectsBefore }) => effectsBefore <= last && (from === undefined ? effectsBefore > first : node.pos > from))
    .map(({ node, effectsBefore }) => ({ node, place: effectsBefore - 0.5 }));
  const all = [...effects.map((effect) => ({ node: effect.node, place: placeOf(effect) })), ...between];
  return [...new Set(all.sort((a, b) => a.place - b.place).map(({ node }) => node))];
}
