import { randomUUID } from 'node:crypto';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { getCookie, setCookie } from 'hono/cookie';
import { csrf } from 'hono/csrf';
import { HTTPException } from 'hono/http-exception';
import { streamSSE } from 'hono/streaming';
import { QuadratError, type Store } from 'quadrat';
import { collection, type Reference } from 'quadrat/schema';
import { schema } from 'quadrat/vocab';
import { download } from './download.ts';
import { DETAILS, type Details, Member, Notice, SUMMARY } from './model.ts';
import { listPage, noticePage } from './pages.ts';

async function textIn(c: Context, name: string): Promise<string> {
  const { [name]: text } = await c.req.parseBody();
  if (typeof text === 'string' && text.trim() !== '') return text.trim();
  throw new HTTPException(400, { message: `The ${name} is missing.` });
}

/** Gives a write's `CONFLICT` a message for people. */
const conflict =
  (message: string) =>
  (error: unknown): never => {
    throw error instanceof QuadratError && error.code === 'CONFLICT'
      ? new HTTPException(409, { message })
      : error;
  };

export async function noticeboard(store: Store): Promise<Hono> {
  await store.setIndexes({ text: { notices: { predicates: [schema.text], language: 'en' } } });
  const [members, notices] = [collection(store, Member), collection(store, Notice)];

  const visitor = (c: Context): Promise<Reference | undefined> =>
    members.get({ session: getCookie(c, 'session') ?? '' }, { select: {} });

  async function noticeAt(slug: string): Promise<Details> {
    const notice = await notices.get({ slug }, { select: DETAILS });
    if (notice) return notice;
    throw new HTTPException(404, { message: 'There is no such notice.' });
  }

  async function ownNoticeAt(c: Context, slug: string): Promise<Details> {
    const notice = await noticeAt(slug);
    if (notice.author.id === (await visitor(c))?.id) return notice;
    throw new HTTPException(403, { message: 'Only its author can change a notice.' });
  }

  const app = new Hono().use(csrf(), bodyLimit({ maxSize: 50_000_000 }));

  app.post('/members', async (c) => {
    const [name, email, session] = [await textIn(c, 'name'), await textIn(c, 'email'), randomUUID()];
    await members
      .create({ name, email: email.toLowerCase(), session })
      .catch(conflict('That address is taken.'));
    setCookie(c, 'session', session, { httpOnly: true, sameSite: 'Lax' });
    return c.redirect('/', 303);
  });

  app.get('/', async (c) => {
    const words = c.req.query('q') ?? '';
    const page = await notices.page({
      where: words
        ? { OR: [{ title: { contains: words, ignoreCase: true } }, { text: { search: words } }] }
        : {},
      select: SUMMARY,
      orderBy: { posted: 'desc' },
      limit: 10,
      after: c.req.query('after'),
    });
    return c.html(listPage(page, words, (await visitor(c)) !== undefined));
  });

  app.post('/notices', async (c) => {
    const author = await visitor(c);
    if (!author) throw new HTTPException(403, { message: 'Sign up first.' });
    await notices.create({ title: await textIn(c, 'title'), text: await textIn(c, 'text'), author });
    return c.redirect('/', 303);
  });

  app.get('/notices/:slug', async (c) => {
    const notice = await noticeAt(c.req.param('slug'));
    return c.html(noticePage(notice, notice.author.id === (await visitor(c))?.id));
  });

  app.post('/notices/:slug', async (c) => {
    const { id, slug } = await ownNoticeAt(c, c.req.param('slug'));
    const [title, text, version] = [
      await textIn(c, 'title'),
      await textIn(c, 'text'),
      await textIn(c, 'version'),
    ];
    await notices
      .update(id, { title, text, version: { increment: 1 } }, { if: { version: Number(version) } })
      .catch(conflict('The notice has changed since you opened it. Load it again.'));
    return c.redirect(`/notices/${slug}`, 303);
  });

  // The form is read first, so that a slow client does not keep the store's other writers waiting.
  app.post('/notices/:slug/file', async (c) => {
    const { id, slug } = await ownNoticeAt(c, c.req.param('slug'));
    const { file } = await c.req.parseBody();
    if (!(file instanceof File)) throw new HTTPException(400, { message: 'The file is missing.' });
    await notices.update(id, { attachment: { name: file.name, contents: file } });
    return c.redirect(`/notices/${slug}`, 303);
  });

  app.get('/notices/:slug/file', async (c) => {
    const { attachment } = await noticeAt(c.req.param('slug'));
    return attachment ? download(c.req.raw, attachment.name, attachment.contents) : c.notFound();
  });

  app.get('/live', (c) =>
    streamSSE(c, async (events) => {
      const newest = notices.watch({ select: { title: true }, orderBy: { posted: 'desc' }, limit: 3 });
      events.onAbort(() => void newest.return?.());
      for await (const items of newest) await events.writeSSE({ data: JSON.stringify(items) });
    }),
  );

  return app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    const isBadInput =
      error instanceof QuadratError &&
      ['INVALID_ARGUMENT', 'INVALID_VALUE', 'TYPE_MISMATCH'].includes(error.code);
    if (isBadInput) return c.text(error.message, 400);
    console.error(error);
    return c.text('Something went wrong.', 500);
  });
}
