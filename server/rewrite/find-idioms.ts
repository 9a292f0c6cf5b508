import type { ts } from "ts-morph";
import { loopsOf } from "../analysis/file-index";
import { type Loop, modelLoop } from "../analysis/loop";
import type { SourceUnit, Span } from "../analysis/source-unit";
import { Obstacle } from "../idioms/plan/draft";
import type { Match, Rule } from "../idioms/rule";
import { ALL_RULES } from "../idioms/rules";
import type { DeliveryContext } from "./delivery/placement";
import type { Finding } from "./finding";
import { type Attempt, bestOutcome, type Outcome } from "./outcome";
import { withRepair } from "./repair";
import { isIgnored, isUnreadable, readsLibraryChain } from "./silence";
import { STREAM, vocabulariesFor } from "./spell/vocabulary";
import type { RewriteStyle } from "./style";

export interface FindOptions {
  /** Also look for the `collect` family and report idioms that have no rewrite. */
  readonly all: boolean;
  /** A rewrite that is no clear gain need not be reported, which spares it the gate. */
  readonly skipsMarginal?: boolean;
  readonly style?: RewriteStyle;
  /** The project around the file. A file that stands alone has none. */
  readonly project?: DeliveryContext;
  /** Look only at loops that touch this span, and give their alternatives too. */
  readonly within?: Span;
  /** Rules or families that are switched off. */
  readonly isOff?: (rule: string, family: string) => boolean;
  /** A rule that throws costs only its own finding. */
  readonly onRuleError?: (rule: string, error: unknown) => void;
  /** Called between loops; it throws to abandon the work. */
  readonly checkCancelled?: () => void;
}

/** The findings of one file in source order, at most one a loop. Honours `// unloop-ignore` and skips code that does not parse. */
export function findIdioms(unit: SourceUnit, options: FindOptions, rules: readonly Rule[] = ALL_RULES): Finding[] {
  const { all, skipsMarginal, within, isOff, onRuleError, checkCancelled } = options;
  const wanted = rules.filter(({ info }) => info.family !== "collect" || (all && !isOff?.(info.id, info.family)));
  const constants = new Map<ts.Node, Set<string>>();
  const findings: Finding[] = [];
  for (const node of loopsOf(unit.file)) {
    if (within && (node.end < within.start || node.getStart() > within.end)) continue;
    checkCancelled?.();
    const candidates = wanted.filter((rule) => rule.looksAt?.(node) ?? true);
    if (candidates.length === 0) continue;
    const loop = guarded("the loop model", onRuleError, () => (isUnreadable(node) ? undefined : modelLoop(unit, node)));
    if (!loop || readsLibraryChain(loop)) continue;
    const declared = constants.get(loop.statement.parent);
    let hasSkipped = false;
    const onSkip = skipsMarginal ? (): boolean => (hasSkipped = true) : undefined;
    let best = bestFinding(loop, candidates, { declaredNearby: new Set(declared), onSkip }, options);
    // What was skipped might have taken the place of what was found.
    if (hasSkipped)
      best =
        best?.finding.fix === "none" ? undefined : bestFinding(loop, candidates, { declaredNearby: new Set(declared) }, options);
    if (best) constants.set(loop.statement.parent, best.declaredNearby);
    // A silenced rule does not hand its loop on to a more general one.
    if (!best || isIgnored(loop, best.rule.info) || isOff?.(best.rule.info.id, best.rule.info.family)) continue;
    if (all || best.finding.fix !== "none") findings.push(best.finding);
  }
  return findings;
}

interface Best extends Pick<Attempt, "declaredNearby"> {
  readonly rule: Rule;
  readonly finding: Finding;
}

/** That of the first rule with a fix, or else of the first that knows the loop. */
function bestFinding(loop: Loop, rules: readonly Rule[], attempt: Attempt, options: FindOptions): Best | undefined {
  let best: Best | undefined;
  for (const rule of rules) {
    const finding = guarded(rule.info.id, options.onRuleError, () => {
      const match = rule.recognise(loop);
      return match && findingFor(loop, rule, match, attempt, options);
    });
    if (finding && (!best || finding.fix !== "none")) best = { rule, finding, declaredNearby: attempt.declaredNearby };
    if (best && best.finding.fix !== "none") break;
  }
  return best;
}

function guarded<T>(rule: string, onError: FindOptions["onRuleError"], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Obstacle) return undefined;
    if (!onError) throw error;
    onError(rule, error);
    return undefined;
  }
}

function findingFor(loop: Loop, rule: Rule, match: Match, attempt: Attempt, options: FindOptions): Finding {
  const { style = "auto", project, within } = options;
  const { bug, plans } = match;
  const vocabularies = plans.length > 0 ? vocabulariesFor(loop.unit, style, project) : [];
  const setting = { ...attempt, vocabularies, project, isBug: !!bug };
  const outcome = bestOutcome(loop, plans, setting);
  // Only an editor that asks about one place offers a choice, so a run over whole files never pays for the second spelling.
  const isChoice = within && !vocabularies.includes(STREAM) && outcome.rewrite?.imports.length !== 0;
  const fluent = isChoice ? bestOutcome(loop, plans, { ...setting, vocabularies: [STREAM] }) : undefined;
  for (const name of outcome.constants ?? []) attempt.declaredNearby.add(name);
  const isFluent = fluent?.rewrite?.imports.some(({ name }) => STREAM_SOURCES.test(name));
  const alternatives = isFluent && [described(loop, rule, match, titled(fluent!))];
  const finding = { ...described(loop, rule, match, outcome), ...(alternatives && { alternatives }) };
  return bug ? withRepair(loop, bug, finding) : finding;
}

const STREAM_SOURCES = /^(stream|asyncStream|fromCursor|fromIterator|iterate|peekable)$/;

function titled(outcome: Outcome): Outcome {
  const { uses } = outcome.rewrite!;
  return { ...outcome, rewrite: { ...outcome.rewrite!, title: `Rewrite as a stream, with ${uses.join(" and ")}` } };
}

function described(loop: Loop, { info }: Rule, { says, bug }: Match, outcome: Outcome): Finding {
  const { rewrite, assumptions, assumed, complexity, obstacle, marginalBecause } = outcome;
  const words = rewrite?.uses.join(" and ");
  const advice = !rewrite
    ? `has no rewrite, because ${obstacle}`
    : marginalBecause
      ? `could use ${words}, but ${marginalBecause}`
      : `can use ${words}`;
  return {
    rule: info.id,
    family: info.family,
    fix: bug ? "bug" : !rewrite ? "none" : assumptions.length > 0 ? "review" : "safe",
    header: loop.header,
    loop: { start: loop.node.getStart(), end: loop.node.end },
    message: bug ? `This loop has a bug: ${bug.fault}.` : `${info.title}: this loop ${advice}.`,
    explanation: says,
    goesWrong: bug?.goesWrong,
    related: bug?.related,
    rewrite,
    assumptions,
    assumed,
    complexity,
    obstacle,
    ...(marginalBecause && { isMarginal: true }),
  };
}
