import fc from "fast-check";
import type { Experiment } from "./contract";
import type { Fields, FunctionShape, ListShape, Shape, ShapeId } from "../../samples/shapes/shape";
import { isObject } from "./fingerprint";
import { listOf } from "./lists";
import { numbers, pick, strings, weighted } from "./primitives";
import { enliven } from "./removal";
import { standIn } from "./stand-ins";
import { type Build, shown, type World } from "./world";

/** Shapes can be recursive, so values are cut off at the depth at which an input holds about this many. */
const VALUE_BUDGET = 500;
const MAX_DEPTH = 9;
const LONGEST_LIMIT = 1024;
const SYMBOLS = [Symbol("a"), Symbol("b")];
const HOLE: Build = () => undefined;

const constant =
  (value: unknown): Build =>
  () =>
    value;
const rarely = (oneIn: number): fc.Arbitrary<boolean> => pick([...Array<boolean>(oneIn - 1).fill(false), true]);
const isNested = ({ kind }: Shape): boolean => /^(list|tuple|table|object|function|promise)$/.test(kind);

/** How far down a value lies: `left` more levels may follow, and `isRepeated` if it is one of many. */
interface Place {
  readonly left: number;
  readonly isRepeated: boolean;
}

/** Builders for all inputs of an experiment, in the order of `experiment.inputs`. */
export function inputsOf(experiment: Experiment): fc.Arbitrary<Build[]> {
  return new Arbitraries(experiment).inputs();
}

class Arbitraries {
  private readonly known = new Map<string, fc.Arbitrary<Build>>();
  private readonly sizes = new Map<string, number>();

  constructor(private readonly experiment: Experiment) {}

  inputs(): fc.Arbitrary<Build[]> {
    const { inputs } = this.experiment;
    let left = MAX_DEPTH;
    while (left > 2 && inputs.reduce((sum, [, id]) => sum + this.sizeOf(id, left), 0) > VALUE_BUDGET) left--;
    return fc.tuple(...inputs.map(([, id]) => this.of(id, { left, isRepeated: false })));
  }

  private sizeOf(id: ShapeId, left: number): number {
    const key = `${id} ${left}`;
    if (!this.sizes.has(key)) this.sizes.set(key, left < 0 ? 0 : this.estimate(this.experiment.shapes[id]!, left));
    return this.sizes.get(key)!;
  }

  private estimate(shape: Shape, left: number): number {
    const sum = (ids: readonly ShapeId[]): number => ids.reduce((total, id) => total + this.sizeOf(id, left - 1), 0);
    if (shape.kind === "union") return Math.max(...shape.options.map((option) => this.sizeOf(option.shape, left)));
    const repeated =
      shape.kind === "list"
        ? [shape.item]
        : shape.kind === "function"
          ? [shape.result]
          : shape.kind === "table"
            ? [shape.key, shape.value]
            : [];
    const single =
      "fields" in shape
        ? shape.fields.map(([, id]) => id)
        : shape.kind === "tuple"
          ? shape.items
          : shape.kind === "promise"
            ? [shape.value]
            : [];
    return 1 + 2 * sum(repeated) + sum(single);
  }

  private of(id: ShapeId, place: Place): fc.Arbitrary<Build> {
    const key = `${id} ${place.left} ${place.isRepeated}`;
    if (!this.known.has(key)) this.known.set(key, this.create(id, place));
    return this.known.get(key)!;
  }

  private create(id: ShapeId, place: Place): fc.Arbitrary<Build> {
    const shape = this.experiment.shapes[id]!;
    // Past the cut, lists are empty and methods still answer, but an object can only be one that is there already.
    if (place.left < 0 && (shape.kind === "object" || (place.left < -2 && isNested(shape))))
      return fc.constant((world) => world.madeOf(id)[0]);
    const inner = { ...place, left: place.left - 1 };
    switch (shape.kind) {
      case "constant":
        return fc.constant(constant(shape.value));
      case "number":
        return numbers(shape, this.experiment.numbers);
      case "string":
        return strings(shape, this.experiment.uses[id]!.hints).map(constant);
      case "bigint":
        return pick([0n, 1n, 1n, 2n, 3n, -1n]).map(constant);
      case "symbol":
        return pick(SYMBOLS).map(constant);
      case "date":
        return pick([0, 0, 1, 1000, 6e4, 36e5, 864e5, 1728e5, 4e10]).map(
          (time) => (world, label) => world.adopt(new Date(time), label),
        );
      case "regexp":
        return pick(["a", "b", "^.$"]).map((source) => (world, label) => world.adopt(new RegExp(source), label));
      case "union": {
        const flat = shape.options.filter((option) => !isNested(this.experiment.shapes[option.shape]!));
        const options = place.left <= 0 && flat.length > 0 ? flat : shape.options;
        return weighted(...options.map((option) => [option.weight, this.of(option.shape, place)] as const));
      }
      case "promise":
        return this.of(shape.value, inner).map(
          (build) => (world, label) => world.adopt(Promise.resolve(build(world, `await ${label}`)), label),
        );
      case "tuple":
        return fc
          .tuple(...shape.items.map((item) => this.of(item, inner)))
          .map((items) => (world, label) => world.adopt(buildAll(items, world, label), label));
      case "table":
        return this.table(shape, place, this.experiment.uses[id]!.hints.includes("inherits"));
      case "object":
        return this.object(id, shape.fields, place);
      case "list":
        return this.withFields(this.list(shape, place), shape.fields, inner);
      case "function":
        return this.withFields(this.standIn(shape, place), shape.fields, inner);
    }
  }

