import fs from "node:fs";
import path from "node:path";
import { realPath, statOf } from "../analysis/project/paths";
import { causeOf, encode, FileError, readSource } from "../analysis/project/source-text";
import { applyEdits } from "../rewrite/delivery/edits";
import type { Change } from "./types";

/** Renaming over a file needs no permission on it, so that has to be asked for. */
function refuseIfReadOnly(file: string): void {
  const stats = statOf(file);
  if (!stats) return;
  try {
    fs.accessSync(file, fs.constants.W_OK);
    if (stats.mode & 0o222) return;
  } catch {
    // Reported below.
  }
  throw new FileError("the file is read-only");
}

/** Whenever the process dies, the file is wholly old or wholly new. A symbolic link stays one. */
export function writeAtomically(file: string, bytes: Buffer): void {
  const target = realPath(file);
  refuseIfReadOnly(target);
  const stats = statOf(target);
  const temporary = path.join(path.dirname(target), `.unloop-${process.pid}.tmp`);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  try {
    fs.rmSync(temporary, { force: true });
    fs.writeFileSync(temporary, bytes, { flag: "wx", flush: true, mode: stats?.mode });
    if (stats) {
      // Only root can give a file away, and only root's runs would otherwise take one over.
      if (process.getuid?.() === 0) fs.chownSync(temporary, stats.uid, stats.gid);
      fs.chmodSync(temporary, stats.mode);
    }
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

export function writeLibraryFiles(files: Change["libraryFiles"]): void {
  for (const file of files) {
    try {
      writeAtomically(file.path, Buffer.from(file.text));
    } catch (error) {
      throw new FileError(`the library's copy ${file.path} cannot be written: ${causeOf(error)}`);
    }
  }
}

/** Saves a change that was planned against `text`, in the file's own encoding. The library goes first, so no import dangles. */
export function saveChange(file: string, text: string, change: Change): void {
  refuseIfReadOnly(file);
  const source = readSource(file);
  if (source.text !== text) throw new FileError("the file changed while it was being fixed");
  const bytes = encode({ ...source, text: applyEdits(text, change.edits) });
  writeLibraryFiles(change.libraryFiles);
  writeAtomically(file, bytes);
}
