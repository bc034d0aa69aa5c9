/** Requests to a running server: finding its routes, and making sure that it answers as Quadrat does. */
import http from 'node:http';
import https from 'node:https';
import { excerpt } from '../../errors.ts';
import type { Address } from './address.ts';
import { type Call, Exchange, JSON_TYPE, textOf } from './exchange.ts';
import * as failures from './failures.ts';

export interface Reply {
  readonly status: number;
  readonly type: string;
  /** Whether HTTP marks the end of the body, without which a cut looks like the end. */
  readonly isFramed: boolean;
  /** It throws if it is cut off. Leaving it early ends the request. */
  readonly body: AsyncGenerator<Uint8Array>;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 307, 308];

/** The most that is read of an answer that is not streamed. */
const MAX_WHOLE_BYTES = 64 * 1024 ** 2;

/** An unused connection is closed before any usual server would close it under the next request. */
const IDLE_MS = 1000;

export class Client {
  readonly address: Address;
  readonly #agent: http.Agent;
  /** The first is asked. The others are left only until it has answered. */
  #roots: readonly URL[];

  /** The client must be closed. */
  constructor(address: Address) {
    const { Agent } = address.roots[0].protocol === 'https:' ? https : http;
    this.address = address;
    this.#agent = new Agent({ keepAlive: true, timeout: IDLE_MS });
    this.#roots = address.roots;
  }

  /** Resolves once a successful answer of an accepted type has begun. */
  async send(call: Call, redirects = 0): Promise<Reply> {
    const url = new URL(call.route, this.#roots[0]);
    url.search = call.parameters?.toString() ?? '';
    const exchange = new Exchange(this.address, url, call, this.#agent);
    const { statusCode: status = 0, headers } = await exchange.response;
    const target = REDIRECTS.includes(status) && headers.location && URL.parse(headers.location, url.href);
    const isAnswer = (status >= 200 && status < 300) || (status === 416 && call.range !== undefined);
    const refusal = isAnswer || target ? undefined : await exchange.refusal(status);
    if (target || (status === 404 && this.#roots.length > 1 && !(refusal instanceof failures.Missing))) {
      exchange.end();
      this.#roots = target ? [this.#rootOfRedirect(target, call, redirects)] : this.#roots.slice(1);
      return this.send(call, redirects + 1);
    }
    if (refusal) throw refusal;
    this.#roots = [this.#roots[0]];
    const type = (headers['content-type'] ?? '').split(';')[0].trim().toLowerCase();
    const isFramed = 'content-length' in headers || /chunked$/i.test(headers['transfer-encoding'] ?? '');
    const coding = headers['content-encoding'] ?? 'identity';
    if (status === 416 || (call.accept.includes(type) && coding === 'identity'))
      return { status, type, isFramed, body: exchange.body() };
    exchange.end();
    const sent = coding === 'identity' ? type || 'no type' : `the coding ${coding}`;
    throw failures.notQuadrat(this.address, `it sent ${excerpt(sent, 60)} for /${call.route}`);
  }

  /** The body of a document that does not show its own end. */
  framed({ isFramed, body }: Reply): AsyncIterable<Uint8Array> {
    if (isFramed) return body;
    throw failures.unframed(this.address);
  }

  /** An answer that is short enough to hold. */
  async text(call: Call): Promise<string> {
    const text = await textOf((await this.send(call)).body, MAX_WHOLE_BYTES);
    if (text !== undefined) return text;
    throw failures.notQuadrat(this.address, `its answer to /${call.route} is over 64 MiB`);
  }

  async json<Shape>(call: Omit<Call, 'accept'>, hasShape: (json: unknown) => json is Shape): Promise<Shape> {
    const text = await this.text({ ...call, accept: [JSON_TYPE] });
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      // It then has no shape.
    }
    if (hasShape(json)) return json;
    throw failures.notQuadrat(this.address, `its answer to /${call.route} is not what Quadrat sends`);
  }

  /** Ends any request that is still open. */
  close(): void {
    this.#agent.destroy();
  }

  /** A redirect is followed only to the same route on the same origin, so that nothing else gets the token or the data. */
  #rootOfRedirect(target: URL, { route }: Call, redirects: number): URL {
    const { origin, pathname } = target;
    if (origin !== this.#roots[0].origin || !pathname.endsWith(`/${route}`) || redirects >= MAX_REDIRECTS)
      throw failures.redirected(this.address, target, route);
    return new URL(origin + pathname.slice(0, -route.length));
  }
}
