import type { Value } from './value.ts';
import { decodeBase64, decodeHex } from './xsd/binary.ts';
import { DATATYPE, XSD } from './xsd/datatypes.ts';
import { type DateTime, formatDateTime, parseDate, parseDateTime } from './xsd/date-time.ts';
import { type Decimal, decimalToNumber, parseDecimal } from './xsd/decimal.ts';
import { parseDouble } from './xsd/double.ts';

export type Numeric =
  | { readonly type: 'integer'; readonly value: bigint }
  | { readonly type: 'decimal'; readonly value: Decimal }
  | { readonly type: 'float' | 'double'; readonly value: number };

/** What a literal means, whatever its spelling: `"007"^^xsd:short` and `7` have the same datum. */
export type Datum =
  | Numeric
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'dateTime' | 'date'; readonly value: DateTime }
  | { readonly type: 'binary'; readonly value: Uint8Array };

type Reader = (lexical: string) => Datum | undefined;

function reader<D extends Datum>(type: D['type'], parse: (text: string) => D['value'] | undefined): Reader {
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

const READERS = new Map<string, Reader>([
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

/** The meaning of a number, boolean, date or bytes. Other values, and ill-formed ones, have none. */
export function datumOf(value: Value): Datum | undefined {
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
      return { type: 'dateTime', value: parseDateTime(formatDateTime(value.value)) as DateTime };
    case 'typed':
      return READERS.get(value.datatype)?.(value.value);
    default:
      return undefined;
  }
}

/** Whether the value is a literal of a datatype that Quadrat knows, in a form that the datatype forbids. */
export function isIllFormed(value: Value): boolean {
  return value.kind === 'typed' && READERS.has(value.datatype) && datumOf(value) === undefined;
}

export function isNumeric(datum: Datum | undefined): datum is Numeric {
  const type = datum?.type;
  return type === 'integer' || type === 'double' || type === 'decimal' || type === 'float';
}

/** The nearest double. */
export function toNumber(numeric: Numeric): number {
  return numeric.type === 'decimal' ? decimalToNumber(numeric.value) : Number(numeric.value);
}
