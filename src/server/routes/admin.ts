/** `/admin/…`: looking after a store while it is served. No time limit applies, but the client must stay. */
import { writeBackup } from '../../transfer/backup-stream.ts';
import { writeRecords } from '../../transfer/record-stream.ts';
import { ScratchLevel } from '../../transfer/scratch-level.ts';
import { readParameters } from '../body.ts';
import { compactStore } from '../common/compaction.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { NOTE_PARAMETERS, Parameters } from '../parameters.ts';
import { badRequest } from '../refusal.ts';
import { jsonReply } from './replies.ts';

/** Damage is in the report, and not in the status. */
export async function check(exchange: Exchange): Promise<Reply> {
  new Parameters(exchange.url).allowOnly([]);
  exchange.admit();
  return jsonReply(await exchange.store.check({ signal: exchange.request.signal }));
}

export async function compact(exchange: Exchange): Promise<Reply> {
  const { store } = exchange;
  const { signal } = exchange.request;
  const parameters = await readParameters(exchange, ['erase', ...NOTE_PARAMETERS]);
  const options = { signal, erase: parameters.erased('erase'), ...parameters.note() };
  exchange.admit();
  return jsonReply(await compactStore(store, options));
}

/** The store is copied first, so that a slow client holds none of its pages. */
async function withHistory(exchange: Exchange): Promise<AsyncIterable<Uint8Array>> {
  const copy = await ScratchLevel.create();
  exchange.defer(() => copy.close());
  await exchange.store.backup(copy, { history: true, signal: exchange.request.signal });
  return writeRecords(copy);
}

export async function backup(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  parameters.allowOnly(['at', 'history']);
  const history = parameters.flag('history');
  if (history && parameters.has('at')) throw badRequest('Give either the parameter at or history=true.');
  exchange.admit();
  const body = history
    ? await withHistory(exchange)
    : writeBackup(await exchange.snapshot(parameters), { signal: exchange.request.signal });
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const name = `quadrat-${time}.${history ? 'records' : 'nq'}.gz`;
  exchange.headers['content-disposition'] = `attachment; filename="${name}"`;
  return { type: 'application/gzip', body };
}
