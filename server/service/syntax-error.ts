import { ts } from "ts-morph";
import { parseErrorsOf } from "../analysis/project/parse";
import { mayHaveLoop } from "../analysis/project/screening";
import type { SourceUnit } from "../analysis/source-unit";

/** Says only that we could not read something, since a file may be valid for the project's own compiler and not for ours. */
export function whyNotFullyRead({ file, component, isTypeScript }: SourceUnit): string | undefined {
  if (component?.unreadLanguage) return `it has a script in "${component.unreadLanguage}", which Unloop does not read`;
  const [first] = parseErrorsOf(file);
  if (!first) return undefined;
  const end = component?.scripts.at(-1)?.end ?? file.end;
  const line = file.getLineAndCharacterOfPosition(Math.min(first.start, end)).line + 1;
  if (!isTypeScript && /^\s*(?:\/\/|\/?\*+)\s*@(?:no)?flow\b/m.test(file.text))
    return mayHaveLoop(file.text) ? `line ${line} has Flow syntax, which Unloop does not read` : undefined;
  return `line ${line} does not parse: ${ts.flattenDiagnosticMessageText(first.messageText, " ")}`;
}
