import { ts } from "ts-morph";
import { RUNTIME, type LoadMode } from "../runtime/contract";
import { isFunction, lineAt, ownNodes } from "../slice/syntax";

export interface Transpiled {
  readonly code: string;
  readonly sourceMap: string;
  readonly error?: { readonly message: string; readonly line: number };
}

/** The project's options that change what code means, and ours for the rest. */
export function emitOptions(project: ts.CompilerOptions, text: string): ts.CompilerOptions {
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource, experimentalDecorators, emitDecoratorMetadata } = project;
  const leavesJsxToOthers = jsx === undefined || jsx === ts.JsxEmit.Preserve || jsx === ts.JsxEmit.ReactNative;
  const isClassic = jsx === ts.JsxEmit.React || (leavesJsxToOthers && (jsxFactory !== undefined || /@jsx\s/.test(text)));
  return {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    useDefineForClassFields:
      project.useDefineForClassFields ?? (project.target ?? ts.ScriptTarget.ESNext) >= ts.ScriptTarget.ES2022,
    jsx: isClassic ? ts.JsxEmit.React : ts.JsxEmit.ReactJSX,
    ...(isClassic ? { jsxFactory, jsxFragmentFactory } : { jsxImportSource }),
    experimentalDecorators,
    emitDecoratorMetadata,
    alwaysStrict: false,
    esModuleInterop: true,
    sourceMap: true,
  };
}

/** TypeScript, JSX and ES modules to the body of a CommonJS function, which in `import` mode is async. */
export function transpile(path: string, text: string, compilerOptions: ts.CompilerOptions, mode: LoadMode): Transpiled {
  let awaitsAtTop: ts.Node | undefined;
  const findAwait: ts.TransformerFactory<ts.SourceFile> = () => (file) => {
    if (mode === "require") [awaitsAtTop] = ownNodes(file, ts.isAwaitExpression);
    return file;
  };
  const {
    outputText,
    sourceMapText = "",
    diagnostics = [],
  } = ts.transpileModule(text, {
    // The compiler goes by an .mts or .mjs name rather than by the `module` option.
    fileName: path.replace(/\.[cm]([jt]s)$/, ".$1"),
    compilerOptions,
    reportDiagnostics: true,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    transformers: { before: [findAwait, redirectImportKeyword], after: [redirectImports(mode)] },
  });
  const code = outputText.replace(/^#!.*/, "").replace(/\/\/# sourceMappingURL=.*$/, "");
  const fault = diagnostics.find(({ file }) => file);
  const error = fault?.file
    ? { message: ts.flattenDiagnosticMessageText(fault.messageText, " "), line: lineAt(fault.file, fault.start ?? 0) }
    : awaitsAtTop && {
        message: "A module with top-level await cannot be required.",
        line: lineAt(awaitsAtTop.getSourceFile(), awaitsAtTop.getStart()),
      };
  return { code, sourceMap: sourceMapText, error };
}

function runtime(member: string): ts.Expression {
  return ts.factory.createPropertyAccessExpression(ts.factory.createIdentifier(RUNTIME), member);
}

const redirectImportKeyword: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return runtime("meta");
    if (node.kind === ts.SyntaxKind.ImportKeyword) return runtime("import");
    return ts.visitEachChild(node, visit, context);
  };
  return (file) => (/\bimport\s*[.(]/.test(file.text) ? ts.visitEachChild(file, visit, context) : file);
};

/** The `require` calls that the compiler made of imports go to the loader, and are awaited where that is allowed. */
function redirectImports(mode: LoadMode): ts.TransformerFactory<ts.SourceFile> {
  return (context) => {
    const { factory } = context;
    const visit = (node: ts.Node): ts.Node => {
      if (isFunction(node)) return node;
      const isGenerated =
        ts.isCallExpression(node) &&
        ts.isIdentifier(node.expression) &&
        node.expression.text === "require" &&
        node.expression.pos < 0;
      if (!isGenerated) return ts.visitEachChild(node, visit, context);
      if (mode === "require") return factory.createCallExpression(runtime("require"), undefined, node.arguments);
      const loaded = factory.createAwaitExpression(factory.createCallExpression(runtime("load"), undefined, node.arguments));
      return factory.createPropertyAccessExpression(loaded, "exports");
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}
