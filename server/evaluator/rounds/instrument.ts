// Adds the calls that report each round. It only inserts, and never a line break, so every line stays where it was.
import { ts } from "ts-morph";
import { namesDeclaredBy } from "../../analysis/scope";
import { contains, isFunction, isTypeOnly, unwrap } from "../../analysis/syntax";
import type { Insertion } from "../program/writer";
import { RUNTIME } from "../runtime/contract";
import { lineAt } from "../slice/syntax";
import { bodyOf, headOf, loopShapeOf, usesResult, wholeStatementOf, writtenCallbackOf } from "./shapes";
import type { CallbackLoop, LoopShape } from "./shapes";
import { fieldsNamedIn, variablesOf, type Variables } from "./variables";

const RECORDER = `${RUNTIME}.probe.recorder`;
const COMPARISON = /^([<>]=?|!==?)$/;

/** What is known of a loop before it runs. Its place in the list is its id; the traced loop comes first. */
export interface LoopPlan extends Variables {
  readonly line: number;
  readonly heading: string;
}

export interface Instrumented {
  readonly insertions: readonly Insertion[];
  readonly plans: readonly LoopPlan[];
  /** The labels outside the loop that it jumps to. */
  readonly labels: readonly string[];
}

interface Open {
  readonly shape: LoopShape;
  readonly loop: string;
  readonly round: string;
}

export function instrument(loop: LoopShape): Instrumented {
  const instrumenter = new Instrumenter(loop.node.getSourceFile());
  instrumenter.loop(loop);
  return { insertions: instrumenter.insertions, plans: instrumenter.plans, labels: [...instrumenter.labels] };
}

class Instrumenter {
  readonly insertions: Insertion[] = [];
  readonly plans: LoopPlan[] = [];
  readonly labels = new Set<string>();
  /** The loops around the code in hand, innermost first. */
  private readonly open: Open[] = [];

  constructor(private readonly file: ts.SourceFile) {}

  loop(shape: LoopShape): void {
    const id = this.plans.length;
    const variables = variablesOf(shape);
    const start = headOf(shape).getStart();
    const heading = this.file.text.slice(start, Math.max(start, bodyOf(shape).getStart())).replace(/\s+/g, " ");
    this.plans.push({ ...variables, line: lineAt(this.file, start), heading: heading.trim() + (shape.callback ? " …)" : "") });
    const readers = `{ ${[...variables.outer, ...variables.indirect].map((name) => `["${name}"]: ${readerOf(name)}`).join(", ")} }`;
    const [around] = this.open;
    const enter = around
      ? `${RECORDER}.enterInner(${id}, ${around.loop}, ${around.round}, ${readers})`
      : `${RECORDER}.enter(${readers}, ${JSON.stringify(fieldsNamedIn(shape))})`;
    const open = { shape, loop: `${RUNTIME}Loop${id}`, round: `${RUNTIME}Round${id}` };
    if (shape.callback) return this.callback(shape, open, enter, variables.own);

    this.wrap(
      wholeStatementOf(shape.node),
      `{ const ${open.loop} = ${enter}; try { `,
      ` } finally { ${open.loop}.leave(); } }`,
      () => {
        this.header(shape.node, open.loop);
        this.round(open, variables.own, shape.node.statement, () => this.statement(shape.node.statement));
      },
    );
  }

  private callback(shape: CallbackLoop, open: Open, enter: string, own: readonly string[]): void {
    const written = writtenCallbackOf(shape);
    const { loop, round } = open;
    if (this.open.length > 0) this.code(shape.source);
    if (!written) {
      const rest = JSON.stringify([lineAt(this.file, shape.callback.getStart()), own, usesResult(shape)]);
      return this.wrap(shape.callback, `${enter}.callbackByName(`, `, ...${rest})`);
    }
    const { body } = written;
    this.wrap(shape.callback, `${enter}.callback((${loop}) => (`, "))", () =>
      this.round(open, own, body, () => {
        if (ts.isBlock(body)) return this.statement(body);
        const ran = `${round}.ran(${lineAt(this.file, body.getStart())});`;
        this.wrap(body, `${ran} return ${usesResult(shape) ? `${round}.gives` : ""}((`, "));", () => this.code(body));
      }),
    );
  }

  private round(open: Open, own: readonly string[], body: ts.Node, inside: () => void): void {
    const { loop, round } = open;
    const before = `{ const ${round} = ${loop}.begin(); try { ${seeing(round, own)}`;
    const after = ` } catch (${RUNTIME}Error) { throw ${round}.threw(${RUNTIME}Error); } finally { ${round}.end(); } }`;
    this.open.unshift(open);
    this.wrap(body, before, after, inside);
    this.open.shift();
  }

