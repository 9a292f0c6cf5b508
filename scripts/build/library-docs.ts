import { ts } from "ts-morph";
import { flatten, type FlatModule, parse } from "./library-source";

/** A public function or method, as its doc comment describes it. */
export interface OperatorDoc {
  name: string;
  /** The class or interface of a method. */
  owner: string | undefined;
  summary: string;
  /** Statements, then `// => ` and the value of the last one. */
  example: string;
  signatures: string[];
}

type Callable = ts.FunctionDeclaration | ts.MethodDeclaration | ts.MethodSignature;

function isCallable(node: ts.Node): node is Callable {
  return ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node);
}

/** One doc for each public name. Where both streams document a method, the synchronous one speaks for it. */
export function operatorDocs(): OperatorDoc[] {
  const docs = readDocs(flatten("index").body);
  return docs.filter((doc) => !doc.owner?.startsWith("Async") || !docs.some((other) => other !== doc && other.name === doc.name));
}

/** Finds everything in `body` that has an example. */
export function readDocs(body: string): OperatorDoc[] {
  const file = parse(body);
  const groups = file.statements.flatMap((statement) =>
    ts.isClassDeclaration(statement) || ts.isInterfaceDeclaration(statement)
      ? [{ owner: statement.name?.text, members: [...statement.members] as ts.Node[] }]
      : [],
  );
  return [{ owner: undefined, members: [...file.statements] }, ...groups].flatMap(({ owner, members }) => {
    const callables = members.filter(isCallable);
    return callables.flatMap((node) => {
      const [summary, example] = commentOf(node).split("\n@example\n");
      const name = node.name?.getText();
      if (!name || !summary || !example) return [];
      const signatures = signaturesOf(callables.filter((other) => other.name?.getText() === name));
      return [{ name, owner, summary: summary.replaceAll("\n", " "), example, signatures }];
    });
  });
}

/** Gives each public method of the async stream that has no doc comment that of its synchronous twin, with the example adapted. */
export function documented(module: FlatModule): FlatModule {
  const methods = methodsOf(module.body, "AsyncStream");
  if (methods.length === 0) return module;
  const twins = methodsOf(flatten("stream/index").body, "Stream").filter((method) => commentOf(method));
  const firstOverloads = methods.filter((method, index) => methods[index - 1]?.name.getText() !== method.name.getText());
  const body = firstOverloads.reduceRight((text, method) => {
    const twin = twins.find(({ name }) => name.getText() === method.name.getText());
    if (!twin || commentOf(method)) return text;
    const comment = rawCommentOf(twin).replace(/^( *\* )stream\(/gm, "$1await asyncStream(");
    return text.slice(0, method.getStart()) + comment + text.slice(method.getStart());
  }, module.body);
  return { ...module, body };
}

function methodsOf(body: string, classPrefix: string): ts.MethodDeclaration[] {
  const classes = parse(body)
    .statements.filter(ts.isClassDeclaration)
    .filter(({ name }) => name?.text.startsWith(classPrefix));
  return classes.flatMap(({ members }) => members.filter(ts.isMethodDeclaration));
}

function rawCommentOf(node: ts.Node): string {
  return node.getSourceFile().text.slice(node.getStart(undefined, true), node.getStart());
}

function commentOf(node: ts.Node): string {
  return rawCommentOf(node)
    .replace(/^\/\*\*|\*\/\s*$/g, "")
    .replace(/^ *\* ?/gm, "")
    .trim();
}

function signaturesOf(overloads: Callable[]): string[] {
  const visible = overloads.length > 1 ? overloads.filter((node) => !("body" in node && node.body)) : overloads;
  return visible.map((node) => {
    const text = node.getSourceFile().text.slice(node.name?.getStart(), node.type?.end);
    return text
      .replace(/\(\n\s*/g, "(")
      .replace(/,\n\s*\)/g, ")")
      .replace(/\n\s*/g, " ");
  });
}
