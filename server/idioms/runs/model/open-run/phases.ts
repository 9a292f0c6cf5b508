import { ts } from "ts-morph";
import type { Decide } from "../../../../analysis/flow";
import { variableKey } from "../../../../analysis/loop";
import { decideEmpty, decideFirst, firstAnswer, lengthKey, multipleTestOf } from "../../../../analysis/position";
import { presenceTestOf } from "../../../../analysis/presence";
import { bindingOf } from "../../../../analysis/scope";
import {
  booleanOf,
  isEmptyList,
  isPath,
  itemsOfLiteral,
  type Nothing,
  nothingOf,
  numberOf,
  ownerOf,
} from "../../../../analysis/syntax";
import { comparisonAbout, decideQuantity, holdsThroughout, listOfFirst, listOfLast } from "../../../../analysis/terms";
import type { Unwanted } from "../../../plan/needs";
import { type Holder, OPEN, type RunState } from "./state";

/** Answers the tests that only ask whether a run is open yet: before the first item, and ever after. */
export class Phases {
  /** Holders that later rounds take to be there, and the values that would fool the test. */
  readonly presences: { holder: Holder | "item"; rulesOut: Unwanted }[] = [];
  /** Places that later rounds take to be a non-empty list, or a count of at least one. */
  readonly sizes: { place: string; role: "items" | "count" }[] = [];
  /** Lists that later rounds take to have an item. */
  readonly filled: ts.Expression[] = [];

  /** Sizes that the first round takes to be at least one. */
  readonly limits: ts.Expression[] = [];

  constructor(
    private readonly state: RunState,
    private readonly countsItems: boolean,
  ) {}

  readonly first: Decide = (test) => this.decide(test, true);
  readonly later: Decide = (test) => this.decide(test, false);

  /** The empty value that an expression has before the first item, if it has one. */
  nothingAtFirst(expression: ts.Expression): Nothing | undefined {
    const { loop } = this.state;
    const node = loop.resolve(expression);
    const holder = this.state.holderOf(node);
    const variable = holder && bindingOf(node);
    const last =
      variable && loop.declares(variable) ? loop.resolve((variable.declaration as ts.VariableDeclaration).initializer!) : node;
    if (holder && ts.isConditionalExpression(last)) return nothingOf(last.whenTrue) ?? nothingOf(last.whenFalse);
    if (holder) return variable && last === node ? nothingOf(this.state.seedOf(variable).value) : "undefined";
    if (ts.isOptionalChain(node) && !ts.isNonNullExpression(node)) return this.nothingAtFirst(node.expression) && "undefined";
    const list = bindingOf(listOfLast(node, loop) ?? listOfFirst(node, loop));
    const isOfEmptyList = list && this.state.variables.includes(list) && isEmptyList(this.state.seedOf(list).value);
    return isOfEmptyList || (this.countsItems && loop.offsetOf(node) === -1) ? "undefined" : undefined;
  }

  private decide(given: ts.Expression, isFirst: boolean): boolean | undefined {
    const { loop, flags } = this.state;
    const test = loop.resolve(given);
    const flag = flags.find((variable) => variable === bindingOf(test));
    if (flag) return booleanOf(this.state.seedOf(flag).value) === isFirst;
    const multiple = this.countsItems && isFirst ? multipleTestOf(loop, test) : undefined;
    if (multiple?.offset === 0) return !multiple.isNegated;
    return firstAnswer(
      this.countsItems ? decideFirst(loop, isFirst) : () => undefined,
      (each) => this.decideSize(each, isFirst),
      (each) => this.decidePresence(each, isFirst),
    )(test);
  }

  private decidePresence(test: ts.Expression, isFirst: boolean): boolean | undefined {
    const { loop } = this.state;
    const { subject, rulesOut, answerFor } = presenceTestOf(test);
    const nothing = this.nothingAtFirst(subject);
    if (isFirst) return nothing && answerFor(nothing);
    const holder = this.state.holderOf(subject) ?? (nothing && !ts.isOptionalChain(loop.resolve(subject)) ? "item" : undefined);
    if (!holder || (!nothing && holder !== OPEN)) return undefined;
    this.presences.push({ holder, rulesOut });
    return answerFor(undefined);
  }

  private decideSize(test: ts.Expression, isFirst: boolean): boolean | undefined {
    const { loop, output } = this.state;
    const comparison =
      comparisonAbout(test, (side) => ownerOf(loop.resolve(side), "length")) ??
      comparisonAbout(test, (side) => numberOf(side) === undefined);
    const measured = loop.resolve(comparison?.left ?? test);
    const list = ownerOf(measured, "length");
    const isAfterLoop = test.pos >= loop.node.end;
    if (isAfterLoop && this.countsItems && loop.isCollection(list)) return decideEmpty(loop, list!, isFirst)(test);
    const counter = output?.counter;
    if (counter && bindingOf(measured) === counter.binding) {
      return decideQuantity(
        test,
        loop,
        { [variableKey(counter.binding)]: 1 },
        isFirst ? [0 - counter.lag, 0 - counter.lag] : [1 - counter.lag, Infinity],
      );
    }
    const place = this.state.placeOf(list ?? measured);
    const seed = loop.seedOf(list ?? measured)?.value;
    const startsEmpty = list ? isEmptyList(seed) : numberOf(seed) === 0 && !!place;
    const isKnown = isFirst ? startsEmpty : startsEmpty || (!!list && !!place) || itemsOfLiteral(seed)?.length === 1;
    const quantity = { [list ? lengthKey(loop, list) : loop.key(measured)]: 1 };
    const answer = isKnown ? decideQuantity(test, loop, quantity, isFirst ? [0, 0] : [1, Infinity]) : undefined;
    const limit = answer === undefined && isFirst && startsEmpty ? comparison?.right : undefined;
    if (limit && isPath(limit) && !loop.usesItem(limit) && !loop.uses(limit, loop.carried)) {
      this.limits.push(limit);
      return holdsThroughout(comparison!.relation, -Infinity, -1);
    }
    if (answer !== undefined && !isFirst) {
      if (place) this.sizes.push({ place, role: list ? "items" : "count" });
      else this.filled.push(list!);
    }
    return answer;
  }
}
