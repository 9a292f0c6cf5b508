import type { Fields, FunctionShape, Hint, InputShapes, ListShape, Shape, ShapeId, UnionShape } from "../shapes/shape";
import { groupOf, type Leaf, numbers, type Pool, strings, times } from "./leaves";
import { isEndFlagName, isFlagName, isListName, isQuantityName, isTimeName, textsFor, usualTextsFor, wordsOf } from "./plausible";

/** Source text by the name of the input. */
export type Values = Readonly<Record<string, string>>;

/** Where a sample departs from what comes naturally: the number of the option taken, by what is chosen. */
export type Choices = ReadonlyMap<string, number>;

export interface Option {
  readonly key: string;
  readonly count: number;
}

const WALKED_LENGTHS = [5, 4, 6, 3, 7, 8];
const OTHER_LENGTHS = [2, 1, 3, 0, 4];
const PACES = [1, 2, 5, 25, 400, 100_000];
const ODDNESS = { usual: 0.2, outOfOrder: 3.5, otherKind: 2.5 };
const LONGEST_CHAIN = 4;
const MAX_DEPTH = 9;
/** Past this many values, lists stay empty. */
const MAX_VALUES = 160;

interface Place {
  /** `posts[2].author`. */
  readonly path: string;
  readonly name: string;
  /** The shapes that it lies in. */
  readonly within: readonly ShapeId[];
  /** Its place among its like, if it is one of many. */
  readonly ordinal?: number;
  readonly isDistinct?: boolean;
  /** It lies in the last answer of a function that is asked until there is no more. */
  readonly isLast?: boolean;
}

const columnOf = ({ path }: Place): string => path.replace(/\[\d+\]/g, "[]");
const isMissing = (shape: Shape): boolean => shape.kind === "constant" && (shape.value ?? undefined) === undefined;
const returning = (text: string): string => (text === "undefined" ? "{}" : text.startsWith("{") ? `(${text})` : text);

/** Writes one sample as source text. The same choices give the same text. */
export class Teller {
  /** All that could have been chosen otherwise. Those that tests depend on are listed more often. */
  readonly options: Option[] = [];
  /** How far the choices take the sample from what a reader would expect. */
  oddness = 0;
  private readonly counts = new Map<string, number>();
  private readonly names = new Map<number, string>();
  private values = 0;

  /** `isPlain` text uses none of helpers.ts, and has short lists. */
  constructor(
    private readonly given: InputShapes,
    private readonly choices: Choices = new Map(),
    private readonly isPlain = false,
  ) {
    // Values that the code compares go by one name, so that they come from one pool.
    const name = (id: ShapeId, as: string): void => {
      if (this.nameOf(id) === undefined && this.isUsed(id, "equated", "key")) this.names.set(given.uses[id]!.id, as);
    };
    for (const shape of given.shapes) for (const [field, id] of "fields" in shape ? shape.fields : []) name(id, field);
    for (const [input, id] of given.inputs) name(id, input);
  }

  tell(): Values {
    const walkedFirst = [...this.given.inputs].sort(([, a], [, b]) => +this.isUsed(b, "walked") - +this.isUsed(a, "walked"));
    return Object.fromEntries(walkedFirst.map(([name, id]) => [name, this.of(id, { path: name, name, within: [] })]));
  }

  private isUsed(id: ShapeId, ...hints: Hint[]): boolean {
    return hints.some((hint) => this.given.uses[id]!.hints.includes(hint));
  }

  private nameOf(id: ShapeId): string | undefined {
    return this.names.get(this.given.uses[id]!.id);
  }

  private choose<T>(key: string, options: readonly T[], natural = 0, oddness = ODDNESS.usual): T {
    if (options.length > 1) this.options.push({ key, count: options.length });
    if (this.choices.has(key)) this.oddness += oddness;
    return options[(this.choices.get(key) ?? natural) % options.length]!;
  }

  /** One of many can be chosen by itself, or together with all its like. */
  private chooseEach<T>(place: Place, what: string, options: readonly T[], natural: number, oddness?: number): T {
    const forAll = this.choose(`${what} ${columnOf(place)}`, [...options.keys()], natural, oddness);
    return place.ordinal === undefined ? options[forAll]! : this.choose(`${what} ${place.path}`, options, forAll, oddness);
  }

