// What the code in sight says about an object that came from elsewhere: its class, its methods, and what is stored in it.
import { ts } from "ts-morph";
import { documentedType } from "../comments";
import { occurrencesOf } from "../file-index";
import { isWritten, lookUp as bindingNamed } from "../scope";
import { hasModifier, isAccess, isCalled, isCode, isFunction, methodCall, unwrap } from "../syntax";
import { CALLBACK_METHODS, isBuiltInKind, isBuiltInMethod } from "./built-in-methods";
import { gather, newValue, once, type Site, spend, stored, surveying, unique, type Value, type Values, withLog } from "./heap";
import {
  argumentsFor,
  type Family,
  familyAt,
  familyOfPlace,
  functionIn,
  mayBeOverridden,
  mayRunUnasked,
  type Member,
  membersNamed,
} from "./members";
import { get, itemsOf, kindOfValue, ownerNodeAt, reachableFrom } from "./objects";
import { openSite, recall } from "./run";
import { functionOf, INHERITED, ITEM, keyOfMember, type Step, stepsOf, summaryOf, variable } from "./summary";

const MOST_NAMESAKES = 6;
const MOST_SURVEYED = 12;
const LONGEST_SURVEYED = 4000;

/** `this`, where we do not know the caller: one value for all the methods of a family. */
export function givenThis(at: Site, owner: ts.Node | undefined): Values {
  const family = familyAt(at.node);
  const isStatic = owner && (ts.isClassStaticBlockDeclaration(owner) || hasModifier(owner, ts.SyntaxKind.StaticKeyword));
  if (isStatic) return valuesAt(at, family as ts.Node);
  const given = once(at.heap, family, "this", () => newValue("given", at.node, { family }));
  const isNamedLiteral =
    typeof family !== "string" && ts.isObjectLiteralExpression(family) && ts.isVariableDeclaration(family.parent);
  return isNamedLiteral ? [given, ...valuesAt(at, family.parent.name)] : [given];
}

/** An argument, where we do not know the caller, unless the function is the callback of an array's method. */
export function givenArgument(at: Site, { node, index, isRest }: Extract<Step, { op: "argument" }>): Values {
  const { name, type, parent: code } = node as ts.ParameterDeclaration;
  const call = methodCall(code.parent);
  const isCallback =
    call &&
    call.args[0] === (code as ts.Node) &&
    CALLBACK_METHODS.has(call.name) &&
    !/^(from|replace|sort|toSorted)/.test(call.name);
  const position = isCallback && !isRest ? index - Number(call.name.startsWith("reduce")) : -1;
  const lists = position === 0 || position === 2 ? valuesAt(at, call!.receiver) : [];
  const passed = position === 0 ? get(withLog(at, undefined), lists, ITEM) : lists;
  const kind = isRest
    ? "array"
    : /^(Async)?(Iterable)?(Iterator|Generator)\b/.test(type?.getText() ?? "")
      ? "iterator"
      : undefined;
  return [...passed, once(at.frame, node, "given", () => newValue("given", name, { kind }))];
}

function valuesAt(at: Site, node: ts.Node): Values {
  const name = ts.isClassLike(node) ? node.name : ts.isIdentifier(node) ? node : undefined;
  return recall(openSite(at, node), name ? variable(name) : isFunction(node) ? functionOf(node) : stepsOf(node));
}

/** The prototypes of the classes that a given object is declared to belong to. */
function prototypesOf(at: Site, value: Value): Values {
  return once(at.heap, value, "prototypes", () => {
    const { family, owner, key, node } = value;
    if (owner) return key === ITEM ? prototypesOf(at, owner).filter(() => !owner.family) : [];
    if (ts.isSourceFile(node)) return [];
    const isClass = family && typeof family !== "string" && ts.isClassLike(family);
    const annotation = ts.isParameter(node.parent) ? (node.parent.type?.getText() ?? documentedType(node.parent)) : undefined;
    const names = (annotation?.match(/\b[A-Z][\w$]*/g) ?? []).flatMap((name) => bindingNamed(name, node)?.declaration.name ?? []);
    const classes = (isClass ? [family] : names).flatMap((each) => valuesAt(at, each)).filter(({ kind }) => kind === "class");
    return classes.flatMap((each) => stored(each, "prototype"));
  });
}

export interface Definitions {
  readonly functions: Values;
  /** They were found by their name, or are among those that may be stored there. */
  readonly isGuessed: boolean;
  /** No other code can be meant. */
  readonly isCertain?: boolean;
}

