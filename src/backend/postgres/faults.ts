/** The ways in which a server fails, and which of them waiting may mend. */
import pg from 'pg';
import { QuadratError } from '../../errors.ts';

/**
 * Lost connections; a server that is starting, stopping or full; its timeouts of sessions, locks and
 * statements; and statements that it asks to have again.
 */
const PASSING_STATES = /^(?:08...|57P0[1-35]|53300|25P0[34]|55P03|57014|40001|40003|40P01)$/;

/** A server that does not meet what the URL demands of it. The message is a clause, without a full stop. */
export class Unfit extends Error {}

/** An answer from a standby that has not come as far as one that answered before. */
export class Lagging extends Error {}

export function sqlStateOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** Whether waiting may help. It also means that the statement may have taken effect. */
export function isPassing(error: unknown): boolean {
  const state = sqlStateOf(error);
  if (state !== undefined) return PASSING_STATES.test(state);
  return !(error instanceof QuadratError || error instanceof Unfit);
}

/** The text of an error, also of one from each of a name's addresses. */
export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return reasonOf(error.errors[0]);
  return (error instanceof Error ? error.message : String(error)).trim();
}
