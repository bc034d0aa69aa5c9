import { QuadratError, type QueryLimits, type Reader, type Snapshot, type Store } from '../index.ts';
import { snapshotAt } from './common/versions.ts';
import { RequestLimits } from './limits.ts';
import type { Metrics } from './metrics.ts';
import type { Settings } from './options.ts';
import type { Parameters } from './parameters.ts';
import { Refusal, refuseMissing } from './refusal.ts';

/** What the requests to one handler share. */
export interface Service {
  readonly store: Store;
  readonly settings: Settings;
  readonly metrics: Metrics;
}

/** What the host of the app may give it with each request. */
export interface Connection {
  /** Breaks the connection. Without it, a failed answer is a body that fails, for the host to act on. */
  readonly disconnect?: () => void;
  /** Tells a client that waits with its body, after `Expect: 100-continue`, to send it. */
  readonly invite?: () => void;
  /** Fires when the server stops, which ends the answers that have no end of their own. */
  readonly stopping?: AbortSignal;
}

export type Piece = string | Uint8Array;

/** What a route answers. */
export interface Reply {
  /** The default is 200. */
  readonly status?: number;
  readonly type?: string;
  readonly body?: Piece | AsyncIterable<Piece>;
  /** The size of a streamed body, if it is known. A HEAD then reads none of it. */
  readonly length?: number;
  /** Whether the status goes out with the first piece, since the next may be long in coming. */
  readonly isLive?: boolean;
}

export type Route = (exchange: Exchange) => Reply | Promise<Reply>;

/** Whatever is not the workbench is data, which no browser may run, guess at or keep. */
const DATA_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; sandbox",
  'x-content-type-options': 'nosniff',
  vary: 'Accept, Origin',
};

/** The failure of another server, which has the same codes as one of the store. */
const UNFETCHED_CONTEXT = /The context <.*> could not be loaded\./;

/** One request, from its arrival to the last byte of its response. */
export class Exchange {
  readonly store: Store;
  readonly settings: Settings;
  readonly metrics: Metrics;
  readonly request: Request;
  readonly connection: Connection;
  readonly url: URL;
  /** Those of the response, by their names in lower case. */
  readonly headers: Record<string, string> = { ...DATA_HEADERS };
  readonly #route: string;
  readonly #start = performance.now();
  #releases: (() => void | Promise<void>)[] | undefined = [];
  #limits: RequestLimits | undefined;
  #snapshot: Snapshot | undefined;

  /** `route` is the request's label in the metrics. */
  constructor(
    { store, settings, metrics }: Service,
    request: Request,
    connection: Connection,
    route: string,
  ) {
    this.store = store;
    this.settings = settings;
    this.metrics = metrics;
    this.request = request;
    this.connection = connection;
    this.url = new URL(request.url);
    this.#route = route;
  }

  header(name: string): string | undefined {
    return this.request.headers.get(name) ?? undefined;
  }

  /** Frees something once the response is over, however it ends. */
  defer(release: () => void | Promise<void>): void {
    this.#releases?.push(release);
  }

  /** Takes one of the places for work on the store. */
  admit(): void {
    const { metrics, settings } = this;
    if (metrics.active >= settings.maxConcurrent) {
      this.headers['retry-after'] = '1';
      const busy = `The server is at its limit of ${settings.maxConcurrent} requests at once.`;
      throw new Refusal(503, 'LIMIT', `${busy} Try again shortly, or raise --max-concurrent.`);
    }
    metrics.active++;
    this.defer(() => void metrics.active--);
  }

  /** Takes one of the places for feeds of changes, which are apart from those for work. */
  admitFeed(): void {
    const { metrics, settings } = this;
    if (metrics.feeds >= settings.maxFeeds) {
      this.headers['retry-after'] = '5';
      const busy = `The server is at its limit of ${settings.maxFeeds} open feeds.`;
      throw new Refusal(503, 'LIMIT', `${busy} Try again later, or raise --max-feeds.`);
    }
    metrics.feeds++;
    this.defer(() => void metrics.feeds--);
  }

  /** Takes a place for a query or an update, and gives its limits. */
  admitQuery(parameters: Parameters): QueryLimits {
    this.#limits = new RequestLimits(this.settings, parameters);
    this.admit();
    return { ...this.#limits.values, signal: this.request.signal };
  }

  /** The version that the parameter `at` names, or else the present. It is the same until the response is over. */
  async snapshot(parameters: Parameters): Promise<Snapshot> {
    if (this.#snapshot) return this.#snapshot;
    const options = { signal: this.request.signal, timeoutMs: this.#limits?.values.timeoutMs };
    const snapshot = await snapshotAt(this.store, parameters.one('at'), options).catch(refuseMissing);
    this.defer(() => snapshot.close());
    this.#snapshot = snapshot;
    return snapshot;
  }

  /** As `snapshot`, for an answer that one call reads: without `at`, the store itself will do. */
  async reader(parameters: Parameters): Promise<Reader> {
    return parameters.has('at') ? this.snapshot(parameters) : this.store;
  }

  checkWritable(): void {
    if (this.settings.readOnly) throw new Refusal(403, 'READ_ONLY', 'This server is read-only.');
  }

  /** The store's limits and timeouts advise a programmer. This words them for a client. */
  explain(error: unknown): unknown {
    if (error instanceof Refusal || !(error instanceof QuadratError)) return error;
    if ((error.code === 'IO' || error.code === 'TIMEOUT') && UNFETCHED_CONTEXT.test(error.message))
      return new Refusal(error.code === 'IO' ? 502 : 504, error.code, error.message);
    const refusal = this.#limits?.refusalFor(error);
    if (refusal || error.code !== 'TIMEOUT') return refusal ?? error;
    const message = 'The store is busy with a long write, and nothing was changed. Try again later.';
    return new Refusal(503, 'TIMEOUT', message);
  }

  /** Frees what the request held, and records it. Only the first call counts. */
  finish(status: number, bytes: number, error?: unknown): void {
    const releases = this.#releases;
    if (!releases) return;
    this.#releases = undefined;
    // The response is decided by now, and a failure to free something cannot change it.
    for (const release of releases) release()?.catch(() => {});
    const durationMs = performance.now() - this.#start;
    this.metrics.record(this.#route, status, durationMs);
    const { method } = this.request;
    try {
      this.settings.log?.({ method, path: this.url.pathname, status, durationMs, bytes, error });
    } catch {
      // A write that has been made must not be reported as failed because its log was.
    }
  }
}
