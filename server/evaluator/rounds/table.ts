import type { RecordedLoop, RecordedRound, RoundsNews } from "../runtime/contract";
import type { LoopTable } from "../types";
import type { LoopPlan } from "./instrument";

/** Puts together what the child tells of a loop, however its run ends. */
export class TableBuilder {
  private readonly first: RecordedRound[] = [];
  private latest: readonly RecordedRound[] = [];
  private total = 0;

  constructor(private readonly plans: readonly LoopPlan[]) {}

  add({ first, latest, total }: RoundsNews): void {
    if (first) this.first.push(first);
    this.latest = latest ?? this.latest;
    this.total = total;
  }

  get table(): LoopTable {
    return this.tableOf({ id: 0, rounds: [...this.first, ...this.latest], total: this.total });
  }

  private tableOf({ id, rounds, total }: RecordedLoop): LoopTable {
    const plan = this.plans[id]!;
    const columns = columnsOf(plan, rounds);
    return {
      line: plan.line,
      heading: plan.heading,
      columns,
      steady: columns.filter((name) => !plan.own.includes(name) && isSteady(name, rounds)),
      mentions: Object.fromEntries(Object.entries(plan.mentions).filter(([name]) => columns.includes(name))),
      total,
      // Async callbacks finish in any order.
      rounds: rounds
        .toSorted((a, b) => a.round - b.round)
        .map(({ inner, ...round }) => (inner ? { ...round, inner: inner.map((loop) => this.tableOf(loop)) } : round)),
    };
  }
}

function isSteady(name: string, rounds: readonly RecordedRound[]): boolean {
  const texts = rounds.map(({ cells }) => (Object.hasOwn(cells, name) ? cells[name]!.full.join("") : undefined));
  return texts.every((text) => text === texts[0]) && !rounds.some(({ changed }) => changed.includes(name));
}

/** What tells the story comes first: the item, what it changes, and what the round works out on the way. */
function columnsOf({ own, outer, indirect }: LoopPlan, rounds: readonly RecordedRound[]): string[] {
  const changed = new Set(rounds.flatMap((round) => round.changed));
  const rank = (name: string): number => {
    if (own.includes(name)) return 0;
    return !outer.includes(name) && !indirect.includes(name) ? 2 : changed.has(name) ? 1 : 3;
  };
  return [...new Set(rounds.flatMap(({ cells }) => Object.keys(cells)))]
    .filter((name) => changed.has(name) || !indirect.includes(name))
    .sort((a, b) => rank(a) - rank(b));
}
