/** The value that a node stands for in each kind of field. Errors do not yet name the place. */
import { xsd } from '../../../vocab/index.ts';
import { excerpt, QuadratError } from '../../errors.ts';
import { float, toValue, typed, type Value, type ValueInput } from '../../index.ts';
import { CODECS } from '../model/codecs.ts';
import { fitsNumber, type Json } from '../model/json.ts';
import { type Format, isInteger, isNonFinite, type Members, type Node, type ScalarKind } from './tree.ts';

type ReadScalar = (node: Node, format: Format) => unknown;

function describeNode(node: Node): string {
  if (node.kind === 'string') return `the string "${excerpt(node.value)}"`;
  if (node.kind === 'number') return `the number ${excerpt(node.numeral)}`;
  if (node.kind === 'bool') return String(node.value);
  return node.kind === 'list' || node.kind === 'map' ? `a ${node.kind}` : node.kind;
}

export function unexpected(expected: string, node: Node, advice = ''): QuadratError {
  const message = `Expected ${expected}, but found ${describeNode(node)}. ${advice}`.trimEnd();
  return new QuadratError('TYPE_MISMATCH', message, { line: node.line });
}

export function readString(node: Node): string {
  if (node.kind === 'string') return node.value;
  throw unexpected(
    'a string',
    node,
    node.kind === 'number' || node.kind === 'bool' ? 'Put it in quotes.' : '',
  );
}

function readInt(node: Node): number {
  const number = node.kind === 'number' && fitsNumber(node.numeral) ? Number(node.numeral) : undefined;
  if (number !== undefined && Number.isSafeInteger(number)) return number;
  throw unexpected('a safe integer', node);
}

function readBigint(node: Node): bigint {
  const numeral = node.kind === 'number' ? node.numeral : node.kind === 'string' ? node.value : '';
  if (isInteger(numeral)) return BigInt(numeral);
  throw unexpected('an integer, in digits', node);
}

function readFloat(node: Node): number {
  if (node.kind === 'string' && (isNonFinite(node.value) || node.value === '-0')) return Number(node.value);
  if (node.kind !== 'number') throw unexpected('a number', node);
  if (isNonFinite(node.numeral) || fitsNumber(node.numeral)) return Number(node.numeral);
  throw unexpected(
    'a number that a double holds without rounding',
    node,
    'Round it, or keep it in a string.',
  );
}

function readVector(node: Node): number[] {
  if (node.kind === 'list') return node.items.map(readFloat);
  throw unexpected('a list of numbers', node);
}

/** Reads RFC 3339, which YAML's timestamps follow, a zone such as +0900, and years of more digits. */
function readTime(node: Node): Date {
  const lexical = (node.kind === 'string' && node.value.isWellFormed() ? node.value : '')
    .toUpperCase()
    .replace(/^(?:\+|(-))0{0,2}(?=\d{4,6}-)/, '$1')
    .replace(/ (?=\d\d:)/, 'T')
    .replace(/([+-]\d\d)(\d\d)$/, '$1:$2');
  const date = /(?:Z|[+-]\d\d:\d\d)$/.test(lexical) && CODECS.time.read(typed(lexical, xsd.dateTime));
  if (date) return date as Date;
  throw unexpected('a time with a zone, to the millisecond, such as "2031-03-04T05:06:07Z"', node);
}

function bytesIn(node: Node, format: Format): Uint8Array | undefined {
  return node.kind === 'bytes'
    ? node.value
    : node.kind === 'map'
      ? format.bytesInMap?.(node.members)
      : undefined;
}

function readJson(node: Node): Json {
  if (node.kind === 'bytes') throw unexpected('only what JSON can hold', node);
  if (node.kind === 'null') return null;
  if (node.kind === 'number') return readFloat(node);
  if (node.kind === 'list') return node.items.map(readJson);
  if (node.kind !== 'map') return node.value;
  return Object.fromEntries([...node.members].map(([key, member]) => [key, readJson(member)]));
}

/** Reads a map that may have only the keys of `readers`. */
function readMembers(
  members: Members,
  readers: Readonly<Record<string, ReadScalar>>,
  format: Format,
): object {
  const entries = [...members].map(([key, member]) => {
    if (Object.hasOwn(readers, key)) return [key, readers[key](member, format)];
    const message = `The key "${excerpt(key)}" is not one of ${Object.keys(readers).join(', ')}.`;
    throw new QuadratError('INVALID_VALUE', message, { line: member.line });
  });
  return Object.fromEntries(entries);
}

const LANG_MEMBERS = { value: readString, language: readString, direction: readString };

function readLang(node: Node, format: Format): unknown {
  if (node.kind === 'map') return readMembers(node.members, { kind: readString, ...LANG_MEMBERS }, format);
  throw unexpected('a map of value and language', node);
}

function readTriple(node: Node, format: Format): unknown {
  if (node.kind !== 'map') throw unexpected('a map of subject, predicate and object', node);
  return readMembers(node.members, { subject: readValue, predicate: readValue, object: readValue }, format);
}

function readBool(node: Node): boolean {
  if (node.kind === 'bool') return node.value;
  throw unexpected('true or false', node);
}

function readBytes(node: Node, format: Format): Uint8Array {
  const bytes = bytesIn(node, format);
  if (bytes) return bytes;
  throw unexpected(`bytes, written as ${format.bytesSpelling}`, node);
}

const VALUE_MEMBERS: Readonly<Record<Value['kind'], Readonly<Record<string, ReadScalar>>>> = {
  bytes: { value: readBytes },
  iri: { value: readString },
  blank: { value: readString },
  string: { value: readString },
  lang: LANG_MEMBERS,
  typed: { value: readString, datatype: readString },
  int: { value: readBigint },
  float: { value: readFloat },
  bool: { value: readBool },
  time: { value: readTime },
  triple: { value: readTriple },
};

function readValue(node: Node, format: Format): ValueInput {
  const bytes = bytesIn(node, format);
  if (bytes) return bytes;
  if (node.kind === 'string' || node.kind === 'bool') return node.value;
  if (node.kind === 'number')
    return isInteger(node.numeral) && node.numeral !== '-0' ? readBigint(node) : float(readFloat(node));
  const kind = node.kind === 'map' ? node.members.get('kind') : undefined;
  if (node.kind !== 'map' || kind?.kind !== 'string' || !Object.hasOwn(VALUE_MEMBERS, kind.value)) {
    throw unexpected(
      `a scalar, or a map whose kind is one of ${Object.keys(VALUE_MEMBERS).join(', ')}`,
      node,
    );
  }
  const readers = { kind: readString, ...VALUE_MEMBERS[kind.value as Value['kind']] };
  return toValue(readMembers(node.members, readers, format) as Value);
}

export const SCALAR_READERS: Readonly<Record<ScalarKind, ReadScalar>> = {
  string: readString,
  lang: readLang,
  int: readInt,
  bigint: readBigint,
  float: readFloat,
  decimal: (node) => (node.kind === 'number' ? node.numeral : readString(node)),
  bool: readBool,
  time: readTime,
  date: readString,
  bytes: readBytes,
  blob: readBytes,
  vector: readVector,
  text: readString,
  iri: readString,
  enum: readString,
  json: readJson,
  value: readValue,
};
