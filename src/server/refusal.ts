/** Errors as a client sees them. */
import { type ErrorCode, QuadratError } from '../errors.ts';

/** An error whose status the server has chosen. */
export class Refusal extends QuadratError {
  readonly status: number;

  constructor(status: number, code: ErrorCode, message: string) {
    super(code, message);
    this.status = status;
  }
}

/** The refusal of a request that is wrong in itself. */
export function badRequest(message: string): Refusal {
  return new Refusal(400, 'INVALID_ARGUMENT', message);
}

/** Rethrows. A version, a value or an index that a request names is missing with 404, and gone with 410. */
export function refuseMissing(error: unknown): never {
  if (!(error instanceof QuadratError) || (error.code !== 'NOT_FOUND' && error.code !== 'EXPIRED'))
    throw error;
  throw new Refusal(error.code === 'EXPIRED' ? 410 : 404, error.code, error.message);
}

/** The same for what is found missing only when it is read. */
export async function* refusingMissing<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    refuseMissing(error);
  }
}

/** No standard has a status for a client that left. This one is usual in logs. */
export const CLIENT_LEFT = 499;

const STATUSES: Readonly<Record<ErrorCode, number>> = {
  ABORTED: CLIENT_LEFT,
  CLOSED: 503,
  CONFLICT: 409,
  CORRUPT: 500,
  // What has expired is a read that was under way, which may be tried again.
  EXPIRED: 503,
  INVALID_ARGUMENT: 400,
  INVALID_VALUE: 400,
  IO: 500,
  LIMIT: 422,
  LOCKED: 503,
  NOT_A_STORE: 500,
  // What is missing is a graph that an update names. A 404 would say that the endpoint is.
  NOT_FOUND: 400,
  READ_ONLY: 403,
  SYNTAX: 400,
  TIMEOUT: 503,
  TYPE_MISMATCH: 400,
  UNSUPPORTED: 400,
};

export function statusOf(error: unknown): number {
  if (error instanceof Refusal) return error.status;
  return error instanceof QuadratError ? STATUSES[error.code] : 500;
}

interface PublicError {
  readonly code: ErrorCode | 'INTERNAL';
  readonly message: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
}

/** What a client may know. The server's own faults can name its files and its database, so they stay in. */
export function publicError(error: unknown): PublicError {
  const fault = 'The server failed. Its log has the cause.';
  if (!(error instanceof QuadratError)) return { code: 'INTERNAL', message: fault };
  const { code, message, line, column } = error;
  return statusOf(error) === 500 ? { code, message: fault } : { code, message, line, column };
}
