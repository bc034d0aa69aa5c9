import pg from 'pg';
import { QuadratError } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { type Login, loginOf } from './login.ts';
import { invalidUrl, Parameters } from './parameters.ts';
import { type Tls, tlsOf } from './tls.ts';

const DEFAULT_SCHEMA = 'quadrat';
const DEFAULT_RETENTION_SECONDS = 900;
const DEFAULT_PORT = 5432;
const DEFAULT_CONNECTIONS = 8;
const MAX_HOSTS = 64;

/** Under the four minutes after which some gateways forget a quiet connection. */
const DEFAULT_KEEPALIVE_SECONDS = 60;

/** PostgreSQL cuts a longer name short, which could make two stores one. */
const MAX_NAME_BYTES = 63;

const TARGETS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'] as const;

export type Target = (typeof TARGETS)[number];

export interface Host {
  /** A name, an IP address, or the folder of a Unix socket. */
  readonly name: string;
  /** Where to connect, if that is not to be looked up by the name. */
  readonly address: string | undefined;
  readonly port: number;
}

/** What a `postgres://` URL says. */
export interface Address {
  /** For messages. It has no password. */
  readonly location: string;
  readonly schema: string;
  readonly retentionMs: number;
  readonly hosts: readonly Host[];
  readonly shufflesHosts: boolean;
  readonly target: Target;
  readonly maxConnections: number;
  /** For each host. Without it, the hosts share the patience of the call. */
  readonly connectTimeoutMs: number | undefined;
  readonly keepAliveMs: number | undefined;
  readonly tls: Tls;
  readonly login: Login;
  /** What the server is told when a connection starts. */
  readonly startup: pg.ClientConfig;
}

export function hostText({ name, port }: Host): string {
  return `${/^[^/@].*:|^:/.test(name) ? `[${name}]` : name}:${port}`;
}

function hostsOf(parameters: Parameters): Host[] {
  const hostaddr = parameters.inUrl('host') ? parameters.inUrl('hostaddr') : parameters.get('hostaddr');
  const addresses = hostaddr?.split(',');
  const names = (parameters.get('host') ?? hostaddr ?? '').split(',');
  const ports = (parameters.get('port') ?? '').split(',');
  if (names.length > MAX_HOSTS) throw invalidUrl(`has more than ${MAX_HOSTS} hosts`);
  if (ports.length > 1 && ports.length !== names.length)
    throw parameters.invalid('port', 'one number, or one for each host');
  const { isIP } = requireNodeModule('node:net');
  if (addresses && (addresses.length !== names.length || addresses.some((each) => each && !isIP(each))))
    throw parameters.invalid('hostaddr', 'one IP address for each host');
  return names.map((name, at) => {
    const text = ports[at % ports.length] || String(DEFAULT_PORT);
    const port = /^\d+$/.test(text) ? Number(text) : 0;
    if (port < 1 || port > 65_535) throw parameters.invalid('port', 'a number from 1 to 65535');
    const address = addresses?.[at] || undefined;
    return { name: name || (address ?? 'localhost'), address, port };
  });
}

function startupOf(parameters: Parameters): pg.ClientConfig {
  const user = parameters.get('user') ?? pg.defaults.user;
  if (!user) throw invalidUrl('needs a user, or else the variable PGUSER');
  const milliseconds = (name: 'statement_timeout' | 'lock_timeout'): number | undefined =>
    Number.parseInt(parameters.get(name) ?? '', 10) || parameters.integer(name);
  return {
    user,
    database: parameters.get('dbname') ?? user,
    options: parameters.get('options'),
    application_name: parameters.get('application_name'),
    fallback_application_name: parameters.get('fallback_application_name') ?? 'quadrat',
    statement_timeout: milliseconds('statement_timeout'),
    lock_timeout: milliseconds('lock_timeout'),
  };
}

function connectTimeoutOf(parameters: Parameters): number | undefined {
  const seconds = parameters.integer('connect_timeout', -Infinity);
  return seconds !== undefined && seconds > 0 ? Math.min(seconds, 86_400) * 1000 : undefined;
}

function keepAliveOf(parameters: Parameters): number | undefined {
  const seconds = Math.min(parameters.integer('keepalives_idle') || DEFAULT_KEEPALIVE_SECONDS, 32_767);
  return parameters.integer('keepalives') === 0 ? undefined : seconds * 1000;
}

export function parseAddress(url: string): Address {
  const parameters = new Parameters(url);
  const schema = parameters.get('schema') ?? DEFAULT_SCHEMA;
  if (!/^\P{Cc}+$/u.test(schema) || new TextEncoder().encode(schema).length > MAX_NAME_BYTES) {
    throw invalidUrl(`needs a schema of 1 to ${MAX_NAME_BYTES} bytes, without control characters`);
  }
  const retention = parameters.get('retention') ?? String(DEFAULT_RETENTION_SECONDS);
  if (!/^\d+(?:\.\d+)?$/.test(retention)) throw invalidUrl('needs a number of seconds as its retention');
  if (parameters.choice('gssencmode', ['disable', 'prefer', 'require']) === 'require') {
    const message =
      'gssencmode=require asks for GSSAPI, which Quadrat does not have. Use sslmode=verify-full.';
    throw new QuadratError('UNSUPPORTED', message);
  }
  const [hosts, startup] = [hostsOf(parameters), startupOf(parameters)];
  // These names go into messages, also into the server's.
  if (
    [schema, startup.user, startup.database, ...hosts.map(hostText)].some((name) =>
      /[&;?\s]\w*password=/i.test(`${name}`),
    )
  )
    throw invalidUrl(
      'has a password within a name. Put ? before the first parameter, and & between the others',
    );
  return {
    location: `postgres://${startup.user}@${hosts.map(hostText).join()}/${startup.database}?schema=${schema}`,
    schema,
    retentionMs: Number(retention) * 1000,
    hosts,
    shufflesHosts: parameters.choice('load_balance_hosts', ['disable', 'random']) === 'random',
    target: parameters.choice('target_session_attrs', TARGETS) ?? 'any',
    maxConnections: Math.min(parameters.integer('connection_limit', 1) ?? Infinity, DEFAULT_CONNECTIONS),
    connectTimeoutMs: connectTimeoutOf(parameters),
    keepAliveMs: keepAliveOf(parameters),
    tls: tlsOf(parameters),
    login: loginOf(parameters),
    startup,
  };
}
