import { ts } from "ts-morph";
import { isFunction, someNode, unwrap } from "../../analysis/syntax";
import { receiverScopeOf } from "./names";

/** A method or getter that code calls on `this`. */
export interface Member {
  readonly name: string;
  readonly code: ts.FunctionLikeDeclaration;
  /** An expression that puts it on `this`, unless `this` has one of that name. */
  readonly text: string;
}

/** The member of the class around it that `this.name` means. */
export function memberAt({ expression, name: { text: name } }: ts.PropertyAccessExpression): Member | undefined {
  const user = receiverScopeOf(expression);
  if (expression.kind !== ts.SyntaxKind.ThisKeyword || !ts.isClassElement(user) || !ts.isClassLike(user.parent)) return undefined;
  const has = (node: ts.Declaration, flag: ts.ModifierFlags): boolean => (ts.getCombinedModifierFlags(node) & flag) !== 0;
  const [code, ...others] = user.parent.members
    .filter((each) => each.name?.getText() === name && has(each, ts.ModifierFlags.Static) === has(user, ts.ModifierFlags.Static))
    .map((each): ts.Node => (ts.isPropertyDeclaration(each) && each.initializer ? unwrap(each.initializer) : each))
    .filter((each): each is ts.FunctionLikeDeclaration => isFunction(each) && !!each.body);
  if (!code || others.length > 0 || ts.isSetAccessor(code) || someNode(code, ({ kind }) => kind === ts.SyntaxKind.SuperKeyword))
    return undefined;
  const keyword = `${has(code, ts.ModifierFlags.Async) ? "async " : ""}function${code.asteriskToken ? "*" : ""}`;
  const value = ts.isArrowFunction(code)
    ? code.getText()
    : `${keyword} (${code.parameters.map((each) => each.getText()).join()}) ${code.body!.getText()}`;
  const key = JSON.stringify(name);
  return {
    name,
    code,
    text: `${key} in this || Object.defineProperty(this, ${key}, { ${ts.isGetAccessor(code) ? "get" : "value"}: ${value} })`,
  };
}
