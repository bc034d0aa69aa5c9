import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { collection, entity, field, type Input } from '../../src/schema/index.ts';
import { codeOf, contentOf, ex, failureOf, holds } from '../support.ts';
import { anySpecimen, Specimen } from './arbitraries.ts';
import { Address, id, Member, Person, storeWith } from './entities.ts';

const ada = id('ada');

/** How many quads a call adds and deletes. */
async function changesOf(store: Store, call: () => Promise<unknown>): Promise<[number, number]> {
  const before = new Set(await contentOf(store));
  await call();
  const after = await contentOf(store);
  const added = after.filter((line) => !before.has(line)).length;
  return [added, before.size + added - after.length];
}

test('random objects come back equal from a store, and from one loaded from its dump', async () => {
  await holds(
    fc.asyncProperty(anySpecimen, async (specimen) => {
      const [store, copy] = [await open(), await open()];
      await collection(store, Specimen).save(specimen);
      await copy.load(store.dump());
      expect(await collection(store, Specimen).get(specimen.id)).toStrictEqual(specimen);
      expect(await collection(copy, Specimen).find().toArray()).toStrictEqual([specimen]);
    }),
    40,
  );
});

test('saving over any object leaves what a first save would, and deleting leaves only the linked', async () => {
  await holds(
    fc.asyncProperty(anySpecimen, anySpecimen, async (first, second) => {
      const [store, fresh] = [await open(), await open()];
      const specimens = collection(store, Specimen);
      const wanted = { ...second, id: first.id };
      await specimens.save(first);
      await specimens.save(wanted);
      await collection(fresh, Specimen).save(wanted);
      const keeperQuads = async (each: Store) => 2 * (await each.count({ predicate: ex('name') }));
      expect(await specimens.get(first.id)).toStrictEqual(wanted);
      expect((await store.count()) - (await keeperQuads(store))).toBe(
        (await fresh.count()) - (await keeperQuads(fresh)),
      );
      expect(await changesOf(store, () => specimens.save(wanted))).toEqual([0, 0]);
      await specimens.delete(first.id);
      expect(await store.count()).toBe(await keeperQuads(store));
    }),
    25,
  );
});

test('bytes are one literal, and an array of numbers is numbers', async () => {
  const store = await open();
  const Blob = entity(null, { data: field.bytes(ex('p')).optional(), numbers: field.int(ex('n')).set() });
  await collection(store, Blob).save([
    { id: id('s'), data: Uint8Array.of(7, 7, 0) },
    { id: id('t'), numbers: [7] },
  ]);
  expect(await contentOf(store)).toEqual([
    `<${id('s')}> <${id('p')}> "BwcA"^^<http://www.w3.org/2001/XMLSchema#base64Binary> .\n`,
    `<${id('t')}> <${id('n')}> "7"^^<http://www.w3.org/2001/XMLSchema#integer> .\n`,
  ]);
});

test('0, false, "", null in JSON and empty bytes are values, not gaps for a default to fill', async () => {
  const Blank = entity(ex('Blank'), {
    int: field.int(ex('a')).default(1),
    bool: field.bool(ex('b')).default(true),
    text: field.string(ex('c')),
    bytes: field.bytes(ex('d')).optional(),
    json: field.json(ex('e')).optional(),
  });
  const blanks = collection(await open(), Blank);
  const blank = { id: ada, int: 0, bool: false, text: '', bytes: new Uint8Array(), json: null };
  expect(await blanks.get(await blanks.save(blank))).toStrictEqual(blank);
});

test('a save keeps unmapped predicates, and neither it nor a delete touches a linked object', async () => {
  const store = await storeWith(':shop :name "A"; :vat "9"; :owner :kim . :kim :name "K" .');
  const Owner = entity(null, { name: field.string(ex('name')) });
  const shops = collection(store, Owner.extend(null, { owner: field.link(ex('owner'), Owner) }));
  expect(
    await changesOf(store, () => shops.save({ id: id('shop'), name: 'B', owner: { id: id('kim') } })),
  ).toEqual([1, 1]);
  expect(await store.count({ predicate: ex('vat') })).toBe(1);
  expect([await shops.delete(id('shop')), await shops.delete(id('shop'))]).toEqual([true, false]);
  expect(await contentOf(store)).toEqual([`<${id('kim')}> <${id('name')}> "K" .\n`]);
});

