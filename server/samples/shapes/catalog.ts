import type { Fields, ListKind, Shape, ShapeId, Unwanted, Use } from "./shape";
import { type Declared, type Form, NULL, UNDEFINED } from "./declared";
import { guessForms, isIterator, isPosition, mainForm, mayBeText, namedFields } from "./guess";
import { Usage } from "./usage";

/** Past this many, types that go on unfolding are left to their use, which is finite. */
const MAX_SHAPES = 600;
const MAX_SPREAD_FIELDS = 6;
const MAX_REQUIRED_FIELDS = 16;
const BUILT_IN_LISTS = /^(array|set|typed-array|array-like|live-list)$/;

/** Turns declared types, and use where there are none, into the shapes from which inputs are generated. */
export class Catalog {
  readonly shapes: Shape[] = [];
  readonly uses: Use[] = [];
  private readonly known = new Map<string, ShapeId>();
  private readonly unused = new Usage();

  /** `names` are the properties that the code mentions anywhere; no others are generated. Without it, all that a type requires are. */
  constructor(
    private readonly names: ReadonlySet<string> | undefined,
    private readonly never: readonly Unwanted[] = [],
  ) {}

  shapeOf(usage: Usage, declared?: Declared): ShapeId {
    const stated = this.shapes.length < MAX_SHAPES ? (declared?.() ?? usage.facts.declared?.()) : undefined;
    const forms = this.formsOf(usage, stated);
    const isMissing = ({ kind, constant }: Form): boolean => kind === "constant" && (constant ?? undefined) === undefined;
    const isMentioned = ({ constant }: Form): boolean => usage.facts.literals.has(constant as string);
    const options = forms.map((form) => ({
      shape: this.shapeOfForm(usage, form, !stated),
      weight: isMissing(form) ? 1 : isMentioned(form) ? 4 + forms.length : 4,
    }));
    // Shrinking moves towards the first.
    return options.length === 1
      ? options[0]!.shape
      : this.add({ kind: "union", options: options.sort((a, b) => b.weight - a.weight), isGuess: !stated }, usage);
  }

  private add(shape: Shape, usage: Usage): ShapeId {
    const isFilled = !usage.has("iterated") && namedFields(usage).some((name) => /^(push|unshift|add|set)$/.test(name));
    this.uses.push({ id: usage.facts.id, hints: [...usage.facts.hints, ...(isFilled ? (["filled"] as const) : [])] });
    return this.shapes.push(shape) - 1;
  }

  private formsOf(usage: Usage, stated: readonly Form[] | undefined): readonly Form[] {
    const { never } = usage.facts;
    const forms = (stated ?? guessForms(usage)).flatMap((form) => this.refined(form, usage, !stated));
    const isRuledOut = ({ kind, constant }: Form): boolean =>
      kind === "constant"
        ? (never.has("falsy") && !constant) || never.has(String(constant) as Unwanted)
        : never.has("string") && kind === "string";
    const allowed = forms.filter((form) => !isRuledOut(form));
    return [...(allowed.length > 0 ? allowed : forms), ...usage.facts.also.values()];
  }

  private refined(form: Form, usage: Usage, isGuess: boolean): readonly Form[] {
    if (form.kind === "array-like" && usage.has("live")) return [{ ...form, kind: "live-list" }];
    const isOnlyWalked = usage.has("source") && !usage.has("array", "inert", "indexed") && usage.facts.fields.size === 0;
    if (form.kind === "iterable" && !isGuess) return [{ ...form, kind: "array" }, ...(usage.has("array", "inert") ? [] : [form])];
    if (form.kind === "array" && isGuess && isOnlyWalked) return [form, { kind: "iterable" }];
    if (form.kind !== "object") return [form];
    const used = mainForm(usage);
    if (form.isVague) return [used && !/^(string|number)$/.test(used.kind) ? used : form];
    if (used?.kind === "cursor" || isIterator(usage)) return [{ ...form, kind: used!.kind }];
    return [
      usage.has("iterated", "async-iterated") ? { ...form, kind: usage.has("iterated") ? "iterable" : "async-iterable" } : form,
    ];
  }

