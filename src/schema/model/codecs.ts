/** How each kind of field maps JavaScript values to RDF values and back. */
import { rdf, xsd } from '../../../vocab/index.ts';
import { excerpt, QuadratError } from '../../errors.ts';
import {
  blank,
  bool,
  bytes,
  float,
  int,
  iri,
  type LangValue,
  lang,
  type Native,
  type Resource,
  string,
  time,
  toNative,
  toValue,
  toVector,
  typed,
  type Value,
  type ValueInput,
  type VectorInput,
  vector,
} from '../../index.ts';
import { isStandIn, standInFor } from './blobs.ts';
import { fitsNumber, formatJson, parseJson } from './json.ts';
import { isLabel, keyInMap, labelInMap } from './labels.ts';
import { isRecord, mismatch } from './misfit.ts';

export interface Codec {
  /** What the field holds, as a message says it. */
  readonly expected: string;
  /** The value to store, which shares no memory with the input; `undefined` if the input is of another type. */
  write(input: unknown): Value | undefined;
  /** What a value means in any spelling, not copied; `undefined` if the field cannot hold that exactly. */
  read(value: Value): unknown;
}

const tagOf = (input: unknown): string => Object.prototype.toString.call(input).slice(8, -1);

const hasType = (value: Value, { value: datatype }: Resource): boolean =>
  value.kind === 'typed' && value.datatype === datatype;

/** The meaning of a literal in a spelling that is not ours. An ill-formed one has none. */
function meaningOf(value: Value): Native | undefined {
  if (value.kind !== 'typed') return undefined;
  try {
    return toNative(value);
  } catch {
    return undefined;
  }
}

const isBinaryFloat = (value: Value): boolean => hasType(value, xsd.double) || hasType(value, xsd.float);

/** The text of a decimal or an integer of any type. */
function numeralOf(value: Value): string | undefined {
  if (value.kind === 'int') return String(value.value);
  const type = typeof meaningOf(value);
  return (type === 'number' || type === 'bigint') && !isBinaryFloat(value) ? String(value.value) : undefined;
}

function integerOf(value: Value): bigint | undefined {
  if (value.kind === 'int') return value.value;
  const numeral = hasType(value, xsd.decimal) ? undefined : numeralOf(value);
  return numeral === undefined ? undefined : BigInt(numeral);
}

function literalIfValid(input: unknown, datatype: Resource): Value | undefined {
  const literal = typeof input === 'string' ? typed(input, datatype.value) : undefined;
  return literal && meaningOf(literal) !== undefined ? literal : undefined;
}

function writeLang(input: unknown): Value | undefined {
  if (!isRecord(input)) return undefined;
  const { kind = 'lang', value, language, direction, ...others } = input as Partial<LangValue>;
  if (kind !== 'lang' || Object.keys(others).length > 0) return undefined;
  return lang(value as string, language as string, direction);
}

