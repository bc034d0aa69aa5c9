/** `/admin/…`: looking after a store while it is served. No time limit applies, but the client must stay. */
import { writeBackup } from '../../transfer/backup-stream.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { Parameters } from '../parameters.ts';
import { jsonReply } from './replies.ts';

function admit(exchange: Exchange): { signal: AbortSignal } {
  new Parameters(exchange.url).allowOnly([]);
  exchange.admit();
  return { signal: exchange.request.signal };
}

/** Damage is in the report, and not in the status. */
export async function check(exchange: Exchange): Promise<Reply> {
  return jsonReply(await exchange.store.check(admit(exchange)));
}

export async function compact(exchange: Exchange): Promise<Reply> {
  const { store } = exchange;
  const options = admit(exchange);
  const before = await store.stats(options);
  await store.compact(options);
  return jsonReply({ before, after: await store.stats() });
}

export async function backup(exchange: Exchange): Promise<Reply> {
  const options = admit(exchange);
  const snapshot = await exchange.snapshot();
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  exchange.headers['content-disposition'] = `attachment; filename="quadrat-${time}.nq.gz"`;
  return { type: 'application/gzip', body: writeBackup(snapshot, options) };
}
