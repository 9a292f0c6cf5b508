import { ts } from "ts-morph";
import { parse } from "./library-source";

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

function commentOf(node: ts.Node): string {
  const comment = node.getSourceFile().text.slice(node.getStart(undefined, true), node.getStart());
  return comment.replace(/^\/\*\*|\*\/\s*$/g, "").replace(/^ *\* ?/gm, "").trim();
}

function signaturesOf(overloads: Callable[]): string[] {
  const visible = overloads.length > 1 ? overloads.filter((node) => !("body" in node && node.body)) : overloads;
  return visible.map((node) =>
    node.getSourceFile().text.slice(node.name?.getStart(), node.type?.end).replace(/\(\n\s*/g, "(").replace(/,\n\s*\)/g, ")").replace(/\n\s*/g, " "),
  );
}
