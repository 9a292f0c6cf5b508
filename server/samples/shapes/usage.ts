import type { Declared, Form } from "./declared";
import type { Hint, Unwanted } from "./shape";

/** `item` is what iterating gives, `key` and `value` go with `get` and brackets, and `result` is what calling gives. */
export type Part = "item" | "key" | "value" | "result";

interface Facts {
  readonly id: number;
  readonly hints: Set<Hint>;
  readonly never: Set<Unwanted>;
  /** Kinds of value that occur besides those that type or use allow. */
  readonly also: Map<string, Form>;
  readonly literals: Set<string | number>;
  readonly patterns: Set<string>;
  readonly fields: Map<string, Usage>;
  readonly parts: Map<Part | number, Usage>;
  declared?: Declared;
}

let nextId = 0;

/** What the code expects of a value. Values that flow into one another, or are compared, are merged into one usage. */
export class Usage {
  private own: Facts | Usage = {
    id: nextId++,
    hints: new Set(),
    never: new Set(),
    also: new Map(),
    literals: new Set(),
    patterns: new Set(),
    fields: new Map(),
    parts: new Map(),
  };

  constructor(...hints: Hint[]) {
    this.note(...hints);
  }

  get facts(): Facts {
    return this.root().own as Facts;
  }

  note(...hints: Hint[]): this {
    for (const hint of hints) this.facts.hints.add(hint);
    return this;
  }

  has(...hints: Hint[]): boolean {
    return hints.some((hint) => this.facts.hints.has(hint));
  }

  field(name: string): Usage {
    return ensure(this.facts.fields, name);
  }

  /** A number stands for that parameter of a function. */
  part(part: Part | number): Usage {
    return ensure(this.facts.parts, part);
  }

  merge(other: Usage): this {
    const [kept, gone] = [this.root(), other.root()];
    if (kept === gone) return this;
    const { hints, never, also, literals, patterns, fields, parts, declared } = gone.facts;
    gone.own = kept;
    this.note(...hints);
    for (const what of never) this.facts.never.add(what);
    for (const [key, form] of also) this.facts.also.set(key, form);
    for (const literal of literals) this.facts.literals.add(literal);
    for (const pattern of patterns) this.facts.patterns.add(pattern);
    this.facts.declared ??= declared;
    for (const [name, usage] of fields) join(this.facts.fields, name, usage);
    for (const [part, usage] of parts) join(this.facts.parts, part, usage);
    return this;
  }

  private root(): Usage {
    return this.own instanceof Usage ? (this.own = this.own.root()) : this;
  }
}

export function listOf(item: Usage): Usage {
  const list = new Usage("array");
  list.part("item").merge(item).merge(list.part("value"));
  return list;
}

export function pairOf(first: Usage, second: Usage): Usage {
  const pair = new Usage();
  pair.field("0").merge(first);
  pair.field("1").merge(second);
  return pair;
}

function join<Key>(table: Map<Key, Usage>, key: Key, usage: Usage): void {
  if (table.has(key)) table.get(key)!.merge(usage);
  else table.set(key, usage);
}

function ensure<Key>(table: Map<Key, Usage>, key: Key): Usage {
  if (!table.has(key)) table.set(key, new Usage());
  return table.get(key)!;
}
