import { QuadratError } from '../../errors.ts';
import type { Change, Turn } from '../backend.ts';
import type { Connections, Query } from './connections.ts';
import { IS_WANTED, LEASE_END, RENEWAL_MS } from './lease.ts';
import type { Progress } from './progress.ts';
import type { Tables } from './tables.ts';

/** How long a write waits for the server to come back and say what became of it. */
const WRITE_PATIENCE_MS = 30_000;

/** For a statement whose failure does no harm. It leaves time for a second renewal within the lease. */
const BRIEF_PATIENCE_MS = 4000;

/** One statement may change a row only once. */
function lastOfEachKey(changes: readonly Change[]): Change[] {
  return [...new Map(changes.map((change) => [change.key.join(), change])).values()];
}

/**
 * The writes of a lease are numbered. Each takes effect only if the lease's row still has its epoch and
 * the number before, so a writer that has lost its turn changes nothing, and no write happens twice.
 */
export class PostgresTurn implements Turn {
  isWanted = false;
  readonly #connections: Connections;
  readonly #tables: Tables;
  readonly #progress: Progress;
  readonly #epoch: string;
  readonly #briefly: Query;
  #writes = 0;
  #renewal: ReturnType<typeof setTimeout> | undefined;
  #isReleased = false;
  #isInDoubt = false;

  constructor(connections: Connections, tables: Tables, progress: Progress, epoch: string) {
    this.#connections = connections;
    this.#tables = tables;
    this.#progress = progress;
    this.#epoch = epoch;
    this.#briefly = connections.once(BRIEF_PATIENCE_MS);
    progress.reach([Number(epoch), 0]);
    this.#scheduleRenewal();
  }

  async write(changes: readonly Change[]): Promise<void> {
    const distinct = lastOfEachKey(changes);
    const number = this.#writes + 1;
    let tries = 0;
    const attempt = async (query: Query): Promise<boolean> => {
      this.#isInDoubt = tries++ > 0;
      if (this.#isInDoubt && (await this.#writesMade(query)) >= number) return true;
      return (await this.#send(query, distinct, number)) || (await this.#writesMade(query)) >= number;
    };
    const isMade = await this.#connections.persist('write to', attempt, WRITE_PATIENCE_MS).catch((error) => {
      throw this.#isInDoubt ? this.#unknownOutcome(error) : error;
    });
    if (!isMade) throw this.#lostTurn();
    this.#writes = number;
    this.#progress.reach([Number(this.#epoch), number]);
    await this.#dropRows(distinct.filter(({ value }) => !value));
  }

  /** If it fails, the lease runs out by itself. */
  async release(): Promise<void> {
    this.#isReleased = true;
    clearTimeout(this.#renewal);
    const statement = `UPDATE ${this.#tables.turn} SET holder = NULL WHERE epoch = $1`;
    await this.#briefly(statement, [this.#epoch]).catch(() => {});
  }

  /** CockroachDB lets a statement change a table in only one way, so a deletion is first a NULL. */
  async #send(query: Query, changes: readonly Change[], number: number): Promise<boolean> {
    const { turn, records } = this.#tables;
    const [held] = await query<{ wanted: boolean }>(
      `WITH held AS (
         UPDATE ${turn} SET writes = $2, held_until = ${LEASE_END}
         WHERE epoch = $1 AND writes = $2::INT8 - 1 AND holder IS NOT NULL RETURNING ${IS_WANTED} AS wanted
       ), stored AS (
         INSERT INTO ${records} (key, value)
         SELECT key, value FROM unnest($3::BYTEA[], $4::BYTEA[]) AS changes (key, value) WHERE EXISTS (SELECT 1 FROM held)
         ON CONFLICT (key) DO UPDATE SET value = excluded.value RETURNING 1
       )
       SELECT wanted FROM held`,
      [this.#epoch, number, changes.map(({ key }) => key), changes.map(({ value }) => value ?? null)],
    );
    this.isWanted = held?.wanted ?? true;
    return held !== undefined;
  }

  /** Rows that stay behind read as absent, and `compact` removes them. */
  async #dropRows(deleted: readonly Change[]): Promise<void> {
    if (deleted.length === 0) return;
    const statement = `DELETE FROM ${this.#tables.records} WHERE key = ANY($1::BYTEA[]) AND value IS NULL`;
    await this.#briefly(statement, [deleted.map(({ key }) => key)]).catch(() => {});
  }

  /** It asks by a write, so the answer comes only once a synchronous standby has all that went before. */
  async #writesMade(query: Query): Promise<number> {
    const [held] = await this.#renew(query);
    if (held) return Number(held.writes);
    const statement = `UPDATE ${this.#tables.receipts} SET writes = writes WHERE epoch = $1 RETURNING writes`;
    const [receipt] = await query<{ writes: string }>(statement, [this.#epoch]);
    if (receipt) return Number(receipt.writes);
    throw new QuadratError(
      'IO',
      `The store at ${this.#connections.location} has no record of this writer's turn.`,
    );
  }

  #renew(query: Query): Promise<{ writes: string; wanted: boolean }[]> {
    return query(
      `UPDATE ${this.#tables.turn} SET held_until = ${LEASE_END} WHERE epoch = $1 RETURNING writes, ${IS_WANTED} AS wanted`,
      [this.#epoch],
    );
  }

  #scheduleRenewal(): void {
    const renew = async (): Promise<void> => {
      const rows = await this.#renew(this.#briefly).catch(() => undefined);
      if (rows) this.isWanted = rows[0]?.wanted ?? true;
      if (!this.#isReleased) this.#scheduleRenewal();
    };
    this.#renewal = setTimeout(renew, RENEWAL_MS).unref();
  }

  #lostTurn(): QuadratError {
    return new QuadratError(
      'CONFLICT',
      `Another process took the turn to write to ${this.#connections.location}, after this one had been ` +
        'silent or cut off for 5 seconds. Nothing was committed, so the write can be tried again.',
    );
  }

  #unknownOutcome(cause: QuadratError): QuadratError {
    const message = `It is unknown whether a write took effect; read before trying it again. ${cause.message}`;
    return new QuadratError('IO', message, { cause });
  }
}
