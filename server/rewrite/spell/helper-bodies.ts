import { ts } from "ts-morph";
import { loopsOf } from "../../analysis/file-index";
import { modelLoop } from "../../analysis/loop";
import { memoRecent } from "../../analysis/project/memo";
import { standaloneUnit } from "../../analysis/project/standalone";
import { findAll, isFunction, statementsOf, unwrap } from "../../analysis/syntax";
import type { Code, Link } from "../../idioms/plan/code";
import { Draft, Obstacle } from "../../idioms/plan/draft";
import { ALL_RULES } from "../../idioms/rules";
import { inspect } from "../gate/gate";
import { fused } from "./fuse";
import { spell } from "./spell";

/** The operator that a function of the project's is, given the same arguments in the same order. */
export interface Meaning {
  readonly operator: string;
  /** It calls its callback in another order or another number of times than the operator. */
  readonly needsPureCallback: boolean;
}

const MOST_REMEMBERED = 500;
const meanings = new Map<string, Meaning | undefined>();

/** What a function does, by its body alone. `text` is a function or an arrow function. */
export function meaningOf(text: string): Meaning | undefined {
  return memoRecent(meanings, MOST_REMEMBERED, text, () => {
    // Read as untyped code, so that no type checker has to start.
    const unit = { ...standaloneUnit("/helper.ts", `(${text})`), isTypeScript: false, isTypeChecked: false };
    const [node, ...others] = loopsOf(unit.file);
    const [helper] = findAll(unit.file, isFunction);
    if (
      !helper?.body ||
      others.length > 0 ||
      !helper.parameters.every(({ name, dotDotDotToken }) => ts.isIdentifier(name) && !dotDotDotToken)
    )
      return undefined;
    if (!node) return slicesByCount(helper) ? { operator: "chunks", needsPureCallback: false } : undefined;
    const loop = modelLoop(unit, node);
    if (!loop) return undefined;
    for (const rule of ALL_RULES.filter((each) => each.looksAt?.(node) ?? true)) {
      const meaning = unlessRefused(() => {
        const match = rule.recognise(loop);
        return match?.bug
          ? undefined
          : match?.plans.map((plan) => unlessRefused(() => meaningOfPlan(helper, new Draft(loop), plan))).find(Boolean);
      });
      if (meaning) return meaning;
    }
    return undefined;
  });
}

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Obstacle) return undefined;
    throw error;
  }
}

/** Those that every call of the operator makes sure of for itself. */
const SETTLED_BY_CALLER = /^(kind|dense|inert|count|leaves|pure|never-throws|plain-key|text)$/;

/** The helper is an operator if our own rewrite of it would be one call of that operator on its parameters. */
function meaningOfPlan(
  helper: ts.FunctionLikeDeclaration,
  draft: Draft,
  plan: (draft: Draft) => readonly Code[],
): Meaning | undefined {
  const [only, ...more] = [...plan(draft), ...draft.epilogue];
  const used = only && more.length === 0 ? operatorIn(only) : undefined;
  const names = helper.parameters.map(({ name }) => name.getText());
  if (!used || used.args.length !== names.length || !used.args.every((argument, at) => passesOn(argument, names[at]!)))
    return undefined;
  const inspection = inspect(draft, spell(draft, [only!], { library: "functions" }).statements);
  const assumed = inspection.assumptions.all.map(({ kind }) => kind);
  const isGone = (statement: ts.Statement): boolean =>
    inspection.isReplaced(statement) ||
    (ts.isVariableStatement(statement) && statement.declarationList.declarations.every((each) => inspection.isReplaced(each)));
  const rest = statementsOf(helper.body as ts.Block).filter((each) => !isGone(each) && !isHarmlessGuard(each, names, used.name));
  const targets = only!.kind === "result" ? only!.targets.map((target) => ("binding" in target ? target.binding.name : "")) : [];
  const returned = targets.length === 0 ? "" : `return${targets.length > 1 ? `[${targets.join()}]` : targets[0]!}`;
  if (rest.map(squeezed).join() !== returned || !assumed.every((kind) => SETTLED_BY_CALLER.test(kind))) return undefined;
  return { operator: used.name, needsPureCallback: assumed.includes("pure") || assumed.includes("never-throws") };
}

