import type pg from 'pg';
import { printable, QuadratError } from '../../errors.ts';
import type { Address } from './address.ts';
import { isPassing, Lagging, reasonOf, sqlStateOf } from './faults.ts';
import { Pool } from './pool.ts';

/** How long a server may be away or silent before a read fails. */
const READ_PATIENCE_MS = 10_000;

/** A standby that is only a moment behind is worth waiting for. Past this pause, another is tried. */
const LAG_PAUSE_MS = 8;

/** With less time left than this, no further try begins. */
const LAST_TRY_MS = 100;

const READ_ONLY = '25006';

/** Runs a statement once, and fails as `pg` does. */
export type Query = <Row extends pg.QueryResultRow>(text: string, values?: unknown[]) => Promise<Row[]>;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Runs statements on a pool of connections, with patience for a server that is away. */
export class Connections {
  readonly location: string;
  readonly #pool: Pool;
  #isClosed = false;

  constructor(address: Address) {
    this.location = printable(address.location);
    this.#pool = new Pool(address);
  }

  /** For statements that are not tried again. */
  once(patienceMs = READ_PATIENCE_MS): Query {
    return (text, values = []) => this.#run(text, values, patienceMs, patienceMs);
  }

  /** Tries `attempt` again after each failure that may pass, until the server has been away for `patienceMs`. */
  async persist<T>(
    action: string,
    attempt: (query: Query) => Promise<T>,
    patienceMs = READ_PATIENCE_MS,
  ): Promise<T> {
    const start = performance.now();
    let deadline: number | undefined;
    const query: Query = (text, values = []) =>
      this.#run(text, values, patienceMs, deadline === undefined ? patienceMs : deadline - performance.now());
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, 250)) {
      try {
        return await attempt(query);
      } catch (error) {
        const isOver = deadline !== undefined && performance.now() + pauseMs + LAST_TRY_MS >= deadline;
        // An old connection may lead to a former primary, and a new one to its successor.
        const mayPass = isPassing(error) || (deadline === undefined && sqlStateOf(error) === READ_ONLY);
        if (isOver || !mayPass) throw this.failure(error, action);
        deadline ??= Math.max(start, this.#pool.heardAt) + patienceMs;
        if (error instanceof Lagging && pauseMs >= LAG_PAUSE_MS) this.#pool.dropIdle();
        await sleep(pauseMs);
      }
    }
  }

  /** Only the text of the error is kept: those of `pg` can hold the client, and so the password. */
  failure(error: unknown, action: string): QuadratError {
    if (error instanceof QuadratError) return error;
    const state = sqlStateOf(error);
    const reason = printable(reasonOf(error)).replace(/\.$/, '');
    const message = `Could not ${action} the store at ${this.location}: ${reason}.`;
    if (state === READ_ONLY)
      return new QuadratError(
        'READ_ONLY',
        `${message} The server is a standby, or its sessions are read-only by default: open it with readOnly.`,
      );
    return new QuadratError(state === '3D000' ? 'NOT_FOUND' : 'IO', message);
  }

  close(): void {
    this.#isClosed = true;
    this.#pool.close(this.#closed());
  }

  /** A used connection gets half the patience, which leaves time for a new one if a gateway has dropped it. */
  async #run<Row extends pg.QueryResultRow>(
    text: string,
    values: unknown[],
    patienceMs: number,
    leftMs: number,
  ): Promise<Row[]> {
    const { session, isNew } = await this.#pool.take(Math.min(leftMs, READ_PATIENCE_MS));
    try {
      const rows = await session.query<Row>(text, values, isNew ? patienceMs : patienceMs / 2);
      this.#pool.give(session);
      return rows;
    } catch (error) {
      const state = sqlStateOf(error);
      // What has befallen one connection has mostly befallen the others too.
      if (state === undefined || state === READ_ONLY) this.#pool.dropIdle();
      this.#pool.drop(session);
      throw this.#isClosed ? this.#closed() : error;
    }
  }

  #closed(): QuadratError {
    return new QuadratError('CLOSED', `The store at ${this.location} is closed.`);
  }
}
