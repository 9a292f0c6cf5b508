import { type Feature, whatRulesOut } from "../../analysis/project/language-level";
import type { SourceUnit } from "../../analysis/source-unit";
import { childrenOf, type Code } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";

const BY_METHOD: Readonly<Record<string, Feature>> = {
  find: "find",
  findIndex: "find",
  findLast: "findLast",
  findLastIndex: "findLast",
  flatMap: "flatMap",
  flat: "flatMap",
  from: "Array.from",
  fromEntries: "Object.fromEntries",
  includes: "includes",
  at: "at",
  entries: "iteration",
};

const BY_TEXT: readonly (readonly [RegExp, Feature])[] = [
  [/\?\?/, "??"],
  [/\?\./, "?."],
  [/\.\.\./, "iteration"],
  [/\bnew (Map|Set)\b/, "Map"],
];

/** What this one part of a rewrite asks of the language. The user's own code asks nothing new. */
function featuresOf(code: Code, isOnStream: boolean): Feature[] {
  switch (code.kind) {
    case "callback":
    case "library":
      return ["ES2015 syntax"];
    case "for":
      return [code.isAsync ? "async iteration" : "ES2015 syntax"];
    case "result":
      return code.targets.length > 1 ? ["destructuring"] : "binding" in code.targets[0]! ? [] : ["ES2015 syntax"];
    case "chain":
      return isOnStream ? [] : code.links.flatMap(({ name }) => (Object.hasOwn(BY_METHOD, name) ? BY_METHOD[name]! : []));
    case "template":
      return BY_TEXT.filter(([mark]) => code.parts.some((part) => typeof part === "string" && mark.test(part))).map(
        ([, feature]) => feature,
      );
    default:
      return [];
  }
}

/** Refuses code that the project's `lib`, `target`, `engines` or browserslist, or the file's own style, rules out. */
export function checkLanguageLevel(unit: SourceUnit, statements: readonly Code[], isStream: (code: Code) => boolean): void {
  for (const code of statements) {
    for (const feature of featuresOf(code, code.kind === "chain" && isStream(code.head))) {
      const obstacle = whatRulesOut(unit, feature);
      if (obstacle)
        refuse(
          `the rewrite needs ${/ |^[a-z]+(ion|ing)$/.test(feature) ? feature : `\`${feature}\``}, which ${obstacle} rules out`,
        );
    }
    checkLanguageLevel(unit, childrenOf(code), isStream);
  }
}
