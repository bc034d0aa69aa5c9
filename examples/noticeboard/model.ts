import { randomUUID } from 'node:crypto';
import { entity, field, type Select, type Selected } from 'quadrat/schema';
import { namespace, schema } from 'quadrat/vocab';

const ex = namespace('https://noticeboard.example/');

export const Member = entity(schema.Person, {
  name: field.string(schema.name),
  email: field.string(schema.email).unique(),
  session: field.string(ex('session')).unique(),
});

const Attachment = entity(null, {
  name: field.string(ex('fileName')),
  contents: field.blob(ex('contents')),
});

export const Notice = entity(ex('Notice'), {
  slug: field.string(schema.identifier).unique().default(randomUUID),
  title: field.string(schema.headline),
  text: field.string(schema.text),
  posted: field.time(schema.datePublished).default(() => new Date()),
  version: field.int(schema.version).default(1),
  author: field.link(schema.author, Member).onDelete('cascade'),
  attachment: field.embed(schema.associatedMedia, Attachment).optional(),
});

/** Neither selection reads an author's address or session, so no page can show them. */
export const SUMMARY = { slug: true, title: true, author: { name: true } } satisfies Select<typeof Notice>;
export const DETAILS = { ...SUMMARY, text: true, version: true, attachment: true } satisfies Select<
  typeof Notice
>;

export type Summary = Selected<typeof Notice, typeof SUMMARY>;
export type Details = Selected<typeof Notice, typeof DETAILS>;
