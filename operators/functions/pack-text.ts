/**
 * Joins consecutive parts into texts of at most `maxLength` characters. A part
 * that is too long by itself stays whole. No text is empty.
 * @example
 * packText(["to", "be", "or", "not"], " ", 5);
 * // => ["to be", "or", "not"]
 */
export function packText(
  parts: Iterable<string>,
  joiner: string,
  maxLength: number,
): string[] {
  const texts: string[] = [];
  let text = "";
  for (const part of parts) {
    if (text === "") {
      text = part;
    } else if (text.length + joiner.length + part.length > maxLength) {
      texts.push(text);
      text = part;
    } else {
      text += joiner + part;
    }
  }
  if (text !== "") {
    texts.push(text);
  }
  return texts;
}
