import { createHash } from "node:crypto";

/** Editors drop the byte-order mark and even out line ends, and neither moves a line or a column. */
export function fingerprint(text: string): string {
  return createHash("sha256")
    .update(text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"))
    .digest("hex");
}
