import { ts } from "ts-morph";
import { occurrencesOf } from "../../analysis/file-index";
import { bindingOf, isReference, lookUp } from "../../analysis/scope";
import { contains, quoted } from "../../analysis/syntax";
import { childrenOf, type Code, type Name, type Parameter } from "../../idioms/plan/code";
import type { Inspection } from "../gate/inspection";
import type { Piece } from "../survey";

const RESERVED = new Set(
  (
    "arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally for function if " +
    "implements import in instanceof interface let new null package private protected public return static super switch this throw true try " +
    "typeof undefined var void while with yield"
  ).split(" "),
);

export function namesIn(parameter: Parameter): readonly Name[] {
  return parameter.kind === "name" ? [parameter] : parameter.names;
}

/** Gives each new variable a name that captures nothing. `declaredNearby` holds the constants of other rewrites in the same block. */
export function chooseNames(
  inspection: Inspection,
  libraryNames: readonly string[],
  declaredNearby: Set<string>,
): Map<Name, string> {
  const { survey, loop, results } = inspection;
  const taken = new Set([...RESERVED, ...libraryNames, ...results.map(({ binding }) => binding.name)]);
  const rivals = rivalsIn(survey.statements);
  const isContinued = (id: ts.Identifier): boolean =>
    [...rivals.keys()].some(({ continues }) => continues && continues === bindingOf(id));
  // A callback's own variable is in the way only of the names that are in scope with its parameters.
  const inner: { text: string; parameters: readonly Name[] }[] = [];
  for (const piece of survey.pieces) {
    const parameters = piece.callback?.parameters.flatMap(namesIn) ?? [];
    survey.walk(piece, (node) => {
      if (!isVariable(node) || isSealedIn(piece, node) || isContinued(node)) return;
      const declaration = lookUp(node.text, node)?.declaration;
      const isInner = declaration && survey.copiesOf(declaration).some(({ callback }) => callback === piece.callback);
      if (isInner && parameters.length > 0) inner.push({ text: node.text, parameters });
      else taken.add(node.text);
    });
  }
  for (const part of survey.parts) if (part.kind === "field") taken.add(part.field.binding.name);
  // A plan may declare one of the loop's variables anew, under its old name.
  const spelled = survey.parts.flatMap((part) => (part.kind === "template" ? part.parts : []));
  for (const variable of inspection.draft.dropped)
    if (spelled.includes(variable.name) && ![...rivals.keys()].some(({ continues }) => continues === variable))
      taken.add(variable.name);
  const constants = survey.results.flatMap(({ result }) =>
    result.targets.filter((target): target is Name => !("binding" in target)),
  );
  const isVisible = (name: string): boolean => {
    const binding = lookUp(name, loop.statement.parent);
    return !!binding && !inspection.isReplaced(binding.declaration);
  };
  const isUsedInBlock = (name: string): boolean =>
    declaredNearby.has(name) ||
    occurrencesOf(name, loop.statement.parent).some((id) => isVariable(id) && !inspection.isReplaced(id));
  const chosen = new Map<Name, string>();
  // Those that have a name of the user's choose first.
  for (const name of [...new Set([...rivals.keys(), ...constants])].sort(
    (a, b) => Math.sign(b.own.length) - Math.sign(a.own.length),
  )) {
    const isConstant = constants.includes(name);
    const others = [...(rivals.get(name) ?? []), ...(isConstant ? chosen.keys() : constants)].map((rival) => chosen.get(rival));
    const meets = (parameter: Name): boolean => isConstant || parameter === name || !!rivals.get(name)?.has(parameter);
    const isFree = (text: string): boolean =>
      !inner.some((each) => each.text === text && each.parameters.some(meets)) &&
      !taken.has(text) &&
      !others.includes(text) &&
      !(isConstant && (isUsedInBlock(text) || isVisible(text)));
    let text = name.own.find(isFree) ?? name.invented.find((each) => isFree(each) && !isVisible(each));
    for (let number = 2; !text; number++)
      text = [`${name.invented[0] ?? "item"}${number}`].find((each) => isFree(each) && !isVisible(each));
    chosen.set(name, text);
  }
  return chosen;
}

/** A rewrite of the wording alone is not worth the loss of a name. */
export function whyRenames({ survey }: Inspection, chosen: ReadonlyMap<Name, string>): string | undefined {
  if (survey.parts.some(({ kind }) => kind === "library")) return undefined;
  const [lost] = [...chosen].find(([{ own }, text]) => own.length > 0 && /^item\d*$/.test(text) && !own.includes(text)) ?? [];
  return lost && `${quoted(lost.own[0]!)} would need another name`;
}

/** A variable of a function within code that is kept whole: no new name can meet it. */
function isSealedIn({ quote }: Piece, id: ts.Identifier): boolean {
  const declaration = quote.holes.length === 0 ? lookUp(id.text, id)?.declaration : undefined;
  return !!declaration && ts.isParameter(declaration) && contains(quote.node, declaration);
}

function isVariable(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  const isDeclared =
    ts.isVariableDeclaration(parent) ||
    ts.isParameter(parent) ||
    ts.isBindingElement(parent) ||
    ts.isFunctionDeclaration(parent) ||
    ts.isClassDeclaration(parent);
  return isReference(node) || (isDeclared && parent.name === node);
}

/** For each parameter, those that are in scope at the same time. */
function rivalsIn(statements: readonly Code[]): Map<Name, Set<Name>> {
  const rivals = new Map<Name, Set<Name>>();
  const visit = (code: Code, outer: readonly Name[]): void => {
    const own = (code.kind === "callback" ? code.parameters : code.kind === "for" ? [code.parameter] : []).flatMap(namesIn);
    const all = [...outer, ...own];
    for (const name of own.length > 0 ? all : [])
      rivals.set(name, new Set([...(rivals.get(name) ?? []), ...all.filter((other) => other !== name)]));
    for (const child of childrenOf(code)) visit(child, code.kind === "for" && child === code.source ? outer : all);
  };
  for (const statement of statements) visit(statement, []);
  return rivals;
}
