/** The value stored under `key`, computed the first time. */
export function memo<Key, Value>(cache: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key) as Value;
}

/** Like `memo`, keeping only the `limit` entries that were used last. */
export function memoRecent<Key, Value>(cache: Map<Key, Value>, limit: number, key: Key, compute: () => Value): Value {
  const value = memo(cache, key, compute);
  cache.delete(key);
  cache.set(key, value);
  const [oldest] = cache.keys();
  if (cache.size > limit) cache.delete(oldest as Key);
  return value;
}
