/** Several callers load, edit and save at once. The model is a table of cells, to which each save applies its edits. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Reader, Store, Transaction } from '../../src/index.ts';
import { collection } from '../../src/schema/index.ts';
import { holds } from '../support.ts';
import { Author, openBlog, Post } from './blog.ts';
import { id } from './entities.ts';

type Thing = Record<string | number, unknown>;
type Path = readonly (string | number)[];
type Step = (old: never) => unknown;

const AUTHORS = [id('ada'), id('bob')];
const POSTS = [id('one'), id('two'), id('three')];
const IDS = [...AUTHORS, ...POSTS];
const LINKS = ['author', 'posts', 'follows', 'followers'];

const objectsOf = (source: Reader, of: string) =>
  collection(source as Store, (AUTHORS.includes(of) ? Author : Post) as typeof Post);

/** A value that can be edited: how to read it, to copy its holder with a new one, and to set it in place. */
interface Cell {
  readonly path: (object: Thing) => Path;
  readonly read?: Step;
  readonly make?: (text: string, old: never) => unknown;
  readonly mutate?: (text: string, old: never) => unknown;
}

const at = (...path: Path): Cell => ({ path: () => path });
const inPart = (name: string, label: string, key: string): Cell => ({
  path: (object) => [name, (object[name] as Thing[]).findIndex((part) => part.label === label), key],
});

const POST_CELLS: Record<string, Cell> = { title: at('title'), body: at('body') };
const AUTHOR_CELLS: Record<string, Cell> = {
  name: at('name'),
  bio: at('bio'),
  hue: at('settings', 'theme', 'hue'),
  motto: at('motto', 'value'),
  zip: at('address', 'zip'),
  city: at('address', 'city'),
  homeZip: inPart('homes', 'h0', 'zip'),
  homeCity: inPart('homes', 'h0', 'city'),
  otherZip: inPart('homes', 'h1', 'zip'),
  firstStop: inPart('route', 'r0', 'city'),
  lastStop: inPart('route', 'r1', 'city'),
  seen: {
    ...at('seen'),
    read: (date: Date) => String(date.getTime()),
    make: (text) => new Date(Number(text)),
    mutate: (text, date: Date) => date.setTime(Number(text)),
  },
  avatar: {
    ...at('avatar'),
    read: (bytes: Uint8Array) => String(bytes.at(-1)),
    make: (text, bytes: Uint8Array) => bytes.with(-1, Number(text)),
    mutate: (text, bytes: Uint8Array) => bytes.set([Number(text)], bytes.length - 1),
  },
  steps: {
    ...at('steps'),
    read: (steps: string[]) => steps.at(-1),
    make: (text, steps: string[]) => [...steps.slice(0, 1), text],
    mutate: (text, steps: string[]) => steps.splice(1, 1, text),
  },
};
const cellsOf = (of: string): [string, Cell][] =>
  Object.entries(AUTHORS.includes(of) ? AUTHOR_CELLS : POST_CELLS);

const follow = (object: unknown, path: Path): unknown =>
  path.reduce((from: unknown, key) => (from as Thing)[key], object);

function spreadWith(object: unknown, [key, ...rest]: Path, change: Step): unknown {
  if (key === undefined) return change(object as never);
  const inner = spreadWith((object as Thing)[key], rest, change);
  if (!Array.isArray(object)) return { ...(object as Thing), [key]: inner };
  return object.map((item, index) => (index === key ? inner : { ...item }));
}

/** One object: the text of each cell, and as `field item` what its sets and links hold. */
interface Row {
  readonly cells: Map<string, unknown>;
  readonly members: Set<string>;
}

function rowOf(object: Thing): Row {
  const cells = cellsOf(object.id as string).map(([name, { path, read = (value: unknown) => value }]) => {
    return [name, read(follow(object, path(object)) as never)] as const;
  });
  const members = ['tags', ...LINKS].flatMap((name) =>
    [object[name] ?? []].flat().map((item) => `${name} ${(item as Thing).id ?? item}`),
  );
  return { cells: new Map(cells), members: new Set(members) };
}

const OPPOSITE: Record<string, string> = {
  author: 'posts',
  posts: 'author',
  follows: 'followers',
  followers: 'follows',
};

/** What the store should hold. An id that has no cells is deleted, but may still be linked to. */
class Model {
  readonly rows = new Map<string, Row>();

  row(of: string): Row {
    return this.rows.get(of) as Row;
  }

  has(of: string): boolean {
    return this.row(of).cells.size > 0;
  }

  set(of: string, member: string, isThere: boolean): void {
    const [name, other] = member.split(' ');
    this.row(of).members[isThere ? 'add' : 'delete'](member);
    if (name !== 'tags') this.row(other).members[isThere ? 'add' : 'delete'](`${OPPOSITE[name]} ${of}`);
  }

