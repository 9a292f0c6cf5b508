import fs from "node:fs";
import path from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";
import { cachedTool, findOnPath, npmInstall, runQuietly } from "./tools";

// A headless Chromium that comes from npm with its own libraries and a font, so that it needs neither root nor a download site.
const PACKAGE = "@sparticuz/chromium";
const VERSION = "147.0.0";

const OFFLINE_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

const FONTS_CONFIG = `<fontconfig>
  <include ignore_missing="yes">/etc/fonts/fonts.conf</include>
  <dir prefix="relative">fonts</dir>
  <cachedir prefix="relative">font-cache</cachedir>
</fontconfig>
`;

function unpackChromium(folder: string): void {
  npmInstall(folder, "--save-exact", `${PACKAGE}@${VERSION}`);
  const unpacked = (name: string): Buffer =>
    brotliDecompressSync(fs.readFileSync(path.join(folder, "node_modules", PACKAGE, "bin", `${name}.br`)));
  fs.writeFileSync(path.join(folder, "chromium"), unpacked("chromium"), { mode: 0o755 });
  for (const archive of ["al2023.tar", "fonts.tar", "swiftshader.tar"]) {
    runQuietly("tar", ["-xf", "-", "--no-same-owner"], { cwd: folder, input: unpacked(archive) });
  }
  fs.writeFileSync(path.join(folder, "fonts.conf"), FONTS_CONFIG);
  fs.rmSync(path.join(folder, "node_modules"), { recursive: true });
}

export function installBrowser(): { executablePath: string; env?: NodeJS.ProcessEnv } {
  if (process.env.UNLOOP_BROWSER) return { executablePath: process.env.UNLOOP_BROWSER };
  if (process.arch !== "x64") {
    const executablePath = findOnPath("chromium", "chromium-browser", "google-chrome");
    if (!executablePath) throw new Error("The editor tests need Chromium: install it, or set UNLOOP_BROWSER to its path.");
    return { executablePath };
  }
  const folder = cachedTool(`chromium-${VERSION}`, unpackChromium);
  const env = { ...process.env, LD_LIBRARY_PATH: path.join(folder, "lib"), FONTCONFIG_FILE: path.join(folder, "fonts.conf") };
  return { executablePath: path.join(folder, "chromium"), env };
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ ...installBrowser(), args: OFFLINE_FLAGS, timeout: 120_000 });
}
