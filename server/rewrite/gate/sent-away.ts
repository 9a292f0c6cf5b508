import { ts } from "ts-morph";
import { familyOfPlace } from "../../analysis/effects/members";
import { occurrencesOf } from "../../analysis/file-index";
import { bindingOf, isGlobal, referencesOf } from "../../analysis/scope";
import { contains, isFunction, lineOf, stringOf, withWrappers } from "../../analysis/syntax";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "./inspection";

/** Functions of browser drivers, databases and worker pools that take a function and run its text elsewhere. */
const RUNS_ELSEWHERE =
  /^(evaluate(All|Handle|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript|execute(Async|(Async)?Script)|mapReduce|\$where|createKernel|greenlet|useWorker|useWebWorkerFn)$/;
/** Those whose own name says too little. */
const RUNS_ELSEWHERE_ON = /\b(browser\.execute|pool\.exec|Function\.prototype\.toString\.call)$/i;
/** The keys under which a database takes a function. */
const QUERY_KEYS = /^\$(where|function|accumulator)$/;

/** Hazard: a function that is sent away as text, and so can call nothing that its file imports or declares. */
export function checkSentAway({ loop, survey }: Inspection): void {
  if (!survey.parts.some(({ kind }) => kind === "library")) return;
  for (let code: ts.Node | undefined = loop.node; code; code = code.parent) {
    if (!isFunction(code) && !ts.isClassLike(code)) continue;
    if (isWorklet(code)) refuse("the function around it is a worklet, and could not call a helper on the thread where that runs");
    const use = [code, ...usesOf(code)].find(isSentAway);
    if (use)
      refuse(`the function around it is turned into text on line ${lineOf(use)}, and could not call a helper where that runs`);
  }
}

function isWorklet(code: ts.Node): boolean {
  const [first] = isFunction(code) && code.body && ts.isBlock(code.body) ? code.body.statements : [];
  return !!first && ts.isExpressionStatement(first) && stringOf(first.expression) === "worklet";
}

/** Where the file names the function or class: by its variable, by that variable's aliases, or as a member. */
function usesOf(code: ts.Node): ts.Node[] {
  const name = ts.getNameOfDeclaration(code as ts.Declaration) ?? (withWrappers(code).parent as ts.NamedDeclaration).name;
  if (!name || !ts.isMemberName(name)) return [];
  const isMember =
    ts.isClassElement(name.parent) || ts.isObjectLiteralElement(name.parent) || ts.isPropertyAccessExpression(name.parent);
  if (isMember)
    return occurrencesOf(name.text, code.getSourceFile()).flatMap(({ parent }) =>
      ts.isPropertyAccessExpression(parent) && isOwnMember(parent, name.parent) ? parent : [],
    );
  const variables = new Set([bindingOf(name), bindingOf((withWrappers(code).parent as ts.NamedDeclaration).name)]);
  const uses: ts.Node[] = [];
  for (const variable of variables)
    for (const use of variable ? referencesOf(variable) : []) {
      const { parent } = withWrappers(use);
      if (ts.isVariableDeclaration(parent)) variables.add(bindingOf(parent.name));
      uses.push(use);
    }
  return uses;
}

/** A namesake on another object is likelier to be a string. */
function isOwnMember(access: ts.PropertyAccessExpression, place: ts.Node): boolean {
  return !ts.isAccessor(place) && access !== place && familyOfPlace(access) === familyOfPlace(place);
}

function isSentAway(use: ts.Node): boolean {
  let { parent } = withWrappers(use);
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "toString";
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isBinaryExpression(parent)) return /^\+=?$/.test(parent.operatorToken.getText());
  // As in `executeScript({ func })` and `new Blob(["(", work, ")()"])`.
  while (ts.isObjectLiteralElement(parent) || ts.isObjectLiteralExpression(parent) || ts.isArrayLiteralExpression(parent)) {
    if (ts.isObjectLiteralElement(parent) && QUERY_KEYS.test(parent.name?.getText() ?? "")) return true;
    parent = parent.parent;
  }
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "join";
  if (!ts.isCallOrNewExpression(parent) || contains(parent.expression, use)) return false;
  const { expression: callee } = parent;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : undefined;
  return (
    ["String", "Blob", "Function"].some((global) => isGlobal(callee, global)) ||
    (name ? RUNS_ELSEWHERE.test(name) : bindingOf(callee)?.kind === "import" && RUNS_ELSEWHERE.test(callee.getText())) ||
    RUNS_ELSEWHERE_ON.test(callee.getText())
  );
}
