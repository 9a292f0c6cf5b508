import fs from "node:fs";
import path from "node:path";

/** A VS Code's settings and extensions, kept apart from the user's own. */
export interface Profile {
  readonly folder: string;
  /** The command-line options that select it. */
  readonly args: readonly string[];
}

/** No welcome pages, no chat panel, and nothing that reaches for the network. */
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "window.dialogStyle": "custom",
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "typescript.disableAutomaticTypeAcquisition": true,
  "npm.fetchOnlinePackageInfo": false,
  "json.schemaDownload.enable": false,
  "files.autoSave": "off",
};

export function createProfile(folder: string, settings: Record<string, unknown> = {}): Profile {
  const userData = path.join(folder, "data");
  fs.mkdirSync(path.join(userData, "User"), { recursive: true });
  fs.writeFileSync(path.join(userData, "User/settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...settings }, null, 2));
  return { folder, args: ["--user-data-dir", userData, "--extensions-dir", path.join(folder, "extensions")] };
}
