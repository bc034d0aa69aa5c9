/** Each write of an upgrade goes wrong in turn. */
import { MemoryLevel } from 'memory-level';
import { expect, test } from 'vitest';
import { openLevel } from '../../src/backend/level.ts';
import * as library from '../../src/index.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { WatchedBackend, writeTo } from '../backend/places.ts';
import { expectNoLeak } from '../storage/support.ts';
import { codeOf, tinyStore } from '../support.ts';
import { type Records, recordsOf } from './records.ts';
import type { Library } from './released.ts';
import { abridged, contentWith, FIRST_WRITES, readLines, using } from './subject.ts';
import { expectWhole, REFUSAL } from './suite.ts';

const FAULTS = ['fails', 'lands but fails', 'is cut off', 'lands and is cut off'] as const;
type Fault = (typeof FAULTS)[number];

const KIT = { library, input: undefined };

export async function backendWith(records: Records, retentionMs?: number): Promise<WatchedBackend> {
  const backend = Object.assign(new WatchedBackend(), { retentionMs });
  await writeTo(backend, records);
  backend.writes = 0;
  return backend;
}

/** After a cut, as after a crash, nothing more reaches the disk. */
function breakAt(backend: WatchedBackend, failing: number, fault: Fault): void {
  backend.aroundWrite = async (write) => {
    const isFailing = backend.writes === failing;
    const isDead = backend.writes > failing && fault.endsWith('cut off');
    if (isFailing ? fault.startsWith('lands') : !isDead) await write();
    if (isFailing || isDead) throw new library.QuadratError('IO', 'The disk has failed.');
  };
}

/** What is left must be a store that the released code reads and writes, or one that it refuses. */
async function expectOfReleased(released: Library, records: Records, format: number): Promise<void> {
  const level = new MemoryLevel();
  await writeTo(await openLevel(level), records);
  const use = using(released, level);
  if (format > 1) return expect(use(readLines)).rejects.toThrow(REFUSAL);
  await use(FIRST_WRITES[0].write);
  await expectWhole(use, FIRST_WRITES[0].added);
}

export function faultSuite(
  name: string,
  retentionMs: number | undefined,
  getRecords: () => Promise<Records>,
  released?: Library,
): void {
  test.each(FIRST_WRITES)(
    `whichever write goes wrong as $kind upgrades ${name}, nothing is lost or leaks`,
    async ({ write, added }) => {
      const records = await getRecords();
      const sound = await backendWith(records, retentionMs);
      const reference = await tinyStore(sound, DEFAULT_TUNING);
      await write(reference, KIT);
      await reference.close();
      expect(sound.writes).toBeGreaterThan(1);
      for (const fault of FAULTS) {
        for (let failing = 1; failing <= sound.writes; failing++) {
          const where = `Write ${failing} of ${sound.writes} ${fault}`;
          const backend = await backendWith(records, retentionMs);
          breakAt(backend, failing, fault);
          const store = await tinyStore(backend, DEFAULT_TUNING);
          const writing = write(store, KIT);
          const isAcknowledged = await writing.then(
            () => true,
            () => false,
          );
          if (isAcknowledged) await store.close().catch(({ code }) => expect(code, where).toBe('IO'));
          else expect(await codeOf(writing), where).toBe('IO');

          const left = await recordsOf(backend);
          const copy = await backendWith(left, retentionMs);
          const reopened = await tinyStore(copy, DEFAULT_TUNING);
          const { formatVersion } = await reopened.stats();
          const allowed = isAcknowledged ? [contentWith(...added)] : [contentWith(), contentWith(...added)];
          expect(allowed, where).toContainEqual(abridged(await readLines(reopened, KIT)));
          expect(isAcknowledged ? [2] : [1, 2], where).toContain(formatVersion);
          expect((await reopened.check()).problems, where).toEqual([]);
          if (released) await expectOfReleased(released, left, formatVersion);

          // A process whose backend has got over its fault tries again itself. Otherwise the next one does.
          const [next, place] =
            isAcknowledged || fault.endsWith('cut off') ? [reopened, copy] : [store, backend];
          await write(next, KIT);
          expect(abridged(await readLines(next, KIT)), where).toEqual(contentWith(...added));
          expect((await next.stats()).formatVersion, where).toBe(2);
          // A change of the prefixes is a checkpoint, which a shared store does not make when it closes.
          await next.setPrefixes({ more: 'urn:more:' });
          await next.close();
          await expectNoLeak(place);
        }
      }
    },
  );
}
