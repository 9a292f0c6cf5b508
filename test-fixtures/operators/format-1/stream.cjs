// unloop-library 0.1.0 sha256:ff77b37aef2c9c36
// A copy of Unloop's operator library (MIT licence). Unloop keeps it up to date unless you edit it.
/* eslint-disable */
// @ts-nocheck
"use strict";

function finish(collector, container) {
  return collector.finish ? collector.finish(container) : container;
}

function checkSize(name, size) {
  if (!Number.isInteger(size) || size < 1)
    throw new RangeError(`${name} must be a whole number from 1 up, not ${size}`);
}

/** Unlike a size, a limit may be `Infinity`. */
function checkLimit(name, limit, least) {
  if (Math.floor(limit) === limit && limit >= least)
    return;
  throw new RangeError(`${name} must be a whole number from ${least} up, not ${limit}`);
}

/** Reads a count as the native `take` and `drop` do: a fraction is cut off. */
function toCount(count) {
  const whole = Math.trunc(count);
  if (!(whole >= 0))
    throw new RangeError(`count must be a number from 0 up, not ${count}`);
  return whole;
}

function checkFunction(callback) {
  if (typeof callback !== "function")
    throw new TypeError(`expected a function, not ${typeof callback}`);
}

function checkIterable(source) {
  if (!hasMethod(source, Symbol.iterator))
    throw new TypeError(`expected an iterable, not ${typeof source}`);
}

/** The native `flatMap` refuses a string, since splitting one into characters is rarely what was meant. */
function checkFlattenable(result) {
  if (Object(result) !== result)
    throw new TypeError(`flatMap needs an iterable object, not ${typeof result}`);
}

function hasMethod(value, key) {
  return typeof Object(value)[key] === "function";
}

/** The tail of `headTail` is the rest of a walk under way, so it has no beginning to go back to. */
function onlyOnce(cursor) {
  let taken = false;
  return () => {
    if (taken)
      throw new TypeError("the tail of headTail can be walked only once");
    taken = true;
    return cursor;
  };
}

/** There are no more items. Whatever has given `END` once gives it ever after. */
const END = /* @__PURE__ */ Symbol("end");

/** The next item has not arrived yet. Only an asynchronous source gives this; a step passes it on and resumes later. */
const WAIT = /* @__PURE__ */ Symbol("wait");

function isSignal(item) {
  // The typeof test spares ordinary items a general comparison, which engines do not inline.
  return typeof item === "symbol" && (item === END || item === WAIT);
}

function ended() {
  return END;
}

/**
 * A position in a walk. It gives `items`, then whatever `produce` makes, and then turns into its `successor`.
 * There is only this one class, so that engines inline `pull`, and reading an array costs a step no call.
 */
class Cursor {
  constructor(produce, items, successor) {
    this.index = 0;
    /** Set if this cursor is a filter that more can be fused with. */
    this.fused = undefined;
    this.items = items;
    this.produce = produce;
    this.successor = successor;
  }

  pull(gathered) {
    const items = this.items;
    if (items !== undefined) {
      if (this.index < items.length)
        return items[this.index++];
      this.items = undefined;
    }
    return this.successor === undefined ? this.produce(gathered) : this.pullOrHandOver();
  }

  /** Gives the next `count` items at once, if they lie ready in an array. */
  pullMany(count) {
    const { items, index } = this;
    if (items === undefined || index + count > items.length)
      return undefined;
    const many = items.slice(index, (this.index += count));
    // A slice keeps holes, which a walk reads as undefined.
    return many.includes(undefined) ? Array.from(many) : many;
  }

  /** Handing over in a loop is what keeps the stack flat when streams are defined by recursion. */
  pullOrHandOver() {
    while (this.items === undefined || this.index >= this.items.length) {
      this.items = undefined;
      const item = this.produce();
      if (item !== END || this.successor === undefined)
        return item;
      Object.assign(this, this.successor());
    }
    return this.pull();
  }
}

function naturalOrder(a, b) {
  return a > b ? 1 : a < b ? -1 : 0;
}

/** The equality of `Set` and `includes`: `===`, except that `NaN` equals itself. */
function sameValueZero(a, b) {
  return a === b || (a !== a && b !== b);
}

function identity(item) {
  return item;
}

function mapStep(transform) {
  return (source) => {
    let index = 0;
    return (gathered) => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item;
        const result = transform(item, index++);
        if (gathered === undefined)
          return result;
        gathered[gathered.length] = result;
      }
    };
  };
}

function nothingFused() {
  return { filters: [], transform: undefined };
}

/** `fused` may be added to between pulls. */
function filterStep(test, fused = nothingFused()) {
  return (source) => {
    let index = 0;
    let passed = 0;
    return (gathered) => {
      const { filters, transform } = fused;
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item;
        if (!test(item, index++) || (filters.length > 0 && !passesAll(filters, item)))
          continue;
        const result = transform === undefined ? item : transform(item, passed++);
        if (gathered === undefined)
          return result;
        gathered[gathered.length] = result;
      }
    };
  };
}

function passesAll(filters, item) {
  for (const filter of filters) {
    const test = filter.test;
    if (!test(item, filter.index++))
      return false;
  }
  return true;
}

function isPresent(item) {
  return item !== null && item !== undefined;
}

function takeStep(count) {
  return (source) => {
    let left = count;
    return () => {
      const item = left > 0 ? source.pull() : END;
      if (!isSignal(item))
        left--;
      return item;
    };
  };
}

function takeWhileStep(test) {
  return (source) => {
    let taking = true;
    return () => {
      const item = taking ? source.pull() : END;
      if (isSignal(item) || test(item))
        return item;
      taking = false;
      return END;
    };
  };
}

