import path from "node:path";
import ignore from "ignore";
import { oncePer } from "../../analysis/once-per";
import { ancestors, isInside, relativePath, repositoryOf } from "../../analysis/project/paths";
import { readTextIfAny } from "../../analysis/project/source-text";
import type { Workspace } from "../../analysis/project/workspace";
import type { SourceUnit } from "../../analysis/source-unit";
import type { DeliveryContext } from "../delivery/placement";

const RUNS_ONCE = /(^|[/_-])(migrations?|upgrades)\//;
const BORROWED = /(^|\/)(vendor(s|ed)?|third[-_]?party)\//;
const LICENCE = /^(licen[cs]e|copying)(\.(md|txt))?$/i;
/** In the title of a licence under which a project sells a part of its own code. */
const PAID_EDITION = /\b(commercial|enterprise)\b/i;
const ATTRIBUTES = ".gitattributes";
const GENERATED =
  /@generated\b|\b(do not|not to) (edit|modify)\b|\b(will|would) be overwritten\b|\bauto(matically)?[- ]?generated (by|from|file|code)\b/i;
/** What esbuild, webpack and Parcel put at the top of a bundle. */
const BUNDLED = /^\s*(\/\*+\/\s*)?(var (__defProp|__commonJS|__webpack_modules__)|parcelRequire) =/m;

const reasons = oncePer<SourceUnit, { reason?: string; isKnown?: boolean }>(() => ({}));

/** Why a maintainer wants no change of wording in this file. Its bugs are still reported. */
export function whyLeftAlone(unit: SourceUnit, context: DeliveryContext): string | undefined {
  const kept = reasons(unit);
  if (!kept.isKnown) Object.assign(kept, { isKnown: true, reason: reasonFor(unit, context) });
  return kept.reason;
}

/** What the nearest .gitattributes says of the file. Its last line that matches counts. */
function hasAttribute(file: string, attribute: string, { disk }: Workspace): boolean {
  const folder = ancestors(path.dirname(file)).find((each) => disk.namesIn(each).includes(ATTRIBUTES));
  const setting = new RegExp(`^([^#\\s]\\S*).*\\s([-!]?)${attribute}(=false)?`, "gm");
  const lines = folder ? [...(disk.readFile(path.join(folder, ATTRIBUTES)) ?? "").matchAll(setting)] : [];
  const last = lines.findLast(([, pattern]) => ignore().add(pattern!).ignores(relativePath(folder!, file)));
  return !!last && !last[2] && !last[3];
}

function reasonFor({ file }: SourceUnit, { workspace }: DeliveryContext): string | undefined {
  const isMarked = (attribute: string): boolean => hasAttribute(file.fileName, attribute, workspace);
  if (GENERATED.test(file.text.slice(0, file.getStart())) || BUNDLED.test(file.text) || isMarked("linguist-generated"))
    return "this file is generated, and the change would be lost";
  const home = workspace.packageOf(file.fileName)?.folder ?? repositoryOf(file.fileName);
  if (!home) return undefined;
  const relative = relativePath(home, file.fileName);
  if (RUNS_ONCE.test(relative)) return "a migration that has run is best left as it is";
  const isOthers = (licence: string | undefined): boolean => !!licence && !PAID_EDITION.test(licence.slice(0, 200));
  const hasOwnLicence = (folder: string): boolean =>
    !isInside(folder, home) &&
    workspace.disk.namesIn(folder).some((name) => LICENCE.test(name) && isOthers(readTextIfAny(path.join(folder, name))));
  return BORROWED.test(relative) || isMarked("linguist-vendored") || ancestors(path.dirname(file.fileName)).some(hasOwnLicence)
    ? "this file is a copy of another project's, and is best kept like its original"
    : undefined;
}
