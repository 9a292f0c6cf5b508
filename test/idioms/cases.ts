import fs from "node:fs";
import path from "node:path";

/** One fixture. Its header is `//// EXPECTATION FAMILY NAME | TEXT`; test-fixtures/rules/README.md explains each part. */
export interface Case {
  readonly expect: "safe" | "review" | "bug" | "trap" | "opaque" | "silent";
  /** `hint`: the rewrite is no clear gain. `stream`: the expectation is for that style. */
  readonly mark: "hint" | "stream" | undefined;
  readonly family: string;
  readonly name: string;
  readonly text: string | undefined;
  readonly fileName: string;
  readonly source: string;
}

const FOLDER = path.join(__dirname, "../../test-fixtures/rules");
const TYPED_MODEL = `interface Item { id: number; v: number }
const items = (xs: number[]): Item[] => xs.map((v, id) => ({ id, v }));\n`;
const UNTYPED_MODEL = "const items = (xs) => xs.map((v, id) => ({ id, v }));\n";

export function parseCases(text: string): Case[] {
  return text
    .split(/^\/\/\/\/ /m)
    .slice(1)
    .map((block) => {
      const [header, ...body] = block.split("\n");
      const [title, ...rest] = header.split(" | ");
      const [expectation, family, name] = title.trim().split(/\s+/);
      const [expect, mark] = expectation.split(":");
      const isUntyped = name.endsWith(".mjs");
      const source = `${isUntyped ? UNTYPED_MODEL : TYPED_MODEL}\n${body.join("\n").trim()}\n`;
      return {
        expect: expect as Case["expect"],
        mark: mark as Case["mark"],
        family,
        name,
        text: rest.join(" | ").trim() || undefined,
        fileName: `/${name}${isUntyped ? "" : ".ts"}`,
        source,
      };
    });
}

export function allCases(): Case[] {
  return fs
    .readdirSync(FOLDER)
    .filter((name) => name.endsWith(".txt"))
    .flatMap((name) => parseCases(fs.readFileSync(path.join(FOLDER, name), "utf8")));
}
