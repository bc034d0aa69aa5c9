import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { collection, entity, type FindOptions, field, type Where } from '../../src/schema/index.ts';
import { codeOf, collect, ex, failureOf, holds } from '../support.ts';
import { anySpecimen, Specimen } from './arbitraries.ts';
import { id, Member, Person, storeWith } from './entities.ts';

const store = await storeWith(`
  :a a :Person; :name "Ada"; :age 36; :tag "x", "y"; :steps ("s" "t"); :peer :b; :address [ :zip "1" ] .
  :b a :Person; :name "Bo"; :age "007"^^xsd:int; :rank 2; :tag "y"; :steps (); :peer :c .
  :c a :Person; :name "Cy"; :age 100; :rank 0 .
  :d a :Person; :name "\\" } #" .
  :nameless a :Person; :age 36 .
  :shop :name "Ada" .
  :m a :Member; :name "M"; :follows :n . :n a :Member; :name "N" .`);
const people = collection(store, Person);

const lettersOf = (found: { id: string }[]): string =>
  found.map((each) => each.id.slice(id('').length)).join('');
const find = async (options: FindOptions<typeof Person>) =>
  lettersOf(await people.find({ orderBy: 'id', ...options }).toArray());

test.each<[Where<typeof Person>, string]>([
  [{}, 'abcd'],
  [{ name: 'Ada' }, 'a'],
  [{ name: '" } #' }, 'd'],
  [{ name: { gte: 'B', ne: 'Cy' } }, 'b'],
  [{ name: { in: ['Bo', 'Cy', 'Zed'] } }, 'bc'],
  [{ name: { in: [] } }, ''],
  [{ age: 7 }, 'b'],
  [{ age: { gte: 9, lt: 100 } }, 'a'],
  [{ age: { in: [7, 100] } }, 'bc'],
  [{ age: { ne: 7 } }, 'ac'],
  [{ age: { exists: false } }, 'd'],
  [{ age: { exists: true }, tags: 'y' }, 'ab'],
  [{ rank: 1 }, 'ad'],
  [{ rank: { gt: 0 }, age: { lt: 40 } }, 'ab'],
  [{ rank: { exists: true } }, 'abcd'],
  [{ tags: { in: ['x', 'y'] } }, 'ab'],
  [{ steps: 't' }, 'a'],
  [{ steps: { exists: false } }, 'bcd'],
  [{ id: id('c') }, 'c'],
  [{ id: { in: [id('a'), id('shop')] } }, 'a'],
  [{ peer: id('c') }, 'b'],
  [{ peer: { exists: false } }, 'cd'],
  [{ peer: { peer: { age: { gt: 50 } } } }, 'a'],
  [{ peer: { rank: { lt: 2 } } }, 'b'],
  [{ address: { zip: '1' } }, 'a'],
])('%j finds and counts "%s"', async (where, expected) => {
  expect(await find({ where })).toBe(expected);
  expect(await people.count({ where })).toBe(expected.length);
});

test('membership takes thousands of values', async () => {
  const ids = Array.from({ length: 3000 }, (_, at) => id(at));
  expect(await find({ where: { id: { in: [id('b'), ...ids, id('b')] } } })).toBe('b');
});

test('a condition goes through an inverse link', async () => {
  const followed = collection(store, Member).find({ where: { followers: { name: 'M' } } });
  expect(lettersOf(await collect(followed))).toBe('n');
});

test('an object is found by the value of any of its fields', async () => {
  await holds(
    fc.asyncProperty(anySpecimen, async (specimen) => {
      const specimens = collection(await open(), Specimen);
      await specimens.save(specimen);
      const single = ['string', 'lang', 'int', 'bigint', 'float', 'decimal', 'bool', 'time', 'date'] as const;
      for (const name of [...single, 'bytes', 'iri', 'enum', 'value'] as const) {
        const value = specimen[name];
        const counts = [value, { in: [value, value] }, { ne: value }].map((test) =>
          specimens.count({ where: { [name]: test } }),
        );
        expect([name, ...(await Promise.all(counts))]).toEqual([name, 1, 1, 0]);
      }
    }),
    8,
  );
});

test('order is by value, with absent values first, defaults in their place and ties by id', async () => {
  expect(await find({ orderBy: 'age' })).toBe('dbac');
  expect(await find({ orderBy: { age: 'desc' } })).toBe('cabd');
  expect(await find({ orderBy: 'rank' })).toBe('cadb');
  expect(await find({ orderBy: ['rank', { id: 'desc' }] })).toBe('cdab');
  expect((await people.find({ orderBy: { name: 'desc' }, offset: 1 }).first())?.name).toBe('Bo');
  expect(await people.find({ limit: 0 }).first()).toBeUndefined();
});

test('pages neither repeat nor skip an object, even among ties and several matching items', async () => {
  const many = collection(await open(), Person);
  await many.save(Array.from({ length: 50 }, (_, at) => ({ name: 'N', age: at % 3, tags: ['a', 'b'] })));
  const options = { where: { tags: { gte: 'a' } }, orderBy: 'age' } as const;
  const pages = [0, 20, 40].map((offset) => many.find({ ...options, offset, limit: 20 }).toArray());
  const paged = (await Promise.all(pages)).flat();
  expect(paged).toHaveLength(50);
  expect(paged).toEqual(await many.find(options).toArray());
});

test('a node that lacks a required field is not found, and getting it says why', async () => {
  expect(await find({ where: { age: 36 } })).toBe('a');
  expect((await failureOf(people.get(id('nameless')))).message).toContain('Person.name');
  expect(await people.get(id('shop'))).toBeUndefined();
});

test('without a type, an entity has the nodes with its required fields, or else with any of its fields', async () => {
  const Named = entity(null, { name: field.string(ex('name')), age: field.int(ex('age')) });
  const Loose = entity(null, { tags: field.string(ex('tag')).set(), rank: field.int(ex('rank')).optional() });
  expect(lettersOf(await collection(store, Named).find({ limit: 9 }).toArray())).toBe('abc');
  expect(lettersOf(await collection(store, Loose).find({ limit: 9 }).toArray())).toBe('abc');
  expect(await collection(store, Loose).get(id('d'))).toBeUndefined();
});

test.each([
  { where: { nmae: 'Ada' } },
  { where: { name: undefined } },
  { where: { age: { above: 1 } } },
  { where: { id: { gt: id('a') } } },
  { orderBy: 'tags' },
  { orderBy: { name: 'down' } },
  { limit: -1 },
  { depth: 1.5 },
  { name: 'Ada' },
])('%j is refused at once', async (options) => {
  expect(await codeOf(() => people.find(options as never))).toBe('INVALID_ARGUMENT');
});

test('an operand of the wrong type is an error with its path, not an empty answer', async () => {
  const { message } = await failureOf(people.count({ where: { peer: { age: { gt: '7' } } } } as never));
  expect(message).toBe(
    'The condition on Person.peer.age.gt: Expected a safe integer, but found the string "7".',
  );
});
