// Follows a loop's current item down a chain of calls, to see whether it is the one that the last of them removes.
import { ts } from "ts-morph";
import { bindingOf, isReference, namesDeclaredBy } from "../../../analysis/scope";
import {
  booleanOf,
  contains,
  enclosingFunction,
  isFunction,
  methodCall,
  nothingOf,
  numberOf,
  someNode,
  stringOf,
  unwrap,
} from "../../../analysis/syntax";
import { comparisonIn, type Guard, guardsOf } from "./guards";
import { dependsOn, lastNameOf, resolved } from "./values";

/** One function on the way, and what it was called with. */
export interface Stop {
  readonly code: ts.FunctionLikeDeclaration;
  /** The next call in it, or the removal. */
  readonly next: ts.Node;
  readonly receiver: ts.Expression | undefined;
  readonly args: readonly ts.Expression[];
}

/** Any other call may keep its callback for later, as `on` does. */
const RUNS_AT_ONCE = /each|^(some|every|map|filter|find\w*|reduce|batch|transact\w*|untrack\w*)$/i;

/** The functions that these calls enter, up to the one that holds `last`. A callback counts as part of the function around it. */
export function stopsOn(calls: readonly ts.Node[], last: ts.Node): Stop[] {
  const stops: Stop[] = [];
  for (const [at, call] of calls.entries()) {
    const next = calls[at + 1] ?? last;
    const code = ts.findAncestor(next.parent, isFunction);
    const isCallback = next.getSourceFile() === call.getSourceFile() && contains(call, next);
    if (!code || !ts.isCallExpression(call) || (isCallback && !RUNS_AT_ONCE.test(lastNameOf(call.expression)))) return [];
    if (isCallback && stops.length > 0) stops.push({ ...stops.pop()!, next });
    else if (!isCallback) stops.push({ code, next, ...passedBy(call) });
  }
  return stops;
}

function passedBy(call: ts.CallExpression): Pick<Stop, "receiver" | "args"> {
  const method = methodCall(call);
  if (method?.name === "call") return { receiver: method.args[0], args: method.args.slice(1) };
  const callee = unwrap(call.expression);
  return { receiver: ts.isPropertyAccessExpression(callee) ? callee.expression : undefined, args: call.arguments };
}

export const NAMES_ITEM = /(id|key|name)$/i;

/** Says of an expression in the last function whether it stands for the item, given what does in the loop. */
export function itemAtEnd(stops: readonly Stop[], isItem: (node: ts.Expression) => boolean): (node: ts.Expression) => boolean {
  return stops.reduce((isPassed, { code, receiver, args }) => {
    const isKeyed = (node: ts.Expression): boolean => {
      const value = resolved(node);
      const lookUp =
        ts.isCallExpression(value) && /^(indexOf|findIndex|find)$/.test(methodCall(value)?.name ?? "") ? value : undefined;
      if (lookUp) return lookUp.arguments.some((argument) => dependsOn(argument, argument, isPassed));
      return (
        isPassed(node) ||
        isPassed(value) ||
        (ts.isPropertyAccessExpression(value) && NAMES_ITEM.test(value.name.text) && isKeyed(value.expression))
      );
    };
    const parameters = code.parameters.filter(({ name }) => name.getText() !== "this");
    const holders = parameters
      .filter((_, at) => args[at] && isKeyed(args[at]))
      .flatMap(({ name }) =>
        namesDeclaredBy(name)
          .filter((id) => id === name || NAMES_ITEM.test(id.text))
          .map(bindingOf),
      );
    const isThis = !!receiver && isKeyed(receiver);
    return (node) =>
      node.kind === ts.SyntaxKind.ThisKeyword
        ? isThis
        : isReference(node) && !!bindingOf(node) && holders.includes(bindingOf(node));
  }, isItem);
}

export function guardsAt({ code, next }: Stop): Guard[] {
  return guardsOf(next, code.body!);
}

/** A flag that this call leaves off, or turns on, keeps it from the removal. */
export function isSwitchedOff(stop: Stop): boolean {
  return guardsAt(stop).some(({ test, holds }) => {
    const comparison = comparisonIn({ test, holds });
    const flags = stop.code.parameters.filter(({ name }) =>
      dependsOn(test, stop.code, (node) => !!bindingOf(node) && bindingOf(node) === bindingOf(name)),
    );
    return flags.some((flag) => {
      const given = stop.args[stop.code.parameters.indexOf(flag)] ?? flag.initializer;
      const word = stringOf(given) ?? numberOf(given);
      if (
        word !== undefined &&
        /^(===|!==)$/.test(comparison?.relation ?? "") &&
        bindingOf(comparison!.left) === bindingOf(flag.name)
      ) {
        const wanted = stringOf(comparison!.right) ?? numberOf(comparison!.right);
        return wanted !== undefined && (wanted === word) !== (comparison!.relation === "===");
      }
      if (word !== undefined && ts.isSwitchStatement(test.parent)) {
        const clause = ts.findAncestor(stop.next, ts.isCaseClause);
        return !clause || (stringOf(clause.expression) ?? numberOf(clause.expression)) !== word;
      }
      const value = nothingOf(given) ? false : booleanOf(given);
      if (value === undefined) return !!given && ts.isObjectLiteralExpression(given);
      return bindingOf(test) === bindingOf(flag.name) ? value !== holds : !!given;
    });
  });
}

/** The function removes only an item with some property that the loop has just seen its item lack. */
export function isRuledOut(stop: Stop, known: readonly Guard[]): boolean {
  const asked = ({ test }: Guard): string | undefined => /^[\w$]+(?:\[\w+\])?(\..+)$/.exec(test.getText())?.[1];
  return guardsAt(stop).some((guard) =>
    known.some((other) => !!asked(other) && asked(other) === asked(guard) && other.holds !== guard.holds),
  );
}

/** The function has waited for something first, so its caller has gone on by then. */
export function waitsFirst({ code, next }: Pick<Stop, "code" | "next">): boolean {
  return someNode(code.body!, (node) => ts.isAwaitExpression(node) && node.end <= next.pos && enclosingFunction(node) === code);
}
