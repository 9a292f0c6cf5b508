import fs from "node:fs";
import path from "node:path";
import type { Change } from "../service/types";
import { writeLibraryFiles } from "../service/write";
import type { ServerContext } from "./context";
import { messageOf } from "./notices";
import { ServerCommand } from "./protocol";

function contentOf(file: string): string | undefined {
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
}

function checkWritable(file: string): void {
  let folder = path.dirname(file);
  while (!fs.existsSync(folder) && folder !== path.dirname(folder)) folder = path.dirname(folder);
  if (!fs.statSync(folder).isDirectory()) throw new Error(`Cannot write ${file}: ${folder} is not a folder.`);
  fs.accessSync(folder, fs.constants.W_OK);
}

/**
 * The server writes the library's copy itself. A file created by a workspace edit would stay an unsaved buffer in most
 * editors, and the user's code would not run.
 */
export class LibraryDelivery {
  private readonly offered = new Map<string, { readonly text: string; readonly replaces: string | undefined }>();

  constructor(private readonly context: ServerContext) {
    context.commands.set(ServerCommand.deliverLibrary, (paths) => {
      try {
        this.deliver(paths as string[]);
      } catch (error) {
        context.notices.show(`The rewrite's library could not be written, so please undo it. ${messageOf(error)}`);
      }
    });
  }

  /** Sets a change's files aside until its edits are accepted, and gives the paths to deliver. Throws if that is bound to fail. */
  offer({ libraryFiles }: Change): string[] {
    for (const { path: file, text } of libraryFiles) {
      checkWritable(file);
      this.offered.set(file, { text, replaces: contentOf(file) });
    }
    return libraryFiles.map((file) => file.path);
  }

  deliver(paths: readonly string[]): void {
    for (const file of new Set(paths)) {
      const offer = this.offered.get(file);
      if (!offer) throw new Error(`No rewrite has asked for ${file}.`);
      const present = contentOf(file);
      if (present === offer.text) continue;
      if (present !== undefined && present !== offer.replaces) throw new Error(`${file} has been changed in the meantime.`);
      writeLibraryFiles([{ path: file, text: offer.text }]);
      this.context.service.changedOnDisk(file);
    }
  }
}
