import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import {
  type AddressInfo,
  connect,
  createServer as createTcpServer,
  type Server,
  type Socket,
} from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import type { Store } from '../../../src/index.ts';
import type { HandlerOptions } from '../../../src/server/index.ts';
import { listen } from '../../../src/server/listen.ts';
import type { Shell } from '../support.ts';

export const TOKEN = 'right-token';
export const WITH_TOKEN = { env: { QUADRAT_TOKEN: TOKEN } };

/** Runs `quadrat serve` with a token. The URL ends in a slash. */
export async function serveCommand(
  shell: Shell,
  line: string,
): Promise<{ url: string; child: ChildProcessWithoutNullStreams }> {
  const child = shell.start(`serve ${line} --port 0`, WITH_TOKEN);
  const [first] = await once(createInterface(child.stderr), 'line');
  const [url] = /http:\S+/.exec(first) ?? [];
  if (!url) throw new Error(first);
  return { url, child };
}

/** Serves a store of this process, which anyone may write to unless the options say otherwise. */
export async function serveStore(store: Store, options: HandlerOptions = {}): Promise<string> {
  const listener = await listen(store, { host: '127.0.0.1', port: 0, readOnly: false, ...options });
  onTestFinished(() => listener.close(0).then(() => store.close()));
  return listener.url;
}

/** Listens on a free port until the test ends. */
export async function urlOf(server: Server): Promise<string> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

export function mockServer(answer: RequestListener): Promise<string> {
  return urlOf(createServer(answer));
}

interface Stall {
  readonly url: string;
  /** Gives the client's connection, once the proxy has stopped passing on the answer. */
  readonly stalled: Promise<Socket>;
}

/** A proxy that passes on only so many bytes of the answer to a request that matches. */
export async function stallingProxy(target: string, request: RegExp, bytes: number): Promise<Stall> {
  const server = createTcpServer((client) => {
    const upstream = connect(Number(new URL(target).port), '127.0.0.1');
    let room = Infinity;
    client.on('data', (data) => {
      if (room === Infinity && request.test(data.toString('latin1'))) room = bytes;
      upstream.write(data);
    });
    client.on('close', () => upstream.destroy());
    upstream.on('error', () => client.destroy());
    upstream.on('data', (data) => {
      if (room < 0) return;
      const passed = data.subarray(0, Math.min(room, data.length));
      room -= data.length;
      const isLast = room < 0;
      client.write(passed, () => isLast && server.emit('stalled', client));
    });
  });
  return { url: await urlOf(server), stalled: once(server, 'stalled').then(([client]) => client) };
}
