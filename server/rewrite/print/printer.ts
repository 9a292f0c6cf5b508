import { ts } from "ts-morph";
import { type Comment, commentsAfter, commentsBefore, literalSpans, startOf } from "../../analysis/comments";
import {
  type Callback,
  type Chain,
  type Code,
  Level,
  type Library,
  type Link,
  type Name,
  type Parameter,
  type Quote,
  type Result,
  someCode,
  type Template,
  usesName,
} from "../../idioms/plan/code";
import { adjoined, asStatementStart, isPrintedClosed, makesRunOn, mayEndInComment, startsDangerously } from "./joints";
import { after, columns, dedent, ENDLESS, fits, indented, KEPT_BREAK, type Room } from "./layout";
import { levelAt, levelOf } from "./levels";
import { guardAfter, indentAt, type Style } from "./style";

export interface Words {
  readonly style: Style;
  readonly constantKeyword: string;
  readonly names: ReadonlyMap<Name, string>;
  libraryName(code: Library): string;
  /** What comes before the value in a declaration: `const total: number = `. */
  declaration(result: Result): string;
  /** The lines of comment that go above a callback or a loop. */
  notesOn(code: Code): string;
  /** Whether a comment is the rewrite's to place. */
  owns(comment: Comment): boolean;
}

/** The comments that travel with one of the user's statements. */
export function commentsAround(code: Code, owns: Words["owns"]): { before: Comment[]; after: Comment[] } {
  const node = code.kind === "quote" ? code.node : undefined;
  return node
    ? {
        before: commentsBefore(node).filter((comment) => comment.start < startOf(node) && owns(comment)),
        after: commentsAfter(node).filter(owns),
      }
    : { before: [], after: [] };
}

export function declaresFunction(code: Code | undefined): boolean {
  return code?.kind === "result" && code.value.kind === "callback";
}

export function commentText(file: ts.SourceFile, { start, text }: Comment): string {
  return dedent(text, indentAt(file.text, start));
}

/** Turns a plan's code into text with no indentation of its own, breaking lines where they would be too long. */
export class Printer {
  private readonly destructured = new Set<Name>();

  constructor(private readonly words: Words) {}

  statements(list: readonly Code[], width: number): string {
    let isOpenEnded = false;
    const lines = list.map((code, at) => {
      const { before, after } = commentsAround(code, this.words.owns);
      const node = code.kind === "quote" ? code.node : undefined;
      const wasSetOff =
        at > 0 && node && /\n[ \t]*\r?\n/.test(node.getSourceFile().text.slice(node.pos, before[0]?.start ?? node.getStart()));
      const gap = wasSetOff || declaresFunction(list[at - 1]) ? "\n" : "";
      const comments = before.map((comment) => `${commentText(node!.getSourceFile(), comment)}\n`).join("");
      const whole = this.print(code, { width, used: 0 });
      const text = node && guardAfter(node) ? whole.replace(/\n\s*;$/, "") : whole;
      const guard = isOpenEnded && startsDangerously(text) ? ";" : "";
      isOpenEnded = mayEndInComment(text) || !isPrintedClosed(code, text);
      return gap + comments + this.words.notesOn(code) + guard + text + after.map((comment) => ` ${comment.text}`).join("");
    });
    return lines.join("\n");
  }

  print(code: Code, room: Room, atLeast: Level = Level.Comma): string {
    const text = this.bare(code, room);
    return levelOf(code) < atLeast ? `(${text})` : text;
  }

