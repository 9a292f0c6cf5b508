import { ts } from "ts-morph";
import { mayBeBlank } from "../../../../analysis/facts/blanks";
import { impliedPush } from "../../../../analysis/copies";
import { type Decide, type End, type Flow, NEXT } from "../../../../analysis/flow";
import { variableKey } from "../../../../analysis/loop";
import type { Effect } from "../../../../analysis/paths";
import { decideEmpty, decideFirst, firstAnswer, guardedPrevious, lengthKey, multipleTestOf } from "../../../../analysis/position";
import { presenceTestOf } from "../../../../analysis/presence";
import { bindingOf, writesOf } from "../../../../analysis/scope";
import type { Step } from "../../../../analysis/steps";
import {
  binaryOf,
  booleanOf,
  fieldsOfLiteral,
  isEmptyList,
  isPath,
  itemsOfLiteral,
  type Nothing,
  nothingOf,
  numberOf,
  ownerOf,
  stringOf,
  unwrap,
} from "../../../../analysis/syntax";
import {
  comparisonAbout,
  decideQuantity,
  holdsThroughout,
  isEquality,
  listOfFirst,
  listOfLast,
  sumOf,
} from "../../../../analysis/terms";
import type { Unwanted } from "../../../plan/needs";
import { clearedBy } from "../flush";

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

  /** The flow of the first round, or of any later one. A test after `group = null` finds no run open, whichever round it is. */
  flowOf(flow: Flow, isFirst: boolean, isEmpty: ReadonlyMap<Holder, boolean> = new Map()): Flow {
    if (flow.kind === "step") return { ...flow, next: this.flowOf(flow.next, isFirst, this.after(flow.step, isEmpty)) };
    if (flow.kind !== "fork") return (isFirst && this.startingList(flow)) || flow;
    const test = this.state.loop.localValue(unwrap(flow.test)) ? undefined : flow.test;
    const [holder, ...others] = isEmpty.size > 0 && test ? this.state.holdersIn(test) : [];
    const answer = this.decide(flow.test, (holder && others.length === 0 ? isEmpty.get(holder) : undefined) ?? isFirst);
    const branch = (taken: boolean): Flow => this.flowOf(taken ? flow.yes : flow.no, isFirst, isEmpty);
    return answer === undefined ? { ...flow, yes: branch(true), no: branch(false) } : branch(answer);
  }

  /** In the first round of a `reduce` from `[]`, `return [item]` adds the item. */
  private startingList({ value }: End): Flow | undefined {
    const { loop, output } = this.state;
    const isAccumulator = !!loop.accumulator && bindingOf(output?.target) === loop.accumulator.binding;
    const items = isAccumulator && isEmptyList(loop.accumulator!.value) ? itemsOfLiteral(value) : undefined;
    const [step] = items?.length === 1 ? impliedPush(output!.target, items, value!) : [];
    return step && { kind: "step", step, next: NEXT };
  }

  private after(step: Step, isEmpty: ReadonlyMap<Holder, boolean>): ReadonlyMap<Holder, boolean> {
    const { state } = this;
    const target = step.kind === "assign" ? (clearedBy(step) ?? step.target) : step.kind === "append" ? step.target : undefined;
    const variable = state.variables.find((each) => each === bindingOf(target));
    return variable ? new Map(isEmpty).set(variable, state.isReset(step as Effect)) : isEmpty;
  }

  /** The empty value that an expression has before the first item, if it has one. */
  nothingAtFirst(expression: ts.Expression): Nothing | undefined {
    const { loop } = this.state;
    const node = loop.resolve(expression);
    const holder = this.state.holderOf(node);
    const variable = holder && bindingOf(node);
    const last =
      variable && loop.declares(variable) ? loop.resolve((variable.declaration as ts.VariableDeclaration).initializer!) : node;
    const before = this.countsItems && guardedPrevious(loop, node);
    if (before) return before;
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
      (each) => (isFirst ? this.decideAgainstLiteral(each) : undefined),
      (each) => this.decidePresence(each, isFirst),
    )(test);
  }

  /** `last?.kind === "text"` is false while there is no `last`. */
  private decideAgainstLiteral(test: ts.Expression): boolean | undefined {
    const comparison = comparisonAbout(test, (side) => this.nothingAtFirst(side));
    const isAgainstLiteral = comparison && isEquality(comparison) && ts.isLiteralExpression(unwrap(comparison.right));
    return isAgainstLiteral ? comparison.relation === "!==" : undefined;
  }

  private decidePresence(test: ts.Expression, isFirst: boolean): boolean | undefined {
    const { loop } = this.state;
    const { subject, rulesOut, answerFor } = presenceTestOf(test);
    const nothing = this.nothingAtFirst(subject) ?? (rulesOut === "falsy" && this.startsBlank(subject) ? "undefined" : undefined);
    if (isFirst) return nothing && answerFor(nothing);
    const isItem = !ts.isOptionalChain(loop.resolve(subject)) || !!(listOfLast(subject, loop) ?? listOfFirst(subject, loop));
    const holder = this.state.holderOf(subject) ?? (nothing && isItem ? "item" : undefined);
    if (!holder || (!nothing && holder !== OPEN)) return undefined;
    this.presences.push({ holder, rulesOut });
    return answerFor(undefined);
  }

  /** A key that starts as `""` is as falsy as one that is missing. A text that grows is no key. */
  private startsBlank(subject: ts.Expression): boolean {
    const { loop, variables } = this.state;
    const variable = variables.find((each) => each === bindingOf(subject));
    if (!variable || stringOf(this.state.seedOf(variable).value) !== "") return false;
    const isSetAfresh = ({ parent }: ts.Node): boolean => {
      const value = binaryOf(parent, ts.SyntaxKind.EqualsToken)?.right;
      return !!value && loop.usesItem(value) && !loop.uses(value, [variable]) && mayBeBlank(loop, value) !== "yes";
    };
    return writesOf(variable).every(isSetAfresh);
  }

  /** What a variable, or a field of one that holds a record, is before the first item. */
  private startOf(node: ts.Expression): ts.Expression | undefined {
    const { loop } = this.state;
    if (!ts.isPropertyAccessExpression(node) || !this.state.holderOf(node.expression)) return loop.seedOf(node)?.value;
    const record = loop.seedOf(node.expression)?.value;
    return (record && fieldsOfLiteral(record))?.find(([name]) => name === node.name.text)?.[1];
  }

  private decideSize(test: ts.Expression, isFirst: boolean): boolean | undefined {
    const { loop, output } = this.state;
    const comparison =
      comparisonAbout(test, (each) => ownerOf(loop.resolve(each), "length")) ??
      comparisonAbout(test, (each) => numberOf(each) === undefined);
    const side = loop.resolve(comparison?.left ?? test);
    // `lastIndex >= 0`, where that is the length less one.
    const [term, ...others] = sumOf(side, loop).terms.values();
    const measured = term && others.length === 0 && ownerOf(term.node, "length") ? term.node : side;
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
    const seed = this.startOf(list ?? measured);
    const startsEmpty = list ? isEmptyList(seed) : numberOf(seed) === 0 && !!place;
    const isKnown = isFirst ? startsEmpty : startsEmpty || (!!list && !!place) || itemsOfLiteral(seed)?.length === 1;
    const quantity = { [list ? lengthKey(loop, list) : loop.key(measured)]: 1 };
    const answer = isKnown ? decideQuantity(test, loop, quantity, isFirst ? [0, 0] : [1, Infinity]) : undefined;
    const limit = answer === undefined && isFirst && startsEmpty && measured === side ? comparison?.right : undefined;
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
