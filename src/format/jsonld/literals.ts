/** The literals that JSON values stand for. No digit of a number is lost. */
import { typed } from '../../value/construct.ts';
import type { Literal } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import type { Json, JsonScalar } from './json.ts';
import { RDF_JSON } from './vocabulary.ts';

const significantDigits = (numeral: string): string =>
  /[1-9](?:\d*[1-9])?/.exec(numeral.replace(/e.*|\./gi, ''))?.[0] ?? '';

/** The double that a numeral stands for, if its shortest spelling has the same digits. */
function exactDouble(numeral: string): number | undefined {
  const number = Number(numeral);
  const isExact = Number.isFinite(number) && significantDigits(numeral) === significantDigits(String(number));
  return isExact ? number : undefined;
}

/** The spelling that JSON-LD prescribes, such as `5.3E0`. */
function doubleText(numeral: string): string {
  const number = exactDouble(numeral);
  if (number === undefined) return numeral;
  const [mantissa, exponent] = number.toExponential().split('e');
  return `${Object.is(number, -0) ? '-' : ''}${mantissa.includes('.') ? mantissa : `${mantissa}.0`}E${Number(exponent)}`;
}

function integerText(numeral: string): string | undefined {
  if (/^-?\d+$/.test(numeral)) return numeral === '-0' ? '0' : numeral;
  const number = exactDouble(numeral);
  return Number.isInteger(number) && Math.abs(number as number) < 1e21 ? String(number) : undefined;
}

/** A fraction stays as written where the prescribed `5.3E0` would be no decimal, or another string. */
function numberLiteral(numeral: string, datatype: string | undefined): Literal {
  const integer = datatype === DATATYPE.double ? undefined : integerText(numeral);
  if (integer !== undefined) return typed(integer, datatype ?? DATATYPE.integer);
  const type = datatype ?? DATATYPE.double;
  return typed(type === DATATYPE.decimal || type === DATATYPE.string ? numeral : doubleText(numeral), type);
}

export function typedLiteral({ kind, value }: JsonScalar, datatype: string | undefined): Literal {
  if (kind === 'number') return numberLiteral(value, datatype);
  return typed(value, datatype ?? (kind === 'boolean' ? DATATYPE.boolean : DATATYPE.string));
}

/** RFC 8785, but that a number which a double would change stays as written. */
function canonicalJson(json: Json): string {
  switch (json.kind) {
    case 'object': {
      const members = [...json.value].sort(([a], [b]) => (a < b ? -1 : 1));
      return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${canonicalJson(member)}`).join(',')}}`;
    }
    case 'array':
      return `[${json.value.map(canonicalJson).join(',')}]`;
    case 'string':
      return JSON.stringify(json.value);
    case 'number':
      return String(exactDouble(json.value) ?? json.value);
    default:
      return json.kind === 'null' ? 'null' : json.value;
  }
}

export function jsonLiteral(json: Json): Literal {
  return typed(canonicalJson(json), RDF_JSON);
}