function intersperseStep(separator) {
  return (source) => {
    let started = false;
    const held = [];
    return () => {
      if (held.length > 0)
        return held.pop();
      const item = source.pull();
      if (isSignal(item))
        return item;
      if (started)
        held.push(item);
      started = true;
      return held.length > 0 ? separator : item;
    };
  };
}

function distinctStep(keyOf) {
  return (source) => {
    const seen = new Set();
    return filterStep((item) => seen.size < seen.add(keyOf(item)).size)(source);
  };
}

/** Reads `keys` when it is first asked and never again, so that a one-shot iterator serves every walk. */
function membership(keys) {
  let set;
  return (key) => (set || (set = new Set(keys))).has(key);
}

function sortItems(items, compare) {
  if (!items.includes(undefined))
    return items.sort(compare);
  // An array's sort puts undefined last without asking the comparator.
  const boxes = items.map((item) => ({ item }));
  return boxes.sort((a, b) => compare(a.item, b.item)).map((box) => box.item);
}

function pairwiseStep() {
  return (source) => {
    let held = END;
    return (gathered) => {
      for (let previous = held;;) {
        const item = source.pull();
        if (isSignal(item)) {
          held = previous;
          return item;
        }
        if (!isSignal(previous)) {
          if (gathered === undefined)
            return [previous, (held = item)];
          gathered[gathered.length] = [previous, item];
        }
        previous = item;
      }
    };
  };
}

function windowsStep(size) {
  checkSize("size", size);
  return (source) => {
    let held = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item;
        if (held.push(item) < size)
          continue;
        const full = held;
        held = full.slice(1);
        return full;
      }
    };
  };
}

function chunksStep(size, short) {
  checkSize("size", size);
  if (!["keep", "drop", "throw"].includes(short))
    throw new RangeError(`expected "keep", "drop" or "throw", not ${short}`);
  return (source) => {
    let pending = [];
    return (gathered) => {
      for (let ready = source.pullMany(size); ready !== undefined; ready = source.pullMany(size)) {
        if (gathered === undefined)
          return ready;
        gathered[gathered.length] = ready;
      }
      const chunk = pending;
      pending = [];
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) {
          if (item === WAIT)
            pending = chunk;
          if (item === WAIT || chunk.length === 0 || short === "drop")
            return item;
          if (short === "throw")
            throw new RangeError(`the last chunk has ${chunk.length} of ${size} items`);
          return chunk;
        }
        if (chunk.push(item) === size)
          return chunk;
      }
    };
  };
}

/** Describes each item once the one after it is known. A neighbour that does not exist is a signal. */
function neighborsStep(describe) {
  return (source) => {
    let before = END;
    let current = END;
    return () => {
      for (;;) {
        const next = source.pull();
        if (next === WAIT)
          return WAIT;
        const previous = before;
        const value = current;
        before = value;
        current = next;
        if (!isSignal(value))
          return describe(previous, value, next);
        if (next === END)
          return END;
      }
    };
  };
}

function withEndsStep() {
  return neighborsStep((previous, value, next) => ({ value, isFirst: isSignal(previous), isLast: isSignal(next) }));
}

function withNeighborsStep() {
  const orUndefined = (item) => (isSignal(item) ? undefined : item);
  return neighborsStep((previous, value, next) => ({ previous: orUndefined(previous), value, next: orUndefined(next) }));
}

function checkRate(max, span) {
  checkLimit("max", max, 1);
  if (!(span > 0))
    throw new RangeError(`span must be above 0, not ${span}`);
}

function limitPerWindowStep(max, span, timeOf) {
  return (source) => {
    let opened = 0;
    let count = 0;
    return filterStep((item) => {
      const time = timeOf(item);
      if (count === 0 || time - opened >= span) {
        opened = time;
        count = 0;
      }
      return count++ < max;
    })(source);
  };
}

/** Makes a page from up to `limit + 1` items. */
function toPage(items, limit) {
  return { items, hasMore: items.splice(limit).length > 0 };
}

/** Closes every iterator, newest first, and throws the first of `errors` or else the first error from closing. */
function close(walk, errors = []) {
  for (const iterator of [...walk].reverse()) {
    try {
      if (walk.delete(iterator) && iterator.return)
        iterator.return();
    }
    catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0)
    throw errors[0];
}

function abort(walk, error) {
  return close(walk, [error]);
}

function readIterable(source, walk) {
  const isPlainArray = Array.isArray(source) && source.constructor === Array && source[Symbol.iterator] === Array.prototype.values;
  return isPlainArray ? new Cursor(ended, source) : readIterator(source[Symbol.iterator](), walk);
}

function readIterator(iterator, walk) {
  let done = false;
  walk.add(iterator);
  return new Cursor(() => {
    if (done)
      return END;
    // As in for…of, an iterator that ends or throws is not closed.
    done = true;
    try {
      const result = iterator.next();
      if (result.done)
        return END;
      const item = result.value;
      done = false;
      return item;
    }
    finally {
      if (done)
        walk.delete(iterator);
    }
  });
}

function toArrayStep() {
  return (source) => {
    const items = [];
    return () => {
      for (;;) {
        const item = source.pull(items);
        if (isSignal(item))
          return item === END ? items : item;
        items[items.length] = item;
      }
    };
  };
}

function reduceStep(add, initial) {
  return (source) => {
    let result = initial;
    let index = 0;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item === END ? result : item;
        result = add(result, item, index++);
      }
    };
  };
}

/** Makes a reducer that takes its first item as the result so far, if it is started with `END`. */
function seededByFirst(add) {
  return (result, item, index) => (isSignal(result) ? item : add(result, item, index));
}

