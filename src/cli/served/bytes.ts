/** `put` and `cat` through a server. */
import type { CallOptions, WriteResult } from '../../index.ts';
import type { ReplaceOptions, Slot, Span } from '../../server/common/slots.ts';
import type { Spooled } from '../../server/common/spool.ts';
import type { Client } from './client.ts';
import { spooledBody } from './exchange.ts';
import { parametersFrom } from './parameters.ts';
import { isPutResult } from './replies.ts';

const BYTES_TYPE = 'application/octet-stream';

export function send(
  client: Client,
  slot: Slot,
  bytes: Spooled,
  { force, message, author, ...options }: ReplaceOptions,
): Promise<WriteResult & { readonly size: number }> {
  const parameters = parametersFrom({ ...slot, force, message, author });
  const body = spooledBody(bytes, { 'content-type': BYTES_TYPE });
  return client.json(
    { method: 'PUT', route: 'values', parameters, body, isWrite: true, ...options },
    isPutResult,
  );
}

export async function* download(
  client: Client,
  parameters: URLSearchParams,
  { start = 0, end = Infinity, ...options }: Span & CallOptions,
): AsyncGenerator<Uint8Array> {
  // HTTP has no empty range, so that asks for one byte.
  const last = end === Infinity ? '' : Math.max(end - 1, start);
  const range = start > 0 || end < Infinity ? `bytes=${start}-${last}` : undefined;
  const reply = await client.send({
    method: 'GET',
    route: 'values',
    parameters,
    accept: [BYTES_TYPE],
    range,
    ...options,
  });
  if (reply.status === 416) return;
  // A proxy may have dropped the range.
  let at = reply.status === 206 ? start : 0;
  for await (const piece of client.framed(reply)) {
    const part = piece.subarray(Math.max(start - at, 0), end - at);
    if (part.length > 0) yield part;
    at += piece.length;
    if (at > end) return;
  }
}
