import type { ts } from "ts-morph";
import { quoted } from "../../analysis/syntax";

const PURE = "has no side effects";
const MOST_NAMED = 3;
const PLURALS: Readonly<Record<string, string>> = { has: "have", does: "do" };

/** The named conditions of a `review` fix, gathered so that each thing is spoken of once. */
export class Assumptions {
  private readonly aboutValues = new Map<string, Set<string>>();
  private readonly aboutCalls = new Map<string, Set<string>>();
  private readonly claims = new Set<string>();

  claim(text: string): void {
    this.claims.add(text);
  }

  value(subject: ts.Node, clause: string): void {
    add(this.aboutValues, quoted(subject), clause);
  }

  pure(callee: ts.Node): void {
    add(this.aboutCalls, quoted(callee), PURE);
  }

  /** `verb` is what the callee must not do: "change `xs`", "throw". */
  doesNot(callee: ts.Node, verb: string): void {
    add(this.aboutCalls, quoted(callee), verb);
  }

  list(): string[] {
    const values = [...this.aboutValues].map(
      ([subject, clauses]) =>
        `${subject} ${[...clauses].sort(kindFirst).join(" and ").replace("array and has no holes", "array with no holes")}`,
    );
    const callees = new Map<string, string[]>();
    for (const [callee, clauses] of this.aboutCalls)
      callees.set(predicateOf(clauses), [...(callees.get(predicateOf(clauses)) ?? []), callee]);
    const calls = [...callees].map(
      ([predicate, names]) =>
        `${listed(shortened(names), "and")} ${names.length > 1 ? predicate.replace(/\b(has|does)(?= no)/g, (verb) => PLURALS[verb]!) : predicate}`,
    );
    return [...values, ...this.claims, ...calls];
  }
}

function shortened(callees: readonly string[]): readonly string[] {
  return callees.length > MOST_NAMED + 1 ? [...callees.slice(0, MOST_NAMED), "the loop's other calls"] : callees;
}

function kindFirst(a: string, b: string): number {
  const rank = (clause: string): number => (/^is an? /.test(clause) ? 0 : clause.startsWith("has ") ? 1 : 2);
  return rank(a) - rank(b);
}

function add(table: Map<string, Set<string>>, subject: string, clause: string): void {
  table.set(subject, (table.get(subject) ?? new Set<string>()).add(clause));
}

function predicateOf(clauses: ReadonlySet<string>): string {
  const isPure = clauses.has(PURE);
  const isImplied = (verb: string): boolean => verb.startsWith("change ") && (isPure || clauses.has(`read or ${verb}`));
  const verbs = [...clauses]
    .filter((verb) => verb !== PURE && !isImplied(verb))
    .map((verb) => (isPure ? verb.replace("read or change", "read") : verb));
  return [...(isPure ? [PURE] : []), ...(verbs.length > 0 ? [`does not ${listed(verbs, "or")}`] : [])].join(" and ");
}

function listed(parts: readonly string[], conjunction: string): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${conjunction} ${parts.at(-1)}` : parts.join("");
}
