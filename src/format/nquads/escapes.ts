/** The escapes of N-Quads literals, on UTF-8. The tables are drawn from the value layer's own rules. */
import { type ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { escapeText, unescapeText } from '../../value/term-syntax.ts';
import { BACKSLASH } from '../ascii.ts';

const LONGEST_ESCAPE = '\\U0010FFFF'.length;

/** The character that each letter stands for after a backslash, or 0. */
const UNESCAPED = new Uint8Array(256);
for (const letter of 'btnfr"\'\\') {
  UNESCAPED[letter.charCodeAt(0)] = unescapeText(`\\${letter}`, 'literal').charCodeAt(0);
}

const HEX_DIGITS = Float64Array.from({ length: 256 }, (_, byte) =>
  Number.parseInt(String.fromCharCode(byte), 16),
);

/** The first byte of U+FFFE and U+FFFF, the only characters beyond ASCII that are escaped. */
const NONCHARACTER_START = 0xef;

const ESCAPED = Array.from({ length: 0x80 }, (_, byte) => escapeText(String.fromCharCode(byte)));
const MAY_NEED_ESCAPE = new Uint8Array(256).map((_, byte) =>
  Number(byte < 0x80 ? ESCAPED[byte].length > 1 : byte === NONCHARACTER_START),
);

/** `NaN` unless all are hexadecimal digits. */
function hexNumber(bytes: Uint8Array, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 16 + HEX_DIGITS[bytes[at]];
  return number;
}

/** Appends the character of the escape at `at`, and gives the position after the escape. */
function writeEscapedCharacter(out: ByteWriter, bytes: Uint8Array, at: number, end: number): number {
  const letter = bytes[at + 1];
  if (UNESCAPED[letter] !== 0) {
    out.byte(UNESCAPED[letter]);
    return at + 2;
  }
  const digits = letter === 0x75 ? 4 : letter === 0x55 ? 8 : 0;
  const after = at + 2 + digits;
  const code = digits > 0 && after <= end ? hexNumber(bytes, at + 2, after) : Number.NaN;
  const isCharacter = code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
  // What is not a character is left to the value layer, which throws with the reason.
  out.text(
    isCharacter
      ? String.fromCodePoint(code)
      : unescapeText(decodeUtf8(bytes, at, Math.min(end, at + LONGEST_ESCAPE)), 'literal'),
  );
  return after;
}

/** Appends the text that `bytes[start, end)` stands for between quotes. */
export function writeUnescaped(out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
  let copied = start;
  for (let at = start; at < end; ) {
    if (bytes[at] !== BACKSLASH) {
      at++;
      continue;
    }
    out.append(bytes, copied, at);
    at = writeEscapedCharacter(out, bytes, at, end);
    copied = at;
  }
  out.append(bytes, copied, end);
}

/** Appends the text in `bytes[start, end)` as canonical N-Quads writes it between quotes. */
export function writeEscaped(out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
  let copied = start;
  for (let at = start; at < end; at++) {
    if (MAY_NEED_ESCAPE[bytes[at]] === 0) continue;
    const isAscii = bytes[at] !== NONCHARACTER_START;
    if (!isAscii && (bytes[at + 1] !== 0xbf || bytes[at + 2] < 0xbe)) continue;
    out.append(bytes, copied, at);
    copied = at + (isAscii ? 1 : 3);
    out.text(isAscii ? ESCAPED[bytes[at]] : escapeText(decodeUtf8(bytes, at, copied)));
  }
  out.append(bytes, copied, end);
}
