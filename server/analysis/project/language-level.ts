import isOlder from "semver/functions/lt";
import coerce from "semver/functions/coerce";
import { ts } from "ts-morph";
import { FIRST_VERSIONS } from "../../../generated/first-versions";
import { oncePer } from "../once-per";
import type { SourceUnit } from "../source-unit";
import { type Feature, type FeatureInfo, FEATURES } from "./language-features";
import { type Runtime, runtimesOf } from "./language-runtimes";

export type { Feature };

/** Where a project names no target and nothing that it runs on. */
const YEAR_WHEN_SILENT = 2019;
/** `ESNext` names no edition, so it stands for what every Node.js since 20 has. */
const YEAR_OF_NEXT = 2023;

const runtimes = oncePer(({ file, readFile }: SourceUnit): Runtime[] => (readFile ? runtimesOf(file.fileName, readFile) : []));

function isNewerThanEs5(node: ts.Node): boolean {
  if (ts.isVariableDeclarationList(node)) return (node.flags & ts.NodeFlags.BlockScoped) !== 0;
  if (ts.isParameter(node)) return !!(node.dotDotDotToken ?? node.initializer);
  return (
    ts.isArrowFunction(node) ||
    ts.isClassLike(node) ||
    ts.isForOfStatement(node) ||
    ts.isTemplateLiteral(node) ||
    ts.isSpreadElement(node) ||
    ts.isBindingElement(node) ||
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node)
  );
}

/** JavaScript with `var` and `function` alone. Imports and exports do not count: a bundler removes them and leaves the rest. */
export const keepsToEs5 = oncePer(({ file, isTypeScript }: SourceUnit): boolean => {
  const hasNewer = (node: ts.Node): boolean => isNewerThanEs5(node) || !!ts.forEachChild(node, hasNewer);
  return !isTypeScript && /\bvar\b/.test(file.text) && !hasNewer(file);
});

export const runsInBrowser = oncePer(
  ({ file, component }: SourceUnit): boolean =>
    !!component || /\.[jt]sx$/.test(file.fileName) || /(?<![.\w$])(window|document)\.\w/.test(file.text),
);

function yearOfTarget(target: ts.ScriptTarget): number {
  return target >= ts.ScriptTarget.ESNext
    ? Infinity
    : target < ts.ScriptTarget.ES2015
      ? 2009
      : 2015 + target - ts.ScriptTarget.ES2015;
}

function libHas({ lib, target = ts.ScriptTarget.ESNext }: ts.CompilerOptions, { year, lib: wanted = "" }: FeatureInfo): boolean {
  if (!lib) return yearOfTarget(target) >= year;
  return lib.some((name) => {
    const [, edition = "", part] = /^(?:lib\.)?es(next|\d+)(\..+?)??(?:\.full)?(?:\.d\.ts)?$/.exec(name.toLowerCase()) ?? [];
    if (part) return wanted === `es${edition === "next" ? year : edition}${part}` && (edition !== "next" || year > YEAR_OF_NEXT);
    return edition === "next" || (Number(edition) < 2000 ? Number(edition) + 2009 : Number(edition)) >= year;
  });
}

/** What would make the compiler reject it. */
function obstacleToCompiling({ options, isTypeChecked, typescriptVersion }: SourceUnit, info: FeatureInfo): string | undefined {
  if (info.lib && !libHas(options, info)) return `the project's \`${options.lib ? "lib" : "target"}\``;
  if (!isTypeChecked) return undefined;
  if (info.iterates && yearOfTarget(options.target ?? ts.ScriptTarget.ESNext) < 2015 && !options.downlevelIteration)
    return "the project's `target`";
  const installed = coerce(typescriptVersion);
  return installed && info.typescript && isOlder(installed, info.typescript) ? `TypeScript ${typescriptVersion}` : undefined;
}

/** What may lack it when the program runs. */
function obstacleToRunning(unit: SourceUnit, feature: Feature, { year }: FeatureInfo): string | undefined {
  const lacking = runtimes(unit).find(({ name, version }) => {
    const first = FIRST_VERSIONS[feature]?.[name];
    return first === null || (first !== undefined && isOlder(version, first));
  });
  if (lacking) return `the project's \`${lacking.setting}\``;
  const { target = ts.ScriptTarget.ESNext, configFilePath, lib } = unit.options;
  // A `lib` above an ES5 target is how a project says that it has polyfills.
  const stated = Math.max(yearOfTarget(target), lib ? 2015 : 0);
  if (stated < Infinity) return year > stated ? "the project's `target`" : undefined;
  // The version of Node.js says nothing of the browsers that a page runs in.
  const isVouchedFor = runtimes(unit).some(({ setting }) => setting === "browserslist" || !runsInBrowser(unit));
  if (isVouchedFor || year <= ((configFilePath ?? lib) ? YEAR_OF_NEXT : YEAR_WHEN_SILENT)) return undefined;
  return `a project that names no newer \`target\` or \`${runsInBrowser(unit) ? "browserslist" : "engines"}\``;
}

/** What rules the feature out for this file, as the subject of a sentence. Nothing if a rewrite may use it. */
export function whatRulesOut(unit: SourceUnit, feature: Feature): string | undefined {
  if (keepsToEs5(unit)) return "the file's ES5 style";
  const info: FeatureInfo = FEATURES[feature];
  const isSyntax = !info.entry.startsWith("builtins.");
  // The compiler lowers syntax, and a file that is past ES5 has all of ES2015's.
  const isGiven = (isSyntax && (unit.isTypeScript || info.year === 2015)) || info.mark?.test(unit.file.text);
  return obstacleToCompiling(unit, info) ?? (isGiven ? undefined : obstacleToRunning(unit, feature, info));
}

/** Whether `lib`, `target`, `engines`, browserslist and the file's own style all allow the feature. */
export function allows(unit: SourceUnit, feature: Feature): boolean {
  return whatRulesOut(unit, feature) === undefined;
}
