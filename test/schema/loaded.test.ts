import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { collection, decode, encode, entity, field } from '../../src/schema/index.ts';
import { codeOf, contentOf, ex } from '../support.ts';
import { Author, newAuthor, newPost, openBlog, Post, place } from './blog.ts';
import { id, Person, storeWith } from './entities.ts';

const [ada, bob, one] = [id('ada'), id('bob'), id('one')];
const titlesOf = ({ posts }: Author): string[] => posts.map(({ title }) => title).sort();
const undo = new Error('undo');

/** Its objects have nothing nested but their link. */
const Writer = entity(ex('Author'), {
  name: field.string(ex('name')),
  bio: field.string(ex('bio')).optional(),
});
const Note = entity(ex('Post'), {
  title: field.string(ex('title')),
  author: field.link(ex('author'), Writer),
});

test('a post does not put back its author, renamed or deleted since the load', async () => {
  const { store, authors } = await openBlog();
  const notes = collection(store, Note);
  const note = (await notes.get(one)) ?? expect.unreachable();
  await authors.update(ada, { name: 'Augusta' });
  await notes.save({ ...note, title: 'A' });
  expect(await notes.get(one)).toEqual({ id: one, title: 'A', author: { id: ada, name: 'Augusta' } });
  await authors.delete(ada);
  await notes.save({ ...note, title: 'B' });
  expect(await store.count({ subject: ex('ada') })).toBe(0);
  expect(await notes.get(one)).toEqual({ id: one, title: 'B', author: { id: ada } });
});

test('a spread of a link that has nothing nested is known by its place', async () => {
  const { store, authors, author } = await openBlog();
  const notes = collection(store, Note.extend(null, { tags: field.string(ex('tag')).set() }));
  const note = (await notes.get(one)) ?? expect.unreachable();
  await authors.update(ada, { name: 'Augusta' });
  await notes.save({ ...note, author: { ...note.author } });
  await notes.save({ ...note, author: { ...note.author, bio: 'B' } });
  expect(await author('ada')).toMatchObject({ name: 'Augusta', bio: 'B' });
});

test('a spread is known by the spread of its link', async () => {
  const { store, posts, post } = await openBlog();
  const Tagged = Writer.extend(null, { tags: field.string(ex('tag')).set() });
  const notes = collection(
    store,
    entity(ex('Post'), { title: field.string(ex('title')), author: field.link(ex('author'), Tagged) }),
  );
  const note = (await notes.get(one)) ?? expect.unreachable();
  await posts.update(one, { title: 'New' });
  await notes.save({ ...note, author: { ...note.author, name: 'Augusta' } });
  expect(await post('one')).toMatchObject({ title: 'New', author: { name: 'Augusta' } });
});

test.each<[string, (author: Author) => object, string[]]>([
  ['left alone', () => ({}), ['new', 'one', 'two']],
  ['spread', ({ posts }) => ({ posts: [...posts] }), ['new', 'one', 'two']],
  [
    'sorted and mapped',
    ({ posts }) => ({ posts: posts.toReversed().map((post) => ({ ...post })) }),
    ['new', 'one', 'two'],
  ],
  ['filtered', ({ posts }) => ({ posts: posts.filter(({ id }) => id !== one) }), ['new', 'two']],
  ['added to', ({ posts }) => ({ posts: [...posts, newPost('own', 'ada')] }), ['new', 'one', 'own', 'two']],
])(
  'an inverse field that is %s keeps a newer link, in a save and in an update',
  async (_, change, titles) => {
    for (const way of ['save', 'whole', 'named']) {
      const { authors, posts, author } = await openBlog();
      const loaded = await author('ada');
      await posts.save(newPost('new', 'ada'));
      const fields = { posts: loaded.posts, name: 'Augusta', ...change(loaded) };
      if (way === 'save') await authors.save({ ...loaded, ...fields });
      else await authors.update(ada, way === 'whole' ? { ...loaded, ...fields } : fields);
      expect([(await author('ada')).name, titlesOf(await author('ada'))]).toEqual(['Augusta', titles]);
    }
  },
);

test('a loaded post that is put into an inverse field moves there, unless it came with a new id', async () => {
  const { authors, author, post } = await openBlog();
  const loaded = await author('bob');
  await authors.save({ ...loaded, posts: [...loaded.posts, await post('one')] });
  expect([titlesOf(await author('ada')), titlesOf(await author('bob'))]).toEqual([['two'], ['one', 'three']]);
  await authors.save({ ...(await author('ada')), id: id('twin') });
  expect(await author('twin')).toMatchObject({
    ...newAuthor('ada'),
    id: id('twin'),
    homes: [{}, {}],
    posts: [],
    followers: [],
  });
  expect(titlesOf(await author('ada'))).toEqual(['two']);
});

