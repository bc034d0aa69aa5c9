/** What must hold of every store that the released code wrote, as a fixture or just now. */
import { describe, expect, test } from 'vitest';
import { hashValue, iri, quad } from '../../src/index.ts';
import { recordKey } from '../../src/storage/pages/records.ts';
import { PREFIXES } from '../fixtures/quads.ts';
import { lineOf } from '../support.ts';
import { LARGE_BYTES, QUADS } from './content.ts';
import type { Records } from './records.ts';
import {
  abridged,
  contentWith,
  digestOf,
  FIRST_WRITES,
  findProblems,
  readLines,
  type Subject,
  type Use,
  type Work,
} from './subject.ts';

export const REFUSAL = /UNSUPPORTED: .* has format 2, .* Upgrade Quadrat/;

const LARGE_VALUES = [
  ...new Set(
    QUADS.map(({ object }) => object).filter((value) => value.kind === 'string' && value.value.length > 3000),
  ),
];

/** The whole, nothing, both ends, and across the borders of chunks. The type's byte shifts those by one. */
const RANGES = [
  [0, 1e6],
  [7, 7],
  [0, 1],
  [2990, 3010],
  [262_142, 262_144],
  [262_143, 524_288],
  [529_999, 530_000],
];

export const fingerprint = (records: Records): string[] =>
  records.map(({ key, value }) => `${Buffer.from(key).toString('hex')} ${digestOf(value)}`);

const formatOf: Work<number> = async (store) => (await store.stats()).formatVersion;

const streamRanges: Work<Uint8Array[], { hashes: Uint8Array[]; ranges: number[][] }> = async (
  store,
  { input },
) => {
  const parts: Uint8Array[] = [];
  for (const hash of input.hashes) {
    const stored = await store.openBytes(hash);
    for (const [start, end] of input.ranges)
      parts.push(new Uint8Array(await new Response(stored?.stream({ start, end })).arrayBuffer()));
  }
  return parts;
};

const findByHash: Work<string[], Uint8Array[]> = async (store, { library, input }) => {
  const values = await Promise.all(input.map((hash) => store.valueByHash(hash)));
  return values.map((value) => (value ? Array.from(library.hashValue(value)).join() : 'missing'));
};

/** Adds each large value under another subject that the store knows, and gives what the dictionary grew by. */
const addLargeAgain: Work<object> = async (store, { library: { iri, quad } }) => {
  const [subject, predicate] = [iri('https://example.org/0'), iri('https://example.org/p')];
  const before = await store.stats({ space: true });
  let added = 0;
  for (const { object } of await store.match({ subject: iri('https://example.org/s') }).toArray()) {
    if ((object.kind !== 'bytes' && object.kind !== 'string') || object.value.length < 3000) continue;
    added += (await store.add(quad(subject, predicate, object))).added;
    if (object.kind === 'bytes')
      added += (await store.putBytes({ subject, predicate: subject }, object.value)).added;
  }
  // This moves the log into pages.
  await store.setPrefixes({ more: 'urn:more:' });
  const after = await store.stats({ space: true });
  return {
    added,
    values: after.values - before.values,
    bytes: Number(after.space?.largeValues) - Number(before.space?.largeValues),
  };
};

export async function expectWhole(use: Use, added: string[] = [], readOnly = true): Promise<void> {
  expect(abridged(await use(readLines, { readOnly }))).toEqual(contentWith(...added));
  expect(await use((store) => store.prefixes(), { readOnly })).toEqual(PREFIXES);
  expect(await use(findProblems, { readOnly })).toEqual([]);
}

