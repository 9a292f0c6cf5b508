import { quoted } from "../../analysis/syntax";
import { limitOf } from "../lookahead/model/limits";
import { answering, paging } from "../lookahead/model/pages";
import { allOf, shows } from "../marks";
import type { Plan, Rule } from "../rule";
import { capOf } from "./model/caps";
import { claimOfMore, lookingFurther, mentionsMore } from "./model/claims";
import { lineOf, placeAt } from "./model/wording";

export const falseHasMore: Rule = {
  info: {
    id: "false-has-more",
    family: "lookahead",
    title: '"Has more" with nothing left',
    finds:
      "A flag such as `hasMore` or `truncated` that is set because the result has reached its cap, with no look at whether anything is left.",
    why: "A source with exactly one page of items claims a next page, which is empty.",
    safeWhen: "Never: the fix looks for one more item, which changes behaviour on purpose.",
    declines:
      "The flag is named for something else, such as `isFull`; the loop looks at the next item or cursor; or it takes one item more than it returns.",
    example: {
      code: `function example(hits: string[]) {
  const page: string[] = [];
  let hasMore = false;
  for (const hit of hits) {
    page.push(hit);
    if (page.length === 2) {
      hasMore = true;
      break;
    }
  }
  return { page, hasMore };
}`,
      input: '["a", "b"]',
      output: '{ page: ["a", "b"], hasMore: false }',
    },
  },
  looksAt: allOf(shows(/\.(push|concat)\(|\[\.\.\./), (node) => mentionsMore(node.getSourceFile())),
  recognise(loop) {
    const cap = capOf(loop);
    const claim = cap && claimOfMore(loop, cap);
    if (!claim) return undefined;
    const [name, list, size] = [quoted(claim.name), quoted(cap.list), quoted(cap.size)];
    const limit = limitOf(loop);
    const idiom: Plan = (draft) =>
      limit!.flag
        ? paging(draft, limit!, limit!.flag)
        : answering(draft, claim.value, (hasMore) => paging(draft, limit!, hasMore));
    return {
      says: `Fills ${list} up to ${size}, and sets ${name} when it is full.`,
      bug: {
        fault: `${lineOf(loop, claim.value)} makes ${name} true although nothing may be left`,
        goesWrong: `With exactly ${size} items to take, ${name} is true and the next page is empty.`,
        related: [placeAt(loop, claim.value, `This says only that ${list} is full.`)],
        repair: lookingFurther(loop, cap, claim),
      },
      plans: limit && !limit.answer && !!limit.flag === claim.isAtCap ? [idiom] : [],
    };
  },
};
