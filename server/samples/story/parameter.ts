import { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { Catalog } from "../shapes/catalog";
import { CheckedTypes } from "../shapes/declared";
import { Inference } from "../shapes/infer";
import { listOf } from "../shapes/usage";
import { Teller } from "./teller";

/** A value for a parameter in `unit.file`, from its type or else from how its function uses it. Nothing is run. */
export function sampleForParameter(unit: SourceUnit, parameter: ts.ParameterDeclaration): string {
  const { name, parent, dotDotDotToken } = parameter;
  const inference = new Inference(parent);
  const each = inference.ofFunction(parent as ts.FunctionLikeDeclaration).part(parent.parameters.indexOf(parameter));
  const declared = new CheckedTypes(unit.checker(), parameter).at(parameter);
  const catalog = new Catalog(undefined);
  const label = ts.isIdentifier(name) ? name.text : "value";
  const inputs = [[label, catalog.shapeOf(dotDotDotToken ? listOf(each) : each, declared)] as const];
  return new Teller({ inputs, shapes: catalog.shapes, uses: catalog.uses, numbers: [] }, new Map(), true).tell()[label]!;
}
