import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { defaultGraph, iri, type LoadProgress, open, quad, type Store } from '../../src/index.ts';
import { listRecords } from '../../src/storage/pages/records.ts';
import {
  codeOf,
  contentOf,
  ex,
  failureOf,
  lineOf,
  linesOf,
  numbered,
  tempFolder,
  textOf,
  tinyStore,
} from '../support.ts';

const [plain, named] = [quad(ex('s'), ex('p'), 'plain'), quad(ex('s'), ex('p'), 'named', ex('g'))];

async function twoGraphs(): Promise<Store> {
  const store = await open();
  await store.add([plain, named]);
  return store;
}

describe('loading', () => {
  test('a fault names its file and line, and nothing is stored', async () => {
    const path = join(tempFolder(), 'barn.nq');
    fs.writeFileSync(path, `${lineOf(plain)}<urn:s> <urn:p> <http://t.example/red barn> .\n${lineOf(named)}`);
    const store = await open();
    expect(await failureOf(store.loadFile(path))).toMatchObject({
      code: 'SYNTAX',
      line: 2,
      message: expect.stringContaining('barn.nq:2'),
    });
    expect(await store.stats()).toMatchObject({ quads: 0, values: 0, version: 0 });
  });

  test('each document has blank nodes of its own, also after a restart', async () => {
    const folder = tempFolder();
    const first = await open(folder);
    await first.load('_:n <urn:colour> "red" .\n_:n <urn:size> "big" .');
    await first.close();
    await using store = await open(folder);
    await store.load('_:n <urn:colour> "blue" .');
    const subjectOf = async (object: string) => (await store.match({ object }).first())?.subject;
    expect(await subjectOf('big')).toEqual(await subjectOf('red'));
    expect(await subjectOf('big')).not.toEqual(await subjectOf('blue'));
  });

  test('repeated lines count once, and a second load adds nothing', async () => {
    const store = await open();
    const text = [plain, plain, named].map(lineOf).join('');
    expect(await store.load(text)).toEqual({ added: 2, deleted: 0, skipped: 0 });
    expect(await store.load(text)).toEqual({ added: 0, deleted: 0, skipped: 0 });
  });

  test('base resolves relative IRIs, and graph takes the statements that name none', async () => {
    const store = await open();
    await store.load('<s> <p> "plain" .\n<s> <p> "named" <g> .', { base: ex('').value, graph: ex('h') });
    expect(await contentOf(store)).toEqual(linesOf([{ ...plain, graph: ex('h') }, named]));
  });

  test('a load of several chunks spills, merges with what is there, and reports its progress', async () => {
    const path = join(tempFolder(), 'many.nq.gz');
    const lines = Array.from(
      { length: 150_000 },
      (_, at) => `<urn:s${at % 1000}> <urn:p> <urn:o${at % 141}> .\n`,
    );
    fs.writeFileSync(path, gzipSync(lines.join(''), { level: 1 }));
    const store = await tinyStore(new MemoryBackend(), {
      leafRows: 256,
      fanout: 16,
      runQuads: 50_000,
      dirtyBytes: 1e6,
    });
    await store.load(lines.slice(0, 500).join(''));
    const reports: LoadProgress[] = [];
    const { added } = await store.loadFile(path, { onProgress: (progress) => reports.push(progress) });
    expect(added).toBe(141_000 - 500);
    expect(await store.count({ subject: iri('urn:s7') })).toBe(141);
    expect(await store.count({ object: iri('urn:o7') })).toBe(1000);
    expect(await store.count({ predicate: iri('urn:p'), object: iri('urn:o140') })).toBe(1000);
    const { size } = fs.statSync(path);
    expect(reports.at(-1)).toEqual({ bytes: size, totalBytes: size, quads: 150_000 });
    expect(reports[0].quads).toBeLessThan(150_000);
    expect(reports).toEqual(reports.toSorted((a, b) => a.quads - b.quads || a.bytes - b.bytes));
  });

  test('a load that is aborted after it has written pages leaves none', async () => {
    const backend = new MemoryBackend();
    const store = await tinyStore(backend, { runQuads: 16, dirtyBytes: 0 });
    const controller = new AbortController();
    let reports = 0;
    const onProgress = () => ++reports === 2 && controller.abort();
    expect(
      await codeOf(store.load(linesOf(numbered(100)).join(''), { onProgress, signal: controller.signal })),
    ).toBe('ABORTED');
    expect(await store.count()).toBe(0);
    expect(await listRecords(backend, 'page')).toEqual([]);
  });

  test('a missing file and an unknown format are refused', async () => {
    const store = await open();
    expect((await failureOf(store.loadFile(join(tempFolder(), 'none.nq')))).message).toContain('none.nq');
    expect((await failureOf(store.load('', { format: 'quadz' }))).message).toContain('quadz');
  });
});

describe('dumping', () => {
  test('one graph can be chosen, and a format without graphs then gets its triples', async () => {
    const store = await twoGraphs();
    expect(await textOf(store.dump({ graph: defaultGraph }))).toBe(lineOf(plain));
    expect(await textOf(store.dump({ graph: ex('g') }))).toBe(lineOf(named));
    expect(await textOf(store.dump({ graph: ex('none') }))).toBe('');
    expect(await textOf(store.dump({ graph: ex('g'), format: 'ntriples' }))).toBe(
      lineOf({ ...named, graph: defaultGraph }),
    );
    expect(await codeOf(textOf(store.dump({ format: 'text/turtle' })))).toBe('UNSUPPORTED');
    expect(await contentOf(store)).toEqual(linesOf([plain, named]));
  });

  test("a file's name chooses its format and gzip, and prefixes are used", async () => {
    const path = join(tempFolder(), 'out.trig.gz');
    await (await twoGraphs()).dumpFile(path, { prefixes: { ex: ex('').value } });
    expect(gunzipSync(fs.readFileSync(path)).toString()).toContain('ex:g {');
    const copy = await open();
    await copy.loadFile(path);
    expect(await contentOf(copy)).toEqual(linesOf([plain, named]));
  });

  test('a dump that fails leaves the old file as it was, and no other', async () => {
    const folder = tempFolder();
    const path = join(folder, 'out.nt');
    fs.writeFileSync(path, 'old');
    const store = await twoGraphs();
    expect(await codeOf(store.dumpFile(path))).toBe('UNSUPPORTED');
    expect(await codeOf(store.dumpFile(path, { format: 'nquads', signal: AbortSignal.abort() }))).toBe(
      'ABORTED',
    );
    expect(fs.readdirSync(folder)).toEqual(['out.nt']);
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
  });
});
