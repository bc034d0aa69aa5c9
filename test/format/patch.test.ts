import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { writePatch } from '../../src/format/patch/write.ts';
import { blank, iri, type LoadOptions, open, quad, type Store } from '../../src/index.ts';
import { Draft } from '../../src/storage/commit/draft.ts';
import { anyQuad } from '../arbitraries.ts';
import { mounted, post, put } from '../server/support.ts';
import { contentOf, failureOf, holds, lineOf, linesOf, tempFolder, textOf, tinyStore } from '../support.ts';
import { chunkOf, cut, read } from './documents.ts';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const PATCH = { format: 'patch' } as const;

/** The quads in a chunk of the reader. */
const CHUNK = 16_384;

const triple = (object: number | string): string => `<urn:s> <urn:p> "${object}" .`;
const rows = (code: string, count: number, first = 0): string =>
  Array.from({ length: count }, (_, at) => `${code} ${triple(first + at)}\n`).join('');

async function storeWith(text: string, options?: LoadOptions): Promise<Store> {
  const store = await open();
  await store.load(text, { keepBlankLabels: true, ...options });
  return store;
}

test('rows apply in order, and the result counts what differs afterwards', async () => {
  const store = await storeWith([1, 2, 3].map(triple).join('\n'));
  const patch = ['D 1', 'D 2', 'A 2', 'A 3', 'A 4', 'A 5', 'D 5', 'D 6'].map(
    (row) => `${row[0]} ${triple(row[2])}`,
  );
  expect(await store.load(patch.join('\n'), PATCH)).toEqual({ added: 1, deleted: 1, skipped: 0 });
  expect(await contentOf(store)).toEqual(await contentOf(await storeWith([2, 3, 4].map(triple).join('\n'))));
});

test.each([
  ['<_:b> <urn:p> <_:é> <_:g> .', '_:b <urn:p> _:é _:g .'],
  ['_:b <urn:p> _:c.', '_:b <urn:p> _:c .'],
  ['<urn:s> <urn:p> 1816.', `<urn:s> <urn:p> "1816"^^<${XSD}integer> .`],
  ['<urn:s> <urn:p> +01 <urn:g> .', `<urn:s> <urn:p> "+01"^^<${XSD}integer> <urn:g> .`],
  ['<urn:s> <urn:p> -.50 .', `<urn:s> <urn:p> "-.50"^^<${XSD}decimal> .`],
  ['<urn:s> <urn:p> 1.E-3 .', `<urn:s> <urn:p> "1.E-3"^^<${XSD}double> .`],
  ['<urn:s>\t<urn:p>\tfalse. # no', `<urn:s> <urn:p> "false"^^<${XSD}boolean> .`],
  [
    '<urn:s> <urn:p> <<( <_:b> <urn:p> true )>> .',
    `<urn:s> <urn:p> <<( _:b <urn:p> "true"^^<${XSD}boolean> )>> .`,
  ],
])('A %s is the quad %s', async (row, line) => {
  const store = await storeWith(`A ${row}`, { keepBlankLabels: false });
  expect(await contentOf(store)).toEqual(await contentOf(await storeWith(line)));
  expect((await store.load(`D ${row}`)).deleted).toBe(1);
});

test('headers, transactions and prefixes may be spelled as Jena and RDFLib do', async () => {
  const store = await storeWith(
    '@prefix old: <urn:old:> . @prefix gone: <urn:gone:> . @prefix kept: <urn:k:> .',
  );
  await store.load(
    `# A comment.
     H id <uuid:1>.
     H prev <uuid:0>
     H "count" 5 .
     TB .
     PA "" "urn:empty:" .
     PA bare <urn:bare:> .
     PA "graph" "urn:graph:" <urn:g> .
     PD "old" .
     PD gone <urn:gone:> .
     Z .
     TC.`,
  );
  expect(await store.prefixes()).toEqual({
    '': 'urn:empty:',
    bare: 'urn:bare:',
    graph: 'urn:graph:',
    kept: 'urn:k:',
  });
});

