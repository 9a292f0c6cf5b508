import { createHash } from "node:crypto";

/** The first line of a copy. It is a stored format: users' repositories hold it, so every later version must read it. */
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

/** Also true where a tool has put a licence or a directive above the header. */
export function isLibraryCopy(text: string): boolean {
  return /^\ufeff?\/\/ unloop-library \d\S* sha256:[0-9a-f]{16}\b/m.test(text.slice(0, 4096));
}
