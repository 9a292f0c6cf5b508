export interface Message {
  author: string;
  minute: number;
  text: string;
}

/** Messages sent in quick succession share one bubble. */
export function toBursts(messages: Message[]): Message[][] {
  const bursts: Message[][] = [];
  let current: Message[] = [];
  for (const message of messages) {
    if (current.length > 0 && message.minute - current[current.length - 1].minute > 5) {
      bursts.push(current);
      current = [];
    }
    current.push(message);
  }
  if (current.length > 0) bursts.push(current);
  return bursts;
}

export const morning: Message[] = [
  { author: "dev", minute: 0, text: "Build is red" },
  { author: "ops", minute: 2, text: "Looking" },
  { author: "ops", minute: 30, text: "Fixed" },
];

const texts = (burst: Message[]) => burst.map((message) => message.text);

export const bubbles = toBursts(morning).map(texts);
