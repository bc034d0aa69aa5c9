import { excerpt, QuadratError } from '../../errors.ts';
import { isRecord, mismatch } from './misfit.ts';

/** What a `json` field holds. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

const MAX_DEPTH = 128;

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

function significantDigits(numeral: string): string {
  const digits = numeral.replace(/[eE].*|\D/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
}

/** Whether a `number` can stand for the numeral without losing any of its digits. */
export function fitsNumber(numeral: string): boolean {
  const [number, digits] = [Number(numeral), significantDigits(numeral)];
  if (!Number.isFinite(number) || digits.length > 100) return false;
  const spellings = [number.toExponential(), number.toExponential(Math.max(digits.length - 1, 0))];
  return spellings.some((spelling) => significantDigits(spelling) === digits);
}

function isPlain(input: unknown): input is Readonly<Record<string, unknown>> {
  return isRecord(input) && Object.getPrototypeOf(Object.getPrototypeOf(input) ?? input) === null;
}

/** Unlike `JSON.stringify`, it keeps `-0`, and refuses whatever would not read back the same. */
export function formatJson(input: unknown, depth = 0): string {
  if (depth > MAX_DEPTH) {
    throw new QuadratError('LIMIT', `JSON may nest at most ${MAX_DEPTH} deep, and may not contain itself.`);
  }
  if (Object.is(input, -0)) return '-0';
  if (input === null || typeof input === 'string' || typeof input === 'boolean' || Number.isFinite(input)) {
    return JSON.stringify(input);
  }
  if (Array.isArray(input)) return `[${Array.from(input, (item) => formatJson(item, depth + 1)).join(',')}]`;
  if (!isPlain(input)) throw mismatch('only what JSON can hold', input);
  const members = Object.keys(input).map(
    (key) => `${JSON.stringify(key)}:${formatJson(input[key], depth + 1)}`,
  );
  return `{${members.join(',')}}`;
}

/** `undefined` if the text is not JSON. A number that would be rounded is an error. */
export function parseJson(text: string): Json | undefined {
  let json: Json;
  try {
    json = JSON.parse(text);
  } catch {
    return undefined;
  }
  for (const [token] of text.matchAll(STRING_OR_NUMBER)) {
    if (token[0] === '"' || fitsNumber(token)) continue;
    throw new QuadratError('TYPE_MISMATCH', `Its JSON holds ${excerpt(token)}, which a number would round.`);
  }
  return json;
}
