import { randomBytes } from 'node:crypto';
import { open, type Store } from '../../../dist/bundle/index.js';
import {
  type Collection,
  collection,
  entity,
  field,
  type OrderBy,
  type Where,
} from '../../../dist/bundle/schema.js';
import { namespace } from '../../../dist/bundle/vocab.js';
import { AUTHORS, authorNumbered, type Calls, PAGE, postNumbered } from './data.ts';

const ex = namespace('https://blog.example/');

const Author = entity(ex('Author'), {
  name: field.string(ex('name')),
  email: field.string(ex('email')).unique(),
});

const Post = entity(ex('Post'), {
  title: field.string(ex('title')),
  slug: field.string(ex('slug')).unique(),
  status: field.string(ex('status')),
  views: field.int(ex('views')),
  published: field.time(ex('published')),
  author: field.link(ex('author'), Author),
  attachment: field.bytes(ex('attachment')).optional(),
});

export interface Listing {
  readonly orderBy?: OrderBy<typeof Post>;
  readonly where?: Where<typeof Post>;
}

export const NEWEST: Listing = { orderBy: { published: 'desc' } };

const SELECT = { title: true, published: true, author: { name: true } } as const;

/** The oldest `attached` posts get a megabyte each. */
export async function fillQuadrat(folder: string, count: number, attached: number): Promise<void> {
  const store = await open(folder);
  await collection(store, Author).save(Array.from({ length: AUTHORS }, (_, at) => authorNumbered(at)));
  const posts = collection(store, Post);
  const rows = Array.from({ length: count }, (_, at) => postNumbered(at));
  await posts.save(rows.map((row) => ({ ...row, author: { id: row.author } })));
  for (const { id } of rows.sort((a, b) => +a.published - +b.published).slice(0, attached))
    await posts.update(id, { attachment: new Uint8Array(randomBytes(1_000_000)) });
  await store.close();
}

export class Blog {
  readonly store: Store;
  readonly #posts: Collection<typeof Post>;

  constructor(store: Store) {
    this.store = store;
    this.#posts = collection(store, Post);
  }

  async page(
    listing: Listing,
    after?: string,
    limit = PAGE,
  ): Promise<{ ids: string[]; next: string | undefined }> {
    const { items, next } = await this.#posts.page({ ...listing, select: SELECT, limit, after });
    return { ids: items.map(({ id }) => id), next };
  }

  /** The cursor after so many posts. */
  async cursorAfter(listing: Listing, count: number): Promise<string | undefined> {
    return (await this.#posts.page({ ...listing, select: {}, limit: count })).next;
  }

  /** Changes every key of a post. */
  edit(at: number, round: number): Promise<void> {
    const { title, views, published } = postNumbered(at + round * 1_000_000);
    return this.#posts.update(postNumbered(at).id, { title, views, published });
  }

  /** `numbers` are those of the posts that pages will start after. */
  async calls(numbers: readonly number[]): Promise<Calls> {
    const posts = this.#posts;
    const cursors = new Map<number, string | undefined>();
    for (const at of numbers) {
      const where = { published: { lte: postNumbered(at).published } };
      cursors.set(at, await this.cursorAfter({ ...NEWEST, where }, 1));
    }
    const idsOf = (post: { id: string } | undefined): string[] => (post ? [post.id] : []);
    return {
      byId: async (at) => idsOf(await posts.get(postNumbered(at).id, { depth: 0 })),
      bySlug: async (at) => idsOf(await posts.get({ slug: postNumbered(at).slug }, { depth: 0 })),
      pageWithAuthors: async (at) => (await this.page(NEWEST, cursors.get(at))).ids,
    };
  }
}