function checkReduced(result) {
  if (isSignal(result))
    throw new TypeError("reduce of an empty stream needs an initial value");
  return result;
}

/** Stops at the first item whose test is as truthy as `wanted`. The item comes in a box, as it may be undefined. */
function findStep(test, wanted) {
  return (source) => {
    let index = 0;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item === END ? [] : item;
        if (!test(item, index++) !== wanted)
          return [item];
      }
    };
  };
}

function bestStep(keyOf, greatest) {
  return (source) => {
    let best;
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item === END ? best && best.item : item;
        const key = keyOf(item);
        if (!best || (greatest ? key > best.key : key < best.key))
          best = { item, key };
      }
    };
  };
}

function partitionStep(test) {
  const add = (parts, item) => {
    parts[test(item) ? 0 : 1].push(item);
    return parts;
  };
  return (source) => reduceStep(add, [[], []])(source);
}

/** Groups by the key that `keyOf` gives or, with `many`, by each of the keys that it gives. */
function groupStep(keyOf, many, collector) {
  return (source) => {
    const groups = new Map();
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item)) {
          if (item !== END)
            return item;
          if (collector)
            groups.forEach((container, key) => groups.set(key, finish(collector, container)));
          return groups;
        }
        if (!many)
          addToGroup(groups, keyOf(item), item, collector);
        else
          for (const key of keyOf(item))
            addToGroup(groups, key, item, collector);
      }
    };
  };
}

function addToGroup(groups, key, item, collector) {
  const group = groups.get(key);
  if (collector)
    groups.set(key, collector.add(group !== undefined || groups.has(key) ? group : collector.start(), item));
  else if (group === undefined)
    groups.set(key, [item]);
  else
    group[group.length] = item;
}

/**
 * Starts a new group at each item whose mark does not go `together` with the mark before it.
 * The mark is the item's key or, without `keyOf`, the item. A callback is left out, not defaulted, as a call is the main cost.
 */
function groupRunsStep(keyOf, together) {
  return (source) => {
    let heldRun;
    let heldMark;
    return (gathered) => {
      let run = heldRun;
      for (let previous = heldMark, mark;; previous = mark) {
        const item = source.pull();
        if (isSignal(item)) {
          heldRun = item === WAIT ? run : undefined;
          heldMark = previous;
          return item === WAIT || run === undefined ? item : run;
        }
        mark = keyOf === undefined ? item : keyOf(item);
        if (run !== undefined) {
          if (together === undefined ? sameValueZero(previous, mark) : together(previous, item)) {
            run[run.length] = item;
            continue;
          }
          if (gathered === undefined) {
            heldRun = [item];
            heldMark = mark;
            return run;
          }
          gathered[gathered.length] = run;
        }
        run = [item];
      }
    };
  };
}

/** Boils each run down to one result, without holding its items. */
function foldRunsStep(start, together, add) {
  return (source) => {
    let run;
    /** The item that ended the last run. Its own run starts only once that one has been used. */
    let first = WAIT;
    return () => {
      if (first === WAIT)
        first = source.pull();
      if (isSignal(first))
        return first;
      if (!run)
        run = { result: start(first), previous: first };
      for (;;) {
        const item = source.pull();
        if (item === WAIT)
          return WAIT;
        const result = run.result;
        if (isSignal(item) || !together(result, run.previous, item)) {
          first = item;
          run = undefined;
          return result;
        }
        run.result = add(result, item);
        run.previous = item;
      }
    };
  };
}

function append(items, item) {
  items.push(item);
  return items;
}

function dedupeByStep(keyOf) {
  return (source) => {
    let key = END;
    return filterStep((item) => !sameValueZero(key, (key = keyOf(item))))(source);
  };
}

function splitBeforeStep(startsGroup) {
  return (source) => {
    let group = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item === END && group.length > 0 ? group.splice(0) : item;
        if (startsGroup(item) && group.length > 0) {
          const finished = group;
          group = [item];
          return finished;
        }
        group.push(item);
      }
    };
  };
}

function splitAfterStep(endsGroup) {
  return (source) => {
    const group = [];
    return () => {
      for (;;) {
        const item = source.pull();
        if (isSignal(item))
          return item === END && group.length > 0 ? group.splice(0) : item;
        group.push(item);
        if (endsGroup(item))
          return group.splice(0);
      }
    };
  };
}

function splitOnStep(isDelimiter) {
  return (source) => {
    const group = [];
    let done = false;
    return () => {
      while (!done) {
        const item = source.pull();
        if (item === WAIT)
          return WAIT;
        done = item === END;
        if (isSignal(item) || isDelimiter(item))
          return group.splice(0);
        group.push(item);
      }
      return END;
    };
  };
}

/** What every operator is built on. Each family of operators extends the one before it, and `Stream` is the last. */
class StreamCore {
  constructor(open) {
    this.open = open;
  }

  pipe(step) {
    return this.create((walk) => new Cursor(step(this.open(walk))));
  }

  /** Makes a stream that, when first read, lets `begin` work on this one and choose the cursor that carries on. */
  handOver(begin) {
    return this.create((walk) => {
      const source = this.open(walk);
      return new Cursor(ended, undefined, () => begin(source, walk));
    });
  }

  /** Opens the last part of a walk. A stream is opened directly, so that it can hand over in its turn. */
  openLast(part, walk) {
    return part instanceof StreamCore ? part.open(walk) : readIterable(part, walk);
  }

  run(terminal) {
    const walk = new Set();
    const errors = [];
    let result;
    try {
      result = terminal(this.open(walk))();
    }
    catch (error) {
      errors.push(error);
    }
    close(walk, errors);
    return result;
  }

