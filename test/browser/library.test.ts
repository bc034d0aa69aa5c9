import { readFile } from 'node:fs/promises';
import type * as RDF from '@rdfjs/types';
import type { JSHandle, Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { hashValue, type Store } from '../../src/index.ts';
import { backendSuite } from '../backend/suite.ts';
import { patterned } from '../fixtures/quads.ts';
import { inIndexedDb, useSite } from './library-support.ts';
import { useBrowser } from './support.ts';

const newPage = useBrowser();

async function setQuota(page: Page, quotaSize: number): Promise<void> {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Storage.overrideQuotaForOrigin', { origin: new URL(page.url()).origin, quotaSize });
}

/** Adds values that do not compress, until the quota refuses one. Gives how many were taken. */
async function fill(store: JSHandle<Store>, size: number): Promise<number> {
  const { added, error, growth } = await store.evaluate(async (store, size) => {
    const before = await store.count();
    for (let added = 0; ; added++) {
      const noise = Uint8Array.from({ length: size }, () => Math.random() * 256);
      const error = await store.add(library.quad(library.iri('urn:s'), library.iri('urn:p'), noise)).then(
        () => undefined,
        ({ code, message }) => `${code}: ${message}`,
      );
      if (error) return { added, error, growth: (await store.count()) - before };
    }
  }, size);
  expect(error).toMatch(/^IO: The browser's storage quota is full/);
  expect(growth).toBe(added);
  return added;
}

/** The number of a store's quads after a reload, and its problems. */
async function reloaded(page: Page, name: string): Promise<unknown[]> {
  await page.reload();
  return page.evaluate(async (name) => {
    const store = await library.open(name, { readOnly: true });
    return Promise.all([store.count(), store.check().then(({ problems }) => problems)]).finally(() =>
      store.close(),
    );
  }, name);
}

describe.each(['build', 'dev'] as const)('with vite %s', (command) => {
  const openExample = useSite(newPage, 'example', command);
  const openLibrary = useSite(newPage, 'library', command);

  test('the example saves objects with bytes, and reads them through SPARQL after a reload', async () => {
    const page = await openExample();
    const buffer = Buffer.from(Array.from({ length: 300_000 }, (_, at) => (at * 7) % 256));
    await page.locator('input:enabled').setInputFiles([
      { name: '<b>.bin', mimeType: 'application/octet-stream', buffer },
      { name: 'empty', mimeType: 'text/plain', buffer: Buffer.of() },
    ]);
    await page.getByText('Files kept: 2').waitFor();
    await page.reload();
    await page.getByText('Files kept: 2').waitFor();
    expect(await page.locator('li').allTextContents()).toEqual(['<b>.bin, 300000 bytes', 'empty, 0 bytes']);
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('<b>.bin').click()]);
    expect((await readFile(await download.path())).equals(buffer)).toBe(true);
  });

  test('tables, pages, built-in contexts and code pages load, and are written in each style', async () => {
    const page = await openLibrary();
    const [canonical, pretty] = await page.evaluate(async () => {
      const store = await library.open();
      const table = Uint8Array.from([...new TextEncoder().encode('id;name\n1;'), 0x80]);
      const map = 'CONSTRUCT { <urn:row> <urn:name> ?name } {}';
      await store.load(table, { map, encoding: 'windows-1252' });
      await store.load(
        '<script type="application/ld+json">{"@context": "https://schema.org", "name": "Ada"}</script>',
      );
      const texts: string[] = [];
      for (const options of [{ canonical: true }, { format: 'turtle', pretty: true }]) {
        const parts: BlobPart[] = [];
        for await (const part of store.dump(options)) parts.push(part.slice());
        texts.push(await new Blob(parts).text());
      }
      return texts;
    });
    expect(canonical).toBe('<urn:row> <urn:name> "€" .\n_:c14n0 <http://schema.org/name> "Ada" .\n');
    expect(pretty).toContain('schema:name "Ada"');
  });

  test('every format is written and read, plain and gzipped', async () => {
    const page = await openLibrary();
    const { copies, dot } = await page.evaluate(async () => {
      const { open, iri, quad } = library;
      async function dumped(store: Store, format: 'dot'): Promise<Blob> {
        const parts: BlobPart[] = [];
        for await (const part of store.dump({ format })) parts.push(part.slice());
        return new Blob(parts);
      }
      const source = await open('source');
      await source.add(
        ['é🌿', Uint8Array.of(0, 255)].map((object) => quad(iri('urn:s'), iri('urn:x:p'), object)),
      );
      const documents: Record<string, Blob> = {
        rdfxml: new Blob([
          `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:"><r:Description r:about="urn:s">
            <p>é🌿</p><p r:datatype="http://www.w3.org/2001/XMLSchema#base64Binary">AP8=</p>
          </r:Description></r:RDF>`,
        ]),
        'application/ld+json': new Blob([
          `{"@context": {"p": "urn:x:p", "xsd": "http://www.w3.org/2001/XMLSchema#"}, "@id": "urn:s",
            "p": ["é🌿", {"@value": "AP8=", "@type": "xsd:base64Binary"}]}`,
        ]),
      };
      for (const format of ['nquads', 'ntriples', 'turtle', 'trig', 'jsonld'])
        documents[format] = await dumped(source, format as 'dot');
      const copies: [string, string][] = [];
      for (const [format, blob] of Object.entries(documents)) {
        for (const stream of [blob.stream(), blob.stream().pipeThrough(new CompressionStream('gzip'))]) {
          const copy = await open();
          await copy.load(stream, { format });
          const objects = await copy.from(iri('urn:s')).out(iri('urn:x:p')).toArray();
          copies.push([
            format,
            objects
              .map(({ value }) => String(value))
              .sort()
              .join(' '),
          ]);
        }
      }
      return { copies, dot: await (await dumped(source, 'dot')).text() };
    });
    expect(copies).toHaveLength(14);
    expect(copies).toEqual(copies.map(([format]) => [format, '0,255 é🌿']));
    expect(dot).toMatch(/^digraph.*é🌿/s);
  });

  test('Gizmo, REGEX, hashes, YAML and key trees work', async () => {
    const page = await openLibrary();
    const answers = await page.evaluate(async () => {
      const { open, entity, field, iri, encode, decode, keyTree } = library;
      const store = await open('features');
      await store.update('INSERT DATA { <urn:a> <urn:name> "abc", "xyz" }');
      const rows = await store
        .select('SELECT (MD5(?o) AS ?hash) { ?s ?p ?o FILTER REGEX(?o, "^A.c", "i") }')
        .toArray();
      const names = await store.gizmo('g.V("<urn:a>").out("<urn:name>").all()').toArray();
      const Scan = entity(iri('urn:Scan'), { data: field.bytes(iri('urn:data')) });
      const yaml = encode(Scan, { id: 'urn:scan', data: Uint8Array.of(0, 255) }, 'yaml');
      await keyTree(store).set('user:/app/key', decode(Scan, yaml, 'yaml').data);
      return {
        hashes: rows.map(({ hash }) => hash?.value),
        names: names.map(({ id }) => id?.value).sort(),
        key: await keyTree(store).getBytes('/app/key'),
      };
    });
    expect(answers).toEqual({
      hashes: ['900150983cd24fb0d6963f7d28e17f72'],
      names: ['abc', 'xyz'],
      key: Uint8Array.of(0, 255),
    });
  });
});

