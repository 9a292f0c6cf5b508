import { execFile, spawn, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { CHANNEL_FD } from "./channel";
import { treeEnder } from "./process-tree";

export interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
  readonly error?: Error;
}

/** A process that left the group can hold the pipes open for ever. */
const PIPE_GRACE_MS = 200;

/** One child process, which runs at most one job. */
export class Child {
  readonly channel: Socket;
  readonly stdout: Socket;
  readonly stderr: Socket;
  /** Settles once the process is gone and its pipes are read. */
  readonly ended: Promise<Ending>;
  private readonly process: ChildProcess;
  private hasExited = false;
  private isEnding = false;

  constructor(
    script: string,
    readonly memoryMb: number,
  ) {
    this.process = spawn(process.execPath, [`--max-old-space-size=${memoryMb}`, script], {
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      // Its own process group, to be ended as a whole.
      detached: process.platform !== "win32",
      windowsHide: true,
      // On the desktop the runtime is the editor's own executable. The parent's options, a debug port say, are not for the child.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", NODE_OPTIONS: undefined, FORCE_COLOR: undefined },
    });
    this.channel = this.process.stdio[CHANNEL_FD] as Socket;
    this.stdout = this.process.stdout as Socket;
    this.stderr = this.process.stderr as Socket;
    // A broken pipe means that the process has ended, which `ended` reports.
    for (const pipe of this.pipes()) pipe.setEncoding("utf8").on("error", () => {});
    this.ended = new Promise((resolve) => {
      this.process.on("error", (error) => {
        this.hasExited = true;
        resolve({ code: null, signal: null, error });
      });
      this.process.on("exit", () => {
        // On Windows the id may already be another process's.
        if (process.platform !== "win32") this.kill();
        this.hasExited = true;
        setTimeout(() => this.pipes().forEach((pipe) => pipe.destroy()), PIPE_GRACE_MS).unref();
      });
      this.process.on("close", (code, signal) => resolve({ code, signal }));
    });
  }

  get isAlive(): boolean {
    return !this.hasExited && !this.isEnding;
  }

  /** Whether this child keeps the parent running. A spare must not. */
  holdParent(holds: boolean): void {
    for (const handle of [this.process, ...this.pipes()]) handle[holds ? "ref" : "unref"]();
  }

  kill(): void {
    const { pid } = this.process;
    if (pid === undefined || this.hasExited) return;
    const ender = treeEnder(pid);
    if (ender) {
      if (!this.isEnding) execFile(...ender, { windowsHide: true }, () => this.process.kill("SIGKILL"));
      this.isEnding = true;
      return;
    }
    try {
      process.kill(-pid, "SIGKILL");
    } catch {
      // Nothing of the group is left.
    }
  }

  private pipes(): Socket[] {
    return [this.channel, this.stdout, this.stderr];
  }
}
