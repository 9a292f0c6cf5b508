import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type CancellationToken,
  type Connection,
  Emitter,
  ErrorCodes,
  LSPErrorCodes,
  type Range,
  ResponseError,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Span } from "../analysis/source-unit";
import type { Service } from "../service/types";
import type { Inbox } from "./inbox";
import { type Location, locate, pathOfUri, uriOfPath, whyUnread } from "./paths";

/** One version of an open document. `document` moves on with later edits; `version` does not. */
export interface OpenFile extends Location {
  readonly uri: string;
  readonly version: number;
  readonly document: TextDocument;
}

export function rangeOf(document: TextDocument, span: Span): Range {
  return { start: document.positionAt(span.start), end: document.positionAt(span.end) };
}

export function isAbandoned(error: unknown): boolean {
  const codes: number[] = [LSPErrorCodes.RequestCancelled, LSPErrorCodes.ContentModified];
  return error instanceof ResponseError && codes.includes(error.code);
}

/** The client's folders and open documents, kept in step with the service. */
export class Workspace {
  /** As URIs. */
  folders: readonly string[] = [];
  private scratch: string | undefined;
  private readonly files = new Map<string, OpenFile>();
  private readonly edited = new Emitter<OpenFile>();
  private readonly closed = new Emitter<OpenFile>();
  /** Also fires when a document is opened. */
  readonly onDidEdit = this.edited.event;
  readonly onDidClose = this.closed.event;

  constructor(
    connection: Connection,
    private readonly service: Service,
    private readonly inbox: Inbox,
  ) {
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) => this.update(document));
    documents.onDidClose(({ document }) => this.close(document.uri));
    documents.listen(connection);
  }

  get folderPaths(): string[] {
    return this.folders.flatMap((uri) => pathOfUri(uri) ?? []);
  }

  /** The service already holds this version's text under `path`. */
  file(uri: string): OpenFile | undefined {
    return this.files.get(uri);
  }

  /** For a request that the user made. Throws an error that tells them why the document, or that version of it, is not at hand. */
  require({ uri, version }: { uri: string; version?: number | null }): OpenFile {
    const file = this.files.get(uri);
    if (!file) throw new ResponseError(ErrorCodes.InvalidParams, whyUnread(uri));
    if ((version ?? file.version) !== file.version)
      throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
    return file;
  }

  openFiles(): OpenFile[] {
    return [...this.files.values()];
  }

  fileAt(path: string): OpenFile | undefined {
    const uri = uriOfPath(path);
    return this.files.get(uri) ?? this.openFiles().find((file) => uriOfPath(file.path) === uri);
  }

  /** The open document, or else the text on disk as an editor would show it; offsets from the service fit either. */
  documentAt(path: string): TextDocument {
    return this.fileAt(path)?.document ?? TextDocument.create(uriOfPath(path), "", 0, this.service.textOf(path));
  }

  /** A `checkCancelled` for the service: it throws once the request is cancelled or `file` has been edited or closed. */
  cancellation(file: OpenFile | undefined, token?: CancellationToken): () => void {
    return () => {
      this.inbox.poll();
      if (token?.isCancellationRequested || this.inbox.isShuttingDown)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
      if (file && this.inbox.newestVersion(file.uri) !== file.version) {
        throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
      }
    };
  }

  /** A `checkCancelled` for work that nobody is waiting for: it throws as soon as the client has anything to say. */
  readonly giveWay = (): void => {
    if (this.inbox.poll()) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Other work comes first.");
  };

  private homeOfUntitled(): string {
    return this.folderPaths[0] ?? (this.scratch ??= mkdtempSync(join(tmpdir(), "unloop-untitled-")));
  }

  private update(document: TextDocument): void {
    const { uri, version, languageId } = document;
    const location = this.files.get(uri) ?? locate(uri, languageId, () => this.homeOfUntitled());
    if (!location) return;
    const file: OpenFile = { path: location.path, isUntitled: location.isUntitled, uri, version, document };
    this.files.set(uri, file);
    this.service.open({ path: file.path, text: document.getText(), isUntitled: file.isUntitled });
    this.edited.fire(file);
  }

  private close(uri: string): void {
    const file = this.files.get(uri);
    if (!file) return;
    this.files.delete(uri);
    this.service.close(file.path);
    this.closed.fire(file);
  }
}
