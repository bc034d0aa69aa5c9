import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { formatValue, iri, open, quad, vector } from '../../src/index.ts';
import type { HandlerOptions } from '../../src/server/index.ts';
import { restoreBackup } from '../../src/transfer/backup-stream.ts';
import { activeRequests, type Call, mounted, post, queryPath, updating } from './support.ts';

const EX = 'https://example.org/';
const ex = (name: string): ReturnType<typeof iri> => iri(EX + name);
const json = (body: unknown, headers?: Record<string, string>): RequestInit =>
  post('application/json', JSON.stringify(body), headers);

const INDEXES = {
  text: { names: { predicates: [`${EX}name`], language: 'en' } },
  vectors: { meaning: { predicate: `${EX}vec`, dimensions: 2, metric: 'cosine' } },
};

async function indexed(options?: HandlerOptions): ReturnType<typeof mounted> {
  const site = await mounted(options);
  await site.store.setHistory({ keep: 'all' });
  await site.store.tag('bare');
  await site.store.add([
    quad(ex('green'), ex('name'), 'Green tea'),
    quad(ex('black'), ex('name'), 'Strong black teas', ex('june')),
    quad(ex('green'), ex('vec'), vector([1, 0])),
    quad(ex('black'), ex('vec'), vector([0, 1]), ex('june')),
  ]);
  await site.store.setIndexes({
    text: { names: { predicates: [ex('name')], language: 'en' } },
    vectors: { meaning: { predicate: ex('vec'), dimensions: 2 } },
  });
  return site;
}

async function subjectsOf(answer: Promise<Response>): Promise<string[]> {
  const { hits } = (await (await answer).json()) as { hits: { subject: { value: string } }[] };
  return hits.map(({ subject }) => subject.value.replace(EX, ''));
}

async function backupText(call: Call): Promise<string> {
  return gunzipSync(await (await call('admin/backup')).arrayBuffer()).toString();
}

test('a hit has the terms of SPARQL results, its score, and only where they apply a graph and matches', async () => {
  const { call } = await indexed();
  const hit = (name: string, text: string): object => ({
    subject: { type: 'uri', value: EX + name },
    predicate: { type: 'uri', value: `${EX}name` },
    object: { type: 'literal', value: text },
    score: expect.any(Number),
  });
  expect(await (await call('search?q=green')).json()).toEqual({ hits: [hit('green', 'Green tea')] });
  const [graph, matches] = [{ type: 'uri', value: `${EX}june` }, [{ start: 7, end: 12 }]];
  expect(await (await call('search?q=black&highlight=true')).json()).toEqual({
    hits: [{ ...hit('black', 'Strong black teas'), graph, matches }],
  });
});

test.each<[Record<string, unknown>, string[]]>([
  [{ q: 'tea' }, ['green', 'black']],
  [{ q: '' }, []],
  [{ q: 'tea -green', index: 'names' }, ['black']],
  [{ q: 'tea', limit: 1 }, ['green']],
  [{ q: 'tea', graph: 'default' }, ['green']],
  [{ q: 'tea', among: [`<${EX}black>`, '_:b'], limit: 1 }, ['black']],
  [{ q: 'green paquerette', match: 'any', language: 'fr', predicate: `${EX}name` }, ['daisy']],
  [{ vector: [0.1, 0.9], exact: true }, ['black', 'green']],
  [{ vector: [1, 0], graph: `${EX}june` }, ['black']],
  [{ like: `${EX}green` }, ['green', 'black']],
])('%j finds %j by GET and by POST, on a read-only server', async (request, expected) => {
  const { call } = await indexed({ readOnly: true });
  const pairs = Object.entries(request).flatMap(([name, value]) =>
    (name === 'vector' ? [JSON.stringify(value)] : [value].flat()).map((each) => [name, String(each)]),
  );
  expect(await subjectsOf(call(`search?${new URLSearchParams(pairs)}`))).toEqual(expected);
  expect(await subjectsOf(call('search', json(request)))).toEqual(expected);
});

test('an empty among finds nothing, null is no setting, and the limit is 10 unless it is given', async () => {
  const { call, store } = await indexed();
  await store.add(Array.from({ length: 3000 }, (_, at) => quad(ex(`t${at}`), ex('name'), `tea ${at}`)));
  expect(await subjectsOf(call('search', json({ q: 'tea', among: [] })))).toEqual([]);
  expect(await subjectsOf(call('search', json({ q: 'tea', among: null, vector: null })))).toHaveLength(10);
  expect(await subjectsOf(call('search?q=tea&limit=10000'))).toHaveLength(3002);
  expect(await activeRequests(call)).toBe(0);
});

