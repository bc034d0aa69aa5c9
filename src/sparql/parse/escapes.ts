/** Undoes the escapes of strings, IRIs and prefixed names. A bad one is reported at its place in the text. */
import { errorAt, excerpt } from '../../errors.ts';
import { BACKSLASH, hexDigit, LINE_FEED, RETURN, TAB } from './characters.ts';

/** The character that ECHAR makes of the one after its backslash. */
function escapedInString(code: number): number | undefined {
  // biome-ignore format: a table
  switch (code) {
    case 0x74: return TAB;
    case 0x6e: return LINE_FEED;
    case 0x72: return RETURN;
    case 0x62: return 0x08;
    case 0x66: return 0x0c;
    case 0x22: case 0x27: case BACKSLASH: return code;
    default: return undefined;
  }
}

const STRETCH = 256;

/** The text from `from` to `to`, with its escapes undone. In a string, a backslash and a letter are an ECHAR. */
export function unescaped(text: string, from: number, to: number, isString: boolean): string {
  const written = text.slice(from, to);
  let result = '';
  let at = from;
  // What has no escapes is taken whole. From each escape on, a stretch is taken a code unit at a time.
  for (let next = written.indexOf('\\'); next >= 0; next = written.indexOf('\\', at - from)) {
    result += text.slice(at, from + next);
    at = from + next;
    const units: number[] = [];
    for (const stretchEnd = Math.min(at + STRETCH, to); at < stretchEnd; ) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH) at = undoEscape(text, at, isString, units);
      else {
        units.push(code);
        at++;
      }
    }
    result += String.fromCharCode.apply(undefined, units);
  }
  return at === from ? written : result + text.slice(at, to);
}

/** Adds what the escape at `at` stands for to `units`, and returns its end. */
function undoEscape(text: string, at: number, isString: boolean, units: number[]): number {
  const letter = text.charCodeAt(at + 1);
  if ((letter | 0x20) !== 0x75) {
    const unit = isString ? escapedInString(letter) : letter;
    if (unit === undefined)
      throw errorAt(
        'SYNTAX',
        text,
        at,
        `${escapeAt(text, at)} is not a valid escape. Write a backslash itself as \\\\.`,
      );
    units.push(unit);
    return at + 2;
  }
  const digits = letter === 0x75 ? 4 : 8;
  const end = at + 2 + digits;
  let point = 0;
  for (let digit = at + 2; digit < end; digit++) point = point * 16 + hexDigit(text.charCodeAt(digit));
  if (Number.isNaN(point))
    throw errorAt('SYNTAX', text, at, `The escape ${escapeAt(text, at)} needs ${digits} hexadecimal digits.`);
  if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) {
    const advice = point > 0x10ffff ? '' : ' Write one beyond U+FFFF as \\U and 8 digits, not as a pair.';
    throw errorAt('SYNTAX', text, at, `The escape ${text.slice(at, end)} names no character.${advice}`);
  }
  if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
  else units.push(point);
  return end;
}

/** The backslash at `at` and the character after it, for a message. */
export function escapeAt(text: string, at: number): string {
  const point = text.codePointAt(at + 1);
  return excerpt(point === undefined ? '\\' : `\\${String.fromCodePoint(point)}`);
}
