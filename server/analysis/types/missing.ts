// Where `undefined` or `null` can turn up though the type says otherwise: from a lookup that misses, or anywhere with `strict` off.
import { ts } from "ts-morph";
import { type Binding, bindingOf, constantValueOf, isGlobal, referencesOf, writesOf } from "../scope";
import type { SourceUnit } from "../source-unit";
import { binaryOf, isFunction, methodCall, nothingOf, ownerOf, returnedBy, someNode, unwrap } from "../syntax";
import { comparisonOf, keyOf } from "../terms";

const DEEPEST = 10;
const KEEPS_ITEMS = /^(slice|filter|sort|toSorted|reverse|toReversed|splice|concat|values)$/;
const HANDS_ON_ITEMS = /^(forEach|map|filter|flatMap|some|every|find\w*)$/;
const MAY_FIND_NOTHING =
  /^(at|pop|shift|get|find|findLast|reduce\w*|match|exec|codePointAt|parse|stringify|call|apply)$|^get[A-Z]/;

export function hasNullChecks({ options }: SourceUnit): boolean {
  return options.strictNullChecks ?? options.strict ?? true;
}

/** `nesting` is 0 for the value, 1 for its items, and so on. */
export function mayBeMissing(unit: SourceUnit, node: ts.Expression, nesting: number): boolean {
  return new Search(unit).through(node, nesting);
}

class Search {
  /** The answer where the trail ends at a declared type. */
  private readonly byType: boolean;
  private readonly seen = new Map<ts.Node, number>();
  private depth = 0;

  constructor(private readonly unit: SourceUnit) {
    this.byType = !hasNullChecks(unit);
  }

  through(node: ts.Expression, nesting: number): boolean {
    if (this.seen.get(node) === nesting) return false;
    if (this.depth > DEEPEST) return this.byType;
    this.seen.set(node, nesting);
    this.depth++;
    const isVouchedFor = ts.isNonNullExpression(node) && nesting === 0 && !this.byType;
    const answer = !isVouchedFor && this.inExpression(unwrap(node), nesting);
    this.depth--;
    return answer;
  }

  private some(nodes: readonly ts.Expression[], nesting: number): boolean {
    return nodes.some((node) => this.through(node, nesting));
  }

  private inExpression(node: ts.Expression, nesting: number): boolean {
    if (nothingOf(node)) return this.byType && nesting === 0;
    if (ts.isIdentifier(node)) return this.inVariable(bindingOf(node), nesting);
    if (ts.isConditionalExpression(node)) return this.some([node.whenTrue, node.whenFalse], nesting);
    if (ts.isSpreadElement(node)) return this.through(node.expression, nesting + 1);
    if (ts.isAwaitExpression(node)) return this.through(node.expression, nesting);
    if (ts.isArrayLiteralExpression(node)) return nesting > 0 && this.some(node.elements, nesting - 1);
    if (ts.isElementAccessExpression(node))
      return (nesting === 0 && this.mayMiss(node)) || this.through(node.expression, nesting + 1);
    if (ts.isPropertyAccessExpression(node)) return this.inProperty(node, nesting);
    if (ts.isCallExpression(node)) return this.inCall(node, nesting);
    if (ts.isNewExpression(node)) return nesting > 0 && (this.byType || this.some(node.arguments ?? [], nesting));
    if (!ts.isBinaryExpression(node)) return false;
    const operator = node.operatorToken.getText();
    if (/^(\?\?|\|\|)=?$/.test(operator)) return this.some(nesting > 0 ? [node.left, node.right] : [node.right], nesting);
    return operator === "&&"
      ? this.some([node.left, node.right], nesting)
      : /^[=,]$/.test(operator) && this.through(node.right, nesting);
  }

  private inVariable(binding: Binding | undefined, nesting: number): boolean {
    if (!binding) return this.byType;
    const assigned = writesOf(binding).flatMap((id) => binaryOf(id.parent, ts.SyntaxKind.EqualsToken)?.right ?? []);
    const added = (nesting > 0 ? referencesOf(binding) : []).flatMap(({ parent }) => {
      const call = methodCall(parent.parent);
      if (call) return call.receiver.parent === parent && /^(push|unshift|add)$/.test(call.name) ? call.args : [];
      const stored = ts.isElementAccessExpression(parent) ? binaryOf(parent.parent, ts.SyntaxKind.EqualsToken) : undefined;
      return stored?.left === parent ? stored.right : [];
    });
    return this.inDeclaration(binding.declaration, nesting) || this.some(assigned, nesting) || this.some(added, nesting - 1);
  }

  private inDeclaration(declaration: ts.Node, nesting: number): boolean {
    if (ts.isVariableDeclaration(declaration)) {
      const owner = declaration.parent.parent;
      if (ts.isForOfStatement(owner)) return this.through(owner.expression, nesting + 1);
      return declaration.initializer
        ? this.through(declaration.initializer, nesting)
        : this.byType && !ts.isForInStatement(owner);
    }
    if (ts.isParameter(declaration)) {
      const call = methodCall(declaration.parent.parent);
      const position = call && HANDS_ON_ITEMS.test(call.name) ? declaration.parent.parameters.indexOf(declaration) : -1;
      return position === 0 ? this.through(call!.receiver, nesting + 1) : position !== 1 && this.byType;
    }
    if (!ts.isBindingElement(declaration)) return this.byType && !isFunction(declaration);
    const { parent: pattern, initializer, dotDotDotToken } = declaration;
    if (this.byType || initializer) return this.byType;
    if (ts.isObjectBindingPattern(pattern))
      return this.inMember(pattern, (declaration.propertyName ?? declaration.name).getText(), nesting);
    return nesting === 0 && !dotDotDotToken && !this.declares(pattern, [String(pattern.elements.indexOf(declaration))]);
  }

