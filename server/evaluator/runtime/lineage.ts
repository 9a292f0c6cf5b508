// Which inputs of a stage formed each of its outputs.

export interface Output {
  readonly value: unknown;
  /** How many inputs the stage had read when it gave this output, and whether it had seen their end. */
  readonly read: number;
  readonly sawEnd: boolean;
}

export interface Observation {
  readonly method: string;
  readonly args: readonly unknown[];
  readonly isLazy: boolean;
  /** The first ones. */
  readonly inputs: readonly unknown[];
  readonly inputCount: number;
  readonly outputs: readonly Output[];
  /** What the stage's callback returned, by the index of the input. Recorded for the methods in `USES_RESULTS`. */
  readonly results: readonly unknown[];
  /** Whether the outputs are the entries of a Map. */
  readonly isKeyed: boolean;
}

export const USES_RESULTS = /^(filter|flatMap|find|findLast|findIndex|findLastIndex|groupBy|groupByEach|toMap|mapConcurrent)$/;

const ONE_TO_ONE = /^(map|tap|scan|withEnds|withNeighbors|mapFirst|toArray|entries|keys|values|with|fill)$/;
const FROM_LATEST =
  /^(filter|flatMap|mapNotNull|take|drop|takeWhile|dropWhile|distinct|dedupe|dedupeBy|dropRepeats|intersect|difference|limitPerWindow|find|first)$/;
const BY_POSITION = /^(slice|reverse|toReversed|at|toSpliced|splice|pop|shift)$/;
const SAME_ITEMS = /^(sort|toSorted|sorted|concat|prepend|intersperse|minBy|maxBy|toSet)$/;
const GROUPS =
  /^(groupRuns|groupRunsBy|groupFromFirst|splitOn|splitBefore|splitAfter|splitWhen|chunks|chunksByWeight|partition|partitionApart)$/;
const MERGED_RUNS = /^(collapse|coalesce|foldRuns|runLengths|keyedRuns|mapRunsBy)$/;

export function lineage(stage: Observation): number[][] {
  const { method, inputs, outputs, results, isLazy } = stage;
  const between = (start: number, end: number): number[] => [...inputs.keys()].slice(Math.max(0, start), Math.max(0, end));
  const where = (test: (result: unknown) => unknown): number[] => [...inputs.keys()].filter((index) => test(results[index]));

  if (method === "scan" && isLazy) return outputs.map(({ read }) => between(read - 1, read));
  if (ONE_TO_ONE.test(method)) return outputs.map((_, index) => between(index, index + 1));
  if (method === "last") return [between(stage.inputCount - 1, stage.inputCount)];
  if (method === "mapConcurrent") return outputs.map(matcher(results, (value) => [value]));
  if (stage.isKeyed) {
    return outputs.map(({ value }) =>
      where((key) => (method === "groupByEach" && Array.isArray(key) ? key : [key]).includes((value as unknown[])[0])),
    );
  }
  if (isLazy && FROM_LATEST.test(method))
    return outputs.map(({ read, value, sawEnd }) => (sawEnd && value === undefined ? [] : between(read - 1, read)));
  if (method === "filter") return where(Boolean).map((index) => [index]);
  if (/^find(Last)?(Index)?$/.test(method)) return [where(Boolean)];
  if (method === "flatMap" || method === "flat") {
    const depth = method === "flat" ? Number(stage.args[0] ?? 1) : 1;
    return (method === "flat" ? inputs : results).flatMap((item, index) => [item].flat(depth as 1).map(() => [index]));
  }
  if (BY_POSITION.test(method) && !isLazy) return byPosition(stage);
  if (SAME_ITEMS.test(method)) return outputs.map(matcher(inputs, (value) => [value]));
  if (GROUPS.test(method)) return outputs.map(matcher(inputs, (value) => (Array.isArray(value) ? value : [])));
  if (method === "takeWithMore") return outputs.map(matcher(inputs, (value) => (value as { items: unknown[] }).items));
  if (method === "windows" || method === "pairwise")
    return outputs.map(({ value, read }) => between(read - (value as unknown[]).length, read));
  // A run is known to be over only when the next item has been read.
  const ends = outputs.map(({ read, sawEnd }) => (MERGED_RUNS.test(method) && !sawEnd ? read - 1 : read));
  return isLazy ? ends.map((end, index) => between(ends[index - 1] ?? 0, end)) : outputs.map(() => between(0, inputs.length));
}

/** Finds each member of an output among the inputs. Equal inputs are taken in order, each once. */
function matcher(inputs: readonly unknown[], membersOf: (value: unknown) => unknown[]): (output: Output) => number[] {
  const unused = new Map<unknown, number[]>();
  inputs.forEach((input, index) => (unused.get(input) ?? unused.set(input, []).get(input))?.push(index));
  return ({ value, read }) =>
    membersOf(value).flatMap((member) => {
      const indexes = unused.get(member) ?? [];
      return (indexes[0] ?? read) < read ? indexes.splice(0, 1) : [];
    });
}

/** These methods never look at an item, so the same call on the indexes says where each one goes. */
function byPosition({ method, args, inputCount }: Observation): number[][] {
  const indexes = Array.from({ length: inputCount }, (_, index) => ({ index }));
  const moved: unknown = Reflect.apply(Array.prototype[method as "slice"], indexes, args);
  const known = new Set<unknown>(indexes);
  return [moved]
    .flat()
    .map((item) =>
      known.has(item) || method !== "toSpliced" ? [(item as { index: number } | undefined)?.index ?? []].flat() : [],
    );
}
