/**
 * Fetches pages by number or offset, each only when it is needed, until
 * `hasMore` says that one is the last. It counts from `start` in `step`s.
 * @example
 * const fetchPage = async (n) => ["a", "b", "c"].slice(n * 2 - 2, n * 2);
 * const isFull = (page) => page.length === 2;
 * const found = [];
 * for await (const page of numberedPages(fetchPage, isFull)) found.push(page);
 * found;
 * // => [["a", "b"], ["c"]]
 */
export async function* numberedPages<Page>(
  fetchPage: (position: number) => Page | PromiseLike<Page>,
  hasMore: (page: Page, position: number) => unknown,
  options: {
    start?: number;
    step?: number | ((page: Page) => number);
    maxPages?: number;
  } = {},
): AsyncIterable<Page> {
  const { start = 1, step = 1, maxPages = Infinity } = options;
  let position = start;
  for (let count = 0; count < maxPages; count += 1) {
    const page = await fetchPage(position);
    yield page;
    if (!hasMore(page, position)) {
      return;
    }
    position += typeof step === "function" ? step(page) : step;
  }
}
