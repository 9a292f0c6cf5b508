import path from "node:path";
import { ts } from "ts-morph";
import { addedErrors, type CompileError, functionsIn, touches } from "../analysis/project/errors";
import { isTypeScriptFile } from "../analysis/project/parse";
import { isDeclarationFileName } from "../analysis/project/paths";
import type { Workspace } from "../analysis/project/workspace";
import type { SourceUnit } from "../analysis/source-unit";
import { standInForDependency } from "../rewrite/delivery/dependency";
import { applyEdits, sortEdits, spansAfter } from "../rewrite/delivery/edits";
import type { TextEdit } from "../rewrite/finding";
import { offsetAfter } from "./offset-after";
import type { Change } from "./types";

/** In characters. Leaving out less does not pay for the second check that any error leads to. */
const WORTH_LEAVING_OUT = 20_000;

/** Whether nothing outside a function's body depends on what is in it, but for which names it uses. */
function isSealed(owner: ts.SignatureDeclaration): boolean {
  return owner.type !== undefined;
}

function namesIn(text: string): string[] {
  return text.match(/[\p{ID_Continue}$#]+/gu) ?? [];
}

interface Excerpt {
  readonly text: string;
  /** Whether an error may be the change's, and not just the excerpt's. */
  counts(error: CompileError): boolean;
}

/**
 * The changed text without the bodies in which the change cannot cause an error. If every edit is an import or lies in a
 * function that states its return type, then no type that other such functions see can change.
 */
function excerptOf(
  { file, isTypeScript }: SourceUnit,
  source: string,
  edits: readonly TextEdit[],
  least: number,
): Excerpt | undefined {
  if (!isTypeScript || source.length < least) return undefined;
  const edited = functionsIn(file, (owner) => isSealed(owner) && touches(edits, owner.body)).map(({ body }) => body);
  const isImport = (edit: TextEdit): boolean =>
    (edit.start === edit.end && /^\s*import\s/.test(edit.text)) ||
    file.statements.some((each) => ts.isImportDeclaration(each) && each.pos <= edit.start && edit.end <= each.end);
  if (!edits.every((edit) => edited.some(({ pos, end }) => pos < edit.start && edit.end < end) || isImport(edit)))
    return undefined;

  const isNear = (body: ts.Block): boolean => edited.some(({ pos, end }) => pos <= body.end && body.pos <= end);
  const emptied = functionsIn(file, (owner) => isSealed(owner) && !isNear(owner.body));
  const others = emptied.map(({ body }) => body);
  const parameters = emptied.flatMap((owner) => [...owner.parameters]);
  if (others.reduce((sum, { pos, end }) => sum + end - pos, 0) < least) return undefined;
  const all = sortEdits([...edits, ...others.map(({ pos, end }) => ({ start: pos, end, text: " { throw 0; }" }))]);
  const text = applyEdits(source, all);

  // What only the emptied functions used now seems unused. Only a name in the replaced code can have become so.
  const replaced = new Set(edits.flatMap(({ start, end }) => namesIn(source.slice(start, end))));
  const isIn = (nodes: readonly ts.Node[], offset: number): boolean =>
    nodes.some(({ pos, end }) => offsetAfter(all, pos) <= offset && offset < offsetAfter(all, end));
  return {
    text,
    counts: ({ isAboutDisuse, span }) =>
      !isAboutDisuse ||
      isIn(edited, span.start) ||
      (namesIn(text.slice(span.start, span.end)).some((name) => replaced.has(name)) && !isIn(parameters, span.start)),
  };
}

const CANNOT_FIND_MODULE = 2307;

/** The project lists the package, so it is missing only until the project's dependencies are installed. */
function awaitsInstalling({ code, message }: CompileError, file: string, { packages }: Workspace): boolean {
  const name = code === CANNOT_FIND_MODULE ? /'((?:@[^/']+\/)?[^/']+)/.exec(message)?.[1] : undefined;
  const folder = path.dirname(file);
  return !!name && packages.rangeOf(name, folder) !== undefined && !packages.installed(name, folder);
}

function firstAdded(
  before: readonly CompileError[],
  after: readonly CompileError[],
  file: string,
  workspace: Workspace,
): CompileError | undefined {
  return addedErrors(before, after).find((error) => !awaitsInstalling(error, file, workspace));
}

function isCompiled({ path: copy }: { readonly path: string }): boolean {
  return isTypeScriptFile(copy) && !isDeclarationFileName(copy);
}

export interface Trial {
  readonly file: string;
  readonly text: string;
  readonly change: Change;
}

/**
 * The trials that add no error when all are made at once. They share a program and its checker, which cost far more than one
 * file's check. Like an excerpt, this can only acquit.
 */
export function compilingTogether<Given extends Trial>(workspace: Workspace, trials: readonly Given[]): Given[] {
  const cut = trials.map((trial) => ({
    trial,
    excerpt: excerptOf(workspace.unitOf(trial.file, trial.text), trial.text, trial.change.edits, 1),
  }));
  const acquitted = acquit(workspace, cut);
  const doubted = cut.filter(({ trial, excerpt }) => excerpt && !acquitted.includes(trial));
  return [
    ...acquitted,
    ...acquit(
      workspace,
      doubted.map(({ trial }) => ({ trial })),
    ),
  ];
}

function acquit<Given extends Trial>(workspace: Workspace, cut: readonly { trial: Given; excerpt?: Excerpt }[]): Given[] {
  const trials = cut.map(({ trial }) => trial);
  const copies = new Map(trials.flatMap(({ change }) => change.libraryFiles).map((copy) => [copy.path, copy]));
  const dependencies = trials.flatMap(({ file }) => standInForDependency(file, workspace));
  const tried = cut.map(({ trial, excerpt }) => {
    const { file, text, change } = trial;
    return { trial, excerpt, path: file, text: excerpt?.text ?? applyEdits(text, change.edits) };
  });
  const outcomes = workspace.supposing([...dependencies, ...copies.values(), ...tried], () => {
    const found = tried.map(({ trial, excerpt, path: file }) => ({
      trial,
      excerpt,
      errors: workspace.errorsIn(file).filter((error) => excerpt?.counts(error) ?? true),
    }));
    const sound = [...copies.values()].filter((copy) => !isCompiled(copy) || workspace.errorsIn(copy.path).length === 0);
    // Two files may want different texts for one copy.
    return found.filter(({ trial }) =>
      trial.change.libraryFiles.every((own) => sound.some((copy) => copy.path === own.path && copy.text === own.text)),
    );
  });
  const originals = trials.map(({ file, text }) => ({ path: file, text }));
  return workspace.supposing([...dependencies, ...originals], () =>
    outcomes
      .filter(
        ({ trial: { file }, excerpt, errors }) =>
          errors.length === 0 || (!excerpt && !firstAdded(workspace.errorsIn(file), errors, file, workspace)),
      )
      .map(({ trial }) => trial),
  );
}

/** Gives a function that says why a change to `file` would not compile. The file's own errors are found at most once. */
export function changeVerifier(
  workspace: Workspace,
  file: string,
  text: string,
  checkCancelled?: () => void,
): (change: Change) => string | undefined {
  let errorsBefore: CompileError[] | undefined;
  const dependency = standInForDependency(file, workspace);
  const errorsWith = (changed: string, edits?: readonly TextEdit[]): CompileError[] =>
    workspace.supposing([{ path: file, text: changed }], () =>
      workspace.errorsIn(file, { changed: edits && spansAfter(edits), checkCancelled }),
    );

  return ({ edits, libraryFiles }) => {
    const excerpt = excerptOf(workspace.unitOf(file, text), text, edits, WORTH_LEAVING_OUT);
    const after = applyEdits(text, edits);
    const first = excerpt?.text ?? after;
    const { errors, ofCopy } = workspace.supposing([...dependency, ...libraryFiles, { path: file, text: first }], () => {
      const found = errorsWith(first, excerpt ? undefined : edits);
      const [ofCopy] = libraryFiles.filter(isCompiled).flatMap((copy) => workspace.errorsIn(copy.path));
      // An excerpt can only acquit.
      return { errors: !excerpt ? found : found.some(excerpt.counts) ? errorsWith(after, edits) : [], ofCopy };
    });
    if (ofCopy) return `the library does not compile with this project's options: ${ofCopy.message}`;
    if (errors.length === 0) return undefined;
    errorsBefore ??= workspace.supposing(dependency, () => errorsWith(text));
    const added = firstAdded(errorsBefore, errors, file, workspace);
    return added && `the rewrite would add an error: ${added.message}`;
  };
}