  private shapeOfForm(usage: Usage, form: Form, isGuess = false): ShapeId {
    const key = JSON.stringify([usage.facts.id, form.kind, form.id, form.constant, form.constant === null, !!form.item]);
    if (!this.known.has(key)) {
      // Its place is taken first, for the shapes inside it that lead back to it.
      const id = this.add({ kind: "constant" }, usage);
      this.known.set(key, id);
      const shape = this.describe(usage, form);
      const isAmbiguous = isGuess && shape.kind === "list" && shape.as === "array" && mayBeText(usage);
      this.shapes[id] = isAmbiguous ? { ...shape, asText: this.shapeOfForm(usage, { kind: "string" }) } : shape;
    }
    return this.known.get(key)!;
  }

  private describe(usage: Usage, form: Form): Shape {
    const { literals } = usage.facts;
    const never = [...this.never, ...usage.facts.never];
    switch (form.kind) {
      case "constant":
        return { kind: "constant", value: form.constant };
      case "number": {
        const least = usage.has("positive") ? 1 : usage.has("count") ? 0 : undefined;
        return { kind: "number", literals: [...literals].filter((literal) => typeof literal === "number"), never, least };
      }
      case "string":
        return { kind: "string", ...textsOf(usage), never };
      case "bigint":
      case "symbol":
      case "date":
      case "regexp":
        return { kind: form.kind };
      case "promise":
        return { kind: "promise", value: this.shapeOf(usage, form.item ?? (() => guessForms(usage))) };
      case "tuple": {
        const length =
          form.items?.length ?? Math.min(16, Math.max(...[...usage.facts.fields.keys()].filter(isPosition).map(Number)) + 1);
        return {
          kind: "tuple",
          items: Array.from({ length }, (_, at) =>
            this.shapeOf(form.maker ? this.unused : usage.field(String(at)), form.items?.[at]),
          ),
          maker: form.maker,
        };
      }
      case "map":
      case "dictionary":
        return this.table(usage, form, form.kind);
      case "object":
        return { kind: "object", fields: this.fieldsOf(usage, form) };
      case "function":
        return this.standIn(usage, form);
      default:
        return this.list(usage, form, form.kind);
    }
  }

  private fieldsOf(usage: Usage, { members }: Form, isBuiltIn: (name: string) => boolean = () => false): Fields {
    const declared = members?.();
    const copied = usage.has("spread", "keyed", "indexed") ? [...(declared?.keys() ?? [])].slice(0, MAX_SPREAD_FIELDS) : [];
    // A property that is read somewhere may be read from this object, by a way that the inference did not follow.
    const mentioned = this.names ? [...(declared?.keys() ?? [])].filter((name) => this.names!.has(name)) : requiredOf(declared);
    const names = [...new Set([...mentioned, ...copied, ...namedFields(usage)])].filter(
      (name) => !isBuiltIn(name) && !(name in Object.prototype),
    );
    const isAbsent = (name: string): boolean =>
      !!declared && !declared.has(name) && !name.startsWith("#") && !isThere(usage.facts.fields.get(name));
    return names
      .filter((name) => !isAbsent(name))
      .map((name) => {
        const field = usage.facts.fields.get(name) ?? this.unused;
        return [
          name,
          this.shapeOf(/^(length|size)$/.test(name) && !field.has("function") ? new Usage("count") : field, declared?.get(name)),
        ];
      });
  }

  private table(usage: Usage, form: Form, as: "map" | "dictionary"): Shape {
    const [key, value] = [usage.part("key"), usage.part("value")];
    if (as === "map") {
      key.merge(usage.part("item").field("0"));
      value.merge(usage.part("item").field("1"));
    }
    for (const name of as === "dictionary" ? namedFields(usage) : []) {
      key.facts.literals.add(name);
      value.merge(usage.field(name));
    }
    const text: Declared = () => [{ kind: key.has("number") ? "number" : "string" }];
    return {
      kind: "table",
      as,
      key: this.shapeOf(key, form.key ?? (as === "map" ? undefined : text)),
      value: this.shapeOf(value, form.item),
    };
  }

