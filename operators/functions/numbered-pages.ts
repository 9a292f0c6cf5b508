/**
 * Fetches pages by number or offset, each only when it is needed, until
 * `hasMore` says that one is the last or the caller stops. It counts from
 * `start` in `step`s.
 * @example
 * const fetchPage = async (page) => ({ text: "abc"[page - 1], total: 3 });
 * const hasMore = ({ total }, page) => page < total;
 * let text = "";
 * for await (const page of numberedPages(fetchPage, { hasMore })) text += page.text;
 * text;
 * // => "abc"
 */
export async function* numberedPages<Page>(
  fetchPage: (position: number) => Page | PromiseLike<Page>,
  options: {
    start?: number;
    step?: number | ((page: Page) => number);
    hasMore?: (page: Page, position: number) => unknown;
    maxPages?: number;
  } = {},
): AsyncIterable<Page> {
  const { start = 1, step = 1, hasMore, maxPages = Infinity } = options;
  let position = start;
  for (let count = 0; count < maxPages; count += 1) {
    const page = await fetchPage(position);
    yield page;
    if (hasMore && !hasMore(page, position)) {
      return;
    }
    position += typeof step === "function" ? step(page) : step;
  }
}
