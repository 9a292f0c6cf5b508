import type { Loop } from "../analysis/loop";
import { Draft, Obstacle, refuse } from "../idioms/plan/draft";
import type { Plan } from "../idioms/rule";
import { obstacleToImporting } from "./delivery/availability";
import type { DeliveryContext } from "./delivery/placement";
import type { Finding } from "./finding";
import { inspect } from "./gate/gate";
import { checkReadability } from "./gate/readability";
import { printRewrite } from "./print/rewrite";
import { whyMarginal } from "./spell/gain";
import { whyLeftAlone } from "./spell/left-alone";
import { spell } from "./spell/spell";
import { Wordless } from "./spell/speller";
import type { Vocabulary } from "./spell/vocabulary";

export interface Outcome extends Pick<Finding, "rewrite" | "assumptions" | "assumed" | "complexity" | "obstacle"> {
  readonly marginalBecause?: string;
  /** The constants that the rewrite adds to the loop's block. */
  readonly constants?: readonly string[];
}

/** One go at one loop. */
export interface Attempt {
  /** The constants that other rewrites add to the loop's block. */
  readonly declaredNearby: Set<string>;
  /** If set, a plan that is known to be no clear gain is refused before the gate, and this hears of it. */
  readonly onSkip?: () => void;
}

export interface Setting extends Attempt {
  readonly vocabularies: readonly Vocabulary[];
  readonly project: DeliveryContext | undefined;
  readonly isBug: boolean;
}

/** The first plan that can be spelled, passes the gate and is a clear gain; else the first that is only right; else why none is. */
export function bestOutcome(loop: Loop, plans: readonly Plan[], setting: Setting): Outcome {
  const obstacles: Obstacle[] = [];
  let marginal: Outcome | undefined;
  for (const vocabulary of setting.vocabularies) {
    for (const plan of plans) {
      try {
        const outcome = outcomeOf(loop, plan, vocabulary, setting);
        if (!outcome.marginalBecause) return outcome;
        marginal ??= outcome;
      } catch (error) {
        if (!(error instanceof Obstacle)) throw error;
        if (vocabulary.library || !(error instanceof Wordless)) obstacles.push(error);
      }
    }
    if (marginal && vocabulary.library) break;
  }
  return (
    marginal ?? { assumptions: [], obstacle: (obstacles.find((each) => !(each instanceof Wordless)) ?? obstacles[0])?.reason }
  );
}

function outcomeOf(loop: Loop, plan: Plan, vocabulary: Vocabulary, { project, declaredNearby, isBug, onSkip }: Setting): Outcome {
  const draft = new Draft(loop);
  draft.marginalBecause = project && whyLeftAlone(loop.unit, project);
  const { statements, origins } = spell(draft, [...plan(draft), ...draft.epilogue], vocabulary);
  if (onSkip && !isBug && draft.marginalBecause) {
    onSkip();
    refuse(draft.marginalBecause);
  }
  const inspection = inspect(draft, statements);
  const { constants, ...rewrite } = printRewrite(inspection, origins, declaredNearby);
  if (!isBug) checkReadability(inspection, rewrite.preview);
  for (const wanted of rewrite.imports) {
    const obstacle = obstacleToImporting(loop.unit, wanted, project, rewrite.uses);
    if (obstacle) refuse(obstacle);
  }
  return {
    rewrite,
    constants,
    assumptions: inspection.assumptions.list(),
    assumed: inspection.assumptions.all,
    complexity: draft.complexity,
    marginalBecause: isBug ? undefined : whyMarginal(inspection),
  };
}
