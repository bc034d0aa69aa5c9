/** Range requests, as in section 14 of RFC 9110. */
import type { Exchange } from './exchange.ts';
import { Refusal } from './refusal.ts';

/**
 * The bytes that a request asks for, with `end` exclusive, or `undefined` for all of them. Several ranges,
 * a malformed one, and one whose `If-Range` is not `tag` are passed over.
 *
 * @throws 416 if the range has none of the bytes.
 */
export function rangeOf(
  exchange: Exchange,
  size: number,
  tag: string,
): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=[\s,]*(\d*)-(\d*)[\s,]*$/i.exec(exchange.header('range') ?? '') ?? [];
  if (!(first || last) || (exchange.header('if-range') ?? tag) !== tag) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  // The end of an empty value is all of it, which no Content-Range can say.
  if (!first && size === 0 && Number(last) > 0) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  if (start < end) return { start, end };
  exchange.headers['content-range'] = `bytes */${size}`;
  throw new Refusal(416, 'INVALID_ARGUMENT', `The value has ${size} bytes, none of them in that range.`);
}
