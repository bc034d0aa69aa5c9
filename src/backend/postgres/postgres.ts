/** A store in PostgreSQL, which any number of processes may share. */
import { Pacer } from '../../pacer.ts';
import { compareBytes } from '../../value/byte-buffer.ts';
import type { Backend, Turn } from '../backend.ts';
import { parseAddress } from './address.ts';
import { Connections } from './connections.ts';
import { takeLease } from './lease.ts';
import { Progress } from './progress.ts';
import { dropTables, openTables, type Tables } from './tables.ts';
import { PostgresTurn } from './turn.ts';

/** Upkeep scans a whole table, and says nothing meanwhile. */
const UPKEEP_SILENCE_MS = 1_200_000;

/** A Buffer's `slice` does not copy, a second class of array would slow every hot loop, and small ones share memory. */
function plain(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

class PostgresBackend implements Backend {
  readonly location: string;
  readonly retentionMs: number;
  readonly #connections: Connections;
  readonly #tables: Tables;
  readonly #progress: Progress;

  constructor(connections: Connections, tables: Tables, retentionMs: number) {
    this.location = connections.location;
    this.retentionMs = retentionMs;
    this.#connections = connections;
    this.#tables = tables;
    this.#progress = new Progress(tables);
  }

  async read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    const rows = await this.#ask<{ key: Uint8Array; value: Uint8Array | null }>(
      `SELECT key, value FROM ${this.#tables.records} WHERE key = ANY($1::BYTEA[])`,
      [keys],
    );
    const values = new Map(rows.map(({ key, value }) => [key.join(), value ? plain(value) : undefined]));
    return keys.map((key) => values.get(key.join()));
  }

  async list(from: Uint8Array, to: Uint8Array, limit = Infinity): Promise<Uint8Array[]> {
    const rows = await this.#ask<{ key: Uint8Array }>(
      `SELECT key FROM ${this.#tables.records} WHERE key >= $1 AND key < $2 AND value IS NOT NULL ORDER BY key LIMIT $3`,
      [from, to, Math.min(limit, Number.MAX_SAFE_INTEGER)],
    );
    return rows.map(({ key }) => plain(key)).sort(compareBytes);
  }

  async takeTurn(pacer = new Pacer(), patienceMs = Infinity): Promise<Turn> {
    const taking = takeLease(this.#connections, this.#tables, pacer, patienceMs).then(
      (epoch) => new PostgresTurn(this.#connections, this.#tables, this.#progress, epoch),
    );
    return pacer.race(taking).catch((error) => {
      // A turn that comes too late is given back.
      taking.then((turn) => turn.release()).catch(() => {});
      throw error;
    });
  }

  /** The rest is the server's own vacuuming. */
  async compact(): Promise<void> {
    const statement = `DELETE FROM ${this.#tables.records} WHERE value IS NULL`;
    await this.#connections.persist('compact', () => this.#connections.once(UPKEEP_SILENCE_MS)(statement));
  }

  /** Not every server has the function. */
  async diskBytes(): Promise<number | undefined> {
    const statement = 'SELECT pg_total_relation_size($1::REGCLASS) AS bytes';
    const rows = await this.#connections
      .once()<{ bytes: string }>(statement, [this.#tables.records])
      .catch(() => []);
    return rows.length > 0 ? Number(rows[0].bytes) : undefined;
  }

  erase(): Promise<void> {
    return this.#connections.persist('remove', (query) => dropTables(query, this.#tables));
  }

  async close(): Promise<void> {
    this.#connections.close();
  }

  #ask<Row extends { key: Uint8Array }>(selection: string, values: unknown[]): Promise<Row[]> {
    return this.#connections.persist('read', (query) => this.#progress.select<Row>(query, selection, values));
  }
}

/** Opens the store at a `postgres://` URL. A server that cannot be reached now is an error at once. */
export async function openPostgres(url: string, create: boolean): Promise<Backend> {
  const address = parseAddress(url);
  const connections = new Connections(address);
  try {
    return new PostgresBackend(
      connections,
      await openTables(connections, address.schema, create),
      address.retentionMs,
    );
  } catch (error) {
    connections.close();
    throw connections.failure(error, 'open');
  }
}
