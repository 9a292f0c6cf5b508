import type { ts } from "ts-morph";
import type { SourceUnit } from "../../analysis/source-unit";
import { isUntyped } from "../../analysis/types/type-of";
import { type Call, call, type Code, type Library } from "../../idioms/plan/code";
import { type Draft, Obstacle } from "../../idioms/plan/draft";
import { dependencyExports } from "../delivery/dependency";
import type { Origin } from "../finding";
import { helperFor } from "./helpers";
import { peerFor } from "./peers";
import { smallFunction, STREAM_NAMES, type Vocabulary } from "./vocabulary";
import { type Use, whyNotWorthACopy } from "./worth";

/** The vocabulary has no word for the plan. Another may. */
export class Wordless extends Obstacle {}

export function lackWord(reason: string): never {
  throw new Wordless(reason);
}

export function onlyTheStreamHas(name: string, forWhat = ""): never {
  if (name === "withEnds") lackWord("its own test for the first or last item is as plain as a function for it would be");
  lackWord(`only the fluent stream has \`${STREAM_NAMES[name] ?? name}\`${forWhat}, and \`style\` is not set to "stream"`);
}

/** An operator that a plan wants to call on an array. */
export interface Wanted {
  readonly name: string;
  readonly args: readonly Code[];
  /** The user's array, unless the rewrite makes one. */
  readonly array?: ts.Expression;
  readonly isResultUsed: boolean;
}

/** A function that the project already has. */
export interface Borrowed {
  readonly name: string;
  readonly from: Origin;
}

/** One attempt at spelling one plan. It remembers where each function that it calls comes from. */
export class Speller {
  /** The stream and what comes with it have no origin. */
  readonly origins = new Map<Library, Origin | undefined>();
  readonly unit: SourceUnit;

  constructor(
    readonly draft: Draft,
    readonly vocabulary: Vocabulary,
  ) {
    this.unit = draft.loop.unit;
  }

  call(name: string, from: Origin | undefined, args: readonly Code[]): Call {
    const callee: Library = { kind: "library", name };
    this.origins.set(callee, from);
    return call(callee, ...args);
  }

  /** The project's own helper, or else a function of a package that it imports. */
  borrow(wanted: Wanted): Borrowed | undefined {
    const project = this.vocabulary.borrowsFrom;
    // Theirs would take the items of an `any` for `unknown`. A type that is only unresolved is right where it is installed.
    if (!project || isUntyped(this.unit, wanted.array, { isForSure: true })) return undefined;
    return helperFor(this.draft, wanted, project) ?? peerFor(this.draft, wanted, project);
  }

  callOurs(name: string, args: readonly Code[], use: Use): Call {
    const { library, borrowsFrom: project } = this.vocabulary;
    if (library !== "functions" || !smallFunction(name)) onlyTheStreamHas(name);
    if (project && !dependencyExports(name, this.unit.file.fileName, project.workspace)) {
      this.draft.copied.add(name);
      this.draft.marginalBecause ??= whyNotWorthACopy(this.draft, name, use, project);
    }
    const isGivenUntyped = args.some((each) => each.kind === "quote" && isUntyped(this.unit, each.node));
    return this.call(name, { kind: "function", ...(isGivenUntyped && { isGivenUntyped }) }, args);
  }

  doubt(reason: string): void {
    this.draft.marginalBecause ??= reason;
  }
}
