import type { ts } from "ts-morph";
import type { Field } from "../../analysis/loop";
import type { Binding } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import type { Span } from "../../analysis/source-unit";
import type { Range } from "../../analysis/sources/source";

/** What a plan is made of: the user's own code, and the little that goes around it. Layout and names are left to the printer. */
export type Code =
  | Quote
  | Template
  | Name
  | Pattern
  | FieldOf
  | Local
  | Library
  | Text
  | Logic
  | Call
  | Chain
  | Pipeline
  | Callback
  | Options
  | Statement
  | Block
  | ForOf
  | Result;

export interface Quote {
  readonly kind: "quote";
  readonly node: ts.Node;
  /** Parts that are replaced, in source order. */
  readonly holes: readonly { readonly node: ts.Node; readonly code: Code }[];
  /** It runs at another moment than in the loop, or another number of times. */
  readonly isMoved?: boolean;
  /** If it still runs in its own round: the stretch of the body that now runs before it. */
  readonly passes?: Span;
}

/** How tightly an expression binds, loosest first. */
export enum Level {
  Comma,
  Assignment,
  Conditional,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Relation,
  Shift,
  Sum,
  Product,
  Power,
  Unary,
  Member,
}

export interface Template {
  readonly kind: "template";
  readonly parts: readonly (string | { readonly code: Code; readonly atLeast: Level })[];
  readonly level: Level;
}

/** A new variable. It takes the user's name for the same thing, if there is one and it is free. */
export class Name {
  readonly kind = "name";
  readonly own: string[] = [];
  readonly invented: string[];
  /** The fields by which the user's code takes this value apart. */
  fields: readonly Field[] = [];
  /** It stands for `undefined` at an end of the list, so a `?.` on it has to stay. */
  isAbsentAtEnd = false;
  /** The user's variable for the same value. Where it lives on inside a callback, its name is still free for this one. */
  continues: Binding | undefined;

  constructor(...invented: string[]) {
    this.invented = invented;
  }

  suggest(name: string | undefined): this {
    if (name && !this.own.includes(name)) this.own.push(name);
    return this;
  }
}

/** `[a, b]`, or `{ value: a }` when it has properties. */
export interface Pattern {
  readonly kind: "pattern";
  readonly names: readonly Name[];
  readonly properties?: readonly string[];
}

export type Parameter = Name | Pattern;

export interface FieldOf {
  readonly kind: "field";
  readonly owner: Name;
  readonly field: Field;
}

/** A use of one of the body's constants: by name if its declaration comes along, or else by value. */
export interface Local {
  readonly kind: "local";
  readonly name: string;
  inlined?: Code;
}

/** An operator by the name that plans know it by. Spelling decides whose function it becomes. */
export interface Library {
  readonly kind: "library";
  readonly name: string;
}

/** A string literal, in the file's quotes. */
export interface Text {
  readonly kind: "text";
  readonly value: string;
}

export interface Logic {
  readonly kind: "logic";
  readonly operator: "&&" | "||";
  readonly parts: readonly Code[];
}

export interface Call {
  readonly kind: "call";
  readonly callee: Code;
  readonly args: readonly Code[];
}

export interface Link {
  readonly name: string;
  readonly args: readonly Code[];
  readonly typeArgument?: string;
}

export interface Chain {
  readonly kind: "chain";
  readonly head: Code;
  readonly links: readonly Link[];
}

/** Where a pipeline's items come from. */
export interface Items {
  /** The collection, or a call of the operator that makes the items. */
  readonly code: Code;
  /** The user's expression behind `code`. An array that the rewrite itself makes has none. */
  readonly collection?: ts.Expression;
  /** The loop reads it by index, or with `forEach`. */
  readonly isIndexed?: boolean;
  readonly isAsync?: boolean;
  readonly part?: Pick<Range, "low" | "high" | "isBackward">;
}

/** Items through operators, each of which means what the stream's method of that name does. It is spelled before the gate sees it. */
export interface Pipeline {
  readonly kind: "pipeline";
  readonly items: Items;
  readonly links: readonly Link[];
  /** A loop or a `yield*` takes the items that come out, and works between one and the next. */
  readonly isOpen?: boolean;
}

export interface Callback {
  readonly kind: "callback";
  readonly parameters: readonly Parameter[];
  readonly body: Code;
  /** It has run for every item before the work that followed it in the loop begins. */
  readonly isEarly?: boolean;
  readonly isAsync?: boolean;
  /** For the first parameter, where nothing else would give it a type or a first value. */
  readonly declares?: { readonly type?: string; readonly value?: Code; readonly isOptional?: boolean };
  readonly returnType?: string;
}

/** An object literal that names a call's arguments. An entry named `...` is spread. */
export interface Options {
  readonly kind: "options";
  readonly entries: readonly (readonly [name: string, value: Code])[];
}

/** An expression or clause that ends with the file's semicolon, if it uses them. */
export interface Statement {
  readonly kind: "statement";
  readonly code: Code;
}

export interface Block {
  readonly kind: "block";
  readonly statements: readonly Code[];
}

export interface ForOf {
  readonly kind: "for";
  readonly parameter: Parameter;
  readonly source: Code;
  readonly body: Code;
  readonly isAsync?: boolean;
}

/** Declares anew what the loop used to fill, or a new constant. Several are taken out of a tuple or an object. */
export interface Result {
  readonly kind: "result";
  readonly targets: readonly (Seed | Name)[];
  readonly properties?: readonly string[];
  readonly value: Code;
}

type Slot = Code | string | { readonly code: Code; readonly atLeast: Level };

