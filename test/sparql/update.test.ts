import { expect, test } from 'vitest';
import { codeOf, contentOf, numbered, tinyStore } from '../support.ts';
import { answer, prefixes, rowsOf, storeOf } from './support.ts';

test('a request is one transaction, whose later operations see the earlier ones', async () => {
  const store = await storeOf(':g { :a :p 1 }');
  const before = await contentOf(store);
  expect(await codeOf(store.update('INSERT DATA { :b :p 2 } ; CREATE GRAPH :g', { prefixes }))).toBe(
    'CONFLICT',
  );
  expect(await contentOf(store)).toEqual(before);
  await store.update('INSERT DATA { :b :p 2 } ; INSERT { ?s :q ?o } WHERE { ?s :p ?o }', { prefixes });
  expect(await answer(store, 'SELECT ?s { ?s :q 2 }')).toEqual([':b']);
});

test('a failed update inside a transaction leaves the rest of it standing', async () => {
  const store = await storeOf('');
  await store.transaction(async (tx) => {
    await tx.update('INSERT DATA { :a :p 1 }', { prefixes });
    expect(await codeOf(tx.update('CLEAR DEFAULT ; MOVE :missing TO DEFAULT', { prefixes }))).toBe(
      'NOT_FOUND',
    );
  });
  expect(await store.count()).toBe(1);
});

test('a quad that is deleted and put back counts as neither', async () => {
  const store = await tinyStore();
  await store.add(numbered(300));
  const text =
    'DELETE { ?s :p ?n } INSERT { ?s :p ?m } WHERE { ?s :p ?n BIND (IF(?n < 100, ?n + 1000, ?n) AS ?m) }';
  expect(await store.update(text, { prefixes })).toEqual({ added: 100, deleted: 100 });
});

test('an empty GRAPH pattern guards a deletion', async () => {
  const store = await storeOf(':a :p 1 .');
  expect(await store.update('DELETE { ?s ?p ?o } WHERE { GRAPH :g {} ?s ?p ?o }', { prefixes })).toEqual({
    added: 0,
    deleted: 0,
  });
});

test('each row and each request has blank nodes of its own', async () => {
  const store = await storeOf(':a :p 1, 2 .');
  for (const _ of [1, 2]) await store.update('INSERT { _:n :q ?o ; :r ?o } WHERE { :a :p ?o }', { prefixes });
  expect(await answer(store, 'SELECT (COUNT(DISTINCT ?n) AS ?c) { ?n :q ?o ; :r ?o }')).toEqual([
    '"4"^^xsd:integer',
  ]);
});

test('LOAD, and data that is not RDF, are refused whole', async () => {
  const store = await storeOf('');
  expect(await codeOf(store.update('INSERT DATA { :a :p 1 } ; LOAD <urn:document>', { prefixes }))).toBe(
    'UNSUPPORTED',
  );
  await expect(store.update('INSERT DATA { :a :p 1 . "text" :p 2 }', { prefixes })).rejects.toThrow(
    'subject',
  );
  expect(await store.update('LOAD SILENT <urn:document>')).toEqual({ added: 0, deleted: 0 });
  expect(await store.count()).toBe(0);
});

test('in a run of INSERT DATA and DELETE DATA, the last operation on a quad decides', async () => {
  const store = await storeOf(':a :p 1, 2 .');
  const text = `INSERT DATA { :a :p 3, 4 GRAPH :g { :a :p 4 } } ; DELETE DATA { :a :p 1, 2, 3, 4 } ;
    INSERT DATA { :a :p 2, 3, 5 } ; DELETE DATA { :a :p 5 }`;
  expect(await store.update(text, { prefixes })).toEqual({ added: 2, deleted: 1 });
  expect(await rowsOf(store, 'SELECT ?o { ?s :p ?o }', { unionGraph: true })).toEqual(['2', '3', '4']);
});

test('the blank nodes of INSERT DATA are new at each run, also within triple terms', async () => {
  const store = await storeOf('');
  for (const _ of [1, 2]) await store.update('INSERT DATA { _:n :says <<( _:n :p [] )>> }', { prefixes });
  expect(await rowsOf(store, 'SELECT (COUNT(DISTINCT ?n) AS ?c) { ?n :says <<( ?n :p ?o )>> }')).toEqual([
    '2',
  ]);
});

test('NOW() is the same in all the operations of a request', async () => {
  const store = await storeOf('');
  await store.update('INSERT { :a :at ?t } WHERE { BIND (NOW() AS ?t) } ;'.repeat(200), { prefixes });
  expect(await store.count()).toBe(1);
});
