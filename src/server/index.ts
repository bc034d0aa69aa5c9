/**
 * A store behind HTTP, as a standard `fetch` handler.
 *
 * ```ts
 * import { open } from 'quadrat';
 * import { createHandler } from 'quadrat/server';
 *
 * const handler = createHandler(await open('./data'));
 * const response = await handler(new Request('http://localhost/sparql?query=ASK{}'));
 * ```
 */
import type { Store } from '../index.ts';
import { createApp } from './app.ts';
import type { HandlerOptions } from './options.ts';

export type { HandlerOptions, RequestRecord } from './options.ts';

/** Answers a request. It never rejects, but the body of a response fails if its answer does. */
export type Handler = (request: Request) => Promise<Response>;

/**
 * The routes of `quadrat serve` for a store, which stays the caller's to close. A handler cannot know
 * who can reach it, so it only reads unless it has a `token` or `readOnly: false`.
 */
export function createHandler(store: Store, options: HandlerOptions = {}): Handler {
  const app = createApp(store, options);
  return async (request) => app.fetch(request, {});
}