  authorOf(post: string): string | undefined {
    return [...this.row(post).members].find((member) => member.startsWith('author '));
  }

  delete(of: string): void {
    if (!this.has(of)) return;
    this.row(of).cells.clear();
    for (const member of this.row(of).members) this.set(of, member, false);
  }

  /** Each edit is an object as its caller got it, and as the caller saves it. */
  save(edits: readonly (readonly [of: string, before: Row, after: Row])[]): void {
    const gone = new Set(edits.map(([of]) => of).filter((of) => !this.has(of)));
    const isInverse = (member: string): boolean => /^(?:posts|followers) /.test(member);
    for (const [of, before, after] of edits) {
      for (const [name, text] of after.cells)
        if (gone.has(of) || text !== before.cells.get(name)) this.row(of).cells.set(name, text);
      for (const member of before.members) if (!after.members.has(member)) this.set(of, member, false);
    }
    for (const inverse of [false, true]) {
      for (const [of, before, after] of edits) {
        for (const member of [...after.members].filter((each) => isInverse(each) === inverse)) {
          const isMade = !before.members.has(member);
          if (isMade || gone.has(of)) this.#add(of, member, isMade, inverse);
        }
      }
    }
  }

  #add(of: string, member: string, isMade: boolean, isInverse: boolean): void {
    const [name, other] = member.split(' ');
    if (isInverse && !this.has(other)) return;
    const post = { author: of, posts: other }[name];
    const rival = post && this.authorOf(post);
    if (rival && isInverse && !isMade) return;
    if (rival) this.set(post, rival, false);
    this.set(of, member, true);
  }
}

class Caller {
  readonly id: string;
  #root: Thing;
  readonly #spreads: boolean;
  /** The objects that it may edit, as it last loaded or saved them. */
  readonly #before = new Map<string, Row>();
  readonly #field: 'author' | 'posts';

