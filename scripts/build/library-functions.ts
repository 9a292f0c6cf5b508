import { ts } from "ts-morph";
import { readDocs } from "./library-docs";
import { FUNCTION_FILES, read } from "./library-source";

/** The catalogue of operators/functions, by name. */
export function smallFunctions(): [string, unknown][] {
  return FUNCTION_FILES.map((name) => {
    const file = read(name);
    const implementation = file.statements.at(-1) as ts.FunctionDeclaration;
    const [doc] = readDocs(file.text);
    if (!doc || !file.statements.every(ts.isFunctionDeclaration))
      throw new Error(`${name} must hold one function, with a doc comment and an example`);
    const entry = {
      year: ts.getCombinedModifierFlags(implementation) & ts.ModifierFlags.Async ? 2018 : 2015,
      takes: kindOf(implementation),
      isLazy: implementation.asteriskToken !== undefined,
      summary: doc.summary,
      example: doc.example,
      typescript: file.text,
      javascript: asJavaScript(implementation, false),
      jsdoc: asJavaScript(implementation, true),
    };
    return [doc.name, entry];
  });
}

function kindOf({ parameters, typeParameters }: ts.FunctionDeclaration): string {
  const written = parameters[0]?.type?.getText() ?? "";
  const type = typeParameters?.find(({ name }) => name.text === written)?.constraint?.getText() ?? written;
  if (type.endsWith("[]")) return "array";
  return type.startsWith("ArrayLike<") ? "array-like" : type.startsWith("Iterable<") ? "iterable" : "other";
}

function oneLine(type: ts.Node | undefined): string {
  return (type?.getText() ?? "").replace(/;\s*}/g, " }").replace(/\s+/g, " ");
}

/** The compiler would do this too, but lays the code out anew and has no way to keep the types as comments. */
function asJavaScript(implementation: ts.FunctionDeclaration, keepsTypes: boolean): string {
  const { name, parameters, body } = implementation;
  const { text } = implementation.getSourceFile();
  const comment = text.slice(0, text.indexOf("\nexport ") + 1);
  const list = parameters.map((each) => each.name.getText() + (each.initializer ? ` = ${each.initializer.getText()}` : ""));
  const header = `${text.slice(implementation.getStart(), name?.end)}(${list.join(", ")})`;
  const tags = keepsTypes ? tagsOf(implementation).map((tag) => ` * ${tag}\n`) : [];
  return `${comment.replace(" * @example", `${tags.join("")}$&`)}${header} ${untyped(body as ts.Block, keepsTypes)}\n`;
}

function tagsOf({ typeParameters, parameters, type, asteriskToken }: ts.FunctionDeclaration): string[] {
  return [
    ...(typeParameters ?? []).map(
      ({ name, constraint }) => `@template ${constraint ? `{${oneLine(constraint)}} ` : ""}${name.text}`,
    ),
    ...parameters.map((each) => {
      const name = each.questionToken || each.initializer ? `[${each.name.getText()}]` : each.name.getText();
      return `@param {${oneLine(each.type)}} ${name}`;
    }),
    ...(type?.kind === ts.SyntaxKind.VoidKeyword && !asteriskToken ? [] : [`@returns {${oneLine(type)}}`]),
  ];
}

function untyped(node: ts.Node, keepsTypes: boolean): string {
  const { text } = node.getSourceFile();
  const typeComment = (type: string): string => `/** @type {${type}} */`;
  if (ts.isParenthesizedExpression(node) && ts.isAsExpression(node.expression)) return untyped(node.expression, keepsTypes);
  if (ts.isAsExpression(node)) {
    const value = untyped(node.expression, keepsTypes);
    return keepsTypes ? `${typeComment(oneLine(node.type))} (${value})` : value;
  }
  if (ts.isNewExpression(node) && node.typeArguments) return `new ${node.expression.getText()}()`;
  if (ts.isVariableDeclaration(node))
    return node.name.getText() + (node.initializer ? ` = ${untyped(node.initializer, keepsTypes)}` : "");

  let result = "";
  let position = node.getStart();
  node.forEachChild((child) => {
    result += text.slice(position, child.getStart()) + untyped(child, keepsTypes);
    position = child.end;
  });
  result += text.slice(position, node.end);
  const type = keepsTypes && ts.isVariableStatement(node) && declaredTypeOf(node);
  return type ? `${typeComment(type)}${/\n *$/.exec(text.slice(0, node.getStart()))?.[0]}${result}` : result;
}

function declaredTypeOf({ declarationList }: ts.VariableStatement): string {
  const { type, initializer } = declarationList.declarations[0] as ts.VariableDeclaration;
  const isGeneric = initializer && ts.isNewExpression(initializer) && initializer.typeArguments;
  return isGeneric ? initializer.getText().replace(/^new |\(\)$/g, "") : oneLine(type);
}
