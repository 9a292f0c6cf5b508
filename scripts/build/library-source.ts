import fs from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";

export const ROOT = path.resolve(__dirname, "../..");

/** The module of operators/ behind each entry point that can be copied into a project. */
export const ENTRY_MODULES: Record<string, string> = {
  stream: "stream/index",
  "async-stream": "async/index",
  remove: "remove",
  peekable: "peekable",
  collectors: "collectors",
  comparators: "comparators",
};

const FUNCTIONS_FOLDER = path.join(ROOT, "operators", "functions");

/** Each holds one function that can be copied alone. */
export const FUNCTION_FILES = fs
  .readdirSync(FUNCTIONS_FOLDER)
  .filter((name) => name.endsWith(".ts") && name !== "index.ts")
  .map((name) => path.join(FUNCTIONS_FOLDER, name));

/** A module and all that it needs, as one file. */
export interface FlatModule {
  /** Declarations only: nothing in it is imported or exported. */
  body: string;
  values: string[];
  types: string[];
}

interface Declaration {
  name: string;
  text: string;
  uses: Set<string>;
}

export function parse(text: string, fileName = "library.ts"): ts.SourceFile {
  return ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true);
}

/** Joins the declarations that a module's exports need. Bundlers would do this too, but drop the types and comments. */
export function flatten(moduleName: string): FlatModule {
  const entry = path.join(ROOT, "operators", `${moduleName}.ts`);
  const declarations = declarationsOf(withDependencies(entry));
  const { values, types } = exportsOf(entry);
  const needed = new Set([...values, ...types]);
  for (const name of needed) {
    for (const declaration of declarations) if (declaration.name === name) declaration.uses.forEach((use) => needed.add(use));
  }
  const kept = declarations.filter(({ name }) => needed.has(name));
  const body = kept.map(({ name, text }, index) => (kept[index - 1]?.name === name ? text : `\n${text}`)).join("\n");
  return { body: `${body.trim()}\n`, values: [...new Set(values)].sort(), types: [...new Set(types)].sort() };
}

export function read(file: string): ts.SourceFile {
  return parse(fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n"), file);
}

function targetOf(statement: ts.Statement): string | undefined {
  const specifier = (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) && statement.moduleSpecifier;
  if (!specifier || !ts.isStringLiteral(specifier)) return undefined;
  return path.resolve(path.dirname(statement.getSourceFile().fileName), `${specifier.text}.ts`);
}

/** Lists each file after those whose values it imports, so that a class comes after its base. */
function withDependencies(entry: string): ts.SourceFile[] {
  const ordered = new Map<string, ts.SourceFile>();
  const queue = new Set([entry]);
  const visit = (file: string): void => {
    if (ordered.has(file)) return;
    const source = read(file);
    for (const statement of source.statements) {
      const target = targetOf(statement);
      if (target && ts.isImportDeclaration(statement) && statement.importClause?.isTypeOnly) queue.add(target);
      else if (target) visit(target);
    }
    ordered.set(file, source);
  };
  queue.forEach(visit);
  return [...ordered.values()];
}

function nameOf(statement: ts.Statement): string {
  const declaration = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  const name = ts.getNameOfDeclaration(declaration as ts.Declaration);
  if (!name) throw new Error(`${statement.getSourceFile().fileName} may hold only declarations: ${statement.getText()}`);
  return name.getText();
}

/** For each file whose one function is imported under another name, that name. */
function aliasesIn(files: ts.SourceFile[]): Map<string | undefined, string> {
  const imports = files.flatMap(({ statements }) => statements.filter(ts.isImportDeclaration));
  return new Map(
    imports.flatMap((statement) => {
      const bindings = statement.importClause?.namedBindings;
      const renamed = bindings && ts.isNamedImports(bindings) ? bindings.elements.filter(({ propertyName }) => propertyName) : [];
      return renamed.map(({ name }) => [targetOf(statement), name.text] as const);
    }),
  );
}

function declarationsOf(files: ts.SourceFile[]): Declaration[] {
  const homes = new Map<string, string>();
  const aliases = aliasesIn(files);
  return files.flatMap((file) =>
    file.statements
      .filter((statement) => !targetOf(statement))
      .map((statement) => {
        const alias = aliases.get(path.resolve(file.fileName));
        const name = alias ?? nameOf(statement);
        const home = homes.get(name) ?? file.fileName;
        if (home !== file.fileName) throw new Error(`${name} is declared in both ${home} and ${file.fileName}`);
        homes.set(name, home);
        const comment = alias ? "" : file.text.slice(statement.getStart(file, true), statement.getStart());
        const text =
          comment +
          statement
            .getText()
            .replace(/^export /, "")
            .replace(nameOf(statement), name);
        return { name, text, uses: namesUsedIn(statement, new Set()) };
      }),
  );
}

function namesUsedIn(node: ts.Node, names: Set<string>): Set<string> {
  // The name of a member, parameter or variable refers to nothing at the top level.
  const isOwnName = (node.parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(node.parent);
  if (ts.isIdentifier(node) && !isOwnName) names.add(node.text);
  node.forEachChild((child) => void namesUsedIn(child, names));
  return names;
}

function exportsOf(file: string): Omit<FlatModule, "body"> {
  const values: string[] = [];
  const types: string[] = [];
  for (const statement of read(file).statements) {
    if (!ts.isExportDeclaration(statement)) {
      const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
      if (statement.getText().startsWith("export ")) (isType ? types : values).push(nameOf(statement));
    } else if (statement.exportClause && ts.isNamedExports(statement.exportClause)) {
      (statement.isTypeOnly ? types : values).push(...statement.exportClause.elements.map(({ name }) => name.text));
    } else {
      const all = exportsOf(targetOf(statement) as string);
      values.push(...all.values);
      types.push(...all.types);
    }
  }
  return { values, types };
}
