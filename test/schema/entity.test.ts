import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { type AnyEntity, collection, entity, type Field, field } from '../../src/schema/index.ts';
import { rdf } from '../../vocab/index.ts';
import { expectToCompile } from '../compiler.ts';
import { ROOT } from '../project/sources.ts';
import { ex, failureOf, tempFolder } from '../support.ts';
import { Address, id, Person } from './entities.ts';

const p = ex('p');

test('the compiler infers objects, recursive ones too, and refuses what does not fit', () => {
  expectToCompile('-p', 'test/schema');
});

test('fifty entities that refer to each other keep their types', () => {
  const entityAt = (at: number) => `
    const E${at} = entity(iri('urn:E${at}'), {
      name${at}: field.string(iri('urn:name')),
      get next() { return field.link(iri('urn:next'), E${(at + 1) % 50}); },
      get others() { return field.link(iri('urn:other'), E${(at * 7 + 3) % 50}).set(); },
      get either() { return field.link(iri('urn:either'), [E${(at + 11) % 50}, E${(at + 23) % 50}]).optional(); },
    });`;
  const useAt = (at: number) => {
    const far = `name${(at + 2) % 50}`;
    return `
    for (const found of (await collection(store, E${at}).page({
      where: { OR: [{ next: { next: { ${far}: { contains: 'a' } } } }, { others: { none: {} } }] },
      select: { next: { next: { ${far}: true } } },
    })).items) {
      found.next.next.${far} satisfies string;
      // @ts-expect-error
      found.name${at};
    }`;
  };
  const [file, numbers] = [join(tempFolder(), 'fifty.mts'), [...Array(50).keys()]];
  const head = `
    import { iri, open } from ${JSON.stringify(join(ROOT, 'dist/bundle/index.js'))};
    import { collection, entity, field } from ${JSON.stringify(join(ROOT, 'dist/bundle/schema.js'))};
    const store = await open();`;
  writeFileSync(file, [head, ...numbers.map(entityAt), ...numbers.map(useAt)].join(''));
  expectToCompile(...'--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext'.split(' '), file);
});

test('as a Standard Schema, an entity gives a copy with sets, lists and defaults filled in', () => {
  expect(Person['~standard'].validate({ name: 'A', peer: { id: id('b') } })).toStrictEqual({
    value: { name: 'A', rank: 1, tags: [], steps: [], homes: [], peer: { id: id('b') } },
  });
});

test('as a Standard Schema, an entity reports every fault with its path', async () => {
  const { issues } = await Person['~standard'].validate({ age: '7', tags: ['a', 1], address: { zip: 5 } });
  expect(issues?.map(({ path }) => path)).toEqual([['name'], ['age'], ['tags', 1], ['address', 'zip']]);
});

const cyclic: unknown[] = [];
cyclic.push(cyclic);

test.each<[Field, unknown, string]>([
  [field.bytes(p), 'BwcA', 'Expected bytes in a Uint8Array, but found the string "BwcA"'],
  [field.bytes(p), [7, 7], 'found an array'],
  [field.string(p), Uint8Array.of(7), 'Expected a string, but found an instance of Uint8Array'],
  [field.string(p), ['a', 'b'], 'found an array'],
  [field.string(p), '\ud800', 'lone surrogate'],
  [field.string(p), undefined, 'required'],
  [field.string(p).optional(), null, 'found null'],
  [field.string(p).set(), 'ab', 'Expected an array'],
  [field.int(p).list(), new Array(1), 'found undefined'],
  [field.int(p), 2 ** 53, 'Expected a safe integer, but found 9007199254740992'],
  [field.int(p), 1.5, 'found 1.5'],
  [field.int(p), -0, 'found -0'],
  [field.bigint(p), 1, 'Expected a bigint'],
  [field.decimal(p), '1e3', 'Expected a decimal'],
  [field.date(p), '2031-02-30', 'Expected a date'],
  [field.time(p), new Date(Number.NaN), 'valid Date'],
  [field.iri(p), 'ada', 'relative IRI'],
  [field.lang(p), 'chat', 'text in a language'],
  [field.enum(p, ['a', 'b']), 'c', 'Expected one of "a", "b"'],
  [field.json(p), { at: new Date(0) }, 'found an instance of Date'],
  [field.json(p), [Number.NaN], 'found NaN'],
  [field.json(p), cyclic, 'contain itself'],
  [field.link(p, Person), id('b'), 'Expected an object'],
  [field.link(p, Person), { id: 'b' }, 'relative IRI'],
  [field.embed(p, Address), { id: id('b'), zip: '1' }, 'has no id'],
])('bad input %# is refused by name, and nothing is written', async (x, given, message) => {
  const store = await open();
  const things = collection(store, entity(ex('Thing'), { x }));
  const error = await failureOf(things.save({ x: given } as never));
  expect(error.message).toMatch(/^Thing\.x\b/);
  expect(error.message).toContain(message);
  expect(await store.count()).toBe(0);
});

