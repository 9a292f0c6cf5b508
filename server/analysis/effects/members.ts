// Which functions a file gives to objects, and which of them share a `this`: in classes, literals and prototypes.
import { ts } from "ts-morph";
import { indexOf, occurrencesOf } from "../file-index";
import { oncePer } from "../once-per";
import { bindingOf, constantValueOf, isExported, isReassigned, referencesOf } from "../scope";
import {
  binaryOf,
  hasModifier,
  isAccess,
  isFunction,
  methodCall,
  ownerOf,
  stringOf,
  thisOwnerOf,
  unwrap,
  withWrappers,
} from "../syntax";
import { keyIn, keyOfMember } from "./summary";

/** What the functions that share a `this` belong to: a class, a literal, a constructor's declaration, or a global's name. */
export type Family = ts.Node | string;

export interface Member {
  readonly key: string;
  /** A method, or any expression that is stored under the key. */
  readonly value: ts.Node;
  /** The node that says so: a member of a class or literal, or the left side of an assignment. */
  readonly place: ts.Node;
}

const membersIn = oncePer((file: ts.SourceFile): Map<string, Member[]> => {
  const members = new Map<string, Member[]>();
  for (const node of indexOf(file).definitions) {
    const member = memberAt(node);
    if (member) (members.get(member.key) ?? members.set(member.key, []).get(member.key)!).push(member);
  }
  return members;
});

export function membersNamed(file: ts.SourceFile, key: string): readonly Member[] {
  return membersIn(file).get(key) ?? [];
}

/** A quick look at the text, which spares most files the index. */
export const mayRunUnasked = oncePer((file: ts.SourceFile): boolean =>
  /(?<![.\w])[gs]et\s+[#\w$]+\s*\(|definePropert|\b(toString|valueOf|toJSON)\s*(\(\)\s*[:{]|[:=])|Symbol\.(toPrimitive|iterator|hasInstance|match|replace|search|split)/.test(
    file.text,
  ),
);

function memberAt(place: ts.Node): Member | undefined {
  if (ts.isBinaryExpression(place)) {
    const left = binaryOf(place, ts.SyntaxKind.EqualsToken)?.left;
    return left && isAccess(left) ? { key: keyIn(left), value: finalValueOf(place.right), place: left } : undefined;
  }
  const isProperty = ts.isPropertyAssignment(place) || ts.isPropertyDeclaration(place);
  if (!isProperty && !ts.isShorthandPropertyAssignment(place) && !ts.isMethodDeclaration(place) && !ts.isAccessor(place))
    return undefined;
  const value = isProperty ? place.initializer : ts.isShorthandPropertyAssignment(place) ? place.name : place.body && place;
  const key = keyOfMember(place);
  const described = /^(get|set|value)$/.test(key) ? describedKey(place.parent) : undefined;
  return value && { key: !described ? key : key === "value" ? described : `${key} ${described}`, value, place };
}

function finalValueOf(value: ts.Expression): ts.Expression {
  const inner = binaryOf(value, ts.SyntaxKind.EqualsToken)?.right;
  return inner ? finalValueOf(inner) : unwrap(value);
}

/** The property that a descriptor is for: in `defineProperty`, in `defineProperties`, or as compilers write classes. */
function describedKey(descriptor: ts.Node): string | undefined {
  if (!ts.isObjectLiteralExpression(descriptor)) return undefined;
  const { parent } = descriptor;
  if (ts.isPropertyAssignment(parent)) return methodCall(parent.parent.parent, "defineProperties") && keyOfMember(parent);
  const named = descriptor.properties.filter(ts.isPropertyAssignment).find((each) => keyOfMember(each) === "key");
  return stringOf(ts.isArrayLiteralExpression(parent) ? named?.initializer : methodCall(parent, "defineProperty")?.args[1]);
}

/** The function that a member's value is, written in place or named. */
export function functionIn({ value }: Pick<Member, "value">): ts.FunctionLikeDeclaration | undefined {
  const binding = bindingOf(value);
  const named = binding?.kind === "function" && !isReassigned(binding) ? binding.declaration : constantValueOf(binding);
  const code = named ?? value;
  return isFunction(code) && code.body ? code : undefined;
}

export function familyOfPlace(place: ts.Node): Family {
  if (isAccess(place)) return familyOfOwner(place.expression);
  const holder = place.parent;
  if (!ts.isObjectLiteralExpression(holder)) return holder;
  // A literal that becomes a prototype, or is copied into one.
  let part: ts.Node = holder;
  if (describedKey(holder) && !ts.isCallExpression(holder.parent))
    part = ts.isArrayLiteralExpression(holder.parent) ? holder.parent : holder.parent.parent;
  const { parent } = withWrappers(part);
  const target = ts.isCallExpression(parent) ? parent.arguments[0] : binaryOf(parent, ts.SyntaxKind.EqualsToken)?.left;
  const isMixedIn = target && target !== part && (describedKey(holder) || prototypeOwnerOf(target));
  return isMixedIn ? familyOfOwner(target) : holder;
}

