import { ts } from "ts-morph";
import { bindingOf } from "../../../analysis/scope";
import { nameOf } from "../../../analysis/syntax";
import { typeOf } from "../../../analysis/types/type-of";
import { mayBe } from "../../../analysis/types/value-type";
import { at, type Callback, Level, Name } from "../../plan/code";
import type { Roles } from "../../plan/quoter";
import type { Summary } from "./open-run/cells";
import { type Describe, describeGroup, plainName } from "./groups";
import { keyFunction, type Neighbours, sharedKeyOf } from "./neighbours";

/** Runs of items that share a key, as an operator hands them on: the key, the items, and where they start. */
export class Keyed {
  readonly name: Name;
  readonly group: Name;
  readonly start = new Name("start");

  private constructor(
    private readonly neighbours: Neighbours,
    readonly key: ts.Expression,
    groupName: string | undefined,
  ) {
    const invented = plainName(nameOf(key));
    this.name = new Name(...(invented ? [invented] : []), "key");
    this.group = new Name("group", "run").suggest(groupName);
  }

  static of(neighbours: Neighbours, groupName?: string): Keyed | undefined {
    const key = sharedKeyOf(neighbours);
    return key && new Keyed(neighbours, key, groupName);
  }

  get keyOf(): Callback {
    return keyFunction(this.neighbours, this.key);
  }

  isKey(node: ts.Expression): boolean {
    return this.neighbours.feed.loop.same(node, this.key);
  }

  isIndex(node: ts.Expression): boolean {
    const { index, source } = this.neighbours.feed;
    return !!index && ts.isIdentifier(node) && bindingOf(node) === source.index;
  }

  /** What is known of a group's first or last item without looking at it. */
  readonly rolesFor =
    (role: Summary["role"]): Roles =>
    (node) => {
      const { root } = this.neighbours.feed;
      // 0 and -0 are one key.
      if (this.isKey(node))
        return role === "first" || mayBe(typeOf(root.unit, this.key), ["number"]) !== "yes" ? this.name : undefined;
      if (!this.isIndex(node)) return undefined;
      return role === "first" ? this.start : at(Level.Sum)`${this.start} + ${this.group}.length - 1`;
    };

  get describe(): Describe {
    return describeGroup(this.neighbours.feed, this.group, this.rolesFor);
  }
}