/** The functions in sight that a given object may have under a key; or that `callee`, which is no member, may be. */
export function definitionsOf(
  at: Site,
  owner: Value | undefined,
  key: string | undefined,
  isUnasked: boolean,
  callee?: Value,
): Definitions {
  if (at.heap.limit <= 0) return { functions: [], isGuessed: true };
  const found = owner && key !== undefined && !key.endsWith(ITEM) ? membersOf(at, owner, key, isUnasked) : undefined;
  if (found?.functions.length) return found;
  const isWorthIt = callee && at.log && !(key && isBuiltInMethod(key));
  const likely = isWorthIt ? likelyValuesOf(at, callee) : [];
  return {
    functions: likely.filter(({ kind }) => kind === "function" || kind === "bound").slice(0, MOST_NAMESAKES),
    isGuessed: true,
  };
}

function membersOf(at: Site, owner: Value, key: string, isUnasked: boolean): Definitions | undefined {
  const { sight } = at.heap;
  const ownerNode = ownerNodeAt(at, owner);
  const isAccessor = key.includes(" ");
  if (isUnasked && isBuiltInKind(kindOfValue(at, owner, ownerNode))) return undefined;
  const declarations = isUnasked && !isAccessor ? [] : sight.declarationsOf(ownerNode, key.replace(/^[gs]et /, ""));
  const declared = declarations.filter((each) => isFunction(each) && each.body && keyOfMember(each) === key);
  const inherited = (): Values => {
    const prototypes = !isUnasked && declarations.length > 0 ? [] : prototypesOf(at, owner);
    const chain = prototypes.length > 0 ? reachableFrom(prototypes, INHERITED) : [];
    return [...(chain.find(({ fields }) => fields.has(key))?.fields.get(key) ?? [])];
  };
  const namesakes: Member[] = [];
  for (const file of new Set([at.node.getSourceFile(), owner.node.getSourceFile(), sight.home.file]))
    if (!isUnasked || mayRunUnasked(file)) namesakes.push(...membersNamed(file, key));
  spend(at, 1 + namesakes.length);
  if (namesakes.length + declared.length === 0 && inherited().length === 0) return undefined;
  const isClassField = declarations.some((each) => ts.isPropertyDeclaration(each) || ts.isParameter(each));
  const family = owner.family ?? familyOfMade(owner);
  const siblings = family ? namesakes.filter(({ place }) => familyOfPlace(place) === family) : [];
  const functionsIn = (members: typeof namesakes): Values =>
    members.flatMap((member) => (functionIn(member) ? valuesAt(at, functionIn(member)!) : []));
  const own =
    declared.length > 0 ? declared.flatMap((each) => valuesAt(at, each)) : unique([...inherited(), ...functionsIn(siblings)]);
  if (own.length === 0) {
    const isTooCommon =
      namesakes.filter(functionIn).length > MOST_NAMESAKES ||
      (isUnasked
        ? isClassField || !!family || (!isAccessor && isPlainOperand(at.node))
        : isBuiltInMethod(key) && kindOfValue(at, owner, ownerNode) !== "object" && !/^to[A-Z]|With$|^getTime$/.test(key));
    return isTooCommon ? undefined : { functions: functionsIn(namesakes), isGuessed: true };
  }
  const overrides = namesakes.filter(
    ({ place }) => (isAccess(place) && !family) || (ts.isClassLike(place.parent) && place.parent.heritageClauses),
  );
  const isCertain =
    own.every(({ node }) => !mayBeOverridden(node)) &&
    (!!family || declared.length > 0) &&
    namesakes.every((member) => own.some(({ node }) => node === member.value) || (family && ts.isClassElement(member.place)));
  return { functions: unique([...own, ...functionsIn(overrides.slice(0, MOST_NAMESAKES))]), isGuessed: false, isCertain };
}

/** Nearly every operand of `-` or `<` is a number, so the file's own `toString`s are no fair guess there. */
function isPlainOperand({ parent }: ts.Node): boolean {
  return ts.isPrefixUnaryExpression(parent) || (ts.isBinaryExpression(parent) && !parent.operatorToken.getText().startsWith("+"));
}

/** For an object that `new F()` made, where `F` is a plain function. */
function familyOfMade(value: Value): Family | undefined {
  const [maker] = stored(value, INHERITED).flatMap((prototype) => stored(prototype, " constructor"));
  return maker && isFunction(maker.node) && maker.node.body ? familyAt(maker.node.body) : undefined;
}

