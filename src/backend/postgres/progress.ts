/**
 * Keeps reads from going back in time. One address may lead to several standbys, and on one that lags, a
 * record that has yet to arrive would look lost. So each read also asks how far its server has come.
 */
import type { Query } from './connections.ts';
import { Lagging, sqlStateOf } from './faults.ts';
import { MISSING, type Tables } from './tables.ts';

/** The epoch of the last lease, and the number of its last write. */
type Mark = readonly [epoch: number, writes: number];

const isBefore = (a: Mark, b: Mark): boolean => a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);

interface MarkedRow {
  readonly epoch: string;
  readonly writes: string;
  readonly standby: boolean;
  readonly key: Uint8Array | null;
}

export class Progress {
  readonly #turn: string;
  #furthest: Mark = [0, 0];

  constructor({ turn }: Tables) {
    this.#turn = turn;
  }

  reach(mark: Mark): void {
    if (isBefore(this.#furthest, mark)) this.#furthest = mark;
  }

  /**
   * The rows of a selection, in no set order, from a server that has all that was seen before.
   * A primary is believed even if it has gone back, which the layers above then report.
   */
  async select<Row extends { key: Uint8Array }>(
    query: Query,
    selection: string,
    values: unknown[],
  ): Promise<Row[]> {
    const needed = this.#furthest;
    const rows = await query<MarkedRow>(
      `SELECT epoch, writes, pg_is_in_recovery() AS standby, found.*
       FROM ${this.#turn} LEFT JOIN (${selection}) AS found ON true WHERE id = 1`,
      values,
    ).catch((error) => {
      if (MISSING.test(sqlStateOf(error) ?? '')) return [];
      throw error;
    });
    if (rows.length === 0) throw new Lagging('its tables are missing');
    const mark: Mark = [Number(rows[0].epoch), Number(rows[0].writes)];
    if (rows[0].standby && isBefore(mark, needed)) {
      throw new Lagging(
        'the standby that answers is behind what this process has already read. Try again later',
      );
    }
    if (isBefore(mark, needed)) this.#furthest = mark;
    else this.reach(mark);
    return rows.filter(({ key }) => key !== null) as unknown as Row[];
  }
}
