/** Quadrat's own functions on bytes. They take base64 and hex literals in any valid spelling. */
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { integer, isText, type Library, plain, type Result } from './function.ts';

export const BYTES_NAMESPACE = 'urn:quadrat:bytes:';

export function onBytes(
  compute: (bytes: Uint8Array, ...more: Value[]) => Result,
): (...args: Value[]) => Result {
  return (value, ...more) => {
    const datum = value && datumOf(value);
    return datum?.type === 'binary' ? compute(datum.value, ...more) : undefined;
  };
}

function slice(bytes: Uint8Array, ...bounds: Value[]): Result {
  const offsets = bounds
    .map(datumOf)
    .map((datum) => (datum?.type === 'integer' ? Number(datum.value) : undefined));
  return offsets.includes(undefined)
    ? undefined
    : { kind: 'bytes', value: bytes.slice(offsets[0], offsets[1]) };
}

function decodeText(bytes: Uint8Array): Result {
  try {
    return plain(new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes));
  } catch {
    return undefined;
  }
}

export const BYTES_FUNCTIONS: Library = {
  [`${BYTES_NAMESPACE}length`]: onBytes((bytes) => integer(bytes.length)),
  [`${BYTES_NAMESPACE}slice`]: Object.assign(onBytes(slice), { arity: [2, 3] as const }),
  [`${BYTES_NAMESPACE}hex`]: onBytes((bytes) => plain(encodeHex(bytes))),
  [`${BYTES_NAMESPACE}toText`]: onBytes(decodeText),
  [`${BYTES_NAMESPACE}fromText`]: (text) =>
    isText(text) ? { kind: 'bytes', value: new TextEncoder().encode(text.value) } : undefined,
};
