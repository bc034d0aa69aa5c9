/** `/` and `/assets/NAME`: the files of the workbench. They hold no data, so they need no token. */
import { getMimeType } from 'hono/utils/mime';
import { excerpt } from '../../errors.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { Refusal } from '../refusal.ts';

const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' blob: data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

async function file({ headers }: Exchange, path: string): Promise<Reply> {
  const body = (await import('#workbench')).FILES.get(path);
  if (body === undefined) throw new Refusal(404, 'NOT_FOUND', `The workbench has no file ${excerpt(path)}.`);
  headers['content-security-policy'] = POLICY;
  headers['referrer-policy'] = 'no-referrer';
  return { type: getMimeType(path) ?? 'application/octet-stream', body };
}

export function page(exchange: Exchange): Reply | Promise<Reply> {
  const { pathname, search } = exchange.url;
  if (pathname.endsWith('/')) return file(exchange, 'index.html');
  // The page's URLs are relative, so under a prefix its own must end in a slash.
  exchange.headers.location = `./${pathname.split('/').at(-1)}/${search}`;
  return { status: 307 };
}

export function asset(exchange: Exchange): Promise<Reply> {
  return file(exchange, `assets/${exchange.url.pathname.split('/').at(-1)}`);
}