test.each([true, false])('a cycle is saved once and loads as a cycle (with ids: %s)', async (hasIds) => {
  const store = await open();
  const people = collection(store, Person);
  const x: Input<typeof Person> = { id: hasIds ? id('x') : undefined, name: 'x' };
  x.peer = { id: hasIds ? id('y') : undefined, name: 'y', peer: x };
  const loaded = await people.get(await people.save(x));
  expect(await store.count({ predicate: ex('peer') })).toBe(2);
  expect(loaded?.peer?.name).toBe('y');
  expect(loaded?.peer?.peer).toBe(loaded);
  expect(x.id).toBe(hasIds ? id('x') : undefined);
});

test('a list keeps order and repeats, changes by as little as it can, and leaves no cell behind', async () => {
  const store = await open();
  const people = collection(store, Person);
  await people.save({ id: ada, name: 'A', steps: ['c', 'a', 'c'] });
  expect((await people.get(ada))?.steps).toEqual(['c', 'a', 'c']);
  expect(await changesOf(store, () => people.update(ada, { steps: ['b', 'c', 'a', 'c'] }))).toEqual([3, 1]);
  expect(await changesOf(store, () => people.update(ada, { steps: ['b', 'c', 'x', 'c'] }))).toEqual([1, 1]);
  await people.save({ id: ada, name: 'A', steps: ['a'] });
  expect((await people.get(ada))?.steps).toEqual(['a']);
  expect(await store.count()).toBe(6);
});

test('parts are changed in place, in whatever order a set of them is given, and go with their owner', async () => {
  const store = await open();
  const people = collection(store, Person);
  const [one, two] = [{ zip: '1', lines: ['a'] }, { zip: '2' }];
  await people.save({ id: ada, name: 'A', address: one, homes: [one, two] });
  expect(await changesOf(store, () => people.update(ada, { homes: [two, one] }))).toEqual([0, 0]);
  expect(await changesOf(store, () => people.update(ada, { homes: [two, { ...one, zip: '3' }] }))).toEqual([
    1, 1,
  ]);
  expect(await changesOf(store, () => people.update(ada, { address: undefined }))).toEqual([0, 5]);
  await people.delete(ada);
  expect(await store.count()).toBe(0);
});

test('the quads of an inverse field of a part go with it', async () => {
  const store = await open();
  const Room = Address.extend(null, { guests: field.iri(ex('staysIn')).set().inverse() });
  const inns = collection(store, entity(ex('Inn'), { room: field.embed(ex('room'), Room) }));
  await inns.delete(await inns.save({ room: { zip: '1', guests: [ada] } }));
  expect(await store.count()).toBe(0);
});

test('a part or a list that two objects share is not changed for the one by the other', async () => {
  const store = await storeWith(`_:p :zip "1" . _:l rdf:first "s"; rdf:rest rdf:nil .
    :a a :Person; :name "A"; :address _:p; :steps _:l . :b a :Person; :name "B"; :address _:p; :steps _:l .
    :c a :Person; :name "C"; :address _:p; :steps _:l .`);
  const people = collection(store, Person);
  await people.update(id('a'), { address: { zip: '2' }, steps: ['t'] });
  await people.delete(id('c'));
  expect(await people.find({ orderBy: 'id' }).toArray()).toMatchObject([
    { address: { zip: '2' }, steps: ['t'] },
    { address: { zip: '1' }, steps: ['s'] },
  ]);
});

test('a value that is stored in another spelling is left as it is', async () => {
  const store = await storeWith(':ada a :Person; :name "A"; :age "007"^^xsd:int; :rank 1; :steps () .');
  const save = () => collection(store, Person).save({ id: ada, name: 'A', age: 7 });
  expect(await changesOf(store, save)).toEqual([0, 0]);
});

test('a save mends stored data that does not fit', async () => {
  const store = await storeWith(`:ada a :Person; :name "A", "B"; :age "old"; :address 5; :steps _:l .
    _:l rdf:first "s"; rdf:rest 5 .`);
  const people = collection(store, Person);
  await people.save({ id: ada, name: 'A', steps: ['s'] });
  expect(await people.get(ada)).toEqual({ id: ada, name: 'A', rank: 1, tags: [], steps: ['s'], homes: [] });
  expect(await store.count()).toBe(6);
});

test('update changes only the given fields, of an object that must exist', async () => {
  const people = collection(await open(), Person);
  await people.save({ id: ada, name: 'A', age: 36, rank: 5, tags: ['t'] });
  await people.update(ada, { name: 'B', age: undefined });
  expect(await people.get(ada)).toStrictEqual({
    id: ada,
    name: 'B',
    rank: 5,
    tags: ['t'],
    steps: [],
    homes: [],
  });
  expect(await codeOf(people.update(id('nobody'), { name: 'B' }))).toBe('NOT_FOUND');
  expect(await codeOf(people.update(ada, { name: undefined }))).toBe('INVALID_VALUE');
  expect(await codeOf(people.update(ada, { id: id('other') }))).toBe('INVALID_VALUE');
});