  private bare(code: Code, room: Room): string {
    const { style, names } = this.words;
    switch (code.kind) {
      case "quote":
        return onOneLineIfShort(code, this.quote(code, room));
      case "template":
        return this.template(code, room);
      case "name":
        return names.get(code)!;
      case "pattern":
        return this.parameter(code, code) ?? "";
      case "field": {
        const { property, binding } = code.field;
        return this.destructured.has(code.owner)
          ? binding.name
          : `${names.get(code.owner)}${typeof property === "number" ? `[${property}]` : `.${property}`}`;
      }
      case "local":
        return code.inlined ? this.bare(code.inlined, room) : code.name;
      case "library":
        return this.words.libraryName(code);
      case "text":
        return style.quote + code.value + style.quote;
      case "logic": {
        const parts = (inner: Room): string[] =>
          code.parts.map((part) => this.print(part, inner, part.kind === "logic" ? Level.BitOr : levelOf(code)));
        const flat = parts(ENDLESS).join(` ${code.operator} `);
        return fits(flat, room) || room.used > 0 ? flat : parts(room).join(` ${code.operator}\n`);
      }
      case "call":
        return this.call(this.print(code.callee, room, Level.Member), code.args, room);
      case "chain":
        return this.chain(code, room);
      case "pipeline":
        throw new Error("A pipeline is spelled before it is printed.");
      case "callback":
        return this.callback(code, room);
      case "options": {
        const entries = (inner: Room): string[] =>
          code.entries.map(([name, value]) => {
            const text = this.print(value, after(inner, `${name}: ,`), Level.Assignment);
            return this.words.notesOn(value) + (text === name ? name : name === "..." ? name + text : `${name}: ${text}`);
          });
        const flat = `{ ${entries(ENDLESS).join(", ")} }`;
        return fits(flat, room) && !flat.includes("\n")
          ? flat
          : `{${this.nested(entries(this.inside(room)).join(",\n"))}${style.hasTrailingCommas ? "," : ""}\n}`;
      }
      case "statement":
        return asStatementStart(this.print(code.code, after(room, style.semicolon))) + style.semicolon;
      case "block":
        return code.statements.length === 0
          ? "{}"
          : `{${this.nested(this.statements(code.statements, this.inside(room).width))}\n}`;
      case "for":
        return this.withParameters([code.parameter], code.body, ([parameter]) => {
          const opening = `for ${code.isAsync ? "await " : ""}(${this.words.constantKeyword} ${parameter ?? "_"} of `;
          const hasCallback = someCode(code.source, ({ kind }) => kind === "callback");
          const header = `${opening}${this.scoped(() => this.print(code.source, hasCallback ? after(room, `${opening}) {`) : ENDLESS, Level.Assignment))}) `;
          return header + this.print(code.body, after(room, header));
        });
      case "result": {
        const opening = this.words.declaration(code);
        return opening + this.print(code.value, after(room, opening + style.semicolon), Level.Assignment) + style.semicolon;
      }
    }
  }

  private template(code: Template, room: Room): string {
    const { parts, level } = code;
    const joined = (inner: Room): string =>
      parts.reduce<string>(
        (text, part) => adjoined(text, typeof part === "string" ? part : this.slot(part, after(inner, text), text === "return ")),
        "",
      );
    const items = room.width === Infinity ? undefined : itemsOf(code);
    if (items && !fits(joined(ENDLESS).split("\n")[0]!, room)) {
      const lines = items.map((item) => this.print(item, after(this.inside(room), ","), Level.Assignment));
      return `[${this.nested(lines.join(",\n"))}${this.words.style.endsListsWithComma ? "," : ""}\n]`;
    }
    if (level !== Level.Conditional || parts[2] !== " ? " || room.width === Infinity || fits(joined(ENDLESS), room))
      return joined(room);
    // A choice that is too long for its line has a line for each branch.
    const { indent } = this.words.style;
    const [test, yes, no] = parts.filter((part) => typeof part !== "string");
    const branch = (mark: string, part: typeof test): string =>
      mark + indented(this.slot(part!, after(this.inside(room), mark), false), indent === "\t" ? indent : "  ");
    const flatTest = this.slot(test!, ENDLESS, false);
    const head = fits(flatTest, room)
      ? flatTest
      : indented(this.slot(test!, { width: room.width - room.used, used: 0 }, false), indent);
    return head + this.nested(`${branch("? ", yes)}\n${branch(": ", no)}`);
  }

