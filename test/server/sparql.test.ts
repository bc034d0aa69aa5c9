import { expect, test } from 'vitest';
import { iri, quad } from '../../src/index.ts';
import { accepting, mounted, post, queryPath, updating } from './support.ts';

const FORM = 'application/x-www-form-urlencoded';
const NAME = 'SELECT ?name { ex:daisy ex:name ?name }';
const CSV = { accept: 'text/csv' };

test('a query comes by GET, in a form or as the body, and knows the prefixes of the store', async () => {
  const { call } = await mounted();
  for (const response of [
    await call(queryPath(NAME), { headers: CSV }),
    await call('sparql', post(FORM, new URLSearchParams({ query: NAME }).toString(), CSV)),
    await call('sparql', post('application/sparql-query; charset=UTF-8', `\ufeff${NAME}`, CSV)),
    await call('sparql', post('application/sparql-query; charset=ISO-8859-1', NAME, CSV)),
  ]) {
    expect(response.headers.get('content-length')).toBe('19');
    expect(await response.text()).toBe('name\r\nPâquerette\r\n');
  }
});

test.each([
  [NAME, '*/*', 'application/sparql-results+json'],
  [NAME, 'application/json', 'application/sparql-results+json'],
  [NAME, 'text/csv;q=0.5, Application/SPARQL-Results+XML', 'application/sparql-results+xml'],
  [NAME, '*/*, text/tab-separated-values', 'text/tab-separated-values; charset=utf-8'],
  [NAME, 'text/*, text/csv;q=0', 'text/tab-separated-values; charset=utf-8'],
  [NAME, 'text/html, *; q=.2', 'application/sparql-results+json'],
  ['DESCRIBE ex:daisy', '*/*', 'text/turtle; charset=utf-8'],
  [
    'DESCRIBE ex:daisy',
    'application/sparql-results+json, application/n-quads, text/turtle',
    'application/n-quads',
  ],
  ['DESCRIBE ex:daisy', 'application/rdf+xml, application/ld+json;q=0.1', 'application/rdf+xml'],
])('%s with Accept: %s is answered as %s', async (text, accept, type) => {
  const response = await (await mounted()).call(queryPath(text), accepting(accept));
  expect([response.status, response.headers.get('content-type')]).toEqual([200, type]);
});

test.each<[string, RequestInit, number, string]>([
  [queryPath(NAME), accepting('text/turtle'), 406, 'text/csv'],
  [queryPath('CLEAR ALL'), {}, 400, 'is an update'],
  [`${queryPath('CLEAR ALL')}&explain=analyze`, {}, 400, 'is an update'],
  ['sparql?update=CLEAR+ALL', {}, 400, 'POST'],
  ['sparql?qeury=ASK{}', {}, 400, 'parameter query'],
  ['sparql?query=ASK{?s+?p+"%E9"}', {}, 400, 'UTF-8'],
  ['sparql?query=ASK{}&union-graph=yes', {}, 400, 'true or false'],
  ['sparql?query=ASK{}&default-graph-uri=june', {}, 400, 'default-graph-uri'],
  ['sparql', updating('ASK {}'), 400, 'is a query'],
  ['sparql?explain=plan', updating('CLEAR ALL'), 400, 'not run'],
  ['sparql?default-graph-uri=urn:g', updating('DELETE WHERE { ?s ?p ?o }'), 400, 'using-graph-uri'],
  [
    'sparql?using-graph-uri=urn:g',
    updating('CLEAR ALL; DELETE {?s ?p ?o} USING <urn:h> WHERE {}'),
    400,
    'USING',
  ],
  ['sparql', post(FORM, 'update=CLEAR+ALL&query=ASK{}'), 400, 'either'],
  ['sparql', post(FORM, 'update=INSERT+DATA{<urn:s><urn:p>"%ED%A0%80"}'), 400, 'UTF-8'],
  ['sparql', post('application/sparql-update', Buffer.from('CLEAR ALL\n#é', 'latin1')), 400, 'Line 2'],
  ['sparql', post('application/sparql-update;charset=latin1', 'CLEAR ALL #é'), 415, 'UTF-8'],
  ['sparql', post('text/plain', 'CLEAR ALL'), 415, 'application/sparql-update'],
  ['sparql', { method: 'DELETE' }, 405, 'GET, POST'],
  ['query', {}, 404, '/sparql'],
])('a wrong request to %s is refused, and changes nothing (%#)', async (path, init, status, reason) => {
  const { call, store } = await mounted();
  const response = await call(path, init);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(reason)]);
  expect(await store.count()).toBe(3);
});

