/** The headers that would make a request mean something that this server does not do. */
import { excerpt } from '../errors.ts';
import type { Exchange } from './exchange.ts';
import { Refusal } from './refusal.ts';

interface RefusedHeader {
  readonly name: string;
  /** Whether this value, in lower case, changes nothing. */
  readonly isHarmless?: (value: string, method: string) => boolean;
  readonly status: number;
  /** The way out, as a sentence. */
  readonly advice: string;
}

const REFUSED_HEADERS: readonly RefusedHeader[] = [
  {
    name: 'Content-Range',
    isHarmless: (_, method) => method === 'GET' || method === 'HEAD',
    status: 400,
    advice: 'Send the whole document, or add each part with a POST of its own.',
  },
  ...['X-HTTP-Method-Override', 'X-HTTP-Method', 'X-Method-Override'].map((name) => ({
    name,
    isHarmless: (value: string, method: string) => value === method.toLowerCase(),
    status: 400,
    advice: 'Send the request with that method itself.',
  })),
  { name: 'If', status: 400, advice: 'Use If-Match or If-None-Match.' },
  {
    name: 'Transfer-Encoding',
    isHarmless: (value) => value === 'chunked' || value === 'identity',
    status: 501,
    advice: 'Send the body whole or chunked.',
  },
  {
    name: 'Content-Transfer-Encoding',
    isHarmless: (value) => /^(?:binary|[78]bit)$/.test(value),
    status: 415,
    advice: 'Send the bytes as they are.',
  },
  {
    name: 'Expect',
    isHarmless: (value) => value === '100-continue',
    status: 417,
    advice: 'Only 100-continue is known.',
  },
];

export function checkHeaders(exchange: Exchange): void {
  for (const { name, isHarmless, status, advice } of REFUSED_HEADERS) {
    const value = exchange.header(name);
    if (!value || isHarmless?.(value.toLowerCase(), exchange.request.method)) continue;
    throw new Refusal(
      status,
      'UNSUPPORTED',
      `This server cannot honour "${name}: ${excerpt(value)}". ${advice}`,
    );
  }
}
