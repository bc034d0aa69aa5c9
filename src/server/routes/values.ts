/** `/values/HASH`: one stored value. */
import { formatValue } from '../../index.ts';
import { isUnmodified, NOT_MODIFIED } from '../conditions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { TEXT_TYPE } from '../media.ts';
import { Refusal } from '../refusal.ts';

export async function value(exchange: Exchange): Promise<Reply> {
  const { store, url, headers } = exchange;
  const hash = url.pathname.split('/').findLast(Boolean) ?? '';
  exchange.admit();
  const found = await store.valueByHash(hash);
  if (!found) throw new Refusal(404, 'NOT_FOUND', `No stored value has the hash ${hash}.`);
  const tag = `"${hash.toLowerCase()}"`;
  if (isUnmodified(exchange, { name: 'The value', exists: true, tags: [tag] }, tag)) return NOT_MODIFIED;
  if (found.kind !== 'bytes') return { type: TEXT_TYPE, body: formatValue(found) };
  headers['content-disposition'] = `attachment; filename="${hash.toLowerCase()}.bin"`;
  return { type: 'application/octet-stream', body: found.value };
}
