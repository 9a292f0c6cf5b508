import { ts } from "ts-morph";
import { moduleReferences } from "./module-references";

export interface ImportStyle {
  readonly quote: string;
  readonly semicolon: string;
  /** Inside the braces. */
  readonly padding: string;
  readonly lineEnd: string;
  /** Its `require`s are all declared with `var`. */
  readonly usesVar: boolean;
}

const SAMPLE_SIZE = 20;

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** The first few nodes that `accept` takes. */
function sample(file: ts.SourceFile, accept: (node: ts.Node, parent: ts.Node) => boolean): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (parent: ts.Node): boolean | undefined =>
    ts.forEachChild(parent, (node) => (accept(node, parent) && found.push(node) >= SAMPLE_SIZE) || visit(node));
  visit(file);
  return found;
}

export function importStyleOf(file: ts.SourceFile): ImportStyle {
  const mostEndIn = (nodes: readonly ts.Node[], character: string): boolean =>
    nodes.filter(({ end }) => file.text[end - 1] === character).length * 2 > nodes.length;
  const references = moduleReferences(file);
  const strings = references.length
    ? references.map(({ specifier }) => specifier)
    : sample(file, (node, parent) => ts.isStringLiteral(node) && !ts.isJsxAttribute(parent));
  const statements = references.length
    ? references.map(({ statement }) => statement)
    : sample(file, (node) => ts.isVariableStatement(node) || ts.isExpressionStatement(node) || ts.isReturnStatement(node));
  const braces = references.find(({ bindings }) => bindings?.elements.length)?.bindings;
  return {
    quote: mostEndIn(strings, "'") ? "'" : '"',
    semicolon: statements.length === 0 || mostEndIn(statements, ";") ? ";" : "",
    padding: braces && /\S/.test(file.text.charAt(braces.getStart(file) + 1)) ? "" : " ",
    lineEnd: lineEndOf(file.text),
    usesVar: references.length > 0 && references.every(({ statement }) => file.text.startsWith("var", statement.getStart(file))),
  };
}
