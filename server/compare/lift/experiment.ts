import { ts } from "ts-morph";
import { isPrivate } from "../../analysis/facts/aliasing";
import { type Binding, bindingOf, constantValueOf, isWritten, referencesOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { findAll, isAccess, isPath, methodCall, unwrap } from "../../analysis/syntax";
import type { Finding, Rewrite } from "../../rewrite/finding";
import type { Assumption } from "../../rewrite/gate/assumptions";
import { wordAssumptions } from "../../rewrite/gate/wording";
import { bodyIn, spanIn } from "../../samples/lift/body";
import { compile, type Frame, freeNamesOf, isGenerator } from "../../samples/lift/compile";
import type { Claim } from "../../samples/lift/instrument";
import { referencesIn, squeezed } from "../../samples/lift/names";
import { isBlank } from "../../samples/lift/plain";
import { isInside, type Region } from "../../samples/lift/region";
import { Surroundings, variablesDeclaredIn } from "../../samples/lift/surroundings";
import { shapesOf } from "../../samples/shapes/inputs";
import { scriptOf } from "../../samples/story/scene";
import { Assumptions, canBeBroken, isInputPath } from "../assumptions";
import type { Experiment, Job, LiveVariable } from "../runtime/contract";
import { branchPointsOf } from "./branches";
import { importsOf } from "./imports";
import { livenessOf } from "./liveness";
import { regionOf } from "./region";

/** What to do once the two are compared: try inputs that break each assumption, or draw both on one input. */
export type Sequel = "breaches" | "picture";

const MAX_BREACHES = 8;

/**
 * The jobs to try, in order, until one can be run: with the file's own helpers, and then with stand-ins for them.
 * Throws a `Refusal` if the code cannot be lifted.
 */
export function jobsFor(unit: SourceUnit, finding: Finding, rewrite: Rewrite, sequel?: Sequel): Job[] {
  const region = regionOf(unit, rewrite, finding.loop);
  const { provided, packages, renamed } = importsOf(unit, rewrite.imports);
  const after = renamed(region.after);
  const assumed = finding.assumed ?? [];
  const kept = new Assumptions(assumed);
  const wishes = { otherNames: freeNamesOf(after, region), provided, isAssumed: (name: string) => kept.mention(name) };
  const withHelpers = new Surroundings(region, { ...wishes, runsHelpers: true });
  const choices = withHelpers.hasHelpers
    ? [withHelpers, new Surroundings(region, { ...wishes, runsHelpers: false })]
    : [withHelpers];
  const tests = branchPointsOf(region, finding.loop);
  const body = bodyIn(region, finding.loop);
  const marks = body ? [spanIn(region, body)] : [];
  return choices.map((surroundings) => {
    const live = liveVariables(region, surroundings);
    const experimentFor = (broken?: Assumption, removal = removalOf(region, finding)): Experiment => {
      const assumptions = new Assumptions(assumed, broken);
      const conditions = assumptions.conditionsOn(surroundings.inputs);
      const frame = { region, surroundings, watched: live.map(({ name }) => name), conditions, removal };
      return {
        loop: compile({ code: region.text, tests, marks, claims: claimsIn(region, assumptions) }, frame),
        rewrite: compile({ code: after }, frame),
        isGenerator: isGenerator(region),
        purpose: broken ? "breach" : finding.fix === "bug" ? "bug" : "rewrite",
        mayBreakAssumption: !!broken || (finding.fix === "review" && assumed.some(({ kind }) => kind === "worded")),
        notes: [
          ...(removal ? [`each call of ${removal.callee} takes an item out of ${removal.list}`] : []),
          ...(broken?.kind === "distinct" ? [`${broken.from.text} is the same object as ${broken.of.text}`] : []),
        ],
        packages,
        ...shapesOf(unit, region, surroundings, body, assumptions),
        live,
        privateInputs: privateInputs(unit, region, surroundings),
        spentInputs: spentInputs(region, surroundings, assumed),
        branches: [
          ...tests.flatMap(({ neverTrue, neverFalse }) => [neverTrue, neverFalse]),
          ...marks.map(() => "its body never ran"),
        ],
      };
    };
    const breaking = (assumption: Assumption): Experiment | undefined => {
      if (assumption.kind !== "leaves")
        return canBeBroken(assumption, surroundings.inputs) ? experimentFor(assumption) : undefined;
      const callee = assumption.of.text;
      const list = assumption.what.find(({ text }) => isInputPath(text, surroundings.inputs))?.text;
      // Both sides have to call it in plain sight.
      return list && squeezed(after).includes(`${squeezed(callee)}(`) ? experimentFor(assumption, { callee, list }) : undefined;
    };
    const experiment = experimentFor();
    return {
      experiment,
      breaches: (sequel === "breaches" ? assumed : []).map((assumption, at) => ({
        assumption: wordAssumptions([assumption])[0]!,
        experiment: at < MAX_BREACHES ? breaking(assumption) : undefined,
      })),
      story: sequel === "picture" ? scriptOf(region, finding.loop, surroundings, experiment) : undefined,
    };
  });
}

/** Where a bug needs other code to take the item out of the list, and that code is not run. */
function removalOf(region: Region, { shrinking }: Finding): Frame["removal"] {
  const expressions = region.statements.flatMap((statement) => findAll(statement, ts.isExpression));
  const [call, walked] = [shrinking?.call, shrinking?.list].map((span) =>
    expressions.find((each) => each.getStart() === span?.start && each.end === span.end),
  );
  if (!call || !walked || !ts.isCallExpression(call)) return undefined;
  // The fix may turn the variable into a copy.
  const value = constantValueOf(bindingOf(walked));
  const list = storedList(value && isInside(region, value) ? value : walked);
  return list && { callee: call.expression.getText(), list: list.getText() };
}

/** The part of `table[name] ?? []` or the like that gives the same array each time it is worked out. */
function storedList(node: ts.Expression): ts.Expression | undefined {
  const list = unwrap(node);
  if (ts.isBinaryExpression(list)) return /^(\|\||\?\?)$/.test(list.operatorToken.getText()) ? storedList(list.left) : undefined;
  return isPath(list) || isAccess(list) || methodCall(list, "get") ? list : undefined;
}

/** Where the loop works out a value that an assumption speaks of. No generator can steer those, so they are checked. */
function claimsIn(region: Region, assumptions: Assumptions): Claim[] {
  return region.statements
    .flatMap((statement) => findAll(statement, ts.isExpression))
    .flatMap((node) => {
      const { parent } = node;
      const isRead =
        ts.isCallExpression(node) || (isAccess(node) && !isWritten(node) && (parent as ts.CallExpression).expression !== node);
      const isConstant =
        ts.isVariableDeclaration(parent) && parent.initializer === node && parent.parent.flags & ts.NodeFlags.Const;
      const never = [...(isRead ? assumptions.unwantedAt(node) : []), ...(isConstant ? assumptions.unwantedAt(parent.name) : [])];
      return never.length > 0 && !ts.isOptionalChain(parent) ? [{ ...spanIn(region, node), never }] : [];
    });
}

function liveVariables(region: Region, { code, inputs, definitions }: Surroundings): LiveVariable[] {
  const assigned = referencesIn(code).filter(isWritten);
  const changed = [...inputs.values()].filter(({ name, binding }) =>
    assigned.some((id) => id.text === name && bindingOf(id) === binding),
  );
  const seeded = definitions.filter(({ code: value }) => value && ts.isExpression(value) && isBlank(value));
  const variables = new Map<string, Binding | undefined>(variablesDeclaredIn(region).map((binding) => [binding.name, binding]));
  for (const { name, binding } of [...seeded, ...changed]) variables.set(name, binding);
  return [...variables].flatMap(([name, binding]) => livenessOf(name, binding, region) ?? []);
}

/**
 * Objects made for the region alone: a list that it only measures and drains, or an object that only a callee which kept it could
 * see later, of which the fix's assumption speaks.
 */
function spentInputs(region: Region, { inputs }: Surroundings, assumed: readonly Assumption[]): string[] {
  const isSpent = (binding: Binding): boolean => {
    const value = constantValueOf(binding);
    const uses = referencesOf(binding);
    if (!value || binding.scope !== region.first.parent || !uses.every((id) => isInside(region, id))) return false;
    const drains = ({ parent }: ts.Node): boolean =>
      ts.isPropertyAccessExpression(parent) && /^(length|splice)$/.test(parent.name.text);
    return ts.isArrayLiteralExpression(value) || !!methodCall(value, "slice")
      ? uses.every(drains)
      : ts.isObjectLiteralExpression(value) && assumed.some((each) => each.kind === "only-lent" && each.of.text === binding.name);
  };
  return [...inputs.values()].filter(({ binding }) => binding && isSpent(binding)).map(({ name }) => name);
}

function privateInputs(unit: SourceUnit, region: Region, { inputs }: Surroundings): string[] {
  if (ts.findAncestor(region.first, (node) => (node === region.home ? "quit" : ts.isTryStatement(node)))) return [];
  const isLocal = (scope: ts.Node | undefined): boolean =>
    !!scope && scope.pos >= region.home.pos && scope.end <= region.home.end;
  return [...inputs.values()]
    .filter(({ binding, use }) => use && isLocal(binding?.scope) && isPrivate(unit, use, region.statements.at(-1)!))
    .map(({ name }) => name);
}
