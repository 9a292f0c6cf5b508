import { ts } from "ts-morph";
import { castComment } from "../../analysis/comments";
import type { Decide } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import type { Condition } from "../../analysis/paths";
import { bindingOf, isReference, isWritten, referencesOf } from "../../analysis/scope";
import { contains, isJsxTag, quoted } from "../../analysis/syntax";
import { typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import {
  arrow,
  block,
  type Callback,
  type Code,
  type Name,
  type Parameter,
  property,
  type Quote,
  type Result,
  returning,
  usesName,
} from "./code";
import { quoteCondition, quoteTest } from "./conditions";
import { refuse } from "./draft";
import { Locals } from "./locals";
import { quoteStatements } from "./statements";

/** Says which expressions of the loop have a new name in the rewrite: `xs[i]` is now `x`. */
export type Roles = (node: ts.Expression, quoter: Quoter) => Code | undefined;

export interface View {
  readonly loop: Loop;
  readonly roles: Roles;
  /** Roles that go by where a node stands, and so come before what it is an alias of. */
  readonly placed?: Roles;
  /** Tests whose answers are known, and which are left out. */
  readonly decide?: Decide;
  /** Statements that are left out. */
  readonly omitted?: readonly ts.Node[];
  /** Constants that roles stand for. Each opens the callback or block that uses it. */
  readonly constants?: readonly Result[];
}

export function itemRoles(loop: Loop, item: Name): Roles {
  return (node) => {
    const field = loop.fieldOf(node);
    return field ? { kind: "field", owner: item, field } : loop.isItem(node) ? item : undefined;
  };
}

export function eitherRole(...all: readonly Roles[]): Roles {
  return (node, quoter) => {
    for (const roles of all) {
      const found = roles(node, quoter);
      if (found) return found;
    }
    return undefined;
  };
}

/** Carries the user's code into one callback or block, with its roles replaced and the constants that it needs. */
export class Quoter {
  readonly locals: Locals;
  private readonly ownStatements: ts.Node[] = [];

  constructor(readonly view: View) {
    this.locals = new Locals(view.loop);
  }

  expression(node: ts.Expression): Code {
    this.locals.noteUseOf(node);
    return this.quote(node);
  }

  condition(condition: Condition): Code {
    return quoteCondition(this, condition);
  }

  statements(nodes: readonly ts.Node[]): Code[] {
    for (const node of nodes) this.locals.noteUseOf(node);
    this.ownStatements.push(...nodes);
    return quoteStatements(this, nodes);
  }

  /** The node with its holes; `replace` gets the first say on each part. */
  quote(node: ts.Node, replace?: (part: ts.Node) => Code | undefined): Code {
    const whole = this.standIn(node);
    if (whole) return whole;
    const holes: Quote["holes"][number][] = [];
    const visit = (part: ts.Node): void => {
      const found = replace?.(part) ?? this.standIn(part);
      if (found) holes.push({ node: part, code: found });
      else ts.forEachChild(part, visit);
    };
    ts.forEachChild(node, visit);
    return { kind: "quote", node, holes };
  }

  /** What replaces this very node, if anything does. */
  standIn(node: ts.Node): Code | undefined {
    if (ts.isShorthandPropertyAssignment(node) || !ts.isExpression(node)) return undefined;
    const placed = this.view.placed?.(node, this);
    if (placed) return placed;
    if (ts.isIdentifier(node))
      return isReference(node) ? (this.local(node) ?? (this.namesCast(node) ? undefined : this.role(node))) : undefined;
    if (ts.isParenthesizedExpression(node)) return castComment(node) ? undefined : this.nameIn(node.expression);
    if (ts.isNonNullExpression(node)) return this.presentIn(node.expression, { isAsserted: true });
    if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isTypeAssertionExpression(node)) return undefined;
    const role = this.role(node);
    if (role) return role;
    if (ts.isPropertyAccessExpression(node) && node.questionDotToken) {
      const owner = this.view.loop.isItem(node.expression) ? undefined : this.presentIn(node.expression);
      return owner && property(owner, node.name.text);
    }
    const test = ts.isConditionalExpression(node) && this.view.decide ? quoteTest(this, node.condition) : undefined;
    return typeof test === "boolean" && ts.isConditionalExpression(node)
      ? this.quote(test ? node.whenTrue : node.whenFalse)
      : undefined;
  }

  /** The new name for a constant that only renames a role. */
  aliasFor({ name, initializer, type }: ts.VariableDeclaration): Code | undefined {
    const isWidened = type?.kind === ts.SyntaxKind.AnyKeyword || type?.kind === ts.SyntaxKind.UnknownKeyword;
    const binding = bindingOf(name);
    if (!initializer || isWidened || !binding || !this.view.loop.isConstant(binding) || referencesOf(binding).some(isJsxTag))
      return undefined;
    const role = this.nameIn(initializer);
    return role?.kind === "name" ? role.suggest(binding.name) : role;
  }

  private role(node: ts.Expression): Code | undefined {
    const role = this.view.roles(node, this);
    if (role && role.kind !== "template" && isWritten(node)) refuse(`the loop assigns to ${quoted(node)}`);
    return role;
  }

  /** `const row = next as Row` or `next!` stays, so its uses keep its name. */
  private namesCast(id: ts.Identifier): boolean {
    const value = this.locals.declarationOf(id)?.initializer;
    return !!value && (ts.isAsExpression(value) || ts.isNonNullExpression(value));
  }

  private nameIn(node: ts.Expression): Code | undefined {
    const role = ts.isIdentifier(node)
      ? (this.aliasAt(node) ?? (this.view.loop.localValue(node) ? undefined : this.role(node)))
      : this.mayBeRole(node)
        ? this.standIn(node)
        : undefined;
    return role?.kind === "name" || role?.kind === "field" ? role : undefined;
  }

  private mayBeRole(node: ts.Expression): boolean {
    return (
      ts.isParenthesizedExpression(node) ||
      ts.isNonNullExpression(node) ||
      ts.isConditionalExpression(node) ||
      !!this.view.roles(node, new Quoter(this.view))
    );
  }

  /** A role under `!` or `?.` that needed it only because an index, or the first round, could miss. */
  private presentIn(node: ts.Expression, { isAsserted = false } = {}): Code | undefined {
    const { loop } = this.view;
    const role = this.nameIn(node);
    if (role?.kind !== "name" || role.isAbsentAtEnd || !loop.source) return undefined;
    const items = typeOf(loop.unit, loop.source.collection).item();
    // A `!` does nothing when the program runs, so only the declared type can need it.
    const missing = mayBe(isAsserted ? { ...items, mayBeMissing: undefined } : items, ["undefined", "null"]);
    return missing === "no" || (isAsserted && missing === "unknown") ? role : undefined;
  }

  private aliasAt(id: ts.Identifier): Code | undefined {
    return this.view.loop.localValue(id) && this.aliasFor(bindingOf(id)!.declaration as ts.VariableDeclaration);
  }

  private local(id: ts.Identifier): Code | undefined {
    const alias = this.aliasAt(id);
    if (alias) return alias;
    const settled = this.view.loop.settledAt(id);
    if (settled && !this.ownStatements.some((own) => contains(own, settled.binding.declaration)))
      return this.locals.useSettled(settled, (statement) => this.quote(statement));
    const declaration = this.locals.declarationOf(id);
    const keptWhole = [...this.ownStatements, ...this.view.loop.settled.flatMap(({ statements }) => statements)];
    if (!declaration || keptWhole.some((own) => contains(own, declaration))) return undefined;
    return this.locals.use(id, declaration, () => this.quote(declaration.initializer!));
  }
}

