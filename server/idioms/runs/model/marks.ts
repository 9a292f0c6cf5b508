import { allOf, anyOf, callsHelper, knowsPlace, shows } from "../../marks";

/** Any loop over runs decides something, from what it remembers, from the items around, or in a helper that flushes. */
export const mayHaveRuns = allOf(shows(/\b(if|while)\b|[?&|]/), anyOf(knowsPlace, callsHelper));
