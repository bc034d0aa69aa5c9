/** The XSD constructor functions, such as `xsd:integer("7")`. */
import {
  type Datum,
  datumOf,
  isCalendar,
  isDuration,
  isNumeric,
  type Numeric,
  toNumber,
} from '../../value/datum.ts';
import { datatypeOf, lexicalForm, literalOf } from '../../value/literal.ts';
import { isLiteral, type Literal, type Value } from '../../value/value.ts';
import { encodeBase64, encodeHex } from '../../value/xsd/binary.ts';
import { type CalendarType, formatCalendar, PARTIAL_TYPES } from '../../value/xsd/calendar.ts';
import { DATATYPE, XSD } from '../../value/xsd/datatypes.ts';
import { type Decimal, exactDecimal, formatDecimal } from '../../value/xsd/decimal.ts';
import { formatDouble, shortestFloat } from '../../value/xsd/double.ts';
import { DURATION_TYPES, type DurationType, formatDuration, restrictedTo } from '../../value/xsd/duration.ts';
import { normalised } from '../../value/xsd/timeline.ts';
import { type Library, plain, type Result, truth } from './function.ts';
import { truthOf } from './logic.ts';
import { numericValue, printedDecimal } from './numeric.ts';
import { calendarValue, durationValue } from './time-values.ts';

/** Drops XML's white space from both ends. `trim` would drop more, such as a no-break space. */
function trimSpace(text: string): string {
  const isSpace = (at: number): boolean => ' \t\r\n'.includes(text[at]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

/** A cast from text reads the text as the target type. Any other cast converts the value's meaning. */
function cast(datatype: string, convert: (datum: Datum, value: Value) => Result): Library {
  return {
    [datatype]: (input) => {
      const value = input.kind === 'string' ? literalOf(trimSpace(input.value), datatype) : input;
      const datum = datumOf(value);
      return datum && convert(datum, value);
    },
  };
}

function asNumeric(datum: Datum): Numeric | undefined {
  if (datum.type === 'boolean') return { type: 'integer', value: BigInt(datum.value) };
  return isNumeric(datum) ? datum : undefined;
}

function asDecimal(datum: Datum): Decimal | undefined {
  const numeric = asNumeric(datum);
  return numeric && printedDecimal(numeric);
}

function toInteger(datatype: string): Library {
  return cast(datatype, (datum) => {
    const isFloating = typeof datum.value === 'number' && Number.isFinite(datum.value);
    const decimal = isFloating ? exactDecimal(Math.trunc(datum.value as number)) : asDecimal(datum);
    const literal = decimal && literalOf(String(decimal.digits / 10n ** BigInt(decimal.scale)), datatype);
    return literal && datumOf(literal) && literal;
  });
}

function toFloating(type: 'float' | 'double'): Library {
  return cast(DATATYPE[type], (datum) => {
    const numeric = asNumeric(datum);
    return (
      numeric &&
      numericValue({ type, value: type === 'float' ? Math.fround(toNumber(numeric)) : toNumber(numeric) })
    );
  });
}

/** XPath's table: a dateTime gives any calendar type, a date any but a time, and the others only their own. */
function castsTo(source: CalendarType, target: CalendarType): boolean {
  return source === target || source === 'dateTime' || (source === 'date' && target !== 'time');
}

function asCalendar(type: CalendarType, datum: Datum): Result {
  return isCalendar(datum) && castsTo(datum.type, type) ? calendarValue(type, datum.value) : undefined;
}

/** A date or dateTime that is cast to its own type keeps its spelling, so that it still matches in a pattern. */
function toDated(type: 'date' | 'dateTime', datatype: string): Library {
  return cast(datatype, (datum, value) => {
    const source = datum.type === type ? value : asCalendar(type, datum);
    const literal = source && literalOf(lexicalForm(source as Literal), datatype);
    return literal && datumOf(literal) && literal;
  });
}

function toDuration(type: DurationType): Library {
  return cast(XSD + type, (datum) =>
    isDuration(datum) ? durationValue(type, restrictedTo(type, datum.value)) : undefined,
  );
}

/** XPath's spelling: plain from a millionth up to a million, and with an exponent beyond. */
function spellFloating(number: number): string {
  const size = Math.abs(number);
  if (!Number.isFinite(number) || size === 0 || (size >= 1e-6 && size < 1e6)) return formatDouble(number);
  const [mantissa, exponent] = number.toExponential().split('e');
  return `${mantissa.includes('.') ? mantissa : `${mantissa}.0`}E${Number(exponent)}`;
}

const spellHex = (bytes: Uint8Array): string => encodeHex(bytes).toUpperCase();

function canonicalForm(datum: Datum, datatype: string): string {
  if (isCalendar(datum)) return formatCalendar(datum.type, normalised(datum.value));
  if (isDuration(datum)) return formatDuration(datum.type, datum.value);
  switch (datum.type) {
    case 'integer':
    case 'boolean':
      return String(datum.value);
    case 'decimal':
      return formatDecimal(datum.value);
    case 'double':
      return spellFloating(datum.value);
    case 'float':
      return spellFloating(shortestFloat(datum.value));
    case 'binary':
      return datatype === DATATYPE.hexBinary ? spellHex(datum.value) : encodeBase64(datum.value);
  }
}

function toText(value: Value): Result {
  if (!isLiteral(value)) return value.kind === 'iri' ? plain(value.value) : undefined;
  const datum = datumOf(value);
  return plain(datum ? canonicalForm(datum, datatypeOf(value)) : lexicalForm(value));
}

const INTEGER_TYPES = [
  'integer',
  'long',
  'int',
  'short',
  'byte',
  'nonNegativeInteger',
  'positiveInteger',
  'nonPositiveInteger',
  'negativeInteger',
  'unsignedLong',
  'unsignedInt',
  'unsignedShort',
  'unsignedByte',
];

export const CASTS: Library = Object.assign(
  { [DATATYPE.string]: toText },
  cast(DATATYPE.boolean, (_, value) => truth(truthOf(value))),
  cast(DATATYPE.decimal, (datum) => {
    const value = asDecimal(datum);
    return value && numericValue({ type: 'decimal', value });
  }),
  toFloating('float'),
  toFloating('double'),
  toDated('date', DATATYPE.date),
  toDated('dateTime', DATATYPE.dateTime),
  toDated('dateTime', DATATYPE.dateTimeStamp),
  ...PARTIAL_TYPES.map((type) => cast(XSD + type, (datum) => asCalendar(type, datum))),
  ...DURATION_TYPES.map(toDuration),
  cast(DATATYPE.base64Binary, (datum) =>
    datum.type === 'binary' ? { kind: 'bytes', value: datum.value } : undefined,
  ),
  cast(DATATYPE.hexBinary, (datum) =>
    datum.type === 'binary' ? literalOf(spellHex(datum.value), DATATYPE.hexBinary) : undefined,
  ),
  ...INTEGER_TYPES.map((name) => toInteger(XSD + name)),
);
