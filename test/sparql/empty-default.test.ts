import { expect, test } from 'vitest';
import { open, type QueryOptions } from '../../src/index.ts';

const NAMED = '<urn:a> <urn:p> "x" <urn:g> .';

async function warningsOf(text: string, options: QueryOptions = {}, data = NAMED): Promise<string[]> {
  const store = await open();
  await store.load(data);
  const messages: string[] = [];
  const result = await store.query(text, { ...options, onWarning: ({ message }) => messages.push(message) });
  if (result.form !== 'ask') await (result.form === 'select' ? result.rows : result.quads).toArray();
  return messages;
}

test.each([
  'SELECT * { ?s ?p ?o }',
  'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }',
  'SELECT * { ?s <urn:p>+ ?o }',
  'SELECT * { GRAPH ?g { ?s ?p ?o } FILTER EXISTS { ?s ?p ?o } }',
  'ASK { ?s ?p ?o }',
  'CONSTRUCT WHERE { ?s ?p ?o }',
  'DESCRIBE <urn:a>',
])('%s points to unionGraph when only named graphs hold data', async (text) => {
  expect(await warningsOf(text)).toEqual([expect.stringContaining('unionGraph')]);
});

test.each<[string, QueryOptions?, string?]>([
  ['SELECT * { GRAPH ?g { ?s <urn:q> ?o } }'],
  ['SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }'],
  ['SELECT * FROM <urn:g> { ?s <urn:q> ?o }'],
  ['SELECT * FROM NAMED <urn:g> { ?s ?p ?o }'],
  ['SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }'],
  ['ASK { FILTER(false) }'],
  ['SELECT * { ?s <urn:q> ?o }', { unionGraph: true }],
  ['SELECT * { ?s <urn:q> ?o }', {}, `${NAMED}\n<urn:a> <urn:p> "y" .`],
  ['SELECT * { ?s ?p ?o }', {}, ''],
])('%s with %j does not', async (text, options, data) => {
  expect(await warningsOf(text, options, data)).toEqual([]);
});
