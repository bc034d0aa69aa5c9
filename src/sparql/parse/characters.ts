/** The classes of characters in the grammar's terminals, and where a run of each ends. */

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
export const PERCENT = 0x25;
const PLUS = 0x2b;
export const HYPHEN = 0x2d;
export const DOT = 0x2e;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
const UNDERSCORE = 0x5f;
export const BYTE_ORDER_MARK = 0xfeff;

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function isLetter(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}

/** The value of a hexadecimal digit, or `NaN`. */
export function hexDigit(code: number): number {
  if (isDigit(code)) return code - 0x30;
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x66 ? (code | 0x20) - 0x57 : Number.NaN;
}

/** Whether the code unit at `at`, which is not ASCII, belongs to a PN_CHARS_BASE. */
export function isWideLetter(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code < 0x300) return code >= 0xc0 && code !== 0xd7 && code !== 0xf7;
  if (code < 0x2000) return code >= 0x370 && code !== 0x37e;
  if (code < 0x2190) return code >= 0x2070 || code === 0x200c || code === 0x200d;
  if (code < 0xd800) return code >= 0x3001 || (code >= 0x2c00 && code <= 0x2fef);
  if (code < 0xdc00) return code < 0xdb80 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00;
  if (code < 0xe000) return (text.charCodeAt(at - 1) & 0xfc00) === 0xd800;
  return (code >= 0xf900 && code <= 0xfdcf) || (code >= 0xfdf0 && code <= 0xfffd);
}

/** PN_CHARS_U | [0-9] */
export function startsName(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code > 0x7f ? isWideLetter(text, at) : isLetter(code) || isDigit(code) || code === UNDERSCORE;
}

/** The end of a run of the characters of VARNAME, which are those of PN_CHARS but for `-`. */
export function endOfWord(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isLetter(code) || isDigit(code) || code === UNDERSCORE) continue;
    if (code < 0x80) break;
    const isMark = code === 0xb7 || (code >= 0x300 && code <= 0x36f) || code === 0x203f || code === 0x2040;
    if (!isMark && !isWideLetter(text, at)) break;
  }
  return at;
}

/** The end of `((PN_CHARS | '.')* PN_CHARS)?` */
export function endOfDottedName(text: string, from: number): number {
  let end = from;
  for (let at = from; ; at++) {
    const wordEnd = endOfWord(text, at);
    if (wordEnd > at) end = wordEnd;
    at = wordEnd;
    const code = text.charCodeAt(at);
    if (code === HYPHEN) end = at + 1;
    else if (code !== DOT) return end;
  }
}

export function endOfDigits(text: string, from: number): number {
  let at = from;
  while (isDigit(text.charCodeAt(at))) at++;
  return at;
}

/** The end of the EXPONENT at `at`, or `at` if there is none. */
export function endOfExponent(text: string, at: number): number {
  if ((text.charCodeAt(at) | 0x20) !== 0x65) return at;
  const sign = text.charCodeAt(at + 1);
  const digits = sign === PLUS || sign === HYPHEN ? at + 2 : at + 1;
  return isDigit(text.charCodeAt(digits)) ? endOfDigits(text, digits) : at;
}

export function endOfSpaceAndComments(text: string, from: number): number {
  let isInComment = false;
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === LINE_FEED || code === RETURN) isInComment = false;
    else if (code === HASH) isInComment = true;
    else if (code !== SPACE && code !== TAB && !isInComment) break;
  }
  return at;
}