export const CODECS = {
  string: {
    expected: 'a string',
    write: (input) => (typeof input === 'string' ? string(input) : undefined),
    read: (value) => (value.kind === 'string' ? value.value : undefined),
  },
  lang: {
    expected: 'text in a language, as lang() makes',
    write: writeLang,
    read: (value) => (value.kind === 'lang' ? { ...value } : undefined),
  },
  int: {
    expected: 'a safe integer',
    write: (input) =>
      Number.isSafeInteger(input) && !Object.is(input, -0) ? int(input as number) : undefined,
    read(value) {
      const number = Number(integerOf(value));
      return Number.isSafeInteger(number) ? number : undefined;
    },
  },
  bigint: {
    expected: 'a bigint',
    write: (input) => (typeof input === 'bigint' ? int(input) : undefined),
    read: integerOf,
  },
  float: {
    expected: 'a number',
    write: (input) => (typeof input === 'number' ? float(input) : undefined),
    read(value) {
      if (value.kind === 'float') return value.value;
      if (isBinaryFloat(value)) return meaningOf(value);
      const numeral = numeralOf(value);
      return numeral !== undefined && fitsNumber(numeral) ? Number(numeral) : undefined;
    },
  },
  decimal: {
    expected: 'a decimal in a string, such as "12.50"',
    write: (input) => literalIfValid(input, xsd.decimal),
    read: numeralOf,
  },
  bool: {
    expected: 'true or false',
    write: (input) => (typeof input === 'boolean' ? bool(input) : undefined),
    read(value) {
      if (value.kind === 'bool') return value.value;
      return hasType(value, xsd.boolean) ? meaningOf(value) : undefined;
    },
  },
  time: {
    expected: 'a Date, to the millisecond',
    write: (input) => (tagOf(input) === 'Date' ? time(input as Date) : undefined),
    read(value) {
      if (value.kind === 'time') return value.value;
      const isTime = hasType(value, xsd.dateTime) || hasType(value, xsd.dateTimeStamp);
      return isTime && !/\.\d{3}0*[1-9]/.test(String(value.value)) ? meaningOf(value) : undefined;
    },
  },
  date: {
    expected: 'a date in a string, such as "2031-03-04"',
    write: (input) => literalIfValid(input, xsd.date),
    read: (value) => (hasType(value, xsd.date) && meaningOf(value) ? value.value : undefined),
  },
  bytes: {
    expected: 'bytes in a Uint8Array',
    write: (input) => (tagOf(input) === 'Uint8Array' ? bytes(input as Uint8Array) : undefined),
    read(value) {
      const meaning = value.kind === 'bytes' ? value.value : meaningOf(value);
      return ArrayBuffer.isView(meaning) ? meaning : undefined;
    },
  },
  iri: {
    expected: 'an IRI in a string',
    write: (input) => (typeof input === 'string' ? iri(input) : undefined),
    read: (value) => (value.kind === 'iri' ? value.value : undefined),
  },
  json: {
    expected: 'JSON',
    write: (input) => typed(formatJson(input), rdf.JSON),
    read: (value) => (hasType(value, rdf.JSON) ? parseJson(String(value.value)) : undefined),
  },
  text: {
    expected: 'text, as a string',
    write: (input) => (typeof input === 'string' ? string(input) : undefined),
    read: (value) => (isLabel(value) ? value.value : undefined),
  },
  /** Its items are the entries of the map. */
  langMap: {
    expected: 'text, as a string',
    write: (input) => labelInMap(...(input as [string, string])),
    read: (value) => (isLabel(value) ? [keyInMap(value), value.value] : undefined),
  },
  blob: {
    expected: 'bytes, in a Uint8Array, a Blob or a stream',
    write: (input) => (tagOf(input) === 'Uint8Array' ? bytes(input as Uint8Array) : standInFor(input)),
    read: (value) => (isStandIn(value) ? value.source : value.kind === 'bytes' ? value.value : undefined),
  },
  value: { expected: 'a value', write: (input) => toValue(input as ValueInput), read: toValue },
} as const satisfies Record<string, Codec>;

export function enumCodec(choices: readonly string[]): Codec {
  const allowed = new Set<unknown>(choices);
  return {
    expected: `one of ${excerpt(choices.map((choice) => JSON.stringify(choice)).join(', '), 200)}`,
    write: (input) => (allowed.has(input) ? string(input as string) : undefined),
    read: (value) => (value.kind === 'string' && allowed.has(value.value) ? value.value : undefined),
  };
}

export function vectorCodec(dimensions: number | undefined): Codec {
  const fits = (length: number): boolean => Number.isInteger(length) && length === (dimensions ?? length);
  return {
    expected: `a vector of ${dimensions === undefined ? '' : `${dimensions} `}numbers`,
    write(input) {
      const isVector = Array.isArray(input) || /^Float\d+Array$/.test(tagOf(input));
      if (!isVector) return undefined;
      const { length } = input as VectorInput;
      if (fits(length)) return vector(input as VectorInput);
      throw new QuadratError('INVALID_VALUE', `Expected ${dimensions} numbers, but found ${length}.`);
    },
    read: (value) => (value.kind === 'bytes' && fits(value.value.length / 4) ? toVector(value) : undefined),
  };
}

export const isNode = (value: Value): value is Resource => value.kind === 'iri' || value.kind === 'blank';

/** An IRI's text, or `_:label` for a blank node. No IRI starts like that. */
export const idOf = (node: Resource): string => (node.kind === 'iri' ? node.value : `_:${node.value}`);

/** For an object's id, and so for what a link or an embedded part is stored as. */
export const ID_CODEC: Codec = {
  expected: 'an id, which is an IRI in a string',
  write(input) {
    if (typeof input !== 'string') return undefined;
    return input.startsWith('_:') ? blank(input.slice(2)) : iri(input);
  },
  read: (value) => (isNode(value) ? idOf(value) : undefined),
};

export const nodeOf = (id: string): Resource => written(ID_CODEC, id) as Resource;

/** The value to store. Throws a `QuadratError` that does not yet name the place. */
export function written(codec: Codec, input: unknown): Value {
  const value = codec.write(input);
  if (value === undefined) throw mismatch(codec.expected, input);
  return value;
}