  [Symbol.iterator]() {
    const walk = new Set();
    try {
      return new StreamIterator(this.open(walk), walk);
    }
    catch (error) {
      return abort(walk, error);
    }
  }
}

class StreamIterator {
  constructor(cursor, walk) {
    this.cursor = cursor;
    this.walk = walk;
  }

  next() {
    let value;
    let done = true;
    try {
      const item = this.cursor.pull();
      if (!isSignal(item)) {
        value = item;
        done = false;
      }
    }
    catch (error) {
      this.stop([error]);
    }
    if (done)
      this.stop([]);
    // A result that is made in one place only can be optimised away in a for…of loop.
    return { value, done };
  }

  return() {
    this.stop([]);
    return { value: undefined, done: true };
  }

  /** `yield*` passes on to this an error that is thrown into its generator. */
  throw(error) {
    return this.stop([error]);
  }

  [Symbol.iterator]() {
    return this;
  }

  stop(errors) {
    this.cursor = new Cursor(ended);
    close(this.walk, errors);
  }
}

class StreamBasics extends StreamCore {
  /**
   * Transforms each item.
   * @example
   * stream([1, 2, 3]).map((n) => n * 2).toArray();
   * // => [2, 4, 6]
   */
  map(transform) {
    checkFunction(transform);
    return this.create((walk) => {
      const source = this.open(walk);
      if (!source.fused)
        return new Cursor(mapStep(transform)(source));
      source.fused.transform = transform;
      source.fused = undefined;
      return source;
    });
  }

  /**
   * Keeps the items that pass a test.
   * @example
   * stream([1, 2, 3, 4]).filter((n) => n % 2 === 0).toArray();
   * // => [2, 4]
   */
  filter(test) {
    checkFunction(test);
    return this.create((walk) => {
      const source = this.open(walk);
      if (source.fused) {
        source.fused.filters.push({ test, index: 0 });
        return source;
      }
      const fused = nothingFused();
      const cursor = new Cursor(filterStep(test, fused)(source));
      cursor.fused = fused;
      return cursor;
    });
  }

  /**
   * Replaces each item with any number of items. As with the native helper, a string is refused, not split up.
   * @example
   * stream(["a b", "c"]).flatMap((line) => line.split(" ")).toArray();
   * // => ["a", "b", "c"]
   */
  flatMap(expand) {
    const parts = this.map(expand);
    return this.create((walk) => {
      const source = this.openLast(parts, walk);
      let inner = new Cursor(ended);
      return new Cursor(() => {
        for (;;) {
          const item = inner.pull();
          if (!isSignal(item))
            return item;
          const part = source.pull();
          if (isSignal(part))
            return part;
          checkFlattenable(part);
          const isIterable = Array.isArray(part) || hasMethod(part, Symbol.iterator);
          inner = isIterable ? readIterable(part, walk) : readIterator(part, walk);
        }
      });
    });
  }

  /**
   * Transforms each item, and leaves out results that are `null` or `undefined`.
   * @example
   * stream([{ age: 0 }, {}, { age: 7 }]).mapNotNull((person) => person.age).toArray();
   * // => [0, 7]
   */
  mapNotNull(transform) {
    return this.map((item) => transform(item)).filter(isPresent);
  }

  /**
   * Pairs each item with its position, as `[index, item]`.
   * @example
   * stream(["a", "b"]).entries().toArray();
   * // => [[0, "a"], [1, "b"]]
   */
  entries() {
    return this.map((item, index) => [index, item]);
  }

  /**
   * Keeps the first `count` items, and reads no further.
   * @example
   * stream([1, 2, 3]).take(2).toArray();
   * // => [1, 2]
   */
  take(count) {
    return this.pipe(takeStep(toCount(count)));
  }

  /**
   * Skips the first `count` items.
   * @example
   * stream([1, 2, 3]).drop(2).toArray();
   * // => [3]
   */
  drop(count) {
    const total = toCount(count);
    return this.handOver((source) => {
      let left = total;
      while (left > 0 && !isSignal(source.pull()))
        left--;
      return source;
    });
  }

  /**
   * Keeps items until one fails a test. That item is read, but not passed on.
   * @example
   * stream([1, 2, 9, 3]).takeWhile((n) => n < 5).toArray();
   * // => [1, 2]
   */
  takeWhile(test) {
    return this.pipe(takeWhileStep(test));
  }

  /**
   * Skips items until one fails a test, and keeps that one and all after it.
   * @example
   * stream([1, 2, 9, 3]).dropWhile((n) => n < 5).toArray();
   * // => [9, 3]
   */
  dropWhile(test) {
    return this.handOver((source) => {
      let item = source.pull();
      while (!isSignal(item) && test(item))
        item = source.pull();
      return isSignal(item) ? source : new Cursor(ended, [item], () => source);
    });
  }

  /**
   * Gives the running result after each item. Without an initial value, the first item is the first result.
   * @example
   * stream([1, 2, 3]).scan((total, n) => total + n, 10).toArray();
   * // => [11, 13, 16]
   */
  scan(add, ...initial) {
    return this.pipe((source) => {
      let result = initial.length > 0 ? initial[0] : END;
      return mapStep((item) => (result = isSignal(result) ? item : add(result, item)))(source);
    });
  }

  /**
   * Runs an action on each item as it passes.
   * @example
   * const seen = [];
   * stream([1, 2, 3]).tap((n) => seen.push(n)).map(() => seen.length).toArray();
   * // => [1, 2, 3]
   */
  tap(action) {
    return this.map((item) => {
      action(item);
      return item;
    });
  }

