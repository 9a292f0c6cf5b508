import { pathToFileURL } from "node:url";
import { version } from "../../package.json";
import type { RuleInfo } from "../idioms/catalog";
import type { Problem } from "../service/types";
import type { LocatedFinding, Place } from "./located";

const LEVELS = { hint: "note", information: "note", warning: "warning", error: "error" } as const;
const BASE = "SRCROOT";

function artifactLocation(file: string): object {
  // A file on another Windows drive has no relative path.
  if (/^[a-z]:\//i.test(file))
    return { uri: `file:///${file.slice(0, 2)}${file.slice(2).split("/").map(encodeURIComponent).join("/")}` };
  return { uri: file.split("/").map(encodeURIComponent).join("/"), uriBaseId: BASE };
}

function location({ file, line, column, endLine, endColumn }: Place): object {
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return { physicalLocation: { artifactLocation: artifactLocation(file), region } };
}

/** In SARIF's plain text, braces mark placeholders and square brackets mark links. */
function message(text: string): object {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/\[([^\]]*)\](?=\()/g, "\\[$1\\]") };
}

/** SARIF 2.1.0. Paths are relative to `folder`. */
export function toSarif(
  findings: readonly LocatedFinding[],
  problems: readonly Problem[],
  rules: readonly RuleInfo[],
  { folder, couldNotRun }: { folder: string; couldNotRun: boolean },
): object {
  const driver = {
    name: "Unloop",
    semanticVersion: version,
    rules: rules.map(({ id, family, title, finds, why, safeWhen }) => ({
      id,
      shortDescription: message(title),
      fullDescription: message(finds),
      help: message(`${why}\n\n${safeWhen}`),
      properties: { tags: [family] },
    })),
  };
  const results = findings.map(({ rule, family, fix, severity, message: text, assumptions, related, ...place }) => ({
    ruleId: rule,
    level: LEVELS[severity],
    message: message(text),
    locations: [location(place)],
    relatedLocations: related?.map((other, id) => ({ id, ...location(other), message: message(other.message) })),
    properties: { family, fix, assumptions },
  }));
  const toolExecutionNotifications = problems.map((problem) => ({
    level: couldNotRun ? "error" : "warning",
    message: message(problem.message),
    locations: [{ physicalLocation: { artifactLocation: artifactLocation(problem.file) } }],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver },
        originalUriBaseIds: { [BASE]: { uri: pathToFileURL(folder).href.replace(/\/?$/, "/") } },
        columnKind: "utf16CodeUnits",
        invocations: [{ executionSuccessful: !couldNotRun, toolExecutionNotifications }],
        results,
      },
    ],
  };
}
