import { expect, test } from 'vitest';
import { blank } from '../../src/index.ts';
import { numbered } from '../support.ts';
import { accepting, mounted, post, queryPath, RUNAWAY, updating } from './support.ts';

const search = (...pairs: string[][]): string => new URLSearchParams(pairs).toString();

const SORT = queryPath('SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f');

test('a request brings its own bindings, prefixes and base', async () => {
  const { call, store } = await mounted();
  const names = search(
    ['bind', 'v="a=b"@en'],
    ['bind', '?n=_:b1'],
    ['prefix', 'ex=urn:x?a='],
    ['prefix', '=urn:y:'],
    ['base', 'http://b.example/'],
  );
  const answer = await call(
    `${queryPath('SELECT ?w ?a ?b ?c { BIND(?v AS ?w) FILTER isBlank(?n) VALUES (?a ?b ?c) { (ex:a :b <c>) } }')}&${names}`,
    accepting('text/csv'),
  );
  expect(await answer.text()).toBe('w,a,b,c\r\na=b,urn:x?a=a,urn:y:b,http://b.example/c\r\n');
  await call(`sparql?${names}`, updating('INSERT { ?n <p> ?v } WHERE {}'));
  expect(await store.count({ subject: blank('b1') })).toBe(1);
  expect(await store.prefixes()).toEqual({ ex: 'https://example.org/' });
  const rows = await call(
    `gizmo?${search(['prefix', 'my=https://example.org/'], ['base', 'https://example.org/'])}`,
    post('text/plain', 'g.V(g.IRI("my:plot")).out("<grows>").all()'),
  );
  expect(await rows.json()).toEqual({ rows: [{ id: '<https://example.org/daisy>' }] });
  expect((await call('gizmo?bind=a=_:b', post('text/plain', 'g.V().all()'))).status).toBe(400);
});

test.each([
  'bind=v',
  'bind=v=bare',
  'bind=v=_:a&bind=v=_:b',
  'prefix=1=urn:a',
  'prefix=a=relative',
  'base=relative',
  'timeout-ms=0',
  'timeout-ms=1s',
  'memory-bytes=-1',
  'spill-bytes=',
])('the parameter %s is refused by its name', async (parameter) => {
  const response = await (await mounted()).call(`${queryPath('ASK {}')}&${parameter}`);
  expect([response.status, await response.text()]).toEqual([
    400,
    expect.stringContaining(`parameter ${parameter.split('=')[0]}`),
  ]);
});

test.each([
  [{}, `${queryPath(RUNAWAY)}&timeout-ms=20`, 503, /its limit of 20 ms.*the parameter timeout-ms\.$/],
  [{ timeoutMs: 20 }, `${queryPath(RUNAWAY)}&timeout-ms=9999999`, 503, /20 ms.*the server's --timeout\.$/],
  [
    {},
    `${SORT}&memory-bytes=65536`,
    422,
    /raise the parameter memory-bytes\..*with the parameter spill-bytes\.$/,
  ],
  [
    { memoryBytes: 65_536 },
    `${SORT}&memory-bytes=999999999&spill-bytes=999999999`,
    422,
    /65,536 bytes.*raise the server's --memory\..*with the server's --spill\.$/,
  ],
  [{}, `${SORT}&memory-bytes=65536&spill-bytes=1000`, 422, /1,000 bytes.*raise the parameter spill-bytes\.$/],
  [
    { spillBytes: 1000 },
    `${SORT}&memory-bytes=65536&spill-bytes=999999999`,
    422,
    /raise the server's --spill\.$/,
  ],
])(
  'a request narrows the limits %j and never widens them, and is told which to raise (%#)',
  async (options, path, status, message) => {
    const { call, store } = await mounted(options);
    await store.add(numbered(300));
    const response = await call(path);
    expect([response.status, (await response.text()).trim()]).toEqual([
      status,
      expect.stringMatching(message),
    ]);
  },
);

test('an upload may keep its blank labels and bring prefixes, which are stored with it or not at all', async () => {
  const { call, store } = await mounted();
  const path = `store?${search(['keep-blank-labels', 'true'], ['prefix', 'my=urn:my:'])}`;
  expect((await call(path, post('application/n-quads', '_:kept <urn:p> oops'))).status).toBe(400);
  expect(await store.prefixes()).toEqual({ ex: 'https://example.org/' });
  const { version } = await store.stats();
  await call(path, post('application/n-quads', '_:kept <urn:p> "o" .'));
  await call('store', post('application/n-quads', '_:kept <urn:p> "another" .'));
  expect(await store.count({ subject: blank('kept') })).toBe(1);
  expect(await store.prefixes()).toEqual({ ex: 'https://example.org/', my: 'urn:my:' });
  expect((await store.stats()).version).toBe(version + 2);
  expect((await call(path, { method: 'DELETE' })).status).toBe(400);
});
