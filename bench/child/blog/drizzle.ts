import { and, desc, eq, gt, lt, lte, or, type Placeholder, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { openSqlite } from '../sqlite.ts';
import { AUTHORS, authorNumbered, type Calls, PAGE, postNumbered } from './data.ts';

const authors = sqliteTable('authors', {
  id: text().primaryKey(),
  name: text().notNull(),
  email: text().notNull(),
});

const posts = sqliteTable('posts', {
  id: text().primaryKey(),
  title: text().notNull(),
  slug: text().notNull(),
  status: text().notNull(),
  views: integer().notNull(),
  published: integer({ mode: 'timestamp_ms' }).notNull(),
  author: text().notNull(),
});

const TABLES = `
  CREATE TABLE authors (id TEXT PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE) WITHOUT ROWID;
  CREATE TABLE posts (id TEXT PRIMARY KEY, title TEXT NOT NULL, slug TEXT NOT NULL UNIQUE, status TEXT NOT NULL,
    views INTEGER NOT NULL, published INTEGER NOT NULL, author TEXT NOT NULL) WITHOUT ROWID;
  CREATE INDEX newest ON posts (published DESC, id);`;

export function fillSqlite(folder: string, count: number): void {
  const database = openSqlite(folder).exec(TABLES);
  drizzle(database).transaction((transaction) => {
    for (let at = 0; at < AUTHORS; at++) transaction.insert(authors).values(authorNumbered(at)).run();
    for (let at = 0; at < count; at++) transaction.insert(posts).values(postNumbered(at)).run();
  });
  database.close();
}

/** The calls as they are usually written, and with statements that are prepared once. */
export function drizzleCalls(folder: string): { plain: Calls; prepared: Calls } {
  const db = drizzle(openSqlite(folder));
  const idsOf = (rows: readonly { id: string }[]): string[] => rows.map(({ id }) => id);
  const one = (column: typeof posts.id | typeof posts.slug, value: string | Placeholder) =>
    db.select().from(posts).where(eq(column, value));
  const page = (published: Date | Placeholder, id: string | Placeholder) =>
    db
      .select({
        id: posts.id,
        title: posts.title,
        published: posts.published,
        author: { id: authors.id, name: authors.name },
      })
      .from(posts)
      .innerJoin(authors, eq(authors.id, posts.author))
      .where(and(lte(posts.published, published), or(lt(posts.published, published), gt(posts.id, id))))
      .orderBy(desc(posts.published), posts.id)
      .limit(PAGE);
  const [byId, bySlug] = [posts.id, posts.slug].map((column) =>
    one(column, sql.placeholder('value')).prepare(),
  );
  const preparedPage = page(sql.placeholder('published'), sql.placeholder('id')).prepare();
  return {
    plain: {
      byId: (at) => idsOf(one(posts.id, postNumbered(at).id).all()),
      bySlug: (at) => idsOf(one(posts.slug, postNumbered(at).slug).all()),
      pageWithAuthors(at) {
        const { published, id } = postNumbered(at);
        return idsOf(page(published, id).all());
      },
    },
    prepared: {
      byId: (at) => idsOf(byId.all({ value: postNumbered(at).id })),
      bySlug: (at) => idsOf(bySlug.all({ value: postNumbered(at).slug })),
      pageWithAuthors(at) {
        const { published, id } = postNumbered(at);
        return idsOf(preparedPage.all({ published: published.getTime(), id }));
      },
    },
  };
}
