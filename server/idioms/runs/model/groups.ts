import { ts } from "ts-morph";
import { flowOfStatements } from "../../../analysis/flow";
import { jumpsOutOf } from "../../../analysis/jumps";
import type { Binding } from "../../../analysis/scope";
import { referencesIn, type Seed } from "../../../analysis/seeds";
import { contains, isFunction, methodCall, quoted, someNode, stringOf } from "../../../analysis/syntax";
import { answerOf } from "../../pipeline/chains";
import { type Feed, isIdentity, through } from "../../pipeline/feed";
import { finishing } from "../../pipeline/finish";
import { typeToKeep } from "../../pipeline/values";
import {
  chain,
  type Code,
  code,
  constant,
  link,
  type Link,
  Name,
  type Parameter,
  pipeline,
  property,
  type Result,
  someCode,
  textCode,
} from "../../plan/code";
import { type Draft, refuse } from "../../plan/draft";
import { callback, itemRoles, moved, Quoter, type Roles } from "../../plan/quoter";
import { declareResult } from "../../plan/results";
import type { Plan } from "../../rule";
import type { Summary } from "./open-run/cells";

/** A loop that cuts its items into groups, whichever way it keeps track of them. */
export interface Groups {
  readonly feed: Feed;
  /** The user's name for one group. */
  readonly name?: string;
  /** The variables that keep track of the open group. */
  readonly tracking: readonly (Binding | undefined)[];
  /** What each part of the loop's state, as the work reads it, stands for. */
  roles(describe: Describe): Roles;
  placed?(describe: Describe): Roles;
  /** The statements that hand on a finished group; or else the list that holds them all, and what it holds for each. */
  readonly output: { readonly work: readonly ts.Node[] } | { readonly list: Seed; readonly value: ts.Expression };
  prepare(draft: Draft): void;
}

export type Describe = (summary: Summary, name?: string) => Code;

/** Plans that cut the items with `cut`, and do with each group what the loop did. */
export function groupPlans(groups: Groups, cut: (draft: Draft) => readonly Link[], fallbackName = "group"): Plan[] {
  const isConverted = [...repeatedIn(groups).values()].some(
    ({ role, value }) => role === "items" && !groups.feed.loop.isItem(value),
  );
  const group = isConverted ? new Name("group", "run") : new Name(fallbackName, "run").suggest(groups.name);
  return plansFor(groups, cut, group, describeGroup(groups.feed, group));
}

export function plansFor(groups: Groups, cut: (draft: Draft) => readonly Link[], item: Parameter, plainly: Describe): Plan[] {
  const { feed, output } = groups;
  const repeated = repeatedIn(groups);
  const constants: Result[] = [];
  const named = new Map<string, Name>();
  // What the loop kept in a variable, and uses more than once, is worked out once.
  const describe: Describe = (summary, name) => {
    const value = plainly(summary, name);
    if (!name || !repeated.has(name) || repeated.get(name)!.role !== summary.role || value.kind === "name") return value;
    if (!named.has(name)) {
      named.set(name, new Name(summary.role).suggest(plainName(name) ?? name));
      constants.push(constant(named.get(name)!, value));
    }
    return named.get(name)!;
  };
  const changes = {
    item,
    constants,
    roles: groups.roles(describe),
    placed: groups.placed?.(describe),
    state: feed.state.filter((variable) => !groups.tracking.includes(variable)),
    says: "the groups",
  };
  const grouped = through(feed, { name: "cut", write: cut }, changes);
  if ("work" in output)
    return finishing({ ...grouped, body: output.work, flow: flowOfStatements(feed.loop, output.work) }, groups.prepare);
  return [
    (draft) => {
      groups.prepare(draft);
      const record = callback(grouped, [item], (quoter) => quoter.expression(output.value));
      const convert = isIdentity(record)
        ? []
        : [{ ...link("map", record), typeArgument: typeToKeep(feed, output.value, output.list) }];
      return [declareResult(draft, output.list, answerOf(draft, grouped, ...convert, link("toArray")))];
    },
  ];
}

/** A summary's value for one particular item. */
export function valueFor({ loop }: Feed, value: ts.Expression | undefined, item: Code, placed?: Roles): Code {
  if (!value) return item;
  const roles: Roles =
    item.kind === "name"
      ? itemRoles(loop, item)
      : (node) => {
          const field = loop.fieldOf(node)?.property;
          return field === undefined
            ? loop.isItem(node)
              ? item
              : undefined
            : typeof field === "number"
              ? code`${item}[${String(field)}]`
              : property(item, field);
        };
  return moved({ loop, roles, placed }, value);
}

