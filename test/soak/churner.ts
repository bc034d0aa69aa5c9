/** Replaces quads with new ones, in a process that does nothing else, and measures memory and space. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { iri, open, type Quad, quad } from '../../src/index.ts';
import { Dice } from '../sparql/random/dice.ts';
import { answerWith } from './answer.ts';

export interface Churn {
  readonly folder: string;
  readonly quads: number;
  /** Each is one delete and one add. */
  readonly changes: number;
  readonly seed: number;
}

export interface Measures {
  /** Live heap and buffers, and the whole process, at even steps. */
  readonly memory: readonly { readonly live: number; readonly resident: number }[];
  readonly diskBytes: { readonly churned: number; readonly compacted: number; readonly fresh: number };
}

const MEASUREMENTS = 20;

/** So small a cache is soon full, and any growth after that is a leak. */
const CACHE_BYTES_PER_QUAD = 100;

/** Each change brings a value that the store has never had. */
function quadAt(slot: number, change: number): Quad {
  const object = slot % 2 === 0 ? change : `text ${change}`;
  return quad(iri(`urn:s:${slot >> 3}`), iri(`urn:p:${slot & 7}`), object);
}

async function memoryNow(): Promise<Measures['memory'][number]> {
  // Buffers are freed a moment after their collection.
  for (let pass = 0; pass < 2; pass++)
    await new Promise((resolve) => setTimeout(resolve, 5, globalThis.gc?.()));
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return { live: heapUsed + arrayBuffers, resident: rss };
}

async function diskBytesAt(folder: string): Promise<number> {
  await using store = await open(folder);
  return (await store.stats()).diskBytes as number;
}

answerWith(async ({ folder, quads, changes, seed }: Churn): Promise<Measures> => {
  const dice = new Dice(seed);
  const latest = Uint32Array.from({ length: quads }, (_, slot) => slot);
  const current = (slots: Iterable<number>): Quad[] =>
    Array.from(slots, (slot) => quadAt(slot, latest[slot]));
  const store = await open(join(folder, 'churned'), { cacheBytes: quads * CACHE_BYTES_PER_QUAD });
  await store.add(current(latest.keys()));
  const memory: Measures['memory'][number][] = [];
  for (let done = 0; done < changes; ) {
    const size = Math.min(dice.pick([1, 1, 10, 100, Math.ceil(quads / 20)]), changes - done);
    const slots = new Set(Array.from({ length: size }, () => dice.below(quads)));
    await store.transaction(async (tx) => {
      assert.equal((await tx.delete(current(slots))).deleted, slots.size);
      for (const slot of slots) latest[slot] = quads + done++;
      assert.equal((await tx.add(current(slots))).added, slots.size);
    });
    if (done >= ((memory.length + 1) * changes) / MEASUREMENTS) memory.push(await memoryNow());
  }
  const churned = (await store.stats()).diskBytes as number;
  await store.compact();
  assert.deepEqual((await store.check()).problems, []);
  assert.equal(await store.count(), quads);
  assert.equal((await store.add(current(latest.keys()))).added, 0);
  await store.close();
  const fresh = await open(join(folder, 'fresh'));
  await fresh.add(current(latest.keys())).finally(() => fresh.close());
  const compacted = await diskBytesAt(join(folder, 'churned'));
  return { memory, diskBytes: { churned, compacted, fresh: await diskBytesAt(join(folder, 'fresh')) } };
});
