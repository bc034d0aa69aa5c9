/** Columns of values as a tag and a number each, on which arithmetic and tests of kind make no object. */
import { type Datum, nativeDatumOf } from './datum.ts';
import { decodeValue } from './encoding.ts';
import { TYPE_ID, type Value } from './value.ts';
import { DATATYPE } from './xsd/datatypes.ts';
import { type DateTime, epochMilliseconds } from './xsd/date-time.ts';
import { formatDecimal } from './xsd/decimal.ts';
import { formatDouble, shortestFloat } from './xsd/double.ts';

/** From `boolean` on, the number is the whole meaning of the value, though not its spelling. */
export const TAG = {
  unbound: 0,
  /** Of a result: only the general evaluator can tell. */
  unknown: 1,
  iri: 2,
  blank: 3,
  string: 4,
  lang: 5,
  triple: 6,
  /** Any literal that has none of the other tags. */
  literal: 7,
  boolean: 8,
  /** In milliseconds since 1970: a date without a zone, a dateTime in UTC or without a zone, and one in another. */
  day: 9,
  instant: 10,
  zonedInstant: 11,
  /** From here on they are numbers. */
  float: 12,
  double: 13,
  /** A safe integer. */
  integer: 14,
  /** Plus its scale. The number is its digits, a safe integer. */
  decimal: 15,
} as const;

export const MOST_SCALE = 22;

/** Exact up to `MOST_SCALE`. */
export const POWERS_OF_TEN = Float64Array.from({ length: MOST_SCALE + 1 }, (_, power) =>
  Number(`1e${power}`),
);

/** Of an integer or a decimal. */
export function scaleOf(tag: number): number {
  return tag > TAG.decimal ? tag - TAG.decimal : 0;
}

/** The nearest double, of a scalar from `boolean` on. */
export function amountOf(tag: number, number: number): number {
  return tag > TAG.decimal ? number / POWERS_OF_TEN[tag - TAG.decimal] : number;
}

/** What a type ID alone says. */
export function tagOfType(typeId: number): number {
  if (typeId >= TYPE_ID.iri && typeId <= TYPE_ID.lang) return typeId - TYPE_ID.iri + TAG.iri;
  return typeId === TYPE_ID.triple ? TAG.triple : TAG.literal;
}

function tagOfTime(type: 'date' | 'dateTime', { year, fraction, offset }: DateTime): number {
  if (fraction.length > 3 || year < -99_999 || year > 99_999) return TAG.literal;
  if (type === 'date') return offset === undefined ? TAG.day : TAG.literal;
  return offset ? TAG.zonedInstant : TAG.instant;
}

export class Scalars {
  readonly tags: Uint8Array;
  readonly numbers: Float64Array;

  /** All are unbound at first. */
  constructor(length: number) {
    // A short array lies in the heap. A longer one costs a buffer, so the two share theirs.
    const buffer = length > 8 ? new ArrayBuffer(length * 9) : undefined;
    this.numbers = buffer ? new Float64Array(buffer, 0, length) : new Float64Array(length);
    this.tags = buffer ? new Uint8Array(buffer, length * 8, length) : new Uint8Array(length);
  }

  /** Roughly the memory that they hold. */
  get weight(): number {
    return 256 + this.tags.length * 9;
  }

  set(at: number, tag: number, number: number): void {
    this.tags[at] = tag;
    this.numbers[at] = number;
  }

  setValue(at: number, value: Value): void {
    const datum = value.kind === 'bytes' ? undefined : nativeDatumOf(value);
    this.tags[at] = tagOfType(TYPE_ID[value.kind]);
    if (datum) this.#setDatum(at, datum);
  }

  setEncoded(at: number, bytes: Uint8Array, start: number, end: number): void {
    this.tags[at] = tagOfType(bytes[start]);
    if (this.tags[at] === TAG.literal && bytes[start] !== TYPE_ID.bytes)
      this.setValue(at, decodeValue(bytes, start, end));
  }

  /** The canonical literal of a boolean or a number. */
  valueAt(at: number): Value | undefined {
    const tag = this.tags[at];
    const number = this.numbers[at];
    if (tag === TAG.float)
      return { kind: 'typed', value: formatDouble(shortestFloat(number)), datatype: DATATYPE.float };
    if (tag === TAG.boolean) return { kind: 'bool', value: number === 1 };
    if (tag === TAG.double) return { kind: 'float', value: number };
    if (tag === TAG.integer) return { kind: 'int', value: BigInt(number) };
    if (tag < TAG.decimal) return undefined;
    const value = formatDecimal({ digits: BigInt(number), scale: scaleOf(tag) });
    return { kind: 'typed', value, datatype: DATATYPE.decimal };
  }

  #setDatum(at: number, datum: Datum): void {
    if (datum.type === 'boolean' || datum.type === 'double' || datum.type === 'float')
      this.set(at, TAG[datum.type], Number(datum.value));
    else if (datum.type === 'integer') this.#setExact(at, TAG.integer, Number(datum.value));
    else if (datum.type === 'decimal')
      this.#setExact(at, TAG.decimal + datum.value.scale, Number(datum.value.digits));
    else if (datum.type === 'date' || datum.type === 'dateTime')
      this.set(at, tagOfTime(datum.type, datum.value), epochMilliseconds(datum.value));
  }

  #setExact(at: number, tag: number, digits: number): void {
    if (Number.isSafeInteger(digits) && tag <= TAG.decimal + MOST_SCALE) this.set(at, tag, digits);
  }
}
