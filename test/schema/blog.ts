/** Authors and their posts, with a field of each kind that can be changed in place. */
import { lang, open, type Reader, type Store } from '../../src/index.ts';
import {
  type Collection,
  collection,
  entity,
  field,
  type Infer,
  type Input,
} from '../../src/schema/index.ts';
import { ex } from '../support.ts';
import { id } from './entities.ts';

const Place = entity(null, {
  label: field.string(ex('label')),
  zip: field.string(ex('zip')),
  city: field.string(ex('city')),
});

export const Author = entity(ex('Author'), {
  name: field.string(ex('name')),
  bio: field.string(ex('bio')).optional(),
  joined: field.time(ex('joined')),
  seen: field.time(ex('seen')),
  avatar: field.bytes(ex('avatar')),
  settings: field.json(ex('settings')),
  motto: field.lang(ex('motto')),
  tags: field.string(ex('tag')).set(),
  steps: field.string(ex('steps')).list(),
  address: field.embed(ex('address'), Place),
  homes: field.embed(ex('home'), Place).set(),
  route: field.embed(ex('route'), Place).list(),
  get posts() {
    return field.link(ex('author'), Post).set().inverse();
  },
  get follows() {
    return field.link(ex('follows'), Author).set();
  },
  get followers() {
    return field.link(ex('follows'), Author).set().inverse();
  },
});
export type Author = Infer<typeof Author>;

export const Post = entity(ex('Post'), {
  title: field.string(ex('title')),
  body: field.string(ex('body')),
  tags: field.string(ex('tag')).set(),
  written: field.time(ex('written')),
  get author() {
    return field.link(ex('author'), Author).optional();
  },
});
export type Post = Infer<typeof Post>;

export const place = (label: string) => ({ label, zip: '0', city: 'X' });

export const newAuthor = (name: string) =>
  ({
    id: id(name),
    name,
    joined: new Date(0),
    seen: new Date(0),
    avatar: new Uint8Array(name === 'ada' ? 3000 : 3),
    settings: { theme: { hue: '0' } },
    motto: lang('0', 'en'),
    tags: ['t'],
    steps: ['s'],
    address: place('main'),
    homes: [place('h0'), place('h1')],
    route: [place('r0'), place('r1')],
  }) satisfies Input<typeof Author>;

export const newPost = (title: string, author: string) => ({
  id: id(title),
  title,
  body: '0',
  tags: ['t'],
  written: new Date(0),
  author: { id: id(author) },
});

export interface Blog {
  readonly store: Store;
  readonly authors: Collection<typeof Author>;
  readonly posts: Collection<typeof Post>;
  author(name: string, from?: Reader): Promise<Author>;
  post(title: string, from?: Reader): Promise<Post & { author: Author }>;
}

/** Ada has written `one` and `two`, and Bob, who follows her, `three`. */
export async function openBlog(): Promise<Blog> {
  const store = await open();
  const [authors, posts] = [collection(store, Author), collection(store, Post)];
  await authors.save([newAuthor('ada'), { ...newAuthor('bob'), follows: [{ id: id('ada') }] }]);
  await posts.save([newPost('one', 'ada'), newPost('two', 'ada'), newPost('three', 'bob')]);
  return {
    store,
    authors,
    posts,
    author: async (name, from = store) => (await collection(from, Author).get(id(name))) as Author,
    post: async (title, from = store) =>
      (await collection(from, Post).get(id(title))) as Post & { author: Author },
  };
}
