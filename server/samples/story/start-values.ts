import { ts } from "ts-morph";
import { type Binding, bindingOf, isWritten, referencesOf } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import {
  contains,
  enclosingFunction,
  isAccess,
  isCalled,
  isEmptyList,
  isEmptyNew,
  isFunction,
  numberOf,
  someNode,
  unwrap,
} from "../../analysis/syntax";
import { bodyIn } from "../lift/body";
import { closedCodeOf } from "../lift/closed";
import { importOf, isRealGlobal, outerReferencesOf } from "../lift/names";
import { isInside, type Region } from "../lift/region";
import type { OwnCode } from "../lift/surroundings";

const DEEPEST = 6;
const LONGEST_VALUE = 2000;
/** A limit above this is never met by a sample that fits on the screen. */
const LARGEST_LIMIT = 12;
const CHANGING_METHODS = /^(push|unshift|pop|shift|splice|add|set|delete|clear|fill)$/;

type Used = ReadonlySet<Binding | undefined>;

/** Decides which variables from before a loop keep their own start values in a sample, and which are made up. */
export class StartValues {
  /** Unless `isFaithful`, less code is run: only that which spells out a value. */
  constructor(
    private readonly unit: SourceUnit,
    private readonly region: Region,
    private readonly givenFor: (name: string, binding: Binding | undefined) => string | undefined,
    private readonly isFaithful: boolean,
  ) {}

  ownCodeOf = (name: string, binding: Binding | undefined, used: Used): OwnCode | undefined => {
    const given = this.givenFor(name, binding);
    if (given !== undefined) return { text: given };
    if (!binding) return undefined;
    if (importOf(binding) || ts.isEnumDeclaration(binding.declaration))
      return this.isFaithful ? closedCodeOf(this.unit, binding) : undefined;
    if (this.isSetFirst(binding)) return { text: "undefined" };
    const declaration = this.declarationOf(binding);
    if (!declaration) return undefined;
    const { initializer: value, name: pattern } = declaration;
    if (!value) return this.isTouched(binding) ? undefined : { text: "undefined" };
    if (isEmpty(value) && this.isFilledElsewhere(binding)) return undefined;
    if (isFunction(unwrap(value)) || !(this.followsFromGiven(binding, 0) || this.isWorthRunning(binding, value, used)))
      return undefined;
    return ts.isIdentifier(pattern)
      ? { code: value, text: value.getText() }
      : { code: declaration, text: `((${pattern.getText()}) => ${name})(${value.getText()})` };
  };

  /** Not that of an outer loop's own variable, which has many values. */
  private declarationOf({ declaration, kind }: Binding): ts.VariableDeclaration | undefined {
    if (kind !== "const" && kind !== "let" && kind !== "var") return undefined;
    const found = ts.findAncestor(declaration, ts.isVariableDeclaration);
    const isLater = contains(this.region.home, declaration) && declaration.end > this.region.start;
    return found && ts.isVariableStatement(found.parent.parent) && !isLater ? found : undefined;
  }

  /** As `i` is in `for (i = 0; …)`. */
  private isSetFirst(binding: Binding): boolean {
    const names = [...binding.declarations.map(({ name }) => name!), ...referencesOf(binding)];
    const [first] = names.filter((id) => isInside(this.region, id)).sort((a, b) => a.pos - b.pos);
    const parent = first?.parent;
    if (!parent || !ts.isBinaryExpression(parent))
      return !!parent && (parent as ts.NamedDeclaration).name === first && ts.isVariableDeclaration(parent);
    const header = ts.findAncestor(parent, ts.isForStatement)?.initializer;
    return (
      parent.operatorToken.kind === ts.SyntaxKind.EqualsToken && parent.left === first && !!header && contains(header, parent)
    );
  }

  /** Whether other code may have changed the variable, or filled it, by the time the loop starts. */
  private isTouched(binding: Binding): boolean {
    const { region } = this;
    const isLocal = contains(region.home, binding.declaration);
    const mayComeFirst = (id: ts.Node): boolean =>
      !isInside(region, id) && (id.end <= region.start || (!isLocal && enclosingFunction(id) !== region.home));
    return referencesOf(binding).some((id) => mayComeFirst(id) && isChanged(id));
  }

