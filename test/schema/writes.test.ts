import { describe, expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';
import { codeOf, contentOf, ex, failureOf } from '../support.ts';
import { id, Member, Person, storeWith } from './entities.ts';

const Account = entity(ex('Account'), {
  email: field.string(ex('email')).unique(),
  number: field.int(ex('number')).optional().unique(),
  handles: field.string(ex('handle')).unique().set(),
  credit: field.decimal(ex('credit')).unique().optional(),
  visits: field.int(ex('visits')).default(10),
});

const codesOf = async (calls: Promise<unknown>[]) =>
  (await Promise.allSettled(calls))
    .map((each) => (each.status === 'fulfilled' ? 'done' : each.reason.code))
    .sort();

describe('unique', () => {
  test.each([
    { email: 'a' },
    { email: 'b', number: 7 },
    { email: 'b', handles: ['z', 'y'] },
    { email: 'b', credit: '+1.50' },
  ])('%j clashes in any spelling, and nothing is written', async (account) => {
    const store = await storeWith(
      ':a a :Account; :email "a"; :number "007"^^xsd:int; :handle "x", "y"; :credit 1.5 .',
    );
    const before = await contentOf(store);
    const failure = await failureOf(collection(store, Account).save([{ email: 'c' }, account]));
    expect(failure).toMatchObject({ code: 'CONFLICT', message: expect.stringContaining(`<${id('a')}> has`) });
    expect(await contentOf(store)).toEqual(before);
  });

  test('it holds within one save, for linked objects and for updates, and lets two objects swap', async () => {
    const store = await open();
    const accounts = collection(store, Account);
    const [a, b] = await accounts.save([{ email: 'a' }, { email: 'b' }]);
    const orders = collection(store, entity(ex('Order'), { by: field.link(ex('by'), Account) }));
    const clashes = [
      accounts.save([{ email: 'c' }, { email: 'c' }]),
      orders.save({ by: { email: 'a' } }),
      accounts.update(b, { email: 'a' }),
      accounts.updateMany({ where: {} }, { number: 1 }),
    ];
    expect(await codesOf(clashes)).toEqual(Array(4).fill('CONFLICT'));
    await accounts.save([
      { id: a, email: 'b' },
      { id: b, email: 'a' },
    ]);
    expect((await accounts.get({ email: 'a' }))?.id).toBe(b);
  });

  test('it is shared with subtypes, but not with other entities or graphs', async () => {
    const store = await storeWith(
      ':a a :Account; :email "a" . :shop :email "s", "a" . :g { :b a :Account; :email "g" } :loose :email "a" .',
    );
    const accounts = collection(store, Account);
    await accounts.save([{ email: 's' }, { email: 'g' }]);
    expect(await codeOf(collection(store, Account.extend(ex('Admin'), {})).save({ email: 'a' }))).toBe(
      'CONFLICT',
    );
    expect(await codeOf(accounts.save({ id: id('loose'), email: 'a' }))).toBe('CONFLICT');
  });

  test('a link is unique from its inverse end too', async () => {
    const Desk = entity(ex('Desk'), {
      get users() {
        return field.link(ex('desk'), Clerk).set().inverse();
      },
    });
    const Clerk = entity(ex('Clerk'), { desk: field.link(ex('desk'), Desk).optional().unique() });
    expect(await codeOf(collection(await open(), Desk).save({ users: [{}, {}] }))).toBe('CONFLICT');
  });

  test('repeats that were stored stop a get, but not a write that leaves or mends them', async () => {
    const accounts = collection(
      await storeWith(':a a :Account; :email "a" . :b a :Account; :email "a" .'),
      Account,
    );
    expect(await codeOf(accounts.get({ email: 'a' }))).toBe('CONFLICT');
    await accounts.save({ id: id('a'), email: 'a', number: 1 });
    await accounts.update(id('b'), { email: 'b' });
    expect((await accounts.get({ email: 'a' }))?.number).toBe(1);
    expect(await codeOf(accounts.get({ visits: 10 } as never))).toBe('INVALID_ARGUMENT');
  });
});

test('create refuses an id that is taken, by any quad or by the same call', async () => {
  const accounts = collection(await storeWith(':shop :name "S" .'), Account);
  const racing = [1, 2, 3].map((number) => accounts.create({ id: id('a'), email: `${number}` }));
  expect(await codesOf(racing)).toEqual(['CONFLICT', 'CONFLICT', 'done']);
  expect(await codeOf(accounts.create({ id: id('shop'), email: 's' }))).toBe('CONFLICT');
  expect(
    await codeOf(
      accounts.create([
        { id: id('b'), email: 'b' },
        { id: id('b'), email: 'b' },
      ]),
    ),
  ).toBe('CONFLICT');
  expect(await accounts.create([{ id: id('b'), email: 'b' }])).toEqual([id('b')]);
});

test('of many upserts at once, one creates and the others update', async () => {
  const accounts = collection(await open(), Account);
  for (const where of [{ email: 'a' }, { id: id('b') }]) {
    const upsert = { where, create: { email: where.email ?? 'b' }, update: { visits: { increment: 1 } } };
    const ids = await Promise.all(Array.from({ length: 10 }, () => accounts.upsert(upsert)));
    expect([new Set(ids).size, await accounts.get(where)]).toMatchObject([1, { id: ids[0], visits: 19 }]);
  }
  expect(
    await codeOf(
      accounts.upsert({ where: { id: id('c') }, create: { id: id('d'), email: 'd' }, update: {} }),
    ),
  ).toBe('INVALID_ARGUMENT');
});

test('an upsert by a bare id, which `get` takes too, creates the object with that id', async () => {
  const accounts = collection(await open(), Account);
  const upsert = { where: id('a') as never, create: { email: 'a' }, update: {} };
  expect([await accounts.upsert(upsert), await accounts.upsert(upsert)]).toEqual([id('a'), id('a')]);
});

test('of updates with the same if, one wins, and a missing object is no conflict', async () => {
  const accounts = collection(await storeWith(':a a :Account; :email "a" .'), Account);
  const update = (name: string) =>
    accounts.update(id(name), { visits: { increment: 1 } }, { if: { visits: 10 } });
  expect(await codesOf(['a', 'a', 'a', 'none'].map(update))).toEqual([
    'CONFLICT',
    'CONFLICT',
    'NOT_FOUND',
    'done',
  ]);
  expect((await accounts.get(id('a')))?.visits).toBe(11);
});

describe('increment', () => {
  const Sums = entity(ex('Sums'), {
    int: field.int(ex('int')).optional(),
    bigint: field.bigint(ex('bigint')).optional(),
    float: field.float(ex('float')).optional(),
    decimal: field.decimal(ex('decimal')).optional(),
    json: field.json(ex('json')).optional(),
  });

  test.each([
    ['int', undefined, -3, -3],
    ['int', 3, -3, 0],
    ['bigint', 2n ** 70n, 1n, 2n ** 70n + 1n],
    ['float', 0.5, 0.25, 0.75],
    ['decimal', '0.1', '0.20', '0.30'],
    ['decimal', '.5', '-1', '-0.5'],
    ['decimal', '-.05', '+1.', '0.95'],
    ['json', 1, 1, { increment: 1 }],
    ['int', Number.MAX_SAFE_INTEGER, 1, 'INVALID_VALUE'],
    ['float', 1e308, 1e308, 'INVALID_VALUE'],
    ['int', 1, 0.5, 'TYPE_MISMATCH'],
  ] as const)('of the %s %s by %s gives %s', async (name, before, increment, expected) => {
    const sums = collection(await open(), Sums);
    const own = await sums.save({ [name]: before });
    const outcome = sums.update(own, { [name]: { increment } }).then(
      async () => (await sums.get(own))?.[name],
      ({ code }) => code,
    );
    expect(await outcome).toEqual(expected);
  });

  test('beside a spread, it counts from what is stored, and no later save takes it back', async () => {
    const accounts = collection(await storeWith(':a a :Account; :email "a"; :visits 5 .'), Account);
    const loaded = (await accounts.get(id('a'))) ?? expect.unreachable();
    await accounts.update(id('a'), { visits: { increment: -1 } });
    await accounts.update(id('a'), { ...loaded, visits: { increment: 1 } });
    await accounts.update(id('a'), { ...loaded, visits: { increment: 1 } });
    await accounts.save(loaded);
    expect((await accounts.get(id('a')))?.visits).toBe(6);
  });
});

describe('add and remove', () => {
  test('change a set or a list under other writers', async () => {
    const people = collection(
      await storeWith(':a a :Person; :name "A"; :tag "x", "y"; :steps ("s" "t" "s") .'),
      Person,
    );
    await Promise.all(
      ['1', '2', 'y'].map((tag) => people.update(id('a'), { tags: { add: [tag], remove: ['x', 'none'] } })),
    );
    await people.update(id('a'), { steps: { remove: ['s'], add: ['u', 't'] } });
    expect(await people.get(id('a'))).toMatchObject({ tags: ['1', '2', 'y'], steps: ['t', 'u', 't'] });
    expect(await codeOf(people.update(id('a'), { tags: { push: ['z'] } } as never))).toBe('TYPE_MISMATCH');
    expect(await codeOf(people.save({ name: 'B', tags: { add: ['z'] } } as never))).toBe('TYPE_MISMATCH');
  });

  test('change links from either end, and save a new object', async () => {
    const members = collection(
      await storeWith(
        ':a a :Member; :name "A"; :follows :b . :b a :Member; :name "B" . :c a :Member; :name "C" .',
      ),
      Member,
    );
    const b = (await members.get(id('b'))) ?? expect.unreachable();
    await members.update(id('a'), {
      follows: { add: [{ id: id('d'), name: 'D' }], remove: [b] },
      followers: { add: [{ id: id('c') }] },
    });
    expect(await members.get(id('a'))).toMatchObject({
      follows: [{ name: 'D' }],
      followers: [{ name: 'C' }],
    });
  });

  test('move an object whose own field holds one link, and never leave it without', async () => {
    const Shelf = entity(ex('Shelf'), {
      get books() {
        return field
          .link(ex('on'), entity(ex('Book'), { on: field.iri(ex('on')) }))
          .set()
          .inverse();
      },
    });
    const shelves = collection(await storeWith(':a a :Shelf . :b a :Shelf . :book a :Book; :on :a .'), Shelf);
    await shelves.update(id('b'), { books: { add: [{ id: id('book') }] } });
    expect(await codeOf(shelves.update(id('b'), { books: { remove: [{ id: id('book') }] } }))).toBe(
      'INVALID_VALUE',
    );
    expect(await shelves.find({ orderBy: 'id' }).toArray()).toMatchObject([
      { books: [] },
      { books: [{ on: id('b') }] },
    ]);
  });

  test('keep the other parts as they are, and find a loaded part that has changed', async () => {
    const store = await storeWith(
      ':a a :Person; :name "A"; :home _:x, _:y, _:z . _:x :zip "1"; :note "n" . _:y :zip "2"; :lines ("l") . _:z :zip "3" .',
    );
    const people = collection(store, Person);
    const third = (await people.get(id('a')))?.homes.find(({ zip }) => zip === '3') ?? expect.unreachable();
    await store.update(
      `DELETE { ?z <${id('zip')}> "3" } INSERT { ?z <${id('zip')}> "33" } WHERE { ?z <${id('zip')}> "3" }`,
    );
    await people.update(id('a'), {
      homes: { add: [{ zip: '4' }], remove: [{ zip: '2', lines: ['l'] }, third] },
    });
    expect((await people.get(id('a')))?.homes.map(({ zip }) => zip).sort()).toEqual(['1', '4']);
    expect([await store.count({ predicate: ex('note') }), await store.count()]).toEqual([1, 7]);
  });
});

test('updateMany gives each object parts of its own, and deleteMany leaves nothing of those that it takes', async () => {
  const store = await open();
  const people = collection(store, Person);
  await people.save([1, 2, 3, 4].map((age) => ({ id: id(age), name: 'N', age })));
  const changes = {
    age: { increment: 10 },
    address: { zip: '1', lines: ['l'] },
    homes: { add: [{ zip: '2' }] },
    peer: { name: 'P' },
  };
  expect(await people.updateMany({ where: { age: { gt: 1 } } }, changes)).toBe(3);
  expect(
    await people.countBy('age', { where: { address: { lines: 'l' }, homes: { zip: '2' } } }),
  ).toHaveLength(3);
  expect([await store.count({ predicate: ex('zip') }), await people.count({ where: { name: 'P' } })]).toEqual(
    [6, 1],
  );
  expect(await people.updateMany({ where: { name: 'Z' } }, changes)).toBe(0);
  expect(await codesOf([people.deleteMany({} as never), people.updateMany(undefined as never, {})])).toEqual(
    Array(2).fill('INVALID_ARGUMENT'),
  );
  expect([
    await people.deleteMany({ where: { age: { gt: 10 } } }),
    await people.deleteMany({ where: {} }),
    await store.count(),
  ]).toEqual([3, 2, 0]);
});

test('a function gives each save its default, and no load', async () => {
  let last = 0;
  const Ticket = entity(ex('Ticket'), { number: field.int(ex('number')).default(() => ++last) });
  const tickets = collection(await storeWith(':old a :Ticket .'), Ticket);
  await tickets.save([{}, { number: 9 }, {}]);
  expect((await tickets.find({ orderBy: 'number' }).toArray()).map(({ number }) => number)).toEqual([
    1, 2, 9,
  ]);
  expect([await codeOf(tickets.get(id('old'))), last]).toEqual(['TYPE_MISMATCH', 2]);
});

describe('a selected object', () => {
  const DATA =
    ':a a :Person; :name "A"; :age 3; :rank 5; :tag "x"; :steps ("s"); :address [ :zip "1"; :lines ("l") ]; :peer :b . :b a :Person; :name "B"; :age 4; :tag "y" .';

  test('saves its changes and leaves the rest, also as a spread or a link', async () => {
    const people = collection(await storeWith(DATA), Person);
    const before = structuredClone(await people.get(id('a')));
    const selected =
      (await people.get(id('a'), { select: { name: true, tags: true, peer: { age: true } } })) ??
      expect.unreachable();
    selected.peer = { id: id('b'), ...selected.peer, age: 40 };
    await people.save({ ...selected, name: 'Z' } as never);
    expect(await people.get(id('a'))).toEqual({ ...before, name: 'Z', peer: { ...before?.peer, age: 40 } });
  });

  test('is refused where a save would lose what it lacks', async () => {
    const store = await storeWith(DATA);
    const people = collection(store, Person);
    const narrowed =
      (await people.get(id('a'), { select: { name: true, address: { zip: true } } })) ?? expect.unreachable();
    const named = (await people.get(id('a'), { select: { name: true } })) ?? expect.unreachable();
    const writes = [
      people.save({ ...narrowed, address: { ...narrowed.address, zip: '2' } }),
      people.save(narrowed),
      people.update(id('b'), { address: narrowed.address }),
      collection(store, Person, { graph: ex('copy') }).save(named),
    ];
    expect((await codesOf(writes)).slice(1)).toEqual(['INVALID_VALUE', 'NOT_FOUND', 'done']);
  });
});

describe('onDelete', () => {
  function blog(rule: 'restrict' | 'cascade' | 'unlink') {
    const User = entity(ex('User'), { name: field.string(ex('name')) });
    const Post = entity(ex('Post'), { by: field.link(ex('by'), User).optional().onDelete(rule) });
    const Photo = Post.extend(ex('Photo'), { sizes: field.int(ex('sizes')).list() });
    const Comment = entity(ex('Comment'), {
      on: field.link(ex('on'), Post).onDelete('cascade'),
      get replyTo() {
        return field.link(ex('replyTo'), Comment).optional().onDelete('restrict');
      },
    });
    return { User, Post, Photo, Comment };
  }
  const DATA = `:u a :User; :name "U" . :p a :Post, :Photo; :by :u; :sizes (1 2) .
    :c a :Comment; :on :p . :d a :Comment; :on :p; :replyTo :c . :book :by :u .`;

  test('restrict refuses, names the holder, and deletes nothing', async () => {
    const store = await storeWith(DATA);
    const [users, count] = [collection(store, blog('restrict').User), await store.count()];
    expect(await failureOf(users.deleteMany({ where: {} }))).toMatchObject({
      code: 'CONFLICT',
      message: expect.stringMatching(/\/p> links to it, and Post\.by/),
    });
    expect(await store.count()).toBe(count);
  });

  test('cascade goes on through subtypes and past a restriction among the doomed, and spares other entities', async () => {
    const store = await storeWith(DATA);
    expect(await collection(store, blog('cascade').User).deleteMany({ where: {} })).toBe(1);
    expect(await contentOf(store)).toEqual([`<${id('book')}> <${id('by')}> <${id('u')}> .\n`]);
  });

  test('a restriction at the end of a cascade undoes it all', async () => {
    const store = await storeWith(`${DATA} :e a :Comment; :on :q; :replyTo :d .`);
    const count = await store.count();
    expect([
      await codeOf(collection(store, blog('cascade').User).delete(id('u'))),
      await store.count(),
    ]).toEqual(['CONFLICT', count]);
  });

  test('unlink takes the link out of fields, sets, lists and parts', async () => {
    const Song = entity(ex('Song'), {});
    const link = (name: string) => field.link(ex(name), Song).onDelete('unlink');
    const Mix = entity(ex('Mix'), {
      best: link('best').optional(),
      liked: link('liked').set(),
      order: link('order').list(),
      cover: field.embed(
        ex('cover'),
        entity(null, { of: link('of').optional(), size: field.int(ex('size')) }),
      ),
    });
    const store = await storeWith(
      ':a a :Song . :b a :Song . :m a :Mix; :best :a; :liked :a, :b; :order (:a :b :a :b); :cover [ :of :a; :size 1 ] .',
    );
    await collection(store, Song).delete(id('a'));
    const b = { id: id('b') };
    expect(await collection(store, Mix).get(id('m'))).toEqual({
      id: id('m'),
      liked: [b],
      order: [b, b],
      cover: { size: 1 },
    });
    expect(await store.count({ object: ex('a') })).toBe(0);
  });

  test('on an inverse link it acts on the objects in it, and a cycle ends', async () => {
    const Folder = entity(ex('Folder'), {
      get children() {
        return field.link(ex('in'), Folder).set().inverse().onDelete('cascade');
      },
    });
    const folders = collection(
      await storeWith(
        ':top a :Folder . :a a :Folder; :in :top, :c . :b a :Folder; :in :a . :c a :Folder; :in :b .',
      ),
      Folder,
    );
    await folders.delete(id('a'));
    expect(await folders.find().toArray()).toEqual([{ id: id('top'), children: [] }]);
  });
});

const Other = entity(ex('Other'), {});

test.each<[string, () => unknown]>([
  ['unlink', () => entity(ex('A'), { a: field.link(ex('a'), Other).onDelete('unlink') })],
  [
    'in a part',
    () =>
      entity(ex('A'), {
        a: field.embed(ex('a'), entity(null, { b: field.link(ex('b'), Other).onDelete('cascade') })),
      }),
  ],
  ['Only field.link', () => field.iri(ex('a')).onDelete('cascade')],
  ['restrict, cascade, unlink', () => field.link(ex('a'), Other).onDelete('setNull' as never)],
  ['list cannot have unique', () => field.int(ex('a')).unique().list()],
  ['json cannot have unique', () => field.json(ex('a')).unique()],
  ['blob cannot have set', () => field.blob(ex('a')).set()],
  [
    'both default() and optional()',
    () => (field.int(ex('a')).default(() => 1) as never as ReturnType<typeof field.int>).optional(),
  ],
  ['one or more', () => field.link(ex('a'), [])],
])('a wrong definition is refused: %s', async (text, define) => {
  const store = await open();
  expect(await failureOf(() => collection(store, define() as never))).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(text),
  });
});
