/** Values of the kind `bytes`, read without passing through memory whole. */
import { describeInput, QuadratError } from '../errors.ts';
import { OBJECT } from '../ids/layout.ts';
import { NO_ID } from '../ids/reserved.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import { findByHash } from '../storage/dictionary/find.ts';
import { describeValue } from '../storage/dictionary/large.ts';
import { inUse, matchQuads, resolvePattern, type ValuePattern } from '../storage/indexes/match.ts';
import type { Leaser } from '../storage/lease.ts';
import { LazyResults, withLease } from '../storage/results.ts';
import type { State } from '../storage/state.ts';
import { isUint8Array } from '../value/construct.ts';
import { TYPE_ID } from '../value/value.ts';
import { decodeHex } from '../value/xsd/binary.ts';

/** The options of `StoredBytes.stream`. */
export interface ByteRange extends CallOptions {
  /** The first byte. The default is 0. */
  readonly start?: number | undefined;
  /** The byte after the last. The default is the size, and so is anything larger. */
  readonly end?: number | undefined;
}

/** A stored value of the kind `bytes`, none of which has been read. */
export interface StoredBytes {
  readonly size: number;
  /** Its `hashValue`. */
  readonly hash: Uint8Array;
  /** Reads only the chunks of the range. The stream holds a snapshot from its first read until it ends or is cancelled. */
  stream(range?: ByteRange): ReadableStream<Uint8Array>;
}

export function toHash(input: Uint8Array | string): Uint8Array {
  const hash = typeof input === 'string' ? decodeHex(input) : input;
  if (isUint8Array(hash) && hash.length === 32) return hash;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A hash is 32 bytes or 64 hex digits, not ${describeInput(input)}.`,
  );
}

/** `NO_ID` if no quad fits. */
async function onlyObject(state: State, pattern: ValuePattern, pacer: Pacer): Promise<number> {
  const ids = await resolvePattern(state, pattern);
  let object = NO_ID;
  for await (const quads of ids ? matchQuads(state, ids) : []) {
    if (quads.length > (object === NO_ID ? 4 : 0))
      throw new QuadratError(
        'CONFLICT',
        'Several quads fit the pattern of openBytes. Narrow it, or give a hash.',
      );
    if (quads.length > 0) object = quads[OBJECT];
    await pacer.pause();
  }
  return object;
}

/** The id of the value with this hash, if some quad has it; or else `NO_ID`. */
export async function usedIdOf(state: State, hash: Uint8Array): Promise<number> {
  const id = await findByHash(state, hash);
  return id !== NO_ID && (await inUse(state, Uint32Array.of(id)))[0] ? id : NO_ID;
}

function checkRange(size: number, { start = 0, end = Infinity }: ByteRange): [start: number, end: number] {
  for (const [name, place] of Object.entries({ start, end })) {
    if ((Number.isSafeInteger(place) && place >= 0) || (name === 'end' && place === Infinity)) continue;
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `${name} must be a whole number from 0, not ${describeInput(place)}.`,
    );
  }
  if (start > end)
    throw new QuadratError('INVALID_ARGUMENT', `The range starts at ${start}, after its end at ${end}.`);
  return [Math.min(start, size), Math.min(end, size)];
}

/** The value is found anew by its hash, so a stream gives those bytes or none. */
function streamOf(
  leaser: Leaser,
  hash: Uint8Array,
  size: number,
  range: ByteRange = {},
): ReadableStream<Uint8Array> {
  const [start, end] = checkRange(
    size,
    checkOptions('stream', range, { ...CALL_OPTIONS, start: true, end: true }),
  );
  async function* pieces(state: State): AsyncGenerator<Uint8Array[]> {
    const id = await findByHash(state, hash);
    if (id === NO_ID) {
      const advice = 'To keep them readable, open them on a snapshot.';
      throw new QuadratError('NOT_FOUND', `The bytes have been deleted since they were opened. ${advice}`);
    }
    if (start < end)
      for await (const piece of (await describeValue(state, id)).pieces(start, end)) yield [piece.slice()];
  }
  const batches = new LazyResults(leaser, pieces, range).batches();
  return new ReadableStream(
    {
      async pull(controller): Promise<void> {
        const { done, value } = await batches.next();
        if (done) controller.close();
        else controller.enqueue(value[0]);
      },
      cancel: async () => void (await batches.return?.()),
    },
    { highWaterMark: 0 },
  );
}

export function openBytes(
  leaser: Leaser,
  which: ValuePattern | Uint8Array,
  pacer: Pacer,
): Promise<StoredBytes | undefined> {
  const open = async (state: State): Promise<StoredBytes | undefined> => {
    const id = await (which instanceof Uint8Array ? usedIdOf(state, which) : onlyObject(state, which, pacer));
    if (id === NO_ID) return undefined;
    const { typeId, size, hash } = await describeValue(state, id);
    if (typeId === TYPE_ID.bytes) return storedBytes(leaser, hash.slice(), size);
    const [kind] = Object.entries(TYPE_ID).find(([, each]) => each === typeId) ?? [];
    throw new QuadratError(
      'TYPE_MISMATCH',
      `openBytes found a value of the kind ${kind}, not bytes. Read it with match.`,
    );
  };
  return withLease(leaser, open, pacer);
}

/** It is made apart, so that it keeps no state alive. */
export function storedBytes(leaser: Leaser, hash: Uint8Array, size: number): StoredBytes {
  return { size, hash: hash.slice(), stream: (range) => streamOf(leaser, hash, size, range) };
}
