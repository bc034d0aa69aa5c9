import { expect, test } from 'vitest';
import { hashValue, string } from '../../src/index.ts';
import { formatKeep, parseKeep, versionNamed } from '../../src/server/common/versions.ts';
import { accepting, mounted, post, put, queryPath, updating } from './support.ts';

const JSON_REPLY = { accept: 'application/json' };
const TRIPLES = 'application/n-triples';
const OLD = '<urn:s> <urn:p> "old" .\n';
const NEW = '<urn:s> <urn:p> "new" .\n';
const NAMES = queryPath('SELECT ?o { <urn:s> <urn:p> ?o }');
const OLD_VALUE = `values/${Buffer.from(hashValue(string('old'))).toString('hex')}`;

/** The version with the tag `june` has OLD in its default graph, and the present NEW. */
async function withPast(options?: Parameters<typeof mounted>[0]) {
  const site = await mounted(options);
  const { store } = site;
  await store.clear();
  await store.setHistory({ keep: 'all' });
  await store.load(OLD, { format: 'ntriples', message: 'first' });
  const june = await store.tag('june');
  await store.load(`D ${OLD}A ${NEW}`, { format: 'patch', author: 'Ada' });
  const text = async (path: string, init?: RequestInit) => (await site.call(path, init)).text();
  return {
    ...site,
    june,
    text,
    json: async (path: string, init?: RequestInit) => JSON.parse(await text(path, init)),
  };
}