test('a spread without an id is a new object, whose links are left alone', async () => {
  const { authors, posts, post } = await openBlog();
  const { id: _, ...fields } = await post('one');
  await authors.update(ada, { name: 'Augusta' });
  expect(await posts.get(await posts.save(fields))).toMatchObject({
    title: 'one',
    tags: ['t'],
    author: { name: 'Augusta' },
  });
});

test('update writes the fields that it names, whatever was loaded, and no unchanged link', async () => {
  const { authors, posts, post } = await openBlog();
  const loaded = await post('one');
  await posts.update(one, { title: 'New', tags: ['u'], author: { id: bob } });
  await authors.update(ada, { name: 'Augusta' });
  await posts.update(one, { title: loaded.title, tags: loaded.tags, author: loaded.author });
  expect(await post('one')).toMatchObject({ title: 'one', tags: ['t'], author: { name: 'Augusta' } });
});

test.each<[string, (post: Post) => Post]>([
  ['structuredClone', structuredClone],
  ['decode', (post) => decode(Post, encode(Post, post, 'json'), 'json') as Post],
  ['structuredClone of the link', (post) => ({ ...post, author: structuredClone(post.author) })],
  ['its own code', (post) => ({ ...post, author: newAuthor('ada') as unknown as Author })],
])('what the caller made with %s replaces what is stored', async (_, copy) => {
  const { authors, posts, author, post } = await openBlog();
  const loaded = await post('one');
  await authors.update(ada, { name: 'Augusta', tags: ['u'] });
  await posts.save(copy(loaded));
  expect(await author('ada')).toMatchObject({ name: 'ada', tags: ['t'] });
});

test('a loaded object is plain, and what comes from its JSON replaces what is stored', async () => {
  const { store, authors } = await openBlog();
  const notes = collection(store, Note);
  const note = (await notes.get(one)) ?? expect.unreachable();
  await notes.save(note);
  const plain = { id: one, title: 'one', author: { id: ada, name: 'ada' } };
  assert.deepEqual(note, plain);
  expect(inspect(note, { showHidden: true })).toBe(inspect(plain, { showHidden: true }));
  await authors.update(ada, { name: 'Augusta' });
  await notes.save(JSON.parse(JSON.stringify(note)));
  expect(await notes.get(one)).toStrictEqual(plain);
});

test('a save into another store or graph is a copy, and one from a snapshot into its store is not', async () => {
  const { store, authors, posts, author, post } = await openBlog();
  const snapshot = await store.snapshot();
  await authors.update(ada, { name: 'Augusta' });
  const past = await post('one', snapshot);
  for (const copies of [collection(await open(), Post), collection(store, Post, { graph: ex('g') })]) {
    await copies.save(past);
    expect([await copies.count(), (await copies.get(one))?.author?.name]).toEqual([3, 'ada']);
  }
  await posts.save({ ...past, title: 'A' });
  expect((await author('ada')).name).toBe('Augusta');
});

test('a deleted object that is saved comes back whole, and takes no post from another', async () => {
  const { authors, posts, author } = await openBlog();
  const loaded = await author('ada');
  await authors.delete(ada);
  await posts.update(one, { author: { id: bob } });
  await authors.save(loaded);
  const back = await author('ada');
  expect(back).toMatchObject({ ...newAuthor('ada'), homes: [{}, {}], followers: [{ id: bob }] });
  expect(titlesOf(back)).toEqual(['two']);
});

test('the parts of an object that came back are still those that others loaded', async () => {
  const { authors, author } = await openBlog();
  const [mine, theirs] = [await author('ada'), await author('ada')];
  await authors.delete(ada);
  for (const part of [theirs.address, ...theirs.homes]) part.zip = '1';
  for (const part of [mine.address, ...mine.homes]) part.city = 'Y';
  await authors.save(theirs);
  await authors.save(mine);
  const both = { zip: '1', city: 'Y' };
  expect(await author('ada')).toMatchObject({ address: both, homes: [both, both] });
});

test('a change that is taken back is written, through a spread too and without a wait', async () => {
  const { posts, post } = await openBlog();
  const loaded = await post('one');
  await posts.save({ ...loaded, title: 'A' });
  await posts.save(loaded);
  expect((await post('one')).title).toBe('one');
  const saves = ['B', 'ada'].map((name) => {
    loaded.author.name = name;
    return posts.save(loaded);
  });
  await Promise.all(saves);
  expect((await post('one')).author.name).toBe('ada');
});

