import type { Literal, NativeLiteral, StringValue, TypedValue } from './value.ts';
import { decodeBase64, encodeBase64 } from './xsd/binary.ts';
import { DATATYPE } from './xsd/datatypes.ts';
import { epochMilliseconds, formatDateTime, parseDateTime } from './xsd/date-time.ts';
import { formatDouble, parseDouble } from './xsd/double.ts';

/** The datatype of each kind that has just one. */
export const DATATYPE_OF_KIND = {
  bytes: DATATYPE.base64Binary,
  string: DATATYPE.string,
  int: DATATYPE.integer,
  float: DATATYPE.double,
  bool: DATATYPE.boolean,
  time: DATATYPE.dateTime,
} as const;

/** The literal's text in RDF. */
export function lexicalForm(literal: Literal): string {
  switch (literal.kind) {
    case 'string':
    case 'lang':
    case 'typed':
      return literal.value;
    case 'bytes':
      return encodeBase64(literal.value);
    case 'float':
      return formatDouble(literal.value);
    case 'time':
      return formatDateTime(literal.value);
    case 'int':
    case 'bool':
      return String(literal.value);
  }
}

/** The IRI of the literal's datatype in RDF. */
export function datatypeOf(literal: Literal): string {
  if (literal.kind === 'typed') return literal.datatype;
  if (literal.kind === 'lang') return literal.direction ? DATATYPE.dirLangString : DATATYPE.langString;
  return DATATYPE_OF_KIND[literal.kind];
}

/** Among valid `xsd:dateTime`s, those that `formatDateTime` would spell the same. */
const AS_DATES_ARE_WRITTEN = /^(?!-0000)[-\d]{10,13}T(?!24)[\d:]{8}(?:\.\d{0,2}[1-9])?Z$/;

function nativeLiteral(lexical: string, datatype: string): NativeLiteral | StringValue | undefined {
  switch (datatype) {
    case DATATYPE.string:
      return { kind: 'string', value: lexical };
    case DATATYPE.integer:
      return /^(?:0|-?[1-9]\d*)$/.test(lexical) ? { kind: 'int', value: BigInt(lexical) } : undefined;
    case DATATYPE.boolean:
      return lexical === 'true' || lexical === 'false'
        ? { kind: 'bool', value: lexical === 'true' }
        : undefined;
    case DATATYPE.double: {
      const value = parseDouble(lexical);
      return value !== undefined && formatDouble(value) === lexical ? { kind: 'float', value } : undefined;
    }
    case DATATYPE.dateTime: {
      const parsed = AS_DATES_ARE_WRITTEN.test(lexical) ? parseDateTime(lexical) : undefined;
      const value = parsed && new Date(epochMilliseconds(parsed));
      return value && !Number.isNaN(value.getTime()) ? { kind: 'time', value } : undefined;
    }
    case DATATYPE.base64Binary: {
      const value = decodeBase64(lexical);
      return value && { kind: 'bytes', value };
    }
    default:
      return undefined;
  }
}

/**
 * The one value of a literal whose parts are known to be valid: a native kind if that kind would
 * spell it exactly so, and `typed` otherwise.
 */
export function literalOf(lexical: string, datatype: string): NativeLiteral | StringValue | TypedValue {
  return nativeLiteral(lexical, datatype) ?? { kind: 'typed', value: lexical, datatype };
}