async function expectLargeValues(use: Use, readOnly = true): Promise<void> {
  const all = [...LARGE_BYTES, ...LARGE_VALUES].map((value) => hashValue(value));
  expect(await use(findByHash, { readOnly, input: all })).toEqual(all.map((hash) => hash.join()));
  const hashes = all.slice(0, LARGE_BYTES.length);
  const parts = await use(streamRanges, { readOnly, input: { hashes, ranges: RANGES } });
  const expected = LARGE_BYTES.flatMap((bytes) => RANGES.map(([start, end]) => bytes.subarray(start, end)));
  expect(parts.map(digestOf)).toEqual(expected.map(digestOf));
}

/** `isUnsettled` says that the store has a log and a free list. Each call of `newSubject` gives a store of its own. */
export function upgradeSuite(name: string, isUnsettled: boolean, newSubject: () => Promise<Subject>): void {
  describe(`${name} of format 1`, () => {
    test(isUnsettled ? 'has a log and a pending free list' : 'has no log and no free list', async () => {
      const records = await (await newSubject()).records();
      for (const kind of ['log record', 'free list'] as const)
        expect(records.some(({ key }) => key[0] === recordKey(kind, 0)[0])).toBe(isUnsettled);
    });

    test.each([
      ['read-only', true],
      ['for writing', false],
    ])('opens whole %s, and reading changes no record', async (_, readOnly) => {
      const { use, useReleased, records } = await newSubject();
      const before = fingerprint(await records());
      await expectWhole(use, [], readOnly);
      await expectLargeValues(use, readOnly);
      const query = 'SELECT ?s { ?s <https://example.org/n> ?n FILTER (?n > 686) }';
      const select: Work<number, string> = async (store, { input }) =>
        (await store.select(input).toArray()).length;
      expect(await use(select, { readOnly, input: query })).toBe(3);
      expect(
        await use(async (store) => [await store.tags(), await store.history().toArray()], { readOnly }),
      ).toEqual([{}, []]);
      expect(await use((store) => store.stats({ space: true }), { readOnly })).toMatchObject({
        formatVersion: 1,
        quads: QUADS.length,
      });
      expect(fingerprint(await records())).toEqual(before);
      if (!useReleased) return;
      await expectWhole(useReleased);
      await useReleased(FIRST_WRITES[0].write);
      await expectWhole(use, FIRST_WRITES[0].added);
      expect(await use(formatOf)).toBe(1);
    });

    test.each(FIRST_WRITES)(
      'is upgraded by $kind, and keeps its content and large values',
      async ({ write, added }) => {
        const { use, useReleased, records } = await newSubject();
        await use(write);
        expect(await use(formatOf, { readOnly: true })).toBe(2);
        await expectWhole(use, added);
        await expectLargeValues(use);
        if (useReleased) {
          const before = fingerprint(await records());
          for (const readOnly of [true, false])
            await expect(useReleased(findProblems, { readOnly })).rejects.toThrow(REFUSAL);
          expect(fingerprint(await records())).toEqual(before);
        }
        expect(await use(addLargeAgain)).toEqual({ added: 2 * LARGE_BYTES.length + 2, values: 0, bytes: 0 });
        expect(await use(findProblems)).toEqual([]);
      },
    );

    test('does not store a large value twice when streaming it again is the first write', async () => {
      const { use } = await newSubject();
      const putAgain: Work<number, Uint8Array> = async (store, { library: { iri }, input }) => {
        const [{ values }, subject] = [await store.stats(), iri('https://example.org/s')];
        await store.putBytes({ subject, predicate: subject }, input);
        return (await store.stats()).values - values;
      };
      const [subject, bytes] = [iri('https://example.org/s'), LARGE_BYTES[2]];
      expect(await use(putAgain, { input: bytes })).toBe(0);
      await expectWhole(use, abridged([lineOf(quad(subject, subject, bytes))]));
    });

    test('keeps its last version of format 1 under a tag, through a clear and a compaction', async () => {
      const { use } = await newSubject();
      await use(async (store) => {
        await store.tag('released');
        await store.clear();
        await store.compact();
        await store.restore('released');
      });
      await expectWhole(use);
      await expectLargeValues(use);
    });
  });
}
