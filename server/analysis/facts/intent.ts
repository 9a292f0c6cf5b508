// What a name says about code that we cannot see. It is only ever a reason to decline.
import { ts } from "ts-morph";

/** Bare `add`, `set` and `apply` are left out: on values such as vectors and dates they often give a new one. */
const COMMAND =
  /^[_#]*((add|apply|set)[A-Z_]|(advance|append|clear|close|consume|delete|destroy|dispatch|dispose|emit|fire|flush|insert|mark|register|remove|report|reset|save|send|update|write)([A-Z_]|$))/;
const CHANGE = /(^|[_#])(changed|dirty|modified|mutated|updated|did[A-Z])|Change[ds]?$|Dirty|Modified|Updated/;

function lastNameOf(node: ts.Node): string {
  return ts.isPropertyAccessExpression(node) ? node.name.text : ts.isIdentifier(node) ? node.text : "";
}

export function isNamedAsCommand(callee: ts.Node): boolean {
  return COMMAND.test(lastNameOf(callee));
}

/** As in `if (step(x)) changed = true`, where the call is made for its effect on every item. */
export function isNamedForChange(flag: ts.Node): boolean {
  return CHANGE.test(lastNameOf(flag));
}