test('graph redirects the rows that name none', async () => {
  const store = await storeWith(`${triple(1)}\n<urn:s> <urn:p> "1" <urn:g> .`);
  await store.load(`D ${triple(1)}\nA ${triple(2)}\nA <urn:s> <urn:p> "3" <urn:h> .`, {
    graph: iri('urn:g'),
  });
  const expected = `${triple(1)}\n<urn:s> <urn:p> "2" <urn:g> .\n<urn:s> <urn:p> "3" <urn:h> .`;
  expect(await contentOf(store)).toEqual(await contentOf(await storeWith(expected)));
});

const BAD_ROWS = [
  ['X <urn:s> <urn:p> 1 .', 'Expected the code of a row'],
  ['ADD <urn:s> <urn:p> 1 .', 'Expected the code of a row'],
  ['A <urn:s> <urn:p> 1', 'or the final dot'],
  ['A <urn:s> <urn:p> 1x .', 'Expected an object'],
  ['A <urn:s> <urn:p> ex:o .', 'Expected an object'],
  ['D 1 <urn:p> 1 .', 'Expected a subject'],
  ['A <urn:s> <_:p> 1 .', 'Expected a predicate'],
  ['A <_:a:b> <urn:p> 1 .', 'a:b'],
  ['A <s> <urn:p> 1 .', 'which RDF Patch does not allow'],
  ['A <urn:s> <urn:p> 1 . A <urn:s> <urn:p> 2 .', 'on its own line'],
  ['PA ex: <urn:x:> .', 'without its colon'],
  ['PA "1" <urn:x:> .', 'not a valid name'],
  ['PA ex "nowhere" .', 'nowhere'],
  ['PA ex 1 .', 'Expected a namespace'],
  ['PD .', 'the name of a prefix'],
  ['H id .', 'the value of the header'],
  ['TC .', 'no TX has started one'],
];

test.each(BAD_ROWS)('%s fails with its line and writes nothing, or is skipped', async (row, cause) => {
  const store = await storeWith(triple(1));
  const patch = `D ${triple(1)}\nPA x <urn:x:> .\n${row}\nA ${triple(2)}\n`;
  const error = await failureOf(store.load(patch, PATCH));
  expect(error).toMatchObject({ code: 'SYNTAX', line: 3, message: expect.stringContaining(cause) });
  expect([await store.count(), await store.prefixes()]).toEqual([1, {}]);
  expect(await store.load(patch, { lenient: true })).toEqual({ added: 1, deleted: 1, skipped: 1 });
});

test.each([
  [`H id <urn:1> .\nTX .\nD ${triple(1)}\n`, 2, 'may be truncated'],
  [`TX .\nD ${triple(1)}\n${rows('A', 2 * CHUNK, 2)}`, 1, 'may be truncated'],
  [`TX .\nD ${triple(1)}\nTX .\nTC .`, 3, 'line 1 is still open'],
  [`D ${triple(1)}\nTA .`, 2, 'no TX has started one'],
  [triple(2), 1, 'give that format'],
])('even a lenient load refuses patch %#, and leaves a transaction as it was', async (patch, line, cause) => {
  const store = await storeWith(triple(1));
  const before = await contentOf(store);
  await store.transaction(async (transaction) => {
    const error = await failureOf(transaction.load(patch, { ...PATCH, lenient: true }));
    expect(error).toMatchObject({ code: 'SYNTAX', line, message: expect.stringContaining(cause) });
  });
  expect(await contentOf(store)).toEqual(before);
});

type Row =
  | { readonly code: 'A' | 'D'; readonly first: number; readonly count: number }
  | { readonly code: 'PA' | 'PD'; readonly name: string; readonly namespace: string };

interface Model {
  readonly objects: Set<number>;
  readonly prefixes: Record<string, string>;
}

