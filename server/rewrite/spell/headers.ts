import { childrenOf, type Code, constant, Name, namesOf, someCode } from "../../idioms/plan/code";
import type { Draft } from "../../idioms/plan/draft";
import { pluralOf } from "../../idioms/plan/naming";

/** What is left of a line beside `for (const batch of ) {` and some indentation. */
const ROOM = 56;
const A_CALLBACK = 12;
const NUMBERING = "[index, ].entries()".length;

/** A call that would spread a loop's header over several lines gets a name of its own, just above. */
export function withShortHeaders({ loop }: Draft, statements: readonly Code[]): readonly Code[] {
  const hasRoom = loop.statement === loop.node && "statements" in loop.statement.parent;
  return statements.flatMap((statement) => {
    if (!hasRoom || statement.kind !== "for" || statement.isAsync) return statement;
    const { parameter, source } = statement;
    const isNumbered = source.kind === "chain" && namesOf(source).join() === "entries";
    const made = isNumbered ? source.head : source;
    const isLong = isNumbered
      ? widthOf(made) > ROOM - NUMBERING
      : someCode(made, ({ kind }) => kind === "callback") && widthOf(made) > ROOM;
    if (made.kind !== "call" || !isLong) return statement;
    const item = parameter.kind === "name" ? parameter : isNumbered ? parameter.names[1] : undefined;
    const own = item ? [...item.own, ...item.invented.slice(0, 1)] : ["section"];
    const all = new Name(...own.flatMap((name) => pluralOf(name) ?? []), "groups");
    return [constant(all, made), { ...statement, source: isNumbered ? { ...source, head: all } : all }];
  });
}

function widthOf(code: Code): number {
  if (code.kind === "quote") return code.node.getWidth();
  const keys = code.kind === "options" ? code.entries.map(([name]) => `{ ${name}: }`) : namesOf(code);
  return childrenOf(code).reduce(
    (sum, child) => sum + widthOf(child),
    keys.join().length + (code.kind === "callback" ? A_CALLBACK : 0),
  );
}