/** Whether some assignment in sight may have put another function under the key. */
export function isReplaced(at: Site, owner: Value, key: string, found: Values): boolean {
  const members = [...new Set([owner.node.getSourceFile(), at.heap.sight.home.file])].flatMap((file) => membersNamed(file, key));
  return (
    key !== "prototype" &&
    members.some((member) => isAccess(member.place) && !found.some(({ node }) => node === (functionIn(member) ?? member.value)))
  );
}

/** What the code in sight passes for a parameter, or stores in a place, at any time. With `isFilled`, what it puts into those counts too. */
export function likelyValuesOf(at: Site, value: Value, seen = new Set<Value>(), isFilled = false): Values {
  if (value.origin !== "given" || !maySurvey(at) || seen.has(value) || seen.size > MOST_SURVEYED * 2) return [];
  seen.add(value);
  const { owner, key, node } = value;
  const survey = surveying(at, true);
  let direct: Values;
  if (owner && key !== undefined) {
    surveyUsesOf(survey, value, isFilled || key === ITEM);
    // To find a method, it is enough to know which object the owner is.
    const isMethod = key !== ITEM && ts.isCallExpression(node) && membersNamed(node.getSourceFile(), key).every(functionIn);
    const owners = [owner, ...likelyValuesOf(at, owner, seen, isFilled || !isMethod)];
    const holders = reachableFrom([...owners, ...owners.flatMap((each) => prototypesOf(at, each))], INHERITED);
    direct = holders.flatMap((holder) => [
      ...stored(holder, key),
      ...stored(holder, key, holder.hints ?? new Map()),
      ...(holder.parts?.has(key) ? [holder.parts.get(key)!] : []),
    ]);
  } else {
    const passed = ts.isParameter(node.parent) && node.parent.name === node ? argumentsFor(node.parent) : [];
    direct = passed.flatMap((each) =>
      ts.isSpreadElement(each)
        ? itemsOf(withLog(at, undefined), valuesAt(survey, each.expression))
        : valuesAt(survey, unwrap(each)),
    );
  }
  return unique([...direct, ...gather(direct, (each) => likelyValuesOf(at, each, seen, isFilled))]).filter(
    (each) => each !== value,
  );
}

/** Half of a question's steps are kept for the code that it is about. */
function maySurvey({ heap }: Site): boolean {
  return heap.limit > heap.reserve;
}

/** Looks at the other functions that name the place, to see what they store in it. */
function surveyUsesOf(at: Site, part: Value, isFilled: boolean): void {
  let named = part;
  while (named.key === ITEM && named.owner) named = named.owner;
  const holder = named.node.parent ?? named.node;
  const declared =
    ts.isVariableDeclaration(holder) ||
    ts.isParameter(holder) ||
    ts.isPropertyAssignment(holder) ||
    ts.isPropertyDeclaration(holder);
  const name = named.key ?? (declared ? holder.name.getText() : undefined);
  const uses = name === undefined ? [] : occurrencesOf(name, named.node.getSourceFile());
  const codes = uses
    .filter((use) => mayStore(use, isFilled))
    .map(
      (use) =>
        (ts.isPropertyDeclaration(use.parent) && use.parent.name === use ? use : undefined) ??
        ts.findAncestor(
          use,
          (node) =>
            ts.isSourceFile(node.parent) ||
            (isCode(node.parent) && !ts.isParameter(node) && node !== (node.parent as ts.NamedDeclaration).name),
        ) ??
        use,
    );
  for (const code of [...new Set(codes)].filter(({ pos, end }) => end - pos < LONGEST_SURVEYED).slice(0, MOST_SURVEYED))
    if (maySurvey(at))
      once(at.heap, code, "surveyed", () =>
        recall(openSite(at, code), ts.isPropertyDeclaration(code.parent) ? summaryOf(code.parent) : stepsOf(code)),
      );
}

/** A use that only reads the place leaves it as it is, though it may fill the object that is there. */
function mayStore(use: ts.Identifier, isFilled: boolean): boolean {
  const isName = (use.parent as ts.NamedDeclaration).name === use;
  if (isName && !ts.isPropertyAccessExpression(use.parent)) return true;
  const place = isName ? use.parent : use;
  return isWritten(place) || (isFilled && !isCalled(place));
}
