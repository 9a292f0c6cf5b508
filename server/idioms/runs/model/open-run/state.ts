import { ts } from "ts-morph";
import { flowOf } from "../../../../analysis/flow";
import { type Loop, variableKey } from "../../../../analysis/loop";
import { type Effect, type Path, pathsOf } from "../../../../analysis/paths";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import type { Seed } from "../../../../analysis/seeds";
import { type Append, workOf } from "../../../../analysis/steps";
import { booleanOf, isEmptyList, methodCall, nothingOf, numberOf, quoted, someNode } from "../../../../analysis/syntax";
import { constantBeside, listOfLast, sumOf } from "../../../../analysis/terms";
import { clearedBy, emptiedBy } from "../flush";

/** The run that is still open lives in variables, or at the end of the output. */
export type Holder = Binding | typeof OPEN;
export const OPEN = "the last of the output";

/** An output that gets each run as soon as it opens, and holds it while it grows. */
export interface Output {
  readonly target: ts.Expression;
  readonly counter?: Append["counter"];
  /** The output overwrites the source from the front. */
  readonly isInPlace: boolean;
}

/** What a loop remembers about the current run, however it is spread over variables. */
export class RunState {
  private constructor(
    readonly loop: Loop,
    readonly variables: readonly Binding[],
    readonly flags: readonly Binding[],
    readonly output: Output | undefined,
    /** A variable that always names the last of the output. */
    readonly alias: Binding | undefined,
  ) {}

  static of(loop: Loop): RunState | undefined {
    const readsOutput = loop.shows(/-\s*1\b|\.length\s*=\s*0|\w\]\s*=[^=]/) && loop.shows(/\.(push|concat)\(|\]\s*=|\[\s*\.\.\./);
    const mayRemember =
      loop.shows(/\bif\b|[?&|]/) && (readsOutput ? loop.carried.some((binding) => loop.seedOf(binding)) : loop.resetsState);
    const paths = mayRemember ? pathsOf(flowOf(loop)) : undefined;
    if (!paths) return undefined;
    // Where statements are left out, what only they read is theirs.
    const isTested = (binding: Binding): boolean =>
      paths.some(({ tests }) => tests.some(({ test }) => loop.uses(test, [binding])));
    const isState = (binding: Binding): boolean => !!loop.seedOf(binding) && (!loop.narrowing?.omitted || isTested(binding));
    const remembering = [...new Set(paths.flatMap((path) => restartedOn(loop, path)))].filter(isState);
    const isFlag = (binding: Binding): boolean => booleanOf(loop.seedOf(binding)!.value) !== undefined;
    const variables = remembering.filter((binding) => !isFlag(binding));
    // The statements that are left out may add to any list.
    const effects = loop.narrowing?.omitted ? [] : paths.flatMap((path) => path.effects);
    const appends = [...new Set(effects)].filter((effect) => effect.kind === "append");
    for (const append of appends.filter(
      ({ target }) => !variables.includes(bindingOf(target)!) && (loop.seedOf(target) ?? loop.isCollection(target)),
    )) {
      const output = { target: append.target, counter: append.counter, isInPlace: loop.isCollection(append.target) };
      const lookUps = paths
        .flatMap(({ declarations }) => declarations)
        .map(({ node }) => node)
        .filter(({ parent, initializer }) => initializer && !(parent.flags & ts.NodeFlags.Const));
      const isLookUp = ({ initializer }: ts.VariableDeclaration): boolean =>
        !!listOfLast(initializer!, loop) && loop.same(listOfLast(initializer!, loop)!, append.target);
      const reassigned = [...new Set(lookUps)]
        .filter(isLookUp)
        .map(({ name }) => bindingOf(name))
        .filter((variable): variable is Binding => !!variable && loop.assigns(variable));
      const alias = [...variables, ...reassigned].find((variable) => isAliasOfLast(loop, variable, append.target, paths));
      const state = new RunState(
        loop,
        variables.filter((variable) => variable !== alias),
        remembering.filter(isFlag),
        output,
        alias,
      );
      if (alias || someNode(loop.bodyNode, (node) => ts.isExpression(node) && state.isLastOfOutput(node))) return state;
    }
    return variables.length > 0 ? new RunState(loop, variables, remembering.filter(isFlag), undefined, undefined) : undefined;
  }

  /** The same state, for a loop whose item has been converted. */
  readBy(loop: Loop): RunState {
    return new RunState(loop, this.variables, this.flags, this.output, this.alias);
  }

  get bindings(): Binding[] {
    return [...this.variables, ...this.flags, this.alias, this.output?.counter?.binding].filter(
      (binding) => binding !== undefined,
    );
  }

