import { ts } from "ts-morph";
import type { Loop } from "../../../analysis/loop";
import { type Binding, bindingOf, isReference, namesDeclaredBy, referencesOf } from "../../../analysis/scope";
import { contains, enclosingFunction, findAll, isAccess, isPath, lineOf, quoted, statementsOf } from "../../../analysis/syntax";
import {
  at,
  choice,
  type Code,
  code,
  ifThen,
  Level,
  mapChildren,
  Name,
  not,
  statement,
  operand,
  type Parameter,
  property,
  type Quote,
} from "../../plan/code";
import { refuse } from "../../plan/draft";
import { eitherRole, Quoter, type Roles, type View } from "../../plan/quoter";
import type { Advance, Change } from "./advance";
import { variableAt } from "./fields";
import type { Pager } from "./pager";
import { replyName, type Request } from "./request";
import type { Stops } from "./stops";

const LONGEST_PARAMETER = 6;

/** Carries the code that follows a request into the new loop's body and callbacks, where the page is a parameter. */
export class PageView {
  readonly page: Name;
  /** The position, for the callbacks that are given it. */
  readonly position: Name;
  /** What the request gives, as the loop takes it. */
  readonly parameter: Parameter;
  /** The same for the callbacks, where a short name keeps the header short. */
  readonly given: Parameter;
  private readonly loop: Loop;

  constructor(
    private readonly pager: Pager,
    private readonly request: Request,
    private readonly stops: Stops,
    private readonly advance: Advance,
  ) {
    const { name } = pager.position;
    this.loop = pager.loop;
    this.page = new Name(...["page", "reply", "result"].filter((each) => each !== name)).suggest(request.whole?.name);
    this.page.fields = request.fields;
    this.page.continues = request.whole;
    this.position = new Name(`next${name.charAt(0).toUpperCase()}${name.slice(1)}`, "position").suggest(name);
    this.parameter = request.keepsPosition
      ? { kind: "pattern", names: [this.position, this.page], properties: [name, replyName(request)] }
      : this.page;
    const isTuple = typeof request.fields[0]?.property === "number";
    const isShort = request.whole && request.whole.name.length <= LONGEST_PARAMETER;
    this.given =
      request.keepsPosition || isTuple || isShort
        ? this.parameter
        : new Name(...[name === "page" ? [] : "page", request.whole?.name ?? [], "reply"].flat());
  }

  /** For a callback that gets the page, and perhaps the position. */
  inCallback(hasPosition: boolean): View {
    return {
      loop: this.loop,
      roles: () => undefined,
      placed: this.roles(this.given.kind === "name" ? this.given : this.page, hasPosition, () => true),
    };
  }

  /** What is left of the statements once the steering is out of them. */
  body(
    statements: readonly ts.Statement[],
    given: Roles,
    { lifted = this.stops.lifted, closing }: { lifted?: ReadonlySet<ts.Node>; closing?: (quoter: Quoter) => Code[] },
  ): Code[] {
    const omitted: ts.Node[] = [...this.advance.changes, ...lifted, ...(this.request.pause ? [this.request.pause] : [])];
    const isGone = (node: ts.Node): boolean => !!ts.findAncestor(node, (each) => this.vanishes(each, omitted));
    const isStillRead = (node: ts.Node): boolean =>
      [...this.advance.reaching].some(
        ([id, change]) =>
          (change === "mixed" || (typeof change === "object" && contains(change.node, node))) &&
          contains(this.loop.bodyNode, id) &&
          !isGone(id),
      );
    const isUnused = (variable: Binding): boolean =>
      referencesOf(variable).length > 0 && referencesOf(variable).every((id) => isGone(id) && !isStillRead(id));
    const inlined = new Set<ts.Node>();
    for (const statement of statements.flatMap((each) => findAll(each, ts.isVariableStatement)).reverse()) {
      const [declaration, ...others] = statement.declarationList.declarations;
      const variables = namesDeclaredBy(declaration!.name).map((id) => bindingOf(id)!);
      if (
        others.length > 0 ||
        !variables.every((each) => this.loop.isConstant(each)) ||
        !this.stops.isKnownFromPage(declaration!.initializer!)
      )
        continue;
      if (variables.every(isUnused)) omitted.push(statement);
      else if (variables.some(isUnused) && variables.every((each) => this.partOf(each))) inlined.add(declaration!);
      if (inlined.has(declaration!)) omitted.push(statement);
    }
    const placed = eitherRole(
      given,
      this.roles(this.page, false, (declaration) => inlined.has(declaration)),
    );
    const decide = (test: ts.Expression): boolean | undefined => {
      const [whole, answer] = [...this.stops.needless].find(([each]) => contains(each, test)) ?? [];
      return whole ? (this.negations(test, whole) % 2 === 0 ? answer : !answer) : this.stops.rows?.decide(test);
    };
    const kept = statements.filter((statement) => !this.vanishes(statement, omitted));
    const vanishing = kept.flatMap((each) => findAll(each, ts.isIfStatement)).filter((each) => this.vanishes(each, omitted));
    const quoter = new Quoter({ loop: this.loop, roles: () => undefined, placed, decide, omitted: [...omitted, ...vanishing] });
    const [written, last] = [quoter.statements(kept), closing?.(quoter) ?? []];
    return [...quoter.locals.settle(undefined), ...written, ...last.map((each) => this.late(each))];
  }

