import { ts } from "ts-morph";
import { bindingOf, isGlobal, referencesOf } from "../../analysis/scope";
import { isFunction, lineOf, methodCall, withWrappers } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Methods of browser drivers and databases that take a function and run its text elsewhere. */
const RUNS_ELSEWHERE =
  /^(evaluate(All|Handle|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(Async)?Script|mapReduce|\$where)$/;

/** Hazard: a function that is sent away as text, and so can call nothing that its file imports or declares. */
export function checkSentAway({ loop, survey }: Inspection): void {
  if (!survey.parts.some(({ kind }) => kind === "library")) return;
  for (let code = ts.findAncestor(loop.node, isFunction); code; code = ts.findAncestor(code.parent, isFunction)) {
    const variable = bindingOf(
      ts.isFunctionDeclaration(code) ? code.name : (withWrappers(code).parent as ts.NamedDeclaration).name,
    );
    const use = [code, ...(variable ? referencesOf(variable) : [])].find(isSentAway);
    if (use)
      refuse(`the function around it is turned into text on line ${lineOf(use)}, and could not call a helper where that runs`);
  }
}

function isSentAway(use: ts.Node): boolean {
  const { parent } = withWrappers(use);
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "toString";
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  // As in `executeScript({ func })`.
  const call = ts.isObjectLiteralElement(parent) ? parent.parent.parent : parent;
  return ts.isCallExpression(call) && (isGlobal(call.expression, "String") || RUNS_ELSEWHERE.test(methodCall(call)?.name ?? ""));
}
