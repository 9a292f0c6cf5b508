import { ts } from "ts-morph";
import { findAll, quoted } from "../../analysis/syntax";
import { allOf, anyOf, shows } from "../marks";
import type { Rule } from "../rule";
import { walkACopy } from "./model/copying";
import { goesOnAfter, guardsOf, runsIn } from "./model/guards";
import { liveListsOf, mayDetachNodes, mayRefill, takesOut } from "./model/live-lists";
import { choosesByItem } from "./model/splices";
import { stepBack } from "./model/stepping";
import { picksOneItem } from "./model/uniqueness";
import { walkOf } from "./model/walk";
import { bugOnly, lineOf, placeAt, spanOf } from "./model/wording";

export const liveListRemoval: Rule = {
  info: {
    id: "live-list-removal",
    family: "removal",
    title: "Removal from a live DOM list",
    finds:
      "A forward loop over `childNodes`, `children`, `attributes`, `options`, `rows` or a `getElementsBy…` list, also one that arrives as a parameter, that removes the current node or moves it to another parent.",
    why: "These lists shrink as nodes leave them, so the node after each removed one is skipped.",
    safeWhen: "Never: the fix walks a copy of the list, which changes behaviour on purpose.",
    declines:
      "The loop walks backward, steps back, leaves after the removal, or already walks a copy; or the list is a plain array that is only named `children` or `rows`.",
    example: {
      code: `function example(names: string[]) {
  const parent = liveParent(names);
  for (let i = 0; i < parent.childNodes.length; i++) {
    const child = parent.childNodes[i];
    if (child.nodeName === "IMG") parent.removeChild(child);
  }
  return Array.from(parent.childNodes, (child) => child.nodeName);
}

/** Stands in for a DOM element. */
function liveParent(names: string[]) {
  const nodes = names.map((nodeName) => ({ nodeName }));
  const childNodes: ArrayLike<{ nodeName: string }> = nodes;
  return { childNodes, removeChild: (node: { nodeName: string }) => nodes.splice(nodes.indexOf(node), 1) };
}`,
      input: '["IMG", "IMG", "P"]',
      output: '["P"]',
    },
  },
  looksAt: anyOf(
    shows(/\.(remove|append|prepend|insertBefore|replace|delete)\w*\(|className/),
    allOf(shows(/\(/), (node) => mayDetachNodes(node.getSourceFile())),
  ),
  recognise(loop) {
    const walk = walkOf(loop);
    if (!walk || walk.stride !== 1 || walk.moves.length > 0) return undefined;
    for (const live of liveListsOf(loop.unit, walk.list)) {
      const call = [...walk.calls, ...findAll(walk.body, ts.isBinaryExpression).filter((each) => runsIn(each, walk.body))].find(
        (each) => takesOut(walk, live, each) && goesOnAfter(each, walk.body),
      );
      const guards = call && guardsOf(call, walk.body);
      if (!guards || mayRefill(walk, live, call) || !choosesByItem(walk, guards) || picksOneItem(walk, guards)) continue;
      const list = quoted(walk.list);
      const [one, many] = MEMBERS.get(live.name) ?? ["node", "nodes"];
      const isPassed = live.passedAt ? [placeAt(loop, live.passedAt, `A live list is passed as ${list} here.`)] : [];
      return bugOnly(`Takes ${many} out of ${list}, a live list that shrinks as they go.`, {
        fault: `${quoted(call)} on ${lineOf(loop, call)} shrinks ${list}, so the next ${one} is skipped`,
        goesWrong: `With two neighbouring ${many} \`[a, b]\` that should both go, \`b\` moves into the place of \`a\` and stays.`,
        related: [placeAt(loop, call, `This takes the ${one} out of ${list}.`), ...isPassed],
        repair:
          ts.isCallExpression(call) &&
          call.arguments.some((argument) => walk.offsetOfIndex(argument) === 0) &&
          walk.kind === "index"
            ? stepBack(walk, [call])
            : walkACopy(walk, false),
        shrinking: { list: spanOf(walk.list), call: spanOf(call) },
      });
    }
    return undefined;
  },
};

const MEMBERS = new Map([
  ["classList", ["class", "classes"]],
  ["attributes", ["attribute", "attributes"]],
  ["cssRules", ["rule", "rules"]],
]);
