import { ts } from "ts-morph";
import { loopsOf } from "../../analysis/file-index";
import type { Binding } from "../../analysis/scope";
import type { SourceUnit } from "../../analysis/source-unit";
import { contains, enclosingFunction, findAll, isFunction, quoted } from "../../analysis/syntax";
import { bodyIn } from "../../samples/lift/body";
import type { Region } from "../../samples/lift/region";
import { suggestionFor } from "../../samples/story/suggestion";
import { type Scene, scenesOf } from "../../samples/story/scene";
import type { Search, Story } from "../../samples/story/search";
import { Teller, type Values } from "../../samples/story/teller";
import { RUNTIME } from "../runtime/contract";
import type { Arguments, ProjectFiles, Question } from "../types";
import { type Input, nameOf, parameterName, parseExpression, positionalValues } from "./inputs";
import type { Writer } from "./writer";

export interface SampleInput {
  readonly name: string;
  /** In `Arguments`, the name alone will do. This key also tells apart the loops of a file, for values that are kept. */
  readonly key: string;
  /** Source text. */
  readonly value: string;
  readonly isMadeUp: boolean;
}

/** All that a loop takes from outside, so that it can run without the rest of its file. */
export interface Sample {
  readonly inputs: readonly SampleInput[];
  /** Writes a whole program. */
  write(out: Writer, writeLoop: () => void): void;
}

/** The question for an input, with a sample made from its type or, where it has none, from how it is used. */
export function questionFor({ name, key, owner, node, isOptional }: Input, project: ProjectFiles): Question {
  const about = { name, key, owner, isOptional };
  if (ts.isVariableDeclaration(node)) return { ...about, type: "unknown", sample: `new Error("example")` };
  if (!ts.isParameter(node)) return { ...about, type: isOptional ? "fields to set on the instance" : "object", sample: "{}" };
  const unit = project.unitOf(node.getSourceFile().fileName);
  const checker = unit.checker();
  const typed = twinOf(node, unit);
  const sample = node.initializer?.getText() ?? suggestionFor(unit, typed);
  return { ...about, type: checker.typeToString(checker.getTypeAtLocation(typed)), sample };
}

/**
 * Makes up what `args` do not give. `search` has `findStory` run in a child process, and gives nothing if that was stopped.
 * Throws a `Refusal` for an argument that is no expression.
 */
export async function sampleFor(
  unit: SourceUnit,
  loopInAnyTree: ts.Node,
  args: Arguments,
  search: (search: Search) => Promise<Story | undefined>,
): Promise<Sample> {
  const loop = twinOf(loopInAnyTree, unit);
  const region = regionOf(loop);
  const prefix = keyPrefixOf(loop);
  const keyOf = (name: string): string => `${prefix}${name})`;
  const given = new Map<string, string>();
  const textFor = lookUpIn(args, loop, keyOf, given);
  const all = Object.entries(args).flatMap(([key, value]) => (!key.endsWith(")") || key.startsWith(prefix) ? value : []));
  const scenes = scenesOf(unit, region, { textFor, all });
  const scripts = scenes.map(({ script }) => script);
  const story = (scripts[0]!.inputs.length > 0 && (await search({ scripts }))) || {
    script: 0,
    values: new Teller(scripts[0]!).tell(),
  };
  const scene = scenes[story.script]!;
  const names = [...scene.surroundings.definitions.map(({ name }) => name), ...Object.keys(scene.script.fixed)];
  const inputs = [
    ...names.flatMap((name) => (given.has(name) ? { name, key: keyOf(name), value: given.get(name)!, isMadeUp: false } : [])),
    ...Object.entries(story.values).map(([name, value]) => ({ name, key: keyOf(name), value, isMadeUp: true })),
  ];
  return { inputs, write: (out, writeLoop) => writeScene(scene, story.values, new Set(given.keys()), out, writeLoop) };
}

/** A value for a variable, such as a component's props. */
export function sampleForName(unit: SourceUnit, name: ts.Identifier): string {
  return suggestionFor(unit, twinOf(name, unit));
}

/** How the keys of this loop's inputs begin. */
export function keyPrefixOf(loop: ts.Node): string {
  const region = regionOf(loop);
  const header = quoted(region.text.slice(0, (bodyIn(region, region)?.pos ?? loop.end) - region.start));
  return `${isFunction(region.home) ? nameOf(region.home) : ""} ${header}(`;
}

