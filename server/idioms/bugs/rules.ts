import { lostLastBatch } from "../chunk/lost-last-batch";
import { falseHasMore } from "../lookahead/false-has-more";
import { liveListRemoval } from "../removal/live-list-removal";
import { skippingRemoval } from "../removal/skipping-removal";
import type { Rule } from "../rule";
import { lostLastGroup } from "../runs/lost-last-group";

/** In the order in which they are tried. */
export const BUG_RULES: readonly Rule[] = [skippingRemoval, liveListRemoval, lostLastBatch, lostLastGroup, falseHasMore];
