import type { Identifier, SupportStatement } from "@mdn/browser-compat-data";
import fs from "node:fs";
import path from "node:path";
import coerce from "semver/functions/coerce";
import { FEATURES } from "../../server/analysis/project/language-features";

const OUT = path.resolve(__dirname, "../../generated/first-versions.ts");

function firstVersion(support: SupportStatement): string | null {
  const whole = [support].flat().find((each) => !each.flags && !each.prefix && !each.alternative_name && !each.version_removed);
  return coerce(whole?.version_added || "")?.version ?? null;
}

/** Takes from MDN's data the few kilobytes that tell which runtimes have the features that rewrites use. */
export function buildFirstVersions(): void {
  const data = fs.readFileSync(require.resolve("@mdn/browser-compat-data"), "utf8");
  const { javascript } = JSON.parse(data) as { javascript: Identifier };
  const table = Object.entries(FEATURES).map(([feature, { entry }]) => {
    const support = entry.split(".").reduce<Identifier | undefined>((node, key) => node?.[key], javascript)?.__compat?.support;
    if (!support) throw new Error(`MDN's data has no entry javascript.${entry}.`);
    return [feature, Object.fromEntries(Object.entries(support).map(([runtime, each]) => [runtime, firstVersion(each)]))];
  });
  const type = "Record<string, Record<string, string | null> | undefined>";
  fs.mkdirSync(path.dirname(OUT), { recursive: true });
  fs.writeFileSync(OUT, `export const FIRST_VERSIONS: ${type} = ${JSON.stringify(Object.fromEntries(table))};\n`);
}
