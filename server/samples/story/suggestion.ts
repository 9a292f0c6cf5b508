import { ts } from "ts-morph";
import { bindingOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { Catalog } from "../shapes/catalog";
import { CheckedTypes } from "../shapes/declared";
import { Inference } from "../shapes/infer";
import { listOf, type Usage } from "../shapes/usage";
import { Teller } from "./teller";

/** A value for a parameter or a variable's name in `unit.file`, from its type or else from its use. Nothing is run. */
export function suggestionFor(unit: SourceUnit, node: ts.ParameterDeclaration | ts.Identifier): string {
  const name = ts.isParameter(node) ? node.name : node;
  const label = ts.isIdentifier(name) ? name.text : "value";
  const catalog = new Catalog(undefined);
  const inputs = [[label, catalog.shapeOf(usageOf(node), new CheckedTypes(unit.checker(), node).at(node))] as const];
  return new Teller({ inputs, shapes: catalog.shapes, uses: catalog.uses, numbers: [] }, new Map(), true).tell()[label]!;
}

function usageOf(node: ts.ParameterDeclaration | ts.Identifier): Usage {
  const inference = new Inference([]);
  if (ts.isParameter(node)) {
    const each = inference.ofFunction(node.parent as ts.FunctionLikeDeclaration).part(node.parent.parameters.indexOf(node));
    return node.dotDotDotToken ? listOf(each) : each;
  }
  const binding = bindingOf(node);
  inference.visit(binding?.scope ?? node.getSourceFile());
  return inference.variable(node.text, binding);
}
