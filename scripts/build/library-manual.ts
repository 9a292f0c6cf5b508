import fs from "node:fs";
import path from "node:path";
import { type OperatorDoc, operatorDocs } from "./library-docs";
import { type Goal, GOALS } from "./library-goals";
import { ENTRY_MODULES, flatten, ROOT } from "./library-source";

export const MANUAL = path.join(ROOT, "docs/operators.md");

const MARK = "<!-- The rest is generated from the doc comments in operators/. Update it with `npm run docs:operators`. -->";

const OWNERS: Record<string, string> = { Peekable: "peekable(source).", Comparator: "comparing(keyOf)." };

/** Gives the manual with its hand-written opening kept and the rest brought up to date. */
export function updatedManual(manual: string): string {
  const [opening, rest] = manual.split(MARK);
  if (rest === undefined) throw new Error(`docs/operators.md has lost the line ${MARK}`);
  const docs = new Map(operatorDocs().map((doc) => [doc.name, doc]));
  const docOf = ([, name]: Goal): OperatorDoc => {
    const doc = docs.get(name);
    if (!doc) throw new Error(`${name} is in the index, but has no doc comment with an example`);
    return doc;
  };
  const sections = Object.entries(GOALS);
  const entryPoints = Object.entries(ENTRY_MODULES).map(([name, module]) => [name, flatten(module).values.join(", ")].map(code));
  const blocks = [
    "## Entry points",
    table(["Copy", "Exports"], entryPoints),
    "## Find an operator",
    "The names from StreamEx, Java and Reactor are the nearest counterparts. Their edge cases may differ.",
    ...sections.map(([title, goals]) => table([title, "Unloop", "StreamEx", "Java", "Reactor"], goals.map(indexRow))),
    ...sections.flatMap(([title, goals]) => [`## ${title}`, ...goals.map(docOf).map(entry)]),
  ];
  return `${opening}${MARK}\n\n${blocks.join("\n\n")}\n`;
}

function code(names = ""): string {
  return names.replace(/\w[\w.-]*(\([^)]*\))?/g, "`$&`");
}

function table(heading: string[], rows: string[][]): string {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function indexRow([want, name, streamEx, java, reactor]: Goal): string[] {
  return [want, `[${code(name)}](#${name.toLowerCase()})`, code(streamEx), code(java), code(reactor)];
}

function entry({ name, owner, summary, example, signatures }: OperatorDoc): string {
  const receiver = owner === undefined ? "" : (OWNERS[owner] ?? ".");
  const fenced = (language: string, text: string): string => `\`\`\`${language}\n${text}\n\`\`\``;
  const declaration = signatures.map((line) => receiver + line).join("\n");
  return [`### ${name}`, fenced("ts", declaration), summary, fenced("js", example)].join("\n\n");
}

if (require.main === module) fs.writeFileSync(MANUAL, updatedManual(fs.readFileSync(MANUAL, "utf8")));
