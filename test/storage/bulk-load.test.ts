import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import { openFolder } from '../../src/backend/folder.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { RankedSet } from '../../src/ids/ranks.ts';
import { type Quad, quad } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import type { Database } from '../../src/storage/database.ts';
import { Store } from '../../src/store/store.ts';
import { ChunkBuilder, type QuadChunk } from '../../src/value/chunk.ts';
import { codeOf, contentOf, ex, holds, linesOf, numbered, openDatabase, tempFolder } from '../support.ts';
import { rowsOf } from './support.ts';

function chunkOf(quads: readonly Quad[]): QuadChunk {
  const builder = new ChunkBuilder();
  for (const each of quads) builder.add(each);
  return builder.take();
}

const insert = (database: Database, chunks: readonly Quad[][]) =>
  database.write(new Pacer(), (draft) => draft.insert(chunks.map(chunkOf), new Pacer()));

const anyObject = fc.oneof(
  fc.nat(60).map(ex),
  fc.nat(30),
  fc.nat(9).map((day) => new Date(day * 864e5)),
  fc.nat(2).map((digit) => String(digit).repeat(2100)),
  fc.constant(10n ** 2100n),
);
const anyQuads = fc.array(
  fc
    .tuple(fc.nat(60), fc.nat(3), anyObject, fc.boolean())
    .map(([s, p, o, isNamed]) => quad(ex(s), ex(`p${p}`), o, isNamed ? ex(s % 2) : undefined)),
  { maxLength: 12 },
);

test.each<[string, () => Backend]>([
  ['memory', () => new MemoryBackend()],
  ['a file', () => Object.assign(new MemoryBackend(), { scratch: { folder: tempFolder() } })],
])(
  'a load whose runs are set aside in %s gives the very ids and rows of one that fits in memory',
  (_, newBackend) =>
    holds(
      fc.asyncProperty(
        anyQuads,
        fc.array(anyQuads, { maxLength: 25, size: 'max' }),
        fc.constantFrom(1, 10, 40),
        async (stored, chunks, runQuads) => {
          const outcomes = [];
          for (const tuning of [{ runQuads, dirtyBytes: 5000 }, {}]) {
            const database = await openDatabase(newBackend(), tuning);
            await insert(database, [stored]);
            const added = await insert(database, chunks);
            const { state } = await database.lease();
            const trees = [state.spog, state.posg, state.gspo, state.hashes, ...state.derived.order.trees];
            outcomes.push([added, await Promise.all(trees.map(rowsOf))]);
            const store = new Store(database);
            expect(await contentOf(store)).toEqual([...new Set(linesOf([stored, ...chunks].flat()))]);
            expect((await store.check()).problems).toEqual([]);
          }
          expect(outcomes[0]).toEqual(outcomes[1]);
        },
      ),
      25,
    ),
);

test('a load leaves no file in its folder, and one that cannot make its file commits nothing', async () => {
  const folder = tempFolder();
  const chunks = [numbered(20), numbered(20, 10), numbered(20, 30)];
  const database = await openDatabase(await openFolder(folder, true), { runQuads: 16 });
  expect(await insert(database, chunks)).toBe(50);
  expect(readdirSync(join(folder, 'level')).filter((name) => name.startsWith('quadrat'))).toEqual([]);
  await database.close();

  const scratch = { folder: join(folder, 'missing') };
  const failing = await openDatabase(Object.assign(new MemoryBackend(), { scratch }), { runQuads: 16 });
  expect(await codeOf(insert(failing, chunks))).toBe('IO');
  expect(await new Store(failing).stats()).toMatchObject({ version: 0, values: 0 });
});

test('a ranked set numbers its members as a sorted array does', () =>
  holds(
    fc.property(fc.uniqueArray(fc.nat(200)), (members) => {
      const set = new RankedSet(201);
      for (const member of members) set.add(member);
      expect(members.toSorted((a, b) => a - b).map((member) => set.rankOf(member))).toEqual([
        ...members.keys(),
      ]);
    }),
  ));
