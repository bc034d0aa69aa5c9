/** After a hot reload, or in another route's bundle, a store meets the functions of another copy of the package. */
import { expect, onTestFinished, test } from 'vitest';
import * as first from '../../src/index.ts';
import * as firstSchema from '../../src/schema/index.ts';
import { tempFolder } from '../support.ts';

// The source and the built package are two copies.
const second: typeof first = await import('quadrat');
const { collection, entity, field }: typeof import('../../src/schema/index.ts') = await import(
  'quadrat/schema'
);
const { keyTree }: typeof import('../../src/keys/index.ts') = await import('quadrat/keys');
const { createHandler }: typeof import('../../src/server/index.ts') = await import('quadrat/server');

const { defaultGraph, iri, quad, steps } = second;
const [ada, mary, knows, name] = ['ada', 'mary', 'knows', 'name'].map((local) => iri(`urn:${local}`));

async function reusedStore(): Promise<first.Store> {
  const folder = tempFolder();
  const store = await first.open(folder, { reuse: true });
  onTestFinished(() => store.close());
  await using reused = await second.open(folder, { reuse: true });
  expect(reused).toBe(store);
  await reused.add([quad(ada, knows, mary, defaultGraph), quad(mary, name, 'Mary')]);
  return store;
}

test('its errors are instances of either QuadratError, and nothing else is', async () => {
  const error = await (await reusedStore()).ask('nonsense').catch((error: unknown) => error);
  expect(second.QuadratError).not.toBe(first.QuadratError);
  expect([error instanceof first.QuadratError, error instanceof second.QuadratError]).toEqual([true, true]);
  class Special extends second.QuadratError {}
  expect([error instanceof Special, new Special('IO', '') instanceof Special]).toEqual([false, true]);
  const others = [null, undefined, 'text', { name: 'QuadratError', code: 'IO' }, new Error()];
  expect(others.filter((other) => other instanceof second.QuadratError)).toEqual([]);
});

test("it takes the other copy's values, default graph and steps", async () => {
  const store = await reusedStore();
  expect(await store.count({ graph: defaultGraph })).toBe(2);
  const names = steps().inGraph(defaultGraph).out(knows).out(name);
  expect(await store.from(ada).follow(names).toArray()).toEqual([second.string('Mary')]);
  expect(await store.from().hasPath(names).toArray()).toEqual([ada]);
});

test("it serves the other copy's collections and key trees", async () => {
  const store = await reusedStore();
  const people = collection(store, entity(iri('urn:Person'), { name: field.string(name) }));
  const id = await people.save({ name: 'Emmy' });
  await people.update(id, { name: 'Sophie' });
  expect(await people.find({ where: { name: 'Sophie' } }).toArray()).toEqual([{ id, name: 'Sophie' }]);
  await keyTree(store).set('user:/port', 80);
  expect(await keyTree(store).getNumber('/port')).toBe(80);
});

test('an object that one copy has loaded is saved by the other with only its changes', async () => {
  const store = await reusedStore();
  const Person = entity(iri('urn:Person'), { name: field.string(name) });
  const Post = entity(iri('urn:Post'), { title: field.string(name), author: field.link(knows, Person) });
  const id = await collection(store, Post).save({ title: 'Tea', author: { id: 'urn:emmy', name: 'Emmy' } });
  const post = await firstSchema.collection(store, Post).get(id);
  await collection(store, Person).update('urn:emmy', { name: 'Sophie' });
  await collection(store, Post).save({ ...post, title: 'Coffee' });
  expect(await collection(store, Post).get(id)).toMatchObject({
    title: 'Coffee',
    author: { name: 'Sophie' },
  });
});

test.each([
  ['GET', '/sparql?query=ASK{}', undefined, 200],
  ['GET', '/sparql?query=nonsense', undefined, 400],
  ['GET', '/store?default', undefined, 200],
  ['PUT', '/store?graph=urn:g', '<urn:a> <urn:b> 1 .', 201],
  ['PUT', '/store?graph=urn:g', '<urn:a> <urn:b>', 400],
  ['PUT', '/store?graph=urn:g', `<urn:a> <urn:b> "${'x'.repeat(200)}" .`, 413],
  ['POST', '/gizmo', 'g.V().All()', 200],
  ['GET', '/info', undefined, 200],
  ['GET', '/metrics', undefined, 200],
  ['GET', '/health', undefined, 200],
  ['POST', '/admin/check', undefined, 200],
  ['POST', '/admin/compact', undefined, 200],
  ['GET', '/admin/backup', undefined, 200],
])("the other copy's handler answers %s %s, case %#, as its own does", async (method, path, body, status) => {
  const handler = createHandler(await reusedStore(), { readOnly: false, maxUploadBytes: 100 });
  const headers = method === 'PUT' ? { 'content-type': 'text/turtle' } : {};
  const response = await handler(new Request(`http://localhost${path}`, { method, headers, body }));
  expect(response.status, await response.text()).toBe(status);
});
