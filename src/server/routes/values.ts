/** `/values/HASH`: one stored value. `/values`: the bytes of a subject and a predicate. */
import { Buffer } from 'node:buffer';
import { formatValue, type PutBytesResult, QuadratError, type WriteOptions } from '../../index.ts';
import { MAX_VALUE_BYTES } from '../../value/value.ts';
import { bodyPieces, checkCoding } from '../body.ts';
import { type FoundBytes, findBytes, replaceBytes, type Slot } from '../common/slots.ts';
import { spool } from '../common/spool.ts';
import { isUnmodified, NOT_MODIFIED } from '../conditions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { BYTES_TYPE, parseContentType, TEXT_TYPE } from '../media.ts';
import { NOTE_PARAMETERS, Parameters } from '../parameters.ts';
import { rangeOf } from '../ranges.ts';
import { badRequest, Refusal, refuseMissing } from '../refusal.ts';
import { jsonReply } from './replies.ts';

const hexOf = (hash: Uint8Array): string => Buffer.from(hash).toString('hex');

function isKnown(exchange: Exchange, tag: string): boolean {
  return isUnmodified(exchange, { name: 'The value', exists: true, tags: [tag] }, tag);
}

/** Nothing of the value is read but what is sent. */
function bytesReply(exchange: Exchange, bytes: FoundBytes): Reply {
  const { headers, request } = exchange;
  const hash = hexOf(bytes.hash);
  headers['accept-ranges'] = 'bytes';
  if (isKnown(exchange, `"${hash}"`)) return NOT_MODIFIED;
  const range = rangeOf(exchange, bytes.size, `"${hash}"`);
  const { start, end } = range ?? { start: 0, end: bytes.size };
  if (range) headers['content-range'] = `bytes ${start}-${end - 1}/${bytes.size}`;
  headers['content-disposition'] = `attachment; filename="${hash}.bin"`;
  async function* body(): AsyncGenerator<Uint8Array> {
    yield* bytes.stream({ start, end, signal: request.signal });
  }
  return { status: range ? 206 : 200, type: BYTES_TYPE, body: body(), length: end - start };
}

export async function value(exchange: Exchange): Promise<Reply> {
  const { url, request } = exchange;
  const hash = url.pathname.split('/').findLast(Boolean) ?? '';
  const options = { signal: request.signal };
  exchange.admit();
  const snapshot = await exchange.snapshot(new Parameters(url));
  const opened = await snapshot.openBytes(hash, options).catch((error) => {
    if (error instanceof QuadratError && error.code === 'TYPE_MISMATCH') return 'other kind' as const;
    throw error;
  });
  if (typeof opened === 'object') return bytesReply(exchange, opened);
  if (opened && isKnown(exchange, `"${hash.toLowerCase()}"`)) return NOT_MODIFIED;
  const found = opened && (await snapshot.valueByHash(hash, options));
  if (!found) throw new Refusal(404, 'NOT_FOUND', `No stored value has the hash ${hash}.`);
  return { type: TEXT_TYPE, body: formatValue(found) };
}

function slotOf(parameters: Parameters, ...others: string[]): Slot {
  parameters.allowOnly(['subject', 'predicate', 'graph', ...others]);
  const { subject, predicate, graph } = parameters.pattern();
  if (!subject || !predicate) throw badRequest('Give the parameters subject and predicate.');
  return { subject, predicate, ...(graph && { graph }) };
}

export async function slotBytes(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  const slot = slotOf(parameters, 'at');
  exchange.admit();
  const snapshot = await exchange.snapshot(parameters);
  const finding = findBytes(snapshot, slot, { signal: exchange.request.signal });
  return bytesReply(exchange, await finding.catch(refuseMissing));
}

/** Receives the body in full, and only then lets `write` take the writer's turn. */
async function upload(
  exchange: Exchange,
  parameters: Parameters,
  write: (source: AsyncIterable<Uint8Array>, options: WriteOptions) => Promise<PutBytesResult>,
): Promise<Reply> {
  const { settings, request, headers } = exchange;
  const options = { signal: request.signal, ...parameters.note() };
  checkCoding(exchange);
  if (parseContentType(exchange.header('content-type')).type === 'multipart/form-data')
    throw new Refusal(415, 'UNSUPPORTED', 'Send the bytes themselves as the body, not in a form.');
  const limit =
    settings.maxUploadBytes < MAX_VALUE_BYTES
      ? { bytes: settings.maxUploadBytes, advice: 'Split it into parts, or raise --max-upload.' }
      : { bytes: MAX_VALUE_BYTES, advice: 'No value is larger, so split it into parts.' };
  exchange.admit();
  const received = await spool(exchange, bodyPieces(exchange, limit));
  const result = await write(received.pieces(), options);
  const hash = hexOf(result.hash);
  if (result.added > 0) headers.location = `${settings.basePath}/values/${hash}`;
  return jsonReply({ ...result, hash }, result.added > 0 ? 201 : 200);
}

export function addBytes(exchange: Exchange): Promise<Reply> {
  exchange.checkWritable();
  const parameters = new Parameters(exchange.url);
  const slot = slotOf(parameters, ...NOTE_PARAMETERS);
  return upload(exchange, parameters, (source, options) => exchange.store.putBytes(slot, source, options));
}

export function putBytes(exchange: Exchange): Promise<Reply> {
  exchange.checkWritable();
  const parameters = new Parameters(exchange.url);
  const [slot, force] = [slotOf(parameters, 'force', ...NOTE_PARAMETERS), parameters.flag('force')];
  return upload(exchange, parameters, (source, options) =>
    replaceBytes(exchange.store, slot, source, { ...options, force }),
  );
}
