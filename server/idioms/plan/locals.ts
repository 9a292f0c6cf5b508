import { ts } from "ts-morph";
import { castComment, commentsBefore, commentsInside } from "../../analysis/comments";
import type { Loop } from "../../analysis/loop";
import { bindingOf } from "../../analysis/scope";
import type { Settled } from "../../analysis/settled";
import type { Span } from "../../analysis/source-unit";
import {
  enclosingFunction,
  isAssignment,
  isCalled,
  isFunction,
  isIncrement,
  isJsxTag,
  isPath,
  quoted,
  siblingsOf,
  someNode,
  unwrap,
} from "../../analysis/syntax";
import { type Code, code, type Local, statement } from "./code";
import { refuse } from "./draft";

interface Entry {
  readonly declaration: ts.VariableDeclaration;
  readonly value: Code;
  readonly uses: { readonly id: ts.Identifier; readonly local: Local }[];
}

const LONGEST_UNNAMED = 40;

/** The body's constants that one callback needs. Each is either declared at its top or written out where it is used. */
export class Locals {
  private readonly entries = new Map<ts.VariableDeclaration, Entry>();
  private readonly settled = new Map<Settled, Code[]>();
  private first: ts.Node | undefined;

  constructor(private readonly loop: Loop) {}

  noteUseOf(node: ts.Node): void {
    if (!this.first || node.pos < this.first.pos) this.first = node;
  }

  declarationOf(id: ts.Identifier): ts.VariableDeclaration | undefined {
    const binding = bindingOf(id);
    if (!binding || !this.loop.isConstant(binding)) return undefined;
    const declaration = ts.findAncestor(binding.declaration, ts.isVariableDeclaration);
    return declaration?.initializer && declaration.end <= id.pos ? declaration : undefined;
  }

  use(id: ts.Identifier, declaration: ts.VariableDeclaration, quoteValue: () => Code): Local {
    const entry = this.entries.get(declaration) ?? { declaration, value: quoteValue(), uses: [] };
    this.entries.set(declaration, entry);
    const local: Local = { kind: "local", name: id.text };
    entry.uses.push({ id, local });
    return local;
  }

  useSettled(settled: Settled, quote: (statement: ts.Statement) => Code): Local {
    if (!this.settled.has(settled)) this.settled.set(settled, settled.statements.map(quote));
    return { kind: "local", name: settled.binding.name };
  }

  inlineAll(): void {
    for (const { binding } of this.settled.keys()) refuse(inSeveralPlaces(binding.name));
    for (const entry of this.entries.values()) this.inline(entry, true, false);
  }

  /** Gives the declarations for the top of the callback. `value` is its whole body, if that is one expression. */
  settle(value: Code | undefined): Code[] {
    const entries = [...this.entries.values()].sort((a, b) => a.declaration.pos - b.declaration.pos);
    const isWhole = (entry: Entry): boolean =>
      entry.uses.length === 1 && entry.uses[0]!.local === value && !entry.declaration.type && !namesFunction(entry.declaration);
    const named = entries.filter((entry) => !isPath(entry.declaration.initializer!) && !isWhole(entry));
    const declarations: [ts.Node, Code][] = [];
    for (const [{ binding, statements }, quotes] of this.settled) {
      const { end } = statements.at(-1)!;
      if (!this.first || end > this.first.pos) refuse(inSeveralPlaces(binding.name));
      const passes = { start: end, end: this.first.pos };
      quotes.forEach((quote, at) => declarations.push([statements[at]!, asMoved(quote, passes)]));
    }
    // Where the callback has statements anyway, every name of the user's stays.
    const hasBlock = !value || this.settled.size > 0 || named.length > 1;
    for (const entry of entries) {
      const { declaration } = entry;
      // Only what has already run when the callback's code starts can go to its top.
      const canLead = !!this.first && declaration.end <= this.first.pos;
      const shouldLead = !isWhole(entry) && (hasBlock || deservesItsName(entry));
      if (canLead && shouldLead) declarations.push([declaration, this.declare(entry)]);
      else this.inline(entry, hasCall(declaration) && !(isWhole(entry) && this.runsJustBefore(declaration)));
    }
    return declarations.sort(([a], [b]) => a.pos - b.pos).map(([, each]) => each);
  }

