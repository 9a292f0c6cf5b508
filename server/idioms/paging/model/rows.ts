import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { presenceTestOf } from "../../../analysis/presence";
import { type Binding, bindingOf, isGlobal } from "../../../analysis/scope";
import { enclosingFunction, isAccess, methodCall, numberOf, ownerOf, unwrap } from "../../../analysis/syntax";
import { comparisonAbout, holdsThroughout, listOfLast } from "../../../analysis/terms";
import type { Need } from "../../plan/needs";
import { variableAt } from "./fields";

/** A page that is a list, and what a round's tests answer if it has rows, has none, or is missing or no array. */
export class Rows {
  /** What the answers so far rest on. */
  readonly needs: Need[] = [];
  readonly answered = new Set<ts.Expression>();

  constructor(
    private readonly loop: Loop,
    private readonly position: Binding,
    private readonly list: Binding,
    readonly state: "some" | "none" | "missing",
  ) {}

  readonly decide = (test: ts.Expression): boolean | undefined => {
    if (enclosingFunction(test) !== enclosingFunction(this.loop.node)) return undefined;
    const answer = this.isArrayTest(test) ? this.state !== "missing" : (this.byPresence(test) ?? this.byLength(test));
    if (answer !== undefined) this.answered.add(test);
    return answer;
  };

  isList(node: ts.Node | undefined): boolean {
    return bindingOf(node) === this.list;
  }

  isArrayTest(test: ts.Node): boolean {
    const call = methodCall(test, "isArray");
    return !!call && isGlobal(call.receiver, "Array") && this.isList(call.args[0]);
  }

  isLength(node: ts.Expression): boolean {
    return this.isList(ownerOf(this.loop.resolve(node), "length"));
  }

  isLast(node: ts.Expression): boolean {
    return this.isList(listOfLast(node, this.loop));
  }

  /** Whether the value is the same in every round. */
  isFixed(node: ts.Expression): boolean {
    const { loop } = this;
    const isOwn = (part: ts.Expression): boolean =>
      variableAt(this.position, part) === this.position || (!!bindingOf(part) && loop.declares(bindingOf(part)!));
    return (
      !loop.uses(node, [this.list, ...loop.carried]) && !loop.mentions(node, (part) => isOwn(part) || ts.isAwaitExpression(part))
    );
  }

  private byPresence(test: ts.Expression): boolean | undefined {
    const { subject, answerFor } = presenceTestOf(test);
    const { state } = this;
    if (this.isList(subject)) {
      if (state !== "missing") return answerFor(undefined);
      return answerFor("null") === answerFor("undefined") ? answerFor("null") : undefined;
    }
    if (state === "missing" || !this.isLast(subject)) return undefined;
    if (state === "some")
      this.needs.push({ kind: "never", of: listOfLast(subject, this.loop)!, what: "falsy", isAboutItems: true });
    return answerFor(state === "some" ? undefined : "undefined");
  }

  private byLength(test: ts.Expression): boolean | undefined {
    const { state } = this;
    const comparison = comparisonAbout(test, (side) => this.isLength(side));
    const length = comparison?.left ?? test;
    if (!this.isLength(length)) return undefined;
    if (state === "missing") {
      const read = unwrap(length);
      if (!isAccess(read) || !read.questionDotToken) return undefined;
      return comparison ? (numberOf(comparison.right) === undefined ? undefined : comparison.relation === "!==") : false;
    }
    if (!comparison) return state === "some";
    const { relation, right } = comparison;
    const number = numberOf(right);
    if (number !== undefined)
      return state === "some" ? holdsThroughout(relation, 1 - number, Infinity) : holdsThroughout(relation, -number, -number);
    if (state === "some" || !this.isFixed(right)) return undefined;
    this.needs.push({ kind: "count", of: right, least: 1 });
    return holdsThroughout(relation, -Infinity, -1);
  }
}
