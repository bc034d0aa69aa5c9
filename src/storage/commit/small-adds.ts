/** Small additions that wait together. Each is a commit of its own, but the trees are changed once for all. */
import type { Pacer } from '../../pacer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { PackedSet } from '../../value/packed.ts';
import { Interner } from '../dictionary/interner.ts';
import { updateIndexes } from '../indexes/update.ts';
import type { State } from '../state.ts';
import { RowSet } from '../tree/row-set.ts';
import { concatRows, filterRows } from '../tree/rows.ts';
import { remap } from './draft.ts';
import { Journal } from './journal.ts';

const MAX_ADD_BYTES = 4096;
export const MAX_ADDS = 256;

export function isSmallAdd({ values, quads }: QuadChunk): boolean {
  return values.offsets[values.count] + quads.byteLength <= MAX_ADD_BYTES;
}

interface AddedEach {
  readonly state: State;
  /** The number of quads that each chunk added, given those before it. */
  readonly added: number[];
  /** The log record of each chunk that added some. */
  readonly journals: Uint8Array[];
}

/** Every value of a chunk must be in one of its quads, or a replay would give later values other ids. */
export async function addEach(before: State, chunks: readonly QuadChunk[], pacer: Pacer): Promise<AddedEach> {
  const values = new PackedSet();
  const parts = chunks.map(({ values: { count, bytes, offsets } }) => {
    const indexes = new Uint32Array(count).map((_, at) => values.intern(bytes, offsets[at], offsets[at + 1]));
    return { indexes, valuesSoFar: values.list.count };
  });
  const interner = new Interner(before);
  const { ids, appended, state: withValues } = await interner.intern(before, values.list);
  const quadsOfEach = chunks.map(({ quads }, at) =>
    remap(
      quads,
      parts[at].indexes.map((index) => ids[index]),
    ),
  );
  const { state, changed } = await updateIndexes(
    await interner.finish(withValues, pacer),
    'insert',
    concatRows(quadsOfEach),
    pacer,
  );

  const fresh = new RowSet(4, changed.length / 4);
  for (let at = 0; at < changed.length; at += 4) fresh.add(changed, at);
  const isUnclaimed = new Uint8Array(fresh.count).fill(1);
  const claim = (number: number): boolean => isUnclaimed[number] === 1 && isUnclaimed[number]-- === 1;
  const result: AddedEach = { state, added: [], journals: [] };
  let logged = 0;
  for (const [at, quads] of quadsOfEach.entries()) {
    const own = filterRows(quads, 4, (row) => claim(fresh.find(quads, row)));
    result.added.push(own.length / 4);
    if (own.length === 0) continue;
    const journal = new Journal(Infinity);
    const first = logged;
    while (logged < appended.length && appended[logged] < parts[at].valuesSoFar) logged++;
    journal.values(values.list, appended.slice(first, logged));
    journal.quads('insert', own);
    result.journals.push(journal.body as Uint8Array);
  }
  return result;
}
