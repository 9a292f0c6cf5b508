import path from "node:path";
import { ts } from "ts-morph";
import { isRecord, type Package } from "../analysis/project/packages";
import { isInside, pathKey } from "../analysis/project/paths";
import { readTextIfAny } from "../analysis/project/source-text";
import { FAMILIES, type RuleInfo } from "../idioms/catalog";
import type { Finding } from "../rewrite/finding";
import { type RewriteStyle, STYLES } from "../rewrite/style";
import { type Excludes, parseExclude } from "./exclude";
import type { Problem, Settings, Severity } from "./types";

const SEVERITIES: readonly Severity[] = ["off", "hint", "information", "warning", "error"];
const EDITOR_SETTINGS = "settings";
/** Keys by which somebody who misremembers `exclude` would try to keep files from being rewritten. */
const MEANT_TO_PROTECT = /^(ex[cl]|ignor|skip|includ|files|only)/i;

type Rules = readonly Pick<RuleInfo, "id" | "family">[];

/** One source of settings, less whatever in it is wrong. */
interface Layer {
  readonly settings: Settings;
  readonly problems: readonly Problem[];
  readonly excludes?: Excludes;
  readonly unsafeToWrite?: Problem;
}

function parseSeverities(value: unknown, rules: Rules, faults: string[]): Record<string, Severity> {
  const severities: Record<string, Severity> = {};
  if (!isRecord(value)) faults.push(`"severity" must be an object such as { "runs": "warning" }`);
  for (const [name, severity] of Object.entries(isRecord(value) ? value : {})) {
    const known = SEVERITIES.find((candidate) => candidate === severity);
    if (![...FAMILIES, "bug", ...rules.map(({ id }) => id)].includes(name))
      faults.push(`"severity" names "${name}", which is no rule or family`);
    else if (!known)
      faults.push(`the severity of "${name}" must be one of ${SEVERITIES.join(", ")}, not ${JSON.stringify(severity)}`);
    else severities[name] = known;
  }
  return severities;
}

function parseLayer(value: unknown, file: string, rules: Rules): Layer {
  const faults: string[] = [];
  const protecting: string[] = [];
  let excludes: Excludes | undefined;
  const settings: { -readonly [Key in keyof Settings]: Settings[Key] } = {};
  if (!isRecord(value ?? {})) protecting.push("must be an object");
  for (const [key, given] of Object.entries(isRecord(value) ? value : {})) {
    // Editors send every declared setting, with an empty value for those that are not set.
    if (given === null || given === undefined || given === "" || (Array.isArray(given) && given.length === 0)) continue;
    if (key === "severity") {
      settings.severity = parseSeverities(given, rules, faults);
    } else if (key === "exclude") {
      excludes = parseExclude(given, protecting);
    } else if (key === "libraryFolder") {
      const isRelative = typeof given === "string" && !path.win32.isAbsolute(given) && !given.split(/[\\/]/).includes("..");
      if (isRelative) settings.libraryFolder = given.replaceAll("\\", "/");
      else faults.push(`"libraryFolder" must be a folder inside the package, such as "src/unloop"`);
    } else if (key === "style") {
      settings.style = STYLES.find((style) => style === given);
      if (!settings.style) faults.push(`"style" must be one of ${STYLES.join(", ")}, not ${JSON.stringify(given)}`);
    } else if (file !== EDITOR_SETTINGS) {
      (MEANT_TO_PROTECT.test(key) ? protecting : faults).push(
        `"${key}" is not a setting: there are "severity", "exclude", "libraryFolder" and "style"`,
      );
    }
  }
  const problems = [...protecting, ...faults].map((fault) => ({ file, message: `Unloop's settings: ${fault}` }));
  return { settings, problems, excludes, unsafeToWrite: protecting.length > 0 ? problems[0] : undefined };
}

/** A trailing comma or a comment leaves the settings plain enough. Anything worse may hide an `exclude`. */
function layerOfBrokenManifest(file: string, fault: string, rules: Rules): Layer {
  const problem = { file, message: fault };
  const text = readTextIfAny(file);
  const lenient = ts.parseConfigFileTextToJson(file, text ?? "");
  if (text === undefined || lenient.error)
    return { settings: {}, problems: [problem], unsafeToWrite: /unloop|exclude/.test(text ?? "unloop") ? problem : undefined };
  const layer = parseLayer(isRecord(lenient.config) ? lenient.config.unloop : undefined, file, rules);
  return { ...layer, problems: [problem, ...layer.problems] };
}

