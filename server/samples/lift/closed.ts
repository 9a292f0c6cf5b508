import { ts } from "ts-morph";
import { loopsOf } from "../../analysis/file-index";
import { type Binding, bindingOf, constantValueOf, isReassigned, lookUp } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { isFunction, someNode, stringOf, unwrap } from "../../analysis/syntax";
import { importOf, isRealGlobal, outerReferencesOf } from "./names";

/** In characters, with all that it needs. */
const BUDGET = 6000;
const FURTHEST_FILE = 4;

/** A helper, constant or enum that needs nothing but the language and others like it. */
export interface Closed {
  /** A JavaScript expression. */
  readonly text: string;
  /** The code that it is made of, each part with the variables that name it. */
  readonly parts: readonly { readonly bindings: readonly Binding[]; readonly code: ts.Node }[];
}

/** For a variable at the top of a file, followed through the project's imports. Nothing if it can reach the outside. */
export function closedCodeOf(unit: SourceUnit, binding: Binding): Closed | undefined {
  const parts = new Map<Binding, { bindings: Binding[]; code: ts.Node }>();
  let budget = BUDGET;

  const expressionFor = (home: SourceUnit, wanted: Binding, names: Binding[]): string | undefined => {
    const lines = new Map<Binding, string>();
    const declare = (each: Binding): boolean => {
      if (lines.has(each)) return true;
      lines.set(each, "");
      const line = importOf(each) ? imported(each) : own(each);
      // After what it needs.
      lines.delete(each);
      return line !== undefined && !!lines.set(each, line);
    };
    const imported = (each: Binding): string | undefined => {
      const origin = names.length < FURTHEST_FILE ? exportBehind(home, importOf(each)!) : undefined;
      const text = origin && expressionFor(origin.unit, origin.binding, each === wanted ? [...names, each] : [each]);
      return text && `var ${each.name} = ${text};`;
    };
    const own = (each: Binding): string | undefined => {
      const code = codeOf(each);
      if (!code || (budget -= code.getWidth()) < 0) return undefined;
      parts.set(each, { bindings: each === wanted ? [...names, each] : [each], code });
      const isMet = (id: ts.Identifier): boolean => (bindingOf(id) ? declare(bindingOf(id)!) : isRealGlobal(id.text));
      const text = code.getText().replace(/^export\s+(default\s+)?/, "");
      const line = ts.isEnumDeclaration(code) ? text.replace(/^const\s+/, "") : `var ${each.name} = (${text}\n);`;
      return ts.isEnumDeclaration(code) || outerReferencesOf(code).every(isMet) ? line : undefined;
    };
    return (budget -= wanted.name.length) > 0 && declare(wanted)
      ? `(() => { ${[...lines.values()].join("\n")}\nreturn ${wanted.name}; })()`
      : undefined;
  };

  const text = expressionFor(unit, binding, []);
  const compilerOptions = { target: ts.ScriptTarget.ES2022, removeComments: true, alwaysStrict: false };
  return text === undefined
    ? undefined
    : { text: ts.transpileModule(text, { compilerOptions }).outputText.replace(/;\s*$/, ""), parts: [...parts.values()] };
}

function codeOf(binding: Binding): ts.Node | undefined {
  const { declaration, scope } = binding;
  const isDeclared = (ts.isFunctionDeclaration(declaration) || ts.isEnumDeclaration(declaration)) && !isReassigned(binding);
  const value = constantValueOf(binding);
  const code = value ? (isFunction(unwrap(value)) ? unwrap(value) : value) : isDeclared ? declaration : undefined;
  const isBound = (node: ts.Node): boolean =>
    ts.isJsxOpeningLikeElement(node) || ts.isMetaProperty(node) || node.kind === ts.SyntaxKind.ImportKeyword;
  return ts.isSourceFile(scope) && code && !someNode(code, isBound) ? code : undefined;
}

/** The variable that an import leads to, through files that only pass it on. */
export function exportBehind(
  from: SourceUnit,
  { from: specifier, name }: { from: string; name: string },
  depth = 0,
): { unit: SourceUnit; binding: Binding } | undefined {
  const unit = depth < FURTHEST_FILE ? from.imported?.(specifier) : undefined;
  if (!unit) return undefined;
  // For its parent links.
  loopsOf(unit.file);
  let local = name;
  for (const { exportClause: clause, moduleSpecifier } of unit.file.statements.filter(ts.isExportDeclaration)) {
    const entry = clause && ts.isNamedExports(clause) ? clause.elements.find((each) => each.name.text === name) : undefined;
    const inner = entry?.propertyName?.text ?? name;
    if (entry && !moduleSpecifier) local = inner;
    const isPassedOn = moduleSpecifier && (entry || (!clause && !lookUp(name, unit.file)));
    const further = isPassedOn && exportBehind(unit, { from: stringOf(moduleSpecifier)!, name: inner }, depth + 1);
    if (further) return further;
  }
  const binding = lookUp(name === "default" ? defaultNameIn(unit.file) : local, unit.file);
  return binding && { unit, binding };
}

function defaultNameIn({ statements }: ts.SourceFile): string {
  const declared = statements
    .filter(ts.isFunctionDeclaration)
    .find((each) => ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Default);
  return (declared?.name ?? statements.find(ts.isExportAssignment)?.expression)?.getText() ?? "";
}
