import { ts } from "ts-morph";
import { contains, parametersOf } from "../../analysis/syntax";
import { bindingOf } from "../../analysis/scope";
import { RUNTIME } from "../runtime/contract";
import type { Entry, Route } from "../slice/route";
import type { Slicer } from "../slice/slicer";
import { isSuperCall, ownNodes } from "../slice/syntax";
import type { Target } from "../slice/target";
import { childrenOf } from "../slice/units";
import { isStatic, type Inputs, type Receiver } from "./inputs";
import { startOf, writeStatement, type Selection } from "./statements";
import type { Writer } from "./writer";

const ENTRY_METHOD = `${RUNTIME}Entry`;

export interface Slice {
  readonly target: Target;
  readonly route: Route;
  readonly slicer: Slicer;
  readonly inputs: Inputs;
}

/**
 * Writes a slice as a program. A function around the target stays as it is, for those who call it; what runs is a copy
 * that holds only the kept statements. Every copy is an async generator, in which both `await` and `yield` are allowed.
 */
export class ProgramWriter implements Selection {
  constructor(
    private readonly slice: Slice,
    private readonly out: Writer,
    private readonly loads: boolean,
    private readonly writeProbe: () => void,
  ) {}

  isKept(node: ts.Node): boolean {
    return this.slice.slicer.isKept(node);
  }

  isAround(node: ts.Node): boolean {
    return this.slice.route.around.has(node) && childrenOf(node) !== undefined;
  }

  caughtValue(variable: ts.VariableDeclaration): string | undefined {
    return this.slice.inputs.valueFor(variable);
  }

  writeAll(statements: readonly ts.Node[]): void {
    const { target, route, inputs } = this.slice;
    // A function is called after the statements beside it have run, as they may declare what it uses.
    const last: (() => void)[] = [];
    for (const statement of statements) {
      if (target.before.includes(statement)) continue;
      if (statement === route.anchor) {
        this.writeReady();
        this.writeProbe();
        // A statement that merely holds the target still runs, if the next round of a loop needs it.
        if (target.shows !== "value" || (target.node.parent === statement && ts.isExpressionStatement(statement))) continue;
      }
      const entry = route.entries.find(({ anchor }) => anchor === statement);
      const receiver = entry && inputs.receiverOf(entry);
      if (entry?.items) this.writeEach(entry, entry.items);
      else if (entry) last.push(() => this.writeCall(entry));

      if (entry && receiver?.kind === "class") this.writeClass(entry, receiver.node);
      else if (this.isAround(statement) && this.leadsToCall(statement))
        last.push(() => writeStatement(statement, this, this.out));
      else writeStatement(statement, this, this.out);
    }
    if (last.length > 0) this.writeReady();
    for (const write of last) write();
  }

  /** Waiting is for modules that import this one back. Without need, it would let unfinished async calls run on too early. */
  private writeReady(): void {
    this.out.write(`${this.loads ? "await " : ""}${RUNTIME}.ready();`);
  }

  private leadsToCall(statement: ts.Node): boolean {
    return this.slice.route.entries.some(({ owner, items }) => !items && contains(statement, owner));
  }

  private writeEach(entry: Entry, items: ts.Expression): void {
    this.out.copy(items, `await ${RUNTIME}.probe.each((`, "), (");
    this.writeCopy(entry, "async function*");
    this.out.write(").bind(this));");
  }

  private writeCall(entry: Entry): void {
    const { inputs } = this.slice;
    const receiver = inputs.receiverOf(entry);
    const args = parametersOf(entry.owner).map((parameter) => argument(parameter, inputs.valueFor(parameter)));
    if (receiver.kind === "class")
      return this.out.write(`await ${RUNTIME}.probe.enter(${instanceOf(entry, receiver)}.${ENTRY_METHOD}(${args.join(", ")}));`);
    this.out.write(`await ${RUNTIME}.probe.enter((`);
    this.writeCopy(entry, "async function*");
    this.out.write(`).call(${[thisArgument(receiver), ...args].join(", ")}));`);
  }

  /** The copy becomes a method, so that it can reach `super` and private members. */
  private writeClass(entry: Entry, node: ts.ClassDeclaration): void {
    const { out } = this;
    const { owner, body } = entry;
    const header = `;${isStatic(owner) ? "static " : ""}async *${ENTRY_METHOD}`;
    const replacements = [{ start: node.end - 1, end: node.end - 1, write: () => this.writeCopy(entry, header) }];
    if (ts.isConstructorDeclaration(owner)) {
      // The copy does the constructor's work, so the real one only calls its base.
      const [superCall] = ownNodes(body, isSuperCall);
      replacements.push({
        start: body.getStart(),
        end: body.end,
        write: () => (superCall ? out.copy(superCall, "{", "}") : out.write("{}")),
      });
    }
    out.copyReplacing(node, replacements, startOf(node));
  }

  private writeCopy({ owner, body }: Entry, header: string): void {
    const { out } = this;
    out.write(`${header}(`);
    parametersOf(owner).forEach((parameter, index) => {
      const rest = parameter.dotDotDotToken;
      if (this.slice.inputs.isNeeded(parameter))
        out.copy({ start: (rest ?? parameter.name).getStart(), end: parameter.end }, "", rest ? "" : ",");
      else if (!rest) out.write(`${RUNTIME}${index},`);
    });
    out.write(") {");
    if (ts.isFunctionExpression(owner) && owner.name) this.writeOwnName(owner, owner.name);
    this.writeAll([body]);
    out.write("}");
  }

  /** A named function expression can call itself by a name that exists nowhere else. */
  private writeOwnName(owner: ts.FunctionExpression, name: ts.Identifier): void {
    if (this.slice.slicer.isNeeded(bindingOf(name))) this.out.copy(owner, `var ${name.text} = `, ";");
  }
}

function argument(parameter: ts.Node, value: string | undefined): string {
  if (ts.isParameter(parameter) && parameter.dotDotDotToken) return `...(${value ?? "[]"}\n)`;
  return `(${value ?? "undefined"}\n)`;
}

function instanceOf({ owner }: Entry, { name, args, state }: Receiver & { kind: "class" }): string {
  if (isStatic(owner)) return name;
  const instance = `new ${name}(${args.map(({ node, value }) => argument(node, value)).join(", ")})`;
  return state?.value === undefined ? instance : `Object.assign(${instance}, ${state.value}\n)`;
}

function thisArgument(receiver: Receiver): string {
  if (receiver.kind === "variable") return receiver.name;
  if (receiver.kind === "given") return argument(receiver.input.node, receiver.input.value);
  return receiver.kind === "lexical" ? "this" : "undefined";
}
