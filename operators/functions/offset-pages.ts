/**
 * Fetches a list by offset, each page only when it is needed. It ends before a
 * page that is empty or no array, or after one shorter than `pageSize`. The
 * offset grows by `step`, or else by `pageSize`, or else by the page's length.
 * @example
 * const fetchPage = async (skip) => ["a", "b", "c"].slice(skip, skip + 2);
 * const found = [];
 * for await (const rows of offsetPages(fetchPage, { pageSize: 2 })) found.push(rows);
 * found;
 * // => [["a", "b"], ["c"]]
 */
export async function* offsetPages<Rows extends readonly unknown[]>(
  fetchPage: (
    offset: number,
  ) => Rows | null | undefined | PromiseLike<Rows | null | undefined>,
  options: {
    start?: number;
    step?: number;
    pageSize?: number;
    maxPages?: number;
  } = {},
): AsyncIterable<Rows> {
  const { start = 0, step, pageSize, maxPages = Infinity } = options;
  let offset = start;
  for (let count = 0; count < maxPages; count += 1) {
    const rows = await fetchPage(offset);
    if (!Array.isArray(rows) || rows.length === 0) {
      return;
    }
    yield rows;
    if (rows.length < (pageSize ?? 0)) {
      return;
    }
    offset += step ?? pageSize ?? rows.length;
  }
}
