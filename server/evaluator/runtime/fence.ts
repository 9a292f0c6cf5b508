// Made-up values must not end up in anyone's files, mail or database. This keeps honest code from that; it is no sandbox.
import childProcess from "node:child_process";
import dgram from "node:dgram";
import dns from "node:dns";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import { devNull } from "node:os";
import threads from "node:worker_threads";
import { FENCED } from "./contract";
import { standIn } from "./stand-ins";

type Callable = (...args: unknown[]) => unknown;

const WRITES = [
  "writeFile appendFile copyFile cp rename rm rmdir unlink mkdir mkdtemp link symlink truncate",
  "chmod fchmod lchmod chown fchown lchown utimes futimes lutimes",
].flatMap((line) => line.split(" "));

export function raiseFence(): void {
  for (const name of WRITES) {
    // A temporary folder is named after its prefix.
    const result = (args: unknown[]): unknown => (name === "mkdtemp" ? args[0] : undefined);
    replace(fs, `${name}Sync`, () => standIn(`fs.${name}Sync`, (...args) => result(args)));
    replace(fs.promises, name, () => standIn(`fs.${name}`, async (...args) => result(args)));
    replace(fs, name, () =>
      standIn(`fs.${name}`, (...args: unknown[]) => {
        const done = args.at(-1);
        if (typeof done === "function") process.nextTick(done, null, result(args));
      }),
    );
  }
  replace(fs, "open", openingNothing);
  replace(fs, "openSync", openingNothing);
  replace(fs.promises, "open", openingNothing);

  for (const name of ["exec", "execFile", "execSync", "execFileSync", "spawn", "spawnSync", "fork"])
    replace(childProcess, name, () => answering(name));
  for (const name of ["fetch", "WebSocket", "EventSource"]) replace(globalThis, name, () => standIn(name));

  replace(net.Socket.prototype, "connect", () => refusing("the network"));
  replace(net.Server.prototype, "listen", () => refusing("the network"));
  for (const name of ["bind", "connect", "send"]) replace(dgram.Socket.prototype, name, () => refusing("the network"));
  for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    for (const name of Object.keys(owner).filter((key) => /^(lookup|resolve|reverse)/.test(key)))
      replace(owner, name, () => refusing("the network"));
  replace(process, "kill", () => standIn("process.kill", () => true));
  replace(process, "dlopen", () => refusing("native code"));
  replace(threads, "Worker", () => refusing("other threads"));
  syncBuiltinESMExports();
}

/** Only what this version of Node has. */
function replace(owner: object, name: string, make: (real: Callable) => unknown): void {
  const isLazy = owner === globalThis;
  if (!(name in owner)) return;
  const real = isLazy ? undefined : (owner as Record<string, unknown>)[name];
  Object.defineProperty(owner, name, { value: make(real as Callable), writable: true, configurable: true, enumerable: true });
}

function openingNothing(open: Callable): Callable {
  const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
  return (file, flags, ...rest) => {
    const writes =
      typeof flags === "number"
        ? flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)
        : typeof flags === "string" && /[wa+]/.test(flags);
    return writes ? open(devNull, "r+", ...rest) : open(file, flags, ...rest);
  };
}

/** A program that prints nothing. */
function answering(name: string): unknown {
  return standIn(name, (...args: unknown[]) => {
    const done = args.at(-1);
    if (typeof done === "function") process.nextTick(done, null, "", "");
    return /^exec.*Sync$/.test(name) ? "" : standIn(`${name}(…)`);
  });
}

function refusing(what: string): Callable {
  return function () {
    throw new Error(`${FENCED} ${what}.`);
  };
}