test('the save of a copy does not make its source look changed where it is linked', async () => {
  const { authors, posts, author, post } = await openBlog();
  const loaded = await post('one');
  await authors.save({
    ...loaded.author,
    name: 'Augusta',
    posts: [...loaded.author.posts, newPost('new', 'ada')],
  });
  await posts.save({ ...loaded, title: 'A' });
  expect([(await author('ada')).name, titlesOf(await author('ada'))]).toEqual([
    'Augusta',
    ['A', 'new', 'two'],
  ]);
});

test('a spread overrules its source, which a cycle leads back to', async () => {
  const { authors, author } = await openBlog();
  const loaded = await author('ada');
  loaded.name = 'Augusta';
  loaded.tags.push('u');
  await authors.save({ ...loaded, name: 'ada', tags: ['v'] });
  expect(await author('ada')).toMatchObject({ name: 'ada', tags: ['v'] });
});

test('an object that mixes two loads is written where it differs from either', async () => {
  const { posts, post } = await openBlog();
  const old = await post('one');
  await posts.update(one, { written: new Date(1), title: 'New' });
  await posts.save({ ...(await post('one')), written: old.written });
  expect(await post('one')).toMatchObject({ title: 'New', written: new Date(0) });
});

test('copies in one save may change different fields, but not the same one differently', async () => {
  const { posts, author, post } = await openBlog();
  const [first, second] = [await post('one'), await post('two')];
  first.author.address.zip = '1';
  second.author.address.zip = '2';
  expect(await codeOf(posts.save([first, second]))).toBe('INVALID_VALUE');
  second.author.address = { ...first.author.address, zip: '0', city: 'Y' };
  await posts.save([first, second]);
  expect((await author('ada')).address).toEqual({ label: 'main', zip: '1', city: 'Y' });
});

test('a save that fails, or is undone with a transaction around its own, is written the next time', async () => {
  const { store, authors, posts, author, post } = await openBlog();
  const loaded = await post('one');
  loaded.author.bio = 'B';
  expect(await codeOf(posts.save(loaded, { signal: AbortSignal.abort() }))).toBe('ABORTED');
  const undone = store.transaction(async (outer) => {
    await outer.transaction((inner) => collection(inner, Post).save(loaded));
    throw undo;
  });
  await expect(undone).rejects.toBe(undo);
  await authors.update(ada, { name: 'Augusta', bio: 'C' });
  await posts.save(loaded);
  expect(await author('ada')).toMatchObject({ name: 'Augusta', bio: 'B' });
});

test.each([
  [false, 'Augusta'],
  [true, 'Unsaved'],
])('a load in an undone transaction counts as one unless it saw a write (%s)', async (writes, name) => {
  const { store, authors, posts, author, post } = await openBlog();
  let loaded = await post('two');
  const undone = store.transaction(async (tx) => {
    if (writes) await collection(tx, Author).update(ada, { name: 'Unsaved' });
    loaded = await post('one', tx);
    await collection(tx, Post).save({ ...loaded, title: 'A' });
    throw undo;
  });
  await expect(undone).rejects.toBe(undo);
  await authors.update(ada, { name: 'Augusta' });
  await posts.save({ ...loaded, title: 'A' });
  expect([(await post('one')).title, (await author('ada')).name]).toEqual(['A', name]);
});

test('a set of parts gains and loses only what the caller added and removed', async () => {
  const { store, authors, author } = await openBlog();
  const [mine, theirs] = [await author('ada'), await author('ada')];
  const without = ({ homes }: Author, label: string) => homes.filter((home) => home.label !== label);
  const other = { label: 'theirs', zip: '8', city: 'T' };
  await authors.save({ ...theirs, homes: [...without(theirs, 'h0'), other] });
  const count = await store.count();
  await authors.save({ ...mine, homes: [...without(mine, 'h1'), place('mine')] });
  expect((await author('ada')).homes.map(({ label }) => label).sort()).toEqual(['mine', 'theirs']);
  expect(await store.count()).toBe(count);
});

test('an inverse field within a part keeps a newer link', async () => {
  const store = await storeWith(':inn a :Inn; :room (:r) . :r :zip "1" . :a :staysIn :r .');
  const Room = entity(null, {
    zip: field.string(ex('zip')),
    guests: field.iri(ex('staysIn')).set().inverse(),
  });
  const inns = collection(store, entity(ex('Inn'), { rooms: field.embed(ex('room'), Room).list() }));
  const inn = (await inns.get(id('inn'))) ?? expect.unreachable();
  await store.add({ subject: ex('b'), predicate: ex('staysIn'), object: ex('r') });
  inn.rooms[0].zip = '2';
  inn.rooms.push({ zip: '3', guests: [] });
  await inns.save(inn);
  expect((await inns.get(inn.id))?.rooms).toEqual([{ zip: '2', guests: [id('a'), id('b')] }, inn.rooms[1]]);
});

