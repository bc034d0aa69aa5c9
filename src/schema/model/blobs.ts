/** The bytes of a `blob` field that are not in memory. */
import { QuadratError } from '../../errors.ts';
import type { DocumentSource, StoredBytes, StringValue, Value } from '../../index.ts';

/** What a `blob` field takes. */
export type BlobInput =
  Uint8Array | StoredBytes | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** Stands for the bytes among values. It is not well-formed text, so no value equals it and no store would take it. */
export interface StandIn extends StringValue {
  readonly source: Exclude<BlobInput, Uint8Array>;
}

const numbers = new WeakMap<object, number>();
let lastNumber = 0;
const consumed = new WeakSet<object>();

function isStoredBytes(input: object): input is StoredBytes {
  const { hash, stream } = input as Partial<StoredBytes>;
  return ArrayBuffer.isView(hash) && typeof stream === 'function';
}

const isBlob = (input: object): input is Blob =>
  typeof (input as Partial<Blob>).arrayBuffer === 'function' && 'size' in input;

export const isStandIn = (value: Value): value is StandIn => value.kind === 'string' && 'source' in value;

/** Two are equal if they have one hash, or one source. `undefined` if the input is no source of bytes. */
export function standInFor(source: unknown): StandIn | undefined {
  if (typeof source !== 'object' || source === null) return undefined;
  const named = (name: string): StandIn => ({
    kind: 'string',
    value: `\ud800${name}`,
    source: source as StandIn['source'],
  });
  if (isStoredBytes(source)) return named(source.hash.join());
  if (!isBlob(source) && !(Symbol.asyncIterator in source) && !('getReader' in source)) return undefined;
  if (!numbers.has(source)) numbers.set(source, ++lastNumber);
  return named(`#${numbers.get(source)}`);
}

/** The bytes, to be read once. */
export function takeBytes({ source }: StandIn): DocumentSource {
  if (isStoredBytes(source)) return source.stream();
  if (isBlob(source)) return source;
  if (consumed.has(source)) {
    const advice = 'To write its bytes again, give a Blob, a Uint8Array or the loaded field.';
    throw new QuadratError('INVALID_VALUE', `The stream of a blob field has been read already. ${advice}`);
  }
  consumed.add(source);
  return source;
}
