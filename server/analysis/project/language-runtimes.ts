import path from "node:path";
import coerce from "semver/functions/coerce";
import minVersion from "semver/ranges/min-version";
import validRange from "semver/ranges/valid";
import { memo } from "./memo";
import { isRecord } from "./packages";

type ReadFile = (file: string) => string | undefined;

/** Something that the project says it runs on. */
export interface Runtime {
  /** As in MDN's compatibility data. */
  readonly name: string;
  readonly version: string;
  /** The setting that names it, for messages. */
  readonly setting: "engines" | "browserslist";
}

const MDN_NAMES: Readonly<Record<string, string>> = {
  and_chr: "chrome_android",
  and_ff: "firefox_android",
  android: "webview_android",
  ie_mob: "ie",
  ios_saf: "safari_ios",
  node: "nodejs",
  op_mob: "opera_android",
  samsung: "samsunginternet_android",
};
/** Stands for a list that cannot be worked out here, such as one that `extends` a package, which would have to be run. */
const UNKNOWN_BROWSERS: readonly Runtime[] = [{ name: "chrome", version: "51.0.0", setting: "browserslist" }];
const browsersByQuery = new Map<string, readonly Runtime[]>();

function browsersOf(queries: readonly string[]): readonly Runtime[] {
  return memo(browsersByQuery, queries.join("\n"), () => {
    if (queries.some((query) => /\bextends\b|browserslist config/i.test(query))) return UNKNOWN_BROWSERS;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Its tables take time to load, and few projects need them.
    const browserslist = require("browserslist") as typeof import("browserslist");
    try {
      return browserslist([...queries], { path: false, ignoreUnknownVersions: true }).flatMap((browser): Runtime[] => {
        const [name = "", versions] = browser.split(" ");
        const version = coerce(versions)?.version;
        return version ? [{ name: MDN_NAMES[name] ?? name, version, setting: "browserslist" }] : [];
      });
    } catch {
      return UNKNOWN_BROWSERS;
    }
  });
}

/** One list of queries for each environment. The code has to run in them all. */
function queriesIn(config: unknown): string[][] {
  if (isRecord(config)) return Object.values(config).flatMap(queriesIn);
  const queries = [config].flat().filter((query) => typeof query === "string");
  return queries.length > 0 ? [queries] : [];
}

function queriesInFile(text: string): string[][] {
  const sections = text.replace(/#.*/g, "").split(/^\s*\[.*\]\s*$/m);
  return sections.flatMap((section) => queriesIn(section.match(/\S.*\S/g)));
}

function manifestIn(folder: string, readFile: ReadFile): Record<string, unknown> {
  try {
    const manifest: unknown = JSON.parse(readFile(path.join(folder, "package.json")) ?? "{}");
    return isRecord(manifest) ? manifest : {};
  } catch {
    return {};
  }
}

function oldestNode(engines: unknown): Runtime[] | undefined {
  const range = isRecord(engines) ? engines.node : undefined;
  const oldest = typeof range === "string" && validRange(range) ? minVersion(range)?.version : undefined;
  // "*" and ">=0" promise nothing.
  return oldest && oldest !== "0.0.0" ? [{ name: "nodejs", version: oldest, setting: "engines" }] : undefined;
}

/** From the nearest `engines.node` and the nearest browserslist above the file. */
export function runtimesOf(file: string, readFile: ReadFile): Runtime[] {
  let nodes: Runtime[] | undefined;
  let queries: string[][] = [];
  for (let folder = path.dirname(file), last = ""; folder !== last; last = folder, folder = path.dirname(folder)) {
    const manifest = manifestIn(folder, readFile);
    nodes ??= oldestNode(manifest.engines);
    if (queries.length > 0) continue;
    const list = readFile(path.join(folder, ".browserslistrc")) ?? readFile(path.join(folder, "browserslist"));
    queries = list === undefined ? queriesIn(manifest.browserslist) : queriesInFile(list);
  }
  return [...(nodes ?? []), ...queries.flatMap(browsersOf)];
}
