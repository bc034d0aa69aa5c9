/**
 * Rows of integers, packed a column at a time. Each entry is the zigzag difference from the one above
 * it, as a varint. A difference of 0 is followed by the number of further entries that repeat.
 */
import type { ByteReader, ByteWriter } from '../../value/byte-buffer.ts';

/** `ByteWriter.varint` without its checks, for a number below 2^31 and an array with room. Gives the end. */
function putVarint(bytes: Uint8Array, start: number, number: number): number {
  let at = start;
  let rest = number;
  for (; rest > 0x7f; rest >>>= 7) bytes[at++] = rest | 0x80;
  bytes[at] = rest;
  return at + 1;
}

function writeColumn(writer: ByteWriter, rows: Uint32Array, width: number, column: number): void {
  // An entry takes at most five bytes, and `varint` asks for eight.
  writer.reserve((5 * rows.length) / width + 8);
  const { bytes } = writer;
  let end = writer.length;
  let previous = 0;
  for (let at = column; at < rows.length; at += width) {
    const difference = rows[at] - previous;
    previous = rows[at];
    if (difference === 0) {
      let repeats = 0;
      for (; at + width < rows.length && rows[at + width] === previous; at += width) repeats++;
      bytes[end] = 0;
      end = putVarint(bytes, end + 1, repeats);
    } else if (Math.abs(difference) < 2 ** 30) {
      end = putVarint(bytes, end, (difference << 1) ^ (difference >> 31));
    } else {
      writer.length = end;
      writer.varint(difference < 0 ? -2 * difference - 1 : 2 * difference);
      end = writer.length;
    }
  }
  writer.length = end;
}

/** Reads entries for as long as each is a difference of up to three bytes, and gives the place of the next. */
function readShortEntries(reader: ByteReader, rows: Uint32Array, width: number, from: number): number {
  const { bytes } = reader;
  const end = reader.end - 2;
  const { length } = rows;
  let next = reader.at;
  let previous = rows[from - width] | 0;
  let at = from;
  for (; at < length && next < end; at += width) {
    let zigzag = bytes[next];
    let size = 1;
    if (zigzag > 0x7f) {
      zigzag = (zigzag & 0x7f) | (bytes[next + size++] << 7);
      if (zigzag > 0x3fff) zigzag = (zigzag & 0x3fff) | (bytes[next + size++] << 14);
    }
    previous = (previous + ((zigzag >> 1) ^ -(zigzag & 1))) | 0;
    if (zigzag === 0 || zigzag > 0x1fffff || previous < 0) break;
    rows[at] = previous;
    next += size;
  }
  reader.at = next;
  return at;
}

function readColumn(reader: ByteReader, rows: Uint32Array, width: number, column: number): void {
  const { length } = rows;
  for (let at = column; at < length; at += width) {
    if (at >= width && rows[at - width] <= 0x7fffffff) at = readShortEntries(reader, rows, width, at);
    if (at >= length) return;
    let previous = at < width ? 0 : rows[at - width];
    const zigzag = reader.varint();
    if (zigzag <= 0x7fffffff) previous += (zigzag >> 1) ^ -(zigzag & 1);
    else previous += zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    if (previous < 0 || previous > 0xffffffff) throw new RangeError('a number is out of range');
    rows[at] = previous;
    if (zigzag !== 0) continue;
    const last = at + reader.varint() * width;
    if (last >= length) throw new RangeError('a run is too long');
    at = repeat(rows, at, last, width);
  }
}

/** Copies the entry at `from` down to `last`, which it gives. */
function repeat(rows: Uint32Array, from: number, last: number, width: number): number {
  const entry = rows[from];
  const end = last | 0;
  for (let at = from + width; at <= end; at += width) rows[at] = entry;
  return end;
}

/** More than any page or log record holds; it keeps a damaged count from exhausting memory. */
const MAX_ROWS = 2 ** 20;

export function writeRows(writer: ByteWriter, rows: Uint32Array, width: number): void {
  writer.varint(width === 0 ? 0 : rows.length / width);
  for (let column = 0; column < width; column++) writeColumn(writer, rows, width, column);
}

export function readRows(reader: ByteReader, width: number): Uint32Array {
  const count = reader.varint();
  if (count > MAX_ROWS || width > 4) throw new RangeError('it has too many entries');
  const rows = new Uint32Array(count * width);
  for (let column = 0; column < width; column++) readColumn(reader, rows, width, column);
  return rows;
}
