/**
 * The only code that fetches. It reaches the origins of `fetchFrom` and no other, also by way of a
 * redirect, sends no cookie or password, and ends an answer that is too long or too slow.
 *
 * ```ts
 * const answer = await fetchRemote({ url, headers: {}, maxBytes: 2 ** 20, timeoutMs: 10_000 }, access);
 * try {
 *   for await (const piece of answer.body) hash.update(piece);
 * } finally {
 *   answer.close();
 * }
 * ```
 */
import { describeInput, excerpt, messageOf, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import { checkFetchFrom, webUrl } from './origins.ts';

/** What the caller of a load or a query allows. */
export interface RemoteAccess {
  readonly pacer: Pacer;
  readonly fetchFrom?: readonly string[] | undefined;
  readonly fetch?: typeof fetch | undefined;
}

export interface RemoteRequest {
  readonly url: string;
  /** The names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** With one, the method is POST. */
  readonly body?: string | undefined;
  /** The most that the answer may hold, once its `Content-Encoding` is undone. */
  readonly maxBytes: number;
  /** For the whole exchange: every redirect, and the answer to its last byte. */
  readonly timeoutMs: number;
}

export interface RemoteAnswer {
  /** Where the redirects ended. */
  readonly url: string;
  readonly headers: Headers;
  /** In lower case, without parameters. It is empty if the server names none. */
  readonly mediaType: string;
  readonly body: AsyncIterable<Uint8Array>;
  /** Must be called, whether the body was read or not. */
  close(): void;
}

const MAX_REDIRECTS = 10;
const REDIRECTS: readonly number[] = [301, 302, 303, 307, 308];
const REDIRECTS_WITH_BODY: readonly number[] = [307, 308];

const shown = (url: string): string => `<${excerpt(url, 200)}>`;

/** Node's `fetch` says only "fetch failed", and has the reason as its cause. */
function reasonOf(error: unknown): string {
  const cause = error instanceof Error ? error.cause : undefined;
  const first = cause instanceof AggregateError ? cause.errors[0] : cause;
  return excerpt(messageOf(first ?? error) || messageOf(error), 200);
}

class Exchange {
  readonly #request: RemoteRequest;
  readonly #origins: ReadonlySet<string>;
  readonly #fetch: typeof fetch;
  readonly #controller = new AbortController();
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #endWatch: () => void;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #interrupt: ((error: unknown) => void) | undefined;
  /** The URL that is being fetched now. */
  #url: string;

  constructor(request: RemoteRequest, { pacer, fetchFrom, fetch = globalThis.fetch }: RemoteAccess) {
    if (typeof fetch !== 'function') {
      throw new QuadratError('INVALID_ARGUMENT', `fetch must be a function, not ${describeInput(fetch)}.`);
    }
    this.#request = request;
    this.#url = request.url;
    this.#origins = checkFetchFrom(fetchFrom);
    this.#fetch = fetch;
    this.#timer = setTimeout(() => {
      const limit = `${request.timeoutMs / 1000} seconds`;
      this.#stop(new QuadratError('TIMEOUT', `${shown(this.#url)} gave no whole answer within ${limit}.`));
    }, request.timeoutMs);
    this.#endWatch = pacer.watch((error) => this.#stop(error));
  }

  async answer(): Promise<RemoteAnswer> {
    const { status, ok, headers } = await this.#follow();
    if (!ok) {
      const code = status === 404 || status === 410 ? 'NOT_FOUND' : 'IO';
      throw new QuadratError(code, `${shown(this.#url)} answers with the HTTP status ${status}.`);
    }
    const mediaType = (headers.get('content-type') ?? '').split(';')[0].trim().toLowerCase();
    return { url: this.#url, headers, mediaType, body: this.#pieces(), close: () => this.close() };
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#endWatch();
    this.#dropBody();
    this.#controller.abort();
  }

  async #follow(): Promise<Response> {
    let { body } = this.#request;
    this.#url = this.#allowed(this.#url);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.#send(body);
      const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null;
      if (location === null) return response;
      this.#dropBody();
      this.#url = this.#allowed(location, this.#url);
      if (!REDIRECTS_WITH_BODY.includes(response.status)) body = undefined;
    }
    throw new QuadratError(
      'LIMIT',
      `${shown(this.#request.url)} redirects more than ${MAX_REDIRECTS} times.`,
    );
  }

  /** The URL in full, if it may be fetched. `from` is the one that redirects to it. */
  #allowed(reference: string, from?: string): string {
    const url = webUrl(reference, from);
    const refuse = (target: string, problem: string): QuadratError => {
      const subject =
        from === undefined ? shown(target) : `${shown(from)} redirects to ${shown(target)}, which`;
      return new QuadratError('UNSUPPORTED', `${subject} ${problem}.`);
    };
    if (!url) throw refuse(reference, 'is no URL of http or https');
    const { origin, href } = url;
    if (url.username || url.password) {
      throw refuse(origin + url.pathname, 'is named with a user or a password, and Quadrat sends none');
    }
    if (this.#origins.has(origin)) return href.split('#')[0];
    const option = `--fetch-from ${excerpt(origin, 200)} or the fetchFrom option`;
    throw refuse(href, `is not at an allowed origin. Allow it with ${option}`);
  }

  async #send(body: string | undefined): Promise<Response> {
    const { 'content-type': _, ...withoutBody } = this.#request.headers;
    // A browser's `fetch` refuses to be the method of another object.
    const fetch = this.#fetch;
    const response = await this.#wait(() =>
      fetch(this.#url, {
        ...(body === undefined
          ? { method: 'GET', headers: withoutBody }
          : { method: 'POST', headers: this.#request.headers, body }),
        redirect: 'manual',
        credentials: 'omit',
        referrerPolicy: 'no-referrer',
        signal: this.#controller.signal,
      }),
    );
    if (typeof response?.headers?.get !== 'function' || (response.body && !response.body.getReader)) {
      const problem = `fetch must give a standard Response, not ${describeInput(response)}.`;
      throw new QuadratError('INVALID_ARGUMENT', problem);
    }
    this.#reader = response.body?.getReader();
    if (response.type === 'opaqueredirect') {
      const problem = 'redirects, and a browser does not tell where to, so the origin cannot be checked';
      throw new QuadratError('UNSUPPORTED', `${shown(this.#url)} ${problem}. Name the final URL.`);
    }
    // The caller's own `fetch` may follow redirects in spite of `manual`.
    if (response.redirected) this.#url = this.#allowed(response.url, this.#url);
    return response;
  }

  async *#pieces(): AsyncGenerator<Uint8Array> {
    const [reader, { maxBytes }] = [this.#reader, this.#request];
    for (let size = 0; reader; ) {
      const { done, value } = await this.#wait(() => reader.read());
      if (done) return;
      size += value.length;
      if (size > maxBytes) {
        const limit = maxBytes.toLocaleString('en-US');
        throw new QuadratError('LIMIT', `${shown(this.#url)} answers with more than ${limit} bytes.`);
      }
      yield value;
    }
  }

  /** Does not count on the step to heed the signal. */
  async #wait<Result>(step: () => Promise<Result>): Promise<Result> {
    const { signal } = this.#controller;
    try {
      signal.throwIfAborted();
      return await new Promise((resolve, reject) => {
        this.#interrupt = reject;
        Promise.resolve(step()).then(resolve, reject);
      });
    } catch (cause) {
      signal.throwIfAborted();
      throw new QuadratError('IO', `The request to ${shown(this.#url)} failed: ${reasonOf(cause)}.`, {
        cause,
      });
    }
  }

  #stop(error: unknown): void {
    this.#controller.abort(error);
    this.#interrupt?.(error);
  }

  #dropBody(): void {
    this.#reader?.cancel().catch(() => {});
  }
}

/**
 * The successful answer to a request.
 *
 * @throws `UNSUPPORTED` for a URL that is not allowed; `NOT_FOUND` or `IO` for a failure; `LIMIT` or `TIMEOUT`
 * past a limit; or what stopped the pacer. The body throws likewise.
 */
export async function fetchRemote(request: RemoteRequest, access: RemoteAccess): Promise<RemoteAnswer> {
  const exchange = new Exchange(request, access);
  try {
    return await exchange.answer();
  } catch (error) {
    exchange.close();
    throw error;
  }
}
