import type { SourceUnit } from "../../analysis/source-unit";
import { isRecord } from "../../analysis/project/packages";
import { kindOf, typeOf } from "../../analysis/types/type-of";
import { mayBe } from "../../analysis/types/value-type";
import type { Draft } from "../../idioms/plan/draft";
import { obstacleToImporting } from "../delivery/availability";
import { moduleReferences } from "../delivery/module-references";
import type { DeliveryContext } from "../delivery/placement";
import { givesBoolean, valueGivenBy } from "./fit";
import { areBuiltTogether, neighbourhoodOf } from "../delivery/neighbourhood";
import type { Borrowed, Wanted } from "./speller";

const PEERS = ["lodash", "lodash-es", "es-toolkit", "remeda"] as const;
type Peer = (typeof PEERS)[number];

/** An operator in the utility packages. All take real arrays only, and pass callbacks an index, which ours do not name. */
interface Counterpart {
  readonly lodash?: string;
  readonly "es-toolkit"?: string;
  readonly remeda?: string;
  /** Whether it does the same for this call. Only then does it note what that relies on. */
  fits?(wanted: Wanted, draft: Draft, peer: Peer): boolean;
}

const isLodash = (peer: Peer): boolean => peer.startsWith("lodash");

/** lodash's types take any value for a test. The others want a `boolean`. */
const isTest: Counterpart["fits"] = ({ args }, { loop }, peer) => isLodash(peer) || givesBoolean(loop.unit, args[0]);

/** lodash passes over keys that are NaN or missing. es-toolkit stops at NaN, and compares with `Infinity`, so wants numbers. */
const hasPlainKeys: Counterpart["fits"] = ({ args }, draft, peer) => {
  const key = valueGivenBy(args[0]);
  if (!key || (!isLodash(peer) && kindOf(draft.loop.unit, key) !== "number")) return false;
  if (mayBe(typeOf(draft.loop.unit, key), ["undefined", "null"]) === "yes") return false;
  for (const what of ["NaN", "nullish"] as const) draft.need({ kind: "never", of: key, what });
  return true;
};

/** `remove` gives the removed items, and after a throw leaves the array otherwise than the loop did. */
const removes: Counterpart["fits"] = (wanted, draft, peer) => {
  if ((wanted.name === "removeIf" && wanted.isResultUsed) || !isTest(wanted, draft, peer)) return false;
  draft.mustNotThrowFrom = 0;
  // lodash splices once for each item too.
  if (isLodash(peer)) draft.complexity = undefined;
  return true;
};

const COUNTERPARTS: Readonly<Record<string, Counterpart>> = {
  // They differ from each other and from the loop only on sizes that the plan has ruled out.
  chunks: { lodash: "chunk", "es-toolkit": "chunk", remeda: "chunk", fits: ({ args }) => args.length === 1 },
  windows: { "es-toolkit": "windowed" },
  partition: { lodash: "partition", "es-toolkit": "partition", remeda: "partition", fits: isTest },
  takeWhile: { lodash: "takeWhile", "es-toolkit": "takeWhile", remeda: "takeWhile", fits: isTest },
  findLast: { lodash: "findLast", remeda: "findLast", fits: isTest },
  distinctBy: {
    lodash: "uniqBy",
    "es-toolkit": "uniqBy",
    remeda: "uniqueBy",
    // lodash hands back 0 for an item that is -0.
    fits: ({ array }, { loop }, peer) =>
      !isLodash(peer) || !array || mayBe(typeOf(loop.unit, array).item(), ["number"]) !== "yes",
  },
  minBy: { lodash: "minBy", "es-toolkit": "minBy", fits: hasPlainKeys },
  maxBy: { lodash: "maxBy", "es-toolkit": "maxBy", fits: hasPlainKeys },
  // remeda's leave out an item whose key is `undefined`, and are typed as partial records.
  groupByToObject: { lodash: "groupBy", "es-toolkit": "groupBy" },
  countByToObject: { lodash: "countBy", "es-toolkit": "countBy" },
  removeIf: { lodash: "remove", "es-toolkit": "remove", fits: removes },
  extractIf: { lodash: "remove", "es-toolkit": "remove", fits: removes },
};

/** Those that the file imports, then those that its package depends on and imports in code that is built with it. */
function peersOf(unit: SourceUnit, context: DeliveryContext): Peer[] {
  const { fileName } = unit.file;
  const imported = moduleReferences(unit.file).map(({ specifier }) => specifier.text.split("/")[0]);
  const home = context.workspace.packageOf(fileName);
  const { dependencies, devDependencies, private: isPrivate } = home?.manifest ?? {};
  const isDeclared = (peer: Peer): boolean =>
    [dependencies, isPrivate && devDependencies].some((list) => isRecord(list) && Object.hasOwn(list, peer));
  const isUsedNearby = (peer: Peer): boolean =>
    !!neighbourhoodOf(home!.folder, context)
      .importers.get(peer)
      // A JavaScript importer is no sign that the package's types are installed.
      ?.some((other) => areBuiltTogether(home!.folder, other, fileName) && (!unit.isTypeScript || /\.[cm]?tsx?$/.test(other)));
  const own = PEERS.filter((peer) => imported.includes(peer));
  const isLoadable = (peer: Peer): boolean => peer !== "lodash-es" || unit.moduleKind() === "esm";
  return [...own, ...PEERS.filter((peer) => !own.includes(peer) && isDeclared(peer) && isLoadable(peer) && isUsedNearby(peer))];
}

/** A package at hand whose function for this job gives an object, or takes only arrays. Ours would be a second of its kind. */
export function peerWithLike(name: string, unit: SourceUnit, context: DeliveryContext): string | undefined {
  const counterpart = [name, `${name}ToObject`]
    .filter((each) => Object.hasOwn(COUNTERPARTS, each))
    .map((each) => COUNTERPARTS[each]!)[0];
  return counterpart && peersOf(unit, context).find((peer) => counterpart[isLodash(peer) ? "lodash" : (peer as "remeda")]);
}

export function peerFor(draft: Draft, wanted: Wanted, context: DeliveryContext): Borrowed | undefined {
  if (!Object.hasOwn(COUNTERPARTS, wanted.name)) return undefined;
  const counterpart = COUNTERPARTS[wanted.name]!;
  const { unit } = draft.loop;
  for (const peer of peersOf(unit, context)) {
    const name = counterpart[peer === "lodash-es" ? "lodash" : peer];
    const borrowed = name && ({ name, from: { kind: "package", specifier: peer } } as const);
    if (borrowed && !obstacleToImporting(unit, borrowed, context) && (counterpart.fits?.(wanted, draft, peer) ?? true))
      return borrowed;
  }
  return undefined;
}
