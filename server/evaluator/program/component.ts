// What a framework's compiler does for the script of a .vue or .svelte file.
import { ts } from "ts-morph";
import { frameworkOf } from "../../analysis/project/paths";
import { bindingOf, isReference, isWritten, lookUp, namesDeclaredBy } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { contains, findAll, hasModifier } from "../../analysis/syntax";
import { RUNTIME } from "../runtime/contract";
import type { Slicer } from "../slice/slicer";
import { lastName } from "../slice/syntax";
import type { Arguments, Question } from "../types";
import { parseExpression, type Input } from "./inputs";
import { sampleForName } from "./samples";
import type { Writer } from "./writer";

const NAME = "props";
const KEY = `component(${NAME})`;

interface Prop {
  readonly name: ts.Identifier;
  /** Absent for a variable that holds all of them. */
  readonly key?: string;
  readonly hasDefault: boolean;
}

export class ComponentSetUp {
  private readonly props: readonly Prop[];
  private readonly value: string | undefined;
  /** Svelte's `$count`, for the store `count`. */
  private readonly stores = new Set<string>();

  constructor(
    private readonly file: ts.SourceFile,
    private readonly slicer: Slicer,
    private readonly target: ts.Node,
    args: Arguments,
  ) {
    const named = new Map(Array.isArray(args) ? [] : Object.entries(args));
    this.props = propsOf(file);
    this.value = this.props.length > 0 ? (named.get(KEY) ?? named.get(NAME)) : undefined;
    if (this.value === undefined) return;
    for (const { text } of findAll(parseExpression(this.value, NAME), isReference)) slicer.need(lookUp(text, file));
  }

  /** Call after each round of slicing. */
  update(): void {
    if (frameworkOf(this.file.fileName) !== "svelte") return;
    for (const use of [...this.slicer.keptCode(), this.target].flatMap((code) => findAll(code, isReference))) {
      const store = use.text.startsWith("$") && !bindingOf(use) ? lookUp(use.text.slice(1), this.file) : undefined;
      if (!store || (/^\$(state|derived|props|effect)$/.test(use.text) && ts.isCallExpression(use.parent))) continue;
      this.stores.add(store.name);
      this.slicer.need(store);
    }
  }

  /** One input stands for all props. */
  get inputs(): Input[] {
    const needed = this.props.filter(({ name }) => this.slicer.isNeeded(bindingOf(name)) || contains(this.target, name));
    if (needed.length === 0) return [];
    const isOptional = needed.every(({ hasDefault }) => hasDefault);
    return [{ name: NAME, key: KEY, owner: "The component", node: this.file, isOptional, value: this.value }];
  }

  writeStart(out: Writer): void {
    // Svelte declares what `$: total = …` assigns.
    const reactive = this.file.statements.filter((each) => ts.isLabeledStatement(each) && each.label.text === "$");
    const assigned = reactive.flatMap((each) => findAll(each, isReference)).filter((use) => isWritten(use) && !bindingOf(use));
    for (const { text } of assigned) if (!this.stores.has(text.slice(1))) out.write(`var ${text};`);
    for (const store of this.stores) out.write(`${RUNTIME}.component.subscribe("$${store}", () => ${store});`);
    out.write(`${RUNTIME}.component.props = () => (${this.value ?? "{}"}\n);`);
  }
}

/** For Svelte's `export let size = 1`: the code that puts a given prop in place of the default. */
export function propOverride(declaration: ts.VariableDeclaration): string {
  if (!isSvelteProp(declaration) || !ts.isIdentifier(declaration.name)) return "";
  const name = declaration.name.text;
  return `({ ${name} = ${name} } = ${RUNTIME}.component.props());`;
}

export function questionForProps({ name, key, owner, node, isOptional }: Input, unit: SourceUnit): Question {
  const props = propsOf(node.getSourceFile());
  const whole = props.find((prop) => prop.key === undefined);
  const fields = props
    .filter(({ hasDefault }) => !hasDefault)
    .map((prop) => `${JSON.stringify(prop.key)?.replace(/^"([A-Za-z_$][\w$]*)"$/, "$1")}: ${sampleForName(unit, prop.name)}`);
  return {
    name,
    key,
    owner,
    isOptional,
    type: "object",
    sample: whole ? sampleForName(unit, whole.name) : `{ ${fields.join(", ")} }`,
  };
}

function propsOf(file: ts.SourceFile): Prop[] {
  const declarations = file.statements.filter(ts.isVariableStatement).flatMap((each) => each.declarationList.declarations);
  return declarations.flatMap((declaration): Prop[] => {
    const { name, initializer } = declaration;
    if (isSvelteProp(declaration))
      return namesDeclaredBy(name).map((each) => ({ name: each, key: each.text, hasDefault: initializer !== undefined }));
    const macro = initializer && ts.isCallExpression(initializer) ? initializer.expression.getText() : "";
    if (!/^(defineProps|withDefaults|\$props)$/.test(macro)) return [];
    if (ts.isIdentifier(name)) return [{ name, hasDefault: false }];
    return [...name.elements].filter(ts.isBindingElement).flatMap((element) =>
      namesDeclaredBy(element.name).map((each) => ({
        name: each,
        key: lastName(element.propertyName ?? element.name),
        hasDefault: (element.initializer ?? element.dotDotDotToken) !== undefined,
      })),
    );
  });
}

function isSvelteProp(declaration: ts.VariableDeclaration): boolean {
  const list = declaration.parent;
  const isExported = hasModifier(list.parent, ts.SyntaxKind.ExportKeyword) && !(list.flags & ts.NodeFlags.Const);
  return isExported && frameworkOf(declaration.getSourceFile().fileName) === "svelte";
}