/** A callback that gives a value, after any statements that `write` gives first. */
export function callback(
  view: View,
  parameters: readonly Parameter[],
  write: (quoter: Quoter) => Code | { first: Code[]; value?: Code },
): Callback {
  const quoter = new Quoter(view);
  const written = write(quoter);
  const { first, value } = "kind" in written ? { first: [], value: written } : written;
  const own = [...quoter.locals.settle(first.length > 0 ? undefined : value), ...first];
  const statements = [...constantsFor(view, value ? [...own, value] : own), ...own];
  return arrow(
    parameters,
    value && statements.length === 0 ? value : block(value ? [...statements, returning(value)] : statements),
  );
}

/** Statements of the loop for a block of their own, after the constants that they need. */
export function statementsWithLocals(view: View, nodes: readonly ts.Node[]): Code[] {
  const quoter = new Quoter(view);
  const statements = quoter.statements(nodes);
  const own = [...quoter.locals.settle(undefined), ...statements];
  return [...constantsFor(view, own), ...own];
}

function constantsFor({ constants = [] }: View, users: readonly Code[]): Result[] {
  return constants.filter(({ targets: [name] }) => users.some((user) => usesName(user, name as Name)));
}

/** An expression that is evaluated somewhere else than in the loop, with its constants written out. */
export function moved(view: View, node: ts.Expression): Code {
  const quoter = new Quoter(view);
  const result = quoter.quote(node);
  quoter.locals.inlineAll();
  return result.kind === "quote" ? { ...result, isMoved: true } : result;
}

/** An expression that the loop evaluated in every round, and the rewrite evaluates once. */
export function invariant(loop: Loop, node: ts.Expression): Code {
  return moved({ loop, roles: () => undefined }, node);
}