/** Some runs end near the end of a chunk, and some are longer than one. Their objects repeat. */
const anyRow: fc.Arbitrary<Row> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      code: fc.constantFrom('A', 'D'),
      first: fc.nat(11),
      count: fc.oneof(
        { weight: 8, arbitrary: fc.integer({ min: 1, max: 3 }) },
        fc.integer({ min: CHUNK - 6, max: CHUNK + 2 }),
      ),
    }),
  },
  fc.record({
    code: fc.constantFrom('PA', 'PD'),
    name: fc.constantFrom('a', 'b'),
    namespace: fc.constantFrom('urn:x:', 'urn:y:'),
  }),
);

const objectsOf = ({ first, count }: { first: number; count: number }): number[] =>
  Array.from({ length: count }, (_, at) => first + (at % 3));

function textOfRow(row: Row): string[] {
  if ('count' in row) return objectsOf(row).map((object) => `${row.code} ${triple(object)}`);
  return [row.code === 'PA' ? `PA ${row.name} <${row.namespace}> .` : `PD ${row.name} .`];
}

function applyRow({ objects, prefixes }: Model, row: Row): void {
  if ('count' in row)
    for (const object of objectsOf(row)) objects[row.code === 'A' ? 'add' : 'delete'](object);
  else if (row.code === 'PA') prefixes[row.name] = row.namespace;
  else delete prefixes[row.name];
}

test('any patch does what its rows do one by one, however the bytes are cut', async () => {
  const anyBlock = fc.record({
    rows: fc.array(anyRow, { maxLength: 6 }),
    end: fc.constantFrom('', 'TC', 'TA'),
  });
  await holds(
    fc.asyncProperty(
      fc.uniqueArray(fc.nat(13)),
      fc.array(anyBlock, { maxLength: 8 }),
      fc.integer({ min: 500, max: 100_000 }),
      async (before, blocks, size) => {
        const quadOf = (object: number) => quad(iri('urn:s'), iri('urn:p'), String(object));
        const store = await tinyStore();
        await store.add(before.map(quadOf));
        await store.setPrefixes({ a: 'urn:a:' });
        const model: Model = { objects: new Set(before), prefixes: { a: 'urn:a:' } };
        for (const { rows, end } of blocks) if (end !== 'TA') for (const row of rows) applyRow(model, row);
        const lines = blocks.flatMap(({ rows, end }) =>
          end ? ['TX .', ...rows.flatMap(textOfRow), `${end} .`] : rows.flatMap(textOfRow),
        );
        expect(await store.load(cut(Buffer.from(lines.join('\n')), [size]), PATCH)).toEqual({
          added: [...model.objects].filter((object) => !before.includes(object)).length,
          deleted: before.filter((object) => !model.objects.has(object)).length,
          skipped: 0,
        });
        expect(await contentOf(store)).toEqual(linesOf([...model.objects].map(quadOf)));
        expect(await store.prefixes()).toEqual(model.prefixes);
        await store.close();
      },
    ),
    150,
  );
}, 60_000);

test.each([
  ['one run', `TX .\n${rows('A', 3 * CHUNK)}TC .`, 1, 0],
  ['short transactions', rows('A', 3 * CHUNK).replace(/(?:.*\n){3}/g, 'TX .\n$&TC .\n'), 1, 0],
  ['alternating rows', rows('A', 2 * CHUNK).replace(/A (.*\n)A/g, 'A $1D'), 2, 1],
])('storage gets few calls for %s', async (_, patch, inserts, removals) => {
  const store = await open();
  const spies = [vi.spyOn(Draft.prototype, 'insert'), vi.spyOn(Draft.prototype, 'remove')];
  await store.load(patch);
  const [inserted, removed] = spies.map(({ mock }) => mock.calls.length);
  vi.restoreAllMocks();
  expect(inserted).toBeLessThanOrEqual(inserts);
  expect(removed).toBeLessThanOrEqual(2 * removals);
});

