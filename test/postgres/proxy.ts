import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** What to do with one message of a client. */
type Verdict = 'pass' | 'cut before' | 'cut after';

/** Stands between clients and a server on loopback, to count their messages and cut them off. */
export class Relay {
  judge = (_message: Buffer): Verdict => 'pass';
  /** While it is set, no one gets through. */
  isDown = false;
  /** While it is set, new connections are taken and never answered. */
  isSilent = false;
  /** The port that new connections go to. */
  target: number | (() => number);
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer({ noDelay: true }, (client) => this.#serve(client));

  constructor(target: Relay['target']) {
    this.target = target;
  }

  async listen(): Promise<number> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return (this.#server.address() as AddressInfo).port;
  }

  /** The connections that there are pass nothing more, and stay open. */
  freeze(): void {
    for (const socket of this.#sockets) socket.removeAllListeners('data');
  }

  cut(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  close(): void {
    this.#server.close();
    this.cut();
  }

  #serve(client: Socket): void {
    const port = typeof this.target === 'number' ? this.target : this.target();
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    let isAnswerLost = false;
    for (const socket of [client, server]) {
      this.#sockets.add(socket);
      socket.on('error', () => {}).on('close', () => [client, server].map((each) => each.destroy()));
    }
    if (this.isSilent) return;
    client.on('data', (message: Buffer) => {
      const verdict = this.isDown ? 'cut before' : this.judge(message);
      if (verdict === 'cut before') return void client.destroy();
      isAnswerLost ||= verdict === 'cut after';
      server.write(message);
    });
    server.on('data', (answer) => (isAnswerLost ? client.destroy() : client.write(answer)));
  }
}
