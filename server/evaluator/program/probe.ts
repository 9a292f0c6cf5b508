import { ts } from "ts-morph";
import { lookUp } from "../../analysis/scope";
import { hasModifier, isAssignment } from "../../analysis/syntax";
import { RUNTIME } from "../runtime/contract";
import { stepsOf } from "../slice/chain";
import { ownNodes, rootOf, unwrap } from "../slice/syntax";
import type { Target } from "../slice/target";
import { propOverride } from "./component";
import { startOf } from "./statements";
import type { Writer } from "./writer";

const PROBE = `${RUNTIME}.probe`;
const MAX_LABEL = 80;

/** Writes the target, with the calls that report its answer. */
export function writeProbe(target: Target, watched: readonly string[], isTraced: boolean, out: Writer): void {
  const { node, shows, names } = target;
  if (isTraced) return writeTrace(node, out);
  const variables = new Set([...watched, ...assignedGlobal(node)]);
  out.write(`${PROBE}.watch({ ${[...variables].map((name) => `["${name}"]: () => ${name}`).join(", ")} });`);
  if (shows === "value") return out.copy(node, `await ${PROBE}.value((`, "));");
  if (shows === "names") {
    const overrides = ts.isVariableStatement(node) ? node.declarationList.declarations.map(propOverride) : [];
    out.copy({ start: startOf(node), end: node.end }, "", `;${overrides.join("")}`);
    return out.write(`await ${PROBE}.names({ ${names.map((name) => `["${name}"]: ${name}`).join(", ")} });`);
  }
  if (ts.isImportDeclaration(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword))
    return out.copy(node, "", `; await ${PROBE}.changes();`);
  // However the statement is left, by a jump too, its changes are reported.
  const returned = ownNodes(node, ts.isReturnStatement).flatMap(({ expression }) => expression ?? []);
  out.write("try {");
  out.copyReplacing(
    node,
    returned.map((value) => ({
      start: value.parent.getStart(),
      end: value.end,
      write: () => out.copy(value, `return ${PROBE}.returning((`, "))"),
    })),
  );
  out.write(`} catch (error) { await ${PROBE}.fail(error); } finally { await ${PROBE}.changes(); }`);
}

/** For `globalThis.x = 1` or `process.env.X = "1"`, which change no variable of the file. */
function assignedGlobal(statement: ts.Node): string[] {
  if (ts.isLabeledStatement(statement)) return assignedGlobal(statement.statement);
  const expression = ts.isExpressionStatement(statement) ? unwrap(statement.expression) : undefined;
  if (!expression || !isAssignment(expression) || !/^[\w$.]+$/.test(expression.left.getText())) return [];
  const root = rootOf(expression.left);
  return ts.isIdentifier(root) && !lookUp(root.text, root) ? [expression.left.getText()] : [];
}

function writeTrace(chain: ts.Node, out: Writer): void {
  const steps = stepsOf(chain);
  const source = steps[0]?.expression.expression ?? chain;
  out.copy(source, `await ${PROBE}.trace(${PROBE}.startTrace(${label(source.getText())}, (`, "))");
  for (const {
    expression: { name },
    arguments: args,
    end,
  } of steps) {
    const text = chain.getSourceFile().text.slice(name.getStart(), end);
    out.copy({ start: args.pos, end: args.end }, `.step(${JSON.stringify(name.text)}, ${label(text)}, [`, "])");
  }
  out.write(");");
}

function label(code: string): string {
  const text = code.replace(/\s+/g, " ");
  return JSON.stringify(text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL - 1)}…` : text);
}
