import assert from "node:assert/strict";
import vm from "node:vm";
import fc from "fast-check";
import * as library from "../../operators/index";
import { same } from "./cases";
import { BOOM } from "./spy";

const { dedupeInPlace, extractIf, removeFirst, removeIf, removeIfFromEnd, removePropertiesIf } = library;

const test = (item) => !item || item === "a";
const alike = (a, b) => String(a).length <= String(b).length;
const glue = (a, b) => `${a}+${b}`;

/** The splice or delete loop that each function replaces. It gives the removed items. */
function sweep(collection, matches, { fromEnd = false, onlyOne = false } = {}) {
  const removed = [];
  if (Array.isArray(collection)) {
    for (let i = fromEnd ? collection.length - 1 : 0; i >= 0 && i < collection.length; i += fromEnd ? -1 : 1) {
      if (!matches(collection[i])) continue;
      removed.push(...collection.splice(fromEnd ? i : i--, 1));
      if (onlyOne) break;
    }
    return removed;
  }
  const isMap = collection instanceof Map;
  for (const item of collection) {
    if (!(isMap ? matches(item[1], item[0]) : matches(item))) continue;
    collection.delete(isMap ? item[0] : item);
    removed.push(item);
    if (onlyOne) break;
  }
  return removed;
}

function mergeBySplice(array, together, merge, compareMerged) {
  const original = [...array];
  for (let i = 1, read = 1; i < array.length; read++) {
    if (!together(compareMerged ? array[i - 1] : original[read - 1], array[i])) i++;
    else array.splice(i - 1, 2, merge(array[i - 1], array[i]));
  }
  return original.length - array.length;
}

const ARRAY = { array: (items) => [...items] };
const ALL = {
  ...ARRAY,
  Set: (items) => new Set(items),
  Map: (items) => new Map(items.map((item, index) => [`k${index}`, item])),
};
const CASES = {
  removeIf: [ALL, [test], (c, f) => sweep(c, f).length],
  extractIf: [ALL, [test], (c, f) => sweep(c, f)],
  removeFirst: [ALL, [test], (c, f) => sweep(c, f, { onlyOne: true })[0]],
  removeLast: [ARRAY, [test], (c, f) => sweep(c, f, { fromEnd: true, onlyOne: true })[0]],
  removeIfFromEnd: [ARRAY, [test], (c, f) => sweep(c, f, { fromEnd: true }).length],
  dedupeInPlace: [ARRAY, [alike], (c, f) => mergeBySplice(c, f, (kept) => kept, true)],
  coalesceInPlace: [ARRAY, [alike, glue], (c, f, merge) => mergeBySplice(c, f, merge, true)],
  collapseInPlace: [ARRAY, [alike, glue], (c, f, merge) => mergeBySplice(c, f, merge, false)],
  removePropertiesIf: [
    { object: (items) => ({ ...items }) },
    [test],
    (object, f) => Object.keys(object).filter((key) => f(object[key], key) && delete object[key]).length,
  ],
};

function observe(change, collection, callbacks, failAt) {
  const calls = [];
  const logged = callbacks.map(
    (callback) =>
      (...args) =>
        calls.push(args) === failAt ? assert.fail(BOOM) : callback(...args),
  );
  try {
    return { result: change(collection, ...logged), collection, calls };
  } catch (error) {
    return { error, collection, calls };
  }
}

describe("changes in place", () => {
  const anyItems = fc.array(fc.constantFrom(undefined, null, NaN, 0, "", 1, 22, "a", "bb", 333), { maxLength: 12 });

  for (const [name, [kinds, callbacks, loop]] of Object.entries(CASES)) {
    for (const [kind, make] of Object.entries(kinds)) {
      it(`${name} leaves, gives and calls what a hand loop does on a ${kind}, also when a callback throws`, () =>
        fc.assert(
          fc.property(anyItems, fc.nat(16), (items, failAt) => {
            assert.deepEqual(
              observe(library[name], make(items), callbacks, failAt),
              observe(loop, make(items), callbacks, failAt),
            );
          }),
          { seed: 20, numRuns: 300 },
        ));
    }
  }

  it("dedupes by SameValueZero", () =>
    fc.assert(
      fc.property(anyItems, (items) => {
        const expected = items.filter((item, index) => index === 0 || !same(items[index - 1], item));
        assert.deepEqual([items.length - expected.length, expected], [dedupeInPlace(items), items]);
      }),
      { seed: 20 },
    ));

  it("writes each item at most once", () => {
    for (const remove of [removeIf, extractIf, removeIfFromEnd]) {
      let writes = 0;
      const array = new Proxy([...Array(1000).keys()], {
        set: (target, key, value) => ++writes && Reflect.set(target, key, value),
      });
      remove(array, (n) => n % 2 === 0);
      assert.ok(array.length === 500 && writes <= 1001, `${remove.name} wrote ${writes} times`);
    }
  });

  it("does not write when nothing is removed", () => {
    const frozen = Object.freeze([1, 2]);
    assert.deepEqual([removeIf(frozen, () => false), removeIfFromEnd(frozen, () => false), dedupeInPlace(frozen)], [0, 0, 0]);
  });

  it("tests what is added on the way, and deletes from a Set before it tests the next", () => {
    const array = [1, 2];
    assert.deepEqual([removeIf(array, (n) => (n === 1 ? array.push(3, 4) : n === 3)), array], [2, [2, 4]]);
    const set = new Set([1, 2, 3]);
    assert.deepEqual([removeIf(set, () => set.size > 1), set], [2, new Set([3])]);
  });

  it("refuses what it cannot remove from", () => {
    for (const collection of [undefined, "ab", { length: 0 }, new Uint8Array(1)]) {
      assert.throws(() => removeIf(collection, test), /TypeError: expected an array, Set or Map/);
    }
  });

  it("knows a Map from another realm", () => {
    assert.deepEqual(
      removeFirst(vm.runInNewContext("new Map([['a', 1]])"), (value, key) => value === 1 && key === "a"),
      ["a", 1],
    );
  });

  it("leaves inherited and symbol properties alone", () => {
    const object = Object.assign(Object.create({ inherited: 1 }), { own: 1, [Symbol.toStringTag]: "kept" });
    assert.deepEqual(
      [removePropertiesIf(object, () => true), object.inherited, Reflect.ownKeys(object)],
      [1, 1, [Symbol.toStringTag]],
    );
  });
});
