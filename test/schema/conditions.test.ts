import { expect, test } from 'vitest';
import { blank, lang, open, quad, toJson, typed } from '../../src/index.ts';
import { collection, decode, entity, field, type Where } from '../../src/schema/index.ts';
import { rdf, xsd } from '../../vocab/index.ts';
import { codeOf, ex, failureOf } from '../support.ts';
import { id, Person, storeWith } from './entities.ts';

const namesOf = (found: { name: string }[]): string[] => found.map(({ name }) => name);

async function peopleNamed(names: string[]) {
  const store = await open();
  const people = collection(store, Person);
  await people.save(names.map((name, age) => ({ id: id(age), name, age })));
  const find = async (where: Where<typeof Person>) =>
    namesOf(await people.find({ where, orderBy: 'age' }).toArray());
  return { store, people, find };
}

test('a string is never a pattern or a piece of a query', async () => {
  const hostile = [
    '.*',
    '%',
    '_',
    '\\',
    '") || true || ("',
    "' } #",
    '?node',
    '$1',
    '\\u0022',
    '\n',
    '\0',
    '(?i)[',
  ];
  const { find } = await peopleNamed(['plain', ...hostile.map((text) => `<${text}>`)]);
  for (const text of hostile) {
    const holders = hostile.filter((each) => each.includes(text)).map((each) => `<${each}>`);
    expect(await find({ name: { contains: text } })).toEqual(holders);
    expect(await find({ name: { startsWith: `<${text}`, endsWith: `${text}>`, ignoreCase: true } })).toEqual([
      `<${text}>`,
    ]);
  }
});

test('ignoreCase folds whole alphabets, and keeps accents', async () => {
  const { find } = await peopleNamed(['ΟΔΟΣΑ', 'Straße', 'Émile']);
  expect(await find({ name: { startsWith: 'οδος', ignoreCase: true } })).toEqual(['ΟΔΟΣΑ']);
  expect(await find({ name: { in: ['STRASSE', 'emile'], ignoreCase: true } })).toEqual(['Straße']);
  expect(await find({ name: { eq: 'émile', ignoreCase: false } })).toEqual([]);
});

test('search needs an index that covers the field, and combines with the rest', async () => {
  const { store, people, find } = await peopleNamed(['Green teas', 'Black tea', 'Coffee']);
  expect(await codeOf(find({ name: { search: 'tea' } }))).toBe('NOT_FOUND');
  await store.setIndexes({ text: { all: { predicates: [ex('name'), ex('tag')], language: 'en' } } });
  await people.update(id(2), { tags: ['hot drink', 'bitter'], peer: { id: id(0) } });
  expect(await find({ name: { search: 'tea' } })).toEqual(['Green teas', 'Black tea']);
  expect(await find({ name: { search: 'tea -green' }, age: { gt: 0 } })).toEqual(['Black tea']);
  expect(await find({ NOT: { name: { search: 'tea' } } })).toEqual(['Coffee']);
  expect(await find({ OR: [{ tags: { search: 'drinks' } }, { name: { search: 'bla*' } }] })).toEqual([
    'Black tea',
    'Coffee',
  ]);
  expect(await find({ peer: { name: { search: 'green' } }, tags: { none: { search: 'sweet' } } })).toEqual([
    'Coffee',
  ]);
  expect(await find({ tags: { exists: true, every: { search: 'hot' } } })).toEqual([]);
  expect(await find({ name: { search: '" AND (' } })).toEqual([]);
});

test('a field may have the name of a combination or a test', async () => {
  const Odd = entity(ex('Odd'), {
    OR: field.int(ex('or')),
    some: field.int(ex('some')),
    get peers() {
      return field.link(ex('peer'), Odd).set();
    },
  });
  const odds = collection(await open(), Odd);
  await odds.save({ OR: 1, some: 1, peers: [{ OR: 2, some: 3 }] });
  expect(await odds.count({ where: { OR: 1, peers: { some: 3 } } } as never)).toBe(1);
});