function prototypeOwnerOf(node: ts.Expression): ts.Expression | undefined {
  const value = unwrap(constantValueOf(bindingOf(node)) ?? node);
  return ownerOf(binaryOf(value, ts.SyntaxKind.EqualsToken)?.left ?? value, "prototype");
}

function familyOfOwner(given: ts.Expression): Family {
  const node = unwrap(prototypeOwnerOf(given) ?? given);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return familyAt(node);
  const value = constantValueOf(bindingOf(node));
  if (value?.kind === ts.SyntaxKind.ThisKeyword) return familyAt(value);
  return value && (ts.isObjectLiteralExpression(value) || ts.isClassLike(value))
    ? value
    : (bindingOf(node)?.declaration ?? node.getText());
}

/** The family whose `this` is meant at the node. */
export function familyAt(node: ts.Node): Family {
  const code = thisOwnerOf(node);
  return code ? familyOfFunction(code) : node.getSourceFile();
}

const familyOfFunction = oncePer((code: ts.Node): Family => {
  if (ts.isClassLike(code.parent)) return code.parent;
  const { parent } = withWrappers(code);
  const call = ts.isCallExpression(parent) ? parent : methodCall(parent.parent, "bind")?.node;
  const bound = call?.arguments.at(-1);
  if (bound?.kind === ts.SyntaxKind.ThisKeyword) return familyAt(bound);
  const binding = bindingOf(
    ts.isVariableDeclaration(parent) ? parent.name : ts.isFunctionDeclaration(code) ? code.name : undefined,
  );
  if (
    binding &&
    occurrencesOf("prototype", binding.scope).some(
      ({ parent }) => bindingOf(ownerOf(parent as ts.Expression, "prototype")) === binding,
    )
  )
    return binding.declaration;
  const uses = binding ? referencesOf(binding).map((id) => id.parent) : [code, parent];
  const member = uses.map(memberAt).find((each) => each && functionIn(each) === code);
  // `ns.Emitter = function () {…}` is a constructor, not a method of `ns`.
  if (member && isAccess(member.place) && /^[A-Z]/.test(member.key)) return member.place.getText();
  return member ? familyOfPlace(member.place) : (binding?.declaration ?? code);
});

/** The functions that share their `this` with the code at the node, its own among them. */
export function methodsBeside(node: ts.Node): ts.FunctionLikeDeclaration[] {
  const family = familyAt(node);
  const members = [...membersIn(node.getSourceFile()).values()].flat();
  return [
    ...new Set(
      members.flatMap((member) => (functionIn(member) && familyOfPlace(member.place) === family ? functionIn(member)! : [])),
    ),
  ];
}

/** Whether code out of sight could put another method in this one's place. */
export function mayBeOverridden(method: ts.Node): boolean {
  if (!ts.isMethodDeclaration(method) || !ts.isClassLike(method.parent)) return true;
  if (ts.isPrivateIdentifier(method.name) || hasModifier(method, ts.SyntaxKind.PrivateKeyword)) return false;
  // A class that its file only ever instantiates or names as a type has no subclass.
  const binding = bindingOf(method.parent.name);
  const isHarmless = ({ parent }: ts.Node): boolean => ts.isNewExpression(parent) || ts.isTypeReferenceNode(parent);
  const isGlobal = !!binding && ts.isSourceFile(binding.scope) && !ts.isExternalModule(binding.scope);
  return !binding || isGlobal || isExported(binding) || !referencesOf(binding).every(isHarmless);
}

const MOST_CALLS = 20;

/** What the calls in this file pass for a parameter, and its default. A method's calls are found by its name. */
export function argumentsFor(parameter: ts.ParameterDeclaration): ts.Expression[] {
  const code = parameter.parent;
  const member = ts.isFunctionDeclaration(code) ? undefined : (memberAt(code) ?? memberAt(code.parent));
  const named = ts.isConstructorDeclaration(code) || ts.isVariableDeclaration(code.parent) ? code.parent : code;
  const binding = member ? undefined : bindingOf((named as ts.NamedDeclaration).name);
  const byName =
    member && !(member.key in Array.prototype || member.key in Map.prototype)
      ? occurrencesOf(member.key, code.getSourceFile())
      : [];
  const callees = [...(binding ? referencesOf(binding) : []), ...byName.map(({ parent }) => parent).filter(isAccess)];
  const calls = callees.flatMap((callee) =>
    ts.isCallOrNewExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : [],
  );
  const passed = calls.slice(0, MOST_CALLS).map((call) => call.arguments?.[code.parameters.indexOf(parameter)]);
  return [parameter.initializer, ...passed].filter((value) => value !== undefined);
}
