import path from "node:path";

/** Windows has no process groups. This command ends a process and all below it, which it can find only while that process lives. */
export function treeEnder(pid: number): [program: string, args: string[]] | undefined {
  if (process.platform !== "win32") return undefined;
  // By its full path, as Windows would look in the project's folder first.
  return [path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe"), ["/pid", String(pid), "/t", "/f"]];
}