  /** A loop would not walk or read a collection that nothing ever fills. */
  private isFilledElsewhere(binding: Binding): boolean {
    const isHandedOn = (id: ts.Identifier): boolean => !isAccess(id.parent) && !ts.isSpreadElement(id.parent);
    const uses = referencesOf(binding).filter((id) => isInside(this.region, id));
    const body = bodyIn(this.region, this.region);
    const isRead = (id: ts.Identifier): boolean => !isChanged(id) && !isHandedOn(id);
    return uses.length > 0 && (uses.every(isRead) || (this.isWalked(binding) && !ts.isWhileStatement(body?.parent ?? uses[0]!)));
  }

  private followsFromGiven(binding: Binding, depth: number): boolean {
    const value = this.declarationOf(binding)?.initializer;
    if (!value || depth > DEEPEST || this.isTouched(binding) || !isComputed(value) || isFunction(unwrap(value))) return false;
    return outerReferencesOf(value).some((id) => {
      const other = bindingOf(id);
      return !!other && (this.givenFor(id.text, other) !== undefined || this.followsFromGiven(other, depth + 1));
    });
  }

  private isWorthRunning(binding: Binding, value: ts.Expression, used: Used, depth = 0): boolean {
    if (depth > DEEPEST || this.isTouched(binding) || !isComputed(value) || value.getWidth() > LONGEST_VALUE) return false;
    const node = unwrap(value);
    const isSpelledOut = ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
    const needs = outerReferencesOf(value);
    const isFilledIn = isSpelledOut && !someNode(node, (part) => ts.isSpreadElement(part) || ts.isCallExpression(part));
    if (!this.isFaithful) {
      const isClosed = needs.every((id) => !bindingOf(id) && isRealGlobal(id.text)) && !usesThis(value);
      const isAnother =
        needs.every((id) => used.has(bindingOf(id))) && !someNode(node, ts.isCallLikeExpression) && !usesThis(value);
      return (isClosed || isAnother) && (numberOf(node) ?? 0) <= LARGEST_LIMIT && !(isSpelledOut && this.isWalked(binding));
    }
    const isKnown = (id: ts.Identifier): boolean => {
      const other = bindingOf(id);
      if (!other) return isRealGlobal(id.text);
      const own = this.declarationOf(other)?.initializer;
      return (
        used.has(other) || (!!own && ts.isIdentifier(other.declaration.name!) && this.isWorthRunning(other, own, used, depth + 1))
      );
    };
    return isFilledIn || (needs.every(isKnown) && (!usesThis(value) || this.region.text.includes(pathOfThis(value))));
  }

  private isWalked(binding: Binding): boolean {
    const [first] = referencesOf(binding).filter((id) => isInside(this.region, id));
    return !!first && first.end <= (bodyIn(this.region, this.region)?.pos ?? this.region.end);
  }
}

function isChanged(id: ts.Identifier): boolean {
  let path: ts.Node = id;
  while (isAccess(path.parent) && path.parent.expression === path) path = path.parent;
  return isWritten(path) || (ts.isPropertyAccessExpression(path) && isCalled(path) && CHANGING_METHODS.test(path.name.text));
}

function isEmpty(value: ts.Expression): boolean {
  const node = unwrap(value);
  const isBare = ts.isObjectLiteralExpression(node) && node.properties.length === 0;
  return isBare || isEmptyList(node) || isEmptyNew(node, "Set") || isEmptyNew(node, "Map");
}

function usesThis(value: ts.Node): boolean {
  return someNode(value, ({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
}

function pathOfThis(value: ts.Node): string {
  return /\bthis(\.[\w$#]+)?/.exec(value.getText())![0];
}

function isComputed(value: ts.Expression): boolean {
  return !someNode(
    value,
    (node) =>
      ts.isAwaitExpression(node) ||
      ts.isYieldExpression(node) ||
      ts.isJsxOpeningLikeElement(node) ||
      ts.isClassExpression(node) ||
      ts.isMetaProperty(node) ||
      (ts.isCallExpression(node) && /^(require|import|(\w+\.)?use[A-Z]\w*)$/.test(node.expression.getText())),
  );
}
