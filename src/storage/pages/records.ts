/** The keys of everything that a store writes, and the checksum around every value. */
import CRC32 from 'crc-32';
import type { Backend, Change } from '../../backend/backend.ts';
import { messageOf, QuadratError } from '../../errors.ts';
import { nodeModule } from '../../platform.ts';
import { ByteReader, ByteWriter } from '../../value/byte-buffer.ts';

// Pages lie between the head and its witness, so one damaged block cannot take both.
const KEY_PREFIX = {
  'free list': 0x66,
  head: 0x68,
  'log record': 0x6c,
  page: 0x70,
  unfinished: 0x75,
  witness: 0x77,
} as const;

type RecordKind = keyof typeof KEY_PREFIX;

const CHECKSUM_BYTES = 4;

export function recordKey(kind: RecordKind, number: number): Uint8Array {
  const key = new Uint8Array(9);
  key[0] = KEY_PREFIX[kind];
  for (let at = 8, rest = number; rest > 0; at--, rest = Math.floor(rest / 256)) key[at] = rest % 256;
  return key;
}

/** The numbers, from `first` on and in order, under which records of one kind exist. */
export async function listRecords(
  backend: Backend,
  kind: RecordKind,
  first = 0,
  limit = Infinity,
): Promise<number[]> {
  const keys = await backend.list(recordKey(kind, first), Uint8Array.of(KEY_PREFIX[kind] + 1), limit);
  return keys.map((key) => key.subarray(1).reduce((number, byte) => number * 256 + byte, 0));
}

const crc32 =
  nodeModule('node:zlib')?.crc32 ??
  ((bytes: Uint8Array, before = 0): number => CRC32.buf(bytes, before | 0) >>> 0);

/** Covers the key too, so that a record found under another key does not pass. */
function checksum(key: Uint8Array, body: Uint8Array): number {
  return crc32(body, crc32(key));
}

const scratch = new ByteWriter(16_384);

/** The change that stores a record, whose body `writeBody` writes. */
export function putRecord(kind: RecordKind, number: number, writeBody: (writer: ByteWriter) => void): Change {
  const key = recordKey(kind, number);
  scratch.length = 0;
  writeBody(scratch);
  const sum = checksum(key, scratch.view());
  for (let shift = 24; shift >= 0; shift -= 8) scratch.byte(sum >>> shift);
  return { key, value: scratch.bytes.slice(0, scratch.length) };
}

export function deleteRecord(kind: RecordKind, number: number): Change {
  return { key: recordKey(kind, number), value: undefined };
}

export function damaged(backend: Backend, problem: string): QuadratError {
  return new QuadratError(
    'CORRUPT',
    `The store at ${backend.location} is damaged: ${problem}. Restore a backup, or save what is left with quadrat check --salvage.`,
  );
}

function verifiedBody(key: Uint8Array, value: Uint8Array | undefined): ByteReader {
  if (!value) throw new RangeError('it is missing');
  const end = value.length - CHECKSUM_BYTES;
  const stored = ((value[end] << 24) | (value[end + 1] << 16) | (value[end + 2] << 8) | value[end + 3]) >>> 0;
  if (end < 0 || stored !== checksum(key, value.subarray(0, end)))
    throw new RangeError('its checksum is wrong');
  return new ByteReader(value, 0, end);
}

/**
 * Verifies and decodes a record that must exist.
 *
 * @throws `CORRUPT`, naming the record, if it is missing or damaged.
 */
export function decodeRecord<T>(
  backend: Backend,
  kind: RecordKind,
  number: number,
  value: Uint8Array | undefined,
  readBody: (reader: ByteReader) => T,
): T {
  try {
    return readBody(verifiedBody(recordKey(kind, number), value));
  } catch (error) {
    if (error instanceof QuadratError && (error.code === 'UNSUPPORTED' || error.code === 'CORRUPT'))
      throw error;
    const name = kind === 'head' || kind === 'witness' ? `the ${kind}` : `${kind} ${number}`;
    throw damaged(backend, `${name} cannot be read, as ${messageOf(error)}`);
  }
}

/** Reads records in one round trip, each as `decodeRecord` does. */
export async function readRecords<T>(
  backend: Backend,
  kind: RecordKind,
  numbers: readonly number[],
  readBody: (reader: ByteReader) => T,
): Promise<T[]> {
  const values = await backend.read(numbers.map((number) => recordKey(kind, number)));
  return values.map((value, at) => decodeRecord(backend, kind, numbers[at], value, readBody));
}
