import { ts } from "ts-morph";
import { targetOfJump } from "../../analysis/jumps";
import { bindingOf } from "../../analysis/scope";
import type { Span } from "../../analysis/source-unit";
import { isFunction, lineOf, someNode } from "../../analysis/syntax";
import { HARNESS } from "./harness";
import { type Claim, instrument, type Probes, SHRINKING_LIST } from "./instrument";
import { referencesIn } from "./names";
import type { Region } from "./region";
import type { Surroundings } from "./surroundings";

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.React,
  jsxFactory: `${HARNESS}.element`,
  jsxFragmentFactory: `${HARNESS}.element`,
  alwaysStrict: false,
  removeComments: true,
};

export interface Side {
  readonly code: string;
  /** In `code`. */
  readonly tests?: readonly Span[];
  readonly marks?: readonly Span[];
  readonly claims?: readonly Claim[];
}

export interface Frame {
  readonly region: Region;
  readonly surroundings: Surroundings;
  readonly watched: readonly string[];
  /** Conditions on the inputs, as code, besides the guards. */
  readonly conditions?: readonly string[];
  /** As code: a function, each call of which takes an item out of a list. */
  readonly removal?: { readonly callee: string; readonly list: string };
}

export function isGenerator({ home }: Region): boolean {
  return isFunction(home) && home.asteriskToken !== undefined;
}

function keywordOf(region: Region): string {
  const waits = (node: ts.Node): boolean => ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword;
  const { home, statements } = region;
  const isAsync = isFunction(home)
    ? ts.getCombinedModifierFlags(home) & ts.ModifierFlags.Async
    : statements.some((statement) => someNode(statement, waits));
  return `${isAsync ? "async " : ""}function${isGenerator(region) ? "*" : ""}`;
}

function fileNameFor({ first }: Region): string {
  const { languageVariant, flags } = first.getSourceFile();
  return flags & ts.NodeFlags.JavaScriptFile
    ? "lifted.jsx"
    : languageVariant === ts.LanguageVariant.JSX
      ? "lifted.tsx"
      : "lifted.ts";
}

/** A declaration at the top of a module may be exported, which one in a function cannot. */
function withoutExports(code: string, region: Region): string {
  return isFunction(region.home)
    ? code
    : code.replace(/^([ \t]*)export(?=\s+(const|let|var|function|async|class)\b)/gm, "$1      ");
}

/** The names that code in the region's place takes from outside itself. */
export function freeNamesOf(code: string, region: Region): string[] {
  const file = ts.createSourceFile(fileNameFor(region), `(${keywordOf(region)} () {\n${code}\n})`, ts.ScriptTarget.Latest, true);
  return [
    ...new Set(
      referencesIn([file])
        .filter((id) => !bindingOf(id))
        .map(({ text }) => text),
    ),
  ];
}

/** One side as JavaScript: a function of the harness, which gives the lifted function. For a syntax error, code that throws it. */
export function compile(
  { code, tests = [], marks = [], claims = [] }: Side,
  { region, surroundings, watched, conditions = [], removal }: Frame,
): string {
  const { inputs, definitions, guards, library } = surroundings;
  const required = [...guards.map(({ test, holds }) => `${holds ? "" : "!"}(${test.getText()}\n)`), ...conditions];
  const head = [
    `(${HARNESS}) => {`,
    `const { Math, Date } = ${HARNESS}.globals;`,
    ...library.map(({ name, local }) => `const ${local} = ${HARNESS}.library.${name};`),
    `return ${keywordOf(region)} () {`,
    // `var`, so that the region may declare one of them again.
    `var { ${[...inputs.keys()].join(", ")} } = ${HARNESS}.inputs;`,
    ...definitions.map(({ name, text }) => `var ${name} = (${text}\n);`),
    ...required.map((condition) => `if (!(${condition})) return ${HARNESS}.impossible;`),
    ...(removal ? [`const ${SHRINKING_LIST} = () => (${removal.list}\n);`] : []),
    `${HARNESS}.watch({ ${watched.map((name) => `${name}: () => ${name}`).join(", ")} });\n`,
    ...(region.isResult ? ["return (\n"] : []),
  ].join("\n");
  const { fallsInto } = region;
  const end =
    fallsInto === "return" ? "" : `return ${HARNESS}.jump(${JSON.stringify(fallsInto ? jumpText("continues", fallsInto) : "")});`;
  const moved = <T extends Span>(span: T): T => ({ ...span, start: span.start + head.length, end: span.end + head.length });
  const probes: Probes = {
    tests: tests.map(moved),
    marks: marks.map(moved),
    claims: claims.map(moved),
    remover: removal?.callee,
    describeJump: (jump) => describeJump(jump, region),
  };
  const { outputText, diagnostics = [] } = ts.transpileModule(
    `${head}${withoutExports(code, region)}\n${region.isResult ? ")" : ""};${end}\n}; }`,
    {
      fileName: fileNameFor(region),
      compilerOptions: OPTIONS,
      reportDiagnostics: true,
      transformers: { before: [instrument(probes)] },
    },
  );
  const fault = diagnostics.find(({ file }) => file);
  return fault
    ? `throw new SyntaxError(${JSON.stringify(ts.flattenDiagnosticMessageText(fault.messageText, " "))});`
    : `"use strict";\n${outputText}`;
}

function describeJump(jump: ts.BreakOrContinueStatement, { first }: Region): string {
  // The jump is in a copy of the code, so its target is looked up from where the region stands.
  const target = targetOfJump(Object.create(jump, { parent: { value: first.parent } }) as ts.BreakOrContinueStatement);
  return jumpText(ts.isBreakStatement(jump) ? "breaks out of" : "continues", target ?? first);
}

function jumpText(verb: string, target: ts.Node): string {
  return `${verb} the ${ts.isIterationStatement(target, false) ? "loop" : "statement"} on line ${lineOf(target)}`;
}