  private withFields(base: fc.Arbitrary<Build>, fields: Fields, place: Place): fc.Arbitrary<Build> {
    if (fields.length === 0) return base;
    return fc.tuple(base, ...fields.map(([, id]) => this.of(id, place))).map(([build, ...builds]) => (world, label) => {
      const target = build(world, label) as object;
      for (const [index, [name]] of fields.entries()) {
        const value = builds[index]!(world, `${label}.${name}`);
        Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
      }
      enliven(target, world);
      return target;
    });
  }

  private object(id: ShapeId, fields: Fields, place: Place): fc.Arbitrary<Build> {
    const empty = fc.constant<Build>((world, label) => {
      const value = world.adopt({}, label);
      world.madeOf(id).push(value);
      return value;
    });
    const fresh = this.withFields(empty, fields, { ...place, left: place.left - 1 });
    const twin = pick([undefined, undefined, undefined, undefined, undefined, 0, 0, 1]);
    return fc.tuple(fresh, pick([1, 2, 3, 4]), twin).map(([build, tag, earlier]) => (world, label) => {
      const made = world.madeOf(id);
      if (earlier !== undefined && made[earlier]) return made[earlier];
      const value = build(world, label) as object;
      // Something for a stand-in, and for the reader, to tell it by.
      if ((place.isRepeated || fields.length === 0) && Object.values(value).every(isObject))
        Object.assign(value, { id: tag, ...value });
      return value;
    });
  }

  private table(shape: Shape & { kind: "table" }, { left, isRepeated }: Place, inherits: boolean): fc.Arbitrary<Build> {
    const inner = { left: left - 1, isRepeated: true };
    const entries = fc.array(fc.tuple(this.of(shape.key, inner), this.of(shape.value, inner)), {
      maxLength: left > 0 ? (isRepeated ? 3 : 6) : 0,
    });
    return entries.map((builds) => (world, label) => {
      const pairs = builds.map(
        ([key, value], at) => [key(world, `key ${at + 1} of ${label}`), value(world, `value ${at + 1} of ${label}`)] as const,
      );
      if (shape.as === "map") return world.adopt(new Map(pairs), label);
      const fields = pairs.map(([key, value]) => [String(key), value] as const);
      const inherited = inherits ? Object.fromEntries(fields.splice(0, 1)) : undefined;
      if (inherited && world.isNarrated) world.answers.add(`${label} inherits ${shown(inherited)}`);
      return world.adopt(Object.setPrototypeOf(Object.fromEntries(fields), inherited ?? Object.prototype) as object, label);
    });
  }

  private list(shape: ListShape, { left, isRepeated }: Place): fc.Arbitrary<Build> {
    const minLength = Number(shape.isNeverEmpty);
    const item = weighted(
      [12, this.of(shape.item, { left: left - 1, isRepeated: true })],
      [Number(shape.mayHaveHoles), fc.constant(HOLE)],
    );
    const items = fc.array(fc.tuple(item, rarely(5)), { minLength, maxLength: left > 0 ? (isRepeated ? 3 : 7) : minLength });
    const limits =
      isRepeated || this.sizeOf(shape.item, left - 1) > 20
        ? []
        : this.experiment.numbers.filter((n) => Number.isInteger(n) && n > 3 && n <= LONGEST_LIMIT);
    const lengths = limits.flatMap((limit) => [limit - 1, limit, limit + 1, 2 * limit, 2 * limit + 1]).sort((a, b) => a - b);
    const length = weighted<number | undefined>([9, fc.constant(undefined)], [1, lengths.length > 0 ? pick(lengths) : undefined]);
    return fc.tuple(items, length).map(([drawn, stretched]) => {
      const builds = drawn.map(([build, isLikePrevious], at) => (isLikePrevious && at > 0 ? drawn[at - 1]![0] : build));
      const all =
        stretched && builds.length > 0 ? Array.from({ length: stretched }, (_, at) => builds[at % builds.length]!) : builds;
      return (world, label) => world.adopt(listOf(shape.as, buildAll(all, world, label), world, label), label);
    });
  }

  private standIn(shape: FunctionShape, { left, isRepeated }: Place): fc.Arbitrary<Build> {
    const declared = this.experiment.shapes[shape.result]!;
    const inner = { left: left - 1, isRepeated: true };
    const result = this.of(declared.kind === "promise" ? declared.value : shape.result, inner);
    const runsDry = shape.ending !== undefined;
    const script = fc.record({
      results: fc.array(result, { minLength: runsDry ? 0 : 1, maxLength: runsDry ? 6 : isRepeated ? 2 : 5 }),
      failingCall: weighted<number | undefined>(
        [isRepeated ? 60 : 15, fc.constant(undefined)],
        [Number(shape.mayThrow), pick([1, 2, 3])],
      ),
      ending: runsDry ? this.of(shape.ending, inner) : fc.constant(undefined),
    });
    return script.map((drawn) => (world, label) => standIn(world, label, shape, drawn, declared.kind === "promise"));
  }
}

function buildAll(builds: readonly Build[], world: World, label: string): unknown[] {
  world.allowFor(builds.length);
  const items = new Array<unknown>(builds.length);
  for (const [at, build] of builds.entries()) if (build !== HOLE) items[at] = build(world, `${label}[${at}]`);
  return items;
}
