import type { ts } from "ts-morph";
import { bindingOf, isReference, lookUp } from "../../analysis/scope";
import { findAll, quoted } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** The globals that rules know by their spelling, or write. */
const BUILT_INS = ["Array", "Map", "Object", "Set", "undefined"];

/** Hazard: names. `Map` or `Array` may be an import, or a class of the file's own. */
export function checkBuiltInNames({ loop, survey, replacedNodes }: Inspection): void {
  const written = survey.parts
    .flatMap((part) => (part.kind === "template" ? part.parts : []))
    .flatMap((part) => (typeof part === "string" ? part.split(/\W+/) : []))
    .find((word) => BUILT_INS.includes(word) && lookUp(word, loop.node));
  const isTakenForBuiltIn = (node: ts.Node): node is ts.Identifier =>
    isReference(node) && BUILT_INS.includes(node.text) && !!bindingOf(node) && survey.copiesOf(node).length === 0;
  const name = written ?? replacedNodes.flatMap((node) => findAll(node, isTakenForBuiltIn))[0]?.text;
  if (name) refuse(`${quoted(name)} is not the built-in one here`);
}