test('an error is text, or JSON with its place for a client that names JSON', async () => {
  const { call } = await mounted();
  const path = queryPath('SELECT *\n{ ?s ?p }');
  expect((await call(path)).headers.get('content-type')).toBe('text/plain; charset=utf-8');
  expect(await (await call(path, accepting('text/csv, application/json'))).json()).toEqual({
    error: { code: 'SYNTAX', message: expect.any(String), line: 2, column: 9 },
  });
});

test('an update answers 204, or its counts in JSON', async () => {
  const { call } = await mounted();
  expect((await call('sparql', updating('INSERT DATA { ex:a ex:b 1, 2 }'))).status).toBe(204);
  const response = await call(
    'sparql',
    updating('DELETE WHERE { ex:a ?p ?o }', { accept: 'application/json' }),
  );
  expect(await response.json()).toEqual({ added: 0, deleted: 2 });
});

test.each([
  [false, '', '2'],
  [false, '&union-graph=true', '3'],
  [true, '', '3'],
  [true, '&union-graph=false', '2'],
  [true, '&default-graph-uri=https://example.org/june', '1'],
  [false, '&default-graph-uri=&format=json', '2'],
])('with unionGraph %s and "%s" the default graph has %s triples', async (unionGraph, parameters, count) => {
  const { call } = await mounted({ unionGraph });
  const response = await call(queryPath('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }') + parameters, {
    headers: CSV,
  });
  expect(await response.text()).toBe(`n\r\n${count}\r\n`);
});

test('explain gives the plan, and with analyze its real figures too', async () => {
  const { call, store } = await mounted();
  const plan = await (await call(`${queryPath(NAME)}&explain=plan`)).text();
  expect(plan).toBe(`${await store.explain(NAME, { prefixes: await store.prefixes() })}\n`);
  expect(await (await call(`${queryPath(NAME)}&explain=analyze`)).text()).toMatch(/\d ms/);
});

test('CSV keeps a spreadsheet from running text, unless it is asked for raw', async () => {
  const { call, store } = await mounted();
  await store.add(quad(iri('urn:s'), iri('urn:p'), '=1+1'));
  const path = queryPath('SELECT ?o { <urn:s> ?p ?o }');
  expect(await (await call(path, { headers: CSV })).text()).toBe("o\r\n'=1+1\r\n");
  expect(await (await call(`${path}&raw=true`, { headers: CSV })).text()).toBe('o\r\n=1+1\r\n');
});

test('the service description names the endpoint, and updates only where they are allowed', async () => {
  const describe = async (readOnly: boolean): Promise<string> =>
    (await (await mounted({ readOnly })).call('sparql', accepting('application/n-triples'))).text();
  expect(await describe(false)).toMatch(/#endpoint> <http:\/\/localhost\/sparql>.*#SPARQL11Update>/s);
  expect(await describe(true)).not.toContain('SPARQL11Update');
});

test('a Gizmo script gives plain rows of N-Quads terms, SPARQL results or its plan', async () => {
  const { call } = await mounted({ readOnly: true });
  const script = 'g.V(g.IRI("ex:daisy")).tag("__proto__").out(g.IRI("ex:name")).all()';
  const ask = (accept: string, path = 'gizmo'): Promise<Response> =>
    call(path, post('text/plain', script, { accept }));
  const { rows } = await (await ask('*/*')).json();
  expect(rows.map(Object.entries)).toEqual([
    expect.arrayContaining([
      ['id', '"Pâquerette"@fr'],
      ['__proto__', '<https://example.org/daisy>'],
    ]),
  ]);
  const { head, results } = await (await ask('application/sparql-results+json, application/json')).json();
  expect([head.vars, results.bindings[0].id.value]).toEqual([['id', '__proto__'], 'Pâquerette']);
  expect(await (await ask('*/*', 'gizmo?explain=plan')).text()).toContain('example.org/name');
  expect((await call('gizmo', post('text/plain', 'g.V(.all()'))).status).toBe(400);
});