  /**
   * Carries on with the items of other iterables. Each is opened only when its turn comes.
   * @example
   * stream([1]).concat([2, 3], [4]).toArray();
   * // => [1, 2, 3, 4]
   */
  concat(...others) {
    others.forEach(checkIterable);
    const parts = [this, ...others];
    const openFrom = (index, walk) => {
      const part = parts[index];
      if (index === others.length)
        return this.openLast(part, walk);
      const source = readIterable(part, walk);
      return new Cursor(() => source.pull(), undefined, () => openFrom(index + 1, walk));
    };
    return this.create((walk) => openFrom(0, walk));
  }

  /**
   * Puts items in front.
   * @example
   * stream([3]).prepend(1, 2).toArray();
   * // => [1, 2, 3]
   */
  prepend(...items) {
    return this.create((walk) => {
      const source = this.open(walk);
      return new Cursor(ended, items, () => source);
    });
  }

  /**
   * Puts a separator between each two items.
   * @example
   * stream(["a", "b", "c"]).intersperse("/").toArray();
   * // => ["a", "/", "b", "/", "c"]
   */
  intersperse(separator) {
    return this.pipe(intersperseStep(separator));
  }

  /**
   * Keeps the first item with each key, wherever the repeats are. It remembers every key; `dedupe` looks only at neighbours.
   * @example
   * stream(["ant", "bee", "asp"]).distinct((word) => word[0]).toArray();
   * // => ["ant", "bee"]
   */
  distinct(keyOf = identity) {
    return this.pipe(distinctStep(keyOf));
  }

  /**
   * Sorts by a comparator, or else by `<` and `>`, so numbers sort as numbers. It reads every item first. Ties keep their order.
   * @example
   * stream([10, 9, 1]).sorted().toArray();
   * // => [1, 9, 10]
   */
  sorted(compare = naturalOrder) {
    return this.handOver((source) => new Cursor(ended, sortItems(toArrayStep()(source)(), compare)));
  }

  /**
   * Keeps the items whose key is among `keys`, with their order and repeats. `keys` is read once, when first needed.
   * @example
   * stream([3, 1, 2, 3]).intersect([2, 3]).toArray();
   * // => [3, 2, 3]
   */
  intersect(keys, keyOf = identity) {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter((item) => has(keyOf(item)));
  }

  /**
   * Keeps the items whose key is not among `keys`, with their order and repeats. `keys` is read once, when first needed.
   * @example
   * stream([{ id: 1 }, { id: 2 }]).difference([1], (row) => row.id).toArray();
   * // => [{ id: 2 }]
   */
  difference(keys, keyOf = identity) {
    checkIterable(keys);
    const has = membership(keys);
    return this.filter((item) => !has(keyOf(item)));
  }
}

class StreamRuns extends StreamBasics {
  /**
   * Groups consecutive items for as long as each belongs with the one just before it.
   * To compare with the group's first item instead, use `groupFromFirst`.
   * @example
   * stream([1, 2, 3, 7, 8]).groupRuns((previous, next) => next - previous === 1).toArray();
   * // => [[1, 2, 3], [7, 8]]
   */
  groupRuns(together) {
    checkFunction(together);
    return this.pipe(groupRunsStep(undefined, together));
  }

  /**
   * Starts a new group between each two neighbours that pass a test. It is the opposite way to say `groupRuns`.
   * @example
   * stream([1, 2, 3, 7, 8]).splitWhen((previous, next) => next - previous > 1).toArray();
   * // => [[1, 2, 3], [7, 8]]
   */
  splitWhen(apart) {
    return this.groupRuns((previous, next) => !apart(previous, next));
  }

  /**
   * Groups consecutive items that have the same key. To gather equal keys from anywhere, use `groupBy`.
   * @example
   * stream(["ant", "asp", "bee", "ape"]).groupRunsBy((word) => word[0]).toArray();
   * // => [["ant", "asp"], ["bee"], ["ape"]]
   */
  groupRunsBy(keyOf) {
    checkFunction(keyOf);
    return this.pipe(groupRunsStep(keyOf));
  }

  /**
   * Groups consecutive items for as long as each belongs with the first of its group.
   * @example
   * stream([0, 4, 8, 12, 16]).groupFromFirst((first, next) => next - first < 10).toArray();
   * // => [[0, 4, 8], [12, 16]]
   */
  groupFromFirst(together) {
    return this.foldRuns((first) => [first], (group, next) => together(group[0], next), append);
  }

  /**
   * Splits at delimiters and leaves them out. As with a string's `split`, groups may be empty, and no items give one empty group.
   * @example
   * stream([1, 0, 0, 2, 3]).splitOn((n) => n === 0).toArray();
   * // => [[1], [], [2, 3]]
   */
  splitOn(isDelimiter) {
    return this.pipe(splitOnStep(isDelimiter));
  }

  /**
   * Starts a new group at each item that passes a test. No group is empty.
   * @example
   * stream(["# a", "one", "# b", "two"]).splitBefore((line) => line.startsWith("#")).toArray();
   * // => [["# a", "one"], ["# b", "two"]]
   */
  splitBefore(startsGroup) {
    return this.pipe(splitBeforeStep(startsGroup));
  }

  /**
   * Ends a group with each item that passes a test. No group is empty.
   * @example
   * stream(["a", "b;", "c;", "d"]).splitAfter((word) => word.endsWith(";")).toArray();
   * // => [["a", "b;"], ["c;"], ["d"]]
   */
  splitAfter(endsGroup) {
    return this.pipe(splitAfterStep(endsGroup));
  }

  /**
   * Counts each run of equal items, as `[first, count]`. Items are compared with the first of their run.
   * @example
   * stream("aaabaa").runLengths().toArray();
   * // => [["a", 3], ["b", 1], ["a", 2]]
   */
  runLengths(same = sameValueZero) {
    return this.foldRuns((first) => [first, 1], (run, next) => same(run[0], next), (run) => [run[0], run[1] + 1]);
  }