  private of(id: ShapeId, place: Place): string {
    const shape = this.given.shapes[id]!;
    const inner = { ...place, within: [...place.within, id] };
    this.values++;
    if (place.within.length > MAX_DEPTH || place.within.filter((each) => each === id).length >= LONGEST_CHAIN) return "undefined";
    switch (shape.kind) {
      case "constant":
        return JSON.stringify(shape.value) ?? "undefined";
      case "number":
        return this.leaf(id, place, (leaf) => numbers(shape, leaf, this.given));
      case "string":
        return this.leaf(id, place, (leaf) => strings(shape, leaf));
      case "date":
        return this.leaf(id, place, (leaf) => times(leaf, (time) => `new Date(${time})`));
      case "bigint":
        return `${(place.ordinal ?? 0) + 1}n`;
      case "symbol":
        return "Symbol()";
      case "regexp":
        return this.choose(place.path, ["/a/", "/p/", "/\\w/g"]);
      case "union":
        return this.union(id, shape, place);
      case "promise":
        return `Promise.resolve(${this.of(shape.value, inner)})`;
      case "tuple": {
        const items = shape.items.map((item, at) => this.of(item, { ...inner, path: `${place.path}.${at}` })).join(", ");
        return shape.maker ? `${shape.maker}(${items})` : `[${items}]`;
      }
      case "object": {
        const fields = this.fields(shape.fields, inner);
        const isBlank = place.ordinal !== undefined && shape.fields.length === 0;
        return isBlank ? `{ id: ${place.ordinal! + 1} }` : fields;
      }
      case "table":
        return this.table(id, shape, inner);
      case "list":
        return this.list(id, shape, inner);
      case "function": {
        const usual = this.standIn(id, shape, inner);
        const mayFail = this.isUsed(id, "guarded") && !this.isUsed(id, "class") && place.ordinal === undefined;
        const failing = mayFail ? this.choose(`failing ${place.path}`, ["", "[2]", "[1, 2]", "[1, 2, 3]"]) : "";
        return this.withFields(failing ? `failsOn(${failing}, ${usual})` : usual, shape.fields, inner);
      }
    }
  }

  private leaf(id: ShapeId, place: Place, poolOf: (leaf: Leaf) => Pool): string {
    const isTested = this.isUsed(id, "equated", "ordered", "tested", "key");
    const isSpread =
      place.ordinal !== undefined && this.given.shapes[id]!.kind !== "string" ? isTested || this.isUsed(id, "number") : false;
    const pace =
      isSpread || this.isUsed(id, "time") || this.given.shapes[id]!.kind === "date" ? this.choose(`pace ${id}`, PACES) : 1;
    const name = /^[A-Z]/.test(place.name) ? place.name : (this.nameOf(id) ?? place.name);
    const { texts, natural } = poolOf({
      name,
      uses: this.given.uses[id]!.hints,
      ordinal: place.ordinal,
      isDistinct: !!place.isDistinct,
      pace,
    });
    this.oddness += Math.log10(pace) / 100;
    // Asking twice makes it likelier to be changed.
    if (isTested || place.ordinal === undefined) this.chooseEach(place, "value", texts, natural, 0);
    const isOrdered =
      this.isUsed(id, "time", "number", "ordered") || this.given.shapes[id]!.kind === "date" || isTimeName(wordsOf(name));
    return this.chooseEach(place, "value", texts, natural, isOrdered ? ODDNESS.outOfOrder : ODDNESS.usual);
  }

