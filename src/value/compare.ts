import { compareBytes } from './byte-buffer.ts';
import { type GraphInput, isDefaultGraph, toValue, type ValueInput } from './convert.ts';
import { type Datum, datumOf, isDuration, isNumeric, type Numeric, toNumber } from './datum.ts';
import { datatypeOf, lexicalForm } from './literal.ts';
import { languageSuffix } from './term-syntax.ts';
import type { Literal, Triple, TypedValue, Value } from './value.ts';
import { compareDateTimes, type DateTime } from './xsd/date-time.ts';
import { compareDecimals, type Decimal, exactDecimal } from './xsd/decimal.ts';
import type { Duration } from './xsd/duration.ts';
import { compareDurations } from './xsd/timeline.ts';

/** Orders by code point. JavaScript's own `<` orders by UTF-16 unit, which differs above U+FFFF. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at++) {
    if (a.charCodeAt(at) !== b.charCodeAt(at)) {
      return (a.codePointAt(at) as number) - (b.codePointAt(at) as number);
    }
  }
  return a.length - b.length;
}

/** The exact value of a finite number. */
export function toDecimal(numeric: Numeric): Decimal {
  if (numeric.type === 'decimal') return numeric.value;
  return numeric.type === 'integer' ? { digits: numeric.value, scale: 0 } : exactDecimal(numeric.value);
}

/** -1 for -INF, 1 for INF, 2 for NaN, and 0 for every finite number. */
function beyondFinite({ value }: Numeric): number {
  if (typeof value !== 'number' || Number.isFinite(value)) return 0;
  return Number.isNaN(value) ? 2 : Math.sign(value);
}

/** Exact across datatypes, because rounding would make the order intransitive. */
function compareNumerics(a: Numeric, b: Numeric): number {
  const [nearA, nearB] = [toNumber(a), toNumber(b)];
  if (nearA < nearB) return -1;
  if (nearA > nearB) return 1;
  if (beyondFinite(a) || beyondFinite(b)) return beyondFinite(a) - beyondFinite(b);
  return compareDecimals(toDecimal(a), toDecimal(b));
}

/** A total order of meanings. Both must be numbers, or durations, or else of one type. */
export function compareData(a: Datum, b: Datum): number {
  if (isNumeric(a)) return compareNumerics(a, b as Numeric);
  if (a.type === 'boolean') return Number(a.value) - Number(b.value);
  if (a.type === 'binary') return compareBytes(a.value, b.value as Uint8Array);
  if (isDuration(a)) return compareDurations(a.value, b.value as Duration);
  return compareDateTimes(a.value, b.value as DateTime);
}

/** The place of each type in the order of `ORDER BY`. */
export const RANK = {
  blank: 0,
  iri: 1,
  integer: 2,
  decimal: 2,
  float: 2,
  double: 2,
  boolean: 3,
  dateTime: 4,
  date: 5,
  string: 6,
  lang: 6,
  binary: 7,
  duration: 8,
  dayTimeDuration: 8,
  yearMonthDuration: 8,
  gDay: 9,
  gMonth: 10,
  gMonthDay: 11,
  gYear: 12,
  gYearMonth: 13,
  time: 14,
  typed: 15,
  triple: 16,
} as const;

/** A value with the work of reading it done, for one that is compared many times. */
export interface SortKey {
  readonly value: Value;
  readonly datum: Datum | undefined;
  readonly rank: number;
}

export function sortKey(value: Value): SortKey {
  const datum = datumOf(value);
  return { value, datum, rank: RANK[datum?.type ?? (value.kind as keyof typeof RANK)] };
}

function compareSpellings(a: Literal, b: Literal): number {
  return compareText(datatypeOf(a), datatypeOf(b)) || compareText(lexicalForm(a), lexicalForm(b));
}

function compareTriples(a: Triple, b: Triple): number {
  return (
    compareTerms(a.subject, b.subject) ||
    compareTerms(a.predicate, b.predicate) ||
    compareTerms(a.object, b.object)
  );
}

const tagOf = (value: Value): string => (value.kind === 'lang' ? languageSuffix(value) : '');

export function compareSortKeys(keyA: SortKey, keyB: SortKey): number {
  if (keyA.rank !== keyB.rank) return keyA.rank - keyB.rank;
  const a = keyA.value;
  const b = keyB.value;
  if (a.kind === 'triple') return compareTriples(a.value, b.value as Triple);
  if (keyA.datum || a.kind === 'typed') {
    const byMeaning = keyA.datum ? compareData(keyA.datum, keyB.datum as Datum) : 0;
    return byMeaning || compareSpellings(a as Literal, b as Literal);
  }
  return compareText(a.value as string, b.value as string) || compareText(tagOf(a), tagOf(b));
}

/** `compareValues` for values that are known to be valid. Only the sign of the result counts. */
function compareTerms(a: Value, b: Value): number {
  return compareSortKeys(sortKey(a), sortKey(b));
}

/** `equals` for values that are known to be valid. */
export function sameTerm(a: Value, b: Value): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === 'iri' || a.kind === 'blank' || a.kind === 'string') return a.value === b.value;
  if (a.kind === 'typed') return a.value === b.value && a.datatype === (b as TypedValue).datatype;
  return compareTerms(a, b) === 0;
}

/**
 * The total order of `ORDER BY`, as -1, 0 or 1: blank nodes, IRIs, numbers, booleans, dateTimes, dates,
 * text by code point, bytes bytewise, durations, parts of dates, times of day, other literals, then triple
 * terms. Only a term and itself give 0.
 */
export function compareValues(a: ValueInput, b: ValueInput): number {
  return Math.sign(compareTerms(toValue(a), toValue(b)));
}

/** Whether two inputs are the same RDF term. `7` and `"007"^^xsd:integer` are not. */
export function equals(a: GraphInput, b: GraphInput): boolean {
  if (isDefaultGraph(a) || isDefaultGraph(b)) return isDefaultGraph(a) && isDefaultGraph(b);
  return sameTerm(toValue(a), toValue(b));
}
