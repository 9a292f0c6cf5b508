// Whether two objects of a study may be one, and so whether a write may change what another piece of code reads.
import { ts } from "ts-morph";
import { DEEP } from "../effects/heap";
import { reachableFrom } from "../effects/objects";
import { callsTo, ITEM, type Study, type Value } from "../effects/study";
import { binaryOf, contains, withWrappers } from "../syntax";
import { typeOf } from "../types/type-of";
import type { Certainty } from "../types/value-type";
import { isPrivate } from "./aliasing";
import type { Touch } from "./effects";

/** `unlikely` is for a list inside an item of another list, where neither types nor the code in sight say that it is that list. */
export type Sameness = Certainty | "unlikely";

const RANKS: readonly Sameness[] = ["yes", "unknown", "unlikely"];

/** The answer that most suggests a hazard. */
export function worstOf<Answer extends Sameness>(answers: readonly Answer[]): Answer | "no" {
  return RANKS.find((rank): rank is Answer => answers.includes(rank as Answer)) ?? "no";
}

export class Aliasing {
  constructor(
    private readonly study: Study,
    private readonly during: ts.Node,
  ) {}

  /** Whether no code can reach the object but that which names its variable. */
  isPrivate({ origin, node, isOld }: Value): boolean {
    const { home } = this.study.sight;
    if (origin !== "made" || node.getSourceFile() !== home.file) return false;
    const { parent } = withWrappers(node);
    const name = ts.isVariableDeclaration(parent) ? parent.name : binaryOf(parent, ts.SyntaxKind.EqualsToken)?.left;
    return name ? ts.isIdentifier(name) && isPrivate(home, name, this.during) : !isOld;
  }

  areSame(a: Value, b: Value): Sameness {
    if (a === b) return "yes";
    const both = [a, b];
    if (both.some(({ origin, isOld }) => origin === "variable" || !isOld) || both.every(({ origin }) => origin === "made"))
      return "no";
    if (both.some((value) => this.isPrivate(value) || value.origin === "outside") || isYounger(a, b) || isYounger(b, a))
      return "no";
    const kinds = both.map((value) => this.study.kindOf(value));
    if (kinds.some((kind) => /^(string|number|boolean|bigint|function|class|promise)$/.test(kind))) return "no";
    if (kinds[0] !== kinds[1] && !kinds.some((kind) => kind === "unknown" || kind === "mixed")) return "no";
    const [inner, list] = liesInItem(a, b) ? [a, b] : liesInItem(b, a) ? [b, a] : [];
    return inner && list ? this.isOwnList(inner, list) : this.isStoredAs(a, b) || this.isStoredAs(b, a) ? "yes" : "unknown";
  }

  /** `Job.all = jobs` */
  private isStoredAs(made: Value, place: Value): boolean {
    return made.origin === "made" && !!place.owner && this.study.likely(place).includes(made);
  }

  /** Whether the write may change what is read, or the other way round. */
  clash(write: Touch, read: Pick<Touch, "of" | "key" | "kind">): Sameness {
    if (write.kind === "world") return "no";
    if (read.key === DEEP) return holds(read.of, write.of) ? "yes" : "no";
    const isAlike = write.kind === read.kind && (write.kind === "contents" || write.key === read.key);
    if (isAlike) return this.areSame(write.of, read.of);
    // `a[key]` may be `a.b`.
    return write.of === read.of && (write.key === ITEM || read.key === ITEM) ? "yes" : "no";
  }

  /** For something that an item of `list` holds, such as `tab.siblings` in a loop over `tabs`. */
  private isOwnList(inner: Value, list: Value): Sameness {
    let named = inner;
    while (named !== list && named.key === ITEM) named = named.owner!;
    if (named === list || !this.mayShareType(inner.node, list.node)) return "no";
    const [stored, passed] = [inner, list].map((value) => [value, ...this.study.likely(value)]);
    const isStoredBack =
      passed!.includes(inner) ||
      stored!.includes(list) ||
      stored!.some((each) => each.origin === "made" && passed!.includes(each) && inner.key !== list.key);
    // `book.shelf.books` in a loop over `books`. Without the step between, it would be a tree's `child.children`.
    const isPointedBackAt = inner.key === list.key && named.owner?.key !== ITEM;
    if (isStoredBack || isPointedBackAt) return "yes";
    return this.study.sight.home.isTypeScript || inner.key === list.key || named.owner?.key !== ITEM ? "unknown" : "unlikely";
  }

  private mayShareType(...nodes: ts.Node[]): boolean {
    const { sight } = this.study;
    const [first, second] = nodes.map((node) => typeOf(sight.unitOf(node), node as ts.Expression).item().kinds);
    if (!first!.has("unknown") && !second!.has("unknown") && ![...first!].some((kind) => second!.has(kind))) return false;
    if (!nodes.every((node) => sight.unitOf(node).isTypeScript && sight.unitOf(node).checker === sight.home.checker)) return true;
    const checker = sight.home.checker();
    const [one, other] = nodes
      .map((node) => checker.getNonNullableType(checker.getTypeAtLocation(node)))
      .map((type) => type.getNumberIndexType() ?? type);
    return (
      [one!, other!].some(({ flags }) => flags & ts.TypeFlags.Instantiable) ||
      checker.isTypeAssignableTo(one!, other!) ||
      checker.isTypeAssignableTo(other!, one!)
    );
  }
}

/** An object that a function made is none of those that it was called with. */
function isYounger(made: Value, given: Value): boolean {
  const parameter = given.origin === "given" && !given.owner ? given.node.parent : undefined;
  const place = callsTo({ trail: made.trail })[0] ?? made.node;
  return (
    made.origin === "made" &&
    !!parameter &&
    ts.isParameter(parameter) &&
    contains(parameter.parent, place) &&
    place.getSourceFile() === parameter.getSourceFile()
  );
}

function liesInItem(inner: Value, list: Value): boolean {
  return !!inner.owner && (inner.owner === list ? inner.key === ITEM : liesInItem(inner.owner, list));
}

function holds(outer: Value, inner: Value): boolean {
  return outer === inner || (inner.owner ? holds(outer, inner.owner) : reachableFrom([outer]).includes(inner));
}
