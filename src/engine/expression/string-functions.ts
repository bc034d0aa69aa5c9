/** The functions on text. Lengths and positions count code points. */
import { toNumber } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import {
  cutFrom,
  integer,
  isText,
  type Library,
  likewise,
  plain,
  type Result,
  type Text,
  truth,
} from './function.ts';
import { numericOf } from './numeric.ts';

function haveSameLanguage(a: Text, b: Text): boolean {
  return a.kind === 'lang' && b.kind === 'lang' && a.language === b.language && a.direction === b.direction;
}

/** For the functions that look for one text in another, which must be plain or in the same language. */
function searching(search: (text: Text, part: string) => Result): (a: Value, b: Value) => Result {
  return (a, b) =>
    isText(a) && isText(b) && (b.kind === 'string' || haveSameLanguage(a, b))
      ? search(a, b.value)
      : undefined;
}

const isLeadSurrogate = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xd800;

function codePointCount(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if (isLeadSurrogate(text, at)) count--;
  return count;
}

/** The offset that lies a number of code points after another. */
function advance(text: string, offset: number, codePoints: number): number {
  let at = offset;
  for (let left = codePoints; left > 0 && at < text.length; left--) at += isLeadSurrogate(text, at) ? 2 : 1;
  return at;
}

function substring(text: Value, start: Value, length?: Value): Result {
  const [from, count] = [numericOf(start), length && numericOf(length)];
  if (!isText(text) || !from || (length && !count)) return undefined;
  const first = Math.round(toNumber(from));
  const end = count ? first + Math.round(toNumber(count)) : Infinity;
  if (Number.isNaN(first)) return likewise(text, '');
  const offset = advance(text.value, 0, first - 1);
  return cutFrom(text, text.value.slice(offset, advance(text.value, offset, end - Math.max(first, 1))));
}

function concatenate(...parts: Value[]): Result {
  if (!parts.every(isText)) return undefined;
  const value = parts.map((part) => part.value).join('');
  return parts.length > 0 && parts.every((part) => haveSameLanguage(part, parts[0]))
    ? likewise(parts[0], value)
    : plain(value);
}

function encodeForUri(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export const STRING_FUNCTIONS: Library = {
  strlen: (text) => (isText(text) ? integer(codePointCount(text.value)) : undefined),
  substr: substring,
  ucase: (text) => (isText(text) ? likewise(text, text.value.toUpperCase()) : undefined),
  lcase: (text) => (isText(text) ? likewise(text, text.value.toLowerCase()) : undefined),
  contains: searching(({ value }, part) => truth(value.includes(part))),
  strstarts: searching(({ value }, part) => truth(value.startsWith(part))),
  strends: searching(({ value }, part) => truth(value.endsWith(part))),
  strbefore: searching((text, part) => {
    const at = text.value.indexOf(part);
    return at < 0 ? plain('') : cutFrom(text, text.value.slice(0, at));
  }),
  strafter: searching((text, part) => {
    const at = text.value.indexOf(part);
    return at < 0 ? plain('') : cutFrom(text, text.value.slice(at + part.length));
  }),
  encode_for_uri: (text) => (isText(text) ? plain(encodeForUri(text.value)) : undefined),
  concat: concatenate,
};
