import { ts } from "ts-morph";
import { quoted } from "../../analysis/syntax";
import type { Rule } from "../rule";
import { pagerOf } from "./model/pager";
import { pagingPlans } from "./model/plans";

export const paging: Rule = {
  info: {
    id: "paging",
    family: "lookahead",
    title: "Fetching page after page",
    finds:
      "A loop that waits for one page after another, by a token from each reply, a page number, an offset or the last row. The first request may come before the loop.",
    why: "The request gets a name, and the header says once how the next page is found: `pages` by a token, `numberedPages` by a number, and `listPages`, `offsetPages` or `keysetPages` for a list that ends at an empty or short page. The body keeps only what is done for a page. The requests are the same, in the same order. A pause between pages moves to the front of the request.",
    safeWhen: "The token or number and any `hasMore` flag only steer the loop, and the reply alone says how it goes on.",
    declines:
      "The loop may ask for the same page again, goes on after an error, needs its token or number in a `catch` or after the loop, or keeps it in an object that other code can see.",
    example: {
      code: `async function example(list: (after?: string) => Promise<{ names: string[]; next?: string }>) {
  const names: string[] = [];
  let after: string | undefined;
  do {
    const reply = await list(after);
    names.push(...reply.names);
    after = reply.next;
  } while (after);
  return names;
}`,
      input: 'async (after) => (after ? { names: ["c"] } : { names: ["a", "b"], next: "b" })',
      output: '["a", "b", "c"]',
    },
  },
  looksAt: (node) =>
    (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isForStatement(node)) &&
    node.statement.getText().includes("await"),
  recognise(loop) {
    const pager = pagerOf(loop);
    if (!pager) return undefined;
    const { position, isCounted, statements, requestAt } = pager;
    const how = isCounted
      ? `counting with ${quoted(position.name)}`
      : `taking ${quoted(position.name)} from each reply for the next`;
    return { says: `Fetches one page after another in ${quoted(statements[requestAt]!)}, ${how}.`, plans: pagingPlans(pager) };
  },
};
