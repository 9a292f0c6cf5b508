import { ts } from "ts-morph";
import { isPrivate } from "../../analysis/facts/aliasing";
import { type Binding, bindingOf, isWritten } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { findAll, isAccess } from "../../analysis/syntax";
import type { Finding, Rewrite } from "../../rewrite/finding";
import type { Experiment, LiveVariable } from "../runtime/contract";
import { Assumptions } from "../assumptions";
import { shapesOf } from "../../samples/shapes/inputs";
import { branchPointsOf } from "./branches";
import { compile, freeNamesOf, isGenerator } from "../../samples/lift/compile";
import type { Claim } from "../../samples/lift/instrument";
import { livenessOf } from "./liveness";
import { referencesIn } from "../../samples/lift/names";
import { isBlank } from "../../samples/lift/plain";
import { bodyIn, spanIn } from "../../samples/lift/body";
import type { Region } from "../../samples/lift/region";
import { regionOf } from "./region";
import { Surroundings, variablesDeclaredIn } from "../../samples/lift/surroundings";

/**
 * The experiments to try, in order, until one can be run: with the file's own helpers, and then with stand-ins for them.
 * Throws a `Refusal` if the code cannot be lifted.
 */
export function experimentsFor(unit: SourceUnit, finding: Finding, rewrite: Rewrite): Experiment[] {
  const region = regionOf(unit, rewrite);
  const assumptions = new Assumptions(finding.assumptions);
  const wishes = {
    otherNames: freeNamesOf(region.after, region),
    imports: rewrite.imports,
    isAssumed: (name: string) => assumptions.mention(name),
  };
  const withHelpers = new Surroundings(region, { ...wishes, runsHelpers: true });
  const choices = withHelpers.hasHelpers
    ? [withHelpers, new Surroundings(region, { ...wishes, runsHelpers: false })]
    : [withHelpers];
  const tests = branchPointsOf(region, finding.loop);
  const body = bodyIn(region, finding.loop);
  const marks = body ? [spanIn(region, body)] : [];
  const claims = claimsIn(region, assumptions);
  return choices.map((surroundings) => {
    const live = liveVariables(region, surroundings);
    const frame = {
      region,
      surroundings,
      watched: live.map(({ name }) => name),
      conditions: assumptions.conditionsOn(surroundings.inputs),
    };
    return {
      loop: compile({ code: region.text, tests, marks, claims }, frame),
      rewrite: compile({ code: region.after, imports: rewrite.imports }, frame),
      isGenerator: isGenerator(region),
      ...shapesOf(unit, region, surroundings, body, assumptions),
      live,
      privateInputs: privateInputs(unit, region, surroundings),
      branches: [
        ...tests.flatMap(({ neverTrue, neverFalse }) => [neverTrue, neverFalse]),
        ...marks.map(() => "its body never ran"),
      ],
    };
  });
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

function privateInputs(unit: SourceUnit, region: Region, { inputs }: Surroundings): string[] {
  if (ts.findAncestor(region.first, (node) => (node === region.home ? "quit" : ts.isTryStatement(node)))) return [];
  const isLocal = (scope: ts.Node | undefined): boolean =>
    !!scope && scope.pos >= region.home.pos && scope.end <= region.home.end;
  return [...inputs.values()]
    .filter(({ binding, use }) => use && isLocal(binding?.scope) && isPrivate(unit, use, region.statements.at(-1)!))
    .map(({ name }) => name);
}
