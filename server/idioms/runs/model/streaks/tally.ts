import { ts } from "ts-morph";
import { type Flow, mapFlow, NEXT } from "../../../../analysis/flow";
import { implied } from "../../../../analysis/implied";
import type { Loop } from "../../../../analysis/loop";
import { oncePer } from "../../../../analysis/once-per";
import { type Binding, bindingOf } from "../../../../analysis/scope";
import { enclosingFunction, fieldsOfLiteral, unwrap } from "../../../../analysis/syntax";

/** Two counts that a `reduce` keeps as the fields of its accumulator, each read as a variable. */
export interface Tally {
  readonly starts: ReadonlyMap<Binding, ts.Expression>;
  /** The only one that the code takes from the result. */
  readonly taken: Binding;
  /** The count that `acc.best` reads, or a name that the callback's pattern takes out. */
  countAt(node: ts.Node): Binding | undefined;
  /** The flow with each `return { … }` as the stores that it stands for. */
  withStores(flow: Flow): Flow;
}

export const tallyOf = oncePer((loop: Loop): Tally | undefined => {
  const product = loop.source?.product;
  const fields = product?.method === "reduce" && !product.isOptional ? namedFieldsOf(product.seed.value!) : undefined;
  if (!product || fields?.size !== 2) return undefined;
  const counts = new Map([...fields.keys()].map((name) => [name, { ...product.seed.binding, name, references: [] }]));
  const taken = counts.get(propertyTakenFrom(loop.node)!);
  const [parameter] = (enclosingFunction(loop.bodyNode) as ts.SignatureDeclaration).parameters;
  if (ts.isArrayBindingPattern(parameter!.name)) return undefined;
  const elements = ts.isIdentifier(parameter!.name) ? [] : parameter!.name.elements;
  const named = new Map(elements.map((element) => [bindingOf(element.name), counts.get(propertyOf(element)!)]));
  if (!taken || [...named].some(([variable, count]) => !variable || !count) || new Set(named.values()).size < named.size)
    return undefined;
  const isAccumulator = (node: ts.Node): boolean => node === product.name || bindingOf(node) === product.seed.binding;
  const store = (next: Flow, [name, value]: [string, ts.Expression]): Flow => {
    const target = ts.factory.createPropertyAccessExpression(product.name, name);
    const node = implied(ts.factory.createAssignment(target, value), value);
    return { kind: "step", step: { kind: "assign", node, target, value }, next };
  };
  return {
    starts: new Map([...fields].map(([name, value]) => [counts.get(name)!, value])),
    taken,
    countAt: (node) =>
      ts.isPropertyAccessExpression(node) && isAccumulator(node.expression)
        ? counts.get(node.name.text)
        : named.get(bindingOf(node)),
    withStores: (flow) =>
      mapFlow(flow, (node) => {
        const given = node.kind === "return" && node.value ? namedFieldsOf(node.value) : undefined;
        const isWhole = given?.size === counts.size && [...counts.keys()].every((name) => given.has(name));
        return isWhole ? [...given].reduceRight(store, NEXT) : node;
      }),
  };
});

function namedFieldsOf(literal: ts.Expression): Map<string, ts.Expression> | undefined {
  const fields = ts.isObjectLiteralExpression(unwrap(literal)) ? fieldsOfLiteral(unwrap(literal)) : undefined;
  return fields && new Map(fields.map(([name, value]) => [String(name), value]));
}

/** The `best` of `call.best` or of `const { best } = call`. */
function propertyTakenFrom({ parent }: ts.Node): string | undefined {
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text;
  const [only, ...others] = ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name) ? parent.name.elements : [];
  return only && others.length === 0 ? propertyOf(only) : undefined;
}

function propertyOf(element: ts.ArrayBindingElement): string | undefined {
  const isPlain = ts.isBindingElement(element) && !element.initializer && !element.dotDotDotToken;
  return isPlain && ts.isObjectBindingPattern(element.parent) ? (element.propertyName ?? element.name).getText() : undefined;
}