  private inProperty(node: ts.PropertyAccessExpression, nesting: number): boolean {
    if (/^(length|size)$/.test(node.name.text) && !ts.isOptionalChain(node)) return false;
    return this.byType || this.inMember(node.expression, node.name.text, nesting);
  }

  private inMember(owner: ts.Node, name: string, nesting: number): boolean {
    const type = this.typeAt(owner);
    const property = type?.getProperty(name);
    if (!property) return nesting === 0 && !!type?.getStringIndexType();
    return (property.declarations ?? []).some((declaration) => {
      if (ts.isShorthandPropertyAssignment(declaration)) return this.inVariable(bindingOf(declaration.name), nesting);
      if (ts.isGetAccessor(declaration)) return this.some(returnedBy(declaration), nesting);
      const { initializer } = declaration as ts.PropertyAssignment;
      return !!initializer && this.through(initializer, nesting);
    });
  }

  private inCall(node: ts.CallExpression, nesting: number): boolean {
    const call = methodCall(node);
    if (ts.isOptionalChain(node) && this.byType) return true;
    if (call && nesting > 0) {
      const isFrom = call.name === "from" && isGlobal(call.receiver, "Array");
      const [list, mapper] = isFrom ? call.args : [call.receiver, call.args[0]];
      if (mapper && (isFrom || call.name === "map")) return this.inResult(this.codeOf(mapper), nesting - 1);
      if (list && (isFrom || KEEPS_ITEMS.test(call.name)))
        return this.through(list, nesting) || (call.name === "concat" && this.byType);
      if (call.name === "split" || (call.name === "keys" && isGlobal(call.receiver, "Object"))) return false;
    }
    const code = this.codeOf(node.expression);
    const isBuiltIn = !!code && /\/lib\.[\w.]+\.d\.ts$/.test(code.getSourceFile().fileName);
    return isBuiltIn && nesting === 0 ? this.byType && MAY_FIND_NOTHING.test(call?.name ?? "") : this.inResult(code, nesting);
  }

  private inResult(code: ts.Node | undefined, nesting: number): boolean {
    if (!code || !isFunction(code) || !code.body) return this.byType;
    const mayEndEmpty = ts.isBlock(code.body) && !code.body.statements.some(ts.isReturnStatement);
    const givesNothing = someNode(code.body, (node) => ts.isReturnStatement(node) && !node.expression);
    return (this.byType && (mayEndEmpty || givesNothing)) || this.some(returnedBy(code), nesting);
  }

  private codeOf(callee: ts.Expression): ts.Node | undefined {
    return isFunction(callee) ? callee : this.typeAt(callee)?.getCallSignatures()[0]?.declaration;
  }

  private mayMiss(lookUp: ts.ElementAccessExpression): boolean {
    if (isWithinBounds(lookUp)) return false;
    const key = this.typeAt(lookUp.argumentExpression);
    const keys = key?.isUnion() ? key.types : [key];
    const names = keys.flatMap((each) => (each?.isStringLiteral() || each?.isNumberLiteral() ? String(each.value) : []));
    return names.length < keys.length || !this.declares(lookUp.expression, names);
  }

  private declares(owner: ts.Node, names: readonly string[]): boolean {
    return names.every((name) => this.typeAt(owner)?.getProperty(name));
  }

  private typeAt(node: ts.Node): ts.Type | undefined {
    const checker = this.unit.isTypeScript ? this.unit.checker() : undefined;
    return checker?.getNonNullableType(checker.getTypeAtLocation(node));
  }
}

/** The index comes from the list's own length, or is a counter that the code holds to it. The rules see to the two ends. */
export function isWithinBounds({ expression, argumentExpression }: ts.ElementAccessExpression): boolean {
  const list = keyOf(unwrap(expression));
  const isLength = (node: ts.Node): boolean => {
    const owner = ts.isExpression(node) ? ownerOf(constantValueOf(bindingOf(node)) ?? node, "length") : undefined;
    return !!owner && keyOf(unwrap(owner)) === list;
  };
  const isHeld = (id: ts.Node): boolean => {
    const binding = ts.isIdentifier(id) ? bindingOf(id) : undefined;
    if (!binding) return false;
    const { declaration } = binding;
    const walked = ts.isParameter(declaration) ? methodCall(declaration.parent.parent)?.receiver : undefined;
    if (walked) return keyOf(unwrap(walked)) === list && isSecond(declaration);
    const start = (declaration as ts.VariableDeclaration).initializer;
    const isCompared = ({ parent }: ts.Node): boolean => {
      const test = ts.findAncestor(parent, (node) => !ts.isBinaryExpression(node) || !!comparisonOf(node));
      return !!test && ts.isBinaryExpression(test) && someNode(test, isLength);
    };
    return writesOf(binding).length > 0 && ((!!start && someNode(start, isLength)) || referencesOf(binding).some(isCompared));
  };
  const index = unwrap(argumentExpression);
  const base = (binaryOf(index, ts.SyntaxKind.MinusToken) ?? binaryOf(index, ts.SyntaxKind.PlusToken))?.left ?? index;
  return isLength(base) || isHeld(base);
}

function isSecond(declaration: ts.Node): boolean {
  return (declaration.parent as ts.SignatureDeclaration).parameters[1] === declaration;
}
