import { ts } from "ts-morph";
import { isPrivate } from "../../../analysis/facts/aliasing";
import { bindingOf, isWritten } from "../../../analysis/scope";
import type { SourceUnit } from "../../../analysis/source-unit";
import type { Finding, Rewrite } from "../../../rewrite/finding";
import type { Experiment, LiveVariable } from "../runtime/contract";
import { Assumptions } from "../shapes/assumptions";
import { shapesOf } from "../shapes/inputs";
import { bodyOf, branchPointsOf } from "./branches";
import { compile, freeNamesOfRewrite, isGenerator } from "./compile";
import { livenessOf } from "./liveness";
import { referencesIn } from "./names";
import { type Region, regionOf } from "./region";
import { Surroundings, variablesDeclaredIn } from "./surroundings";

/**
 * The experiments to try, in order, until one can be run: with the file's own helpers, and then with stand-ins for them.
 * Throws a `Refusal` if the code cannot be lifted.
 */
export function experimentsFor(unit: SourceUnit, finding: Finding, rewrite: Rewrite): Experiment[] {
  const region = regionOf(unit, rewrite);
  const rewriteNames = freeNamesOfRewrite(region);
  const withHelpers = new Surroundings(region, rewriteNames, rewrite.imports, true);
  const choices = withHelpers.hasHelpers ? [withHelpers, new Surroundings(region, rewriteNames, rewrite.imports, false)] : [withHelpers];
  const tests = branchPointsOf(region, finding.loop);
  const body = bodyOf(region, finding.loop);
  const assumptions = new Assumptions(finding.assumptions);
  return choices.map((surroundings) => {
    const live = liveVariables(region, surroundings);
    const frame = { region, surroundings, watched: live.map(({ name }) => name), conditions: assumptions.conditionsOn(surroundings.inputs) };
    return {
      loop: compile({ code: region.before, imports: [], tests, body }, frame),
      rewrite: compile({ code: region.after, imports: rewrite.imports, tests: [] }, frame),
      isGenerator: isGenerator(region),
      ...shapesOf(unit, region, surroundings, assumptions),
      live,
      privateInputs: privateInputs(unit, region, surroundings),
      branches: [...tests.flatMap(({ neverTrue, neverFalse }) => [neverTrue, neverFalse]), ...(body ? ["its body never ran"] : [])],
    };
  });
}

function liveVariables(region: Region, { code, inputs }: Surroundings): LiveVariable[] {
  const assigned = referencesIn(code).filter((id) => isWritten(id) && inputs.has(id.text) && inputs.get(id.text)!.binding === bindingOf(id));
  const variables = new Map([...variablesDeclaredIn(region).map((binding) => [binding.name, binding] as const), ...assigned.map((id) => [id.text, bindingOf(id)] as const)]);
  return [...variables].flatMap(([name, binding]) => livenessOf(name, binding, region) ?? []);
}

function privateInputs(unit: SourceUnit, region: Region, { inputs }: Surroundings): string[] {
  if (ts.findAncestor(region.first, (node) => (node === region.home ? "quit" : ts.isTryStatement(node)))) return [];
  const isLocal = (scope: ts.Node | undefined): boolean => !!scope && scope.pos >= region.home.pos && scope.end <= region.home.end;
  return [...inputs.values()].filter(({ binding, use }) => use && isLocal(binding?.scope) && isPrivate(unit, use, region.statements.at(-1)!)).map(({ name }) => name);
}
