import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { NODES } from '../../src/node-access.ts';
import { collection, entity, type Field, field, type Input, isLoaded } from '../../src/schema/index.ts';
import { rdf } from '../../vocab/index.ts';
import { ex, failureOf } from '../support.ts';
import { Address, id, Member, Person, storeWith } from './entities.ts';

const p = ex('p');

async function load(x: Field, objects: string): Promise<unknown> {
  const store = await storeWith(`:s a :Thing; :p ${objects} .`);
  return (await collection(store, entity(ex('Thing'), { x })).get(id('s')))?.x;
}

test.each<[Field, string, unknown]>([
  [field.int(p), '"007"^^xsd:int', 7],
  [field.int(p).set(), '10, 7, "007"^^xsd:short', [7, 10]],
  [field.bigint(p), '"+18446744073709551615"^^xsd:unsignedLong', 2n ** 64n - 1n],
  [field.float(p).list(), '(7 0.1 1.5E0 "2.5"^^xsd:float)', [7, 0.1, 1.5, 2.5]],
  [field.decimal(p).list(), '(12.50 7)', ['12.50', '7']],
  [field.bool(p), '"0"^^xsd:boolean', false],
  [field.time(p), '"2031-03-04T09:00:00.500000+09:00"^^xsd:dateTime', new Date('2031-03-04T00:00:00.5Z')],
  [field.date(p), '"2031-03-04+09:00"^^xsd:date', '2031-03-04+09:00'],
  [field.bytes(p), '"/wD+\\n gA=="^^xsd:base64Binary', Uint8Array.of(255, 0, 254, 128)],
  [field.bytes(p), '"FF00"^^xsd:hexBinary', Uint8Array.of(255, 0)],
  [field.json(p), '"{ \\"a\\": [1.50] }"^^rdf:JSON', { a: [1.5] }],
  [field.string(p).list(), '()', []],
  [field.embed(p, Address), ':home . :home :zip "1"', { zip: '1', lines: [] }],
  [field.link(p, Address), '_:home . _:home :zip "1"', { id: '_:home', zip: '1', lines: [] }],
])('what others wrote reads too, %#', async (x, objects, expected) => {
  expect(await load(x, objects)).toStrictEqual(expected);
});

test.each<[Field, string, string]>([
  [field.int(p), '9007199254740993', 'Expected a safe integer, but found "9007199254740993"'],
  [field.int(p), '1.5', 'Expected a safe integer'],
  [field.int(p), '"12.50"^^xsd:integer', 'Expected a safe integer'],
  [field.int(p), '"7"', 'Expected a safe integer'],
  [field.int(p).optional(), '1, 2', 'Expected one value, but found 2'],
  [field.float(p), '9007199254740993', 'Expected a number'],
  [field.time(p), '"2031-03-04T05:06:07.0001Z"^^xsd:dateTime', 'to the millisecond'],
  [field.time(p), '"2031-03-04"^^xsd:date', 'Expected a Date'],
  [field.string(p), '"chat"@fr', 'Expected a string'],
  [field.string(p), '"BwcA"^^xsd:base64Binary', 'Expected a string'],
  [field.bytes(p), '"BwcA"', 'Expected bytes'],
  [field.bytes(p), '"Bw#A"^^xsd:base64Binary', 'Expected bytes'],
  [field.enum(p, ['a']), '"b"', 'Expected one of "a"'],
  [field.json(p), '"{"^^rdf:JSON', 'Expected JSON'],
  [field.json(p), '"[9007199254740993]"^^rdf:JSON', 'would round'],
  [field.string(ex('other')), '1', 'required, but is missing'],
  [field.link(p, Person), '"Ada"', 'Expected an id'],
  [field.embed(p, Address), '[ :zip 1 ]', 'Thing.x.zip of'],
  [field.int(p).list(), '1', 'Expected an rdf:List'],
  [field.int(p).list(), '(1), (2)', 'Expected one list, but found 2'],
  [field.int(p).list(), '[ rdf:first 1 ]', 'has 1 and 0'],
  [field.int(p).list(), '[ rdf:first 1, 2; rdf:rest () ]', 'has 2 and 1'],
  [field.int(p).list(), '_:a . _:a rdf:first 1; rdf:rest [ rdf:first 2; rdf:rest _:a ]', 'never ends'],
])(
  'stored data that does not fit is an error that names the id and the field, %#',
  async (x, objects, problem) => {
    const { code, message } = await failureOf(load(x, objects));
    expect(code).toBe('TYPE_MISMATCH');
    expect(message).toMatch(/^Thing\.x\S* of <http:\/\/t\.example\/s>: /);
    expect(message).toContain(problem);
  },
);

