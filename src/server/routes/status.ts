/** `/health`, `/info` and `/metrics`. */
import type { Exchange, Reply } from '../exchange.ts';
import { TEXT_TYPE } from '../media.ts';
import { Parameters } from '../parameters.ts';
import { Refusal } from '../refusal.ts';
import { jsonReply } from './replies.ts';

/** Fails while the store is closed or its database is away, and waits for no query or write. */
export async function health({ store }: Exchange): Promise<Reply> {
  await store
    .prefixes()
    .catch(({ code }) => Promise.reject(new Refusal(503, code, 'The store cannot be read.')));
  return { type: TEXT_TYPE, body: 'ok\n' };
}

export async function info(exchange: Exchange): Promise<Reply> {
  const { store, settings, request, url } = exchange;
  const space = new Parameters(url).flag('space');
  exchange.admit();
  return jsonReply({
    readOnly: settings.readOnly,
    stats: await store.stats({ space, signal: request.signal }),
    prefixes: await store.prefixes(),
  });
}

export async function metrics({ store, metrics }: Exchange): Promise<Reply> {
  return { type: 'text/plain; version=0.0.4; charset=utf-8', body: metrics.render(await store.count()) };
}
