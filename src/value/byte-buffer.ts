import { nodeModule } from '../platform.ts';

const encoder = new TextEncoder();
// Without `ignoreBOM`, a U+FEFF at the start of a value would be dropped.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Below this many bytes, a loop is quicker than a call into native code. */
const SHORT = 64;

/** Node's own decoder of a range, which for short text takes a third of the time of `TextDecoder`. */
const utf8Slice: ((this: Uint8Array, start: number, end: number) => string) | undefined =
  nodeModule('node:buffer')?.Buffer.prototype.utf8Slice;

/** Decodes bytes that are known to be valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (utf8Slice && end - start < 1024 && start >= 0 && start <= end && end <= bytes.length)
    return utf8Slice.call(bytes, start, end);
  return decoder.decode(bytes.subarray(start, end));
}

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

/** Whether `length` bytes are the same from `aStart` in `a` and from `bStart` in `b`. */
export function sameBytes(
  a: Uint8Array,
  aStart: number,
  b: Uint8Array,
  bStart: number,
  length: number,
): boolean {
  // From the end, because IRIs mostly differ there.
  for (let at = length - 1; at >= 0; at--) if (a[aStart + at] !== b[bStart + at]) return false;
  return true;
}

/** Appends to a growing array of bytes. */
export class ByteWriter {
  /** Valid up to `length`. Any write may replace it with a larger array. */
  bytes: Uint8Array;
  length = 0;

  constructor(capacity = 64) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Makes room for `extra` more bytes. */
  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const grown = new Uint8Array(Math.max(this.length + extra, this.bytes.length * 2));
    grown.set(this.view());
    this.bytes = grown;
  }

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { bytes } = this;
    if (end - start > SHORT) bytes.set(source.subarray(start, end), this.length);
    else for (let from = start, to = this.length; from < end; ) bytes[to++] = source[from++];
    this.length += end - start;
  }

  /** Appends well-formed text as UTF-8. */
  text(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    let done = 0;
    if (text.length <= SHORT) {
      for (; done < text.length && text.charCodeAt(done) < 0x80; done++)
        bytes[length + done] = text.charCodeAt(done);
      this.length += done;
    }
    while (done < text.length) {
      this.reserve(text.length - done + 4);
      const { read, written } = encoder.encodeInto(text.slice(done), this.bytes.subarray(this.length));
      done += read;
      this.length += written;
    }
  }

  /** Appends a safe integer, 0 or more, as unsigned LEB128. */
  varint(number: number): void {
    this.reserve(8);
    let rest = number;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128)) this.bytes[this.length++] = (rest % 128) | 0x80;
    for (; rest > 0x7f; rest >>>= 7) this.bytes[this.length++] = (rest & 0x7f) | 0x80;
    this.bytes[this.length++] = rest;
  }

  /** Appends a length, then that many bytes. */
  sized(source: Uint8Array, start = 0, end = source.length): void {
    this.varint(end - start);
    this.append(source, start, end);
  }

  /** What has been written, without a copy. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/** Reads what `ByteWriter` wrote. Reading past the end throws a `RangeError`. */
export class ByteReader {
  readonly bytes: Uint8Array;
  readonly end: number;
  at: number;

  constructor(bytes: Uint8Array, start = 0, end = bytes.length) {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
  }

  byte(): number {
    if (this.at >= this.end) throw new RangeError('it ends too early');
    return this.bytes[this.at++];
  }

  varint(): number {
    let byte = this.byte();
    let number = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      if (shift > 49) throw new RangeError('a number is too long');
      byte = this.byte();
      number += shift < 28 ? (byte & 0x7f) << shift : (byte & 0x7f) * 2 ** shift;
    }
    return number;
  }

  /** The next `length` bytes, without a copy. */
  take(length: number): Uint8Array {
    if (length > this.end - this.at) throw new RangeError('it ends too early');
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  sized(): Uint8Array {
    return this.take(this.varint());
  }
}
