export const STYLES = ["auto", "functions", "stream"] as const;
/** Which form a rewrite takes where the language has no word for it. */
export type RewriteStyle = (typeof STYLES)[number];
