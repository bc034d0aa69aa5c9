import type { Value } from './value.ts';
import { decodeBase64, decodeHex } from './xsd/binary.ts';
import { CALENDAR_PARTS, type CalendarType, PARTIAL_TYPES, parsePartial } from './xsd/calendar.ts';
import { DATATYPE, XSD } from './xsd/datatypes.ts';
import { type DateTime, dateTimeOfDate, parseDate, parseDateTime } from './xsd/date-time.ts';
import { type Decimal, decimalToNumber, parseDecimal } from './xsd/decimal.ts';
import { parseDouble } from './xsd/double.ts';
import { DURATION_TYPES, type Duration, type DurationType, parseDuration } from './xsd/duration.ts';

export type Numeric =
  | { readonly type: 'integer'; readonly value: bigint }
  | { readonly type: 'decimal'; readonly value: Decimal }
  | { readonly type: 'float' | 'double'; readonly value: number };

/** A datum that JavaScript has a type for. */
export type NativeDatum =
  | Numeric
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'dateTime' | 'date'; readonly value: DateTime }
  | { readonly type: 'binary'; readonly value: Uint8Array };

export interface CalendarDatum {
  readonly type: CalendarType;
  readonly value: DateTime;
}

export interface DurationDatum {
  readonly type: DurationType;
  readonly value: Duration;
}

/** What a literal means, whatever its spelling: `"007"^^xsd:short` and `7` have the same datum. */
export type Datum = NativeDatum | CalendarDatum | DurationDatum;

type Reader<D extends Datum = NativeDatum> = (lexical: string) => D | undefined;

function reader<D extends Datum>(
  type: D['type'],
  parse: (text: string) => D['value'] | undefined,
): Reader<D> {
  return (lexical) => {
    const value = parse(lexical);
    return value === undefined ? undefined : ({ type, value } as D);
  };
}

function integerBetween(min: bigint | number, max: bigint | number): Reader {
  return reader('integer', (text) => {
    const value = /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
    return value !== undefined && value >= min && value <= max ? value : undefined;
  });
}

const signed = (bits: bigint): Reader => integerBetween(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const unsigned = (bits: bigint): Reader => integerBetween(0, 2n ** bits - 1n);

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));

const NATIVE_READERS = new Map<string, Reader>([
  [DATATYPE.integer, integerBetween(-Infinity, Infinity)],
  [`${XSD}nonNegativeInteger`, integerBetween(0, Infinity)],
  [`${XSD}positiveInteger`, integerBetween(1, Infinity)],
  [`${XSD}nonPositiveInteger`, integerBetween(-Infinity, 0)],
  [`${XSD}negativeInteger`, integerBetween(-Infinity, -1)],
  [`${XSD}long`, signed(64n)],
  [`${XSD}int`, signed(32n)],
  [`${XSD}short`, signed(16n)],
  [`${XSD}byte`, signed(8n)],
  [`${XSD}unsignedLong`, unsigned(64n)],
  [`${XSD}unsignedInt`, unsigned(32n)],
  [`${XSD}unsignedShort`, unsigned(16n)],
  [`${XSD}unsignedByte`, unsigned(8n)],
  [DATATYPE.decimal, reader('decimal', parseDecimal)],
  [DATATYPE.double, reader('double', parseDouble)],
  [
    DATATYPE.float,
    reader('float', (text) => {
      const value = parseDouble(text);
      return value === undefined ? undefined : Math.fround(value);
    }),
  ],
  [DATATYPE.boolean, reader('boolean', (text) => BOOLEANS.get(text))],
  [DATATYPE.date, reader('date', parseDate)],
  [DATATYPE.dateTime, reader('dateTime', parseDateTime)],
  [
    DATATYPE.dateTimeStamp,
    reader('dateTime', (text) => {
      const value = parseDateTime(text);
      return value?.offset === undefined ? undefined : value;
    }),
  ],
  [DATATYPE.base64Binary, reader('binary', (text) => decodeBase64(text.replace(/[ \t\r\n]+/g, '')))],
  [DATATYPE.hexBinary, reader('binary', decodeHex)],
]);

/** The datatypes whose literals mean something to a query, but are text to JavaScript. */
const OTHER_READERS = new Map<string, Reader<Datum>>([
  ...PARTIAL_TYPES.map((type) => [XSD + type, reader(type, (text) => parsePartial(type, text))] as const),
  ...DURATION_TYPES.map((type) => [XSD + type, reader(type, (text) => parseDuration(type, text))] as const),
]);

/** The meaning of a number, boolean, date, dateTime or bytes. Other values, and ill-formed ones, have none. */
export function nativeDatumOf(value: Value): NativeDatum | undefined {
  switch (value.kind) {
    case 'int':
      return { type: 'integer', value: value.value };
    case 'float':
      return { type: 'double', value: value.value };
    case 'bool':
      return { type: 'boolean', value: value.value };
    case 'bytes':
      return { type: 'binary', value: value.value };
    case 'time':
      return { type: 'dateTime', value: dateTimeOfDate(value.value) };
    case 'typed':
      return NATIVE_READERS.get(value.datatype)?.(value.value);
    default:
      return undefined;
  }
}

/** As `nativeDatumOf`, and also the meaning of a duration, a time of day or a part of a date. */
export function datumOf(value: Value): Datum | undefined {
  if (value.kind !== 'typed') return nativeDatumOf(value);
  return (NATIVE_READERS.get(value.datatype) ?? OTHER_READERS.get(value.datatype))?.(value.value);
}

/** Whether the valid literals of a datatype have a `NativeDatum`. */
export const isNativeDatatype = (datatype: string): boolean => NATIVE_READERS.has(datatype);

/** Whether the value is a literal of a datatype that Quadrat knows, in a form that the datatype forbids. */
export function isIllFormed(value: Value): boolean {
  if (value.kind !== 'typed') return false;
  return (isNativeDatatype(value.datatype) || OTHER_READERS.has(value.datatype)) && !datumOf(value);
}

export function isCalendar(datum: Datum | undefined): datum is CalendarDatum {
  return datum !== undefined && datum.type in CALENDAR_PARTS;
}

export function isDuration(datum: Datum | undefined): datum is DurationDatum {
  const type = datum?.type;
  return type === 'duration' || type === 'dayTimeDuration' || type === 'yearMonthDuration';
}

export function isNumeric(datum: Datum | undefined): datum is Numeric {
  const type = datum?.type;
  return type === 'integer' || type === 'double' || type === 'decimal' || type === 'float';
}

/** The nearest double. */
export function toNumber(numeric: Numeric): number {
  return numeric.type === 'decimal' ? decimalToNumber(numeric.value) : Number(numeric.value);
}