  /**
   * Leaves out each item that is the same as the last one kept. To drop repeats from anywhere, use `distinct`.
   * @example
   * stream([1, 1, 2, 2, 1]).dedupe().toArray();
   * // => [1, 2, 1]
   */
  dedupe(same = sameValueZero) {
    return this.pipe((source) => {
      let lastKept = END;
      return filterStep((item) => {
        if (!isSignal(lastKept) && same(lastKept, item))
          return false;
        lastKept = item;
        return true;
      })(source);
    });
  }

  /**
   * Keeps the first of each run of items that have the same key.
   * @example
   * stream(["ant", "asp", "bee", "ape"]).dedupeBy((word) => word[0]).toArray();
   * // => ["ant", "bee", "ape"]
   */
  dedupeBy(keyOf) {
    return this.pipe(dedupeByStep(keyOf));
  }

  /**
   * Merges each run into one item. The test sees neighbours as they were in the source; in `coalesce` it sees the merged item.
   * @example
   * stream([1, 2, 3, 9]).collapse((previous, next) => next - previous === 1, (sum, n) => sum + n).toArray();
   * // => [6, 9]
   */
  collapse(together, merge) {
    return this.pipe(foldRunsStep(identity, (_, previous, next) => together(previous, next), merge));
  }

  /**
   * Merges each item into the one before it, for as long as it belongs with what has been merged so far.
   * @example
   * stream(["a", "b", "c", "d"]).coalesce((line) => line.length < 3, (line, word) => `${line} ${word}`).toArray();
   * // => ["a b", "c d"]
   */
  coalesce(together, merge) {
    return this.foldRuns(identity, together, merge);
  }

  /**
   * Boils each run down to a state of any type: `start` makes it from the run's first item, and `add` gives it with one more,
   * for as long as the next item belongs with the state.
   * @example
   * stream([4, 5, 9]).foldRuns((n) => [n, n], ([, to], n) => n === to + 1, ([from], n) => [from, n]).toArray();
   * // => [[4, 5], [9, 9]]
   */
  foldRuns(start, together, add) {
    return this.pipe(foldRunsStep(start, (state, _, next) => together(state, next), add));
  }
}

class StreamLookahead extends StreamRuns {
  /**
   * Pairs each item with the one after it.
   * @example
   * stream([1, 4, 9]).pairwise().toArray();
   * // => [[1, 4], [4, 9]]
   */
  pairwise() {
    return this.pipe(pairwiseStep());
  }

  /**
   * Gives every stretch of `size` consecutive items, moving on by one each time. Fewer items than that give none.
   * @example
   * stream([1, 2, 3, 4]).windows(3).toArray();
   * // => [[1, 2, 3], [2, 3, 4]]
   */
  windows(size) {
    return this.pipe(windowsStep(size));
  }

  /**
   * Cuts the items into batches of `size`. A short last batch is kept, unless you ask to `"drop"` it or `"throw"` a RangeError.
   * @example
   * stream([1, 2, 3, 4, 5]).chunks(2).toArray();
   * // => [[1, 2], [3, 4], [5]]
   */
  chunks(size, short = "keep") {
    return this.pipe(chunksStep(size, short));
  }

  /**
   * Says of each item whether it is the first and whether it is the last. It reads one item ahead.
   * @example
   * stream(["a", "b"]).withEnds().toArray();
   * // => [{ value: "a", isFirst: true, isLast: false }, { value: "b", isFirst: false, isLast: true }]
   */
  withEnds() {
    return this.pipe(withEndsStep());
  }

  /**
   * Gives each item with the ones before and after it, which are `undefined` at the ends. It reads one item ahead.
   * @example
   * stream([1, 2]).withNeighbors().toArray();
   * // => [{ previous: undefined, value: 1, next: 2 }, { previous: 1, value: 2, next: undefined }]
   */
  withNeighbors() {
    return this.pipe(withNeighborsStep());
  }

  /**
   * Transforms the first item in one way, and the rest in another or not at all.
   * @example
   * stream(["one", "two"]).mapFirst((word) => word.toUpperCase()).toArray();
   * // => ["ONE", "two"]
   */
  mapFirst(first, rest) {
    if (rest)
      return this.map((item, index) => (index === 0 ? first(item) : rest(item)));
    return this.headTail((head, tail) => tail.prepend(first(head)));
  }

  /**
   * Builds a stream from the first item and the stream of the rest, which can be walked once. No items give no items.
   * The callback may recurse to any depth, if what it adds on each level is `prepend`, `concat` in front of the recursion, or
   * `filter`, `drop`, `dropWhile` or a one-argument `mapFirst` on the tail.
   * @example
   * stream(["id", "1", "2"]).headTail((name, cells) => cells.map((cell) => ({ [name]: cell }))).toArray();
   * // => [{ id: "1" }, { id: "2" }]
   */
  headTail(build) {
    return this.handOver((source, walk) => {
      const head = source.pull();
      return isSignal(head) ? new Cursor(ended) : this.openLast(build(head, this.create(onlyOnce(source))), walk);
    });
  }

  /**
   * Lets at most `max` items through in each window of time, and drops the rest. A window opens at its first item and lasts `span`.
   * @example
   * stream([0, 45, 47, 60, 61, 62]).limitPerWindow(2, 60, (seconds) => seconds).toArray();
   * // => [0, 45, 60, 61]
   */
  limitPerWindow(max, span, timeOf) {
    checkRate(max, span);
    return this.pipe(limitPerWindowStep(max, span, timeOf));
  }
}

