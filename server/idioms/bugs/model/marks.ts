import type { LoopNode } from "../../../analysis/file-index";

/** A rule's `looksAt`: the loop's text has every one of these marks. */
export function showing(...marks: readonly RegExp[]): (node: LoopNode) => boolean {
  return (node) => {
    const text = node.getSourceFile().text.slice(node.pos, node.end);
    return marks.every((mark) => mark.test(text));
  };
}