  /** A `break` under a test, with or without braces as the loop has its own. */
  breakIf(test: Code): Code {
    const exit = statement(code`break`);
    const ifs = findAll(enclosingFunction(this.loop.node), ts.isIfStatement);
    const isBare = ifs.length === 0 || ifs.some(({ thenStatement }) => !ts.isBlock(thenStatement));
    return isBare ? code`if (${test}) ${exit}` : ifThen(test, [exit]);
  }

  /** What ends the loop where the request gave no page. */
  opening(): Code[] {
    return this.mayBeMissing ? [this.breakIf(not(this.page))] : [];
  }

  /** The compiler does not know that a callback gets only pages that are there. */
  ifPresent(value: Code, otherwise = "undefined"): Code {
    const { unit } = this.loop;
    const isTyped =
      this.mayBeMissing &&
      unit.isTypeScript &&
      !(unit.checker().getTypeAtLocation(this.request.whole!.declaration).flags & ts.TypeFlags.Any);
    if (!isTyped) return value;
    const [root, ...others] = value.kind === "quote" && isPath(value.node as ts.Expression) ? value.holes : [];
    const isOptional =
      root?.code === this.given &&
      others.length === 0 &&
      ts.isPropertyAccessExpression(root.node.parent) &&
      !root.node.parent.questionDotToken;
    if (isOptional && otherwise === "undefined")
      return { ...(value as Quote), holes: [{ node: root.node, code: code`${this.given}?` }] };
    return otherwise === "undefined"
      ? at(Level.And)`${this.given} && ${operand(value, Level.And)}`
      : choice(this.given, value, code`${otherwise}`);
  }

  private get mayBeMissing(): boolean {
    return this.request.exits.length > 0 && !this.request.isList;
  }

  /** The amount that a change adds. */
  amountOf(change: Change, quoter: Quoter): Code {
    return change.value ? quoter.expression(change.value) : code`${String(change.kind === "add" && change.by)}`;
  }

  private negations(test: ts.Node, whole: ts.Node): number {
    return test === whole ? 0 : this.negations(test.parent, whole) + Number(ts.isPrefixUnaryExpression(test.parent));
  }

  private vanishes(node: ts.Node, omitted: readonly ts.Node[]): boolean {
    const { needless, rows } = this.stops;
    if (omitted.includes(node) || needless.has(node as ts.Expression) || rows?.answered.has(node as ts.Expression)) return true;
    if (ts.isStatement(node) && this.stops.isDead(node)) return true;
    const branches = ts.isIfStatement(node) ? [node.thenStatement, node.elseStatement] : [];
    const inside = branches.flatMap((branch) => (branch ? statementsOf(branch) : []));
    return inside.length > 0 && inside.every((each) => this.vanishes(each, omitted));
  }

  /** For `items` in `const { items } = reply.data`, that declaration and the property. */
  private partOf({ declaration: element }: Binding): { declaration: ts.VariableDeclaration; key: string } | undefined {
    if (
      !ts.isBindingElement(element) ||
      element.initializer ||
      element.dotDotDotToken ||
      !ts.isObjectBindingPattern(element.parent)
    )
      return undefined;
    const declaration = element.parent.parent;
    const key = element.propertyName ?? element.name;
    const isPlain =
      ts.isVariableDeclaration(declaration) && declaration.initializer && isPath(declaration.initializer) && ts.isIdentifier(key);
    return isPlain ? { declaration, key: key.text } : undefined;
  }

  private roles(page: Name, hasPosition: boolean, inlines: (declaration: ts.VariableDeclaration) => boolean): Roles {
    const { request, pager } = this;
    return (node, quoter) => {
      const variable = isReference(node) || isAccess(node) ? variableAt(pager.position, node) : undefined;
      if (!variable) return undefined;
      if (variable === request.whole) return page;
      const field = request.fields.find(({ binding }) => binding === variable);
      if (field) return { kind: "field", owner: page, field };
      const part = this.loop.isConstant(variable) ? this.partOf(variable) : undefined;
      if (part && inlines(part.declaration)) return property(quoter.quote(part.declaration.initializer!), part.key);

      const reaching = this.advance.reaching.get(node);
      if (!reaching) return undefined;
      if (typeof reaching === "object" && reaching.kind === "assign") return this.late(quoter.quote(reaching.value), node.pos);
      if (!(hasPosition || request.keepsPosition) || variable !== pager.position || reaching === "mixed") stillNeeded(node);
      return reaching === "old"
        ? this.position
        : at(Level.Sum)`${this.position} + ${operand(this.amountOf(reaching, quoter), Level.Product)}`;
    };
  }

  /** Marks code that now runs at `until`, after whatever the body did between its old place and there. */
  late<T extends Code>(written: T, until = this.loop.bodyNode.end): T {
    // A constant that is still to be written out must stay the object that it is.
    if (written.kind === "local" && !written.inlined) return written;
    const marked = mapChildren(written, (child) => this.late(child, until));
    if (marked.kind !== "quote") return marked as T;
    // The header's tests run after the body.
    const { end: last } = this.request.work;
    const placeOf = (position: number): number => (position < this.loop.bodyNode.pos ? last : Math.min(position, last));
    const start = placeOf(marked.node.end);
    return { ...marked, isMoved: true, passes: { start, end: Math.max(start, placeOf(until)) } } as T;
  }
}

export function stillNeeded(variable: ts.Node): never {
  refuse(`line ${lineOf(variable)} still needs ${quoted(variable)}, which the rewrite does away with`);
}