  private union(id: ShapeId, { options, isGuess }: UnionShape, place: Place): string {
    const { shapes } = this.given;
    const all = options.map(({ shape }) => shape);
    const missing = all.filter((each) => isMissing(shapes[each]!));
    let present = all.filter((each) => !missing.includes(each));
    const times = (each: ShapeId): number => place.within.filter((outer) => outer === each).length;
    const isDeep = place.within.length > MAX_DEPTH - 3 || this.values > MAX_VALUES;
    const longest = (each: ShapeId): number => (this.isUsed(each, "walked") ? LONGEST_CHAIN : 2);
    const shallow = present.filter((each) => times(each) < longest(each) && !(isDeep && "fields" in shapes[each]!));
    if (shallow.length + missing.length > 0) present = shallow;
    const isFlag = present.every((each) => typeof (shapes[each] as { value?: unknown }).value === "boolean");
    if (isFlag && !isEndFlagName(wordsOf(place.name))) present.reverse();
    if (!isFlag && isGuess && present.length > 1 && !options.some(({ shape }) => this.isTypeTested(shape))) {
      const words = wordsOf(this.nameOf(id) ?? place.name);
      const fitting = present.findIndex((each) => shapes[each]!.kind === (isQuantityName(words) ? "number" : "string"));
      present = [this.choose(`kind ${this.given.uses[id]!.id}`, present, Math.max(0, fitting))];
    }
    // A flag that filters items cuts across their groups, so that it takes none away whole.
    const isFilter = isFlag && /\]\.\w+$/.test(place.path) && !place.path.includes("()") && !this.isUsed(id, "equated", "key");
    const turn = isFilter ? +(place.ordinal! % 3 !== 1) : groupOf(place.ordinal);
    const usual = (present.length > 2 ? (place.ordinal ?? 0) : turn) % Math.max(1, present.length);
    const isEnd = place.isLast && this.isUsed(id, "tested") && !/^(ok|success)$/.test(place.name);
    const natural = isEnd ? present.length + missing.length - 1 : usual;
    const isBare = isFlag && isGuess && present.length > 0 && !this.isUsed(id, "boolean") && !isFlagName(wordsOf(place.name));
    const chosen = this.chooseEach(place, "option", [...present, ...missing], isBare && !isEnd ? 0 : natural);
    return isBare ? this.somethingOrNothing(chosen === present[0], place) : this.of(chosen, place);
  }

  /** For a value of which the code only asks whether it is there. */
  private somethingOrNothing(isThere: boolean, { name, ordinal }: Place): string {
    const texts = textsFor(wordsOf(name), ordinal === undefined);
    return isThere ? JSON.stringify(texts[(ordinal ?? 0) % texts.length]) : "null";
  }

  private isTypeTested(id: ShapeId): boolean {
    return this.isUsed(id, "may-be-string", "may-be-number", "may-be-array", "may-be-function");
  }

  private fields(fields: Fields, place: Place): string {
    const entries = fields.flatMap(([name, id]) => {
      const text = this.of(id, { ...place, path: `${place.path}.${name}`, name });
      return text === "undefined" ? [] : [`${keyText(JSON.stringify(name))}: ${text}`];
    });
    return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
  }

  private withFields(text: string, fields: Fields, place: Place): string {
    return fields.length > 0 ? `Object.assign(${text}, ${this.fields(fields, place)})` : text;
  }

  /** The places of the things in a list, a table or a function's answers. They are counted on from one list to the next. */
  private many(length: number, place: Place): Place[] {
    const first = this.counts.get(columnOf(place)) ?? 0;
    this.counts.set(columnOf(place), first + length);
    return Array.from({ length }, (_, at) => ({ ...place, path: `${place.path}[${at}]`, ordinal: first + at }));
  }

  private lengthOf(id: ShapeId, item: ShapeId, place: Place): number {
    const { within, ordinal } = place;
    const depth = within.filter((each) => each === id || each === item).length;
    if (depth > (this.isPlain ? 1 : 3) || within.length > MAX_DEPTH - 2 || this.values > MAX_VALUES) return 0;
    if (this.isPlain) return ordinal === undefined ? 3 : 2;
    const isMain = this.isUsed(id, "walked") || (this.isUsed(id, "indexed") && this.given.shapes[id]!.kind === "list");
    if (isMain && ordinal === undefined && depth === 1) return this.choose(`length ${place.path}`, WALKED_LENGTHS);
    const natural =
      this.isUsed(id, "filled") || place.isLast ? 3 : ordinal === undefined ? 0 : depth > 1 ? [1, 3][ordinal % 2]! : ordinal % 2;
    return this.chooseEach(place, "length", OTHER_LENGTHS, natural);
  }

  private table(id: ShapeId, { as, key, value }: Shape & { kind: "table" }, place: Place): string {
    const entries = this.many(this.lengthOf(id, value, place), place).map((entry, at) => [
      this.of(key, { ...entry, path: `${entry.path} key`, name: "key", ordinal: at, isDistinct: true }),
      this.of(value, entry),
    ]);
    const distinct = [...new Map(entries as [string, string][])];
    if (as === "map")
      return distinct.length > 0 ? `new Map([${distinct.map((pair) => `[${pair.join(", ")}]`).join(", ")}])` : "new Map()";
    return distinct.length > 0 ? `{ ${distinct.map(([name, text]) => `${keyText(name)}: ${text}`).join(", ")} }` : "{}";
  }

  private list(id: ShapeId, shape: ListShape, place: Place): string {
    if (
      shape.asText !== undefined &&
      this.choose(`text ${id}`, [false, true], +this.looksLikeText(shape.asText, place), ODDNESS.otherKind)
    )
      return this.of(shape.asText, place);
    const items = this.many(this.lengthOf(id, shape.item, place), place).map((item) =>
      this.of(shape.item, {
        ...item,
        isDistinct: shape.as === "set" || (place.ordinal === undefined && !this.isUsed(id, "walked", "indexed")),
      }),
    );
    return this.withFields(LISTS[shape.as](`[${items.join(", ")}]`), shape.fields, place);
  }

  private looksLikeText(id: ShapeId, { name }: Place): boolean {
    const words = wordsOf(name);
    if (this.isUsed(id, "equated", "key", "text", "time") || /^ (s|str|string|text|source|src|input) $/.test(words)) return true;
    return !isListName(words) && !this.isUsed(id, "iterated", "walked", "indexed");
  }

  private standIn(id: ShapeId, { result, ending }: FunctionShape, place: Place): string {
    const declared = this.given.shapes[result]!;
    const answer = declared.kind === "promise" ? declared.value : result;
    const isClass = this.isUsed(id, "class");
    const isLone = place.ordinal === undefined && !this.isPlain;
    const name = isClass ? place.name : place.name.replace(/^(get|fetch|find|load|read|list|create)(?=[A-Z])/, "");
    const called = { ...place, path: `${place.path}()`, name };
    if (isClass && !this.isUsed(id, "called-for-result"))
      return this.isPlain ? "class {}" : `answers(${this.choose(place.path, ["true, false", "false, true", "true", "false"])})`;
    if (isLone && !isClass && this.isUsed(id, "takes-arguments") && declared.kind !== "promise" && this.isAnyText(answer, name))
      return `echo(${JSON.stringify(place.name)})`;
    const isSource = this.isUsed(result, "walked");
    const natural = this.isUsed(id, "runs-dry", "polled") ? 2 : +((this.isUsed(id, "takes-arguments") || isClass) && !isSource);
    const helper = isLone ? this.choose(`helper ${place.path}`, ["", "answers", "inTurn"], natural) : "";
    const places = helper ? this.many(this.choose(`answers ${place.path}`, [3, 4, 5, 2]), called) : [called];
    const isEnding = (at: number): boolean => helper === "inTurn" && ending === undefined && at === places.length - 1;
    const results = places.map((each, at) => this.of(answer, { ...each, isLast: isEnding(at) }));
    if (helper === "inTurn" && ending !== undefined) results.push(this.of(ending, called));
    if (isClass && (this.isPlain || !helper)) return `function () { return ${results[0]}; }`;
    if (!isClass && new Set(results).size === 1) return `${answer === result ? "" : "async "}() => ${returning(results[0]!)}`;
    // `await` takes a plain value as well.
    const isPromised = answer !== result && !this.isUsed(result, "awaited");
    return `${helper}(${results.map((text) => (isPromised ? `Promise.resolve(${text})` : text)).join(", ")})`;
  }

  /** Whether the code only passes the value on, and its name suggests nothing. */
  private isAnyText(id: ShapeId, name: string): boolean {
    const shape = this.given.shapes[id]!;
    const words = wordsOf(name);
    const options =
      shape.kind === "union" && shape.isGuess ? shape.options.map((option) => this.given.shapes[option.shape]!) : [shape];
    const isText = options.some((each) => each.kind === "string");
    const isSuggestive = isQuantityName(words) || isTimeName(words) || usualTextsFor(words);
    return isText && !isSuggestive && !this.isUsed(id, "equated", "ordered", "key", "tested", "time", "numeric", "searched");
  }
}

const LISTS: Readonly<Record<ListShape["as"], (items: string) => string>> = {
  array: (items) => items,
  "array-like": (items) => items,
  "live-list": (items) => items,
  iterable: (items) => items,
  set: (items) => (items === "[]" ? "new Set()" : `new Set(${items})`),
  "typed-array": (items) => `new Uint8Array(${items})`,
  iterator: (items) => `${items}.values()`,
  "built-in-iterator": (items) => `${items}.values()`,
  "async-iterable": (items) => `(async function* () { yield* ${items}; })()`,
  "async-iterator": (items) => `(async function* () { yield* ${items}; })()`,
  cursor: (items) =>
    `((items) => ({ hasNext: () => items.length > 0, peek: () => items[0], next: () => items.shift() }))(${items})`,
};

function keyText(text: string): string {
  return /^"(?!__proto__)[a-zA-Z_$][\w$]*"$/.test(text)
    ? text.slice(1, -1)
    : /^(\d+|"(?!__proto__).*")$/.test(text)
      ? text
      : `[${text}]`;
}