/** The settings in force for one file. */
export interface FileSettings {
  readonly problems: readonly Problem[];
  readonly libraryFolder: string | undefined;
  readonly style: RewriteStyle;
  readonly isExcluded: boolean;
  /** A setting that may be meant to protect this file could not be understood, so no fix may be written. */
  readonly unsafeToWrite: Problem | undefined;
  /** Whether a rule that is normally left to the light bulb was given a squiggle. */
  readonly showsCollect: boolean;
  isOff(rule: string, family: string): boolean;
  severityOf(finding: Finding): Severity;
}

/** Layers, weakest first: the outer package.json files of a monorepo, the nearest one, then the editor's overrides. */
export class SettingsStore {
  readonly #ofPackages = new WeakMap<Package, Layer>();
  readonly #overrides = new Map<string, { folder: string | undefined; layer: Layer }>();

  constructor(private readonly rules: Rules) {}

  override(settings: unknown, folder?: string): readonly Problem[] {
    const layer = parseLayer(settings, EDITOR_SETTINGS, this.rules);
    this.#overrides.set(pathKey(folder ?? ""), { folder, layer });
    return layer.problems;
  }

  /** `packages` are those that hold the file, nearest first. */
  of(file: string, packages: readonly Package[]): FileSettings {
    const overrides = [...this.#overrides.values()]
      .filter(({ folder }) => folder === undefined || isInside(folder, file))
      .sort((a, b) => (a.folder?.length ?? 0) - (b.folder?.length ?? 0));
    const ofPackages = packages.map((owner) => ({ folder: owner.folder, layer: this.#layerOf(owner) })).reverse();
    const layers = [...ofPackages, ...overrides].map(({ layer }) => layer.settings);
    const severities: Partial<Record<string, Severity>> = Object.assign({}, ...layers.map(({ severity }) => severity));

    const matches = ({ excludes }: Layer, folder: string | undefined): boolean =>
      folder !== undefined && excludes?.(folder, file) === true;
    const excluding = overrides.findLast(({ layer }) => layer.excludes);
    const isOff = (rule: string, family: string): boolean => (severities[rule] ?? severities[family]) === "off";
    const isRaised = (name: string): boolean => SEVERITIES.indexOf(severities[name] ?? "hint") > SEVERITIES.indexOf("hint");
    return {
      problems: ofPackages.flatMap(({ layer }) => layer.problems),
      libraryFolder: layers.findLast(({ libraryFolder }) => libraryFolder)?.libraryFolder,
      style: layers.findLast(({ style }) => style)?.style ?? "auto",
      isExcluded: excluding
        ? matches(excluding.layer, packages[0]?.folder) || matches(excluding.layer, excluding.folder)
        : ofPackages.some(({ layer, folder }) => matches(layer, folder)),
      unsafeToWrite: [...ofPackages, ...overrides].find(({ layer }) => layer.unsafeToWrite)?.layer.unsafeToWrite,
      showsCollect: Object.keys(severities).some((name) => isRaised(name) && this.#isCollecting(name)),
      isOff,
      severityOf({ rule, family, fix, isMarginal }) {
        if (isOff(rule, family)) return "off";
        if (fix === "bug") return severities.bug ?? "warning";
        if (fix === "none" || isMarginal) return "hint";
        return severities[rule] ?? severities[family] ?? (family === "collect" ? "hint" : "information");
      },
    };
  }

  #isCollecting(name: string): boolean {
    return name === "collect" || this.rules.some(({ id, family }) => id === name && family === "collect");
  }

  #layerOf(owner: Package): Layer {
    let layer = this.#ofPackages.get(owner);
    if (!layer) {
      layer = owner.fault
        ? layerOfBrokenManifest(owner.manifestPath, owner.fault, this.rules)
        : parseLayer(owner.manifest.unloop, owner.manifestPath, this.rules);
      this.#ofPackages.set(owner, layer);
    }
    return layer;
  }
}