  private list(usage: Usage, form: Form, as: ListKind): Shape {
    const item = usage.part("item").merge(usage.part("value"));
    if (as === "set") item.merge(usage.part("key"));
    for (const [name, field] of usage.facts.fields) {
      if (isPosition(name)) item.merge(field);
      else if (as === "cursor" ? /^(next|peek)$/.test(name) : name === "next")
        item.merge(as === "cursor" ? field.part("result") : field.part("result").field("value"));
    }
    const declared: Declared | undefined =
      as === "typed-array"
        ? () => [{ kind: "number" }]
        : as === "cursor"
          ? form.members?.().get("next")?.()?.[0]?.item
          : form.item;
    const isBuiltIn = (name: string): boolean =>
      BUILT_IN_LISTS.test(as)
        ? !!form.id ||
          !!form.item ||
          name in Array.prototype ||
          name in Set.prototype ||
          name in Uint8Array.prototype ||
          name === "item"
        : /^(next|hasNext|peek|return|throw)$/.test(name);
    const mayBeUndefined = declared?.()?.some(isUndefined) ?? (!mainForm(item) || item.has("tested", "may-be-undefined"));
    return {
      kind: "list",
      as,
      item: this.shapeOf(item, declared),
      fields: this.fieldsOf(usage, form, isBuiltIn),
      isNeverEmpty: usage.has("not-empty"),
      mayHaveHoles:
        as === "array" &&
        (usage.has("sparse") ||
          (usage.has("may-have-holes") && !usage.has("dense") && mayBeUndefined && item.facts.never.size === 0)),
    };
  }

  private standIn(usage: Usage, form: Form): Shape {
    const result = usage.part("result");
    const isIgnored = usage.has("called-for-effect") && !usage.has("called-for-result");
    const isPromised = result.has("awaited") && (isIgnored || !(form.item?.() ?? result.facts.declared?.()));
    const value = isIgnored ? this.shapeOfForm(this.unused, UNDEFINED) : this.shapeOf(result, form.item);
    const ending = result.has("may-be-null") ? NULL : result.has("may-be-undefined", "tested") ? UNDEFINED : undefined;
    const isRecorded = usage.has("has-effects") && !usage.has("pure");
    return {
      kind: "function",
      result: isPromised ? this.add({ kind: "promise", value }, result) : value,
      fields: this.fieldsOf(usage, form, (name) => name in Function.prototype),
      isRecorded,
      usesThis: !usage.has("ignores-this"),
      needsThis: usage.has("needs-this"),
      mayThrow: usage.has("throws") || (isRecorded && usage.has("may-throw") && !usage.has("never-throws")),
      ending: isRecorded && usage.has("runs-dry") && ending ? this.shapeOfForm(this.unused, ending) : undefined,
    };
  }
}

/** Whether a member that its owner's type lacks has to exist all the same, as one of a base class that was not found. */
function isThere(field: Usage | undefined): boolean {
  return !!field && (!!field.facts.declared || (field.has("function") && !field.has("may-be-undefined")));
}

function requiredOf(members: ReadonlyMap<string, Declared> = new Map()): string[] {
  const names = [...members.keys()].filter((name) => !/^(__@|#|__#)/.test(name));
  const required = names.filter((name) => !members.get(name)!()?.some(isUndefined));
  return (required.length > 0 ? required : names).slice(0, MAX_REQUIRED_FIELDS);
}

function isUndefined({ kind, constant }: Form): boolean {
  return kind === "constant" && constant === undefined;
}

/** The texts that a string is compared with, as a whole or a character at a time. */
function textsOf(usage: Usage): { literals: string[]; patterns: string[] } {
  const { fields, parts } = usage.facts;
  const codes = ["charCodeAt", "codePointAt"].flatMap((name) => [...(fields.get(name)?.part("result").facts.literals ?? [])]);
  const pieces = [
    usage,
    parts.get("value"),
    parts.get("item"),
    fields.get("0"),
    ...[...fields.values()].map(({ facts }) => facts.parts.get("result")),
  ];
  const characters = codes.flatMap((code) =>
    typeof code === "number" && code > 0 && code < 0x10000 ? [String.fromCharCode(code)] : [],
  );
  const literals = pieces.flatMap((piece) => [...(piece?.facts.literals ?? [])]).filter((literal) => typeof literal === "string");
  return {
    literals: [...new Set([...literals, ...characters])],
    patterns: pieces.flatMap((piece) => [...(piece?.facts.patterns ?? [])]),
  };
}
