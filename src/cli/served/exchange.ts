/**
 * One request to a running server. It goes through `node:http`, because `fetch` gives up on an answer that takes
 * five minutes to begin, as that of a long check does, and refuses some ports.
 */
import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { type QuadratError, systemCode } from '../../errors.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import type { Spooled } from '../../server/common/spool.ts';
import type { Address } from './address.ts';
import * as failures from './failures.ts';

export interface Body {
  readonly headers: http.OutgoingHttpHeaders;
  /** Starts anew each time, since a redirect has the body sent again. */
  pieces(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export interface Call extends CallOptions {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Below the server's root, such as `admin/check`. */
  readonly route: string;
  readonly parameters?: URLSearchParams;
  /** The media types that the answer may have. */
  readonly accept: readonly string[];
  readonly body?: Body;
  /** The value of `Range`. A 416 is then an answer too. */
  readonly range?: string | undefined;
  /** Whether it changes the data, so that a lost answer leaves the user in doubt. */
  readonly isWrite?: boolean;
}

export const JSON_TYPE = 'application/json';

const MAX_REFUSAL_BYTES = 1024 ** 2;

/** The server keeps a timeout, since only it knows whether a write was made. It is given up this much later. */
const TIMEOUT_GRACE_MS = 5000;

/** TCP probes keep a silent call alive through firewalls, and find a server that has vanished. */
const PROBE_MS = 30_000;

export function textBody(text: string, type: string): Body {
  const bytes = Buffer.from(text);
  return { headers: { 'content-type': type, 'content-length': bytes.length }, pieces: () => [bytes] };
}

export function spooledBody({ size, pieces }: Spooled, headers: Body['headers']): Body {
  return { headers: { ...headers, 'content-length': size }, pieces };
}

/** The whole text, or `undefined` if it is longer than so many bytes. */
export async function textOf(
  pieces: AsyncIterable<Uint8Array>,
  maxBytes: number,
): Promise<string | undefined> {
  const held: Uint8Array[] = [];
  let length = 0;
  for await (const piece of pieces) {
    length += piece.length;
    if (length > maxBytes) return undefined;
    held.push(piece);
  }
  return Buffer.concat(held).toString();
}

/** One request and its answer. A stop closes the connection, which cancels the work on the server. */
export class Exchange {
  readonly response: Promise<IncomingMessage>;
  readonly #address: Address;
  readonly #call: Call;
  readonly #request: ClientRequest;
  readonly #pacer: Pacer;
  #isConnected = false;
  #isAnswered = false;

  constructor(address: Address, url: URL, call: Call, agent: http.Agent) {
    const { method, accept, body, range, signal, timeoutMs } = call;
    const headers = {
      // The last type asks for errors as JSON.
      accept: [...accept, `${JSON_TYPE};q=0.001`].join(', '),
      'accept-encoding': 'identity',
      ...(address.authorization && { authorization: address.authorization }),
      ...(range && { range }),
      ...body?.headers,
    };
    const isSecure = url.protocol === 'https:';
    const request = (isSecure ? https : http).request(url, { method, headers, agent });
    [this.#address, this.#call, this.#request] = [address, call, request];
    this.#pacer = new Pacer({ signal, timeoutMs });
    request.once('socket', (socket) => {
      socket.setKeepAlive(true, PROBE_MS);
      this.#isConnected = request.reusedSocket;
      if (request.reusedSocket) return;
      socket.once(isSecure ? 'secureConnect' : 'connect', () => {
        this.#isConnected = true;
      });
    });
    this.response = new Promise((resolve, reject) => {
      request.on('error', (error) => reject(this.#failure(error)));
      request.once('response', (response) => {
        this.#isAnswered = true;
        resolve(response);
      });
    });
    const watchdog = new Pacer({ signal, timeoutMs: timeoutMs && timeoutMs + TIMEOUT_GRACE_MS });
    request.once(
      'close',
      watchdog.watch((error) => request.destroy(error as Error)),
    );
    Readable.from(body?.pieces() ?? [])
      .on('error', (error) => request.destroy(error))
      .pipe(request);
  }

  async *body(): AsyncGenerator<Uint8Array> {
    try {
      yield* await this.response;
    } catch (error) {
      throw this.#failure(error);
    }
  }

  /** The error that an answer other than a success stands for. */
  async refusal(status: number): Promise<QuadratError> {
    const text = await textOf(await this.response, MAX_REFUSAL_BYTES).catch(() => undefined);
    this.end();
    const reported = failures.reportedIn(text ?? '');
    if (!reported && status >= 500 && this.#mayHaveWritten)
      return failures.unknownOutcome(
        `${this.#address.name} answered with the status ${status}, as a proxy does`,
      );
    return (
      (reported?.code === 'TIMEOUT' && this.#stop()) || failures.refusal(this.#address, status, reported)
    );
  }

  end(): void {
    this.#request.destroy();
  }

  get #mayHaveWritten(): boolean {
    return this.#call.isWrite === true && this.#isConnected && this.#request.writableEnded;
  }

  /** The error of the caller's own signal or timeout, if one has fired. */
  #stop(): QuadratError | undefined {
    try {
      return void this.#pacer.check();
    } catch (error) {
      return error as QuadratError;
    }
  }

  #failure(cause: unknown): QuadratError {
    const [address, stop] = [this.#address, this.#stop()];
    if (this.#mayHaveWritten) {
      return failures.unknownOutcome(
        stop?.code === 'ABORTED'
          ? 'Interrupted. The server was told to stop, but may have finished first'
          : `The connection to ${address.name} broke before its answer came`,
      );
    }
    if (stop) return stop;
    if (!this.#isConnected) return failures.unreachable(address, cause);
    if (this.#isAnswered) return failures.cutOff(address, cause);
    if (systemCode(cause).startsWith('HPE_')) return failures.notQuadrat(address, 'it does not speak HTTP');
    return failures.unanswered(address, cause);
  }
}