test.each([
  [{ OR: { name: 'A' } }, 'TYPE_MISMATCH', 'Person.OR: Expected an array'],
  [{ OR: [{ name: 'A' }, undefined] }, 'INVALID_ARGUMENT', 'Person.OR[1]: It is undefined'],
  [{ NOT: { nmae: 'A' } }, 'INVALID_ARGUMENT', 'Person.NOT.nmae: Person has no such field'],
  [{ name: { contains: undefined } }, 'INVALID_ARGUMENT', 'Person.name.contains: It is undefined'],
  [{ rank: { gt: '1' } }, 'TYPE_MISMATCH', 'Person.rank.gt: Expected a safe integer'],
  [{ name: { contains: /a/ } }, 'TYPE_MISMATCH', 'Expected a string'],
  [{ age: { contains: '1' } }, 'INVALID_ARGUMENT', 'no such test'],
  [{ name: { lt: 'a', ignoreCase: true } }, 'INVALID_ARGUMENT', 'goes only with'],
  [{ name: { some: 'a' } }, 'INVALID_ARGUMENT', 'Only a set or a list'],
  [{ steps: { search: 'a' } }, 'INVALID_ARGUMENT', 'no such test'],
  [{ OR: Array(1000).fill({ age: 1 }) }, 'LIMIT', '2000 conditions'],
  [{ age: { in: Array(100_001).fill(1) } }, 'LIMIT', '100000 values'],
])('a wrong condition is refused, and named: %#', async (where, code, text) => {
  const failure = await failureOf(collection(await open(), Person).count({ where } as never));
  expect(failure).toMatchObject({ code, message: expect.stringContaining(text) });
});

test('conditions work up to their limits', async () => {
  const { find } = await peopleNamed(['A', 'B', 'C']);
  const ages = Array.from({ length: 999 }, (_, at) => ({ age: at + 2 }));
  expect(await find({ OR: ages })).toEqual(['C']);
  expect(await find({ NOT: ages })).toEqual(['A', 'B']);
  expect(await find({ AND: ages.map(({ age }) => ({ age: { ne: age } })) })).toEqual(['A', 'B']);
  expect(
    await find({ name: { in: Array.from({ length: 100_000 }, (_, at) => (at ? `N${at}` : 'B')) } }),
  ).toEqual(['B']);
});

test('a cursor serves any where, but is refused if it is damaged or foreign', async () => {
  const { store, people } = await peopleNamed(['A', 'B\n"', 'C', 'D']);
  const after = (await people.page({ orderBy: 'name', limit: 2 })).next as string;
  expect(after).toMatch(/^[\w-]+$/);
  await people.delete(id(1));
  expect(
    namesOf((await people.page({ orderBy: { name: 'asc' }, where: { age: { ne: 2 } }, after })).items),
  ).toEqual(['D']);
  const flipped = [...after].map(
    (each, at) => after.slice(0, at) + (each === 'A' ? 'B' : 'A') + after.slice(at + 1),
  );
  const damaged = [...flipped, after.slice(0, -1), `${after}A`, '', '%', '\ud800', null, 7];
  const calls = [
    ...damaged.map((each) => people.page({ orderBy: 'name', after: each as string })),
    people.page({ orderBy: { name: 'desc' }, after }),
    people.page({ orderBy: ['name', { id: 'desc' }], after }),
    people.page({ after }),
    collection(store, Person, { graph: ex('other') }).page({ orderBy: 'name', after }),
    collection(store, Person.extend(ex('Other'), {})).page({ orderBy: 'name', after }),
    people.page({ limit: 0 }),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['INVALID_ARGUMENT']));
});

test('pages go through blank nodes and values of every kind, where equal numbers tie', async () => {
  const store = await open();
  const values = [
    undefined,
    blank('v'),
    ex('v'),
    -1,
    typed('1.0', xsd.decimal),
    1,
    Number.NaN,
    true,
    new Date(0),
    'a',
    lang('a', 'en'),
    'b'.repeat(9000),
    Uint8Array.of(0),
  ];
  const nodes = values.map((_, at) => (at < 6 ? blank(`n${at}`) : ex(at)));
  for (const [at, value] of values.entries())
    await store.add([
      quad(nodes[at], rdf.type, ex('Box')),
      ...(value === undefined ? [] : [quad(nodes[at], ex('holds'), value)]),
    ]);
  const boxes = collection(store, entity(ex('Box'), { holds: field.value(ex('holds')).optional() }));
  const ids: string[] = [];
  for (let after: string | undefined; ids.length === 0 || after; ) {
    const page = await boxes.page({ orderBy: 'holds', limit: 1, after });
    ids.push(page.items[0].id);
    after = page.next;
  }
  expect(ids).toEqual(nodes.map(({ kind, value }) => (kind === 'blank' ? `_:${value}` : value)));
});

