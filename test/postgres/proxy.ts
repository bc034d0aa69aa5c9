import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** What to do with one message of a client. */
type Verdict = 'pass' | 'cut before' | 'cut after';

/** Stands between clients and a server on loopback, to count their messages and cut them off. */
export class Relay {
  judge = (_message: Buffer): Verdict => 'pass';
  /** While it is set, no one gets through. */
  isDown = false;
  /** The port that new connections go to. */
  target: number;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer({ noDelay: true }, (client) => this.#serve(client));

  constructor(target: number) {
    this.target = target;
  }

  async listen(): Promise<number> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return (this.#server.address() as AddressInfo).port;
  }

  close(): void {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #serve(client: Socket): void {
    const server = connect({ port: this.target, host: '127.0.0.1', noDelay: true });
    let isAnswerLost = false;
    for (const socket of [client, server]) {
      this.#sockets.add(socket);
      socket.on('error', () => {}).on('close', () => [client, server].map((each) => each.destroy()));
    }
    client.on('data', (message: Buffer) => {
      const verdict = this.isDown ? 'cut before' : this.judge(message);
      if (verdict === 'cut before') return void client.destroy();
      isAnswerLost ||= verdict === 'cut after';
      server.write(message);
    });
    server.on('data', (answer) => (isAnswerLost ? client.destroy() : client.write(answer)));
  }
}
