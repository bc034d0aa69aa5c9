// Compiled by entity.test.ts, never run.
import type { Store, StoredBytes } from '../../src/index.ts';
import {
  type AnyEntity,
  type Collection,
  collection,
  decode,
  type EntityOf,
  entity,
  type FindOptions,
  field,
  type Infer,
  isOf,
  type Loaded,
  type Patch,
  type Reference,
  type Select,
  type Valid,
  type Where,
} from '../../src/schema/index.ts';
import { schema } from '../../vocab/index.ts';

declare const store: Store;
declare const maybe: string | undefined;
declare const flag: boolean;

/** Compiles only for the very same type, so `any` does not pass. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;

const User = entity(schema.Person, {
  name: field.string(schema.name),
  email: field.string(schema.email).unique(),
  get posts() {
    return field.link(schema.author, Post).set().inverse().onDelete('cascade');
  },
});
const Firm = entity(schema.Organization, { legalName: field.string(schema.legalName) });
const Post = entity(schema.Article, {
  title: field.string(schema.name),
  draft: field.bool(schema.isFamilyFriendly).default(false),
  views: field.int(schema.position).default(0),
  price: field.decimal(schema.price).optional(),
  created: field.time(schema.dateCreated).default(() => new Date()),
  tags: field.string(schema.keywords).set(),
  summary: field.text(schema.abstract).optional(),
  names: field.langMap(schema.alternateName),
  aliases: field.langMap(schema.alternativeHeadline).set(),
  cover: field.blob(schema.image).optional(),
  meaning: field.vector(schema.encoding, 3).optional(),
  place: field
    .embed(
      schema.location,
      entity(null, { zip: field.string(schema.postalCode), town: field.string(schema.name) }),
    )
    .optional(),
  author: field.link(schema.author, User),
  get sponsor() {
    return field.link(schema.sponsor, [User, Firm]).optional().onDelete('unlink');
  },
});
type Post = Infer<typeof Post>;
const [posts, users] = [collection(store, Post), collection(store, User)];

same<Post['names'], Record<string, string>>(true);
same<Post['aliases'], Record<string, string[]>>(true);
same<
  [Post['cover'], Post['meaning'], Post['summary'], Post['created']],
  [StoredBytes | undefined, Float32Array | undefined, string | undefined, Date]
>(true);
same<Post['sponsor'], Infer<typeof User> | Infer<typeof Firm> | undefined>(true);

declare const sponsor: NonNullable<Post['sponsor']>;
export const label: string = isOf(sponsor, Firm) ? sponsor.legalName : sponsor.email;
export const other: string = 'email' in sponsor ? sponsor.name : sponsor.legalName;

const page = await posts.page({
  where: {
    OR: [{ title: { contains: 'tea', ignoreCase: true } }, { tags: { some: { eq: 'green' } } }],
    NOT: { draft: true },
  },
  select: { title: true, author: { name: true } },
  orderBy: { created: 'desc' },
  limit: 20,
  after: maybe,
});
same<typeof page.items, { id: string; title: string; author: { id: string; name: string } }[]>(true);
same<typeof page.next, string | undefined>(true);

const [narrow] = await posts
  .find({ select: { views: flag, tags: true, draft: false, place: { zip: true }, author: true }, depth: 0 })
  .toArray();
same<
  typeof narrow,
  { id: string; views?: number; tags: string[]; place?: { zip: string }; author: Reference }
>(true);
const sponsored = await posts.get('urn:a', { select: { sponsor: { name: true, legalName: true } } });
same<
  NonNullable<typeof sponsored>['sponsor'],
  { id: string; name: string } | { id: string; legalName: string } | undefined
>(true);
if (sponsored?.sponsor && isOf(sponsored.sponsor, User)) sponsored.sponsor.name;
const whole = await posts.find({ where: { title: 'a' } }).first();
same<typeof whole, Post | undefined>(true);
const shallow = await posts.find<1>({ depth: 1 }).first();
same<typeof shallow, Loaded<typeof Post, 1> | undefined>(true);
const summary = { title: true } satisfies Select<typeof Post>;
for await (const live of posts.watch({ select: summary }))
  same<typeof live, { id: string; title: string }[]>(true);

posts.find({
  where: {
    names: { en: { startsWith: 'C' } },
    author: { posts: { every: { views: { gt: 1 } } } },
    sponsor: { legalName: 'A' },
  },
});
posts.find({
  where: {
    title: { search: 'tea' },
    ...(maybe === undefined ? {} : { summary: maybe }),
    ...(maybe ? { tags: maybe } : {}),
  },
});
const built: Where<typeof Post>[] = [];
posts.count({ where: { AND: built, created: { lt: new Date() }, place: { OR: [{ zip: '1' }] } } });
posts.find({ where: flag ? { title: 'a' } : undefined });
posts.find({ where: flag ? { title: 'a' } : { views: 1 } });
declare const options: FindOptions<typeof Post>;
const typed = await posts.find(options).first();
same<typeof typed, Post | undefined>(true);

export function generic<E extends AnyEntity>(
  objects: Collection<E>,
  where: Where<E>,
  patch: Patch<E>,
  all: FindOptions<E>,
) {
  return [
    objects.find({ where }),
    objects.find(all),
    objects.count({ where }),
    objects.update('urn:a', patch, { if: where }),
  ];
}

await users.get({ email: 'a@b' });
await users.upsert({ where: { email: 'a@b' }, create: { name: 'A', email: 'a@b' }, update: { name: 'A' } });
await posts.create({
  title: 'T',
  author: { id: 'urn:a' },
  cover: new Blob(['a']),
  meaning: [1, 2, 3],
  sponsor: { legalName: 'F' },
});
await posts.update(
  'urn:a',
  { views: { increment: 1 }, price: { increment: '0.5' }, tags: { add: ['a'], remove: ['b'] } },
  { if: { views: 3 } },
);
await users.update('urn:a', { posts: { remove: [whole as Post] } });
if (whole) await posts.save(whole);
const tally = await posts.countBy('summary');
same<(typeof tally)[0]['value'], string | undefined>(true);
const byDraft = await posts.countBy('draft', { where: { views: 1 } });
same<(typeof byDraft)[0]['value'], boolean>(true);
const list = decode([Firm], '[]', 'json');
same<typeof list, Valid<typeof Firm>[]>(true);

// @ts-expect-error A condition may not be undefined.
posts.find({ where: { title: maybe } });
// @ts-expect-error Nor may a test.
posts.page({ where: { title: { contains: maybe } } });
// @ts-expect-error At any depth.
posts.count({ where: { OR: [{ views: 1 }, { author: { name: undefined } }] } });
// @ts-expect-error In any call.
posts.deleteMany({ where: { title: maybe } });
// @ts-expect-error Also in `if`.
posts.update('urn:a', {}, { if: { title: maybe } });
// @ts-expect-error The `where` of a write is required.
posts.deleteMany({});
// @ts-expect-error There is no such field, even beside one that there is.
posts.find({ where: { title: 'a', titel: 'a' } });
// @ts-expect-error Nor within a combination.
posts.find({ where: { OR: [{ title: 'a', titel: 'a' }] } });
// @ts-expect-error Nor in a selection.
posts.find({ select: { title: true, titel: true } });
// @ts-expect-error Nor in that of a link.
posts.find({ select: { author: { name: true, nmae: true } } });
// @ts-expect-error It was not selected.
page.items[0].views;
// @ts-expect-error A number has no parts.
posts.find({ where: { views: { contains: '1' } } });
// @ts-expect-error One value has no items.
posts.find({ where: { title: { some: 'a' } } });
// @ts-expect-error The name is not unique.
users.get({ name: 'A' });
// @ts-expect-error Text cannot be incremented.
posts.update('urn:a', { title: { increment: '1' } });
// @ts-expect-error A blob gives no order.
posts.find({ orderBy: 'cover' });
// @ts-expect-error The function gives no Date.
field.time(schema.dateCreated).default(() => 5);

interface Page {
  id: string;
  names: Record<string, string>;
  aliases: Record<string, string[]>;
  scan?: StoredBytes;
  meaning: Float32Array;
  owner: { id: string; legalName: string } | { id: string; nick: string };
}
export const Page: EntityOf<Page> = entity(schema.WebPage, {
  names: field.langMap(schema.name),
  aliases: field.langMap(schema.alternateName).set(),
  scan: field.blob(schema.image).optional(),
  meaning: field.vector(schema.encoding),
  owner: field.link(schema.creator, [
    Firm,
    entity(schema.Person, { nick: field.string(schema.name).unique() }),
  ]),
});