  constructor(root: Thing, spreads: boolean) {
    this.id = root.id as string;
    this.#root = root;
    this.#spreads = spreads;
    this.#field = AUTHORS.includes(this.id) ? 'posts' : 'author';
    for (const object of [root, root[this.#field] ?? []].flat() as Thing[])
      if (Object.keys(object).length > 1) this.#before.set(object.id as string, rowOf(object));
  }

  editCell(which: number, cell: number, text: string): void {
    const of = this.#pick(which);
    const [, { path, make = (value: string) => value, mutate }] = cellsOf(of)[cell % cellsOf(of).length];
    const whole = [...this.#pathTo(of), ...path(this.#object(of))];
    if (mutate && !this.#spreads) mutate(text, follow(this.#root, whole) as never);
    else this.#set(whole, (old) => make(text, old));
  }

  toggleTag(which: number, tag: string): void {
    this.#toggle([...this.#pathTo(this.#pick(which)), 'tags'], tag, (each) => each === tag);
  }

  toggleLink(other: Thing, isInverse: boolean): void {
    const isAuthor = AUTHORS.includes(other.id as string);
    if (this.#field === 'author' && !isAuthor) return;
    const name = this.#field === 'posts' && isAuthor ? (isInverse ? 'followers' : 'follows') : this.#field;
    // What is no longer linked would not be saved.
    const lost = name === 'author' ? (this.#root.author as Thing | undefined)?.id : other.id;
    if (other.id === this.id || this.#edits().some(([of]) => of === lost)) return;
    this.#before.delete(lost as string);
    if (name === 'author') this.#set([name], () => other);
    else this.#toggle([name], other, (each) => (each as Thing).id === other.id);
  }

  async save(source: Store | Transaction, way: string): Promise<void> {
    const objects = objectsOf(source, this.id);
    if (way === 'update' && (await objects.get(this.id, { depth: 0 })))
      await objects.update(this.id, this.#root);
    else await objects.save((way === 'array' ? [this.#root] : this.#root) as never);
  }

  hasSaved(model: Model): void {
    const edits = this.#edits();
    model.save(edits);
    for (const [of, , after] of edits) this.#before.set(of, after);
  }

  #edits(): [string, Row, Row][] {
    const text = ({ cells, members }: Row): string => JSON.stringify([[...cells], [...members].sort()]);
    return [...this.#before]
      .map(([of, before]): [string, Row, Row] => [of, before, rowOf(this.#object(of))])
      .filter(([of, before, after]) => of === this.id || text(before) !== text(after));
  }

  #pick(which: number): string {
    return [...this.#before.keys()][which % this.#before.size];
  }

  #pathTo(of: string): Path {
    if (of === this.id) return [];
    if (this.#field === 'author') return ['author'];
    return ['posts', (this.#root.posts as Thing[]).findIndex((post) => post.id === of)];
  }

  #object(of: string): Thing {
    return follow(this.#root, this.#pathTo(of)) as Thing;
  }

  #set(path: Path, change: Step): void {
    if (this.#spreads) this.#root = spreadWith(this.#root, path, change) as Thing;
    else
      (follow(this.#root, path.slice(0, -1)) as Thing)[path[path.length - 1]] = change(
        follow(this.#root, path) as never,
      );
  }

  #toggle(path: Path, item: unknown, isIt: (each: unknown) => boolean): void {
    const items = follow(this.#root, path) as unknown[];
    const index = items.findIndex(isIt);
    if (this.#spreads)
      this.#set(path, () => (index < 0 ? [item, ...items] : items.filter((each) => !isIt(each))));
    else if (index < 0) items.push(item);
    else items.splice(index, 1);
  }
}

const anyId = fc.constantFrom(...IDS);
const anyLoad = fc.record({
  of: anyId,
  depth: fc.constantFrom(undefined, undefined, 0, 1, 2),
  from: fc.constantFrom('get', 'find', 'snapshot', 'transaction'),
  spreads: fc.boolean(),
});
const kind = <Kind extends string>(name: Kind) => fc.constant(name);
/** So few values that a change is often taken back. */
const anyText = fc.constantFrom('0', '1', '2');
const anyAction = fc.oneof(
  { weight: 1, arbitrary: fc.record({ kind: kind('load'), load: anyLoad }) },
  {
    weight: 8,
    arbitrary: fc.record({ kind: kind('cell'), which: fc.nat(2), cell: fc.nat(13), text: anyText }),
  },
  { weight: 2, arbitrary: fc.record({ kind: kind('tag'), which: fc.nat(2), text: anyText }) },
  { weight: 3, arbitrary: fc.record({ kind: kind('link'), of: anyId, isInverse: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ kind: kind('delete'), of: anyId }) },
  {
    weight: 6,
    arbitrary: fc.record({
      kind: kind('save'),
      way: fc.constantFrom('save', 'array', 'update'),
      within: fc.constantFrom('store', 'store', 'committed', 'undone'),
    }),
  },
);

type Load = typeof anyLoad extends fc.Arbitrary<infer Shape> ? Shape : never;

async function callerOf(store: Store, { of, depth, from, spreads }: Load): Promise<Caller | undefined> {
  const get = (source: Reader) => objectsOf(source, of).get(of, { depth });
  await using snapshot = await store.snapshot();
  const ways = {
    get: () => get(store),
    find: async () => (await objectsOf(store, of).find({ depth }).toArray()).find((each) => each.id === of),
    snapshot: () => get(snapshot),
    transaction: () => store.transaction(get),
  };
  const root = await ways[from]();
  return root && new Caller(root as Thing, spreads);
}

async function rowsIn(store: Store): Promise<Map<string, Row>> {
  const objects = await Promise.all(IDS.map((of) => objectsOf(store, of).get(of, { depth: 0 })));
  return new Map(objects.flatMap((object) => (object ? [[object.id, rowOf(object)]] : [])));
}

test('of callers who load, edit and save at once, each stores all its changes and no others', async () => {
  const anyScript = fc.array(fc.tuple(fc.nat(2), anyAction), { minLength: 1, maxLength: 50, size: 'max' });
  await holds(
    fc.asyncProperty(fc.tuple(anyLoad, anyLoad, anyLoad), anyScript, async (loads, script) => {
      const { store } = await openBlog();
      const model = new Model();
      for (const [of, row] of await rowsIn(store)) model.rows.set(of, row);
      const callers = await Promise.all(loads.map((load) => callerOf(store, load)));
      for (const [who, action] of script) {
        const caller = callers[who] as Caller;
        if (action.kind === 'load') callers[who] = (await callerOf(store, action.load)) ?? caller;
        if (action.kind === 'cell') caller.editCell(action.which, action.cell, action.text);
        if (action.kind === 'tag') caller.toggleTag(action.which, action.text);
        if (action.kind === 'link') {
          const other = await objectsOf(store, action.of).get(action.of, { depth: 0 });
          if (other) caller.toggleLink(other, action.isInverse);
        }
        if (action.kind === 'delete') {
          await objectsOf(store, action.of).delete(action.of);
          model.delete(action.of);
        }
        if (action.kind !== 'save') continue;
        const save = (source: Store | Transaction) => caller.save(source, action.way);
        if (action.within === 'undone') {
          const undone = store.transaction((tx) => save(tx).then(() => Promise.reject(new Error('undo'))));
          await expect(undone).rejects.toThrow('undo');
        } else {
          await (action.within === 'store' ? save(store) : store.transaction(save));
          caller.hasSaved(model);
        }
        expect(await rowsIn(store)).toEqual(new Map([...model.rows].filter(([of]) => model.has(of))));
      }
    }),
    40,
  );
});
