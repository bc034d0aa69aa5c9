/** How writers in several processes take turns: each holds a lease, under an epoch of its own. */
import { QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { type Connections, type Query, sleep } from './connections.ts';
import type { Tables } from './tables.ts';

/** How long a dead writer keeps the others waiting. Only the server's clock counts. */
export const LEASE_END = `clock_timestamp() + INTERVAL '5 seconds'`;
export const RENEWAL_MS = 1000;

/** A claim to be next lapses unless its maker keeps asking. */
const CLAIM_END = `clock_timestamp() + INTERVAL '1 second'`;
const CLAIM_RENEWAL_MS = 250;

export const IS_WANTED = 'COALESCE(waiting_until > clock_timestamp(), false)';

/** If the answer to an earlier try was lost, the caller is the holder already, and takes the turn again. */
async function tryToTake(query: Query, { turn, receipts }: Tables, me: string): Promise<string | undefined> {
  const [taken] = await query<{ epoch: string }>(
    `WITH free AS (
       SELECT epoch, writes, holder FROM ${turn}
       WHERE holder = $1 OR ((holder IS NULL OR held_until < clock_timestamp()) AND (waiter = $1 OR NOT ${IS_WANTED}))
       FOR UPDATE
     ), receipt AS (
       INSERT INTO ${receipts} SELECT epoch, writes FROM free WHERE holder IS NOT NULL RETURNING epoch
     )
     UPDATE ${turn} SET epoch = epoch + 1, writes = 0, holder = $1, held_until = ${LEASE_END},
       waiter = NULL, waiting_until = NULL
     WHERE EXISTS (SELECT 1 FROM free) RETURNING epoch`,
    [me],
  );
  return taken?.epoch;
}

/** Of those who ask, the one who has waited longest is next, so that a busy writer starves no one. */
async function claimNext(query: Query, { turn }: Tables, me: string, waitedMs: number): Promise<string> {
  const since = `clock_timestamp() - $2::FLOAT8 * INTERVAL '1 millisecond'`;
  const [{ epoch }] = await query<{ epoch: string }>(
    `WITH claim AS (
       UPDATE ${turn} SET waiter = $1, waiting_since = ${since}, waiting_until = ${CLAIM_END}
       WHERE NOT ${IS_WANTED} OR (waiter <> $1 AND waiting_since > ${since})
         OR (waiter = $1 AND waiting_until < ${CLAIM_END} - $3::FLOAT8 * INTERVAL '1 millisecond')
       RETURNING id
     )
     SELECT epoch FROM ${turn}`,
    [me, waitedMs, CLAIM_RENEWAL_MS],
  );
  return epoch;
}

/** Waits for the lease, and gives its epoch. */
export async function takeLease(
  connections: Connections,
  tables: Tables,
  pacer: Pacer,
  patienceMs: number,
): Promise<string> {
  const [me, start] = [crypto.randomUUID(), performance.now()];
  const ask = <T>(question: (query: Query) => Promise<T>): Promise<T> =>
    connections.persist('write to', async (query) => {
      pacer.check();
      return question(query);
    });
  for (let holder = { epoch: '', since: start }; ; ) {
    const taken = await ask((query) => tryToTake(query, tables, me));
    if (taken !== undefined) return taken;
    const epoch = await ask((query) => claimNext(query, tables, me, performance.now() - start));
    if (epoch !== holder.epoch) holder = { epoch, since: performance.now() };
    const heldMs = performance.now() - holder.since;
    if (heldMs >= patienceMs) {
      throw new QuadratError(
        'TIMEOUT',
        `Waited ${patienceMs} ms for another process to end its write to ${connections.location}. ` +
          'If a long load or transaction is under way, raise writeTimeoutMs.',
      );
    }
    await sleep(Math.min(2 + heldMs / 10, 100));
  }
}
