import { ts } from "ts-morph";
import { flatten, type FlatModule, FUNCTION_FILES, parse, read } from "./library-source";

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

/** The docs of each public name: its function's first, then its method's. The synchronous stream speaks for both. */
export function operatorDocs(): Map<string, [OperatorDoc, ...OperatorDoc[]]> {
  const byName = new Map<string, [OperatorDoc, ...OperatorDoc[]]>();
  const docs = readDocs(documented(flatten("index")).body);
  const isAsync = ({ owner }: OperatorDoc): number => Number(owner?.startsWith("Async") ?? false);
  for (const doc of docs.toSorted((a, b) => isAsync(a) - isAsync(b))) {
    const known = byName.get(doc.name);
    if (!known) byName.set(doc.name, [doc]);
    else if (!isAsync(doc)) known.push(doc);
  }
  return byName;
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

/**
 * Gives each method that has no doc comment that of its twin, with the example adapted. A stream's twin is the function of the
 * same name, and an async stream's is the stream's method.
 */
export function documented(module: FlatModule): FlatModule {
  const functions = new Map(
    FUNCTION_FILES.map(read).map(({ statements: [first] }) => [(first as Callable).name?.getText(), first as Callable]),
  );
  const ofStream = (method: ts.MethodDeclaration): string => {
    const twin = functions.get(method.name.getText());
    return rawCommentOf(method) || (twin ? asMethodComment(rawCommentOf(twin), method) : "");
  };
  const streamMethods = methodsOf(flatten("stream/index").body, "Stream");
  const ofAsyncStream = ({ name }: ts.MethodDeclaration): string => {
    const twin = streamMethods.find((method) => method.name.getText() === name.getText());
    return (twin ? ofStream(twin) : "").replace(/^( *\* )stream\(/gm, "$1await asyncStream(");
  };
  return { ...module, body: withComments(withComments(module.body, "Stream", ofStream), "AsyncStream", ofAsyncStream) };
}

function withComments(body: string, classPrefix: string, commentFor: (method: ts.MethodDeclaration) => string): string {
  const methods = methodsOf(body, classPrefix);
  return methods
    .filter((method, index) => methods[index - 1]?.name.getText() !== method.name.getText() && !commentOf(method))
    .reduceRight((text, method) => text.slice(0, method.getStart()) + commentFor(method) + text.slice(method.getStart()), body);
}

/** In the example, `name(items, a)` becomes `stream(items).name(a)`. */
function asMethodComment(comment: string, method: ts.MethodDeclaration): string {
  const name = method.name.getText();
  const ending = method.type?.getText().startsWith("Stream<") ? ".toArray()" : "";
  const adapted = comment.replace(new RegExp(`(?<=^ \\* )${name}\\(.*\\)(?=;$)`, "m"), (text) => {
    const call = (parse(text).statements[0] as ts.ExpressionStatement).expression as ts.CallExpression;
    const [items, ...rest] = call.arguments.map((argument) => argument.getText());
    return `stream(${items}).${name}(${rest.join(", ")})${ending}`;
  });
  return adapted.replaceAll("\n", "\n  ");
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