test('a text names a tag first, then a number, then a time in UTC', async () => {
  const { store } = await withPast();
  await store.tag('1');
  await store.tag('2020-01-01');
  const named = (text: string) => versionNamed(store, text);
  expect(await Promise.all(['1', '2020-01-01', '2'].map(named))).toEqual(['1', '2020-01-01', 2]);
  for (const text of ['2020-01-02', '2020-01-02T00:00', '2020-01-02T02:00:00.000+02:00'])
    expect(await named(text)).toEqual(new Date('2020-01-02T00:00Z'));
  for (const text of [
    '',
    'toString',
    '-1',
    '1.5',
    '9'.repeat(30),
    '2021-02-29',
    '2020-13-01',
    '2020-01-01T25:00',
  ])
    await expect(named(text), text).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test.each(['all', 'none', '12', '30d', '36h', '90min', '1500ms'])('keep=%s reads back the same', (text) => {
  expect(formatKeep(parseKeep(text))).toBe(text);
});

test('every read takes at', async () => {
  const { text, json, june } = await withPast();
  expect(await text(`${NAMES}&at=june`, accepting('text/csv'))).toBe('o\r\nold\r\n');
  expect(await text(NAMES, accepting('text/csv'))).toBe('o\r\nnew\r\n');
  const construct = `${queryPath('CONSTRUCT WHERE { ?s ?p ?o }')}&at=${june}`;
  expect(await text(construct, accepting(TRIPLES))).toBe(OLD);
  expect(await text(construct, accepting('application/rdf+xml, text/turtle;q=0.5'))).toContain('old');
  expect(await text('store?at=june')).toBe(OLD);
  expect(await text('store?at=2999-01-01')).toBe(NEW);
  expect(await text('gizmo?at=june', post('text/plain', 'g.V("<urn:s>").out().all()'))).toContain('old');
  expect(await text(`${OLD_VALUE}?at=june`)).toBe('"old"');
  expect(await json('info?at=june')).toMatchObject({
    at: june,
    stats: { quads: 1, graphs: 0, predicates: 1, version: june },
  });
});

test('a version has the entity tag of its own quads', async () => {
  const { call } = await withPast();
  const headers = { 'if-none-match': (await call('store?at=june')).headers.get('etag') ?? '' };
  expect((await call('store?at=june', { headers })).status).toBe(304);
  expect((await call('store', { headers })).status).toBe(200);
});

test.each([
  ['0', 410],
  ['2001-01-01', 410],
  ['999', 404],
  ['july', 404],
])('the version %s gets %i on every route', async (version, status) => {
  const { call } = await withPast();
  const paths = [`${NAMES}&at`, 'store?at', `${OLD_VALUE}?at`, 'info?at', 'admin/backup?at', 'diff?from'];
  for (const path of [...paths, 'diff?stat=true&from=june&to', 'changes?since'])
    expect((await call(`${path}=${version}`)).status, path).toBe(status);
  expect((await call(`gizmo?at=${version}`, post('text/plain', 'g.V().all()'))).status).toBe(status);
  expect((await call(`restore?to=${version}`, { method: 'POST' })).status).toBe(status);
  expect((await call(`tags?name=a&at=${version}`, { method: 'PUT' })).status).toBe(status);
});

test('a write refuses at', async () => {
  const { call, text } = await withPast();
  expect((await call('sparql?at=june', updating('CLEAR ALL'))).status).toBe(400);
  expect((await call('store?at=june', { method: 'DELETE' })).status).toBe(400);
  expect((await call('store?at=june', put(TRIPLES, ''))).status).toBe(400);
  expect(await text('store')).toBe(NEW);
});

test('every write takes a message and an author', async () => {
  const { call, json } = await withPast();
  const writes: [string, RequestInit][] = [
    ['sparql?', updating('INSERT DATA { <urn:a> <urn:b> 1 }')],
    ['sparql?', updating('INSERT DATA { <urn:a> <urn:b> 2 }', { 'if-match': '*' })],
    ['store?', post(TRIPLES, OLD)],
    ['store?', put(TRIPLES, NEW)],
    ['store?', { method: 'DELETE' }],
    ['values?subject=urn:a&predicate=urn:b&', post('image/png', 'a')],
    ['values?subject=urn:a&predicate=urn:b&', put('image/png', 'b')],
    ['restore?to=june&', { method: 'POST' }],
    ['admin/compact?', { method: 'POST' }],
  ];
  for (const [at, [path, init]] of writes.entries()) {
    expect((await call(`${path}author=${'x'.repeat(1025)}`, init)).status, path).toBe(422);
    expect((await call(`${path}message=${at}%0A%C3%A9&author=Bo`, init)).ok, path).toBe(true);
    expect(await json('log?limit=1'), path).toMatchObject([{ message: `${at}\né`, author: 'Bo' }]);
  }
});

test('the log has the commits with their tags, and takes a pattern', async () => {
  const { json, call, june } = await withPast();
  const first = {
    version: june,
    time: expect.any(String),
    message: 'first',
    added: 1,
    deleted: 0,
    tags: ['june'],
  };
  expect((await json('log')).slice(0, 2)).toEqual([
    { version: june + 1, time: expect.any(String), author: 'Ada', added: 1, deleted: 1 },
    first,
  ]);
  expect(await json('log?object="new"&graph=default&subject=<urn:s>')).toMatchObject([
    { added: 1, deleted: 0 },
  ]);
  expect([await json('log?subject=urn:other'), await json('log?limit=0')]).toEqual([[], []]);
  for (const wrong of ['subject="a"', 'predicate=_:b', 'object=bare', 'subjet=urn:s', 'limit=-1'])
    expect((await call(`log?${wrong}`)).status, wrong).toBe(400);
});

test('a diff is a patch, in either direction', async () => {
  const { text, json, june } = await withPast();
  expect(await text('diff?from=june')).toBe(`TX .\nD ${OLD}A ${NEW}TC .\n`);
  expect(await text(`diff?from=${june + 1}&to=june&object="old"`)).toBe(`TX .\nA ${OLD}TC .\n`);
  expect(await json('diff?from=june&stat=true')).toEqual({ added: 1, deleted: 1 });
});

test('tags, a restore and the setting are changed by their routes', async () => {
  const { call, json, text, june } = await withPast();
  const form = put('application/x-www-form-urlencoded', 'name=__proto__&at=june');
  expect(await json('tags', form)).toEqual({ name: '__proto__', version: june });
  expect(await text('tags')).toContain(`"__proto__":${june}`);
  expect((await call('tags?name=june', { method: 'PUT' })).status).toBe(409);
  expect((await call('tags?name=a%0Ab', { method: 'PUT' })).status).toBe(400);
  expect((await call('tags?name=__proto__', { method: 'DELETE' })).status).toBe(204);
  expect((await call('tags?name=__proto__', { method: 'DELETE' })).status).toBe(404);
  expect(await json('restore?to=june', { method: 'POST', headers: JSON_REPLY })).toEqual({
    added: 1,
    deleted: 1,
  });
  expect(await text('store')).toBe(OLD);
  expect(await json('history?keep=30d', { method: 'PUT' })).toMatchObject({ keep: { ms: 30 * 86_400_000 } });
  expect((await call('history?keep=soon', { method: 'PUT' })).status).toBe(400);
  const { version } = await json('history?keep=none', { method: 'PUT' });
  expect(await json('history')).toEqual({ keep: 'none', oldest: version, version });
});

test('the history is read with the right to read, and changed with the right to write', async () => {
  const [{ call }, locked] = [await withPast({ readOnly: true }), await withPast({ token: 'secret' })];
  for (const path of ['history', 'log', 'diff?from=june', 'tags', 'changes']) {
    expect((await call(path, { method: 'HEAD' })).status).toBe(200);
    expect((await locked.call(path)).status).toBe(401);
  }
  const slot = 'values?subject=urn:a&predicate=urn:b';
  for (const line of [
    'PUT history?keep=1',
    'PUT tags?name=a',
    'DELETE tags?name=june',
    'POST restore?to=june',
    `PUT ${slot}`,
    `POST ${slot}`,
  ]) {
    const [method, path] = line.split(' ');
    expect((await call(path, { method })).status, line).toBe(403);
  }
});

test('compact erases values from the past, but not from the present', async () => {
  const { call, text } = await withPast();
  expect((await call('admin/compact?erase="new"', { method: 'POST' })).status).toBe(409);
  expect((await call('admin/compact', post('application/json', '{"erase":["old"]}'))).status).toBe(400);
  expect((await call('admin/compact?erase="old"&erase=urn:other', { method: 'POST' })).status).toBe(200);
  expect([await text('store?at=june'), await text('store')]).toEqual(['', NEW]);
});
