import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import type { Profile } from "./profile";
import { cachedTool, npmInstall, runQuietly } from "./tools";

// code-server is VS Code's own workbench and extension host, shown in a browser. It needs a newer Node than we do.
const VERSION = "4.139.1";
const NODE_VERSION = "24.21.0";
const NODE_PACKAGE = `node-linux-${process.arch}`;
const START_TIMEOUT_MS = 120_000;

export interface ServerOptions {
  readonly password?: string;
  readonly askForTrust?: boolean;
  /** Lets a window load extension tests. It also hides notifications and dialogs. */
  readonly hostsTests?: boolean;
}

export interface CodeServer {
  /** The address of a window on `folder`. Values in `payload` are paths on this machine. */
  urlOf(folder: string, payload?: Record<string, string>): string;
  stop(): Promise<void>;
}

export function installCodeServer(): { node: string; entry: string } {
  const folder = cachedTool(`code-server-${VERSION}`, (staging) => {
    npmInstall(staging, "--save-exact", `code-server@${VERSION}`, `${NODE_PACKAGE}@${NODE_VERSION}`);
    const vscode = path.join(staging, "node_modules/code-server/lib/vscode");
    npmInstall(vscode, "--omit=dev");
    npmInstall(path.join(vscode, "extensions"), "--omit=dev");
    fs.symlinkSync("node_modules", path.join(vscode, "node_modules.asar"));
  });
  const modules = path.join(folder, "node_modules");
  return { node: path.join(modules, NODE_PACKAGE, "bin/node"), entry: path.join(modules, "code-server/out/node/entry.js") };
}

function commandLine(profile: Profile, password?: string): [string, string[]] {
  const { node, entry } = installCodeServer();
  const config = path.join(profile.folder, "config.yaml");
  fs.writeFileSync(config, password ? `auth: password\npassword: "${password}"\n` : "auth: none\n", { mode: 0o600 });
  return [node, [entry, "--config", config, ...profile.args]];
}

/** With no gallery it asks no marketplace. From a VS Code terminal it would otherwise hand the command to that VS Code. */
function environment(profile: Profile): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VSCODE_|CODE_SERVER_|(HASHED_)?PASSWORD$|PORT$)/.test(name),
  );
  return { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: profile.folder };
}

export function installInCodeServer(profile: Profile, vsix: string): void {
  const [node, args] = commandLine(profile);
  runQuietly(node, [...args, "--install-extension", vsix, "--force"], { env: environment(profile) });
}

export async function startCodeServer(profile: Profile, options: ServerOptions): Promise<CodeServer> {
  const [node, args] = commandLine(profile, options.password);
  args.push("--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy");
  args.push("--disable-getting-started-override");
  if (!options.askForTrust) args.push("--disable-workspace-trust");
  if (options.hostsTests) args.push("--vscode-option", "enable-smoke-test-driver");
  // In a process group of its own, so that its extension hosts and their children can be ended with it.
  const child = spawn(node, args, { env: environment(profile), detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "exit");
  const kill = (): void => {
    try {
      process.kill(-child.pid!, "SIGKILL");
    } catch {
      // The group has already gone.
    }
  };
  process.on("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    if (!process.listeners(signal).includes(exitOnSignal)) process.on(signal, exitOnSignal);
  }

  let output = "";
  const host = await new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new Error(`code-server did not start:\n${output}`));
    const read = (chunk: Buffer): void => {
      output += chunk.toString();
      const address = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(output)?.[1];
      if (address) resolve(address);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(fail, reject);
    setTimeout(fail, START_TIMEOUT_MS).unref();
  });

  return {
    urlOf(folder, payload) {
      const pairs = Object.entries(payload ?? {}).map(([key, file]) => [key, `vscode-remote://${host}${encodeURI(file)}`]);
      const query = payload ? `&payload=${encodeURIComponent(JSON.stringify(pairs))}` : "";
      return `http://${host}/?folder=${encodeURIComponent(folder).replaceAll("%2F", "/")}${query}`;
    },
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}

/** A signal would otherwise end this process without running its `exit` handlers. */
function exitOnSignal(): void {
  process.exit(130);
}