/** `known` stands in for what an operator tells about a group besides its items. A group that comes with its key has a first item by type. */
export function describeGroup(feed: Feed, group: Name, known?: (role: Summary["role"]) => Roles): Describe {
  return ({ role, value, joiner }, name) => {
    if (role === "count") return property(group, "length");
    if (role === "first" || role === "last") {
      const item = role === "first" ? code`${group}[0]` : code`${group}[${group}.length - 1]`;
      const described = valueFor(feed, value, item, known?.(role));
      const { isTypeScript, options } = feed.root.unit;
      if (
        isTypeScript &&
        options.noUncheckedIndexedAccess &&
        !(known && role === "first") &&
        someCode(described, (part) => part === item)
      )
        refuse(
          `under \`noUncheckedIndexedAccess\` the ${role} item of a group of ${quoted(feed.source.collection)} would need a \`!\``,
        );
      return described.kind === "name" && described !== group ? described.suggest(plainName(name)) : described;
    }
    const item = new Name("item", "each").suggest((feed.item as Name).own[0]);
    item.fields = feed.loop.fields;
    const view = { loop: feed.loop, roles: itemRoles(feed.loop, item) };
    const convert = { ...callback(view, [item], (quoter) => (value ? quoter.expression(value) : item)), isEarly: true };
    if (role === "sum") return pipeline(group, isIdentity(convert) ? link("sum") : link("sum", convert));
    if (role === "text")
      return chain(group, ...(isIdentity(convert) ? [] : [link("map", convert)]), link("join", textCode(stringOf(joiner) ?? "")));
    return isIdentity(convert) ? group.suggest(plainName(name)) : chain(group, link("map", convert));
  };
}

/** The loop works on an item at once, and the rewrite only when the item's group has ended. */
export function readsAhead(draft: Draft, { source }: Feed): void {
  draft.keepsOrder = false;
  draft.need({ kind: "inert", of: source.collection });
  draft.need({ kind: "unchanged", of: source.collection });
}

/** `currentGroup` gives `group`: in the rewrite it is each in turn. */
export function plainName(name: string | undefined): string | undefined {
  const rest = name?.replace(/^(current|curr?|last|open|prev(ious)?)(?![a-z])_?/, "");
  return rest && /^[a-z]/i.test(rest) ? rest[0]!.toLowerCase() + rest.slice(1) : undefined;
}

/** What the loop's output asks about each group. */
export function summariesIn({ feed, output, roles, placed }: Groups): (Summary & { readonly name?: string })[] {
  const used: ReturnType<typeof summariesIn> = [];
  const note: Describe = (summary, name) => (used.push({ ...summary, name }), new Name("summary"));
  const quoter = new Quoter({ loop: feed.loop, roles: roles(note), placed: placed?.(note) });
  for (const node of "work" in output ? output.work : [output.value]) quoter.quote(node);
  return used;
}

/** Whether the work reads the variable only in some cases, or where an exception is caught. */
function isReadAside({ tracking, output }: Groups, name: string | undefined): boolean {
  const variable = tracking.find((each) => each && each.name === name)!;
  const work = "work" in output ? output.work : [];
  const isAside = (node: ts.Node): boolean =>
    ts.isBlock(node) ||
    isFunction(node) ||
    ts.isIfStatement(node) ||
    ts.isConditionalExpression(node) ||
    ts.isOptionalChain(node) ||
    (ts.isBinaryExpression(node) && /&&|\|\||\?\?/.test(node.operatorToken.getText()));
  const mayLeave = (statement: ts.Node): boolean => jumpsOutOf(statement).length > 0;
  return work.some((statement, at) =>
    referencesIn(variable, statement).some(
      (use) => work.slice(0, at).some(mayLeave) || someNode(statement, (node) => isAside(node) && contains(node, use)),
    ),
  );
}

/** The variables that the output reads more than once, by name. So too those whose calls, made for each item, must always run. */
function repeatedIn(groups: Groups): Map<string, Summary> {
  const used = summariesIn(groups).filter(
    ({ role, name }) => role !== "count" && groups.tracking.some((each) => each && each.name === name),
  );
  const isRepeated = ({ name, value }: (typeof used)[number]): boolean =>
    used.filter((each) => each.name === name).length > 1 ||
    (!!value && groups.feed.loop.mentions(value, ts.isCallOrNewExpression) && isReadAside(groups, name));
  return new Map(used.filter(isRepeated).map((summary) => [summary.name!, summary]));
}

export function describeOutput({ output }: Groups): string {
  if ("list" in output) return `collects them in ${quoted(output.list.binding.name)}`;
  const [first, ...others] = output.work;
  const push = others.length === 0 && ts.isExpressionStatement(first!) ? methodCall(first.expression, "push") : undefined;
  return push ? `collects them in ${quoted(push.receiver)}` : `runs ${quoted(first!)} for each`;
}
