// Compiled against each form of the library by test/operators/built.test.ts, and never run.
import { type AsyncStream, asyncStream } from "./unloop/async-stream";
import { anyMatch, counting, mapping, summing, teeing } from "./unloop/collectors";
import { comparing, nullsFirst, nullsLast } from "./unloop/comparators";
import { peekable } from "./unloop/peekable";
import { collapseInPlace, extractIf, removeFirst, removeIf, removeLast, removePropertiesIf } from "./unloop/remove";
import { fromCursor, fromIterator, iterate, roundRobin, type Stream, stream, zip } from "./unloop/stream";

type Equal<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): { is<Expected>(...proof: Equal<Actual, Expected> extends true ? [] : [never]): void };

interface Animal { name: string; age?: number }
interface Dog extends Animal { tricks: string[] }
declare const dogs: Dog[];
declare const mixed: (string | number)[];
declare const numbers: readonly number[];
declare const ages: Map<string, number>;
declare const feed: AsyncIterable<Dog>;
const isString = (value: unknown): value is string => typeof value === "string";

// @ts-expect-error: the check itself can fail
typeOf(1).is<string>();

// Variance
export const animals: Stream<Animal> = stream(dogs);
export const laterAnimals: AsyncStream<Animal> = asyncStream(feed);
// @ts-expect-error: not every animal is a dog
export const notDogs: Stream<Dog> = animals;
// @ts-expect-error: not every animal is a dog
export const notLaterDogs: AsyncStream<Dog> = laterAnimals;
export const inferred = stream(dogs).withEnds();

// Guards
typeOf(stream(mixed).filter(isString)).is<Stream<string>>();
typeOf(stream(mixed).takeWhile(isString)).is<Stream<string>>();
typeOf(stream(mixed).find(isString)).is<string | undefined>();
typeOf(stream(mixed).partition(isString)).is<[string[], number[]]>();
typeOf(stream(dogs).filter((dog) => dog.age)).is<Stream<Dog>>();
typeOf(stream(dogs).mapNotNull((dog) => dog.age)).is<Stream<number>>();

// Sources and shapes
typeOf(zip(numbers, "ab", dogs)).is<Stream<[number, string, Dog]>>();
typeOf(roundRobin(numbers, "ab")).is<Stream<number | string>>();
typeOf(roundRobin(...[dogs, dogs].values())).is<Stream<Dog>>();
typeOf(iterate(0, (n) => n + 1)).is<Stream<number>>();
typeOf(fromCursor({ hasNext: () => true, next: () => "a" })).is<Stream<string>>();
typeOf(fromIterator(ages.keys())).is<Stream<string>>();
typeOf(stream(ages).pairwise().toArray()).is<[[string, number], [string, number]][]>();
typeOf(stream(dogs).entries()).is<Stream<[number, Dog]>>();
typeOf(stream(dogs).foldRuns((dog) => ({ name: dog.name }), (run, dog) => run.name === dog.name, (run) => run)).is<Stream<{ name: string }>>();
typeOf(stream(dogs).runLengths()).is<Stream<[Dog, number]>>();
typeOf(stream(dogs).flatMap((dog) => dog.tricks)).is<Stream<string>>();
typeOf(stream(dogs).flatMap((dog) => new Set(dog.tricks))).is<Stream<string>>();
typeOf(stream(dogs).flatMap((dog) => stream(dog.tricks).entries())).is<Stream<[number, string]>>();
typeOf(stream(dogs).flatMap((dog) => (dog.age ? [dog.age] : []))).is<Stream<number>>();
// @ts-expect-error: a string is refused, as it is when the code runs
stream(dogs).flatMap((dog) => dog.name);
typeOf(stream(numbers).intersperse(null)).is<Stream<number | null>>();
typeOf(stream(numbers).prepend(0).concat([1])).is<Stream<number>>();
typeOf(stream(numbers).mapFirst(String, Boolean)).is<Stream<string | boolean>>();
typeOf(stream(numbers).scan((text, n) => text + n, "")).is<Stream<string>>();
typeOf(stream(numbers).withNeighbors().first()?.next).is<number | undefined>();
typeOf(stream(numbers).headTail((head, tail) => tail.map((n) => n > head))).is<Stream<boolean>>();
for (const [a, b] of stream(numbers).pairwise()) typeOf(a + b).is<number>();

