import picomatch from "picomatch";
import { relativePath, withSlashes } from "../analysis/project/paths";

/** Whether the file is left alone by an `exclude` that belongs to this folder. */
export type Excludes = (folder: string, file: string) => boolean;

interface Pattern {
  readonly isNegated: boolean;
  /** As written, with forward slashes. It may be an absolute path. */
  readonly base: string;
  readonly matches: (path: string) => boolean;
}

const EXPECTED = `"exclude" must be a list of globs such as ["vendor/**"]`;

function isBalanced(glob: string): boolean {
  const count = (bracket: string): number => glob.split(bracket).length;
  return count("{") === count("}") && count("[") === count("]") && count("(") === count(")");
}

/** Gives the fault, if it cannot be understood. */
function parsePattern(entry: unknown): Pattern | string {
  if (typeof entry !== "string" || !/[^./\\!\s]/.test(entry)) return `${EXPECTED}, and ${JSON.stringify(entry)} is none`;
  // `!(a|b)` is a glob of its own.
  const isNegated = /^!(?!\()/.test(entry.trim());
  const written = entry.trim().slice(Number(isNegated));
  if (!isBalanced(written)) return `"exclude" has ${JSON.stringify(entry)}, in which a bracket is not closed`;
  if (/^\.\.[\\/]/.test(written)) return `"exclude" has ${JSON.stringify(entry)}, which lies outside the package`;
  // A backslash may escape a bracket or part Windows folders, and `(shop)` or `[id]` may be a folder's very name.
  const readings = [written, written.replaceAll("\\", "/")].map((glob) => glob.replace(/^\.?\/|\/$/g, ""));
  const globs = readings.flatMap((glob) => [glob, glob.replace(/(?<![\\@?*+!])\(([^()|]*)\)/g, "\\($1\\)")]);
  const matches = picomatch(
    [...new Set(globs)].flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  );
  return { isNegated, base: readings[1]!, matches };
}

/** The last pattern that matches a file decides. `faults` gets each part that cannot be understood; the rest applies. */
export function parseExclude(given: unknown, faults: string[]): Excludes {
  const entries: unknown = typeof given === "string" ? given.split(/,(?![^{]*\})/) : given;
  if (!Array.isArray(entries)) faults.push(EXPECTED);
  const parsed = (Array.isArray(entries) ? entries : []).map(parsePattern);
  faults.push(...parsed.filter((each) => typeof each === "string"));
  const patterns = parsed.filter((each) => typeof each !== "string");
  const first = patterns.findIndex(({ isNegated }) => !isNegated);
  if (first < 0 && patterns.length > 0)
    faults.push(`"exclude" has only patterns that start with "!": name what to leave out before them, such as "**"`);
  // Exceptions that stand first have nothing to undo there, so they were meant for what follows.
  const ordered = first < 0 ? [] : [...patterns.slice(first), ...patterns.slice(0, first)];
  return (folder, file) => {
    const [relative, absolute] = [relativePath(folder, file), withSlashes(file).replace(/^\//, "")];
    const home = withSlashes(folder).replace(/^\//, "");
    const applies = ({ matches, base }: Pattern): boolean => matches(home && base.startsWith(`${home}/`) ? absolute : relative);
    return ordered.findLast(applies)?.isNegated === false;
  };
}
