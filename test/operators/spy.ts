export const BOOM = new Error("boom");

/** An iterator over `items` that logs every call made to it. It can be told to throw at its nth read, or on closing. */
export function spy(items, { log = [], failAt = -1, failToClose = false } = {}) {
  const inner = items[Symbol.iterator]();
  const source = {
    log,
    pulls: 0,
    closes: 0,
    [Symbol.iterator]: () => source,
    next() {
      log.push("pull");
      if (source.pulls++ === failAt) throw BOOM;
      return inner.next();
    },
    return() {
      source.closes++;
      if (failToClose) throw new Error("cannot close");
      return { done: true, value: undefined };
    },
  };
  return source;
}

/** The same iterator behind the asynchronous protocol, taking a while over each call. */
export function delayed(source) {
  const later = (method) => () =>
    Promise.resolve()
      .then()
      .then(() => source[method]());
  return { [Symbol.asyncIterator]: () => ({ next: later("next"), return: later("return") }) };
}

export function* naturals() {
  for (let n = 0; ; n++) yield n;
}

export const tick = () => new Promise((resolve) => setImmediate(resolve));