class StreamTerminals extends StreamLookahead {
  /**
   * Gathers the items in a new array.
   * @example
   * stream("abc").toArray();
   * // => ["a", "b", "c"]
   */
  toArray() {
    return this.run(toArrayStep());
  }

  /**
   * Gathers the items in a new Set.
   * @example
   * stream([1, 2, 1]).toSet();
   * // => new Set([1, 2])
   */
  toSet() {
    return this.reduce((set, item) => set.add(item), new Set());
  }

  /**
   * Makes a Map with an entry from each item. When a key comes again, `merge` combines the values, or else the last wins.
   * @example
   * stream(["ant", "bee", "aphid"]).toMap((word) => word[0], (word) => word.length, Math.max);
   * // => new Map([["a", 5], ["b", 3]])
   */
  toMap(keyOf, valueOf, merge) {
    return this.reduce((map, item) => {
      const key = keyOf(item);
      const value = valueOf(item);
      return map.set(key, merge && map.has(key) ? merge(map.get(key), value) : value);
    }, new Map());
  }

  /**
   * Groups the items by key, in a Map in order of first appearance. A collector boils each group down as it goes.
   * @example
   * stream(["ant", "bee", "asp"]).groupBy((word) => word[0]);
   * // => new Map([["a", ["ant", "asp"]], ["b", ["bee"]]])
   */
  groupBy(keyOf, collector) {
    return this.run(groupStep(keyOf, false, collector));
  }

  /**
   * Groups like `groupBy`, but puts each item under every one of its keys.
   * @example
   * stream(["a b", "b"]).groupByEach((tags) => tags.split(" "));
   * // => new Map([["a", ["a b"]], ["b", ["a b", "b"]]])
   */
  groupByEach(keysOf, collector) {
    return this.run(groupStep(keysOf, true, collector));
  }

  /**
   * Separates the items that pass a test from the rest, as `[matching, rest]`.
   * @example
   * stream([1, 2, 3]).partition((n) => n > 1);
   * // => [[2, 3], [1]]
   */
  partition(test) {
    return this.run(partitionStep(test));
  }

  /**
   * Puts each item in the first group where it conflicts with no member. That does not always give the fewest groups.
   * @example
   * stream([1, 2, 3, 4]).partitionApart((member, n) => n - member === 1);
   * // => [[1, 3], [2, 4]]
   */
  partitionApart(conflict) {
    const groups = [];
    this.forEach((item) => {
      const home = groups.find((group) => !group.some((member) => conflict(member, item)));
      if (home)
        home.push(item);
      else
        groups.push([item]);
    });
    return groups;
  }

  /**
   * Takes up to `limit` items and says whether there are more, by reading one further. To keep that item, use `peekable`.
   * @example
   * stream([1, 2, 3]).takeWithMore(2);
   * // => { items: [1, 2], hasMore: true }
   */
  takeWithMore(limit) {
    checkLimit("limit", limit, 0);
    return toPage(this.take(limit + 1).toArray(), limit);
  }

  /**
   * Says whether the items are in order, by a comparator or else by `>`. It stops at the first that is not. Ties are in order.
   * @example
   * stream([1, 2, 2, 10]).isSorted();
   * // => true
   */
  isSorted(compare = naturalOrder) {
    return !this.pairwise().some((pair) => compare(pair[0], pair[1]) > 0);
  }

  /**
   * Counts the items, or those that pass a test.
   * @example
   * stream([1, 2, 3]).count((n) => n > 1);
   * // => 2
   */
  count(test) {
    return this.reduce((count, item) => (!test || test(item) ? count + 1 : count), 0);
  }

  /**
   * Adds up the items, or a number from each, from left to right. No items give 0.
   * @example
   * stream(["a", "bcd"]).sum((word) => word.length);
   * // => 4
   */
  sum(valueOf) {
    return this.reduce((total, item) => total + (valueOf ? valueOf(item) : item), 0);
  }

  /**
   * Gives the mean of the items, or of a number from each. No items give `undefined`.
   * @example
   * stream([1, 2, 6]).average();
   * // => 3
   */
  average(valueOf) {
    let count = 0;
    const total = this.sum((item) => {
      count++;
      return valueOf ? valueOf(item) : item;
    });
    return count > 0 ? total / count : undefined;
  }

  /**
   * Finds the item with the least key, and the first of them in a tie. No items give `undefined`.
   * @example
   * stream(["ccc", "a", "b"]).minBy((word) => word.length);
   * // => "a"
   */
  minBy(keyOf) {
    return this.run(bestStep(keyOf, false));
  }

  /**
   * Finds the item with the greatest key, and the first of them in a tie. No items give `undefined`.
   * @example
   * stream(["a", "bb", "cc"]).maxBy((word) => word.length);
   * // => "bb"
   */
  maxBy(keyOf) {
    return this.run(bestStep(keyOf, true));
  }

  /**
   * Joins the items into a string, as an array's `join` does.
   * @example
   * stream([1, null, 3]).join("-");
   * // => "1--3"
   */
  join(separator) {
    return this.toArray().join(separator);
  }

  /**
   * Gives the first item, or `undefined` if there is none.
   * @example
   * stream([7, 8]).first();
   * // => 7
   */
  first() {
    return this.find(() => true);
  }

  /**
   * Gives the last item, or `undefined` if there is none.
   * @example
   * stream([7, 8]).last();
   * // => 8
   */
  last() {
    return this.reduce((_, item) => item, undefined);
  }

  /**
   * Gives the first item that passes a test, or `undefined`.
   * @example
   * stream([1, 6, 8]).find((n) => n > 5);
   * // => 6
   */
  find(test) {
    checkFunction(test);
    return this.run(findStep(test, true))[0];
  }

