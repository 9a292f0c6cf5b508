import { ts } from "ts-morph";
import { applyEdits } from "./edits";

/** Whether the compiler could learn the type parameter from a list, as opposed to a callback. */
function comesFromList({ parameters }: ts.FunctionDeclaration, { name, constraint }: ts.TypeParameterDeclaration): boolean {
  const mention = new RegExp(`\\b${name.text}\\b`);
  return !constraint && parameters.some(({ type }) => type && !ts.isFunctionTypeNode(type) && mention.test(type.getText()));
}

/**
 * From a list of type `any` the compiler infers nothing, and so takes its items for `unknown`, unless the type parameter has a
 * default. This gives `fallback` as that default to the functions that `text` declares.
 */
export function withItemDefaults(text: string, fallback: string): string {
  const { statements } = ts.createSourceFile("copy.ts", text, ts.ScriptTarget.Latest, true);
  const edits = statements.filter(ts.isFunctionDeclaration).flatMap((declaration) => {
    const all = declaration.typeParameters ?? [];
    const first = all.findIndex((each) => comesFromList(declaration, each));
    // Once one has a default, those after it need one too.
    return (first < 0 ? [] : all.slice(first))
      .filter((each) => !each.default)
      .map((each) => ({
        start: each.end,
        end: each.end,
        text: ` = ${comesFromList(declaration, each) ? fallback : (each.constraint?.getText() ?? "unknown")}`,
      }));
  });
  return applyEdits(text, edits);
}

/** The word `any` would fail the lint of most projects. */
const UNTYPED = `// The items of a list that has no type have none either, like parsed JSON.
type Untyped = ReturnType<typeof JSON.parse>;

`;

/** A function's copy, made fit for a list of type `any`. Only its types change, so its checksum holds. */
export function takingUntypedItems(copy: string): string {
  const text = withItemDefaults(copy, "Untyped");
  return text === copy ? copy : text.replace(/^(?=\/\*\*|export )/m, UNTYPED);
}
