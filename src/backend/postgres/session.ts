/** One connection that has logged in. Each statement is a transaction of its own, so a dead client holds no lock. */
import type { Socket } from 'node:net';
import pg from 'pg';
import type { Address, Host } from './address.ts';
import { reasonOf, Unfit } from './faults.ts';
import { passwordFor, watchLogin } from './login.ts';
import { isUnixSocket, type Transport } from './transport.ts';

/** Ends a transaction whose client was cut off before its `COMMIT` arrived. */
const ABANDON = `SET LOCAL idle_in_transaction_session_timeout = '5s'`;

export class Session {
  /** When the server last sent anything. */
  heardAt = performance.now();
  isBroken = false;
  /** Whether the server has proven by channel binding that it knows the password. */
  isBound = false;
  readonly #client: pg.Client;
  readonly #socket: Socket;
  /** What must come before each statement, where the database's defaults will not do. */
  #prologue: string | undefined;

  private constructor(socket: Socket, config: pg.ClientConfig) {
    this.#socket = socket;
    this.#guard(socket);
    // `pg` wants to connect the socket itself.
    socket.connect = () => {
      process.nextTick(() => socket.emit('connect'));
      return socket;
    };
    const settings = { stream: () => socket, ssl: false, sslnegotiation: 'postgres', pipeline: true };
    this.#client = new pg.Client({ ...config, ...settings } as pg.ClientConfig);
    // Without a listener, the error of a connection that breaks would end the process.
    this.#client.on('error', () => this.close());
  }

  static async start(transport: Transport, host: Host, address: Address, binds: boolean): Promise<Session> {
    const { startup, login } = address;
    const name = isUnixSocket(host) ? 'localhost' : host.name;
    const enableChannelBinding = binds && transport.isEncrypted;
    const session = new Session(transport.socket, {
      ...startup,
      password: () => passwordFor(login, [name, `${host.port}`, `${startup.database}`, `${startup.user}`]),
      enableChannelBinding,
    } as pg.ClientConfig);
    const endLogin = watchLogin(session.#client, login, enableChannelBinding);
    await session.#client.connect();
    session.isBound = endLogin();
    await session.#readDefaults(startup.options ?? '');
    transport.socket.unref();
    return session;
  }

  /** Runs a statement, and fails as `pg` does, or once nothing has come or gone for `silenceMs`. */
  async query<Row extends pg.QueryResultRow>(
    text: string,
    values: unknown[],
    silenceMs: number,
  ): Promise<Row[]> {
    const socket = this.#socket;
    const onTimeout = (): void => {
      const { heardAt } = this;
      // After a blocked event loop, timers come before the answer that has long arrived.
      setImmediate(() => {
        if (this.heardAt === heardAt) socket.destroy(new Error('the server does not answer'));
      });
    };
    socket.ref().setTimeout(silenceMs).on('timeout', onTimeout);
    try {
      return (await this.#send<Row>(text, values)).rows;
    } finally {
      socket.unref().setTimeout(0).off('timeout', onTimeout);
    }
  }

  /** It does not wait for the server, which may be silent. */
  close(): void {
    if (this.isBroken) return;
    this.isBroken = true;
    if (this.#socket.writable) this.#client.connection.end();
    setImmediate(() => this.#socket.destroy());
  }

  /** All three go out together, so they cost no round trip, and a pooler keeps them on one connection. */
  async #send<Row extends pg.QueryResultRow>(text: string, values: unknown[]): Promise<pg.QueryResult<Row>> {
    const client = this.#client;
    if (this.#prologue === undefined) return client.query<Row>(text, values);
    this.#socket.cork();
    const steps = [
      client.query(this.#prologue),
      client.query<Row>(text, values),
      client.query('COMMIT'),
    ] as const;
    this.#socket.uncork();
    return (await Promise.all(steps))[1];
  }

  /**
   * Under a stricter isolation, writers fail one another, and a standby refuses to read. Without a synchronous
   * commit, a crash loses acknowledged writes. Settings of the session would leak through a pooler.
   */
  async #readDefaults(options: string): Promise<void> {
    const results = await this.#client.query('SHOW default_transaction_isolation; SHOW synchronous_commit');
    const [isolation, commit] = (results as unknown as pg.QueryResult[]).map(
      ({ rows }) => Object.values(rows[0])[0],
    );
    const mustSync = commit === 'off' && !/synchronous[_-]commit/i.test(options);
    if (isolation === 'read committed' && !mustSync) return;
    const sync = mustSync ? '; SET LOCAL synchronous_commit = on' : '';
    this.#prologue = `BEGIN ISOLATION LEVEL READ COMMITTED; ${ABANDON}${sync}`;
  }

  /** `pg` throws from its listener at a message that it does not know, which would end the process. */
  #guard(socket: Socket): void {
    const emit = socket.emit.bind(socket) as (event: string, ...args: unknown[]) => boolean;
    socket.emit = (event: string, ...args: unknown[]): boolean => {
      if (event !== 'data') return emit(event, ...args);
      this.heardAt = performance.now();
      try {
        return emit(event, ...args);
      } catch (error) {
        const advice = 'It must be PostgreSQL, and take a password or a client certificate';
        socket.destroy(new Unfit(`the server's answer is not understood (${reasonOf(error)}). ${advice}`));
        return true;
      }
    };
  }
}
