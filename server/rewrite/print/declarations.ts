import { ts } from "ts-morph";
import { documentedType } from "../../analysis/comments";
import { writesOf } from "../../analysis/scope";
import type { Seed } from "../../analysis/seeds";
import { booleanOf, quoted } from "../../analysis/syntax";
import type { Name, Result } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import { declaredTypeOf } from "../../idioms/plan/results";
import type { Inspection } from "../gate/inspection";
import { plainTextOf } from "../spell/language";
import { dedent } from "./layout";
import { patternText } from "./printer";
import { constantKeywordAt, indentAt } from "./style";

export function seedsOf({ targets }: Result): Seed[] {
  return targets.filter((target): target is Seed => "binding" in target);
}

/** The type that a lone result declares, unless its new value states that already. */
export function typeToKeep(result: Result): string | undefined {
  const [seed] = seedsOf(result);
  const type = seed && declaredTypeOf(seed);
  return result.value.kind === "call" && plainTextOf(result.value.callee) === `new ${type}` ? undefined : type;
}

/** `export const total: number = `: a result keeps its modifiers and its declared type. */
export function declarationOf(inspection: Inspection, result: Result, names: ReadonlyMap<Name, string>): string {
  const { targets, properties } = result;
  const seeds = seedsOf(result);
  const isAssignedLater = seeds.some(({ binding }) => writesOf(binding).some((id) => !inspection.isReplaced(id)));
  const keyword = seeds.some(({ binding }) => binding.kind === "var")
    ? "var"
    : isAssignedLater
      ? "let"
      : constantKeywordAt(inspection.loop.statement);
  const texts = targets.map((target) => ("binding" in target ? target.binding.name : names.get(target)!));
  const modifiers = seeds
    .flatMap(({ declaration }) => (declaration.parent.parent as ts.VariableStatement).modifiers ?? [])
    .map((modifier) => `${modifier.getText()} `);
  if (targets.length === 1) {
    const [seed] = seeds;
    const type = seed && dedent(typeToKeep(result) ?? "", indentAt(inspection.loop.unit.file.text, seed.declaration.getStart()));
    return `${modifiers.join("")}${keyword} ${texts[0]}${type ? `: ${type}` : ""} = `;
  }
  if (modifiers.length > 0) refuse(`${quoted(texts[0]!)} is exported`);
  const { isTypeScript } = inspection.loop.unit;
  const declared = targets.map((target) =>
    "binding" in target ? (isTypeScript ? declaredTypeOf(target) : documentedType(target.declaration)) : undefined,
  );
  const types = declared.map(
    (type, at) =>
      type ?? (properties?.[at] === "hasMore" || booleanOf((targets[at] as Seed).value) !== undefined ? "boolean" : undefined),
  );
  const pattern = `${keyword} ${patternText(texts, properties)}`;
  if (!declared.some(Boolean)) return `${pattern} = `;
  if (!types.every(Boolean)) refuse("only some of the results have a declared type to keep");
  const type = properties ? `{ ${types.map((each, at) => `${properties[at]}: ${each}`).join("; ")} }` : `[${types.join(", ")}]`;
  return isTypeScript ? `${pattern}: ${type} = ` : `/** @type {${type}} */\n${pattern} = `;
}
