/** Reads a `postgres://` URL into libpq's parameters. No error shows a value, since any may be part of a password. */
import { QuadratError } from '../../errors.ts';

const MAX_URL_LENGTH = 65_536;

/** The parameters that have an effect, each with the variable that supplies it where the URL does not. */
const HONOURED = {
  schema: '',
  retention: '',
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  passfile: 'PGPASSFILE',
  require_auth: 'PGREQUIREAUTH',
  channel_binding: 'PGCHANNELBINDING',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  load_balance_hosts: 'PGLOADBALANCEHOSTS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  connection_limit: '',
  keepalives: '',
  keepalives_idle: '',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  fallback_application_name: '',
  statement_timeout: '',
  lock_timeout: '',
  gssencmode: 'PGGSSENCMODE',
  ssl: '',
  sslmode: 'PGSSLMODE',
  requiressl: 'PGREQUIRESSL',
  sslaccept: '',
  uselibpqcompat: '',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: '',
  sslcertmode: 'PGSSLCERTMODE',
  sslsni: 'PGSSLSNI',
  sslnegotiation: 'PGSSLNEGOTIATION',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
} as const;

type Name = keyof typeof HONOURED;

/** Hints for other clients, and tuning of what Quadrat does not use or does by itself. None guards anything. */
const WITHOUT_EFFECT = `pgbouncer supa workaround pool_timeout pool_mode socket_timeout statement_cache_size
  max_connection_lifetime max_idle_connection_lifetime prepareThreshold client_encoding keepalives_interval
  keepalives_count tcp_user_timeout idle_in_transaction_session_timeout sslcompression krbsrvname gsslib
  gssdelegation max_protocol_version`.split(/\s+/);

/** Those of libpq that are refused, with the way out. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  service: 'Put its settings in the URL, or in the PG variables',
  requirepeer: 'Node cannot learn who owns the other end of a socket',
  sslcrldir: 'Join the lists into one file, and give it as sslcrl',
  replication: 'A store needs an ordinary connection',
};

const FORM =
  'is not valid. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode any / ? # in the password';

export function invalidUrl(problem = FORM): QuadratError {
  return new QuadratError('INVALID_ARGUMENT', `The PostgreSQL URL ${problem}.`);
}

/** A `%` that starts no character stands for itself, as it does for `pg`. */
function decode(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The lists of hosts and of ports in `a:1,[::1]:2`. */
function hostsIn(text: string): [host: string, port: string] {
  const pairs = text.split(',').map((item) => {
    const [, bracketed, plain, port = ''] = /^(?:\[([^\]]+)\]|([^\s:[\]]*))(?::(\d*))?$/.exec(item) ?? [];
    if ((bracketed ?? plain) === undefined) throw invalidUrl();
    return [decode(bracketed ?? plain), port];
  });
  const ports = pairs.map(([, port]) => port);
  return [pairs.map(([host]) => host).join(), ports.some(Boolean) ? ports.join() : ''];
}

function unknownParameter(name: string, place: number, mayShow: boolean): QuadratError {
  if (Object.hasOwn(UNSUPPORTED, name)) {
    const message = `The PostgreSQL URL has the parameter ${name}, which Quadrat does not support.`;
    return new QuadratError('UNSUPPORTED', `${message} ${UNSUPPORTED[name]}.`);
  }
  const which = mayShow && /^[\w.-]{1,48}$/.test(name) ? `, ${name}` : ` in place ${place}`;
  return invalidUrl(
    `has an unknown parameter${which}. The known ones are ${Object.keys(HONOURED).join(', ')}`,
  );
}

/** What a URL says, with the `PG*` variables for what it leaves out. An empty value is none. */
export class Parameters {
  readonly #given = new Map<string, string>();

  constructor(url: string) {
    if (url.length > MAX_URL_LENGTH) throw invalidUrl(`is longer than ${MAX_URL_LENGTH} characters`);
    const parts = /^[^/]*\/\/(?:([^/?#]*)@)?([^/?#]*)(?:\/([^?#]*))?(?:\?([^#]*))?(#.*)?$/s.exec(url.trim());
    const [, login, hosts = '', path = '', query = '', fragment = ''] = parts ?? [];
    // The rest of a password with / ? or # in it would be taken for a host or a database, and shown.
    if (!parts || `${path}${query.split('=')[0]}${fragment}`.includes('@')) throw invalidUrl();
    const [, user, password = ''] = /^([^:]*)(?::(.*))?$/s.exec(login ?? '') as RegExpExecArray;
    if (/%3a/i.test(user) && !password && !process.env.PGPASSWORD && !query.includes('password='))
      throw invalidUrl(
        'has an encoded : in its user. Leave the one before the password as it is, or give the user as ?user=',
      );
    const [host, port] = hostsIn(hosts);
    const inFront = { user: decode(user), password: decode(password), host, port, dbname: decode(path) };
    for (const [name, value] of Object.entries(inFront)) this.#given.set(name, value);
    this.#readQuery(query, login === undefined && hosts.includes(':') && query.includes('@'));
    if ([...this.#given.values()].some((value) => value.includes('\0')))
      throw invalidUrl('has a NUL character');
  }

  /** The value in the URL itself. */
  inUrl(name: Name): string | undefined {
    return this.#given.get(name) || undefined;
  }

  get(name: Name): string | undefined {
    return this.inUrl(name) ?? (process.env[HONOURED[name]] || undefined);
  }

  choice<Choice extends string>(name: Name, choices: readonly Choice[]): Choice | undefined {
    const value = this.get(name) as Choice | undefined;
    if (value === undefined || choices.includes(value)) return value;
    throw this.invalid(name, `one of ${choices.join(', ')}`);
  }

  integer(name: Name, least = 0): number | undefined {
    const value = this.get(name)?.trim();
    if (value === undefined) return undefined;
    if (/^-?\d{1,10}$/.test(value) && Number(value) >= least) return Number(value);
    throw this.invalid(name, least > 0 ? `a whole number from ${least} up` : 'a whole number');
  }

  /** The error for a value that cannot be used. It names where the value came from. */
  invalid(name: Name, wanted: string): QuadratError {
    if (this.inUrl(name) !== undefined || !this.get(name))
      return invalidUrl(`needs as its ${name} ${wanted}`);
    return new QuadratError('INVALID_ARGUMENT', `The variable ${HONOURED[name]} must be ${wanted}.`);
  }

  #readQuery(query: string, mayBePassword: boolean): void {
    const seen = new Set<string>();
    for (const [name, value] of new URLSearchParams(query)) {
      // A misspelt schema would otherwise send the writes to another store.
      if (!Object.hasOwn(HONOURED, name) && !WITHOUT_EFFECT.includes(name)) {
        const mayShow = !mayBePassword && !seen.has('password') && !seen.has('sslpassword');
        throw unknownParameter(name, seen.size + 1, mayShow);
      }
      const isOurs = name === 'schema' || name === 'retention';
      // As in libpq, the last of a name counts. Of ours it is the first, and an empty one is an error.
      if (isOurs && !value) throw invalidUrl(`needs a value for its ${name}`);
      if (value && !(isOurs && seen.has(name))) this.#given.set(name, value);
      seen.add(name);
    }
  }
}
