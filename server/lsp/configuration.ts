import { DidChangeConfigurationNotification } from "vscode-languageserver";
import type { ServerContext } from "./context";
import type { Diagnostics } from "./diagnostics";
import { isWithin, pathOfUri } from "./paths";
import { SOURCE } from "./protocol";

/** Follows the client's settings and workspace folders. */
export function registerConfiguration(context: ServerContext, diagnostics: Diagnostics): void {
  const { client, connection, notices, service, workspace } = context;
  let pushed: unknown;

  async function load(): Promise<void> {
    const scopes = [undefined, ...workspace.folders.filter(pathOfUri)];
    const sections: unknown[] = client.capabilities.workspace?.configuration
      ? await connection.workspace.getConfiguration(scopes.map((scopeUri) => ({ scopeUri, section: SOURCE })))
      : [];
    scopes.forEach((scope, index) => {
      const settings = sections[index] ?? pushed ?? client.settings;
      for (const problem of service.override(settings, scope && pathOfUri(scope))) notices.showOnce(problem, problem.message);
    });
  }
  const reload = (): void => void diagnostics.after(load()).catch((error: unknown) => notices.logFailure("settings", error));

  connection.onDidChangeConfiguration(({ settings }) => {
    pushed = (settings as Record<string, unknown> | null)?.[SOURCE];
    reload();
  });
  context.whenInitialized.push(() => {
    const supported = client.capabilities.workspace;
    if (supported?.didChangeConfiguration?.dynamicRegistration) {
      void connection.client.register(DidChangeConfigurationNotification.type, { section: SOURCE });
    }
    if (supported?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = workspace.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
        workspace.folders = [...kept, ...added.map(({ uri }) => uri)];
        for (const path of removed.flatMap(({ uri }) => pathOfUri(uri) ?? [])) service.override({}, path);
        diagnostics.forget((path) => !workspace.folderPaths.some((folder) => isWithin(path, folder)));
        reload();
      });
    }
    reload();
  });
}
