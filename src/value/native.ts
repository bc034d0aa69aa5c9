import { excerpt, QuadratError } from '../errors.ts';
import { toValue, type ValueInput } from './convert.ts';
import { isNativeDatatype, type NativeDatum, nativeDatumOf, toNumber } from './datum.ts';
import { formatTerm } from './term-syntax.ts';
import type { Triple } from './value.ts';
import { epochMilliseconds } from './xsd/date-time.ts';

/** What `toNative` can give. */
export type Native = string | number | bigint | boolean | Date | Uint8Array | Triple;

function nativeOf(datum: NativeDatum): Native {
  switch (datum.type) {
    case 'integer':
      return Number.isSafeInteger(Number(datum.value)) ? Number(datum.value) : datum.value;
    case 'decimal':
    case 'float':
    case 'double':
      return toNumber(datum);
    case 'date':
    case 'dateTime':
      return new Date(epochMilliseconds(datum.value));
    case 'boolean':
    case 'binary':
      return datum.value;
  }
}

/**
 * The JavaScript value of a literal, however it is spelled. An integer is a `number` when safe and a
 * `bigint` otherwise. A decimal is the nearest `number`, and a date the millisecond in which it
 * starts, in UTC if it has no zone. IRIs, blank nodes and other literals give their text.
 *
 * @throws `INVALID_VALUE` for an ill-formed number, boolean, date or bytes, and for a date that `Date`
 * cannot hold.
 */
export function toNative(input: ValueInput): Native {
  const value = toValue(input);
  const refuse = (problem: string): QuadratError =>
    new QuadratError(
      'INVALID_VALUE',
      `${excerpt(formatTerm(value), 160)} ${problem}. Its text is in .value.`,
    );
  const datum = nativeDatumOf(value);
  if (!datum && value.kind === 'typed' && isNativeDatatype(value.datatype))
    throw refuse('is not valid for its datatype');
  const native = datum ? nativeOf(datum) : value.value;
  if (native instanceof Date && Number.isNaN(native.getTime())) throw refuse('is beyond the range of Date');
  return native;
}
