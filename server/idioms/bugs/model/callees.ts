// A quick look, by name, into the file's own functions. It needs no study of effects.
import { ts } from "ts-morph";
import { functionIn, membersNamed } from "../../../analysis/effects/members";
import { occurrencesOf } from "../../../analysis/file-index";
import { bindingOf, isReassigned, referencesOf } from "../../../analysis/scope";
import { isCalled, unwrap, withWrappers } from "../../../analysis/syntax";

/** The file's functions that go by the name which the call uses. */
export function calleesOf(call: ts.CallExpression): ts.FunctionLikeDeclaration[] {
  const callee = unwrap(call.expression);
  const members = ts.isPropertyAccessExpression(callee)
    ? membersNamed(call.getSourceFile(), callee.name.text)
    : [{ value: callee }];
  return members.flatMap((member) => functionIn(member) ?? []);
}

/** Where those functions use the parameter that gets this argument. */
export function usesOfArgument(argument: ts.Node): ts.Identifier[] {
  const call = argument.parent;
  if (!ts.isCallExpression(call)) return [];
  const position = call.arguments.indexOf(argument as ts.Expression);
  return calleesOf(call).flatMap(({ parameters }) => {
    const parameter = bindingOf(parameters[position]?.name);
    return parameter && !isReassigned(parameter) ? referencesOf(parameter) : [];
  });
}

/** The file's calls that use the function's name. */
export function callsOf(code: ts.SignatureDeclaration): ts.CallExpression[] {
  const name = ts.getNameOfDeclaration(code);
  if (!name || !ts.isMemberName(name)) return [];
  const isMember = !ts.isFunctionDeclaration(code) && !ts.isVariableDeclaration(name.parent);
  return occurrencesOf(name.text, code.getSourceFile()).flatMap((id) => {
    const callee = isMember ? id.parent : id;
    const isSameFunction = isMember
      ? ts.isPropertyAccessExpression(callee) && callee.name === id
      : bindingOf(id) === bindingOf(name);
    const { parent } = withWrappers(callee);
    return isSameFunction && isCalled(callee) && ts.isCallExpression(parent) ? [parent] : [];
  });
}
