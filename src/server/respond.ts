/** From a route's reply, or its error, to a `Response`. */
import { Buffer } from 'node:buffer';
import type { Exchange, Piece, Reply } from './exchange.ts';
import { acceptsJson, JSON_TYPE, TEXT_TYPE } from './media.ts';
import { CLIENT_LEFT, publicError, Refusal, statusOf } from './refusal.ts';

/** So much of an answer is computed before its status is sent. One that ends by then goes out whole. */
const HELD_LENGTH = 64 * 1024;

function bytesOf(piece: Piece): Uint8Array {
  return typeof piece === 'string' ? Buffer.from(piece) : piece;
}

function joined(pieces: readonly Piece[]): Piece {
  return pieces.every((piece) => typeof piece === 'string')
    ? pieces.join('')
    : Buffer.concat(pieces.map(bytesOf));
}

function whole(exchange: Exchange, status: number, body: Piece | undefined, error?: unknown): Response {
  const { headers, request } = exchange;
  const length = body === undefined ? 0 : Buffer.byteLength(body);
  if (status !== 204 && status !== 304) headers['content-length'] = String(length);
  exchange.finish(status, request.method === 'HEAD' ? 0 : length, error);
  return new Response(body as BodyInit | undefined, { status, headers });
}

/** Computes each piece when the client is ready for it, and gives up on one that stops reading. */
function streamOf(
  exchange: Exchange,
  status: number,
  first: Uint8Array,
  rest: AsyncIterator<Piece>,
): ReadableStream<Uint8Array> {
  const { idleTimeoutMs } = exchange.settings;
  const { disconnect } = exchange.connection;
  let sent = 0;
  let isOver = false;
  let idleTimer: NodeJS.Timeout | undefined;

  function end(status: number, error?: unknown): void {
    isOver = true;
    clearTimeout(idleTimer);
    rest.return?.().catch(() => {});
    exchange.finish(status, sent, error);
  }

  function fail(controller: ReadableStreamDefaultController, error: unknown): void {
    if (isOver) return;
    end(statusOf(error), error);
    if (disconnect) disconnect();
    else controller.error(error);
  }

  function send(controller: ReadableStreamDefaultController, bytes: Uint8Array): void {
    sent += bytes.length;
    idleTimer = setTimeout(() => {
      fail(controller, new Refusal(408, 'TIMEOUT', `The client read nothing for ${idleTimeoutMs} ms.`));
    }, idleTimeoutMs).unref();
    controller.enqueue(bytes);
  }

  return new ReadableStream({
    start: (controller) => send(controller, first),
    async pull(controller): Promise<void> {
      clearTimeout(idleTimer);
      try {
        const { done, value } = await rest.next();
        if (isOver) return;
        if (!done) return send(controller, bytesOf(value));
        end(status);
        controller.close();
      } catch (error) {
        fail(controller, exchange.explain(error));
      }
    },
    cancel: () => end(CLIENT_LEFT),
  });
}

/** The response for a reply. It rejects if the answer fails before its status is sent. */
export async function respond(exchange: Exchange, reply: Reply): Promise<Response> {
  const { status = 200, type, body, length: size, isLive } = reply;
  const { headers, request } = exchange;
  if (type) headers['content-type'] = type;
  if (typeof body !== 'object' || body instanceof Uint8Array) return whole(exchange, status, body);
  const pieces = body[Symbol.asyncIterator]();
  const held: Piece[] = [];
  const isHead = request.method === 'HEAD';
  if (size !== undefined) headers['content-length'] = String(size);
  const wanted = isHead && size !== undefined ? 0 : isLive ? 1 : HELD_LENGTH;
  for (let length = 0; length < wanted; ) {
    const { done, value } = await pieces.next();
    if (done) return whole(exchange, status, joined(held));
    held.push(value);
    length += value.length;
  }
  if (!isHead) {
    return new Response(streamOf(exchange, status, bytesOf(joined(held)), pieces), { status, headers });
  }
  await pieces.return?.();
  exchange.finish(status, 0);
  return new Response(null, { status, headers });
}

/** The response for an error: a line of text, or JSON for a client that asks for it. */
export function respondToError(exchange: Exchange, thrown: unknown): Response {
  const cause = exchange.explain(thrown);
  const error = publicError(cause);
  const isJson = acceptsJson(exchange.header('accept'));
  // These are of the answer that has failed.
  delete exchange.headers.etag;
  delete exchange.headers['content-disposition'];
  if (statusOf(cause) !== 416) delete exchange.headers['content-range'];
  exchange.headers['content-type'] = isJson ? JSON_TYPE : TEXT_TYPE;
  return whole(exchange, statusOf(cause), `${isJson ? JSON.stringify({ error }) : error.message}\n`, cause);
}
