/**
 * Fetches one page after another, each only when it is needed. The first request
 * gets no token, and each later one the token that `nextOf` finds in the page
 * before. It ends when there is no token. Given `hasMore`, it ends when that says
 * so, and given `endsAt`, at that token.
 * @example
 * const book = { start: { text: "a", next: "end" }, end: { text: "b" } };
 * const open = async (token = "start") => book[token];
 * let text = "";
 * for await (const page of pages(open, ({ next }) => next)) text += page.text;
 * text;
 * // => "ab"
 */
export async function* pages<Page, Token = string>(
  fetchPage: (token: Token | undefined) => Page | PromiseLike<Page>,
  nextOf: (page: Page) => Token | null | undefined,
  options: {
    hasMore?: (page: Page) => unknown;
    endsAt?: string | number;
    maxPages?: number;
  } = {},
): AsyncIterable<Page> {
  const { hasMore, endsAt, maxPages = Infinity } = options;
  let token: Token | undefined;
  for (let count = 0; count < maxPages; count += 1) {
    const page = await fetchPage(token);
    yield page;
    if (hasMore && !hasMore(page)) {
      return;
    }
    token = nextOf(page) as Token | undefined;
    if (endsAt === undefined ? !hasMore && !token : token === endsAt) {
      return;
    }
  }
}
