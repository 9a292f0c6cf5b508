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
  const docs = operatorDocs();
  const docOf = ([, name]: Goal): [OperatorDoc, ...OperatorDoc[]] => {
    const doc = docs.get(name);
    if (!doc) throw new Error(`${name} is in the index, but has no doc comment with an example`);
    return doc;
  };
  const sections = Object.entries(GOALS);
  const entryPoints = Object.entries(ENTRY_MODULES).map(([name, module]) => [name, flatten(module).values.join(", ")].map(code));
  const blocks = [
    "## Entry points",
    "The stream is copied by entry point, each with all that it needs.",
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

/** A method is described apart from its function only if it does more. */
function entry(docs: [OperatorDoc, ...OperatorDoc[]]): string {
  const fenced = (language: string, text: string): string => `\`\`\`${language}\n${text}\n\`\`\``;
  const receiverOf = (owner: string | undefined): string => (owner === undefined ? "" : (OWNERS[owner] ?? "."));
  const declaration = docs.flatMap(({ owner, signatures }) => signatures.map((line) => receiverOf(owner) + line)).join("\n");
  const descriptions = docs
    .filter(({ summary }, index) => index === 0 || summary !== docs[0].summary)
    .flatMap(({ summary, example }, index) => [index === 0 ? summary : `As a method: ${summary}`, fenced("js", example)]);
  return [`### ${docs[0].name}`, fenced("ts", declaration), ...descriptions].join("\n\n");
}

if (require.main === module) fs.writeFileSync(MANUAL, updatedManual(fs.readFileSync(MANUAL, "utf8")));