// Terminals and collectors
typeOf(stream(numbers).sum()).is<number>();
// @ts-expect-error: dogs do not add up
stream(dogs).sum();
typeOf(stream(numbers).reduce((total, n) => total + n, 0)).is<number>();
typeOf(stream(dogs).toMap((dog) => dog.name, (dog) => dog.tricks.length, Math.max)).is<Map<string, number>>();
typeOf(stream(dogs).groupBy((dog) => dog.name)).is<Map<string, Dog[]>>();
typeOf(stream(dogs).groupByEach((dog) => dog.tricks, counting())).is<Map<string, number>>();
typeOf(stream(dogs).groupBy((dog) => dog.name, summing((dog) => dog.tricks.length))).is<Map<string, number>>();
typeOf(stream(dogs).collect(mapping((dog) => dog.name, anyMatch((name: string) => name.length)))).is<boolean>();
typeOf(stream(dogs).collect({ start: () => new Set<string>(), add: (set, dog) => set.add(dog.name) })).is<Set<string>>();
typeOf(stream(dogs).collect({ start: () => 0, add: (n) => n + 1, finish: String })).is<string>();
typeOf(
  stream(dogs).collect(teeing({ count: counting(), old: anyMatch((dog) => dog.age), text: { start: () => "", add: (text: string) => text } })),
).is<{ count: number; old: boolean; text: string }>();
// @ts-expect-error: this collector is for strings
stream(numbers).collect(summing((text: string) => text.length));

// Comparators
dogs.sort(comparing((dog) => dog.age, nullsLast()));
dogs.sort(comparing((dog: Dog) => dog.name).reversed().thenComparing((dog) => dog.age, nullsFirst((a, b) => b - a)));
stream(dogs).sorted(comparing((dog) => dog.name, (a, b) => a.localeCompare(b)));

// In place, and by hand
typeOf(removeIf(ages, (age, name) => age > name.length)).is<number>();
typeOf(extractIf(ages, (age) => age > 1)).is<[string, number][]>();
typeOf(extractIf(mixed, isString)).is<string[]>();
typeOf(removeFirst(new Set(dogs), (dog) => dog.age)).is<Dog | undefined>();
typeOf(removeLast(dogs, (dog) => dog.age)).is<Dog | undefined>();
collapseInPlace(dogs, (a, b) => a.name === b.name, (a) => a);
removePropertiesIf({} as Record<string, Dog>, (dog, key) => typeOf(dog).is<Dog>() === typeOf(key).is<string>());
// @ts-expect-error: a readonly array cannot be changed
removeIf(numbers, (n) => n);
typeOf(peekable(mixed).nextIf(isString)).is<string | undefined>();

// Async
typeOf(asyncStream([Promise.resolve(1), 2])).is<AsyncStream<number>>();
typeOf(asyncStream(feed).map(async (dog) => dog.name)).is<AsyncStream<string>>();
typeOf(asyncStream(feed).mapConcurrent(async (dog) => dog.name, { limit: 2 })).is<AsyncStream<string>>();
typeOf(asyncStream(feed).flatMap(async (dog) => dog.tricks)).is<AsyncStream<string>>();
typeOf(asyncStream(feed).flatMap(() => feed)).is<AsyncStream<Dog>>();
typeOf(asyncStream(mixed).filter(isString).chunks(2).toArray()).is<Promise<string[][]>>();
typeOf(asyncStream(feed).groupBy(async (dog) => dog.name, counting())).is<Promise<Map<string, number>>>();
typeOf(asyncStream(feed).reduce(async (total, dog) => total + dog.tricks.length, 0)).is<Promise<number>>();
typeOf(asyncStream(numbers).sum()).is<Promise<number>>();

// Code that is generic in its items
export function batches<T>(items: AsyncIterable<T>): Promise<T[][]> {
  return asyncStream(items).chunks(2).toArray();
}
export function prune<T>(items: T[], byKey: Record<string, T>, isStale: (item: T) => boolean): T[][] {
  removeIf(items, (item) => isStale(item));
  removePropertiesIf(byKey, (item) => isStale(item));
  return stream(items).groupRunsBy(isStale).toArray();
}
