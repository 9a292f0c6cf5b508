import { isAscii, isUtf8 } from "node:buffer";
import fs from "node:fs";

export const MAX_FILE_BYTES = 5 * 1024 * 1024;

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

export interface SourceText {
  /** Without the byte-order mark, as an editor shows it. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly hasByteOrderMark: boolean;
}

/** A file that cannot be used. The message names the cause, not the file. */
export class FileError extends Error {}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ELOOP: "its symbolic links go round in a circle",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message;
}

export function refuseIfLarge(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw new FileError(`larger than the limit of 5 MB (${bytes.toLocaleString("en")} bytes)`);
}

/** Bytes 0x80 to 0x9F. The five that the code page leaves out stand for themselves, so that any bytes survive a round trip. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const WINDOWS_1252_PATTERN = new RegExp(`[${WINDOWS_1252}]`, "g");

function detect(bytes: Buffer): Encoding {
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff")
    throw new FileError("saved as UTF-32, which is not supported: save it as UTF-8");
  if (bytes.length % 2 === 0) {
    // Without a mark, UTF-16 shows in the zero beside each ASCII character.
    if (/^(fffe|([0-7][1-9a-f]00|[1-7]000){2})/.test(start)) return "utf-16le";
    if (/^(feff|(00[0-7][1-9a-f]|00[1-7]0){2})/.test(start)) return "utf-16be";
  }
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

function toText(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-8") return bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") return Buffer.from(bytes).swap16().toString("utf16le");
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** A stray NUL in a string literal does not make a file binary. */
function isBinary(text: string): boolean {
  const sample = [...text.slice(0, text.includes("\0") ? 8000 : 64)];
  const controls = sample.filter((character) => character < "\t" || (character > "\r" && character < "\x1a")).length;
  return controls > 1 && controls > sample.length / 100;
}

export function decode(bytes: Buffer): SourceText {
  const encoding = detect(bytes);
  // A file that is marked as UTF-8 but is not keeps its mark all the same.
  const mark = encoding === "windows-1252" ? "ï»¿" : "\ufeff";
  const text = toText(bytes, encoding);
  if (isBinary(text)) throw new FileError("a binary file, not source code");
  const hasByteOrderMark = text.startsWith(mark);
  return { text: hasByteOrderMark ? text.slice(mark.length) : text, encoding, hasByteOrderMark };
}

export function encode({ text, encoding, hasByteOrderMark }: SourceText): Buffer {
  if (encoding === "windows-1252") {
    const bytes = text.replace(WINDOWS_1252_PATTERN, (character) => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(character)));
    const foreign = /[\u0100-\uffff]/.exec(bytes);
    if (foreign) throw new FileError(`its encoding, Windows-1252, cannot hold "${foreign[0]}"`);
    return Buffer.from(hasByteOrderMark ? `ï»¿${bytes}` : bytes, "latin1");
  }
  const bytes = Buffer.from(hasByteOrderMark ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** Throws a `FileError`. */
export function readSource(file: string, { anySize = false } = {}): SourceText {
  try {
    const stats = fs.statSync(file);
    // Reading a pipe or a device could wait for ever.
    if (!stats.isFile()) throw new FileError(stats.isDirectory() ? "a folder, not a file" : "not a regular file");
    if (!anySize) refuseIfLarge(stats.size);
    return decode(fs.readFileSync(file));
  } catch (error) {
    throw error instanceof FileError ? error : new FileError(`cannot be read: ${causeOf(error)}`);
  }
}

/** For supporting files, whose absence is no error. */
export function readTextIfAny(file: string): string | undefined {
  try {
    // Most are absent, and an error costs far more than a look.
    return fs.existsSync(file) ? readSource(file, { anySize: true }).text : undefined;
  } catch {
    return undefined;
  }
}