  /** The user's name for it, for a message. */
  get name(): string {
    return quoted((this.alias ?? this.variables[0])?.name ?? this.output!.target);
  }

  seedOf(holder: Binding): Seed {
    return this.loop.seedOf(holder)!;
  }

  holderOf(expression: ts.Expression): Holder | undefined {
    const node = this.loop.resolve(expression);
    const binding = bindingOf(node);
    if (binding) return binding === this.alias ? OPEN : this.variables.find((variable) => variable === binding);
    return this.isLastOfOutput(node) ? OPEN : undefined;
  }

  /** Names a holder or one of its fields, the same for each way of reaching it. */
  placeOf(expression: ts.Expression): string | undefined {
    const node = this.loop.resolve(expression);
    const whole = this.holderOf(node);
    if (whole) return placeId(whole);
    const field = ts.isPropertyAccessExpression(node)
      ? node.name.text
      : ts.isElementAccessExpression(node)
        ? numberOf(node.argumentExpression)
        : undefined;
    const owner = field === undefined ? undefined : this.holderOf((node as ts.PropertyAccessExpression).expression);
    return owner && placeId(owner, field);
  }

  holdersIn(code: ts.Node): Set<Holder> {
    const found = new Set<Holder>();
    this.loop.mentions(code, (node) => void (this.holderOf(node) && found.add(this.holderOf(node)!)));
    return found;
  }

  isOutput(expression: ts.Expression | undefined): boolean {
    return !!this.output && !!expression && this.loop.same(expression, this.output.target);
  }

  /** Whether the effect puts one of the variables back to the empty value that it started with. */
  isReset(effect: Effect): boolean {
    const variable = emptiedBy(this.loop, effect);
    if (!variable || !this.variables.includes(variable) || effect.kind !== "assign") return false;
    const { value } = this.seedOf(variable);
    if (clearedBy(effect) ?? isEmptyList(effect.value)) return isEmptyList(value);
    return value ? this.loop.same(value, effect.value) : nothingOf(effect.value) === "undefined";
  }

  isPop(effect: Effect): boolean {
    return this.isOutput(methodCall(workOf(effect), "pop")?.receiver);
  }

  private isLastOfOutput(node: ts.Expression): boolean {
    const counter = this.output?.counter;
    if (!counter) return this.isOutput(listOfLast(node, this.loop));
    if (!ts.isElementAccessExpression(node) || !this.isOutput(node.expression)) return false;
    return constantBeside(sumOf(node.argumentExpression, this.loop), { [variableKey(counter.binding)]: 1 }) === counter.lag - 1;
  }
}

export function placeId(holder: Holder, field?: string | number): string {
  return `${holder === OPEN ? "" : variableKey(holder)}/${field ?? ""}`;
}

/** The variables that this path sets afresh, from nothing that earlier rounds left behind. */
function restartedOn(loop: Loop, { effects }: Path): Binding[] {
  const restarted: Binding[] = [];
  for (const effect of effects) {
    const binding = effect.kind === "assign" ? bindingOf(clearedBy(effect) ?? effect.target) : undefined;
    const stale = loop.carried.filter(
      (variable) => !restarted.includes(variable) && !loop.isCollection(variable.declaration.name as ts.Expression),
    );
    if (binding && loop.carried.includes(binding) && !loop.uses((effect as { value: ts.Expression }).value, stale))
      restarted.push(binding);
  }
  return restarted;
}

function isAliasOfLast(loop: Loop, variable: Binding, list: ts.Expression, paths: readonly Path[]): boolean {
  const keepsUp = ({ effects }: Path): boolean => {
    const assigned = effects.findIndex((effect) => effect.kind === "assign" && bindingOf(effect.target) === variable);
    const appended = effects.findIndex((effect) => effect.kind === "append" && loop.same(effect.target, list));
    if (effects.some((effect) => effect.kind === "append" && effect.isCopy && bindingOf(effect.target) === variable))
      return false;
    if (assigned < 0 || appended < 0) return assigned === appended;
    const [value, pushed] = [effects[assigned], effects[appended]].map(
      (effect) => (effect as { value: ts.Expression }).value,
    ) as [ts.Expression, ts.Expression];
    if (bindingOf(pushed) === variable) return assigned < appended;
    // Two copies of an object literal would be two objects.
    return (loop.isItem(value) && loop.isItem(pushed)) || (!!bindingOf(value) && bindingOf(value) === bindingOf(pushed));
  };
  return paths.every(keepsUp);
}
