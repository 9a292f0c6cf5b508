import path from "node:path";
import { Project, ts } from "ts-morph";

/** The compiler's complaints about each of these TypeScript sources, which may import the library from "unloop". */
export function typeErrorsIn(sources: ReadonlyMap<string, string>): Map<string, string[]> {
  const root = path.join(__dirname, "../..");
  const compilerOptions = {
    strict: true,
    noUnusedLocals: true,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2023.d.ts"],
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
    paths: { unloop: [path.join(root, "operators/index.ts")] },
  };
  const project = new Project({ compilerOptions });
  const files = [...sources].map(
    ([name, text]) => [name, project.createSourceFile(path.join(root, "in-memory", `${name}.ts`), text)] as const,
  );
  const program = project.getProgram().compilerObject;
  const messages = (file: ts.SourceFile) =>
    [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(({ messageText }) =>
      ts.flattenDiagnosticMessageText(messageText, " "),
    );
  return new Map(files.map(([name, file]) => [name, messages(file.compilerNode)]));
}
