// What Quadrat reads for its first search, as a `level` database that it is given can see.
import { Level } from 'level';
import { open, type StoreLocation } from '../../../dist/bundle/index.js';
import type { Paths } from '../adapter.ts';
import type { Text, Words } from './engine.ts';
import { indexOn, searchIn } from './quadrat.ts';

export interface Tally {
  records: number;
  bytes: number;
}

interface FirstSearch {
  readonly opening: Tally;
  /** With the values of its hits. */
  readonly search: Tally;
}

export interface Reads {
  /** For each search, in a store that has just been opened. */
  readonly firsts: readonly FirstSearch[];
  readonly indexBytes: number;
}

export async function countReads(
  { data, folder }: Paths,
  texts: readonly Text[],
  searches: readonly Words[],
  limit: number,
): Promise<Reads> {
  const level = new Level<Uint8Array, Uint8Array>(folder);
  const writer = await open(level);
  await writer.loadFile(data);
  await writer.setIndexes(indexOn(texts, false));
  const { space } = await writer.stats({ space: true });
  await writer.close();
  if (!space) throw new Error('The store does not say where its space goes.');

  let tally: Tally = { records: 0, bytes: 0 };
  const counting: StoreLocation = {
    open: () => level.open(),
    keys: (options) => level.keys(options),
    batch: (operations, options) => level.batch(operations, options),
    async getMany(keys, options) {
      const values = await level.getMany(keys, options);
      tally.records += keys.length;
      for (const value of values) tally.bytes += value?.length ?? 0;
      return values;
    },
  };
  const firsts: FirstSearch[] = [];
  for (const words of searches) {
    tally = { records: 0, bytes: 0 };
    const store = await open(counting);
    const opening = tally;
    tally = { records: 0, bytes: 0 };
    await searchIn(store, words, limit);
    firsts.push({ opening, search: { ...tally } });
    await store.close();
  }
  await level.close();
  return { firsts, indexBytes: space.searchIndexes };
}
