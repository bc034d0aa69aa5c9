/** The routes on a port of Node's HTTP server. */
import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { excerpt, messageOf, QuadratError } from '../errors.ts';
import type { Store } from '../index.ts';
import { createApp } from './app.ts';
import type { HandlerOptions } from './options.ts';

export interface ListenOptions extends HandlerOptions {
  readonly host: string;
  /** 0 takes any that is free. */
  readonly port: number;
}

interface Listener {
  /** The address of the workbench, with a `/` at its end. */
  readonly url: string;
  /** Takes no more requests, ends the feeds, and resolves when the requests under way are over, or have been cut off after `graceMs`. */
  close(graceMs: number): Promise<void>;
}

const HTTP_OPTIONS = {
  // A query may travel in the URL.
  maxHeaderSize: 64 * 1024,
  headersTimeout: 30_000,
  // An upload may take any time, so long as it moves.
  requestTimeout: 0,
  // Longer than proxies keep a connection, so that it is never closed under a request.
  keepAliveTimeout: 75_000,
};

/** A body of this size is asked for at once. The client of Java 17 hangs on any other answer than 100. */
const INVITED_BYTES = 1024 ** 2;

const CLOSE_POLL_MS = 20;

/** An orderly close is how HTTP/1.0 ends a complete body, so a failure has to reset the connection. */
function reset({ socket }: IncomingMessage): void {
  if (!socket.destroyed) socket.resetAndDestroy();
}

/** A load balancer's request, which gets no data. Its `Host` may be missing, or no name at all. */
function isProbe({ method, url = '', headers }: IncomingMessage, basePath: string): boolean {
  return (
    url.split('?')[0].replace(/\/$/, '') === `${basePath}/health` || (method === 'OPTIONS' && !headers.host)
  );
}

function listenFailure(error: unknown, host: string, port: number): QuadratError {
  const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
  const reason = isTaken ? 'it is in use. Choose another with --port' : messageOf(error);
  return new QuadratError('IO', `Cannot listen on port ${port} of ${excerpt(host)}: ${reason}.`, {
    cause: error,
  });
}

/** For a process of our own: it replaces the global `Request` and `Response` with Hono's quicker ones. */
export async function listen(store: Store, { host, port, ...options }: ListenOptions): Promise<Listener> {
  const app = createApp(store, options);
  const basePath = options.basePath?.replace(/\/$/, '') ?? '';
  const waiting = new WeakSet<object>();
  const stop = new AbortController();
  // Each open feed listens.
  setMaxListeners(0, stop.signal);
  const answer = getRequestListener((request, { incoming, outgoing }) =>
    app.fetch(request, {
      disconnect: () => reset(incoming as IncomingMessage),
      invite: () => void (waiting.delete(incoming) && outgoing.writeContinue()),
      stopping: stop.signal,
    }),
  );

  function receive(incoming: IncomingMessage, outgoing: ServerResponse): void {
    if (!server.listening) outgoing.shouldKeepAlive = false;
    if (incoming.method === 'OPTIONS' && incoming.url === '*') return void outgoing.writeHead(204).end();
    // The request's URL is made from this. The guards read the header as it was sent.
    if (isProbe(incoming, basePath)) incoming.headers.host = 'localhost';
    answer(incoming, outgoing);
  }

  // Node would ask for the body at once, even that of a request which is then refused.
  const server = createServer(HTTP_OPTIONS, receive).on('checkContinue', (incoming, outgoing) => {
    if (Number(incoming.headers['content-length']) <= INVITED_BYTES) outgoing.writeContinue();
    else waiting.add(incoming);
    receive(incoming, outgoing);
  });
  // Clients connect ahead of need, and Node does not count as idle a connection that has had no request.
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  function closeIdle(): void {
    server.closeIdleConnections();
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  }
  await once(server.listen(port, host), 'listening').catch((error) => {
    throw listenFailure(error, host, port);
  });
  const { address, family, port: taken } = server.address() as AddressInfo;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${taken}${basePath}/`,
    async close(graceMs): Promise<void> {
      stop.abort();
      const poll = setInterval(closeIdle, CLOSE_POLL_MS);
      const cutOff = setTimeout(() => server.closeAllConnections(), Math.min(graceMs, 2 ** 31 - 1));
      await once(server.close(), 'close');
      clearInterval(poll);
      clearTimeout(cutOff);
    },
  };
}
