/** The XSD constructor functions, such as `xsd:integer("7")`. */
import { type Datum, datumOf, isNumeric, type Numeric, toNumber } from '../../value/datum.ts';
import { lexicalForm, literalOf } from '../../value/literal.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { DATATYPE, XSD } from '../../value/xsd/datatypes.ts';
import type { DateTime } from '../../value/xsd/date-time.ts';
import { type Decimal, exactDecimal, formatDecimal, parseDecimal } from '../../value/xsd/decimal.ts';
import { formatDouble } from '../../value/xsd/double.ts';
import { formatZone, normalised, twoDigits } from './date-functions.ts';
import { type Library, plain, type Result, truth } from './function.ts';
import { truthOf } from './logic.ts';
import { numericValue, shortestFloat } from './numeric.ts';

/** A cast from text reads the text as the target type. Any other cast converts the value's meaning. */
function cast(datatype: string, convert: (datum: Datum, value: Value) => Result): Library {
  return {
    [datatype]: (input) => {
      const value = input.kind === 'string' ? literalOf(input.value.trim(), datatype) : input;
      const datum = datumOf(value);
      return datum && convert(datum, value);
    },
  };
}

function asNumeric(datum: Datum): Numeric | undefined {
  if (datum.type === 'boolean') return { type: 'integer', value: BigInt(datum.value) };
  return isNumeric(datum) ? datum : undefined;
}

/** A double or float becomes the decimal that it prints as, not its long exact expansion. */
function asDecimal(datum: Datum): Decimal | undefined {
  const numeric = asNumeric(datum);
  if (!numeric || numeric.type === 'decimal') return numeric?.value;
  if (numeric.type === 'integer') return { digits: numeric.value, scale: 0 };
  const [mantissa, exponent] = (numeric.type === 'float' ? shortestFloat(numeric.value) : numeric.value)
    .toExponential()
    .split('e');
  const decimal = parseDecimal(mantissa);
  if (!decimal) return undefined;
  const scale = decimal.scale - Number(exponent);
  return scale >= 0 ? { ...decimal, scale } : { digits: decimal.digits * 10n ** BigInt(-scale), scale: 0 };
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

function formatDate({ year, month, day }: DateTime): string {
  return `${year < 0 ? '-' : ''}${String(Math.abs(year)).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;
}

function toCalendar(type: 'date' | 'dateTime'): Library {
  return cast(DATATYPE[type], (datum, value) => {
    if (datum.type !== 'date' && datum.type !== 'dateTime') return undefined;
    if (datum.type === type && isLiteral(value)) return literalOf(lexicalForm(value), DATATYPE[type]);
    const time = normalised(datum.value);
    return literalOf(
      `${formatDate(time)}${type === 'date' ? '' : 'T00:00:00'}${formatZone(time.offset)}`,
      DATATYPE[type],
    );
  });
}

/** XPath's spelling: plain from a millionth up to a million, and with an exponent beyond. */
function spellFloating(number: number): string {
  const size = Math.abs(number);
  if (!Number.isFinite(number) || size === 0 || (size >= 1e-6 && size < 1e6)) return formatDouble(number);
  const [mantissa, exponent] = number.toExponential().split('e');
  return `${mantissa.includes('.') ? mantissa : `${mantissa}.0`}E${Number(exponent)}`;
}

function toText(value: Value): Result {
  const datum = datumOf(value);
  if (datum?.type === 'integer' || datum?.type === 'boolean') return plain(String(datum.value));
  if (datum?.type === 'decimal') return plain(formatDecimal(datum.value));
  if (datum?.type === 'double') return plain(spellFloating(datum.value));
  if (datum?.type === 'float') return plain(spellFloating(shortestFloat(datum.value)));
  return isLiteral(value) ? plain(lexicalForm(value)) : value.kind === 'iri' ? plain(value.value) : undefined;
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
  toCalendar('date'),
  toCalendar('dateTime'),
  cast(DATATYPE.base64Binary, (datum) =>
    datum.type === 'binary' ? { kind: 'bytes', value: datum.value } : undefined,
  ),
  cast(DATATYPE.hexBinary, (datum) =>
    datum.type === 'binary' ? literalOf(encodeHex(datum.value).toUpperCase(), DATATYPE.hexBinary) : undefined,
  ),
  ...INTEGER_TYPES.map((name) => toInteger(XSD + name)),
);