function regionOf(loop: ts.Node): Region {
  const text = loop.getText();
  return { start: loop.getStart(), end: loop.end, statements: [loop], first: loop, text, home: enclosingFunction(loop) };
}

/** The same node in the tree that the type checker knows. */
function twinOf<T extends ts.Node>(node: T, { file }: SourceUnit): T {
  // For its parent links.
  loopsOf(file);
  const find = (each: ts.Node): ts.Node | undefined =>
    each.pos > node.pos || each.end < node.end
      ? undefined
      : each.kind === node.kind && each.pos === node.pos && each.end === node.end
        ? each
        : ts.forEachChild(each, find);
  return (find(file) as T | undefined) ?? node;
}

/** Finds the user's value for a name: given for this loop, by name, or for a parameter. Notes each in `found`. */
function lookUpIn(args: Arguments, loop: ts.Node, keyOf: (name: string) => string, found: Map<string, string>) {
  const named = new Map(Array.isArray(args) ? [] : Object.entries(args));
  const positional = positionalValues(ts.findAncestor(loop, isFunction), args);
  const ofParameter = (name: string, { declaration }: Binding): string | undefined => {
    const parameter = ts.findAncestor(declaration, (node) => (ts.isParameter(node) ? true : ts.isStatement(node) && "quit"));
    if (!parameter || !ts.isParameter(parameter) || !contains(parameter.parent, loop)) return undefined;
    const whole = parameterName(parameter);
    const value = positional.get(parameter) ?? named.get(`${nameOf(parameter.parent)}(${whole})`) ?? named.get(whole);
    return value === undefined || whole === name ? value : `((${parameter.name.getText()}) => ${name})(${value}\n)`;
  };
  return (name: string, binding: Binding | undefined): string | undefined => {
    const value = named.get(keyOf(name)) ?? named.get(name) ?? (binding && ofParameter(name, binding));
    if (value === undefined) return undefined;
    parseExpression(value, name);
    found.set(name, value);
    return value;
  };
}

function writeScene(
  { surroundings, script }: Scene,
  madeUp: Values,
  given: ReadonlySet<string>,
  out: Writer,
  writeLoop: () => void,
): void {
  const watched = (name: string, text: string): string => `wrapFunctions((${text}\n), ${JSON.stringify(name)}, standIn)`;
  const values = new Map(Object.entries({ ...madeUp, ...script.fixed }));
  const valueOf = (name: string): string => watched(name, values.get(name) ?? "undefined");
  const privates = new Set(surroundings.code.flatMap((code) => findAll(code, ts.isPrivateIdentifier)).map(({ text }) => text));
  // Only a class can have `super` and private names.
  const needsClass = privates.size > 0 || values.has("super");
  const accessors = [...privates].map(
    (name) => `get ${name}() { return this["${name}"]; } set ${name}(v) { this["${name}"] = v; }`,
  );
  const base = `Object.assign(function () {}, { prototype: ${values.has("super") ? valueOf("super") : "{}"} })`;
  out.write(`await ${RUNTIME}.probe.enter(`);
  out.write(
    needsClass
      ? `Object.assign(new (class extends ${base} { ${accessors.join(" ")} async *${RUNTIME}() {`
      : "(async function* () {",
  );
  for (const { name, local } of surroundings.library) if (name !== local) out.write(`var ${local} = ${name};`);
  for (const name of surroundings.inputs.keys()) {
    if (Object.hasOwn(madeUp, name)) out.write(`var ${name} = ${valueOf(name)};`);
    // Only the search has to be silent.
    else if (name !== "console") out.write(`var ${name} = ${values.get(name)};`);
  }
  for (const { name, text, code } of surroundings.definitions) {
    if (code && text === code.getText()) out.copy(code, `var ${name} = (`, ");");
    else out.write(`var ${name} = (${given.has(name) ? watched(name, text) : text}\n);`);
  }
  // The loop may declare one of these names again.
  out.write("{");
  writeLoop();
  const rest = `...(${values.get("arguments") ?? "[]"})`;
  out.write(needsClass ? `} } })(), ${valueOf("this")}).${RUNTIME}(${rest}));` : `} }).call(${valueOf("this")}, ${rest}));`);
}
