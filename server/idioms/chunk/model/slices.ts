import { ts } from "ts-morph";
import { flowOf, NEXT } from "../../../analysis/flow";
import { type Loop, variableKey } from "../../../analysis/loop";
import { multipleTestOf } from "../../../analysis/position";
import {
  type Binding,
  bindingOf,
  constantValueOf,
  isGlobal,
  isReassigned,
  isWritten,
  referencesOf,
} from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import { soleDeclaration } from "../../../analysis/sources/cursor";
import { continuesEarly, indexSource } from "../../../analysis/sources/indexed";
import { NOTHING_ELSE, WHOLE } from "../../../analysis/sources/source";
import { stepsOf, targetOf } from "../../../analysis/steps";
import { binaryOf, contains, findAll, isPath, methodCall, numberOf, ownerOf } from "../../../analysis/syntax";
import { addSums, comparisonAbout, constantBeside, sumOf } from "../../../analysis/terms";
import { type Feed, feedOf } from "../../pipeline/feed";
import { counterOf } from "./from-cursor";
import { meaningOf, withinLength } from "./places";

/** A loop that takes one slice of a list in each round. */
export interface Slicing {
  /** The whole list, with what the loop does for each slice. */
  readonly feed: Feed;
  readonly size: ts.Expression;
  readonly slices: readonly ts.CallExpression[];
  /** The variable of the header that numbers the slices. */
  readonly counter?: Binding;
  readonly countsFromOne?: boolean;
  /** The constant that holds how many there are. */
  readonly total?: Binding;
}

