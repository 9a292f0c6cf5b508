import { ts } from "ts-morph";
import { isLiveDomList } from "../../analysis/facts/collections";
import { flowOf } from "../../analysis/flow";
import type { Loop } from "../../analysis/loop";
import { pathsOf } from "../../analysis/paths";
import { contains, findAll, methodCall, quoted } from "../../analysis/syntax";
import { loopOver } from "../pipeline/chains";
import { feedOf } from "../pipeline/feed";
import { chain, code, link, verbatim } from "../plan/code";
import { refuse } from "../plan/draft";
import type { Rule } from "../rule";

export const liveListRemoval: Rule = {
  info: {
    id: "live-list-removal",
    family: "removal",
    title: "Removal from a live DOM list",
    finds: "A forward loop over `childNodes`, `children` or a `getElementsBy…` list that removes the current node.",
    why: "These lists shrink as nodes leave the document, so the node after each removed one is skipped.",
    safeWhen: "Never: the fix walks a copy of the list, which changes behaviour on purpose.",
    declines: "The loop walks backward, steps back, leaves after the removal, or already walks a copy.",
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
  recognise(loop) {
    const { source } = loop;
    const feed = source && !source.range?.isBackward && loop.shows(/\.remove(Child)?\(/) ? feedOf(loop) : undefined;
    const removals = feed ? findAll(loop.bodyNode, ts.isCallExpression).filter((call) => removesItem(loop, call)) : [];
    if (removals.length === 0 || !isLiveDomList(loop.unit, source!.collection)) return undefined;
    const paths = pathsOf(flowOf(loop, (statement) => removals.some((call) => contains(statement, call))));
    const goesOn = paths?.some(
      ({ effects, end }) => end.kind === "next" && effects.some(({ node }) => removals.some((call) => contains(node, call))),
    );
    // A node put in its place keeps the list as long as it was.
    if (!goesOn || loop.shows(/insertBefore|replace|\.(before|after)\(/)) return undefined;
    return {
      says: `Removes nodes while walking ${quoted(source!.collection)}, which shrinks as they go.`,
      bug: {
        fault: "the node after each removed one is skipped",
        goesWrong: "With two neighbouring nodes `[a, b]` that should both go, `b` moves into the place of `a` and stays.",
      },
      plans: [
        (draft) => {
          if (feed!.part) refuse("the loop leaves out nodes at one end");
          draft.absorb(...findAll(loop.bodyNode, ts.isCallExpression).filter((call) => loop.isItem(call)));
          return [loopOver(draft, feed!, chain(code`Array`, link("from", verbatim(source!.collection))))];
        },
      ],
    };
  },
};

function removesItem(loop: Loop, node: ts.CallExpression): boolean {
  const call = methodCall(node);
  return call?.name === "removeChild"
    ? loop.isItem(call.args[0])
    : call?.name === "remove" && call.args.length === 0 && loop.isItem(call.receiver);
}