describe('a store in a browser', () => {
  const openLibrary = useSite(newPage, 'library', 'build');

  backendSuite('in IndexedDB', () => inIndexedDb(openLibrary));

  test('is LOCKED for a second tab, until the first is gone', async () => {
    const second = await openLibrary();
    const [first] = await Promise.all([
      second.waitForEvent('popup'),
      second.evaluate(() => void window.open(location.href)),
    ]);
    await first.waitForFunction(() => 'library' in globalThis);
    await first.evaluate(async () =>
      (await library.open('shared')).update('INSERT DATA { <urn:a> <urn:p> 1 }'),
    );
    const count = () =>
      second.evaluate(() =>
        library.open('shared').then(
          (store) => store.count().finally(() => store.close()),
          ({ code }) => code,
        ),
      );
    expect(await count()).toBe('LOCKED');
    await first.close();
    await expect.poll(count).toBe(1);
    expect(await count()).toBe(1);
  });

  test('is not made where it may not be, and what needs Node says so', async () => {
    const page = await openLibrary();
    const outcome = await page.evaluate(async () => {
      const { open } = library;
      await new Promise((resolve) => indexedDB.open('other').addEventListener('success', resolve));
      const calls = [
        open('missing', { readOnly: true }),
        open('other'),
        open('postgres://127.0.0.1/none'),
        open().then((store) => store.loadFile('data.nq')),
        open().then((store) => store.dumpFile('data.nq')),
      ];
      const codes = await Promise.all(calls.map((call) => call.catch(({ code }) => code)));
      return { codes, databases: (await indexedDB.databases()).map(({ name }) => name) };
    });
    expect(outcome).toEqual({
      codes: ['NOT_FOUND', 'NOT_A_STORE', 'UNSUPPORTED', 'UNSUPPORTED', 'UNSUPPORTED'],
      databases: ['other'],
    });
  });

  test('is backed up to another name', async () => {
    const page = await openLibrary();
    await page.evaluate(async () => {
      const store = await library.open('live');
      await store.load(Array.from({ length: 3000 }, (_, at) => `<urn:s${at}> <urn:p> "${at}" .\n`).join(''));
      await Promise.all([store.backup('copy'), store.clear()]);
    });
    expect(await reloaded(page, 'copy')).toEqual([3000, []]);
  });

  test('keeps its history through a reload: past snapshots, the log, a diff and a restore', async () => {
    const page = await openLibrary();
    await page.evaluate(async () => {
      const store = await library.open('past');
      await store.setHistory({ keep: 'all' });
      await store.load(Array.from({ length: 3000 }, (_, at) => `<urn:s${at}> <urn:p> "${at}" .\n`).join(''));
      await store.tag('loaded');
      await store.clear();
      await store.compact();
      await store.restore('loaded');
      // The page goes away with this commit in the log.
      const change = 'DELETE DATA { <urn:s7> <urn:p> "7" }; INSERT DATA { <urn:s7> <urn:p> "seven" }';
      await store.update(change, { message: 'In words', author: 'Åse' });
    });
    await page.reload();
    const store = await page.evaluateHandle(() => library.open('past'));
    const versions = await store.evaluate(async (store) => {
      const seen: unknown[] = [];
      for (const at of [0, 'loaded', 2, 3, 4, 5]) {
        const past = await store.snapshot({ at });
        const objects = await past.from(library.iri('urn:s7')).out(library.iri('urn:p')).toArray();
        seen.push([await past.count(), ...objects.map(({ value }) => value)]);
        await past.close();
      }
      return seen;
    });
    expect(versions).toEqual([[0], [3000, '7'], [0], [0], [3000, '7'], [3000, 'seven']]);
    const time = expect.any(Date);
    expect(await store.evaluate((store) => store.history().toArray())).toEqual([
      { version: 5, time, added: 1, deleted: 1, message: 'In words', author: 'Åse' },
      { version: 4, time, added: 3000, deleted: 0 },
      { version: 2, time, added: 0, deleted: 3000 },
      { version: 1, time, added: 3000, deleted: 0 },
    ]);
    expect(await store.evaluate((store) => store.diff('loaded').toArray())).toMatchObject([
      { added: [{ object: { value: 'seven' } }], deleted: [{ object: { value: '7' } }] },
    ]);
    expect(await store.evaluate((store) => store.restore(2))).toEqual({ added: 0, deleted: 3000 });
    expect(await reloaded(page, 'past')).toEqual([0, []]);
  });

  test('takes bytes as a stream, and after a reload gives any range of them', async () => {
    const page = await openLibrary();
    const bytes = patterned(700_000, 0);
    const put = await page.evaluate(async (bytes) => {
      const { open, iri } = library;
      const place = { subject: iri('urn:s'), predicate: iri('urn:p') };
      return (await open('bytes')).putBytes(place, new Blob([bytes.slice()]).stream());
    }, bytes);
    expect(put).toEqual({ added: 1, deleted: 0, size: bytes.length, hash: hashValue(bytes) });
    await page.reload();
    const store = await page.evaluateHandle(() => library.open('bytes', { readOnly: true }));
    for (const range of [{}, { start: 262_000, end: 525_000 }, { start: 699_999 }, { start: 5, end: 5 }]) {
      const parts = await store.evaluate(
        async (store, { hash, range }) => {
          const found = [
            await store.openBytes(hash),
            await store.openBytes({ subject: library.iri('urn:s') }),
          ];
          const buffers = await Promise.all(
            found.map((each) => new Response(each?.stream(range)).arrayBuffer()),
          );
          return buffers.map((buffer) => new Uint8Array(buffer));
        },
        { hash: put.hash, range },
      );
      const expected = Buffer.from(bytes.subarray(range.start, range.end));
      expect(parts.map((part) => expected.equals(part))).toEqual([true, true]);
    }
    expect(await reloaded(page, 'bytes')).toEqual([1, []]);
  });

  test('loses nothing to a full quota, and takes more after a deletion and compaction', async () => {
    const page = await openLibrary();
    // The deletion needs room. With values of 1 MB, Chromium often overshoots the quota and leaves none.
    await setQuota(page, 15_800_000);
    const store = await page.evaluateHandle(() => library.open('full'));
    await store.evaluate((store) => store.update('INSERT DATA { <urn:kept> <urn:p> 1 }'));
    const added = await fill(store, 4_000_000);
    await store.evaluate(async (store) => {
      await store.deleteNode(library.iri('urn:s'));
      await store.compact();
    });
    const more = await fill(store, 4_000_000);
    expect(Math.min(added, more)).toBeGreaterThan(1);
    expect(await reloaded(page, 'full')).toEqual([1 + more, []]);
  });

  test('can be read with no byte of its quota left, and goes on once there is room', async () => {
    const page = await openLibrary();
    await setQuota(page, 2_000_000);
    const store = await page.evaluateHandle(() => library.open('full'));
    const added = await fill(store, 20_000);
    await setQuota(page, 1);
    expect(await reloaded(page, 'full')).toEqual([added, []]);
    const reopened = await page.evaluateHandle(() => library.open('full'));
    expect(await fill(reopened, 20_000)).toBe(0);
    await setQuota(page, 100_000_000);
    expect(await reopened.evaluate((store) => store.clear())).toEqual({ added: 0, deleted: added });
  });

  test('is an RDF/JS store, whose streams are read by events, by read() and by iteration', async () => {
    const page = await openLibrary();
    const counts = await page.evaluate(async () => {
      const [source, target] = [await library.open(), await library.open('target')];
      await source.load(Array.from({ length: 3000 }, (_, at) => `<urn:s${at}> <urn:p> "${at}" .\n`).join(''));
      const ended = (emitter: ReturnType<RDF.Store['import']>) =>
        new Promise((resolve, reject) => emitter.once('end', resolve).once('error', reject));
      const [flowed, pulled, iterated] = [new Set(), new Set(), new Set()];
      await ended(target.rdfjs.import(source.rdfjs.match()));
      await ended(target.rdfjs.match().on('data', ({ subject }) => flowed.add(subject.value)));
      const stream = target.rdfjs.match();
      stream.on('readable', () => {
        for (let quad = stream.read(); quad; quad = stream.read()) pulled.add(quad.subject.value);
      });
      await ended(stream);
      for await (const { subject } of target.rdfjs.match()) iterated.add(subject.value);
      const events = source.rdfjs.match();
      const onlyEvents = { on: events.on.bind(events), removeListener: events.removeListener.bind(events) };
      await ended(target.rdfjs.remove(onlyEvents as unknown as RDF.Stream));
      await source.close();
      const closed = await ended(source.rdfjs.match().on('data', () => {})).catch(({ code }) => code);
      return [flowed.size, pulled.size, iterated.size, await target.rdfjs.countQuads(), closed];
    });
    expect(counts).toEqual([3000, 3000, 3000, 0, 'CLOSED']);
  });

  test('gives a dataset, and streams with the methods of Node, from a snapshot and in a transaction', async () => {
    const page = await openLibrary();
    const counts = await page.evaluate(async () => {
      const { open, iri } = library;
      const store = await open('datasets');
      await store.load(Array.from({ length: 3000 }, (_, at) => `<urn:s${at}> <urn:p> "${at}" .\n`).join(''));
      const snapshot = await store.snapshot();
      await store.transaction(({ rdfjs }) => {
        rdfjs.remove(rdfjs.match().filter(({ object }) => object.value.length > 1));
      });
      const dataset = await snapshot.dataset();
      const few = await snapshot.rdfjs.match().take(5).toArray();
      return [dataset.size, dataset.match(iri('urn:s2999')).size, few.length, await store.count()];
    });
    expect(counts).toEqual([3000, 1, 5, 10]);
  });
});
