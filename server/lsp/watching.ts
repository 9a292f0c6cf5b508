import { statSync } from "node:fs";
import path from "node:path";
import { DidChangeWatchedFilesNotification, WatchKind } from "vscode-languageserver";
import type { ServerContext } from "./context";
import type { Diagnostics } from "./diagnostics";
import { isSourceFile, pathOfUri, SOURCE_EXTENSIONS } from "./paths";

const WATCHERS = [
  // A tsconfig may extend a JSON file of any name.
  { globPattern: `**/*.{${SOURCE_EXTENSIONS.join(",")},json}`, kind: WatchKind.Change },
  { globPattern: "**/.{gitignore,browserslistrc}", kind: WatchKind.Change },
  // A folder that is moved or deleted is reported once, under its own name.
  { globPattern: "**/*", kind: WatchKind.Create | WatchKind.Delete },
];

function isConfiguration(file: string): boolean {
  return file.endsWith(".json") || [".gitignore", ".browserslistrc"].includes(path.basename(file));
}

function isOtherFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    // What has gone may have been a folder.
    return false;
  }
}

function matters(file: string): boolean {
  return !file.split(path.sep).includes(".git") && (isSourceFile(file) || isConfiguration(file) || !isOtherFile(file));
}

export function registerWatching(context: ServerContext, diagnostics: Diagnostics): void {
  const { client, connection, service, workspace } = context;

  function changedOnDisk(uris: readonly string[]): void {
    const files = [...new Set(uris.flatMap((uri) => pathOfUri(uri) ?? []))].filter(matters);
    for (const file of files) {
      if (service.changedOnDisk(file)) diagnostics.refreshOpen();
      diagnostics.refreshSearched(isConfiguration(file) ? path.dirname(file) : file);
    }
  }

  connection.onDidChangeWatchedFiles(({ changes }) => changedOnDisk(changes.map(({ uri }) => uri)));
  context.whenInitialized.push(() => {
    if (client.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS });
    } else {
      workspace.onDidClose(({ uri }) => changedOnDisk([uri]));
    }
  });
}
