/** `/` and `/assets/NAME`: the files of the workbench. They hold no data, so they need no token. */
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { getMimeType } from 'hono/utils/mime';
import { excerpt } from '../../errors.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { Refusal } from '../refusal.ts';

/** The same from the source and from the bundle. */
function pageFolder(): URL {
  return new URL(
    'dist/workbench/',
    pathToFileURL(createRequire(import.meta.url).resolve('quadrat/package.json')),
  );
}

const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' blob: data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

function notFound(path: string): Refusal {
  return new Refusal(404, 'NOT_FOUND', `The workbench has no file ${excerpt(path)}.`);
}

async function file({ headers }: Exchange, path: string): Promise<Reply> {
  const body = await readFile(new URL(path, pageFolder())).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' || error.code === 'EISDIR' ? notFound(path) : error;
  });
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
  const name = exchange.url.pathname.split('/').at(-1) ?? '';
  if (!/^[\w-][\w.-]{0,200}$/.test(name)) throw notFound(`assets/${name}`);
  return file(exchange, `assets/${name}`);
}
