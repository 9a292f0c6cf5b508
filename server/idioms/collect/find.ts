import { ts } from "ts-morph";
import { testsIn } from "../../analysis/paths";
import { isFunction, nothingOf, numberOf, quoted, siblingsOf } from "../../analysis/syntax";
import { answerOf } from "../pipeline/chains";
import { type Feed, onIndexedItem } from "../pipeline/feed";
import { lastFilterOf } from "../pipeline/flatten";
import { noteInferredPredicate } from "../pipeline/stages";
import { collectRule, isFeedItem, solePath, type Terminal } from "../pipeline/terminal";
import { at, choice, type Code, code, constant, Level, link, Name, operand, returning, verbatim } from "../plan/code";
import { type Draft, refuse } from "../plan/draft";
import { itemRoles, moved } from "../plan/quoter";
import { declareResult } from "../plan/results";

/** What a search hands over when it finds something, what it gives otherwise, and where that goes. */
export interface Handover {
  readonly value: ts.Expression;
  readonly otherwise: ts.Expression | undefined;
  write(draft: Draft, answer: Code): Code;
}

function handoverOf(feed: Feed): Handover | undefined {
  const path = solePath(feed);
  const [effect, ...others] = path?.effects ?? [];
  if (path?.end.kind === "return" && path.end.value && !effect) return returnedOrElse(feed.root, path.end.value);
  const seed =
    effect?.kind === "assign" && others.length === 0 && path!.end.kind === "break" ? feed.root.seedOf(effect.target) : undefined;
  if (!seed || seed.isInHeader || effect?.kind !== "assign") return undefined;
  return { value: effect.value, otherwise: seed.value, write: (draft, answer) => declareResult(draft, seed, answer) };
}

/** A `return` in the loop, paired with the one after it or with the end of the function. */
export function returnedOrElse(loop: Feed["root"], value: ts.Expression): Handover | undefined {
  const [next] = loop.following;
  if (next ? !ts.isReturnStatement(next) : !endsFunction(loop.statement)) return undefined;
  const write = (draft: Draft, answer: Code): Code => {
    if (next) draft.consume(next);
    return returning(answer);
  };
  return { value, otherwise: (next as ts.ReturnStatement | undefined)?.expression, write };
}

export function endsFunction(statement: ts.Statement): boolean {
  const { list, at: place } = siblingsOf(statement);
  return place === list.length - 1 && ts.isBlock(statement.parent) && isFunction(statement.parent.parent);
}

export function orNull(answer: Code): Code {
  return at(Level.Conditional)`${operand(answer, Level.BitOr)} ?? null`;
}

export const found: Terminal = (feed) => {
  const filter = lastFilterOf(feed);
  const handover = filter && handoverOf(feed);
  if (!handover) return undefined;
  const { input, condition } = filter;
  const { value, otherwise } = handover;
  const isIndex = !!input.index && input.loop.indexOffsetOf(value) === 0 && numberOf(otherwise) === -1;
  const field =
    ts.isPropertyAccessExpression(value) && isFeedItem(feed, value.expression) && nothingOf(otherwise) === "undefined"
      ? value
      : undefined;
  const isItem = isFeedItem(feed, value) && !!nothingOf(otherwise);
  if (
    !isIndex &&
    !field &&
    !isItem &&
    !(feed.item.kind === "name" && isPlainUseOfItem(feed, value) && otherwise && isSimple(otherwise))
  )
    return undefined;
  const plan = (draft: Draft): Code[] => {
    const search = link(
      isIndex ? "findIndex" : "find",
      onIndexedItem(input, (quoter) => quoter.condition(condition)),
    );
    const answer = answerOf(draft, input, search);
    if (isIndex) return [handover.write(draft, answer)];
    noteInferredPredicate(draft, input.loop, condition);
    draft.passedOn.push(field?.expression ?? value);
    const needPresent = (): void => {
      if (!readsThroughItem(input, testsIn(condition)[0]!))
        draft.need({ kind: "never", of: feed.source.collection, isAboutItems: true, what: "undefined" });
    };
    if (!field && !isItem) {
      if (input.stages.length > 0)
        refuse(`${quoted(value)} is worked out from an item that has already been filtered or converted`);
      needPresent();
      const match = new Name("match", "found");
      const converted = moved({ loop: feed.loop, roles: itemRoles(feed.loop, match) }, value);
      return [
        constant(match, answer),
        handover.write(draft, choice(at(Level.Equality)`${match} === undefined`, verbatim(otherwise!), converted)),
      ];
    }
    if (field) return [handover.write(draft, code`${operand(answer)}?.${field.name.text}`)];
    if (nothingOf(otherwise) === "undefined") return [handover.write(draft, answer)];
    if (input.stages.length === 0) needPresent();
    else if (!readsThroughItem(input, testsIn(condition)[0]!)) draft.need({ kind: "never", of: value, what: "undefined" });
    return [handover.write(draft, orNull(answer))];
  };
  return { says: `Looks for the first of ${feed.says}.`, plans: [plan] };
};

function isPlainUseOfItem({ loop }: Feed, value: ts.Expression): boolean {
  return loop.fields.length === 0 && loop.usesItem(value) && !ts.isConditionalExpression(value);
}

function isSimple(value: ts.Expression): boolean {
  return !!nothingOf(value) || ts.isLiteralExpression(value) || numberOf(value) !== undefined;
}

/** Whether the test surely reads a property of the item, so that an item which passes it is there. */
export function readsThroughItem({ loop }: Pick<Feed, "loop">, test: ts.Expression): boolean {
  const isDirect = (node: ts.Expression): boolean =>
    ts.isPropertyAccessExpression(node) && !node.questionDotToken && loop.isItem(node.expression);
  const mayBeSkipped = (node: ts.Expression): boolean =>
    ts.isConditionalExpression(node) ||
    ts.isArrowFunction(node) ||
    (ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText()));
  return loop.mentions(test, isDirect) && !loop.mentions(test, mayBeSkipped);
}

export const find = collectRule(
  {
    id: "find",
    title: "Find",
    finds: "A loop that returns or keeps the first item that passes a test, or its index.",
    why: "`find` and `findIndex` need no exit and no variable to assign.",
    safeWhen: "The source is a known collection that the test does not change.",
    declines: "The test awaits or yields, or the loop changes its source.",
    example: {
      code: `function example(words: string[]) {
  for (const word of words) {
    if (word.startsWith("un")) return word;
  }
  return undefined;
}`,
      input: '["loop", "unloop"]',
      output: '"unloop"',
    },
  },
  found,
);
