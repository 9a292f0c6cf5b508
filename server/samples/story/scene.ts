import { ts } from "ts-morph";
import type { Binding } from "../../analysis/scope";
import type { SourceUnit, Span } from "../../analysis/source-unit";
import { booleanOf, isFunction, unwrap, walk } from "../../analysis/syntax";
import { bodyIn, spanIn } from "../lift/body";
import { compile, freeNamesOf } from "../lift/compile";
import type { Region } from "../lift/region";
import { Surroundings } from "../lift/surroundings";
import { shapesOf } from "../shapes/inputs";
import type { InputShapes } from "../shapes/shape";
import * as helpers from "./helpers";
import type { Script } from "./search";
import { StartValues } from "./start-values";
import type { Values } from "./teller";

const WORTH = { branch: 10, operand: 2, entry: 4 };

/** Globals that need no making up. The real ones that only compute stay; timers do not wait. */
const AMBIENT: Values = {
  console: "new Proxy({}, { get: () => () => {} })",
  ...Object.fromEntries(
    ["URL", "URLSearchParams", "TextEncoder", "TextDecoder", "Buffer", "atob", "btoa"].map((name) => [
      name,
      `globalThis.${name}`,
    ]),
  ),
  ...Object.fromEntries(
    ["setTimeout", "setImmediate", "queueMicrotask"].map((name) => [name, "(callback) => void Promise.resolve().then(callback)"]),
  ),
};

/** A loop, cut out of its file. */
export interface Scene {
  readonly surroundings: Surroundings;
  readonly script: Script;
}

export interface Given {
  /** The text of a value that is not to be made up. */
  textFor(name: string, binding: Binding | undefined): string | undefined;
  readonly all: readonly string[];
}

/** The ways to run a loop on made-up values: with as much of the file's own code as can be, and with little. */
export function scenesOf(unit: SourceUnit, region: Region, given: Given): Scene[] {
  const otherNames = given.all.flatMap((text) => freeNamesOf(`(${text}\n)`, region)).filter((name) => !(name in helpers));
  const choices = [true, false].map((isFaithful) => {
    const { ownCodeOf } = new StartValues(unit, region, given.textFor, isFaithful);
    return new Surroundings(region, { otherNames, runsHelpers: isFaithful, runsMembers: isFaithful, ownCodeOf });
  });
  const distinct = new Set(choices.map(({ inputs, members }) => [members.length, ...[...inputs.keys()].sort()].join()));
  return choices.slice(0, distinct.size).map((surroundings) => {
    const shapes = shapesOf(unit, region, surroundings, bodyIn(region, region));
    const fixed = shapes.inputs.flatMap(([name]) => {
      const isGlobal = !surroundings.inputs.get(name)?.binding;
      const text = given.textFor(name, undefined) ?? (isGlobal && Object.hasOwn(AMBIENT, name) ? AMBIENT[name] : undefined);
      return text === undefined ? [] : [[name, text] as const];
    });
    return { surroundings, script: scriptOf(region, region, surroundings, shapes, Object.fromEntries(fixed)) };
  });
}

export function scriptOf(
  region: Region,
  loop: Span,
  surroundings: Surroundings,
  shapes: InputShapes,
  fixed: Values = {},
): Script {
  const body = bodyIn(region, loop);
  const { tests, entries } = goalsIn(body);
  const marks = [...entries, ...(body ? [body] : [])];
  const watched = [...surroundings.inputs.keys(), ...surroundings.definitions.map(({ name }) => name)];
  const code = compile(
    {
      code: region.text,
      tests: [...tests.keys()].map((test) => spanIn(region, test)),
      marks: marks.map((mark) => spanIn(region, mark)),
    },
    { region, surroundings, watched },
  );
  const worth = [...[...tests.values()].flatMap((each) => [each, each]), ...entries.map(() => WORTH.entry), 0];
  return { ...shapes, inputs: shapes.inputs.filter(([name]) => !Object.hasOwn(fixed, name)), code, worth, fixed };
}

/** The tests that should go both ways, with their worth, and the inner loops, callbacks, cases and `catch` blocks that should be entered. */
function goalsIn(body: ts.Node | undefined): { tests: Map<ts.Node, number>; entries: ts.Node[] } {
  const tests = new Map<ts.Node, number>();
  const entries: ts.Node[] = [];
  const add = (test: ts.Expression, worth: number): void => {
    if (booleanOf(test) !== undefined) return;
    if (!tests.has(test)) tests.set(test, worth);
    const node = unwrap(test);
    if (isLogical(node)) for (const side of [node.left, node.right]) add(side, WORTH.operand);
  };
  // The callback of `filter` or `some` is a test itself.
  const isPredicate =
    body && /\.(filter|find\w*|some|every)$/.test((body.parent.parent as ts.CallExpression).expression?.getText() ?? "");
  if (body && isPredicate && ts.isExpression(body)) add(body, WORTH.branch);
  if (body)
    walk(body, (node) => {
      if (ts.isIfStatement(node)) add(node.expression, WORTH.branch);
      else if (ts.isConditionalExpression(node)) add(node.condition, WORTH.branch);
      else if (
        isLogical(node) ||
        (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken)
      )
        add(node.left, WORTH.operand);
      else if (ts.isReturnStatement(node) && node.expression && isPredicate) add(node.expression, WORTH.branch);
      else if (ts.isIterationStatement(node, false)) entries.push(node.statement);
      else if (ts.isCaseOrDefaultClause(node))
        entries.push(...node.statements.filter((each) => !ts.isVariableStatement(each)).slice(0, 1));
      else if (isFunction(node)) {
        // Other functions may never be called.
        const isCallback = ts.isCallExpression(node.parent) && BUILT_IN_CALLER.test(node.parent.expression.getText());
        if (isCallback && node.body) entries.push(node.body);
        return isCallback;
      } else if (ts.isCatchClause(node)) entries.push(node.block);
      return true;
    });
  return { tests, entries };
}

const BUILT_IN_CALLER = /\.(forEach|map|flatMap|filter|find\w*|some|every|reduce)$/;

function isLogical(node: ts.Node): node is ts.BinaryExpression & { isLogical: true } {
  return ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText());
}