/** The one operator that a statement calls, with its items as the first argument. */
function operatorIn(code: Code): Link | undefined {
  if (code.kind === "result") return operatorIn(code.value);
  if (code.kind === "statement") return operatorIn(code.code);
  if (code.kind === "template")
    return code.parts[0] === "return " && typeof code.parts[1] === "object" ? operatorIn(code.parts[1].code) : undefined;
  if (code.kind === "call" && code.callee.kind === "library") {
    const inner = code.callee.name === "toObject" ? operatorIn(code.args[0]!) : undefined;
    return inner ? { ...inner, name: `${inner.name}ToObject` } : { name: code.callee.name, args: code.args };
  }
  if (code.kind !== "pipeline" || code.items.part || code.items.isAsync) return undefined;
  const [only, ...others] = fused(code.links).filter(({ name }) => name !== "toArray");
  return only && others.length === 0 ? { name: only.name, args: [code.items.code, ...only.args] } : undefined;
}

/** Whether the argument is the parameter, or a callback that only calls it with its own. */
function passesOn(argument: Code | undefined, parameter: string): boolean {
  if (argument?.kind === "quote") return argument.node.getText() === parameter;
  if (argument?.kind !== "callback") return false;
  const body = argument.body.kind === "local" ? argument.body.inlined : argument.body;
  if (body?.kind !== "quote" || !ts.isCallExpression(body.node) || body.node.expression.getText() !== parameter) return false;
  const given = body.node.arguments;
  return (
    given.length === argument.parameters.length &&
    given.every((node, at) => body.holes.some((hole) => hole.node === node && hole.code === argument.parameters[at]))
  );
}

function squeezed(node: ts.Node): string {
  return node.getText().replace(/[\s;]/g, "");
}

/** A check of the size that a positive whole number passes, or an early `return []` for no items. */
function isHarmlessGuard(statement: ts.Statement, [items, size]: readonly string[], operator: string): boolean {
  if (!ts.isIfStatement(statement) || statement.elseStatement || !/^(chunks|windows)$/.test(operator)) return false;
  const failsNever = [
    `${size}<=0`,
    `${size}<1`,
    `${size}===0`,
    `!${size}`,
    `!Number.isInteger(${size})`,
    `!${items}`,
    `!Array.isArray(${items})`,
  ];
  const isEmpty = [`!${items}.length`, `${items}.length===0`];
  const givesNothing = statementsOf(statement.thenStatement).map(squeezed).join() === "return[]";
  return squeezed(statement.expression)
    .split("||")
    .every((test) => failsNever.includes(test) || (givesNothing && isEmpty.includes(test)));
}

/** `Array.from({ length: Math.ceil(xs.length / size) }, (_, i) => xs.slice(i * size, (i + 1) * size))` */
function slicesByCount({ body, parameters }: ts.FunctionLikeDeclaration): boolean {
  const names = parameters.map(({ name }) => name.getText());
  const [items, size, ...others] = names;
  const [only, ...more] = ts.isBlock(body!) ? body.statements.filter((each) => !isHarmlessGuard(each, names, "chunks")) : [body!];
  const value = only && ts.isReturnStatement(only) ? only.expression : only;
  const made = value && ts.isExpression(value) ? unwrap(value) : undefined;
  if (!made || more.length + others.length > 0 || !ts.isCallExpression(made) || made.expression.getText() !== "Array.from")
    return false;
  const [count, slice] = made.arguments;
  const index = slice && ts.isArrowFunction(slice) ? slice.parameters[1]?.name.getText() : undefined;
  return (
    !!index &&
    squeezed(count!) === `{length:Math.ceil(${items}.length/${size})}` &&
    [`(${index}+1)*${size}`, `${index}*${size}+${size}`].some(
      (end) => squeezed((slice as ts.ArrowFunction).body) === `${items}.slice(${index}*${size},${end})`,
    )
  );
}
