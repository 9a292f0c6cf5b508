import type { Rule } from "../rule";
import { doubleNext } from "./double-next";
import { emptyFirstGroup } from "./empty-first-group";
import { falseHasMore } from "./false-has-more";
import { hiddenRemoval } from "./hidden-removal";
import { indexPastEnd } from "./index-past-end";
import { liveListRemoval } from "./live-list-removal";
import { lostLastBatch } from "./lost-last-batch";
import { lostLastGroup } from "./lost-last-group";
import { lostLastPage } from "./lost-last-page";
import { neighborPastEnd } from "./neighbor-past-end";
import { reusedBuffer } from "./reused-buffer";
import { shrinkingBound } from "./shrinking-bound";
import { skippedListener } from "./skipped-listener";
import { skippingRemoval } from "./skipping-removal";
import { staleIndexes } from "./stale-indexes";
import { unawaitedForEach } from "./unawaited-for-each";

/** In the order in which they are tried. A loop with two bugs shows the second once the first is mended. */
export const BUG_RULES: readonly Rule[] = [
  skippingRemoval,
  shrinkingBound,
  liveListRemoval,
  hiddenRemoval,
  skippedListener,
  staleIndexes,
  indexPastEnd,
  neighborPastEnd,
  unawaitedForEach,
  reusedBuffer,
  lostLastBatch,
  lostLastGroup,
  emptyFirstGroup,
  falseHasMore,
  lostLastPage,
  doubleNext,
];
