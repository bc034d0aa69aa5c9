/** Turns text in any encoding into UTF-8. What cannot be decoded becomes invalid UTF-8, for a reader to report. */
import { describeInput, excerpt, QuadratError } from '../../errors.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { Fault } from '../fault.ts';
import { UNDECODABLE, Utf8Encoder } from './utf8.ts';

type Pieces = AsyncIterable<Uint8Array>;

/** Windows' names for its code pages, which the standard lacks, and one of the standard's that Node lacks. */
const OTHER_LABELS = new Map(
  Object.entries({
    cp874: 'windows-874',
    cp932: 'shift_jis',
    cp936: 'gbk',
    cp949: 'euc-kr',
    cp950: 'big5',
    'iso-8859-16': 'iso-8859-16',
  }),
);

function encodingNamed(label: unknown): string | undefined {
  const other = OTHER_LABELS.get(String(label).toLowerCase());
  if (other) return other;
  try {
    return typeof label === 'string' ? new TextDecoder(label).encoding : undefined;
  } catch {
    return undefined;
  }
}

/** The standard name of an encoding, from any of its labels in the WHATWG Encoding Standard. */
export function resolveEncoding(label: string): string {
  const encoding =
    encodingNamed(label) ?? encodingNamed(String(label).replace(/^utf-?16-?(le|be)$/i, 'utf-16$1'));
  if (encoding) return encoding;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `The encoding must be one such as windows-1252, iso-8859-2 or shift_jis, not ${describeInput(label)}.`,
  );
}

const PAGE_START = /^\s*(?:<!--(?:(?!-->).)*-->\s*)*<(?:!doctype\s+html|html[\s>])/is;
const PAGE_CHARSET = /<meta\s[^>]*charset\s*=\s*["']?([\w:.-]+)[\s"'/>;]/i;

/** Whether `encodingOf` needs no more. It asks little, so that it keeps no typist waiting. */
export function showsEncoding(head: string): boolean {
  if ('<?xml'.startsWith(head.slice(0, 5))) return head.includes('>');
  // What is packed in a zip shows only in the name of its first entry.
  if (head.startsWith('PK\x03\x04')) return false;
  if (PAGE_START.test(head)) return PAGE_CHARSET.test(head);
  return head.length >= 15 || head.includes('\n', 1);
}

/** Without a byte order mark, UTF-16 shows by the zero in its first character, which is ASCII. */
function markedEncoding(head: string): string | undefined {
  if (/^(?:[^\0]\0\0\0|\xff\xfe\0\0|\0\0\0[^\0]|\0\0\xfe\xff)/.test(head)) {
    throw new Fault('The text is UTF-32, which Quadrat does not read. Convert it to UTF-8, as with iconv.');
  }
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (/^(?:\xff\xfe|[^\0]\0)/.test(head)) return 'utf-16le';
  return /^(?:\xfe\xff|\0[^\0])/.test(head) ? 'utf-16be' : undefined;
}

function declaredEncoding(head: string): string | undefined {
  const declaration = PAGE_START.test(head) ? PAGE_CHARSET : /^<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)/;
  const [, label] = declaration.exec(head) ?? [];
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  if (label === undefined || /^utf-?16/i.test(label)) return undefined;
  const encoding = encodingNamed(label);
  if (encoding) return encoding;
  throw new Fault(`The declared encoding "${excerpt(label)}" is unknown. Give one with --encoding.`);
}

/** A mark decides, then the caller's choice, then an XML declaration or a page's charset. */
export function encodingOf(head: string, chosen: string | undefined): string {
  return markedEncoding(head) ?? chosen ?? declaredEncoding(head) ?? 'utf-8';
}

const UNITS_AT_ONCE = 8192;

/** By hand, since `TextDecoder` cannot tell a lone surrogate from a real U+FFFD, nor say where it failed. */
async function* fromUtf16(pieces: Pieces, isLittleEndian: boolean): AsyncGenerator<Uint8Array> {
  const encoder = new Utf8Encoder();
  const pending = new ByteWriter();
  for await (const piece of pieces) {
    pending.append(piece);
    const view = new DataView(pending.bytes.buffer, pending.bytes.byteOffset, pending.length);
    const count = pending.length >> 1;
    for (let done = 0; done < count; done += UNITS_AT_ONCE) {
      const units = new Uint16Array(Math.min(UNITS_AT_ONCE, count - done));
      for (let at = 0; at < units.length; at++) units[at] = view.getUint16((done + at) * 2, isLittleEndian);
      yield encoder.encode(Reflect.apply(String.fromCharCode, undefined, units));
    }
    pending.bytes.copyWithin(0, count * 2, pending.length);
    pending.length -= count * 2;
  }
  yield encoder.flush();
  if (pending.length > 0) throw new Fault('The UTF-16 text ends in half a character: the file is truncated.');
}

/** A code page has no U+FFFD of its own, so each one stands for bytes that could not be decoded. */
function markingFaults(text: string): Uint8Array {
  const writer = new ByteWriter();
  for (const [index, run] of text.split('\ufffd').entries()) {
    if (index > 0) writer.append(UNDECODABLE);
    writer.text(run);
  }
  return writer.view();
}

async function* fromCodePage(pieces: Pieces, encoding: string): AsyncGenerator<Uint8Array> {
  // Node's own decoder gives other characters than the standard does, for much of Korean and Cantonese.
  const { TextDecoder } = await import('@exodus/bytes/encoding.js');
  const decoder = new TextDecoder(encoding);
  for await (const piece of pieces) yield markingFaults(decoder.decode(piece, { stream: true }));
  yield markingFaults(decoder.decode());
}

export function toUtf8(pieces: AsyncGenerator<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  if (encoding === 'utf-8') return pieces;
  return encoding.startsWith('utf-16')
    ? fromUtf16(pieces, encoding === 'utf-16le')
    : fromCodePage(pieces, encoding);
}
