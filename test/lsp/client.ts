import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import {
  type ClientCapabilities,
  type CodeAction,
  createMessageConnection,
  type Diagnostic,
  FileChangeType,
  type Hover,
  type MarkupContent,
  type PublishDiagnosticsParams,
  type TextDocumentEdit,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { makeScratch, removeScratch, ROOT, writeFiles } from "../../scripts/editor/tools";
import { until } from "../../scripts/editor/until";

export const ACTION_LITERALS = { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } };

export const FULL_CAPABILITIES: ClientCapabilities = {
  textDocument: { ...ACTION_LITERALS, hover: { contentFormat: ["markdown"] }, publishDiagnostics: { relatedInformation: true } },
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true },
    didChangeConfiguration: { dynamicRegistration: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
  },
};

export interface ClientOptions {
  files?: Record<string, string | Uint8Array>;
  /** Workspace folders, relative to the temporary folder. */
  roots?: string[];
  capabilities?: ClientCapabilities;
  initializationOptions?: unknown;
}

/** An editor as the protocol sees it, talking to the built `unloop lsp --stdio` about a temporary folder. */
export class Client {
  readonly folder = makeScratch();
  readonly process = spawn(process.execPath, [path.join(ROOT, "dist/unloop.cjs"), "lsp", "--stdio"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  readonly exited = once(this.process, "exit");
  readonly connection = createMessageConnection(this.process.stdout, this.process.stdin);
  readonly published: PublishDiagnosticsParams[] = [];
  readonly popups: string[] = [];
  readonly log: string[] = [];
  readonly edits: WorkspaceEdit[] = [];
  /** Called when the server asks for an edit, before it is applied. */
  beforeEdit = () => {};
  private readonly documents = new Map<string, TextDocument>();
  private settings: Record<string, unknown> = {};
  private lastVersion = 0;

  static async start({ files = {}, roots = ["."], capabilities = FULL_CAPABILITIES, initializationOptions }: ClientOptions = {}) {
    const client = new Client();
    writeFiles(client.folder, files);
    const workspaceFolders = roots.map((name) => ({ name, uri: client.uri(name) }));
    await client.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: null,
      workspaceFolders,
      capabilities,
      initializationOptions,
    });
    await client.connection.sendNotification("initialized", {});
    return client;
  }

