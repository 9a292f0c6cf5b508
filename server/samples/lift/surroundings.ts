import { ts } from "ts-morph";
import { ENTRY_POINTS, FUNCTIONS } from "../../../generated/library";
import {
  type Binding,
  bindingOf,
  constantValueOf,
  isReassigned,
  isWritten,
  lookUp,
  referencesOf,
  writesOf,
} from "../../analysis/scope";
import {
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isFunction,
  isPath,
  rootOf,
  someNode,
  unwrap,
} from "../../analysis/syntax";
import type { LibraryImport } from "../../rewrite/finding";
import type { Closed } from "./closed";
import { type Guard, guardsBefore } from "./guards";
import { importOf, isRealGlobal, outerReferencesOf, receiverScopeOf, referencesIn } from "./names";
import { HARNESS } from "./harness";
import { type Member, memberAt } from "./members";
import { isBlank, isPlain } from "./plain";
import { isInside, type Region } from "./region";

/** In characters. More code than this needs inputs too particular to be generated. */
const HELPER_BUDGET = 6000;
const DEEPEST_CONSTANT = 6;
const LIBRARY_EXPORTS = new Set([...Object.values(ENTRY_POINTS).flatMap(({ exports }) => exports), ...Object.keys(FUNCTIONS)]);

export interface Input {
  readonly name: string;
  readonly binding: Binding | undefined;
  /** Its first use, where its type is read. Absent if only the rewrite uses it. */
  readonly use: ts.Identifier | undefined;
}

/** How a name gets its value, where that is not generated. */
export interface OwnCode {
  readonly text: string;
  /** The part of the file that it comes from: a value, a function, or a declaration with a pattern. */
  readonly code?: ts.Node;
  /** For code from other files. */
  readonly parts?: Closed["parts"];
}

/** A constant or helper function whose own code is run. */
export interface Definition extends OwnCode {
  readonly name: string;
  readonly binding: Binding | undefined;
}

export interface Wishes {
  /** The names that other code in the region's place, such as its rewrite, takes from outside. */
  readonly otherNames: readonly string[];
  /** An expression for each name that stands for code from elsewhere. */
  readonly provided?: ReadonlyMap<string, string>;
  readonly runsHelpers: boolean;
  /** The methods and getters of the class around the region count as helpers. */
  readonly runsMembers?: boolean;
  /** Something is assumed about this name, which only a generated value can be made to keep to. */
  isAssumed?(name: string): boolean;
  /** Decides in place of the rules for constants and start values. The tests before the region then do not count. */
  ownCodeOf?(name: string, binding: Binding | undefined, used: ReadonlySet<Binding | undefined>): OwnCode | undefined;
}

/** Decides for each name from outside the region whether it is generated, worked out by its own code, or the library's. */
export class Surroundings {
  readonly inputs = new Map<string, Input>();
  /** Each comes after those that it needs in order to be worked out. */
  readonly definitions: Definition[] = [];
  /** Those of the definitions that are on `this`. */
  readonly members: Member[] = [];
  readonly library: LibraryImport[] = [];
  readonly guards: Guard[];
  /** All code ends up in one scope, where a name can have only one meaning. */
  private readonly meanings = new Map<string, Binding | undefined>();
  private readonly settled = new Set<string>();
  private readonly used: ReadonlySet<Binding | undefined>;
  private budget: number;

  constructor(
    private readonly region: Region,
    private readonly wishes: Wishes,
  ) {
    const { otherNames, runsHelpers } = wishes;
    this.budget = runsHelpers ? HELPER_BUDGET : 0;
    const references = referencesIn(region.statements).filter((id) => this.isFromOutside(bindingOf(id)));
    this.used = new Set(references.map((id) => bindingOf(id)));
    for (const binding of variablesDeclaredIn(region)) this.meanings.set(binding.name, binding);
    for (const id of references) this.meanings.set(id.text, bindingOf(id));
    for (const name of otherNames) {
      const binding = lookUp(name, region.first);
      if (this.isFromOutside(binding) && (this.meanings.get(name) ?? binding) === binding)
        this.provide(
          name,
          binding,
          references.find(({ text }) => text === name),
        );
    }
    for (const id of references) this.provide(id.text, bindingOf(id), id);
    if (wishes.runsMembers) for (const statement of region.statements) this.provideMembers(statement);
    const paths = new Set(this.code.flatMap((root) => findAll(root, isAccess)).map((path) => path.getText()));
    this.guards = (wishes.ownCodeOf ? [] : guardsBefore(region.first)).filter(({ test }) => this.isAboutInputs(test, paths));
    for (const id of referencesIn(this.guards.map(({ test }) => test))) this.provide(id.text, bindingOf(id), id);
  }

