import { _electron, type Page } from "playwright-core";
import { launchBrowser } from "./browser";
import { installInCodeServer, startCodeServer } from "./code-server";
import { installDesktop, runDesktopCli, usesDesktop } from "./desktop";
import type { Profile } from "./profile";

export interface WindowOptions {
  /** Leave the folder untrusted, in Restricted Mode. */
  readonly untrusted?: boolean;
  readonly viewport?: { readonly width: number; readonly height: number };
  /** Pixels a point, for sharp screenshots. */
  readonly scale?: number;
}

export interface Window {
  readonly page: Page;
  close(): Promise<void>;
}

export async function installVsix(profile: Profile, vsix: string): Promise<void> {
  if (usesDesktop()) await runDesktopCli(profile, ["--install-extension", vsix, "--force"]);
  else installInCodeServer(profile, vsix);
}

/** A real VS Code window on `folder`, under Playwright's control. */
export function openWindow(profile: Profile, folder: string, options: WindowOptions): Promise<Window> {
  return (usesDesktop() ? openOnDesktop : openInBrowser)(profile, folder, options);
}

async function openOnDesktop(profile: Profile, folder: string, { untrusted }: WindowOptions): Promise<Window> {
  const args = [...profile.args, "--no-sandbox", "--skip-welcome", "--skip-release-notes", "--disable-updates", folder];
  if (!untrusted) args.push("--disable-workspace-trust");
  const app = await _electron.launch({ executablePath: await installDesktop(), args });
  // A polite quit would stop to ask about unsaved files.
  return { page: await app.firstWindow(), close: () => app.evaluate((electron) => electron.app.exit()).catch(() => {}) };
}

async function openInBrowser(profile: Profile, folder: string, options: WindowOptions): Promise<Window> {
  const [server, browser] = await Promise.all([startCodeServer(profile, { askForTrust: options.untrusted }), launchBrowser()]);
  const page = await browser.newPage({
    viewport: options.viewport ?? { width: 1280, height: 860 },
    deviceScaleFactor: options.scale ?? 1,
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await page.goto(server.urlOf(folder), { timeout: 120_000 });
  return { page, close: () => browser.close().finally(() => server.stop()) };
}