  /** Lets the record see how far the loop has to go, through values that the header works out anyway. */
  private header(node: ts.IterationStatement, loop: string): void {
    if (ts.isForOfStatement(node)) return this.wrap(node.expression, ` ${loop}.over((`, "))");
    let test = ts.isForStatement(node)
      ? node.condition
      : ts.isForInStatement(node)
        ? undefined
        : (node as ts.WhileStatement).expression;
    while (test && ts.isBinaryExpression(test) && test.operatorToken.getText() === "&&") test = unwrap(test.left);
    if (!test) return;
    if (!ts.isBinaryExpression(test) || !COMPARISON.test(test.operatorToken.getText()))
      return this.wrap(test, `${loop}.toZero((`, "))");
    this.wrap(test.left, `${loop}.from((`, "))");
    this.wrap(test.right, `${loop}.to((`, "))");
  }

  private statement(node: ts.Statement): void {
    if (ts.isBlock(node)) return node.statements.forEach((each) => this.statement(each));
    if (isTypeOnly(node) || ts.isFunctionDeclaration(node) || ts.isEmptyStatement(node)) return;
    const { round } = this.open[0]!;
    const isListed = ts.isBlock(node.parent) || ts.isCaseOrDefaultClause(node.parent);
    const declared = ts.isVariableStatement(node)
      ? node.declarationList.declarations.flatMap(({ name }) => namesDeclaredBy(name))
      : [];
    const before = `${isListed ? " " : "{ "}${round}.ran(${lineAt(this.file, node.getStart())}); ${this.jump(node)}`;
    const seen = seeing(
      round,
      declared.map(({ text }) => text),
    );
    this.wrap(node, before, `${seen && `; ${seen}`}${isListed ? "" : " }"}`, () => this.code(node, true));
  }

  private code(node: ts.Node, isReported = false): void {
    const shape = loopShapeOf(node);
    if (shape) return this.loop(shape);
    if (isFunction(node) || ts.isClassLike(node) || isTypeOnly(node)) return;
    if (ts.isLabeledStatement(node) && isReported) return this.code(node.statement, true);
    if (ts.isStatement(node) && !isReported) return this.statement(node);
    const { round, shape: around } = this.open[0]!;
    if (ts.isReturnStatement(node) && node.expression) {
      const { expression } = node;
      const gives = around.callback && usesResult(around) ? "gives(" : `returns(${this.levelsOfReturn()}, `;
      return this.wrap(expression, ` ${round}.${gives}(`, "))", () => this.code(expression));
    }
    if (ts.isYieldExpression(node) && node.expression && !node.asteriskToken) {
      const { expression } = node;
      return this.wrap(expression, ` ${round}.yields((`, "))", () => this.code(expression));
    }
    ts.forEachChild(node, (child) => void this.code(child));
  }

  /** The call that says how a jump ends the round, if it does. */
  private jump(node: ts.Statement): string {
    const { round } = this.open[0]!;
    if (ts.isReturnStatement(node)) return node.expression ? "" : `${round}.jumps("return", ${this.levelsOfReturn()}); `;
    if (!ts.isBreakOrContinueStatement(node)) return "";
    const label = node.label?.text;
    const isBreak = ts.isBreakStatement(node);
    const target = ts.findAncestor(node, (each) =>
      label === undefined
        ? ts.isIterationStatement(each, false) || (isBreak && ts.isSwitchStatement(each))
        : ts.isLabeledStatement(each) && each.label.text === label,
    );
    if (!target) return "";
    if (label !== undefined && !contains(wholeStatementOf(this.open.at(-1)!.shape.node), target)) this.labels.add(label);
    const levels = this.open.filter(({ shape }) => contains(target, shape.node)).length;
    return levels === 0 ? "" : `${round}.jumps("${isBreak ? "break" : "continue"}", ${levels}${label ? `, "${label}"` : ""}); `;
  }

  private levelsOfReturn(): number {
    return this.open.findIndex(({ shape }) => shape.callback) + 1 || this.open.length;
  }

  private wrap(node: ts.Node, before: string, after: string, inside?: () => void): void {
    this.insertions.push({ at: node.getStart(), text: before });
    inside?.();
    this.insertions.push({ at: node.end, text: after });
  }
}

function seeing(round: string, names: readonly string[]): string {
  return names.map((name) => `${round}.see("${name}", () => ${name}); `).join("");
}

function readerOf(name: string): string {
  return /^this\.[^#]/.test(name) ? `() => ${RECORDER}.field(this, "${name.slice("this.".length)}")` : `() => ${name}`;
}
