/** Bounds the work of compiling a pattern in the syntax of RE2, whose own limits allow seconds of it. */
import { checkRanges, checkSize } from './limits.ts';

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]?|\(\?[a-zA-Z-]*\)|\{(\d+)(?:,(\d*))?\}|./gs;

/** What a Unicode property costs, in ranges. */
const PROPERTY_RANGES = 800;
/** Under the flag `i`, each character of a range is looked up: these end beyond ASCII, and beyond U+0FFF. */
const NARROW_RANGE = { token: /-(?:\\|\P{ASCII})/gu, ranges: 150 };
const WIDE_RANGE = { token: /-(?:\\x\{0*[^0}][^}]{3}|[\u1000-\u{10ffff}])/gu, ranges: 4000 };

/** The length with counted repeats written out. */
export function writtenOutSize(pattern: string): number {
  const opened: number[] = [];
  let [size, last] = [0, 0];
  for (const [token, min, max] of pattern.matchAll(TOKEN)) {
    if (min !== undefined) {
      // A count that RE2 refuses is left for it to report.
      const copies = Math.max(Number(max || min), 1);
      if (copies > 1000) continue;
      size += last * (copies - 1);
      last *= copies;
      continue;
    }
    if (token === '(') opened.push(size);
    const own = token.startsWith('\\Q') ? token.length : 1;
    size += own;
    // Flags and an empty quotation are no operand, so a count after them repeats what came before.
    if (token === ')') last = size - (opened.pop() ?? 0);
    else if (!/^(?:\(\?|\\Q\\E|[*+?]$)/.test(token)) last = 1;
  }
  return size;
}

function rangesOf(pattern: string): number {
  const count = (token: RegExp): number => pattern.match(token)?.length ?? 0;
  const folded = /\(\?[a-zA-Z]*i/.test(pattern) ? [NARROW_RANGE, WIDE_RANGE] : [];
  return folded.reduce(
    (total, { token, ranges }) => total + count(token) * ranges,
    count(/\\[pP]/g) * PROPERTY_RANGES,
  );
}

/** @throws `LIMIT` */
export function checkRe2Size(pattern: string): void {
  checkSize(pattern, pattern.length);
  checkSize(pattern, writtenOutSize(pattern));
  checkRanges(pattern, rangesOf(pattern));
}
