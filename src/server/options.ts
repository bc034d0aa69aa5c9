import { describeInput, QuadratError } from '../errors.ts';
import type { LoadOptions } from '../index.ts';
import { checkOptions } from '../options.ts';
import { checkFetchFrom } from '../remote/origins.ts';

/** One finished request. It holds no header, parameter or body. */
export interface RequestRecord {
  readonly method: string;
  readonly path: string;
  /** What it came to, even if 200 had been sent by then. 499 is a client that left. */
  readonly status: number;
  readonly durationMs: number;
  /** The size of the response's body, as far as it was sent. */
  readonly bytes: number;
  /** What went wrong, if anything did. */
  readonly error?: unknown;
}

/** Where the JSON-LD contexts that requests name may come from, besides the built-in ones. No request can add to it. */
type ContextSources = Pick<LoadOptions, 'documentLoader' | 'fetchFrom' | 'fetch'>;

/** The options of `createHandler`. */
export interface HandlerOptions extends ContextSources {
  /** The secret that every request for data must bring, as a Bearer token or the password of Basic. */
  readonly token?: string | undefined;
  /** Refuses every write. The default is `true` without a token, and `false` with one. */
  readonly readOnly?: boolean | undefined;
  /** The origins whose pages may call the server, such as `https://app.example.org`, or `*`. */
  readonly cors?: readonly string[] | undefined;
  /** The names under which the server may be called, besides `localhost` and IP addresses, or `*`. */
  readonly allowedHosts?: readonly string[] | undefined;
  /** The path in front of every route, such as `/graph`. */
  readonly basePath?: string | undefined;
  /** Makes the default graph the union of all graphs, unless a request says otherwise. */
  readonly unionGraph?: boolean | undefined;
  /** The time for a query or an update, until its last byte is handed over. The default is 60,000. */
  readonly timeoutMs?: number | undefined;
  /** How long a client may stall in sending or receiving a body. The default is 30,000. */
  readonly idleTimeoutMs?: number | undefined;
  /** The memory for the sorts, groups and joins of each query. The default is 512 MiB. */
  readonly memoryBytes?: number | undefined;
  /** The temporary disk that each query may use past its memory. The default is 8 GiB, but 0 if `memoryBytes` is given. */
  readonly spillBytes?: number | undefined;
  /** The size of a request that holds a query, an update or a script. The default is 4 MiB. */
  readonly maxQueryBytes?: number | undefined;
  /** The size of an upload, both packed and unpacked. The default is 1 GiB. */
  readonly maxUploadBytes?: number | undefined;
  /** The requests that may work on the store at once. The default is 64. */
  readonly maxConcurrent?: number | undefined;
  /** The feeds of `/changes` that may be open at once. The default is 256. */
  readonly maxFeeds?: number | undefined;
  /** Is told of each request once it is over. */
  readonly log?: ((record: RequestRecord) => void) | undefined;
}

type WithoutDefault = 'token' | 'log' | 'documentLoader' | 'fetch';

/** The options, checked and with their defaults. */
export type Settings = Pick<HandlerOptions, WithoutDefault> & {
  readonly [Name in Exclude<keyof HandlerOptions, WithoutDefault>]-?: NonNullable<HandlerOptions[Name]>;
};

export function contextSourcesOf({ documentLoader, fetchFrom, fetch }: Settings): ContextSources {
  return { documentLoader, fetchFrom, fetch };
}

