import fs from "node:fs";
import path from "node:path";

const MODULES = path.resolve(__dirname, "../../node_modules");
/** The TypeScript compiler and its lib files reach the bundle inside this package, which does not carry their licence. */
const EMBEDS: Readonly<Record<string, string>> = { "@ts-morph/common": "typescript" };

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license: string;
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")) as Manifest;
}

function notice(folder: string): string {
  const { name, license } = manifestOf(folder);
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|thirdpartynotice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled but has no licence file.`);
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file), "utf8").replace(/\r\n/g, "\n").trim());
  return [`${"=".repeat(80)}\n${name} (${license})\n${"=".repeat(80)}`, ...texts].join("\n\n");
}

/** The licences of every package that any of these bundled files belongs to. */
export function thirdPartyNotices(bundledFiles: readonly string[]): string {
  const folders = new Set(bundledFiles.flatMap((file) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []));
  for (const folder of [...folders]) {
    const embedded = EMBEDS[manifestOf(folder).name];
    if (embedded) folders.add(path.join(MODULES, embedded));
  }
  const notices = new Set([...folders].map(notice).sort());
  return `Unloop's bundles include the following software.\n\n${[...notices].join("\n\n")}\n`;
}