test('an inverse field is written if it is given, and the forward field has the last word', async () => {
  const members = collection(await open(), Member);
  const followers = async () => (await members.get(ada))?.followers.map(({ name }) => name);
  await members.save({ id: ada, name: 'A', followers: [{ id: id('b'), name: 'B', follows: [{ id: ada }] }] });
  await members.save({ id: id('c'), name: 'C' });
  await members.update(ada, { followers: [{ id: id('b') }, { id: id('c') }] });
  await members.save({ id: ada, name: 'A' });
  expect(await followers()).toEqual(['B', 'C']);
  const loaded = await members.get(ada);
  loaded?.followers[0].follows.pop();
  await members.save(loaded as never);
  expect(await followers()).toEqual(['C']);
  await members.delete(ada);
  expect((await members.get(id('c')))?.follows).toEqual([]);
});

test('a given object overrules a linked copy of it, and two given ones must agree', async () => {
  const people = collection(await open(), Person);
  await people.save({ id: ada, name: 'A', peer: { name: 'B', peer: { id: ada } } });
  await people.save({ ...(await people.get(ada)), name: 'New' });
  expect((await people.get(ada))?.name).toBe('New');
  const twin = { id: id('t'), name: 'T', steps: ['a'], address: { zip: '1' } };
  await people.save([twin, structuredClone(twin)]);
  expect(await people.get(twin.id)).toMatchObject(twin);
  const { message } = await failureOf(people.save([twin, { ...twin, name: 'U' }]));
  expect(message).toContain('Person[0].name and Person[1].name give different values');
});

test('an extended entity has the types of both, and its own decides what belongs to it', async () => {
  const store = await open();
  const people = collection(store, Person);
  const pilots = collection(store, Person.extend(ex('Pilot'), { hours: field.int(ex('hours')) }));
  await pilots.save({ id: ada, name: 'A', hours: 9 });
  await people.save([
    { id: ada, name: 'A2' },
    { id: id('b'), name: 'B' },
  ]);
  expect([await people.count(), await pilots.count()]).toEqual([2, 1]);
  expect(await pilots.get(ada)).toMatchObject({ name: 'A2', hours: 9 });
  expect([await pilots.get(id('b')), await pilots.delete(id('b'))]).toEqual([undefined, false]);
});

test('writes in a transaction take turns, are seen in it, and are undone with it', async () => {
  const store = await open();
  const undone = store.transaction(async (tx) => {
    const people = collection(tx, Person);
    await Promise.all(['A', 'B', 'C'].map((name) => people.save({ id: ada, name })));
    for await (const person of people.find()) await people.update(person.id, { age: 1 });
    throw new Error(JSON.stringify(await people.get(ada), ['name', 'age']));
  });
  await expect(undone).rejects.toThrow('{"name":"C","age":1}');
  expect(await store.count()).toBe(0);
});

test('an object is copied when save is called', async () => {
  const people = collection(await open(), Person);
  const person = { name: 'A', tags: ['a'] };
  const saving = people.save(person);
  person.tags.push('b');
  expect((await people.get(await saving))?.tags).toEqual(['a']);
});

test('a collection keeps to its graph', async () => {
  const store = await open();
  const [plain, drafts] = [collection(store, Person), collection(store, Person, { graph: ex('g') })];
  await plain.save({ id: ada, name: 'A' });
  await drafts.save({ id: ada, name: 'B', steps: ['s'] });
  expect(await drafts.find({ where: { steps: 's' } }).toArray()).toMatchObject([{ name: 'B' }]);
  expect(await plain.count({ where: { name: 'B' } })).toBe(0);
  await drafts.delete(ada);
  expect([await store.count({ graph: ex('g') }), (await plain.get(ada))?.name]).toEqual([0, 'A']);
});

test('a snapshot reads the past and takes no write, and a stopped call changes nothing', async () => {
  const store = await open();
  const people = collection(store, Person);
  await people.save({ id: ada, name: 'A' });
  const past = collection(await store.snapshot(), Person);
  await people.update(ada, { name: 'B' });
  expect((await past.get(ada))?.name).toBe('A');
  expect(await codeOf((past as typeof people).delete(ada))).toBe('READ_ONLY');
  expect(await codeOf(people.delete(ada, { signal: AbortSignal.abort() }))).toBe('ABORTED');
  expect(await codeOf(people.find({ timeoutMs: 0 }).toArray())).toBe('TIMEOUT');
  expect(await people.count()).toBe(1);
});
