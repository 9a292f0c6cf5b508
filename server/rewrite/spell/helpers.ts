import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import { oncePer } from "../../analysis/once-per";
import { memo, memoRecent } from "../../analysis/project/memo";
import { isTypeScriptFile } from "../../analysis/project/parse";
import { pathKey } from "../../analysis/project/paths";
import type { SourceUnit } from "../../analysis/source-unit";
import type { Draft } from "../../idioms/plan/draft";
import { obstacleToImporting } from "../delivery/availability";
import { isLibraryCopy } from "../delivery/copy-header";
import { moduleReferences } from "../delivery/module-references";
import type { DeliveryContext } from "../delivery/placement";
import { givesBoolean, isWritable } from "./fit";
import { meaningOf } from "./helper-bodies";
import { areBuiltTogether, type Neighbourhood, neighbourhoodOf } from "../delivery/neighbourhood";
import type { Borrowed, Wanted } from "./speller";

const LONGEST_HELPER = 900;
/** Room for `export const name = `. */
const LONGEST_NAMING = 100;
const MOST_REMEMBERED = 400;
/** From a line that starts a declaration to the next one at the margin that closes no bracket. */
const SHORT_FUNCTION = /^(?:export )?(?:function|const) .*(?:\r?\n(?:[ \t)\]{}>].*)?){0,60}/gm;
const LOOPS = /\b(for|while|forEach|reduce|from)\b/;
/** The head of a generic function. */
const TYPED_HEAD = /(function\s+[\w$]+|=)\s*<\s*[A-Z]/;

/** A short top-level function that works on items of any type. */
interface Helper {
  readonly name: string;
  readonly text: string;
  readonly isExported: boolean;
  /** A `const` is not there until its line has run. */
  readonly readyFrom: number;
  readonly takesReadonly: boolean;
  readonly wantsBoolean: boolean;
  /** Its types take only some kinds of key. */
  readonly limitsKeys: boolean;
}

interface Module {
  readonly text: string;
  readonly helpers: readonly Helper[];
  readonly specifiers: readonly string[];
  /** Loading it only declares things. */
  readonly isQuiet: boolean;
}

const modules = new Map<string, Module>();

function moduleAt(file: string, text: string): Module {
  if (modules.get(file)?.text !== text) modules.delete(file);
  return memoRecent(modules, MOST_REMEMBERED, file, () => {
    const isTyped = isTypeScriptFile(file);
    if (!mayHoldHelper(file, text) || isLibraryCopy(text)) return { text, helpers: [], specifiers: [], isQuiet: false };
    const tree = parsed(file, text);
    const isTypeOnly = (statement: ts.Statement): boolean =>
      ts.isImportDeclaration(statement) && !!statement.importClause?.phaseModifier;
    return {
      text,
      helpers: tree.statements.flatMap((statement) => helperIn(tree, statement, isTyped) ?? []),
      specifiers: moduleReferences(tree).flatMap(({ statement, specifier }) => (isTypeOnly(statement) ? [] : specifier.text)),
      isQuiet: tree.statements.every((statement) => onlyDeclares(tree, statement)),
    };
  });
}

function parsed(file: string, text: string): ts.SourceFile {
  return ts.createSourceFile(file, text, {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });
}

/** Most files have no helper, which their few short top-level functions show without a parse of the rest. */
function mayHoldHelper(file: string, text: string): boolean {
  const isTyped = isTypeScriptFile(file);
  return [...text.matchAll(SHORT_FUNCTION)].some(([code]) => {
    if (code.trimEnd().length > LONGEST_HELPER + LONGEST_NAMING || !LOOPS.test(code) || (isTyped && !TYPED_HEAD.test(code)))
      return false;
    if (!knowsOnlyLists(code)) return false;
    const tree = parsed(file, code);
    const helper = tree.statements[0] && helperIn(tree, tree.statements[0], isTyped);
    return !!helper && !!meaningOf(helper.text);
  });
}

