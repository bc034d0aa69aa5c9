/** The formats and styles in which the server writes RDF. */
import { expect, test, vi } from 'vitest';
import { blank, iri, quad } from '../../src/index.ts';
import { read } from '../format/documents.ts';
import { expectSameDataset } from '../format/graphs.ts';
import { ex, numbered, textOf } from '../support.ts';
import { accepting, activeRequests, type Call, mounted, post, put, queryPath, served } from './support.ts';

const XML = 'application/rdf+xml';
const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
const ALL = queryPath('CONSTRUCT WHERE { ?s ?p ?o }');
const PATHS = ['store?default', ALL];
const NESTED = '<urn:s> <urn:p> [ <urn:q> (1 2) ] .';

const typeOf = ({ headers }: Response): string | undefined => headers.get('content-type')?.split(';')[0];
const textAt = async (call: Call, path: string, init?: RequestInit) => (await call(path, init)).text();

/** More RDF/XML than the server holds back. */
const bulk = () =>
  Array.from({ length: 100 }, (_, at) => quad(ex(at), ex('p'), `${at}`.padEnd(100_000, 'x')));

test.each([
  [XML, XML],
  ['application/xml', XML],
  [`${XML}, */*`, XML],
  [`application/sparql-results+xml, ${XML}`, XML],
  ['*/*', 'text/turtle'],
  [BROWSER, 'text/turtle'],
  ['application/*', 'application/n-triples'],
])('triples for Accept: %s come as %s', async (accept, type) => {
  const { call, store } = await mounted();
  const expected = await read(await textOf(store.dump({ graph: { kind: 'default' } })));
  for (const path of PATHS) {
    const response = await call(path, accepting(accept));
    expect(typeOf(response)).toBe(type);
    const format = type === XML ? 'rdfxml' : 'turtle';
    expectSameDataset(await read(await response.text(), { format }), expected);
  }
});

test('the service description lists RDF/XML, and comes in it', async () => {
  expect(await textAt((await mounted()).call, 'sparql', accepting(XML))).toContain('formats/RDF_XML"/>');
});

test.each(PATHS)('at %s, what RDF/XML cannot hold is a 406, or comes in the next format', async (path) => {
  const { call, store } = await mounted();
  await store.add(numbered(3000));
  await store.add([quad(ex('z'), iri('urn:p/1'), 1)]);
  const refused = await call(path, accepting(XML));
  expect([refused.status, await refused.text()]).toEqual([406, expect.stringContaining('<urn:p/1>')]);
  expect(refused.headers.has('etag')).toBe(false);
  const response = await call(path, accepting(`${XML}, application/n-triples;q=0.5`));
  expect(typeOf(response)).toBe('application/n-triples');
  expect(await read(await response.text())).toHaveLength(3003);
  expect(await activeRequests(call)).toBe(0);
});

