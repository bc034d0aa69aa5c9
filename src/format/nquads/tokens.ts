/**
 * Finds where the tokens of a line end, without checking what is in them. Every line ends in a line
 * break, at which each loop stops, so none needs a bound.
 */
import { excerpt } from '../../errors.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { skipWordsWithout } from '../../value/words.ts';
import {
  AT,
  BACKSLASH,
  byteClass,
  CARET,
  DOT,
  GREATER,
  isLineBreak,
  LESS,
  QUOTE,
  SPACE,
  skipClass,
  TAB,
} from '../ascii.ts';
import { Fault } from '../fault.ts';

const IN_LINE = byteClass(/[^\r\n]/);
const IN_IRI = byteClass(/[^>\r\n]/);
const IN_TEXT = byteClass(/[^"\\\r\n]/);
const IN_LABEL = byteClass(/[\w.\-\x80-\xff]/);
const IN_BARE = byteClass(/[\w.+-]/);
const IN_TAG = byteClass(/[A-Za-z0-9-]/);

const BARE = /^(?:[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)|true|false)(?=\.?$)/;

/** Enough bytes for any excerpt. */
const SHOWN_BYTES = 400;

export function skipSpace(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return at;
}

/** The position of the next line break. */
export function lineEnd(bytes: Uint8Array, start: number): number {
  return skipClass(IN_LINE, bytes, start);
}

function restOfLine(bytes: Uint8Array, at: number): string {
  return excerpt(decodeUtf8(bytes, at, Math.min(lineEnd(bytes, at), at + SHOWN_BYTES)), 60);
}

/** The fault of finding something else at `at`. A hint is a whole sentence. */
export function expected(what: string, bytes: Uint8Array, at: number, hint?: string): Fault {
  const found = isLineBreak(bytes[at]) ? 'the end of the line' : `'${restOfLine(bytes, at)}'`;
  return new Fault(`Expected ${what}, but found ${found}.${hint ? ` ${hint}` : ''}`);
}

/** The end of the IRI whose `<` is at `start`, and which is known to go on until `from`. */
export function iriEnd(bytes: Uint8Array, start: number, from: number): number {
  const at = skipClass(IN_IRI, bytes, from);
  if (bytes[at] === GREATER) return at + 1;
  throw new Fault(`The IRI '${restOfLine(bytes, start)}' has no closing > on its line.`);
}

/** The end of the blank node whose `_:` is at `start`. A last dot is not part of a label. */
export function blankEnd(bytes: Uint8Array, start: number): number {
  let at = skipClass(IN_LABEL, bytes, start + 2);
  while (bytes[at - 1] === DOT) at--;
  return at;
}

/** The end of the number or boolean of Turtle at `start`, or `start` if there is none. */
export function bareEnd(bytes: Uint8Array, start: number): number {
  const [bare = ''] = BARE.exec(decodeUtf8(bytes, start, skipClass(IN_BARE, bytes, start))) ?? [];
  return start + bare.length;
}

/** The position of the quote that closes the one at `start`. The text is known to be plain until `from`. */
export function closingQuote(bytes: Uint8Array, start: number, from = start + 1): number {
  let at = skipClass(IN_TEXT, bytes, from);
  while (bytes[at] === BACKSLASH && !isLineBreak(bytes[at + 1])) at = skipClass(IN_TEXT, bytes, at + 2);
  if (bytes[at] === QUOTE) return at;
  throw new Fault(
    `The literal '${restOfLine(bytes, start)}' has no closing quote on its line. Write a line break as \\n.`,
  );
}

/** The end of the language tag or datatype that follows a closing quote, or of that quote if none does. */
export function literalEnd(bytes: Uint8Array, view: DataView, quote: number): number {
  const at = skipSpace(bytes, quote + 1);
  if (bytes[at] === AT) return skipClass(IN_TAG, bytes, at + 1);
  if (bytes[at] !== CARET || bytes[at + 1] !== CARET) return quote + 1;
  const datatype = skipSpace(bytes, at + 2);
  if (bytes[datatype] === LESS)
    return iriEnd(bytes, datatype, skipWordsWithout(view, datatype + 1, bytes.length, GREATER, GREATER));
  throw expected('<a datatype IRI> after ^^', bytes, datatype);
}

/** Where the `@` or the datatype of a literal that ends at `end` starts, or `end` if it has neither. */
export function suffixStart(bytes: Uint8Array, quote: number, end: number): number {
  if (end === quote + 1) return end;
  const at = skipSpace(bytes, quote + 1);
  return bytes[at] === AT ? at : skipSpace(bytes, at + 2);
}
