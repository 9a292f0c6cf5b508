import type { Message } from "./timeline.js";

export class HistoryCursor {
  private position = 0;

  constructor(private readonly messages: Message[]) {}

  hasNext(): boolean {
    return this.position < this.messages.length;
  }

  next(): Message {
    return this.messages[this.position++];
  }
}

const PAGE_SIZE = 2;

/** One page of history, and whether to show "Load more". */
export function loadPage(messages: Message[]): { page: Message[]; hasMore: boolean } {
  const cursor = new HistoryCursor(messages);
  const page: Message[] = [];
  while (cursor.hasNext() && page.length < PAGE_SIZE) {
    page.push(cursor.next());
  }
  return { page, hasMore: cursor.hasNext() };
}