test('a page passes over nodes that lack a required field, and over those of other entities', async () => {
  const others = Array.from(
    { length: 2000 },
    (_, at) => `:s${at} ${at % 2 ? ':name "S"' : 'a :Person'}; :age ${at} .`,
  );
  const people = collection(
    await storeWith(`${others.join('')} :a a :Person; :name "A"; :age 5 . :b a :Person; :name "B" .`),
    Person,
  );
  expect(namesOf((await people.page({ orderBy: { age: 'desc' } })).items)).toEqual(['A', 'B']);
  expect(namesOf((await people.page()).items)).toEqual(['A', 'B']);
});

test('what is not selected need not fit, and a wrong selection is named', async () => {
  const people = collection(
    await storeWith(':a a :Person; :name "A"; :age "old"; :peer :b . :b :name "B", "C"; :age 1 .'),
    Person,
  );
  expect(await people.get(id('a'), { select: { name: true, peer: { age: true } } })).toEqual({
    id: id('a'),
    name: 'A',
    peer: { id: id('b'), age: 1 },
  });
  expect(
    (await failureOf(people.get(id('a'), { select: { peer: { nmae: true } } } as never))).message,
  ).toContain('Person.peer.nmae');
  expect(await codeOf(people.get(id('a'), { select: { name: {} } } as never))).toBe('INVALID_ARGUMENT');
});

test('depth counts from each link that is selected whole', async () => {
  const people = collection(
    await storeWith(':a a :Person; :name "A"; :peer :b . :b :name "B"; :peer :c . :c :name "C"; :peer :a .'),
    Person,
  );
  const found = await people.get(id('a'), { select: { peer: { peer: true } }, depth: 1 });
  expect([found?.peer?.peer?.name, found?.peer?.peer?.peer]).toEqual(['C', { id: id('a') }]);
});

test('countBy makes one group of the spellings of a value, and of a default and its absence', async () => {
  const people = collection(
    await storeWith(
      ':a a :Person; :name "A"; :rank 1; :age 7 . :b a :Person; :name "B"; :age "007"^^xsd:int . :c a :Person; :name "C" .',
    ),
    Person,
  );
  expect(await people.countBy('rank')).toEqual([{ value: 1, count: 3 }]);
  expect(await people.countBy('age')).toEqual([
    { value: 7, count: 2 },
    { value: undefined, count: 1 },
  ]);
  expect(await people.countBy('age', { where: { name: 'Z' } })).toEqual([]);
  expect(await codeOf(people.countBy('address' as never))).toBe('INVALID_ARGUMENT');
});

test('toJson spells each value as a document does, and tells a row from a value', async () => {
  const Box = entity(null, { holds: field.value(ex('holds')).list() });
  const store = await open();
  await store.load(
    `<urn:a> <urn:p> 1, 1.5e0, "2.0E0"^^<${xsd.double.value}>, "-0.0E0"^^<${xsd.double.value}>, "NaN"^^<${xsd.double.value}>, 12345678901234567890, 1.50, true, "t", "t"@ar--rtl, _:b,
    "2031-03-04T05:06:07Z"^^<${xsd.dateTime.value}>, "aGk="^^<${xsd.base64Binary.value}>, <<( <urn:a> <urn:p> 1 )>> .`,
    { format: 'turtle' },
  );
  const holds = (await store.match().toArray()).map(({ object }) => object);
  expect(decode(Box, JSON.stringify({ holds: toJson(holds) }), 'json')).toEqual({ holds });
  const node = { kind: 'iri', value: id('a') };
  expect(toJson([quad(ex('a'), ex('a'), 1), quad(ex('a'), ex('a'), 'x', ex('a'))])).toEqual([
    { subject: node, predicate: node, object: 1 },
    { subject: node, predicate: node, object: 'x', graph: node },
  ]);
  expect(toJson(await store.select('SELECT ("iri" AS ?kind) ("x" AS ?value) {}').toArray())).toEqual([
    { kind: 'iri', value: 'x' },
  ]);
  expect(await codeOf(() => toJson(7 as never))).toBe('INVALID_VALUE');
});
