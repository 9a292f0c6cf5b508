import { ts } from "ts-morph";
import { type Binding, bindingOf, referencesOf } from "../../analysis/scope";
import { contains, findAll, methodCall, type MethodCall, quoted, someNode, withWrappers } from "../../analysis/syntax";
import { comparisonAbout } from "../../analysis/terms";
import type { Repair } from "../bug";
import type { Rule } from "../rule";
import { declaring, freshName, replace } from "./model/edits";
import { guardsOf, innerLoopAround, runsIn, statementOf } from "./model/guards";
import { isSame, resolved } from "./model/values";
import { bugOnly, lineOf, placeAt } from "./model/wording";
import type { Loop } from "../../analysis/loop";
import { shows } from "../marks";

export const doubleNext: Rule = {
  info: {
    id: "double-next",
    family: "lookahead",
    title: "`next()` twice for one item",
    finds: "A `hasNext()` loop that tests one `next()` and then uses another, or reads two properties from two calls.",
    why: "Each call takes a new item, so the one that was tested is not the one that is used, and the last call may find nothing left.",
    safeWhen: "Never: the fix takes one item and uses it in both places, which changes behaviour on purpose.",
    declines: "The loop asks `hasNext()` again, keeps both items as a pair, or takes the value that follows a marker.",
    example: {
      code: `function example(sizes: number[]) {
  let at = 0;
  const cursor = { hasNext: () => at < sizes.length, next: () => sizes[at++] };
  const large: number[] = [];
  while (cursor.hasNext()) {
    if (cursor.next() > 1) large.push(cursor.next());
  }
  return large;
}`,
      input: "[5, 0]",
      output: "[5]",
    },
  },
  looksAt: shows(/\.next\([^]*\.next\(/),
  recognise(loop) {
    const { node, bodyNode: body } = loop;
    const header = ts.isWhileStatement(node) ? node.expression : ts.isForStatement(node) ? node.condition : undefined;
    const cursor =
      header &&
      findAll(header, ts.isCallExpression)
        .map((call) => methodCall(call, "hasNext"))
        .find(Boolean)?.receiver;
    if (!cursor) return undefined;
    const calls = findAll(body, ts.isCallExpression)
      .flatMap((call) => methodCall(call) ?? [])
      .filter(({ receiver }) => isSame(receiver, cursor));
    const [first, ...later] = calls;
    const isPlainPull = ({ name, args, node: call }: MethodCall): boolean =>
      name === "next" && args.length === 0 && runsIn(call, body) && !innerLoopAround(call, body);
    if (!first || later.length === 0 || !calls.every(isPlainPull) || guardsOf(first.node, body).length > 0) return undefined;
    const pulls = calls.map((call) => pulledValue(call.node));
    if (!isTestedThenUsed(pulls, body) && !readsTwoProperties(pulls) && !isOnlyLogged(pulls)) return undefined;
    const next = quoted(first.node);
    return bugOnly(`Asks ${quoted(cursor)} once whether it has an item, and then takes more than one.`, {
      fault: `the second ${next}, on ${lineOf(loop, later[0]!.node)}, takes another item than the first`,
      goesWrong: `If ${quoted(cursor)} holds \`[a, b]\`, the loop looks at \`a\` but goes on with \`b\`. If it holds only \`[a]\`, the second call finds nothing.`,
      related: later.map((call) => placeAt(loop, call.node, "This takes a further item.")),
      repair: takingOnce(loop, pulls),
    });
  },
};

function pulledValue(call: ts.Node): ts.Node {
  const { parent } = withWrappers(call);
  return ts.isAwaitExpression(parent) ? parent : call;
}

function keeperOf(pull: ts.Node): Binding | undefined {
  const { parent } = withWrappers(pull);
  return ts.isVariableDeclaration(parent) ? bindingOf(parent.name) : undefined;
}

/** The first item decides whether the others are taken, and is not a marker such as `"--out"`. */
function isTestedThenUsed([first, ...later]: readonly ts.Node[], body: ts.Node): boolean {
  const variable = keeperOf(first!);
  const looks = variable ? referencesOf(variable) : [first!];
  return (
    looks.length > 0 &&
    later.every((pull) => {
      const guard = guardsOf(pull, body).find(({ test }) => looks.every((look) => contains(test, look)));
      if (!guard || ts.isExpressionStatement(withWrappers(pull).parent) || ts.isSwitchStatement(guard.test.parent)) return false;
      const comparison = comparisonAbout(guard.test, (side) => contains(side, looks[0]!));
      const isMarker =
        comparison &&
        (comparison.relation === "===") === guard.holds &&
        /^[=!]/.test(comparison.relation) &&
        (!!variable || !ts.isPropertyAccessExpression(resolved(comparison.left))) &&
        !ts.isBinaryExpression(resolved(comparison.left)) &&
        !ts.isTypeOfExpression(comparison.left);
      return !isMarker && !someNode(guard.test, (node) => methodCall(node, "startsWith") && /["']-/.test(node.getText()));
    })
  );
}

/** `rows.next().id` and `rows.next().name` */
function readsTwoProperties(pulls: readonly ts.Node[]): boolean {
  const names = pulls
    .map((pull) => withWrappers(pull).parent)
    .map((parent) => (ts.isPropertyAccessExpression(parent) ? parent.name.text : undefined));
  return !names.includes(undefined) && new Set(names).size === names.length;
}

/** One call is there only to show the item that another takes. */
function isOnlyLogged(pulls: readonly ts.Node[]): boolean {
  const isLogged = (pull: ts.Node): boolean => /^console\.\w+\(/.test(statementOf(pull).getText());
  return pulls.filter((pull) => !isLogged(pull)).length === 1;
}

function takingOnce(loop: Loop, pulls: readonly ts.Node[]): Repair {
  const kept = keeperOf(pulls[0]!);
  if (kept) return { title: "take the item once", edits: pulls.slice(1).map((pull) => replace(pull, kept.name)) };
  const name = freshName(loop, "item");
  const spelled = pulls.map((pull) => (ts.isParenthesizedExpression(pull.parent) ? pull.parent : pull));
  return {
    title: "take the item once",
    edits: [
      { place: "before", statement: statementOf(pulls[0]!), lines: [declaring(loop, "const", name, pulls[0]!.getText())] },
      ...spelled.map((pull) => replace(pull, name)),
    ],
  };
}
