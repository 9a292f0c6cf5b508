import path from "node:path";
import { ts } from "ts-morph";
import { isAccess, isAssignment } from "../../analysis/syntax";
import type { Sources } from "../modules/sources";
import { bindingOf, declarationOf, lookUp, type Binding } from "./bindings";
import { hasModifier, isFunction, isThis, lastName, loadedSpecifier, unwrap } from "./syntax";

/** What an expression stands for, as far as the source shows. A `node` is a function, a class, an object literal or a module. */
export type Definition =
  | { readonly kind: "node"; readonly node: ts.Node }
  | { readonly kind: "instance"; readonly node: ts.ClassLikeDeclaration }
  | { readonly kind: "package"; readonly specifier: string }
  | { readonly kind: "platform" };

/** How many imports away, and through how much text, calls are followed. Code beyond that is judged as a package is. */
const MAX_DISTANCE = 2;
const MAX_CHARACTERS = 500_000;

/** Follows names to what they stand for, across the project's files. */
export class Definitions {
  private readonly known = new Map<ts.Node, Definition | undefined>();
  private readonly distances = new Map<string, number>();
  private readonly searching = new Set<ts.Node>();
  private characters = 0;

  constructor(
    private readonly sources: Sources,
    entry: ts.SourceFile,
  ) {
    this.distances.set(path.resolve(entry.fileName), 0);
  }

  of(expression: ts.Node | undefined): Definition | undefined {
    if (!expression) return undefined;
    if (!this.known.has(expression)) {
      // Names can refer to each other in a circle.
      this.known.set(expression, undefined);
      this.known.set(expression, this.follow(unwrap(expression)));
    }
    return this.known.get(expression);
  }

  /** A re-export is a `step` of 0. */
  moduleAt(specifier: string, from: ts.Node, step = 1): Definition | undefined {
    const importer = path.resolve(from.getSourceFile().fileName);
    const target = this.sources.resolve(specifier, importer);
    if (target.kind === "package") return target.isBuiltIn ? { kind: "platform" } : { kind: "package", specifier };
    if (target.kind !== "source") return undefined;
    const before = this.distances.get(target.path);
    const distance = Math.min(before ?? Infinity, (this.distances.get(importer) ?? 0) + step);
    if (before === undefined && (distance > MAX_DISTANCE || this.characters > MAX_CHARACTERS))
      return { kind: "package", specifier };
    const node = this.sources.tryParse(target.path);
    this.distances.set(target.path, distance);
    if (before === undefined) this.characters += node?.end ?? 0;
    return node && { kind: "node", node };
  }

  /** For an imported or required variable: the export in the other file, or that whole file. */
  importedNode(binding: Binding): ts.Node | undefined {
    const [name] = binding.names;
    const source = name && this.importOf(name);
    if (source?.module?.kind !== "node") return undefined;
    return source.member === undefined ? source.module.node : this.memberNode(source.module, source.member);
  }

  /** The declaration or expression that gives `owner` its member `name`. */
  memberNode(owner: Definition | undefined, name: string | undefined): ts.Node | undefined {
    if (name === undefined || (owner?.kind !== "node" && owner?.kind !== "instance")) return undefined;
    const { node } = owner;
    if (ts.isSourceFile(node)) return this.once(node, () => this.exportOf(node, name));
    const members: readonly ts.NamedDeclaration[] = ts.isClassLike(node)
      ? node.members
      : ts.isObjectLiteralExpression(node)
        ? node.properties
        : [];
    const member = members.findLast(
      (candidate) => (ts.isConstructorDeclaration(candidate) ? "constructor" : lastName(candidate.name)) === name,
    );
    if (member)
      return ts.isShorthandPropertyAssignment(member) ? member.name : ((member as ts.PropertyAssignment).initializer ?? member);
    const base = ts.isClassLike(node)
      ? node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
      : undefined;
    return this.once(node, () => this.memberNode(this.of(base?.types[0]), name));
  }

  /** Re-exports and base classes can form a circle too. */
  private once(owner: ts.Node, search: () => ts.Node | undefined): ts.Node | undefined {
    if (this.searching.has(owner)) return undefined;
    this.searching.add(owner);
    const found = search();
    this.searching.delete(owner);
    return found;
  }

