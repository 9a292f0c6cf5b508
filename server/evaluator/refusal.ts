/** A reason, in words for the user, why nothing was run. */
export class Refusal extends Error {}