  get hasHelpers(): boolean {
    return this.definitions.some(({ code }) => code && isFunction(code));
  }

  get code(): ts.Node[] {
    return [...this.definitions.flatMap(({ code }) => code ?? []), ...this.region.statements];
  }

  /** A `var` that is also declared elsewhere, or is still there from an outer loop's last round, comes with a value. */
  private isFromOutside(binding: Binding | undefined): boolean {
    return !binding || binding.declarations.some((declaration) => !isInside(this.region, declaration));
  }

  private provide(name: string, binding: Binding | undefined, use: ts.Identifier | undefined): void {
    if (this.settled.has(name) || (!binding && (isRealGlobal(name) || name === "arguments"))) return;
    this.settled.add(name);
    this.meanings.set(name, binding);
    const imported = binding && importOf(binding);
    // A local variable of that name hides it.
    const provided = !binding || ts.isSourceFile(binding.scope) ? this.wishes.provided?.get(name) : undefined;
    if (provided !== undefined) return void this.definitions.push({ name, binding, text: provided });
    if (imported && /\bunloop\b/.test(imported.from) && LIBRARY_EXPORTS.has(imported.name))
      return void this.library.push({ name: imported.name, local: name });
    const own = this.ownCodeOf(name, binding);
    const code = own?.code;
    if (!own || (this.wishes.isAssumed?.(name) && !(code && ts.isExpression(code) && isPath(code))))
      return void this.inputs.set(name, { name, binding, use });
    if (code && isFunction(code)) this.budget -= code.getWidth();
    this.define({ name, binding, ...own });
  }

  private define(definition: Definition): void {
    const needs = definition.code ? outerReferencesOf(definition.code) : [];
    for (const id of needs) this.meanings.set(id.text, bindingOf(id));
    for (const id of needs) this.provide(id.text, bindingOf(id), id);
    this.definitions.push(definition);
  }

  private provideMembers(user: ts.Node): void {
    for (const access of findAll(user, ts.isPropertyAccessExpression)) {
      const member = memberAt(access);
      if (!member || this.members.some(({ name }) => name === member.name)) continue;
      const { code, text } = member;
      if (code.getWidth() > this.budget || contains(code, this.region.first) || !this.hasClearNames(code)) continue;
      this.budget -= code.getWidth();
      this.define({ name: `${HARNESS}${this.members.push(member)}`, binding: undefined, code, text });
      this.provideMembers(code);
    }
  }

  private ownCodeOf(name: string, binding: Binding | undefined): OwnCode | undefined {
    const chosen = this.wishes.ownCodeOf?.(name, binding, this.used);
    if (chosen && (!chosen.code || this.fitsInScope(chosen.code))) return chosen;
    if (!binding) return undefined;
    const code =
      this.helperOf(binding) ?? (this.wishes.ownCodeOf ? undefined : (this.constantOf(binding, 0) ?? this.seedOf(binding)));
    return code && { code, text: code.getText().replace(/^export\s+(default\s+)?/, "") };
  }

  private fitsInScope(code: ts.Node): boolean {
    const isAtHome = (node: ts.Node): boolean =>
      contains(code, receiverScopeOf(node)) || receiverScopeOf(node) === receiverScopeOf(this.region.first);
    return this.hasClearNames(code) && !someNode(code, (node) => node.kind === ts.SyntaxKind.ThisKeyword && !isAtHome(node));
  }

  private hasClearNames(code: ts.Node): boolean {
    return outerReferencesOf(code).every(
      (id) => this.isFromOutside(bindingOf(id)) && (!this.meanings.has(id.text) || this.meanings.get(id.text) === bindingOf(id)),
    );
  }

  private helperOf(binding: Binding): ts.Node | undefined {
    const value = constantValueOf(binding);
    const code = value
      ? unwrap(value)
      : ts.isFunctionDeclaration(binding.declaration) && !isReassigned(binding)
        ? binding.declaration
        : undefined;
    if (!code || !isFunction(code) || code.getWidth() > this.budget || contains(code, this.region.first)) return undefined;
    const hasMembers = referencesOf(binding).some(
      ({ parent }) => (isAccess(parent) && isWritten(parent)) || ts.isNewExpression(parent),
    );
    return !hasMembers && this.fitsInScope(code) ? code : undefined;
  }