  private follow(node: ts.Node): Definition | undefined {
    if (isFunction(node) || ts.isClassLike(node) || ts.isObjectLiteralExpression(node)) return { kind: "node", node };
    if (isAccess(node)) return this.member(this.of(node.expression), lastName(node));
    if (ts.isIdentifier(node)) return this.ofVariable(node);
    if (ts.isMetaProperty(node)) return { kind: "platform" };
    if (isThis(node) || ts.isNewExpression(node)) {
      const made = ts.isNewExpression(node) ? this.of(node.expression) : undefined;
      const owner = made?.kind === "node" ? made.node : bindingOf(node)?.scope?.parent;
      if (owner && ts.isClassLike(owner)) return { kind: "instance", node: owner };
      return owner && ts.isObjectLiteralExpression(owner) ? { kind: "node", node: owner } : undefined;
    }
    const specifier = loadedSpecifier(node);
    return specifier === undefined ? undefined : this.moduleAt(specifier, node);
  }

  private member(owner: Definition | undefined, name: string | undefined): Definition | undefined {
    return owner?.kind === "package" || owner?.kind === "platform" ? owner : this.of(this.memberNode(owner, name));
  }

  private ofVariable(identifier: ts.Identifier): Definition | undefined {
    const name = bindingOf(identifier)?.names[0];
    if (!name) return { kind: "platform" };
    const source = this.importOf(name);
    if (source?.member !== undefined) return this.member(source.module, source.member);
    // `module.exports = f` makes the required value that function.
    if (source) return (source.module?.kind === "node" && this.of(assignedExports(source.module.node))) || source.module;
    const { parent } = name;
    if (ts.isVariableDeclaration(parent)) return this.of(parent.initializer);
    if (ts.isParameter(parent)) return undefined;
    if (!ts.isBindingElement(parent)) return this.of(parent);
    const holder = parent.parent.parent;
    const isProperty = ts.isObjectBindingPattern(parent.parent) && ts.isVariableDeclaration(holder);
    return isProperty ? this.member(this.of(holder.initializer), lastName(parent.propertyName ?? name)) : undefined;
  }

  private importOf(name: ts.Identifier): { module: Definition | undefined; member: string | undefined } | undefined {
    const { parent } = name;
    const declaration = ts.findAncestor(parent, ts.isImportDeclaration) ?? declarationOf(name);
    let specifier: string | undefined;
    if (ts.isImportDeclaration(declaration)) specifier = lastName(declaration.moduleSpecifier);
    else if (ts.isImportEqualsDeclaration(declaration))
      specifier = lastName((declaration.moduleReference as ts.ExternalModuleReference).expression);
    else if (ts.isVariableDeclaration(declaration) && declaration.initializer)
      specifier = loadedSpecifier(unwrap(declaration.initializer));
    if (specifier === undefined) return undefined;
    const isNamed = ts.isImportSpecifier(parent) || ts.isBindingElement(parent);
    const member = isNamed ? lastName(parent.propertyName ?? name) : ts.isImportClause(parent) ? "default" : undefined;
    return { module: this.moduleAt(specifier, name), member };
  }

  private exportOf(file: ts.SourceFile, name: string): ts.Node | undefined {
    const reexport = (from: ts.Expression, exported: string): ts.Node | undefined =>
      this.memberNode(this.moduleAt(lastName(from) ?? "", file, 0), exported);
    const stars: ts.Expression[] = [];
    for (const statement of file.statements) {
      if (ts.isExportDeclaration(statement)) {
        const { exportClause: clause, moduleSpecifier: from } = statement;
        if (!clause && from) stars.push(from);
        const element = clause && ts.isNamedExports(clause) ? clause.elements.find((each) => each.name.text === name) : undefined;
        const local = element && (element.propertyName ?? element.name);
        if (local) return from ? reexport(from, local.text) : local;
      } else if (name === "default" && ts.isExportAssignment(statement)) {
        return statement.expression;
      } else if (name === "default" && hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
        return statement;
      }
    }
    const declared = lookUp(name, file)?.names.find(
      (each) => ts.getCombinedModifierFlags(each.parent as ts.Declaration) & ts.ModifierFlags.Export,
    );
    const found = declared ?? assignedExports(file, name) ?? this.memberNode(this.of(assignedExports(file)), name);
    return stars.reduce<ts.Node | undefined>((node, from) => node ?? reexport(from, name), found);
  }
}

/** The value of a top-level `module.exports = …`, or with a name, of `exports.name = …`. */
function assignedExports(file: ts.Node, name?: string): ts.Expression | undefined {
  const places = name === undefined ? ["module.exports"] : [`exports.${name}`, `module.exports.${name}`];
  return (ts.isSourceFile(file) ? file.statements : [])
    .flatMap((statement) =>
      ts.isExpressionStatement(statement) && isAssignment(statement.expression) ? [statement.expression] : [],
    )
    .findLast(({ left }) => places.includes(left.getText()))?.right;
}
