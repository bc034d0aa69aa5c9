import { nodeModule } from '../../platform.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { Fault } from '../fault.ts';

const isUtf8 = nodeModule('node:buffer')?.isUtf8;
const textEncoder = new TextEncoder();

/** How U+D800 would be encoded if it were a character. It is not valid UTF-8. */
const SURROGATE = Uint8Array.of(0xed, 0xa0, 0x80);

/** Each character stands for one of its bytes. */
export const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Stands for bytes that were no character in another encoding. It is not valid UTF-8. */
export const UNDECODABLE = Uint8Array.of(0xff, 0xc0, 0xff);

function encodeKeepingFaults(text: string): Uint8Array {
  if (text.isWellFormed()) return textEncoder.encode(text);
  const writer = new ByteWriter();
  for (const [index, run] of text.split(/\p{Cs}/u).entries()) {
    if (index > 0) writer.append(SURROGATE);
    writer.text(run);
  }
  return writer.view();
}

/**
 * Encodes text that comes in parts, which may split a surrogate pair. A lone surrogate becomes invalid
 * UTF-8 rather than U+FFFD, so that the reader reports it, with its line.
 */
export class Utf8Encoder {
  #held = '';

  /** Whether the last part ended in the first half of a pair. */
  get isPending(): boolean {
    return this.#held !== '';
  }

  encode(part: string): Uint8Array {
    const text = this.#held + part;
    const last = text.charCodeAt(text.length - 1);
    const end = last >= 0xd800 && last <= 0xdbff ? text.length - 1 : text.length;
    this.#held = text.slice(end);
    return encodeKeepingFaults(text.slice(0, end));
  }

  flush(): Uint8Array {
    const held = this.#held;
    this.#held = '';
    return encodeKeepingFaults(held);
  }
}

function announcedLength(first: number): number {
  if (first < 0xc0) return 1;
  return first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
}

/** The length of the valid character of two or more bytes at `at`, or 0. See RFC 3629, section 4. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  const length = announcedLength(first);
  if (first < 0xc2 || first > 0xf4 || at + length > bytes.length) return 0;
  const lowest = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const highest = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let index = 2; index < length; index++) if ((bytes[at + index] & 0xc0) !== 0x80) return 0;
  return length;
}

/** How many bytes at the start are valid UTF-8. */
export function validUtf8Length(bytes: Uint8Array): number {
  if (isUtf8?.(bytes)) return bytes.length;
  let at = 0;
  while (at < bytes.length) {
    const length = bytes[at] < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length === 0) break;
    at += length;
  }
  return at;
}

/** The length without a last character that is cut short. */
export function wholeCharactersLength(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (at + announcedLength(bytes[at]) > bytes.length) return at;
  }
  return bytes.length;
}

/** The fault of the invalid sequence that starts at `at`. */
export function invalidUtf8(bytes: Uint8Array, at: number): Fault {
  if (bytes[at] === 0xed && (bytes[at + 1] & 0xe0) === 0xa0 && (bytes[at + 2] & 0xc0) === 0x80) {
    return new Fault('The text holds a lone surrogate, which is not a character and has no form in UTF-8.');
  }
  if (UNDECODABLE.every((byte, index) => bytes[at + index] === byte)) {
    return new Fault('Some bytes are no character in the given encoding. Try another with --encoding.');
  }
  const byte = bytes[at].toString(16).toUpperCase();
  return new Fault(
    `The byte 0x${byte} is not valid UTF-8 here. If the file has another encoding, such as windows-1252, ` +
      'name it with --encoding or the encoding option.',
  );
}
