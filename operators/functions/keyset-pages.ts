/**
 * Fetches a list page by page, each only when it is needed. The first request
 * gets no key, and each later one the key of the last row so far. It ends before
 * a page that is empty or no array, or after one shorter than `pageSize`.
 * @example
 * const fetchPage = async (after = 0) => [1, 2, 3].filter((id) => id > after).slice(0, 2);
 * const found = [];
 * for await (const ids of keysetPages(fetchPage, (last) => last)) found.push(ids);
 * found;
 * // => [[1, 2], [3]]
 */
export async function* keysetPages<
  Rows extends readonly unknown[],
  Key = string,
>(
  fetchPage: (
    after: Key | undefined,
  ) => Rows | null | undefined | PromiseLike<Rows | null | undefined>,
  keyOf: (last: Rows[number]) => Key,
  options: { pageSize?: number; maxPages?: number } = {},
): AsyncIterable<Rows> {
  const { pageSize = 0, maxPages = Infinity } = options;
  let after: Key | undefined;
  for (let count = 0; count < maxPages; count += 1) {
    const rows = await fetchPage(after);
    if (!Array.isArray(rows) || rows.length === 0) {
      return;
    }
    yield rows;
    if (rows.length < pageSize) {
      return;
    }
    after = keyOf(rows[rows.length - 1]);
  }
}
