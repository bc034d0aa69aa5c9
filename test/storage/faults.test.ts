import { expect, test } from 'vitest';
import type { Backend, Change, Turn } from '../../src/backend/backend.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { QuadratError, quad, type Store } from '../../src/index.ts';
import { contentOf, ex, numbered, tinyStore } from '../support.ts';
import { expectNoLeak } from './support.ts';

type Fault = 'fails' | 'lands but fails' | 'is cut off' | 'lands and is cut off';

/** A backend whose Nth write goes wrong. After a cut, as after a crash, nothing more reaches the disk. */
class FaultyBackend implements Backend {
  readonly location = 'a faulty backend';
  readonly disk = new MemoryBackend();
  readonly retentionMs: number | undefined;
  writes = 0;
  readonly #failing: number;
  readonly #fault: Fault;

  constructor(failing: number, fault: Fault, retentionMs: number | undefined) {
    this.#failing = failing;
    this.#fault = fault;
    this.retentionMs = retentionMs;
  }

  read = (keys: readonly Uint8Array[]) => this.disk.read(keys);
  list = (from: Uint8Array, to: Uint8Array, limit?: number) => this.disk.list(from, to, limit);
  compact = async () => {};
  diskBytes = async () => undefined;
  erase = () => this.disk.erase();
  close = async () => {};

  async takeTurn(): Promise<Turn> {
    const turn = await this.disk.takeTurn();
    const write = async (changes: readonly Change[]): Promise<void> => {
      const isFailing = ++this.writes === this.#failing;
      const isDead = this.writes > this.#failing && this.#fault.endsWith('cut off');
      if (isFailing ? this.#fault.startsWith('lands') : !isDead) await turn.write(changes);
      if (isFailing || isDead) throw new QuadratError('IO', 'The disk has failed.');
    };
    return { ...turn, write };
  }
}

const TUNING = { logRecords: 2, runQuads: 16, dirtyBytes: 12_000 };

/** Small commits, checkpoints, a bulk load, reclaiming behind a snapshot, `compact`, a history and `close`. */
const OPERATIONS: ((store: Store) => Promise<unknown>)[] = [
  ...numbered(4).map((added) => (store: Store) => store.add(added)),
  (store) => store.add([...numbered(60), quad(ex('s'), ex('large'), 'z'.repeat(3000), ex('g'))]),
  async (store) => {
    const snapshot = await store.snapshot();
    await store.delete(numbered(40, 10)).finally(() => snapshot.close());
  },
  (store) => store.compact(),
  (store) => store.transaction(async (tx) => [await tx.clear(), await tx.add(numbered(20, 100))]),
  (store) => store.add(numbered(1)),
  (store) => store.setHistory({ keep: { versions: 3 } }),
  (store) => store.putBytes({ subject: ex('s'), predicate: ex('bytes') }, new Uint8Array(300_000)),
  (store) => store.add(numbered(30, 200)),
  (store) => store.tag('kept'),
  (store) => store.clear(),
  (store) => store.compact(),
  ...numbered(3, 300).map((added) => (store: Store) => store.add(added)),
  (store) => store.restore('kept'),
  (store) => store.close(),
];

const FAULTS: Fault[] = ['fails', 'lands but fails', 'is cut off', 'lands and is cut off'];

test.each(
  FAULTS.flatMap((fault) => [[fault, 'its own', undefined] as const, [fault, 'a shared', 0] as const]),
)(
  'whichever write %s on %s backend, the store is as before or after, is sound, and leaks nothing',
  async (fault, _, retentionMs) => {
    const sound = new FaultyBackend(Infinity, fault, retentionMs);
    const reference = await tinyStore(sound, TUNING);
    const contents: string[][] = [[]];
    for (const operation of OPERATIONS) {
      await operation(reference);
      contents.push(await contentOf(await tinyStore(sound.disk)));
    }
    expect(sound.writes).toBeGreaterThan(20);
    for (let failing = 2; failing <= sound.writes; failing++) {
      const backend = new FaultyBackend(failing, fault, retentionMs);
      const store = await tinyStore(backend, TUNING);
      let done = 0;
      const attempt = () =>
        OPERATIONS[done](store).then(
          () => true,
          (error) => (error.code === 'IO' ? false : Promise.reject(error)),
        );
      while (done < OPERATIONS.length && (await attempt())) done++;
      const afterFault = await tinyStore(backend.disk);
      expect(contents.slice(done, done + (fault.startsWith('lands') ? 2 : 1))).toContainEqual(
        await contentOf(afterFault),
      );
      expect((await afterFault.check()).problems).toEqual([]);
      // A backend that has got over its fault takes the rest, as a browser's does once space is freed.
      if (!fault.endsWith('cut off')) {
        for (const operation of OPERATIONS.slice(done, -1)) await operation(store);
        expect(await contentOf(await tinyStore(backend.disk))).toEqual(contents.at(-1));
      }
      const reopened = await tinyStore(backend.disk, TUNING);
      await reopened.add([]);
      await reopened.close();
      await expectNoLeak(backend.disk);
    }
  },
);
