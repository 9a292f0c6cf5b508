import type { ts } from "ts-morph";
import { loopsOf } from "../analysis/file-index";
import { type Loop, modelLoop } from "../analysis/loop";
import type { SourceUnit, Span } from "../analysis/source-unit";
import { Draft, Obstacle } from "../idioms/plan/draft";
import type { Match, Rule } from "../idioms/rule";
import { ALL_RULES } from "../idioms/rules";
import { mayBeMoreThanCollecting } from "../idioms/sieve";
import type { DeliveryContext } from "./delivery/placement";
import type { Finding } from "./finding";
import { inspect } from "./gate/gate";
import { checkReadability } from "./gate/readability";
import { printRewrite } from "./print/rewrite";
import { isIgnored, isUnreadable, readsLibraryChain } from "./silence";
import type { RewriteStyle } from "./style";

export interface FindOptions {
  /** Also look for the `collect` family and report idioms that have no rewrite. */
  readonly all: boolean;
  readonly style?: RewriteStyle;
  /** The project around the file. A file that stands alone has none. */
  readonly project?: DeliveryContext;
  /** Look only at loops that touch this span. */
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
  const { all, within, isOff, onRuleError, checkCancelled } = options;
  const wanted = rules.filter(({ info }) => info.family !== "collect" || (all && !isOff?.(info.id, info.family)));
  const constants = new Map<ts.Node, Set<string>>();
  const findings: Finding[] = [];
  for (const node of loopsOf(unit.file)) {
    if (within && (node.end < within.start || node.getStart() > within.end)) continue;
    checkCancelled?.();
    const isTelling = mayBeMoreThanCollecting(node);
    const candidates = wanted.filter((rule) => rule.looksAt?.(node) ?? (isTelling || rule.info.family === "collect"));
    if (candidates.length === 0) continue;
    const loop = guarded("the loop model", onRuleError, () => (isUnreadable(node) ? undefined : modelLoop(unit, node)));
    if (!loop || readsLibraryChain(loop)) continue;
    const nearby = constants.get(loop.statement.parent) ?? new Set<string>();
    constants.set(loop.statement.parent, nearby);
    let best: { rule: Rule; finding: Finding } | undefined;
    for (const rule of candidates) {
      const finding = guarded(rule.info.id, onRuleError, () => {
        const match = rule.recognise(loop);
        return match && findingFor(loop, rule, match, nearby);
      });
      if (finding && (!best || finding.fix !== "none")) best = { rule, finding };
      if (best && best.finding.fix !== "none") break;
    }
    // A silenced rule does not hand its loop on to a more general one.
    if (!best || isIgnored(loop, best.rule.info) || isOff?.(best.rule.info.id, best.rule.info.family)) continue;
    if (all || best.finding.fix !== "none") findings.push(best.finding);
  }
  return findings;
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

function findingFor(loop: Loop, { info }: Rule, { says, bug, plans }: Match, declaredNearby: Set<string>): Finding {
  const outcome = firstToPass(loop, plans, { declaredNearby, isBug: !!bug });
  const { rewrite, assumptions } = outcome;
  const advice = rewrite ? `can use ${rewrite.uses.join(" and ")}` : `cannot be rewritten: ${outcome.obstacle}`;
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
    ...outcome,
  };
}

type Outcome = Pick<Finding, "rewrite" | "assumptions" | "complexity" | "obstacle">;

function firstToPass(
  loop: Loop,
  plans: Match["plans"],
  { declaredNearby, isBug }: { declaredNearby: Set<string>; isBug: boolean },
): Outcome {
  let obstacle: string | undefined;
  for (const plan of plans) {
    try {
      const draft = new Draft(loop);
      const inspection = inspect(draft, [...plan(draft), ...draft.epilogue]);
      const { constants, ...rewrite } = printRewrite(inspection, declaredNearby);
      if (!isBug) checkReadability(inspection, rewrite.preview);
      for (const name of constants) declaredNearby.add(name);
      return { rewrite, assumptions: inspection.assumptions.list(), complexity: draft.complexity };
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      obstacle ??= error.reason;
    }
  }
  return { assumptions: [], obstacle };
}
