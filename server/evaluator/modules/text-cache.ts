/** Keeps what was made from a text until the text changes. Beyond its budget, the least recently used go. */
export class TextCache<Value> {
  private readonly entries = new Map<string, { text: string; value: Value }>();
  private characters = 0;

  constructor(private readonly maxCharacters: number) {}

  get(key: string, text: string, make: () => Value): Value {
    const known = this.entries.get(key);
    const entry = known?.text === text ? known : { text, value: make() };
    this.remove(key);
    for (const oldest of this.entries.keys()) {
      if (this.characters + text.length <= this.maxCharacters) break;
      this.remove(oldest);
    }
    this.entries.set(key, entry);
    this.characters += text.length;
    return entry.value;
  }

  private remove(key: string): void {
    this.characters -= this.entries.get(key)?.text.length ?? 0;
    this.entries.delete(key);
  }
}
