import type { Message } from "./timeline.js";

/** How many minutes each message waited for the next. */
export function replyTimes(messages: Message[]): number[] {
  const waits: number[] = [];
  for (let i = 1; i < messages.length; i++) {
    waits.push(messages[i].minute - messages[i - 1].minute);
  }
  return waits;
}

export function textsBy(author: string, messages: Message[]): string[] {
  const texts: string[] = [];
  for (const message of messages) {
    if (message.author === author) texts.push(message.text);
  }
  return texts;
}
