import { ts } from "ts-morph";
import { type Decide, flowOf, mapFlow, specialise, stepsIn } from "../../../analysis/flow";
import type { Loop } from "../../../analysis/loop";
import { oncePer } from "../../../analysis/once-per";
import { type Path, pathsOf } from "../../../analysis/paths";
import { firstAnswer } from "../../../analysis/position";
import { presenceTestOf, readsThroughNothing } from "../../../analysis/presence";
import { bindingOf, isWritten } from "../../../analysis/scope";
import { referencesIn } from "../../../analysis/seeds";
import type { Assign } from "../../../analysis/steps";
import { contains, nothingOf, numberOf, quoted } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { stage, through } from "../../pipeline/feed";
import { Name, verbatim } from "../../plan/code";
import type { Draft } from "../../plan/draft";
import type { Unwanted } from "../../plan/needs";
import { eitherRole } from "../../plan/quoter";
import { isFirstItem, wholeAfterFirst, withFirstItem } from "../../runs/model/open-run/first-round";
import { opensOn } from "../../runs/model/flush";
import { valueFor } from "../../runs/model/groups";
import { endsOf } from "./ends";
import { canDropPresenceTest, type Sliding } from "./windows";

/** Pairs by a variable that trails one item behind: `if (previous) f(previous, x); previous = x`. */
export const trailingOf = oncePer((loop: Loop): Sliding | undefined => {
  if (!loop.source || !loop.resetsState) return undefined;
  const assignments = stepsIn(flowOf(loop)).filter(
    (step): step is Assign =>
      step.kind === "assign" && !!loop.seedOf(step.target) && loop.usesItem(step.value) && !loop.uses(step.value, loop.carried),
  );
  const variable = bindingOf(assignments[0]?.target);
  const own = assignments.filter(({ target }) => bindingOf(target) === variable);
  const uses = variable ? referencesIn(variable, loop.bodyNode) : [];
  if (
    !variable ||
    uses.filter(isWritten).length !== own.length ||
    uses.length === own.length ||
    !own.every(({ value }) => loop.same(value, own[0]!.value))
  )
    return undefined;
  const ends = endsOf(loop);
  if (!ends) return undefined;
  const { plain } = ends;
  const { value } = own[0]!;
  const isItem = loop.isItem(value);
  const seed = loop.seedOf(variable)!;
  const whole = wholeAfterFirst(plain);
  const isSeeded = !!whole && !!seed.value && isItem && isFirstItem(loop, seed.value, whole);
  const isOwn = (node: ts.Node): boolean => own.some((assignment) => assignment.node === node);
  const flagSettings = plain.omitted ?? [];
  const unwanted = new Set<Unwanted>();
  const canDrop = (rulesOut: Unwanted): boolean =>
    isItem
      ? canDropPresenceTest(loop, rulesOut)
      : rulesOut !== "falsy" && mayBe(typeOf(loop.unit, value), ["undefined", "null"]) === "no";
  const deciding = (isFirst: boolean): Decide =>
    firstAnswer(isSeeded ? () => undefined : ends.first(isFirst, plain), (test) => {
      const { subject, rulesOut, answerFor } = presenceTestOf(test);
      if (bindingOf(subject) !== variable || (isFirst ? !nothingOf(seed.value) : !canDrop(rulesOut))) return undefined;
      if (!isFirst) unwanted.add(rulesOut);
      return answerFor(isFirst ? nothingOf(seed.value) : undefined);
    });
  const coarse = flowOf(
    loop,
    (statement) =>
      [...own.map(({ node }) => node), ...flagSettings].some((node) => contains(statement, node)) ||
      opensOn(statement, deciding(true)),
  );
  const keepsUp = ({ effects, end, tests, declarations }: Path): boolean => {
    const at = effects.findIndex(({ node }) => isOwn(node));
    const after = [
      ...effects.slice(at + 1).map(({ node }) => node),
      ...tests.filter((each) => each.effectsBefore > at).map(({ test }) => test),
      ...declarations.filter((each) => each.effectsBefore > at).map(({ node }) => node),
      end.node,
    ];
    return at < 0 ? end.kind !== "next" : after.every((node) => !node || referencesIn(variable, node).length === 0);
  };
  const first = isSeeded ? [] : pathsOf(specialise(coarse, deciding(true)));
  const onlyRemembers = ({ effects, end }: Path): boolean =>
    end.kind === "next" && effects.every(({ node }) => isOwn(node) || flagSettings.includes(node));
  const isMissing = (node: ts.Expression): unknown => bindingOf(node) === variable && nothingOf(seed.value);
  const skipsFirst = !!first?.every((path) => onlyRemembers(path) && !readsThroughNothing(loop, path, isMissing));
  // A first round like any other pairs its item with the starting value.
  const start =
    isItem &&
    !skipsFirst &&
    seed.value &&
    (ts.isLiteralExpression(seed.value) || numberOf(seed.value) !== undefined || /^-?Infinity$/.test(seed.value.getText())) &&
    !ends.flag
      ? seed.value
      : undefined;
  if (!(skipsFirst || start) || !pathsOf(coarse)?.every(keepsUp)) return undefined;

  const previous = new Name("previous", "prev").suggest(isItem ? variable.name : undefined);
  const decide: Decide = start ? () => undefined : deciding(false);
  const items = isSeeded
    ? withFirstItem(plain, whole)
    : start
      ? through(
          plain,
          stage("prepend", () => [verbatim(start)]),
        )
      : plain;
  const feed = through(items, stage("pairwise"), {
    item: { kind: "pattern", names: [previous, plain.item as Name] },
    roles: eitherRole(
      (node) => (bindingOf(node) === variable ? valueFor(plain, isItem ? undefined : value, previous) : undefined),
      plain.roles,
    ),
    flow: mapFlow(specialise(plain.flow, decide), (node) => (node.kind === "step" && isOwn(node.step.node) ? node.next : node)),
    body: plain.body,
    omitted: [...own.map(({ node }) => node), ...flagSettings],
    state: plain.state.filter((each) => each !== variable && each !== ends.flag),
    decide,
    says: `the pairs of neighbours in ${quoted(items.source.collection)}`,
  });
  const prepare = (draft: Draft): void => {
    draft.drop(variable, plain.omitted && ends.flag);
    if (start && feed.state.length > 1)
      draft.marginalBecause ??= `the loop would keep all its variables but ${quoted(variable.name)}`;
    for (const what of unwanted) draft.need({ kind: "never", of: value, what });
    for (const path of start ? [] : first!)
      draft.pure.push(...path.tests.map(({ test }) => test), ...path.declarations.map(({ node }) => node));
  };
  return { feed, width: 2, prepare };
});