export function slicingOf(loop: Loop): Slicing | undefined {
  return loop.shows(/\.(slice|subarray|substring)\(/)
    ? loop.source
      ? byOffset(loop)
      : (byNumber(loop) ?? byBoth(loop))
    : undefined;
}

/** The index steps by the size, or by one while only each multiple of the size does anything. */
function byOffset(loop: Loop): Slicing | undefined {
  const source = loop.source!;
  const { range, index } = source;
  if (range?.step === 0 && index) return byEnd(loop, index) ?? byBothAtEnd(loop, index);
  if (!range || !index || range.isBackward || range.isMovedInBody) return undefined;
  const flow = flowOf(loop);
  const multiple = range.step === 1 && flow.kind === "fork" ? multipleTestOf(loop, flow.test) : undefined;
  const [rest, other] = flow.kind !== "fork" ? [] : multiple?.isNegated ? [flow.no, flow.yes] : [flow.yes, flow.no];
  const size = typeof range.step !== "number" ? range.step : multiple?.offset === 0 && other === NEXT ? multiple.size : undefined;
  if (!size) return undefined;
  const isAt = (position: ts.Expression, slices: 0 | 1): boolean =>
    constantBeside(slices ? addSums(sumOf(position, loop), sumOf(size, loop), -1) : sumOf(position, loop), {
      [variableKey(index)]: 1,
    }) === 0;
  const slicing = slicesOf(
    loop.withSource({ ...source, range: { ...WHOLE, isLengthCached: range.isLengthCached } }),
    loop,
    size,
    isAt,
  );
  return slicing && multiple ? { ...slicing, feed: { ...slicing.feed, flow: rest!, body: undefined } } : slicing;
}

/** Whether the body's one write to the variable, which is at its end, happens in every round. */
function isSetOnlyAtEnd(loop: Loop, variable: Binding): boolean {
  return referencesIn(variable, loop.bodyNode).filter(isWritten).length === 1 && !continuesEarly(loop.node as ts.WhileStatement);
}

/** The loop as if its header stepped by `step`, in place of the `closing` statements. */
function steppingBy(loop: Loop, step: ts.Expression, closing: readonly ts.Node[]): Loop {
  const source = loop.source!;
  const range = { ...source.range!, step, isMovedInBody: false };
  return loop.withSource({ ...source, range, plumbing: [...source.plumbing, ...closing] });
}

/** `const end = Math.min(start + size, xs.length); …; start = end;` */
function byEnd(loop: Loop, index: Binding): Slicing | undefined {
  const last = loop.body.at(-1);
  const [move] = last && ts.isExpressionStatement(last) ? stepsOf(last.expression) : [];
  if (move?.kind !== "assign" || bindingOf(move.target) !== index || !isSetOnlyAtEnd(loop, index)) return undefined;
  const end = binaryOf(loop.resolve(withinLength(loop, move.value)), ts.SyntaxKind.PlusToken);
  const { lengthVariable } = loop.source!.range!;
  if (!end || bindingOf(end.left) !== index || (lengthVariable && loop.assigns(lengthVariable))) return undefined;
  return byOffset(steppingBy(loop, end.right, [last!]));
}

/** `for (let n = 0; n < Math.ceil(xs.length / size); n++) xs.slice(n * size, (n + 1) * size)` */
function byNumber(plain: Loop): Slicing | undefined {
  const { node } = plain;
  const counter = ts.isForStatement(node) ? counterOf(node) : undefined;
  const test = counter && (node as ts.ForStatement).condition;
  const bound = test && comparisonAbout(test, (side) => bindingOf(side) === counter);
  const total = bindingOf(bound?.right);
  const rounding =
    bound?.relation === "<" ? methodCall(plain.seedOf(total)?.value ?? constantValueOf(total) ?? bound.right, "ceil") : undefined;
  const quotient =
    rounding && isGlobal(rounding.receiver, "Math") ? binaryOf(rounding.args[0], ts.SyntaxKind.SlashToken) : undefined;
  const collection = quotient && ownerOf(quotient.left, "length");
  if (!counter || !collection || !isPath(collection) || plain.assigns(counter) || (total && isReassigned(total)))
    return undefined;
  const size = quotient.right;
  const loop = plain.withSource({ kind: "index", collection, ...NOTHING_ELSE, range: { ...WHOLE, isLengthCached: true } });
  /** The `k` of `(n + k) * size`. */
  const slicesPast = (position: ts.Expression): number => {
    const [sum, product] = [ts.SyntaxKind.PlusToken, ts.SyntaxKind.AsteriskToken].map((sign) =>
      binaryOf(loop.resolve(position), sign),
    );
    const { left, right } = sum ?? product ?? {};
    const rest = right && loop.same(right, size) ? left : left && loop.same(left, size) ? right : undefined;
    return !rest ? NaN : sum ? slicesPast(rest) + 1 : (constantBeside(sumOf(rest, loop), { [variableKey(counter)]: 1 }) ?? NaN);
  };
  const slicing = slicesOf(loop, loop, size, (position, slices) => slicesPast(position) === slices);
  return slicing && { ...slicing, counter, total };
}

/** `for (let i = 0, n = 1; i < xs.length; i += size, n++)` */
function byBoth(plain: Loop): Slicing | undefined {
  const { node } = plain;
  const steps = ts.isForStatement(node) && node.incrementor ? stepsOf(node.incrementor) : [];
  const counting = steps.find((step) => step.kind === "add" && step.by === 1);
  const seed = plain.seedOf(counting && targetOf(counting));
  const first = seed?.isInHeader ? numberOf(seed.value) : undefined;
  if (steps.length !== 2 || (first !== 0 && first !== 1) || plain.assigns(seed!.binding)) return undefined;
  const source = indexSource(node as ts.ForStatement, steps.find((step) => step !== counting)!.node as ts.Expression);
  const slicing = source && byOffset(plain.withSource(source));
  return slicing && { ...slicing, counter: seed!.binding, countsFromOne: first === 1 };
}

/** The same as a `while` that ends in `i += size; n++;` */
function byBothAtEnd(loop: Loop, index: Binding): Slicing | undefined {
  const closing = loop.body.slice(-2);
  const [move, counting, ...others] = closing.every(ts.isExpressionStatement)
    ? closing.flatMap((each) => stepsOf(each.expression))
    : [];
  if (move?.kind !== "add" || !move.value || bindingOf(move.target) !== index || counting?.kind !== "add" || others.length > 0)
    return undefined;
  const seed = counting.by === 1 ? loop.seedOf(counting.target) : undefined;
  const first = numberOf(seed?.value);
  if ((first !== 0 && first !== 1) || !isSetOnlyAtEnd(loop, index) || !isSetOnlyAtEnd(loop, seed!.binding)) return undefined;
  const slicing = byOffset(steppingBy(loop, move.value, closing));
  return slicing && { ...slicing, counter: seed!.binding, countsFromOne: first === 1 };
}

/** Finds each `xs.slice(from, to)` of one batch, with or without a `Math.min` that stops it at the length. */
function slicesOf(
  whole: Loop,
  root: Loop,
  size: ts.Expression,
  isAt: (position: ts.Expression, slices: 0 | 1) => boolean,
): Slicing | undefined {
  const slices = findAll(root.bodyNode, ts.isCallExpression).filter((node) => {
    const call = methodCall(node);
    const [from, to] = call?.args ?? [];
    if (!call || !/^(slice|subarray|substring)$/.test(call.name) || !root.isCollection(call.receiver) || !from || !to)
      return false;
    return isAt(from, 0) && isAt(withinLength(root, to), 1);
  });
  const feed = slices.length > 0 ? feedOf(whole) : undefined;
  const replaced = [...slices, ...findAll(root.bodyNode, ts.isBinaryExpression).filter((node) => meaningOf(root, size, node))];
  return (
    feed && {
      feed: { ...feed, root, body: feed.body && withoutBounds(root, feed.body, [...replaced, ...root.source!.plumbing]) },
      size,
      slices,
    }
  );
}

/** The statements without the constants that serve only the `replaced` code, such as where a slice starts and ends. */
function withoutBounds(loop: Loop, body: readonly ts.Node[], replaced: readonly ts.Node[]): ts.Node[] {
  const gone = [...replaced];
  for (const statement of body.toReversed()) {
    const variable = bindingOf(soleDeclaration(statement as ts.Statement)?.name);
    const uses = variable && loop.isConstant(variable) ? referencesOf(variable) : [];
    if (uses.length > 0 && uses.every((id) => gone.some((each) => contains(each, id)))) gone.push(statement);
  }
  return body.filter((statement) => !gone.includes(statement));
}
