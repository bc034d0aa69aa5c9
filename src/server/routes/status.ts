/** `/health`, `/info` and `/metrics`. */
import { statsOfVersion } from '../common/history.ts';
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

/** With `at`, the answer has the number of that version, by which a client knows that it was heeded. */
export async function info(exchange: Exchange): Promise<Reply> {
  const { store, settings, request, url } = exchange;
  const parameters = new Parameters(url);
  const [space, wantsStats = true] = [parameters.flag('space'), parameters.flag('stats')];
  const { signal } = request;
  exchange.admit();
  const past = parameters.has('at') ? await exchange.snapshot(parameters) : undefined;
  const measure = (): Promise<object> =>
    past ? statsOfVersion(past, { signal }) : store.stats({ space, signal });
  return jsonReply({
    readOnly: settings.readOnly,
    at: past?.version,
    stats: wantsStats ? await measure() : undefined,
    prefixes: await (past ?? store).prefixes(),
  });
}

export async function metrics({ store, metrics }: Exchange): Promise<Reply> {
  return { type: 'text/plain; version=0.0.4; charset=utf-8', body: metrics.render(await store.count()) };
}
