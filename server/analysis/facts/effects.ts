// The effects of a piece of code as the code around it sees them: what it does to things that it did not make itself.
import { ts } from "ts-morph";
import { UNMISTAKABLE_METHODS } from "../effects/built-in-methods";
import { onePiece } from "../effects/sight";
import { callsTo, type Effect, ITEM, Study, type Value } from "../effects/study";
import { isReference } from "../scope";
import type { SourceUnit } from "../source-unit";
import { contains, isAccess, unwrap } from "../syntax";
import { bigDivisionsIn } from "./numbers";

export interface Touch extends Pick<Effect, "of" | "key" | "node"> {
  /** A variable; a named property; the items of a collection; or something outside the program. */
  readonly kind: "variable" | "property" | "contents" | "world";
  /** The variable or object as `node` spells it, which may be in a helper. */
  readonly target: ts.Expression;
  /** The expression, in the code that was asked about, that leads there. For a call it is the callee. */
  readonly at: ts.Node;
  readonly isInHelper: boolean;
}

export interface Effects {
  readonly writes: Touch[];
  readonly reads: Touch[];
  /** Callees that lead to code out of sight, and each `await` and `yield`. */
  readonly unknownCalls: ts.Expression[];
  /** Untyped methods that only their name, such as `toFixed`, marks as built in. */
  readonly presumedCalls: ts.Expression[];
  /** What is handed to code out of sight. */
  readonly handedOut: Value[];
  readonly throws: ts.Node[];
}

/** A callee that takes more steps is unknown, which costs a fix its `safe` but nothing else. */
const NEARBY = onePiece(800);

type Skip = (node: ts.Node) => boolean;

/** The effects of several pieces of one loop, whose objects can be compared with each other. */
export class Footprints {
  readonly study: Study;
  private readonly logs = new Map<ts.Node, readonly Effect[]>();

  /** Pieces of `whole` are seen as they run in it. */
  constructor(
    unit: SourceUnit,
    private readonly whole?: ts.Node,
  ) {
    this.study = new Study(unit, NEARBY);
    if (whole) this.logOf(whole);
  }

  /** `skip` leaves out a node with all that is in it, and `isCounted` may leave out what one node does by itself. */
  of(roots: readonly ts.Node[], skip?: Skip, isCounted: Skip = () => true): Effects {
    const effects: Effects = { writes: [], reads: [], unknownCalls: [], presumedCalls: [], handedOut: [], throws: [] };
    for (const root of roots) {
      const file = root.getSourceFile();
      const isInside = (node: ts.Node): boolean => contains(root, node) && node.getSourceFile() === file;
      const isSkipped = (node: ts.Node): boolean =>
        !!skip?.(node) || (node !== root && !!node.parent && isInside(node.parent) && isSkipped(node.parent));
      const isOwn = (value: Value): boolean =>
        !value.isOld && (callsTo({ trail: value.trail }).some(isInside) || (value.origin !== "variable" && isInside(value.node)));
      effects.throws.push(...bigDivisionsIn(this.study.sight.home, root).filter((node) => !isSkipped(node) && isCounted(node)));
      for (const effect of this.logOf(this.whole && contains(this.whole, root) ? this.whole : root)) {
        const way = [...callsTo(effect), effect.node];
        // What a callback does is put down to its own code, not to the call in which it is written.
        const at = way.findLast(
          (node, index) => isInside(node) && !holdsLater(node, way.slice(index + 1)) && !isSkipped(node) && isCounted(node),
        );
        if (at && !(/^(read|write)$/.test(effect.kind) && isOwn(effect.of))) add(effects, effect, at);
      }
    }
    return effects;
  }

  private logOf(root: ts.Node): readonly Effect[] {
    if (!this.logs.has(root)) this.logs.set(root, this.study.effectsOf(root));
    return this.logs.get(root)!;
  }
}

function holdsLater(node: ts.Node, later: readonly ts.Node[]): boolean {
  return later.some((other) => other !== node && contains(node, other) && other.getSourceFile() === node.getSourceFile());
}

function add(effects: Effects, effect: Effect, place: ts.Node): void {
  const { kind, of, key, node, doubt } = effect;
  const isInHelper = place !== node;
  const callee = calleeIn(place);
  const once = <Item>(list: Item[], item: Item): unknown => list.includes(item) || list.push(item);
  if (kind === "throw") return void once(effects.throws, isInHelper ? callee : place);
  if (kind === "wait") return void (!isInHelper && ts.isExpression(node) && once(effects.unknownCalls, node));
  if (kind === "call") {
    // The call that made the object is named already.
    if (doubt === "iteration" && of.origin === "returned") return;
    const isPresumed = doubt === "name" && (UNMISTAKABLE_METHODS.has(of.key!) || of.key === "push");
    if (!doubt) effects.handedOut.push(...effect.args!);
    return void once(
      isPresumed ? effects.presumedCalls : effects.unknownCalls,
      doubt === "iteration" && !isInHelper ? place : callee,
    );
  }
  const isVariable = of.origin === "variable";
  // Declaring a variable changes nothing that other code could have seen.
  if (isVariable && !(ts.isIdentifier(node) && isReference(node))) return;
  const sort =
    kind === "world" ? kind : isVariable ? "variable" : key === ITEM || /^(length|size)$/.test(key) ? "contents" : "property";
  const touch: Touch = { kind: sort, of, key, node, target: targetOf(effect), at: isInHelper ? callee : place, isInHelper };
  (kind === "read" ? effects.reads : effects.writes).push(touch);
}

function calleeIn(node: ts.Node): ts.Expression {
  if (ts.isTaggedTemplateExpression(node)) return node.tag;
  return ts.isCallOrNewExpression(node) ? unwrap(node.expression) : (node as ts.Expression);
}

function targetOf({ node, method }: Effect): ts.Expression {
  const access = calleeIn(node);
  const [first] = ts.isCallOrNewExpression(node) ? (node.arguments ?? []) : [];
  const isOnArgument =
    first && (!isAccess(access) || /^(Object|Reflect|JSON|Array|Math)\b/.test(access.getText())) && method !== "push";
  return isOnArgument ? first : isAccess(access) ? access.expression : access;
}

export function effectsOf(unit: SourceUnit, roots: readonly ts.Node[], skip?: Skip): Effects {
  return new Footprints(unit).of(roots, skip);
}