  /** A size, a limit or another name for an input. Collections are generated, even where the file spells one out. */
  private constantOf(binding: Binding, depth: number): ts.Expression | undefined {
    const value = constantValueOf(binding);
    const isLater = contains(this.region.home, binding.declaration) && binding.declaration.end > this.region.start;
    if (!value || isLater || depth > DEEPEST_CONSTANT || !isPlain(value) || !this.fitsInScope(value) || !this.staysTrue(value))
      return undefined;
    const isKnown = (id: ts.Identifier): boolean => {
      const other = bindingOf(id);
      return other ? this.used.has(other) || !!this.constantOf(other, depth + 1) : isRealGlobal(id.text);
    };
    if (isPath(value) && !/\.length$/.test(value.getText())) {
      const isAlias = !someNode(value, ts.isElementAccessExpression) || ts.isIdentifier(rootOf(value));
      const isShared = this.region.text.includes(value.getText());
      return isAlias && (isShared || (rootOf(value).kind !== ts.SyntaxKind.ThisKeyword && referencesIn([value]).every(isKnown)))
        ? value
        : undefined;
    }
    return referencesIn([value]).every(isKnown) || /\.length\b|\bMath\.|(\|\||\?\?)\s*\d/.test(value.getText())
      ? value
      : undefined;
  }

  /** A flag, a count or an empty collection that is declared above the region, and untouched until it starts. */
  private seedOf(binding: Binding): ts.Expression | undefined {
    const { declaration, declarations } = binding;
    const { start, first, home } = this.region;
    if (
      !ts.isVariableDeclaration(declaration) ||
      declarations.length > 1 ||
      declaration.end > start ||
      !runsOnceIn(declaration.parent.parent.parent, first)
    )
      return undefined;
    const value = declaration.initializer;
    const mayComeFirst = (id: ts.Node): boolean =>
      !isInside(this.region, id) && (id.end <= start || enclosingFunction(id) !== home);
    return value && isBlank(value) && !referencesOf(binding).some(mayComeFirst) ? value : undefined;
  }

  /** Whether no variable in the expression is assigned between it and the region. */
  private staysTrue(expression: ts.Expression): boolean {
    const isBetween = (write: ts.Node): boolean => write.pos >= expression.end && write.end <= this.region.start;
    const isSteady = (binding: Binding | undefined): boolean => !binding || !writesOf(binding).some(isBetween);
    return referencesIn([expression]).every((id) => isSteady(bindingOf(id)));
  }

  /** A guard on anything else would only throw inputs away. */
  private isAboutInputs(test: ts.Expression, paths: ReadonlySet<string>): boolean {
    const isProvided = (id: ts.Identifier): boolean => {
      const binding = bindingOf(id);
      if (this.settled.has(id.text)) return this.meanings.get(id.text) === binding;
      const value = binding && !this.meanings.has(id.text) ? this.constantOf(binding, 0) : undefined;
      return binding ? !!value && this.isAboutInputs(value, paths) : isRealGlobal(id.text);
    };
    const isKnownPath = (path: ts.Node): boolean =>
      paths.has(path.getText()) || /\.(length|size)$|^(Array|Number|Math)\./.test(path.getText());
    const isAboutKeys = someNode(
      test,
      ({ kind }) => kind === ts.SyntaxKind.InKeyword || kind === ts.SyntaxKind.InstanceOfKeyword,
    );
    return (
      !isAboutKeys &&
      isPlain(test) &&
      this.staysTrue(test) &&
      referencesIn([test]).every(isProvided) &&
      findAll(test, isAccess).every(isKnownPath)
    );
  }
}

/** Whether only blocks and `if`s lie between the two. */
function runsOnceIn(block: ts.Node, { parent }: ts.Node): boolean {
  return parent === block || ((ts.isBlock(parent) || ts.isIfStatement(parent)) && runsOnceIn(block, parent));
}

/** Those that are still in scope after the region. */
export function variablesDeclaredIn(region: Region): Binding[] {
  const names = region.statements
    .flatMap((statement) => findAll(statement, ts.isIdentifier))
    .filter((id) => (id.parent as ts.NamedDeclaration).name === id);
  const declared = names.flatMap((id) => {
    const binding = lookUp(id.text, region.first.parent);
    return binding?.declarations.includes(id.parent as ts.NamedDeclaration) ? [binding] : [];
  });
  return [...new Set(declared)];
}
