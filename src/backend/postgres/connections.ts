import type { Socket } from 'node:net';
import pg from 'pg';
import { messageOf, printable, QuadratError } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import type { Address } from './address.ts';

/** How long a server may be away before a read fails. */
const READ_PATIENCE_MS = 10_000;

/** Lost connections, a server that is starting, stopping or full, and statements that it asks to have again. */
const PASSING_STATES = /^(?:08...|57P0[1-3]|53300|40001|40003|40P01)$/;

export function sqlStateOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** Whether waiting may help. It also means that the statement may have taken effect. */
function isPassing(error: unknown): boolean {
  const state = sqlStateOf(error);
  return state === undefined ? !(error instanceof QuadratError) : PASSING_STATES.test(state);
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A pool of connections. Each statement is a transaction of its own, so a dead client holds no lock. */
export class Connections {
  readonly location: string;
  readonly #pool: pg.Pool;
  readonly #sockets = new Set<Socket>();

  constructor({ url, location }: Address) {
    this.location = printable(location);
    this.#pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: 'quadrat',
      max: 8,
      idleTimeoutMillis: 300_000,
      connectionTimeoutMillis: 10_000,
      query_timeout: 60_000,
      keepAlive: true,
      allowExitOnIdle: true,
      stream: () => this.#newSocket(),
    });
    // The pool drops an idle connection that breaks. Without a listener it would end the process too.
    this.#pool.on('error', () => {});
  }

  /** Runs a statement once, and fails as `pg` does. */
  async query<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    if (this.#pool.ending) throw new QuadratError('CLOSED', `The store at ${this.location} is closed.`);
    return (await this.#pool.query<Row>(text, values)).rows;
  }

  /** Tries `attempt` again after each failure that may pass, for a while. */
  async persist<T>(action: string, attempt: () => Promise<T>, patienceMs = READ_PATIENCE_MS): Promise<T> {
    let deadline: number | undefined;
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, 250)) {
      try {
        return await attempt();
      } catch (error) {
        deadline ??= performance.now() + patienceMs;
        if (!isPassing(error) || performance.now() >= deadline) throw this.failure(error, action);
        await sleep(pauseMs);
      }
    }
  }

  /** Only the text of the error is kept: those of `pg` can hold the client, and so the password. */
  failure(error: unknown, action: string): QuadratError {
    if (error instanceof QuadratError) return error;
    const state = sqlStateOf(error);
    const reason = printable(messageOf(error instanceof AggregateError ? error.errors[0] : error));
    const message = `Could not ${action} the store at ${this.location}: ${reason}`;
    if (/password must be a (?:non-empty )?string/.test(reason)) {
      return new QuadratError(
        'IO',
        `The server of ${this.location} asks for a password. Put it in the URL or in PGPASSWORD.`,
      );
    }
    if (state === '25006')
      return new QuadratError('READ_ONLY', `${message}. On a standby, open it with readOnly.`);
    return new QuadratError(state === '3D000' ? 'NOT_FOUND' : 'IO', message);
  }

  async close(): Promise<void> {
    if (!this.#pool.ending) await this.#pool.end();
    // The pool forgets a connection that fails to log in, which would then keep the process alive.
    for (const socket of this.#sockets) socket.destroySoon();
  }

  #newSocket(): Socket {
    const socket = new (requireNodeModule('node:net').Socket)();
    this.#sockets.add(socket);
    return socket.once('close', () => this.#sockets.delete(socket));
  }
}
