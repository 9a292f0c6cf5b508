/** The columns that a line has, and how many of this line's are gone. */
export interface Room {
  readonly width: number;
  readonly used: number;
}

/** Stands for a line break inside a string, which indentation must not touch. */
export const KEPT_BREAK = "\0";

export const ENDLESS: Room = { width: Infinity, used: 0 };

export function dedent(text: string, indent: string): string {
  return text.replace(/\r?\n([ \t]*)/g, (_all, space: string) => `\n${space.slice(indent.length)}`);
}

export function indented(text: string, indent: string): string {
  return text.replace(/\n(?!\n)/g, `\n${indent}`);
}

export function columns(text: string): number {
  return text.replaceAll("\t", "  ").length;
}

export function fits(text: string, { width, used }: Room): boolean {
  return !text.includes("\n") && used + text.split(KEPT_BREAK, 1)[0]!.length <= width;
}

export function after(room: Room, text: string): Room {
  const lastBreak = text.lastIndexOf("\n");
  return { ...room, used: lastBreak < 0 ? room.used + text.length : text.length - lastBreak - 1 };
}