test.each<[string, RequestInit | undefined, number, string]>([
  ['search', undefined, 400, 'one of the parameters q, vector and like'],
  ['search?q=a', json({ vector: [1, 0] }), 400, 'one of the parameters'],
  ['search?q=a', json({ q: 'b' }), 400, 'only once'],
  ['search?q=a&limt=1', undefined, 400, 'no parameter "limt"'],
  ['search?q=a&limit=-1', undefined, 400, 'whole number'],
  ['search?q=a&limit=10001', undefined, 422, 'at most 10000'],
  ['search?q=a&exact=true', undefined, 400, 'only with vector and like'],
  ['search?vector=[1,0]&match=any', undefined, 400, 'only with q'],
  ['search?q=a&match=some', undefined, 400, 'all or any'],
  ['search?q=a&language=english', undefined, 400, 'language tag'],
  ['search?q=a&among="text"', undefined, 400, 'among must be an IRI or a blank node'],
  ['search?q=a&index=other', undefined, 404, 'no text index "other"'],
  ['search?q=a&at=bare', undefined, 404, 'no text index'],
  ['search?q=a&at=never', undefined, 404, 'no tag'],
  ['search?like=urn:none', undefined, 404, 'has no vector'],
  ['search?vector=1,0', undefined, 400, 'The parameter vector is not JSON'],
  ['search?vector=[1]', undefined, 400, '2 dimensions'],
  ['search', json({ vector: [1, null] }), 400, 'Place 1'],
  ['search', json({ vector: 'AAAA' }), 400, 'array of numbers'],
  ['search', json({ q: ['a'] }), 400, 'q cannot take an array'],
  ['search', json([1, 0]), 400, 'a JSON object'],
  ['search', post('application/json', '{'), 400, 'The body is not JSON'],
  ['search', post('text/plain', 'tea'), 415, 'application/json'],
  ['search', json({ q: 'a'.repeat(2000) }), 413, '--max-query'],
  ['indexes?name=a', undefined, 400, 'no parameter "name"'],
  ['indexes', json({ txt: {} }), 400, 'txt'],
  ['indexes', json({ text: { a: { predicates: ['name'] } } }), 400, 'name'],
  ['indexes', json({ text: { a: { predicates: [null] } } }), 400, 'The text index'],
  ['indexes', json({ vectors: { a: { predicate: `${EX}vec`, dimensions: 3 } } }), 400, '3 dimensions'],
  ['indexes', json({ vectors: { a: { predicate: 'urn:v', dimensions: 1e6 } } }), 422, '16384'],
  ['sparql', updating(`INSERT DATA { ex:a ex:vec ${formatValue(vector([1]))} }`), 400, '2 dimensions'],
  ['store', post('text/turtle', `<urn:a> <${EX}vec> ${formatValue(vector([1, NaN]))} .`), 400, 'NaN'],
  [`values?subject=urn:a&predicate=${EX}vec`, post('application/octet-stream', 'abc'), 400, '3 bytes'],
])('refusal %#: /%s changes nothing', async (path, init, status, reason) => {
  const { call, store } = await indexed({ maxQueryBytes: 1000 });
  const { version } = await store.stats();
  const response = await call(path, init);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(reason)]);
  expect([(await store.stats()).version, await activeRequests(call)]).toEqual([version, 0]);
});

test('POST /indexes takes what GET gives, leaves the others alone, and drops with null', async () => {
  const { call } = await mounted();
  await call('history?keep=all', { method: 'PUT' });
  expect(await (await call('indexes')).json()).toEqual({ text: {}, vectors: {} });
  expect(await (await call('indexes?message=Index', json(INDEXES))).json()).toEqual(INDEXES);
  const [{ message, version }] = (await (await call('log')).json()) as { message: string; version: number }[];
  expect(message).toBe('Index');
  expect(await (await call('indexes', json({ text: { names: null } }))).json()).toEqual({
    ...INDEXES,
    text: {},
  });
  expect(await (await call(`indexes?at=${version}`)).json()).toEqual(INDEXES);
});

test('both routes need the token and an allowed origin, and a change the right to write', async () => {
  const { call } = await indexed({ token: 'secret', readOnly: true, cors: ['https://app.example'] });
  const headers = { authorization: 'Bearer secret', origin: 'https://app.example' };
  for (const path of ['search?q=tea', 'indexes']) {
    expect((await call(path)).status).toBe(401);
    expect((await call(path, { headers: { ...headers, origin: 'https://other.example' } })).status).toBe(403);
    expect((await call(path, { headers })).headers.get('access-control-allow-origin')).toBe(headers.origin);
  }
  expect((await call('indexes', json({ text: { names: null } }, headers))).status).toBe(403);
  expect(await (await call('metrics', { headers })).text()).toContain('{route="/search",status="200"} 1');
});

test('/sparql takes text:query, and without an index refuses it as a bad query', async () => {
  const { call } = await indexed();
  const path = queryPath('SELECT ?s { ?s <http://jena.apache.org/text#query> "green" }');
  expect(await (await call(path)).text()).toContain(`${EX}green`);
  expect((await call(`${path}&at=bare`)).status).toBe(400);
});

test("a backup has a line for the indexes only if there are any, and they replace the target's", async () => {
  const [bare, whole] = [await backupText((await mounted()).call), await backupText((await indexed()).call)];
  expect(bare).not.toContain('# indexes');
  expect(whole.split('\n')[3]).toBe(`# indexes: ${JSON.stringify(INDEXES)}`);
  const copy = await open();
  onTestFinished(() => copy.close());
  await copy.setIndexes({ vectors: { unfit: { predicate: ex('name'), dimensions: 9 } } });
  const broken = whole.replace('# indexes: {', '# indexes: ');
  await expect(restoreBackup(copy, broken)).rejects.toThrow('fourth line');
  await restoreBackup(copy, whole);
  expect(Object.values(await copy.indexes()).flatMap(Object.keys)).toEqual(['names', 'meaning']);
  expect(await copy.search('tea').toArray()).toHaveLength(2);
  expect((await copy.check()).ok).toBe(true);
});