test('what writePatch writes has the effect of its parts, for every kind of value', async () => {
  const anyPart = fc.record({ action: fc.constantFrom('add', 'delete'), picks: fc.array(fc.nat()) });
  await holds(
    fc.asyncProperty(fc.array(anyQuad, { minLength: 1 }), fc.array(anyPart), async (pool, picked) => {
      const parts = picked.map(({ action, picks }) => ({
        action,
        quads: picks.map((at) => pool[at % pool.length]),
      }));
      const expected = new Set<string>();
      for (const { action, quads } of parts) for (const one of quads) expected[action](lineOf(one));
      const store = await open();
      await store.load(writePatch(parts.map(({ action, quads }) => ({ action, chunk: chunkOf(quads) }))));
      expect(await contentOf(store)).toEqual([...expected].sort());
    }),
  );
});

test('a dump is one transaction, with the prefixes and with blank nodes in angle brackets', async () => {
  const store = await storeWith('_:b <urn:p> <<( _:b <urn:p> "_:b" )>> _:g .');
  await store.setPrefixes({ x: 'urn:x:' });
  expect(await textOf(store.dump({ format: 'text/rdf-patch' }))).toBe(
    'TX .\nPA "x" "urn:x:" .\nA <_:b> <urn:p> <<( <_:b> <urn:p> "_:b" )>> <_:g> .\nTC .\n',
  );
});

test('a patch under the name or the format of another syntax is refused', async () => {
  const store = await storeWith(triple(1));
  for (const options of [{ name: 'data.nt' }, { format: 'nquads', lenient: true }, { format: 'turtle' }]) {
    const { message } = await failureOf(store.load(`D ${triple(1)}`, options));
    expect(message).toContain('give the format patch');
  }
});

test('the patches of a folder are loaded only when they are asked for, and then in order', async () => {
  const folder = join(tempFolder(), 'data');
  mkdirSync(folder);
  writeFileSync(join(folder, '0.nt'), `${triple(1)}\n${triple(2)}`);
  writeFileSync(join(folder, '1.rdfp'), `D ${triple(1)}\nA ${triple(3)}\nA ${triple(4)}`);
  writeFileSync(join(folder, '2.rdfp.gz'), gzipSync(`D ${triple(3)}`));
  const store = await open();
  expect(await store.loadFile(folder)).toEqual({ added: 2, deleted: 0, skipped: 0 });
  expect(await store.loadFile(folder, PATCH)).toEqual({ added: 1, deleted: 1, skipped: 0 });
  const files = ['0.nt', '1.rdfp'].map((name) => join(folder, name));
  expect(await store.loadFile(files)).toEqual({ added: 1, deleted: 0, skipped: 0 });
});

test.each([`D ${triple(1)}`, 'PD x .', 'TA .'])(
  'as a set of quads, a patch with %s is refused',
  async (row) => {
    expect(await read('TX .\nA _:b <urn:p> "1" .\nTC .', PATCH)).toEqual([
      quad(blank('b'), iri('urn:p'), '1'),
    ]);
    const error = await failureOf(read(`TX .\nA ${triple(1)}\n${row}\n`, { ...PATCH, lenient: true }));
    expect(error).toMatchObject({ line: 3, message: expect.stringContaining('can only add') });
  },
);

test('a server applies a patch on POST, and on PUT takes only one that adds', async () => {
  const { call, store } = await mounted();
  const type = 'application/rdf-patch';
  expect((await call('store', put(type, rows('A', 2)))).ok).toBe(true);
  const patch = `D ${triple(0)}\n${rows('A', 2, 5)}`;
  for (const path of ['store', 'store?default'])
    expect((await call(path, put(type, patch))).status).toBe(400);
  const answer = await call('store', post(type, patch, { accept: 'application/json' }));
  expect(await answer.json()).toEqual({ added: 2, deleted: 1, skipped: 0 });
  expect(await store.count()).toBe(3);
});
