import { ts } from "ts-morph";
import { type Decide, specialise, stepsIn } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { pathsOf } from "../../analysis/paths";
import { decideEmpty, firstAnswer } from "../../analysis/position";
import { type Binding, bindingOf } from "../../analysis/scope";
import type { Add, Append, Assign } from "../../analysis/steps";
import {
  binaryOf,
  findAll,
  isEmptyList,
  isPath,
  methodCall,
  negatedOperand,
  numberOf,
  quoted,
  stringOf,
  unwrap,
} from "../../analysis/syntax";
import { joinInto } from "../collect/join";
import { knowsPlace } from "../marks";
import { answerOf } from "../pipeline/chains";
import { type Feed, isStateless } from "../pipeline/feed";
import { solePath } from "../pipeline/terminal";
import { mapLinks } from "../pipeline/values";
import { type Code, link } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { invariant } from "../plan/quoter";
import { declareResult, freshList } from "../plan/results";
import type { Rule } from "../rule";
import { endsOf } from "./model/ends";

export const separator: Rule = {
  info: {
    id: "separator",
    family: "lookahead",
    title: "Separators between items",
    finds: "A loop that puts a separator before every item but the first, or after every item but the last.",
    why: "`join` and `intersperse` need no flag and no test of the index.",
    safeWhen: "The separator is the same value each time, and for `join` the pieces are strings or numbers.",
    declines:
      "Each separator is a new object, or the loop tells its first round by the text being empty, which an empty piece would fool.",
    example: {
      code: `function example(names: string[]) {
  let line = "";
  for (let i = 0; i < names.length; i++) {
    if (i > 0) line += ", ";
    line += names[i];
  }
  return line;
}`,
      input: '["a", "b"]',
      output: '"a, b"',
    },
  },
  looksAt: knowsPlace,
  recognise(loop) {
    const startsEmpty = (variable: Binding): boolean =>
      isEmptyList(loop.seedOf(variable)?.value) || stringOf(loop.seedOf(variable)?.value) !== undefined;
    const addsTwice = loop.isShort && loop.shows(/\.push\([^]*\.push\(|\+=|= *\w+ *\+/);
    const ends = addsTwice && loop.carried.some(startsEmpty) ? endsOf(loop) : undefined;
    const feed = ends?.staged;
    const output =
      feed &&
      stepsIn(feed.flow).find(
        (step): step is Add | Append =>
          (step.kind === "append" && !step.counter) || (step.kind === "add" && step.by === undefined),
      );
    const seed = output && (output.kind === "append" ? freshList(loop, output) : loop.seedOf(output.target));
    if (!ends || !feed || !seed || (output.kind === "add" && stringOf(seed.value) === undefined)) return undefined;
    const first = (isFirst: boolean): Decide =>
      firstAnswer(
        ends.first(isFirst, feed),
        output.kind === "append" ? decideEmpty(loop, output.target, isFirst) : () => undefined,
      );
    const [alone, later, last, earlier] = [first(true), first(false), ends.last(true, feed), ends.last(false, feed)].map(
      (decide) => piecesWhen(feed, decide, output),
    );
    const isBefore = alone?.length === 1 && later?.length === 2 && feed.loop.same(alone[0]!, later[1]!);
    const isAfter = last?.length === 1 && earlier?.length === 2 && feed.loop.same(last[0]!, earlier[0]!);
    const carried = output.kind === "add" ? separatorInVariable(feed, output) : undefined;
    const [value, between] = carried
      ? [carried.value, carried.between]
      : isBefore
        ? [later[1]!, later[0]!]
        : isAfter
          ? [earlier[0]!, earlier[1]!]
          : [];
    if (
      !value ||
      !between ||
      feed.loop.usesItem(between) ||
      !isStateless(feed, between) ||
      !isStateless({ ...feed, state: loop.carried }, value)
    )
      return undefined;
    const plan = (draft: Draft): Code[] => {
      draft.drop(ends.flag, carried?.variable);
      draft.absorb(...hasNextCallsIn(loop, loop.bodyNode));
      if (!isPath(between) && stringOf(between) === undefined && numberOf(between) === undefined)
        refuse(`${quoted(between)} is made anew for each gap`);
      if (output.kind === "append")
        return [
          declareResult(
            draft,
            seed,
            answerOf(
              draft,
              feed,
              ...mapLinks(draft, feed, value, seed),
              link("intersperse", invariant(feed.loop, between)),
              link("toArray"),
            ),
          ),
        ];
      draft.need({ kind: "text", of: between });
      return [joinInto(draft, feed, seed, value, invariant(feed.loop, between))];
    };
    return {
      says: `Puts ${quoted(between)} between the ${quoted(value)} of ${feed.says}, in ${quoted(seed.binding.name)}.`,
      plans: [plan],
    };
  },
};

/** `text += gap + x; gap = ", "`, where `gap` starts empty. */
function separatorInVariable(
  feed: Feed,
  output: Add,
): { value: ts.Expression; between: ts.Expression; variable: Binding } | undefined {
  const path = solePath(feed);
  const [first, setting, ...others] = path?.end.kind === "next" ? path.effects : [];
  const seed =
    setting?.kind === "assign" && first === output && others.length === 0 ? feed.root.seedOf(setting.target) : undefined;
  const sum = binaryOf(output.value, ts.SyntaxKind.PlusToken);
  return seed && stringOf(seed.value) === "" && sum && bindingOf(sum.left) === seed.binding
    ? { value: sum.right, between: (setting as Assign).value, variable: seed.binding }
    : undefined;
}

function hasNextCallsIn(loop: Loop, root: ts.Node): ts.Node[] {
  return findAll(root, ts.isCallExpression).filter((call) => loop.isCollection(methodCall(call, "hasNext")?.receiver));
}

/** What a round adds to the output, in order, if that is all that it does. */
function piecesWhen(feed: Feed, decide: Decide, output: Add | Append): ts.Expression[] | undefined {
  const [path, ...others] = pathsOf(specialise(feed.flow, decide)) ?? [];
  const effects = path?.end.kind === "next" && others.length === 0 ? path.effects : [];
  if (
    !effects.every(
      (effect) => effect.kind === output.kind && bindingOf(effect.target) === bindingOf(output.target) && effect.value,
    )
  )
    return undefined;
  const values = effects.map((effect) => (effect as Append).value);
  return output.kind === "append" ? values : values.flatMap((value) => textPieces(value, decide));
}

/** `(i ? ", " : "") + x` and `", " + x` add two pieces. */
function textPieces(value: ts.Expression, decide: Decide): ts.Expression[] {
  const node = unwrap(value);
  const answer = ts.isConditionalExpression(node) ? decideWhole(node.condition, decide) : undefined;
  if (answer !== undefined)
    return textPieces(
      answer ? (node as ts.ConditionalExpression).whenTrue : (node as ts.ConditionalExpression).whenFalse,
      decide,
    );
  const sum = binaryOf(node, ts.SyntaxKind.PlusToken);
  const sides = sum ? [textPieces(sum.left, decide), textPieces(sum.right, decide)] : [];
  const isText = (side: ts.Expression[]): boolean => side.length === 0 || (side.length === 1 && stringOf(side[0]) !== undefined);
  if (
    sides.some(isText) &&
    sides.flat().length <= 2 &&
    (sides.some((side) => side.length === 0) ||
      ts.isConditionalExpression(unwrap(sum!.left)) ||
      ts.isConditionalExpression(unwrap(sum!.right)) ||
      isText(sides[0]!))
  )
    return sides.flat();
  return stringOf(node) === "" ? [] : [value];
}

function decideWhole(test: ts.Expression, decide: Decide): boolean | undefined {
  const negated = negatedOperand(test);
  const answer = decide(negated ?? test);
  return answer === undefined ? undefined : answer !== !!negated;
}