test('a fault deep in one of many objects has its whole path, and none of them is written', async () => {
  const store = await open();
  const input = [{ name: 'A' }, { name: 'B', peer: { name: 'C', address: { zip: 5 } } }];
  const { code, message } = await failureOf(collection(store, Person).save(input as never));
  expect([code, message]).toEqual([
    'TYPE_MISMATCH',
    'Person[1].peer.address.zip: Expected a string, but found 5.',
  ]);
  expect(await store.count()).toBe(0);
});

test('a key that is no field is refused, not dropped', async () => {
  const people = collection(await open(), Person);
  const { message } = await failureOf(people.save(JSON.parse('{"name": "A", "__proto__": {"age": 1}}')));
  expect(message).toContain('Person.__proto__: Person has no such field');
});

test('a field or a JSON key may be named like something that every object inherits', async () => {
  const Odd = entity(ex('Odd'), { ['__proto__']: field.json(p), constructor: field.int(ex('q')).optional() });
  const odds = collection(await open(), Odd);
  const text = `{"id":"${id('a')}","__proto__":{"__proto__":{"x":1}}}`;
  expect(JSON.stringify(await odds.get(await odds.save(JSON.parse(text))))).toBe(text);
});

test('a part may be used twice, but may not contain itself', async () => {
  const Box = entity(ex('Box'), {
    get boxes() {
      return field.embed(p, Box).list();
    },
  });
  const boxes = collection(await open(), Box);
  const inner = { boxes: [] as object[] };
  const saved = await boxes.save({ boxes: [inner, { boxes: [inner] }] });
  expect((await boxes.get(saved))?.boxes).toEqual([inner, { boxes: [inner] }]);
  inner.boxes.push({ boxes: [inner] });
  expect((await failureOf(boxes.save({ boxes: [inner] }))).message).toContain('cannot contain itself');
});

test.each<[() => unknown, string]>([
  [() => entity('Person' as never, {}), 'must be an IRI'],
  [() => field.string(undefined as never), 'must be an IRI'],
  [() => field.enum(p, []), 'one or more strings'],
  [() => (field.string(p).set() as never as Field<unknown, 'one'>).optional(), 'both set() and optional()'],
  [() => field.string(p).inverse(), 'cannot be inverse'],
  [() => field.link(p, Person).inverse().list(), 'cannot have list()'],
  [() => field.int(p).default('1' as never), 'Expected a safe integer'],
  [() => entity(p, { id: field.string(p) }), 'another name'],
  [() => entity(p, { a: field.string(p), b: field.int(p) }), 'same predicate as a'],
  [() => entity(p, { a: field.iri(rdf.type) }), 'maps rdf:type'],
  [() => entity(p, { a: 'text' }), 'p.a must be a field'],
  [() => entity(p, { a: field.link(p, undefined as never) }), 'p.a needs an entity'],
  [() => entity(null, {}), 'needs a type or a field'],
  [() => Person.extend(p, { name: field.string(p) }), 'inherited already'],
])('wrong definition %# is refused by the time that it has a collection', async (define, message) => {
  const store = await open();
  expect((await failureOf(() => collection(store, define() as AnyEntity))).message).toContain(message);
});
