import { downloadAndUnzipVSCode, resolveCliArgsFromVSCodeExecutablePath } from "@vscode/test-electron";
import path from "node:path";
import type { Profile } from "./profile";
import { CACHE, findOnPath, runQuietly } from "./tools";

/** Whether to use desktop VS Code rather than code-server. UNLOOP_EDITOR, set to `desktop` or `browser`, decides it outright. */
export function usesDesktop(): boolean {
  const choice = process.env.UNLOOP_EDITOR;
  if (choice === "desktop" || choice === "browser") return choice === "desktop";
  if (choice) throw new Error(`UNLOOP_EDITOR must be "desktop" or "browser", not "${choice}".`);
  if (process.platform !== "linux") return true;
  return Boolean((process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY) && findOnPath("code"));
}

/** Tests get a VS Code of their own: they cannot run in one that is already open. */
export function installDesktop(): Promise<string> {
  return downloadAndUnzipVSCode({ cachePath: CACHE });
}

export async function runDesktopCli(profile: Profile, args: readonly string[]): Promise<void> {
  const isWindows = process.platform === "win32";
  const cli =
    findOnPath(isWindows ? "code.cmd" : "code") ??
    resolveCliArgsFromVSCodeExecutablePath(await installDesktop(), { reuseMachineInstall: true })[0]!;
  // Windows runs a .cmd file only through its shell, which needs the quotes.
  const quote = (word: string): string => (isWindows ? `"${word}"` : word);
  runQuietly(quote(path.normalize(cli)), [...profile.args, ...args].map(quote), { shell: isWindows });
}
