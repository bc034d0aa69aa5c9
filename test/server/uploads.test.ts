/** Uploads that are not plain RDF, or not clean. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { iri, open, type Store } from '../../src/index.ts';
import { createHandler } from '../../src/server/index.ts';
import { linesOf, tempFolder } from '../support.ts';
import { mounted, post, put } from './support.ts';

const GRAPH = 'store?graph=urn:g';
const MAP = 'CONSTRUCT { <urn:s> <urn:name> ?name } {}';
const CONTEXT = '{"@context": {"id": "@id", "name": "urn:name"}}';
const PLAIN = '{"id": "urn:s", "name": "Süß"}';
const CONTEXT_URL = 'https://contexts.example/names';
const LOADED = ['<urn:s> <urn:name> "Süß" <urn:g> .\n'];
const AS_JSON = { accept: 'application/json' };

const linkTo = (url: string): string => `<${url}>; rel="http://www.w3.org/ns/json-ld#context"`;
const graphOf = async (store: Store) => linesOf(await store.match({ graph: iri('urn:g') }).toArray());

function form(parts: Record<string, string | File>): RequestInit {
  const body = new FormData();
  for (const [name, part] of Object.entries(parts)) body.append(name, part);
  return { method: 'PUT', body };
}

const file = (text: string, name: string, type = ''): File => new File([text], name, { type });

const mapped = `&map=${encodeURIComponent(MAP)}`;
const TURTLE = '@prefix u: <urn:> . u:s u:name "Süß" .';
const PAGE = '<!doctype html><script type="application/ld+json">{"@id": "urn:s", "urn:name": "Süß"}</script>';

test.each<[string, string, RequestInit]>([
  ['a page', '', put('text/html', PAGE)],
  ['a page in a form', '', form({ data: file(PAGE, 'page.html', 'text/html') })],
  ['CSV with a map', mapped, put('text/csv', 'id,name\n1,Süß\n')],
  ['TSV with a map', mapped, post('text/tab-separated-values', 'id\tname\n1\tSüß\n')],
  [
    'a table with its layout',
    `${mapped}&delimiter=|&header-line=2`,
    put('text/csv', 'a|b\nid|name\n1|Süß\n'),
  ],
  [
    "Excel's CSV with a map as a field",
    '',
    form({ data: file('id;name\r\n1;Süß\r\n', 'a.csv', 'application/vnd.ms-excel'), map: MAP }),
  ],
  [
    'TSV with a map as a file',
    '',
    form({ map: file(MAP, 'a.rq'), data: file('id\tname\n1\tSüß\n', `${'long'.repeat(40)}.tsv`) }),
  ],
  [
    'JSON with a context as a parameter',
    `&context=${encodeURIComponent(CONTEXT)}`,
    put('application/json', PLAIN),
  ],
  ['JSON with the URL of a context', `&context=${CONTEXT_URL}`, put('application/geo+json', PLAIN)],
  [
    'JSON with a context in Link',
    '',
    put('application/json', PLAIN, { link: `<urn:a,b>; title="x, y", ${linkTo(CONTEXT_URL)}` }),
  ],
  [
    'JSON with a context in a form',
    '',
    form({ context: file(CONTEXT, 'c.jsonld'), data: file(PLAIN, 'a.json', 'application/json') }),
  ],
  [
    'JSON-LD with a remote context',
    '',
    put('application/ld+json', `{"@context": "${CONTEXT_URL}", ${PLAIN.slice(1)}`),
  ],
  ['bytes of no known type', '', put('application/octet-stream', TURTLE)],
  [
    'bytes with a name',
    mapped,
    put('application/octet-stream', 'id\tname\n1\tSüß', {
      'content-disposition': 'attachment; filename="a.tsv"',
    }),
  ],
  ['a file whose name misleads', '', form({ data: file(TURTLE, 'a.owl') })],
  ['N-Quads with no ending', '', form({ data: file('<urn:s> <urn:name> "Süß" <urn:other> .', 'a') })],
  ['RDF in a part that is called map', '', form({ map: file(TURTLE, 'map.ttl') })],
])('%s is loaded', async (_, parameters, init) => {
  const fetch = async () => new Response(CONTEXT, { headers: { 'content-type': 'application/ld+json' } });
  const { call, store } = await mounted({ fetchFrom: ['https://contexts.example'], fetch });
  const response = await call(GRAPH + parameters, init);
  expect([response.status, await response.text()]).toEqual([201, '']);
  expect(await graphOf(store)).toEqual(LOADED);
});

test('a table without a map takes its predicates from base, and not from the graph', async () => {
  const { call, store } = await mounted();
  const refused = await call(GRAPH, put('text/csv', 'id,name\n1,a\n'));
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringMatching(/map/)]);
  await call(`${GRAPH}&base=https://example.org/`, put('text/csv', 'id,name\n1,a\n'));
  expect(await store.count({ predicate: iri('https://example.org/name'), object: 'a' })).toBe(1);
});

test("dialect reads Cayley's dump", async () => {
  const { call, store } = await mounted();
  await call(`${GRAPH}&dialect=cayley`, put('application/n-quads', '<tea> <name> Tea .\n'));
  expect(await graphOf(store)).toEqual(['<urn:cayley:tea> <urn:cayley:name> "Tea" <urn:g> .\n']);
});

test.each([post, put])('a lenient upload tells any client what was skipped (%#)', async (method) => {
  const { call, store } = await mounted();
  const text = `<urn:s> <urn:name> "Süß" .\n${'<urn:s> <urn:name> <urn:a b> .\n'.repeat(12)}`;
  expect((await call(GRAPH, method('application/n-quads', text))).status).toBe(400);
  const { reasons, ...counts } = await (
    await call(`${GRAPH}&lenient=true`, method('application/n-quads', text))
  ).json();
  expect(counts).toEqual({ added: 1, deleted: 0, skipped: 12 });
  expect(reasons).toHaveLength(10);
  expect(reasons[0]).toEqual({ line: 2, reason: expect.stringContaining('space') });
  expect(await graphOf(store)).toEqual(LOADED);
});

test('the warnings of a load are in the reply', async () => {
  const { call } = await mounted();
  const response = await call(`${GRAPH}&warnings=true`, form({ data: file(TURTLE, 'a.owl') }));
  expect((await response.json()).warnings).toEqual([{ message: expect.stringMatching(/^a\.owl: .*Turtle/) }]);
  expect((await (await call(`${GRAPH}&warnings=true`, put('text/turtle', TURTLE))).json()).warnings).toEqual(
    [],
  );
});

test.each<[string, RequestInit, number, string]>([
  ['', put('application/rdf+xml', TURTLE), 400, 'XML'],
  ['', form({ data: file(TURTLE, 'a.ttl', 'application/rdf+xml') }), 400, 'XML'],
  ['', put('text/html', '<!doctype html><p>Not found</p>'), 400, 'ld+json'],
  ['', put('application/json', PLAIN), 400, 'context'],
  ['', put('application/json', PLAIN, { link: linkTo('https://other.example/c') }), 400, '--fetch-from'],
  [
    '',
    put('application/json', PLAIN, { link: `${linkTo(CONTEXT_URL)}, ${linkTo(CONTEXT_URL)}` }),
    400,
    'only one',
  ],
  ['&fetch-from=https://other.example', put('application/json', PLAIN), 400, 'no parameter'],
  [mapped, form({ data: file('a\n1', 'a.csv'), map: MAP }), 400, 'only once'],
  ['', form({ map: MAP }), 400, 'no file'],
  ['', form({ data: file('a\n1', 'a.csv'), map: MAP.padEnd(2000) }), 413, '--max-query'],
  ['&warnings=true', put('text/turtle', TURTLE, { accept: 'text/turtle' }), 406, 'warnings'],
])('a refused upload changes nothing, and fetches nothing (%#)', async (parameters, init, status, words) => {
  const fetch = vi.fn();
  const { call, store } = await mounted({
    fetchFrom: ['https://contexts.example'],
    fetch,
    maxQueryBytes: 1000,
  });
  const response = await call(`store?default${parameters}`, init);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(words)]);
  expect([await store.count(), fetch.mock.calls]).toEqual([3, []]);
});

test('a context that its origin does not give is a 502 that says so', async () => {
  const fetch = async () => new Response('', { status: 500 });
  const { call } = await mounted({ fetchFrom: ['https://contexts.example'], fetch });
  const response = await call(`${GRAPH}&context=${CONTEXT_URL}`, put('application/json', PLAIN, AS_JSON));
  expect(response.status).toBe(502);
  expect((await response.json()).error.message).toContain(CONTEXT_URL);
});

test("the server's documentLoader gives contexts", async () => {
  const { call, store } = await mounted({
    documentLoader: (url) => (url === 'urn:names' ? CONTEXT : undefined),
  });
  await call(GRAPH, put('application/json', PLAIN, { link: linkTo('urn:names') }));
  expect(await graphOf(store)).toEqual(LOADED);
});

test("no request reads the server's files, and no file's name becomes a base", async () => {
  const path = join(tempFolder(), 'c.jsonld');
  writeFileSync(path, CONTEXT);
  const { href } = pathToFileURL(path);
  const { call, store } = await mounted();
  const relative = `{"@context": "c.jsonld", ${PLAIN.slice(1)}`;
  const attempts: [string, RequestInit?][] = [
    [`store?context=${href}`, put('application/json', PLAIN)],
    [`store?context=${path}`, put('application/json', PLAIN)],
    [`store?base=${href}`, put('application/ld+json', relative)],
    [`store?graph=${href}`, put('application/ld+json', relative)],
    ['store', form({ data: file(relative, path) })],
    ['store', form({ data: file('<#me> <urn:p> 1 .', `${path}.ttl`) })],
    [`store?context=${href}`],
  ];
  for (const [target, init] of attempts) expect((await call(target, init)).status).toBe(400);
  expect(await store.count()).toBe(3);
});

test('fetchFrom is checked when the handler is made', async () => {
  await using store = await open();
  expect(() => createHandler(store, { fetchFrom: ['*'] })).toThrow('wildcard');
});
