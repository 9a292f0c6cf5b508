import { createHash } from "node:crypto";

// The first line of a copy is a stored format: users' repositories hold it, so every later version must read it.

/** Format 2, a single function. Its checksum is `codeChecksum`, and a tool may have put a licence above it. */
const FUNCTION_HEADER = /^\ufeff?\/\/ Copied from Unloop \d\S* \(MIT licence\), checksum ([0-9a-f]{8})\b/m;

/** Format 1, an entry point of the library. Its checksum is of the text below it. */
const HEADER = /^\ufeff?\/\/ unloop-library (\d+\.\d+\.\d+\S*) sha256:([0-9a-f]{16})\b.*(?:\r\n?|\n)/;

/** Blind to line ends, which git and editors convert. */
function checksum(body: string): string {
  return createHash("sha256").update(body.replace(/\r\n?/g, "\n")).digest("hex").slice(0, 16);
}

export function withHeader(version: string, body: string): string {
  return `// unloop-library ${version} sha256:${checksum(body)}\n${body}`;
}

export interface CopyHeader {
  readonly version: string;
  readonly checksum: string;
  readonly isEdited: boolean;
}

export function readHeader(text: string): CopyHeader | undefined {
  const [line, version, stated] = HEADER.exec(text) ?? [];
  if (!line || !version || !stated) return undefined;
  return { version, checksum: stated, isEdited: checksum(text.slice(line.length)) !== stated };
}

/** A copy in format 1 with the checksum of the text that it has now. Any other text comes back as it is. */
export function resealed(text: string): string {
  const [line, version] = HEADER.exec(text) ?? [];
  return line && version ? withHeader(version, text.slice(line.length)).replace("\n", /\s+$/.exec(line)?.[0] ?? "\n") : text;
}

export function functionHeader(version: string, checksum: string): string {
  return `// Copied from Unloop ${version} (MIT licence), checksum ${checksum}.\n`;
}

export function statedCodeChecksum(text: string): string | undefined {
  return FUNCTION_HEADER.exec(text.slice(0, 4096))?.[1];
}

/** In either format. Also true where a tool has put a licence or a directive above the header. */
export function isLibraryCopy(text: string): boolean {
  return (
    statedCodeChecksum(text) !== undefined || /^\ufeff?\/\/ unloop-library \d\S* sha256:[0-9a-f]{16}\b/m.test(text.slice(0, 4096))
  );
}