  private declare({ declaration, value }: Entry): Code {
    const isMoved = hasCall(declaration) ? !this.runsJustBefore(declaration) : this.hasEffectBetween(declaration, this.first!);
    const holes = [
      {
        node: declaration.initializer!,
        code: isMoved ? asMoved(value, { start: declaration.end, end: this.first!.pos }) : value,
      },
    ];
    const list = declaration.parent as ts.VariableDeclarationList;
    if (list.declarations.length === 1) return { kind: "quote", node: list.parent, holes };
    return statement(code`const ${{ kind: "quote", node: declaration, holes }}`);
  }

  private inline({ declaration, value, uses }: Entry, isMoved: boolean, isSameRound = true): void {
    const isShared = uses.length > 1 && (hasCall(declaration) || someNode(declaration.initializer!, makesObject));
    const isDeferred = uses.some(({ id }) => enclosingFunction(id) !== enclosingFunction(declaration));
    if (!ts.isIdentifier(declaration.name) || uses.some(({ id }) => needsPlainName(id)) || isShared || isDeferred)
      refuse(inSeveralPlaces(declaration.name));
    if (namesFunction(declaration)) refuse(`${quoted(declaration.name)} would lose its name`);
    for (const { id, local } of uses)
      local.inlined =
        isMoved || this.hasEffectBetween(declaration, id)
          ? asMoved(value, isSameRound ? { start: declaration.end, end: id.pos } : undefined)
          : value;
  }

  /** Whether only other declarations, all of which come along, stand between this one and the callback's code. */
  private runsJustBefore(declaration: ts.VariableDeclaration): boolean {
    const { list, at } = siblingsOf(declaration.parent.parent as ts.Statement);
    const comesAlong = (sibling: ts.Statement): boolean =>
      ts.isVariableStatement(sibling) &&
      sibling.declarationList.declarations.every((each) => this.entries.has(each) || !hasCall(each));
    const next = list.slice(at).find((sibling) => !comesAlong(sibling));
    const head = next && ts.isIfStatement(next) ? next.expression : next;
    return (
      !!head &&
      !!this.first &&
      head.pos <= this.first.pos &&
      this.first.end <= head.end &&
      (!ts.isIfStatement(next!) || head.getStart() >= this.first.getStart() - 2)
    );
  }

  private hasEffectBetween(declaration: ts.Node, use: ts.Node): boolean {
    return someNode(
      this.loop.bodyNode,
      (node) =>
        node.pos >= declaration.end &&
        node.end <= use.pos &&
        (ts.isCallExpression(node) || isAssignment(node) || isIncrement(node)),
    );
  }
}

function inSeveralPlaces(name: ts.Node | string): string {
  return `${quoted(name)} would have to be worked out in more than one place`;
}

function asMoved(value: Code, passes: Span | undefined): Code {
  return value.kind === "quote" ? { ...value, isMoved: true, passes } : value;
}

function hasCall(node: ts.Node): boolean {
  return someNode(
    node,
    (part) => ts.isCallOrNewExpression(part) || ts.isAwaitExpression(part) || isAssignment(part) || isIncrement(part),
  );
}

/** Written out, a callee would get another `this`, and a JSX tag might not parse. */
function needsPlainName(id: ts.Identifier): boolean {
  return isJsxTag(id) || isCalled(id);
}

/** A function or class takes its `name`, which stack traces and React show, from the constant. */
function namesFunction({ initializer }: ts.VariableDeclaration): boolean {
  const value = unwrap(initializer!);
  return isFunction(value) || ts.isClassExpression(value);
}

function makesObject(node: ts.Node): boolean {
  return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isNewExpression(node);
}

function deservesItsName({ declaration, uses }: Entry): boolean {
  const value = declaration.initializer!;
  const isAnnotated =
    declaration.type || castComment(value) || commentsBefore(declaration.parent).length + commentsInside(declaration).length > 0;
  if (isAnnotated || !ts.isIdentifier(declaration.name) || hasCall(value) || uses.some(({ id }) => needsPlainName(id)))
    return true;
  return uses.length > 1 || namesFunction(declaration) || value.getWidth() > LONGEST_UNNAMED;
}
