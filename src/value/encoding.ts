/**
 * A value as bytes: its type ID, then its payload. Equal terms have equal encodings, so storage and
 * the file formats exchange values in this form without building objects.
 *
 * The payload is the one that is hashed, except in a triple term, which holds the encodings of its
 * three parts, each behind its length.
 */
import { QuadratError } from '../errors.ts';
import { ByteReader, ByteWriter, decodeUtf8 } from './byte-buffer.ts';
import { lexicalForm } from './literal.ts';
import { languageSuffix } from './term-syntax.ts';
import { type LangValue, MAX_VALUE_BYTES, type Triple, TYPE_ID, type Value } from './value.ts';
import { type DateTime, epochMilliseconds, parseDateTime } from './xsd/date-time.ts';
import { parseDouble } from './xsd/double.ts';

/** @throws `LIMIT` if an encoding of this length is too large to store. */
export function checkEncodedLength(length: number): void {
  if (length - 1 <= MAX_VALUE_BYTES) return;
  throw new QuadratError(
    'LIMIT',
    `A value of ${length - 1} bytes is over the limit of 128 MiB. Split it into parts.`,
  );
}

/** Appends the encoding of a valid value. */
export function writeValue(writer: ByteWriter, value: Value): void {
  writer.byte(TYPE_ID[value.kind]);
  if (value.kind === 'bytes') {
    writer.append(value.value);
  } else if (value.kind === 'triple') {
    const { subject, predicate, object } = value.value;
    for (const part of [subject, predicate, object]) writer.sized(encodeValue(part));
  } else {
    if (value.kind === 'lang' || value.kind === 'typed') {
      writer.text(value.kind === 'lang' ? languageSuffix(value) : value.datatype);
      writer.byte(0);
    }
    writer.text(value.kind === 'iri' || value.kind === 'blank' ? value.value : lexicalForm(value));
  }
}

export function encodeValue(value: Value): Uint8Array {
  const writer = new ByteWriter();
  writeValue(writer, value);
  return writer.view();
}

/** The encodings of the subject, predicate and object within an encoded triple term. */
export function tripleParts(bytes: Uint8Array, start: number, end: number): Uint8Array[] {
  const reader = new ByteReader(bytes, start + 1, end);
  try {
    return [reader.sized(), reader.sized(), reader.sized()];
  } catch (cause) {
    throw new QuadratError('CORRUPT', 'A stored triple term lacks one of its parts.', { cause });
  }
}

function decodeLang(value: string, suffix: string): LangValue {
  const dashes = suffix.indexOf('--');
  if (dashes < 0) return { kind: 'lang', value, language: suffix };
  return {
    kind: 'lang',
    value,
    language: suffix.slice(0, dashes),
    direction: suffix.endsWith('rtl') ? 'rtl' : 'ltr',
  };
}

/** Reads a valid encoding. The result shares no memory with `bytes`. */
export function decodeValue(bytes: Uint8Array, start = 0, end = bytes.length): Value {
  const typeId = bytes[start];
  if (typeId === TYPE_ID.bytes)
    return { kind: 'bytes', value: new Uint8Array(bytes.subarray(start + 1, end)) };
  if (typeId === TYPE_ID.triple) {
    const [subject, predicate, object] = tripleParts(bytes, start, end).map((part) => decodeValue(part));
    return { kind: 'triple', value: { subject, predicate, object } as Triple };
  }
  if (typeId === TYPE_ID.lang || typeId === TYPE_ID.typed) {
    const zero = bytes.indexOf(0, start + 1);
    const head = decodeUtf8(bytes, start + 1, zero);
    const value = decodeUtf8(bytes, zero + 1, end);
    return typeId === TYPE_ID.lang ? decodeLang(value, head) : { kind: 'typed', value, datatype: head };
  }
  const text = decodeUtf8(bytes, start + 1, end);
  switch (typeId) {
    case TYPE_ID.iri:
      return { kind: 'iri', value: text };
    case TYPE_ID.blank:
      return { kind: 'blank', value: text };
    case TYPE_ID.string:
      return { kind: 'string', value: text };
    case TYPE_ID.int:
      return { kind: 'int', value: BigInt(text) };
    case TYPE_ID.float:
      return { kind: 'float', value: parseDouble(text) as number };
    case TYPE_ID.bool:
      return { kind: 'bool', value: text === 'true' };
    case TYPE_ID.time:
      return { kind: 'time', value: new Date(epochMilliseconds(parseDateTime(text) as DateTime)) };
    default:
      throw new QuadratError('CORRUPT', `A stored value has the unknown type ID ${typeId}.`);
  }
}
