import type { ts } from "ts-morph";
import { type Call, type Code, type Library, link, mapChildren, someCode } from "../../idioms/plan/code";
import type { Draft } from "../../idioms/plan/draft";
import type { Origin } from "../finding";
import { withShortHeaders } from "./headers";
import { checkSource } from "./held";
import { fromEntries, withTypeArguments } from "./language";
import { checkLanguageLevel } from "./level";
import { Speller } from "./speller";
import { asSteps } from "./steps";
import { asStream, streamCall } from "./stream";
import { asTwoFilters } from "./two-filters";
import { FUNCTION_NAMES, type Vocabulary } from "./vocabulary";

export interface Spelled {
  readonly statements: readonly Code[];
  /** Every function that the statements call and do not have from the language. */
  readonly origins: ReadonlyMap<Library, Origin | undefined>;
}

/** Turns what a plan does into the code that says it, and notes in the draft what that spelling relies on. It may refuse. */
export function spell(draft: Draft, plan: readonly Code[], vocabulary: Vocabulary): Spelled {
  const speller = new Speller(draft, vocabulary);
  const isAbstract = ({ kind }: Code): boolean => kind === "pipeline" || kind === "library";
  const visit = (code: Code, isResultUsed = true): Code => {
    if (!someCode(code, isAbstract)) return code;
    if (code.kind === "pipeline") {
      checkSource(speller, code.items);
      return vocabulary.library === "stream" ? asStream(speller, code, visit) : asSteps(speller, code, visit);
    }
    if (code.kind === "call" && code.callee.kind === "library" && code.callee.name === "toObject") {
      const [entries] = code.args;
      return entries?.kind === "pipeline" && vocabulary.library !== "stream"
        ? visit({ ...entries, links: [...entries.links, link("toObject")] })
        : fromEntries(visit(entries!));
    }
    if (code.kind === "call" && code.callee.kind === "library") {
      const args = code.args.map((each) => visit(each));
      const { name } = code.callee;
      return vocabulary.library === "stream" ? streamCall(speller, name, args) : plainCall(speller, name, args, isResultUsed);
    }
    return mapChildren(code, (child) => visit(child, code.kind !== "statement"));
  };
  const spelled = plan.flatMap((each) => asTwoFilters(speller, each)).map((each) => withTypeArguments(draft, visit(each)));
  const statements = withShortHeaders(draft, spelled);
  checkLanguageLevel(
    speller.unit,
    statements,
    (head) => vocabulary.library === "stream" && head.kind === "call" && head.callee.kind === "library",
  );
  return { statements, origins: speller.origins };
}

function plainCall(speller: Speller, name: string, args: readonly Code[], isResultUsed: boolean): Call {
  const [first, ...rest] = args;
  const borrowed =
    first?.kind === "quote" && speller.borrow({ name, args: rest, array: first.node as ts.Expression, isResultUsed });
  return borrowed
    ? speller.call(borrowed.name, borrowed.from, args)
    : speller.callOurs(FUNCTION_NAMES[name] ?? name, args, isResultUsed ? "as-it-is" : "none");
}
