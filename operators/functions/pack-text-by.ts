/**
 * Joins consecutive parts into texts that measure at most `maxSize`, such as
 * lines of a width. A part that is too big by itself stays whole.
 * @example
 * packTextBy(["to", "be", "or"], " ", (text) => text.length * 8, 40);
 * // => ["to be", "or"]
 */
export function packTextBy(
  parts: Iterable<string>,
  joiner: string,
  sizeOf: (text: string) => number,
  maxSize: number,
): string[] {
  const texts: string[] = [];
  let text = "";
  for (const part of parts) {
    if (text === "") {
      text = part;
    } else if (sizeOf(text + joiner + part) > maxSize) {
      texts.push(text);
      text = part;
    } else {
      text += joiner + part;
    }
  }
  return text === "" ? texts : [...texts, text];
}
