/** The bytes of a subject and a predicate, as `put`, `cat` and `/values` keep and find them. */
import { Buffer } from 'node:buffer';
import { excerpt, QuadratError } from '../../errors.ts';
import {
  type CallOptions,
  type DocumentSource,
  defaultGraph,
  hashValue,
  type IriValue,
  type PutBytesResult,
  type Quad,
  type Reader,
  type Resource,
  type Store,
  type Transaction,
  type Value,
  type WriteOptions,
} from '../../index.ts';
import { datumOf } from '../../value/datum.ts';
import { formatTerm } from '../../value/term-syntax.ts';

/** Where a file is kept. Without a graph, it is looked for in every graph and put in the default one. */
export interface Slot {
  readonly subject: Resource;
  readonly predicate: IriValue;
  readonly graph?: Quad['graph'];
}

/** `end` is exclusive. Either may lie past the last byte. */
export interface Span {
  readonly start?: number | undefined;
  readonly end?: number | undefined;
}

export interface FoundBytes {
  readonly size: number;
  readonly hash: Uint8Array;
  stream(span: Span & CallOptions): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export interface ReplaceOptions extends WriteOptions {
  /** Also replaces values that are not bytes. */
  readonly force?: boolean | undefined;
}

/** Undoes a replacement of bytes by themselves, so that it makes no commit. */
class Unchanged extends Error {
  readonly result: PutBytesResult;

  constructor(result: PutBytesResult) {
    super();
    this.result = result;
  }
}

/** The bytes of a value in any valid base64 or hexadecimal spelling. Other values have none. */
export function bytesOf(value: Value): Uint8Array | undefined {
  const datum = datumOf(value);
  return datum?.type === 'binary' ? datum.value : undefined;
}

const isSame = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

const describe = (...values: Value[]): string =>
  values.map((value) => excerpt(formatTerm(value), 120)).join(' ');

function notBytes({ subject, predicate }: Slot, object: Value, advice: string): QuadratError {
  const problem = `${describe(subject, predicate)} has the value ${describe(object)}, which is not bytes.`;
  return new QuadratError('TYPE_MISMATCH', `${problem} ${advice}`);
}

/** The objects of a slot in one graph. One that is alone there, and of the kind `bytes`, is not read. */
async function* objectsIn(
  reader: Reader,
  slot: Slot,
  options: CallOptions,
): AsyncGenerator<FoundBytes | Value> {
  const opened = await reader.openBytes(slot, options).catch((error) => {
    if (error instanceof QuadratError && ['CONFLICT', 'TYPE_MISMATCH'].includes(error.code)) return undefined;
    throw error;
  });
  if (opened) yield opened;
  else for await (const { object } of reader.match(slot, options)) yield object;
}

async function* graphsOf(
  reader: Reader,
  { graph, ...bindings }: Slot,
  options: CallOptions,
): AsyncGenerator<Quad['graph']> {
  yield graph ?? defaultGraph;
  if (graph) return;
  const text = 'SELECT DISTINCT ?graph { GRAPH ?graph { ?subject ?predicate ?object } }';
  for await (const row of reader.select(text, { ...options, bindings })) yield row.graph as Resource;
}

function inMemory(slot: Slot, object: Value): FoundBytes {
  const bytes = bytesOf(object);
  if (!bytes) throw notBytes(slot, object, 'Use quadrat match to list values of any kind.');
  return {
    size: bytes.length,
    hash: hashValue(bytes),
    stream: ({ start, end }) => [bytes.subarray(start, end)],
  };
}

/** The one run of bytes that fits. Copies of it, in other graphs or spellings, do no harm. */
export async function findBytes(snapshot: Reader, slot: Slot, options: CallOptions): Promise<FoundBytes> {
  const name = describe(slot.subject, slot.predicate);
  let found: FoundBytes | undefined;
  for await (const graph of graphsOf(snapshot, slot, options)) {
    for await (const object of objectsIn(snapshot, { ...slot, graph }, options)) {
      const bytes = 'stream' in object ? object : inMemory(slot, object);
      found ??= bytes;
      if (isSame(found.hash, bytes.hash)) continue;
      const advice = slot.graph ? '' : ', or choose a graph with --graph';
      throw new QuadratError(
        'CONFLICT',
        `${name} has several values. List them with quadrat match${advice}.`,
      );
    }
  }
  if (found) return found;
  throw new QuadratError('NOT_FOUND', `${name} has no value${slot.graph ? ' in that graph' : ''}.`);
}

/** Makes the bytes the only object of a slot, in one commit. Its counts are net. */
export async function replaceBytes(
  store: Store,
  { graph = defaultGraph, ...rest }: Slot,
  source: DocumentSource,
  { force, ...options }: ReplaceOptions,
): Promise<PutBytesResult> {
  const slot = { ...rest, graph };
  async function replace(transaction: Transaction): Promise<PutBytesResult> {
    const earlier: Uint8Array[] = [];
    for await (const object of objectsIn(transaction, slot, { signal: options.signal })) {
      if (!force && !('stream' in object) && !bytesOf(object))
        throw notBytes(slot, object, 'Nothing was changed. Use --force to replace it.');
      earlier.push('stream' in object ? object.hash : hashValue(object));
    }
    await transaction.deleteMatches(slot);
    const { hash, size } = await transaction.putBytes(slot, source);
    const kept = earlier.filter((other) => isSame(other, hash)).length;
    const result = { added: 1 - kept, deleted: earlier.length - kept, hash, size };
    if (result.added + result.deleted === 0) throw new Unchanged(result);
    return result;
  }
  return store.transaction(replace, options).catch((error) => {
    if (error instanceof Unchanged) return error.result;
    throw error;
  });
}
