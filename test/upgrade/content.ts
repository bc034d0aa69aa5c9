/** What the released code writes. `released.ts` bundles this file with that code in the place of `src/`. */
import * as library from '../../src/index.ts';
import { CHECKPOINTED, DELETED, LOGGED, PREFIXES, patterned } from '../fixtures/quads.ts';

export { library };

const { iri, quad } = library;
const ex = (name: string) => iri(`${PREFIXES.ex}${name}`);

/** Large values of one chunk and of three, and one of two that only the log has. */
export const LARGE_BYTES = [patterned(3000, 1), patterned(530_000, 2), patterned(270_000, 3)];

const LARGE = LARGE_BYTES.map((bytes, at) => quad(ex('s'), ex(`large${at}`), bytes, ex('files')));
const EARLY_DELETED = [
  quad(ex('s'), ex('p'), patterned(5000, 4)),
  quad(ex('s'), ex('p'), 'gone', ex('gone')),
];

export const QUADS = [...CHECKPOINTED.filter((each) => !DELETED.includes(each)), ...LOGGED, ...LARGE];

/** A snapshot that is collected holds nothing back. */
const held: library.Snapshot[] = [];

/** Leaves the store open, with a free list that a snapshot holds back, and with commits in its log. */
export async function writeContent(location: string): Promise<library.Store> {
  const first = await library.open(location);
  await first.add([...CHECKPOINTED, ...EARLY_DELETED, ...LARGE.slice(0, 2)]);
  await first.close();
  const store = await library.open(location);
  // A change of the prefixes is a checkpoint.
  await store.setPrefixes({ old: 'urn:old:' });
  held.push(await store.snapshot());
  await store.delete(EARLY_DELETED);
  await store.setPrefixes({ ...PREFIXES, old: null });
  await store.add(LOGGED);
  await store.add(LARGE[2]);
  await store.delete(DELETED);
  return store;
}
