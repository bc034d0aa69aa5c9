/** Reads the body of a request, within its limits of size and time. */
import { Buffer } from 'node:buffer';
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { locate } from '../format/fault.ts';
import { StrictDecoder } from '../format/input/strict-decoder.ts';
import { parseJson } from './common/search.ts';
import { Digests } from './digests.ts';
import type { Exchange } from './exchange.ts';
import { FORM_TYPE, JSON_TYPE, parseContentType } from './media.ts';
import { Parameters } from './parameters.ts';
import { badRequest, Refusal } from './refusal.ts';

export interface SizeLimit {
  readonly bytes: number;
  /** The way out, as a sentence. */
  readonly advice: string;
}

/** A body that is said to be no larger is read in one step, which costs far less than a stream. */
const SMALL_BYTES = 64 * 1024;

export function checkSize(size: number, { bytes, advice }: SizeLimit): void {
  if (size > bytes)
    throw new Refusal(413, 'LIMIT', `The request is over the limit of ${bytes} bytes. ${advice}`);
}

/** Refuses a `Content-Encoding` that is not among these. */
export function checkCoding(exchange: Exchange, ...known: string[]): void {
  const coding = exchange.header('content-encoding')?.toLowerCase();
  if (!coding || coding === 'identity' || known.includes(coding)) return;
  exchange.headers['accept-encoding'] = known[0] ?? 'identity';
  throw new Refusal(415, 'UNSUPPORTED', `This body cannot be read as ${excerpt(coding)}. Send it unpacked.`);
}

function fromClient<Result>({ settings }: Exchange, reading: Promise<Result>): Promise<Result> {
  const { idleTimeoutMs } = settings;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const message = `The body of the request stalled for ${idleTimeoutMs} ms. Nothing was changed.`;
      reject(new Refusal(408, 'TIMEOUT', message));
    }, idleTimeoutMs);
    reading
      .then(resolve, (cause) => reject(new QuadratError('ABORTED', 'The request was cut off.', { cause })))
      .finally(() => clearTimeout(timer));
  });
}

/** The body as it arrives. What is left unread is not cancelled, so that a refusal still reaches the client. */
export async function* bodyPieces(exchange: Exchange, limit: SizeLimit): AsyncGenerator<Uint8Array> {
  checkSize(Number(exchange.header('content-length')), limit);
  const digests = new Digests(exchange);
  exchange.connection.invite?.();
  const reader = exchange.request.body?.getReader();
  for (let size = 0; reader; ) {
    const { done, value } = await fromClient(exchange, reader.read());
    if (done) break;
    size += value.length;
    checkSize(size, limit);
    digests.update(value);
    yield value;
  }
  digests.verify();
}

/** For a request that means the same with any body, which its sender may not think. */
export async function refuseBody(exchange: Exchange, advice: string): Promise<void> {
  for await (const piece of bodyPieces(exchange, { bytes: Infinity, advice }))
    if (piece.length > 0) throw badRequest(`This request takes no body. ${advice}`);
}

export async function readBytes(exchange: Exchange, limit: SizeLimit): Promise<Uint8Array> {
  if (Number(exchange.header('content-length')) <= Math.min(SMALL_BYTES, limit.bytes)) {
    const digests = new Digests(exchange);
    exchange.connection.invite?.();
    const bytes = new Uint8Array(await fromClient(exchange, exchange.request.arrayBuffer()));
    checkSize(bytes.length, limit);
    digests.update(bytes);
    digests.verify();
    return bytes;
  }
  const pieces: Uint8Array[] = [];
  for await (const piece of bodyPieces(exchange, limit)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** A query, an update, a script or a form, which must be UTF-8. */
export async function readText(exchange: Exchange): Promise<string> {
  const { charset = 'utf-8' } = parseContentType(exchange.header('content-type'));
  checkCoding(exchange);
  const bytes = await readBytes(exchange, {
    bytes: exchange.settings.maxQueryBytes,
    advice: 'Send bulk data to /store, or raise --max-query.',
  });
  // Some clients put their platform's charset on every body. On ASCII, most of those agree with UTF-8.
  if (!/^utf-?8$/.test(charset) && !bytes.every((byte) => byte > 0 && byte < 0x80)) {
    throw new Refusal(415, 'UNSUPPORTED', `The body must be UTF-8, not ${excerpt(charset)}.`);
  }
  const decoder = new StrictDecoder();
  try {
    const text = decoder.decode(bytes);
    decoder.finish();
    return text.replace(/^\ufeff/, '');
  } catch (error) {
    throw locate(error, undefined, decoder.line);
  }
}

/** A body that is one JSON object, within the size of a query. */
export async function readJsonObject(exchange: Exchange): Promise<Readonly<Record<string, unknown>>> {
  if (parseContentType(exchange.header('content-type')).type !== JSON_TYPE)
    throw new Refusal(415, 'UNSUPPORTED', `Send the body as JSON, with Content-Type: ${JSON_TYPE}.`);
  const json = parseJson(await readText(exchange), 'The body');
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return { ...json };
  throw badRequest(`The body must be a JSON object, not ${describeInput(json)}.`);
}

/** For a write that is nothing but these parameters. They may be in the URL, or in a form. */
export async function readParameters(exchange: Exchange, names: readonly string[]): Promise<Parameters> {
  const parameters = new Parameters(exchange.url);
  const { type } = parseContentType(exchange.header('content-type'));
  if (type === FORM_TYPE) parameters.addEncoded(await readText(exchange));
  else await refuseBody(exchange, 'Give its parameters in the URL, or as a form.');
  parameters.allowOnly(names);
  return parameters;
}
