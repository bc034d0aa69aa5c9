import pg from 'pg';
import { QuadratError } from '../../errors.ts';

const DEFAULT_SCHEMA = 'quadrat';
const DEFAULT_RETENTION_SECONDS = 900;

/** PostgreSQL cuts a longer name short, which could make two stores one. */
const MAX_NAME_BYTES = 63;

/** Ours, those of `pg`, and those that hosts put in their URLs and `pg` can do without. */
const PARAMETERS = `schema retention host port user password options application_name client_encoding
  ssl sslmode sslcert sslkey sslrootcert sslnegotiation uselibpqcompat statement_timeout lock_timeout
  connect_timeout channel_binding pgbouncer`.split(/\s+/);

/** What a `postgres://` URL says, with the `PG*` variables for what it leaves out. */
export interface Address {
  readonly url: string;
  /** For messages. It has no password. */
  readonly location: string;
  readonly schema: string;
  readonly retentionMs: number;
}

/** Neither the URL nor the error of a parser goes into it, since either may hold the password. */
function invalid(problem: string): QuadratError {
  return new QuadratError('INVALID_ARGUMENT', `The PostgreSQL URL ${problem}.`);
}

function serverOf(url: string): string {
  const advice =
    'Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode any / ? # in the password';
  // The rest of such a password would be taken for a host or a database, and shown.
  if (/^[^/]*\/\/[^/?#]*(?:\/[^?]*@|[^#]*#.*@|[^?]*\?[^=]*@)/.test(url))
    throw invalid(`is not valid. ${advice}`);
  try {
    const { user, host, port, database } = new pg.Client({ connectionString: url });
    return `${user}@${host}:${port}/${database}`;
  } catch (error) {
    const { syscall, path } = error as NodeJS.ErrnoException;
    throw invalid(syscall ? `names the file ${path}, which cannot be read` : `is not valid. ${advice}`);
  }
}

export function parseAddress(url: string): Address {
  const server = serverOf(url);
  const parameters = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
  // A misspelt schema would otherwise send the writes to another store.
  if ([...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw invalid(`has an unknown parameter. The known ones are ${PARAMETERS.join(', ')}`);
  }
  const schema = parameters.get('schema') ?? DEFAULT_SCHEMA;
  if (!/^\P{Cc}+$/u.test(schema) || new TextEncoder().encode(schema).length > MAX_NAME_BYTES) {
    throw invalid(`needs a schema of 1 to ${MAX_NAME_BYTES} bytes, without control characters`);
  }
  const retention = parameters.get('retention') ?? String(DEFAULT_RETENTION_SECONDS);
  if (!/^\d+(?:\.\d+)?$/.test(retention)) throw invalid('needs a number of seconds as its retention');
  return {
    url,
    schema,
    location: `postgres://${server}?schema=${schema}`,
    retentionMs: Number(retention) * 1000,
  };
}
