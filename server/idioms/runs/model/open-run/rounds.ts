import { ts } from "ts-morph";
import { changesIn } from "../../../../analysis/copies";
import type { Effect, Path } from "../../../../analysis/paths";
import { bindingOf } from "../../../../analysis/scope";
import { targetOf } from "../../../../analysis/steps";
import { booleanOf, rootOf } from "../../../../analysis/syntax";
import type { Opening } from "./cells";
import { clearedBy } from "../flush";
import { type Holder, OPEN, type RunState } from "./state";

/** What one way through the body does to the state of the run. */
export interface Round extends Opening {
  readonly path: Path;
  readonly opensRun: boolean;
  /** What it does with the run that it closes, or with the item that opens one, outside the state. */
  readonly work: readonly Effect[];
  /** The work reads the state from before the round. */
  readonly flushes: boolean;
  /** Everything that it does, flags aside. */
  readonly effects: readonly Effect[];
  /** The value that takes the place of the last of the output, by a pop and a push. */
  readonly replacement?: ts.Expression;
}

export function roundOf(state: RunState, path: Path): Round | undefined {
  const isFlagSet = (effect: Effect): boolean => {
    const flag = state.flags.find((variable) => variable === bindingOf(targetOf(effect)));
    return !!flag && effect.kind === "assign" && booleanOf(effect.value) === !booleanOf(state.seedOf(flag).value);
  };
  const all = path.effects.filter((effect) => !isFlagSet(effect));
  const replacement = replacementIn(state, all);
  const effects = replacement ? all.slice(2) : all;
  const values = new Map<Holder, ts.Expression | undefined>();
  const changes: Effect[] = [];
  const work: Effect[] = [];
  // A flush may empty a variable that the same round then sets for the new run.
  const resets = new Set<Holder>();
  // A heading may show the key that has just been noted.
  const onlyRemembers = !!state.loop.narrowing?.omitted;
  let flushes = false;
  let appends = 0;
  for (const effect of effects) {
    const target = targetOf(effect);
    const holder = effect.kind === "assign" ? state.holderOf(clearedBy(effect) ?? effect.target) : undefined;
    const holders = [...state.holdersIn(effect.node)];
    if (effect.kind === "append" && state.isOutput(effect.target)) {
      if (++appends > 1) return undefined;
      if (!values.has(OPEN)) values.set(OPEN, effect.value);
    } else if (effect.kind === "assign" && holder && (holder !== OPEN || bindingOf(effect.target) === state.alias)) {
      if (resets.delete(holder) && !changes.some(({ node }) => state.holdersIn(node).has(holder))) values.delete(holder);
      if (values.has(holder) && holder !== OPEN) return undefined;
      if (!values.has(holder)) values.set(holder, clearedBy(effect) ? undefined : effect.value);
      if (state.isReset(effect)) resets.add(holder);
    } else if ((holders.some((each) => values.has(each)) && !onlyRemembers) || (target && isInsideHolder(state, target)))
      changes.push(effect);
    else {
      work.push(effect);
      flushes ||= holders.some((each) => !values.has(each));
    }
  }
  const opensRun = state.output ? appends > 0 : flushes ? values.size > 0 : work.length > 0;
  // A name for the last of the output that was taken before the append is the run before.
  const isStale = ({ node }: Path["declarations"][number]): boolean =>
    state.holdersIn(node).size > 0 &&
    node !== state.alias?.declaration &&
    changes.some((change) => referencesDeclaration(change.node, node)) &&
    node.pos < effects[0]!.node.pos;
  return opensRun && path.declarations.some(isStale)
    ? undefined
    : { path, opensRun, values, changes, work, flushes, effects, replacement };
}

/** The effects, with a changed copy of the run or of one of its fields read as those changes. */
export function changesOf(state: RunState, effect: Effect): Effect[] {
  // A second name for the run would go on naming the original.
  const place = effect.kind === "assign" && !state.alias ? state.placeOf(effect.target) : undefined;
  const changes =
    place && effect.kind === "assign" && changesIn(state.loop, effect.value, (node) => state.placeOf(node) === place);
  return changes ? (changes as Effect[]).flatMap((change) => changesOf(state, change)) : [effect];
}

function referencesDeclaration(code: ts.Node, declaration: ts.Node): boolean {
  return (
    (ts.isIdentifier(code) && bindingOf(code)?.declaration === declaration) ||
    !!ts.forEachChild(code, (child) => referencesDeclaration(child, declaration))
  );
}

function isInsideHolder(state: RunState, target: ts.Expression): boolean {
  for (let node = state.loop.resolve(target); ; node = state.loop.resolve((node as ts.PropertyAccessExpression).expression)) {
    if (state.holderOf(node)) return true;
    if (rootOf(node) === node) return false;
  }
}

/** The value in `out.pop(); out.push(value)`, which replaces the last of the output. */
function replacementIn(state: RunState, [pop, push]: readonly Effect[]): ts.Expression | undefined {
  return pop && state.isPop(pop) && push?.kind === "append" && state.isOutput(push.target) ? push.value : undefined;
}
