import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { printable, shownPath, type Colors } from "./terminal";

/** A unified diff that `git apply` takes. `before` is undefined for a new file. */
export function formatPatch(file: string, before: string | undefined, after: string, colors: Colors): string {
  const name = shownPath(file);
  const from = before === undefined ? "/dev/null" : `a/${name}`;
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(from, `b/${name}`, before ?? "", after, undefined, undefined, options);
  if (!colors.isColorSupported && !process.stdout.isTTY) return patch;
  const paints: Partial<Record<string, Colors["red"]>> = { "+": colors.green, "-": colors.red, "@": colors.cyan };
  return printable(patch.replaceAll("\r\n", "\n"))
    .split("\n")
    .map((line, index) => (index < 2 ? colors.bold(line) : (paints[line.charAt(0)]?.(line) ?? line)))
    .join("\n");
}