  /**
   * Says whether any item passes a test. It stops at the first that does.
   * @example
   * stream([1, 6]).some((n) => n > 5);
   * // => true
   */
  some(test) {
    checkFunction(test);
    return this.run(findStep(test, true)).length > 0;
  }

  /**
   * Says whether all items pass a test. It stops at the first that does not.
   * @example
   * stream([1, 6]).every((n) => n > 5);
   * // => false
   */
  every(test) {
    checkFunction(test);
    return this.run(findStep(test, false)).length === 0;
  }

  /**
   * Combines the items into one result. Without an initial value it starts from the first item, and no items are a TypeError.
   * @example
   * stream([2, 3, 4]).reduce((product, n) => product * n, 1);
   * // => 24
   */
  reduce(add, ...initial) {
    checkFunction(add);
    if (initial.length > 0)
      return this.run(reduceStep(add, initial[0]));
    return checkReduced(this.run(reduceStep(seededByFirst(add), END)));
  }

  /**
   * Runs an action on each item.
   * @example
   * const seen = [];
   * stream(["a", "b"]).forEach((letter, index) => seen.push(letter + index));
   * seen;
   * // => ["a0", "b1"]
   */
  forEach(action) {
    checkFunction(action);
    this.run(reduceStep((_, item, index) => action(item, index), undefined));
  }

  /**
   * Boils the items down with a collector: any object with `start()`, `add(container, item)`, which gives the container,
   * and perhaps `finish(container)`.
   * @example
   * stream([1, 2]).collect({ start: () => "", add: (text, n) => text + n, finish: (text) => `<${text}>` });
   * // => "<12>"
   */
  collect(collector) {
    return finish(collector, this.reduce((container, item) => collector.add(container, item), collector.start()));
  }
}

/** A lazy sequence. Nothing is read until a terminal method or a loop asks, and each walk starts afresh from the source. */
class Stream extends StreamTerminals {
  create(open) {
    return new Stream(open);
  }
}

/**
 * Makes a lazy stream of an array, string, Set, Map, generator or any other iterable. It can be walked again if its source can.
 * @example
 * stream(new Set([1, 2, 3])).map((n) => n * n).toArray();
 * // => [1, 4, 9]
 */
function stream(source) {
  checkIterable(source);
  return source instanceof Stream ? source : new Stream((walk) => readIterable(source, walk));
}

/**
 * Counts from `start` up to but not including `end`, or down if `step` is negative.
 * @example
 * range(0, 10, 3).toArray();
 * // => [0, 3, 6, 9]
 */
function range(start, end, step = 1) {
  if (!Number.isFinite(step) || step === 0)
    throw new RangeError(`step must be a finite number other than 0, not ${step}`);
  return new Stream(() => {
    let index = 0;
    return new Cursor(() => {
      // Multiplying keeps the rounding errors of a fractional step from adding up.
      const value = start + step * index++;
      return (step > 0 ? value < end : value > end) ? value : END;
    });
  });
}

/**
 * Makes an endless stream of `seed`, `next(seed)`, and so on. Each item is worked out only when it is needed.
 * @example
 * iterate(1, (n) => n * 2).take(4).toArray();
 * // => [1, 2, 4, 8]
 */
function iterate(seed, next) {
  return new Stream(() => {
    let item = seed;
    return new Cursor(() => (item = next(item)), [seed]);
  });
}

/**
 * Walks several iterables in step, giving a tuple each time. It stops with the shortest, and closes the others.
 * @example
 * zip([1, 2, 3], "ab").toArray();
 * // => [[1, "a"], [2, "b"]]
 */
function zip(...sources) {
  sources.forEach(checkIterable);
  return new Stream((walk) => {
    const cursors = sources.map((source) => readIterable(source, walk));
    let done = cursors.length === 0;
    return new Cursor(() => {
      const tuple = [];
      while (!done) {
        const item = cursors[tuple.length].pull();
        if (isSignal(item))
          done = true;
        else if (tuple.push(item) === cursors.length)
          return tuple;
      }
      return END;
    });
  });
}

/**
 * Takes one item from each iterable in turn, until all have run out.
 * @example
 * roundRobin([1, 2, 3], [10], [20, 30]).toArray();
 * // => [1, 10, 20, 2, 30, 3]
 */
function roundRobin(...sources) {
  sources.forEach(checkIterable);
  return new Stream((walk) => {
    const cursors = sources.map((source) => readIterable(source, walk));
    let turn = 0;
    return new Cursor(() => {
      while (cursors.length > 0) {
        turn %= cursors.length;
        const item = cursors[turn++].pull();
        if (!isSignal(item))
          return item;
        cursors.splice(--turn, 1);
      }
      return END;
    });
  });
}

/**
 * Streams a cursor in the style of Java. It calls `hasNext()` once before each `next()`, and nothing else.
 * @example
 * const queue = ["a", "b"];
 * fromCursor({ hasNext: () => queue.length > 0, next: () => queue.shift() }).toArray();
 * // => ["a", "b"]
 */
function fromCursor(cursor) {
  return new Stream(() => {
    let more = true;
    return new Cursor(() => (more && (more = cursor.hasNext()) ? cursor.next() : END));
  });
}

/**
 * Streams an iterator from where it stands, and never closes it, so that you can go on reading it afterwards.
 * @example
 * const letters = ["a", "b", "c"].values();
 * [fromIterator(letters).take(2).toArray(), letters.next().value];
 * // => [["a", "b"], "c"]
 */
function fromIterator(iterator) {
  return new Stream(() => readIterator(iterator, new Set()));
}

module.exports = { fromCursor, fromIterator, iterate, range, roundRobin, stream, zip };
