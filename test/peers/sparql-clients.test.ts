import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { QueryEngine } from '@comunica/query-sparql';
import { SparqlEndpointFetcher } from 'fetch-sparql-endpoint';
import { expect, test } from 'vitest';
import { iri } from '../../src/index.ts';
import { served } from '../server/support.ts';
import { collect } from '../support.ts';
import { findPeer, pythonWith } from './peer.ts';

const TOKEN = 'sesame';
const TEXT = 'Süß & 100% + 🌼';
const INSERT = `INSERT DATA { <urn:s> <urn:p> "${TEXT}" }`;
const DELETE = 'DELETE { <urn:s> ?p ?o } WHERE { <urn:s> ?p ?o }';
const SELECT = 'SELECT ?o WHERE { <urn:s> <urn:p> ?o }';
const ASK = `ASK { <urn:s> <urn:p> "${TEXT}" }`;
const CONSTRUCT = 'CONSTRUCT WHERE { <urn:s> <urn:p> ?o }';

test.each(['GET', 'POST'] as const)('fetch-sparql-endpoint updates, and queries by %s', async (method) => {
  const endpoint = `${(await served({ token: TOKEN })).url}sparql`;
  const defaultHeaders = new Headers({ authorization: `Bearer ${TOKEN}` });
  const client = new SparqlEndpointFetcher({ method, defaultHeaders });
  await client.fetchUpdate(endpoint, INSERT);
  expect(await collect(await client.fetchBindings(endpoint, SELECT))).toMatchObject([{ o: { value: TEXT } }]);
  expect(await collect(await client.fetchTriples(endpoint, CONSTRUCT))).toMatchObject([
    { object: { value: TEXT } },
  ]);
  expect(await client.fetchAsk(endpoint, ASK)).toBe(true);
  await client.fetchUpdate(endpoint, DELETE);
  expect(await client.fetchAsk(endpoint, ASK)).toBe(false);
});

test('Comunica knows the endpoint by its service description, and updates and queries it', async () => {
  const { url, store, records } = await served({ token: TOKEN });
  const engine = new QueryEngine();
  const context = () => ({ sources: [`${url}sparql`] as [string], httpAuth: `anyone:${TOKEN}` });
  await engine.queryVoid(INSERT, context());
  const rows = await (await engine.queryBindings(SELECT, context())).toArray();
  expect(rows.map((row) => row.get('o')?.value)).toEqual([TEXT]);
  expect(await (await engine.queryQuads(CONSTRUCT, context())).toArray()).toMatchObject([
    { object: { value: TEXT } },
  ]);
  expect(await engine.queryBoolean(ASK, context())).toBe(true);
  await engine.queryVoid(DELETE, context());
  expect(await store.count({ subject: iri('urn:s') })).toBe(0);
  expect(records.filter(({ status }) => status >= 400 && status !== 499)).toEqual([]);
});

const SPARQL_WRAPPER = `
import json, sys
from SPARQLWrapper import SPARQLWrapper, CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, URLENCODED, XML

endpoint, token, insert, delete, select, ask, construct = sys.argv[1:]

def run(text, result=XML, method=GET, body=URLENCODED):
    client = SPARQLWrapper(endpoint, returnFormat=result)
    client.setCredentials("anyone", token)
    client.setMethod(method)
    client.setRequestMethod(body)
    client.setQuery(text)
    return client.query()

run(insert, method=POST)
answers = {
    "json": run(select, JSON).convert()["results"]["bindings"][0]["o"]["value"],
    "xml": run(select, XML, POST).convert().getElementsByTagName("literal")[0].firstChild.data,
    "csv": run(select, CSV, POST, POSTDIRECTLY).convert().decode().splitlines()[1],
    "turtle": run(construct, TURTLE).convert().decode(),
    "before": run(ask, JSON).convert()["boolean"],
}
run(delete, JSON, POST, POSTDIRECTLY)
print(json.dumps({**answers, "after": run(ask, JSON).convert()["boolean"]}))
`;

test("Python's SPARQLWrapper updates and queries, in each of its ways", async (context) => {
  const python = findPeer(context, pythonWith('SPARQLWrapper'));
  const { url } = await served({ token: TOKEN });
  const args = ['-c', SPARQL_WRAPPER, `${url}sparql`, TOKEN, INSERT, DELETE, SELECT, ASK, CONSTRUCT];
  const { stdout } = await promisify(execFile)(python, args);
  expect(JSON.parse(stdout)).toEqual({
    ...{ json: TEXT, xml: TEXT, csv: TEXT, before: true, after: false },
    turtle: expect.stringContaining('<urn:s> <urn:p> "Süß & 100% + '),
  });
});