test('no two objects share the bytes of a default or of an equal value', async () => {
  const Key = entity(ex('Key'), { salt: field.bytes(p).default(Uint8Array.of(7)) });
  const store = await storeWith(
    ':a a :Key . :b a :Key . :c a :Key; :p "Bw=="^^xsd:base64Binary . :d a :Key; :p "Bw=="^^xsd:base64Binary .',
  );
  const keys = await collection(store, Key).find().toArray();
  expect(keys.map(({ salt }) => salt[0]++)).toEqual([7, 7, 7, 7]);
});

test('depth counts links but not parts, and leaves bare ids beyond it', async () => {
  const people = collection(await open(), Person);
  const peer = { id: id('b'), name: 'B', address: { zip: '1' }, peer: { id: id('c'), name: 'C' } };
  const a = await people.save({ name: 'A', peer });
  expect((await people.get(a, { depth: 0 }))?.peer).toStrictEqual({ id: id('b') });
  const near = await people.get(a, { depth: 1 });
  expect([near?.peer?.address?.zip, near?.peer?.peer]).toStrictEqual(['1', { id: id('c') }]);
  await people.save(near as never);
  expect((await people.get(a))?.peer?.peer?.name).toBe('C');
});

test('a link to nothing loads as its id, survives a save, and says so when a field is read', async () => {
  const people = collection(await open(), Person);
  const a = await people.save({ name: 'A', peer: { id: id('gone') } });
  await people.save((await people.get(a)) as never);
  const peer = (await people.get(a))?.peer ?? expect.unreachable();
  expect(peer).toStrictEqual({ id: id('gone') });
  expect([isLoaded(peer), await people.count()]).toEqual([false, 1]);
  expect((await failureOf(() => peer.name)).message).toContain(`Person.name of <${id('gone')}>`);
});

test('a load sees one state, whatever is written while it runs', async () => {
  const people = collection(await open(), Person);
  const chain = (name: string) =>
    Array.from({ length: 6 }, (_, at) => ({ id: id(at), name, peer: { id: id((at + 1) % 6) } }));
  await people.save(chain('old'));
  const [found] = await Promise.all([people.find({ orderBy: 'id' }).toArray(), people.save(chain('new'))]);
  expect(new Set(found.map(({ name }) => name)).size).toBe(1);
  expect(found[5].peer).toBe(found[0]);
});

test('a level of links takes one read, however many objects it has', async () => {
  const store = await open();
  await collection(store, Person).save(
    Array.from({ length: 500 }, () => ({ name: 'A', peer: { name: 'B' } })),
  );
  const snapshot = await store.snapshot();
  const access = await snapshot[NODES]();
  const edges = vi.spyOn(access, 'edges');
  vi.spyOn(snapshot, NODES).mockResolvedValue(access);
  expect(
    await collection(snapshot, Person)
      .find({ where: { name: 'A' } })
      .toArray(),
  ).toHaveLength(500);
  expect(edges).toHaveBeenCalledTimes(2);
});

test('a chain of 100,000 links is saved and loaded, in far fewer queries', async () => {
  const Step = entity(ex('Step'), {
    get next() {
      return field.link(ex('next'), Step).optional();
    },
  });
  let head: Input<typeof Step> = {};
  for (let at = 0; at < 100_000; at++) head = { next: head };
  const store = await open();
  const first = await collection(store, Step).save(head);
  const snapshot = await store.snapshot();
  const from = vi.spyOn(snapshot, 'from');
  let links = 0;
  for (let step = await collection(snapshot, Step).get(first); step?.next; step = step.next) links++;
  expect(links).toBe(100_000);
  expect(from.mock.calls.length).toBeLessThan(1000);
});

test('a chain of inverse links is loaded to its end', async () => {
  const members = collection(await open(), Member);
  await members.save(
    Array.from({ length: 100 }, (_, at) => ({
      id: id(at),
      name: 'M',
      follows: at ? [{ id: id(at - 1) }] : [],
    })),
  );
  let last = await members.get(id(0));
  while (last?.followers[0]) last = last.followers[0];
  expect(last?.id).toBe(id(99));
});

test('a long list and deeply nested parts are saved, loaded, changed and deleted', async () => {
  const Nest = entity(ex('Nest'), {
    numbers: field.int(ex('numbers')).list(),
    get inner() {
      return field.embed(ex('inner'), Nest).optional();
    },
  });
  const numbers = Array.from({ length: 12_000 }, (_, at) => at % 7);
  let inner: Input<typeof Nest> = { numbers };
  for (let at = 0; at < 12_000; at++) inner = { inner };
  const store = await open();
  const nests = collection(store, Nest);
  const saved = await nests.save(inner);
  numbers.unshift(9);
  await nests.update(saved, inner);
  const loaded = await nests.get(saved);
  let part = loaded?.inner;
  while (part?.inner) part = part.inner;
  expect(part?.numbers).toEqual(numbers);
  part?.numbers.pop();
  await nests.save(loaded ?? expect.unreachable());
  expect(await store.count({ predicate: rdf.first })).toBe(12_000);
  await nests.delete(saved);
  expect(await store.count()).toBe(0);
});