  /** A returned test that is too long for its line goes in parentheses, a part a line. */
  private slot({ code, atLeast }: { code: Code; atLeast: Level }, room: Room, isReturned: boolean): string {
    const text = this.print(code, room, atLeast);
    return isReturned && code.kind === "logic" && !fits(text, room)
      ? `(${this.nested(this.print(code, this.inside(room)))}\n)`
      : text;
  }

  private quote({ node, holes }: Quote, room: Room): string {
    const { text: source } = node.getSourceFile();
    const start = startOf(node);
    const indent = indentAt(source, start);
    const literals = source.slice(start, node.end).includes("\n")
      ? literalSpans(node).filter(({ start: from }) => /[`}"']/.test(source[from]!))
      : [];
    const copy = (from: number, to: number): string =>
      source
        .slice(from, to)
        .replace(/\r?\n([ \t]*)/g, (_all, space: string, offset: number) =>
          literals.some((span) => span.start <= from + offset && from + offset < span.end)
            ? KEPT_BREAK + space
            : `\n${space.slice(indent.length)}`,
        );
    let text = "";
    let from = start;
    for (const hole of holes) {
      text = adjoined(text, copy(from, startOf(hole.node)));
      const inner = this.print(
        hole.code,
        hole.code.kind === "block" || ts.isStatement(hole.node) ? room : ENDLESS,
        ts.isExpression(hole.node) ? levelAt(hole.node) : Level.Comma,
      );
      const opensBody = inner.startsWith("{") && ts.isExpression(hole.node) && startsArrowBody(hole.node);
      const lead = (makesRunOn(hole.node, inner, node) ? ";" : "") + keyFor(hole.node, inner);
      text = adjoined(text, lead + indented(opensBody ? `(${inner})` : inner, /\n([ \t]*)[^\n]*$/.exec(text)?.[1] ?? ""));
      if (
        ts.isPropertyAssignment(hole.node.parent) &&
        text.endsWith(`${inner}: ${inner}`) &&
        hole.node.parent.name.getText() === inner &&
        inner !== PROTOTYPE_KEY
      )
        text = text.slice(0, -inner.length - 2);
      from = hole.node.end;
    }
    return adjoined(text, copy(from, node.end));
  }

  private call(callee: string, args: readonly Code[], room: Room, hasNotesAbove = false): string {
    const flat = args.map((argument) => this.print(argument, ENDLESS, Level.Assignment));
    const hugged = `${callee}(${flat.join(", ")})`;
    const [firstLine] = hugged.slice(callee.lastIndexOf("\n") + 1).split("\n");
    const isLastOpen = flat.slice(0, -1).every((text) => !text.includes("\n")) && /[{[(]$/.test(firstLine!);
    if (!hasNotesAbove && args.some((argument) => this.words.notesOn(argument))) return this.oneArgumentALine(callee, args, room);
    if (args.length === 0 || (fits(firstLine!, room) && !flat.some((text) => text.includes("\n")))) return hugged;
    if (isLastOpen && fits(firstLine!, room))
      return `${callee}(${[...flat.slice(0, -1), this.print(args.at(-1)!, { ...room, used: 0 }, Level.Assignment)].join(", ")})`;
    const lead = `${callee}(${flat.slice(0, -1).join(", ")}, `;
    if (args.length > 1 && args.at(-1)!.kind === "options" && fits(`${lead}{`, room))
      return `${lead}${this.print(args.at(-1)!, { ...room, used: room.width })})`;
    const [only] = args;
    const givesList = args.length === 1 && only!.kind === "callback" && !!itemsOf(only!.body);
    const isTooLong = givesList && !fits(flat[0]!, after(this.inside(room), ","));
    const opened = isTooLong && `${callee}(${this.print(only!, { ...room, used: room.width })})`;
    if (opened && fits(opened.slice(callee.lastIndexOf("\n") + 1).split("\n")[0]!, room)) return opened;
    return this.oneArgumentALine(callee, args, room, hasNotesAbove);
  }

  private oneArgumentALine(callee: string, args: readonly Code[], room: Room, hasNotesAbove = false): string {
    const lines = args.map(
      (argument) =>
        (hasNotesAbove ? "" : this.words.notesOn(argument)) +
        this.print(argument, { width: this.inside(room).width - 1, used: 0 }, Level.Assignment),
    );
    return `${callee}(${this.nested(lines.join(",\n"))}${this.words.style.hasTrailingCommas ? "," : ""}\n)`;
  }

  private chain({ head, links }: Chain, room: Room): string {
    const start = this.print(head, room, Level.Member);
    const calleeOf = ({ name, typeArgument }: Link): string => `.${name}${typeArgument ? `<${typeArgument}>` : ""}`;
    const flat = links.reduce((text, each) => this.call(text + calleeOf(each), each.args, ENDLESS), start);
    if (fits(flat, room)) return flat;
    const [only] = links;
    const closesBlock = /\n[}\])]\)*$/.test(start);
    // `Object.fromEntries` and `Array.from` are one word.
    const isOneWord = head.kind === "template" && /^[A-Z]\w+$/.test(start);
    if (links.length === 1 && (closesBlock || isOneWord || fits(`${start}${calleeOf(only!)}(`, room)))
      return this.call(start + calleeOf(only!), only!.args, room);
    const lineFor = (each: Link): string => {
      const notes = each.args.length === 1 ? this.words.notesOn(each.args[0]!) : "";
      return notes + this.call(calleeOf(each), each.args, this.inside(room), notes !== "");
    };
    return isOneWord
      ? this.call(start + calleeOf(only!), only!.args, room) + this.nested(links.slice(1).map(lineFor).join("\n"))
      : start + this.nested(links.map(lineFor).join("\n"));
  }

  private callback({ parameters, body, isAsync, declares, returnType }: Callback, room: Room): string {
    return this.withParameters(parameters, body, (given) => {
      const texts = given
        .slice(0, given.findLastIndex((text) => text !== undefined) + 1)
        .map((text, at) => text ?? "_".repeat(at + 1));
      if (declares?.type && texts[0]) texts[0] += `${declares.isOptional ? "?" : ""}: ${declares.type}`;
      if (declares?.value && texts[0]) texts[0] += ` = ${this.print(declares.value, ENDLESS, Level.Assignment)}`;
      const isBare = !returnType && texts.length === 1 && /^[\w$]+$/.test(texts[0]!) && !this.words.style.hasArrowParentheses;
      const opening = `${isAsync ? "async " : ""}${isBare ? texts[0] : `(${texts.join(", ")})`}${returnType ? `: ${returnType}` : ""} =>`;
      if (body.kind === "block") return `${opening} ${this.print(body, room)}`;
      const printed = (inner: Room): string => {
        const text = this.print(body, inner, Level.Assignment);
        return text.startsWith("{") ? `(${text})` : text;
      };
      const flat = printed(ENDLESS);
      // The long body of a function with a name starts on a line of its own.
      const mayHug = !declares || /^[([{]/.test(flat);
      const staysOnLine = flat.includes("\n") ? mayHug && /[{[(]$/.test(flat.split("\n")[0]!) : fits(`${opening} ${flat}`, room);
      if (!staysOnLine && itemsOf(body) && !flat.includes("\n")) return `${opening} ${printed({ ...room, used: room.width })}`;
      return staysOnLine ? `${opening} ${flat}` : opening + this.nested(printed(this.inside(room)));
    });
  }

  private withParameters(parameters: readonly Parameter[], body: Code, write: (texts: (string | undefined)[]) => string): string {
    return this.scoped(() => write(parameters.map((parameter) => this.parameter(parameter, body))));
  }

  /** Whether a name is taken apart holds for one callback only. */
  private scoped<T>(write: () => T): T {
    const before = [...this.destructured];
    const result = write();
    this.destructured.clear();
    for (const name of before) this.destructured.add(name);
    return result;
  }

  /** Nothing for a parameter that the body does not use. */
  private parameter(parameter: Parameter, body: Code): string | undefined {
    if (parameter.kind === "pattern") {
      const texts = parameter.names.map((name) => this.parameter(name, body));
      return texts.some(Boolean) ? patternText(texts, parameter.properties) : undefined;
    }
    this.destructured.delete(parameter);
    if (!usesName(body, parameter)) return undefined;
    if (parameter.fields.length === 0 || someCode(body, (part) => part === parameter)) return this.words.names.get(parameter);
    this.destructured.add(parameter);
    const used = parameter.fields.filter((field) =>
      someCode(body, (part) => part.kind === "field" && part.owner === parameter && part.field.binding === field.binding),
    );
    if (typeof used[0]!.property === "string")
      return patternText(
        used.map(({ binding }) => binding.name),
        used.map(({ property }) => String(property)),
      );
    return patternText(
      Array.from(
        { length: Number(used.at(-1)!.property) + 1 },
        (_, at) => used.find(({ property }) => property === at)?.binding.name,
      ),
    );
  }

  private nested(text: string): string {
    return indented(`\n${text}`, this.words.style.indent);
  }

  private inside({ width }: Room): Room {
    return { width: width - columns(this.words.style.indent), used: 0 };
  }
}

/** The items of a list that the plan writes out, if it has several: `[key, value]`. */
function itemsOf(code: Code): Code[] | undefined {
  const flattened = (part: Code): (Code | string)[] =>
    part.kind === "template" && part.parts.includes(", ") && part.parts[0] === ""
      ? part.parts.flatMap((each) => (typeof each === "string" ? [each] : flattened(each.code)))
      : [part];
  const parts =
    code.kind === "template" ? code.parts.flatMap((each) => (typeof each === "string" ? [each] : flattened(each.code))) : [];
  const isList = /^\[(, )+\]$/.test(parts.filter((part) => typeof part === "string").join(""));
  return isList ? parts.filter((part) => typeof part !== "string") : undefined;
}

const LONGEST_REJOINED = 60;

/** With a colon it sets the prototype. As a shorthand, or in brackets, it is a key like any other. */
const PROTOTYPE_KEY = "__proto__";

/** The key that a shorthand property needs once its value is spelled otherwise. */
function keyFor(node: ts.Node, value: string): string {
  if (!ts.isShorthandPropertyAssignment(node.parent) || value === node.getText()) return "";
  return node.getText() === PROTOTYPE_KEY ? `["${PROTOTYPE_KEY}"]: ` : `${node.getText()}: `;
}

function startsArrowBody(node: ts.Node): boolean {
  return ts.findAncestor(node.parent, ts.isArrowFunction)?.body.pos === node.pos;
}

/** Blocks, templates, comments, JSX text and holes in an array: their line breaks or commas mean something. */
const NOT_TO_REJOIN = /[{`]|\/\/|\/\*|<\/|[,[]\s*,/;

/** An expression that was broken only because it stood deep in a loop. */
function onOneLineIfShort({ node }: Quote, text: string): string {
  if (!ts.isExpression(node) || !text.includes("\n") || NOT_TO_REJOIN.test(text)) return text;
  const joined = text
    .replace(/([([])\n\s*/g, "$1")
    .replace(/,?\n\s*([)\]])|\n\s*(\??\.(?!\.))/g, "$1$2")
    .replace(/\n\s*/g, " ");
  return joined.length <= LONGEST_REJOINED ? joined : text;
}

export function patternText(names: readonly (string | undefined)[], properties?: readonly string[]): string {
  if (!properties)
    return `[${names
      .slice(0, names.findLastIndex(Boolean) + 1)
      .map((name) => name ?? "")
      .join(", ")}]`;
  return `{ ${names.flatMap((name, at) => (!name ? [] : name === properties[at] ? name : `${properties[at]}: ${name}`)).join(", ")} }`;
}