const BUILT_IN_MEMBERS = new Set(
  [
    ...[Array, Map, Set, Object, Function].flatMap((maker) => [maker, maker.prototype as object]),
    Math,
    Number,
    Reflect,
    Symbol,
    { next: 0, done: 0, value: 0 },
  ].flatMap((owner) => Object.getOwnPropertyNames(owner)),
);

/** From its loop on, an operator names no property and calls no function but the language's and its own. */
function knowsOnlyLists(code: string): boolean {
  const bare = code.replace(/\/\/.*|\/\*[^]*?\*\/|(["'`]).*?\1/g, " ");
  const start = Math.max(bare.search(LOOPS), 0);
  const own = new Set(bare.match(/(?<![\w$]|[^.]\.)[\w$]+(?![\w$(])/g));
  return [...bare.slice(start).matchAll(/(?<!\.)\.([a-z_$][\w$]*)|(?<![\w$.])([a-z_$][\w$]*)\(/g)].every(([, member, callee]) => {
    const name = (member ?? callee)!;
    return own.has(name) || BUILT_IN_MEMBERS.has(name) || /^(for|while|if|switch|function|return|typeof)$/.test(name);
  });
}

function onlyDeclares(tree: ts.SourceFile, statement: ts.Statement): boolean {
  const runsCode = (node: ts.Node): boolean =>
    !ts.isFunctionLike(node) &&
    (ts.isCallOrNewExpression(node) || ts.isAwaitExpression(node) || !!ts.forEachChild(node, runsCode));
  if (ts.isExportDeclaration(statement)) return !statement.moduleSpecifier || statement.isTypeOnly;
  // "use server" and "use client" make a module's exports something other than plain functions.
  if (ts.isExpressionStatement(statement))
    return /^(["']use strict|(module\.)?exports\b)/.test(statement.getText(tree)) && !runsCode(statement);
  return !runsCode(statement);
}

function helperIn(tree: ts.SourceFile, statement: ts.Statement, isTyped: boolean): Helper | undefined {
  const isConstant = ts.isVariableStatement(statement) && statement.declarationList.flags & ts.NodeFlags.Const;
  const declaration = isConstant ? statement.declarationList.declarations[0] : undefined;
  const node = ts.isFunctionDeclaration(statement) ? statement : declaration?.type ? undefined : declaration?.initializer;
  const name = (declaration ?? (node as ts.FunctionDeclaration | undefined))?.name?.getText(tree);
  if (!node || !name || !(ts.isFunctionDeclaration(node) || ts.isArrowFunction(node) || ts.isFunctionExpression(node)))
    return undefined;
  const text = node.getText(tree).replace(/^export\s+/, "");
  const isPlain =
    !/^(async|default)\b/.test(text) && !node.asteriskToken && text.length <= LONGEST_HELPER && node.parameters.length > 0;
  const isGeneric = !isTyped || (!!node.typeParameters && !node.typeParameters[0]!.constraint);
  if (!isPlain || !isGeneric || !LOOPS.test(text)) return undefined;
  const [items, ...others] = node.parameters.map(({ type }) => type?.getText(tree) ?? "");
  const word = name.replaceAll("$", "\\$");
  const listed = new RegExp(
    `\\b(export|module\\.exports\\s*=)\\s*\\{([^}]*,)?\\s*${word}\\s*[,}]|\\bexports\\.${word}\\s*=\\s*${word}\\b`,
  );
  return {
    name,
    text,
    isExported: /^export\b/.test(statement.getText(tree)) || listed.test(tree.text),
    readyFrom: declaration ? statement.end : 0,
    takesReadonly: !isTyped || /^(readonly |Readonly|Iterable|ArrayLike)/.test(items!),
    wantsBoolean: others.some((type) => /=>\s*boolean$/.test(type)),
    limitsKeys:
      others.some((type) => /=>\s*(string|number)$/.test(type)) || !!node.typeParameters?.some(({ constraint }) => constraint),
  };
}

/** Whether a new import of the module changes nothing but what the importer can call: no effect, no cycle, no other platform. */
function isLightToImport({ isQuiet, specifiers }: Module): boolean {
  return (
    isQuiet &&
    specifiers.every(
      (specifier) => /^(@\w|\w)/.test(specifier) && !isBuiltin(specifier) && !/\.css$|^server-only$/.test(specifier),
    )
  );
}

/** A context lasts for one look at one file. */
const readIn = oncePer((_: DeliveryContext) => new Map<string, Module>());

function moduleOnDisk(file: string, context: DeliveryContext): Module {
  return memo(readIn(context), file, () => moduleAt(file, context.workspace.disk.readFile(file) ?? ""));
}

const sifted = oncePer((_: Neighbourhood): { files?: readonly string[] } => ({}));

/** Sifted once for each survey, so that an edit does not read them all again. */
function withHelpersIn(neighbourhood: Neighbourhood, context: DeliveryContext): readonly string[] {
  const hasHelpers = (file: string): boolean => moduleOnDisk(file, context).helpers.length > 0;
  return (sifted(neighbourhood).files ??= neighbourhood.withLoops.filter(hasHelpers));
}

function filesImportedBy(unit: SourceUnit): string[] {
  return moduleReferences(unit.file).flatMap(({ specifier }) => unit.resolve?.(specifier.text) ?? []);
}

/** Removing from the end leaves the same array, if the test cannot tell. */
function means({ text }: Helper, name: string): boolean {
  const operator = meaningOf(text)?.operator;
  return operator === name || (name === "removeIf" && operator === "removeIfFromEnd");
}

function fits(helper: Helper, { name, args, array, isResultUsed }: Wanted, draft: Draft): boolean {
  const { unit } = draft.loop;
  const meaning = meaningOf(helper.text)!;
  const isBackward = meaning.operator !== name;
  if (name.startsWith("remove") && isResultUsed) return false;
  if (helper.wantsBoolean && !givesBoolean(unit, args[0])) return false;
  if (helper.limitsKeys && !name.endsWith("ToObject")) return false;
  if (!helper.takesReadonly && !isWritable(unit, array)) return false;
  if (meaning.needsPureCallback || isBackward) draft.keepsOrder = false;
  if (isBackward) draft.mustNotThrowFrom = 0;
  draft.complexity = undefined;
  return true;
}

/** The project's own function for an operator, known by what its body does: in this file, in one that it imports, or nearby. */
export function helperFor(draft: Draft, wanted: Wanted, context: DeliveryContext): Borrowed | undefined {
  const { unit, node } = draft.loop;
  const own = unit.file.fileName;
  const home = context.workspace.packageOf(own)?.folder;
  const nearby = home ? withHelpersIn(neighbourhoodOf(home, context), context) : [];
  const importedFiles = filesImportedBy(unit);
  const imported = importedFiles.map((file) => pathKey(file));
  const isOwn = (file: string): boolean => pathKey(file) === pathKey(own);
  const isKnown = (file: string): boolean => isOwn(file) || imported.includes(pathKey(file));
  for (const file of new Set([own, ...importedFiles, ...nearby])) {
    if (isTypeScriptFile(file) !== unit.isTypeScript || !(isKnown(file) || areBuiltTogether(home!, file, own))) continue;
    const module = isOwn(file) ? moduleAt(file, unit.file.text) : moduleOnDisk(file, context);
    if (!isKnown(file) && !isLightToImport(module)) continue;
    for (const helper of module.helpers) {
      const isInReach = isOwn(file) ? helper.readyFrom <= node.pos && !holds(unit, helper, node) : helper.isExported;
      const borrowed = { name: helper.name, from: { kind: "project", file } } as const;
      if (isInReach && means(helper, wanted.name) && !obstacleToImporting(unit, borrowed, context) && fits(helper, wanted, draft))
        return borrowed;
    }
  }
  return undefined;
}

/** A helper is not rewritten to call itself. */
function holds({ file }: SourceUnit, { text }: Helper, node: ts.Node): boolean {
  const start = file.text.lastIndexOf(text, node.pos);
  return start >= 0 && node.end <= start + text.length;
}
