/** The bytes that the syntax of N-Quads is made of. */
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const NINE = 0x39;
export const COLON = 0x3a;
export const LESS = 0x3c;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const AT = 0x40;
export const BACKSLASH = 0x5c;
export const CARET = 0x5e;
export const UNDERSCORE = 0x5f;

/** A table with 1 for each byte that matches, taken as the character of the same number. */
export function byteClass(pattern: RegExp): Uint8Array {
  return new Uint8Array(256).map((_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

/** The first position from `start` whose byte is not in the class. There must be one. */
export function skipClass(members: Uint8Array, bytes: Uint8Array, start: number): number {
  let at = start;
  while (members[bytes[at]] === 1) at++;
  return at;
}

/** Whether the bytes from `at` spell `text`, in which each character stands for one byte. */
export function spells(bytes: Uint8Array, at: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (bytes[at + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}

export function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}
