/**
 * Rows of integers, packed a column at a time. Each entry is the zigzag difference from the one above
 * it, as a varint. A difference of 0 is followed by the number of further entries that repeat. Wide rows
 * hold bits that do not pack, and are written as they are.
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

/** Writes entries for as long as each differs from the one above by less than 2^30, and gives the place of the next. */
function writeNearEntries(writer: ByteWriter, rows: Uint32Array, width: number, from: number): number {
  const { bytes } = writer;
  const { length } = rows;
  let end = writer.length | 0;
  let previous = from < width ? 0 : rows[from - width] | 0;
  let at = from;
  for (; at < length; at += width) {
    const entry = rows[at] | 0;
    const difference = (entry - previous) | 0;
    const zigzag = (difference << 1) ^ (difference >> 31);
    // With another top bit, the difference may have wrapped round.
    if ((zigzag | (entry ^ previous)) < 0) break;
    previous = entry;
    if (zigzag === 0) {
      let repeats = 0;
      for (; at + width < length && (rows[at + width] | 0) === entry; at += width) repeats++;
      bytes[end] = 0;
      end = putVarint(bytes, end + 1, repeats);
    } else {
      end = putVarint(bytes, end, zigzag);
    }
  }
  writer.length = end;
  return at;
}

function writeColumn(writer: ByteWriter, rows: Uint32Array, width: number, column: number): void {
  // An entry takes at most five bytes, and `varint` asks for eight.
  writer.reserve((5 * rows.length) / width + 8);
  for (let at = writeNearEntries(writer, rows, width, column); at < rows.length; ) {
    const difference = rows[at] - (at < width ? 0 : rows[at - width]);
    writer.varint(difference < 0 ? -2 * difference - 1 : 2 * difference);
    at = writeNearEntries(writer, rows, width, at + width);
  }
}

/** Reads entries for as long as each is a difference of up to four bytes, and gives the place of the next. */
function readShortEntries(reader: ByteReader, rows: Uint32Array, width: number, from: number): number {
  const { bytes } = reader;
  const end = reader.end - 3;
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
    if (zigzag > 0x1fffff) zigzag = (zigzag & 0x1fffff) | (bytes[next + size++] << 21);
    const entry = (previous + ((zigzag >> 1) ^ -(zigzag & 1))) | 0;
    // With another top bit, the sum may be out of range.
    if (zigzag === 0 || zigzag > 0xfffffff || (entry ^ previous) < 0) break;
    previous = entry;
    rows[at] = entry;
    next += size;
  }
  reader.at = next;
  return at;
}

function readColumn(reader: ByteReader, rows: Uint32Array, width: number, column: number): void {
  const { length } = rows;
  for (let at = column; at < length; at += width) {
    if (at >= width) at = readShortEntries(reader, rows, width, at);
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

const MOST_PACKED_COLUMNS = 4;

/** In the byte order of the machine, which is little-endian wherever WebAssembly runs at speed. */
function bytesOf(rows: Uint32Array): Uint8Array {
  return new Uint8Array(rows.buffer, rows.byteOffset, rows.byteLength);
}

export function writeRows(writer: ByteWriter, rows: Uint32Array, width: number): void {
  writer.varint(width === 0 ? 0 : rows.length / width);
  if (width > MOST_PACKED_COLUMNS) writer.append(bytesOf(rows));
  else for (let column = 0; column < width; column++) writeColumn(writer, rows, width, column);
}

/** The result lies in `room`, if that is given. */
export function readRows(reader: ByteReader, width: number, room?: Uint32Array): Uint32Array {
  const count = reader.varint();
  const plain = width > MOST_PACKED_COLUMNS ? reader.take(4 * count * width) : undefined;
  if (count > MAX_ROWS) throw new RangeError('it has too many entries');
  const rows = room?.subarray(0, count * width) ?? new Uint32Array(count * width);
  if (plain) bytesOf(rows).set(plain);
  else for (let column = 0; column < width; column++) readColumn(reader, rows, width, column);
  return rows;
}
