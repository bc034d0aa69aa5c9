import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type IncomingMessage, type RequestOptions, request } from 'node:http';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { createHandler, type HandlerOptions, type RequestRecord } from '../../src/server/index.ts';
import { listen } from '../../src/server/listen.ts';

export const HAS_CURL = spawnSync('curl', ['--version']).status === 0;

export const PLANTS = `@prefix ex: <https://example.org/> .
ex:daisy ex:name "Pâquerette"@fr ; ex:petals 21 .
ex:june { ex:plot ex:grows ex:daisy }`;

/** On a thousand quads this runs for hours, in little memory and without giving a row. */
export const RUNAWAY =
  'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER(CONCAT(STR(?c), STR(?f), STR(?i), STR(?l)) = "") }';

/** On a thousand quads this gives more rows than any client reads. */
export const ENDLESS = 'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';

/** Calls a path, which has no slash in front. */
export type Call = (path: string, init?: RequestInit) => Promise<Response>;

interface Site {
  readonly store: Store;
  readonly call: Call;
  readonly records: RequestRecord[];
}

async function plantStore(): Promise<Store> {
  const store = await open();
  onTestFinished(() => store.close());
  await store.load(PLANTS, { format: 'trig' });
  return store;
}

/** A writable handler on a store of `PLANTS`, called without a network. */
export async function mounted(options: HandlerOptions = {}): Promise<Site> {
  const [store, records] = [await plantStore(), [] as RequestRecord[]];
  const handler = createHandler(store, {
    readOnly: false,
    log: (record) => records.push(record),
    ...options,
  });
  return { store, records, call: (path, init) => handler(new Request(`http://localhost/${path}`, init)) };
}

/** The same on a port of loopback, for as long as the current test lasts. */
export async function served(options: HandlerOptions = {}, own?: Store): Promise<Site & { url: string }> {
  const [store, records] = [own ?? (await plantStore()), [] as RequestRecord[]];
  const log = (record: RequestRecord): number => records.push(record);
  const { url, close } = await listen(store, {
    host: '127.0.0.1',
    port: 0,
    readOnly: false,
    log,
    ...options,
  });
  onTestFinished(() => close(0));
  return { store, records, url, call: (path, init) => fetch(url + path, init) };
}

export const queryPath = (text: string): string => `sparql?query=${encodeURIComponent(text)}`;

export const accepting = (accept: string): RequestInit => ({ headers: { accept } });

export function post(
  type: string,
  body: RequestInit['body'],
  headers: Record<string, string> = {},
): RequestInit {
  return {
    method: 'POST',
    body,
    headers: { 'content-type': type, ...headers },
    duplex: 'half',
  } as RequestInit;
}

export function put(type: string, body: RequestInit['body'], headers?: Record<string, string>): RequestInit {
  return { ...post(type, body, headers), method: 'PUT' };
}

export const updating = (text: string, headers?: Record<string, string>): RequestInit =>
  post('application/sparql-update', text, headers);

/** A body that sends its beginning, and the rest only when told to. */
export function pausedBody(beginning: string): { body: ReadableStream; finish(rest: string): void } {
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  writer.write(beginning).catch(() => {});
  return { body: readable, finish: (rest) => void writer.write(rest).then(() => writer.close()) };
}

/** A GET whose body is left unread, with headers that `fetch` would not send. */
export async function plainGet(url: string, options: RequestOptions = {}): Promise<IncomingMessage> {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  return response.on('error', () => {});
}

/** All that the server says to these lines, until it closes the connection. */
export async function exchangeText(url: string, ...lines: string[]): Promise<string> {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write(`${lines.join('\r\n')}\r\n\r\n`);
  return Buffer.concat(await socket.toArray()).toString();
}

export async function activeRequests(call: Call): Promise<number> {
  return Number(/^quadrat_active_requests (\d+)/m.exec(await (await call('metrics')).text())?.[1]);
}