  private constructor() {
    const { connection } = this;
    connection.onNotification("textDocument/publishDiagnostics", (params) => void this.published.push(params));
    connection.onNotification("window/showMessage", ({ message }) => void this.popups.push(message));
    connection.onNotification("window/logMessage", ({ message }) => void this.log.push(message));
    connection.onRequest("client/registerCapability", () => null);
    connection.onRequest("workspace/configuration", ({ items }: { items: { scopeUri?: string }[] }) =>
      items.map(({ scopeUri }) => this.settings[scopeUri ?? ""] ?? this.settings[""] ?? null),
    );
    connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: this.applyEdit(edit) }));
    connection.listen();
  }

  /** A name with a scheme is a URI already. */
  uri(name: string) {
    return /^\w+:/.test(name) ? name : URI.file(path.join(this.folder, name)).toString();
  }

  exists(name: string) {
    return fs.existsSync(path.join(this.folder, name));
  }

  document(name: string) {
    return this.documents.get(this.uri(name))!;
  }

  text(name: string) {
    return this.document(name).getText();
  }

  /** Without `text`, opens what is on disk. */
  open(name: string, text?: string, languageId = /\.[cm]?tsx?$/.test(name) ? "typescript" : "javascript") {
    const uri = this.uri(name);
    const textDocument = {
      uri,
      languageId,
      version: ++this.lastVersion,
      text: text ?? fs.readFileSync(path.join(this.folder, name), "utf8"),
    };
    this.documents.set(uri, TextDocument.create(uri, languageId, textDocument.version, textDocument.text));
    this.notify("textDocument/didOpen", { textDocument });
  }

  type(name: string, text: string) {
    const { uri, version } = TextDocument.update(this.document(name), [{ text }], ++this.lastVersion);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
  }

  close(name: string) {
    this.documents.delete(this.uri(name));
    this.notify("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  /** Writes a file or, without `text`, deletes a file or folder, and reports it as a watcher would. */
  changeOnDisk(name: string, text?: string) {
    const type =
      text === undefined ? FileChangeType.Deleted : this.exists(name) ? FileChangeType.Changed : FileChangeType.Created;
    if (text === undefined) fs.rmSync(path.join(this.folder, name), { recursive: true });
    else writeFiles(this.folder, { [name]: text });
    this.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: this.uri(name), type }] });
  }

  configure(settings: unknown, root?: string) {
    this.settings[root ? this.uri(root) : ""] = settings;
    this.notify("workspace/didChangeConfiguration", { settings: null });
  }

  notify(method: string, params: unknown) {
    void this.connection.sendNotification(method, params);
  }

  /** Waits for the final diagnostics of the document's current version that satisfy `accept`. */
  diagnostics(name: string, accept: (diagnostics: Diagnostic[]) => boolean = () => true) {
    return until(`diagnostics of ${name}`, () => {
      const latest = this.published.findLast(({ uri }) => uri === this.uri(name));
      const isFinal = latest?.diagnostics.every(({ message }) => !String(message).endsWith("…"));
      return (
        latest && isFinal && latest.version === this.document(name)?.version && accept(latest.diagnostics) && latest.diagnostics
      );
    });
  }

  /** Request parameters for the place where `text` starts. */
  at(name: string, text: string) {
    const offset = this.text(name).indexOf(text);
    if (offset < 0) throw new Error(`${name} does not contain ${text}`);
    const position = this.document(name).positionAt(offset);
    return { textDocument: { uri: this.uri(name) }, position, range: { start: position, end: position } };
  }

  async hover(name: string, text: string) {
    const hover = await this.connection.sendRequest<Hover | null>("textDocument/hover", this.at(name, text));
    return (hover?.contents as MarkupContent | undefined)?.value ?? "";
  }

  async actions(name: string, text: string, only?: string[]) {
    const params = { ...this.at(name, text), context: { diagnostics: [], only } };
    return (await this.connection.sendRequest<CodeAction[] | null>("textDocument/codeAction", params)) ?? [];
  }

  async action(name: string, text: string, title: RegExp) {
    const actions = await this.actions(name, text);
    const action = actions.find((offered) => title.test(offered.title));
    if (!action) throw new Error(`No action matches ${title}: ${JSON.stringify(actions.map((offered) => offered.title))}`);
    return action;
  }

  async run({ edit, command }: CodeAction) {
    if (edit) this.applyEdit(edit);
    if (command) await this.execute(command.command, ...(command.arguments ?? []));
  }

  execute<T>(command: string, ...args: unknown[]) {
    return this.connection.sendRequest<T>("workspace/executeCommand", { command, arguments: args });
  }

  async stop() {
    this.process.kill();
    await this.exited;
    this.connection.dispose();
    removeScratch(this.folder);
  }

  private applyEdit(edit: WorkspaceEdit) {
    this.beforeEdit();
    const changes =
      (edit.documentChanges as TextDocumentEdit[] | undefined) ??
      Object.entries(edit.changes ?? {}).map(([uri, edits]) => ({ textDocument: { uri, version: null }, edits }));
    for (const { textDocument, edits } of changes) {
      const document = this.document(textDocument.uri);
      if (textDocument.version !== null && textDocument.version !== document.version) return false;
      this.type(document.uri, TextDocument.applyEdits(document, edits as TextEdit[]));
    }
    this.edits.push(edit);
    return true;
  }
}

/** One server for the enclosing `describe`. */
export function useClient(options?: ClientOptions) {
  let client: Client;
  before(async () => {
    client = await Client.start(options);
  });
  after(() => client.stop());
  return () => client;
}
