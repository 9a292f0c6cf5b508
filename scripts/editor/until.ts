import { setTimeout as sleep } from "node:timers/promises";

/** Generous, for a loaded machine. A passing test never waits this long. */
export const PATIENCE_MS = 90_000;

type Falsy = false | null | undefined | void;

/** Asks again and again until `probe` gives something truthy. If it throws, that counts as "not yet". */
export async function until<T>(what: string, probe: () => T | Falsy | PromiseLike<T | Falsy>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  let lastError = "";
  do {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      lastError = ` Last error: ${error instanceof Error ? error.message : String(error)}`;
    }
    await sleep(25);
  } while (Date.now() < deadline);
  throw new Error(`Gave up waiting for ${what}.${lastError}`);
}