test('the tag is that of the format which was sent', async () => {
  const { call, store } = await mounted();
  await store.add([quad(ex('z'), ex('p'), '\0')]);
  const accept = `${XML}, */*;q=0.1`;
  const tag = (await call('store?default', accepting(accept))).headers.get('etag') as string;
  expect(tag).toMatch(/-turtle"$/);
  expect((await call('store?default', { headers: { accept, 'if-none-match': tag } })).status).toBe(304);
});

test.each(PATHS)(
  'at %s, a long document of RDF/XML is whole, in the next format, or plainly broken',
  async (path) => {
    const { call, store } = await served();
    await store.add(bulk());
    for (const accept of [XML, `${XML}, text/turtle`]) {
      const text = await textAt(call, path, accepting(accept));
      expect([text.match(/<\w+:p>/g)?.length, text.endsWith('</rdf:RDF>\n')]).toEqual([100, true]);
    }
    await store.add([quad(ex('z'), iri('urn:p/1'), 1)]);
    const response = await call(path, accepting(`${XML}, text/turtle`));
    expect([typeOf(response), await response.text()]).toEqual([
      'text/turtle',
      expect.stringContaining('<urn:p/1>'),
    ]);
    await expect(textAt(call, path, accepting(XML))).rejects.toThrow();
  },
);

test('what a query does not support is no fault of the format', async () => {
  const path = queryPath('CONSTRUCT { ?s ?p ?o } { SERVICE <urn:elsewhere> { ?s ?p ?o } }');
  expect((await (await mounted()).call(path, accepting(XML))).status).toBe(400);
});

test.each(PATHS)('%s is canonical on request', async (path) => {
  const { call, store } = await mounted();
  await call('store', put('text/turtle', NESTED));
  const response = await call(`${path}&canonical=true`, accepting('*/*'));
  expect(typeOf(response)).toBe('application/n-quads');
  expect(await response.text()).toBe(await textOf(store.dump({ canonical: true })));
  expect((await call(`${path}&canonical=true`, accepting('text/turtle'))).status).toBe(406);
  expect((await call(`${path}&canonical=true&pretty=true`)).status).toBe(400);
});

test.each([...PATHS, 'store?'])('%s is pretty on request', async (path) => {
  const { call } = await mounted();
  await call('store', put('text/turtle', NESTED));
  expect(await textAt(call, `${path}&pretty=true`)).toMatch(/^[^_]*\(\s*1 2\s*\)[^_]*$/);
  expect(await textAt(call, `${path}&pretty=false`)).toContain('_:');
});

test.each(PATHS)('%s is compacted with a context from where the server allows', async (path) => {
  const fetch = vi.fn(async () => Response.json({ '@context': { petals: 'https://example.org/petals' } }));
  const { call } = await mounted({ fetchFrom: ['https://contexts.example'], fetch });
  const response = await call(`${path}&context=https://contexts.example/plants`);
  expect([typeOf(response), await response.text()]).toEqual([
    'application/ld+json',
    expect.stringContaining('"petals": 21'),
  ]);
  const refused = await call(`${path}&context=https://other.example/plants`);
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringContaining('--fetch-from')]);
  expect(fetch).toHaveBeenCalledOnce();
});

test('each style has a tag of its own, and any of them lets a write pass', async () => {
  const { call } = await mounted();
  const styles = ['', 'pretty=true', 'context={}', 'context=[]'].map((style) => [
    style,
    'application/ld+json',
  ]);
  const tags: string[] = [];
  for (const [style, accept] of [...styles, ...['', 'canonical=true'].map((style) => [style, '*/*'])]) {
    const get = (known: string) => call(`store?${style}`, { headers: { accept, 'if-none-match': known } });
    const response = await get([...tags, '"none"'].join());
    tags.push(response.headers.get('etag') as string);
    expect([response.status, (await get(tags.at(-1) as string)).status]).toEqual([200, 304]);
  }
  for (const tag of tags)
    expect((await call('store', post('text/turtle', '', { 'if-match': tag }))).status).toBe(204);
  await call('store', post('text/turtle', NESTED));
  for (const tag of tags)
    expect((await call('store', post('text/turtle', '', { 'if-match': tag }))).status).toBe(412);
});

test.each(PATHS)('at %s, a style that is made in memory keeps to the limits', async (path) => {
  const { call, store } = await mounted({ memoryBytes: 256_000 });
  const nodes = Array.from({ length: 10 }, (_, at) => blank(`n${at}`));
  await store.add(nodes.flatMap((from) => nodes.map((to) => quad(from, ex('p'), to))));
  const exploded = await call(`${path}&canonical=true`);
  expect([exploded.status, await exploded.text()]).toEqual([422, expect.stringContaining('look alike')]);
  await store.add(numbered(1000));
  const large = await call(`${path}&pretty=true`);
  expect([large.status, await large.text()]).toEqual([422, expect.stringContaining('--memory')]);
});

test("a query's timeout covers the labelling of its answer", async () => {
  const { call } = await mounted();
  await call('store', put('text/turtle', `<urn:s> <urn:p> (${'0 '.repeat(4000)}) .`));
  const response = await call(`${ALL}&canonical=true&timeout-ms=400`);
  expect([response.status, await response.text()]).toEqual([503, expect.stringContaining('400 ms')]);
});
