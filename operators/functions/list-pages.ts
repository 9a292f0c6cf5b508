/**
 * Fetches page 1, 2, 3… of a list, each only when it is needed. It ends before
 * a page that is empty or no array, or after one shorter than `pageSize`.
 * @example
 * const fetchPage = async (page) => [["a", "b"], ["c"]][page - 1];
 * const found = [];
 * for await (const rows of listPages(fetchPage)) found.push(...rows);
 * found;
 * // => ["a", "b", "c"]
 */
export async function* listPages<Rows extends readonly unknown[]>(
  fetchPage: (
    page: number,
  ) => Rows | null | undefined | PromiseLike<Rows | null | undefined>,
  options: { start?: number; pageSize?: number; maxPages?: number } = {},
): AsyncIterable<Rows> {
  const { start = 1, pageSize = 0, maxPages = Infinity } = options;
  for (let count = 0; count < maxPages; count += 1) {
    const rows = await fetchPage(start + count);
    if (!Array.isArray(rows) || rows.length === 0) {
      return;
    }
    yield rows;
    if (rows.length < pageSize) {
      return;
    }
  }
}