function refuse(name: string, expected: string, found: unknown): never {
  throw new QuadratError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${describeInput(found)}.`);
}

function amount(name: string, value: number | undefined, wanted = 'a number above 0'): number | undefined {
  if (value === undefined || (typeof value === 'number' && value > 0)) return value;
  return refuse(name, wanted, value);
}

function flag(name: string, value: boolean | undefined): boolean | undefined {
  return value === undefined || typeof value === 'boolean' ? value : refuse(name, 'true or false', value);
}

function callback<Callback>(name: string, value: Callback): Callback {
  return value === undefined || typeof value === 'function' ? value : refuse(name, 'a function', value);
}

function list(name: string, value: readonly string[] = []): readonly string[] {
  return Array.isArray(value) ? value : refuse(name, 'an array of strings', value);
}

/** An origin as a browser spells it, or `*`. */
export function toOrigin(text: string): string {
  if (text === '*') return text;
  const url = URL.parse(text);
  if (url && url.href === `${url.origin}/` && !text.includes('*')) return url.origin;
  return refuse('An origin', 'a scheme and a host, such as https://app.example.org, or *', text);
}

/** A host's name as a URL spells it, or `*`. */
export function toHostName(text: string): string {
  if (text === '*') return text;
  const url = typeof text === 'string' && /^[^\s/:@?#*]+$/.test(text) && URL.parse(`http://${text}`);
  return url ? url.hostname : refuse('A host', 'a name without a port, such as db.example.org, or *', text);
}

/** Refuses a token that no header could carry, without showing it. */
export function checkToken(token: string | undefined): string | undefined {
  if (token === undefined || (typeof token === 'string' && /^[!-~]+$/.test(token))) return token;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    'A token must be printable ASCII without spaces, and not empty. Make one with: openssl rand -hex 32',
  );
}

function toBasePath(path = ''): string {
  if (typeof path === 'string' && /^(?:\/[\w~-][\w.~-]*)*\/?$/.test(path)) return path.replace(/\/$/, '');
  return refuse('basePath', 'a plain path, such as /graph', path);
}

export function settingsOf(options: HandlerOptions): Settings {
  checkOptions('createHandler', options, {
    token: true,
    readOnly: true,
    cors: true,
    allowedHosts: true,
    basePath: true,
    unionGraph: true,
    timeoutMs: true,
    idleTimeoutMs: true,
    memoryBytes: true,
    spillBytes: true,
    maxQueryBytes: true,
    maxUploadBytes: true,
    maxConcurrent: true,
    maxFeeds: true,
    documentLoader: true,
    fetchFrom: true,
    fetch: true,
    log: true,
  });
  const { token, memoryBytes, spillBytes } = options;
  const defaultSpillBytes = memoryBytes === undefined ? 8 * 1024 ** 3 : 0;
  return {
    token: checkToken(token),
    readOnly: flag('readOnly', options.readOnly) ?? token === undefined,
    cors: list('cors', options.cors).map(toOrigin),
    allowedHosts: list('allowedHosts', options.allowedHosts).map(toHostName),
    basePath: toBasePath(options.basePath),
    unionGraph: flag('unionGraph', options.unionGraph) ?? false,
    timeoutMs: amount('timeoutMs', options.timeoutMs) ?? 60_000,
    idleTimeoutMs: Math.min(amount('idleTimeoutMs', options.idleTimeoutMs) ?? 30_000, 2 ** 31 - 1),
    memoryBytes: amount('memoryBytes', memoryBytes) ?? 512 * 1024 ** 2,
    spillBytes:
      spillBytes === 0 ? 0 : (amount('spillBytes', spillBytes, 'a number, 0 or more') ?? defaultSpillBytes),
    maxQueryBytes: amount('maxQueryBytes', options.maxQueryBytes) ?? 4 * 1024 ** 2,
    maxUploadBytes: amount('maxUploadBytes', options.maxUploadBytes) ?? 1024 ** 3,
    maxConcurrent: amount('maxConcurrent', options.maxConcurrent) ?? 64,
    maxFeeds: amount('maxFeeds', options.maxFeeds) ?? 256,
    documentLoader: callback('documentLoader', options.documentLoader),
    fetchFrom: [...checkFetchFrom(options.fetchFrom)],
    fetch: callback('fetch', options.fetch),
    log: callback('log', options.log),
  };
}