/** A tag for an expression that binds at `level`. Its slots take anything short of a comma, unless wrapped in `operand`. */
export function at(level: Level): (strings: TemplateStringsArray, ...slots: Slot[]) => Template {
  return (strings, ...slots) => {
    const part = (slot: Slot): Template["parts"][number] =>
      typeof slot === "string" || "atLeast" in slot ? slot : { code: slot, atLeast: Level.Assignment };
    return {
      kind: "template",
      level,
      parts: strings.flatMap((text, index) => (index < slots.length ? [text, part(slots[index]!)] : [text])),
    };
  };
}

export const code = at(Level.Member);

export function operand(inner: Code, atLeast: Level = Level.Member): { code: Code; atLeast: Level } {
  return { code: inner, atLeast };
}

/** A string literal with this value. */
export function textCode(value: string): Text {
  return { kind: "text", value: JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'") };
}

export function not(inner: Code): Code {
  return at(Level.Unary)`!${operand(inner, Level.Unary)}`;
}

export function property(owner: Code, name: string): Code {
  return code`${operand(owner)}.${name}`;
}

export function choice(test: Code, yes: Code, no: Code): Code {
  return at(Level.Conditional)`${operand(test, Level.Or)} ? ${yes} : ${no}`;
}

export function library(name: string, ...args: Code[]): Call {
  return { kind: "call", callee: { kind: "library", name }, args };
}

export function call(callee: Code, ...args: Code[]): Call {
  return { kind: "call", callee, args };
}

/** Operators on an array that the rewrite has made, such as a group. */
export function pipeline(array: Code, ...links: Link[]): Pipeline {
  return { kind: "pipeline", items: { code: array }, links };
}

export function link(name: string, ...args: Code[]): Link {
  return { name, args };
}

export function chain(head: Code, ...links: Link[]): Code {
  if (links.length === 0) return head;
  return head.kind === "chain" ? { ...head, links: [...head.links, ...links] } : { kind: "chain", head, links };
}

export function arrow(parameters: readonly Parameter[], body: Code): Callback {
  return { kind: "callback", parameters, body };
}

export function statement(inner: Code): Statement {
  return { kind: "statement", code: inner };
}

export function returning(value: Code): Statement {
  return statement(code`return ${value}`);
}

export function block(statements: readonly Code[]): Block {
  return { kind: "block", statements };
}

export function ifThen(test: Code, statements: readonly Code[]): Code {
  return code`if (${test}) ${block(statements)}`;
}

export function constant(name: Name, value: Code): Result {
  return { kind: "result", targets: [name], value };
}

/** The user's code exactly as it stands. */
export function verbatim(node: ts.Node): Quote {
  return { kind: "quote", node, holes: [] };
}

export function childrenOf(parent: Code): readonly Code[] {
  switch (parent.kind) {
    case "quote":
      return parent.holes.map((hole) => hole.code);
    case "template":
      return parent.parts.flatMap((part) => (typeof part === "string" ? [] : [part.code]));
    case "local":
      return parent.inlined ? [parent.inlined] : [];
    case "logic":
      return parent.parts;
    case "call":
      return [parent.callee, ...parent.args];
    case "chain":
      return [parent.head, ...parent.links.flatMap(({ args }) => args)];
    case "pipeline":
      return [parent.items.code, ...parent.links.flatMap(({ args }) => args)];
    case "callback":
      return parent.declares?.value ? [parent.declares.value, parent.body] : [parent.body];
    case "options":
      return parent.entries.map(([, value]) => value);
    case "statement":
      return [parent.code];
    case "block":
      return parent.statements;
    case "for":
      return [parent.source, parent.body];
    case "result":
      return [parent.value];
    default:
      return [];
  }
}

/** The same code with each direct child replaced. */
export function mapChildren(parent: Code, change: (child: Code) => Code): Code {
  const linksOf = (links: readonly Link[]): Link[] => links.map((each) => ({ ...each, args: each.args.map(change) }));
  switch (parent.kind) {
    case "quote":
      return { ...parent, holes: parent.holes.map((hole) => ({ ...hole, code: change(hole.code) })) };
    case "template":
      return {
        ...parent,
        parts: parent.parts.map((part) => (typeof part === "string" ? part : { ...part, code: change(part.code) })),
      };
    case "local":
      return { ...parent, inlined: parent.inlined && change(parent.inlined) };
    case "logic":
      return { ...parent, parts: parent.parts.map(change) };
    case "call":
      return { ...parent, callee: change(parent.callee), args: parent.args.map(change) };
    case "chain":
      return { ...parent, head: change(parent.head), links: linksOf(parent.links) };
    case "pipeline":
      return { ...parent, items: { ...parent.items, code: change(parent.items.code) }, links: linksOf(parent.links) };
    case "callback":
      return { ...parent, body: change(parent.body) };
    case "options":
      return { ...parent, entries: parent.entries.map(([name, value]) => [name, change(value)]) };
    case "statement":
      return { ...parent, code: change(parent.code) };
    case "block":
      return { ...parent, statements: parent.statements.map(change) };
    case "for":
      return { ...parent, source: change(parent.source), body: change(parent.body) };
    case "result":
      return { ...parent, value: change(parent.value) };
    default:
      return parent;
  }
}

/** The functions or methods that this one part calls by name. */
export function namesOf(part: Code): string[] {
  return part.kind === "library" ? [part.name] : part.kind === "chain" ? part.links.map(({ name }) => name) : [];
}

export function someCode(root: Code, test: (part: Code) => boolean): boolean {
  return test(root) || childrenOf(root).some((child) => someCode(child, test));
}

/** Whether the code reads the name, whole or by a field. */
export function usesName(root: Code, name: Name): boolean {
  return someCode(root, (part) => part === name || (part.kind === "field" && part.owner === name));
}
