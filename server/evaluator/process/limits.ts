export interface Limits {
  readonly timeoutMs: number;
  readonly memoryMb: number;
  /** The most that the job may print. */
  readonly outputKb: number;
}

export const DEFAULT_LIMITS: Limits = { timeoutMs: 5000, memoryMb: 512, outputKb: 1024 };

const RANGES: Record<keyof Limits, { name: string; unit: string; least: number; most: number }> = {
  timeoutMs: { name: "time", unit: "ms", least: 1, most: 2 ** 31 - 1 },
  memoryMb: { name: "memory", unit: "MB", least: 32, most: 2 ** 16 },
  outputKb: { name: "output", unit: "kB", least: 1, most: 2 ** 16 },
};

/** Fills in the defaults. Throws a `RangeError` that names a limit which makes no sense. */
export function completeLimits(given: Partial<Limits> = {}): Limits {
  const checked = (key: keyof Limits): number => {
    const value = given[key] ?? DEFAULT_LIMITS[key];
    const { name, unit, least, most } = RANGES[key];
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new RangeError(`The ${name} limit must be a whole number from ${least} to ${most} ${unit}, not ${String(value)}.`);
  };
  return { timeoutMs: checked("timeoutMs"), memoryMb: checked("memoryMb"), outputKb: checked("outputKb") };
}
