import { type Condition, testsIn } from "../../analysis/paths";
import { quoted } from "../../analysis/syntax";
import { isStateless, onItem } from "../pipeline/feed";
import { arrow, at, Level, link, type Link, Name } from "../plan/code";
import { refuse } from "../plan/draft";
import type { Match, Rule } from "../rule";
import { closingOf } from "./model/buffer/closing";
import { splitOf } from "./model/buffer/delimiters";
import { describeOutput, groupPlans, type Groups } from "./model/groups";
import { mayHaveRuns } from "./model/marks";

export const splitRuns: Rule = {
  info: {
    id: "split-runs",
    family: "runs",
    title: "Splitting at delimiters",
    finds: "A loop that cuts a list at each delimiter, or after each item that ends a group.",
    why: "`splitOn` treats empty groups and the last group as `String.prototype.split` does; `splitAfter` keeps the terminator.",
    safeWhen: "Empty groups are kept everywhere, or dropped everywhere.",
    declines: "The unfinished last group is left over or used afterwards, or a delimiter counts only at some depth of nesting.",
    example: {
      code: `function example(tokens: string[]) {
  const commands: string[][] = [];
  let command: string[] = [];
  for (const token of tokens) {
    if (token === "&&") {
      commands.push(command);
      command = [];
    } else {
      command.push(token);
    }
  }
  commands.push(command);
  return commands;
}`,
      input: '["cd", "a", "&&", "ls"]',
      output: '[["cd", "a"], ["ls"]]',
    },
  },
  looksAt: mayHaveRuns,
  recognise(loop) {
    const split = splitOf(loop);
    if (split) return matchFor(split.groups, "splitOn", split.isDelimiter, split.dropsEmpty ? [notEmpty(split.groups)] : []);
    const closing = closingOf(loop);
    const endsByItem = closing?.buffer.value && testsIn(closing.closes).every((test) => isStateless(closing.groups.feed, test));
    if (!endsByItem) return undefined;
    const match = matchFor(closing.groups, "splitAfter", closing.closes, []);
    return closing.losesLast
      ? {
          ...match,
          plans: [
            () =>
              refuse(
                `what ${quoted(closing.buffer.variable.name)} still holds after the loop is left out, and \`splitAfter\` would keep it`,
              ),
          ],
        }
      : match;
  },
};

function matchFor(groups: Groups, operator: string, condition: Condition, after: readonly Link[]): Match {
  return {
    says: `Splits ${groups.feed.says} by the test ${quoted(testsIn(condition)[0]!)}, and ${describeOutput(groups)}.`,
    plans: groupPlans(groups, () => [
      link(
        operator,
        onItem(groups.feed, (quoter) => quoter.condition(condition)),
      ),
      ...after,
    ]),
  };
}

function notEmpty({ name }: Groups): Link {
  const group = new Name("group").suggest(name);
  return link("filter", arrow([group], at(Level.Relation)`${group}.length > 0`));
}
