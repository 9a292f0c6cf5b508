import { ts } from "ts-morph";
import { ENTRY_POINTS, FUNCTIONS, OPERATOR_DOCS } from "../../generated/library";
import type { SourceUnit } from "../analysis/source-unit";
import { isLibraryCopy } from "../rewrite/delivery/copy-header";
import { isNeverShadowed, libraryReferences } from "../rewrite/delivery/imports";
import { importedNames, type ImportedName } from "../rewrite/delivery/module-references";
import type { OperatorHelp } from "./types";

/** The name at `offset`, with its receiver if it is a member. Keys of objects, classes and types are no operators. */
function referenceAt(file: ts.SourceFile, offset: number): ts.Identifier | ts.PropertyAccessExpression | undefined {
  const visit = (parent: ts.Node): ReturnType<typeof referenceAt> =>
    ts.forEachChild(parent, (node) => {
      if (offset < node.pos || offset > node.end) return undefined;
      if (!ts.isIdentifier(node)) return visit(node);
      if (offset < node.getStart(file)) return undefined;
      if (ts.isPropertyAccessExpression(parent) && parent.name === node) return parent;
      const hasKey = ts.isPropertyAssignment(parent) || ts.isClassElement(parent) || ts.isTypeElement(parent);
      return hasKey && parent.name === node ? undefined : node;
    });
  return visit(file);
}

function isDeclaredByLibrary(unit: SourceUnit, name: ts.Node): boolean {
  const declarations = unit.checker().getTypeAtLocation(name).getSymbol()?.declarations ?? [];
  return declarations.some((declaration) => {
    const { fileName, text } = declaration.getSourceFile();
    const isCallable =
      ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration);
    return isCallable && (isLibraryCopy(text) || /\/dist\/library\/index\.d\.[cm]ts$/.test(fileName));
  });
}

function givesStream(operator: string): boolean {
  const signature = new RegExp(`^\\s*(?:export |declare |function )*${operator}[<(][^;]*\\): (?:Async)?Stream<`, "m");
  return Object.values(ENTRY_POINTS).some(({ declarations }) => signature.test(declarations));
}

/** Syntax answers along a chain that starts at an import, which also serves untyped copies. The checker answers the rest. */
function operatorNamedBy(node: ts.Expression, unit: SourceUnit, imports: readonly ImportedName[]): string | undefined {
  if (ts.isIdentifier(node)) {
    const imported = imports.find(({ local }) => local.text === node.text);
    return imported && (isNeverShadowed(unit.file, imported.local) || isDeclaredByLibrary(unit, node))
      ? imported.exported
      : undefined;
  }
  if (!ts.isPropertyAccessExpression(node) || !Object.hasOwn(OPERATOR_DOCS, node.name.text)) return undefined;
  const callee = ts.isCallExpression(node.expression) ? node.expression.expression : undefined;
  const previous = callee && operatorNamedBy(callee, unit, imports);
  // A function gives an array even where the method of its name gives a stream.
  const isFunction = previous && ts.isIdentifier(callee) && Object.hasOwn(FUNCTIONS, previous);
  return (previous && !isFunction && givesStream(previous)) || isDeclaredByLibrary(unit, node.name) ? node.name.text : undefined;
}

export function operatorAt(unit: SourceUnit, offset: number): OperatorHelp | undefined {
  const references = libraryReferences(unit);
  const node = references.length > 0 ? referenceAt(unit.file, offset) : undefined;
  const name = node && operatorNamedBy(node, unit, references.flatMap(importedNames));
  const docs = name && OPERATOR_DOCS[name];
  if (!docs) return undefined;
  const { summary, example } = (ts.isIdentifier(node) ? undefined : docs.method) ?? docs;
  return {
    span: { start: (ts.isIdentifier(node) ? node : node.name).getStart(unit.file), end: node.end },
    name,
    summary,
    example,
  };
}
