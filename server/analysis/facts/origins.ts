import type { ts } from "ts-morph";
import { Study, type Value } from "../effects/study";
import type { SourceUnit } from "../source-unit";

/** The objects, made by code in sight, that an expression may be: through variables, helpers, callers and imports. */
export function originsOf(unit: SourceUnit, expression: ts.Node, study = new Study(unit)): Value[] {
  const values = study.valuesOf(expression);
  return [...new Set([...values, ...values.flatMap((value) => study.likely(value))])].filter(({ origin }) => origin === "made");
}
