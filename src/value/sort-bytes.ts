/**
 * Values as bytes that sort, bytewise, as `compareValues` sorts the values. None is the start of another. They
 * are made from encodings, so text is never decoded.
 */
import { type ByteWriter, decodeUtf8 } from './byte-buffer.ts';
import { RANK, toDecimal } from './compare.ts';
import { type Datum, datumOf, isDuration, isNumeric, type Numeric, toNumber } from './datum.ts';
import { decodeValue, tripleParts } from './encoding.ts';
import { datatypeOf, lexicalForm } from './literal.ts';
import { type Literal, TYPE_ID } from './value.ts';
import { XSD } from './xsd/datatypes.ts';
import { type DateTime, parseDateTime } from './xsd/date-time.ts';
import { absolute, compareDecimals, exactDecimal, trimTrailingZeros } from './xsd/decimal.ts';
import { reachOfDuration } from './xsd/timeline.ts';

/** Each byte of UTF-8 is raised by one, so that 0 can end the text. */
function writeUtf8(writer: ByteWriter, source: Uint8Array, start: number, end: number): void {
  writer.reserve(end - start + 1);
  const { bytes } = writer;
  let to = writer.length;
  for (let from = start; from < end; from++) bytes[to++] = source[from] + 1;
  bytes[to] = 0;
  writer.length = to + 1;
}

function writeText(writer: ByteWriter, text: string): void {
  const start = writer.length;
  writer.text(text);
  for (let at = start; at < writer.length; at++) writer.bytes[at]++;
  writer.byte(0);
}

const scratch = new DataView(new ArrayBuffer(8));

function writeDouble(writer: ByteWriter, number: number): void {
  // Adding 0 turns -0 into 0.
  scratch.setFloat64(0, number + 0);
  writer.reserve(8);
  const { bytes, length } = writer;
  const flip = number < 0 ? 0xff : 0;
  for (let at = 0; at < 8; at++) bytes[length + at] = scratch.getUint8(at) ^ flip;
  if (flip === 0) bytes[length] |= 0x80;
  if (Number.isNaN(number)) bytes.fill(0xff, length, length + 8);
  writer.length += 8;
}

/** Where a number lies from its nearest double. */
const SIDE = { below: 0, on: 1, above: 2 } as const;

/** The nearest double settles nearly every comparison. What it leaves open has one sign. */
function writeNumber(writer: ByteWriter, numeric: Numeric): void {
  const near = toNumber(numeric);
  writeDouble(writer, near);
  const isExact =
    typeof numeric.value === 'number' || (numeric.type === 'integer' && Number.isSafeInteger(near));
  const exact = isExact ? undefined : toDecimal(numeric);
  const side = !exact
    ? 0
    : Number.isFinite(near)
      ? compareDecimals(exact, exactDecimal(near))
      : -Math.sign(near);
  writer.byte(SIDE.on + side);
  if (!exact || side === 0) return;
  const start = writer.length;
  const digits = String(absolute(exact.digits));
  writeDouble(writer, digits.length - exact.scale);
  writeText(writer, trimTrailingZeros(digits));
  if (exact.digits < 0n) for (let at = start; at < writer.length; at++) writer.bytes[at] ^= 0xff;
}

function writeWhole(writer: ByteWriter, value: number | bigint): void {
  writeNumber(writer, typeof value === 'number' ? { type: 'double', value } : { type: 'integer', value });
}

function writeBinary(writer: ByteWriter, source: Uint8Array): void {
  for (let at = 0; at < source.length; at++) {
    writer.byte(source[at]);
    if (source[at] === 0) writer.byte(1);
  }
  writer.byte(0);
  writer.byte(0);
}

function writeDatum(writer: ByteWriter, datum: Datum): void {
  if (isNumeric(datum)) writeNumber(writer, datum);
  else if (datum.type === 'boolean') writer.byte(Number(datum.value));
  else if (datum.type === 'binary') writeBinary(writer, datum.value);
  else if (isDuration(datum)) {
    writeNumber(writer, { type: 'decimal', value: reachOfDuration(datum.value) });
    writeWhole(writer, datum.value.months);
  } else {
    writeWhole(writer, datum.value.epochSeconds);
    writeText(writer, datum.value.fraction);
  }
}

function writeLiteral(writer: ByteWriter, literal: Literal, isTotal: boolean): void {
  const datum = datumOf(literal);
  writer.byte(RANK[datum?.type ?? 'typed'] + 1);
  if (datum) writeDatum(writer, datum);
  if (datum && !isTotal) return;
  // Only XSD's types have a datum.
  writeText(writer, datatypeOf(literal).slice(datum ? XSD.length : 0));
  writeText(writer, lexicalForm(literal));
}

/** Those of an integer that a double holds exactly, the commonest of the literals that are not text. */
function writeShortInteger(
  writer: ByteWriter,
  bytes: Uint8Array,
  start: number,
  end: number,
  isTotal: boolean,
): void {
  const isNegative = bytes[start] === 0x2d;
  let number = 0;
  for (let at = start + Number(isNegative); at < end; at++) number = number * 10 + bytes[at] - 0x30;
  writer.byte(RANK.integer + 1);
  writeDouble(writer, isNegative ? -number : number);
  writer.byte(SIDE.on);
  if (!isTotal) return;
  writeText(writer, 'integer');
  writeUtf8(writer, bytes, start, end);
}

/**
 * Appends the sort bytes of the value that is encoded in `bytes[start, end)`. An empty encoding is unbound, and
 * comes first. Unless `isTotal`, literals with one meaning, such as `1` and `1.0`, tie.
 */
export function writeSortBytes(
  writer: ByteWriter,
  bytes: Uint8Array,
  start: number,
  end: number,
  isTotal: boolean,
): void {
  const typeId = start < end ? bytes[start] : undefined;
  if (typeId === undefined) writer.byte(0);
  else if (typeId === TYPE_ID.iri || typeId === TYPE_ID.blank) {
    writer.byte((typeId === TYPE_ID.iri ? RANK.iri : RANK.blank) + 1);
    writeUtf8(writer, bytes, start + 1, end);
  } else if (typeId === TYPE_ID.string || typeId === TYPE_ID.lang) {
    const tagEnd = typeId === TYPE_ID.lang ? bytes.indexOf(0, start + 1) : start;
    writer.byte(RANK.string + 1);
    writeUtf8(writer, bytes, tagEnd + 1, end);
    writeUtf8(writer, bytes, start + 1, Math.max(tagEnd, start + 1));
  } else if (typeId === TYPE_ID.triple) {
    writer.byte(RANK.triple + 1);
    for (const part of tripleParts(bytes, start, end)) writeSortBytes(writer, part, 0, part.length, true);
  } else if (typeId === TYPE_ID.int && end - start <= 16)
    writeShortInteger(writer, bytes, start + 1, end, isTotal);
  else if (typeId === TYPE_ID.time && !isTotal) {
    writer.byte(RANK.dateTime + 1);
    writeDatum(writer, {
      type: 'dateTime',
      value: parseDateTime(decodeUtf8(bytes, start + 1, end)) as DateTime,
    });
  } else writeLiteral(writer, decodeValue(bytes, start, end) as Literal, isTotal);
}