test('a shared part is not changed for its other owner, and other spellings do not look changed', async () => {
  const store = await storeWith(`_:p :zip "1" . :a a :Person; :name "A"; :address _:p; :peer :b .
    :b a :Person; :name "B"; :address _:p; :age "007"^^xsd:int .`);
  const people = collection(store, Person);
  const a = (await people.get(id('a'))) ?? expect.unreachable();
  await people.update(id('b'), { age: 8 });
  const before = await contentOf(store);
  await people.save(a);
  expect(await contentOf(store)).toEqual(before);
  await people.save({ ...a, address: { ...a.address, zip: '2' } });
  expect(await people.get(a.id)).toMatchObject({
    address: { zip: '2' },
    peer: { age: 8, address: { zip: '1' } },
  });
});

test('a loaded object may be saved through an entity that extends its own', async () => {
  const { store, posts, author } = await openBlog();
  const loaded = await author('ada');
  await posts.save(newPost('new', 'ada'));
  const editors = collection(store, Author.extend(ex('Editor'), { desk: field.int(ex('desk')) }));
  await editors.save({ ...loaded, desk: 4 });
  expect(await editors.get(ada)).toMatchObject({ desk: 4, posts: [{}, {}, {}] });
});

test('what validation gives is saved as its input would be', async () => {
  const { authors, posts, author, post } = await openBlog();
  const checked = (input: unknown) => (Post['~standard'].validate(input) as { value: Post }).value;
  const loaded = await post('one');
  await authors.update(ada, { name: 'Augusta' });
  await posts.save(newPost('four', 'ada'));
  await posts.delete(id('two'));
  await posts.update(one, { body: 'theirs' });
  await posts.save(checked(loaded));
  await posts.save(checked({ ...loaded, title: 'A' }));
  const edited = checked(loaded) as typeof loaded;
  edited.title = 'B';
  edited.author.tags.push('u');
  await posts.save(edited);
  expect(await post('one')).toMatchObject({
    title: 'B',
    body: 'theirs',
    author: { name: 'Augusta', tags: ['t', 'u'] },
  });
  expect(titlesOf(await author('ada'))).toEqual(['B', 'four']);
});

test('the copies of an object that two paths lead to do not undo one another', async () => {
  const { authors, author } = await openBlog();
  await authors.update(ada, { follows: [{ id: bob }] });
  let state = await author('ada');
  const edit = async (path: 'follows' | 'followers', change: Partial<Author>) => {
    state = { ...state, [path]: [{ ...state[path][0], ...change }] };
    await authors.save(state);
  };
  await edit('follows', { name: 'Robert' });
  await edit('followers', { bio: 'B' });
  expect(await author('bob')).toMatchObject({ name: 'Robert', bio: 'B' });
  await edit('followers', { name: 'Bobby' });
  await edit('follows', { tags: [] });
  expect(await author('bob')).toMatchObject({ name: 'Bobby', bio: 'B', tags: [] });
  await edit('follows', { name: 'bob' });
  expect(await author('bob')).toMatchObject({ name: 'bob', bio: 'B' });
});

test('an object that was given the fields of a later load can be changed back to those of the first', async () => {
  const { authors, author } = await openBlog();
  const loaded = await author('bob');
  await authors.update(bob, { name: 'Robert', tags: ['u'] });
  Object.assign(loaded, await author('bob'));
  loaded.name = 'bob';
  loaded.tags.splice(0, 1, 't');
  await authors.save(loaded);
  expect(await author('bob')).toMatchObject({ name: 'bob', tags: ['t'] });
});

test('a chain of saved spreads stays known when it shares nothing with the load any more', async () => {
  const { store, posts, post } = await openBlog();
  const Slim = entity(ex('Post'), {
    body: field.string(ex('body')),
    tags: field.string(ex('tag')).set(),
    written: field.time(ex('written')),
  });
  const slim = collection(store, Slim);
  const tagged = { ...((await slim.get(one)) ?? expect.unreachable()), tags: ['u'] };
  await slim.save(tagged);
  await posts.update(one, { body: 'theirs' });
  await slim.save({ ...tagged, written: new Date(5) });
  expect(await post('one')).toMatchObject({ body: 'theirs', tags: ['u'], written: new Date(5) });
});
